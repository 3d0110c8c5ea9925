"""Gathers a table that a converter strewed over paragraphs.

Its short cells share a paragraph, with tabs between them, and each long cell has one to itself.
No tab is left afterwards. The paragraphs stay apart unless a head gives a cell to each column.
"""

from collections import Counter
from itertools import pairwise, takewhile
from typing import NamedTuple

from msgspec.structs import replace

from ruledelta import cues
from ruledelta.layout.lines import between
from ruledelta.spans import split, text_of
from ruledelta.styled import Span, StyledBlock, StyledCell, StyledTable

# In paragraphs: the most that a row and a head take.
TALLEST_ROW = 4
TALLEST_HEAD = 20

Cells = list[list[Span]]


class _Part(NamedTuple):
    """A block, or a run of bullets, with the cells that it would give. A heading gives none."""

    blocks: list[StyledBlock]
    cells: Cells

    @property
    def text(self) -> str:
        return self.blocks[0].text

    @property
    def holds_values(self) -> bool:
        return len(self.cells) > 2 and any(map(str.isdigit, self.text))


def with_tables(blocks: list[StyledBlock]) -> list[StyledBlock]:
    parts = _parts(blocks)
    gathered: list[_Part] = []
    done = seen = 0
    for index, part in enumerate(parts):
        if index < seen or not part.holds_values or not (found := _rows(parts, index, done)):
            continue
        seen = found.stop
        rows = [_cells(parts[start : start + found.step]) for start in found]
        above = parts[max(done, found.start - TALLEST_HEAD) : found.start]
        titles = list(takewhile(_is_head_line, reversed(above)))[::-1]
        whole = not any(map(_is_scrap, above[-len(titles) - 1 : -len(titles)]))
        if whole and (head := _head(_cells(titles), len(rows[0]))):
            cells = [[StyledCell(spans) for spans in row] for row in [head, *rows]]
            gathered += parts[done : found.start - len(titles)]
            gathered.append(_Part([StyledTable(cells, cells[0][0].spans[0].page, "guessed")], []))
            done = found.stop
    return [without_tabs(block) for part in gathered + parts[done:] for block in part.blocks]


def _parts(blocks: list[StyledBlock]) -> list[_Part]:
    parts: list[_Part] = []
    for block in blocks:
        if isinstance(block, StyledTable) or block.heading:
            parts.append(_Part([block], []))
        elif block.text[0] not in cues.BULLETS:
            labelled = cues.label_length(block.text)
            parts.append(_Part([block], [] if labelled else split(block.spans, "\t")))
        elif parts and parts[-1].cells and parts[-1].text[0] in cues.BULLETS:
            parts[-1].blocks.append(block)
            parts[-1].cells[0] += [Span("\n", page=block.page), *block.spans]
        else:
            parts.append(_Part([block], [list(block.spans)]))
    return parts


def _rows(parts: list[_Part], index: int, floor: int) -> range:
    """Where the rows begin whose parts give the same numbers of cells as the one at `index`."""
    first = text_of(parts[index].cells[0])
    start = index if " " in first and cues.is_title(first) else index - 1
    later = range(index + 1, min(index + TALLEST_ROW + 1, len(parts)))
    step = next((at - index for at in later if parts[at].holds_values), index + 1 - start)
    shape = [len(part.cells) for part in parts[start : start + step]]
    if start < floor or step <= index - start or shape.count(1) != step - 1:
        return range(0)
    stop = start + step
    while [len(part.cells) for part in parts[stop : stop + step]] == shape:
        if not parts[stop + index - start].holds_values:
            break
        stop += step
    return range(start, stop, step)


def _cells(parts: list[_Part]) -> Cells:
    return [cell for part in parts for cell in part.cells]


def _is_head_line(part: _Part) -> bool:
    titled = cues.continues_title(part.text) and not cues.ends_clause(part.text)
    return bool(part.cells) and titled and not part.holds_values


def _is_scrap(part: _Part) -> bool:
    """Whether the part may be a line of a head, although it does not read as a title."""
    return bool(part.cells) and len(part.text) < cues.TAIL and not cues.ends_clause(part.text)


def _head(lines: Cells, width: int) -> Cells:
    texts = list(map(text_of, lines))
    counts = Counter(texts)
    # No two columns have the same head, so a line that recurs is the top of several.
    joins = [
        counts[above] > 1 or cues.dangles(above.lower()) or text.lower() in cues.DANGLING
        for above, text in pairwise(texts)
    ]
    if len(lines) - sum(joins) > width:
        joins = [
            joined or (text.lower() in cues.NAME_ENDINGS and not cues.ends_name(above))
            for joined, (above, text) in zip(joins, pairwise(texts), strict=True)
        ]
    cells = lines[:1]
    for joined, line in zip(joins, lines[1:], strict=True):
        if joined:
            cells[-1] = [*cells[-1], between(cells[-1][-1], line[0]), *line]
        else:
            cells.append(line)
    return cells if len(cells) == width else []


def without_tabs(block: StyledBlock) -> StyledBlock:
    if isinstance(block, StyledTable) or "\t" not in block.text:
        return block
    spans = [replace(span, text=span.text.replace("\t", " ")) for span in block.spans]
    return replace(block, spans=spans)
