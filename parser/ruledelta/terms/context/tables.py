"""A table of any shape as cells, each with the heads above it and the stubs beside it.

No shape is assumed. Rows of heads are found wherever they stand, so tables that are stacked or
nested in one grid, and products across or down, all end in the same form.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from msgspec.structs import replace as replaced

from ruledelta.model import Cell, Side, Table
from ruledelta.sentences import sentence_spans
from ruledelta.sides import runs_text
from ruledelta.terms.context.passages import Near, Passage, Spot
from ruledelta.terms.context.views import View
from ruledelta.terms.values.units import CURRENCIES

# "$0.25", "GBP 10", "8:30", "±5%", but not "2024 Volume", "30-Day Futures" or "(000 bushels)"
_VALUE = re.compile(
    rf"(?:(?:{'|'.join(sorted(CURRENCIES))}) ?|[A-Z]{{0,3}}[$€£¥] ?|[±+/−–-]+ ?)?"
    r"(?!(?:19|20)\d\d\b(?![.,]\d)|000\b|\d+[- ](?i:year|month|day|week)\b)[.]?[\d½¼¾⅛]"
    r"(?!.*\b(?:Futures?|Options?)\b)",
    re.S,
)
# A line break that only wraps: "Sunday 5:00 p.m. –|Friday", "allowed at|5."
_WRAP = re.compile(r"\n(?=[a-z(–-])|(?<=[–/,-])\n|(?<= to)\n|(?<= of)\n|(?<= at)\n|(?<= per)\n")
_SIDES = frozenset(("past", "now", "future", "until"))
# "from May 27"
_DAY = re.compile(r"(?i)\b(?:from|after|effective) \w+ \d")
# "4." before the label of a row
_NUMBER = re.compile(r"\(?\d\d?\s?[.)]?")
_HEAD_WORDS = 14
# No table tells its rows apart by more cells than these; the bound keeps a wide one linear.
_CELLS_BESIDE = 14


@dataclass(eq=False)
class _Slot:
    """A cell, at each of the places that it spans."""

    passage: Passage
    cell: Cell
    rows: range
    columns: range

    @property
    def is_value(self) -> bool:
        return _VALUE.match(self.passage.text) is not None

    @property
    def is_label(self) -> bool:
        hits = self.passage.words.hits
        is_short = len(self.passage.text.split()) <= _HEAD_WORDS
        is_side = not self.passage.words.signals.isdisjoint(("past", "future"))
        return is_short and bool(hits["field"] or hits["head"] or hits["qualifier"] or is_side)


_Row = list[_Slot | None]


def cell_passages(table: Table, empty: Passage, blocks: Iterator[int]) -> list[Passage]:
    """`empty` is a passage with no text that stands where the table does."""
    return _passages(_stacked(_grid(table, empty, blocks)), table, empty)


def _stacked(grid: list[_Row]) -> list[_Row]:
    """Two tables that stand side by side in one grid, set one under the other."""
    width = len(grid[0]) // 2 if grid else 0
    slots = [slot for row in grid for slot in _distinct(row)]
    if width < 2 or len(grid[0]) % 2 or any(len(s.rows) * len(s.columns) > 1 for s in slots):
        return grid
    tops = [slot.passage.text if slot else "" for slot in grid[0]]
    names = [[_names_field(row[at]) for row in grid] for at in (0, width)]
    are_labels = width == 2 and all(2 * sum(column) >= len(grid) > 2 for column in names)
    are_labels = are_labels and sum(bool(row[1] and row[1].is_value) for row in grid) > 1
    if not are_labels and (tops[:width] != tops[width:] or not all(tops)):
        return grid
    for slot in slots:
        if slot.columns[0] >= width:
            slot.rows = range(slot.rows[0] + len(grid), slot.rows[0] + len(grid) + 1)
            slot.columns = range(slot.columns[0] - width, slot.columns[0] - width + 1)
    return [row[:width] for row in grid] + [row[width:] for row in grid]


def _passages(grid: list[_Row], table: Table, empty: Passage) -> list[Passage]:
    heads: list[_Row] = []
    banners: list[Near] = []
    stub: _Slot | None = None
    was_head, is_nested = True, False
    found: list[Passage] = []
    for index, row in enumerate(grid):
        own = [slot for slot in _distinct(row) if slot.rows[0] == index]
        if not own:
            continue
        is_banner = _is_banner(row, own)
        is_head = not is_banner and (
            _is_head(row, own, heads, was_head=was_head) or (not index and _tops_values(grid))
        )
        if is_head:
            is_nested = _is_nested(grid, index)
            heads = heads if was_head and not is_nested else []
        elif is_nested and row[0] in own and row[0] not in _distinct(heads[-1]):
            heads, is_nested = [], False
        stub = row[0] or stub
        for slot in own:
            spot = Spot(
                empty.block,
                index,
                slot.columns[0],
                table.grid or "ruled",
                is_head or is_banner,
                len(slot.columns) >= max(2, len(row) - 1),
            )
            slot.passage.spot = spot
            slot.passage.heads = (*_heads_of(slot, grid, heads, stub), *banners)
        for slot in own:
            found += [line for cell in _for_each_side(slot) for line in _lines(cell)]
        if is_banner:
            banners = [Near("banner", own[0].passage), *(banners[-1:] if _tops(banners) else ())]
        elif is_head:
            heads.append(row)
        was_head = is_head or (is_banner and not heads)
    return found


def _is_nested(grid: list[_Row], index: int) -> bool:
    """Whether a row's label stands beside a small table of its own, whose heads these are."""
    label = grid[index][0]
    if (
        label is None
        or label.rows[0] != index
        or index + 1 == len(grid)
        or not any(grid[index + 1])
    ):
        return False
    is_spanned = any(len(slot.columns) > 1 for slot in _distinct(grid[index]))
    return grid[index + 1][0] in (None, label) and not is_spanned


def _tops(banners: list[Near]) -> bool:
    """Whether the last of these is the table's own title, which later banners do not replace."""
    return bool(banners and banners[-1].passage.spot and banners[-1].passage.spot.row == 0)


def _grid(table: Table, empty: Passage, blocks: Iterator[int]) -> list[_Row]:
    width = max(map(len, table.rows), default=0)
    grid: list[_Row] = [[None] * width for _ in table.rows]
    for r, cells in enumerate(table.rows):
        if _is_absent(cells, empty.view.side):
            continue
        for c, cell in enumerate(cells):
            view = View(cell.runs, empty.view.side, replaced(empty.view.place, cell=(r, c)))
            if not view.text:
                continue
            passage = replace(empty, view=view, text=view.text, block=next(blocks))
            rows = range(r, min(r + cell.rowspan, len(grid)))
            slot = _Slot(passage, cell, rows, range(c, min(c + cell.colspan, width)))
            for row in rows:
                grid[row][c : slot.columns.stop] = [slot] * len(slot.columns)
    return grid


def _distinct(row: _Row) -> list[_Slot]:
    return [slot for slot in dict.fromkeys(row) if slot]


def _is_banner(row: _Row, own: list[_Slot]) -> bool:
    """One cell across the table, or a first cell alone that has no figure."""
    alone = len(row) > 1 and _distinct(row) == own[:1] == [row[0]]
    return alone and not own[0].is_value and (len(row) > 2 or len(own[0].columns) > 1)


def _is_head(row: _Row, own: list[_Slot], heads: list[_Row], *, was_head: bool) -> bool:
    rest = [slot for slot in own if slot is not row[0]]
    if not rest or any(slot.is_value for slot in own):
        return False
    if any(len(slot.passage.text.split()) > 2 * _HEAD_WORDS for slot in rest):
        return False
    is_bold = all(slot.cell.emphasis for slot in rest)
    labels = sum(slot.is_label for slot in rest)
    if was_head and not heads:
        # The first row of "Settlement | Cash" names a field, and heads nothing.
        names_field = _names_field(row[0])
        return is_bold or not names_field or (labels > 0 and len(rest) > 1) or _are_sides(own)
    is_spanned = was_head and any(
        len(s.columns) > 1
        for s in _distinct(heads[-1])
        if s is not heads[-1][0] or len(s.columns) < len(row)
    )
    if is_spanned and (row[0] not in own or is_bold or 2 * labels >= len(rest)):
        return True
    return len(rest) > 1 and (is_bold or (labels == len(rest) and _are_short(rest)))


def _are_short(slots: list[_Slot]) -> bool:
    texts = {slot.passage.text for slot in slots}
    return len(texts) > 1 and not any(re.search(r"\d|:", text) for text in texts)


def _heads_of(slot: _Slot, grid: list[_Row], heads: list[_Row], stub: _Slot | None) -> list[Near]:
    above = [head[column] for head in reversed(heads) for column in slot.columns]
    found = dict.fromkeys(_distinct(above), "column")
    for index in slot.rows:
        row = grid[index]
        is_numbered = (
            len(row) > 2
            and row[0]
            and row[1]
            and _NUMBER.fullmatch(row[0].passage.text)
            and not heads
        )
        if first := row[1] if is_numbered else row[0] or stub:
            found.setdefault(first, "row")
        for other in _distinct(row[1:_CELLS_BESIDE]):
            found.setdefault(other, "beside")
    for corner in _distinct([head[0] for head in reversed(heads)]):
        found.setdefault(corner, "corner")
    return [Near(place, other.passage) for other, place in found.items() if other is not slot]


def _for_each_side(slot: _Slot) -> list[Passage]:
    """In "Current contracts | New contracts | Minimum", the minimum is read once for each list."""
    cell = slot.passage
    if not slot.is_value:
        return [cell]
    lists = [
        near
        for near in cell.heads
        if near.place in ("row", "beside")
        and not _VALUE.match(near.passage.text)
        and any("name" in head.words.names("head") for head in near.passage.headed("column"))
        and not any(head.words.hits["field"] for head in near.passage.headed("column"))
        and any(
            head.words.signals & _SIDES or _DAY.search(head.text)
            for head in near.passage.headed("column")
        )
    ]
    rest = tuple(near for near in cell.heads if near not in lists)
    return [
        replace(
            cell,
            heads=(
                Near("row", one),
                *(Near("column", head) for head in one.headed("column")),
                *rest,
            ),
        )
        for _, one in lists
    ] or [cell]


def _lines(cell: Passage) -> list[Passage]:
    """The cell, and after it each of its lines and sentences if it has several."""
    text, spans, start = _WRAP.sub(" ", cell.text), [], 0
    for line in text.split("\n"):
        spans += [(start + first, start + last) for first, last in sentence_spans(line)]
        start += len(line) + 1
    if len(spans) < 2:
        return [cell]
    found = [cell]
    previous = cell.previous
    for first, last in spans:
        line_passage = replace(cell, start=first, text=cell.text[first:last], previous=previous)
        if previous and previous.block == cell.block:
            previous.following = line_passage
        found.append(previous := line_passage)
    cell.is_context = True
    return found


def _are_sides(slots: list[_Slot]) -> bool:
    """ "Current Schedule | Amended Schedule" heads two columns, though each names a field."""
    is_short = all(slot.is_label for slot in slots)
    return (
        is_short
        and any(slot.passage.words.signals & _SIDES for slot in slots)
        and all(slot.passage.words.hits["field"] for slot in slots)
    )


def _names_field(slot: _Slot | None) -> bool:
    return bool(slot and slot.passage.words.hits["field"])


def _tops_values(grid: list[_Row]) -> bool:
    """ "Fee | Member | Customer" names a field, and is still a row of heads if values follow."""
    top, below = (_distinct(row[1:]) for row in (*grid, [])[:2])
    is_short = all(len(slot.passage.text.split()) < 5 and not slot.is_value for slot in top)
    return (
        len(top) > 1
        and is_short
        and len(below) == len(top)
        and all(s.is_value for s in below)
        and not any(s.passage.words.hits["choice"] for s in top)
        and not (
            grid[1][0]
            and grid[1][0].passage.words.hits["field"]
            and not grid[1][0].passage.words.hits["label"]
        )
    )


def _is_absent(cells: list[Cell], side: Side) -> bool:
    """A row whose first cell is not on this side is not on it, though its figures are unmarked."""
    texts = [runs_text(cell.runs, side) for cell in cells if cell.runs]
    if not cells or not cells[0].runs or texts[0]:
        return False
    return 2 * texts.count("") > len(cells) or all(_VALUE.match(text) for text in texts if text)
