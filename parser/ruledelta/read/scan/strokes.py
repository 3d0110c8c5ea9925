"""Underlines and strikes in a line's strip: where they are, and the strip without them.

A long stroke is certain. A short one may be the bar of an "e" or the foot of a "p", which only
reading can settle. Lengths are in ems, and heights are measured from the baseline.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import cv2
import numpy as np

from ruledelta.read.scan.ink import Ink, Rect, inked_columns, runs, stretches
from ruledelta.read.scan.lines import Strip
from ruledelta.read.scan.sheet import TALL
from ruledelta.styled import Style

# Strikes lie clear of the serifs on the baseline and at the x-height. Word sets the underline of
# Courier very low, and a double underline's second stroke is as low.
ZONES = {Style.STRIKE: (0.41, 0.15), Style.UNDERLINE: (-0.05, -0.38)}
# The mark on one narrow letter.
SHORTEST = 0.24
# Longer than the bars of letters that touch, as in "ee" or "444", or their feet, as in "gg".
CERTAIN = {Style.STRIKE: 1.8, Style.UNDERLINE: 0.95}
# Even the underline of bold type is thinner than this.
THICKEST = 0.17
# The two strokes of a double underline may blur into one of this thickness.
RUN_TOGETHER = 0.27
# The tops of the next line's letters never make a stroke this long.
LONG = 3.0
# A stroke is bare, between the stems of letters, for at least this share of its length.
BARE_SHARE = 0.2
# The ascenders of the next line touch less than this share of an underline.
HANGING = 0.15
# A strike crosses at least this length of letters. The dash in "fee—each" touches less.
DASH_LETTERS = 1.0
# A strike on less than this length has to reach right across a letter and beyond it.
ONE_LETTER = 0.9
# It also has to lie below this height, clear of the arm of an "r".
LETTER_STRIKE = 0.365
# No digit is set narrower than this.
DIGIT = 0.42
# The width of a full stop.
STOP = (0.08, 0.25)
# No lower-case letter without an ascender is this tall, and the bar of an "e" is about this thick.
LOWER_CASE, BAR = 0.62, 0.05


@dataclass(frozen=True)
class Stroke:
    style: Style
    left: int
    # For each column, its first row and the row after its last.
    tops: Ink
    bottoms: Ink
    certain: bool
    # A strike on one wide character may stop flush with it, as the bar of an "H" does.
    protrudes: bool = True

    @property
    def right(self) -> int:
        return self.left + len(self.tops)

    @property
    def middle(self) -> float:
        return float(self.tops[len(self.tops) // 2] + self.bottoms[len(self.tops) // 2]) / 2

    def across(self, glyph: Rect) -> Rect:
        """Where the stroke crosses a glyph."""
        column = min(max((glyph.left + glyph.right) // 2 - self.left, 0), len(self.tops) - 1)
        return glyph._replace(top=int(self.tops[column]), bottom=int(self.bottoms[column]))

    def overlap(self, left: float, right: float) -> float:
        return max(0, min(right, self.right) - max(left, self.left))


def find_strokes(strip: Strip) -> list[Stroke]:
    return [stroke for style in ZONES for stroke in _find(strip, style)]


def erase(strip: Strip, strokes: list[Stroke]) -> Strip:
    """The strip without these strokes, and with the letters that they cut joined up again."""
    ink = strip.ink.copy()
    for stroke in strokes:
        _erase(ink, stroke)
    return replace(strip, ink=ink)


def redraw_bar(strip: Strip, glyph: Rect, stroke: Stroke) -> None:
    """Close, in place, each arch that the strike left open at one end, as in "e" and "9"."""
    band = stroke.across(glyph)
    ink = strip.ink[:, glyph.left : glyph.right]
    crossing = ink[(band.top + band.bottom) // 2]
    arch = inked_columns(ink[: band.top - 1]) & inked_columns(
        ink[band.bottom + 1 : strip.baseline + 1]
    )
    for (a, b), (c, d) in pairwise(stretches(ink[band.top - 1])):
        if crossing[a:b].any() != crossing[c:d].any() and arch[b:c].all():
            ink[band.top : band.top + round(BAR * strip.em), a:d] = 1


def _find(strip: Strip, style: Style) -> list[Stroke]:
    first, last = (strip.row(height) for height in ZONES[style])
    if style == Style.UNDERLINE:
        first = min(first, strip.baseline + 1)
    zone = strip.ink[first : last + 1]
    # A long thin stroke wanders between rows, so it is also sought in pairs of them.
    seeds = runs(zone[:-1], across=SHORTEST * strip.em)
    seeds |= runs(zone[:-1] | zone[1:], across=CERTAIN[style] * strip.em)
    width = seeds.shape[1] + 1
    flat = stretches(np.pad(seeds, ((0, 0), (0, 1))).ravel())
    taken = np.zeros(strip.ink.shape, bool)
    strokes = []
    for start, end in sorted(flat, key=lambda seed: seed[0] - seed[1]):
        row, left, right = first + start // width, start % width, end % width
        if (
            style == Style.STRIKE
            and row < strip.row(LETTER_STRIKE) - 1
            and right - left < ONE_LETTER * strip.em
        ):
            continue
        if 2 * np.count_nonzero(taken[row, left:right]) > right - left:
            continue
        taken[row - 1 : row + 3, left:right] = True
        if stroke := _trace(strip, style, row, left, right):
            taken[stroke.tops.min() - 1 : stroke.bottoms.max() + 1, left : stroke.right] = True
            strokes.append(stroke)
    return strokes


def _trace(strip: Strip, style: Style, row: int, left: int, right: int) -> Stroke | None:
    """The stroke through a row, with its edges taken from the columns where it is bare."""
    ink = strip.ink[:, left:right]
    up, down = ink[row::-1].argmin(axis=0), ink[row + 1 :].argmin(axis=0)
    thickness = up + down
    bare = (thickness > 0) & (thickness <= THICKEST * strip.em)
    if bare.mean() < BARE_SHARE and style == Style.UNDERLINE and len(bare) >= LONG * strip.em:
        bare = (thickness > 0) & (thickness <= RUN_TOGETHER * strip.em)
    count = np.count_nonzero(bare)
    if count < BARE_SHARE * len(bare):
        return None
    # Where a letter only grazes the stroke, a column is a little thicker.
    bare &= thickness <= np.sort(thickness[bare])[count // 3] + 1
    tops, bottoms = (_steady(row + 1 + edge, bare, strip.em) for edge in (-up, down))
    stroke = Stroke(style, left, tops, bottoms, right - left >= CERTAIN[style] * strip.em)
    first, last = (strip.row(height) for height in ZONES[style])
    if style == Style.UNDERLINE and right - left >= DIGIT * strip.em:
        # It may touch the letters. The foot of a "2" lies wholly above the baseline.
        first = strip.baseline
    if not first <= stroke.middle <= last:
        return None
    if style == Style.STRIKE:
        return _as_strike(strip, stroke)
    return stroke if _is_underline(strip, stroke) else None


def _is_underline(strip: Strip, stroke: Stroke) -> bool:
    """An underscore has no letter above it, and the top of a lower line has letters under it."""
    ink = strip.ink[:, max(0, stroke.left - 2) : stroke.right + 2]
    top, bottom = int(stroke.tops.min()), int(stroke.bottoms.max())
    if not ink[strip.row(TALL) : min(strip.baseline, top - 1)].any():
        return False
    if len(stroke.tops) >= LONG * strip.em:
        return True
    hanging = ink[bottom : bottom + 3].all(axis=0) & (ink[top - 2] == 0) & (bottom < len(ink))
    return bool(hanging.mean() < HANGING if stroke.certain else not hanging.any())


def _as_strike(strip: Strip, stroke: Stroke) -> Stroke | None:
    margin = min(stroke.left, 2)
    ink = strip.ink[:, stroke.left - margin : stroke.right + 2]
    top, bottom = int(stroke.tops.min()), int(stroke.bottoms.max())
    above, below = (
        inked_columns(ink[strip.row(TALL) : top - 1]),
        inked_columns(ink[bottom + 1 : strip.baseline]),
    )
    if _strikes_a_stop(strip, stroke):
        return replace(stroke, certain=True)
    if not (above.any() and below.any()):
        return None
    length, lettered = len(stroke.tops), above | below
    if length >= ONE_LETTER * strip.em:
        return (
            stroke if lettered.sum() >= DASH_LETTERS * strip.em else replace(stroke, certain=False)
        )
    if stroke.middle < strip.row(LETTER_STRIKE):
        return None
    for start, end in stretches(lettered):
        inside = margin < start and end < margin + length
        solid = ink[top:bottom, start:end].all(axis=1).sum() >= min(2, bottom - top)
        if inside and solid and above[start:end].any() and below[start:end].any():
            return stroke
    if length >= DIGIT * strip.em:
        return replace(stroke, protrudes=False)
    return None


def _strikes_a_stop(strip: Strip, stroke: Stroke) -> bool:
    """Whether a stroke passes clear over the dot of a full stop or comma, as no letter does."""
    under = strip.ink[round(stroke.middle) : strip.baseline, stroke.left : stroke.right]
    foot = under[-4:-1]
    below = inked_columns(under[int(stroke.bottoms.max()) + 1 - round(stroke.middle) :])
    # The arch of an "e" is wider than the upper dot of a colon.
    over = strip.ink[strip.row(TALL) : int(stroke.tops.min()) - 1, stroke.left : stroke.right]
    arches = [(a, b) for a, b in stretches(inked_columns(over)) if b - a > STOP[1] * strip.em]
    return len(under) > 4 and any(
        start > 0
        and not any(a < (start + end) / 2 < b for a, b in arches)
        and end < len(stroke.tops)
        and STOP[0] <= (end - start) / strip.em <= STOP[1]
        and foot[:, start:end].mean() > 0.5
        and not under[:-4, start:end].max(axis=1).all()
        for start, end in stretches(below)
    )


def _steady(edge: Ink, known: Ink, em: float) -> Ink:
    """An edge in every column, from its median over each few ems of the known ones."""
    columns = np.flatnonzero(known)
    if len(edge) < 4 * em:
        return np.full(len(edge), np.sort(edge[columns])[len(columns) // 2])
    parts = np.array_split(columns, round(len(edge) / (3 * em)))
    parts = [part for part in parts if len(part)]
    at, rows = (
        [part.mean() for part in parts],
        [np.sort(edge[part])[len(part) // 2] for part in parts],
    )
    return np.asarray(np.interp(np.arange(len(edge)), at, rows).round(), int)


def _erase(ink: Ink, stroke: Stroke) -> None:
    # The pixel along each edge is ragged, so letters are picked up just outside it.
    columns = np.arange(stroke.left, stroke.right)
    over, under = stroke.tops - 2, np.minimum(stroke.bottoms + 1, len(ink) - 2)
    above, below = (
        ink[over, columns] & ink[over - 1, columns],
        ink[under, columns] & ink[under + 1, columns],
    )
    rows = np.arange(len(ink))[:, None]
    kept = (rows <= over + above) | (rows >= under - below)
    bridges = np.zeros(kept.shape, np.uint8)
    for (a, b), (c, d) in _crossings(stretches(above), stretches(below), int(under[0] - over[0])):
        corners = [(a, over[a]), (b - 1, over[b - 1]), (d - 1, under[d - 1]), (c, under[c])]
        cv2.fillConvexPoly(bridges, np.array(corners, np.int32), (1,))
    ink[:, stroke.left : stroke.right] &= kept | bridges


Stretch = tuple[int, int]


def _crossings(
    above: list[Stretch], below: list[Stretch], gap: int
) -> list[tuple[Stretch, Stretch]]:
    """Pair each piece of a letter that meets the stroke with its nearest on the other side."""
    if not (above and below):
        return []
    upper, lower = np.array(above), np.array(below)
    apart = np.maximum(upper[:, :1] - lower[:, 1], lower[:, 0] - upper[:, 1:])
    pairs = {*enumerate(apart.argmin(axis=1).tolist())}
    pairs |= {(i, j) for j, i in enumerate(apart.argmin(axis=0).tolist())}
    found = []
    for i, j in pairs:
        (a, b), (c, d) = above[i], below[j]
        if apart[i, j] <= gap // 2:
            # Where a stem meets a bar, the bridge is as narrow as the stem.
            slant = gap // 2
            top = (min(max(a, c - slant), b - 1), max(min(b, d + slant), a + 1))
            bottom = (min(max(c, a - slant), d - 1), max(min(d, b + slant), c + 1))
            found.append((top, bottom))
    return found
