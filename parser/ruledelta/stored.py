"""Result JSON: writing it, opening what any release wrote, and its schema."""

import re
from typing import Any

import msgspec

from ruledelta.errors import InputError
from ruledelta.model import SCHEMA_VERSION, Result
from ruledelta.printable import printable_json

_JSON_OBJECT = re.compile(rb'(?:\xef\xbb\xbf)?\s*\{\s*"')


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


def is_result(data: bytes) -> bool:
    """Whether a file is JSON, which can only be meant as a saved result."""
    return _JSON_OBJECT.match(data) is not None


def from_json(data: bytes) -> Result:
    data = data.removeprefix(b"\xef\xbb\xbf")
    try:
        if msgspec.json.decode(data, type=_Versioned).schema > SCHEMA_VERSION:
            raise InputError("it was saved by a later release of ruledelta", "upgrade ruledelta")
        return msgspec.json.decode(data, type=Result)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        cause = f"it is JSON but not a whole ruledelta result ({error})"
        raise InputError(cause, "give the filing itself, or extract it again") from None
