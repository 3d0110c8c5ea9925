"""Parts a page that is set in two columns, so that the left one is read before the right.

Two columns of a table can look the same. Theirs begin their paragraphs level with each other, have
a rule drawn across both, or repeat each other's words, as an old and a new text do.
"""

from collections import Counter
from itertools import groupby, pairwise
from statistics import median_low

from msgspec.structs import replace

from ruledelta import cues
from ruledelta.layout.lines import SAME_BASELINE, Line, Region, centre, is_wrapped, line_of
from ruledelta.layout.tables.ruled import level_strokes
from ruledelta.styled import Box, StyledTable

# In lines: a shorter stretch is more likely a row of a table.
SHORTEST_COLUMN = 12
# In lines: how many must plainly run on into the next, in each column.
FEWEST_WRAPS = 4
# In ems: where the right column may begin, from the middle of the text.
OFF_MIDDLE = (-1.0, 4.0)
# In lines: fewer that begin at one place may do so by chance.
FEWEST_FLUSH = 3
# So many rules that stop at the gutter, on each side of it, show two charts.
FEWEST_RULES = 3
# In points: how far a letter may hang out to the left of its column.
OVERHANG = 2.0
# In ems: what a paragraph's gap adds to the step from line to line.
GAP = 0.4
# A share of a column's phrases of three words.
REPEATED = 0.5

Piece = Line | tuple[Box, StyledTable]


def in_reading_order(region: Region) -> list[Region]:
    """The page, or its columns and the stretches that run across them, in turn."""
    edge = _right_edge(region.lines)
    if edge is None:
        return [region]
    pieces: list[Piece] = [*region.lines, *region.tables]
    pieces.sort(key=lambda piece: _box(piece).top)
    parts: list[Region] = []
    across: list[Piece] = []
    for crosses, group in groupby(pieces, lambda piece: _crosses(piece, edge)):
        band = list(group)
        if crosses:
            across += band
            continue
        left, right = (_side(region, band, edge, is_right=flag) for flag in (False, True))
        if not _are_columns(left.lines, right.lines, edge, region.page.rulings):
            across += band
            continue
        offset = edge + OVERHANG - min(line.box.left for line in left.lines)
        right.lines = [replace(line, offset=offset) for line in right.lines]
        parts += [_region(region, across), left, right]
        across = []
    return [*parts, _region(region, across)] if parts else [region]


def _right_edge(lines: list[Line]) -> float | None:
    """Just left of where a second column would begin."""
    if len(lines) < SHORTEST_COLUMN:
        return None
    # A few lines in the margin, such as a tab's title, do not move the middle.
    stray = len(lines) // 10
    left = sorted(line.box.left for line in lines)[stray]
    right = sorted(line.box.right for line in lines)[-1 - stray]
    starts = Counter(
        round(piece.box.left)
        for line in lines
        for piece in line.fragments
        if OFF_MIDDLE[0] * piece.size
        < piece.box.left - (left + right) / 2
        < OFF_MIDDLE[1] * piece.size
    )
    flush = [start for start, count in starts.items() if count >= FEWEST_FLUSH]
    return min(flush) - OVERHANG if flush else None


def _box(piece: Piece) -> Box:
    return piece.box if isinstance(piece, Line) else piece[0]


def _crosses(piece: Piece, edge: float) -> bool:
    if isinstance(piece, Line):
        return any(part.box.left < edge < part.box.right for part in piece.fragments)
    # A table's border may stand a little outside the text of its column.
    box = piece[0]
    return min(edge - box.left, box.right - edge) > (box.right - box.left) / 10


def _region(whole: Region, pieces: list[Piece]) -> Region:
    lines = sorted((p for p in pieces if isinstance(p, Line)), key=lambda line: line.baseline)
    return Region(whole.page, lines, [piece for piece in pieces if not isinstance(piece, Line)])


def _side(whole: Region, band: list[Piece], edge: float, *, is_right: bool) -> Region:
    def is_own(box: Box) -> bool:
        return (centre(box) > edge) == is_right

    own: list[Piece] = []
    for piece in band:
        if not isinstance(piece, Line):
            own += [piece] if is_own(piece[0]) else []
        elif fragments := [part for part in piece.fragments if is_own(part.box)]:
            own.append(replace(line_of(fragments), numbered=piece.numbered))
    return _region(whole, own)


def _are_columns(left: list[Line], right: list[Line], edge: float, rulings: list[Box]) -> bool:
    if max(len(left), len(right)) < SHORTEST_COLUMN:
        return False
    if min(len(_wraps(left)), len(_wraps(right))) < FEWEST_WRAPS:
        return False
    top, bottom = max(left[0].baseline, right[0].baseline), max(left[-1].box.top, right[-1].box.top)
    reach = 2 * left[0].size
    rules = [(start, end) for y, start, end in level_strokes(rulings) if top < y < bottom]
    if any(start + reach < edge < end - reach for start, end in rules):
        return False
    ends = sum(abs(end - edge) < reach for _, end in rules)
    if min(ends, sum(abs(start - edge) < reach for start, _ in rules)) >= FEWEST_RULES:
        return True
    level = [*_level_starts(left, right), *_level_starts(right, left)]
    return 2 * sum(level) <= len(level) and not _repeat(left, right)


def _wraps(lines: list[Line]) -> list[float]:
    """The steps down from the lines that plainly run on."""
    return [
        below.baseline - above.baseline
        for above, below in pairwise(lines)
        if is_wrapped(above, below)
    ]


def _level_starts(lines: list[Line], beside: list[Line]) -> list[bool]:
    """For each line after a gap, whether a sentence may begin level with it in the other column."""
    pitch = median_low(_wraps(lines))
    openings = [
        below.baseline
        for above, below in pairwise(beside)
        if not cues.runs_on(above.text, below.text)
    ]
    return [
        any(abs(line.baseline - other) < SAME_BASELINE * line.size for other in openings)
        for above, line in pairwise(lines)
        if line.baseline - above.baseline > pitch + GAP * line.size
        and line.baseline < beside[-1].box.bottom
    ]


def _repeat(left: list[Line], right: list[Line]) -> bool:
    sides = [" ".join(line.text for line in lines).split() for lines in (left, right)]
    first, second = (set(zip(side, side[1:], side[2:], strict=False)) for side in sides)
    return len(first & second) > REPEATED * min(len(first), len(second))
