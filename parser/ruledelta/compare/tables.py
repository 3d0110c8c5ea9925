"""Compare tables by row, column and cell."""

from collections.abc import Sequence
from itertools import chain, pairwise, zip_longest

from msgspec.structs import replace
from rapidfuzz.distance import Indel

from ruledelta.compare import edits
from ruledelta.compare.chain import Pair, heaviest_chain
from ruledelta.compare.edits import Edit
from ruledelta.compare.likeness import alike, likeness, sketch
from ruledelta.compare.lines import compare_slots
from ruledelta.compare.scope import Scope
from ruledelta.compare.version import Line, Slot
from ruledelta.compare.words import ELISION, keys
from ruledelta.model import Cell, Table

# Shares of words in common that make two tables, rows or columns the same one.
_TABLE, _ROW = 0.25, 0.5
# A filing that sets out fewer of a table's rows than this shows only those that matter.
_FULL_TABLE = 0.8

_Grid = list[list[tuple[Cell, Slot]]]
_Places = list[tuple[int | None, int | None]]


def pair_tables(old: Sequence[Line], new: Sequence[Line]) -> list[Pair]:
    """The places of the lines that are one table in both versions."""
    olds, news = (
        [n for n, line in enumerate(s) if isinstance(line.block, Table)] for s in (old, new)
    )
    rows: list[list[tuple[int, float]]] = [[] for _ in olds]
    sketches = [sketch(old[n].text) for n in olds], [sketch(new[n].text) for n in news]
    for i, j, score in alike(*sketches, 0):
        owner = old[olds[i]].unit
        if score >= _TABLE or (score and owner.partner is new[news[j]].unit):
            rows[i].append((j, score))
    pairs = [(olds[i], news[j]) for i, j in heaviest_chain(rows)]
    return [] if pairs and _is_relaid(old, new, pairs) else pairs


def _is_relaid(old: Sequence[Line], new: Sequence[Line], pairs: list[Pair]) -> bool:
    """Whether the tables mostly differ in where they start and end, as over a page break."""
    was, now = ([keys(line.text) for line in side] for side in (old, new))

    def distance(i: int, k: int, j: int, m: int) -> int:
        return Indel.distance([*chain(*was[i:k])], [*chain(*now[j:m])])

    cuts = [(0, 0), *((i + n, j + n) for i, j in pairs for n in (0, 1)), (len(old), len(new))]
    piecewise = sum(distance(i, k, j, m) for (i, j), (k, m) in pairwise(cuts))
    return 2 * distance(0, len(old), 0, len(new)) < piecewise


def compare_tables(old: Line, new: Line, scope: Scope) -> None:
    """Set `new.compared` to the table with its changes, lost rows and columns included."""
    assert isinstance(new.block, Table)
    was, now = _grid(old), _grid(new)
    rows = _align(_texts(was), _texts(now), fill=False)
    paired = [(was[i], now[j]) for i, j in rows if i is not None and j is not None]
    headed = paired or [(was[0], now[0])]
    columns = _align(
        _columns([row for row, _ in headed], was),
        _columns([row for _, row in headed], now),
        fill=True,
    )
    old_elides, new_elides = (any(map(_elides, grid)) for grid in (was, now))
    if new_elides or (not scope.complete and len(paired) < _FULL_TABLE * len(was)):
        rows = [(i, j) for i, j in rows if j is not None]
    result = []
    for i, j in rows:
        if j is not None and (_elides(now[j]) or (i is None and old_elides)):
            new.unit.settled &= _elides(now[j])
            result.append([cell for cell, _ in now[j]])
            continue
        old_row, new_row = [] if i is None else was[i], [] if j is None else now[j]
        result.append([_cell(_at(old_row, a), _at(new_row, b), new, scope) for a, b in columns])
        while len(result[-1]) > len(new_row) and not result[-1][-1].runs:
            result[-1].pop()
    if any(j is None for _, j in (*rows, *columns)):
        # A span would hide the lost cells that now lie under it.
        result = [[replace(cell, colspan=1, rowspan=1) for cell in row] for row in result]
    new.compared = Table(result, new.block.page, new.block.grid)


def _grid(line: Line) -> _Grid:
    assert isinstance(line.block, Table)
    slots = iter(line.slots)
    return [[(cell, next(slots)) for cell in row] for row in line.block.rows]


def _texts(grid: _Grid) -> list[list[str]]:
    return [[slot.text for _, slot in row] for row in grid]


def _columns(rows: _Grid, table: _Grid) -> list[list[str]]:
    """The columns of the rows that both tables have, as wide as the whole table."""
    columns = [list(column) for column in zip_longest(*_texts(rows), fillvalue="")]
    return columns + [[""]] * (max(map(len, table)) - len(columns))


def _elides(row: list[tuple[Cell, Slot]]) -> bool:
    return {key for _, slot in row for key in keys(slot.text)} == {ELISION}


def _at(row: list[tuple[Cell, Slot]], place: int | None) -> tuple[Cell, Slot] | None:
    return row[place] if place is not None and place < len(row) else None


def _align(old: list[list[str]], new: list[list[str]], *, fill: bool) -> _Places:
    """Rows or columns side by side, lost ones first. With `fill`, those left over pair by place."""
    sketches = [[sketch(" ".join(cells)) for cells in side] for side in (old, new)]
    heads = [[sketch(cells[0]) if cells else "" for cells in side] for side in (old, new)]
    candidates: list[set[int]] = [set() for _ in old]
    for i, j, _ in alike(sketches[0], sketches[1], _ROW):
        candidates[i].add(j)
    for side in (sketches, heads):
        places = {text: j for j, text in enumerate(side[1]) if text}
        for i, text in enumerate(side[0]):
            candidates[i].update([places[text]] if text in places else [])
    # The first cell names the row or column.
    pairs = heaviest_chain(
        [
            (j, likeness(sketches[0][i], sketches[1][j]) + (heads[0][i] == heads[1][j]))
            for j in found
        ]
        for i, found in enumerate(map(sorted, candidates))
    )
    result: _Places = []
    for (i, j), (k, m) in pairwise([(-1, -1), *pairs, (len(old), len(new))]):
        lost, added = range(i + 1, k), range(j + 1, m)
        if fill and len(lost) == len(added):
            result += zip(lost, added, strict=True)
        else:
            result += [(n, None) for n in lost if fill or any(old[n])] + [(None, n) for n in added]
        result.append((k, m))
    return result[:-1]


def _cell(
    old: tuple[Cell, Slot] | None, new: tuple[Cell, Slot] | None, line: Line, scope: Scope
) -> Cell:
    cell, slot = new or (
        Cell([], emphasis=bool(old and old[0].emphasis)),
        Slot(line, "body", [], ""),
    )
    if old:
        compare_slots(old[1], slot, scope)
    else:
        edits.apply(slot, [Edit(0, len(slot.text), [])], marked=scope.marked)
    return replace(cell, runs=slot.runs)
