"""Styled text: what readers hand to layout, and what layout hands to markup. Knows no law.

Positions are in points from the top left corner of the upright page, with y growing downwards.
"""

from enum import IntFlag
from typing import Literal, NamedTuple

from msgspec import Struct

from ruledelta.model import Finding

Grid = Literal["ruled", "aligned", "guessed"]
# The line of a typed page that holds the place of a table which the file spells out. It is the
# object replacement character, which decoding removes from the file's own text.
TABLE = "\ufffc"
# Stands in the text for words that are blacked out. It is as long whatever they were.
REDACTED = "███"


class Style(IntFlag):
    PLAIN = 0
    BOLD = 1
    ITALIC = 2
    UNDERLINE = 4
    # Always set together with UNDERLINE.
    DOUBLE_UNDERLINE = 8
    STRIKE = 16
    SUPERSCRIPT = 32
    LINK = 64
    TRACKED_INSERT = 128
    TRACKED_DELETE = 256
    # The characters may be misread: OCR was unsure, or something on the page obscures them.
    DOUBTFUL = 512
    # Put in by a PDF's caret annotation, so inserted under any legend. Always set with UNDERLINE.
    CARET = 1024


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def union(self, other: "Box") -> "Box":
        return Box(
            min(self.left, other.left),
            min(self.top, other.top),
            max(self.right, other.right),
            max(self.bottom, other.bottom),
        )


class Span(Struct, frozen=True, gc=False):
    """Characters in one style, on one line where the format has lines."""

    text: str
    style: Style = Style.PLAIN
    # 0xRRGGBB, or None for black and grey.
    colour: int | None = None
    page: int | None = None
    box: Box | None = None


class Fragment(Struct):
    """Words on one baseline with no gap wider than about an em and no ruling between them.

    Word spaces are in the text; there is none at either end. Superscripts belong to the fragment
    that they follow or precede.
    """

    spans: list[Span]
    box: Box
    baseline: float
    # The em of the main type, in points.
    size: float


class Furniture(Struct):
    """Text that is on the page but is no part of the document."""

    text: str
    reason: str
    page: int | None = None
    box: Box | None = None


class Page(Struct):
    """A page of positioned text, its fragments in any order."""

    number: int
    width: float
    height: float
    fragments: list[Fragment] = []
    # Horizontal and vertical strokes that mark no text: table borders, footnote rules and so on.
    rulings: list[Box] = []
    # What the reader set aside: watermarks, text turned on its side, invisible text.
    furniture: list[Furniture] = []
    # A blank page is "text" with no fragments. "hidden_layer" is a scan whose pixels were not read.
    origin: Literal["text", "scan", "hidden_layer", "unreadable"] = "text"


class StyledParagraph(Struct):
    """A whole paragraph, single-spaced and trimmed. Indents are in ems from the left margin."""

    spans: list[Span]
    page: int | None = None
    # None where the format does not show it.
    first_indent: float | None = None
    # Of the lines after the first; None also for a paragraph of one line.
    indent: float | None = None
    # Set as a heading: by a heading style, or short and centred, bold throughout or in large type.
    heading: bool = False

    @property
    def text(self) -> str:
        return "".join([span.text for span in self.spans])


class StyledCell(Struct):
    """A cell, with "\\n" between its paragraphs. Empty cells hold the places that it spans."""

    spans: list[Span]
    colspan: int = 1
    rowspan: int = 1

    @property
    def text(self) -> str:
        return "".join([span.text for span in self.spans])


class StyledTable(Struct):
    """`rows[r][c]` is always the cell in column c; a row may stop short."""

    rows: list[list[StyledCell]]
    page: int | None = None
    # As `model.Table.grid`. A format that has tables of its own gives ruled ones.
    grid: Grid = "ruled"

    @property
    def text(self) -> str:
        return "\n".join("\t".join(cell.text for cell in row) for row in self.rows)


StyledBlock = StyledParagraph | StyledTable


class Reading(Struct):
    """A reader's output: positioned `pages`, and `blocks` for what the format has laid out."""

    format: Literal["pdf", "image", "docx", "text", "html"]
    pages: list[Page] = []
    blocks: list[StyledBlock] = []
    footnotes: list[StyledParagraph] = []
    # Headers and footers that the format keeps apart from the text.
    furniture: list[Furniture] = []
    # What a reviewer must know of the file itself, such as a part of it that was not read.
    findings: list[Finding] = []


class Layout(Struct):
    """The document in reading order. Furniture is kept because a legend may stand in it."""

    blocks: list[StyledBlock]
    footnotes: list[StyledParagraph] = []
    furniture: list[Furniture] = []
    # Where the order of the text is in doubt.
    findings: list[Finding] = []
