"""Text that is safe to show: no character of it can move a cursor or reorder what is around it."""

import re

# Every control character but the tab and the line feed, and Unicode's line and paragraph breaks.
_CONTROLS = "\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029"
# Marks, embeddings, overrides and isolates, which can show "900" as "009".
_DIRECTIONS = "\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069"
_UNSAFE = re.compile(f"[{_CONTROLS}{_DIRECTIONS}]")
# The same characters in UTF-8, without those below U+0020, which JSON escapes by itself.
_UNSAFE_IN_JSON = re.compile(
    rb"\x7f|\xc2[\x80-\x9f]|\xd8\x9c|\xe2\x80[\x8e\x8f\xa8-\xae]|\xe2\x81[\xa6-\xa9]"
)


def printable(text: str) -> str:
    """The text with U+FFFD in the place of each control or direction character."""
    return _UNSAFE.sub("\ufffd", text.replace("\r\n", "\n"))


def printable_line(text: str) -> str:
    """The same on one line, so that a file's name cannot forge a message of its own."""
    return printable(text).replace("\n", " ").replace("\t", " ")


def printable_json(data: bytes) -> bytes:
    """The same JSON value, with those characters written as escapes."""
    return _UNSAFE_IN_JSON.sub(lambda match: b"\\u%04x" % ord(match[0].decode()), data)
