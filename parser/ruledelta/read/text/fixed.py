"""Hard-wrapped text to a page of fragments, as if it were typed in 10 point Courier."""

import re
from itertools import compress, groupby, pairwise
from operator import itemgetter

from msgspec.structs import replace

from ruledelta import cues
from ruledelta.read.text.flowing import table_lines, table_of
from ruledelta.read.text.structure import BREAK, HEADING
from ruledelta.spans import merged, split, text_of, tidy
from ruledelta.styled import TABLE, Box, Fragment, Page, Span, Style, StyledBlock, StyledTable

SIZE = 10.0
CHARACTER = 6.0
LINE = 12.0
TAB_STOP = 8

# "words with single spaces", or the gap between two such stretches
STRETCH = re.compile(r"(?P<gap>[ \t]{2,}|\t)|(?:[^ \t]| (?![ \t]))+")


def pages_of(pages: list[list[list[Span]]]) -> tuple[list[Page], list[StyledBlock]]:
    """The pages, and the Markdown tables that the `TABLE` fragments on them stand for, in order."""
    tables: list[StyledBlock] = []
    typed = []
    for number, lines in enumerate(pages, 1):
        text: list[list[Span]] = []
        for in_table, group in groupby(zip(table_lines(lines), lines, strict=True), itemgetter(0)):
            found = [line for _, line in group]
            if not in_table:
                text += found
                continue
            for block in table_of(found):
                if isinstance(block, StyledTable):
                    tables.append(block)
                    text += [[], [Span(TABLE)], []]
                else:
                    text += [[], block.spans, []]
        typed.append(_page(_single_spaced(text), number))
    return typed, tables


def _single_spaced(lines: list[list[Span]]) -> list[list[Span]]:
    """Undoes the blank line after every line that a mail program or a bad line end leaves."""
    filled = [bool(text_of(line).strip()) for line in lines]
    if any(above and below for above, below in pairwise(filled)):
        return lines
    texts = [text_of(line).strip() for line in compress(lines, filled)]
    if not any(cues.runs_on(*pair) for pair in pairwise(texts)):
        return lines
    return [line for line, above in zip(lines, [False, *filled], strict=False) if not above]


def _page(lines: list[list[Span]], number: int) -> Page:
    fragments: list[Fragment] = []
    row = 0
    for line in lines:
        for part in split(_emboldened(line), BREAK):
            row += 1
            fragments += _fragments(merged(part), row * LINE)
    width = max((fragment.box.right for fragment in fragments), default=0.0)
    return Page(number, width, (row + 1) * LINE, fragments)


def _emboldened(line: list[Span]) -> list[Span]:
    if not text_of(line).startswith(HEADING):
        return line
    return [
        replace(span, text=span.text.replace(HEADING, ""), style=span.style | Style.BOLD)
        for span in line
    ]


def _fragments(line: list[Span], baseline: float) -> list[Fragment]:
    top, bottom = baseline - 0.8 * SIZE, baseline + 0.2 * SIZE
    groups: list[list[Span]] = [[]]
    column = 0
    for span in line:
        for found in STRETCH.finditer(span.text):
            text = found[0]
            if found["gap"] or (text[0] == " " and groups[-1] and groups[-1][-1].text[-1] == " "):
                groups.append([])
            width = len((" " * (column % TAB_STOP) + text).expandtabs(TAB_STOP)) - column % TAB_STOP
            if not found["gap"]:
                box = Box(column * CHARACTER, top, (column + width) * CHARACTER, bottom)
                groups[-1].append(replace(span, text=text, box=box))
            column += width
    fragments = []
    for spans in map(tidy, groups):
        if spans and (first := spans[0].box) and (last := spans[-1].box):
            fragments.append(Fragment(spans, first.union(last), baseline, SIZE))
    return fragments
