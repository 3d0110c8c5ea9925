"""What kind of file some bytes are. The content decides, never the file's name."""

import codecs
import io
import re
import zipfile
from typing import Literal
from urllib.parse import unquote

from ruledelta import limits
from ruledelta.errors import InputError
from ruledelta.model import Format
from ruledelta.read.signs import filing_signs

Kind = Format | Literal["zip", "mail"]

_IMAGES = (b"\x89PNG\r\n", b"\xff\xd8\xff", b"II*\x00", b"MM\x00*")
_SAVE_AS = "open it in Word and save it as DOCX or PDF"
_UNPACK = ("it is a compressed archive other than a zip", "unpack it first")
_REFUSED = {
    b"\xd0\xcf\x11\xe0": (
        "it is an old .doc, an Outlook .msg or a password-protected Office file",
        "save a document as DOCX or PDF, and a message as .eml",
    ),
    b"{\\rtf": ("it is an RTF file", _SAVE_AS),
    b"\x1f\x8b": _UNPACK,
    b"7z\xbc\xaf": _UNPACK,
    b"Rar!\x1a": _UNPACK,
    b"GIF8": ("it is a GIF image", "convert it to PNG or TIFF"),
}
# Viewers accept a PDF whose header comes after up to this much junk.
_PDF_JUNK_BYTES = 1024
_PDF = re.compile(rb"%PDF-\d")
# The headers of an e-mail, or the comments that open a web page, end within this many bytes.
_HEAD_BYTES = 200_000
# The files by which Word, Excel and OpenDocument packages are known.
_OFFICE_PARTS = frozenset({"[content_types].xml", "_rels/.rels", "word/document.xml", "mimetype"})
# Lines of "Name: value", perhaps under a mailbox's "From " line
_MAIL_HEADERS = re.compile(r"\s*(?:From .*\n)?(?:[!-9;-~]+:.*\n(?:[ \t].*\n)*+)++")
_MIME_HEADER = re.compile(r"^content-(?:type: *\w+/|transfer-encoding:)", re.I | re.M)
# White space, comments and an XML declaration
_PROLOGUE = re.compile(r"(?:\s|<!--.*?-->|<\?xml\b[^>]*>)*+", re.I | re.S)
_PAGE = re.compile(r"<(?:!doctype\s+html|html|head|body|meta|title|style|link|script)\b", re.I)
_BLOCK = re.compile(r"<(?:p|div|h[1-6]|section|article|main|center|ol|ul)[\s>]", re.I)
# Markdown may hold HTML too, but has text between its tags' paragraphs: "</p>\n\nRule 7"
_MARKDOWN = re.compile(r">[ \t\r]*\n[ \t\r]*\n\s*+[^<]|\*\*|~~")


def kind_of(data: bytes) -> Kind:
    """Raises `InputError` for a kind of file that is not read."""
    if not data.strip():
        raise InputError("the file is empty", "download or export it again")
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "docx" if _is_office_package(data) else "zip"
    if data.startswith(_IMAGES):
        return "image"
    for signature, (cause, remedy) in _REFUSED.items():
        if data.startswith(signature):
            raise InputError(cause, remedy)
    head = _head(data)
    if (headers := _MAIL_HEADERS.match(head)) and _MIME_HEADER.search(headers[0]):
        return "mail"
    if _PDF.search(data, 0, _PDF_JUNK_BYTES):
        return "pdf"
    return "html" if _is_web_page(head) else "text"


def saved_name(address: str) -> str:
    """The name that a page's address for a file is saved under: "css/a.css?v=2" gives "a.css"."""
    path = re.split(r"[?#]", address, maxsplit=1)[0].removeprefix("cid:").replace("\\", "/")
    return unquote(path.rpartition("/")[2])


def _head(data: bytes) -> str:
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    head = data[:_HEAD_BYTES].decode("utf-16" if is_wide else "utf-8-sig", "replace")
    return head if "\n" in head else head.replace("\r", "\n")


def _is_office_package(data: bytes) -> bool:
    # Listing an archive's entries takes memory for each, so their signatures are counted first.
    limits.enforce(data.count(b"PK\x01\x02"), limits.ZIP_ENTRIES, "entries")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = {name.replace("\\", "/").lower() for name in archive.namelist()}
    except (zipfile.BadZipFile, ValueError, OSError, NotImplementedError, OverflowError):
        # A file that was cut short has no list of its contents, but names each before its data.
        return any(part in data[:_HEAD_BYTES] for part in (b"[Content_Types].xml", b"word/"))
    return not names.isdisjoint(_OFFICE_PARTS)


def _is_web_page(head: str) -> bool:
    prologue = _PROLOGUE.match(head)
    start = prologue.end() if prologue else 0
    if _PAGE.match(head, start):
        return True
    if head.lstrip().startswith("<?xml"):
        raise InputError(
            "it is XML, perhaps an error message saved in place of the filing",
            "download the filing again, or save it as DOCX or PDF",
        )
    # Without <html> or a heading it is no site's error page, so as text it need not be refused.
    is_fragment = _BLOCK.match(head, start) and not _MARKDOWN.search(head)
    return bool(is_fragment and ("<h1" in head.lower() or filing_signs(head)))
