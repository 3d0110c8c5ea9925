"""Finds where a further filing starts in a document that holds several.

A letter that is an exhibit to a filing, or a notice to members behind it, stays in that filing.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import pairwise

from ruledelta import labels
from ruledelta.dates import find_dates
from ruledelta.markup.parts import NOTE_MARKER, Entry, letter_length, opens_letter, shows_change
from ruledelta.styled import Layout, StyledParagraph

# A date, an address, a subject and a salutation lie within this many blocks of each other.
_HEAD_BLOCKS = 16
# A letter says what it is within this many blocks of its subject line or salutation.
_LEAD_BLOCKS = 5
_LETTERHEAD_BLOCKS = 6
_COVER_BLOCKS = 80


class Standing(IntEnum):
    """A document's claim to lead the others that it came with."""

    NO_LETTER = 0
    NOTICE = 1
    # Prose that certifies or cites Part 40, with no subject line or salutation.
    UNADDRESSED = 2
    FILING = 3


def standing(layout: Layout) -> Standing:
    entries = [Entry(block) for block in layout.blocks[: _COVER_BLOCKS + _HEAD_BLOCKS]]
    heads = _heads(entries)
    if heads and not any(entry.exhibit for entry in entries[: heads[0].start]):
        return Standing.FILING if _is_to_commission(entries, heads[0]) else Standing.NOTICE
    letter = [] if heads else entries[: letter_length(entries)]
    is_filed = any(entry.says("to_commission") for entry in letter)
    return Standing.UNADDRESSED if is_filed else Standing.NO_LETTER


def has_rule_text(layout: Layout) -> bool:
    return any(_is_rule_text(entry) or entry.legend for entry in map(Entry, layout.blocks))


def split_filings(layout: Layout) -> list[Layout]:
    """A layout for each filing, with the footnotes and the furniture that belong to it."""
    entries = [Entry(block) for block in layout.blocks]
    starts = [0, *_later_starts(entries)]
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
    heads = _heads(entries)
    if len(heads) < 2:
        return
    has_cover = any(entry.opens_with("cover") for entry in entries[: heads[0].start])
    current = heads[0]
    for previous, head in pairwise(heads):
        start = _start(entries, head.start, previous.stop)
        is_notice = _is_to_commission(entries, current) and not _is_to_commission(entries, head)
        if is_notice or _is_exhibit(entries, start, head.start):
            continue
        # A subject line that is repeated at the top of each page opens no letter.
        is_open = not any(entry.closes for entry in entries[current.stop : start])
        lines = [entry.text for entry in entries[current.start : current.stop]]
        if is_open and all(entries[i].text in lines for i in head if opens_letter(entries[i])):
            continue
        if any(find_dates(entry.text) for entry in entries[start : head.stop + 2]):
            yield _cover_start(entries, start, previous.stop) if has_cover else start
            current = head


def _heads(entries: Sequence[Entry]) -> list[range]:
    """The blocks from each letter's subject line to its salutation, whichever comes first."""
    heads: list[range] = []
    for index, entry in enumerate(entries):
        if not opens_letter(entry):
            continue
        if heads and _continues(entries, heads[-1], index):
            heads[-1] = range(heads[-1].start, index + 1)
        else:
            heads.append(range(index, index + 1))
    return heads


def _continues(entries: Sequence[Entry], head: range, index: int) -> bool:
    between = entries[head.stop : index]
    if len(between) >= _HEAD_BLOCKS or any(entry.closes for entry in between):
        return False
    # A long subject may read like a sentence, so only a second line of one kind ends a head.
    kinds = {entries[i].opens_with("salutation") for i in head if opens_letter(entries[i])}
    return entries[index].opens_with("salutation") not in kinds or not any(map(_is_prose, between))


def _is_prose(entry: Entry) -> bool:
    is_sentence = entry.text.endswith(".") and not labels.is_title(entry.text, 30)
    return entry.is_paragraph and is_sentence


def _is_to_commission(entries: Sequence[Entry], head: range) -> bool:
    near = entries[_start(entries, head.start, 0) : head.stop + _LEAD_BLOCKS]
    return any(entry.says("to_commission") for entry in near)


def _start(entries: Sequence[Entry], opening: int, floor: int) -> int:
    """The first block of the letterhead, date and address that stand above a letter's opening."""
    start, page = opening, entries[opening].block.page
    while start > max(floor, opening - _HEAD_BLOCKS):
        above = entries[start - 1]
        if above.block.page != page or _is_prose(above) or above.closes or _is_rule_text(above):
            break
        start -= 1
    if page and start and entries[start - 1].block.page != page:
        return start
    # With no page break to go by, the lines above the date may be the last letter's signature.
    date = next((i for i in range(opening - 1, start - 1, -1) if entries[i].is_date), opening)
    first = date
    while first > max(start, date - _LETTERHEAD_BLOCKS) and _may_be_letterhead(entries[first - 1]):
        first -= 1
    return first


def _is_rule_text(entry: Entry) -> bool:
    return bool(entry.exhibit) or entry.heads_rule or shows_change(entry.spans)


def _may_be_letterhead(entry: Entry) -> bool:
    return entry.is_short and not (entry.says("job") or entry.opens_with("enclosures"))


def _is_exhibit(entries: Sequence[Entry], start: int, opening: int) -> bool:
    """Whether a letter stands straight under an exhibit's heading, and so is that exhibit."""
    for index in range(opening - 1, max(start - 3, -1), -1):
        entry = entries[index]
        if entry.exhibit:
            # After a signature, "Exhibit A" may be a line of the list of enclosures.
            return entry.block.page == entries[opening].block.page or (
                entry.block.page != entries[index - 1].block.page and index >= start - 2
            )
        if _is_prose(entry) or not entry.is_paragraph or _is_rule_text(entry):
            break
    return False


def _cover_start(entries: Sequence[Entry], start: int, floor: int) -> int:
    above = range(start, max(floor, start - _COVER_BLOCKS), -1)
    return next((index for index in above if entries[index].opens_with("cover")), start)
