"""Word's tables as one grid each."""

from collections.abc import Callable, Iterator

from ruledelta.read.docx.elements import Element, attribute, child, name_of, number, shown_children
from ruledelta.read.docx.revisions import REVISIONS, TRACKED, revision
from ruledelta.read.grid import PlacedCell, grid_of
from ruledelta.styled import Style, StyledBlock

# Word allows no more columns than this.
_WIDEST_SPAN = 63

ReadBlocks = Callable[[Element, Style], list[StyledBlock]]


def read_table(table: Element, state: Style, read_blocks: ReadBlocks) -> list[StyledBlock]:
    """The table; or its content, if it is a single cell that only draws a box around text."""
    cells = _cells(table, state, read_blocks)
    if not any(cell.blocks for cell in cells):
        return []
    return cells[0].blocks if len(cells) == 1 else [grid_of(cells)]


def _members(parent: Element, wanted: str, state: Style) -> Iterator[tuple[Element, Style]]:
    """A table's rows or a row's cells, through any content controls around them."""
    for element in shown_children(parent):
        name = name_of(element)
        if name != wanted:
            yield from _members(element, wanted, state | REVISIONS.get(name, Style.PLAIN))
        elif TRACKED not in (own := state | revision(child(element, f"{wanted}Pr"))):
            yield element, own


def _cells(table: Element, state: Style, read_blocks: ReadBlocks) -> list[PlacedCell]:
    cells: list[PlacedCell] = []
    above: dict[int, PlacedCell] = {}
    for index, (row, row_state) in enumerate(_members(table, "tr", state)):
        column = _columns(child(row, "trPr", "gridBefore"), least=0)
        current: dict[int, PlacedCell] = {}
        for element, cell_state in _members(row, "tc", row_state):
            properties = child(element, "tcPr")
            width = _columns(child(properties, "gridSpan"), least=1)
            blocks = read_blocks(element, cell_state)
            if not blocks and _continues(properties, "vMerge") and column in above:
                current[column] = above[column]
                current[column].rowspan += 1
            elif (
                not blocks and _continues(properties, "hMerge") and cells and cells[-1].row == index
            ):
                cells[-1].colspan += width
            else:
                current[column] = PlacedCell(index, column, blocks, width)
                cells.append(current[column])
            column += width
        above = current
    return cells


def _columns(element: Element | None, least: int) -> int:
    return min(max(number(element) or 0, least), _WIDEST_SPAN)


def _continues(properties: Element | None, merge: str) -> bool:
    element = child(properties, merge)
    return element is not None and attribute(element) != "restart"
