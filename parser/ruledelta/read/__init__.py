"""The bytes of one document to styled text. `wrappers` takes documents out of other files."""

from collections.abc import Callable, Mapping

from ruledelta.errors import InputError
from ruledelta.read.formats import kind_of
from ruledelta.styled import Reading

# Called with the number of scanned pages done and their total.
Progress = Callable[[int, int], None]


def read(
    data: bytes, progress: Progress | None = None, beside: Mapping[str, bytes] | None = None
) -> Reading:
    """`beside` holds the files that were saved with a web page, by name."""
    # Each reader is imported when it is needed, since each loads a library of its own.
    match kind_of(data):
        case "pdf":
            from ruledelta.read.pdf import read_pdf

            return read_pdf(data, progress)
        case "docx":
            from ruledelta.read.docx import read_docx

            return read_docx(data)
        case "image":
            from ruledelta.read.scan import read_image

            return read_image(data, progress)
        case "html":
            from ruledelta.read.html import read_html

            return read_html(data, beside or {})
        case "text":
            from ruledelta.read.text import read_text

            return read_text(data)
    raise InputError("it holds other files", "take the filing out of it")
