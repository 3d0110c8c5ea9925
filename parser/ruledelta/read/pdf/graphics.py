"""What a page draws besides text: level and upright strokes, filled areas and pictures."""

import math
from collections.abc import Iterator
from ctypes import c_float, c_int, c_uint
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import pypdfium2.raw as raw

from ruledelta import limits
from ruledelta.read.pdf.frame import (
    Areas,
    Frame,
    Matrix,
    Point,
    area,
    around,
    grown,
    is_finite,
    overlap,
)
from ruledelta.read.pdf.looks import WHITE, Rgb, ink_of
from ruledelta.read.pdf.objects import CORNERS, Item, page_items, point_of
from ruledelta.styled import Box

# In points, since a stroke has no type size. The heaviest rules and the tallest waves are 3 pt.
THICKEST = 3.6
# A ruled line may climb by one part in this many.
LEVEL = 50
# A picture over this share of a page may hold text, or be the paper that text is set on.
LARGE_PICTURE = 0.1

Colour = tuple[int, int, int, int]
_BLACK: Colour = (0, 0, 0, 255)
_CLEAR: Colour = (0, 0, 0, 0)
# What pdfium gives as the colour of a tiling pattern.
_PATTERN: Colour = (191, 191, 191, 255)


class Stroke(NamedTuple):
    box: Box
    # The place of its object in the order of painting.
    order: int


class Paint(NamedTuple):
    """An area that may hide what is painted before it, or be the ground of what comes after."""

    box: Box
    order: int
    # None where it is not one known colour.
    colour: Rgb | None
    # Nothing shows through anywhere in its box.
    solid: bool = False
    picture: bool = False


class Picture(NamedTuple):
    box: Box
    dpi: float
    # Its pixels across and down and its stored bytes: enough to know it on another page.
    identity: tuple[int, int, int]


@dataclass
class Graphics:
    # Every object of the page, in the order of painting.
    items: list[Item]
    # The text objects that are clipped, transparent or perhaps in a layer.
    special_text: list[Item] = field(default_factory=list)
    # Horizontal and vertical bits.
    strokes: list[Stroke] = field(default_factory=list)
    paints: list[Paint] = field(default_factory=list)
    # The sides of short open lines, whatever their slope.
    segments: list[tuple[Point, Point]] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    # The count of filled figures with curves, such as letters drawn as outlines.
    shapes: int = 0

    @cached_property
    def order(self) -> dict[int, int]:
        """The place of each object in `items`, by its address."""
        return {item.address: order for order, item in enumerate(self.items)}

    def text_addresses(self) -> set[int]:
        return {item.address for item in self.items if item.kind == raw.FPDF_PAGEOBJ_TEXT}


class _Figure(NamedTuple):
    """A subpath. `sides` are the indices of the points at which a straight side ends."""

    points: list[Point]
    sides: list[int]
    box: Box

    def lines(self, thickness: float) -> Iterator[Box]:
        for side in self.sides:
            yield from _line(self.points[side - 1], self.points[side], thickness)


def read_graphics(page: Any, frame: Frame, layered: bool) -> Graphics:
    found = Graphics(page_items(page, frame, layered))
    reader = _Reader(found, frame)
    for order, item in enumerate(found.items):
        if item.kind == raw.FPDF_PAGEOBJ_TEXT:
            if item.clipped or item.conditional or item.context.clipped:
                found.special_text.append(item)
        elif item.kind == raw.FPDF_PAGEOBJ_PATH:
            reader.path(item, order)
        elif item.kind == raw.FPDF_PAGEOBJ_IMAGE:
            reader.image(item, order)
        elif item.kind == raw.FPDF_PAGEOBJ_SHADING:
            reader.keep([item.bounds()], order, None)
    return found


class _Reader:
    def __init__(self, found: Graphics, frame: Frame) -> None:
        self._found = found
        self._large = LARGE_PICTURE * frame.width * frame.height
        # Where the paper is not white, so that a white stroke shows.
        self._tinted = Areas(frame)

    def image(self, item: Item, order: int) -> None:
        box = overlap(item.bounds(), item.window())
        if _thin(box) or not is_finite(box):
            self.keep([box], order, None)
            return
        across, down = c_uint(), c_uint()
        raw.FPDFImageObj_GetImagePixelSize(item.handle, across, down)
        pixels = across.value * down.value
        limits.enforce_pixels(pixels)
        stored = raw.FPDFImageObj_GetImageDataRaw(item.handle, None, 0)
        dpi = 72 * math.sqrt(pixels / area(item.bounds()))
        self._found.pictures.append(Picture(box, dpi, (across.value, down.value, stored)))
        self._tinted.add(box)
        # Dark text on stationery is taken to show, so that no page need decode its picture.
        colour = WHITE if area(box) >= self._large else None
        self._found.paints.append(Paint(box, order, colour, picture=True))

    def path(self, item: Item, order: int) -> None:
        handle = item.handle
        fills, strokes = c_int(), c_int()
        raw.FPDFPath_GetDrawMode(handle, fills, strokes)
        fill = _colour(raw.FPDFPageObj_GetFillColor, handle) if fills.value else _CLEAR
        # Most paths are one thin filled box, whose corners need not be read one by one.
        simple = fill[3] and not strokes.value and raw.FPDFPath_CountSegments(handle) <= CORNERS
        if simple and _thin(box := item.bounds()):
            self.keep([box], order, fill[:3])
            return
        matrix = item.matrix()
        figures = list(_figures(handle, matrix))
        if figures and fill[3]:
            self._fill(figures, fill, order)
        pen = _colour(raw.FPDFPageObj_GetStrokeColor, handle) if strokes.value else _CLEAR
        if figures and pen[3]:
            width = c_float()
            raw.FPDFPageObj_GetStrokeWidth(handle, width)
            thickness = width.value * math.sqrt(abs(matrix[0] * matrix[3] - matrix[1] * matrix[2]))
            # An outline in the colour of its fill is no line of its own.
            if pen != fill or any(_thin(figure.box) for figure in figures):
                self._stroke(figures, thickness, pen[:3], order)

    def _stroke(self, figures: list[_Figure], thickness: float, colour: Rgb, order: int) -> None:
        if thickness > THICKEST:
            boxes = [box for f in figures for box in _marker(f, thickness)]
            self.keep(boxes, order, colour)
            return
        self.keep(_stroked(figures, thickness), order, colour)
        self._found.segments += [
            (figure.points[side - 1], figure.points[side])
            for figure in figures
            if len(figure.points) < CORNERS - 1
            for side in figure.sides
        ]

    def _fill(self, figures: list[_Figure], colour: Colour, order: int) -> None:
        if len(figures) == 2 and _frames(figures[0].box, figures[1].box):
            self.keep(list(figures[0].lines(1.0)), order, colour[:3])
            return
        if colour == _PATTERN and (box := figures[0].box).bottom - box.top <= 2 * THICKEST:
            # Browsers draw a wave as a band of tiles.
            self.keep(midline(box, 1.0), order, None)
            return
        self._found.shapes += sum([len(f.sides) + 1 < len(f.points) for f in figures])
        known = None if colour == _PATTERN else colour[:3]
        solid = known is not None and len(figures) == 1 and _is_rectangle(figures[0])
        self.keep([figure.box for figure in figures], order, known, solid)

    def keep(self, boxes: list[Box], order: int, colour: Rgb | None, solid: bool = False) -> None:
        """Add each box as a stroke or a painted area."""
        item = self._found.items[order]
        window = item.window()
        white = colour is not None and ink_of(*colour, 255) == "white"
        for whole in boxes:
            box = overlap(whole, window)
            if not (box.left <= box.right and box.top <= box.bottom):
                continue
            if _thin(box) and (not white or self._tinted.hold(box)):
                self._found.strokes.append(Stroke(box, order))
                continue
            self._found.paints.append(Paint(box, order, colour, solid and not item.conditional))
            if not white:
                self._tinted.add(box)


def _colour(getter: Any, handle: Any) -> Colour:
    red, green, blue, alpha = c_uint(), c_uint(), c_uint(), c_uint()
    if not getter(handle, red, green, blue, alpha):
        return _BLACK
    return red.value, green.value, blue.value, alpha.value


def _figures(handle: Any, matrix: Matrix) -> Iterator[_Figure]:
    points: list[Point] = []
    sides: list[int] = []
    for index in range(raw.FPDFPath_CountSegments(handle)):
        segment = raw.FPDFPath_GetPathSegment(handle, index)
        kind = raw.FPDFPathSegment_GetType(segment)
        if kind == raw.FPDF_SEGMENT_MOVETO:
            if len(points) > 1:
                yield _Figure(points, sides, around(points))
            points, sides = [], []
        elif kind == raw.FPDF_SEGMENT_LINETO:
            sides.append(len(points))
        points.append(point_of(segment, matrix))
    if len(points) > 1:
        yield _Figure(points, sides, around(points))


def _stroked(figures: list[_Figure], thickness: float) -> list[Box]:
    """What a pen covers. A wave, a flat curve or a flat box is one line along its middle."""
    boxes: list[Box] = []
    for figure in figures:
        flat = len(figure.points) > 2 and _thin(figure.box)
        boxes += midline(figure.box, thickness) if flat else figure.lines(thickness)
    return boxes


def _marker(figure: _Figure, thickness: float) -> list[Box]:
    """What a broad pen covers: its level and upright lines, or else all that it may reach."""
    lines = list(figure.lines(thickness))
    return lines if len(lines) == len(figure.points) - 1 else [grown(figure.box, thickness / 2)]


def midline(box: Box, thickness: float) -> list[Box]:
    x, y = (box.left + box.right) / 2, (box.top + box.bottom) / 2
    if box.right - box.left >= box.bottom - box.top:
        return _line((box.left, y), (box.right, y), thickness)
    return _line((x, box.top), (x, box.bottom), thickness)


def _line(start: Point, end: Point, thickness: float) -> list[Box]:
    """The box of a line, unless it slopes."""
    left, top, right, bottom = around([start, end])
    half = thickness / 2
    if (bottom - top) * LEVEL < right - left:
        return [Box(left, (top + bottom) / 2 - half, right, (top + bottom) / 2 + half)]
    if (right - left) * LEVEL < bottom - top:
        return [Box((left + right) / 2 - half, top, (left + right) / 2 + half, bottom)]
    return []


def _thin(box: Box) -> bool:
    return min(box.right - box.left, box.bottom - box.top) <= THICKEST


def _is_rectangle(figure: _Figure) -> bool:
    return (
        len(figure.points) <= CORNERS and len(list(figure.lines(0))) == len(figure.points) - 1 >= 3
    )


def _frames(one: Box, other: Box) -> bool:
    """Whether two outlines are the outer and inner edge of a border."""
    return not _thin(one) and all(abs(a - b) <= THICKEST for a, b in zip(one, other, strict=True))
