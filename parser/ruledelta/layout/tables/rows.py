"""Gathers the lines of an unruled table into rows, and the rows into a table.

Rows are chosen over the whole table at once: the division that best keeps wrapped cells together
and sets the cells of each row level, at their tops, middles or bottoms.
"""

import re
from itertools import compress, pairwise
from math import inf

from ruledelta import cues
from ruledelta.layout.joining import Joiner
from ruledelta.layout.lines import Line, has_room
from ruledelta.layout.tables.cells import cell_spans
from ruledelta.layout.tables.columns import Slots, slots_of
from ruledelta.layout.tables.extent import TALLEST_HEAD, Pieces, is_next_line
from ruledelta.layout.tables.row_groups import with_group_labels_raised
from ruledelta.styled import Box, StyledCell, StyledTable

# In words: "June 2018" and "500 contracts" are figures; anything longer is a phrase.
LONGEST_FIGURE = 3
# A share of a column's widest line. One that is narrower than this did not have to wrap.
RAGGED = 0.9
# In ems. The lines of a cell are single-spaced, and the padding of cells adds to that.
SINGLE_SPACING = 1.32
# In lines.
TALLEST_ROW = 60

# Evidence for or against putting two lines in one cell. A cell one line out of level costs 1.
SURE = 4.0
LIKELY = 2.5
FAIR = 1.5
SLIGHT = 0.3
# Where cells are level, as a share of their height, and what it costs to assume so.
ALIGNMENTS = ((0.0, 0.0), (0.5, SLIGHT), (1.0, 2 * SLIGHT))
# The cost of a row that is aligned unlike the rest of its table.
OWN_ALIGNMENT = 0.5
# In words: a cell's line with more, and not all capitalised, is part of a sentence.
SHORTEST_PROSE = 6

# "(lots)" under a column's title
UNIT = re.compile(r"\([a-z ]+\)$")

# For each line, the later lines that would share a row with it, and the evidence for that.
Links = list[list[tuple[int, float]]]


def table_of(
    pieces: list[Pieces], rulings: list[Box], joiner: Joiner, resumed: bool
) -> StyledTable | None:
    """A `resumed` table began on the page before, and may open with the rest of a row."""
    lines, widths = slots_of(pieces)
    values = (slot.line.text for slots in lines for column, slot in slots.items() if column)
    # Specks that OCR read in a margin are no column.
    if not any(character.isalnum() for text in values for character in text):
        return None
    lines, tiers = with_group_labels_raised(lines)
    starts = sorted({*_row_starts(lines, widths, resumed), *tiers})
    ruled = _ruled_starts(lines, rulings)
    if 2 * len(ruled) >= len(starts) and len(ruled) > 1:
        starts = [0, *ruled]
    rows = [
        _row(lines[start:stop], widths, joiner, head=start == 0)
        for start, stop in pairwise([*sorted({*starts, *ruled}), len(lines)])
    ]
    return StyledTable(rows, pieces[0][0].spans[0].page, "aligned")


def _first(slots: Slots) -> Line:
    return next(iter(slots.values())).line


def _ruled_starts(lines: list[Slots], rulings: list[Box]) -> list[int]:
    left = min(_first(slots).box.right for slots in lines)
    levels = [box.top for box in rulings if box.left < left < box.right]
    return [
        index
        for index, (above, below) in enumerate(pairwise(map(_first, lines)), 1)
        if any(above.baseline < level < below.baseline for level in levels)
    ]


def _row_starts(lines: list[Slots], widths: list[float], resumed: bool) -> list[int]:
    head = _head_height(lines)
    body = lines[head:]
    links = _links(body, widths, headed=head > 0)
    starts = _cheapest(body, links, resumed)
    # Where blank lines part most rows, lines with none between them are likely one row.
    close = [_are_close(*pair) for pair in pairwise(body)]
    if sum(not close[start - 1] for start in starts[1:]) > max(len(starts) / 2, 2):
        for index in compress(range(len(close)), close):
            links[index].append((index + 1, FAIR))
        starts = _cheapest(body, links, resumed)
    # A head over several columns is a row above their own heads.
    tiers = [at + 1 for at in range(head) if _has_span(lines[at])]
    return sorted({0, *tiers, *(head + start for start in starts)})


def _has_span(slots: Slots) -> bool:
    return any(slot.colspan > 1 for slot in slots.values())


def _is_figure(line: Line) -> bool:
    text = line.text
    short = text.count(" ") < LONGEST_FIGURE and text[-1] not in ",-–="
    return short and any(map(str.isdigit, text)) and not cues.dangles(text)


def _head_height(lines: list[Slots]) -> int:
    """How many close lines of titles stand above the first row of figures, or 0."""
    head = 0
    for index, slots in enumerate(lines[1 : 2 * TALLEST_HEAD + 1], 1):
        above = lines[index - 1]
        if not _may_head(above):
            break
        # A first cell alone is a title over a group of rows, or the top of the first row.
        if above.keys() != {0} or (index > 1 and index - 1 > head):
            head = index
        if any(column and _is_figure(slot.line) for column, slot in slots.items()):
            if 0 in slots or above.keys() == {0}:
                return 0 if _opens_chart(lines[:head], slots) else head
        elif not (is_next_line(_first(above), _first(slots)) or _has_span(above)):
            break
    return 0


def _opens_chart(lines: list[Slots], below: Slots) -> bool:
    """Whether the lines are a chart's first rows, which name the product and give its codes."""
    labelled = [slots for slots in lines if 0 in slots]
    if not labelled:
        return any(cues.is_title(slot.line.text) for column, slot in below.items() if column)
    if len(labelled) != 2:
        return len(labelled) > 2
    coded = any(slot.line.text.isupper() for slot in labelled[1].values())
    return (
        max(map(len, lines)) == 2
        or all(" " in slots[0].line.text for slots in labelled)
        or (coded and not labelled[1][0].line.text.isupper())
    )


def _may_head(slots: Slots) -> bool:
    """A head never says that it has no figure."""
    texts = [slot.line.text for slot in slots.values()]
    if any(text.lower() in cues.WORDS["blank_values"] for text in texts):
        return False
    figures = 0 in slots and not all(any(map(str.isalpha, text)) for text in texts)
    return not figures and all(cues.continues_title(UNIT.sub("", text)) for text in texts)


def _links(lines: list[Slots], widths: list[float], headed: bool) -> Links:
    links: Links = [[] for _ in lines]
    latest: dict[int, int] = {}
    listed = 2 * sum(_is_figure(s[0].line) for s in lines if 0 in s) > sum(0 in s for s in lines)
    for index, slots in enumerate(lines):
        for column in slots:
            if (earlier := latest.get(column)) is not None:
                stretch = lines[earlier : index + 1]
                links[earlier].append((index, _same_cell(stretch, column, widths, listed)))
            latest[column] = index
    for index, pair in enumerate(pairwise(lines)):
        if not _are_close(*pair):
            links[index].append((index + 1, -FAIR))
        elif headed and 0 < 2 * (len(pair[1]) - 1) < len(pair[0]) - 1 and not _has_span(pair[1]):
            # Under a head, a row fills most of its columns.
            links[index].append((index + 1, FAIR))
        if sum(0 in slots and slots[0].colspan > 1 for slots in pair) == 1:
            links[index].append((index + 1, -2 * SURE))
    return links


def _same_cell(lines: list[Slots], column: int, widths: list[float], listed: bool) -> float:
    """The evidence that the first and the last of these lines are one cell in this column.

    `listed` says that the first column holds figures, so a figure alone on its line is a row.
    """
    first, *inner, last = lines
    above, line = first[column].line, last[column].line
    width = sum(widths[column : column + first[column].colspan]) * RAGGED
    full = not has_room(width - (above.box.right - above.box.left), line)
    evidence = _wording(above, line, full, column == 0)
    figures = _is_figure(above) and _is_figure(line) and not cues.starts_lower(line.text)
    # A name that goes on in the next line has no code or chapter there, as a new row's has.
    is_wrapped = 0 in last and 1 in first and 1 not in last and 2 * len(last) <= len(first) + 1
    if figures and (len(last) > 1 or listed) and not is_wrapped:
        return min(evidence - SURE, -FAIR)
    if column and 0 not in first and 0 in last and evidence <= 0 and _closes(above, line):
        return evidence - FAIR
    if column:
        labelled = 0 in first and 0 in last
        return max(evidence, FAIR) if full and not labelled and _is_prose(above, line) else evidence
    # A text file gives a line of its own to a cell that stands between two lines of another.
    apart = len(inner) > 1 or any(not first.keys().isdisjoint(slots) for slots in inner)
    if apart or not all(_are_close(*pair) for pair in pairwise(lines)):
        return evidence - LIKELY
    if full and line.text.lower() in cues.BOUND_ENDINGS and not cues.ends_name(above.text):
        return evidence + LIKELY
    if evidence < 0 and cues.ends_name(above.text) and (len(last) > 1 or _closes(above, line)):
        return min(evidence, -FAIR - SLIGHT)
    return evidence - SLIGHT * (min(len(first), len(last)) > 1)


def _closes(above: Line, line: Line) -> bool:
    """Whether a name is complete, and the next line does not end it anew."""
    return cues.ends_name(above.text) and not cues.ends_name(line.text)


def _is_prose(above: Line, line: Line) -> bool:
    return (
        above.text[-1].isalpha()
        and above.text.count(" ") >= SHORTEST_PROSE
        and not cues.is_title(above.text)
        and not cues.is_title(line.text)
        and cues.first_word(line.text) not in cues.OPENERS
    )


def _are_close(above: Slots, below: Slots) -> bool:
    return _first(below).baseline - _first(above).baseline < SINGLE_SPACING * _first(below).size


def _wording(above: Line, line: Line, full: bool, is_label: bool) -> float:
    """The evidence that a line is the rest of the one above it in its column."""
    if cues.dangles(above.text) or above.text[-1] in ",/=" or above.text.endswith((" -", " –")):
        return SURE
    if above.text.count("(") > above.text.count(")"):
        return SURE
    lower = cues.starts_lower(line.text) and cues.runs_on(above.text, line.text)
    if not is_label:
        if lower:
            return LIKELY if full and above.text.count(" ") > 1 else SLIGHT
        if cues.first_word(line.text) in cues.OPENERS and above.text[-1].isalnum():
            return -FAIR
        if above.text[-1] in ":;":
            return FAIR
        return -2 * SLIGHT if _is_figure(above) and not full else 0.0
    if (lower and not cues.starts_lower(above.text)) or (line.text[0] == "(" and not line.label):
        return LIKELY
    return -SLIGHT if full and above.text[-1] != ":" else -LIKELY - SLIGHT


def _cheapest(lines: list[Slots], links: Links, resumed: bool) -> list[int]:
    return min(_divide(lines, links, share, cost, resumed) for share, cost in ALIGNMENTS)[1]


def _divide(
    lines: list[Slots], links: Links, share: float, prior: float, resumed: bool
) -> tuple[float, list[int]]:
    """The cheapest division into rows, as its cost and the first line of each row."""
    best = [(prior, 0)]
    for stop in range(1, len(lines) + 1):
        cells: dict[int, tuple[Line, Line]] = {}
        options = []
        evidence = 0.0
        for start in range(stop - 1, max(stop - TALLEST_ROW, 0) - 1, -1):
            evidence += sum(weight for later, weight in links[start] if later < stop)
            for column, slot in lines[start].items():
                cells[column] = (slot.line, cells[column][1] if column in cells else slot.line)
            rest = resumed and start == 0 and 0 not in cells
            cost = SLIGHT if rest else _row_cost(cells, share)
            options.append((best[start][0] - evidence + cost, start))
            if options[-1][0] > min(options)[0] + 3 * SURE:
                break
        best.append(min(options))
    starts = [len(lines)]
    while starts[-1]:
        starts.append(best[starts[-1]][1])
    return best[-1][0], starts[:0:-1]


def _row_cost(cells: dict[int, tuple[Line, Line]], share: float) -> float:
    """`cells` holds the first and the last line of each cell."""
    if 0 not in cells:
        return SURE - SLIGHT if len(cells) == 1 else FAIR + SLIGHT
    first, last = cells[0]
    if len(cells) == 1:
        return 0.0 if last.text.endswith(":") else FAIR + SLIGHT
    costs = [LIKELY]
    for other, _ in ALIGNMENTS:
        levels = [top.baseline * (1 - other) + end.baseline * other for top, end in cells.values()]
        offset = (max(levels) - min(levels)) / max(SINGLE_SPACING * first.size, 1)
        costs.append(offset + (other != share) * OWN_ALIGNMENT)
    return min(costs)


def _is_name(texts: list[str], head: bool) -> bool:
    """Whether the lines of a cell are one name. Those of a list end alike, or have keys."""
    *upper, last = texts
    listed = any(":" in text or cues.last_word(text) == cues.last_word(last) for text in upper)
    return cues.is_title(" ".join(texts)) and (head or (cues.ends_name(last) and not listed))


def _row(lines: list[Slots], widths: list[float], joiner: Joiner, head: bool) -> list[StyledCell]:
    row = [StyledCell([]) for _ in widths]
    found = {column: [s[column] for s in lines if column in s] for column in range(len(widths))}
    solid = all(_are_close(*pair) for pair in pairwise(lines))
    column = 0
    while column < len(widths):
        slots = found[column]
        span = max((slot.colspan for slot in slots), default=1)
        for other in range(column + 1, column + span):
            if found[other]:
                span = other - column
                break
        if slots:
            # A head or a first cell is a name, however it is broken into lines.
            named = column == 0 or _is_name([slot.line.text for slot in slots], head)
            width = -inf if named else sum(widths[column : column + span]) * RAGGED
            spans = cell_spans([slot.line for slot in slots], width, joiner, solid)
            row[column] = StyledCell(spans, span)
        column += span
    return row
