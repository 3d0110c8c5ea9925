"""Takes the footnotes off the bottom of each page."""

import re
from itertools import pairwise

from msgspec.structs import replace

from ruledelta import cues
from ruledelta.layout.joining import RAISED, Joiner
from ruledelta.layout.lines import Line
from ruledelta.spans import cut
from ruledelta.styled import Box, Style, StyledParagraph

# A ratio: notes are set at least half a point in ten smaller than the body.
NOTE_SIZE = 0.96
# In ems. Word's separator is two inches long and starts at the margin.
SEPARATOR_LENGTHS = (4.0, 22.0)
SEPARATOR_REACH = 2.5
# In lines: how far up a typed page a note may begin, there being no small type to go by.
TALLEST_TYPED_NOTES = 14

# "¹ See"
NOTE_MARKER = re.compile(r"[¹²³⁴-⁹][⁰¹²³⁴-⁹]{0,2}(?![⁰¹²³⁴-⁹/⁄])")
# "1 See", or a marker on a line of its own
PLAIN_MARKER = re.compile(r"(\d{1,2})(?:$| (?=[A-Z“\"]|http|\d+ [A-Z]))")
# "1" in "the Act.1 The" and in "contracts1"
PLAIN_REFERENCE = re.compile(r"(?:[a-z]{2}[.,;:]?[”\")]?|[)”\"][.,]?) ?(\d{1,2})(?= [A-Za-z(]|$)")


def is_notes_title(text: str) -> bool:
    return text.lower().rstrip(":") in cues.WORDS["footnote_titles"]


class Notes:
    """Collects notes page by page, so that one may run on to the next page."""

    def __init__(self, body_size: float, typed: bool) -> None:
        self._small = NOTE_SIZE * body_size
        self._typed = typed
        self._notes: list[list[Line]] = []

    def take(self, lines: list[Line], rulings: list[Box], floor: float) -> list[Line]:
        """The page's lines without its notes, which lie below `floor`."""
        start = self._typed_start(lines) if self._typed else self._start(lines, rulings)
        if start < len(lines) and lines[start].baseline < floor:
            return lines
        references = _references(lines[:start]) if start < len(lines) else set()
        for line in lines[start:]:
            if not self._notes or _has_raised_marker(line) or _plain_marker(line) in references:
                self._notes.append([])
                line = _with_raised_marker(line)
            self._notes[-1].append(line)
        return lines[:start]

    def paragraphs(self, joiner: Joiner) -> list[StyledParagraph]:
        joined = [joiner.join(line.spans for line in note) for note in self._notes]
        return [StyledParagraph(spans, spans[0].page) for spans in joined]

    def _start(self, lines: list[Line], rulings: list[Box]) -> int:
        top = len(lines)
        while top > 1 and lines[top - 1].size < self._small:
            top -= 1
        for index in range(1, len(lines)):
            line = lines[index]
            raised = _has_raised_marker(line)
            if index < top and not raised:
                continue
            ruled = index <= top and _under_separator(line, lines[index - 1], rulings)
            if raised and (ruled or index >= top):
                return index
            if ruled and (_plain_marker(line) or self._is_unfinished()):
                return index
        return len(lines)

    def _is_unfinished(self) -> bool:
        return bool(self._notes) and not cues.ends_clause(self._notes[-1][-1].text)

    def _typed_start(self, lines: list[Line]) -> int:
        for index in range(max(len(lines) - TALLEST_TYPED_NOTES, 1), len(lines)):
            line = lines[index]
            apart = line.baseline - lines[index - 1].baseline > 1.5 * line.size
            if not apart or not (_has_raised_marker(line) or _plain_marker(line)):
                continue
            known = _has_raised_marker(line) or _plain_marker(line) in _references(lines[:index])
            if known and _only_notes(lines[index:]):
                return index
        return len(lines)


def _only_notes(lines: list[Line]) -> bool:
    """Whether every line after a blank one begins with a marker."""
    return all(
        below.baseline - above.baseline < 1.5 * below.size
        or _has_raised_marker(below)
        or _plain_marker(below)
        for above, below in pairwise(lines)
    ) and not all(line.text.isdecimal() or len(line.fragments) > 2 for line in lines)


def _has_raised_marker(line: Line) -> bool:
    first = line.spans[0]
    if Style.SUPERSCRIPT in first.style:
        return bool(NOTE_MARKER.match(first.text.translate(RAISED))) or first.text[0] in "*†‡"
    return bool(NOTE_MARKER.match(line.text))


def _with_raised_marker(line: Line) -> Line:
    length = len(_plain_marker(line) or "")
    marker = [
        replace(span, style=span.style | Style.SUPERSCRIPT) for span in cut(line.spans, 0, length)
    ]
    return replace(line, spans=marker + cut(line.spans, length, len(line.text)))


def _plain_marker(line: Line) -> str | None:
    found = PLAIN_MARKER.match(line.text)
    return found[1] if found else None


def _references(lines: list[Line]) -> set[str]:
    plain = {
        found[1]
        for line in lines
        for found in PLAIN_REFERENCE.finditer(line.text)
        if " " not in found[0] or found[0][-len(found[1]) - 2] in '.”"'
    }
    raised = (span for line in lines for span in line.spans if Style.SUPERSCRIPT in span.style)
    return plain | {span.text.strip() for span in raised}


def _under_separator(line: Line, above: Line, rulings: list[Box]) -> bool:
    shortest, longest = (length * line.size for length in SEPARATOR_LENGTHS)
    return any(
        above.baseline < rule.top < line.baseline
        and shortest < rule.right - rule.left < longest
        and line.box.top - rule.top < SEPARATOR_REACH * line.size
        and rule.left < line.box.left + line.size
        for rule in rulings
    )
