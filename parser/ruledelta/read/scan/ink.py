"""Black-and-white images, with 1 for ink and 0 for paper, and the shapes in them."""

from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

# OpenCV's stubs do not carry the element type through a call.
Ink = NDArray[Any]

# Pages run in parallel, so threads inside one only compete.
cv2.setNumThreads(1)


class Rect(NamedTuple):
    """Pixels from `left` and `top` up to, and not including, `right` and `bottom`."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    def grown(self, across: float, down: float) -> "Rect":
        x, y = round(across), round(down)
        return Rect(self.left - x, self.top - y, self.right + x, self.bottom + y)

    def moved(self, across: int, down: int) -> "Rect":
        return Rect(self.left + across, self.top + down, self.right + across, self.bottom + down)

    def union(self, other: "Rect") -> "Rect":
        return Rect(*map(min, self[:2], other[:2]), *map(max, self[2:], other[2:]))

    def of(self, ink: Ink) -> Ink:
        """A view of the part of this rectangle that lies on the image."""
        left, top, right, bottom = (max(edge, 0) for edge in self)
        return ink[top:bottom, left:right]


def components(ink: Ink) -> tuple[Ink, list[Rect]]:
    """Connected pieces of ink: an image in which piece i has the value i + 1, and their bounds."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(ink)
    return labels, [Rect(x, y, x + w, y + h) for x, y, w, h, _ in stats[1:].tolist()]


def outlines(ink: Ink) -> list[Rect]:
    """The bounds of connected pieces of ink: on a whole page, much quicker than `components`."""
    contours, nesting = cv2.findContours(ink, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    if not contours:
        return []
    outer = np.flatnonzero(nesting[0, :, 3] < 0).tolist()
    bounds = (cv2.boundingRect(contours[index]) for index in outer)
    return [Rect(x, y, x + w, y + h) for x, y, w, h in bounds]


def trimmed(ink: Ink, rect: Rect) -> Rect | None:
    """The bounds of the ink within a rectangle."""
    x, y, width, height = cv2.boundingRect(rect.of(ink)) if rect.of(ink).size else (0, 0, 0, 0)
    return Rect(x, y, x + width, y + height).moved(rect.left, rect.top) if width else None


def runs(ink: Ink, across: float = 1, down: float = 1) -> Ink:
    """The ink that a solid rectangle of this size fits into."""
    return cv2.morphologyEx(
        ink, cv2.MORPH_OPEN, _kernel(across, down), borderType=cv2.BORDER_CONSTANT, borderValue=0
    )


def closed(ink: Ink, across: float = 1, down: float = 1) -> Ink:
    """The ink with gaps smaller than this filled."""
    x, y = int(across), int(down)
    padded = cv2.copyMakeBorder(ink, y, y, x, x, cv2.BORDER_CONSTANT, value=0)
    return cv2.morphologyEx(padded, cv2.MORPH_CLOSE, _kernel(across, down))[
        y : -y or None, x : -x or None
    ]


def spread(ink: Ink, across: float = 1, down: float = 1) -> Ink:
    """The ink with each pixel grown to a rectangle of this size."""
    return cv2.dilate(ink, _kernel(across, down))


def inked_columns(ink: Ink) -> Ink:
    return np.asarray(ink.any(axis=0))


def stretches(flags: Ink) -> list[tuple[int, int]]:
    """The start and end of each stretch of true values."""
    padded = np.zeros(len(flags) + 2, bool)
    padded[1:-1] = flags
    edges = np.flatnonzero(padded[1:] != padded[:-1]).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _kernel(across: float, down: float) -> Ink:
    # With an even side, OpenCV shifts the result by a pixel.
    return np.ones((int(down) | 1, int(across) | 1), np.uint8)
