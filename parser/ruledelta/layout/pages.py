"""Lays out positioned pages: furniture, columns, footnotes, tables and then paragraphs."""

from itertools import pairwise
from math import inf
from operator import itemgetter

from msgspec.structs import replace

from ruledelta.layout import notices
from ruledelta.layout.cells import merge_tables, table_on_page, table_rests
from ruledelta.layout.footnotes import Notes
from ruledelta.layout.gutter import in_reading_order
from ruledelta.layout.joining import Joiner
from ruledelta.layout.line_numbers import without_line_numbers
from ruledelta.layout.lines import Line, line_of, shortened
from ruledelta.layout.margins import Sheet, strip_edges
from ruledelta.layout.paragraphs import Item, blocks_of, body_size
from ruledelta.layout.rows import table_of
from ruledelta.layout.ruled import take_ruled_tables
from ruledelta.layout.unruled import Pieces, is_next_line, rows_of, table_ranges
from ruledelta.spans import on_page
from ruledelta.styled import TABLE, Furniture, Layout, Page, StyledBlock, StyledTable

# In ems: about half of a typed line.
FOLIO_INDENT = 20


def lay_out_pages(pages: list[Page], tables: list[StyledBlock], typed: bool) -> Layout:
    """`typed` pages come from a text file, where positions are only as fine as its characters.

    `tables` are those that such a file spells out, one for each `TABLE` line.
    """
    furniture = [piece for page in pages for piece in page.furniture]
    all_lines = without_line_numbers(pages, furniture)
    joiner = Joiner(line.text for lines in all_lines for line in lines)
    sheets = [
        Sheet(page, *take_ruled_tables(lines, page.rulings, joiner))
        for page, lines in zip(pages, all_lines, strict=True)
    ]
    if typed and len(sheets) == 1:
        sheets = _paginated(sheets[0], furniture)
    else:
        strip_edges(sheets, typed, furniture)
    _strip_notices(sheets, furniture)
    _place_tables(sheets, tables)
    if not typed:
        sheets = [part for sheet in sheets for part in in_reading_order(sheet)]
    notes = Notes(body_size([line for sheet in sheets for line in sheet.lines]), typed)
    for sheet in sheets:
        sheet.lines = notes.take(sheet.lines, sheet.page.rulings, _floor(sheet))
    items = _with_tables([sheet for sheet in sheets if sheet.lines or sheet.tables], joiner)
    blocks = blocks_of(items, joiner, typed)
    first_items = {id(page[0]) for page in items}
    page_tops = {index for index, block in enumerate(blocks) if id(block) in first_items}
    # Typed text has blank lines wherever the converter could not read a stretch of a table.
    rests = page_tops | table_rests(blocks) if typed else page_tops
    blocks = merge_tables(blocks, rests, joiner, furniture)
    return Layout(blocks, notes.paragraphs(joiner), furniture)


def _place_tables(sheets: list[Sheet], tables: list[StyledBlock]) -> None:
    waiting = (table for table in tables if isinstance(table, StyledTable))
    for sheet in sheets if tables else ():
        marks = [line for line in sheet.lines if line.text == TABLE]
        for line, table in zip(marks, waiting, strict=False):
            page = line.spans[0].page
            sheet.tables.append((line.box, table_on_page(table, page) if page else table))
        sheet.lines = [line for line in sheet.lines if line.text != TABLE]


def _floor(sheet: Sheet) -> float:
    return max((box.bottom for box, _ in sheet.tables), default=-inf)


def _with_tables(sheets: list[Sheet], joiner: Joiner) -> list[list[Item]]:
    """Each page's lines and tables, from top to bottom."""
    rows = [rows_of(sheet.lines) for sheet in sheets]
    ranges = [table_ranges(page) for page in rows]
    opens = [bool(found) and found[0].start == 0 for found in ranges]
    closes = [
        bool(found) and found[-1].stop == len(page)
        for found, page in zip(ranges, rows, strict=True)
    ]
    resumes = [False, *closes]
    for index, beside in enumerate(zip(resumes, [*opens[1:], False], strict=False)):
        if any(beside):
            ranges[index] = table_ranges(rows[index], *beside)
    return [_items(*page, joiner) for page in zip(sheets, rows, ranges, resumes, strict=False)]


def _items(
    sheet: Sheet, rows: list[Pieces], ranges: list[range], resumes: bool, joiner: Joiner
) -> list[Item]:
    placed: list[tuple[float, Item]] = [(box.top, table) for box, table in sheet.tables]
    in_tables: set[int] = set()
    for found in ranges:
        resumed = resumes and found.start == 0
        if table := table_of(rows[found.start : found.stop], sheet.page.rulings, joiner, resumed):
            placed.append((sheet.lines[found.start].baseline, table))
            in_tables.update(found)
    placed += [(line.baseline, line) for at, line in enumerate(sheet.lines) if at not in in_tables]
    return [item for _, item in sorted(placed, key=itemgetter(0))]


def _paginated(sheet: Sheet, furniture: list[Furniture]) -> list[Sheet]:
    """Cuts text without form feeds into pages, at the headers and footers left in it."""
    texts = [line.text for line in sheet.lines]
    found = notices.page_breaks(texts, _set_off(sheet.lines))
    sheets = [Sheet(sheet.page, [])]
    for index, (line, page) in enumerate(
        zip(sheet.lines, notices.page_numbers(texts, found), strict=True)
    ):
        line = _on_page(line, page) if page else line
        sheets[-1].lines += _without(line, found.get(index), furniture)
        if index in found and sheets[-1].lines:
            sheets.append(Sheet(sheet.page, []))
    return sheets


def _set_off(lines: list[Line]) -> set[int]:
    """The lines that stand far to the right, under a blank line, as a page number does."""
    return {
        index
        for index, (above, line) in enumerate(pairwise(lines), 1)
        if line.box.left > FOLIO_INDENT * line.size
        and not is_next_line(above, line)
        and len(above.fragments) <= 2
        and not any(len(below.fragments) > 2 for below in lines[index + 1 : index + 2])
    }


def _on_page(line: Line, page: int) -> Line:
    return line_of(
        [replace(fragment, spans=on_page(fragment.spans, page)) for fragment in line.fragments]
    )


def _strip_notices(sheets: list[Sheet], furniture: list[Furniture]) -> None:
    lines = [line for sheet in sheets for line in sheet.lines]
    texts = [line.text for line in lines]
    found = notices.contents(texts) | notices.stamps(texts)
    by_line = {lines[index]: notice for index, notice in found.items()}
    for sheet in sheets if found else ():
        sheet.lines = [
            kept for line in sheet.lines for kept in _without(line, by_line.get(line), furniture)
        ]


def _without(line: Line, notice: notices.Notice | None, furniture: list[Furniture]) -> list[Line]:
    if notice is None or line.text == TABLE:
        return [line]
    furniture.append(replace(line.as_furniture(notice.reason), text=line.text[notice.start :]))
    return [shortened(line, len(line.text[: notice.start].rstrip()))] if notice.start else []
