"""Cells of an unruled table that stand halfway down the several rows that they span."""

from itertools import accumulate, pairwise

from ruledelta.layout.tables.rows import Row


def raise_centred_cells(rows: list[Row]) -> dict[tuple[int, int], int]:
    """Moves each such cell to the first of its rows, and removes a row that this leaves empty.

    Gives the number of rows that each spans, by its row and column.
    """
    columns = sorted({column for row in rows for slots in row for column in slots})
    groups: list[tuple[int, int, int, int]] = []
    for column in columns:
        # Labels span rows, from the first column on.
        is_label = {group[0] for group in groups} >= set(range(column))
        groups += [(column, *group) for group in _groups(rows, column, is_label)]
    for column, top, _, own in groups:
        rows[top] += [{column: slots.pop(column)} for slots in rows[own] if column in slots]
    places = [0, *accumulate(map(any, rows))]
    rows[:] = [list(filter(None, row)) for row in rows if any(row)]
    return {(places[top], at): places[bottom + 1] - places[top] for at, top, bottom, _ in groups}


def _groups(rows: list[Row], column: int, is_label: bool) -> list[tuple[int, int, int]]:
    """For each cell with as many empty lines below as above: its first, last and present row."""
    lines = [(index, slots) for index, row in enumerate(rows) for slots in row]
    owners = [index for index, _ in lines]
    starts = [0, *accumulate(map(len, rows))]
    filled = [set().union(*row) for row in rows]
    # A title over a group of rows parts the cells above it from those below.
    taken = {at for at, (row, below) in enumerate(pairwise(filled)) if row == {0} and 0 in below}
    taken |= {
        index for index, slots in lines for at in slots if at <= column < at + slots[at].colspan
    }
    groups = []
    top = 0
    for index in sorted(taken):
        own = [at for at, slots in enumerate(rows[index], starts[index]) if column in slots]
        end = own[0] + own[-1] - starts[top] if own and top < index else len(lines)
        bottom = owners[end] if end < len(lines) else index
        if bottom > index and taken.isdisjoint(range(index + 1, bottom + 1)):
            groups.append((top, bottom, index))
        else:
            bottom = index
        top = bottom + 1
    covered = taken.union(*(range(top, bottom + 1) for top, bottom, _ in groups))
    if is_label and len(covered) == len(rows):
        return groups
    # Otherwise only a cell that stands between two rows is sure to span.
    return [group for group in groups if filled[group[2]].isdisjoint(filled[group[0]])]
