"""Finds the lines that make a table by their white space alone.

A label before a tab is not a column, nor is the stretched word space of a justified line.
"""

import re
from itertools import pairwise

from ruledelta import cues
from ruledelta.labels import exhibit_label
from ruledelta.layout.lines import Line, centre, halves, line_of, part_of
from ruledelta.spans import text_of
from ruledelta.styled import Fragment

# In ems. Two typed spaces and the word space of justified type are narrower.
GUTTER = 1.5
# In ems. Between two words of one sentence, or after a full stop, only this is a gutter.
WIDE_GUTTER = 3.0
# In ems, baseline to baseline: the lines of one cell, and rows with three blank lines between them.
NEXT_LINE = 1.6
NEXT_ROW = 5.0
# In ems.
SAME_COLUMN = 1.0
# In lines: how far above its first full line a table's head may begin.
TALLEST_HEAD = 3
# In characters: a converter may set a value that touches its label so far left of its column.
DRIFT = 4
# In words: a longer aside is a remark on the table, and not the unit of a column.
LONGEST_UNIT = 6
# In ems: a converter sets the lines of a centred title so far off one another.
OFF_TITLE = 2.5

# "........" in "First offence ........ $500"
LEADER = re.compile(r" ?(?:[.…]{4}|……|(?:\. ){5})[.… ]*")

# A line, cut at its wide gaps.
Pieces = list[Line]
Gap = tuple[float, float]


def _pieces(line: Line) -> Pieces:
    dotted = ".." in line.text or "…" in line.text or ". ." in line.text
    fragments = _without_leaders(line) if dotted else line.fragments
    if len(fragments) <= 1:
        return [line]
    pieces: Pieces = []
    for fragment in fragments:
        if pieces and _leads(pieces[-1], fragment.box.left, first=len(pieces) == 1):
            pieces[-1] = line_of([*pieces[-1].fragments, fragment])
        else:
            pieces.append(line_of([fragment]))
    # In a row of several cells, a first cell such as "Rule 5" or "1.25" is a cell like the others.
    if len(pieces) > 1 and text_of(fragments[0].spans)[-1].isalnum():
        return [line_of([fragment]) for fragment in pieces[0].fragments] + pieces[1:]
    return pieces


def rows_of(lines: list[Line]) -> list[Pieces]:
    """The pieces of each line. A label that fills its column is parted from its value."""
    rows = [_pieces(line) for line in lines]
    for index in [index for index, row in enumerate(rows) if len(row) > 1 and gutters(row)]:
        for other in range(max(index - TALLEST_HEAD, 0), min(index + TALLEST_HEAD + 1, len(rows))):
            first, *others = rows[other]
            if len(others) < len(rows[index]) - 1 and len(first.fragments) == 1:
                rows[other] = (_untouched(first, rows[index]) or [first]) + others
    return rows


def _untouched(line: Line, model: Pieces) -> Pieces | None:
    label, value = model[0].box, model[1].box
    step = (line.box.right - line.box.left) / len(line.text)
    edge = round((value.left - line.box.left) / step) if step > 0 else 0
    if abs(line.box.left - label.left) > 1 or not 1 < edge < len(line.text) or line.label:
        return None
    at = line.text.rfind(" ", max(edge - 1 - DRIFT, 0), edge) + 1
    words, rest = line.text[: at - 1], line.text[at:]
    if not at or not (cues.is_title(words) if at == edge else cues.ends_name(words)):
        return None
    if (
        cues.dangles(words)
        or cues.starts_lower(rest)
        or rest.lower() in cues.NAME_ENDINGS
        or cues.first_word(words) in cues.OPENERS
        or cues.NAMED_LABEL.match(words)
    ):
        return None
    return halves(line, at)


def _without_leaders(line: Line) -> list[Fragment]:
    """The dots that lead the eye to a value are white space, unless nothing stands after them."""
    kept = []
    for fragment in line.fragments:
        text = text_of(fragment.spans)
        edges = [0, *(at for dots in LEADER.finditer(text) for at in dots.span()), len(text)]
        stretches = zip(edges[::2], edges[1::2], strict=True)
        kept += [part_of(fragment, start, stop) for start, stop in stretches if start < stop]
    return kept if len(kept) > 1 else line.fragments


def _leads(piece: Line, next_left: float, first: bool) -> bool:
    """Whether the piece is a label that belongs to the text after it."""
    text = piece.text
    if first:
        figure = text.startswith("0.")
        named = cues.NAMED_LABEL.fullmatch(text.rstrip(":")) or cues.CAPTION.fullmatch(text)
        return (cues.is_label(text) and not figure) or bool(named)
    near = next_left - piece.box.right < WIDE_GUTTER * piece.size
    return near and cues.is_label(text) and (text in cues.BULLETS or text[-1] in ".)")


def gutters(pieces: Pieces) -> list[Gap]:
    if len(pieces) == 1:
        return []
    pairs = list(pairwise(pieces))
    in_prose = [_is_word_space(left.text, right.text) for left, right in pairs]
    justified = sum(in_prose) > 1
    return [
        (left.box.right, right.box.left)
        for (left, right), spaced in zip(pairs, in_prose, strict=True)
        if right.box.left - left.box.right
        >= (WIDE_GUTTER if spaced or justified else GUTTER) * left.size
    ]


def _is_word_space(left: str, right: str) -> bool:
    words = {cues.last_word(left).lower(), right.partition(" ")[0].lower()} - {"a"}
    return right[0].islower() or left[-1] in ".,;" or not words.isdisjoint(cues.DANGLING)


def is_next_line(above: Line, below: Line) -> bool:
    return below.baseline - above.baseline < NEXT_LINE * below.size


def table_ranges(
    rows: list[Pieces], from_above: bool = False, to_below: bool = False
) -> list[range]:
    """The lines of each table.

    One row is enough at the top or the bottom if a table lies across the page break there.
    """
    ranges: list[range] = []
    index = 0
    while index < len(rows):
        if not gutters(rows[index]):
            index += 1
            continue
        extent = _Extent(rows, index)
        extent.grow()
        start = extent.head(ranges[-1].stop if ranges else 0)
        if from_above and not ranges and _tops_page(rows[: index + 1]):
            start = 0
        if extent.aligned or (from_above and start == 0) or (to_below and extent.stop == len(rows)):
            ranges.append(range(start, extent.stop))
            index = extent.stop
        else:
            index += 1
    stop = _staggered_row(rows) if from_above and rows else 0
    if stop and (not ranges or stop < ranges[0].start):
        ranges.insert(0, range(stop))
    return ranges


def _staggered_row(rows: list[Pieces]) -> int:
    """The height of a page's first row, if its label stands between the lines of its value."""
    lines = [row[0] for row in rows]
    apart = (at for at, pair in enumerate(pairwise(lines), 1) if not is_next_line(*pair))
    lines = lines[: next(apart, len(lines))]
    edge = lines[0].box.left
    label = [line for line in lines if line.box.right < edge]
    flush = all(line in label or abs(line.box.left - edge) < line.size for line in lines)
    named = cues.is_title(" ".join(line.text for line in label))
    return len(lines) if flush and named and lines[-1] not in label else 0


def _tops_page(rows: list[Pieces]) -> bool:
    """Whether the lines at the top of a page read as the rest of a table."""
    return len(rows) <= 2 * TALLEST_HEAD and all(
        is_next_line(above[0], below[0])
        and not above[0].label
        and not cues.NAMED_LABEL.match(above[0].text)
        and not cues.ends_clause(above[0].text)
        for above, below in pairwise(rows)
    )


class _Extent:
    def __init__(self, rows: list[Pieces], seed: int) -> None:
        self.rows = rows
        self.seed = seed
        self.stop = seed + 1
        # Whether two lines share a gutter.
        self.aligned = False
        self.gutters = gutters(rows[seed])
        # From the end of the first column's shortest cell to the second column's furthest start.
        self.first_gutter = self.gutters[0]
        self.left, self.first_right = rows[seed][0].box.left, rows[seed][0].box.right
        self.edges = {piece.box.left for piece in rows[seed][1:]}

    def grow(self) -> None:
        settled = True
        for index in range(self.seed + 1, len(self.rows)):
            row, above = self.rows[index], self.rows[index - 1]
            if row[0].baseline - above[0].baseline > NEXT_ROW * row[0].size:
                return
            if self._shares_gutter(row):
                self._take(row)
                self.stop, settled = index + 1, True
            elif self._is_prose(index) or self._is_title(index):
                return
            elif settled and self._ends_cell(index):
                self.stop = index + 1
            elif not settled and not self._is_inner(row) and not cues.is_title(row[0].text):
                return
            else:
                settled = False

    def _shares_gutter(self, row: Pieces) -> bool:
        gaps = [(left.box.right, right.box.left) for left, right in pairwise(row)]
        reach = SAME_COLUMN * row[0].size
        on_edge = [
            gap for gap in gaps if any(abs(gap[1] - edge) < reach / 4 for edge in self.edges)
        ]
        return any(
            min(end, other_end) - max(start, other_start) > reach / 2
            for start, end in gutters(row) + on_edge
            for other_start, other_end in self.gutters
        )

    def _take(self, row: Pieces) -> None:
        self.aligned = True
        found = gutters(row)
        self.gutters = found + self.gutters[: 4 * len(row)]
        self.edges |= {round(piece.box.left) for piece in row[1:]}
        first = row[0].box
        if first.right < self.left:
            self.first_gutter = (first.right, row[1].box.left)
            self.first_right = first.right
        elif first.left < self.first_gutter[0]:
            start, end = self.first_gutter
            self.first_gutter = (min(start, first.right), min(end, row[1].box.left))
            self.first_right = max(self.first_right, first.right)
        self.left = min(self.left, first.left)

    def _is_inner(self, row: Pieces) -> bool:
        """Whether the line has nothing in the first column."""
        left, size = row[0].box.left, row[0].size
        if left > self.first_right - SAME_COLUMN * size and self.aligned:
            return left > self.left + 2 * WIDE_GUTTER * size or left > self.first_gutter[1] - size
        return row[0].box.left > min(
            self.first_right + GUTTER * row[0].size, self.first_gutter[1] - 1
        )

    def _crosses(self, row: Pieces) -> bool:
        return not self._is_inner(row) and row[0].box.right > self.first_gutter[1]

    def _is_prose(self, index: int) -> bool:
        row = self.rows[index]
        text = row[0].text
        is_apart = len(row) == 1 and not is_next_line(self.rows[index - 1][0], row[0])
        if is_apart and exhibit_label(text):
            return True
        if self._is_inner(row) or (row[0].box.right < self.left and not row[0].label):
            return False
        if (row[0].label and text[0] not in cues.BULLETS) or cues.NAMED_LABEL.match(text):
            return True
        if not self._crosses(row):
            return len(row) == 1 and text.endswith(".") and not cues.is_title(text)
        # A title across the table, or cells that touch, with rows close above and below.
        following = self.rows[index + 1] if index + 1 < len(self.rows) else None
        return not (
            following
            and is_next_line(self.rows[index - 1][0], row[0])
            and is_next_line(row[0], following[0])
            and self._shares_gutter(following)
            and not cues.ends_clause(row[-1].text)
        )

    def _is_title(self, index: int) -> bool:
        """Whether the line is centred over the next table: apart from both, and in no column."""
        if index + 1 == len(self.rows) or len(self.rows[index]) > 1:
            return False
        above, line, below = (self.rows[at][0] for at in (index - 1, index, index + 1))
        in_column = any(abs(line.box.left - x) < line.size for x in (self.left, *self.edges))
        is_apart = not is_next_line(above, line) and not is_next_line(line, below)
        is_title = line.text.count(" ") > 2 and cues.is_title(line.text) and line.text[-1] != ":"
        opens_row = len(self.rows[index + 1]) > 1 and not self._is_inner(self.rows[index + 1])
        return self.aligned and is_apart and is_title and opens_row and not in_column

    def _ends_cell(self, index: int) -> bool:
        """Whether the line belongs to the table even if no full row follows it."""
        row = self.rows[index]
        line = row[0]
        if not is_next_line(self.rows[index - 1][0], line):
            reach = SAME_COLUMN * line.size
            return self._is_inner(row) and any(abs(line.box.left - x) < reach for x in self.edges)
        if self._is_inner(row):
            return True
        following = self.rows[index + 1] if index + 1 < len(self.rows) else None
        heads_prose = following and self._crosses(following) and is_next_line(line, following[0])
        return not self._crosses(row) and (cues.starts_lower(line.text) or not heads_prose)

    def head(self, floor: int) -> int:
        """The first line of the table, which may hold only the top of a tall cell."""
        start = self.seed
        while start > max(floor, self.seed - 2 * TALLEST_HEAD):
            row, below = self.rows[start - 1], self.rows[start][0]
            line = row[0]
            close = is_next_line(line, below)
            if self._is_inner(row):
                # A title in the middle of the page may lie over the second column too.
                seed = self.rows[self.seed]
                over_columns = len(seed) > 2 and line.box.left > seed[1].box.right
                near = line.baseline + NEXT_ROW * line.size / 2 > below.baseline
                if not (close or (near and over_columns and start == self.seed)):
                    break
                is_remark = cues.ends_clause(line.text) or line.text[0] == "("
                is_legend = line.text[0] == "(" and line.text.count(" ") > LONGEST_UNIT
                if cues.NAMED_LABEL.match(line.text) or is_legend or (not close and is_remark):
                    return self._under_title(start, line)
            elif not (close and self._tops_first_cell(start - 1)):
                return self._under_title(start, line) if line.text[0] == "(" else start
            start -= 1
        return start

    def _under_title(self, start: int, title: Line) -> int:
        """The first line from `start` on that is not centred under a title, as the rest of it."""
        while start < self.seed and len(row := self.rows[start]) == 1 and " " in row[0].text:
            is_centred = abs(centre(row[0].box) - centre(title.box)) < OFF_TITLE * title.size
            if not is_centred or not is_next_line(self.rows[start - 1][0], row[0]):
                break
            start += 1
        return start

    def _tops_first_cell(self, index: int) -> bool:
        row = self.rows[index]
        line = row[0]
        if self._crosses(row) or line.label or cues.ends_clause(line.text):
            return False
        if cues.NAMED_LABEL.match(line.text) or line.box.left < self.left - line.size:
            return False
        below = self.rows[index + 1]
        if index == 0 or self._is_inner(below) or cues.starts_lower(below[0].text):
            return index == 0 or not self._crosses(self.rows[index - 1]) or line.text[0].isupper()
        above = self.rows[index - 1]
        wrapped = (
            line.box.right > below[0].box.right and line.spans[0].style == below[0].spans[0].style
        )
        return (
            cues.dangles(line.text)
            or self._is_inner(above)
            or (wrapped and not is_next_line(above[0], line))
        )
