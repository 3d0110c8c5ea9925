"""Pieces of one direction and the strokes around them into fragments and rulings."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from ruledelta.read.pdf.fragments import line_fragments
from ruledelta.read.pdf.insertions import Deletion, insert_carets, restore
from ruledelta.read.pdf.lines import Line, gather_lines
from ruledelta.read.pdf.marks import Mark, find_marks
from ruledelta.read.pdf.overprints import lift_overprints
from ruledelta.read.pdf.pieces import Piece
from ruledelta.read.pdf.rulings import SHORTEST, Uprights, join_strokes
from ruledelta.read.pdf.stacked import lift_fractions
from ruledelta.read.pdf.tracking import SPACED_LETTERS, close_up_letters, part_tight_words
from ruledelta.styled import Box, Fragment, Style

# The middle of a line's small letters is this many ems above its baseline.
MIDDLE = 0.3


class Overlay(NamedTuple):
    """What marks a page's text or adds to it."""

    strokes: list[Box]
    areas: list[tuple[Box, Style]]
    deletions: list[Deletion]
    carets: list[tuple[Box, str]]


class Setting(NamedTuple):
    fragments: list[Fragment]
    # The strokes that mark no text.
    rulings: list[Box]
    # Second copies of text that is painted twice.
    repeats: list[Piece]
    # Different words that are printed in one place.
    clashes: list[str]


def set_text(pieces: list[Piece], overlay: Overlay, number: int) -> Setting:
    horizontals, verticals = join_strokes(overlay.strokes)
    pieces, horizontals = lift_fractions(pieces, horizontals)
    lines = gather_lines(pieces)
    clashes: list[str] = []
    repeats: list[Piece] = []
    typed: dict[int, list[Mark]] = {}
    for index, line in enumerate(lines):
        if len(line.pieces) > 1:
            copies, typed[index], clashing = lift_overprints(line)
            repeats += copies
            clashes += clashing
            close_up_letters(line)
        if len(line.pieces) > 2 * SPACED_LETTERS:
            part_tight_words(line)
    uprights = Uprights(verticals)
    marks, rulings = find_marks(lines, horizontals, uprights)
    for index, overtyped in typed.items():
        if overtyped:
            marks.setdefault(index, []).extend(overtyped)
    if overlay.areas:
        _mark_areas(lines, overlay.areas, marks)
    insert_carets(overlay.carets, lines, marks)
    if overlay.deletions:
        restore(overlay.deletions, lines)
    fragments = [
        fragment
        for index, line in enumerate(lines)
        for fragment in line_fragments(line, marks.get(index, []), uprights, number)
    ]
    rulings = [ruling for ruling in rulings if ruling.right - ruling.left >= SHORTEST]
    return Setting(fragments, rulings + verticals, repeats, clashes)


def _mark_areas(
    lines: list[Line], areas: list[tuple[Box, Style]], marks: dict[int, list[Mark]]
) -> None:
    middles = sorted((line.baseline - MIDDLE * line.size, i) for i, line in enumerate(lines))
    for box, style in areas:
        inside = middles[bisect_left(middles, (box.top,)) : bisect_right(middles, (box.bottom,))]
        for _, index in inside:
            marks.setdefault(index, []).append(Mark(box.left, box.right, style))
