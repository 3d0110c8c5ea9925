"""Finds the columns of an unruled table: pieces of text that lie above one another."""

import re
from collections import Counter
from functools import cached_property, lru_cache
from itertools import pairwise
from statistics import median_low, mode

from ruledelta import cues
from ruledelta.layout.lines import Line, centre, line_of, sliced, word_starts
from ruledelta.layout.tables.pieces import MOST_COLUMNS, Pieces, gutters
from ruledelta.styled import Box

# In ems: two edges that differ by less are the same.
FLUSH = 0.35

SHAPES = {
    # "5,000", "[600] 450", "$0.25 / $0.50", "—"
    "figure": re.compile(r"(?:[^\w]*\d[\d,.]*[A-Z]?\b)+[^\w]*|[-–—]"),
    # "RY", "6E", "HAD / HAT"
    "code": re.compile(r"(?:\W*(?=\d*[A-Z])[A-Z\d]{1,6}\b)+\W*"),
}
VALUES = ("figure", "code")


@lru_cache(maxsize=1024)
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
    def top(self) -> int:
        return min(self.pieces)

    @cached_property
    def shapes(self) -> Counter[str]:
        """Those of the pieces under the first, which may be a head."""
        return Counter(shape(self.pieces[index].text) for index in sorted(self.pieces)[1:])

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


def columns_of(rows: list[Pieces]) -> list[Column]:
    """Narrow pieces of full lines are the least likely to span, so columns begin with them."""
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
    # A centred head, a value across columns or a row that is set off gives one too many.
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
    for _, edge in word_starts(pieces[min(pieces)]) if len(pieces) > 1 else ():
        left, right = {}, {}
        for index, piece in pieces.items():
            for at, start in word_starts(piece):
                if abs(start - edge) < 2 * FLUSH * piece.size:
                    left[index], right[index] = (
                        sliced(piece, 0, at - 1),
                        sliced(piece, at, len(piece.text)),
                    )
        if len(left) == len(pieces) and all(
            shape(left[at].text) in VALUES and not cues.starts_lower(right[at].text)
            for at in list(left)[1:]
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
