"""Makes decisions: checks each against the state of the review, and writes it to the log."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

import msgspec
from msgspec.structs import replace

from ruledelta import anchors, sides
from ruledelta.errors import InputError
from ruledelta.library.api import Library
from ruledelta.library.decisions import ConflictError
from ruledelta.library.review import log
from ruledelta.library.review.fitting import occurrences, whereabouts
from ruledelta.library.review.log import Action, Data, Statement, Subject
from ruledelta.library.review.rows import Row
from ruledelta.library.review.state import Review
from ruledelta.model import Anchor, Section
from ruledelta.render import wording

_LONGEST_WORDS = 2_000
_NO_WORDS = ("a change needs its words", "select a phrase or a sentence of the filing")


def review_of(library: Library, filing: str) -> Review:
    entry = library.filing(filing)
    place = entry.exchange, entry.effective
    return Review(library.result(entry.sha256), library.decisions(entry.sha256), place)


def stamp(review: Review) -> str:
    """It differs whenever the log or the reading does."""
    return f"{review.version}-{log.digest([row.subject for row in review.rows])[:16]}"


class Desk:
    """One reviewer's work on one filing.

    `seen` is the `stamp` of the review as the reviewer last saw it. If it has changed since,
    nothing is written and `ConflictError` is raised. Any other refusal is an `InputError`.
    """

    def __init__(
        self, library: Library, filing: str, reviewer: str, seen: str | None = None
    ) -> None:
        self._library = library
        self._sha256 = library.filing(filing).sha256
        self._reviewer = reviewer
        self._seen = seen

    def statement(self, key: str) -> Statement | None:
        """What a row says now."""
        with self._current() as review:
            return _row(review, key).statement

    def accept(self, key: str, *, alike: bool = False) -> None:
        """With `alike`, here and below, the decision is on all of `Review.alike` too."""
        with self._open() as review:
            row = _fitting(review, key)
            if row.statement and not row.stands:
                _check_is_alone(review, row.statement, row)
            self._write("accept", Data(rows=_subjects(review, row, alike)))

    def accept_certain(self) -> None:
        with self._open() as review:
            if not review.certain:
                raise InputError("no certain row is open", "decide the others one by one")
            self._accept_certain(review)

    def reject(self, key: str, *, alike: bool = False) -> None:
        with self._open() as review:
            self._write("reject", Data(rows=_subjects(review, _fitting(review, key), alike)))

    def clear(self, key: str) -> None:
        """Leave a row undecided, and as it was read."""
        with self._open() as review:
            self._write("clear", Data(rows=[_fitting(review, key).subject]))

    def set_aside(self, key: str) -> None:
        """Let go of a decision that no longer fits."""
        with self._open() as review:
            self._set_aside(review, key)

    def correct(self, key: str, statement: Statement, *, alike: bool = False) -> None:
        with self._open() as review:
            row = _fitting(review, key)
            if row.subject.kind not in ("term", "unread"):
                raise InputError("only a term can be corrected", "reject this row, and comment")
            data = Data(rows=_subjects(review, row, alike), statement=statement)
            shown = row.statement or statement
            is_moved = (shown.product, shown.symbols) != (statement.product, statement.symbols)
            if data.rows[1:] and is_moved:
                raise InputError(
                    "each of these rows has its own product", "correct them one by one"
                )
            for each in review.alike(row) if alike else [row]:
                _check_is_alone(review, data.statement_for(each.subject) or statement, each)
            self._write("correct", data)

    def add(
        self,
        statement: Statement,
        words: str,
        anchor: Anchor | None = None,
        *,
        replacing: str | None = None,
    ) -> None:
        """Add a missed change, on the words at `anchor`, or else on words that stand once.

        It may take the place of a decision that no longer fits, which is then set aside.
        """
        with self._open() as review:
            _check_is_alone(review, statement, None)
            subject = _chosen(review.result.sections, statement, words, anchor)
            if replacing:
                self._set_aside(review, replacing)
            self._write("add", Data(rows=[subject]))

    def comment(self, text: str, key: str | None = None) -> None:
        """Comment on a row, or else on the filing. A signed filing takes comments too."""
        with self._current() as review:
            rows = [_row(review, key).subject] if key else []
            self._write("comment", Data(rows=rows, text=_said(text, "the comment")))

    def undo(self) -> None:
        with self._open() as review:
            if review.last is None:
                raise InputError("there is nothing to undo", "see the log")
            self._write("undo", Data(decision=review.last.decision.id))

    def place(self, exchange: str | None, effective: date | None) -> None:
        """Set the filing's exchange or date."""
        with self._open():
            entry = self._library.filing(self._sha256)
            # A date that is left as the filing gives it stays the filing's own.
            if effective == entry.effective and entry.date_basis != "filed":
                effective = None
            entry = self._library.place(self._sha256, exchange=exchange, effective=effective)
            self._write("place", Data(exchange=entry.exchange, effective=entry.effective))

    def sign_off(self) -> None:
        """Approve the filing. The certain rows that are still open are accepted first."""
        with self._open() as review:
            entry = self._library.filing(self._sha256)
            if doubts := review.doubts:
                cause = f"{wording.count(len(doubts), 'doubt')} must be settled before sign-off"
                raise InputError(cause, "accept, reject or correct each one")
            if entry.state == "held":
                cause = entry.fault or "it has no exchange or no date"
                raise InputError(f"the filing is held, because {cause}", "settle that first")
            if review.certain:
                self._accept_certain(review)
            signed = Data(
                exchange=entry.exchange,
                effective=entry.effective,
                approved=review.content,
                approved_sha256=log.digest(review.content),
                source_sha256=self._sha256,
            )
            self._write("sign_off", signed)

    def reopen(self, reason: str) -> None:
        with self._current() as review:
            if review.signature is None:
                raise InputError("the filing is not signed off", "go on with its review")
            self._write("reopen", Data(text=_said(reason, "the reason")))

    def _set_aside(self, review: Review, key: str) -> None:
        row = _row(review, key)
        if not row.is_misfit:
            raise InputError("this row still fits the filing", "accept or reject it")
        self._write("set_aside", Data(rows=[row.subject]))

    def _accept_certain(self, review: Review) -> None:
        self._write("accept", Data(rows=[row.subject for row in review.certain], as_certain=True))

    def _write(self, action: Action, data: Data) -> None:
        self._library.decide(self._sha256, self._reviewer, action, msgspec.to_builtins(data))

    @contextmanager
    def _current(self) -> Iterator[Review]:
        with self._library.transaction():
            review = review_of(self._library, self._sha256)
            if self._seen not in (None, stamp(review)):
                raise ConflictError("the review has changed since it was last shown")
            yield review

    @contextmanager
    def _open(self) -> Iterator[Review]:
        with self._current() as review:
            if review.signature:
                raise InputError("the filing is signed off", "reopen it first")
            yield review


def _row(review: Review, key: str) -> Row:
    for row in review.rows:
        if row.subject.key == key:
            return row
    raise InputError("the filing has no such row", "load the page again")


def _fitting(review: Review, key: str) -> Row:
    row = _row(review, key)
    if row.is_misfit:
        raise InputError("the filing no longer reads this way", "set the decision aside")
    return row


def _subjects(review: Review, row: Row, alike: bool) -> list[Subject]:
    return [each.subject for each in review.alike(row)] if alike else [row.subject]


def _said(text: str, what: str) -> str:
    if not text.strip():
        raise InputError(f"{what} is empty", "write a few words")
    return text.strip()


def _check_is_alone(review: Review, statement: Statement, row: Row | None) -> None:
    """A second value for one term on one day would leave the library to choose between them.

    Rows that were read that way are let be: a price limit may come in steps.
    """

    def term(said: Statement) -> tuple[object, ...]:
        return replace(said, effective=said.effective or review.result.filing.effective).term

    read = row.subject.statement if row and not row.is_added else None
    is_as_read = read is not None and term(read) == term(statement)
    for other in review.rows:
        if other is row or not (other.stands and other.statement):
            continue
        is_theirs = other.subject.statement is not None and not other.is_added
        if term(other.statement) == term(statement) and not (is_as_read and is_theirs):
            cause = "another row gives this term for the same product and date"
            raise InputError(cause, "correct or reject it, or tell them apart with a condition")


def _chosen(
    sections: list[Section], statement: Statement, words: str, anchor: Anchor | None
) -> Subject:
    anchor = anchor or _typed(sections, words)
    quoted = sides.raw_text(anchors.runs_at(sections, anchor) or ())[anchor.start : anchor.end]
    if not 0 < len(quoted.strip()) <= _LONGEST_WORDS:
        raise InputError(*_NO_WORDS)
    found = list(occurrences(sections, quoted))
    spot = (anchor.path, anchor.cell, anchor.part)
    repeat = min(
        (index for index, a in enumerate(found) if (a.path, a.cell, a.part) == spot),
        key=lambda index: abs(found[index].start - anchor.start),
        default=None,
    )
    if repeat is None:
        raise InputError(*_NO_WORDS)
    rule, page = whereabouts(sections, anchor)
    words = quoted.strip()
    return Subject(
        kind="term", words=(words,), statement=statement, rule=rule, page=page, repeat=repeat
    )


def _typed(sections: list[Section], words: str) -> Anchor:
    if not 0 < len(words.strip()) <= _LONGEST_WORDS:
        raise InputError(*_NO_WORDS)
    for side in (None, "after", "before"):
        found = list(occurrences(sections, words, side))
        # A clean copy repeats the words of the marked text.
        found = [a for a in found if sections[a.path[0]].kind != "clean_copy"]
        if len(found) > 1:
            raise InputError(f"these words stand in {len(found)} places", "give more of them")
        if found:
            return found[0]
    raise InputError("the filing does not have these words", "select them, or type them exactly")
