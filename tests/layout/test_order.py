import textwrap
from itertools import zip_longest

import pytest

WIDTH = 40
MARGINS = [
    "Each clearing member shall collect margin from its customers before the market opens on the "
    "next business day and shall keep a record of every call that it makes for five years.",
    "A member that fails to collect margin in time shall close the positions of the customer and "
    "shall tell the exchange of the steps that it has taken before the end of the same day.",
    "The exchange may raise the margin for any account when it finds that the positions in it are "
    "too large for the market to absorb without harm to the other members and their customers.",
]
DELIVERIES = [
    "A seller who means to deliver shall give notice by noon, and the clearing house shall pass "
    "that notice to the buyer with the oldest open position in the month, who shall pay by wire "
    "on the morning of the second day after it has had the notice.",
    "Grain is weighed and graded at the elevator where it is stored, and the seller bears the cost "
    "of both unless the buyer asks for a second grading and that grading confirms the first.",
    "Storage is paid up to the day of delivery at the rate that the elevator has posted.",
]


def column(paragraphs):
    return [line for text in paragraphs for line in (*textwrap.wrap(text, WIDTH), "")]


def side_by_side(left, right):
    pairs = zip_longest(left, right, fillvalue="")
    return "\n".join(f"{one:<{WIDTH + 3}}{other}" for one, other in pairs)


def test_the_left_column_is_read_before_the_right(printed):
    laid = printed(side_by_side(column(MARGINS), column(DELIVERIES)))
    assert laid.blocks == MARGINS + DELIVERIES
    assert {block.first_indent for block in laid.layout.blocks} == {0}


def test_a_paragraph_runs_on_from_one_column_to_the_next(printed):
    lines = column(MARGINS + DELIVERIES)
    cut = len(column(MARGINS)) + 4
    assert printed(side_by_side(lines[:cut], lines[cut:])).blocks == MARGINS + DELIVERIES


def test_text_across_the_page_keeps_its_place(printed):
    above = "These rules apply to every contract that the exchange lists on its platform."
    below = "Questions about any of these rules may be put to the regulation department."
    columns = side_by_side(column(MARGINS), column(DELIVERIES))
    laid = printed(f"{above}\n\n{columns}\n{below}")
    assert laid.blocks == [above, *MARGINS, *DELIVERIES, below]


LEVEL = "\n".join(
    side_by_side(column([one]), column([other]))
    for one, other in zip(MARGINS, DELIVERIES, strict=True)
)
AMENDED = [MARGINS[0].replace("five years", "seven years from the day of the call"), *MARGINS[1:]]


@pytest.mark.parametrize(
    ("page", "rulings"),
    [
        (LEVEL, ()),
        (side_by_side(column(MARGINS), column(AMENDED)), ()),
        (
            side_by_side(column(MARGINS), column(DELIVERIES)),
            [(72, 103, 280, 103.5), (280, 103, 490, 103.5)],
        ),
    ],
    ids=["level rows", "two versions", "a rule across"],
)
def test_a_table_of_two_columns_stays_a_table(printed, page, rulings):
    first = printed(page, rulings=rulings).blocks[0]
    assert isinstance(first, list)
    assert first[0].startswith("Each clearing member") and "|" in first[0]


def test_two_charts_with_rules_of_their_own_are_read_in_turn(printed):
    rulings = [(left, y, left + 203, y + 0.5) for left in (72, 285) for y in (127, 199, 259)]
    in_turn = printed(LEVEL, rulings=rulings).blocks
    assert in_turn == MARGINS + DELIVERIES
