"""Geometry: from PDF user space to the upright page, and boxes on it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ruledelta.styled import Box

Point = tuple[float, float]
Matrix = tuple[float, float, float, float, float, float]


class Frame(NamedTuple):
    """The visible part of a page, seen so that text running `turn` quarter turns anticlockwise
    from the x axis reads from left to right. `turn` is what /Rotate would be, divided by 90."""

    left: float
    bottom: float
    right: float
    top: float
    turn: int

    @property
    def width(self) -> float:
        return self.top - self.bottom if self.turn % 2 else self.right - self.left

    @property
    def height(self) -> float:
        return self.right - self.left if self.turn % 2 else self.top - self.bottom

    @property
    def matrix(self) -> Matrix:
        (e, f), (ax, ay), (bx, by) = self.point(0, 0), self.point(1, 0), self.point(0, 1)
        return round(ax - e), round(ay - f), round(bx - e), round(by - f), e, f

    def turned(self, turn: int) -> "Frame":
        return self._replace(turn=turn)

    def point(self, x: float, y: float) -> Point:
        left, bottom, right, top, turn = self
        if turn == 0:
            return x - left, top - y
        if turn == 1:
            return y - bottom, x - left
        if turn == 2:
            return right - x, y - bottom
        return top - y, right - x

    def box(self, x0: float, y0: float, x1: float, y1: float) -> Box:
        """The box between two opposite corners in user space."""
        (x0, y0), (x1, y1) = self.point(x0, y0), self.point(x1, y1)
        return Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))

    def carry(self, box: Box, source: "Frame") -> Box:
        """A box given in another turn of the same page, as seen in this one."""
        own = Frame(0, -source.height, source.width, 0, (self.turn - source.turn) % 4)
        return own.box(box.left, -box.top, box.right, -box.bottom)

    def edges(self, rects: Sequence[float]) -> tuple[Sequence[float], Sequence[float]]:
        """Where glyphs start and end, from a flat list of their left, top, right and bottom."""
        starts, ends = rects[(0, 3, 2, 1)[self.turn] :: 4], rects[(2, 1, 0, 3)[self.turn] :: 4]
        origin = self[self.turn]
        if self.turn >= 2:
            return [origin - x for x in starts], [origin - x for x in ends]
        if origin:
            return [x - origin for x in starts], [x - origin for x in ends]
        return starts, ends


class Areas:
    """Boxes, filed by the squares of the page that they touch so that a look-up stays short."""

    _ACROSS = 20
    # More in one square are a drawing, not the ground of any text.
    _DEEPEST = 40

    def __init__(self, frame: Frame) -> None:
        self._side = max(frame.width, frame.height, 1) / self._ACROSS
        self._squares: dict[tuple[int, int], list[Box]] = defaultdict(list)

    def add(self, box: Box) -> None:
        if self.hold(box):
            return
        left, top, right, bottom = map(self._square, box)
        for column in range(left, right + 1):
            for row in range(top, bottom + 1):
                if len(boxes := self._squares[column, row]) < self._DEEPEST:
                    boxes.append(box)

    def hold(self, box: Box) -> bool:
        """Whether one of them contains `box`."""
        return bool(self._squares) and any(
            left <= box.left and top <= box.top and right >= box.right and bottom >= box.bottom
            for left, top, right, bottom in self._squares.get(
                (self._square(box.left), self._square(box.top)), ()
            )
        )

    def meet(self, box: Box) -> bool:
        """Whether one of them overlaps `box`."""
        left, top, right, bottom = map(self._square, box)
        return any(
            meet(box, other)
            for column in range(left, right + 1)
            for row in range(top, bottom + 1)
            for other in self._squares.get((column, row), ())
        )

    def _square(self, position: float) -> int:
        return int(min(position / self._side, self._ACROSS)) if position > 0 else 0


def through(matrix: Matrix, x: float, y: float) -> Point:
    a, b, c, d, e, f = matrix
    return a * x + c * y + e, b * x + d * y + f


def around(points: list[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def overlap(one: Box, other: Box) -> Box:
    """The common part. Where there is none, its width or height is negative."""
    return Box(
        max(one.left, other.left),
        max(one.top, other.top),
        min(one.right, other.right),
        min(one.bottom, other.bottom),
    )


def meet(one: Box, other: Box) -> bool:
    return (
        one.left < other.right
        and other.left < one.right
        and one.top < other.bottom
        and other.top < one.bottom
    )


def contains(outer: Box, inner: Box, slack: float) -> bool:
    return overlap(grown(outer, slack), inner) == inner


def grown(box: Box, margin: float) -> Box:
    return Box(box.left - margin, box.top - margin, box.right + margin, box.bottom + margin)


def is_finite(box: Box) -> bool:
    return math.isfinite(sum(box))


def area(box: Box) -> float:
    return (box.right - box.left) * (box.bottom - box.top)
