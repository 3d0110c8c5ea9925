"""Reads text files: converters' Markdown as blocks, hard-wrapped text as positioned pages.

Spans carry a page number only where the file has form feeds.
"""

import re
from itertools import pairwise

from ruledelta import cues, limits
from ruledelta.errors import InputError
from ruledelta.read.text import fixed, flowing
from ruledelta.read.text.decode import decode
from ruledelta.read.text.gaps import with_lines_rejoined
from ruledelta.read.text.headers import without_header
from ruledelta.read.text.inline import styled_lines
from ruledelta.read.text.raised import lower_raised
from ruledelta.read.text.structure import mark_structure
from ruledelta.spans import on_page, split, text_of
from ruledelta.styled import Reading, Span

# In characters: no column of prose is narrower.
NARROWEST_LINE = 30
# In hard-wrapped prose at least one long line in this many is seen to stop in mid-sentence.
LINES_TO_A_WRAP = 6

# "Gold     100"
COLUMN_GAP = re.compile(r"\S   +\S")


def read_text(data: bytes) -> Reading:
    limits.enforce(len(data), limits.TEXT_BYTES, "bytes of text")
    text, furniture = without_header(with_lines_rejoined(decode(data)))
    pages = _pages(styled_lines(mark_structure(lower_raised(text))))
    limits.enforce(len(pages), limits.PAGES, "pages")
    lines = [line for page in pages for line in page]
    if _is_hard_wrapped(lines):
        typed, tables = fixed.pages_of(pages)
        return Reading("text", pages=typed, blocks=tables, furniture=furniture)
    if not (blocks := flowing.blocks_of(lines)):
        raise InputError("it holds no text", "check that it is the right file")
    return Reading("text", blocks=blocks, furniture=furniture)


def _pages(lines: list[list[Span]]) -> list[list[list[Span]]]:
    pages: list[list[list[Span]]] = [[]]
    for line in lines:
        first, *others = split(line, "\f")
        # A form feed at either end of a line is no blank line.
        pages[-1] += [first] if first or not others else []
        pages += [[part] for part in others]
    if len(pages) == 1:
        return pages
    return [[on_page(line, number) for line in page] for number, page in enumerate(pages, 1)]


def _is_hard_wrapped(lines: list[list[Span]]) -> bool:
    in_tables = flowing.table_lines(lines)
    typed = [text_of(line) for line, skip in zip(lines, in_tables, strict=True) if not skip]
    filled = [(index, text) for index, text in enumerate(typed) if text.strip()]
    if sum(bool(COLUMN_GAP.search(text)) for _, text in filled) > 1 + len(filled) / 50:
        return True
    texts = [(index, " ".join(text.split())) for index, text in filled]
    lengths = [len(text) for _, text in texts if len(text) > NARROWEST_LINE]
    if 5 * sum(length for length in lengths if length > cues.WIDEST_LINE) > sum(lengths):
        return False
    steps = [
        following - index
        for (index, above), (following, below) in pairwise(texts)
        if len(above) > NARROWEST_LINE and cues.runs_on(above, below)
    ]
    # A converter leaves a blank line in mid-sentence here and there, where a page ended.
    return (1 in steps or len(steps) > 2) and LINES_TO_A_WRAP * len(steps) >= len(lengths)
