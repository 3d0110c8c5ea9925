"""PDF files into positioned pages of styled text.

Each page is read from its text objects if it has them, else from its pixels, else reported as
unreadable. A file that gives no text at all is refused.
"""

import logging
import math
import sys
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Any

import pypdfium2 as pdfium

from ruledelta import limits
from ruledelta.errors import InputError
from ruledelta.read import Progress
from ruledelta.read.findings import Remark, findings_of, unread_lines
from ruledelta.read.pdf.balloons import set_aside_list
from ruledelta.read.pdf.camera import without_annotations
from ruledelta.read.pdf.damage import check_whole, damaged
from ruledelta.read.pdf.page import PageDraft, PageReader
from ruledelta.styled import Box, Page, Reading

if TYPE_CHECKING:
    from PIL.Image import Image

# A scan is read at its own resolution within these bounds; a coarser one or a drawing at the usual.
LEAST_DPI = 150
MOST_DPI = 400
USUAL_DPI = 300

_XFA = {
    pdfium.raw.FORMTYPE_XFA_FULL: Remark("dynamic_form"),
    pdfium.raw.FORMTYPE_XFA_FOREGROUND: Remark("static_form"),
}

# pdfium must not be entered by two threads at once, even for different documents.
_PDFIUM = threading.RLock()


def read_pdf(data: bytes, progress: Progress | None = None) -> Reading:
    """Read every page. `progress` is told how many of the scanned pages are done."""
    with opened(data) as document:
        check_whole(data, encrypted=pdfium.raw.FPDF_GetSecurityHandlerRevision(document.raw) >= 0)
        drafts = list(map(PageReader(document, data).read, range(1, len(document) + 1)))
        if any(s.garbled for s in drafts) and not any(s.page.fragments for s in drafts):
            raise InputError(
                "the fonts of the PDF map to no text",
                "export it again from its source, or save its pages as a TIFF for OCR",
            )
        pages = [draft.page for draft in drafts]
        set_aside_list(pages)
        scanned = [draft for draft in drafts if draft.page.origin != "text"]
        for page in _read_scans(document, scanned, progress) if scanned else []:
            pages[page.number - 1] = page
        form = _XFA.get(document.get_formtype())
    if not any(page.fragments for page in pages):
        raise _no_text(scanned, is_form=form is not None)
    remarks = [remark for draft in drafts for remark in draft.remarks] + unread_lines(pages)
    return Reading("pdf", pages, findings=findings_of([*remarks, *filter(None, [form])]))


def page_image(data: bytes, number: int, dpi: float) -> "Image":
    """A picture of a page, turned as `read_pdf` turns it, so that its boxes fit."""
    with opened(data) as document:
        if not 1 <= number <= len(document):
            raise InputError(f"it has no page {number}", f"choose from 1 to {len(document)}")
        return _render(document, PageReader(document, data).read(number), dpi, for_ocr=False)


def page_characters(data: bytes, number: int) -> list[tuple[str, Box]]:
    """Each character of a page's text layer, with its box on the picture of `page_image`."""
    with opened(data) as document:
        frame = PageReader(document, data).read(number).frame
        with closing(document[number - 1]) as page, closing(page.get_textpage()) as text:
            codes = (pdfium.raw.FPDFText_GetUnicode(text, i) for i in range(text.count_chars()))
            return [
                (chr(code), frame.box(*text.get_charbox(index, loose=True)))
                for index, code in enumerate(codes)
                if code <= sys.maxunicode
            ]


@contextmanager
def opened(data: bytes) -> Iterator[Any]:
    with _PDFIUM:
        try:
            with closing(pdfium.PdfDocument(data)) as document:
                _load_fields(document)
                limits.enforce(len(document), limits.PAGES, "pages")
                yield document
        except pdfium.PdfiumError as error:
            if error.err_code in (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY):
                raise InputError(
                    "the PDF needs a password", "open it with the password and save a copy without"
                ) from error
            raise damaged() from error


def _load_fields(document: Any) -> None:
    """Without this, fields give no values, and one that stores no drawing of its value is blank."""
    # The fields of an XFA form load too, with a warning that XFA itself does not.
    log = logging.getLogger(pdfium.PdfDocument.__module__)
    was_disabled, log.disabled = log.disabled, True
    try:
        document.init_forms()
    finally:
        log.disabled = was_disabled


def _render(document: Any, draft: PageDraft, dpi: float, for_ocr: bool) -> "Image":
    pixels = math.ceil(draft.frame.width * draft.frame.height * (dpi / 72) ** 2)
    if not pixels:
        raise InputError(f"page {draft.page.number} has no visible area", "export it again")
    limits.enforce_pixels(pixels, "use a smaller page size")
    with closing(document[draft.page.number - 1]) as source:
        rotation = (90 * draft.frame.turn - source.get_rotation()) % 360
        with (
            without_annotations(source, draft.unprinted if for_ocr else []),
            closing(source.render(dpi / 72, rotation, grayscale=for_ocr)) as bitmap,
        ):
            image: Image = bitmap.to_pil().convert("L" if for_ocr else "RGB")
    return image


def _read_scans(document: Any, drafts: list[PageDraft], progress: Progress | None) -> list[Page]:
    from ruledelta.read import scan

    def scans() -> Iterator[scan.ScanPage]:
        for draft in drafts:
            page = draft.page
            dpi = min(round(draft.dpi), MOST_DPI) if draft.dpi >= LEAST_DPI else USUAL_DPI
            image = _render(document, draft, dpi, for_ocr=True)
            hidden = page if page.origin == "hidden_layer" else None
            yield scan.ScanPage(page.number, image, dpi, hidden)

    return scan.read_pages(scans(), len(drafts), progress) if scan.available() else []


def _no_text(scanned: list[PageDraft], is_form: bool) -> InputError:
    from ruledelta.read import scan

    if is_form:
        return InputError("it is an XFA form", "open it in Adobe Reader and print it to a new PDF")
    if scanned and not scan.available():
        return InputError("it is a scan with no text, and OCR is not installed", scan.INSTALL)
    return InputError("no page of the PDF has readable text", "check that it is the right file")
