"""Finds what a decision was about in today's reading of the filing, which may be a later one."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ruledelta import anchors, sides
from ruledelta.library.review.log import Statement, Subject
from ruledelta.library.review.rows import Row
from ruledelta.model import Anchor, Block, Section, Side

_NOT_WORD = re.compile(r"\W+")


class Fitter:
    def __init__(self, rows: list[Row]) -> None:
        self._exact = {row.subject: row for row in rows}
        self._by_sense = defaultdict(list)
        self._by_term = defaultdict(list)
        for row in rows:
            self._by_sense[_sense(row.subject)].append(row)
            if row.subject.statement:
                self._by_term[row.subject.statement.term].append(row)

    def same(self, subject: Subject) -> Row | None:
        """The row that makes the same of the same words, though it may quote more or fewer."""
        return self._exact.get(subject) or _only(self._by_sense[_sense(subject)], subject)

    def same_term(self, subject: Subject, stated: Statement) -> Row | None:
        """The row that a reviewer's own statement overrules: on its words, and of its term."""
        terms = {stated.term, subject.statement and subject.statement.term}
        return _only([row for term in terms if term for row in self._by_term[term]], subject)


def _sense(subject: Subject) -> tuple[object, ...]:
    if said := subject.statement:
        return said.term, said.before, said.after
    if subject.kind == "finding":
        # A message may be reworded. Without quoted words, though, it is all that there is.
        return subject.label, subject.rule, None if subject.words else subject.detail
    return subject.kind, subject.label, subject.detail


def _only(rows: list[Row], subject: Subject) -> Row | None:
    is_hashed = subject.kind == "rule"
    found = [row for row in rows if is_hashed or share_words(row.subject, subject)]
    if len(found) > 1:
        place = subject.rule, subject.repeat
        found = [row for row in found if (row.subject.rule, row.subject.repeat) == place]
    return found[0] if len(found) == 1 else None


def share_words(one: Subject, other: Subject) -> bool:
    """Whether a quote of one holds a quote of the other, or neither has any."""
    ours, theirs = ([f" {_NOT_WORD.sub(' ', w).strip()} " for w in s.words] for s in (one, other))
    return any(a in b or b in a for a in ours for b in theirs) or not (ours or theirs)


def occurrences(
    sections: Sequence[Section], words: str, side: Side | None = None
) -> Iterator[Anchor]:
    """Each place where these words stand, in order: on one side, or else in the marked text."""
    hidden = sides.HIDDEN[side] if side else None
    letters = "".join(words.split())
    pattern = re.compile(r"\s*".join(map(re.escape, letters)), re.IGNORECASE)
    for place, runs, _ in anchors.places(sections) if letters else ():
        text = "".join([" " * len(run.text) if run.op == hidden else run.text for run in runs])
        for match in pattern.finditer(text):
            yield Anchor(place.path, match.start(), match.end(), place.cell, place.part)


def whereabouts(sections: Sequence[Section], anchor: Anchor) -> tuple[str | None, int | None]:
    """The rule that an anchor is in, and the page on which its paragraph or table starts."""
    rule = page = None
    items: Sequence[Block | Section] = sections
    for index in anchor.path:
        item = items[index]
        page = item.page or page
        if isinstance(item, Section):
            rule = item.id if item.kind == "rule" else rule
            items = item.content
    return rule, page
