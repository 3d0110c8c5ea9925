"""The files in a PDF: those of a portfolio, attachments, and files pinned to a page."""

import ctypes
import re
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import pypdfium2.raw as pdfium

from ruledelta.errors import InputError
from ruledelta.read.pdf import opened
from ruledelta.read.wrappers.file import Allowance, File


def files_in_pdf(data: bytes, allowance: Allowance) -> list[File]:
    """The PDF itself, and then what is attached to it."""
    with opened(data) as document:
        count = pdfium.FPDFDoc_GetAttachmentCount(document.raw)
        handles = (pdfium.FPDFDoc_GetAttachment(document.raw, index) for index in range(count))
        files = [_file(handle, allowance) for handle in handles]
        # Loading every page takes as long as reading it, so look only where a file may be pinned.
        if b"/EmbeddedFile" in data or b"/FileAttachment" in data:
            pinned = [_file(handle, allowance) for handle in _pinned(document)]
            files += [file for file in pinned if file not in files]
    return [File("", data, "cover" if files else "document"), *files]


def _pinned(document: Any) -> Iterator[Any]:
    for index in range(len(document)):
        with closing(document[index]) as page:
            for place in range(pdfium.FPDFPage_GetAnnotCount(page.raw)):
                annotation = pdfium.FPDFPage_GetAnnot(page.raw, place)
                try:
                    if pdfium.FPDFAnnot_GetSubtype(annotation) == pdfium.FPDF_ANNOT_FILEATTACHMENT:
                        yield pdfium.FPDFAnnot_GetFileAttachment(annotation)
                finally:
                    pdfium.FPDFPage_CloseAnnot(annotation)


def _file(handle: Any, allowance: Allowance) -> File:
    length = pdfium.FPDFAttachment_GetName(handle, None, 0)
    letters = (pdfium.FPDF_WCHAR * (length // 2))()
    pdfium.FPDFAttachment_GetName(handle, letters, length)
    name = bytes(letters).decode("utf-16-le", "replace").rstrip("\0")
    # A portfolio writes the number of a file's folder before its name: "<2>Exhibit A.pdf".
    name = re.sub(r"^<(\d+)>", r"folder \1/", name).removeprefix("folder 0/") or "an attachment"
    size = ctypes.c_ulong()
    is_there = pdfium.FPDFAttachment_GetFile(handle, None, 0, size)
    allowance.take(size.value)
    if not is_there:
        return File(name, fault=InputError("the PDF names it but does not hold it", "ask for it"))
    content = ctypes.create_string_buffer(size.value)
    pdfium.FPDFAttachment_GetFile(handle, content, size.value, size)
    return File(name, content.raw)
