"""Applies filings to the rules in order of effect, whatever the order in which they come.

A step is what one filing does on one day. It records what it looked up, so when an earlier step
changes any of that, it is marked stale and applied again. Nothing else is touched.

A step writes at two turns. At the first it learns what its before side shows of text that the
library lacked; at the second it makes its changes.
"""

import sqlite3
import zlib
from collections.abc import Iterable
from datetime import date

import msgspec

from ruledelta.filings import each_filing
from ruledelta.library import filings
from ruledelta.library.database import Database
from ruledelta.library.filings import Place
from ruledelta.library.text import recording, unprinted
from ruledelta.library.text.book import Book, Event, keys_of
from ruledelta.library.text.dating import Months, rule_days
from ruledelta.library.text.excerpts import before_side, excerpts, mode_of, only
from ruledelta.library.text.merge import Merger
from ruledelta.library.text.notes import Notary
from ruledelta.library.text.settle import Settled, Settlement, settle_all, spliced
from ruledelta.model import Result, Section


def plan(db: Database, place: Place, result: Result) -> None:
    """Give a filing its steps, all stale."""
    for number, part in enumerate(each_filing(result)):
        for day in {place.day_of(None, part.filing), *rule_days(part, place).values()}:
            db.insert(
                "steps",
                filing=place.id,
                part=number,
                submission_number=part.filing.submission_number,
                day=day.isoformat(),
                turn=place.turn_on(day, number),
            )


def next_stale(db: Database) -> sqlite3.Row | None:
    row: sqlite3.Row | None = db.run(
        "SELECT * FROM steps WHERE stale = 1 ORDER BY turn LIMIT 1"
    ).fetchone()
    return row


def withdraw(db: Database, filing: int) -> None:
    for step in db.run("SELECT id, turn FROM steps WHERE filing = ?", filing).fetchall():
        _mark_stale(db, step["turn"], _versions(db, step["id"]))
    db.run("DELETE FROM steps WHERE filing = ?", filing)


def apply(db: Database, step: sqlite3.Row, *, is_copy: bool) -> bool:
    """Apply a step again from the start. Whether that changed how its filing reads."""
    former = _versions(db, step["id"])
    for table in ("versions", "lookups", "rule_changes"):
        db.run(f"DELETE FROM {table} WHERE step = ?", step["id"])
    db.run("UPDATE steps SET conflicts = NULL WHERE id = ?", step["id"])
    settlement = None if is_copy else _Step(db, step).apply()
    packed = settlement and zlib.compress(msgspec.json.encode(settlement))
    db.run("UPDATE steps SET stale = 0, settled = ? WHERE id = ?", packed, step["id"])
    _mark_stale(db, step["turn"], former ^ _versions(db, step["id"]))
    return bool(packed != step["settled"])


def settlements(db: Database, filing: int) -> dict[int, Settlement]:
    """For each filing of a file that had a baseline, what that made of it."""
    sql = "SELECT part, settled FROM steps WHERE filing = ? AND settled IS NOT NULL"
    return {
        part: msgspec.json.decode(zlib.decompress(packed), type=Settlement)
        for part, packed in db.run(sql, filing)
    }


def _versions(db: Database, step: int) -> set[tuple[int, str, str, str]]:
    sql = "SELECT unit, exchange, name, turn || data FROM versions WHERE step = ?"
    return set(map(tuple, db.run(sql, step)))


def _mark_stale(db: Database, turn: str, versions: Iterable[tuple[int, str, str, str]]) -> None:
    if not db.one("SELECT 1 FROM steps WHERE stale = 0 AND turn > ? LIMIT 1", turn):
        return
    sql = """UPDATE steps SET stale = 1
        WHERE id IN (SELECT step FROM lookups WHERE key = ?) AND +turn > ?"""
    for key in {key for unit, *name, _ in versions for key in keys_of(unit, *name)}:
        db.run(sql, key, turn)


class _Step:
    def __init__(self, db: Database, step: sqlite3.Row) -> None:
        self._db, self._id, self._turn = db, step["id"], step["turn"]
        self._day = date.fromisoformat(step["day"])
        self._place = filings.place(db, step["filing"])
        alone = filings.result_of(db, step["filing"], alone=True)
        self._result = each_filing(alone)[step["part"]]
        self._findings = alone.findings
        self._mode = mode_of(self._result)
        self._first = Book(db, self._place.exchange, f"{self._turn} 0")
        self._second = Book(db, self._place.exchange, f"{self._turn} 1")

    def apply(self) -> Settlement | None:
        found = list(excerpts(self._result))
        days = rule_days(self._result, self._place)
        main = self._place.day_of(None, self._result.filing)
        tops = [excerpt.section for excerpt in found]
        if set(days.values()) - {main}:

            def is_due(section: Section) -> bool | None:
                return days[section.id] == self._day if section.id in days else None

            aside = Book(self._db, self._place.exchange, self._first.turn)
            whole = settle_all(aside, tops, self._mode)
            self._first.lookups |= aside.lookups
            due = [top for top in (only(t, is_due, main == self._day) for t in tops) if top]
            settled = settle_all(self._first, due, self._mode)
        else:
            settled = whole = settle_all(self._first, tops, self._mode)
        findings = [finding for top in settled for finding in top.findings]
        notary = Notary(self._place, self._result, self._findings + findings)
        findings = [finding for top in whole for finding in top.findings]
        findings += [notary.reuse(top.section, unit) for top in whole for unit in top.displaced]
        self._merge(settled, notary)
        for key in self._first.lookups | self._second.lookups:
            self._db.insert("lookups", key=key, step=self._id)
        is_first = self._day == min([main, *days.values()])
        if not is_first or not (findings or any(top.is_compared for top in whole)):
            return None
        done = [(excerpt, top.section) for excerpt, top in zip(found, whole, strict=True)]
        return Settlement(spliced(self._result.sections, done), findings)

    def _merge(self, settled: list[Settled], notary: Notary) -> None:
        for top in settled:
            for unit in top.displaced:
                self._first.note_end(unit, [notary.displaced(unit)])
        befores = [
            (section, top.restates)
            for top in settled
            for section in ([] if top.is_known else before_side(top.section))
            if isinstance(section, Section)
        ]
        first: Event = "seen" if self._mode == "restatement" else "quoted"
        learned = _merged(self._first, befores, notary, learns=True)
        written = recording.changed(self._first, learned, first)
        recording.store(self._first, self._id, written, None)
        conflicts = recording.conflicts(written, self._place.sha256)
        book, months = self._second, Months(self._result)
        sections = _merged(book, [(t.section, t.restates) for t in settled], notary, learns=False)
        if self._result.filing.kind == "rulebook":
            unprinted.note_absent_chapters(book, sections, notary)
        elif self._day == self._place.day_of(None, self._result.filing):
            unprinted.follow_letter(book, self._result.sections, notary)
        written = recording.changed(book, sections, None)
        recording.store(book, self._id, written, months)
        conflicts += recording.conflicts(written, self._place.sha256)
        if conflicts:
            data = msgspec.json.encode(list(dict.fromkeys(conflicts))).decode()
            self._db.run("UPDATE steps SET conflicts = ? WHERE id = ?", data, self._id)
        is_listing = self._result.filing.kind == "product_certification"
        changes = recording.rule_changes(book, written, sections, months, is_listing=is_listing)
        if changes:
            data = msgspec.json.encode(changes).decode()
            self._db.insert("rule_changes", step=self._id, data=data)


def _merged(
    book: Book, tops: list[tuple[Section, bool]], notary: Notary, *, learns: bool
) -> dict[int, Section]:
    merger = Merger(book, [section for section, _ in tops], notary, learns=learns)
    for section, restates in tops:
        merger.merge(section, restates=restates)
    merger.finish()
    return merger.sections
