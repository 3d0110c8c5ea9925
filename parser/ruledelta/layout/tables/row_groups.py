"""Labels of an unruled table that stand halfway down the rows that they span."""

import re

from msgspec.structs import replace

from ruledelta.layout.tables.columns import Slot, Slots

FIGURE_FIRST = re.compile(r"[$€£]?\.?\d")


def with_group_labels_raised(lines: list[Slots]) -> tuple[list[Slots], set[int]]:
    """The lines with each such label in its first row, and the lines at which those rows start."""
    raised: list[Slots] = []
    starts: set[int] = set()
    index = 0
    while index < len(lines):
        # Under a label that stands above its rows, the next label is a title too.
        is_titled = index > 0 and lines[index - 1].keys() == {0}
        run = _run(lines, index)
        middle = index + run
        is_group_label = run and middle < len(lines) and lines[middle].keys() == {0}
        if is_group_label and not is_titled and _run(lines, middle + 1) >= run:
            first = lines[index]
            name = replace(lines[middle][0].line, baseline=first[min(first)].line.baseline)
            stop = middle + 1 + run
            rows = [
                {0: Slot(name), **first},
                *lines[index + 1 : middle],
                *lines[middle + 1 : stop],
            ]
            is_followed = stop < len(lines) and 0 in lines[stop]
            starts.update(range(len(raised), len(raised) + len(rows) + is_followed))
        else:
            stop = index + max(run, 1)
            rows = lines[index:stop]
        raised += rows
        index = stop
    return raised, starts


def _run(lines: list[Slots], start: int) -> int:
    """How many lines from `start` on are each a second label and its figures."""
    stop = start
    while stop < len(lines) and _is_subrow(lines[stop]):
        stop += 1
    return stop - start


def _is_subrow(slots: Slots) -> bool:
    if 0 in slots or len(slots) < 2:
        return False
    label, *values = (slot.line.text for slot in slots.values())
    is_label = label[0].isupper() and not any(map(str.isdigit, label))
    return is_label and all(FIGURE_FIRST.match(value) for value in values)
