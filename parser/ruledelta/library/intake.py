"""Getting filings in: reading them in worker processes, storing them, and applying them.

A filing is stored in one transaction and applied in another, and no query sees it in between. So a
kill loses only the files that were being read, and a batch is applied in order of effect.
"""

import hashlib
import sqlite3
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime
from functools import cache
from pathlib import Path
from typing import NamedTuple

import msgspec

from ruledelta import limits, pipeline, stored
from ruledelta.batch import find_inputs
from ruledelta.batch.receipts import settings_digest
from ruledelta.batch.workers import run_each
from ruledelta.errors import InputError, containing_faults
from ruledelta.library import derive, filings
from ruledelta.library.database import Database
from ruledelta.library.records import Added
from ruledelta.model import Result
from ruledelta.read import Progress

_DIED = "the process that was reading it crashed or ran out of memory; try it again by itself"
# Filings that go in ahead of later ones make those stale, and a batch applies them again only once.
# Other writers wait meanwhile.
_APPLIED_TOGETHER = 100


class Given(NamedTuple):
    """What the user says of the filings that are added."""

    exchange: str | None = None
    effective: date | None = None


class _Job(NamedTuple):
    name: str
    data: bytes


def add_files(
    db: Database, paths: Sequence[Path], given: Given, jobs: int | None, progress: Progress | None
) -> list[Added]:
    inputs = find_inputs(paths)
    outcomes: list[Added] = []

    def note(outcome: Added) -> None:
        outcomes.append(outcome)
        if progress:
            progress(len(outcomes), len(inputs))

    def unread() -> Iterator[_Job]:
        for path in inputs:
            name = pipeline.source_name(path)
            try:
                data = pipeline.load(path)
            except InputError as error:
                note(_failed(name, _reason(error)))
                continue
            if known := _add_again(db, hashlib.sha256(data).hexdigest(), name, given):
                note(known)
            else:
                yield _Job(name, data)

    for job, result in _read_all(unread(), len(inputs), jobs):
        if isinstance(result, Result):
            note(store(db, job.data, result, given))
        else:
            note(_failed(job.name, result))
    apply_pending(db, progress)
    return sorted((described(db, outcome) for outcome in outcomes), key=lambda added: added.name)


def read_by_others(db: Database, exchange: str | None) -> list[int]:
    """The filings that another release read."""
    sql = (
        "SELECT id FROM filings WHERE reader != ?1 AND (?2 IS NULL OR exchange = ?2) ORDER BY turn"
    )
    return [row[0] for row in db.run(sql, _reader(), exchange)]


def read_again(
    db: Database, wanted: Sequence[int], jobs: int | None, progress: Progress | None
) -> list[Added]:
    def sources() -> Iterator[_Job]:
        sql = "SELECT name, data FROM filings JOIN sources ON filing = id WHERE id = ?"
        for filing in wanted:
            with db.reading():
                rows = db.run(sql, filing).fetchall()
            yield from (_Job(*row) for row in rows)

    outcomes = []
    for job, result in _read_all(sources(), len(wanted), jobs):
        if isinstance(result, Result):
            outcomes.append(described(db, _replace(db, job.data, result)))
        else:
            outcomes.append(_failed(job.name, f"{result}; its earlier reading is kept"))
        if progress:
            progress(len(outcomes), len(wanted))
    apply_pending(db)
    return outcomes


def _read_all(
    work: Iterator[_Job], count: int, jobs: int | None
) -> Iterator[tuple[_Job, Result | str]]:
    jobs = jobs or limits.cores()
    is_serial = count == 1 or jobs == 1
    done = ((job, _read(job)) for job in work) if is_serial else run_each(_read, work, jobs)
    for job, outcome in done:
        if isinstance(outcome, bytes):
            yield job, msgspec.msgpack.decode(outcome, type=Result)
        else:
            yield job, outcome or _DIED


def _read(job: _Job) -> bytes | str:
    """The result as MessagePack, which is cheap to send between processes, or why there is none."""
    try:
        with containing_faults():
            return msgspec.msgpack.encode(pipeline.analyse(job.data, job.name))
    except InputError as error:
        return _reason(error)


def _reason(error: InputError) -> str:
    return str(InputError(error.cause, error.remedy))


def _failed(name: str, reason: str) -> Added:
    return Added(name=name, outcome="failed", message=reason)


@cache
def _reader() -> str:
    return settings_digest()


def store(db: Database, data: bytes, result: Result, given: Given) -> Added:
    """Keep a source and its result, and leave the filing pending or held."""
    sha256, name = result.source.sha256, result.source.name
    with db.writing():
        digest = db.one("SELECT digest FROM filings WHERE sha256 = ?", sha256)
        if known := _add_again(db, digest, name, given):
            # The filing itself takes the place of a saved result of it.
            is_better = digest != hashlib.sha256(data).hexdigest() and not stored.is_result(data)
            return _replace(db, data, result) if is_better else known
        dated = given.effective if not filings.stated_date(result) else None
        filing = db.insert(
            "filings",
            sha256=sha256,
            digest=hashlib.sha256(data).hexdigest(),
            name=name,
            added=datetime.now(UTC).isoformat(timespec="seconds"),
            reader=_reader(),
            given_exchange=given.exchange,
            given_effective=dated and dated.isoformat(),
            state="held",
            kind=result.filing.kind,
        )
        db.insert("sources", filing=filing, data=data)
        db.insert("results", filing=filing, alone=filings.pack(result))
        filings.set_place(db, filing, result)
        if db.one("SELECT state FROM filings WHERE id = ?", filing) == "held":
            derive.review(db, filing)
    return Added(name=name, outcome="added", sha256=sha256)


def _add_again(db: Database, digest: str | None, name: str, given: Given) -> Added | None:
    """A file that the library has is not read again, but it takes the options given this time."""
    with db.writing():
        row = db.run("SELECT * FROM filings WHERE digest = ?", digest).fetchone()
        if row is None:
            return None
        if given.effective and row["date_basis"] in ("effective", "revised"):
            given = given._replace(effective=None)
        is_moved = move(db, row["id"], given)
    return Added(name=name, outcome="updated" if is_moved else "known", sha256=row["sha256"])


def move(db: Database, filing: int, given: Given) -> bool:
    """Give a filing another exchange or date. Whether that changed anything."""
    row = db.run("SELECT * FROM filings WHERE id = ?", filing).fetchone()
    exchange = given.exchange or row["given_exchange"]
    effective = given.effective.isoformat() if given.effective else row["given_effective"]
    if (exchange, effective) == (row["given_exchange"], row["given_effective"]) and not row[
        "fault"
    ]:
        return False
    derive.withdraw(db, filing)
    sql = "UPDATE filings SET given_exchange = ?, given_effective = ? WHERE id = ?"
    db.run(sql, exchange, effective, filing)
    _place_again(db, filing, filings.result_of(db, filing, alone=True))
    return True


def _replace(db: Database, data: bytes, result: Result) -> Added:
    sha256, digest = result.source.sha256, hashlib.sha256(data).hexdigest()
    with db.writing():
        filing = db.one("SELECT id FROM filings WHERE digest = ? OR sha256 = ?", digest, sha256)
        if filing is None:
            return _failed(result.source.name, "it was removed while it was being read")
        sha256 = db.one("SELECT sha256 FROM filings WHERE id = ?", filing)
        is_same = filings.result_of(db, filing, alone=True) == result
        derive.withdraw(db, filing)
        db.run("UPDATE filings SET reader = ?, digest = ? WHERE id = ?", _reader(), digest, filing)
        db.run("UPDATE sources SET data = ?1 WHERE filing = ?2 AND data != ?1", data, filing)
        db.run("UPDATE results SET alone = ? WHERE filing = ?", filings.pack(result), filing)
        _place_again(db, filing, result)
    return Added(name=result.source.name, outcome="known" if is_same else "updated", sha256=sha256)


def _place_again(db: Database, filing: int, result: Result) -> None:
    filings.set_place(db, filing, result)
    sql = "SELECT state FROM filings WHERE id = ?"
    if db.one(sql, filing) == "pending":
        _apply(db, [filing])
    if db.one(sql, filing) == "held":
        derive.catch_up(db)
        derive.review(db, filing)


def apply_pending(db: Database, progress: Progress | None = None) -> None:
    """Apply every stored filing that waits, those of an interrupted run among them."""
    with db.reading():
        total = db.one("SELECT count(*) FROM filings WHERE state = 'pending'")
    sql = "SELECT id FROM filings WHERE state = 'pending' ORDER BY turn LIMIT ?"
    for done in range(0, total, _APPLIED_TOGETHER):
        with db.writing():
            _apply(db, [row[0] for row in db.run(sql, _APPLIED_TOGETHER)])
        if progress:
            progress(min(done + _APPLIED_TOGETHER, total), total)


def _apply(db: Database, pending: Sequence[int]) -> None:
    """A filing that cannot be applied is held, so that it stops no other, now or later."""
    try:
        with db.attempt():
            derive.apply(db, pending)
    except (sqlite3.OperationalError, InputError):
        raise
    except Exception as error:
        if len(pending) > 1:
            for filing in pending:
                _apply(db, [filing])
            return
        fault = f"ruledelta failed to apply it ({error!r:.200}); please report this fault"
        db.run("UPDATE filings SET state = 'held', fault = ? WHERE id = ?", fault, *pending)


def described(db: Database, added: Added) -> Added:
    """The outcome, with what there is to say now that the filing has its place."""
    with db.reading():
        row = db.run("SELECT * FROM filings WHERE sha256 = ?", added.sha256).fetchone()
    if row is None:
        return added
    entry = filings.entry(row)
    outcome = "failed" if entry.fault else "held" if entry.state == "held" else added.outcome
    return msgspec.structs.replace(added, outcome=outcome, message=filings.remark(entry))
