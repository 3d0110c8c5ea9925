"""The inside of one paragraph: the text that Word shows, as spans, with its tracked changes.

Hidden text, field instructions and text that was inserted and then deleted are left out.
"""

from collections.abc import Callable

from ruledelta.read.docx import drawings
from ruledelta.read.docx.characters import LINE_BREAK, characters
from ruledelta.read.docx.elements import (
    Element,
    attribute,
    child,
    children,
    name_of,
    shown_children,
)
from ruledelta.read.docx.equations import WRITERS, Structure
from ruledelta.read.docx.fields import NUMBER, NUMBERING, Field, Instruction, form_value
from ruledelta.read.docx.revisions import REVISIONS, TRACKED, revision
from ruledelta.read.docx.styles import Ground, Look, NamedStyle, Styles
from ruledelta.read.findings import Remark, hidden_text
from ruledelta.spans import text_of
from ruledelta.styled import REDACTED, Span, Style

# Takes a footnote or endnote reference and its tracked state; gives the marker to print.
NoteMarker = Callable[[Element, Style], str]


class Inline:
    """Reads a paragraph into `spans`, and gathers the text `boxes` that are anchored in it."""

    def __init__(
        self, styles: Styles, style: NamedStyle, ground: Ground, note_marker: NoteMarker
    ) -> None:
        self.spans: list[Span] = []
        # The instruction of each NUMBER among the spans.
        self.numbers: list[Instruction] = []
        self.boxes: list[tuple[Element, Style]] = []
        self._remarks: list[Remark] = []
        self._hidden: list[str] = []
        self._has_large_picture = False
        # How many spans stand before each small picture in the line of text.
        self._small_pictures: list[int] = []
        self._styles = styles
        self._style = style
        self._ground = ground
        self._note_marker = note_marker
        self._fields: list[Field] = []

    @property
    def has_picture(self) -> bool:
        """Whether a picture may hold text: a large one, or one among the words of a sentence."""
        return self._has_large_picture or any(
            text_of(self.spans[:at]).strip() and text_of(self.spans[at:]).strip()
            for at in self._small_pictures[:1] + self._small_pictures[-1:]
        )

    @property
    def remarks(self) -> list[Remark]:
        text = "".join(self._hidden).strip()
        return [*self._remarks, hidden_text(text)] if text else self._remarks

    def read(self, parent: Element, state: Style) -> None:
        for element in shown_children(parent):
            name = name_of(element)
            if name == "r":
                self._run(element, state, self._look(element))
            elif name in REVISIONS:
                self.read(element, state | REVISIONS[name])
            elif name == "hyperlink":
                self.read(element, state | Style.LINK)
            elif name == "fldSimple":
                self._simple_field(element, state)
            elif name in WRITERS:
                self._equation(element, state)
            else:
                self.read(element, state)

    def _look(self, run: Element | None) -> Look:
        return self._styles.look(self._style, *children(run, "rPr"))

    def _run(self, run: Element, state: Style, look: Look) -> None:
        for element in shown_children(run):
            name = name_of(element)
            if name == "fldChar":
                self._field_character(element, state, look)
            elif TRACKED in state:
                continue
            elif name in ("instrText", "delInstrText"):
                self._instruct(characters(element, look), state, look)
            elif name in ("footnoteReference", "endnoteReference"):
                marker = "" if look.hidden else self._note_marker(element, state)
                self._add(marker, state | Style.SUPERSCRIPT, look)
            elif name in ("drawing", "pict", "object"):
                self._drawing(element, state, look)
            elif name == "r":
                self._run(element, state, self._look(element))
            elif len(element):
                self._run(element, state | REVISIONS.get(name, Style.PLAIN), look)
            else:
                self._add(characters(element, look), state, look)

    def _add(self, text: str, state: Style, look: Look) -> None:
        if not text or TRACKED in state:
            return
        field = self._fields[-1].name if self._fields else ""
        if field == "EQ" and self._fields[-1].result is None:
            # A symbol among the operands is stored as it would be in the text.
            self._instruct(text, state, look)
            return
        if field == "HYPERLINK":
            state |= Style.LINK
        sight = look.sight(self._ground)
        if look.hidden or (sight == "blank" and text.strip()):
            self._hidden.append(text)
        elif sight == "blacked out" and text.strip():
            self._redact(text, look.style | state)
        else:
            self.spans.append(Span(text, look.style | state, look.colour))

    def _redact(self, text: str, style: Style) -> None:
        bar = Span(REDACTED, style | Style.DOUBTFUL)
        if text[0] == " ":
            self.spans.append(Span(" ", style))
        if self.spans[-1:] != [bar]:
            self.spans.append(bar)
        if text[-1] == " ":
            self.spans.append(Span(" ", style))

    def _drawing(self, drawing: Element, state: Style, look: Look) -> None:
        if look.hidden:
            return
        self.boxes += [(box, state & TRACKED) for box in drawings.text_boxes(drawing)]
        if colour := drawings.cover_colour(drawing):
            self._remarks.append(Remark("black_shape" if colour == "black" else "white_shape"))
        elif drawings.may_hold_unread_text(drawing):
            self._has_large_picture = True
        elif drawings.is_picture(drawing) and not drawings.is_floating(drawing):
            self._small_pictures.append(len(self.spans))

    def _field_character(self, element: Element, state: Style, look: Look) -> None:
        kind = attribute(element, "fldCharType")
        if kind == "begin":
            self._add(form_value(child(element, "ffData")), state, look)
            self._fields.append(Field())
        elif self._fields and kind == "separate":
            self._fields[-1].result = len(self.spans)
        elif self._fields and kind == "end":
            self._end_field()

    def _simple_field(self, element: Element, state: Style) -> None:
        self._fields.append(own := Field(result=len(self.spans)))
        if TRACKED not in state:
            instruction = " ".join((attribute(element, "instr") or "").replace(NUMBER, "").split())
            self._instruct(instruction, state, self._look(child(element, "r")))
        self.read(element, state)
        if self._fields and self._fields[-1] is own:
            self._end_field()

    def _instruct(self, text: str, state: Style, look: Look) -> None:
        """A hidden instruction shows nothing, but still makes a link of its result."""
        if self._fields and text and (not look.hidden or "HYPERLINK" in text):
            self._fields[-1].instruction.append(Span(text, look.style | state, look.colour))
            self._fields[-1].font = look.font

    def _end_field(self) -> None:
        """Work out what the field shows, unless it stores a result."""
        field = self._fields.pop()
        if field.result is not None and text_of(self.spans[field.result :]):
            return
        shown = field.shown(text_of(self.spans[-3:]))
        if self._fields and self._fields[-1].result is None:
            self._fields[-1].instruction += shown
            return
        self.spans += [span for span in shown if span.text != LINE_BREAK]
        for instruction, look in field.sides():
            if instruction.name in NUMBERING:
                self.spans.append(Span(NUMBER, look.style, look.colour))
                self.numbers.append(instruction)

    def _equation(self, element: Element, state: Style) -> None:
        control = child(element, f"{name_of(element)}Pr", "ctrlPr")
        state |= revision(control)
        if TRACKED in state:
            return

        def read_part(part: Element) -> list[Span]:
            outer, self.spans = self.spans, []
            numbers = len(self.numbers)
            self.read(part, state)
            own, self.spans = self.spans, outer
            del self.numbers[numbers:]
            return [span for span in own if span.text != NUMBER]

        look = self._look(control)
        sign = Span("", look.style & (Style.STRIKE | Style.UNDERLINE) | state, look.colour)
        spans = Structure(element, sign, read_part, text_of(self.spans[-3:])).spans()
        self.spans += spans
