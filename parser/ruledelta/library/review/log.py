"""What the log of decisions holds. docs/review.md gives the format.

Libraries keep these records for good. None of them is a record of `model`, so that no change there
can change their meaning. Add fields with defaults, and never rename one.
"""

import hashlib
import json
from datetime import date
from typing import Literal

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from ruledelta.library.records import Decision

Kind = Literal["term", "unread", "rule", "finding"]
Action = Literal[
    "accept",
    "reject",
    "correct",
    "add",
    "clear",
    "set_aside",
    "comment",
    "undo",
    "place",
    "sign_off",
    "reopen",
]


class Amount(Struct, frozen=True):
    value: str
    unit: str | None = None


class Statement(Struct, frozen=True, kw_only=True):
    """What a filing says of one term. Where it only restates the term, the two sides are equal."""

    product: str | None
    symbols: tuple[str, ...] = ()
    field: str
    qualifier: str | None = None
    before: Amount | None = None
    after: Amount | None = None
    effective: date | None = None
    effective_month: str | None = None

    @property
    def is_change(self) -> bool:
        return self.before != self.after

    @property
    def term(self) -> tuple[object, ...]:
        """Which term it is about, and from when."""
        return self.product, self.field, self.qualifier, self.effective, self.effective_month


class Subject(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A row as its reviewer saw it: the filing's words, and what was made of them."""

    kind: Kind
    # A term has the words of each side. A rule has the start of its changes, in CriticMarkup.
    words: tuple[str, ...]
    statement: Statement | None = None
    # What a row that is no term says: an unread figure, a finding's code, a rule's status.
    label: str | None = None
    # A finding's message, an unread figure's unit, or the SHA-256 of a rule's marked text.
    detail: str | None = None
    rule: str | None = None
    page: int | None = None
    # How many rows before it are the same. Of words that a reviewer chose, how often they stand
    # earlier in the filing.
    repeat: int = 0

    @property
    def key(self) -> str:
        return digest(self)[:12]


class Data(Struct, kw_only=True, omit_defaults=True):
    """The data of a decision. Each action uses a few of these fields."""

    rows: list[Subject] = []
    # correct: what the row should say. Of several rows, each keeps its own product and codes.
    statement: Statement | None = None
    # accept: the rows were taken together as certain, and not looked at one by one.
    as_certain: bool = False
    # A comment, or the reason for a reopening.
    text: str | None = None
    # undo: the id of the decision that is taken back.
    decision: int | None = None
    # place, sign_off: where the filing stands in the library.
    exchange: str | None = None
    effective: date | None = None
    # sign_off: what was approved, and the two hashes.
    approved: dict[str, object] | None = None
    approved_sha256: str | None = None
    source_sha256: str | None = None

    def statement_for(self, subject: Subject) -> Statement | None:
        if self.statement and subject.statement and len(self.rows) > 1:
            own = subject.statement
            return replace(self.statement, product=own.product, symbols=own.symbols)
        return self.statement


class Line(Struct):
    """A decision with its data read."""

    decision: Decision
    data: Data
    undone: bool = False

    @property
    def action(self) -> str:
        return self.decision.action


def read_log(decisions: list[Decision]) -> list[Line]:
    """Data that this release cannot read is shown in the log, and decides nothing."""
    lines = {decision.id: Line(decision, _data(decision)) for decision in decisions}
    for line in lines.values():
        if line.action == "undo" and line.data.decision in lines:
            lines[line.data.decision].undone = True
    return list(lines.values())


def _data(decision: Decision) -> Data:
    try:
        return msgspec.convert(decision.data, Data)
    except msgspec.ValidationError:
        return Data()


def canonical(value: object) -> bytes:
    """JSON with sorted keys and no spaces, as `jq -cjS` writes it."""
    plain = msgspec.to_builtins(value)
    return json.dumps(plain, sort_keys=True, separators=(",", ":"), ensure_ascii=False).encode()


def digest(value: object) -> str:
    return hashlib.sha256(canonical(value)).hexdigest()
