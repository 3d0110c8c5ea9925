"""Find the lines of type on a level page, each with its baseline and size.

A line never crosses an upright ruling. Lengths are in ems.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median

import cv2
import numpy as np

from ruledelta.read.scan.ink import Ink, Rect, components, outlines, stretches
from ruledelta.read.scan.sheet import TALL

# Smaller pieces are punctuation or specks, and larger ones are pictures.
SMALLEST, LARGEST = 0.27, 3.5
# Letters chain into a line if their middles come within twice these distances of each other.
REACH_ACROSS, REACH_DOWN = 0.8, 0.14
# Letters that sit on the baseline do so to within this.
ON_BASELINE = 0.07
# The height of a digit together with an underline that touches it.
UNDERLINED = (0.75, 0.92)
# From a comma to a quotation mark, the middle of a character is between these heights.
MIDDLES = (-0.2, 0.8)
# Beside type this many times the main size, ordinary letters would pass for punctuation.
TITLE = 1.8
# Lines whose sizes differ by less than this share are set in the same type. The second
# share is for a line of few letters, which shows its size less well.
SAME_SIZE, FEW_LETTERS = (0.08, 0.15), 25
# Lower-case letters without ascenders are between these shares of the em.
X_HEIGHTS = (0.4, 0.58)
# Chains are made on a grid of this many cells to the em, which is fine enough and quick.
GRID = 14
# In pixels. In smaller type there would be no rows to tell a strike from a serif.
LEAST_EM = 16

# A line's strip reaches this far above and below the baseline and beyond its outer letters.
ABOVE, BELOW, BESIDE = 1.05, 0.45, 1.2


@dataclass
class Line:
    letters: list[Rect]
    bounds: Rect
    # The first row below the letters, at the middle of the line.
    baseline: float
    slope: float
    em: float


@dataclass
class Strip:
    """A line cut out of the page and made exactly level."""

    ink: Ink
    # The place of its top left corner on the page.
    left: int
    top: int
    # The first row below the letters.
    baseline: int
    em: float

    def row(self, height: float) -> int:
        """The row at a height in ems above the baseline."""
        return round(self.baseline - height * self.em)


def find_lines(letters: Ink, rulings: list[Rect], em: float) -> list[Line]:
    pieces = [
        _above_underline(letters, rect, em)
        for rect in outlines(letters)
        if SMALLEST * em <= rect.height <= LARGEST * em
    ]
    walls = [rect for rect in rulings if rect.height > rect.width]
    chains = [
        line for chain in _chains(pieces, walls, letters.shape, em) for line in _untangle(chain, em)
    ]
    lines = _join_rows(chains, walls, em)
    _steady_sizes(lines)
    return sorted(lines, key=lambda line: (line.baseline, line.bounds.left))


def cut_strips(page: Ink, lines: list[Line], rulings: list[Rect]) -> list[Strip]:
    """Each line's strip, without the lines that stand beside it or in its gaps."""
    walls = [rect for rect in rulings if rect.height > rect.width]
    others = np.array(walls + [line.bounds for line in lines]).reshape(-1, 4)
    strips = []
    for line in lines:
        strip = _cut(page, line)
        level = (others[:, 1] < line.baseline) & (others[:, 3] > line.baseline - TALL * line.em)
        foreign = np.zeros(strip.ink.shape[1], bool)
        for left, _, right, _ in others[level].tolist():
            start = 0 if right <= line.bounds.left else left - strip.left
            end = len(foreign) if left >= line.bounds.right else right - strip.left
            if not any(left < letter.right and letter.left < right for letter in line.letters):
                foreign[max(0, start) : max(0, end)] = True
        strip.ink[:, foreign] = 0
        strips.append(strip)
    return strips


def _cut(page: Ink, line: Line) -> Strip:
    bounds = line.bounds
    left, _, right, _ = bounds.grown(BESIDE * line.em, 0)
    above, below = round(ABOVE * line.em), round(BELOW * line.em)
    top = round(line.baseline) - above
    rise = line.slope * (left - (bounds.left + bounds.right) / 2)
    shear = np.array([[1, 0, left], [line.slope, 1, line.baseline - above + rise]])
    flags = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
    ink = cv2.warpAffine(page, shear, (right - left, above + below), flags=flags)
    return Strip(ink, left, top, above, line.em)


def _above_underline(letters: Ink, piece: Rect, em: float) -> Rect:
    """A piece without a short underline that touches it, which would pass for its baseline."""
    # The foot of one letter is no such bar, so a narrow piece must be taller than any letter is.
    least = TALL if piece.width > UNDERLINED[0] * em else UNDERLINED[0]
    if not (least < piece.height / em < UNDERLINED[1] and piece.width > X_HEIGHTS[0] * em):
        return piece
    ink = piece.of(letters)
    start = piece.height - round((UNDERLINED[1] - TALL) * em)
    bars = stretches(ink[start:].mean(axis=1) > 0.9)
    protrudes = not (ink[:start, 0].any() or ink[:start, -1].any())
    return (
        piece._replace(bottom=piece.top + start + bars[-1][0] - 1) if bars and protrudes else piece
    )


def _chains(
    pieces: list[Rect], walls: list[Rect], shape: tuple[int, ...], em: float
) -> list[list[Rect]]:
    cell = max(1, round(em / GRID))
    grid = np.zeros((shape[0] // cell + 1, shape[1] // cell + 1), np.uint8)
    middles = [((r.top + r.bottom) // 2 // cell, (r.left + r.right) // 2 // cell) for r in pieces]
    down = max(1, round(REACH_DOWN * em / cell))
    for piece, (y, x) in zip(pieces, middles, strict=True):
        across = round((piece.width / 2 + REACH_ACROSS * max(em, piece.height)) / cell)
        Rect(x - across, y - down, x + across + 1, y + down).of(grid)[:] = 1
    for wall in walls:
        Rect(*(edge // cell for edge in wall)).grown(1, 0).of(grid)[:] = 0
    labels, _ = components(grid)
    chains = defaultdict(list)
    for piece, middle in zip(pieces, middles, strict=True):
        chains[int(labels[middle])].append(piece)
    return [chain for label, chain in chains.items() if label]


def _untangle(letters: list[Rect], em: float) -> Iterator[Line]:
    """The lines in a chain: a pen stroke or a large letter may have linked several."""
    while letters:
        line = _fit(letters)
        own: list[Rect] = []
        rest: list[Rect] = []
        for letter in letters:
            height = (line.baseline - (letter.top + letter.bottom) / 2) / line.em
            dwarfed = line.em > TITLE * em and letter.height < X_HEIGHTS[0] * line.em
            (own if MIDDLES[0] <= height <= MIDDLES[1] and not dwarfed else rest).append(letter)
        yield _fit(own) if own and rest else line
        letters = rest if own else []


def _fit(letters: list[Rect]) -> Line:
    every = np.array(letters)
    left, top, right, bottom = every.T
    bounds = Rect(int(left.min()), int(top.min()), int(right.max()), int(bottom.max()))
    # Brackets are narrow, and reach both above and below the letters.
    wide = (right - left) > 0.38 * (bottom - top)
    if wide.any():
        left, top, right, bottom = left[wide], top[wide], right[wide], bottom[wide]
    x = (left + right - bounds.left - bounds.right) / 2
    em = float(np.percentile(bottom - top, 75)) / TALL
    # Of two rows with equal support, the lower is that of the descenders.
    rows = np.unique(bottom)
    support = (np.abs(bottom - rows[:, None]) <= ON_BASELINE * em) @ (bottom - top).clip(
        0, em / 2.2
    )
    baseline, slope = float(rows[support.argmax()]), 0.0
    for _ in range(3):
        sitting = np.abs(bottom - baseline - slope * x) <= ON_BASELINE * em
        if sitting.sum() >= 12 and np.ptp(x[sitting]) > 10 * em:
            slope, baseline = np.polyfit(x[sitting], bottom[sitting], 1).tolist()
        elif sitting.any():
            baseline, slope = float(bottom[sitting].mean()), 0.0
    bounds_x = (every[:, 0] + every[:, 2] - bounds.left - bounds.right) / 2
    floor = baseline + slope * bounds_x
    sitting = np.abs(every[:, 3] - floor) <= ON_BASELINE * em
    return Line(
        letters, bounds, baseline, slope, max(LEAST_EM, _em((floor - every[:, 1])[sitting]) or em)
    )


def _em(heights: Ink) -> float | None:
    """The size that gives the tallest letters these heights. A long line may have one outlier."""
    if not len(heights):
        return None
    heights = np.sort(heights[heights <= 1.8 * np.percentile(heights, 70)])
    tallest = heights[-1 - (len(heights) > FEW_LETTERS) - len(heights) // 50]
    return float(heights[heights >= 0.87 * tallest].mean()) / TALL


def _join_rows(chains: list[Line], walls: list[Rect], em: float) -> list[Line]:
    """Join chains that share a baseline, and drop the scraps that lie within a longer chain."""
    rows: dict[int, list[list[Line]]] = defaultdict(list)
    for chain in sorted(chains, key=lambda chain: -len(chain.letters)):
        band = int(chain.baseline // em)
        near = [row for other in range(band - 2, band + 3) for row in rows[other]]
        if any(_is_scrap(chain, part) for row in near for part in row):
            continue
        if row := next((row for row in near if _continues(chain, row[0], walls)), None):
            row.append(chain)
        else:
            rows[band].append([chain])
    return [
        row[0] if len(row) == 1 else _fit([letter for chain in row for letter in chain.letters])
        for band in rows.values()
        for row in band
    ]


def _is_scrap(chain: Line, line: Line) -> bool:
    """Superscripts, quotation marks and letters that touch the next line fall out of a chain."""
    around = line.bounds.grown(BESIDE * (chain.em if len(chain.letters) > 2 else line.em), 0)
    return (
        around.left <= chain.bounds.left
        and chain.bounds.right <= around.right
        and chain.bounds.top < line.baseline + 0.1 * line.em
        and chain.bounds.bottom > line.baseline - TALL * line.em
    )


def _continues(chain: Line, line: Line, walls: list[Rect]) -> bool:
    start, end = sorted((chain.bounds.left, line.bounds.left))
    return (
        abs(chain.baseline - line.baseline) < (0.3 if len(chain.letters) < 4 else 0.12) * line.em
        and 0.6 < chain.em / line.em < 1.4
        and not any(start < w.left < end and w.top < line.baseline <= w.bottom for w in walls)
    )


def _steady_sizes(lines: list[Line]) -> None:
    """Give the main size to the lines that are near it, or that show only its x-height."""
    if not lines:
        return
    main = median(line.em for line in lines for _ in line.letters)
    for line in lines:
        height = line.em * TALL
        low = X_HEIGHTS[0] < height / main < X_HEIGHTS[1]
        # Small type has letters of two heights, which differ by more than this.
        even = low and height < 1.3 * median(letter.height for letter in line.letters)
        if even or abs(line.em / main - 1) < SAME_SIZE[len(line.letters) < FEW_LETTERS]:
            line.em = main
