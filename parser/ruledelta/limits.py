"""Sizes past which an input is refused, each far above any real filing, and the cores to use."""

import os

from ruledelta.errors import InputError

FILE_BYTES = 200_000_000
TEXT_BYTES = 20_000_000
PAGES = 5_000
PIXELS_PER_PAGE = 100_000_000
# Pages of text unpack to a few times their size in the file.
UNPACKED_PDF_BYTES = 2 * FILE_BYTES
UNPACKED_DOCX_BYTES = 200_000_000
# A parsed tag takes a few hundred bytes, and a 300-page rule book has under a million.
DOCX_TAGS = 5_000_000
CELLS_PER_DOCX_TABLE = 1_000_000
# Of a zip archive, an e-mail or a PDF with attachments, with all the wrappers inside it.
MEMBERS = 500
UNWRAPPED_BYTES = 2 * FILE_BYTES
WRAPPER_DEPTH = 5
# Of one zip archive or Word file, folders included.
ZIP_ENTRIES = 20_000
HTML_TAGS = 1_000_000
HTML_DEPTH = 200
# Of tables in tables in a Word file, and of form objects in a PDF.
NESTING = 32


def enforce(
    amount: int, limit: int, what: str, remedy: str = "split it into smaller files"
) -> None:
    """Refuse an input that has more than `limit` of `what`, such as "pages"."""
    if amount > limit:
        raise InputError(f"it has more than the limit of {limit:,} {what}", remedy)


def enforce_pixels(pixels: int, remedy: str = "scan it at 300 dpi") -> None:
    enforce(pixels, PIXELS_PER_PAGE, "pixels on a page", remedy)


def cores() -> int:
    """How many this process may run on, which in a container is often fewer than there are."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
