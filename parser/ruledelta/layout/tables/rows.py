"""Divides the lines of an unruled table into rows.

Rows are chosen over the whole table at once: the division that best keeps wrapped cells together
and sets the cells of each row level, at their tops, middles or bottoms.
"""

from itertools import compress, pairwise
from math import inf
from typing import NamedTuple

from ruledelta import cues
from ruledelta.layout.lines import Line, room_needed
from ruledelta.layout.tables.columns import VALUES, shape
from ruledelta.layout.tables.slots import Slots

# A share of a column's widest line. One that is narrower than this did not have to wrap.
RAGGED = 0.9
# In ems. The lines of a cell are single-spaced, and the padding of cells adds to that.
SINGLE_SPACING = 1.32
# In lines.
TALLEST_ROW = 60
# In words: "June 2018" and "500 contracts" are values; anything longer is a phrase.
LONGEST_VALUE = 3

# Evidence for or against putting two lines in one cell.
SURE = 3.0
LIKELY = 2.5
FAIR = 1.0
SLIGHT = 0.3
# Where cells are level, as a share of their height, and what it costs to assume so of a table.
ALIGNMENTS = ((0.0, 0.0), (0.5, SLIGHT), (1.0, 2 * FAIR))
# The cost of a row: for each line by which its cells are out of level, and the most for that.
OUT_OF_LEVEL = 4.0
MOST_OUT_OF_LEVEL = 6.0
# For being aligned unlike the rest of its table.
OWN_ALIGNMENT = 1.0
# For having only a first cell, only another, or no first cell; and for all its columns empty.
LONE_LABEL = 1.0
LONE_VALUE = 2.8
UNLABELLED = 0.6
UNFILLED = 1.0
# For holding only cells that span the rows above and below it.
BETWEEN_ROWS = -0.8

Row = list[Slots]
# For each line, the later lines that would share a row with it, and the evidence for that.
Links = list[list[tuple[int, float]]]


class Division(NamedTuple):
    cost: float
    # The first line of each row.
    starts: list[int]
    # For each line, how much more it would cost to decide otherwise whether a row starts there.
    margins: list[float]


def first_of(slots: Slots) -> Line:
    return next(iter(slots.values())).line


def are_close(above: Slots, below: Slots) -> bool:
    line = first_of(below)
    return line.baseline - first_of(above).baseline < SINGLE_SPACING * line.size


def is_value(text: str) -> bool:
    """Whether the text is a figure, a code or a short quantity that needs no further line."""
    is_figure = text.count(" ") < LONGEST_VALUE and any(map(str.isdigit, text))
    short = is_figure or shape(text) in VALUES
    return short and text[-1] not in ",=/" and not cues.dangles(text) and ": " not in text


def divided(lines: list[Slots], widths: list[float], resumed: bool) -> Division:
    """A `resumed` table began on the page before, and may open with the rest of a row."""
    links = _links(lines, widths)

    def cheapest() -> Division:
        return min(_divide(lines, links, len(widths), *each, resumed) for each in ALIGNMENTS)

    division = cheapest()
    # Where gaps part most rows, lines with none between them are likely one row.
    close = [are_close(*pair) for pair in pairwise(lines)]
    if sum(not close[at - 1] for at in division.starts[1:]) > max(len(division.starts) / 2, 1):
        for index in compress(range(len(close)), close):
            links[index].append((index + 1, FAIR))
        return cheapest()
    return division


def _links(lines: list[Slots], widths: list[float]) -> Links:
    links: Links = [[] for _ in lines]
    labels = [is_value(slots[0].line.text) for slots in lines if 0 in slots]
    listed = 2 * sum(labels) > len(labels)
    for column in range(len(widths)):
        filled = [index for index, slots in enumerate(lines) if column in slots]
        values = [is_value(lines[index][column].line.text) for index in filled]
        # In a column of figures or codes, the words above the first are its head.
        head = values.index(True) if any(values) else 0
        is_valued = any(values) and 4 * sum(values) >= 3 * len(values[head:])
        for place, (above, below) in enumerate(pairwise(filled), 1):
            stretch = lines[above : below + 1]
            evidence = _same_cell(stretch, column, widths)
            if is_valued and place == head:
                evidence -= LIKELY
            elif place == head and 0 in stretch[-1] and 0 not in stretch[0]:
                evidence -= FAIR
            elif values[place - 1] and values[place]:
                # An old and a new value may stand in one cell, with little else on their lines.
                first, *inner, last = map(len, stretch)
                is_stacked = (
                    last <= max(inner) if inner else 2 * last <= first and (first > 2 or not listed)
                )
                evidence -= FAIR if is_stacked else SURE
            links[above].append((below, evidence))
    for index, pair in enumerate(pairwise(lines)):
        if not are_close(*pair):
            links[index].append((index + 1, -FAIR))
    return links


def _same_cell(lines: list[Slots], column: int, widths: list[float]) -> float:
    """The evidence that the first and the last of these lines are one cell in this column."""
    first, *inner, last = lines
    above, line = first[column].line, last[column].line
    width = sum(widths[column : column + first[column].colspan]) * RAGGED
    full = width - (above.box.right - above.box.left) < room_needed(line)
    evidence = _wording(above, line, full, column == 0)
    # A text file gives a line of its own to a cell that stands between two lines of another.
    apart = len(inner) > 1 or any(not first.keys().isdisjoint(slots) for slots in inner)
    if apart or not all(are_close(*pair) for pair in pairwise(lines)):
        evidence -= SLIGHT if column else LIKELY
    if not column and (first[0].colspan > 1) != (last[0].colspan > 1):
        evidence -= SURE
    return evidence - SLIGHT * (not column and min(len(first), len(last)) > 1)


def _wording(above: Line, line: Line, full: bool, is_label: bool) -> float:
    """The evidence that a line is the rest of the one above it in its column."""
    upper, lower = above.text, line.text
    if (
        cues.dangles(upper)
        or lower[0] in "&="
        or upper[-1] in ",/="
        or upper.endswith((" -", " –"))
    ):
        return SURE
    if upper.count("(") > upper.count(")"):
        return SURE
    if cues.starts_lower(lower) and cues.runs_on(upper, lower):
        return LIKELY if full and not (is_label and cues.starts_lower(upper)) else SLIGHT
    if lower[0] == "(" and not line.label:
        return LIKELY if is_label else FAIR
    if cues.first_word(lower) in cues.OPENERS and upper[-1].isalnum():
        return -FAIR
    if upper[-1] in ":;":
        return -LIKELY if is_label else FAIR
    if full and lower.lower() in cues.BOUND_ENDINGS | cues.KINDS and not cues.ends_name(upper):
        return LIKELY
    is_whole = cues.ends_name(upper) or (is_label and shape(upper) == "code" != shape(lower))
    if is_whole and not cues.ends_name(lower):
        return -FAIR - SLIGHT
    if not full:
        return -LIKELY if is_label else -2 * SLIGHT
    return -SLIGHT if is_label else 0.0


def _divide(
    lines: list[Slots], links: Links, width: int, share: float, prior: float, resumed: bool
) -> Division:
    # The cost of each row that is worth weighing, by its first line and the line after it.
    costs: dict[tuple[int, int], float] = {}
    best = [(prior, 0)]
    for stop in range(1, len(lines) + 1):
        cells: dict[int, tuple[Line, Line]] = {}
        filled: set[int] = set()
        cheapest, evidence = (inf, 0), 0.0
        for start in range(stop - 1, max(stop - TALLEST_ROW, 0) - 1, -1):
            evidence += sum(weight for later, weight in links[start] if later < stop)
            for column, slot in lines[start].items():
                cells[column] = (slot.line, cells[column][1] if column in cells else slot.line)
                filled.update(range(column, column + slot.colspan))
            is_rest = resumed and start == 0 and 0 not in cells
            cost = (
                SLIGHT if is_rest else _row_cost(cells, UNFILLED * (1 - len(filled) / width), share)
            )
            if start + 1 == stop and _is_between_rows(lines, start):
                cost = BETWEEN_ROWS
            costs[start, stop] = cost - evidence
            cheapest = min(cheapest, (best[start][0] + cost - evidence, start))
            if best[start][0] + cost - evidence > cheapest[0] + 3 * SURE:
                break
        best.append(cheapest)
    starts = [len(lines)]
    while starts[-1]:
        starts.append(best[starts[-1]][1])
    return Division(best[-1][0], starts[:0:-1], _margins(costs, [cost for cost, _ in best]))


def _margins(costs: dict[tuple[int, int], float], before: list[float]) -> list[float]:
    after = [inf] * (len(before) - 1) + [0.0]
    joined = [inf] * len(before)
    for (start, stop), cost in reversed(costs.items()):
        after[start] = min(after[start], cost + after[stop])
        for inner in range(start + 1, stop):
            joined[inner] = min(joined[inner], before[start] + cost + after[stop])
    return [abs(one + other - both) for one, other, both in zip(before, after, joined, strict=True)]


def _is_between_rows(lines: list[Slots], index: int) -> bool:
    """Whether the line may hold only cells that span the rows above and below it."""
    beside = [*lines[max(index - 1, 0) : index], *lines[index + 1 : index + 2]]
    if len(beside) < 2 or not all(slots.keys().isdisjoint(lines[index]) for slots in beside):
        return False
    common = beside[0].keys() & beside[1].keys()
    return len(common) > len(lines[index]) and any(
        all(is_value(slots[column].line.text) for slots in beside) for column in common
    )


def _row_cost(cells: dict[int, tuple[Line, Line]], unfilled: float, share: float) -> float:
    """`cells` holds the first and the last line of each cell."""
    first, last = cells[min(cells)]
    if len(cells) == 1:
        return LONE_LABEL * (not last.text.endswith(":")) if 0 in cells else LONE_VALUE
    offsets = [MOST_OUT_OF_LEVEL]
    for other, prior in ALIGNMENTS:
        levels = [top.baseline * (1 - other) + end.baseline * other for top, end in cells.values()]
        offset = (max(levels) - min(levels)) / max(SINGLE_SPACING * first.size, 1)
        offsets.append(OUT_OF_LEVEL * offset + (other != share) * max(prior, OWN_ALIGNMENT))
    return min(offsets) + unfilled + UNLABELLED * (0 not in cells)
