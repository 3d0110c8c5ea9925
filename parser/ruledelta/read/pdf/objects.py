"""A page's objects in painting order, each with the transform and clip of the forms around it."""

from collections.abc import Iterator
from ctypes import c_float, c_ulong, c_ushort, c_void_p, cast, sizeof
from itertools import repeat
from typing import Any, NamedTuple

import pypdfium2.raw as raw
from msgspec import Struct

from ruledelta import limits
from ruledelta.read.pdf.bulk import list_objects
from ruledelta.read.pdf.frame import Frame, Matrix, Point, around, overlap, through
from ruledelta.styled import Box

# The points of a closed rectangle.
CORNERS = 5
# A clip with more corners is a picture's outline, whose bounds are not worth finding.
CLIP_SEGMENTS = 12


class Context(NamedTuple):
    """What the forms around an object do to it."""

    # From the space of the objects to the upright page.
    matrix: Matrix
    clip: Box
    # One of them is clipped.
    clipped: bool
    # One of them is transparent or clipped to a shape, or may be in a layer.
    conditional: bool


class Item(Struct, gc=False):
    kind: int
    address: int
    clipped: bool
    # It is transparent or may be in a layer, so only drawing it tells whether it shows.
    conditional: bool
    context: Context

    @property
    def handle(self) -> Any:
        return cast(self.address, raw.FPDF_PAGEOBJECT)

    def matrix(self) -> Matrix:
        """From the object's own space to the upright page."""
        own = raw.FS_MATRIX()
        raw.FPDFPageObj_GetMatrix(self.handle, own)
        a, b, c, d, e, f = self.context.matrix
        return (
            own.a * a + own.b * c,
            own.a * b + own.b * d,
            own.c * a + own.d * c,
            own.c * b + own.d * d,
            own.e * a + own.f * c + e,
            own.e * b + own.f * d + f,
        )

    def bounds(self) -> Box:
        left, bottom, right, top = c_float(), c_float(), c_float(), c_float()
        raw.FPDFPageObj_GetBounds(self.handle, left, bottom, right, top)
        a, b, c, d, e, f = self.context.matrix
        x0, y0, x1, y1 = left.value, bottom.value, right.value, top.value
        if b == c == 0 and a > 0 > d:
            # The page is upright, and no form turns the object.
            return Box(a * x0 + e, d * y1 + f, a * x1 + e, d * y0 + f)
        return around([through(self.context.matrix, x, y) for x in (x0, x1) for y in (y0, y1)])

    def window(self) -> Box:
        """The part of the page on which the object can show."""
        window = self.context.clip
        for clip, path, total in self._clip_paths():
            if 0 < total <= CLIP_SEGMENTS:
                segments = [raw.FPDFClipPath_GetPathSegment(clip, path, i) for i in range(total)]
                points = [point_of(segment, self.context.matrix) for segment in segments]
                window = overlap(window, around(points))
        return window

    def has_shaped_clip(self) -> bool:
        """Whether it is clipped to more than a box, perhaps to a shape with holes."""
        return any(total > CORNERS for _, _, total in self._clip_paths())

    def _clip_paths(self) -> Iterator[tuple[Any, int, int]]:
        if self.clipped:
            clip = raw.FPDFPageObj_GetClipPath(self.handle)
            for path in range(raw.FPDFClipPath_CountPaths(clip)):
                yield clip, path, raw.FPDFClipPath_CountPathSegments(clip, path)


def point_of(segment: Any, matrix: Matrix) -> Point:
    x, y = c_float(), c_float()
    raw.FPDFPathSegment_GetPoint(segment, x, y)
    return through(matrix, x.value, y.value)


def page_items(page: Any, frame: Frame, layered: bool) -> list[Item]:
    """Everything on the page but the form objects themselves. `layered`: the file has layers."""
    context = Context(frame.matrix, Box(0, 0, frame.width, frame.height), False, False)
    return _items(cast(page.raw, c_void_p), context, layered, 0)


def _items(holder: c_void_p, context: Context, layered: bool, depth: int) -> list[Item]:
    limits.enforce(depth, limits.NESTING, "levels of nested drawings", "print it to a new PDF")
    kinds, *columns = list_objects(holder, form=depth > 0)
    own = list(map(Item, kinds, *columns, repeat(context)))
    if layered or context.conditional:
        for item in own:
            item.conditional = item.conditional or context.conditional or _may_be_in_layer(item)
    if raw.FPDF_PAGEOBJ_FORM not in kinds:
        return own
    items = []
    for item in own:
        if item.kind == raw.FPDF_PAGEOBJ_FORM:
            clipped = item.clipped or context.clipped
            conditional = item.conditional or item.has_shaped_clip()
            inner = Context(item.matrix(), item.window(), clipped, conditional)
            items += _items(c_void_p(item.address), inner, layered, depth + 1)
        else:
            items.append(item)
    return items


def _may_be_in_layer(item: Item) -> bool:
    """Forms and pictures name their layer in a key that pdfium does not give."""
    if item.kind in (raw.FPDF_PAGEOBJ_FORM, raw.FPDF_PAGEOBJ_IMAGE):
        return True
    handle = item.handle
    name = (c_ushort * 3)()
    for index in range(raw.FPDFPageObj_CountMarks(handle)):
        mark = raw.FPDFPageObj_GetMark(handle, index)
        raw.FPDFPageObjMark_GetName(mark, name, sizeof(name), c_ulong())
        if bytes(name) == "OC\0".encode("utf-16-le"):
            return True
    return False
