"""Cells that span rows and columns, as one grid. A nested table adds rows and columns to it."""

from dataclasses import dataclass
from itertools import accumulate, groupby

from ruledelta import limits
from ruledelta.styled import Span, StyledBlock, StyledCell, StyledParagraph, StyledTable


@dataclass
class PlacedCell:
    row: int
    column: int
    blocks: list[StyledBlock]
    colspan: int
    rowspan: int = 1


def grid_of(cells: list[PlacedCell]) -> StyledTable:
    contents = [_inner_rows(cell.blocks) for cell in cells]
    heights = [1] * max(cell.row + cell.rowspan for cell in cells)
    # A column in which no cell starts only makes ragged borders line up.
    widths: dict[int, int] = {}
    for cell, inner in zip(cells, contents, strict=True):
        heights[cell.row] = max(heights[cell.row], len(inner))
        widths[cell.column] = max(widths.get(cell.column, 1), *map(len, inner))
    columns = range(max(cell.column + cell.colspan for cell in cells))
    tops = [0, *accumulate(heights)]
    lefts = [0, *accumulate(widths.get(column, 0) for column in columns)]
    limits.enforce(tops[-1] * lefts[-1], limits.CELLS_PER_DOCX_TABLE, "cells in one table")
    rows: list[list[StyledCell]] = [[] for _ in range(tops[-1])]
    for cell, inner in zip(cells, contents, strict=True):
        top, bottom = tops[cell.row], tops[cell.row + cell.rowspan]
        left, right = lefts[cell.column], lefts[cell.column + cell.colspan]
        for row in rows[top:bottom]:
            row += [StyledCell([]) for _ in range(right - len(row))]
        for offset, row in enumerate(inner):
            rows[top + offset][left : left + len(row)] = row
            if len(row) == 1:
                row[0].colspan = right - left
        if len(inner) == 1:
            inner[0][0].rowspan = bottom - top
    return StyledTable(rows)


def _inner_rows(blocks: list[StyledBlock]) -> list[list[StyledCell]]:
    """A cell's content as rows: one for each stretch of paragraphs, and those of each table."""
    rows: list[list[StyledCell]] = []
    for _, group in groupby(blocks, type):
        spans: list[Span] = []
        for block in group:
            if isinstance(block, StyledParagraph):
                spans += [Span("\n"), *block.spans]
            else:
                rows += block.rows
        if spans:
            rows.append([StyledCell(spans[1:])])
    return rows or [[StyledCell([])]]
