"""Splits a document into cover sheet, letter, exhibits and clean copy, and finds the amended text.

Every block lands in exactly one part, in order. Marks count only in blocks flagged `amended`.
"""

import re
from collections.abc import Sequence
from functools import cached_property, reduce
from itertools import pairwise, takewhile
from operator import or_
from typing import NamedTuple

from msgspec import Struct

from ruledelta import labels, vocabulary
from ruledelta.dates import find_dates
from ruledelta.markup.legend import Legend, read_legend
from ruledelta.model import SectionKind
from ruledelta.styled import Layout, Span, Style, StyledBlock, StyledParagraph

# A letter opens within this many blocks of the start, or of the end of a cover sheet.
_OPENING_BLOCKS = 45
# No line of a signature block, and no title, is longer than this many characters.
_SHORT = 160
# An exhibit says that it is the clean copy within its first lines.
_TITLE_BLOCKS = 6
NOTE_MARKER = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_BRACKETED_FIGURE = re.compile(r"\[[^\]]*\d[^\]]*\] ?$")
_BRACKETS = re.compile(r"[\[\]]")


class Entry:
    """A block, with tests of what it is: a heading, a legend, a date, a closing and so on."""

    def __init__(self, block: StyledBlock) -> None:
        self.block = block
        self.is_paragraph = isinstance(block, StyledParagraph)
        self.text = block.text
        self.amended = False

    @cached_property
    def spans(self) -> list[Span]:
        if isinstance(self.block, StyledParagraph):
            return self.block.spans
        return [span for row in self.block.rows for cell in row for span in cell.spans]

    @cached_property
    def legend(self) -> Legend | None:
        return read_legend(self.text)

    @cached_property
    def exhibit(self) -> labels.Label | None:
        return labels.exhibit_label(self.text) if self.is_paragraph else None

    @cached_property
    def heads_rule(self) -> bool:
        if not isinstance(self.block, StyledParagraph):
            return False
        text = _BRACKETS.sub("", self.text[: 4 * _SHORT])
        return labels.heading_label(text, styled=self.block.heading) is not None

    @property
    def is_short(self) -> bool:
        return self.is_paragraph and len(self.text) <= _SHORT

    @property
    def is_date(self) -> bool:
        dates = find_dates(self.text) if self.is_short else []
        return any(found.start == 0 and found.end == len(self.text) for found in dates)

    def opens_with(self, key: str, then: str = "") -> bool:
        match = vocabulary.phrases("structure", f"letter.{key}").match(self.text)
        return match is not None and re.match(then, self.text[match.end() :]) is not None

    def says(self, key: str) -> bool:
        return vocabulary.phrases("structure", f"letter.{key}").search(self.text) is not None

    @property
    def closes(self) -> bool:
        return self.opens_with("closing", r"\s*(,|$)") or self.opens_with("signature")


class Attachment(NamedTuple):
    """A document that came with the letter as a file of its own."""

    layout: Layout
    # Its file's name says that it is the clean copy.
    is_clean: bool


class Part(Struct):
    kind: SectionKind
    entries: list[Entry]


def split(blocks: Sequence[StyledBlock], attached: Sequence[Attachment] = ()) -> list[Part]:
    entries = [Entry(block) for block in blocks]
    for index in labels.long_list_items(entry.text for entry in entries):
        entries[index].heads_rule = False
    start = _cover_end(entries)
    end = start + letter_length(entries[start:])
    parts = [Part("cover", entries[:start]), Part("letter", entries[start:end])]
    _flag_text_set_out(parts[1].entries)
    has_text = any(entry.amended for entry in parts[1].entries)
    exhibits = [(exhibit, False) for exhibit in _exhibits(entries[end:])]
    for layout, is_clean in attached:
        exhibits += [(each, is_clean) for each in _exhibits(list(map(Entry, layout.blocks)))]
    for exhibit, is_clean in exhibits:
        if exhibit[0].opens_with("cover"):
            parts.append(Part("cover", exhibit))
        elif has_text and (is_clean or any(map(_says_clean, exhibit[:_TITLE_BLOCKS]))):
            parts.append(Part("clean_copy", exhibit))
        else:
            parts.append(Part("exhibit", exhibit))
            for entry in exhibit:
                entry.amended = not (entry.exhibit or _is_only_legend(entry))
            has_text = has_text or len(exhibit) > 1
    return [part for part in parts if part.entries]


def _cover_end(entries: list[Entry]) -> int:
    """A cover sheet in front runs up to the date line of the letter."""
    if not any(entry.opens_with("cover") for entry in entries[:_TITLE_BLOCKS]):
        return 0
    opening = next((i for i, entry in enumerate(entries) if opens_letter(entry)), None)
    if opening is None:
        return next((i for i, e in enumerate(entries) if e.exhibit or e.heads_rule), len(entries))
    for index in range(opening, max(opening - _OPENING_BLOCKS, 0), -1):
        if entries[index].is_date:
            return index
    return opening


def opens_letter(entry: Entry) -> bool:
    return entry.opens_with("subject", r"\s*:") or (
        entry.is_short and entry.opens_with("salutation")
    )


def letter_length(entries: list[Entry]) -> int:
    head = entries[:_OPENING_BLOCKS]
    opening = next((i for i, entry in enumerate(head) if opens_letter(entry)), None)
    if opening is None:
        front = takewhile(lambda entry: not _opens_text(entry), head)
        opening = next((i for i, e in enumerate(front) if _announces(e)), None)
        if opening is None:
            return 0
    body = range(opening + 1, len(entries))
    closing = next((i for i in body if entries[i].opens_with("closing", r"\s*(,|$)")), None)
    if closing is None:
        closing = next((i for i in body if entries[i].closes), None)
    if closing is not None:
        return _signature_end(entries, closing)
    # Unsigned, or an excerpt. A memo has no salutation, and its headed sections are its content.
    is_memo = not any(entry.opens_with("salutation") for entry in head)
    for index in body:
        entry = entries[index]
        is_heading = entry.is_short and entry.text.isupper()
        if entry.exhibit or (is_memo and (is_heading or _opens_text(entry))):
            return index
    return len(entries)


def _opens_text(entry: Entry) -> bool:
    return bool(entry.exhibit) or entry.heads_rule or _is_only_legend(entry)


def _announces(entry: Entry) -> bool:
    return entry.is_paragraph and not labels.is_title(entry.text) and entry.says("announces")


def _signature_end(entries: list[Entry], closing: int) -> int:
    """Where the names, titles and list of enclosures under the closing stop."""
    listed: set[str] | None = None
    for index in range(closing + 1, len(entries)):
        entry, previous = entries[index], entries[index - 1]
        named = _named_exhibits(entry)
        if entry.opens_with("enclosures", r"\s*(:|$|\()") or (
            named and _continues_list(entry, named, listed)
        ):
            listed = (listed or set()) | named
        elif _opens_attachment(entry, bool(listed)) or (
            entry.block.page != previous.block.page and not entry.says("job")
        ):
            return index
    return len(entries)


def _named_exhibits(entry: Entry) -> set[str]:
    starts = vocabulary.phrases("structure", "label.exhibit").finditer(entry.text)
    return {
        match[1]
        for start in starts
        if (match := re.match(r"\s+([A-Z\d]\w*)", entry.text[start.end() :]))
    }


def _continues_list(entry: Entry, named: set[str], listed: set[str] | None) -> bool:
    is_bare = entry.exhibit is not None and entry.exhibit.end == len(entry.text)
    return listed is not None and not named & listed and not is_bare


def _opens_attachment(entry: Entry, in_list: bool) -> bool:
    if entry.exhibit or not entry.is_short or entry.heads_rule or entry.opens_with("cover"):
        return True
    # A line of the list of enclosures may wrap, and looks like any other title.
    return not in_list and (bool(entry.legend) or entry.says("attachment_title"))


def _exhibits(entries: list[Entry]) -> list[list[Entry]]:
    starts = [0]
    # "Clean copy" among an exhibit's title lines describes that exhibit; later, it opens another.
    in_title = True
    for index, entry in enumerate(entries):
        if entry.exhibit or entry.opens_with("cover") or (_says_clean(entry) and not in_title):
            starts.append(index)
            in_title = True
        elif not entry.is_short or entry.text.endswith("."):
            in_title = False
    return [entries[a:b] for a, b in pairwise([*starts, len(entries)]) if a < b]


def _says_clean(entry: Entry) -> bool:
    return entry.is_short and entry.says("clean_copy") and not entry.text.endswith(".")


def _is_only_legend(entry: Entry) -> bool:
    """A legend often underlines or strikes its own words as samples, which are no change."""
    legend = entry.legend if entry.is_paragraph else None
    return bool(
        legend
        and (legend.names_marks or legend.moves)
        and 2 * len(legend.text or "") > len(entry.text)
    )


def shows_change(spans: Sequence[Span]) -> bool:
    """Whether there is a strike or a tracked change. One struck character may be a scan's speck."""
    styles = reduce(or_, (span.style for span in spans), Style.PLAIN)
    struck = sum(len(span.text.strip()) for span in spans if span.style & Style.STRIKE)
    is_tracked = styles & (Style.TRACKED_INSERT | Style.TRACKED_DELETE | Style.CARET)
    return bool(is_tracked or struck > 1 or (struck and styles & Style.UNDERLINE))


def _replaces_figure(spans: Sequence[Span]) -> bool:
    """Whether there is a change such as "[30] <u>15</u>", which no prose has by chance."""
    return any(
        span.style & Style.UNDERLINE and _BRACKETED_FIGURE.search(previous.text[-40:])
        for previous, span in pairwise(spans)
        if any(map(str.isdigit, span.text))
    )


def _flag_text_set_out(letter: list[Entry]) -> None:
    """Flag the rule text that a letter sets out between its own paragraphs."""
    inside = False
    opening = next((i for i, entry in enumerate(letter) if opens_letter(entry)), 0)
    salutation = next((i for i, e in enumerate(letter) if e.opens_with("salutation")), opening)
    for entry in letter[salutation + 1 :]:
        if entry.closes:
            break
        is_changed = shows_change(entry.spans) or _replaces_figure(entry.spans)
        if entry.legend and entry.is_paragraph:
            inside = inside or not _named_exhibits(entry)
            continue
        if entry.heads_rule and not (entry.says("voice") or entry.opens_with("own_heading")):
            inside = True
        elif entry.is_paragraph and entry.says("voice") and not is_changed:
            inside = False
        entry.amended = inside or is_changed
