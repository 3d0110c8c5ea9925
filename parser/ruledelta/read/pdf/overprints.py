"""Text printed over text: second copies, underscores or dashes typed as marks, and clashes."""

import re
from bisect import bisect_left, bisect_right
from itertools import groupby, pairwise

from msgspec.structs import replace

from ruledelta.read.pdf.lines import Line
from ruledelta.read.pdf.marks import Mark
from ruledelta.read.pdf.pieces import Piece
from ruledelta.styled import Style

# A copy made for a shadow or a bold look is off by less than this many ems; the narrowest glyphs
# stand further apart.
SAME_PLACE = 0.14
# Typed over this share of its length, a row of underscores is a mark and not a blank to fill in.
TYPED_OVER = 0.7
# "____", "----", "XXXX", "////"
TYPED_MARKS = {
    Style.UNDERLINE: re.compile("[_ ]+"),
    Style.STRIKE: re.compile("[-–—− ]+|[xX]{2}[xX ]*|/{2}[/ ]*"),
}
# Letters that share this much of their width are in one place; kerning moves them far less.
CLASH = 0.6


def lift_overprints(line: Line) -> tuple[list[Piece], list[Mark], list[str]]:
    """Take out and return second copies and typed marks. Also returns the words that clash."""
    if all(b.left >= a.right - SAME_PLACE * line.size for a, b in pairwise(line.pieces)):
        return [], [], []
    repeats = _lift_repeats(line)
    return repeats, _lift_typed_marks(line), _doubt_clashes(line)


def _doubt_clashes(line: Line) -> list[str]:
    """Make doubtful the pieces whose letters or digits are printed on those of another."""
    glyphs = sorted(
        (left, right, index)
        for index, piece in enumerate(line.pieces)
        for character, (left, right) in zip(piece.text, piece.extents(), strict=True)
        if character.isalnum()
    )
    clashing = {
        index
        for (left, right, one), (start, end, other) in pairwise(glyphs)
        if one != other and min(right, end) - start > CLASH * max(right - left, end - start)
        for index in (one, other)
    }
    for piece in map(line.pieces.__getitem__, clashing):
        piece.look = replace(piece.look, style=piece.look.style | Style.DOUBTFUL)
    return [" / ".join(line.pieces[index].text for index in sorted(clashing))] if clashing else []


def _lift_repeats(line: Line) -> list[Piece]:
    """Glyph by glyph, since the two copies need not be cut into the same pieces."""
    seen: set[tuple[str, int]] = set()
    kept: list[Piece] = []
    repeats: list[Piece] = []
    step = SAME_PLACE * line.size / 3
    for piece in sorted(line.pieces, key=lambda piece: piece.start):
        places = [round(x / step) for x in piece.middles()]
        glyphs = list(zip(piece.text, places, strict=True))
        inked = [index for index, glyph in enumerate(piece.text) if glyph != " "]
        again = {
            index: any((piece.text[index], places[index] + off) in seen for off in range(-2, 3))
            for index in inked
        }
        # One letter in the same place may be a coincidence, so a repeat needs two.
        if sum(again.values()) < min(len(inked), 2):
            kept.append(piece)
        else:
            for repeated, group in groupby(inked, again.get):
                indices = list(group)
                (repeats if repeated else kept).append(piece.part(indices[0], indices[-1] + 1))
        seen.update(glyphs)
    line.pieces = sorted(kept, key=lambda piece: piece.left)
    return repeats


def _lift_typed_marks(line: Line) -> list[Mark]:
    styles = [_typed_style(piece) for piece in line.pieces]
    words = [piece for piece, style in zip(line.pieces, styles, strict=True) if not style]
    lefts = [word.left for word in words]
    marks = []
    for piece, style in zip(line.pieces, styles, strict=True):
        if not style:
            continue
        beneath = words[
            max(bisect_right(lefts, piece.left) - 1, 0) : bisect_left(lefts, piece.right)
        ]
        covered = sum(
            [max(min(w.right, piece.right) - max(w.left, piece.left), 0) for w in beneath]
        )
        if covered > TYPED_OVER * (piece.right - piece.left):
            marks.append((piece, Mark(piece.left, piece.right, style)))
    lifted = {id(piece) for piece, _ in marks}
    line.pieces = [piece for piece in line.pieces if id(piece) not in lifted]
    return [mark for _, mark in marks]


def _typed_style(piece: Piece) -> Style | None:
    return next(
        (style for style, typed in TYPED_MARKS.items() if typed.fullmatch(piece.text)), None
    )
