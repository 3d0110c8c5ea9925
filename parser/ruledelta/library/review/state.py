"""The state of a review: the log played over the rows of today's reading."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from functools import cached_property
from itertools import islice
from typing import Literal

import msgspec
from msgspec.structs import replace

from ruledelta.library.records import Decision
from ruledelta.library.review import log
from ruledelta.library.review.fitting import Fitter, occurrences, share_words
from ruledelta.library.review.log import Line, Statement, Subject
from ruledelta.library.review.rows import Row, part_of, rows_of
from ruledelta.model import Result

# stale: it was signed, and what it says has changed since.
State = Literal["in_review", "signed", "stale"]
# An exchange and a date.
Place = tuple[str | None, date | None]

_ON_ROWS = ("accept", "reject", "correct", "add", "clear", "set_aside", "comment")


class Review:
    """`place` is where the filing stands in the library, which a sign-off approves too."""

    def __init__(
        self, result: Result, decisions: Sequence[Decision], place: Place | None = None
    ) -> None:
        self.result = result
        self._place = place
        self.rows = rows_of(result)
        self.log = log.read_log(list(decisions))
        # Those on the filing as a whole.
        self.comments: list[Line] = []
        # The sign-off, unless the review was reopened after it.
        self.signature: Line | None = None
        self._fitter = Fitter(self.rows)
        self._found: dict[Subject, Row] = {}
        standing = [line for line in self.log if not line.undone]
        self._fit_statements(standing)
        for line in standing:
            self._play(line)
        self.rows = [row for row in self.rows if not row.is_misfit or row.verdict or row.comments]
        self._contest()
        self._recode(standing)

    @property
    def version(self) -> int:
        return self.log[-1].decision.id if self.log else 0

    @property
    def state(self) -> State | None:
        if self.signature is None:
            return "in_review" if self.log else None
        signed = self.signature.data
        is_same = signed.approved_sha256 == log.digest(self.content)
        is_moved = self._place not in (None, (signed.exchange, signed.effective))
        return "signed" if is_same and not is_moved else "stale"

    @property
    def doubts(self) -> list[Row]:
        """The rows that stand in the way of a sign-off."""
        return [row for row in self.rows if row.is_doubt and row.is_open]

    @property
    def certain(self) -> list[Row]:
        """The rows that one action accepts."""
        return [row for row in self.rows if row.is_open and not row.is_doubt]

    @property
    def last(self) -> Line | None:
        """The decision that an undo takes back. No undo reaches past a sign-off or a reopening."""
        for line in reversed(self.log) if self.signature is None else ():
            if line.action in ("sign_off", "reopen"):
                break
            if line.action in _ON_ROWS and not line.undone:
                return line
        return None

    @cached_property
    def content(self) -> dict[str, object]:
        """What a sign-off approves. It leaves out quotes and order, which change no meaning."""
        standing = [row for row in self.rows if row.stands]
        terms = [row.statement for row in standing if row.statement]
        rules = [
            {"rule": s.rule, "status": s.label, "text_sha256": s.detail}
            for s in (row.subject for row in standing if row.section)
        ]
        filing = self.result.filing
        content = {
            "source_sha256": self.result.source.sha256,
            "effective": filing.effective or filing.first_trade_date,
            "terms": sorted(terms, key=log.canonical),
            "rules": sorted(rules, key=log.canonical),
        }
        return dict(msgspec.to_builtins(content))

    def alike(self, row: Row) -> list[Row]:
        """An open row, and the open ones that say the same of other products on the same words."""
        return [row, *(other for other in self._by_likeness[_likeness(row)] if other is not row)]

    @cached_property
    def _by_likeness(self) -> dict[object, list[Row]]:
        groups = defaultdict(list)
        for row in self.rows:
            groups[_likeness(row)].append(row)
        return groups

    def row_of(self, subject: Subject) -> Row | None:
        return self._found.get(subject) or self._fitter.same(subject)

    def _fit_statements(self, lines: list[Line]) -> None:
        """What a reviewer stated is placed first, so that other decisions on that row follow it."""
        for subject, stated in _own_statements(lines).items():
            if row := self._fitter.same(subject) or self._fitter.same_term(subject, stated):
                self._found[subject] = row
        for subject in (s for line in lines if line.action == "add" for s in line.data.rows):
            if subject not in self._found:
                self._found[subject] = self._fitter.same(subject) or self._added(subject)

    def _added(self, subject: Subject) -> Row:
        places = occurrences(self.result.sections, "".join(subject.words))
        found = list(islice(places, subject.repeat + 1))
        anchor = found[-1] if len(found) > subject.repeat else None
        row = Row(subject=subject, certain=True, anchor=anchor, is_added=True, is_misfit=not anchor)
        row.part = part_of(self.result, "sections", anchor.path[0]) if anchor else 0
        self.rows.append(row)
        return row

    def _row(self, subject: Subject) -> Row:
        if subject not in self._found:
            row = self._fitter.same(subject)
            if row is None:
                row = Row(subject=subject, certain=False, is_misfit=True)
                self.rows.append(row)
            self._found[subject] = row
        return self._found[subject]

    def _play(self, line: Line) -> None:
        if line.action in ("sign_off", "reopen"):
            self.signature = line if line.action == "sign_off" else None
        elif line.action == "comment":
            for comments in [self._row(s).comments for s in line.data.rows] or [self.comments]:
                comments.append(line)
        elif line.action in _ON_ROWS:
            for subject in line.data.rows:
                _decide(self._row(subject), line, _stated(line, subject))

    def _recode(self, lines: list[Line]) -> None:
        """Codes belong to the product, so a correction of them holds for all its rows."""
        read = {product.name: tuple(product.symbols) for product in self.result.products}
        cleared = {
            self._row(s): line for line in lines if line.action == "clear" for s in line.data.rows
        }
        codes: dict[str, tuple[str, ...]] = {}
        for line in (line for line in lines if line.action in ("correct", "add")):
            for subject in () if line.data.rows[1:] else line.data.rows:
                row, said = self._row(subject), _stated(line, subject)
                is_cleared = row in cleared and cleared[row].decision.id > line.decision.id
                if said and said.product and row.stands and not is_cleared:
                    seen = subject.statement if line.action == "correct" else None
                    is_same = seen and seen.product == said.product
                    shown = seen.symbols if seen and is_same else read.get(said.product)
                    if said.symbols != codes.get(said.product, shown):
                        codes[said.product] = said.symbols
        for row in self.rows if codes else ():
            if row.statement and not row.is_misfit:
                row.codes = codes.get(row.statement.product or "")

    def _contest(self) -> None:
        """A reading that a reviewer turned down must not come back as certain in another shape."""
        refused = [
            row.subject
            for row in self.rows
            if row.is_misfit and row.verdict not in ("accepted", None)
        ]
        for row in self.rows:
            if not row.is_misfit and not row.is_added:
                row.is_contested = any(_is_successor(row.subject, old) for old in refused)


def _stated(line: Line, subject: Subject) -> Statement | None:
    """What the reviewer wrote, in a correction or an addition."""
    return subject.statement if line.action == "add" else line.data.statement_for(subject)


def _own_statements(lines: list[Line]) -> dict[Subject, Statement]:
    """The corrections and additions that have been neither cleared nor rejected since."""
    stated: dict[Subject, Statement | None] = {}
    rejected: set[Subject] = set()
    for line in (line for line in lines if line.action != "comment"):
        for subject in line.data.rows:
            (rejected.add if line.action == "reject" else rejected.discard)(subject)
            if line.action in ("correct", "clear", "add"):
                stated[subject] = _stated(line, subject)
    return {subject: said for subject, said in stated.items() if said and subject not in rejected}


def _likeness(row: Row) -> object:
    said = row.subject.statement
    if said is None or row.verdict or row.is_misfit:
        return row
    return row.anchor, row.subject.words, replace(said, product=None, symbols=())


def _is_successor(new: Subject, old: Subject) -> bool:
    if "rule" in (new.kind, old.kind):
        return (new.kind, new.rule) == (old.kind, old.rule)
    return new.kind == "term" and old.kind != "finding" and share_words(new, old)


def _decide(row: Row, line: Line, stated: Statement | None) -> None:
    row.decided = line
    match line.action:
        case "reject":
            row.verdict = "rejected"
        case "set_aside":
            # If the filing comes to read this way again, the row is there to be decided afresh.
            row.verdict = "set_aside" if row.is_misfit else None
            row.correction = row.correction if row.is_misfit else None
        case "clear":
            row.verdict, row.correction = "added" if row.is_added else None, None
        case _:
            if line.action != "accept":
                row.correction = stated if stated != row.subject.statement else None
            row.verdict = "added" if row.is_added else "corrected" if row.correction else "accepted"
