"""A page's annotations, each by its kind: a mark, an insertion, a field, a cover or a comment.

One that no viewer shows counts for nothing, and a comment is never text of the document.
"""

import html
import re
from collections.abc import Callable, Iterator
from ctypes import c_float, c_uint
from typing import Any, NamedTuple

import pypdfium2.raw as raw
from msgspec import Struct

from ruledelta.read.pdf.bulk import utf16_of
from ruledelta.read.pdf.camera import Camera
from ruledelta.read.pdf.fields import Field, read_field
from ruledelta.read.pdf.frame import Frame, around, is_finite
from ruledelta.read.pdf.graphics import THICKEST, midline
from ruledelta.read.pdf.looks import BLACK, WHITE, Rgb, ink_of
from ruledelta.read.pdf.spelling import spell
from ruledelta.styled import Box, Style

MARKS = {
    raw.FPDF_ANNOT_STRIKEOUT: Style.STRIKE,
    raw.FPDF_ANNOT_UNDERLINE: Style.UNDERLINE,
    raw.FPDF_ANNOT_SQUIGGLY: Style.UNDERLINE,
}
SHAPES = {
    raw.FPDF_ANNOT_LINE,
    raw.FPDF_ANNOT_POLYLINE,
    raw.FPDF_ANNOT_INK,
    raw.FPDF_ANNOT_SQUARE,
    raw.FPDF_ANNOT_CIRCLE,
    raw.FPDF_ANNOT_POLYGON,
}
NOTES = {raw.FPDF_ANNOT_TEXT, raw.FPDF_ANNOT_FREETEXT, raw.FPDF_ANNOT_STAMP}
UNSEEN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW
# In points. A line drawn by hand wavers by up to this much.
WAVER = 5.0
# In points: the largest text box that may hold a figure typed over another.
CORRECTION_SIZE = (120, 26)
# "4,500", "$0.45 per bushel"
CORRECTION = re.compile(r"(?=.*\d)\S+(?: \S+){0,2}")
# "<p dir='ltr'>" in the rich text of a comment
TAG = re.compile(r"<[^<>]*>")


class Note(NamedTuple):
    box: Box
    text: str
    # Its words stand on the page, and not in a window that opens.
    printed: bool = False


class Annotations(Struct):
    # Areas that give the text in them a style.
    marks: list[tuple[Box, Style]] = []
    links: list[tuple[Box, Style]] = []
    # Level or upright lines, which count as those of the page itself do.
    strokes: list[Box] = []
    # Each stands where its text goes in.
    carets: list[Note] = []
    fields: list[Field] = []
    # Areas that may hide text, with their colour if it is known.
    covers: list[tuple[Box, Rgb | None]] = []
    comments: list[Note] = []
    # Text boxes that hold little but a figure. Each is a comment unless it replaces hidden text.
    corrections: list[Note] = []
    # Areas that are marked for redaction, and still show their text.
    redactions: list[Box] = []
    # By index: those that a picture for OCR must leave out, and those that hide nothing.
    unprinted: list[int] = []
    clear: list[int] = []


def read_annotations(page: Any, frame: Frame, switched_off: Callable[[int], bool]) -> Annotations:
    """`switched_off` tells by its index whether an annotation's layer hides it."""
    found = Annotations()
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        if handle := raw.FPDFPage_GetAnnot(page, index):
            try:
                annotation = _Annotation(page, frame, index, handle)
                in_layer = raw.FPDFAnnot_HasKey(handle, b"OC")
                if annotation.is_shown() and not (in_layer and switched_off(index)):
                    _add(found, annotation)
                else:
                    found.unprinted.append(index)
                    found.clear.append(index)
            finally:
                raw.FPDFPage_CloseAnnot(handle)
    return found


def _add(found: Annotations, annotation: "_Annotation") -> None:
    kind, covers = annotation.kind, len(found.covers)
    is_note = kind in NOTES and not annotation.is_patch()
    if kind == raw.FPDF_ANNOT_LINK:
        found.links += [(box, Style.LINK) for box in annotation.areas()]
    elif kind in MARKS:
        found.marks += [(box, MARKS[kind]) for box in annotation.areas()]
    elif kind == raw.FPDF_ANNOT_CARET:
        found.carets += [Note(annotation.box, text) for text in [annotation.text()] if text.strip()]
    elif kind == raw.FPDF_ANNOT_WIDGET:
        found.fields += filter(
            None, [read_field(annotation.page, annotation.handle, annotation.box)]
        )
        found.covers.append((annotation.box, WHITE))
    elif kind == raw.FPDF_ANNOT_REDACT:
        found.redactions += annotation.areas()
        found.covers += [(box, None) for box in annotation.areas()]
    elif is_note:
        _add_note(found, annotation)
    else:
        _add_drawing(found, annotation)
    if is_note or kind in (raw.FPDF_ANNOT_CARET, raw.FPDF_ANNOT_FILEATTACHMENT):
        found.unprinted.append(annotation.index)
    if len(found.covers) == covers:
        found.clear.append(annotation.index)


def _add_note(found: Annotations, annotation: "_Annotation") -> None:
    box = annotation.box
    note = Note(box, " ".join(annotation.text().split()), annotation.kind != raw.FPDF_ANNOT_TEXT)
    small = (
        box.right - box.left <= CORRECTION_SIZE[0] and box.bottom - box.top <= CORRECTION_SIZE[1]
    )
    if annotation.kind == raw.FPDF_ANNOT_FREETEXT and small and CORRECTION.fullmatch(note.text):
        found.corrections.append(note)
        found.covers.append((box, WHITE))
    else:
        found.comments.append(note)


def _add_drawing(found: Annotations, annotation: "_Annotation") -> None:
    kind = annotation.kind
    colour = annotation.colour()
    lines = list(annotation.lines()) if kind in SHAPES else []
    if lines and ink_of(*(colour or BLACK), 255) != "white":
        found.strokes += lines
    elif kind in SHAPES or kind in (raw.FPDF_ANNOT_STAMP, raw.FPDF_ANNOT_HIGHLIGHT):
        found.covers += [(box, None) for box in annotation.areas()]
    else:
        return
    if text := " ".join(annotation.text().split()):
        found.comments.append(Note(annotation.box, text))


class _Annotation:
    def __init__(self, page: Any, frame: Frame, index: int, handle: Any) -> None:
        self.page, self.frame, self.index, self.handle = page, frame, index, handle
        self.kind = raw.FPDFAnnot_GetSubtype(handle)
        rect = raw.FS_RECTF()
        raw.FPDFAnnot_GetRect(handle, rect)
        self.box = frame.box(rect.left, rect.bottom, rect.right, rect.top)

    def is_shown(self) -> bool:
        opacity = c_float(1)
        raw.FPDFAnnot_GetNumberValue(self.handle, b"CA", opacity)
        if raw.FPDFAnnot_GetFlags(self.handle) & UNSEEN or not opacity.value:
            return False
        if self.kind in MARKS and self._has_appearance() and not self._objects():
            return False
        return is_finite(self.box)

    def is_patch(self) -> bool:
        """Whether it is a stamp with no words in it: a pasted picture or a painted box."""
        return self.kind == raw.FPDF_ANNOT_STAMP and not _has_text(self._objects())

    def text(self) -> str:
        plain = utf16_of(raw.FPDFAnnot_GetStringValue, self.handle, b"Contents")
        rich = "" if plain else utf16_of(raw.FPDFAnnot_GetStringValue, self.handle, b"RC")
        return spell(plain or html.unescape(TAG.sub("", rich)), dingbats=False)

    def colour(self) -> Rgb | None:
        red, green, blue, alpha = c_uint(), c_uint(), c_uint(), c_uint()
        for drawn in self._objects()[:1]:
            if raw.FPDFPageObj_GetStrokeColor(drawn, red, green, blue, alpha):
                return red.value, green.value, blue.value
        known = raw.FPDFAnnot_GetColor(self.handle, 0, red, green, blue, alpha)
        return (red.value, green.value, blue.value) if known else None

    def areas(self) -> list[Box]:
        quad = raw.FS_QUADPOINTSF()
        boxes = []
        for index in range(raw.FPDFAnnot_CountAttachmentPoints(self.handle)):
            if raw.FPDFAnnot_GetAttachmentPoints(self.handle, index, quad):
                xs, ys = (quad.x1, quad.x2, quad.x3, quad.x4), (quad.y1, quad.y2, quad.y3, quad.y4)
                boxes.append(self.frame.box(min(xs), min(ys), max(xs), max(ys)))
        return list(filter(is_finite, boxes)) or [self.box]

    def lines(self) -> Iterator[Box]:
        """Those of its figures that are thin, and level or upright."""
        radius, width = c_float(), c_float(1)
        raw.FPDFAnnot_GetBorder(self.handle, radius, radius, width)
        if self.kind == raw.FPDF_ANNOT_INK and not self._has_appearance():
            # pdfium makes up an appearance when it first draws one, and only that has the width.
            Camera(self.page, self.frame, [Box(0, 0, 1, 1)]).on_paper()
        for drawn in self._objects()[:1]:
            raw.FPDFPageObj_GetStrokeWidth(drawn, width)
        if width.value > THICKEST:
            return
        for box in filter(is_finite, self._figures()):
            across, along = sorted((box.right - box.left, box.bottom - box.top))
            if across <= min(WAVER, along / 2):
                yield from midline(box, 1.0)

    def _figures(self) -> list[Box]:
        ends = (raw.FS_POINTF * 2)()
        figures: list[Any] = [ends] if raw.FPDFAnnot_GetLine(self.handle, ends[0], ends[1]) else []
        if total := raw.FPDFAnnot_GetVertices(self.handle, None, 0):
            figures.append((raw.FS_POINTF * total)())
            raw.FPDFAnnot_GetVertices(self.handle, figures[-1], total)
        for path in range(raw.FPDFAnnot_GetInkListCount(self.handle)):
            if total := raw.FPDFAnnot_GetInkListPath(self.handle, path, None, 0):
                figures.append((raw.FS_POINTF * total)())
                raw.FPDFAnnot_GetInkListPath(self.handle, path, figures[-1], total)
        boxes = [around([self.frame.point(p.x, p.y) for p in figure]) for figure in figures]
        return boxes or [self.box]

    def _objects(self) -> list[Any]:
        total = raw.FPDFAnnot_GetObjectCount(self.handle)
        return [raw.FPDFAnnot_GetObject(self.handle, index) for index in range(total)]

    def _has_appearance(self) -> bool:
        return bool(raw.FPDFAnnot_HasKey(self.handle, b"AP"))


def _has_text(objects: list[Any]) -> bool:
    for each in objects:
        kind = raw.FPDFPageObj_GetType(each)
        if kind == raw.FPDF_PAGEOBJ_TEXT:
            return True
        if kind == raw.FPDF_PAGEOBJ_FORM:
            total = raw.FPDFFormObj_CountObjects(each)
            if _has_text([raw.FPDFFormObj_GetObject(each, i) for i in range(total)]):
                return True
    return False
