"""Word's paragraphs as styled paragraphs that are right on both sides of the tracked changes.

A paragraph mark that exists on one side only, and that has text before and after it on the other,
becomes a tracked "\\n" inside one paragraph. Lists are counted once for each side, and a label that
differs between the sides is written as a deletion and an insertion.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from msgspec.structs import replace

from ruledelta.read.docx.characters import LINE_BREAK
from ruledelta.read.docx.elements import Element, attribute, child, number
from ruledelta.read.docx.field_numbers import FieldNumbers
from ruledelta.read.docx.fields import NUMBER, Instruction
from ruledelta.read.docx.numbering import Count, Numbering, Place
from ruledelta.read.docx.revisions import TRACKED, revision
from ruledelta.read.docx.spacing import single_spaced
from ruledelta.read.docx.styles import Styles, inherited
from ruledelta.read.fractions import lower_fractions
from ruledelta.styled import Span, Style, StyledParagraph

# A side is named by the flag of the text that it lacks: the before side has no tracked insertions.
_BEFORE, _AFTER = Style.TRACKED_INSERT, Style.TRACKED_DELETE
# An em of 11-point type, in Word's unit of length. Indents are only compared with each other.
_EM_TWIPS = 220
# Longer than this is running text, even in a heading style: rule books number whole clauses so.
_HEADING_CHARACTERS = 120


@dataclass
class Line:
    """The text up to a paragraph mark or a manual line break."""

    spans: list[Span]
    # The tracked state of the mark or break that ends it; both flags if neither side has it.
    end: Style
    properties: Element | None
    opens_paragraph: bool
    labels: dict[Style, str] = field(default_factory=dict)
    joins_next: bool = False
    # For each NUMBER among the spans, by index: its field, and then its label on each side.
    fields: dict[int, Instruction] = field(default_factory=dict)
    numbers: dict[tuple[int, Style], str] = field(default_factory=dict)

    def has_text(self, side: Style) -> bool:
        return any(side not in span.style and span.text.strip() for span in self.spans)


class Paragraphs:
    """Builds paragraphs in document order, keeping the count of every list."""

    def __init__(self, styles: Styles, numbering: Numbering) -> None:
        self._styles = styles
        self._numbering = numbering
        self._counts = {_BEFORE: Count(), _AFTER: Count()}
        self._fields = {side: FieldNumbers(numbering, own) for side, own in self._counts.items()}

    def lines(
        self,
        spans: list[Span],
        numbers: list[Instruction],
        properties: Element | None,
        state: Style,
    ) -> list[Line]:
        """One Word paragraph, cut at each line break that does not fall inside a sentence."""
        mark = child(properties, "rPr")
        look = self._styles.look(self._styles.of_paragraph(properties), mark)
        end = TRACKED if look.hidden or look.separator else state | revision(mark)
        lines = [Line([], end, properties, opens_paragraph=True)]
        fields = iter(numbers)
        for index, span in enumerate(spans, 1):
            if span.text == NUMBER:
                lines[-1].fields[len(lines[-1].spans)] = next(fields)
            if span.text != LINE_BREAK:
                lines[-1].spans.append(span)
            elif index < len(spans) and spans[index].text.lstrip()[:1].islower():
                lines[-1].spans.append(replace(span, text=" "))
            else:
                lines[-1].end = span.style & TRACKED
                lines.append(Line([], end, properties, opens_paragraph=False))
        return lines

    def build(self, lines: list[Line]) -> Iterator[StyledParagraph]:
        """The paragraphs of a stretch of lines whose last does not run on into anything."""
        for side in self._counts:
            start = 0
            for stop, line in enumerate(lines, 1):
                if side not in line.end or stop == len(lines):
                    self._settle(lines[start:stop], side)
                    start = stop
        spans: list[Span] = []
        first = None
        for line in lines:
            first = first or line
            spans += [*self._label(line), *_numbered(line)]
            if not line.joins_next:
                if spans := single_spaced(lower_fractions(spans)):
                    yield self._paragraph(spans, first.properties)
                spans, first = [], None
            elif line.end != TRACKED:
                spans.append(Span("\n", line.end))

    def _settle(self, lines: list[Line], side: Style) -> None:
        """Join and number the lines that are a single line on one side."""
        filled = [index for index, line in enumerate(lines) if line.has_text(side)]
        if not filled and side in lines[-1].end:
            return
        owner = lines[filled[0] if filled else -1]
        for line in lines[filled[0] : filled[-1]] if filled else ():
            line.joins_next = True
        if lines[0].opens_paragraph:
            if place := self._place(owner.properties, side):
                owner.labels[side] = self._counts[side].next_label(place)
            self._fields[side].begin(place)
        for line in lines:
            self._count_fields(line, side)

    def _count_fields(self, line: Line, side: Style) -> None:
        for index, instruction in line.fields.items():
            if side not in line.spans[index].style:
                level = self._styles.outline_level(line.properties)
                opens = all(not span.text.strip() for span in islice(line.spans, index))
                line.numbers[index, side] = self._fields[side].next_label(instruction, level, opens)

    def _place(self, properties: Element | None, side: Style) -> Place | None:
        if side == _BEFORE:
            if (former := child(properties, "pPrChange", "pPr")) is not None:
                return self._numbering.place(former)
            if child(properties, "numPr", "ins") is not None:
                return None
        return self._numbering.place(properties)

    def _label(self, line: Line) -> list[Span]:
        before, after = line.labels.get(_BEFORE, ""), line.labels.get(_AFTER, "")
        place = self._place(line.properties, _AFTER if after else _BEFORE) if line.labels else None
        if place is None or not (before or after):
            return []
        style = self._styles.of_paragraph(line.properties)
        look = self._styles.look(style, child(line.properties, "rPr"), place.level.run_properties)
        label = _on_each_side(before, after, Span("", look.style, look.colour))
        state = Style.PLAIN if before and after else label[0].style & TRACKED
        return [*label, Span(" ", look.style | state, look.colour)]

    def _paragraph(self, spans: list[Span], properties: Element | None) -> StyledParagraph:
        style = self._styles.of_paragraph(properties)
        place = self._numbering.place(properties)
        chain = [properties, place.level.properties if place else None, *style.properties]
        left, first = _indents(chain)
        paragraph = StyledParagraph(spans, None, (left + first) / _EM_TWIPS, left / _EM_TWIPS)
        text = paragraph.text
        paragraph.heading = len(text) <= _HEADING_CHARACTERS and (
            (style.heading and not text.endswith((".", ";", ",")))
            or attribute(inherited(chain, "jc")) == "center"
            or all(Style.BOLD in span.style for span in spans if span.text.strip())
        )
        return paragraph


def _numbered(line: Line) -> Iterator[Span]:
    """Its spans, with the numbers of its fields in their places."""
    for index, span in enumerate(line.spans):
        if index in line.fields:
            before, after = (line.numbers.get((index, side), "") for side in (_BEFORE, _AFTER))
            yield from _on_each_side(before, after, replace(span, style=span.style & ~TRACKED))
        else:
            yield span


def _on_each_side(before: str, after: str, look: Span) -> list[Span]:
    """A number that differs between the sides is a deletion and an insertion."""
    parts = [(after, Style.PLAIN)] if before == after else [(before, _AFTER), (after, _BEFORE)]
    return [replace(look, text=text, style=look.style | state) for text, state in parts if text]


def _indents(chain: list[Element | None]) -> tuple[int, int]:
    """The left indent, and the first line's offset from it. Each is inherited by itself."""
    left = first = 0
    for properties in reversed(chain):
        indent = child(properties, "ind")
        for name in ("left", "start"):
            if (value := number(indent, name)) is not None:
                left = value
        for name, sign in (("firstLine", 1), ("hanging", -1)):
            if (value := number(indent, name)) is not None:
                first = sign * value
    return left, first
