"""Fractions set one figure over the other in a line of text, as an equation editor does.

Their bar would pass for a mark, and their figures for two lines.
"""

from bisect import bisect_left, bisect_right
from operator import attrgetter

from msgspec.structs import replace

from ruledelta.read.fractions import FRACTION_SLASH
from ruledelta.read.pdf.pieces import Piece, spread_over
from ruledelta.read.pdf.rulings import middle
from ruledelta.styled import Box

# In points: no bar of a fraction of figures is longer.
LONGEST_BAR = 36.0
# In ems of the figures. The numerator's baseline is this far above the bar, the denominator's this
# far below it, and the bar is at most this much longer than they are.
ABOVE, BELOW, OVERHANG = (0.05, 0.75), (0.6, 1.45), 0.8
# In ems of the line: the bar is this far above its baseline, and this near one of its words.
AXIS, REACH = (0.12, 0.5), 1.2

_BASELINE = attrgetter("baseline")


def lift_fractions(pieces: list[Piece], strokes: list[Box]) -> tuple[list[Piece], list[Box]]:
    """The pieces with each such fraction as one, "1/4", and the level strokes without the bars."""
    bars = [stroke for stroke in strokes if stroke.right - stroke.left <= LONGEST_BAR]
    if not bars or sum([piece.text.isdecimal() for piece in pieces]) < 2:
        return pieces, strokes
    ordered = sorted(pieces, key=_BASELINE)
    baselines = list(map(_BASELINE, ordered))
    used: set[int] = set()
    fractions = []
    for bar in bars:
        y = middle(bar)
        reach = slice(
            bisect_left(baselines, y - LONGEST_BAR), bisect_right(baselines, y + LONGEST_BAR)
        )
        near = [piece for piece in ordered[reach] if id(piece) not in used]
        top = _figure(near, bar, -ABOVE[1], -ABOVE[0])
        bottom = _figure(near, bar, *BELOW) if top else []
        if bottom and (fraction := _in_line(top, bottom, bar, near)):
            used |= {id(bar), *map(id, top + bottom)}
            fractions.append(fraction)
    return (
        [piece for piece in pieces if id(piece) not in used] + fractions,
        [stroke for stroke in strokes if id(stroke) not in used],
    )


def _figure(pieces: list[Piece], bar: Box, first: float, last: float) -> list[Piece]:
    """The digits whose baseline is from `first` to `last` ems below the bar, if centred on it."""
    found = [
        piece
        for piece in pieces
        if bar.left - 1 <= piece.left
        and piece.right <= bar.right + 1
        and first <= (piece.baseline - middle(bar)) / piece.look.size <= last
    ]
    found.sort(key=attrgetter("left"))
    centred = found and abs(found[0].left + found[-1].right - bar.left - bar.right) <= 3
    return found if centred and all(piece.text.isdecimal() for piece in found) else []


def _in_line(top: list[Piece], bottom: list[Piece], bar: Box, near: list[Piece]) -> Piece | None:
    widest = max(figure[-1].right - figure[0].left for figure in (top, bottom))
    words = [
        piece
        for piece in near
        if AXIS[0] <= (piece.baseline - middle(bar)) / piece.look.size <= AXIS[1]
        and -1 <= max(bar.left - piece.right, piece.left - bar.right) <= REACH * piece.look.size
    ]
    if not words or bar.right - bar.left - widest > OVERHANG * top[0].look.size:
        return None
    word = min(words, key=attrgetter("left"))
    mixed = word.left < bar.left and word.text[-1].isdecimal()
    slash = FRACTION_SLASH if mixed else "/"
    text = " " * mixed + slash.join("".join(p.text for p in figure) for figure in (top, bottom))
    look = replace(top[0].look, size=word.look.size)
    return spread_over(text, bar.left, bar.right, word.baseline, look)
