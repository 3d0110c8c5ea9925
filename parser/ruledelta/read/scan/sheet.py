"""From a page image to level lines of black type of a known size.

The page may still be upside down, and now and then on its side: only reading it can tell.
"""

import math
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ruledelta.read.scan.ink import Ink, closed, outlines, runs, spread
from ruledelta.read.scan.source import ScanPage

# Capitals, digits and ascenders are about this share of the em in common faces, and with
# descenders the second share.
TALL, BODY = 0.7, 0.92
# Type outside this range, in pixels to the em, is scaled to the usual size. A rule must be two
# pixels thick to be traced, and more pixels than this only cost time.
SMALLEST_EM, USUAL_EM, LARGEST_EM = 38, 44, 64
MOST_PIXELS = 30_000_000
# Type that needs more than this cannot be read at all.
MOST_ZOOM = 4
# Pages are surveyed with their longer side at about this many pixels.
SURVEY_PIXELS = 1700
# Sheet feeders and flatbeds stay well within this many degrees.
MOST_SKEW = 12
# As shares of the page's longer side: a run of ink longer than the first is a line and no part of a
# letter, and the second is more than the thickness of a strike.
LINE, CUT = 1 / 60, 1 / 330
# A pixel is ink if darker than this share of the way from the ink's level to the paper's. It is
# over a half, because hairlines and thin rules never reach full black.
INK_LEVEL = 0.58
# Print is darker than its paper by at least this many grey levels; show-through and grain are not.
LEAST_CONTRAST = 50


@dataclass(frozen=True)
class Sheet:
    ink: Ink
    # Of the main type, in pixels.
    em: float
    # Points to the pixel.
    scale: float
    # Degrees anticlockwise that the source was turned about its centre.
    turn: float

    def upside_down(self) -> "Sheet":
        return replace(self, ink=cv2.flip(self.ink, -1), turn=(self.turn + 180) % 360)


def straighten(scan: ScanPage, other_way: bool = False) -> Sheet:
    """With `other_way`, its lines are taken to run across the way that they seem to."""
    grey = _whiten(np.asarray(scan.image.convert("L")))
    step = max(1, round(max(grey.shape) / SURVEY_PIXELS))
    small = _shrink(grey, step)
    level = _threshold(small)
    survey = _without_pictures((small < level).view(np.uint8))
    skews = _skew(survey), _skew(cv2.rotate(survey, cv2.ROTATE_90_COUNTERCLOCKWISE))
    # Underlines and strikes join the letters of a line into one shape, which tells nothing.
    letters = _without_lines(_levelled(survey, max(skews)[1]))
    turn = 0.0
    if _is_sideways(letters) != other_way:
        grey, letters = (cv2.rotate(i, cv2.ROTATE_90_COUNTERCLOCKWISE) for i in (grey, letters))
        turn = 90
    skew = skews[turn > 0][1]
    em = _em(letters) * step
    zoom = 1.0 if SMALLEST_EM <= em <= LARGEST_EM else USUAL_EM / em
    zoom = min(zoom, MOST_ZOOM, math.sqrt(MOST_PIXELS / grey.size))
    ink = (_turned(grey, skew, zoom) < level).view(np.uint8)
    return Sheet(ink, em * zoom, 72 / scan.dpi / zoom, turn + skew)


def _shrink(grey: Ink, step: float) -> Ink:
    if step == 1 or min(grey.shape) < step:
        return grey
    return cv2.resize(grey, None, fx=1 / step, fy=1 / step, interpolation=cv2.INTER_AREA)


def _whiten(grey: Ink) -> Ink:
    """Divide out tinted paper, shaded cells and uneven light."""
    small = _shrink(grey, max(1, max(grey.shape) // 800))
    paper = closed(small, 9, 9)
    # What is dark over an area is large type, a bar or a picture, not paper.
    paper[paper < paper.max() // 2] = paper.max()
    if paper.min() > 255 - LEAST_CONTRAST // 2:
        return grey
    return cv2.divide(grey, cv2.resize(paper, grey.shape[::-1]), scale=255)


def _threshold(grey: Ink) -> float:
    dark = grey[grey < 255 - LEAST_CONTRAST]
    black = float(np.percentile(dark, 10)) if dark.size else 0
    return min(black + INK_LEVEL * (255 - black), 255 - LEAST_CONTRAST)


def _without_pictures(survey: Ink) -> Ink:
    """Black margins and photographs would outweigh the text."""
    block = max(survey.shape) // 100 | 1
    solid = cv2.erode(survey, np.ones((block, block), np.uint8))
    return cv2.subtract(survey, spread(solid, 2 * block, 2 * block))


def _levelled(survey: Ink, degrees: float) -> Ink:
    return (_turned(255 - 255 * survey, degrees, 1) < 160).view(np.uint8)


def _without_lines(survey: Ink) -> Ink:
    """Without long level and upright lines, and with the letters that they cross joined up."""
    long, cut = max(LINE * max(survey.shape), 20), max(CUT * max(survey.shape), 5)
    # A thin line wanders between two rows.
    level: Ink = runs(spread(survey, down=3), across=2 * long) | runs(survey, across=long)
    upright: Ink = runs(spread(survey, across=3), down=3 * long)
    rest: Ink = cv2.subtract(survey, cv2.bitwise_or(level, upright))
    return rest | (level & closed(rest, down=cut)) | (upright & closed(rest, across=cut))


def _is_sideways(survey: Ink) -> bool:
    """Letters are closer along a line than across lines, so more of them merge that way."""
    gap = _em(survey) / 3
    along, across = closed(survey, across=gap), closed(survey, down=gap)
    return 1.2 * len(outlines(across)) < len(outlines(along))


def _em(survey: Ink) -> float:
    pieces = [rect for rect in outlines(survey) if min(rect.height, 2 * rect.width) > 3]
    # A strike joins a passage into one piece, as tall as ascenders and descenders together.
    heights = np.array([r.height * (TALL / BODY if r.width > 6 * r.height else 1) for r in pieces])
    usual: float = max(survey.shape) / 72
    # Specks are many and small, so each piece counts in proportion to its height.
    heights = heights[
        heights < max(survey.shape) / 4 if len(heights) < 200 else heights < 3 * usual
    ]
    if not len(heights):
        return usual
    tall = np.percentile(heights, 70, weights=heights, method="inverted_cdf")
    return float(tall) / TALL


def _skew(survey: Ink) -> tuple[float, float]:
    """How sharply the lower edges of the ink can fall into rows, and the angle at which they do."""
    points = cv2.findNonZero(cv2.subtract(survey[:-1], survey[1:])) if len(survey) > 1 else None
    if points is None:
        return 0, 0
    points = points.reshape(-1, 2)
    x, y = points[:: len(points) // 20_000 + 1].T.astype(np.float64)
    # Without a spread inside each pixel, the grid itself would always favour no turn at all.
    y += np.random.default_rng(0).random(len(y))

    def sharpness(degrees: float) -> float:
        rows = 2 * (y - x * math.tan(math.radians(degrees)))
        counts = np.convolve(np.bincount((rows - rows.min()).astype(np.int64)), (1, 2, 2, 1))
        return float(counts @ counts)

    best = 0.0
    for reach, step in ((MOST_SKEW, 0.4), (0.4, 0.08), (0.08, 0.02)):
        best = max(np.arange(best - reach, best + reach + step / 2, step).tolist(), key=sharpness)
    return sharpness(best) * (len(points) / len(x)) ** 2, round(best, 2)


def _turned(grey: Ink, degrees: float, zoom: float) -> Ink:
    if zoom < 1:
        grey, zoom = _shrink(grey, 1 / zoom), 1
    if zoom == 1 and not degrees:
        return grey
    height, width = grey.shape
    matrix = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, zoom)
    matrix[:, 2] += (width * (zoom - 1) / 2, height * (zoom - 1) / 2)
    return cv2.warpAffine(
        grey, matrix, (round(width * zoom), round(height * zoom)), borderValue=255
    )
