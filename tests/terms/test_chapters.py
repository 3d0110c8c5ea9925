"""The wordings of product chapters: each row is some rules, and all the specs that they give."""

import pytest

from terms.letters import GAP, read, specs


def chapter(*rules):
    """Each rule is a title and a text, parted by the first colon."""
    parts = (rule.split(": ", 1) for rule in rules)
    body = (f"71{n:02}. {title}\n\n{text}" for n, (title, text) in enumerate(parts, 1))
    return read("\n\n".join(["Chapter 71 Rye Futures", *body]))


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        # A page number that is left in the text.
        (
            ["Position Limits: The position limit is 900 contracts.\n\n380"],
            ["position_limit 900 contracts"],
        ),
        pytest.param(
            ["Prices: A point is a part of the trading unit, and is equal to $40 per contract."],
            [],
            marks=GAP,
        ),
        (["Contract Size: Each index point represents 1/10th of the price of rye."], []),
        (["Price Limits: The price limit is $5% of the price."], []),
        (
            [
                "Price Increments: Each $0.001 per pound (one point) shall represent $5.00. "
                "The minimum fluctuation shall be one point."
            ],
            ["tick_size 0.001 USD/pound", "tick_value 5 USD"],
        ),
        (
            [
                "Price Increments: The minimum fluctuation shall be 0.5 points.\n\nIn addition, "
                "for quotes in volatility terms, the minimum fluctuation shall be 0.01 percent."
            ],
            [
                "tick_size 0.5 index_points",
                "tick_size[for quotes in volatility terms] 0.01 percent",
            ],
        ),
        (
            ["Trading Unit: The unit of trading shall be $20 times the Acme 30 Index."],
            ["multiplier 20 USD", "underlying Acme 30 Index"],
        ),
        (
            ["Trading Unit: The unit of trading shall be $20 times the Index."],
            ["multiplier 20 USD"],
        ),
        (
            ["Hours: On the last day of trading in a month, the close shall be on Friday at noon."],
            [],
        ),
        (
            ["Expiry: The last day of trading in any month shall be its third Friday."],
            ["last_trading_day its third Friday"],
        ),
        pytest.param(
            ["Specifications: Each futures contract shall be for Grade 2 rye."],
            ["grade Grade 2 rye"],
            marks=GAP,
        ),
        (
            ["Settlement: Open contracts shall be cash settled based upon the Rye Price Index."],
            ["settlement_method cash", "final_settlement_price the Rye Price Index"],
        ),
        pytest.param(
            ["Settlement: Open contracts shall be cash settled based upon the Floating Price."],
            ["settlement_method cash"],
            marks=GAP,
        ),
    ],
)
def test_wordings(rules, expected):
    assert specs(chapter(*rules)) == {"Rye Futures": expected}


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (
            "Price Basis: The minimum price fluctuation shall be one-half cent per bushel, or "
            "twelve dollars and fifty cents ($12.50) per contract.",
            ["tick_size 0.005 USD/bushel", "tick_value 12.50 USD"],
        ),
        (
            "Block Trading: Each trade must be for no fewer than 80 contracts.",
            ["block_minimum 80 contracts"],
        ),
        ("Position Limits: Ten mini contracts count as one, and no more than that.", []),
        ("Position Limits: Positions are added to those in Oats at a ratio of 100 to 1.", []),
        (
            "Reports: A position of 50 or more contracts shall be reported.",
            ["reportable_level 50 contracts"],
        ),
        (
            "Months: Trading is regularly conducted in March and May.",
            ["contract_months March and May"],
        ),
        ("Months: The contract shall be listed for such months as the Board sets.", []),
        (
            "Limits: The interval price limit is 3 points. There are no daily price limits.",
            ["price_limit[interval] 3 index_points", "price_limit none"],
        ),
        (
            "Prices: The tick size is $0.01 per ton.\n\nCASH MARKET OVERVIEW\n\nThe benchmark has "
            "a contract size of 900 tons. The Exchange proposes a spot month limit of 70 "
            "contracts.",
            ["tick_size 0.01 USD/ton", "position_limit[spot_month] 70 contracts"],
        ),
    ],
)
def test_single_rules(rule, expected):
    assert specs(chapter(rule)) == {"Rye Futures": expected}


@pytest.mark.parametrize(
    ("size", "unit"), [("900 Acme Carbon Allowances", "allowances"), ("900 RYEX", "RYEX")]
)
def test_a_unit_that_follows_a_name_or_is_a_ticker(size, unit):
    (product,) = chapter(f"Contract Size: The contract size is {size}.").products
    assert [(spec.value, spec.unit) for spec in product.specs] == [("900", unit)]


@pytest.mark.parametrize("number", ["1184102.B.", "XI-4"])
def test_rule_numbers(number):
    terms = read(f"Chapter 1184 Rye Futures\n\n{number} Trading Unit\n\nThe unit is 900 tons.")
    assert [spec.rule for spec in terms.products[0].specs] == [number.rstrip(".")]


def rye(rule):
    return specs(read(f"Chapter 7 Rye Futures\n\n{rule}"))["Rye Futures"]


@GAP
def test_each_series_has_its_own_date():
    rule = (
        "701. Terms\n\nThe final settlement date for a weekly contract is the Friday of its week. "
        "The final settlement date for a serial or quarterly contract is the last Friday."
    )
    assert rye(rule) == [
        "final_settlement_date[weekly] the Friday of its week",
        "final_settlement_date[serial or quarterly] the last Friday",
    ]


def test_a_close_that_moves_with_the_season():
    rule = "701. Trading Hours\n\n6:00 p.m. - 1:00 a.m./2:00 a.m. ET"
    assert rye(rule) == ["trading_hours[or until 02:00] 18:00-01:00 America/New_York"]


@GAP
def test_words_after_a_table_of_grades_are_not_the_grade():
    rows = "| No. 1 | At 3 cents over |\n|---|---|\n| No. 2 | At par |"
    assert rye(f"701. Grades\n\n{rows}\n\nThin rye is not deliverable.") == []


def test_ticks_keyed_by_the_way_of_trading():
    rule = "701. Minimum Price Fluctuation\n\nBlock: $0.001 per ton; Screen: $0.01 per ton"
    assert rye(rule) == ["tick_size[block trade] 0.001 USD/ton", "tick_size 0.01 USD/ton"]


def test_a_word_in_the_name_of_a_product_is_no_condition():
    rule = "701. Minimum Tick\n\nThe tick size for Rye Weekly Futures shall be 0.01."
    assert specs(read(f"Chapter 7 Rye Weekly Futures\n\n{rule}")) == {
        "Rye Weekly Futures": ["tick_size 0.01"]
    }


def test_a_count_of_products_is_no_threshold():
    assert rye("701. Blocks\n\nWe lower the block minimum in each of three Rye contracts.") == []
