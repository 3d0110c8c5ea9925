"""The work on a filing's own bytes that a worker does for a page: pictures, words and reports."""

import io
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, pairwise
from pathlib import Path

from PIL import ImageFont

from ruledelta.library import Library
from ruledelta.library.review import log
from ruledelta.library.review.desk import review_of
from ruledelta.library.review.outcome import decided_result
from ruledelta.read import pdf, scan
from ruledelta.read.members import page_holder
from ruledelta.read.scan.source import ImageFile
from ruledelta.render.html import render_report
from ruledelta.render.source import source_image
from ruledelta.styled import Box
from ruledelta.web import phrases
from ruledelta.web.page_words import words_on

# Twice what a screen counts, so that a page is sharp when it is enlarged.
DPI = 170


def picture(path: Path, sha256: str, page: int) -> bytes:
    with Library(path) as library:
        data, source = library.source(sha256), library.result(sha256).source
    image = source_image(*page_holder(data, source, page), page in source.scanned_pages, DPI)
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=1)
    return file.getvalue()


def words(path: Path, sha256: str, page: int) -> list[tuple[str | int, ...]]:
    """Each word's place, start and end, and its box in the pixels of the picture."""
    with Library(path) as library:
        data, result = library.source(sha256), library.result(sha256)
    data, form, number = page_holder(data, result.source, page)
    if form == "pdf" and page not in result.source.scanned_pages:
        printed = pdf.page_characters(data, number)
    else:
        printed = _scanned_letters(data, form, number) if scan.available() else []
    return [
        (word.place, word.start, word.end, *(round(edge * DPI / 72) for edge in word.box))
        for word in words_on(result.sections, page, printed)
    ]


@lru_cache(maxsize=8)
def _scanned_letters(data: bytes, form: str, number: int) -> list[tuple[str, Box]]:
    if form == "image":
        sheet = ImageFile(data).scan(number)
    else:
        image = pdf.page_image(data, number, pdf.USUAL_DPI).convert("L")
        sheet = scan.ScanPage(number, image, pdf.USUAL_DPI)
    (page,) = scan.read_pages([sheet], 1)
    spans = [span for fragment in page.fragments for span in fragment.spans]
    return [letter for span in spans if span.box for letter in _spread(span.text, span.box)]


def _spread(text: str, box: Box) -> Iterator[tuple[str, Box]]:
    """OCR gives a box for some words together, so each letter gets its usual share of that."""
    font = ImageFont.load_default(40)
    ends = [0, *accumulate(map(font.getlength, text))]
    scale = (box.right - box.left) / (ends[-1] or 1)
    for letter, (start, end) in zip(text, pairwise(ends), strict=True):
        yield letter, box._replace(left=box.left + start * scale, right=box.left + end * scale)


def audit_copy(path: Path, sha256: str) -> str:
    with Library(path) as library:
        review, data = review_of(library, sha256), library.source(sha256)
    signed = review.signature and review.signature.data.approved
    return render_report(
        decided_result(review),
        data,
        template="web/audit",
        styles=["web/decisions"],
        review=review,
        phrases=phrases,
        approved=signed and log.canonical(signed).decode(),
    )
