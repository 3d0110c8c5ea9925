"""A master, as people save one, against made-up terms."""

from datetime import date

import openpyxl
import pytest

from library.results import JAN, JUN, MAR, delta, filing, keep, oats, spec
from ruledelta import InputError
from ruledelta.library import feeds, watchlist
from ruledelta.model import Product


@pytest.fixture(autouse=True)
def terms(library):
    specs = [
        spec("contract_size", "5000", unit="bushels"),
        spec("tick_size", "0.0025", unit="USD/bushel"),
        spec("position_limit", "400", "spot_month"),
        spec("position_limit", "2000", "all_months"),
        spec("block_minimum", "50"),
        spec("price_limit", "7", unit="percent"),
        spec("settlement_method", "physical", unit=None),
        spec("trading_hours", "08:30-13:20 America/Chicago", unit=None),
        spec("last_trading_day", "the day before the fifteenth", unit=None),
    ]
    options = Product("Options on Oat Futures", ["OT"], [spec("block_minimum", "10")])
    lowered = delta("Oat Futures", "block_minimum", "50", "20")
    keep(library, filing("24-1", JAN, oats(*specs), options))
    keep(library, filing("24-2", JUN, oats(), deltas=[lowered]))


@pytest.fixture
def reconcile(library, tmp_path):
    def reconcile(text, encoding="utf-8", on=MAR, **options):
        (tmp_path / "master.csv").write_bytes(text.encode(encoding))
        return library.reconcile(tmp_path / "master.csv", on=on, **options)

    return reconcile


def outcomes(found):
    return [(comparison.field, comparison.outcome) for comparison in found]


EXPECTED = [
    ("contract_size", "agrees"),
    ("tick_size", "agrees"),
    ("position_limit", "differs"),
    ("block_minimum", "upcoming"),
]


@pytest.mark.parametrize(
    "text",
    [
        'Symbol,Contract Size,Tick,Spot Month Limit,Min Block\nOT,"5,000",0.0025,600,50\n',
        "Our master\n\nCODE;LOT SIZE;TickSize;POSITION_LIMIT_SPOT;Block\r\n"
        "ot;5.000;0,0025;600;50\r\n",
        "\ufeffticker\tsize (bu)\tmin. tick ($)\tposition limit [spot]\tblock size\n"
        "OT\t5 000\t2.5E-3\t600\t50",
        "code,term,value\nOT,Trading unit,5000 bushels\n,tick_size,1/4 cent\n"
        ",Spot limit,600\n,Block,50 lots",
        "product|field|qualifier|value\nOat futures|size||5000\nOT|tick||$0.0025/bu\n"
        "OT|position limit|Spot Month|600\nOT|block||50",
        "code,size,tick,spot limit,block\n,bu,$/bu,-,lots\n"
        "OT,５０００,0.0025,600,50\nTotal,1,2,3,4",
    ],
)
def test_a_master_is_read_as_people_save_it(reconcile, text):
    assert outcomes(reconcile(text)) == outcomes(reconcile(text, "utf-16")) == EXPECTED


def test_a_workbook_is_read_with_its_own_numbers(library, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Master")
    for row in (["Master"], [], ["Code", "Tick", "Price limit"], ["OT", 0.0025, 0.07]):
        sheet.append(row)
    sheet["C4"].number_format = "0%"
    book.save(tmp_path / "master.xlsx")
    found = library.reconcile(tmp_path / "master.xlsx", on=MAR)
    assert [(c.line, c.master, c.outcome) for c in found] == [
        (4, "0.0025", "agrees"),
        (4, "7%", "agrees"),
    ]


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_the_feed_agrees_with_itself(library, tmp_path, form):
    (tmp_path / "feed").write_bytes(feeds.terms_file(library.terms(), form))
    assert [c.outcome for c in library.reconcile(tmp_path / "feed")] == ["agrees"] * 10


@pytest.mark.parametrize(
    ("name", "value", "outcome"),
    [
        ("settlement", "Physically delivered", "agrees"),
        ("settlement", "Cash", "differs"),
        ("hours", "8:30 am - 1:20 pm", "agrees"),
        ("hours", "08:30-13:15", "differs"),
        ("hours", "08:30-13:20 ET", "unknown"),
        ("last trading day", "T-1", "unknown"),
        ("contract size", "5000 tonnes", "differs"),
        ("contract size", "5000 sacks", "unknown"),
        ("tick", "€0.0025", "differs"),
        ("position limit", "2000", "agrees"),
        ("position limit", "900", "differs"),
        ("price limit", "none", "differs"),
        ("margin", "900", "unknown"),
        ("colour", "red", "unknown"),
    ],
)
def test_values_are_compared_by_meaning(reconcile, name, value, outcome):
    [found] = reconcile(f"code,field,value\nOT,{name},{value}")
    assert found.outcome == outcome


def test_what_is_coming_is_given_with_its_date_and_filing(reconcile):
    early, option, other = reconcile("code,type,block\nOT,FUT,20\nOT,OPT,10\nXX,FUT,5")
    assert (early.outcome, early.value, early.note) == (
        "differs",
        "50",
        "yours is the value that is still to come",
    )
    assert (early.next_value, early.next_since, early.next_filing) == ("20", JUN, "24-2")
    assert (option.outcome, option.product) == ("agrees", "Options on Oat Futures")
    assert (other.outcome, other.note) == ("unknown", "the library has no such product")
    [before] = reconcile("code,block\nOT,50", on=date(2023, 1, 1))
    assert (before.outcome, before.next_since) == ("upcoming", JAN)


@pytest.mark.parametrize(
    ("text", "message", "remedy"),
    [
        ("code,Limit\nOT,7", '"Limit" may be', {"columns": {"limit": "price limit"}}),
        (
            "code,Tick,Tick Size\nOT,1,0.0025",
            '"Tick" and "Tick Size"',
            {"columns": {"Tick": "ignore"}},
        ),
        ("code;size\nOT;5.000", '"5.000" in row 2 may be 5 or 5000', {"decimal": "comma"}),
        ("Kürzel,size\nOT,5000", "no header", {"columns": {"Kürzel": "code"}}),
    ],
)
def test_what_is_ambiguous_is_named_and_not_guessed(reconcile, text, message, remedy):
    with pytest.raises(InputError, match=f"master.csv: .*{message}"):
        reconcile(text)
    assert [found.outcome for found in reconcile(text, "cp1252", **remedy)] == ["agrees"]


def test_the_old_value_is_right_while_earlier_contract_months_trade(library, reconcile):
    phased = delta(
        "Oat Futures", "position_limit", "400", "600", "spot_month", effective_month="2024-09"
    )
    keep(library, filing("24-3", MAR, oats(), deltas=[phased]))
    old, new = reconcile("code,spot limit\nOT,400\nOT,600")
    assert (old.outcome, old.next_value, new.outcome) == ("upcoming", "600", "agrees")
    assert "2024-09" in old.note


def test_a_comma_in_an_unquoted_figure_is_refused(reconcile):
    with pytest.raises(InputError, match="row 2 has more cells"):
        reconcile("code,size,block\nOT,5,000,50")


def test_a_column_that_is_not_compared_is_named(reconcile):
    said = []
    reconcile("code,block,Desk\nOT,50,Grains", warn=said.append)
    assert '"Desk"' in said[0]


@pytest.mark.parametrize(
    "text",
    [
        "OT\nOat Futures\nRule 406(b)\n",
        "# Ours\r\n- OT  # oats\r\n\r\n- Oat Futures\r\n- Rule 406(b)",
        'Symbol\nOT; "Oat Futures",Rule 406(b)',
    ],
)
def test_a_watchlist_is_read_as_people_type_it(text):
    assert watchlist.parse(text) == ["OT", "Oat Futures", "Rule 406(b)"]
