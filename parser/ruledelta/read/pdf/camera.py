"""Pictures of part of a page, with chosen objects and annotations left out."""

import math
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from functools import reduce
from typing import TYPE_CHECKING, Any

import pypdfium2.raw as raw
from pypdfium2 import PdfBitmap

from ruledelta.read.pdf.bulk import set_active
from ruledelta.read.pdf.frame import Frame, area, overlap
from ruledelta.styled import Box

if TYPE_CHECKING:
    from PIL.Image import Image

# Pixels to the point, at which the thinnest stroke of small type still shows.
SCALE = 2
# An oversize page is drawn at a smaller scale, to stay within this many pixels.
MOST_PIXELS = 4_000_000


class Camera:
    """Draws the part of a page that holds `boxes`, as the page is displayed."""

    def __init__(self, page: Any, frame: Frame, boxes: Iterable[Box]) -> None:
        self._page = page
        paper = Box(0, 0, frame.width, frame.height)
        self._scale = scale = min(SCALE, math.sqrt(MOST_PIXELS / max(area(paper), 1)))
        self._paper = (math.ceil(frame.width * scale), math.ceil(frame.height * scale))
        region = overlap(reduce(Box.union, boxes), paper)
        self._left, self._top = (
            int(min(edge * scale, size)) for edge, size in zip(region, self._paper, strict=False)
        )
        self._size = (
            max(math.ceil(max(region.right, 0) * scale) - self._left, 1),
            max(math.ceil(max(region.bottom, 0) * scale) - self._top, 1),
        )

    def on_paper(self) -> "Image":
        """In colour on white, with the annotations."""
        return self._draw(0xFFFFFFFF, raw.FPDF_ANNOT).convert("RGB")

    def coverage(self) -> "Image":
        """How much of each pixel is painted, in any colour and without the annotations."""
        return self._draw(0, 0).getchannel("A")

    def crop(self, image: "Image", box: Box) -> "Image":
        """The part of one of these pictures that shows `box`: at least one pixel."""
        width, height = self._size
        left = int(min(max(box.left * self._scale - self._left, 0), width - 1))
        top = int(min(max(box.top * self._scale - self._top, 0), height - 1))
        right = math.ceil(min(max(box.right * self._scale - self._left, left + 1), width))
        bottom = math.ceil(min(max(box.bottom * self._scale - self._top, top + 1), height))
        return image.crop((left, top, right, bottom))

    def _draw(self, ground: int, flags: int) -> "Image":
        with closing(PdfBitmap.new_native(*self._size, raw.FPDFBitmap_BGRA)) as bitmap:
            raw.FPDFBitmap_FillRect(bitmap, 0, 0, *self._size, ground)
            place = (-self._left, -self._top, *self._paper)
            raw.FPDF_RenderPageBitmap(bitmap, self._page, *place, 0, flags)
            image: Image = bitmap.to_pil().copy()
        return image


@contextmanager
def without_objects(addresses: Iterable[int]) -> Iterator[None]:
    """Leave objects out of whatever is drawn or read from their page meanwhile."""
    addresses = list(addresses)
    set_active(addresses, False)
    try:
        yield
    finally:
        set_active(addresses, True)


@contextmanager
def without_annotations(page: Any, indices: Iterable[int]) -> Iterator[None]:
    """Leave annotations out of whatever is drawn of the page meanwhile."""
    handles = [raw.FPDFPage_GetAnnot(page, index) for index in indices]
    flags = list(map(raw.FPDFAnnot_GetFlags, handles))
    for handle in handles:
        raw.FPDFAnnot_SetFlags(handle, raw.FPDF_ANNOT_FLAG_HIDDEN)
    try:
        yield
    finally:
        for handle, own in zip(handles, flags, strict=True):
            raw.FPDFAnnot_SetFlags(handle, own)
            raw.FPDFPage_CloseAnnot(handle)
