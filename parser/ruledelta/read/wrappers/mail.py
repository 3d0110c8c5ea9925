"""The parts of an e-mail (.eml) or of a web page saved as one file (.mhtml)."""

import binascii
import codecs
import email
import email.errors
import email.header
import mimetypes
import re
from collections.abc import Iterator
from contextlib import suppress
from email.message import Message
from typing import cast

from ruledelta import limits
from ruledelta.errors import InputError
from ruledelta.read.formats import saved_name
from ruledelta.read.wrappers.file import Allowance, File

_TEXTS = ("text/plain", "text/html")
# The line above each message of a mailbox: "From desk@example.com Tue Apr  8 09:00:00 2025"
_NEXT_MESSAGE = re.compile(rb"^(?=From \S+ +\w{3} \w{3} .*\d{4})", re.MULTILINE)
_PADDING = re.compile(rb"[ \t](?<![ \t]{2})[ \t]*+(?=\r?\n)")
# A part whose bytes stand as they are, spaces and all
_RAW_PART = re.compile(rb"\n[Cc]ontent-[Tt]ransfer-[Ee]ncoding: *[Bb]inary|%PDF-|PK\x03\x04")
_UNFINISHED = (email.errors.CloseBoundaryNotFoundDefect, email.errors.StartBoundaryNotFoundDefect)
# The parser builds every part before any can be counted, so their dividing lines are counted first.
_DIVIDERS = 100_000
# What the standard library raises for a malformed parameter, such as "name*=a; name*0=b".
_BAD_HEADER = (LookupError, ValueError, TypeError, email.errors.MessageError)


def files_in_mail(data: bytes, allowance: Allowance) -> Iterator[File]:
    data = _as_sent(data)
    limits.enforce(data.count(b"\n--"), _DIVIDERS, "lines that divide parts")
    for text in filter(None, _NEXT_MESSAGE.split(data) if data.startswith(b"From ") else [data]):
        try:
            for file in _files(email.message_from_bytes(text), in_page=False):
                allowance.take(len(file.data))
                yield file
        except RecursionError:
            raise InputError("its parts are nested too deeply", "save the filing alone") from None
        except _BAD_HEADER as error:
            raise InputError("its headers are damaged", "save the filing alone") from error


def _as_sent(data: bytes) -> bytes:
    """Undoes what an editor does to a message: another encoding or line end, and padded lines."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8).lstrip()
    if b"\n" not in data:
        data = data.replace(b"\r", b"\n")
    return data if _RAW_PART.search(data) else _PADDING.sub(b"", data)


def _files(part: Message, *, in_page: bool) -> Iterator[File]:
    """`in_page` says that the part belongs to a web page, or to the HTML text of a message."""
    if part.is_multipart():
        for inner in _shown(part):
            yield from _files(inner, in_page=in_page or part.get_content_subtype() == "related")
    elif part.get_content_maintype() != "multipart":
        yield _file(part, in_page)
    if any(isinstance(defect, _UNFINISHED) for defect in part.defects):
        fault = InputError("the file is cut short or damaged", "save it again")
        yield File("the rest of the message", fault=fault)


def _shown(part: Message) -> list[Message]:
    """The inner parts, without plain text that repeats an HTML part and has lost its marks."""
    inner = cast(list[Message], part.get_payload())
    if part.get_content_maintype() == "message" and _header(part, "Content-Transfer-Encoding"):
        return list(map(_forwarded, inner))
    has_html = any(each.get_content_type() == "text/html" for each in part.walk())
    if part.get_content_subtype() == "alternative" and has_html:
        return [each for each in inner if each.get_content_type() != "text/plain"]
    return inner


def _forwarded(message: Message) -> Message:
    """Some programs encode an attached message, which then parses as text with no headers."""
    if not message.keys():
        with suppress(ValueError):
            return email.message_from_bytes(binascii.a2b_base64(str(message.get_payload())))
    return message


def _file(part: Message, in_page: bool) -> File:
    kind, name = part.get_content_type(), _file_name(part)
    data = cast(bytes, part.get_payload(decode=True) or b"")
    if kind.startswith("text/"):
        data = _as_utf8(data, part)
    is_attached = part.get_content_disposition() == "attachment"
    if kind in _TEXTS and not (name or is_attached):
        return File(_location(part) or "the message", data, "cover")
    name = name or _location(part) or f"attachment{mimetypes.guess_extension(kind) or ''}"
    is_resource = in_page and not is_attached and not kind.endswith(("/pdf", ".document"))
    return File(name, data, "resource" if is_resource or kind == "text/css" else "document")


def _as_utf8(data: bytes, part: Message) -> bytes:
    """Text that is valid UTF-8 is taken as that, since programs often state the wrong encoding."""
    with suppress(UnicodeDecodeError):
        if "\0" not in data.decode():
            return data
    with suppress(*_BAD_HEADER):
        charset = codecs.lookup(part.get_content_charset() or "").name
        # Browsers and mail programs read Latin-1 as Windows-1252, which has the curly quotes.
        return data.decode("cp1252" if charset == "iso8859-1" else charset).encode()
    return data


def _header(part: Message, name: str) -> str:
    return str(part.get(name, "")).strip()


def _file_name(part: Message) -> str:
    name = ""
    with suppress(*_BAD_HEADER):
        name = part.get_filename() or ""
        name = str(email.header.make_header(email.header.decode_header(name)))
    return name


def _location(part: Message) -> str:
    """The last step of the address that a page refers to the part by."""
    address = _header(part, "Content-Location") or _header(part, "Content-ID").strip("<>")
    return saved_name(address)
