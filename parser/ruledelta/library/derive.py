"""Keeps the derived tables in step with the filings. Each function is part of one transaction."""

import msgspec

from ruledelta.library import decisions, filings
from ruledelta.library.database import Database
from ruledelta.library.review import reviewed
from ruledelta.render.summary import headline, index_entry


def apply(db: Database, filing: int) -> None:
    """Bring a pending filing into force."""
    db.run("UPDATE filings SET state = 'applied' WHERE id = ?", filing)
    review(db, filing)


def withdraw(db: Database, filing: int) -> None:
    """Take a filing out of force, and leave it pending."""
    db.run("UPDATE filings SET state = 'pending' WHERE id = ? AND state = 'applied'", filing)


def review(db: Database, filing: int) -> None:
    """Derive what depends on the reviewers' decisions."""
    sha256 = db.one("SELECT sha256 FROM filings WHERE id = ?", filing)
    outcome = reviewed(filings.result_of(db, filing), decisions.log(db, sha256))
    summary = index_entry(outcome.result)
    db.run(
        "UPDATE filings SET headline = ?, findings = ?, approved = ?, review = ? WHERE id = ?",
        headline(summary),
        msgspec.json.encode(summary.findings).decode(),
        outcome.approved,
        outcome.state,
        filing,
    )
