"""Lays out positioned pages: furniture, columns, footnotes, tables and then paragraphs."""

from itertools import pairwise
from math import inf
from operator import itemgetter

from msgspec.structs import replace

from ruledelta.layout.furniture import wording
from ruledelta.layout.furniture.footnotes import Notes
from ruledelta.layout.furniture.line_numbers import without_line_numbers
from ruledelta.layout.furniture.margins import strip_edges
from ruledelta.layout.joining import Joiner
from ruledelta.layout.lines import Line, Region, is_next_line, line_of, sliced
from ruledelta.layout.order.captions import with_captions_raised
from ruledelta.layout.order.columns import in_reading_order
from ruledelta.layout.order.sheets import single_pages
from ruledelta.layout.paragraphs.gather import Item, blocks_of, body_size
from ruledelta.layout.tables.continued import merge_tables, table_on_page, table_rests
from ruledelta.layout.tables.ruled import take_ruled_tables
from ruledelta.layout.tables.unruled import unruled_tables
from ruledelta.model import Finding
from ruledelta.spans import on_page
from ruledelta.styled import TABLE, Furniture, Layout, Page, StyledBlock, StyledTable

# In ems: about half of a typed line.
FOLIO_INDENT = 20


def lay_out_pages(pages: list[Page], tables: list[StyledBlock], typed: bool) -> Layout:
    """`typed` pages come from a text file, where positions are only as fine as its characters.

    `tables` are those that such a file spells out, one for each `TABLE` line.
    """
    furniture = [piece for page in pages for piece in page.furniture]
    placed = single_pages(pages, typed)
    pages = [page for page, _ in placed]
    all_lines = without_line_numbers(pages, furniture)
    joiner = Joiner(line.text for lines in all_lines for line in lines)
    regions = [
        Region(page, *take_ruled_tables(lines, page.rulings, joiner), offset)
        for (page, offset), lines in zip(placed, all_lines, strict=True)
    ]
    if typed and len(regions) == 1:
        regions = _paginated(regions[0], furniture)
    else:
        strip_edges(regions, typed, furniture)
    _strip_by_wording(regions, furniture)
    _place_tables(regions, tables)
    findings: list[Finding] = []
    regions = [part for region in regions for part in in_reading_order(region, findings)]
    notes = Notes(body_size([line for region in regions for line in region.lines]), typed)
    for region in regions:
        body = notes.take(region.lines, region.page.rulings, _floor(region))
        region.lines = with_captions_raised(body)
        for line in region.lines if region.offset or region.is_column else ():
            line.offset, line.in_column = region.offset, region.is_column
    regions = [region for region in regions if region.lines or region.tables]
    items = _with_tables(regions, joiner, typed)
    blocks = blocks_of(items, joiner, typed)
    first_items = {id(page[0]) for page in items}
    page_tops = {index for index, block in enumerate(blocks) if id(block) in first_items}
    # Typed text has blank lines wherever the converter could not read a stretch of a table.
    rests = page_tops | table_rests(blocks) if typed else page_tops
    blocks = merge_tables(blocks, rests, joiner, furniture)
    return Layout(blocks, notes.paragraphs(joiner), furniture, findings)


def _place_tables(regions: list[Region], tables: list[StyledBlock]) -> None:
    waiting = (table for table in tables if isinstance(table, StyledTable))
    for region in regions if tables else ():
        marks = [line for line in region.lines if line.text == TABLE]
        for line, table in zip(marks, waiting, strict=False):
            page = line.spans[0].page
            region.tables.append((line.box, table_on_page(table, page) if page else table))
        region.lines = [line for line in region.lines if line.text != TABLE]


def _floor(region: Region) -> float:
    return max((box.bottom for box, _ in region.tables), default=-inf)


def _with_tables(regions: list[Region], joiner: Joiner, typed: bool) -> list[list[Item]]:
    """Each page's lines and tables, from top to bottom."""
    pages = []
    for region, found in zip(regions, unruled_tables(regions, joiner, typed), strict=True):
        taken = {index for lines, _ in found for index in lines}
        placed: list[tuple[float, Item]] = [(box.top, table) for box, table in region.tables]
        placed += [(region.lines[lines.start].baseline, table) for lines, table in found]
        placed += [(line.baseline, line) for at, line in enumerate(region.lines) if at not in taken]
        pages.append([item for _, item in sorted(placed, key=itemgetter(0))])
    return pages


def _paginated(region: Region, furniture: list[Furniture]) -> list[Region]:
    """Cuts text without form feeds into pages, at the headers and footers left in it."""
    texts = [line.text for line in region.lines]
    found = wording.page_breaks(texts, _set_off(region.lines))
    regions = [Region(region.page, [])]
    for index, (line, page) in enumerate(
        zip(region.lines, wording.page_numbers(texts, found), strict=True)
    ):
        line = _on_page(line, page) if page else line
        regions[-1].lines += _without(line, found.get(index), furniture)
        if index in found and regions[-1].lines:
            regions.append(Region(region.page, []))
    return regions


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


def _strip_by_wording(regions: list[Region], furniture: list[Furniture]) -> None:
    lines = [line for region in regions for line in region.lines]
    texts = [line.text for line in lines]
    found = wording.contents(texts) | wording.stamps(texts)
    by_line = {lines[index]: find for index, find in found.items()}
    for region in regions if found else ():
        region.lines = [
            kept for line in region.lines for kept in _without(line, by_line.get(line), furniture)
        ]


def _without(line: Line, find: wording.SetAside | None, furniture: list[Furniture]) -> list[Line]:
    if find is None or line.text == TABLE:
        return [line]
    furniture.append(replace(line.as_furniture(find.reason), text=line.text[find.start :]))
    return [sliced(line, 0, len(line.text[: find.start].rstrip()))] if find.start else []
