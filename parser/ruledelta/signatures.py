"""The marks by which ruledelta knows its own reports, so that it never takes one for a filing."""

# The zip comment, and so the file's last bytes. Word drops it when someone edits and saves.
DOCX_SIGNATURE = b"Written by ruledelta"
_GENERATOR = b'<meta name="generator" content="ruledelta'
_HEAD_BYTES = 2048


def is_our_page(data: bytes) -> bool:
    return _GENERATOR in data[:_HEAD_BYTES]


def is_our_report(data: bytes) -> bool:
    return is_our_page(data) or data.endswith(DOCX_SIGNATURE)
