"""The text of a table cell, as its paragraphs."""

from itertools import pairwise
from math import inf

from ruledelta import cues, labels
from ruledelta.layout.joining import Joiner
from ruledelta.layout.lines import Line, between, is_bold, room_needed
from ruledelta.styled import Span

# In ems, baseline to baseline: cells are single-spaced, so more than this parts paragraphs.
CELL_PARAGRAPH = 1.6


def cell_spans(lines: list[Line], width: float, joiner: Joiner, solid: bool = False) -> list[Span]:
    """The lines of a cell that has room for `width` points of text, as its paragraphs.

    In a `solid` row, a gap between two of them may only make room for a line of another cell.
    """
    paragraphs = [[line] for line in lines[:1]]
    for above, line in pairwise(lines):
        if _wraps(above, line, width, solid):
            paragraphs[-1].append(line)
        else:
            paragraphs.append([line])
    spans: list[Span] = []
    for paragraph in paragraphs:
        joined = joiner.join(line.spans for line in paragraph)
        spans += [between(spans[-1], joined[0], "\n"), *joined] if spans else joined
    return spans


def _wraps(above: Line, line: Line, width: float, solid: bool) -> bool:
    if width == -inf or (labels.is_label(above.text) and not above.text[-1].isdigit()):
        return True
    if cues.runs_on(above.text, line.text) or (above.text[-1] in ",-–=" and not line.label):
        return True
    spaced = line.baseline - above.baseline > CELL_PARAGRAPH * line.size
    if (spaced and (not solid or cues.ends_clause(above.text))) or above.text.endswith(":"):
        return False
    if (
        cues.KEYED.match(line.text)
        or 0 < line.label < len(line.text)
        or (is_bold(line) and not is_bold(above))
    ):
        return False
    return width - (above.box.right - above.box.left) < room_needed(line)
