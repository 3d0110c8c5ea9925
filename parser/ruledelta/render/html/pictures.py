"""Pictures of a source page: a strip of it, or the page with some words lit."""

import hashlib
import io
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from ruledelta.model import Run, Source
from ruledelta.read.members import page_holder
from ruledelta.render.html import evidence
from ruledelta.render.html.links import Words
from ruledelta.render.html.passages import Passage
from ruledelta.styled import Box

if TYPE_CHECKING:
    from PIL.Image import Image

# The least at which a strike through 8 pt type is still told from the type.
_DPI = 130
_SCALE = _DPI / 72
# The least and most points shown beyond a box: room for a low underline, and a line of context.
_CONTEXT = (3, 20)
# Pixels of white around a picture.
_MARGIN = 16
# Paper is lighter than this, ink darker.
_PAPER_LEVEL = 200
# Enough for smooth black type and a few colours of ink.
_COLOURS = 16
_LIGHT = (255, 233, 138)
# How many letters before and after some words must match too, in the order in which it is tried.
_SURROUNDINGS = ((80, 80), (80, 0), (0, 80), (20, 20), (20, 0), (0, 20), (0, 0))
# A table may run over many pages, and a page is searched for every this many letters of it.
_PAGE_LETTERS = 800


class Picture(NamedTuple):
    page: int
    png: bytes
    width: int
    height: int
    # How far across the picture its subject is, from 0 to 1.
    focus: float


class _Sheet(NamedTuple):
    number: int
    image: "Image"
    ink_by_row: bytes
    # The same width for every strip keeps the type at one size down the report.
    left: int
    right: int


def is_on_page(run: Run) -> bool:
    """What a comparison deletes stands in the other file."""
    return run.op != "delete" or evidence.look(run) not in ("compared", "moved", "unmarked")


class Pages:
    """The pages of a source file. Drawing one that has no picture raises `InputError`."""

    def __init__(self, source: Source, data: bytes) -> None:
        self._source, self._data = source, data
        self._last: _Sheet | None = None
        self._letters: dict[int, list[tuple[str, Box]]] = {}

    @classmethod
    def of(cls, source: Source, data: bytes | None) -> "Pages | None":
        """None for a file without pages, and for bytes that are not the source's."""
        if data and source.pages and hashlib.sha256(data).hexdigest() == source.sha256:
            return cls(source, data)
        return None

    def picture(self, page: int, boxes: Sequence[Box], *, lit: bool = False) -> Picture | None:
        """The lines that hold the boxes; the whole page without any. None where it is blank."""
        from PIL import Image, ImageChops, ImageDraw, ImageOps

        sheet = self._sheet(page)
        rows = range(sheet.image.height)
        if boxes:
            top, bottom = min(box.top for box in boxes), max(box.bottom for box in boxes)
            rows = range(_gap(sheet, top, -1), _gap(sheet, bottom, 1) + 1)
        inked = [row for row in rows if sheet.ink_by_row[row]]
        if not inked:
            return None
        image = sheet.image
        if lit:
            light = Image.new("RGB", image.size, "white")
            for box in boxes:
                ImageDraw.Draw(light).rectangle([edge * _SCALE for edge in box], _LIGHT)
            image = ImageChops.multiply(image, light)
        image = image.crop((sheet.left, inked[0], sheet.right, inked[-1] + 1))
        image = ImageOps.expand(image, _MARGIN, "white")
        file = io.BytesIO()
        image.quantize(_COLOURS, Image.Quantize.FASTOCTREE).save(file, "PNG")
        start = boxes[0].left * _SCALE - sheet.left + _MARGIN if boxes else 0
        return Picture(page, file.getvalue(), *image.size, round(start / image.width, 2))

    def lit(self, passage: Passage, words: list[Words]) -> list[Picture]:
        """Each page that the words are on. Where their place is not known, the passage's page."""
        words = [each for each in words if is_on_page(each.piece.run)]
        boxes = self._by_letters(passage, words) or _by_marks(words)
        if words and not boxes and passage.page:
            boxes = {passage.page: []}
        pictures = (self.picture(n, own, lit=True) for n, own in boxes.items())
        return list(filter(None, pictures))

    def _by_letters(self, passage: Passage, words: list[Words]) -> dict[int, list[Box]]:
        """Unmarked text has no box, so the passage is laid against the letters of its pages."""
        if not (words and passage.page and self._source.pages):
            return {}
        pieces = [piece for piece in passage.pieces if is_on_page(piece.run)]
        spans = {id(each.piece): range(each.start, each.end) for each in words}
        letters = [
            (letter.lower()[0], index in spans.get(id(piece), ()))
            for piece in pieces
            for index, letter in enumerate(piece.run.text)
            if letter.isalnum()
        ]
        wanted = [index for index, (_, is_wanted) in enumerate(letters) if is_wanted]
        if not wanted:
            return {}
        last = min(passage.page + 1 + wanted[-1] // _PAGE_LETTERS, self._source.pages)
        printed = [(n, *each) for n in range(passage.page, last + 1) for each in self._printed(n)]
        text = "".join(letter for letter, _ in letters)
        start = _only_place(text, wanted[0], wanted[-1] + 1, "".join(p[1] for p in printed))
        lines: dict[int, list[Box]] = {}
        for page, _, box in (printed[start + i - wanted[0]] for i in wanted if start is not None):
            boxes = lines.setdefault(page, [])
            if boxes and boxes[-1].top < (box.top + box.bottom) / 2 < boxes[-1].bottom:
                box = boxes.pop().union(box)
            boxes.append(box)
        return lines

    def _printed(self, page: int) -> list[tuple[str, Box]]:
        from ruledelta.read import pdf

        if page not in self._letters:
            data, form, number = page_holder(self._data, self._source, page)
            has_text = form == "pdf" and page not in self._source.scanned_pages
            found = pdf.page_characters(data, number) if has_text else []
            self._letters[page] = [(c.lower()[0], box) for c, box in found if c.isalnum()]
        return self._letters[page]

    def _sheet(self, page: int) -> _Sheet:
        from PIL import Image

        from ruledelta.render.source import source_image

        if self._last is None or self._last.number != page:
            scanned = page in self._source.scanned_pages
            image = source_image(*page_holder(self._data, self._source, page), scanned, _DPI)
            ink = image.convert("L").point(lambda level: 255 * (level < _PAPER_LEVEL))
            left, _, right, _ = ink.getbbox() or (0, 0, 0, 0)
            by_row = ink.resize((1, ink.height), Image.Resampling.BOX).tobytes()
            self._last = _Sheet(page, image.convert("RGB"), by_row, left, right)
        return self._last


def _by_marks(words: list[Words]) -> dict[int, list[Box]]:
    boxes: dict[int, list[Box]] = {}
    for run in (each.piece.run for each in words):
        if run.page and run.box:
            boxes.setdefault(run.page, []).append(Box(*run.box))
    return boxes


def _only_place(text: str, start: int, end: int, printed: str) -> int | None:
    """Where `text[start:end]` is printed, if its surroundings leave just one place for it."""
    for before, after in _SURROUNDINGS:
        first = max(start - before, 0)
        if printed.count(sought := text[first : end + after]) == 1:
            return printed.index(sought) + start - first
    return None


def _gap(sheet: _Sheet, edge: float, outwards: int) -> int:
    """The row at which to cut: the furthest in reach of an edge that passes through no line."""
    near, far = (round((edge + outwards * points) * _SCALE) for points in _CONTEXT)
    rows = [min(max(row, 0), sheet.image.height - 1) for row in range(far, near, -outwards)]
    return min(rows, key=sheet.ink_by_row.__getitem__)
