"""Decides whether a line goes on with the paragraph above it or begins a new one."""

import re

from msgspec import Struct

from ruledelta import cues
from ruledelta.labels import ROMANS
from ruledelta.layout.lines import Line, centre, has_room, is_bold, is_long, text_left
from ruledelta.layout.paragraphs.measure import Measure

# In ems. Word processors put 4 points or more between paragraphs; a tall glyph adds less.
PARAGRAPH_GAP = 0.28
# In ems. The smallest indent in use is a quarter of an inch; converted text wavers by a character.
SAME_EDGE = 0.75
# A ratio. Headings and notes differ from the body by a point or more in ten.
SAME_SIZE = 1.13
# A ratio: type this much larger than the line under it is a title.
DISPLAY = 1.3
# In ems. A tab after a label leaves more than a stretched word space does.
TAB_GAP = 1.0
# A share of the measure.
NEARLY_FULL = 0.65
# A share: how much more room capitals took in the type that a text file was converted from.
CAPITALS = 0.25
# In lines.
TALLEST_HEADING = 3
NUMBER_WORDS = frozenset(cues.WORDS["numbers"])

# "Position Limits. Pursuant to the": a run-in title, and then the start of a sentence
RUN_IN = re.compile(r"[a-z]{3}[.:] [A-Z][a-z]* [a-z]")
# "30-Year", "E-mini": a word that only describes the next
COMPOUND = re.compile(r"\b(?:\d+|[A-Z])-[A-Za-z]{3,}$")
# What follows a citation: "(b) of this Rule", "(a) and (c)", "(ii) above"
AFTER_CITATION = re.compile(r" (?:of th|above|below|hereof|thereof|(?:and|or|through|to) \()")


class Placed(Struct, gc=False):
    """A line with the measure of its page."""

    line: Line
    measure: Measure
    first_on_page: bool

    @property
    def indent(self) -> float:
        return self.line.box.left - self.line.offset


def continues(paragraph: list[Placed], here: Placed, following: Placed | None) -> bool:
    above, line = paragraph[-1].line, here.line
    if len(paragraph) == 1 and above.label == len(above.text):
        return cues.is_label_of(above.text, line.text)
    if cues.STANDS_ALONE.match(line.text) or cues.STANDS_ALONE.match(above.text):
        return False
    spaced = _is_spaced(paragraph, here)
    if not spaced and _is_plainly_wrapped(above, line):
        return True
    if _is_next_entry(paragraph, here):
        return False
    if not spaced and cues.completes_name(above.text, line.text):
        return True
    if not spaced and following and _is_broken_title(above, line, following.line):
        return True
    full = _is_full(paragraph[-1], here)
    open_ended = not cues.ends_clause(above.text) or cues.runs_on(above.text, line.text)
    if line.label or cues.NAMED_LABEL.match(line.text):
        if cues.cites(above.text, line.text) and is_long(above) and not _is_heading(paragraph):
            return not spaced or (full and not _has_tab(line))
        return full and not spaced and _is_citation(paragraph, here, open_ended)
    if open_ended and _is_mid_sentence(paragraph, here, full, spaced):
        return True
    if spaced or not full or _changes_look(paragraph, here):
        return False
    if here.first_on_page and _may_end_page(paragraph, open_ended):
        return False
    return _is_aligned(paragraph, here, following)


def _is_plainly_wrapped(above: Line, line: Line) -> bool:
    """Most lines are, and need none of the costlier tests."""
    before, after = cues.last_word(above.text), cues.first_word(line.text)
    words = before + after
    return (
        words.isalpha()
        and after.islower()
        and before.islower()
        and not line.label
        and (above.size == line.size and before not in ("and", "or", "plus") and is_long(above))
    )


def _is_broken_title(above: Line, line: Line, body: Line) -> bool:
    """A name in display type may be broken by hand: "30-Year" and then "Acme Bond Futures"."""
    is_display = above.size == line.size > DISPLAY * body.size
    return is_display and bool(COMPOUND.search(above.text)) and cues.ends_name(line.text)


def _is_next_entry(paragraph: list[Placed], here: Placed) -> bool:
    """In a list of "Label: value" lines, a value needs no full stop to end."""
    first, line = paragraph[0], here.line
    is_level = abs(here.indent - first.indent) < SAME_EDGE * line.size
    is_keyed = is_level and cues.KEYED.match(line.text) and cues.KEYED.match(first.line.text)
    return bool(is_keyed) and not cues.dangles(paragraph[-1].line.text)


def _may_end_page(paragraph: list[Placed], open_ended: bool) -> bool:
    """Whether a full line is more likely a paragraph's last, where no gap can show it."""
    last = paragraph[-1]
    if open_ended:
        return len(paragraph) == 1 and last.line.text[-1] in ")]"
    return last.measure.typed and last.line.text.endswith((".", ":", ".”", ".)"))


def _is_mid_sentence(paragraph: list[Placed], here: Placed, full: bool, spaced: bool) -> bool:
    """Whether the words show that the sentence goes on, even over a gap or a short line."""
    above, line = paragraph[-1].line, here.line
    if (_differ_in_size(above, line) and not full) or cues.CAPTION.match(line.text):
        return False
    lower = cues.starts_lower(line.text)
    close = not spaced and not here.first_on_page
    if cues.dangles(above.text) or cues.cites(above.text, line.text):
        return full or lower or (close and is_long(above))
    if not lower:
        return close and _stops_short(paragraph, here)
    if full:
        return not (spaced and _is_heading(paragraph))
    if "@" in cues.first_word(line.text) or line.text.startswith(("www.", "http")):
        return False
    if _is_heading(paragraph):
        return close and (
            cues.first_word(line.text) in cues.DANGLING or cues.ends_clause(line.text)
        )
    return is_long(above) or (close and cues.ends_clause(line.text))


def _stops_short(paragraph: list[Placed], here: Placed) -> bool:
    """Whether a line of prose ends early only because characters are no measure of its width."""
    above, line = paragraph[-1].line, here.line
    return (
        here.measure.typed
        and above.box.right - above.box.left > NEARLY_FULL * (here.measure.right - above.box.left)
        and above.text[-1].isalnum()
        and _keeps_edge(paragraph, here)
        and not _is_heading(paragraph)
        and not (cues.is_title(line.text) and not cues.ends_clause(line.text))
    )


def _differ_in_size(above: Line, line: Line) -> bool:
    return max(above.size, line.size) > SAME_SIZE * min(above.size, line.size)


def _is_full(placed: Placed, here: Placed) -> bool:
    """Whether the line ended because the next word had no room."""
    line, measure = placed.line, placed.measure
    room = measure.right - line.box.right
    if _shares_centre(line, here.line) and is_centred(placed) and is_centred(here):
        room += line.box.left - measure.left
    if measure.typed:
        if (len(line.text) > cues.WIDEST_LINE or not measure.proven) and cues.ends_clause(
            line.text
        ):
            return False
        room -= measure.raggedness * (measure.right - measure.left)
        room -= CAPITALS * (line.box.right - line.box.left) * line.text.isupper()
    return is_long(line) and not has_room(room, here.line)


def _shares_centre(above: Line, line: Line) -> bool:
    flush = abs(above.box.left - line.box.left) < SAME_EDGE * line.size / 2
    return not flush and abs(centre(above.box) - centre(line.box)) < 3 * line.size


def is_centred(placed: Placed) -> bool:
    line, measure = placed.line, placed.measure
    reach = line.size + measure.raggedness * (measure.right - measure.left) / 2
    return len(line.fragments) <= 1 + bool(line.label) and (
        abs(centre(line.box) - (measure.left + measure.right) / 2) < reach
        and min(line.box.left - measure.left, measure.right - line.box.right) > 2 * line.size
    )


def _is_spaced(paragraph: list[Placed], here: Placed) -> bool:
    if here.first_on_page:
        return False
    above, line = paragraph[-1].line, here.line
    size = max(above.size, line.size)
    pitch = here.measure.pitch * size
    if len(paragraph) > 1 and not paragraph[-1].first_on_page and not here.measure.typed:
        pitch = above.baseline - paragraph[-2].line.baseline
    return line.baseline - above.baseline > pitch + PARAGRAPH_GAP * size


def _is_citation(paragraph: list[Placed], here: Placed, open_ended: bool) -> bool:
    """Whether a label at the start of a wrapped line is part of the sentence."""
    above, line = paragraph[-1].line, here.line
    label, rest = line.text[: line.label], line.text[line.label :]
    word = cues.last_word(above.text).lower()
    if label.endswith((".", ")")) and word.lstrip("([") in cues.CITING:
        return not _is_heading(paragraph)
    if label and (label in cues.BULLETS or (not rest and label[0] == "(" and label[-1] == ")")):
        return False
    if not label and cues.dangles(above.text):
        return True
    if not _keeps_edge(paragraph, here) or _has_tab(line):
        return False
    if not label:
        titled = cues.is_title(line.text) and not cues.ends_clause(line.text)
        if open_ended:
            return not (titled or _is_heading(paragraph))
        return not titled and cues.starts_lower(_after_name(line.text))
    if AFTER_CITATION.match(rest) or word.rpartition("-")[2] in NUMBER_WORDS:
        return True
    previous = _previous_labels(label)
    if paragraph[0].line.text.startswith(previous):
        return False
    # A capital may open a paragraph of its own, so the label before must be in a list too.
    leads = ("; ", ": ", ", ") if rest[1:2].isupper() else (" ",)
    listed = not (rest[1:2].isupper() and above.text.endswith("."))
    if listed and _enumerates(paragraph, [lead + each for lead in leads for each in previous]):
        return True
    if not open_ended or _is_heading(paragraph):
        return False
    # "Rule\n538. The" ends a sentence, where "contracts\n(b) Hours." lacks a full stop.
    return (
        not rest[1:2].isupper()
        or cues.dangles(above.text)
        or word[-1] == ","
        or (label[0].isdigit() and len(label) > len("10.") and not cues.is_title(line.text))
    )


def _after_name(text: str) -> str:
    name = cues.NAMED_LABEL.match(text)
    return text[name.end() + 1 :] if name else text


def _has_tab(line: Line) -> bool:
    first, *others = line.fragments
    if not others or sum(len(span.text) for span in first.spans) != line.label:
        return False
    return len(others) == 1 and others[0].box.left - first.box.right > TAB_GAP * line.size


def _previous_labels(label: str) -> tuple[str, ...]:
    """The labels that this one would follow in a list."""
    name = label.strip("[]().")
    earlier = []
    if name.lower() in ROMANS[2:]:
        roman = ROMANS[ROMANS.index(name.lower()) - 1]
        earlier.append(roman if name.islower() else roman.upper())
    if name.isdecimal():
        earlier.append(str(int(name) - 1))
    elif len(name) == 1:
        earlier.append(chr(ord(name) - 1))
    return tuple(label.replace(name, before) + " " for before in earlier)


def _enumerates(paragraph: list[Placed], previous: list[str]) -> bool:
    """Whether the last few lines hold the label before, inside the sentence."""
    text = " ".join(placed.line.text for placed in paragraph[-12:]) + " "
    return any(label in text for label in previous)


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
    return (
        shift < reach or abs(here.indent + last.line.offset - _hanging_edge(last.line)) < 2 * reach
    )


def _hanging_edge(line: Line) -> float:
    if not line.label and len(line.fragments) > 1:
        return line.fragments[1].box.left
    return text_left(line)


def _is_heading(paragraph: list[Placed]) -> bool:
    if len(paragraph) > TALLEST_HEADING or not cues.is_title(paragraph[0].line.text):
        return False
    if not all(cues.continues_title(placed.line.text) for placed in paragraph[1:]):
        return False
    first = paragraph[0].line
    name = cues.NAMED_LABEL.match(first.text)
    return is_bold(first) or not RUN_IN.search(first.text, name.end() if name else first.label)


def _changes_look(paragraph: list[Placed], here: Placed) -> bool:
    """Whether one of the two lines is set as a heading and the other is not."""
    above, line = paragraph[-1].line, here.line
    ended = cues.ends_clause(above.text) or here.first_on_page
    if cues.CAPTION.match(line.text):
        return True
    if _differ_in_size(above, line) and (ended or len(paragraph) == 1):
        return True
    if _is_heading(paragraph) and not cues.CAPTION.match(paragraph[0].line.text):
        if above.text.isupper() and line.text.isupper():
            return False
        if is_bold(above) != is_bold(line):
            return True
        first = paragraph[0].line
        numbered = first.text[0].isdigit() and first.label > len("10.")
        titled = numbered or cues.NAMED_LABEL.match(first.text) or above.text.isupper()
        opens = cues.first_word(line.text) in cues.OPENERS
        return bool(titled or opens) and not cues.is_title(line.text)
    if ended and is_bold(line) and not is_bold(above):
        return True
    # A short title on a line of its own, straight under the last line of a paragraph.
    return (
        ended and cues.is_title(line.text) and not cues.ends_clause(line.text) and not is_long(line)
    )


def _is_aligned(paragraph: list[Placed], here: Placed, following: Placed | None) -> bool:
    last = paragraph[-1]
    if is_centred(here) and _shares_centre(last.line, here.line):
        return not cues.ends_clause(last.line.text) or _keeps_edge(paragraph, here)
    if not cues.ends_clause(last.line.text):
        return _keeps_edge(paragraph, here) or not cues.is_title(here.line.text)
    if not _keeps_edge(paragraph, here):
        return False
    # The first line of an indented paragraph is known by its second, which starts further left.
    return not (
        following
        and not following.first_on_page
        and here.indent - following.indent > SAME_EDGE * here.line.size
        and cues.starts_lower(following.line.text)
        and not cues.ends_clause(here.line.text)
    )
