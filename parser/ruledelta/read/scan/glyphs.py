"""The glyphs of a strip: its own ink, without dirt or parts of other lines. Lengths are in ems."""

from dataclasses import dataclass, replace

import numpy as np

from ruledelta.read.scan.ink import Ink, Rect, components
from ruledelta.read.scan.lines import Strip

# A full stop is larger than this across.
SPECK = 0.065
# Punctuation is lower than this, and letters are taller.
SMALL = 0.36
# Punctuation stands within this distance of a letter; other dots are dirt.
PUNCTUATION_REACH = 0.75
# Ink that is wholly above or below these heights is from a neighbouring line.
CEILING, FLOOR = 0.8, -0.04


@dataclass(frozen=True)
class Shapes:
    strip: Strip
    # From left to right, a dot together with its stem.
    glyphs: list[Rect]


def find_shapes(strip: Strip) -> Shapes:
    """The strip without specks and the ink of other lines, and its glyphs."""
    labels, pieces = components(strip.ink)
    em = strip.em
    own = [
        max(piece.width, piece.height) > SPECK * em
        and piece.top < strip.row(FLOOR)
        and piece.bottom
        > strip.row(CEILING if piece.top == 0 or piece.width > SMALL * em else 0.85)
        and (piece.top > 0 or piece.bottom > strip.row(0.5))
        for piece in pieces
    ]
    near = np.zeros(strip.ink.shape[1], bool)
    for piece, kept in zip(pieces, own, strict=True):
        if kept and max(piece.width, piece.height) > 0.2 * em:
            reach = piece.grown(PUNCTUATION_REACH * em, 0)
            near[max(0, reach.left) : reach.right] = True
    own = [kept and near[p.left] | near[p.right - 1] for p, kept in zip(pieces, own, strict=True)]
    glyphs: list[Rect] = []
    for piece in sorted(piece for piece, kept in zip(pieces, own, strict=True) if kept):
        if glyphs and _stacked(glyphs[-1], piece):
            glyphs[-1] = glyphs[-1].union(piece)
        else:
            glyphs.append(piece)
    ink: Ink = np.array([False, *own], np.uint8).take(labels)
    return Shapes(replace(strip, ink=ink), glyphs)


def _stacked(first: Rect, second: Rect) -> bool:
    shared = min(first.right, second.right) - second.left
    return shared > 0.6 * min(first.width, second.width)
