"""One PDF page, turned so that most of its text is upright, and whether it is text or a scan."""

from collections.abc import Iterator
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple

from msgspec.structs import replace

from ruledelta.read.findings import Remark, hidden_text
from ruledelta.read.pdf.annotations import Annotations, Note, read_annotations
from ruledelta.read.pdf.balloons import REASON, lift_balloons
from ruledelta.read.pdf.bulk import Characters
from ruledelta.read.pdf.camera import without_annotations
from ruledelta.read.pdf.canvas import STAMP_LENGTH, Canvas
from ruledelta.read.pdf.fields import set_field
from ruledelta.read.pdf.frame import Frame, area, meet
from ruledelta.read.pdf.graphics import Graphics, Paint, read_graphics
from ruledelta.read.pdf.layers import Layers
from ruledelta.read.pdf.looks import INVISIBLE
from ruledelta.read.pdf.pieces import Piece, length_of, main_turn, read_pieces, spread_over
from ruledelta.read.pdf.seen import CAPITAL, Seen, see
from ruledelta.read.pdf.setting import Overlay
from ruledelta.read.pdf.spelling import UNKNOWN, spell
from ruledelta.styled import Page, Style

# Pictures that cover this share of a page may be a scan.
SCAN_COVER = 0.25
# So many curved shapes are letters drawn as outlines. Beside real text, fewer may be a logo.
OUTLINED_LETTERS = 20
OUTLINED_BESIDE_TEXT = 300
# A few unknown glyphs are bullets or signs. With more, the words must come from the pixels.
UNKNOWN_SHARE = 0.05
UNKNOWN_GLYPHS = 12

# Its buffers take longer to make than a page takes to read. Like pdfium, it serves one thread.
_CHARACTERS = Characters()


class PageDraft(NamedTuple):
    """A page as far as its text objects go. Unless its origin is "text", its pixels say more."""

    page: Page
    frame: Frame
    remarks: list[Remark]
    # The indices of the annotations that OCR must not see.
    unprinted: list[int]
    # The resolution of its scan, or 0.
    dpi: float = 0
    # Its fonts map to no text.
    garbled: bool = False


class PageReader:
    """Reads the pages of one document."""

    def __init__(self, document: Any, data: bytes) -> None:
        self._document = document
        self._layers = Layers(data)
        # Pictures seen behind a full page of text, which are therefore not scans.
        self._stationery: set[tuple[int, int, int]] = set()

    def read(self, number: int) -> PageDraft:
        with closing(self._document[number - 1]) as source:
            left, bottom, right, top = source.get_bbox()
            frame = Frame(left, bottom, right, top, source.get_rotation() // 90)
            annotations = read_annotations(source, frame, partial(self._layers.hide, number))
            graphics = read_graphics(source, frame, self._layers.possible)
            on_top = len(graphics.items)
            graphics.paints += [Paint(box, on_top, colour) for box, colour in annotations.covers]
            with without_annotations(source, annotations.clear):
                seen = see(source, frame, graphics, lambda: self._pieces(source, frame))
        return self._draft(number, frame, graphics, annotations, seen)

    def _pieces(self, source: Any, frame: Frame) -> list[Piece]:
        with closing(source.get_textpage()) as textpage:
            text = _CHARACTERS.open(textpage)
            return read_pieces(text, _CHARACTERS, frame) if text else []

    def _draft(
        self, number: int, frame: Frame, graphics: Graphics, annotations: Annotations, seen: Seen
    ) -> PageDraft:
        margin = lift_balloons(seen.pieces, seen.strokes + annotations.strokes, graphics.segments)
        # A page is shrunk to make room for balloons, and its links stay where they were.
        areas = annotations.marks + ([] if margin.balloons else annotations.links)
        carets = [(caret.box, caret.text) for caret in annotations.carets]
        canvas = Canvas(frame, Overlay(margin.strokes, areas, margin.deletions, carets), number)
        upright = frame.turned(main_turn(margin.text, frame.turn))
        shown = margin.text + [p for f in annotations.fields for p in set_field(f, upright, frame)]
        length = length_of(shown)
        unseen = [*seen.aside.get(INVISIBLE, []), *seen.erased, *seen.covered]
        pictures = [p for p in graphics.pictures if p.identity not in self._stationery]
        scanned = sum([area(p.box) for p in pictures]) >= SCAN_COVER * frame.width * frame.height
        dpi = max(pictures, key=lambda p: area(p.box)).dpi if pictures and scanned else 0
        if dpi and length_of(unseen) > length:
            upright = frame.turned(main_turn(unseen + shown, frame.turn))
            page = Page(number, upright.width, upright.height, origin="hidden_layer")
            page.fragments = canvas.set(unseen + shown, upright, main=False).fragments
            return _scanned(page, upright, annotations, dpi)
        typed, comments = _typed_over(annotations, seen, frame)
        stand_ins = [s for s in seen.stand_ins if not any(_lies_on(t, s, frame) for t in typed)]
        aside = seen.aside | {INVISIBLE: unseen, REASON: margin.balloons}
        page, remarks = canvas.page(upright, shown + typed + stand_ins, aside)
        if _garbled(page, length):
            page = Page(number, page.width, page.height, origin="unreadable")
            return _scanned(page, upright, annotations, 0)._replace(garbled=True)
        if length >= STAMP_LENGTH:
            page.furniture += canvas.large_pictures(pictures, upright)
            self._stationery.update([picture.identity for picture in pictures])
        elif dpi or _drawn(graphics.shapes, length) or (pictures and not length):
            page.origin = "unreadable"
            return _scanned(page, upright, annotations, dpi)
        remarks += _remarks(annotations, comments, shown, frame, number)
        remarks += [Remark("marks", number, each.text) for each in typed]
        remarks += [Remark("marks", number, each.text) for each in annotations.carets]
        if erased := " ".join([spell(p.text, p.look.dingbats) for p in seen.erased]):
            remarks.append(hidden_text(erased, number))
        return PageDraft(page, upright, remarks, annotations.unprinted)


def _scanned(page: Page, frame: Frame, annotations: Annotations, dpi: float) -> PageDraft:
    remarks = [Remark("unplaced", page.number, caret.text) for caret in annotations.carets]
    remarks += _remarks(annotations, annotations.comments, [], frame, page.number)
    # What a text box covers in a picture is not known.
    remarks += [Remark("comment_on_text", page.number, n.text) for n in annotations.corrections]
    return PageDraft(page, frame, remarks, annotations.unprinted, dpi)


def _typed_over(
    annotations: Annotations, seen: Seen, frame: Frame
) -> tuple[list[Piece], list[Note]]:
    """The figures that text boxes put in the place of hidden ones, and the page's comments."""
    typed, comments = [], annotations.comments[:]
    for note in annotations.corrections:
        under = [p for p in seen.erased + seen.covered if meet(p.box(frame, *CAPITAL), note.box)]
        if figures := [piece for piece in under if any(map(str.isdigit, piece.text))]:
            old = figures[0]
            line = [piece for piece in under if abs(piece.baseline - old.baseline) < 1]
            left, right = min(p.left for p in line), max(p.right for p in line)
            look = replace(old.look, style=Style.DOUBTFUL, colour=None, dingbats=False)
            typed.append(spread_over(note.text, left, right, old.baseline, look))
        else:
            comments.append(note)
    return typed, comments


def _lies_on(one: Piece, other: Piece, frame: Frame) -> bool:
    return meet(one.box(frame, *CAPITAL), other.box(frame, *CAPITAL))


def _remarks(
    annotations: Annotations, comments: list[Note], text: list[Piece], frame: Frame, number: int
) -> Iterator[Remark]:
    if annotations.marks or annotations.strokes:
        yield Remark("marks", number)
    if annotations.redactions:
        yield Remark("to_redact", number)
    boxes = [piece.box(frame, *CAPITAL) for piece in text] if comments else []
    for note in comments:
        on_text = note.printed and any(meet(box, note.box) for box in boxes)
        yield Remark("comment_on_text" if on_text else "comment", number, note.text)


def _garbled(page: Page, length: int) -> bool:
    unknown = sum([span.text.count(UNKNOWN) for f in page.fragments for span in f.spans])
    return unknown > max(UNKNOWN_SHARE * length, min(UNKNOWN_GLYPHS, length / 2))


def _drawn(shapes: int, length: int) -> bool:
    return shapes >= (OUTLINED_BESIDE_TEXT if length else OUTLINED_LETTERS)
