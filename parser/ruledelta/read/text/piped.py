"""Rebuilds the rows of a table that a converter wrote one cell to a line, each ending in a bar.

A value is put in a column only where its row has a cell for every column.
"""

import re
from itertools import pairwise

from ruledelta import cues
from ruledelta.read.text.structure import BREAK, GUESSED, ROW, SPANNED_FROM_LEFT

# In words: a row opens with a name, and its codes and figures are shorter.
SHORTEST_NAME = 3
FEWEST_COLUMNS = 3

# "Oat Futures |", or "Limit\n(lots)\n|"
PIPED_CELL = re.compile(r"^(?:[^|\n\f]{1,200}\n){0,3}?[^|\n\f]{0,200}\| *(?:\n|\Z)", re.MULTILINE)
# The same, where no line before it can be its own
FIRST_CELL = re.compile(r"^[^|\n\f]{1,200}\n?\| *\n", re.MULTILINE)
# "5,000", "$0.25/$0.50"
FIGURE = re.compile(r"[$€£]?\.?\d[^a-z]*")


def with_piped_rows(text: str) -> str:
    pieces = []
    done = position = 0
    while "|" in text and (first := FIRST_CELL.search(text, position)):
        cells = []
        position = first.start()
        while cell := PIPED_CELL.match(text, position):
            cells.append(" ".join(cell[0].replace("|", "").split()))
            position = cell.end()
        if rows := _rows(cells):
            pieces += [text[done : first.start()], "\n", *(f"{row}\n" for row in rows), "\n"]
            done = position
    return "".join([*pieces, text[done:]])


def _rows(cells: list[str]) -> list[str]:
    """The head runs up to the name of the first row that has a figure."""
    figure = next((at for at, cell in enumerate(cells) if FIGURE.fullmatch(cell)), 0)
    starts = [at for at, cell in enumerate(cells) if _is_name(cell)]
    width = max((at for at in starts if at < figure), default=0)
    starts = [0, *(at for at in starts if at >= width), len(cells)]
    rows = [cells[start:stop] for start, stop in pairwise(starts)]
    if width < FEWEST_COLUMNS or max(map(len, rows[1:])) != width:
        return []
    return [_row(row, width) for row in rows]


def _is_name(cell: str) -> bool:
    return cell.count(" ") + 1 >= SHORTEST_NAME and cell[0].isalpha() and cues.is_title(cell)


def _row(cells: list[str], width: int) -> str:
    if len(cells) < width:
        cells = [BREAK.join(cells), *[SPANNED_FROM_LEFT] * (width - 1)]
    return ROW + GUESSED + "\t".join(cells)
