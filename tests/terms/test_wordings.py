"""One sentence of a rule or of a letter, and all that it gives."""

import pytest

from terms.letters import GAP, LEGEND, deltas, letter, read, read_as_is, specs, table
from terms.test_chapters import chapter

RYE = "The Exchange certifies amendments to Rye Futures.\n\n"
BOTH = 'The Exchange certifies amendments to Dark Rye Futures ("DR") and Oat Futures ("OT").\n\n'


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("Contract Size: One contract equals $100 times the Index.", ["multiplier 100 USD"]),
        (
            "Trading Unit: All contracts shall be for 900 bushels, in bulk.",
            ["contract_size 900 bushels"],
        ),
        (
            "Unit: Each contract shall call for the delivery of 20 tons, in bags of 25 kilograms.",
            ["contract_size 20 tons", "settlement_method physical"],
        ),
        (
            "Tick Size: No trade may be at a price that is not a multiple of $2 per ton.",
            ["tick_size 2 USD/ton"],
        ),
        pytest.param(
            "Tick Size: The tick size of the Rye Spread Contracts is 0.01.",
            ["tick_size 0.01"],
            marks=GAP,
        ),
        ("Premiums: The premium may range from $1 to $6 in $1 increments.", []),
        (
            "Cessation: No trades shall be made after the third Friday of the month.",
            ["last_trading_day the third Friday of the month"],
        ),
        (
            "Hours: The market shall open at 9:30 a.m. and close at 1:15 p.m. Central time.",
            ["trading_hours 09:30-13:15 America/Chicago"],
        ),
        ("Trading Hours: 4:00 p.m. - 5:00 p.m. CT daily maintenance period.", []),
        (
            "Trading Hours: 8:30 a.m. to 3:00 p.m.\n\nAll times are Chicago time.",
            ["trading_hours 08:30-15:00 America/Chicago"],
        ),
        pytest.param(
            "Price Limits: Trading is prohibited on any day except the last day of trading at a "
            "premium more than 30 cents per gallon above the last.",
            ["price_limit 0.30"],
            marks=GAP,
        ),
        (
            "Price Limits: The contract has downside limits of 7%, 13% and 20%.",
            ["price_limit 7 percent", "price_limit 13 percent", "price_limit 20 percent"],
        ),
        (
            "Errors: Trades within 2 points of the last are non-reviewable.",
            ["no_bust_range 2 index_points"],
        ),
        (
            "Position Limits: No person may hold more than 900 contracts in the expiring contract.",
            ["position_limit[spot_month] 900 contracts"],
        ),
        (
            "Reportable Positions: Report any account with 50 or more contracts.",
            ["reportable_level 50 contracts"],
        ),
    ],
)
def test_rules(rule, expected):
    assert specs(chapter(rule)) == {"Rye Futures": expected}


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (
            "For DR, the Exchange will:\n\n- reduce the multiplier from $100 to $50;\n\n"
            "- reduce the value of one tick from $1 to $0.50; and\n\n"
            "- raise the storage charge from $3 to $4.",
            [
                "Dark Rye Futures: multiplier 100 > 50 USD",
                "Dark Rye Futures: tick_value 1 > 0.50 USD",
                "Dark Rye Futures: storage_rate 3 > 4 USD",
            ],
        ),
        (
            "The block minimum for the Dark contract will be reduced from 20 to 10 lots.",
            ["Dark Rye Futures: block_minimum 20 > 10 contracts"],
        ),
        (
            "In 2009 it raised the price limit for Oat Futures from 5% to 10%. It is now "
            "increasing the limit from 10% to 15%.",
            ["Oat Futures: price_limit 10 > 15 percent"],
        ),
        ("It is amending the accountability levels of two (2) small grain contracts.", []),
    ],
)
def test_letters(body, expected):
    terms = read(letter(BOTH + body))
    assert deltas(terms) == expected
    assert expected or not any(product.specs for product in terms.products)


@GAP
def test_a_similar_product_lends_no_code():
    body = 'It is amending Cboe Dark Rye ("DR") futures. They follow Cboe Rye ("RY") futures.'
    assert [(p.name, p.symbols) for p in read(letter(body)).products] == [
        ("Cboe Dark Rye Futures", ["DR"])
    ]


def test_a_currency_is_one_product_with_or_without_the_dollar():
    exhibit = (
        "Chapter 71 Swiss Franc/U.S. Dollar Futures\n\n7101. Unit of Trading\n\n900 Swiss francs"
    )
    rows = table("Contract | Code | Block Minimum", "Swiss Franc Futures | SF | 10")
    (product,) = read(letter(f"The Exchange certifies amendments.{rows}", exhibit)).products
    assert [(spec.value, spec.unit) for spec in product.specs] == [
        ("900", "CHF"),
        ("10", "contracts"),
    ]


def test_a_range_above_and_below_is_one_change():
    rule = "The no-bust range is from [$2] <u>$4</u> above to [$2] <u>$4</u> below the market."
    terms = read(letter(RYE, f"{LEGEND}Chapter 71 Rye Futures\n\n7101. Errors\n\n{rule}"))
    assert deltas(terms) == ["Rye Futures: no_bust_range 2 > 4 USD"]


@GAP
def test_a_rule_of_a_lettered_chapter_is_not_the_last_chapters():
    text = "Chapter 710 Rye Futures\n\n*** 710B02. Tick Size\n\nThe tick size is 5 points."
    assert specs(read(text)) == {"Rye Futures": []}


def test_the_charts_of_one_section_keep_their_products():
    exhibit = "Terms Common to Both Contracts" + table(
        " | Rye Futures | Oat Futures", "Tick Size | 0.25 | 0.5", "Block Minimum | 10 | 20"
    )
    assert specs(read(letter("The Exchange lists two futures.", exhibit, "40.2(a)"))) == {
        "Rye Futures": ["tick_size 0.25", "block_minimum 10 contracts"],
        "Oat Futures": ["tick_size 0.5", "block_minimum 20 contracts"],
    }


@GAP
def test_heads_in_two_tiers():
    body = (
        "The Exchange is reducing the block trade minimum thresholds below.\n\n"
        "                            Current Threshold     Amended Threshold\n"
        "Contract Title      Code     RTH      ETH          RTH      ETH\n"
        "Rye Futures         RY      2,000    1,000        1,500    1,000\n"
        "Oat Futures         OT      2,000    1,000        2,000     600\n"
    )
    assert deltas(read_as_is(letter(body))) == [
        "Rye Futures: block_minimum[RTH] 2000 > 1500",
        "Oat Futures: block_minimum[ETH] 1000 > 600",
    ]


def test_a_deleted_chapter_whose_strikes_are_lost_is_a_delisting_with_no_specs():
    terms = read(
        letter(
            "The Exchange is delisting Rye Futures. Chapter 71 will be deleted.",
            "Exhibit A\n\n(Deletions are struck through.)\n\nChapter 71\n\nRye Futures\n\n"
            "7101. Trading Unit\n\nThe unit of trading shall be 900 bushels.",
        )
    )
    assert specs(terms) == {"Rye Futures": []}
    assert deltas(terms) == ["Rye Futures: listing listed > delisted"]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (
            "Tick Size | 1/64 of a point ($15.625 per contract) rounded up to the nearest cent",
            ["tick_size 0.015625 index_points", "tick_value 15.625 USD"],
        ),
        (
            "Trading Hours | Open Auction: 7:20 a.m. - 2:00 p.m. Chicago time",
            ["trading_hours[Open Auction] 07:20-14:00 America/Chicago"],
        ),
        ("Delivery Grade | No. 2 Rye", ["grade No. 2 Rye"]),
        ("Last Trading & Delivery Day | The last Friday", ["last_trading_day The last Friday"]),
    ],
)
def test_a_row_of_a_chart(row, expected):
    chart = table("Contract Title | • Rye Futures", "Contract Size | 900 bushels", row)
    assert specs(read(chart)) == {"Rye Futures": ["contract_size 900 bushels", *expected]}


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (
            ["Price Limit | Price Limits", "Grade | Rye that is at least 98% pure"],
            ["grade Rye that is at least 98% pure"],
        ),
        (
            [
                "Tick Size | Outright: $0.02 per bushel<br>TAS: Zero or +/- 4 ticks<br>"
                "Calendar Spread: $0.01 per bushel"
            ],
            ["tick_size 0.02 USD/bushel", "tick_size[spread] 0.01 USD/bushel"],
        ),
        (
            [
                "Trading Hours | 24/7, but for these maintenance windows:<br>Saturday 1:00 a.m. to "
                "3:00 a.m. CT & Monday-Friday from 4:00 p.m. to 4:05 p.m. CT<br>"
                "TAS: 8:00 a.m. to 1:00 p.m. CT"
            ],
            [
                "trading_hours 00:00-24:00",
                "trading_hours[tas] 08:00-13:00 America/Chicago",
            ],
        ),
        (
            ["Price Limit | Onthelastdaythelimitistwo(2)timesasmuch"],
            [],
        ),
    ],
    ids=["a link", "an unread line", "pauses", "lost spaces"],
)
def test_a_value_takes_nothing_from_the_text_above_it(rows, expected):
    chart = table("Contract Title | Rye Futures", "Contract Size | 900 bushels", *rows)
    assert specs(read(chart)) == {"Rye Futures": ["contract_size 900 bushels", *expected]}


@GAP
def test_a_move_goes_to_every_product_of_its_list():
    body = (
        "The Exchange certifies that on May 1, 2024, the Friday close for Dark Rye, Oat and all "
        "Barley futures and options on CME Globex will be extended from 1:30 p.m. to 1:55 p.m."
    )
    assert deltas(read(letter(body))) == [
        f"{name} Futures: other[the Friday close] 13:30 > 13:55"
        for name in ("Dark Rye", "Oat", "Barley")
    ]


def test_a_numbered_list_gives_products_without_their_numbers():
    body = "The Exchange is changing some contracts.\n\n1. Dark Rye Futures\n\n2. Oat Futures"
    assert list(specs(read(letter(body)))) == ["Dark Rye Futures", "Oat Futures"]


def test_hours_of_continuous_trading():
    body = f"{RYE}Rye Futures trade continuously from Sunday 19:00 CT through Friday 16:00 CT."
    assert specs(read(letter(body))) == {
        "Rye Futures": ["trading_hours 19:00-16:00 America/Chicago"]
    }


@pytest.mark.parametrize(("heading", "names"), [("RN", ["RN"]), ("II", [])])
def test_an_event_contract_may_have_a_name_of_two_letters(heading, names):
    terms = (
        f"{heading}\n\nSource Agency: The Source Agency is the Weather Bureau.\n\n"
        "Minimum Tick: The Minimum Tick size for the Contract shall be $0.01."
    )
    assert list(specs(read(terms))) == names
