"""A Word document's body, notes, headers and footers, each walked once in reading order."""

from collections import Counter
from collections.abc import Iterator

from ruledelta import limits
from ruledelta.read.docx.drawings import is_behind_text
from ruledelta.read.docx.elements import (
    Element,
    attribute,
    child,
    children,
    name_of,
    number,
    shown_children,
)
from ruledelta.read.docx.fields import NUMBER
from ruledelta.read.docx.inline import Inline
from ruledelta.read.docx.numbering import Numbering, written
from ruledelta.read.docx.package import Package, unsupported
from ruledelta.read.docx.paragraphs import Line, Paragraphs
from ruledelta.read.docx.revisions import REVISIONS, TRACKED
from ruledelta.read.docx.styles import PAPER, UNKNOWN, Styles
from ruledelta.read.docx.tables import read_table
from ruledelta.read.findings import Remark, findings_of
from ruledelta.spans import text_of
from ruledelta.styled import Furniture, Reading, Span, Style, StyledBlock, StyledParagraph

_NOTE_FORMATS = {"footnote": "decimal", "endnote": "lowerRoman"}


class Document:
    def __init__(self, package: Package) -> None:
        self._package = package
        self._styles = Styles(package.part("styles"))
        numbering = Numbering(package.part("numbering"), self._styles)
        self._paragraphs = Paragraphs(self._styles, numbering)
        self._notes = {
            (kind, attribute(note, "id")): note
            for kind in _NOTE_FORMATS
            for note in children(package.part(f"{kind}s"), kind)
        }
        section = child(package.body, "sectPr")
        self._note_settings = {kind: child(section, f"{kind}Pr") for kind in _NOTE_FORMATS}
        self._note_counts: Counter[str] = Counter()
        self._cited: list[tuple[str, Element, Style]] = []
        self._furniture: list[Furniture] = []
        self._remarks: list[Remark] = []
        self._depth = 0
        # Where anything is drawn behind the text, white text may well show.
        painted = child(package.body.getparent(), "background") is not None
        drawings = package.body.iter("{*}drawing", "{*}pict")
        self._ground = UNKNOWN if painted or any(map(is_behind_text, drawings)) else PAPER

    def read(self) -> Reading:
        blocks = self._blocks(self._package.body, Style.PLAIN)
        footnotes = [paragraph for cited in self._cited for paragraph in self._note(*cited)]
        for comment in children(self._package.part("comments"), "comment"):
            text = "".join([each.text or "" for each in comment.iter("{*}t")])
            self._remarks.append(Remark("comment", quote=text))
        findings = findings_of(self._remarks)
        # A picture in a header is a letterhead or a watermark.
        in_text, self._furniture = self._furniture, []
        for kind in ("header", "footer"):
            for part in self._package.parts(kind):
                for paragraph in _as_paragraphs(self._blocks(part, Style.PLAIN)):
                    self._set_aside(paragraph.spans, kind)
        furniture = in_text + [item for item in self._furniture if item.reason != "picture"]
        return Reading("docx", [], blocks, footnotes, furniture, findings)

    def _blocks(self, container: Element, outer: Style) -> list[StyledBlock]:
        limits.enforce(self._depth, limits.NESTING, "tables or text boxes inside one another")
        self._depth += 1
        ground = self._ground
        if name_of(container) == "tc":
            self._ground = self._styles.cell_ground(container, ground)
        elif name_of(container) == "txbxContent":
            self._ground = UNKNOWN
        blocks: list[StyledBlock] = []
        lines: list[Line] = []
        boxes: list[tuple[Element, Style]] = []

        def close() -> None:
            blocks.extend(self._paragraphs.build(lines))
            for box in boxes:
                blocks.extend(self._blocks(*box))
            lines.clear()
            boxes.clear()

        for element, state in _block_elements(container, outer):
            if name_of(element) == "tbl":
                close()
                blocks.extend(read_table(element, state, self._blocks))
                continue
            properties = child(element, "pPr")
            style = self._styles.of_paragraph(properties)
            own_ground = self._styles.paragraph_ground(properties, self._ground)
            inline = Inline(self._styles, style, own_ground, self._note_marker)
            inline.read(element, state)
            boxes += inline.boxes
            if inline.has_picture:
                self._furniture.append(Furniture("", "picture"))
            if style.contents:
                self._set_aside(inline.spans, "table of contents")
                continue
            self._remarks += inline.remarks
            lines += self._paragraphs.lines(inline.spans, inline.numbers, properties, state)
            if not lines[-1].end:
                close()
        close()
        self._depth -= 1
        self._ground = ground
        return blocks

    def _set_aside(self, spans: list[Span], reason: str) -> None:
        text = text_of(span for span in spans if Style.TRACKED_DELETE not in span.style).replace(
            NUMBER, ""
        )
        if text.strip():
            self._furniture.append(Furniture(" ".join(text.split()), reason))

    def _note_marker(self, reference: Element, state: Style) -> str:
        kind = name_of(reference).removesuffix("Reference")
        marker = ""
        if attribute(reference, "customMarkFollows") not in ("1", "true", "on"):
            settings = self._note_settings[kind]
            value = (number(child(settings, "numStart")) or 1) + self._note_counts[kind]
            marker = written(value, attribute(child(settings, "numFmt")) or _NOTE_FORMATS[kind])
            self._note_counts[kind] += 1
        if (note := self._notes.pop((kind, attribute(reference, "id")), None)) is not None:
            self._cited.append((marker, note, state & TRACKED))
        return marker

    def _note(self, marker: str, note: Element, state: Style) -> list[StyledParagraph]:
        paragraphs = list(_as_paragraphs(self._blocks(note, state)))
        if paragraphs and marker:
            paragraphs[0].spans[:0] = [Span(marker, Style.SUPERSCRIPT | state), Span(" ", state)]
        return paragraphs


def _block_elements(parent: Element, state: Style) -> Iterator[tuple[Element, Style]]:
    """Paragraphs and tables, through the content controls and revisions around them."""
    for element in shown_children(parent):
        name = name_of(element)
        if name in ("p", "tbl"):
            yield element, state
        elif name in ("altChunk", "subDoc"):
            raise unsupported("another document that Word has yet to merge into it")
        else:
            yield from _block_elements(element, state | REVISIONS.get(name, Style.PLAIN))


def _as_paragraphs(blocks: list[StyledBlock]) -> Iterator[StyledParagraph]:
    for block in blocks:
        if isinstance(block, StyledParagraph):
            yield block
            continue
        for row in block.rows:
            if spans := [span for cell in row if cell.spans for span in (Span(" "), *cell.spans)]:
                yield StyledParagraph(spans[1:])
