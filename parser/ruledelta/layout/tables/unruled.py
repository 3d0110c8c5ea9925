"""Builds the tables that only white space draws: their extent, columns, rows and then cells.

Such a table is "aligned" if it is a full grid whose cells are parted by gaps and whose rows can be
divided in one way only. Any other is "guessed".
"""

from itertools import pairwise
from math import inf

from ruledelta import cues
from ruledelta.layout.joining import Joiner
from ruledelta.layout.lines import Line, Region
from ruledelta.layout.tables.cells import cell_spans
from ruledelta.layout.tables.columns import FLUSH
from ruledelta.layout.tables.extent import stretches
from ruledelta.layout.tables.head import head_height, tiers
from ruledelta.layout.tables.pieces import Pieces, gutters, is_stretched, pieces_of
from ruledelta.layout.tables.row_spans import raise_centred_cells
from ruledelta.layout.tables.rows import RAGGED, Row, are_close, divided, first_of
from ruledelta.layout.tables.slots import Slot, Slots, slots_of
from ruledelta.styled import Box, Grid, StyledCell, StyledTable

# The least by which the chosen rows must beat any others, in the units of `rows.SURE`.
CLEAR_MARGIN = 1.0

# A table, and the indexes of its lines on the page.
Found = tuple[range, StyledTable]


def unruled_tables(regions: list[Region], joiner: Joiner, typed: bool) -> list[list[Found]]:
    """The tables of each page. One row is enough if the table goes on over the page break."""
    pages = [_pieces(region.lines, typed) for region in regions]
    found: list[list[Found]] = []
    for index, (region, rows) in enumerate(zip(regions, pages, strict=True)):
        resumed = bool(index and found[-1]) and found[-1][-1][0].stop == len(pages[index - 1])
        goes_on = any(gutters(row) for page in pages[index + 1 : index + 2] for row in page[:3])
        found.append([])
        floor = 0
        for lines in stretches(rows, resumed):
            start = max(lines.start, floor)
            is_rest = resumed and start == 0
            enough = 1 if goes_on and lines.stop == len(rows) else 2
            pieces = rows[start : lines.stop]
            if not (is_rest or sum(len(row) > 1 for row in pieces) >= enough):
                continue
            if table := _table(pieces, start, region.page.rulings, joiner, is_rest):
                found[-1].append(table)
                floor = table[0].stop
    return found


def _pieces(lines: list[Line], typed: bool) -> list[Pieces]:
    # A converter's spaces may be even by chance.
    margin = inf if typed else max((line.box.right for line in lines), default=0.0)
    return [[line] if is_stretched(line, margin) else pieces_of(line) for line in lines]


def _table(
    pieces: list[Pieces], offset: int, rulings: list[Box], joiner: Joiner, resumed: bool
) -> Found | None:
    lines = slots_of(pieces)
    # Specks that OCR read in a margin are no column.
    values = "".join(slot.line.text for slots in lines for at, slot in slots.items() if at)
    if not any(map(str.isalnum, values)):
        return None
    widths = _widths(lines)
    _, starts, margins = divided(lines, widths, resumed)
    ruled = _ruled_starts(lines, rulings)
    is_ruled = 2 * len(ruled) >= len(starts) > 2
    starts = [0, *ruled] if is_ruled else sorted({*starts, *ruled})
    rows = [lines[start:stop] for start, stop in pairwise([*starts, len(lines)])]
    first, last = _without_titles(rows, resumed)
    if first == last:
        return None
    kept = range(starts[first], starts[last - 1] + len(rows[last - 1]))
    if len(kept) < len(lines):
        inner = pieces[kept.start : kept.stop]
        return _table(inner, offset + kept.start, rulings, joiner, resumed)
    height = 0 if resumed else head_height(rows)
    head = [slots for row in rows[:height] for slots in row]
    is_plain = all(len(slots) <= len(row) for slots, row in zip(lines, pieces, strict=True))
    is_clear = is_ruled or min(margins[max(len(head) - 1, 1) : -1], default=inf) > CLEAR_MARGIN
    cells = _head_cells(head, widths, joiner) + _body_cells(rows[height:], widths, joiner)
    grid: Grid = "aligned" if is_plain and is_clear and _is_full_grid(cells) else "guessed"
    return range(offset, offset + len(lines)), StyledTable(cells, pieces[0][0].spans[0].page, grid)


def _is_full_grid(rows: list[list[StyledCell]]) -> bool:
    """Whether each place has a cell of its own. Only the first head may be missing."""
    first, *others = (cell for row in rows for cell in row)
    return all(cell.spans for cell in others) and first.colspan == first.rowspan == 1


def _head_cells(lines: list[Slots], widths: list[float], joiner: Joiner) -> list[list[StyledCell]]:
    rows = [_cells(tier, widths, joiner, is_head=True) for tier in tiers(lines) if tier]
    for column, cell in enumerate(rows[0]) if len(rows) > 1 else ():
        stop = column + cell.colspan
        reach = [at + under.colspan for at, under in enumerate(rows[1][:stop]) if under.spans]
        cell.rowspan += bool(cell.spans) and max(reach, default=0) <= column
    return rows


def _body_cells(rows: list[Row], widths: list[float], joiner: Joiner) -> list[list[StyledCell]]:
    spans = raise_centred_cells(rows)
    cells = [_cells(row, widths, joiner, is_head=False) for row in rows]
    for (row, column), count in spans.items():
        cells[row][column].rowspan = count
    return cells


def _widths(lines: list[Slots]) -> list[float]:
    widths = [0.0] * max(at + slot.colspan for slots in lines for at, slot in slots.items())
    for slots in lines:
        for column, slot in slots.items():
            if slot.colspan == 1:
                widths[column] = max(widths[column], slot.line.box.right - slot.line.box.left)
    return widths


def _ruled_starts(lines: list[Slots], rulings: list[Box]) -> list[int]:
    left = min(first_of(slots).box.right for slots in lines)
    levels = [box.top for box in rulings if box.left < left < box.right]
    return [
        index
        for index, (above, below) in enumerate(pairwise(map(first_of, lines)), 1)
        if any(above.baseline < level < below.baseline for level in levels)
    ]


def _without_titles(rows: list[Row], resumed: bool) -> tuple[int, int]:
    """The first row and the one after the last, without a title above or a heading below."""
    first, last = 0, len(rows)
    while first < last and not resumed and _is_outside(rows[first], rows[first + 1 :]):
        if first + 1 < last and _wraps_into(rows[first][-1], rows[first + 1][0]):
            break
        first += 1
    while first < last and _is_outside(rows[last - 1], rows[first : last - 1]):
        last -= 1
    return first, last


def _wraps_into(above: Slots, below: Slots) -> bool:
    """Whether a line is the top of a first head whose neighbours are set at the bottom."""
    if 0 not in above or 0 not in below or not are_close(above, below):
        return False
    upper, lower = above[0].line, below[0].line
    is_alike = upper.spans[0].style == lower.spans[0].style and above[0].colspan == 1
    return is_alike and upper.box.right > lower.box.right and not cues.ends_clause(upper.text)


def _is_outside(row: Row, others: list[Row]) -> bool:
    """Whether a row is one cell that is not in line with a column of values."""
    if len({column for slots in row for column in slots}) > 1:
        return False
    ((column, slot),) = row[0].items()
    return not column or not any(
        _lines_up(slot, slots[column]) for other in others for slots in other if column in slots
    )


def _lines_up(slot: Slot, other: Slot) -> bool:
    one, two, size = slot.line.box, other.line.box, slot.line.size
    is_centred = abs(one.left + one.right - two.left - two.right) < 2 * size
    return abs(one.left - two.left) < FLUSH * size or (is_centred and slot.colspan == 1)


def _cells(row: Row, widths: list[float], joiner: Joiner, is_head: bool) -> list[StyledCell]:
    cells = [StyledCell([]) for _ in widths]
    filled = sorted({column for slots in row for column in slots})
    solid = all(are_close(*pair) for pair in pairwise(row))
    for column, following in pairwise([*filled, len(widths)]):
        slots = [slots[column] for slots in row if column in slots]
        span = min(max(slot.colspan for slot in slots), following - column)
        # A head or a first cell is a name, however it is broken into lines.
        named = column == 0 or _is_name([slot.line.text for slot in slots], is_head)
        width = -inf if named else sum(widths[column : column + span]) * RAGGED
        cells[column] = StyledCell(cell_spans([s.line for s in slots], width, joiner, solid), span)
    return cells


def _is_name(texts: list[str], is_head: bool) -> bool:
    """Whether the lines of a cell are one name. Those of a list end alike, or have keys."""
    *upper, last = texts
    listed = any(":" in text or cues.last_word(text) == cues.last_word(last) for text in upper)
    return cues.is_title(" ".join(texts)) and (is_head or (cues.ends_name(last) and not listed))
