"""The values that each term of a product has had, from its filings in order of effect.

A term is a field with a qualifier, and may have several values at once, as limits in steps do.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from itertools import chain, count, groupby
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from ruledelta.library.database import Database
from ruledelta.library.terms import catalogue
from ruledelta.library.terms.statements import Said, Statement, is_same, words_of

_decode = msgspec.json.Decoder(Said).decode


class Mention(NamedTuple):
    id: int
    filing: int
    turn: str
    sha256: str
    name: str
    filed: str | None
    approved: bool
    said: Said


@dataclass(eq=False)
class Row:
    """One value of a term, and the days on which it stands."""

    statement: Statement
    mention: Mention
    # The statement's qualifier, with a number where the term has another value at the same time.
    qualifier: str | None
    since: date
    until: date | None = None
    # The last statement of it, and that statement's turn.
    latest: Statement | None = None
    turn: str = ""
    doubts: list[str] = field(default_factory=list)
    # The value that it took the place of.
    former: "Row | None" = None


def _mentions(db: Database, product: str, *, approved: bool) -> list[Mention]:
    sql = """SELECT m.id, m.filing, m.turn, f.sha256, f.name, f.filed, f.approved, m.data
        FROM aliases CROSS JOIN mentions AS m ON alias = aliases.id
        CROSS JOIN filings AS f ON f.id = m.filing
        WHERE product = ? AND copy_of IS NULL AND approved >= ?"""
    rows = db.run(sql, product, approved)
    return [Mention._make([*row[:-1], _decode(row[-1])]) for row in rows]


def _endings(db: Database, product: str, *, approved: bool) -> list[str]:
    """The turns at which the product's own chapter ends and it is left with no other."""
    sql = """SELECT v.turn, v.event IS 'deleted', approved FROM versions AS v
        CROSS JOIN steps ON steps.id = step CROSS JOIN filings ON filings.id = filing
        WHERE unit = ? ORDER BY v.turn {} LIMIT 1"""
    lives = [
        (first[0], last[0] if last[1] and last[2] >= approved else "~")
        for home in catalogue.homes(db, product)
        if (first := db.run(sql.format(""), home).fetchone())
        for last in [db.run(sql.format("DESC"), home).fetchone()]
    ]
    ends = {end for _, end in lives if end != "~"}
    return sorted(e for e in ends if not any(a[:10] <= e[:10] and e < b for a, b in lives))


def timeline(db: Database, product: str, *, approved: bool) -> list[Row]:
    """Every row, those that a later filing replaced on their first day among them."""
    mentions = _mentions(db, product, approved=approved)
    endings = _endings(db, product, approved=approved)
    events = [
        (f"{statement.day}{mention.turn[10:]}", mention, statement)
        for mention in mentions
        for statement in mention.said.statements
        # A changed figure that fits no field is a change, but no term.
        if statement.is_spec or statement.field != "other"
    ]
    events.sort(
        key=lambda event: (event[0], event[1].id, event[2].field == "listing", event[2].field)
    )
    line = _Timeline()
    for (turn, _, _), group in groupby(events, lambda e: (e[0], e[1].id, e[2].field)):
        own = list(group)
        # What the filing that ends a chapter says of the product comes first.
        while endings and endings[0] < turn:
            line.close(date.fromisoformat(endings.pop(0)[:10]))
        line.take(turn, own[0][1], [statement for *_, statement in own])
    if endings:
        line.close(date.fromisoformat(endings[0][:10]))
    return line.rows


def _slot(statement: Statement) -> str:
    return words_of(statement.qualifier)


_Test = Callable[[Statement, Statement], bool]


def _is_old_value(old: Statement, new: Statement) -> bool:
    return is_same(old.value, new.before)


def _is_same_value(old: Statement, new: Statement) -> bool:
    return is_same(old.value, new.value)


def _is_same_rule(old: Statement, new: Statement) -> bool:
    return bool(new.uids) and old.uids[-1:] == new.uids[-1:]


# The ways in which a statement speaks of a value that stands, the surest first. A qualifier in the
# filing's words may be worded otherwise by the next.
_MATCHES: tuple[_Test, ...] = (
    lambda old, new: _slot(old) == _slot(new) and _is_old_value(old, new),
    lambda old, new: _slot(old) == _slot(new) and _is_same_value(old, new),
    lambda old, new: _slot(old) == _slot(new) and _is_same_rule(old, new) and _replaces(new),
    lambda old, new: _slot(old) == _slot(new) and (_replaces(new) or not _is_same_rule(old, new)),
    lambda old, new: _is_same_rule(old, new) and _is_old_value(old, new),
    lambda old, new: _is_same_rule(old, new) and _is_same_value(old, new) and not new.is_delta,
)


def _delists(statement: Statement) -> bool:
    value = statement.value.value if statement.value else None
    return (statement.field, value) == ("listing", "delisted")


def _replaces(statement: Statement) -> bool:
    """A value that a filing adds to a rule stands beside those that the rule has."""
    return not statement.is_delta or statement.before is not None


class _Timeline:
    def __init__(self) -> None:
        self.rows: list[Row] = []
        self._live: defaultdict[str, list[Row]] = defaultdict(list)
        self._phased: list[Row] = []
        self._known: set[tuple[str, str]] = set()

    def take(self, turn: str, mention: Mention, statements: list[Statement]) -> None:
        """Take what one filing says of one field on one day."""
        name, day = statements[0].field, statements[0].day
        free = list(self._live[name])
        found: dict[int, Row] = {}
        for test in _MATCHES if free else ():
            for at, statement in enumerate(statements):
                fits = (row for row in free if test(row.latest or row.statement, statement))
                if at not in found and (row := next(fits, None)):
                    found[at] = row
                    free.remove(row)
        for row in free if mention.said.restates else ():
            if row.statement.uids:
                self._end(row, day)
        known = set(self._known)
        for at, statement in enumerate(statements):
            is_first = (name, _slot(statement)) not in known
            self._state(turn, mention, statement, found.get(at), is_first=is_first)

    def _state(
        self, turn: str, mention: Mention, new: Statement, old: Row | None, *, is_first: bool
    ) -> None:
        filed = date.fromisoformat(mention.filed) if mention.filed else new.day
        if old and is_same(old.statement.value, new.value):
            if old.statement.certain or not new.certain:
                old.latest, old.turn = new, turn
                return
        elif old and new.before and not is_same(old.statement.value, new.before):
            old.doubts.append("missing_filing")
        elif not old and new.before and is_first:
            # The filing shows what stood when it was filed.
            was = replace(new, value=new.before, before=None, effective=None, month=None)
            was = replace(was, anchor=new.before.anchor, session=None, is_delta=False)
            old = self._start(turn, mention, was, min(filed, new.day), None)
        if old:
            self._end(old, new.day)
            self._phase(old, new)
        if new.value:
            since = min(filed, new.day) if new.was_standing and is_first and not old else new.day
            self._start(turn, mention, new, since, old)
        if _delists(new):
            self.close(max(new.day, _first_day(new.month) if new.month else new.day))

    def close(self, day: date) -> None:
        """End every term but the one that says that the product is delisted."""
        for row in [row for rows in self._live.values() for row in rows]:
            if not _delists(row.statement):
                self._end(row, day)
        for row in self._phasing(day):
            row.until = day

    def _start(
        self, turn: str, mention: Mention, new: Statement, since: date, old: Row | None
    ) -> Row:
        qualifier = old.qualifier if old and _slot(old.statement) == _slot(new) else new.qualifier
        row = Row(new, mention, self._free(new, qualifier, since), since, turn=turn, former=old)
        self._live[new.field].append(row)
        self.rows.append(row)
        self._known.add((new.field, _slot(new)))
        return row

    def _free(self, new: Statement, qualifier: str | None, since: date) -> str | None:
        """The qualifier, numbered if another value of the field has it on or after that day."""
        # A value that stood when it was filed starts in the past, beside rows that have ended.
        past = self.rows if since < new.day else self._phased
        ending = (r for r in past if r.statement.field == new.field and (r.until or since) > since)
        taken = {words_of(row.qualifier) for row in (*self._live[new.field], *ending)}
        stem = (qualifier or "").partition("#")[0].strip()
        tries = chain([qualifier], (f"{stem} #{number}".strip() for number in count(2)))
        return next(text for text in tries if words_of(text) not in taken)

    def _phasing(self, day: date) -> list[Row]:
        return [row for row in self._phased if row.until and row.until > day]

    def _end(self, row: Row, day: date) -> None:
        row.until = day
        self._live[row.statement.field].remove(row)

    def _phase(self, old: Row, new: Statement) -> None:
        """The old value goes on for the earlier contract months, until the first that changes."""
        if is_same(old.statement.value, new.value):
            return
        if new.month is None:
            for row in self._phasing(new.day):
                if row.statement.field == new.field and _slot(row.statement) == _slot(
                    old.statement
                ):
                    row.until = new.day
        elif _first_day(new.month) > new.day and (old.since < new.day or not old.former):
            words = earlier_months(old.qualifier, new.month)
            row = Row(
                old.statement, old.mention, self._free(new, words, new.day), new.day, turn="~"
            )
            row.until = _first_day(new.month)
            self._phased.append(row)
            self.rows.append(row)


def earlier_months(qualifier: str | None, month: str) -> str:
    """The qualifier of the value that the contract months before this one keep."""
    return ", ".join(filter(None, (qualifier, f"months before {month}")))


def _first_day(month: str) -> date:
    return date.fromisoformat(f"{month}-01")
