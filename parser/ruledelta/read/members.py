"""Where a page of a result lies, in a file that may hold other files."""

from ruledelta.model import Source


def page_holder(data: bytes, source: Source, page: int) -> tuple[bytes, str, int]:
    """The bytes and format of the document that has a page, and the page's number within it."""
    return data, source.format, page
