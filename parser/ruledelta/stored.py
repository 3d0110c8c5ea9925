"""Result JSON: writing it, opening what any release wrote, and its schema."""

import codecs
import re
from contextlib import suppress
from typing import Any

import msgspec

from ruledelta.errors import InputError
from ruledelta.model import SCHEMA_VERSION, Result
from ruledelta.printable import printable_json

# An object or a list of them, perhaps under a code fence, a comment or one of our own messages
_JSON_START = re.compile(rb'(?:(?:```|//|ruledelta: ).*\n\s*+)*+(?:\[\s*)*\{\s*["}]')
_SCHEMA_FIELD = re.compile(rb'"schema"\s*:\s*\d')
_HEAD_BYTES = 4096
_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


class _Versioned(msgspec.Struct):
    schema: int


def to_json(result: Result) -> bytes:
    """The result as UTF-8 JSON. The same result always gives the same bytes."""
    return _pretty(result)


def schema_json() -> bytes:
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return _pretty(dialect | msgspec.json.schema(Result))


def _pretty(value: Any) -> bytes:
    return printable_json(msgspec.json.format(msgspec.json.encode(value), indent=2)) + b"\n"


def is_json(data: bytes) -> bool:
    """Whether a file is JSON, whole or cut short, which can only be meant as a saved result."""
    head = _as_utf8(data[:_HEAD_BYTES]).lstrip()
    if _JSON_START.match(head):
        return True
    # A filing may open with a bracketed deletion or a quotation, so these have to parse.
    if head.startswith((b"[", b'"', b"null")):
        with suppress(msgspec.DecodeError, UnicodeDecodeError, RecursionError):
            msgspec.json.decode(_as_utf8(data), type=msgspec.Raw)
            return True
    return False


def is_result(data: bytes) -> bool:
    """Whether a file is one of ruledelta's results, unlike an export or another program's JSON."""
    if not is_json(data):
        return False
    text = _as_utf8(data)
    return text.lstrip().startswith(b"{") and _SCHEMA_FIELD.search(text) is not None


def _as_utf8(data: bytes) -> bytes:
    """PowerShell saves a command's output as UTF-16, and Notepad adds a byte order mark."""
    if data.startswith(_WIDE_MARKS):
        return data.decode("utf-16", "replace").encode()
    if 0 in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace").encode()
    return data.removeprefix(codecs.BOM_UTF8)


def from_json(data: bytes) -> Result:
    data = _as_utf8(data)
    try:
        if msgspec.json.decode(data, type=_Versioned).schema > SCHEMA_VERSION:
            raise InputError("it was saved by a later release of ruledelta", "upgrade ruledelta")
        return msgspec.json.decode(data, type=Result)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        cause = f"it is JSON but not a whole ruledelta result ({error})"
        raise InputError(cause, "give the filing itself, or extract it again") from None
