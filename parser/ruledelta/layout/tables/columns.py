"""Finds the columns of an unruled table, and which of them each piece of text lies in."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from itertools import accumulate, pairwise
from math import inf
from statistics import median

from msgspec import Struct

from ruledelta import cues
from ruledelta.layout.lines import Line, centre, halves, line_of
from ruledelta.layout.tables.extent import GUTTER, Gap, Pieces, gutters

# In ems: a converter sets a centred value a character or two off.
OFF_CENTRE = 4.0
# In ems.
FLUSH = 0.7
# In ems. Two lines that share a gap this wide have a column there, however many others span it.
BROAD = 6.0
# No page is wide enough for more. Text beyond them stays, in wider cells.
MOST_COLUMNS = 40
# "1189", "71A"; "RY", "6E"
CODES = (re.compile(r"\d{1,4}[A-Z]?"), re.compile(r"(?=\d*[A-Z])[A-Z\d]{2,6}"))


class Slot(Struct):
    """One line of one cell."""

    line: Line
    colspan: int = 1


# The slots of one line, by column.
Slots = dict[int, Slot]


def slots_of(rows: list[Pieces]) -> tuple[list[Slots], list[float]]:
    """Each line's text by column, and the width of each column's widest line."""
    cuts = _cuts(rows)
    if not cuts:
        return [], []
    middles = [(start + end) / 2 for start, end in cuts]
    lines = [_assigned(row, cuts, middles) for row in _parted(rows, cuts)]
    for column in range(1, len(cuts)):
        _take_strays(lines, column)
    columns = [
        [slot.line for slots in lines if (slot := slots.get(column)) and slot.colspan == 1]
        for column in range(len(cuts) + 1)
    ]
    extents = [
        (min(line.box.left for line in found), max(line.box.right for line in found))
        if found
        else (middles[column - 1], middles[column - 1])
        for column, found in enumerate(columns)
    ]
    usual = [median(line.box.left for line in found) if found else 0.0 for found in columns]
    lines = [_spread(slots, extents, usual) for slots in lines]
    return lines, [right - left for left, right in extents]


def _cuts(rows: list[Pieces]) -> list[Gap]:
    """The strips of white that most lines share, found from the most shared to the least."""
    wide = [gap for row in rows for gap in gutters(row)]
    boxes = [piece.box for row in rows if len(row) > 1 for piece in row]
    # A first cell that stands between the lines of its row shares no line with a second.
    edge = min((box.left for box in boxes), default=rows[0][0].box.left)
    outer = [row[0].box for row in rows if row[0].box.right < edge]
    wide += [(box.right, edge) for box in outer]
    gaps = [*wide, *(gap for row in rows for gap in _narrow_gaps(row))]
    covered = _Tally([(box.left, box.right) for box in boxes + outer])
    strips = list(pairwise(sorted({edge, *covered.starts, *covered.ends})))
    cuts: list[Gap] = []
    for _ in range(MOST_COLUMNS):
        shared, gutter = _Tally(gaps), _Tally(wide)
        broad = _Tally([gap for gap in wide if gap[1] - gap[0] > BROAD * rows[0][0].size])
        strips = [strip for strip in strips if gutter.at(strip[0])]
        if not strips:
            break
        start, end = max(strips, key=lambda s: (shared.at(s[0]), -covered.at(s[0]), s[1] - s[0]))
        support, crossed = shared.at(start), covered.at(start)
        if support > crossed or (support > 2 and 3 * support > crossed) or broad.at(start) > 1:
            cuts.append((start, end))
        gaps, wide = (
            [gap for gap in some if not gap[0] <= start < gap[1]] for some in (gaps, wide)
        )
    cuts.sort()
    cuts = cuts[:1] + [cut for cut in cuts[1:] if not _follows_keys(cut[0], rows)]
    return _staggered_cut(rows, cuts[0][0] if cuts else inf) + cuts


def _staggered_cut(rows: list[Pieces], limit: float) -> list[Gap]:
    """The white between two first columns whose cells, set halfway down, never share a line."""
    boxes = sorted(row[0].box for row in rows if row[0].box.right <= limit)
    reach = list(accumulate((box.right for box in boxes), max))
    return [
        (reach[at - 1], box.left)
        for at, box in enumerate(boxes)
        if 1 < at < len(boxes) - 1 and box.left - reach[at - 1] >= GUTTER * rows[0][0].size
    ][:1]


def _follows_keys(x: float, rows: list[Pieces]) -> bool:
    """Whether the white space here only follows keys inside a cell, such as "Spreads:"."""
    pairs = (pair for row in rows for pair in pairwise(row))
    keys = [left.text for left, right in pairs if left.box.right <= x < right.box.left]
    return 2 * sum(key.endswith(":") for key in keys) > len(keys)


def _narrow_gaps(row: Pieces) -> set[Gap]:
    return {(left.box.right, right.box.left) for left, right in pairwise(row)} - {*gutters(row)}


class _Tally:
    """Counts the stretches that hold a point."""

    def __init__(self, stretches: list[Gap]) -> None:
        self.starts = sorted(start for start, _ in stretches)
        self.ends = sorted(end for _, end in stretches)

    def at(self, x: float) -> int:
        return bisect_right(self.starts, x) - bisect_right(self.ends, x)


def _parted(rows: list[Pieces], cuts: list[Gap]) -> list[Pieces]:
    """Parts cells that are a single space apart, where the second starts at its column's edge."""
    counts = Counter(round(piece.box.left) for row in rows for piece in row[1:])
    ends = [start for start, _ in cuts[1:]] + [inf]
    edges = [
        min((x for x in counts if end - 1 <= x < limit and counts[x] > 1), default=end)
        for (_, end), limit in zip(cuts, ends, strict=True)
    ]
    parted: list[Pieces] = []
    for row in rows:
        # The later lines of a row have the cells that its first line has.
        above = parted[-1] if parted and row[0].box.left >= cuts[0][0] else []
        parted.append([part for piece in row for part in _parts(piece, edges, above)])
    return parted


def _parts(line: Line, edges: list[float], above: Pieces) -> Pieces:
    parts = []
    for edge in edges[bisect_right(edges, line.box.left) : bisect_left(edges, line.box.right)]:
        expected = any(abs(piece.box.left - edge) < FLUSH * piece.size for piece in above[1:])
        if len(line.fragments) == 1 and (at := _cell_start(line, edge, expected)):
            part, line = halves(line, at)
            parts.append(part)
    return [*parts, line]


def _cell_start(line: Line, edge: float, expected: bool) -> int | None:
    """The offset of a word that starts at the edge, give or take a character, and opens a cell."""
    text = line.text
    step = (line.box.right - line.box.left) / len(text)
    middle = round((edge - line.box.left) / step) if step > 0 else 0
    for at in (middle, middle - 1, middle + 1):
        if not 1 < at < len(text) or text[at - 1] != " ":
            continue
        # Running text across the columns has a space there by chance; twin cells begin alike.
        first, second = text[0], text[at]
        twins = (first == second and not first.islower()) or (first + second).isdigit()
        if expected or (twins and not cues.dangles(text[: at - 1]) and text[at - 2] not in "-–,"):
            return at
    return None


def _assigned(row: Pieces, cuts: list[Gap], middles: list[float]) -> Slots:
    slots: Slots = {}
    last = None
    for piece in row:
        first = bisect_right(middles, piece.box.left)
        final = max(bisect_left(middles, piece.box.right), first)
        # Text that only reaches into a gutter stays in its own column.
        if first < final and piece.box.left >= cuts[first][0]:
            first += 1
        if first < final and piece.box.right <= cuts[final - 1][1]:
            final -= 1
        if last is not None and first <= last:
            slots[last].line = line_of(slots[last].line.fragments + piece.fragments)
            slots[last].colspan = max(slots[last].colspan, final - last + 1)
            continue
        if last is not None:
            slots[last].colspan = min(slots[last].colspan, first - last)
        slots[first] = Slot(piece, final - first + 1)
        last = first
    return slots


def _take_strays(lines: list[Slots], column: int) -> None:
    """A converter sets a code that touches the name before it as that name's last word."""
    short = [slots[column].line.text for slots in lines if column in slots]
    shape = next((s for s in CODES if sum(map(bool, map(s.fullmatch, short))) > 1), None)
    names = [slots[column - 1].line for slots in lines if column - 1 in slots]
    full = [n.box.right for n in names if shape and not shape.fullmatch(cues.last_word(n.text))]
    for slots in lines if full else ():
        if column - 1 not in slots or column in slots or column + 1 not in slots:
            continue
        line = slots[column - 1].line
        at = line.text.rfind(" ") + 1
        if at and line.box.right > max(full) and shape and shape.fullmatch(line.text[at:]):
            *kept, last = line.fragments
            cut = at - (len(line.text) - len(line_of([last]).text))
            name, code = halves(line_of([last]), cut) if cut else (None, line_of([last]))
            slots[column - 1] = Slot(line_of([*kept, *(name.fragments if name else ())]))
            slots[column] = Slot(code)


def _spread(slots: Slots, extents: list[Gap], usual: list[float]) -> Slots:
    """A lone value in the middle of the value columns, not of its own, stands for all of them."""
    values = [column for column in slots if column]
    if len(values) != 1 or len(extents) < 3:
        return slots
    column = values[0]
    slot = slots[column]
    box, size = slot.line.box, slot.line.size
    if abs(box.left - usual[column]) < FLUSH * size:
        first, last = column, len(extents) - 1 if slot.colspan > 1 else column
    else:
        own = (column, column + slot.colspan - 1)
        first, last = min(
            (own, (1, len(extents) - 1), (column, len(extents) - 1)),
            key=lambda ends: (
                abs(centre(box) - (extents[ends[0]][0] + extents[ends[1]][1]) / 2)
                + (ends != own) * FLUSH * size
            ),
        )
        if abs(centre(box) - (extents[first][0] + extents[last][1]) / 2) > OFF_CENTRE * size:
            return slots
    rest = {0: slots[0]} if 0 in slots else {}
    return rest | {first: Slot(slot.line, last - first + 1)}
