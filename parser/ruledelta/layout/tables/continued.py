"""Joins the parts of a table that goes on over a page break."""

from itertools import pairwise
from math import inf
from typing import get_args

from msgspec.structs import replace

from ruledelta import cues, labels
from ruledelta.layout.joining import Joiner
from ruledelta.layout.lines import between
from ruledelta.spans import on_page
from ruledelta.styled import Furniture, Grid, StyledBlock, StyledCell, StyledParagraph, StyledTable

# In rows.
TALLEST_HEAD = 3
# In rows: about a page of a table.
NEAR_ROWS = 30
# In ems: the least by which a second column stands in from the margin.
SECOND_COLUMN = 4


def table_on_page(table: StyledTable, page: int) -> StyledTable:
    rows = [[replace(cell, spans=on_page(cell.spans, page)) for cell in row] for row in table.rows]
    return replace(table, rows=rows, page=page)


def table_rests(blocks: list[StyledBlock]) -> set[int]:
    """The tables that have no head of their own, or the same head as the table before them."""
    rests = set()
    for index, (above, block) in enumerate(pairwise(blocks), 1):
        if isinstance(above, StyledTable) and isinstance(block, StyledTable):
            head, first = ([cell.text for cell in table.rows[0]] for table in (above, block))
            if head == first or len(first) == 2 or not all(map(cues.is_title, filter(None, first))):
                rests.add(index)
    return rests


def merge_tables(
    blocks: list[StyledBlock], page_tops: set[int], joiner: Joiner, furniture: list[Furniture]
) -> list[StyledBlock]:
    """Joins each table whose index is in `page_tops` to one of its width just before it."""
    merged: list[StyledBlock] = []
    width = 0
    for index, block in enumerate(blocks):
        last = merged[-1] if merged else None
        if not isinstance(block, StyledTable):
            if isinstance(last, StyledTable) and _is_rest_of_cell(last, block):
                rest = [*(StyledCell([]) for _ in last.rows[-1][1:]), StyledCell(block.spans)]
                last.rows[-1] = _whole_row(last.rows[-1], rest, joiner)
            else:
                merged.append(block)
            continue
        if isinstance(last, StyledTable) and index in page_tops:
            block = _widened(block, last.rows[-NEAR_ROWS:])
        last_width, width = width, max(map(len, block.rows))
        if not (
            isinstance(last, StyledTable)
            and index in page_tops
            and (width == last_width or width == _filled_width(last.rows[-1]) > 2)
        ):
            merged.append(replace(block, rows=list(block.rows)))
            continue
        repeated = _repeated_rows(last, block)
        if repeated:
            head = StyledTable(block.rows[:repeated]).text
            furniture.append(Furniture(head, "repeated table head", block.page))
        rows = block.rows[repeated:]
        if rows and (_is_rest_of_row(last.rows[-1], rows[0]) or _is_overflow(last.rows, rows)):
            last.rows[-1] = _whole_row(last.rows[-1], rows.pop(0), joiner)
        last.rows += rows
        last.grid = max(last.grid, block.grid, key=get_args(Grid).index)
    return merged


def _is_rest_of_cell(table: StyledTable, paragraph: StyledParagraph) -> bool:
    """Whether a page break left only the end of the last row's one value on the next page."""
    *others, value = table.rows[-1]
    is_indented = (paragraph.first_indent or 0) > SECOND_COLUMN
    return (
        len(others) == 1
        and is_indented
        and bool(value.spans)
        and _is_cut(value.text, paragraph.text)
    )


def _widened(rest: StyledTable, above: list[list[StyledCell]]) -> StyledTable:
    """Gives a chart's last page its columns back, if every value there spans all products."""
    boxes = (span.box for row in above for cell in row[2:3] for span in cell.spans)
    edge = min((box.left for box in boxes if box), default=inf)
    values = (span.box for row in rest.rows for span in row[-1].spans)
    if any(len(row) != 2 for row in rest.rows) or not any(
        box and box.left < edge < box.right for box in values
    ):
        return rest
    added = max(map(len, above)) - 2
    rows = [
        [label, replace(value, colspan=1 + added), *(StyledCell([]) for _ in range(added))]
        for label, value in rest.rows
    ]
    return replace(rest, rows=rows)


def _filled_width(row: list[StyledCell]) -> int:
    return max((column + cell.colspan for column, cell in enumerate(row) if cell.spans), default=0)


def _repeated_rows(table: StyledTable, rest: StyledTable) -> int:
    count = 0
    for row, again in zip(table.rows[:TALLEST_HEAD], rest.rows, strict=False):
        if [cell.text.split() for cell in row] != [cell.text.split() for cell in again]:
            break
        count += 1
    return count


def _is_rest_of_row(row: list[StyledCell], rest: list[StyledCell]) -> bool:
    pairs = [(cell.text, more.text) for cell, more in zip(row, rest, strict=False) if more.spans]
    if len(row) < len(rest) or not pairs or not all(text for text, _ in pairs):
        return False
    if rest[0].spans:
        # "(Acme) Futures" begins no name, though "(iii)" may begin a row.
        text = rest[0].text
        is_aside = len(pairs) < len(row) and text[0] == "(" and not labels.label_length(text)
        return is_aside or cues.dangles(row[0].text) or all(_is_cut(*pair) for pair in pairs)
    return len(row) == 2 or any(_is_cut(*pair) for pair in pairs)


def _is_overflow(rows: list[list[StyledCell]], rest: list[list[StyledCell]]) -> bool:
    """Whether a page opens with a nearly empty row, in a table whose other rows are full.

    A title over a group of rows spans its columns, or is bold, or is not the only one.
    """
    first, *others = rest
    near = [*rows[-NEAR_ROWS:], *others[:NEAR_ROWS]]
    if not _is_sparse(first) or any(map(_is_sparse, near)) or len(rows[-1]) < len(first):
        return False
    return all(
        cell.spans
        and more.colspan == cell.colspan
        and more.spans[0].style == cell.spans[-1].style
        and " " in cell.text
        and any(map(str.isalpha, more.text))
        and not (cues.ends_clause(cell.text) or more.text.endswith(":"))
        for cell, more in zip(rows[-1], first, strict=False)
        if more.spans
    )


def _is_sparse(row: list[StyledCell]) -> bool:
    return 2 * sum(bool(cell.spans) for cell in row) < len(row)


def _is_cut(text: str, more: str) -> bool:
    return cues.dangles(text) or (cues.starts_lower(more) and not cues.ends_clause(text))


def _whole_row(row: list[StyledCell], rest: list[StyledCell], joiner: Joiner) -> list[StyledCell]:
    whole = list(row)
    for column, (cell, more) in enumerate(zip(row, rest, strict=False)):
        if more.spans:
            if cues.ends_clause(cell.text):
                spans = [*cell.spans, between(cell.spans[-1], more.spans[0], "\n"), *more.spans]
            else:
                spans = joiner.join([cell.spans, more.spans])
            whole[column] = StyledCell(spans, cell.colspan, cell.rowspan)
    return whole
