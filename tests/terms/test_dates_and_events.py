"""When each change starts, and the changes in which no figure moves."""

import pytest

from ruledelta.pipeline import analyse
from terms.letters import LEGEND, deltas, letter, read, specs, table

BOTH = (
    "The Exchange certifies amendments to Rye Futures (RY) and Oat Futures (OT), effective "
    "March 20, 2024.\n\nThe block minimum for Rye Futures will be reduced from 50 to 20 contracts."
)
LIMIT = "\n\nThe spot month limit for Oat Futures will be raised from 600 to 900 contracts"


@pytest.mark.parametrize(
    ("ending", "start"),
    [
        (".", ("2024-03-20", None)),
        (" on May 6, 2024.", ("2024-05-06", None)),
        (". This last change will not take effect until May 6, 2024.", ("2024-05-06", None)),
        (", beginning with the July 2024 contract month.", ("2024-03-20", "2024-07")),
        (". The Board approved it on February 7, 2024.", ("2024-03-20", None)),
    ],
)
def test_each_change_has_its_own_start(ending, start):
    found = read(letter(BOTH + LIMIT + ending)).deltas
    assert [(str(d.effective), d.effective_month) for d in found] == [("2024-03-20", None), start]


def test_a_row_has_the_date_in_its_own_cell():
    rows = table(
        "Contract | Current Block Minimum | New Block Minimum | Effective Date",
        "Rye Futures | 50 | 20 | April 1, 2024",
        "Oat Futures | 40 | 10 | May 6, 2024",
    )
    found = read(letter("The Exchange amends two contracts." + rows)).deltas
    assert [str(delta.effective) for delta in found] == ["2024-04-01", "2024-05-06"]


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("The Exchange will delist Oat Futures.", "Oat Futures: listing listed > delisted"),
        (
            "Oat Futures will become eligible for Trading at Settlement.",
            "Oat Futures: eligibility[tas] None > eligible",
        ),
    ],
)
def test_events(sentence, expected):
    assert deltas(read(letter(f"{BOTH}\n\n{sentence}")))[1:] == [expected]


def exhibit(*rows):
    body = "The Exchange certifies amendments to Rye Futures (RY) and Oat Futures (OT)."
    return read(letter(body, f"Exhibit A\n\n{LEGEND}526. Block Trades{table(*rows)}"))


def test_a_product_that_moves_between_rows_changes_its_value():
    terms = exhibit("Products | Block Minimum", "RY[, OT] | 100 lots", "<u>OT</u> | 25 lots")
    assert deltas(terms) == ["Oat Futures: block_minimum 100 > 25 contracts"]
    assert specs(terms)["Rye Futures"] == ["block_minimum 100 contracts"]


def test_a_yes_that_replaces_a_no_is_a_new_eligibility():
    terms = exhibit("Contract | TAS", "Rye Futures | [No] <u>Yes</u>", "Oat Futures | Yes")
    assert deltas(terms) == ["Rye Futures: eligibility[tas] None > eligible"]


def test_a_tier_s_boundary_is_a_change():
    tiers = table(
        "Premium | Minimum Price Increment",
        "Below [3.00] <u>5.00</u> index points | 0.05 index points",
        "[3.00] <u>5.00</u> index points or more | 0.25 index points",
    )
    terms = read(f"{LEGEND}Chapter 63 Options on Rye Index Futures\n\n6302. Ticks{tiers}")
    assert deltas(terms) == [
        "Options on Rye Index Futures: other[tick size boundary] 3 > 5 index_points"
    ]


def test_a_product_that_is_left_out_does_not_get_the_change():
    body = (
        "The Exchange certifies amendments to Rye Futures, Tin Futures and Oat Futures.\n\nThe "
        "block minimum for all contracts other than Oat Futures will be reduced from 50 to 20 lots."
    )
    found = read(letter(body)).deltas
    assert {(d.field, d.after.value) for d in found} == {("block_minimum", "20")}
    assert "Oat Futures" not in {delta.product for delta in found}


def test_hours_have_their_parts():
    rule = "701. Trading Hours\n\nSunday 5:00 p.m. - Friday 4:00 p.m. CT"
    session = read(f"Chapter 7 Rye Futures\n\n{rule}").products[0].specs[0].session
    assert (session.opens_day, session.opens, session.closes_day, session.closes_zone) == (
        "sunday",
        "17:00",
        "friday",
        "America/Chicago",
    )


def test_hours_across_two_columns():
    terms = exhibit("Contract | Open | Close", "Rye Futures | [4:15 am] <u>3:30 am</u> | 1:30 pm")
    assert deltas(terms) == ["Rye Futures: trading_hours 04:15-13:30 > 03:30-13:30"]


def test_the_submission_s_own_date_is_not_that_of_a_later_launch():
    body = (
        "The Exchange will permit BTIC transactions in Rye Futures effective April 8, 2024.\n\n"
        "This submission shall become effective on March 20, 2024."
    )
    result = analyse(letter(body).encode(), "filing.txt")
    assert [str(result.filing.effective), str(result.deltas[0].effective)] == [
        "2024-03-20",
        "2024-04-08",
    ]
