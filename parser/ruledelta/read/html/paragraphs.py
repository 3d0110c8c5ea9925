"""Gathers the text of inline elements into paragraphs."""

from msgspec.structs import replace

from ruledelta.read.docx.spacing import single_spaced
from ruledelta.read.fractions import lower_fractions
from ruledelta.read.html.looks import Look
from ruledelta.spans import split, text_of
from ruledelta.styled import Span, Style, StyledBlock, StyledParagraph

# Longer than this is running text, even in a heading element.
_HEADING_CHARACTERS = 120


class Flow:
    """The blocks of the page, or of one cell, and the line that is still open."""

    def __init__(self) -> None:
        self.blocks: list[StyledBlock] = []
        self._spans: list[Span] = []
        self._look = Look()
        # A list's number waits for the item's text, which may lie in a paragraph of its own.
        self.marker: Span | None = None

    def add(self, span: Span, look: Look) -> None:
        if not self._spans and not span.text.strip():
            return
        if not self._spans:
            self._look = look
        self._spans.append(span)

    def end_paragraph(self) -> None:
        """One paragraph for each line, but for a line break that falls inside a sentence."""
        if not self._spans:
            return
        lines: list[list[Span]] = []
        for line in split(self._with_marker(lower_fractions(self._spans)), "\n"):
            if lines and lines[-1] and text_of(line).lstrip()[:1].islower():
                lines[-1] += [replace(lines[-1][-1], text=" "), *line]
            else:
                lines.append(line)
        self.blocks += [self._paragraph(spans) for spans in map(single_spaced, lines) if spans]
        self._spans = []

    def _with_marker(self, spans: list[Span]) -> list[Span]:
        """The number of an item is new or struck where all of the item's text is."""
        marker, self.marker = self.marker, None
        if marker is None:
            return spans
        looks = {(span.style, span.colour) for span in spans if span.text.strip()}
        return [Span(marker.text, *looks.pop()) if len(looks) == 1 else marker, *spans]

    def _paragraph(self, spans: list[Span]) -> StyledParagraph:
        look = self._look
        is_bold = all(Style.BOLD in span.style for span in spans if span.text.strip())
        heading = (is_bold or look.centred) and len(text_of(spans)) <= _HEADING_CHARACTERS
        return StyledParagraph(spans, None, look.indent + look.first_indent, look.indent, heading)
