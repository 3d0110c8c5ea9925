"""Saved web pages as styled paragraphs and tables, with the marks that their tags and CSS give.

No script is run and nothing is fetched. A page that reads like no filing is refused, since it is
most often an error or login page that was saved in a filing's place.
"""

import codecs
import html
import io
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import cssselect2
from msgspec.structs import replace
from tinyhtml5.parser import HTMLParser

from ruledelta import limits, signatures, vocabulary
from ruledelta.errors import InputError
from ruledelta.model import Finding
from ruledelta.quoting import listed, shortened
from ruledelta.read.findings import Remark, findings_of
from ruledelta.read.html.page import Page
from ruledelta.read.html.sheets import Sheets
from ruledelta.read.signs import filing_signs
from ruledelta.read.text import read_text
from ruledelta.read.text.decode import decode
from ruledelta.spans import text_of
from ruledelta.styled import Reading, Span, Style, StyledBlock, StyledParagraph

_CHARSET = re.compile(rb"<meta[^>]{0,200}charset\s*=\s*[\"']?([\w-]+)", re.IGNORECASE)
_PRINT_IT = "print the page to PDF"
# A page with an error's title or a password box needs this many signs of a filing to be read.
_SURE_SIGNS = 3
# A page with this share of its text in one <pre> is a text file that was put on the web.
_TYPED_SHARE = 0.8
# So many inline elements and cells are open at once in an ordinary page.
_OPEN = 12
_TAGS = {Style.UNDERLINE: "u", Style.STRIKE: "s", Style.BOLD: "b"}


def read_html(data: bytes, beside: Mapping[str, bytes]) -> Reading:
    """`beside` holds the files that were saved with the page, among them its style sheets."""
    if signatures.is_our_report(data):
        cause = "it is a report that ruledelta wrote"
        raise InputError(cause, "give the filing itself, or the JSON beside the report")
    limits.enforce(data.count(b"<"), limits.HTML_TAGS, "tags", _PRINT_IT)
    root = _parsed(_decoded(data))
    try:
        sheets = Sheets(root, beside)
        page = Page(cssselect2.ElementWrapper.from_html_root(root), sheets)
    except RecursionError:
        raise InputError("its styles are nested too deeply", _PRINT_IT) from None
    _refuse_other_pages(root, page.blocks)
    findings = list(_findings(sheets.missing, [n for n in page.frames if n not in beside]))
    findings += _unshown(page)
    if typed := _typed_text(page):
        return replace(read_text(typed.encode()), findings=findings)
    return Reading("html", blocks=page.blocks, furniture=page.furniture, findings=findings)


def _decoded(data: bytes) -> str:
    """A page that is valid UTF-8 is taken as that, since saving often leaves a stale <meta>."""
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8-sig")
    if declared := _CHARSET.search(data, 0, 4096):
        with suppress(LookupError, ValueError):
            name = codecs.lookup(declared[1].decode()).name
            if not name.startswith(("utf", "iso8859-1", "ascii")):
                return data.decode(name)
    return decode(data)


class _Source(io.StringIO):
    """Stops the parser where its time or memory would grow with the square of the page's size."""

    def __init__(self, text: str, parser: Any) -> None:
        super().__init__(text)
        self._tree = parser.tree
        self._copies = 0

    def read(self, size: int | None = -1) -> str:
        text, depth = super().read(size), len(self._tree.open_elements)
        limits.enforce(depth, limits.HTML_DEPTH, "nested elements", _PRINT_IT)
        # A <b> or a <font> that is never closed is copied into every paragraph after it.
        self._copies += max(len(self._tree.active_formatting_elements) - _OPEN, 0) * text.count("<")
        limits.enforce(self._copies, limits.HTML_TAGS, "tags", _PRINT_IT)
        return text


def _parsed(text: str) -> Any:
    """As a browser parses it: libxml2 would end a <u> or an <s> at the first <p> inside it."""
    parser = HTMLParser(namespace_html_elements=False)
    try:
        return parser.parse(_Source(text, parser))
    except (AssertionError, RecursionError) as error:
        raise InputError("its tags are too tangled to read", _PRINT_IT) from error


def _spans(blocks: list[StyledBlock]) -> Iterator[list[Span]]:
    for block in blocks:
        if isinstance(block, StyledParagraph):
            yield block.spans
        else:
            yield from (cell.spans for row in block.rows for cell in row)


def _refuse_other_pages(root: Any, blocks: list[StyledBlock]) -> None:
    # A site's links name rules and filings on every page, its error pages too.
    unlinked = ([s for s in spans if Style.LINK not in s.style] for spans in _spans(blocks))
    signs = filing_signs("\n".join(map(text_of, unlinked)))
    signs += any(Style.STRIKE in span.style for spans in _spans(blocks) for span in spans)
    titles = (e for e in root.iter() if e.tag in ("title", "h1", "h2"))
    errors = vocabulary.phrases("wrappers", "errors")
    has_password = any(e.get("type", "").lower() == "password" for e in root.iter("input"))
    is_suspect = has_password or any(errors.search("".join(e.itertext())) for e in titles)
    if signs < (_SURE_SIGNS if is_suspect else 1):
        raise InputError(
            "it is a web page that shows no filing, perhaps an error or login page",
            "download the filing again, or print the page to PDF",
        )


def _findings(sheets: list[str], frames: list[str]) -> Iterator[Finding]:
    if sheets:
        message = (
            f"The page was saved without its style sheet {listed(sheets)}, so any "
            "underline or strike that only the sheet draws was not read. Save the page from the "
            "browser as a single file (.mhtml), or print it to PDF."
        )
        yield Finding("styles_not_read", "warning", message)
    if frames:
        message = (
            f"The page shows {listed(frames)} without holding it, so that was not read. If it "
            "is part of the filing, save it and read it too."
        )
        yield Finding("unread_part", "warning", message)


def _unshown(page: Page) -> Iterator[Finding]:
    """A closed tab or panel may hold the rule text. Most hidden text is only the site's."""
    if filing_signs(hidden := " ".join(page.hidden)):
        message = (
            "The page hides text that reads like a filing's, and that was left out. If it is in a "
            "closed tab or panel, open that and save the page again."
        )
        yield Finding("hidden_text", "warning", message, shortened(hidden, 200))
    yield from findings_of(Remark("comment", quote=text) for text in page.comments)


def _typed_text(page: Page) -> str | None:
    """The page as text with its marks as tags, if nearly all of it is typed in <pre>."""
    if page.typed_characters <= _TYPED_SHARE * sum(len(span.text) for span in page.shown):
        return None
    pieces = []
    for span in page.shown:
        tags = [tag for style, tag in _TAGS.items() if style in span.style]
        opening, closing = ("".join(f"<{end}{tag}>" for tag in tags) for end in ("", "/"))
        pieces.append(opening + html.escape(span.text, quote=False) + closing)
    return "".join(pieces)
