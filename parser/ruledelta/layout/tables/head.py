"""The head of an unruled table: how many rows it takes, and which heads stand over others."""

import re

from ruledelta import cues
from ruledelta.layout.lines import centre
from ruledelta.layout.tables.columns import FLUSH, Slot, Slots
from ruledelta.layout.tables.rows import Row, is_value

# In rows.
TALLEST_HEAD = 8

# "5,000", "$0.25 per bushel"
FIGURE_FIRST = re.compile(r"\W*\d")

# The lines of a row's cells, each with its column.
Cells = list[tuple[int, str]]


def head_height(rows: list[Row]) -> int:
    """How many rows are the head, which is 0 if the first has a label and a figure."""
    cells = [[(at, slot.line.text) for slots in row for at, slot in slots.items()] for row in rows]
    if any(at == 0 for at, _ in cells[0]) and any(
        at and FIGURE_FIRST.match(text) for at, text in cells[0]
    ):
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
        return bool(values) or all(
            cues.last_word(text).lower() in cues.KINDS for _, text in above[-1][-2:]
        )
    if all(at == 0 for at, _ in above[-1]) and len(above) == 1:
        return False
    # A second line with a label is the rest of the heads only in a wide table of titles.
    is_title = all(cues.continues_title(text) or text[0] == "(" for _, text in row)
    return bool(values) or len(columns) <= 2 or not is_title


def tiers(lines: list[Slots]) -> list[Row]:
    """The head as one row, or as two where some heads stand over several columns."""
    tops: dict[int, int] = {}
    for index, slots in enumerate(lines):
        for column in slots:
            tops.setdefault(column, index)
    upper: list[Slots] = [{} for _ in lines]
    lower = [dict(slots) for slots in lines]
    for column, span, height in _groups(lines, tops):
        for index in range(height):
            for inner in range(column, column + span):
                if slot := lower[index].pop(inner, None):
                    upper[index][column] = Slot(slot.line, span)
    if not any(upper):
        return [lines]
    grouped = {at + i for slots in upper for at, s in slots.items() for i in range(s.colspan)}
    for above, below in zip(upper, lower, strict=True):
        above |= {column: below.pop(column) for column in below.keys() - grouped}
    return [[dict(sorted(slots.items())) for slots in tier if slots] for tier in (upper, lower)]


def _groups(lines: list[Slots], tops: dict[int, int]) -> list[tuple[int, int, int]]:
    """For each head over several columns: the first, their number, and the lines above theirs."""
    ends = {column: index for index, slots in enumerate(lines) for column in slots}
    last = len(lines) - 1
    groups: dict[int, tuple[int, int, int]] = {}
    for index, slots in enumerate(lines):
        for column, slot in slots.items():
            inner = range(column, column + slot.colspan)
            if slot.colspan > 1 and any(ends.get(at, 0) > index for at in inner):
                groups[column] = (column, slot.colspan, index + 1)
    # Heads that all end on the last line are set at the bottom, so a short one is under no other.
    if ends.get(0) == last:
        return list(groups.values())
    for column in sorted(tops):
        top = tops[column]
        if not column or not top or ends[column] < last:
            continue
        if any(first <= column < first + span for first, span, _ in groups.values()):
            continue
        # Beside heads that are set halfway down, one at the foot is under another.
        owner = _owner(lines, column, top, tops, ends)
        if owner is not None:
            key = next((k for k, (f, n, _) in groups.items() if f <= owner < f + n), owner)
            first, span, height = groups.get(key, (owner, 1, top))
            start, stop = min(first, column), max(first + span, column + 1)
            groups[key] = (start, stop - start, height)
    return list(groups.values())


def _owner(
    lines: list[Slots], column: int, top: int, tops: dict[int, int], ends: dict[int, int]
) -> int | None:
    """The column whose upper lines also head this one, which has nothing above its own."""
    found = []
    for step in (-1, 1):
        other = column + step
        while other > 0 and tops.get(other) == top:
            other += step
        if other > 0 and tops.get(other, top) < top and other in lines[top]:
            above, own = lines[tops[other]][other].line, lines[top][other].line
            is_flush = abs(above.box.left - own.box.left) < FLUSH * own.size
            distance = abs(centre(above.box) - centre(lines[top][column].line.box))
            if (step < 0 or not is_flush) and not cues.dangles(
                lines[top - 1].get(other, lines[top][other]).line.text
            ):
                found.append((0.0 if is_flush else distance, other))
    return min(found)[1] if found else None
