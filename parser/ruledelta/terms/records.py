"""The records that the steps of this stage hand to each other."""

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, Literal

from ruledelta.model import Anchor, Run, Session, TermDoubt
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.fields import NO_TERM
from ruledelta.terms.products.catalogue import Listing
from ruledelta.terms.products.mentions import Products
from ruledelta.terms.scoring import Choice
from ruledelta.terms.values.hours import Hours
from ruledelta.terms.values.quantities import Quantity

Form = Literal["figure", "hours", "choice", "words", "event", "time"]
# before: it is replaced. after: it replaces another. new: there was none. same: it is not changed.
Tense = Literal["before", "after", "new", "same"]
# The named qualifiers of each row that a value gives: (("single_month",), ("all_months",)).
Cases = tuple[tuple[str, ...], ...]
PLAIN: Cases = ((),)


@dataclass(eq=False, repr=False)
class Candidate:
    """Words that may state a term, and what has been decided about them."""

    passage: Passage
    start: int
    end: int
    form: Form
    value: str
    unit: str | None = None
    # The fields that its form allows.
    fields: tuple[str, ...] = ()
    quantity: Quantity | None = None
    hours: Hours | None = None
    # Its place in a list such as "5, 7 and 9", and the length of the list.
    turn: tuple[int, int] = (0, 1)
    # Its old value, where no mark says so: the figure that stands right before it in a copy that
    # lost its marks, or the one in the first copy of a rule that is set out twice.
    replaces: "Candidate | None" = None

    # The same words, or those that take their place, on the other side of the marks.
    twin: "Candidate | None" = None
    # The other figure of "from 5 to 7", on the second.
    moved_from: "Candidate | None" = None
    # The last candidate before it that was taken for a term.
    previous: "Candidate | None" = None
    # The part of the passage that speaks of it and of no other.
    clause: tuple[int, int] = (0, 0)
    field_name: str = NO_TERM
    # None for a general rule.
    products: Products | None = None
    cases: Cases = PLAIN
    tense: Tense = "same"
    choices: dict[str, Choice[Any]] = field(default_factory=dict)
    doubts: set[TermDoubt] = field(default_factory=set)
    # It may be no term at all.
    is_weak: bool = False
    # It stands in an aside, such as a comparison.
    is_aside: bool = False
    # Another value stands for the same term.
    has_rival: bool = False
    fate: str = ""

    def __repr__(self) -> str:
        return f"Candidate({self.text!r}, {self.field_name})"

    @cached_property
    def anchor(self) -> Anchor:
        offset = self.passage.start
        return self.passage.view.anchor(offset + self.start, offset + self.end)

    @cached_property
    def runs(self) -> list[Run]:
        return list(self.passage.view.runs_at(self.anchor))

    @cached_property
    def is_marked(self) -> bool:
        """Whether it is struck or underlined, wholly or in part."""
        return self.passage.view.is_marked and any(run.op != "keep" for run in self.runs)

    @property
    def beside(self) -> "Candidate | None":
        """The figure that it replaces, if the two stand side by side."""
        return self.replaces if self.replaces and self.replaces.passage is self.passage else None

    @property
    def text(self) -> str:
        return self.passage.text[self.start : self.end]


@dataclass(eq=False)
class Statement:
    """One stating of one term of one product. A filing may state it in its letter and its rule."""

    candidate: Candidate
    listing: Listing | None
    field: str
    cases: tuple[str, ...]
    # What limits it besides the named cases, in the filing's words.
    condition: str | None
    tense: Tense
    # The marks say that it came or went, though its own words may be unmarked.
    by_marks: bool
    doubts: set[TermDoubt]
    session: Session | None = None
    effective: date | None = None
    effective_month: str | None = None

    def __post_init__(self) -> None:
        # Other statements may add doubts later, or take them away.
        self.is_plain = not self.doubts

    @property
    def product(self) -> str | None:
        return self.listing.name if self.listing else None

    @property
    def qualifier(self) -> str | None:
        return ", ".join(filter(None, (*self.cases, self.condition))) or None

    @property
    def value(self) -> str:
        return self.candidate.value

    @property
    def unit(self) -> str | None:
        return self.candidate.unit

    @property
    def passage(self) -> Passage:
        return self.candidate.passage


@dataclass(eq=False)
class Change:
    """The two sides of one term, and the other places that say the same."""

    before: Statement | None
    after: Statement | None
    doubts: set[TermDoubt]
    repeats: list[Statement] = field(default_factory=list)
    date: Choice[Any] | None = field(default=None, repr=False)

    @property
    def sides(self) -> list[Statement]:
        return [side for side in (self.before, self.after) if side]

    @property
    def latest(self) -> Statement:
        return self.sides[-1]
