"""Where a page of a result lies, in a file that may hold other files."""

import hashlib

from ruledelta.errors import InputError
from ruledelta.model import Source
from ruledelta.read.wrappers import unwrap


def page_holder(data: bytes, source: Source, page: int) -> tuple[bytes, str, int]:
    """The bytes and format of the document that has a page, and the page's number within it."""
    if not source.members:
        return data, source.format, page
    for member in source.members:
        first, last = member.first_page or 0, member.last_page or 0
        if first <= page <= last and member.format in ("pdf", "image"):
            for file in unwrap(data):
                if hashlib.sha256(file.data).hexdigest() == member.sha256:
                    return file.data, member.format, page - first + 1
    raise InputError(f"it has no page {page} to draw", "choose a page of a PDF or a scan")
