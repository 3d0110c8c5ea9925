"""The head of an unruled table: how many rows it takes, and which heads stand over others."""

import re

from msgspec import Struct

from ruledelta import cues
from ruledelta.layout.lines import centre
from ruledelta.layout.tables.columns import FLUSH
from ruledelta.layout.tables.rows import Row, is_value
from ruledelta.layout.tables.slots import Slot, Slots

# In rows.
TALLEST_HEAD = 8

# "5,000", "$0.25 per bushel"
FIGURE_FIRST = re.compile(r"\W*\d")

# The lines of a row's cells, each with its column.
Cells = list[tuple[int, str]]


class _Group(Struct):
    """Columns under one head, which takes the first `height` lines."""

    start: int
    stop: int
    height: int


def head_height(rows: list[Row]) -> int:
    """How many rows are the head, which is 0 if the first has a label and a figure."""
    cells = [[(at, slot.line.text) for slots in row for at, slot in slots.items()] for row in rows]
    first = dict(cells[0])
    if first.pop(0, None) and any(map(FIGURE_FIRST.match, first.values())):
        return 0
    for height in range(1, min(len(rows), TALLEST_HEAD)):
        if _opens_body(cells[height], cells[:height]):
            return height
    return 1


def _opens_body(row: Cells, above: list[Cells]) -> bool:
    columns = {at for at, _ in row}
    values = {at for at, text in row if at and is_value(text)}
    labelled = [cells for cells in above if any(at == 0 for at, _ in cells)]
    if 0 not in columns:
        return bool(labelled and values) and len(columns) > 1
    if not labelled:
        # The names of a chart's products stand over its first row.
        kinds = {cues.last_word(text).lower() for _, text in above[-1][-2:]}
        return bool(values) or kinds <= cues.KINDS
    if all(at == 0 for at, _ in above[-1]) and len(above) == 1:
        return False
    # A second line with a label is the rest of the heads only in a wide table of titles.
    is_title = all(cues.continues_title(text) or text[0] == "(" for _, text in row)
    return bool(values) or len(columns) <= 2 or not is_title


def tiers(lines: list[Slots]) -> list[Row]:
    """The head as one row, or as two where some heads stand over several columns."""
    if not (groups := _groups(lines)):
        return [lines]
    upper: Row = []
    lower: Row = []
    for index, slots in enumerate(lines):
        for column, slot in slots.items():
            group = groups.get(column)
            if group and index < group.height:
                upper.append({group.start: Slot(slot.line, group.stop - group.start)})
            else:
                (lower if group else upper).append({column: slot})
    return [upper, lower]


def _groups(lines: list[Slots]) -> dict[int, _Group]:
    """The group of each column that is in one."""
    ends = {column: index for index, slots in enumerate(lines) for column in slots}
    tops = {column: index for index, slots in [*enumerate(lines)][::-1] for column in slots}
    groups: dict[int, _Group] = {}
    for index, slots in enumerate(lines):
        for column, slot in slots.items():
            under = range(column, column + slot.colspan)
            if len(under) > 1 and any(ends.get(at, 0) > index for at in under):
                if groups.keys().isdisjoint(under):
                    groups |= dict.fromkeys(under, _Group(under.start, under.stop, 0))
                next(groups[at] for at in under if at in groups).height = index + 1
    # A head that stands only at the foot is under another, unless all are set at the foot.
    for column in sorted(tops) if ends.get(0) != len(lines) - 1 else ():
        is_low = column and tops[column] and ends[column] == len(lines) - 1
        if is_low and column not in groups and (owner := _owner(lines, column, tops)):
            group = groups.setdefault(owner, _Group(owner, owner + 1, tops[column]))
            group.start, group.stop = min(group.start, column), max(group.stop, column + 1)
            groups[column] = group
    return groups


def _owner(lines: list[Slots], column: int, tops: dict[int, int]) -> int | None:
    """The column whose upper lines also head this one, which has nothing above its own."""
    top = tops[column]
    found = []
    for step in (-1, 1):
        other = column + step
        while other > 0 and tops.get(other) == top:
            other += step
        if other > 0 and tops.get(other, top) < top and other in lines[top]:
            *upper, own = (slots[other].line for slots in lines[: top + 1] if other in slots)
            is_flush = abs(upper[0].box.left - own.box.left) < FLUSH * own.size
            distance = abs(centre(upper[0].box) - centre(lines[top][column].line.box))
            if (step < 0 or not is_flush) and not cues.dangles(upper[-1].text):
                found.append((0.0 if is_flush else distance, other))
    return min(found)[1] if found else None
