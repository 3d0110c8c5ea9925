"""The records that a library gives back."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any, Literal

from msgspec import Struct

from ruledelta.model import Anchor, FilingKind, ProductKind, Result, Section, Session, Status

# held: it lacks an exchange or a date. pending: it is stored, and an `add` has yet to apply it.
State = Literal["applied", "held", "pending"]
# Where a filing's date came from: its letter, its "Revised as of" line, the user, or, for want of
# those, the day on which it was filed.
DateBasis = Literal["effective", "revised", "given", "filed"]


class Entry(Struct, kw_only=True):
    """One filing in a library, without its text."""

    sha256: str
    name: str
    state: State
    exchange: str | None
    effective: date | None
    date_basis: DateBasis | None
    kind: FilingKind
    submission_number: str | None
    subject: str | None
    filed: date | None
    # What changes: "2 rules amended; 4 terms changed".
    headline: str
    # The number of findings of each severity.
    findings: dict[str, int]
    approved: bool
    # The state of its review, or None before any decision.
    review: str | None
    added: datetime
    # It is another copy of a filing in the library, such as its PDF, and adds nothing to that.
    is_copy: bool = False
    rejected_rules: list[str] = []
    # Why it could not be applied, if it is held for a fault of ruledelta's.
    fault: str | None = None
    # What it is about, as its report is headed.
    title: str = ""

    @property
    def label(self) -> str:
        """What to call the filing: its submission number, or else its file's name."""
        return self.submission_number or self.name


class Added(Struct, kw_only=True):
    """What became of one file that was offered to a library."""

    name: str
    outcome: Literal["added", "known", "updated", "held", "failed"]
    sha256: str | None = None
    # Why it failed or is held, or what was assumed, with what to do about it.
    message: str | None = None


class Decision(Struct, frozen=True, kw_only=True):
    """One line of the reviewers' log. The store gives `action` and `data` no meaning."""

    id: int
    sha256: str
    at: datetime
    reviewer: str
    action: str
    data: dict[str, Any]


class Reviewed(Struct, kw_only=True):
    """A result as its reviewers left it."""

    result: Result
    approved: bool = False
    # A word for the state of the review, which `Entry.review` repeats.
    state: str | None = None
    # The ids of the rules whose redline a reviewer says is not what the filing does.
    rejected_rules: frozenset[str] = frozenset()


class Note(Struct, frozen=True):
    """Why a text cannot be taken as it stands."""

    # partial: some of it is in no filing here. mismatch: a filing's before text was not the text
    # in force. doubt: marks or a date are not certain. phased: it starts with a contract month.
    # reused: another text has had its number.
    code: Literal["partial", "mismatch", "doubt", "phased", "reused"]
    message: str
    rule: str | None = None
    # The filing that it is about.
    sha256: str | None = None


class EarlierText(Struct, kw_only=True):
    """The text that still governs the contract months before the one that a change starts with."""

    before_month: str
    text: str
    section: Section


class RuleText(Struct, kw_only=True):
    """A unit, rule or chapter with all its children, as it stood on a date."""

    exchange: str
    id: str
    title: str | None
    on: date
    # When this wording took effect, or was first seen.
    since: date
    # False if the library knows only part of it.
    complete: bool
    text: str
    # The same text as a tree, without marks.
    section: Section
    earlier: list[EarlierText]
    notes: list[Note]
    # The filings that its wording comes from, oldest first.
    filings: list[Entry]


class Revision(Struct, kw_only=True):
    """One step in the history of a unit, rule or chapter."""

    exchange: str
    # The number that it had after this step.
    id: str
    former_id: str | None
    title: str | None
    # "unchanged" where the library first sees a text that was already in force.
    status: Status
    effective: date
    effective_month: str | None
    before: str | None
    after: str | None
    # The redline.
    section: Section
    notes: list[Note]
    filing: Entry


class Listing(Struct, kw_only=True):
    """A product, under its latest name."""

    # It stays the same across filings and renaming.
    id: str
    exchange: str
    name: str
    kind: ProductKind | None
    symbols: list[str]
    names: list[str]
    # Unique within the exchange, as `Term.code` is.
    code: str = ""


class Term(Struct, kw_only=True):
    """One value of one term of a product, and the days on which it stands."""

    key: str
    exchange: str
    product_id: str
    # Unique within the exchange: the product's first code, made longer where another has it too.
    code: str
    product: str
    kind: ProductKind | None
    symbols: list[str]
    field: str
    qualifier: str | None
    value: str
    # One of these two repeats `value`: a figure, or else words.
    number: Decimal | None
    text: str | None
    unit: str | None
    since: date
    # The first day on which it no longer stands.
    until: date | None
    effective: date | None
    effective_month: str | None
    certain: bool
    doubts: list[str]
    approved: bool
    # The filing's submission number, or else its file's name.
    filing: str
    source: str
    filer: str | None
    submission_number: str | None
    sha256: str
    rule: str | None
    page: int | None
    quote: str
    anchor: Anchor | None
    session: Session | None


class Change(Struct, kw_only=True):
    """A term or a rule that one filing changes."""

    key: str
    exchange: str
    effective: date
    effective_month: str | None
    # "product" is a new listing, whose terms are not given one by one.
    what: Literal["term", "product", "rule"]
    status: Status
    product_id: str | None
    product: str | None
    symbols: list[str]
    field: str | None
    qualifier: str | None
    rule: str | None
    former_rule: str | None
    title: str | None
    before_value: str | None
    before_number: Decimal | None
    before_unit: str | None
    after_value: str | None
    after_number: Decimal | None
    after_unit: str | None
    certain: bool
    approved: bool
    # One line that says it all: "Oat Futures, Price limit: USD 0.30 to USD 0.45".
    summary: str
    filing: str
    subject: str | None
    source: str
    sha256: str
    page: int | None
    # Why it is not certain, or why the filing's before side was not what the library had.
    note: str | None = None


class Hit(Struct, kw_only=True):
    """A rule or a letter that holds the words of a search."""

    exchange: str | None
    # None for a letter.
    rule: str | None
    title: str | None
    # The words around the match, in pieces: every second piece is a match, from the second on.
    excerpt: list[str]
    since: date | None
    # Of a rule's wording: the day on which it was replaced.
    until: date | None
    filing: str
    sha256: str


class Comparison(Struct, kw_only=True):
    """One value of a user's master, beside the library's."""

    # upcoming: it agrees today, and is about to change. unknown: the library cannot say.
    outcome: Literal["differs", "upcoming", "unknown", "agrees"]
    # The row of the master, as a spreadsheet counts.
    line: int
    exchange: str | None
    code: str
    product: str | None
    field: str
    qualifier: str | None
    master: str
    value: str | None = None
    unit: str | None = None
    since: date | None = None
    certain: bool | None = None
    filing: str | None = None
    next_value: str | None = None
    next_since: date | None = None
    next_filing: str | None = None
    note: str | None = None
    next_unit: str | None = None
