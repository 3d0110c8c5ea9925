"""Full-text search over each wording of each rule, and over the letters."""

import re
import sqlite3
from collections.abc import Iterator
from datetime import date

from ruledelta.errors import InputError
from ruledelta.library.database import Database
from ruledelta.library.records import Hit
from ruledelta.library.text.book import decode
from ruledelta.model import Result
from ruledelta.sides import document_text, own_text

# Ranking costs time for each match, so a very common word is ranked among its latest matches.
_RANKED = 2_000
_EXCERPT_WORDS = 24
# Private-use characters, which the index does not keep, set a match off in an excerpt.
_MARK = "\ue000"
_WORD = re.compile(r"[^\W_]")


def index_letter(db: Database, filing: int, result: Result, *, is_applied: bool) -> None:
    """All of a filing that is not rule text. A held filing's rules are in no rulebook yet."""
    is_prose = not is_applied or result.filing.kind == "circular"
    parts = [part for part in result.sections if part.kind != "clean_copy"]
    texts = (document_text([p], "after") if is_prose else own_text(p, "after") for p in parts)
    db.run("DELETE FROM words WHERE rowid = ?", -filing)
    db.insert("words", rowid=-filing, title=result.filing.subject, body="\n".join(texts))


def search(db: Database, words: str, exchange: str | None, limit: int) -> list[Hit]:
    """The words side by side come before the words apart, and today's wording before an old one."""
    terms = [
        word.replace('"', " ") for word in words.replace("\0", " ").split() if _WORD.search(word)
    ]
    if not terms:
        raise InputError("there is no word to search for", "give a word or a figure")
    queries = dict.fromkeys([f'"{" ".join(terms)}"', " ".join(f'"{term}"' for term in terms)])
    hits: dict[tuple[bool, int], Hit] = {}
    for query in queries:
        for rowid in _ranked(db, query, exchange):
            if len(hits) >= limit:
                break
            unit = db.one("SELECT unit FROM versions WHERE id = ?", rowid)
            key = (rowid > 0, unit or rowid)
            if key not in hits:
                hits[key] = _rule(db, query, unit) if rowid > 0 else _letter(db, query, rowid)
    return sorted(
        hits.values(), key=lambda hit: hit.until is not None and hit.until <= date.today()
    )


def _ranked(db: Database, query: str, exchange: str | None) -> Iterator[int]:
    rules = "JOIN versions AS v ON v.id = words.rowid WHERE words.rowid > 0"
    letters = "JOIN filings AS v ON v.id = -words.rowid WHERE words.rowid < 0 AND copy_of IS NULL"
    scored: list[tuple[float, int]] = []
    for source, order in ((rules, "DESC"), (letters, "")):
        sql = f"""SELECT bm25(words, 3, 1), words.rowid FROM words CROSS {source}
            AND words MATCH ?1 AND (?2 IS NULL OR v.exchange = ?2)
            ORDER BY words.rowid {order} LIMIT ?3"""
        scored += map(tuple, db.run(sql, query, exchange, _RANKED))
    return (rowid for _, rowid in sorted(scored))


def _excerpt(db: Database, query: str, rowid: int) -> list[str] | None:
    sql = "SELECT snippet(words, 1, ?1, ?1, '…', ?2) FROM words WHERE words MATCH ?3 AND rowid = ?4"
    row = db.run(sql, _MARK, _EXCERPT_WORDS, query, rowid).fetchone()
    return " ".join(row[0].split()).split(_MARK) if row else None


def _letter(db: Database, query: str, rowid: int) -> Hit:
    filing = db.run("SELECT * FROM filings WHERE id = ?", -rowid).fetchone()
    return Hit(
        exchange=filing["exchange"],
        rule=None,
        title=filing["subject"],
        excerpt=_excerpt(db, query, rowid) or [],
        since=filing["effective"] and date.fromisoformat(filing["effective"]),
        until=None,
        filing=_label(filing),
        sha256=filing["sha256"],
    )


def _rule(db: Database, query: str, unit: int) -> Hit:
    """The wording of a unit that has the words: today's, or else the latest that does."""
    sql = "SELECT id, turn FROM versions WHERE unit = ? AND event IS NOT NULL ORDER BY turn"
    versions = db.run(sql, unit).fetchall()
    today = date.today().isoformat()
    for at in sorted(range(len(versions)), key=lambda n: (versions[n][1][:10] > today, -n)):
        if (excerpt := _excerpt(db, query, versions[at][0])) is not None:
            break
    sql = """SELECT versions.data, versions.event, steps.day, filings.* FROM versions
        JOIN steps ON steps.id = step JOIN filings ON filings.id = filing WHERE versions.id = ?"""
    row = db.run(sql, versions[at][0]).fetchone()
    found = decode(row["data"])
    until = date.fromisoformat(versions[at + 1][1][:10]) if versions[at + 1 :] else None
    return Hit(
        exchange=row["exchange"],
        rule=found.id,
        title=found.title.rstrip(".:–— ") or None,
        excerpt=excerpt or [],
        # Of a before text, only the end is known.
        since=None if row["event"] == "quoted" and until else date.fromisoformat(row["day"]),
        until=until,
        filing=_label(row),
        sha256=row["sha256"],
    )


def _label(filing: sqlite3.Row) -> str:
    return str(filing["submission_number"] or filing["name"])
