"""Finds the stretches of lines that may be an unruled table.

A stretch grows both ways from a line with a gutter, up to running text. It may take in a title
above the table or a heading below it: those are told from its rows later.
"""

from collections.abc import Iterator
from itertools import pairwise
from statistics import median_low

from ruledelta import cues, labels
from ruledelta.layout.lines import Line, centre, is_next_line, word_starts
from ruledelta.layout.tables.pieces import Gap, Pieces, gutters

# In ems, baseline to baseline: rows with three blank lines between them.
NEXT_ROW = 5.0
# In lines: how far the cells of a row may reach above and below its line with a gutter.
TALLEST_CELL = 12
# In ems: a converter may set a value that touches its label so far left of its column.
DRIFT = 2.5
# In ems: the least that two lines' gutters have in common, and the most that two edges differ.
SHARED = 0.5
SAME_EDGE = 0.3
# A share of the width: how much the margins of a centred title may differ in converted text.
OFF_MIDDLE = 0.25
# In words: a line of the head of a column has no more.
LONGEST_HEAD = 3


def stretches(rows: list[Pieces], resumed: bool) -> Iterator[range]:
    """A `resumed` table began on the page before, so its rest needs no line with a gutter."""
    floor = 0
    for seed, row in enumerate(rows):
        if resumed and not floor and 0 < seed < min(TALLEST_CELL, len(rows) - 1):
            row = _with_value(rows[seed - 1], row, rows[seed + 1])
        if seed >= floor and gutters(row):
            outline = _Outline(rows, seed, row)
            stop = outline.grow(range(seed + 1, len(rows))) + 1
            yield range(outline.grow(range(seed - 1, floor - 1, -1)), stop)
            floor = outline.last_full + 1


def _with_value(above: Pieces, row: Pieces, below: Pieces) -> Pieces:
    """A label that stands between two lines of its value, and the second of those."""
    upper, label, lower = above[0], row[-1], below[0]
    is_flush = abs(upper.box.left - lower.box.left) < SAME_EDGE * label.size
    is_between = is_next_line(upper, label) and is_next_line(label, lower)
    return [*row, lower] if is_flush and is_between and label.box.right < lower.box.left else row


class _Outline:
    """The gutters and column edges of the lines taken so far."""

    def __init__(self, rows: list[Pieces], seed: int, row: Pieces) -> None:
        self.rows = rows
        self.seed = self.last_full = seed
        self.gutters: list[Gap] = []
        self.edges: set[int] = set()
        self.middles: set[int] = set()
        # Where a cell of the first column ends, and where the cells after such ones begin.
        self.first_end = row[0].box.right
        self.seconds: list[float] = []
        self._take(row)

    @property
    def second(self) -> float:
        return median_low(self.seconds)

    def grow(self, indexes: range) -> int:
        """The furthest of these lines that the table may reach."""
        reached = full = self.seed
        for index in indexes:
            row, line = self.rows[index], self.rows[index][0]
            if abs(line.baseline - self.rows[reached][0].baseline) > NEXT_ROW * line.size:
                break
            if index > full + 1 and self._opens_another(index):
                break
            if self._shares_gutter(row):
                self._take(row)
                full, self.last_full = index, max(index, self.last_full)
            elif abs(index - full) > TALLEST_CELL or self._ends_table(index):
                break
            elif line.box.right < min(self.edges):
                self._take([line, *self.rows[self.seed][:1]])
            reached = index
        return reached

    def _opens_another(self, index: int) -> bool:
        """Whether a line with other columns follows a heading and a gap."""
        row, above = self.rows[index], self.rows[index - 1][0]
        is_headed = above.box.left < self.first_end and not is_next_line(above, row[0])
        return is_headed and len(row) > 1 and not any(map(self._is_in_line, row[1:]))

    def _shares_gutter(self, row: Pieces) -> bool:
        gaps = [(a.box.right, b.box.left) for a, b in pairwise(row) if self._is_at_edge(b)]
        return any(
            min(end, other_end) - max(start, other_start) > SHARED * row[0].size
            for start, end in gutters(row) + gaps
            for other_start, other_end in self.gutters
        )

    def _is_at_edge(self, piece: Line) -> bool:
        return any(abs(piece.box.left - edge) < SAME_EDGE * piece.size for edge in self.edges)

    def _take(self, row: Pieces) -> None:
        first = row[0].box
        if first.right < min(self.edges, default=0):
            self.first_end, self.seconds = first.right, []
        if first.left <= self.first_end:
            self.seconds = [*self.seconds[-TALLEST_CELL:], row[1].box.left]
        self.gutters = gutters(row) + self.gutters[: 4 * len(row)]
        self.edges |= {round(piece.box.left) for piece in row}
        self.middles |= {round(centre(piece.box)) for piece in row}

    def _ends_table(self, index: int) -> bool:
        """Whether a line that shares no gutter is running text, or a title."""
        row = self.rows[index]
        line, text, left = row[0], row[0].text, min(self.edges)
        above, below = (self._next_to(index, other) for other in (index - 1, index + 1))
        if (
            labels.exhibit_label(text)
            or labels.is_elision(text)
            or self._is_title(index, bool(below))
        ):
            return True
        if not (above or below or self._is_in_line(line)):
            return True
        if line.box.left > max(self.second - 2 * DRIFT * line.size, (left + self.second) / 2):
            return False
        if line.box.left + line.size < left < line.box.right:
            return line.box.right > self.second
        if (line.label and text[0] not in labels.BULLETS) or labels.NAMED_LABEL.match(text):
            return True
        if line.box.right < self.second:
            is_sentence = len(row) == 1 and cues.ends_clause(text) and not cues.is_title(text)
            return is_sentence or (index < self.seed and not below)
        goes_on = bool(below) and all(map(self._is_in_line, below))
        if index < self.seed:
            return not (goes_on and self._touches_value(line, goes_on))
        # A title over a group of rows has rows close above and below it.
        is_enclosed = goes_on and len(below) > 1 and not cues.ends_clause(row[-1].text)
        return not (above and (is_enclosed or self._touches_value(line, goes_on)))

    def _is_in_line(self, piece: Line) -> bool:
        """Whether the piece is flush with a column, or centred on a cell of one."""
        middle = centre(piece.box)
        return self._is_at_edge(piece) or any(abs(middle - x) < piece.size for x in self.middles)

    def _is_title(self, index: int, is_close: bool) -> bool:
        """Whether the line is above the table, and is named or centred over it or on the page."""
        line, above = self.rows[index][0], self.rows[max(index - 1, 0)][0]
        if index > self.seed or len(self.rows[index]) > 1:
            return False
        if labels.NAMED_LABEL.match(line.text):
            return True
        if is_close and self._is_at_edge(line):
            return False
        is_under = abs(centre(line.box) - centre(above.box)) < DRIFT * line.size
        if is_under and is_next_line(above, line) and labels.NAMED_LABEL.match(above.text):
            return True
        may_head = is_close and self._is_in_line(line) and line.text.count(" ") <= LONGEST_HEAD
        for rows in (self.rows[self.seed : self.last_full + 1], self.rows):
            left, right = min(r[0].box.left for r in rows), max(r[-1].box.right for r in rows)
            reach = OFF_MIDDLE * (right - left) / (4 if may_head else 1)
            if abs(2 * centre(line.box) - left - right) < reach:
                return True
        return False

    def _next_to(self, index: int, other: int) -> Pieces:
        """The line above or below, or nothing if a gap parts them."""
        if not 0 <= other < len(self.rows):
            return []
        upper, lower = (self.rows[at][0] for at in sorted((index, other)))
        return self.rows[other] if is_next_line(upper, lower) else []

    def _touches_value(self, line: Line, goes_on: bool) -> bool:
        """Whether the line is a label that fills its column, and then a value."""
        if line.box.left > min(self.edges) + line.size:
            return False
        for at, left in word_starts(line):
            label, value = line.text[: at - 1], line.text[at:]
            if -SAME_EDGE < (off := (self.second - left) / line.size) < DRIFT:
                sure = (goes_on and off < SAME_EDGE) or cues.ends_name(label) or value[0].isdigit()
                opens = cues.first_word(label) in cues.OPENERS or cues.starts_lower(value)
                opens = opens or cues.cites(label, value)
                if sure and not opens and cues.is_title(label):
                    return True
        return False
