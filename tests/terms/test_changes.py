"""The ways in which a letter, a table or a redline states a change, and ways that state none."""

import pytest

from terms.letters import GAP, LEGEND, deltas, letter, read, specs, table

OPENING = "The Exchange certifies amendments to Rye Futures.\n\n"
BOTH = "The Exchange certifies amendments to Rye Futures and Oat Futures.\n\n"


def short(terms):
    return "; ".join(deltas(terms)).replace(" Futures:", "")


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (
            "It will raise the single month and all months limits from 5 and 7 "
            "lots to 10 and 12 lots, "
            "respectively.",
            "Rye position_limit[single_month] 5 > 10 contracts; "
            "Rye position_limit[all_months] 7 > 12 contracts",
        ),
        (
            "The current tick size of 0.25 points will be replaced by an increment of 0.1 points.",
            "Rye tick_size 0.25 > 0.1 index_points",
        ),
        (
            "It will replace the 10% daily price limit with a 20% daily price limit.",
            "Rye price_limit 10 > 20 percent",
        ),
        (
            "The reportable level will be 50 lots, compared with 25 lots today.",
            "Rye reportable_level 25 > 50 contracts",
        ),
        (
            "Rule 7102 sets the position limit at 50 lots. The amendment raises "
            "that limit to 90 lots.",
            "Rye position_limit 50 > 90 contracts",
        ),
        (
            "The spot month limit, presently 600 lots, will rise to 900 lots.",
            "Rye position_limit[spot_month] 600 > 900 contracts",
        ),
        ("The contract size of 500 tons will become 100 tons.", "Rye contract_size 500 > 100 tons"),
        ("It reduces the 50-lot block minimum to 25 lots.", "Rye block_minimum 50 > 25 contracts"),
        (
            "It removes the 500 contract all months position limit.",
            "Rye position_limit[all_months] 500 > None contracts",
        ),
        ("It will cut the fee from $3 to $2 for members.", "Rye fee[for members] 3 > 2 USD"),
        (
            "It will cut the tick size from 1/32 ($31.25) to 1/64 ($15.625).",
            "Rye tick_size 0.03125 > 0.015625; Rye tick_value 31.25 > 15.625 USD",
        ),
        (
            "Trading currently ceases on the third Friday. Trading will cease on the last Friday.",
            "Rye last_trading_day the third Friday > the last Friday",
        ),
        (
            "The position limit was last raised from 4 to 6 lots. We will raise "
            "it from 6 to 9 lots.",
            "Rye position_limit 6 > 9 contracts",
        ),
        (
            "Current Rule: The tick size is 0.5.\n\nAmended Rule: The tick size is 0.1.",
            "Rye tick_size 0.5 > 0.1",
        ),
        ("In 2019 the Exchange increased the position limit from 400 to 600 lots.", ""),
        ("The Exchange is not changing the block minimum from 50 to 25 lots.", ""),
        ("It considered reducing the tick size from 0.25 to 0.05.", ""),
        ("If a month settles at it, the price limit will expand from 4% to 6%.", ""),
        ("The position limit is 600 lots. It increases the daily order limit to 900 lots.", ""),
        (
            "Prior to the amendment, the tick size is 2. The tick size will be 1.",
            "Rye tick_size 2 > 1",
        ),
        (
            "On May 1, 2018, it raised the fee from $1 to $2. It will raise the fee from $2 to $3.",
            "Rye fee 2 > 3 USD",
        ),
        pytest.param(
            "It will cut the tick size from 2 to 1, and remove the price limit of 7%.",
            "Rye tick_size 2 > 1; Rye price_limit 7 > None",
            marks=GAP,
        ),
        ("Fees range from $0.20 to $0.90.", ""),
        ("The current position limit is 600 lots. It is increasing the warehouses to 12.", ""),
    ],
)
def test_wordings_of_a_change(body, expected):
    assert short(read(letter(OPENING + body))) == expected


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (
            "It will cut the block minimums of Rye futures and Oat futures from "
            "50 and 40 lots to 25 "
            "and 20 lots, respectively.",
            "Rye block_minimum 50 > 25 contracts; Oat block_minimum 40 > 20 contracts",
        ),
        (
            "It will raise the spot month limit in Rye futures from 6 to 9 lots and in Oat futures "
            "from 4 to 5 lots.",
            "Rye position_limit[spot_month] 6 > 9 contracts; "
            "Oat position_limit[spot_month] 4 > 5 contracts",
        ),
        (
            "The current block minimum for Rye futures is 50 lots. For Oat "
            "futures the minimum will "
            "be reduced to 20 lots.",
            "Oat block_minimum None > 20 contracts",
        ),
        (
            table("Contract | Block Minimum", "Rye Futures | 50 → 25", "Oat Futures | 20 (was 40)"),
            "Rye block_minimum 50 > 25 contracts; Oat block_minimum 40 > 20 contracts",
        ),
        (
            "It resets the daily price limits."
            + table(
                "Contract | Current Limit | Limit Effective May 1, 2024", "Rye Futures | 7% | 9%"
            ),
            "Rye price_limit 7 > 9 percent",
        ),
        (
            table(
                "Contract | Tick | | Block Minimum | ",
                " | Current | Amended | Current | Amended",
                "Rye Futures | 2 | 1 | 9 | 9",
            ),
            "Rye tick_size 2 > 1",
        ),
        (
            "Current"
            + table("Contract | Tick", "Rye Futures | 2", "Oat Futures | 5")
            + "Amended"
            + table("Contract | Tick", "Rye Futures | 1", "Oat Futures | 5"),
            "Rye tick_size 2 > 1",
        ),
    ],
)
def test_changes_to_several_products(body, expected):
    assert short(read(letter(BOTH + body))) == expected


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (
            "(a) Minimum sizes:\n\n(i) Rye Futures: [9] <u>5</u> lots",
            "Rye block_minimum 9 > 5 contracts",
        ),
        ("• Rye Futures – [9] <u>5</u> lots", "Rye block_minimum 9 > 5 contracts"),
        pytest.param(
            table("Product | RTH | ETH", "Rye Futures | 9 | [4] <u>2</u>"),
            "Rye block_minimum[ETH] 4 > 2",
            marks=GAP,
        ),
        (table("Product | Proposed Tick", "Rye Futures | [4] <u>2</u>"), "Rye tick_size 4 > 2"),
        (
            table("Fee | Rye Futures | Oat Futures", "Members | $1 | [$1] <u>$2</u>"),
            "Oat fee[Members] 1 > 2 USD",
        ),
        (
            "The block minimums for Rye futures and Oat futures are [9] "
            "<u>5</u> and 4 lots, respectively.",
            "Rye block_minimum 9 > 5 contracts",
        ),
        (
            "The single month and all months limits for Rye futures are 5 and [7] <u>8</u> lots.",
            "Rye position_limit[all_months] 7 > 8 contracts",
        ),
    ],
)
def test_redlines_of_a_general_rule(rule, expected):
    assert short(read(f"{LEGEND}526. Block Trades\n\n{rule}")) == expected


def test_a_value_that_the_letter_replaces_is_no_spec():
    body = "The position limit is 50 lots. The amendment raises it to 90 lots."
    assert specs(read(letter(OPENING + body))) == {"Rye Futures": ["position_limit 90 contracts"]}


@GAP
def test_terms_with_other_conditions_in_other_paragraphs_are_not_paired():
    rule = (
        "[The price limit is 5% in the nearest month.]\n\n"
        "<u>The price limit is 9% during the last week.</u>"
    )
    terms = read(f"{LEGEND}Chapter 71 Rye Futures\n\n7102. Terms\n\n{rule}")
    assert sorted((bool(d.before), bool(d.after)) for d in terms.deltas) == [
        (False, True),
        (True, False),
    ]


@GAP
def test_a_second_plain_value_is_told_apart_by_its_title():
    rules = "7101. Price Limits\n\nThe price limit is 5%.\n\n"
    rules += "7102. Daily Limits\n\nThe price limit is 9%."
    assert specs(read(f"Chapter 71 Rye Futures\n\n{rules}")) == {
        "Rye Futures": ["price_limit 5 percent", "price_limit[Daily Limits] 9"]
    }


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (
            "The minimum price interval, now 0.10 points, will become 0.01 points, so that the "
            "value of a tick will continue to be $10.",
            "Rye tick_size 0.1 > 0.01 index_points",
        ),
        (
            "It will reduce the minimum size of a block trade, which has been 100 contracts since "
            "launch, to 50 contracts.",
            "Rye block_minimum 100 > 50 contracts",
        ),
        (
            "The fee will be $0.75 per side rather than the current $0.50.",
            "Rye fee 0.50 > 0.75 USD",
        ),
        (
            "Block trades: Customers asked for less. The block minimum will be reduced from 500 "
            "contracts to 200 contracts.",
            "Rye block_minimum 500 > 200 contracts",
        ),
        (
            table("Product | Term | Current | New", "Rye Futures | Tick size | 0.5 | 0.1")[:-1]
            + "| | Tick value | $5 | $1 |",
            "Rye tick_size 0.5 > 0.1; Rye tick_value 5 > 1 USD",
        ),
        ("It reached its price limit a total of 19 times.", ""),
    ],
)
def test_an_old_value_is_never_left_as_a_spec(body, expected):
    terms = read(letter(OPENING + body))
    assert short(terms) == expected
    assert not {d.before.value for d in terms.deltas} & {s.value for s in terms.products[0].specs}
    assert expected or not terms.products[0].specs


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        (
            "The amendments to Chapter 71 will be effective on April 1, 2024. The amendments to "
            "Rule 7201 will be effective on May 1, 2024.",
            ["2024-04-01", "2024-05-01"],
        ),
        pytest.param(
            "The amendments to Rule 7101 are small. They will be effective on April 1, 2024. All "
            "other amendments will be effective on May 1, 2024.",
            ["2024-04-01", "2024-05-01"],
            marks=GAP,
        ),
        # Nothing says which product is a winter grain.
        pytest.param(
            "The amendments to the winter grains will be effective on April 1, 2024. The "
            "amendments to the Oat contract will be effective on May 1, 2024.",
            ["None", "2024-05-01"],
            marks=GAP,
        ),
    ],
)
def test_a_date_for_some_amendments_is_not_that_of_the_others(dates, expected):
    exhibit = LEGEND + "".join(
        f"Chapter {n} {name} Futures\n\n{n}01. Tick\n\nThe tick size is [0.5] <u>0.1</u>.\n\n"
        for n, name in ((71, "Rye"), (72, "Oat"))
    )
    assert [str(d.effective) for d in read(letter(BOTH + dates, exhibit)).deltas] == expected
