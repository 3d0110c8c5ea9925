"""Scanned pages: words by OCR, marks from the pixels.

Guarantees pages like those of a born-digital PDF, upright and straight, with every word that was
read with doubt styled DOUBTFUL. Importing this package loads no part of the `ocr` extra.
"""

from collections import deque
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from importlib.util import find_spec

from PIL import Image

from ruledelta import limits
from ruledelta.errors import InputError
from ruledelta.read import Progress
from ruledelta.read.findings import findings_of, unread_lines
from ruledelta.read.scan.language import language_folder
from ruledelta.read.scan.source import ImageFile, ScanPage
from ruledelta.styled import Page, Reading

__all__ = ["INSTALL", "ScanPage", "available", "read_image", "read_pages", "upright"]

INSTALL = 'install OCR with: pip install ".[ocr]"'
# Each thread holds an engine and several copies of a page: about 100 MB.
MAX_THREADS = 8


def available() -> bool:
    """Whether the `ocr` extra is installed."""
    return all(map(find_spec, ("cv2", "tesserocr"))) and language_folder() is not None


def read_pages(
    scans: Iterable[ScanPage], total: int, progress: Progress | None = None
) -> list[Page]:
    """Read pages in parallel, keeping their order.

    `scans` is consumed, and `progress` called, on the calling thread only, and no more than one
    page is drawn ahead of those being read.
    """
    _require_ocr()
    from ruledelta.read.scan.page import read_page

    pages: list[Page] = []
    pending: deque[Future[Page]] = deque()

    def collect(leave: int) -> None:
        while len(pending) > leave:
            pages.append(pending.popleft().result())
            if progress:
                progress(len(pages), total)

    if progress:
        progress(0, total)
    threads = min(limits.cores(), MAX_THREADS)
    with ThreadPoolExecutor(threads) as pool:
        for scan in scans:
            pending.append(pool.submit(read_page, scan))
            collect(leave=threads)
        collect(leave=0)
    return pages


def read_image(data: bytes, progress: Progress | None = None) -> Reading:
    """Read a PNG, a JPEG or every page of a TIFF."""
    file = ImageFile(data)
    pages = read_pages(file.scans(), file.count, progress)
    return Reading("image", pages, findings=findings_of(unread_lines(pages)))


def upright(scan: ScanPage) -> Image.Image:
    """The page's image, at its own resolution, turned into the frame of the boxes read from it."""
    _require_ocr()
    from ruledelta.read.scan.page import upright_image

    return upright_image(scan)


def _require_ocr() -> None:
    if not available():
        raise InputError("it is a scan, and OCR is not installed", INSTALL)
