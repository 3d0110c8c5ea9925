"""Text that belongs in a line but is written elsewhere: in a balloon, or in a caret's note."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from msgspec.structs import replace

from ruledelta.read.pdf.frame import Point
from ruledelta.read.pdf.lines import Line
from ruledelta.read.pdf.marks import Mark
from ruledelta.read.pdf.pieces import Piece, spread_over
from ruledelta.styled import Box, Style

# In ems. A leader runs at most this far below the baseline of its line, and usually about this far.
DEEPEST_LEADER = 0.7
LEADER_DEPTH = 0.35
# In ems: a narrower gap is no space.
ONE_SPACE = 0.12
# In ems: a caret this near the end of struck words replaces them.
CARET_REACH = 0.8
# What joins the word before it when a caret puts it at that word's end: ", or", "s", "-month"
JOINS = re.compile(r"[,.;:)%’'/-]|(?:s|es|d|ed|ing|ly)$")


class Deletion(NamedTuple):
    """Words from a balloon, and the start of its leader."""

    anchor: Point
    text: str
    style: Style


def restore(deletions: list[Deletion], lines: list[Line]) -> None:
    """Put each into its line as a piece of no width. One that has no line is given a new last."""
    hosts = lines[:]
    baselines = [line.baseline for line in hosts]
    for (x, y), text, style in deletions if hosts else ():
        at = bisect_right(baselines, y)
        near = hosts[max(at - 2, 0) : at] or hosts[:1]
        line = min(near, key=lambda line: abs(y - LEADER_DEPTH * line.size - line.baseline))
        model = _nearest(line, x)
        if not 0 <= y - line.baseline <= DEEPEST_LEADER * line.size:
            lines.append(line := Line(y - LEADER_DEPTH * line.size, [], line.size))
        before, after = _cut(line, x + ONE_SPACE * line.size / 2)
        ends = [piece.right for piece in before[-1:]] + [piece.left for piece in after[:1]]
        x = min([end for end in ends if abs(end - x) < ONE_SPACE * line.size] or [x])
        starts_word = not before or x - before[-1].right > ONE_SPACE * line.size
        touches_next = bool(after) and after[0].left - x < ONE_SPACE * line.size
        # A balloon does not show the space that a deleted word ends with.
        space = " " * (starts_word and touches_next and text[-1] not in "-/($")
        piece = _piece(text + space, x, line, model, style)
        piece.spaced = starts_word
        line.pieces = [*before, piece, *after]


def insert_carets(
    carets: list[tuple[Box, str]], lines: list[Line], marks: dict[int, list[Mark]]
) -> None:
    """Put each caret's text into the nearest line, as a piece of no width."""
    for box, text in carets if lines else ():
        x, y = (box.left + box.right) / 2, (box.top + box.bottom) / 2
        index = min(range(len(lines)), key=lambda index: _distance(lines[index], x, y))
        line = lines[index]
        reach = max(CARET_REACH * line.size, box.right - box.left)
        strikes = [mark for mark in marks.get(index, []) if mark.style == Style.STRIKE]
        near = [mark for mark in strikes if mark.left - reach <= x <= mark.right + reach]
        replaced = min(near, key=lambda mark: max(mark.left - x, x - mark.right), default=None)
        model = _nearest(line, x)
        if replaced:
            x = replaced.right
        elif box.right - box.left > line.size:
            # An icon this wide does not point between two letters.
            x = min(_word_ends(line), key=lambda end: abs(end - (box.left + x) / 2))
        before, after = _cut(line, x)
        text = _spaced(text, before, after, line.size) if not replaced else " ".join(text.split())
        x = before[-1].right if before else after[0].left
        piece = _piece(text, x, line, model, Style.CARET | Style.UNDERLINE)
        line.pieces = [*before, piece, *after]


def _word_ends(line: Line) -> Iterator[float]:
    for piece in line.pieces:
        yield piece.right
        for character, (left, _) in zip(piece.text, piece.extents(), strict=True):
            if character == " ":
                yield left


def _spaced(typed: str, before: list[Piece], after: list[Piece], em: float) -> str:
    """A caret's text with the space that it needs: people leave it out between words."""
    text = " ".join(typed.split())
    if not before:
        return text + " " * (text[-1] not in "-/($")
    in_word = bool(after) and after[0].left - before[-1].right <= ONE_SPACE * em
    if in_word and (after[0].text[0].isalnum() or typed[-1].isspace()):
        return " " * typed[0].isspace() + text + " " * typed[-1].isspace()
    return " " * (typed[0].isspace() or not JOINS.match(text)) + text


def _distance(line: Line, x: float, y: float) -> float:
    """A caret stands on its baseline or a little above. Its column counts for less."""
    aside = min(max(piece.left - x, x - piece.right, 0) for piece in line.pieces)
    return abs(line.baseline - 0.1 * line.size - y) + aside / 20


def _nearest(line: Line, x: float) -> Piece:
    return min(line.pieces, key=lambda piece: (bool(piece.rise), abs(piece.left - x)))


def _cut(line: Line, x: float) -> tuple[list[Piece], list[Piece]]:
    """The pieces before and after a place, with one that runs across it in two."""
    before: list[Piece] = []
    after: list[Piece] = []
    for piece in line.pieces:
        cut = bisect_left(piece.middles(), x)
        head, tail = piece.text[:cut].rstrip(), piece.text[cut:].lstrip()
        if head and tail:
            before.append(piece.part(0, len(head)))
            after.append(piece.part(len(piece.text) - len(tail), len(piece.text)))
        else:
            (before if head else after).append(piece)
    return before, after


def _piece(text: str, x: float, line: Line, model: Piece, style: Style) -> Piece:
    look = replace(model.look, style=style, colour=None, dingbats=False)
    return spread_over(text, x, x, line.baseline, look)
