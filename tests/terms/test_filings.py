"""Whole small filings, through the earlier stages, to products, specs and deltas."""

import pytest

from drafts import draft
from ruledelta.model import Filing
from ruledelta.pipeline import read_sections
from ruledelta.sides import walk
from ruledelta.terms import read_terms
from ruledelta.terms.products.names import find_names, heading_name
from terms.letters import GAP, LEGEND, deltas, letter, read, specs, table


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("RYE FUTURES CONTRACT SPECIFICATIONS", "RYE FUTURES"),
        ("Specifications Chart for Acme® 30 Index Futures", "Acme 30 Index Futures"),
        ("Tick Size Reduction – Jet (Platts) Swap Futures", "Jet (Platts) Swap Futures"),
        ("Event Contracts on Rye Futures", "Event Contracts on Rye Futures"),
        ("Acme AverageSM Futures Contract", "Acme Average Futures"),
        ("Delivery of Rye Futures", None),
        ("Appendix A - Listed Contracts", None),
        ("Weekly Options", None),
        ("$12.50 per contract", None),
    ],
)
def test_names_in_headings(text, expected):
    assert heading_name(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("the Rye, Oat, and Mini Oat futures", ["Rye Futures", "Oat Futures", "Mini Oat Futures"]),
        ("options on Peso/U.S. Dollar (“P”) futures", ["Options on Peso/U.S. Dollar Futures"]),
        ("in Rye futures and options", ["Rye Futures", "Options on Rye Futures"]),
        ("over 5,000 Rye futures contracts", ["Rye Futures"]),
        ("Rule 9 (Crude Oil Binary Contracts)", ["Crude Oil Binary Contracts"]),
        ("the Commodity Futures Trading Commission", []),
    ],
)
def test_names_in_prose(text, expected):
    assert [name.text for name in find_names(text)] == expected


CERTIFICATION = letter(
    "The Exchange certifies the listing of Rye Futures (code RY), effective March 25, 2024. "
    "The position limit of Barley futures is 70 contracts."
    + table("Contract Size | 500 bushels", "Tick | $0.02 per bushel"),
    """\
    Exhibit A

    Chapter 71 RYE FUTURES

    7101. Price Increments

    The minimum price increment is $0.01 per bushel.

    Exhibit B

    Cash Market Overview

    The usual contract size is 9,000 bushels.
    """,
    "40.2(a)",
)


@GAP
def test_a_new_product_has_each_term_once_from_its_rule():
    terms = read(CERTIFICATION)
    (product,) = terms.products
    assert (product.name, product.symbols) == ("Rye Futures", ["RY"])
    assert [(spec.value, spec.rule) for spec in product.specs] == [("500", None), ("0.01", "7101")]
    assert deltas(terms) == [
        "Rye Futures: contract_size None > 500",
        "Rye Futures: tick_size None > 0.01",
    ]
    ticks = [(item.origin, item.value) for item in terms.statements if item.field == "tick_size"]
    assert ticks == [("chart", "0.02"), ("rule", "0.01")]


def test_sections_and_mentions_resolve_to_products():
    result = read_sections(CERTIFICATION.encode(), "filing.txt")
    roster = read_terms(result.filing, result.sections).roster
    owners = {section.id: roster.owner_of(section) for section, _ in walk(result.sections)}
    assert (owners["7101"].name, owners[None]) == ("Rye Futures", None)
    text = "Barges settle to RY futures."
    assert [text[item.start : item.end] for item in roster.mentions.each(text)] == ["RY futures"]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (
            "It will reduce the tick size of Rye Futures from 0.5 ($5) to 0.1 ($1).",
            ["Rye Futures: tick_size 0.5 > 0.1", "Rye Futures: tick_value 5 > 1 USD"],
        ),
        (
            "It will raise the spot month limit of Oat Futures to 900 lots from 600.",
            ["Oat Futures: position_limit[spot_month] 600 > 900 contracts"],
        ),
        (
            "It will reduce the block minimum for Rye Futures from 50 to 20, "
            "Oat Futures from 9 to 5.",
            [
                "Rye Futures: block_minimum 50 > 20 contracts",
                "Oat Futures: block_minimum 9 > 5 contracts",
            ],
        ),
        (
            "The reportable level of Oat Futures is currently 25 lots and will be raised to 50.",
            ["Oat Futures: reportable_level 25 > 50 contracts"],
        ),
        (
            "The block minimum of Rye Futures will be 50 lots (currently 300).",
            ["Rye Futures: block_minimum 300 > 50 contracts"],
        ),
        (
            "It is reducing the block minimum of Rye Futures to 50 lots.",
            ["Rye Futures: block_minimum None > 50 contracts"],
        ),
        (
            "For Rye Futures it will increase the storage charge from 2 cents to 3 cents.",
            ["Rye Futures: storage_rate 0.02 > 0.03 USD"],
        ),
        (
            "It amends position limits as follows."
            + table("Contract | Current | Amended", "Rye Futures | 10 | 15", "Oat Futures | 8 | 8"),
            ["Rye Futures: position_limit 10 > 15 contracts"],
        ),
        pytest.param(
            table("District | Current Premium | New Premium", "North | 2 cents | 4 cents"),
            ["None: other[North, Premium] 0.02 > 0.04"],
            marks=GAP,
        ),
        (
            "The position limit of 600 lots will be increased to 900 lots.",
            [
                "Rye Futures: position_limit 600 > 900 contracts",
                "Oat Futures: position_limit 600 > 900 contracts",
            ],
        ),
        (
            "For Rye Futures it will reduce the block minimum of 100 lots to 50.",
            ["Rye Futures: block_minimum 100 > 50 contracts"],
        ),
        (
            "For Rye Futures it will replace the current tick size of 5 with a tick size of 1.",
            ["Rye Futures: tick_size 5 > 1"],
        ),
        (
            "The position limit of Rye Futures was 600 lots and is now 900 lots.",
            ["Rye Futures: position_limit 600 > 900 contracts"],
        ),
        (
            "Rye Futures will change from physical delivery to cash settlement.",
            ["Rye Futures: settlement_method physical > cash"],
        ),
        (
            "For Oat Futures it will eliminate the daily price limit of 7%.",
            ["Oat Futures: price_limit 7 > None percent"],
        ),
        pytest.param(
            "Currently, Oat Futures are listed for 6 months. "
            "It will expand the listing schedule to 12 months.",
            ["Oat Futures: contract_months 6 months > 12 months"],
            marks=GAP,
        ),
        ("It will amend the tick size of Rye Futures from 0.5 to 0.50.", []),
        ("The current tick size of Rye Futures, 0.5 points, will remain.", []),
        ("Plantings had increased from 28% to 32%.", []),
    ],
)
def test_changes_told_in_the_letter(body, expected):
    opening = "The Exchange certifies amendments to Rye Futures and Oat Futures.\n\n"
    assert deltas(read(letter(opening + body))) == expected


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("The position limit is {--600--}{++900++} lots.", ["position_limit 600 > 900 contracts"]),
        ("The position limit is {--600--}{~~900~~} lots.", ["position_limit 600 > 900 contracts"]),
        (
            "The tick size is {---05--}{++0.25++} points.",
            ["tick_size -05 points > 0.25 index_points"],
        ),
        ("{--The reportable level is 25 lots.--}", ["reportable_level 25 > None contracts"]),
        ("The {--position limit is--}{++speculative limit shall be++} 600 lots.", []),
        ("The block minimum is {--ten--}{++10++} lots.", []),
        ("Trading shall cease on the {--third--}{++3rd++} Friday.", []),
        (
            "Trading shall cease on the {--third--}{++last++} Friday.",
            ["last_trading_day the third Friday > the last Friday"],
        ),
        ("Keep records {--3--}{++5++} years.", ["other[Terms: Keep records] 3 > 5 years"]),
        (
            "Notice is due by {--1:00--}{++2:00++} p.m.",
            ["other[Terms: Notice is due] 13:00 > 14:00"],
        ),
        (
            "It starts with {--March 2026--}{++June 2027++}.",
            ["other[Terms: It starts] March 2026 > June 2027"],
        ),
        ("Pressure is {--10--}{++15++}kPa.", ["other[Terms: Pressure] 10kPa > 15kPa"]),
        ("See Rules 406 and {--407--}{++408++}.", []),
        ("Pay by the {--third--}{++5th++} business day.", ["other[Terms: Pay] 3 > 5"]),
        ("See Rule {--703.A--}{++703.B++}.", []),
    ],
)
def test_changes_from_marks(rule, expected):
    part = draft(f"ch71|Chapter 71|Rye Futures|\n  7102|7102.|Terms|{rule}")
    assert deltas(read_terms(Filing(), [part])) == [f"Rye Futures: {item}" for item in expected]


def test_a_figure_changes_in_a_rule_of_no_product():
    text = LEGEND + "912. Fines\n\nThe fine is [$100] <u>$250</u>."
    assert deltas(read(text)) == ["None: other[Fines: fine] 100 > 250 USD"]


def test_the_letter_confirms_a_change_whose_underline_is_lost_and_dates_each():
    body = (
        "The Exchange certifies amendments to Rye Futures, effective March 20, 2024. It will raise "
        "the position limit from 600 to 900 lots. The new tick size is effective April 8, 2024."
    )
    rules = (
        f"Exhibit A\n\n{LEGEND}Chapter 71 Rye Futures\n\n7102. Terms\n\n"
        "The position limit is [600] 900 contracts. The tick size is [0.5] 0.25 points."
    )
    terms = read(letter(body, rules))
    assert deltas(terms) == [
        "Rye Futures: position_limit 600 > 900 contracts",
        "Rye Futures: tick_size 0.5 > 0.25 index_points",
    ]
    assert [(str(d.effective), d.rule) for d in terms.deltas] == [
        ("2024-03-20", "7102"),
        ("2024-04-08", "7102"),
    ]


@GAP
def test_a_schedule_as_of_a_date_changes_nothing():
    fees = table("Product Symbol | Code | Member Fee", "Rye Futures | RY | $0.10", "Notices | | $2")
    terms = read(letter("The Exchange posts its fees.", f"Exhibit A\n\nAs of March 1, 2024{fees}"))
    assert (specs(terms), terms.deltas) == ({"Rye Futures": ["fee[Member Fee] 0.10"]}, [])


def test_a_chapter_gives_its_code_and_needs_no_word_for_its_kind():
    terms = read("""\
        Chapter 80 Gulf Jet vs. Diesel

        8001. Scope

        The ticker symbol is GJD.

        8002. Trading Unit

        The contract quantity is 500 barrels.

        8003. Price Increments

        The minimum price fluctuation is $0.01 per barrel.
        """)
    assert [(p.name, p.symbols, len(p.specs)) for p in terms.products] == [
        ("Gulf Jet vs. Diesel", ["GJD"], 2)
    ]


@GAP
def test_rules_without_their_chapter_are_of_the_one_product_that_they_name():
    rules = (
        f"Exhibit A\n\n{LEGEND}7102. Contract Specifications\n\n"
        "(a) Multiplier. The multiplier of Rye futures is $10.\n\n"
        "(b) Position Limits. The position limit is [6] <u>9</u> contracts.\n\n"
        "415. Block Trades\n\nThe block minimum is [5] <u>8</u> contracts."
    )
    terms = read(letter("The Exchange certifies amendments to Rye Futures.", rules))
    assert deltas(terms) == [
        "Rye Futures: position_limit 6 > 9 contracts",
        "None: block_minimum 5 > 8 contracts",
    ]


@GAP
def test_wrapped_labels_are_joined_and_torn_rows_give_no_value():
    chart = table(
        "Name | Rye Futures", "Code | RY", "Minimum Price | 0.05 =", "Increment | $5 per lot"
    )
    assert specs(read(chart)) == {"Rye Futures": ["tick_size 0.05", "tick_value 5 USD"]}
    torn = table("Contract | Tick", "North Sea Rye Financially | 0.2", "Settled Futures | 5")
    assert specs(read(torn)) == {"North Sea Rye Financially Settled Futures": []}


def test_terms_of_an_option_never_go_to_its_future():
    body = (
        "The Exchange certifies the listing of Rye Futures and Rye Spread Options. "
        "Rye Futures are the basis of a European-style contract."
    )
    assert specs(read(letter(body, regulation="40.2(a)"))) == {
        "Rye Futures": [],
        "Rye Spread Options": ["exercise_style european"],
    }


@GAP
def test_a_level_counted_in_another_product_is_not_this_one_s():
    rule = "The accountability level in Mini Rye futures is 500 Rye futures contracts."
    chapters = (
        f"ch71|Chapter 71|Rye Futures|\n  7102|7102.|Terms|{rule}\n"
        f"ch72|Chapter 72|Mini Rye Futures|\n  7202|7202.|Terms|{rule}"
    )
    assert specs(read_terms(Filing(), [draft(chapters)])) == {
        "Rye Futures": ["accountability_level 500 contracts"],
        "Mini Rye Futures": [],
    }


@GAP
def test_a_list_of_changes_by_code():
    body = (
        "The Exchange certifies a reduction of the block trade minimum in Rye futures (“RY”) and "
        "options (“ORY”).\n\nRY – from 100 to 50 contracts\n\nORY – from 900 to 200 contracts"
    )
    assert deltas(read(letter(body))) == [
        "Rye Futures: block_minimum 100 > 50 contracts",
        "Options on Rye Futures: block_minimum 900 > 200 contracts",
    ]


@GAP
def test_figures_run_together_by_lost_marks_give_no_spec():
    part = draft("ch71|Chapter 71|Rye Futures|\n  7102|7102.|Terms|The price limit is 5030%.")
    for section, _ in walk([part]):
        section.status, section.doubts = "amended", ["deletions_unmarked"]
    assert specs(read_terms(Filing(), [part])) == {"Rye Futures": []}


@GAP
def test_a_chart_that_lost_its_columns_gives_only_the_terms_that_all_share():
    body = (
        "The Exchange certifies the listing of Rye Futures and Oat Futures.\n\n"
        "Contract Size: 200 tons 300 tons\n\nTick Value: $2\n\nTick Value: $3\n\nBlock Minimum: 5"
    )
    assert specs(read(letter(body, regulation="40.2(a)"))) == {
        "Rye Futures": ["block_minimum 5 contracts"],
        "Oat Futures": ["block_minimum 5 contracts"],
    }


def test_a_column_for_options_is_not_for_the_futures():
    body = "The Exchange certifies fees for Rye futures and options." + table(
        "Member | Fee for Futures | Fee for Options", "Firms | $1 | $2"
    )
    found = {p.name: [spec.value for spec in p.specs] for p in read(letter(body)).products}
    assert found == {"Rye Futures": ["1"], "Options on Rye Futures": ["2"]}


@GAP
def test_codes_in_a_row_that_only_mentions_its_product():
    body = "The Exchange certifies amendments to Rye Futures and Oat Futures." + table(
        "Trade | Code | BTIC Code London", "BTIC on Oat futures against the close | OT | OTB"
    )
    assert [product.symbols for product in read(letter(body)).products] == [[], ["OT", "OTB"]]
