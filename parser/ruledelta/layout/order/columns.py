"""Parts a page that is set in columns, so that each is read to its end before the next.

The columns of a table can look the same, so evidence for and against is weighed. Where it is
nearly even, a finding says so.
"""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise
from math import inf
from operator import attrgetter
from statistics import median_low

from msgspec.structs import replace

from ruledelta import cues, labels
from ruledelta.layout.lines import Line, Region, centre, line_of
from ruledelta.layout.tables.pieces import gutters, pieces_of
from ruledelta.layout.tables.ruled import level_strokes
from ruledelta.model import Finding
from ruledelta.styled import Box, StyledTable

# In ems, from one column's edge to the next.
NARROWEST_COLUMN = 11
MOST_COLUMNS = 5
# A ratio: how much wider than another a column may seem, since lines are ragged.
SAME_WIDTH = 1.6
# A share of a column's width: a shorter line did not have to wrap.
FULL = 0.6
# In lines: fewer that begin at one place may do so by chance.
FEWEST_FLUSH = 3
# In lines: a shorter stretch is more likely a row of a table.
SHORTEST_COLUMN = 8
# So many rules that stop at the gutter, on each side of it, show two charts.
FEWEST_RULES = 3
# In ems: what a paragraph's gap adds to the step from line to line.
GAP = 0.4
# In ems: the baselines of one row of a table differ by less.
LEVEL = 0.2
# A share of a column's phrases of three words.
REPEATED = 0.5
# A share of the page's height: columns that end above this were balanced by the typesetter.
FOOT = 0.8

# For reading down and not across. With no evidence, prose side by side is in columns.
WEIGHTS = {
    "is prose": 1,
    "is short": -2,
    "numbers run down": 8,
    "numbers run across": -2,
    "numbers are the same": -2,
    "a sentence runs on": 3,
    "paragraphs begin apart": 3,
    "a shorter text leaves a hole": -2,
    "shorter texts leave holes": -4,
    "few lines wrap": -4,
    "the words repeat": -5,
    "heads name an old and a new text": -6,
    "a rule runs across": -12,
    "each has its own rules": 5,
}
# A score no further from nought than this is in doubt.
DOUBTFUL = 1

# "3601", "12.4" in "Rule 12.4 Fees", "b" in "(b) Hours."
ORDINAL = re.compile(r"\d+|(?<![A-Za-z])[A-Za-z](?![A-Za-z])")

Item = Line | tuple[Box, StyledTable]


def in_reading_order(region: Region, findings: list[Finding]) -> list[Region]:
    """The page, or its columns and the stretches that run across them, in turn."""
    if not (edges := _edges(region.lines)):
        return [region]
    parts: list[Region] = []
    across: list[Item] = []
    for band in _bands(region, edges):
        columns = _columns(region, band, edges)
        if not _is_prose(columns):
            across += band
            if len(columns) > 1 and len(wraps(columns[0].lines)) >= SHORTEST_COLUMN:
                findings.append(_doubt(columns[0].lines[0], read_down=False))
            continue
        pairs = zip(pairwise(columns), edges, strict=False)
        score = min(sum(map(WEIGHTS.__getitem__, _evidence(*pair, x))) for pair, x in pairs)
        if abs(score) <= DOUBTFUL:
            findings.append(_doubt(columns[0].lines[0], read_down=score > 0))
        if score <= 0:
            across += band
            continue
        margin = min(line.box.left for line in columns[0].lines)
        for column in columns:
            column.offset += min(line.box.left for line in column.lines) - margin
            column.is_column = True
        parts += [_region(region, across), *columns]
        across = []
    return [*parts, _region(region, across)] if parts else [region]


def _doubt(first: Line, read_down: bool) -> Finding:
    how = "one column after another" if read_down else "across, as a table"
    message = f"Text that stands side by side was read {how}. Check its order against the page."
    return Finding("reading_order", "warning", message, first.text, page=first.spans[0].page)


def _edges(lines: list[Line]) -> list[float]:
    """A place in each gutter that has the width of a column of prose on its left."""
    if len(lines) < FEWEST_FLUSH:
        return []
    boxes = [piece.box for line in lines for piece in line.fragments]
    size = max(lines[len(lines) // 2].size, 1)
    # A few lines in the margin, such as a tab's title, do not move the first column.
    left = sorted(line.box.left for line in lines)[len(lines) // 10]
    right = max(box.right for box in boxes)
    # The last column of a text may hold only a line or two, at the top of the page.
    at_top = {round(piece.box.left) for line in lines[:2] for piece in line.fragments}
    edges: list[float] = []
    for start, count in sorted(Counter(round(box.left) for box in boxes).items()):
        is_flush = count >= FEWEST_FLUSH and 2 * (right - start) > NARROWEST_COLUMN * size
        if start - left < NARROWEST_COLUMN * size or not (is_flush or start in at_top):
            continue
        tops = [box.top for box in boxes if round(box.left) == start or not is_flush]
        top, bottom = min(tops) - size, max(tops) + size
        crossing = sum(b.left < start - size / 2 < b.right and top < b.top < bottom for b in boxes)
        before = [box for box in boxes if left - size < box.left and box.right < start - size / 2]
        full_lines = sum(box.right - box.left for box in before) / (start - left)
        if full_lines > FEWEST_FLUSH * FULL and 2 * crossing < count:
            edges.append(max(box.right for box in before) + size / 4)
            left = edges[-1]
    return edges if len(edges) < MOST_COLUMNS else []


def _bands(region: Region, edges: list[float]) -> Iterator[list[Item]]:
    """From the top down: the stretches that leave the gutters free, and what lies between them."""
    items: list[Item] = sorted([*region.lines, *region.tables], key=lambda item: _box(item).top)
    crossing = [any(_crosses(item, edge) for edge in edges) for item in items]
    for crosses, group in groupby(range(len(items)), crossing.__getitem__):
        band = [items[index] for index in group]
        starts = [] if crosses else _interruptions(band, edges[0], region.page.height)
        yield from (band[start:stop] for start, stop in pairwise([0, *starts, len(band)]))


def _interruptions(band: list[Item], edge: float, height: float) -> list[int]:
    """Where short lines at the left margin stand between two sets of columns, or under the last."""
    boxes = list(map(_box, band))
    wide = [index for index, box in enumerate(boxes) if box.right > edge]
    starts = []
    for above, below in pairwise([*wide, len(band)]):
        between = [item for item in band[above + 1 : below] if isinstance(item, Line)]
        if not between or boxes[above + 1].top - boxes[above].bottom < GAP * between[0].size:
            continue
        if below < len(band):
            is_across = len(between) == 1 and bool(labels.NAMED_LABEL.match(between[0].text))
            starts += [above + 1, below] if is_across else []
        elif boxes[-1].bottom < FOOT * height and not _numbers(between):
            starts.append(above + 1)
    return starts


def _box(item: Item) -> Box:
    return item.box if isinstance(item, Line) else item[0]


def _crosses(item: Item, edge: float) -> bool:
    if isinstance(item, Line):
        return any(part.box.left < edge < part.box.right for part in item.fragments)
    # A table's border may stand a little outside the text of its column.
    box = item[0]
    return min(edge - box.left, box.right - edge) > (box.right - box.left) / 10


def _region(whole: Region, items: list[Item]) -> Region:
    lines = sorted((i for i in items if isinstance(i, Line)), key=lambda line: line.baseline)
    return replace(whole, lines=lines, tables=[i for i in items if not isinstance(i, Line)])


def _columns(whole: Region, band: list[Item], edges: list[float]) -> list[Region]:
    """The band's columns, or none if anything in it crosses a gutter. The last may be missing."""
    if any(_crosses(band[0], edge) for edge in edges):
        return []
    columns = []
    for left, right in pairwise([-inf, *edges, inf]):
        own: list[Item] = []
        for item in band:
            if not isinstance(item, Line):
                own += [item] if left < centre(item[0]) <= right else []
            elif parts := [part for part in item.fragments if left < centre(part.box) <= right]:
                own.append(replace(line_of(parts), numbered=item.numbered))
        columns.append(_region(whole, own))
    while columns and not (columns[-1].lines or columns[-1].tables):
        columns.pop()
    return columns


def _is_prose(columns: list[Region]) -> bool:
    """Whether each column holds running text, all of about one width. The last may be a stub."""
    if len(columns) < 2 or not all(column.lines for column in columns):
        return False
    *texts, last = (column.lines for column in columns)
    is_at_top = last[0].box.top < texts[-1][0].box.bottom + last[0].size
    if not (is_at_top and last[-1].baseline < texts[-1][len(texts[-1]) // 3].baseline):
        texts.append(last)
    counts = [len(wraps(lines)) for lines in texts]
    if min(counts) < 1 or sum(counts) < 2 * len(columns):
        return False
    widths = [_width(lines) for lines in texts]
    tabular = [[bool(gutters(pieces_of(line))) for line in lines] for lines in texts]
    return max(*widths, _width(last)) < SAME_WIDTH * min(widths) and all(
        2 * sum(t) < len(t) for t in tabular
    )


def _width(lines: list[Line]) -> float:
    return max(line.box.right for line in lines) - min(line.box.left for line in lines)


def wraps(lines: list[Line]) -> list[float]:
    """The steps down from the lines of a column that plainly run on."""
    full = FULL * _width(lines) if lines else 0.0
    return [
        below.baseline - above.baseline
        for above, below in pairwise(lines)
        if above.box.right - above.box.left > full and cues.runs_on(above.text, below.text)
    ]


def _evidence(one: Region, other: Region, edge: float) -> Iterator[str]:
    left, right = one.lines, other.lines
    yield "is prose"
    if max(len(left), len(right)) < SHORTEST_COLUMN:
        yield "is short"
    if 5 * len(wraps(left)) < len(left):
        yield "few lines wrap"
    if cues.runs_on(left[-1].text, right[0].text):
        yield "a sentence runs on"
    if repeat_each_other(left, right):
        yield "the words repeat"
    if any(
        cues.VERSION_HEAD.fullmatch(first.text) and cues.VERSION_HEAD.fullmatch(second.text)
        for first in left[: FEWEST_FLUSH * 2]
        for second in right[:1]
    ):
        yield "heads name an old and a new text"
    yield from _by_numbers(_numbers(left), _numbers(right))
    yield from _by_paragraphs(left, right)
    yield from _by_rules(left, right, edge, one.page.rulings)


def repeat_each_other(left: list[Line], right: list[Line]) -> bool:
    """Whether the two say much the same, as an old and a new text do."""
    sides = [" ".join(line.text for line in lines).split() for lines in (left, right)]
    first, second = (set(zip(side, side[1:], side[2:], strict=False)) for side in sides)
    return len(first & second) > REPEATED * (len(first) + len(second)) / 2


def level_with(line: Line, others: list[Line]) -> int | None:
    """The index of the line among the others that has the same baseline."""
    reach = LEVEL * line.size
    at = bisect_left(others, line.baseline - reach, key=attrgetter("baseline"))
    return at if at < len(others) and others[at].baseline < line.baseline + reach else None


def _numbers(lines: list[Line]) -> dict[str, list[list[int]]]:
    """The values of the labels that open lines, by their form: "(b)" gives {"(a)": [[98]]}."""
    found: dict[str, list[list[int]]] = {}
    for line in lines:
        name = labels.NAMED_LABEL.match(line.text)
        label = name[0] if name else line.text[: line.label]
        if parts := ORDINAL.findall(label):
            form = ORDINAL.sub(lambda part: "1" * len(part[0]) if part[0].isdigit() else "a", label)
            found.setdefault(form, []).append([int(p) if p.isdigit() else ord(p) for p in parts])
    return found


def _by_numbers(
    left: dict[str, list[list[int]]], right: dict[str, list[list[int]]]
) -> Iterator[str]:
    """Goes by the longest form that both have, since short labels start again in each rule."""
    if form := max(sorted(left.keys() & right.keys()), key=len, default=None):
        if left[form] == right[form]:
            yield "numbers are the same"
        elif left[form][-1] < right[form][0]:
            yield "numbers run down"
        elif left[form][0] < right[form][0]:
            yield "numbers run across"


def _by_paragraphs(left: list[Line], right: list[Line]) -> Iterator[str]:
    """The rows of a table begin level, and so the shorter cell of each leaves a hole under it."""
    size = left[0].size
    pitch = median_low(wraps(left) + wraps(right) or [size])
    level, holes = [], 0
    for lines, beside in ((left, right), (right, left)):
        for above, line in pairwise(lines):
            step = line.baseline - above.baseline
            if (
                step > pitch + GAP * size
                and beside[0].baseline < line.box.top < beside[-1].baseline
            ):
                at = level_with(line, beside)
                opens = bool(at and not cues.runs_on(beside[at - 1].text, beside[at].text))
                level.append(opens)
                holes += bool(at and opens and beside[at - 1].baseline - above.baseline > pitch / 2)
    if 2 * sum(level) < len(level):
        yield "paragraphs begin apart"
    elif holes:
        yield "shorter texts leave holes" if holes > 2 else "a shorter text leaves a hole"


def _by_rules(
    left: list[Line], right: list[Line], edge: float, rulings: list[Box]
) -> Iterator[str]:
    top, bottom = max(left[0].baseline, right[0].baseline), max(left[-1].box.top, right[-1].box.top)
    reach = 2 * left[0].size
    rules = [(start, end) for y, start, end in level_strokes(rulings) if top < y < bottom]
    if any(start + reach < edge < end - 2 * reach for start, end in rules):
        yield "a rule runs across"
    ends = sum(abs(end - edge) < reach for _, end in rules)
    if min(ends, sum(0 < start - edge + reach < 3 * reach for start, _ in rules)) >= FEWEST_RULES:
        yield "each has its own rules"
