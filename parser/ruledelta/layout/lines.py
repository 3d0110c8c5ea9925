"""A page's fragments as lines, from top to bottom, each from left to right."""

from itertools import pairwise

from msgspec import Struct

from ruledelta import cues, labels
from ruledelta.spans import cut, text_of
from ruledelta.styled import Box, Fragment, Furniture, Page, Span, Style, StyledTable

# In ems. Lines are at least an em apart, and a scan's baselines waver by less than this.
SAME_BASELINE = 0.45
# In ems: a word space, and the error in guessing a word's width from its length.
FIT_MARGIN = 1.0
# A ratio: how much wider than the average of its line the letters of one word may be.
WIDE_LETTERS = 1.15
# In ems. A shorter line that stops in mid-sentence is a list item or a cell, not wrapped prose.
NARROWEST_MEASURE = 14
# In ems, baseline to baseline: more than this leaves a blank line or a paragraph's gap.
NEXT_LINE = 1.6
MARKS = Style.UNDERLINE | Style.STRIKE


class Line(Struct, eq=False):
    fragments: list[Fragment]
    spans: list[Span]
    text: str
    box: Box
    baseline: float
    size: float
    # The length of the label that the text begins with.
    label: int
    # It had a line number in the margin, so it is part of the text.
    numbered: bool = False
    # In points: how far its column of the page stands to the right of the first.
    offset: float = 0.0
    # It is in one of several columns, where a full line may be short.
    in_column: bool = False

    @property
    def marked(self) -> bool:
        return any(span.style & MARKS and not span.style & Style.LINK for span in self.spans)

    def as_furniture(self, reason: str) -> Furniture:
        return Furniture(self.text, reason, self.spans[0].page, self.box)


class Region(Struct):
    """A page, or one column of it, while it is taken apart."""

    page: Page
    lines: list[Line]
    # The ruled tables, with their places. Their lines are no longer among `lines`.
    tables: list[tuple[Box, StyledTable]] = []
    # In points: how far it stands to the right of the sheet's first page, or its first column.
    offset: float = 0.0
    is_column: bool = False


def line_of(fragments: list[Fragment]) -> Line:
    main = fragments[0]
    spans, box = main.spans, main.box
    if len(fragments) > 1:
        main = max(fragments, key=lambda fragment: fragment.box.right - fragment.box.left)
        spans = list(spans)
        for left, right in pairwise(fragments):
            spans += [between(left.spans[-1], right.spans[0]), *right.spans]
            box = box.union(right.box)
    text = text_of(spans)
    return Line(fragments, spans, text, box, main.baseline, main.size, labels.label_length(text))


def between(before: Span, after: Span, text: str = " ") -> Span:
    """A joining space, which looks as both its neighbours do."""
    style = before.style and before.style & after.style & ~Style.SUPERSCRIPT
    return Span(text, style, before.colour if before.colour == after.colour else None, before.page)


def lines_of(fragments: list[Fragment]) -> list[Line]:
    rows: list[list[Fragment]] = []
    for fragment in sorted(fragments, key=lambda fragment: fragment.baseline):
        if not fragment.spans:
            continue
        first = rows[-1][0] if rows else None
        if first and fragment.baseline - first.baseline <= SAME_BASELINE * max(
            min(first.size, fragment.size), 1
        ):
            rows[-1].append(fragment)
        else:
            rows.append([fragment])
    return [line_of(sorted(row, key=lambda fragment: fragment.box.left)) for row in rows]


def part_of(fragment: Fragment, start: int, stop: int) -> Fragment:
    spans = cut(fragment.spans, start, stop)
    first, last = spans[0].box or fragment.box, spans[-1].box or fragment.box
    box = Box(first.left, fragment.box.top, last.right, fragment.box.bottom)
    return Fragment(spans, box, fragment.baseline, fragment.size)


def sliced(line: Line, start: int, stop: int) -> Line:
    """The line's `text[start:stop]`, which has no space at either end."""
    kept = []
    for fragment in line.fragments:
        length = len(text_of(fragment.spans))
        if start <= 0 and stop >= length:
            kept.append(fragment)
        elif start < length and stop > 0:
            kept.append(part_of(fragment, max(start, 0), min(stop, length)))
        start, stop = start - length - 1, stop - length - 1
    return line_of(kept)


def text_left(line: Line) -> float:
    """Where the words after the label begin."""
    if not 0 < line.label < len(line.text):
        return line.box.left
    box = cut(line.spans, line.label + 1, line.label + 2)[0].box
    return box.left if box else line.box.left


def centre(box: Box) -> float:
    return (box.left + box.right) / 2


def room_needed(line: Line) -> float:
    """The points that the line's first word would take at the end of the line above."""
    first = line.fragments[0]
    length = sum([len(span.text) for span in first.spans])
    word = len(line.text[:length].partition(" ")[0])
    width = (first.box.right - first.box.left) * word / max(length, 1)
    return width * WIDE_LETTERS + FIT_MARGIN * line.size


def is_next_line(above: Line, below: Line) -> bool:
    return below.baseline - above.baseline < NEXT_LINE * below.size


def is_bold(line: Line) -> bool:
    if len(line.spans) == 1:
        return Style.BOLD in line.spans[0].style
    words = cut(line.spans, line.label, len(line.text)) if line.label else line.spans
    return all(Style.BOLD in span.style for span in words if span.text.strip(" .:"))


def is_long(line: Line) -> bool:
    return line.box.right - line.box.left > NARROWEST_MEASURE * line.size / (1 + line.in_column)


def is_wrapped(above: Line, below: Line) -> bool:
    return is_long(above) and cues.runs_on(above.text, below.text)


def word_starts(line: Line) -> list[tuple[int, float]]:
    """The offset and the position of each word but the first."""
    starts = []
    offset = 0
    for span in line.spans:
        for at in range(len(span.text)) if span.box else ():
            if span.box and offset + at and line.text[offset + at - 1] == " ":
                step = (span.box.right - span.box.left) / len(span.text)
                starts.append((offset + at, span.box.left + at * step))
        offset += len(span.text)
    return starts
