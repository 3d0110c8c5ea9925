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


def rules(*numbers):
    """Rules of one length, so that their headings stand level in any two columns."""
    texts = [
        f"Each member of class {n} shall pay a fee of ${n} a month for every seat that it holds."
        if n % 2
        else f"A warehouse in zone {n} may charge up to {n} cents a day on grain stored with it."
        for n in numbers
    ]
    return [part for n, text in zip(numbers, texts, strict=True) for part in (f"{n}. Dues", text)]


def beside(*columns, width=WIDTH):
    wrapped = [[line for t in c for line in (*textwrap.wrap(t, width), "")] for c in columns]
    rows = zip_longest(*wrapped, fillvalue="")
    return "\n".join("".join(f"{line:<{width + 3}}" for line in row) for row in rows)


@pytest.mark.parametrize("reader", ["typed", "printed"])
@pytest.mark.parametrize(("count", "width"), [(2, 40), (3, 28)])
def test_columns_whose_headings_stand_level_are_read_by_their_numbers(
    request, reader, count, width
):
    columns = [rules(701 + 2 * index, 702 + 2 * index) for index in range(count)]
    laid = request.getfixturevalue(reader)(beside(*columns, width=width))
    assert laid.blocks == [text for column in columns for text in column]
    assert laid.layout.findings == []


def test_a_last_column_of_one_line(printed):
    lines = column(MARGINS + DELIVERIES[:2])[:-1]
    assert printed(side_by_side(lines[:-1], lines[-1:])).blocks == MARGINS + DELIVERIES[:2]


def test_a_heading_between_two_sets_of_columns_and_a_closing_under_them(printed):
    upper, lower = (beside(rules(n, n + 1), rules(n + 2, n + 3)) for n in (701, 801))
    laid = printed(f"{upper}\nChapter 8\n\n{lower}\nSincerely,")
    expected = [*rules(701, 702, 703, 704), "Chapter 8", *rules(801, 802, 803, 804), "Sincerely,"]
    assert laid.blocks == expected


def test_an_old_and_a_new_text_under_their_heads_stay_a_table(printed):
    laid = printed(beside(["Current Rule", *MARGINS], ["Proposed Rule", *DELIVERIES]))
    assert laid.blocks[0][0] == "Current Rule|Proposed Rule"
    assert laid.layout.findings == []


def test_a_chart_of_wrapped_values_stays_a_table(typed):
    labels = ["Margin Calls and", "Times for Payment", "", "", "", "Failure to Collect"]
    rows = zip_longest(
        labels, *(column(t)[:5] + column(u)[:4] for t, u in (MARGINS[:2], DELIVERIES[:2]))
    )
    text = "\n".join(f"{label or '':<30}{one:<43}{other}" for label, one, other in rows)
    assert all(isinstance(block, list) for block in typed(text).blocks)


def test_an_order_in_doubt_gives_a_finding(printed):
    (finding,) = printed(LEVEL).layout.findings
    assert (finding.code, finding.page) == ("reading_order", 1)
    assert finding.quote.startswith("Each clearing member")


def sheet(left, right, footers):
    """Two pages whose margins are 72 and 468 points from the edge of a sheet 792 wide."""
    pairs = [*zip_longest(left, right, fillvalue=""), footers]
    *lines, footer = (f"{one:<79}{other}" for one, other in pairs)
    return "\n".join([*lines, f"@580 {footer}"])


def test_two_pages_on_a_sheet_are_read_in_turn(printed):
    lines = column(MARGINS + DELIVERIES)
    first = sheet(lines[:8], lines[8:16], ("Page 1", "Page 2"))
    second = sheet(lines[16:28], lines[28:], ("Page 3", "Page 4"))
    laid = printed(first, second, size=(792, 612))
    assert laid.blocks == MARGINS + DELIVERIES
    assert laid.furniture == ["Page 1", "Page 2", "Page 3", "Page 4"]
    assert [block.page for block in laid.layout.blocks] == [1, 1, 1, 2, 2, 2]


def test_a_wide_table_is_not_two_pages(printed):
    page = sheet(["Oat Futures", "Rye Futures"], ["5,000 lots", "600 lots"], ("", ""))
    assert printed(page, size=(792, 612)).blocks == [
        ["Oat Futures|5,000 lots", "Rye Futures|600 lots"]
    ]


def test_a_text_copy_of_two_pages_on_a_sheet(typed):
    chart = [f"{label:<40}{value:<30}lots" for label, value in (("Limit", 500), ("Level", 25))]
    pairs = zip_longest(column(MARGINS), ["", "", "", "", *chart], fillvalue="")
    laid = typed("\n".join(f"{one:<80}{other}" for one, other in pairs))
    assert laid.blocks == [*MARGINS, ["Limit|500|lots", "Level|25|lots"]]
