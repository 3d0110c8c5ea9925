"""What is called certain, what is left unread, and the account of each figure."""

import pytest

from ruledelta.pipeline import read_sections
from ruledelta.terms import explain
from terms.letters import LEGEND, certain, deltas, doubts, letter, read, specs, table
from terms.test_chapters import chapter

RYE = "The Exchange certifies amendments to Rye Futures.\n\n"
RULE = f"Exhibit A\n\n{LEGEND}Chapter 71 Rye Futures\n\n7102. Position Limits\n\n"


@pytest.mark.parametrize(
    ("body", "rule", "expected"),
    [
        ("", "The position limit is [600] <u>900</u> contracts.", []),
        ("", "The position limit is [600] 900 contracts.", ["marks"]),
        (
            "The position limit will be raised from 600 to 900 contracts.",
            "The position limit is [600] 900 contracts.",
            [],
        ),
        ("The position limit will be raised to 900 contracts.", "See the table.", ["side"]),
    ],
)
def test_a_delta_says_what_is_in_doubt(body, rule, expected):
    assert doubts(read(letter(RYE + body, RULE + rule))) == [expected]


def test_two_values_that_nothing_tells_apart_are_both_in_doubt():
    terms = chapter(
        "Tick Size: The tick size is $0.01 per ton.", "Prices: The tick size is $0.05 per ton."
    )
    assert specs(terms) == {"Rye Futures": ["tick_size 0.01 USD/ton", "tick_size 0.05 USD/ton"]}
    assert certain(terms) == []


def test_a_letter_s_other_value_is_unread_and_puts_the_rule_s_in_doubt():
    body = "The position limit for Rye Futures is 700 contracts."
    terms = read(letter(RYE + body, RULE + "The position limit is 900 contracts."))
    assert specs(terms) == {"Rye Futures": ["position_limit 900 contracts"]}
    assert ([item.value for item in terms.unread], certain(terms)) == (["700"], [])


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("The price limit is rounded to the nearest 0.5 points.", "a rounding"),
        ("Fees range from $0.20 to $0.90.", "one end of a range"),
        ("Trading hours have a daily break from 4:00 p.m. to 5:00 p.m.", "a pause in trading"),
    ],
)
def test_a_figure_that_is_no_term_is_in_no_row_and_says_why(body, reason):
    result = read_sections(letter(RYE + body).encode(), "filing.txt")
    terms = read(letter(RYE + body))
    assert (specs(terms), deltas(terms), terms.unread) == ({"Rye Futures": []}, [], [])
    assert any(line.endswith(reason) for line in explain(result.filing, result.sections))


def test_the_account_gives_the_runner_up_and_the_evidence():
    text = letter(RYE + table("Contract | Block Minimum", "Rye Futures | 25"))
    result = read_sections(text.encode(), "filing.txt")
    lines = list(explain(result.filing, result.sections))
    assert '"25": accepted' in lines
    (field,) = (line for line in lines if line.startswith("  field: block_minimum"))
    assert ", over " in field
    assert "named: column" in field or "under its name" in field


@pytest.mark.parametrize(
    ("heads", "cell", "expected"),
    [
        ("Position Limit (in thousands of contracts)", "2.5", "position_limit 2500 contracts"),
        ("Tick Size (cents per pound)", "0.025", "tick_size 0.00025 USD/pound"),
        ("Contract Size", "2.5MM gallons", "contract_size 2500000 gallons"),
    ],
)
def test_a_unit_or_a_scale_counts_wherever_it_stands(heads, cell, expected):
    rows = table(f"Contract | {heads}", f"Rye Futures | {cell}")
    assert certain(read(letter(RYE + rows))) == [f"Rye Futures: {expected}"]


def test_a_figure_whose_list_of_grades_is_changed_is_unread():
    rows = table("Growths | Differential", "Peru<u>, Ecuador</u> | $0.04 per pound")
    terms = read(letter(RYE, RULE.replace("Position Limits", "Differentials") + rows))
    assert [item.value for item in terms.unread] == ["0.04"]
