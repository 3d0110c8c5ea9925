"""Finds where a further filing starts in a document that holds several.

A filing starts with a head: its own date beside a subject line, a salutation or a notice's number.
A letter that is an exhibit to a filing, or the notice to members that goes with it, starts none.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import date
from enum import IntEnum
from itertools import pairwise, takewhile
from typing import NamedTuple

from ruledelta import labels, vocabulary
from ruledelta.dates import find_dates
from ruledelta.markup.parts import NOTE_MARKER, Entry, letter_length, opens_letter, shows_change
from ruledelta.styled import Layout, StyledParagraph

# A date, an address, a subject and a salutation lie within this many blocks of each other.
_HEAD_BLOCKS = 16
# A letter says what it is within this many blocks of its head.
_LEAD_BLOCKS = 3
_LETTERHEAD_BLOCKS = 8
_COVER_BLOCKS = 80
# A line that gives a document's date has no more characters than this beside the date.
_BESIDE_DATE = 50
# The table of a memorandum's To, From, Date and Subject has no more characters than this.
_FIELDS_CHARACTERS = 600
# In a longer block, a date counts only on a line that is labelled "Date".
_LINE_CHARACTERS = 160
# A notice that is dated further than this from a filing is about something else.
_RELATED_DAYS = 30
_INITIALS = re.compile(r"[A-Z]\.[A-Z]\.$")
_YEAR = re.compile(r"\d{4}|/\d\d")
# "Submission No. 25-044", "Submission TMK 24-52"
_NUMBER = re.compile(r"submission\b[^\d\n]{0,15}(\d+-\d\w*)", re.IGNORECASE)


class Standing(IntEnum):
    """A document's claim to lead the others that it came with."""

    NO_LETTER = 0
    NOTICE = 1
    FILING = 2


class Head(NamedTuple):
    """The blocks from a letterhead to the first paragraph of the letter, and what they say."""

    blocks: range
    standing: Standing
    dated: date | None = None
    number: str | None = None

    def goes_with(self, filing: "Head") -> bool:
        """Whether this opens a document that belongs to a filing, and not a filing of its own."""
        if self.standing == filing.standing and self.dated == filing.dated and self.number:
            return self.number == filing.number
        if not (self.dated and filing.dated):
            return self.standing < filing.standing or filing.dated is not None
        days = abs((self.dated - filing.dated).days)
        return self.standing < filing.standing and days <= _RELATED_DAYS


def first_head(layout: Layout) -> Head:
    """The head of the letter that a document opens with, after any cover sheet."""
    entries = [Entry(block) for block in layout.blocks[: _COVER_BLOCKS + _HEAD_BLOCKS]]
    head = next(_heads(entries), None)
    if head and _opens_document(entries, head):
        return head
    # An excerpt or the text of an e-mail may have no date.
    letter = entries[: letter_length(entries)]
    if not letter or any(entry.exhibit for entry in letter[:_LETTERHEAD_BLOCKS]):
        return Head(range(0), Standing.NO_LETTER)
    if _is_to_commission(letter):
        return Head(range(0), Standing.FILING)
    return Head(range(0), Standing.NOTICE if any(map(opens_letter, letter)) else Standing.NO_LETTER)


def has_rule_text(layout: Layout) -> bool:
    return any(_is_rule_text(entry) or entry.legend for entry in map(Entry, layout.blocks))


def split_filings(layout: Layout) -> list[Layout]:
    """A layout for each filing, with the footnotes and the furniture that belong to it."""
    entries = [Entry(block) for block in layout.blocks]
    starts = sorted({0, *_later_starts(entries)})
    if len(starts) == 1:
        return [layout]
    filings = [Layout(layout.blocks[a:b]) for a, b in pairwise([*starts, len(entries)])]
    pages = [filing.blocks[0].page or 0 for filing in filings[1:]]
    for note in layout.footnotes:
        owner = filings[bisect_right(pages, note.page)] if note.page else _caller(note, filings)
        owner.footnotes.append(note)
    for item in layout.furniture:
        for owner in [filings[bisect_right(pages, item.page)]] if item.page else filings:
            owner.furniture.append(item)
    return filings


def _caller(note: StyledParagraph, filings: Sequence[Layout]) -> Layout:
    """The first filing that has a footnote's marker in its text, and no such footnote yet."""
    marker = NOTE_MARKER.findall(note.text)[:1]
    for filing in filings:
        is_called = any(set(marker) & set(NOTE_MARKER.findall(b.text)) for b in filing.blocks)
        if is_called and not any(
            NOTE_MARKER.findall(n.text)[:1] == marker for n in filing.footnotes
        ):
            return filing
    return filings[0]


def _later_starts(entries: Sequence[Entry]) -> Iterator[int]:
    current, floor = Head(range(0), Standing.NO_LETTER), 0
    has_cover = False
    for head in _heads(entries):
        start = head.blocks.start
        if not floor and _opens_document(entries, head):
            current, has_cover = head, any(entry.opens_with("cover") for entry in entries[:start])
        elif not (
            head.goes_with(current)
            or _is_exhibit(entries, head)
            or _repeats(entries, head, current)
        ):
            yield _cover_start(entries, start, floor) if has_cover else start
            current = head
        floor = head.blocks.stop


def _opens_document(entries: Sequence[Entry], head: Head) -> bool:
    """Whether only a cover sheet or a few lines of titles come before a head."""
    before = entries[: head.blocks.start]
    if any(entry.opens_with("cover") for entry in before):
        return True
    if any(entry.exhibit for entry in entries[: head.blocks.stop]):
        return False
    return sum(map(_is_sentence, before)) < _LEAD_BLOCKS and len(before) <= _HEAD_BLOCKS


def _heads(entries: Sequence[Entry]) -> Iterator[Head]:
    floor = 0
    for index, entry in enumerate(entries):
        if index < floor or not (dated := _date_of(entry)):
            continue
        below = takewhile(_may_be_in_head, entries[index + 1 : index + _HEAD_BLOCKS])
        blocks = range(_top(entries, index, floor), index + 1 + len(list(below)))
        own = entries[blocks.start : blocks.stop]
        if any(_has_subject(each) or each.says("issue") for each in own):
            is_filed = _is_to_commission(entries[blocks.start : blocks.stop + _LEAD_BLOCKS])
            number = _NUMBER.search("\n".join(each.text for each in own))
            standing = Standing.FILING if is_filed else Standing.NOTICE
            yield Head(blocks, standing, dated, number[1] if number else None)
            floor = blocks.stop


def _date_of(entry: Entry) -> date | None:
    """The date on a line such as "March 3, 2025" or "Circular 24/131, issued 9 May 2024"."""
    if len(entry.text) > _FIELDS_CHARACTERS or not _YEAR.search(entry.text):
        return None
    other = vocabulary.phrases("structure", "letter.other_date")
    for line in entry.text.split("\n"):
        may_be_own = "date" in line[:12].lower() or len(entry.text) <= _LINE_CHARACTERS
        if may_be_own and not line.endswith(".") and not other.search(line):
            for found in find_dates(line):
                if len(line) - (found.end - found.start) <= _BESIDE_DATE:
                    return found.value
    return None


def _has_subject(entry: Entry) -> bool:
    """Whether a block has a subject line or a salutation, on any of its lines."""
    subject = vocabulary.phrases("structure", "letter.subject")
    lines = entry.text.split("\n") if len(entry.text) <= _FIELDS_CHARACTERS else []
    labelled = (line[found.end() :] for line in lines if (found := subject.match(line)))
    return opens_letter(entry) or any(rest.startswith((":", "\t")) for rest in labelled)


def _is_sentence(entry: Entry) -> bool:
    """Unlike "1155 21st Street, N.W." and a subject that ends in a full stop."""
    is_ended = entry.is_paragraph and entry.text.endswith((".", ".”", ".)"))
    is_ended = is_ended and not _INITIALS.search(entry.text[-4:])
    return is_ended and not labels.is_title(entry.text, 30) and not opens_letter(entry)


def _may_be_in_head(entry: Entry) -> bool:
    is_long = len(entry.text) > _FIELDS_CHARACTERS and not opens_letter(entry)
    return not (is_long or _is_sentence(entry) or entry.closes or entry.exhibit)


def _is_to_commission(entries: Sequence[Entry]) -> bool:
    text = "\n".join(entry.text for entry in entries)
    return vocabulary.phrases("structure", "letter.to_commission").search(text) is not None


def _top(entries: Sequence[Entry], dateline: int, floor: int) -> int:
    """The first block of the letterhead that stands above a date."""
    page, start = entries[dateline].block.page, dateline
    while start > max(floor, dateline - _LETTERHEAD_BLOCKS):
        above = entries[start - 1]
        if above.block.page != page:
            return start
        if not (_may_be_in_head(above) and above.is_short) or shows_change(above.spans):
            break
        start -= 1
    # With no page break to go by, the lines above the date may be the last letter's signature.
    signed = (i for i in range(dateline - 1, start - 1, -1) if _ends_letter(entries[i]))
    return next(signed, start - 1) + 1


def _ends_letter(entry: Entry) -> bool:
    return entry.opens_with("enclosures") or (entry.says("job") and not entry.says("addressed"))


def _is_rule_text(entry: Entry) -> bool:
    return bool(entry.exhibit) or entry.heads_rule or shows_change(entry.spans)


def _is_exhibit(entries: Sequence[Entry], head: Head) -> bool:
    """Whether a letter stands straight under an exhibit's heading, and so is that exhibit."""
    start = head.blocks.start
    for index in range(start - 1, max(start - 3, 0), -1):
        entry = entries[index]
        if entry.exhibit:
            # After a signature, "Exhibit A" may be a line of the list of enclosures.
            pages = [entries[i].block.page for i in (index - 1, index, start)]
            return pages[1] == pages[2] or pages[0] != pages[1]
        if not entry.is_short or _is_sentence(entry) or _is_rule_text(entry):
            break
    return False


def _repeats(entries: Sequence[Entry], head: Head, current: Head) -> bool:
    """Whether a head is only the date and subject that a letter repeats at the top of a page."""
    if head.dated != current.dated or head.number not in (None, current.number):
        return False
    lines = {entries[index].text for index in current.blocks}
    subjects = [entries[index] for index in head.blocks if _has_subject(entries[index])]
    is_signed = any(entry.closes for entry in entries[current.blocks.stop : head.blocks.start])
    return not subjects or (not is_signed and all(entry.text in lines for entry in subjects))


def _cover_start(entries: Sequence[Entry], start: int, floor: int) -> int:
    above = range(start, max(floor, start - _COVER_BLOCKS), -1)
    return next((index for index in above if entries[index].opens_with("cover")), start)
