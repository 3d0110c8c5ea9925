"""Cuts each line of an unruled table into its parts, and gives each part its columns.

A converter may set two cells a single space apart, or a whole row some way off its columns. So
each line takes the cheapest way to cut it and place its parts, by position and by content.
"""

from bisect import bisect_left
from itertools import product
from operator import attrgetter, itemgetter

from msgspec import Struct

from ruledelta import cues
from ruledelta.layout.lines import Line, centre, line_of, sliced, word_starts
from ruledelta.layout.tables.columns import FLUSH, VALUES, Column, columns_of, shape
from ruledelta.layout.tables.pieces import Pieces, gutters

# In ems: how far left of its column a converter may set a cell.
DRIFT = 6.0
# In ems: a converter sets a centred value a few characters off.
OFF_CENTRE = 4.0
# These bound the search: the columns tried on either side of a part, and the spaces inside one.
NEAR = 2
MOST_CUTS = 8

# The cost of cutting a line: at a gutter, and at a single space.
AT_GUTTER = -4.0
AT_SPACE = 1.0
# More at a space with no figure or code on either side, and more again inside a phrase.
AMONG_WORDS = 0.5
IN_PHRASE = 2.7
# The cost of a cell: for each em that it stands off its column, and for words that begin off it.
OFF = 0.2
OFF_EDGE = 1.0
# For each further column that it runs into, give or take what the lines beside it do there.
SPAN = 1.5
NEIGHBOUR = 1.0
# For filling a column, with the kind of value that the column holds, or with a kind it never does.
FILLED = -0.5
EXPECTED = -1.5
ODD_SHAPE = 1.6


class Slot(Struct):
    """One line of one cell."""

    line: Line
    colspan: int = 1


# The slots of one line, by column.
Slots = dict[int, Slot]


def slots_of(rows: list[Pieces]) -> list[Slots]:
    """Each line's text by column."""
    full = [index for index, row in enumerate(rows) if len(row) > 1] or [0]
    margin = min(row[0].box.left for row in rows[max(full[0] - 1, 0) : full[-1] + 1])
    rows = [_with_keys_joined(row, margin) for row in rows]
    columns = columns_of(rows)
    lines = [_placed(rows, index, columns) for index in range(len(rows))]
    for slots in lines:
        _spread(slots, columns)
    used = sorted({column for slots in lines for column in slots})
    for slots in lines:
        for column, slot in slots.items():
            slot.colspan = sum(column <= other < column + slot.colspan for other in used)
    return [{used.index(column): slots[column] for column in sorted(slots)} for slots in lines]


def _with_keys_joined(row: Pieces, margin: float) -> Pieces:
    """A key inside a cell, such as "Spreads:", stays with its value."""
    joined = row[:1]
    for piece in row[1:]:
        if joined[-1].text.endswith(":") and joined[-1].box.left > margin + 2 * piece.size:
            joined[-1] = line_of(joined[-1].fragments + piece.fragments)
        else:
            joined.append(piece)
    return joined


def _placed(rows: list[Pieces], index: int, columns: list[Column]) -> Slots:
    row = rows[index]
    if len(row) == len(columns) and all(map(Column.overlaps, columns, (p.box for p in row))):
        return dict(enumerate(map(Slot, row)))
    line = row[0] if len(row) == 1 else line_of([f for piece in row for f in piece.fragments])
    cuts = {0: 0.0, **_cuts(row, columns), len(line.text) + 1: 0.0}
    spans = _span_costs(rows, index, columns)
    # For each cut, the cheapest way to place the text before it, by the next column that is free.
    best: dict[int, dict[int, tuple[float, Slots]]] = {0: {0: (0.0, {})}}
    for stop in list(cuts)[1:]:
        ways: dict[int, tuple[float, Slots]] = {}
        for count, start in enumerate(reversed(best)):
            if cuts[start] > 0 and count > MOST_CUTS:
                continue
            part = sliced(line, start, stop - 1)
            near = bisect_left(columns, part.box.left, key=attrgetter("start"))
            reached = bisect_left(columns, part.box.right - part.size / 2, key=attrgetter("left"))
            for first in range(max(near - NEAR, 0), min(near + NEAR, len(columns))):
                if before := [way for free, way in best[start].items() if free <= first]:
                    cost, slots = min(before, key=itemgetter(0))
                    free = max(first + 1, reached)
                    cost += cuts[stop] + sum(spans[first + 1 : free])
                    cost += _misplaced(part, columns, first, is_cut=cuts[start] > 0)
                    cost += _unlikeness(columns[first], part.text, index, in_row=len(row) > 1)
                    if free not in ways or cost < ways[free][0]:
                        ways[free] = (cost, {**slots, first: Slot(part, free - first)})
            if cuts[start] == AT_GUTTER and ways:
                break
        best[stop] = ways
    return min(ways.values(), key=itemgetter(0))[1]


def _misplaced(part: Line, columns: list[Column], first: int, is_cut: bool) -> float:
    """The cost of beginning a part in a column, by where it stands."""
    box, column = part.box, columns[first]
    cost = OFF * abs(box.left - column.left) / max(part.size, 1)
    cost += 2 * SPAN * (first > 0 and box.left < columns[first - 1].left + part.size)
    if shape(part.text) in VALUES:
        return cost
    return cost + OFF_EDGE * ((is_cut and not column.begins(part)) + (not column.overlaps(box)))


def _unlikeness(column: Column, text: str, index: int, in_row: bool) -> float:
    """The cost of this text on the line with this index, by what the column mostly holds.

    A line `in_row` has other cells too, and so is likely to have a value for each column.
    """
    form, shapes = shape(text), column.shapes
    if in_row and form in VALUES and 2 * shapes[form] > shapes.total():
        return FILLED + EXPECTED
    is_odd = shapes.total() > 1 and not shapes[form] and index > column.top
    return FILLED + ODD_SHAPE * is_odd


def _cuts(row: Pieces, columns: list[Column]) -> dict[int, float]:
    """The offsets at which a cell may begin, and what it costs to begin one there."""
    wide = {end for _, end in gutters(row)}
    cuts: dict[int, float] = {}
    offset = 0
    for piece in row:
        if offset:
            cuts[offset] = AT_GUTTER if piece.box.left in wide else 0.0
        edges = [
            column.left
            for column in columns
            if piece.box.left + piece.size < column.left < piece.box.right + DRIFT * piece.size
        ]
        for at, left in word_starts(piece) if edges else ():
            if any(-2 * FLUSH < (edge - left) / piece.size < DRIFT for edge in edges):
                cuts[offset + at] = _space_cost(piece.text[: at - 1], piece.text[at:])
        offset += len(piece.text) + 1
    return cuts


def _space_cost(head: str, rest: str) -> float:
    """The cost of ending a cell at a single space. A code or a figure often is a cell."""
    last, first = cues.last_word(head), cues.first_word(rest)
    if (
        cues.dangles(head)
        or head[-1] in ",–-=/"
        or rest[0] in "(–-=/"
        or cues.starts_lower(rest)
        or (first.lower() in cues.NAME_ENDINGS and last.lower() not in cues.NAME_ENDINGS)
    ):
        return AT_SPACE + IN_PHRASE
    # Cells side by side often begin alike: "$5.00 per ton $2.50 per ton".
    has_same_sign = head[0] == rest[0] and " " in head and not rest[0].isalpha()
    if has_same_sign or cues.first_word(head) == first:
        return AT_SPACE / 4
    return AT_SPACE + AMONG_WORDS * (shape(head) not in VALUES and shape(rest) not in VALUES)


def _span_costs(rows: list[Pieces], index: int, columns: list[Column]) -> list[float]:
    """The cost of running into each column. The other lines of a row have the same cells."""
    near = [
        piece
        for other in (index - 1, index + 1)
        if 0 <= other < len(rows) and not all(at in columns[0].pieces for at in (index, other))
        # The first line may hold heads over those of the second.
        if index or len(rows[0]) + 1 == len(rows[other])
        for piece in rows[other]
    ]
    costs = []
    for column in columns:
        edge = column.left
        begins = any(map(column.begins, near))
        runs_over = any(
            piece.box.left < edge < piece.box.right
            and all(abs(left - edge) > FLUSH * piece.size for _, left in word_starts(piece))
            for piece in near
        )
        # A column whose first text is in the next row has no head but what this line gives it.
        top = column.top
        is_headless = top == index + 1 and {index, top} <= columns[0].lines
        costs.append(SPAN + NEIGHBOUR * (begins - runs_over + 2 * is_headless))
    return costs


def _spread(slots: Slots, columns: list[Column]) -> None:
    """A value in the middle of several empty columns, and not of its own, stands for them all."""
    for first in [column for column in slots if column]:
        slot = slots.pop(first)
        low = max([1, *(at + other.colspan for at, other in slots.items() if at < first)])
        high = min([len(columns), *(at for at in slots if at > first)])
        start, stop = first, first + slot.colspan
        if not columns[first].begins(slot.line):
            start, stop = _centred_in(
                slot.line, columns, range(low, start + 1), range(stop, high + 1)
            )
        elif slot.colspan > 1:
            stop = high
        slots[start] = Slot(slot.line, stop - start)


def _centred_in(line: Line, columns: list[Column], starts: range, stops: range) -> tuple[int, int]:
    """The widest run of columns that has the line in its middle, or else the line's own."""

    def offset(start: int, stop: int) -> float:
        middle = (columns[start].start + columns[stop - 1].end) / 2
        return abs(centre(line.box) - middle) / max(line.size, 1)

    own = starts[-1], stops[0]
    if abs(columns[own[0]].middle - centre(line.box)) < FLUSH * line.size:
        return own
    runs = [run for run in product(starts, stops) if offset(*run) < OFF_CENTRE]
    return min(runs, key=lambda run: offset(*run) - (run[1] - run[0]), default=own)
