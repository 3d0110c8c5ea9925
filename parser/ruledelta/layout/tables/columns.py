"""Finds the columns of an unruled table, and deals the words of each line out to them.

A converter may set two cells a single space apart, or a whole row some way off its columns. So
each line takes the cheapest way to cut it and place its parts, by position and by content.
"""

import re
from collections import Counter
from functools import cached_property
from itertools import pairwise, product
from operator import itemgetter
from statistics import median_low, mode

from msgspec import Struct

from ruledelta import cues
from ruledelta.layout.lines import Line, centre, line_of, sliced, word_starts
from ruledelta.layout.tables.pieces import Pieces, gutters
from ruledelta.styled import Box

# In ems: two edges that differ by less are the same.
FLUSH = 0.35
# In ems: how far left of its column a converter may set a cell.
DRIFT = 6.0
# In ems: a converter sets a centred value a few characters off.
OFF_CENTRE = 4.0
# No page is wide enough for more. Text beyond them stays, in wider cells.
MOST_COLUMNS = 40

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

SHAPES = {
    # "5,000", "[600] 450", "$0.25 / $0.50", "—"
    "figure": re.compile(r"(?:[^\w]*\d[\d,.]*[A-Z]?\b)+[^\w]*|[-–—]"),
    # "RY", "6E", "HAD / HAT"
    "code": re.compile(r"(?:\W*(?=\d*[A-Z])[A-Z\d]{1,6}\b)+\W*"),
}
VALUES = ("figure", "code")


class Slot(Struct):
    """One line of one cell."""

    line: Line
    colspan: int = 1


# The slots of one line, by column.
Slots = dict[int, Slot]


def shape(text: str) -> str:
    if text.lower() in cues.BLANK_VALUES:
        return "figure"
    return next((name for name, pattern in SHAPES.items() if pattern.fullmatch(text)), "words")


class Column:
    """Pieces that lie above one another, by the index of their lines."""

    def __init__(self, pieces: dict[int, Line]) -> None:
        self.pieces = pieces
        # Also those of the stray pieces that it took over, which do not move its edges.
        self.lines = set(pieces)
        self.start = min(piece.box.left for piece in pieces.values())
        self.end = max(piece.box.right for piece in pieces.values())

    def take(self, index: int, piece: Line) -> None:
        self.pieces[index] = piece
        self.lines.add(index)
        self.start, self.end = min(self.start, piece.box.left), max(self.end, piece.box.right)

    @cached_property
    def left(self) -> float:
        return mode(round(piece.box.left) for piece in self.pieces.values())

    @cached_property
    def middle(self) -> float:
        return median_low(centre(piece.box) for piece in self.pieces.values())

    @cached_property
    def right(self) -> float:
        return median_low(piece.box.right for piece in self.pieces.values())

    @cached_property
    def shapes(self) -> Counter[str]:
        """Those of the pieces under the first, which may be a head."""
        return Counter(shape(self.pieces[index].text) for index in sorted(self.pieces)[1:])

    def unlikeness(self, text: str, index: int, in_row: bool) -> float:
        """The cost of this text on the line with this index, by what the column mostly holds.

        A line `in_row` has other cells too, and so is likely to have a value for each column.
        """
        form = shape(text)
        if in_row and form in VALUES and 2 * self.shapes[form] > self.shapes.total():
            return FILLED + EXPECTED
        is_odd = self.shapes.total() > 1 and not self.shapes[form] and index > min(self.pieces)
        return FILLED + ODD_SHAPE * is_odd

    def distance(self, box: Box) -> float:
        offsets = (box.left - self.left, centre(box) - self.middle, box.right - self.right)
        return min(map(abs, offsets))

    def begins(self, piece: Line) -> bool:
        return abs(piece.box.left - self.left) < FLUSH * piece.size

    def overlaps(self, box: Box) -> bool:
        return box.left < self.end and self.start < box.right

    def is_apart_from(self, other: "Column", labelled: set[int]) -> bool:
        """Whether the two share a line, or take turns down the page as centred cells do."""
        own, others = self.pieces.keys(), other.pieces.keys()
        if self.lines & other.lines or own | others <= labelled:
            return bool(self.lines & other.lines)
        # One line between two of another column may be a row that is set off, unless it is a label.
        is_repeated = len(others) > 1 and (len(own) > 1 or self.lines is labelled)
        return is_repeated and min(own) < max(others) and min(others) < max(own)


def slots_of(rows: list[Pieces]) -> list[Slots]:
    """Each line's text by column."""
    full = [index for index, row in enumerate(rows) if len(row) > 1] or [0]
    margin = min(row[0].box.left for row in rows[max(full[0] - 1, 0) : full[-1] + 1])
    rows = [_with_keys_joined(row, margin) for row in rows]
    columns = _columns(rows)
    lines = [_dealt(rows, index, columns) for index in range(len(rows))]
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


def _columns(rows: list[Pieces]) -> list[Column]:
    """Narrow pieces of full lines are the least likely to span, so they found the columns."""
    starts = Counter(round(piece.box.left) for row in rows for piece in row)
    sure = [_surely_apart(row, starts) for row in rows]
    found = [(index, piece) for index, row in enumerate(sure) for piece in row]
    found.sort(key=lambda each: (-len(sure[each[0]]), each[1].box.right - each[1].box.left))
    columns: list[Column] = []
    for index, piece in found:
        hit = [column for column in columns if column.overlaps(piece.box)]
        if not hit and len(columns) < MOST_COLUMNS:
            columns.append(Column({index: piece}))
        elif len(hit) == 1 and index not in hit[0].pieces:
            hit[0].take(index, piece)
    columns.sort(key=lambda column: column.start)
    # A centred head, a value across columns or a row that is set off founds one too many.
    while pairs := [
        pair for pair in pairwise(columns) if not pair[0].is_apart_from(pair[1], columns[0].lines)
    ]:
        pair = min(pairs, key=lambda p: (min(len(c.pieces) for c in p), p[1].start - p[0].end))
        weak, strong = sorted(pair, key=lambda column: (len(column.pieces), -max(column.pieces)))
        columns.remove(weak)
        strong.lines |= weak.lines
    return [part for column in columns for part in _divided(column, len(rows) - 1)]


def _divided(column: Column, last: int) -> list[Column]:
    """Parts a column of values where a single space runs down it, from its head to its foot.

    The `last` line is left out, since converters set a table's last row off its columns.
    """
    pieces = {index: piece for index, piece in sorted(column.pieces.items()) if index != last}
    for _, edge in word_starts(next(iter(pieces.values()))) if len(pieces) > 1 else ():
        left, right = {}, {}
        for index, piece in pieces.items():
            starts = [(0, piece.box.left), *word_starts(piece)]
            at = next((at for at, x in starts if abs(x - edge) < 2 * FLUSH * piece.size), None)
            if at is None and piece.box.right > edge:
                break
            if at != 0:
                left[index] = sliced(piece, 0, at - 1) if at else piece
            if at is not None:
                right[index] = sliced(piece, at, len(piece.text))
        else:
            body = [index for index in pieces if index in left][1:]
            if body and all(
                shape(left[at].text) in VALUES and not cues.starts_lower(right[at].text)
                if at in right
                else False
                for at in body
            ):
                return [Column(left), *_divided(Column(right), last)]
    return [column]


def _surely_apart(row: Pieces, starts: Counter[int]) -> Pieces:
    """Joins pieces over a narrow gap that no other line has."""
    wide = {end for _, end in gutters(row)}
    joined = row[:1]
    for piece in row[1:]:
        if not (piece.box.left in wide or starts[round(piece.box.left)] > 1):
            joined[-1] = line_of(joined[-1].fragments + piece.fragments)
        else:
            joined.append(piece)
    return joined


def _dealt(rows: list[Pieces], index: int, columns: list[Column]) -> Slots:
    row = rows[index]
    line = row[0] if len(row) == 1 else line_of([f for piece in row for f in piece.fragments])
    cuts = {0: 0.0, **_cuts(row, columns), len(line.text) + 1: 0.0}
    spans = _span_costs(rows, index, columns)
    # For each cut, the cheapest way to deal the text before it, by the next column that is free.
    best: dict[int, dict[int, tuple[float, Slots]]] = {0: {0: (0.0, {})}}
    for stop in list(cuts)[1:]:
        ways: dict[int, tuple[float, Slots]] = {}
        for start in reversed(best):
            part = sliced(line, start, stop - 1)
            for first, column in enumerate(columns):
                if before := [way for free, way in best[start].items() if free <= first]:
                    cost, slots = min(before, key=itemgetter(0))
                    free = first + 1 + sum(_reaches(part, other) for other in columns[first + 1 :])
                    cost += cuts[stop] + sum(spans[first + 1 : free])
                    cost += _misplaced(part, columns, first, is_cut=cuts[start] > 0)
                    cost += column.unlikeness(part.text, index, in_row=len(row) > 1)
                    if free not in ways or cost < ways[free][0]:
                        ways[free] = (cost, {**slots, first: Slot(part, free - first)})
            if cuts[start] == AT_GUTTER and ways:
                break
        best[stop] = ways
    return min(ways.values(), key=itemgetter(0))[1]


def _reaches(part: Line, column: Column) -> bool:
    return part.box.right > column.left + part.size / 2


def _misplaced(part: Line, columns: list[Column], first: int, is_cut: bool) -> float:
    """The cost of beginning a part in a column, by where it stands."""
    box, column = part.box, columns[first]
    cost = OFF * column.distance(box) / max(part.size, 1)
    cost += sum(2 * SPAN for before in columns[:first] if box.left < before.left + part.size)
    if shape(part.text) in VALUES:
        return cost
    return cost + OFF_EDGE * ((is_cut and not column.begins(part)) + (not column.overlaps(box)))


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
    if (head[0] == rest[0] and head.count(" ") > 0 and not rest[0].isalpha()) or cues.first_word(
        head
    ) == first:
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
        top = min(column.pieces)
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
        return abs(centre(line.box) - (columns[start].start + columns[stop - 1].end) / 2) / max(
            line.size, 1
        )

    own = starts[-1], stops[0]
    if abs(columns[own[0]].middle - centre(line.box)) < FLUSH * line.size:
        return own
    runs = [run for run in product(starts, stops) if offset(*run) < OFF_CENTRE]
    return min(runs, key=lambda run: offset(*run) - (run[1] - run[0]), default=own)
