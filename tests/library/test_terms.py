"""Products and terms over time."""

import csv
import io
from datetime import date, timedelta
from decimal import Decimal
from email import message_from_bytes, policy
from itertools import permutations

import pytest
from icalendar import Calendar

from library.drafting import letter
from library.results import JAN, JUN, MAR, SEP, delta, filing, keep, oats, spec
from ruledelta.library import feeds
from ruledelta.library.review.desk import Desk, review_of
from ruledelta.model import Product


def values(library, code, **options):
    return {(t.field, t.qualifier): t.value for t in library.terms(code, **options)}


LISTED = filing(
    "24-1",
    JAN,
    oats(spec("position_limit", "400"), spec("block_minimum", "50")),
    kind="product_certification",
)
RAISED = filing("24-2", MAR, oats(), deltas=[delta("Oat Futures", "position_limit", "400", "600")])


def test_a_term_has_its_value_on_each_day(library):
    keep(library, RAISED, LISTED)
    assert values(library, "ot", on=JAN - timedelta(1)) == {}
    assert values(library, "OT", on=MAR - timedelta(1))["position_limit", None] == "400"
    rows = [t for t in library.terms("Oat", history=True) if t.field == "position_limit"]
    assert [(t.number, t.text, t.since, t.until, t.filing, t.certain) for t in rows] == [
        (Decimal(400), None, JAN, MAR, "24-1", True),
        (Decimal(600), None, MAR, None, "24-2", True),
    ]


def test_an_amendment_shows_the_value_that_stood_when_it_was_filed(library):
    keep(library, RAISED)
    assert values(library, "OT", on=MAR - timedelta(1)) == {("position_limit", None): "400"}
    assert values(library, "OT", on=JAN) == {}


def test_a_missing_filing_puts_the_earlier_value_in_doubt(library):
    cut = delta("Oat Futures", "position_limit", "600", "500")
    keep(library, LISTED, filing("24-3", JUN, oats(), deltas=[cut]))
    [term] = [t for t in library.terms("OT", on=MAR) if t.field == "position_limit"]
    assert (term.certain, term.doubts) == (False, ["missing_filing"])
    [change] = library.changes(since=JUN)
    assert "had 400 contracts" in change.note


def test_a_value_that_changes_without_a_delta_is_listed(library):
    keep(library, LISTED, filing("24-3", JUN, oats(spec("block_minimum", "20"))))
    [change] = library.changes(since=MAR)
    assert (change.before_value, change.after_value, change.certain) == ("50", "20", False)


def test_each_item_of_a_notice_has_its_own_date(library):
    items = [
        delta("Oat Futures", "position_limit", "400", "600", day=JUN),
        delta("Oat Futures", "block_minimum", "50", "20", day=SEP),
    ]
    keep(library, LISTED, filing("24-4", None, oats(), deltas=items))
    assert library.filing("24-4").effective == JUN
    assert list(values(library, "OT", on=JUN).values()) == ["600", "50"]
    assert [(c.effective, c.field) for c in library.changes(since=MAR)] == [
        (JUN, "position_limit"),
        (SEP, "block_minimum"),
    ]
    assert len(Calendar.from_ical(feeds.calendar(library.changes(since=MAR))).events) == 2


def test_earlier_contract_months_keep_the_old_value(library):
    phased = delta("Oat Futures", "block_minimum", "50", "20", effective_month="2024-09")
    keep(library, LISTED, filing("24-5", MAR, oats(), deltas=[phased]))
    during = values(library, "OT", on=JUN)
    assert during["block_minimum", None] == "20"
    assert during["block_minimum", "months before 2024-09"] == "50"
    assert len(values(library, "OT", on=SEP)) == 2
    keep(
        library,
        filing("24-6", JUN, oats(), deltas=[delta("Oat Futures", "block_minimum", "20", "5")]),
    )
    assert list(values(library, "OT", on=JUN).values()) == ["400", "5"]


def test_a_delisting_ends_every_term(library):
    gone = delta("Oat Futures", "listing", "listed", "delisted")
    keep(library, LISTED, filing("24-6", JUN, oats(), deltas=[gone]))
    assert values(library, "OT", on=JUN) == {("listing", None): "delisted"}
    assert values(library, "OT", on=MAR)["position_limit", None] == "400"


def test_values_that_share_field_and_qualifier_have_keys_of_their_own(library):
    steps = [spec("price_limit", value) for value in ("7", "13", "20")]
    moved = delta("Oat Futures", "price_limit", "13", "15")
    keep(library, filing("24-1", JAN, oats(*steps)), filing("24-2", MAR, oats(), deltas=[moved]))
    assert {q: v for (_, q), v in values(library, "OT").items()} == {
        None: "7",
        "#2": "15",
        "#3": "20",
    }
    keys = [term.key for term in library.terms(history=True)]
    assert len(set(keys)) == len(keys) == 4


def test_two_before_values_of_one_term_have_keys_of_their_own(library):
    moves = [delta("Oat Futures", "fee", "5", "6"), delta("Oat Futures", "fee", "2", None)]
    keep(library, filing("24-2", MAR, oats(), deltas=moves))
    assert values(library, "OT", on=MAR - timedelta(1)) == {("fee", None): "5", ("fee", "#2"): "2"}


NAMES = [
    filing("24-1", JAN, oats(spec("block_minimum", "50"), codes=())),
    filing(
        "24-2", MAR, oats(spec("position_limit", "400"), name="Tamarack® Oats Futures Contract")
    ),
    filing("24-3", JUN, oats(spec("reportable_level", "25"), name="OT futures", codes=())),
    filing("24-4", SEP, oats(spec("fee", "1"), name="Milling Oat Futures")),
]


@pytest.mark.parametrize("order", list(permutations(range(4)))[::3])
def test_a_product_is_one_through_short_names_and_renaming(library, order):
    keep(library, NAMES[order[0]])
    [first] = library.products()
    keep(library, *(NAMES[at] for at in order[1:]))
    [product] = library.products()
    assert (product.id, product.name, product.code) == (first.id, "Milling Oat Futures", "OT")
    assert len(values(library, "Oat futures")) == 4


def test_a_filing_that_gives_the_old_name_and_the_new_is_about_one_product(library):
    keep(library, LISTED, filing("24-2", MAR, oats(), oats(spec("fee", "1"), name="Avena Futures")))
    assert len(library.products()) == 1


def test_a_product_without_a_code_is_followed_by_its_chapter(library, add):
    head = "**Tamarack Futures Exchange, LLC**\n\nRevised as of January 2, 2024\n\n"
    rule = "**1201. Position Limits**\n\nThe position limit shall be {} contracts."
    add(f"{head}**Chapter 12. Sorghum Futures**\n\n{rule.format(400)}")
    [before] = library.products()
    legend = "(additions underlined; deletions struck through)"
    renamed = "**Chapter 12. ~~Sorghum~~ <u>Milo</u> Futures**"
    add(letter("24-2", MAR, "**Exhibit A**", legend, renamed, rule.format("~~400~~ <u>600</u>")))
    add(letter("24-3", JUN, "**Exhibit A**", legend, rule.format("~~600~~ <u>900</u>")))
    assert [(product.id, product.name) for product in library.products()] == [
        (before.id, "Milo Futures")
    ]
    assert [term.value for term in library.terms("Sorghum", history=True)] == ["400", "600", "900"]


def test_an_id_lasts_when_its_filing_is_removed_and_added_again(library):
    keep(library, LISTED)
    before = library.products()
    library.remove("24-1")
    assert library.products() == []
    keep(library, LISTED)
    assert library.products() == before


def test_products_that_share_a_code_or_a_name_stay_apart(library):
    limit = [spec("position_limit", "400")]
    products = [
        Product("Oat Futures", ["OT"], limit),
        Product("Options on Oat Futures", ["OT"], limit),
        Product("Bond Index Futures", ["BHY"], limit),
        Product("Bond Index Futures", ["BIG"], limit),
    ]
    reuse = filing(
        "24-2", JUN, Product("Tin Futures", ["BIG"], limit), kind="product_certification"
    )
    keep(library, reuse, filing("24-1", JAN, *products))
    assert sorted((product.code, product.name) for product in library.products()) == [
        ("BHY", "Bond Index Futures"),
        ("BIG", "Tin Futures"),
        ("BIG.2", "Bond Index Futures"),
        ("OT", "Oat Futures"),
        ("OT.OPT", "Options on Oat Futures"),
    ]
    assert len(library.products("OT")) == 2
    assert [product.kind for product in library.products("ot.opt")] == ["option"]


def test_only_what_is_signed_counts_when_asked(library):
    keep(library, LISTED, RAISED)
    sha256 = LISTED.source.sha256
    desk = Desk(library, sha256, "reviewer")
    for row in review_of(library, sha256).doubts:
        desk.accept(row.subject.key)
    desk.sign_off()
    assert values(library, "OT", approved=True)["position_limit", None] == "400"
    assert [change.what for change in library.changes(approved=True)] == ["product"]


@pytest.mark.parametrize(
    ("watch", "filings"),
    [
        (["mlt"], ["21-114", "22-067", "23-140", "24-052", "25-088"]),
        (["Millet"], ["21-114", "22-067", "23-140", "24-052", "25-088"]),
        (["Rule 1802"], ["21-114", "23-140", "25-088"]),
        (["1805(b)", "1803"], ["21-114", "23-140"]),
        (["FLX", "180"], []),
    ],
)
def test_a_watchlist_narrows_the_changes(series, watch, filings):
    assert list(dict.fromkeys(change.filing for change in series.changes(watch=watch))) == filings
    hashes = {entry.sha256: entry.label for entry in series.filings()}
    assert sorted(hashes[sha256] for sha256 in series.watched(hashes, watch)) == filings


def test_a_calendar_has_an_event_for_each_filing_with_an_id_that_lasts(series):
    events = Calendar.from_ical(feeds.calendar(series.changes())).events
    assert [event.start for event in events][:2] == [date(2021, 9, 1), date(2022, 6, 1)]
    assert "$0.45" in events[0]["description"]
    narrowed = Calendar.from_ical(feeds.calendar(series.changes(watch=["1803"]))).events
    assert len({event["uid"] for event in events}) == 5
    assert [event["uid"] for event in narrowed] == [events[0]["uid"]]


def test_a_filings_words_stay_text_in_every_file(library):
    name = "=Oat <b>Futures</b>\r\nBcc: x@example.com"
    keep(library, filing("24-1", JAN, oats(name=name), deltas=[delta(name, "fee", "1", "2")]))
    data = feeds.digest(library.changes(), "a@example.com", ["b@example.com"])
    message = message_from_bytes(data, policy=policy.default)
    assert (message["To"], message["Bcc"]) == ("b@example.com", None)
    assert "&lt;b&gt;" in message.get_body(["html"]).get_content()
    assert "1 contract to 2 contracts" in message.get_body(["plain"]).get_content()
    [sheet] = message.iter_attachments()
    [row] = csv.DictReader(io.StringIO(sheet.get_content()))
    assert row["product"].startswith("'=Oat")
