"""A table in force, amended by a filing's table. Rows that the filing leaves out stay."""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from ruledelta.compare.words import keys
from ruledelta.library.text.excerpts import is_left_out
from ruledelta.model import Cell, Run, Side, Table
from ruledelta.sides import is_marked, runs_text

_Row = list[Cell]
_Key = tuple[tuple[str, ...], ...]


def pair(olds: Sequence[Table], news: Sequence[Table]) -> Iterator[tuple[Table, Table]]:
    """Each table of the filing with the one in force that has most of its rows."""
    free = list(olds)
    for new in news if free else ():
        rows = {_key(row, "before") for row in new.rows} - {()}
        stubs = {key[0] for key in rows}

        def score(old: Table, rows: set[_Key] = rows, stubs: set[tuple[str, ...]] = stubs) -> int:
            own = {_key(row, "after") for row in old.rows} - {()}
            return 2 * len(own & rows) + len({key[0] for key in own} & stubs)

        best = max(free, key=score, default=None)
        # New rows may be printed with no heading, and a row of stars for all the others.
        is_addition = len(olds) == len(news) == 1 and any(map(_elides, new.rows))
        if best and (score(best) or is_addition):
            free = [old for old in free if old is not best]
            yield best, new


def amended(old: Table | None, new: Table) -> Table | None:
    """The table after the filing, or None if no row is left."""
    gone = _deleted_columns(new)
    standing = old.rows if old else []
    places = _places(standing, new.rows)
    replaced = set(places.values())
    rows: list[_Row] = []
    waiting: list[_Row] = []
    done = 0
    is_open = False
    for at, row in enumerate(new.rows):
        if old and _elides(row):
            is_open = True
        elif at in places and places[at] >= done:
            rows += [standing[n] for n in range(done, places[at]) if n not in replaced]
            is_same = not _is_marked(row) and _key(row, "after") == _key(
                standing[places[at]], "after"
            )
            rows += [*waiting, standing[places[at]] if is_same else _accepted(row, gone)]
            waiting, done, is_open = [], places[at] + 1, False
        else:
            # A row that follows the heading alone, or an elision, goes after those left out.
            is_late = is_open or (done <= 1 and at + 1 > max(places, default=0))
            (waiting if is_late else rows).append(_accepted(row, gone))
    rows += [standing[n] for n in range(done, len(standing)) if n not in replaced] + waiting
    rows = [row for row in rows if any(cell.runs for cell in row)]
    return Table(rows, grid=(old or new).grid) if rows else None


def _places(standing: Sequence[_Row], rows: Sequence[_Row]) -> dict[int, int]:
    """For each row that was there before, its index: by all its cells, or else by its first."""
    places: dict[int, int] = {}
    tries: tuple[tuple[Side, int | None], ...] = (("before", None), ("after", None), ("before", 1))
    for side, width in tries:
        taken = set(places.values())
        free: defaultdict[_Key, deque[int]] = defaultdict(deque)
        for index, row in enumerate(standing if len(places) < len(rows) else ()):
            if index not in taken:
                free[_key(row, "after")[:width]].append(index)
        for at, row in enumerate(rows):
            queue = free.get(_key(row, side)[:width] or (("",),))
            # A first cell that several rows have, such as a chapter's number, names none of them.
            if at not in places and queue and (width is None or len(queue) == 1):
                places[at] = queue.popleft()
    return places


def _key(row: _Row, side: Side) -> _Key:
    return tuple(filter(None, (keys(runs_text(cell.runs, side)) for cell in row)))


def _elides(row: _Row) -> bool:
    texts = [text for cell in row if (text := runs_text(cell.runs, "after"))]
    return bool(texts) and all(map(is_left_out, texts))


def _is_marked(row: _Row) -> bool:
    return any(is_marked(cell.runs) for cell in row)


def _deleted_columns(table: Table) -> set[int]:
    def filled(side: Side) -> set[int]:
        cells = ((at, cell) for row in table.rows for at, cell in enumerate(row))
        return {at for at, cell in cells if runs_text(cell.runs, side)}

    return filled("before") - filled("after")


def _accepted(row: _Row, gone: set[int]) -> _Row:
    texts = ((cell, runs_text(cell.runs, "after")) for at, cell in enumerate(row) if at not in gone)
    return [replace(cell, runs=[Run("keep", text)] if text else []) for cell, text in texts]
