"""How a line is set in relation to the paragraph above it: its gap, edge, type and fullness."""

from msgspec import Struct

from ruledelta import cues
from ruledelta.layout.lines import Line, is_bold, is_long, room_needed, text_left
from ruledelta.layout.paragraphs.measure import Measure, line_end

# In ems. Word processors put 4 points or more between paragraphs; a tall glyph adds less.
PARAGRAPH_GAP = 0.28
# In ems. The smallest indent in use is a quarter of an inch; converted text wavers by a character.
SAME_EDGE = 0.75
# A ratio. Headings and notes differ from the body by a point or more in ten.
SAME_SIZE = 1.13
# In ems. A tab after a label leaves more than a stretched word space does.
TAB_GAP = 1.0
# A share of the line: a converter sets a centred line so far off the middle.
OFF_MIDDLE = 0.13


class Setting(Struct, gc=False):
    """The defaults are those of a converter's paragraphs, which have no positions."""

    # The share of the line above that was still free after the first word of this one.
    room: float
    is_long: bool
    has_gap: bool = True
    opens_page: bool = False
    # The positions are those of a text file, or there are none.
    is_typed: bool = True
    changes_size: bool = False
    # Both lines are in larger type than the text under them.
    is_display: bool = False
    was_bold: bool = False
    is_bold: bool = False
    is_centred: bool = False
    keeps_edge: bool = True
    # It starts where the first line of the paragraph does.
    is_level: bool = True
    # Its label is followed by a tab.
    has_tab: bool = False
    # The line after it starts further left, and in mid-sentence.
    is_indented: bool = False


class Placed(Struct, gc=False):
    """A line with the measure of its page."""

    line: Line
    measure: Measure
    first_on_page: bool

    @property
    def indent(self) -> float:
        return self.line.box.left - self.line.offset

    @property
    def is_centred(self) -> bool:
        line, measure = self.line, self.measure
        left, right = self.indent - measure.left, measure.right - line.box.right + line.offset
        reach = 2 * line.size + OFF_MIDDLE * measure.typed * (measure.right - measure.left)
        is_whole = len(line.fragments) <= 1 + bool(line.label)
        return is_whole and abs(left - right) < reach and min(left, right) > 2 * line.size


def setting_of(paragraph: list[Placed], here: Placed, following: Placed | None) -> Setting:
    last = paragraph[-1]
    above, line = last.line, here.line
    reach = SAME_EDGE * line.size
    is_centred = here.is_centred and last.is_centred and abs(here.indent - last.indent) > reach / 2
    below = following if following and not following.first_on_page else here
    return Setting(
        room=_room(last, line, is_centred),
        is_long=is_long(above),
        has_gap=has_gap(paragraph, here),
        opens_page=here.first_on_page,
        is_typed=here.measure.typed,
        changes_size=max(above.size, line.size) > SAME_SIZE * min(above.size, line.size),
        is_display=min(above.size, line.size) > SAME_SIZE**2 * below.line.size,
        was_bold=is_bold(above),
        is_bold=is_bold(line),
        is_centred=is_centred,
        keeps_edge=_keeps_edge(paragraph, here),
        is_level=abs(here.indent - paragraph[0].indent) < reach,
        has_tab=_has_tab(line),
        is_indented=here.indent - below.indent > reach and cues.starts_lower(below.line.text),
    )


def _room(placed: Placed, below: Line, is_centred: bool) -> float:
    line, measure = placed.line, placed.measure
    room = (
        measure.right - line_end(line, measure.typed) + (placed.indent - measure.left) * is_centred
    )
    room -= room_needed(below)
    if measure.typed and (len(line.text) > cues.WIDEST_LINE or not measure.proven):
        # The line is no measure of the page, so only the words can tell.
        return float(cues.ends_clause(line.text)) or room / max(measure.right - measure.left, 1)
    return room / max(measure.right - measure.left, 1)


def has_gap(paragraph: list[Placed], here: Placed) -> bool:
    if here.first_on_page:
        return False
    above, line = paragraph[-1].line, here.line
    size = max(above.size, line.size)
    pitch = here.measure.pitch * size
    if len(paragraph) > 1 and not paragraph[-1].first_on_page and not here.measure.typed:
        pitch = above.baseline - paragraph[-2].line.baseline
    return line.baseline - above.baseline > pitch + PARAGRAPH_GAP * size


def _has_tab(line: Line) -> bool:
    first, *others = line.fragments
    if len(others) != 1 or sum(len(span.text) for span in first.spans) != line.label:
        return False
    return others[0].box.left - first.box.right > TAB_GAP * line.size


def _keeps_edge(paragraph: list[Placed], here: Placed) -> bool:
    """Whether the line starts where a later line of this paragraph would."""
    last = paragraph[-1]
    reach = SAME_EDGE * here.line.size
    shift = here.indent - last.indent
    if here.first_on_page and here.measure.typed:
        return True
    if len(paragraph) > 1:
        return abs(shift) < reach
    if last.line.label and shift < reach:
        return not here.line.label or shift < -reach or not _has_tab(last.line)
    others = last.line.fragments[1:]
    hanging = others[0].box.left if others and not last.line.label else text_left(last.line)
    return shift < reach or abs(here.indent + last.line.offset - hanging) < 2 * reach
