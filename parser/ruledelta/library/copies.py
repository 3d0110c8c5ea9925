"""Copies of one filing, such as its PDF and its text: the second must not amend the rules again.

The first in turn amends the rules. The terms come from the one that is furthest in its review.
"""

from ruledelta.compare.words import keys
from ruledelta.library.database import Database
from ruledelta.library.filings import Place
from ruledelta.library.text.book import key_of
from ruledelta.model import Result


def join(db: Database, place: Place, result: Result) -> None:
    """Copies have one number and date, and leave the same words in the same rules."""
    filing = result.filing
    if not (filing.submission_number or filing.filed):
        return
    text = [(rule.id, [k for k in keys(rule.after or "") if k.isalnum()]) for rule in result.rules]
    terms = [(d.field, d.after and d.after.value) for d in result.deltas]
    said = text or (sorted(product.name for product in result.products), terms, filing.subject)
    fingerprint = key_of(place.exchange, place.effective, filing.submission_number, said)
    db.run("UPDATE filings SET fingerprint = ? WHERE id = ?", fingerprint, place.id)
    _apply_again(db, fingerprint)


def leave(db: Database, filing: int) -> None:
    fingerprint = db.one("SELECT fingerprint FROM filings WHERE id = ?", filing)
    db.run("UPDATE filings SET fingerprint = NULL, copy_of = NULL WHERE id = ?", filing)
    _apply_again(db, fingerprint)


def _apply_again(db: Database, fingerprint: int | None) -> None:
    sql = (
        "UPDATE steps SET stale = 1 WHERE filing IN (SELECT id FROM filings WHERE fingerprint = ?)"
    )
    db.run(sql, fingerprint)


def _copies(db: Database, filing: int, order: str) -> list[int]:
    sql = (
        "SELECT id FROM filings WHERE fingerprint = (SELECT fingerprint FROM filings WHERE id = ?)"
    )
    return [row[0] for row in db.run(f"{sql} ORDER BY {order}", filing)] or [filing]


def first(db: Database, filing: int) -> int:
    """The copy that amends the rules."""
    return _copies(db, filing, "+turn")[0]


def is_later_copy(db: Database, filing: int) -> bool:
    return first(db, filing) != filing


def choose(db: Database, filing: int) -> None:
    chosen, *others = _copies(db, filing, "+approved DESC, review IS NULL, +turn")
    db.run("UPDATE filings SET copy_of = NULL WHERE id = ?", chosen)
    for other in others:
        db.run("UPDATE filings SET copy_of = ? WHERE id = ?", chosen, other)
