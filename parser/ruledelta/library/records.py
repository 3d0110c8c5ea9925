"""The records that a library gives back."""

from datetime import date, datetime
from typing import Any, Literal

from msgspec import Struct

from ruledelta.model import FilingKind, Result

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
