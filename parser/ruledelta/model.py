"""The public records. The result JSON and its schema are generated from these classes.

`Result.sections` is the whole marked document and the single source of truth. Rules, sides,
redlines and deltas are views of its runs.
"""

from datetime import date
from typing import Literal

from msgspec import Struct, field

SCHEMA_VERSION = 1

Format = Literal["pdf", "image", "docx", "text", "html"]
Side = Literal["before", "after"]
Op = Literal["keep", "insert", "delete"]
Status = Literal["unchanged", "amended", "added", "deleted", "omitted"]
Severity = Literal["info", "warning", "error"]
Mark = Literal[
    "underline", "double_underline", "bold", "italic", "colour", "strike", "bracket", "tracked"
]
Inference = Literal["adjacent_value", "letter", "renumbering", "new_product"]
Comparison = Literal["comparison", "moved", "baseline", "unmarked"]
Evidence = Mark | Inference | Comparison
Basis = Literal["legend", "inferred", "option", "none"]
Doubt = Literal["insertions_unmarked", "deletions_unmarked", "unbalanced_bracket"]
TermDoubt = Literal["product", "field", "side", "date", "unit", "marks", "ocr"]
ProductKind = Literal["futures", "option", "event", "swap"]
CodeUse = Literal["trading", "clearing", "btic", "tas"]
Weekday = Literal["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"]
# In order of weight.
ChangeKind = Literal[
    "prohibition",
    "duty",
    "permission",
    "exception",
    "deadline",
    "coverage",
    "figure",
    "wording",
    "citation",
    "name",
    "renumbering",
    "punctuation",
]
Weight = Literal["obligation", "other", "editorial"]
SectionKind = Literal["cover", "letter", "exhibit", "clean_copy", "notes", "chapter", "rule"]
FilingKind = Literal[
    "product_certification",
    "rule_amendment",
    "notification",
    "circular",
    "rulebook",
    "contract_terms",
    "other",
]


class Run(Struct, frozen=True, omit_defaults=True):
    """A stretch of text that is kept, inserted or deleted."""

    op: Op
    text: str
    evidence: Evidence | None = None
    # OCR read this text with low confidence.
    doubtful: bool = False
    # Where a change starts in a PDF or scan: left, top, right, bottom, in points from the top left
    # corner of the upright page.
    page: int | None = None
    box: tuple[int, int, int, int] | None = None


class Paragraph(Struct, tag="paragraph", omit_defaults=True):
    """A marked paragraph."""

    runs: list[Run]
    page: int | None = None
    heading: bool = False


class Cell(Struct, omit_defaults=True):
    """A table cell. One that spans columns or rows is followed by empty cells in their places."""

    runs: list[Run]
    colspan: int = 1
    rowspan: int = 1
    # Set in bold or italics, as labels and column heads are.
    emphasis: bool = False


class Table(Struct, tag="table", omit_defaults=True):
    """A table. `rows[r][c]` is always the cell in column c; a row may stop short."""

    rows: list[list[Cell]]
    page: int | None = None
    # How the cells were told apart. "ruled": by drawn rules, a DOCX or HTML table, pipes or tabs.
    # "aligned": by white space. "guessed": dealt out without positions, or in unclear columns.
    grid: Literal["ruled", "aligned", "guessed"] | None = None


Block = Paragraph | Table


class Section(Struct, tag="section", omit_defaults=True, kw_only=True):
    """A part of the document, a chapter, or one unit of a rule, with all that it holds in order."""

    kind: SectionKind
    id: str | None = None
    former_id: str | None = None
    label: list[Run] = []
    title: list[Run] = []
    # The first paragraph starts on the line of the label and title.
    run_in: bool = False
    content: "list[Paragraph | Table | Section]" = []
    status: Status = "unchanged"
    # Why the before text is not certain; empty when it is.
    doubts: list[Doubt] = []
    # The further units that a range such as "(c) - (e) No change." stands for.
    covers: list[str] = []
    page: int | None = None


class Anchor(Struct, frozen=True, omit_defaults=True):
    """An exact place in `Result.sections`.

    `path` indexes `sections` and then each `content` in turn. It ends at a paragraph, at a table
    (with `cell`, its row and column) or at a section (with `part`). `start` and `end` count the
    characters of all the runs there, whether kept, inserted or deleted.
    """

    path: tuple[int, ...]
    start: int
    end: int
    cell: tuple[int, int] | None = None
    part: Literal["label", "title"] | None = None


class Member(Struct):
    """A document that was read from inside a zip archive, an e-mail or a PDF with attachments."""

    name: str
    sha256: str
    format: Format
    # Pages are numbered on from one member to the next. None for a document that has no pages.
    first_page: int | None = None
    last_page: int | None = None


class Source(Struct):
    """The file that was read. One that holds other files has the format of its first member."""

    name: str
    sha256: str
    pages: int | None
    format: Format
    scanned_pages: list[int] = []
    # Scanned pages read from their hidden text layer alone, which carries no marks.
    unmarked_pages: list[int] = []
    unreadable_pages: list[int] = []
    # Pages of text that also hold a large picture, whose content was not read. A Word file has no
    # pages, so it gives None.
    picture_pages: list[int | None] = []
    # Empty unless the file holds other files.
    members: list[Member] = []
    # Those of the result's findings that only the file itself can give, such as an unread part.
    findings: "list[Finding]" = []


class Convention(Struct):
    """Which marks mean an insertion and which a deletion, and how that is known."""

    insertions: list[Mark] = []
    deletions: list[Mark] = []
    basis: Basis = "none"
    legend: str | None = None


class Filing(Struct):
    """What the letter says of the filing."""

    kind: FilingKind = "other"
    filer: str | None = None
    subject: str | None = None
    submission_number: str | None = None
    filed: date | None = None
    effective: date | None = None
    first_trade_date: date | None = None
    regulations: list[str] = []
    core_principles: list[int] = []
    # One short code for the filer however its name is written: its ISO 10383 MIC, if it has one.
    exchange: str | None = None


class Rule(Struct):
    """One numbered unit, or one headed section, without its label, title or children."""

    id: str
    former_id: str | None
    title: str | None
    status: Status
    before: str | None
    after: str | None
    before_certain: bool
    page: int | None
    runs: list[Run]
    tables: list[Table]


class Session(Struct, frozen=True):
    """Hours in parts. Times are on the 24-hour clock, and zones are IANA names."""

    opens: str
    closes: str
    opens_zone: str | None = None
    closes_zone: str | None = None
    # Both are set for one unbroken span of days, such as Sunday 17:00 to Friday 17:45.
    opens_day: Weekday | None = None
    closes_day: Weekday | None = None
    # The days that the filing names for a session that recurs.
    days: tuple[Weekday, ...] = ()
    venue: str | None = None
    phase: Literal["trading", "pre_open"] = "trading"


class Spec(Struct):
    """One term of a product as it stands after the filing."""

    field: str
    qualifier: str | None
    value: str
    unit: str | None
    quote: str
    rule: str | None
    page: int | None
    # None in a result that was saved before specs had this field.
    certain: bool | None = None
    doubts: list[TermDoubt] = []
    anchor: Anchor | None = None
    effective: date | None = None
    # "2025-12", where the term starts with a contract month.
    effective_month: str | None = None
    session: Session | None = None


class Code(Struct, frozen=True):
    """A product's code, and its use where the filing says."""

    code: str
    use: CodeUse | None = None


class Product(Struct):
    """A contract, with every code that it trades or clears under."""

    name: str
    symbols: list[str] = []
    specs: list[Spec] = []
    kind: ProductKind | None = None
    codes: list[Code] = []


class Value(Struct):
    """One side of a delta, with the words that state it."""

    value: str
    unit: str | None
    quote: str | None = None
    anchor: Anchor | None = None


class Delta(Struct):
    """A term whose value differs between the two sides."""

    product: str | None
    field: str
    qualifier: str | None
    before: Value | None
    after: Value | None
    certain: bool
    effective: date | None
    rule: str | None
    page: int | None = None
    doubts: list[TermDoubt] = []
    effective_month: str | None = None
    # For hours: the after side's, or the before side's if there is no other.
    session: Session | None = None
    symbols: list[str] = []


class Unread(Struct):
    """A figure that looks like a term or a change, and that was not placed."""

    value: str
    unit: str | None
    quote: str
    rule: str | None
    page: int | None
    anchor: Anchor | None = None


class Amendment(Struct):
    """A changed sentence, table row, title or number, and what kind of change it is."""

    rule: str | None
    page: int | None
    weight: Weight
    # The weightiest first.
    kinds: list[ChangeKind]
    before: str | None
    after: str | None
    # The two sides as a redline of whole words.
    runs: list[Run]
    # False where the marks were inferred, doubted by OCR or partly lost.
    certain: bool
    # One for each cell of a row, and two for a sentence that is struck and typed again elsewhere.
    anchors: list[Anchor]


class Finding(Struct):
    """Something that a reviewer should check."""

    code: str
    severity: Severity
    message: str
    quote: str | None = None
    rule: str | None = None
    page: int | None = None
    anchor: Anchor | None = None


class FilingStart(Struct):
    """One of several filings in a file, and the index of its first item in each of the lists."""

    filing: Filing
    convention: Convention
    sections: int = 0
    rules: int = 0
    products: int = 0
    deltas: int = 0
    unread: int = 0
    amendments: int = 0


class Result(Struct, kw_only=True):
    """All that ruledelta read from one filing."""

    schema: int = SCHEMA_VERSION
    source: Source
    baseline: Source | None = None
    filing: Filing = field(default_factory=Filing)
    convention: Convention = field(default_factory=Convention)
    rules: list[Rule] = []
    products: list[Product] = []
    deltas: list[Delta] = []
    findings: list[Finding] = []
    sections: list[Section] = []
    unread: list[Unread] = []
    # Empty unless the file holds several filings. `filing` and `convention` are then the first's.
    filings: list[FilingStart] = []
    amendments: list[Amendment] = []
