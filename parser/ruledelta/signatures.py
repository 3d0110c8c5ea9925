"""The marks by which ruledelta knows its own reports, so that it never takes one for a filing."""

import os
from pathlib import Path

# The zip comment, and so the file's last bytes. Word drops it when someone edits and saves.
DOCX_SIGNATURE = b"Written by ruledelta"
# The key and value of a PNG's text chunk.
PICTURE_SIGNATURE = "Software", "ruledelta"
_IN_PICTURE = b"tEXt" + "\0".join(PICTURE_SIGNATURE).encode()
_IN_PAGE = b'<meta name="generator" content="ruledelta'
_HEAD_BYTES = 2048


def is_our_report(data: bytes) -> bool:
    head = data[:_HEAD_BYTES]
    return _IN_PAGE in head or _IN_PICTURE in head or data.endswith(DOCX_SIGNATURE)


def is_our_file(path: Path) -> bool:
    """Whether ruledelta wrote this HTML, Word or PNG file."""
    try:
        # Reading from a pipe would use up its first bytes.
        if path.suffix.lower() not in (".html", ".htm", ".docx", ".png") or not path.is_file():
            return False
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
            file.seek(-len(DOCX_SIGNATURE), os.SEEK_END)
            return is_our_report(head + file.read())
    except OSError:
        return False
