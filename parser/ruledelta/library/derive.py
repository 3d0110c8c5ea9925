"""Keeps the derived tables in step with the filings. Each function is part of one transaction."""

from collections.abc import Sequence

import msgspec
from msgspec.structs import replace

from ruledelta import pipeline
from ruledelta.filings import each_filing, join_filings
from ruledelta.library import copies, decisions, filings, search
from ruledelta.library.database import Database
from ruledelta.library.review import reviewed
from ruledelta.library.terms import mentions
from ruledelta.library.text import steps
from ruledelta.model import Result, Source
from ruledelta.render.summary import headline, index_entry
from ruledelta.severity import gravest_first

_BASELINE = Source(name="the library", sha256="", pages=None, format="text")


def apply(db: Database, pending: Sequence[int]) -> None:
    """Bring pending filings into force."""
    for filing in pending:
        result = filings.result_of(db, filing, alone=True)
        db.run("UPDATE filings SET state = 'applied' WHERE id = ?", filing)
        place = filings.place(db, filing)
        steps.plan(db, place, result)
        copies.join(db, place, result)
    catch_up(db)


def withdraw(db: Database, filing: int) -> None:
    """Take a filing out of force, and leave it pending. `catch_up` must follow."""
    db.run("UPDATE filings SET state = 'pending' WHERE id = ? AND state = 'applied'", filing)
    db.run("UPDATE results SET settled = NULL WHERE filing = ?", filing)
    db.run("DELETE FROM days WHERE filing = ?", filing)
    steps.withdraw(db, filing)
    mentions.withdraw(db, filing)
    copies.leave(db, filing)


def catch_up(db: Database) -> None:
    """Apply every stale step, the earliest first, since it may make later ones stale."""
    while step := steps.next_stale(db):
        filing = step["filing"]
        if steps.apply(db, step, is_copy=copies.is_later_copy(db, filing)):
            settled = _settled(db, filing)
            sql = "UPDATE results SET settled = ? WHERE filing = ?"
            db.run(sql, settled and filings.pack(settled), filing)
        review(db, filing)


def _settled(db: Database, filing: int) -> Result | None:
    """The filing as read against the text in force. Its terms are read again only if need be."""
    settlements = steps.settlements(db, filing)
    if not settlements:
        return None
    alone = replace(filings.result_of(db, filing, alone=True), baseline=_BASELINE)
    parts = each_filing(alone)
    for number, settlement in settlements.items():
        parts[number] = replace(parts[number], **msgspec.structs.asdict(settlement))
    result = join_filings(parts)
    if result.sections == alone.sections:
        return replace(alone, findings=gravest_first([*alone.findings, *result.findings]))
    result.findings += alone.source.findings
    return pipeline.interpret(result)


def review(db: Database, filing: int) -> None:
    """Derive what depends on the reviewers' decisions."""
    entry = filings.entry_of(db, filing)
    log = decisions.log(db, entry.sha256)
    outcome = reviewed(filings.result_of(db, filing), log, (entry.exchange, entry.effective))
    summary = index_entry(outcome.result)
    db.run(
        """UPDATE filings SET title = ?, headline = ?, findings = ?, approved = ?, review = ?,
        rejected_rules = ? WHERE id = ?""",
        summary.title or "",
        headline(summary),
        msgspec.json.encode(summary.findings).decode(),
        outcome.approved,
        outcome.state,
        msgspec.json.encode(sorted(outcome.rejected_rules)).decode(),
        filing,
    )
    search.index_letter(db, filing, outcome.result, is_applied=entry.state == "applied")
    if entry.state == "applied":
        days = mentions.store(db, filings.place(db, filing), outcome.result)
        days |= {row[0] for row in db.run("SELECT day FROM steps WHERE filing = ?", filing)}
        db.run("DELETE FROM days WHERE filing = ?", filing)
        for day in days:
            db.insert("days", day=day, filing=filing)
        copies.choose(db, filing)
