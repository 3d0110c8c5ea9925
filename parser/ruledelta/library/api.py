"""The `Library` class. Each method loads its work as it runs, so that a query starts quickly."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any, Literal, Self

import msgspec

from ruledelta.library import decisions, filings
from ruledelta.library.database import Database
from ruledelta.library.records import (
    Added,
    Change,
    Comparison,
    Decision,
    Entry,
    Hit,
    Listing,
    Note,
    Revision,
    RuleText,
    State,
    Term,
)
from ruledelta.model import Result

StrPath = str | os.PathLike[str]
Progress = Callable[[int, int], None]


class Library:
    """A library file. Opening one is cheap: give each thread its own.

    A `filing` is named by its sha256, the start of that, its submission number or its file name.
    Whatever a user can get wrong raises `InputError`.
    """

    def __init__(self, path: StrPath | None = None, *, create: bool = True) -> None:
        self.path = Path(path or os.environ.get("RULEDELTA_DB") or "ruledelta.db")
        self._db = Database(self.path, create=create)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._db.close()

    def transaction(self) -> AbstractContextManager[None]:
        """Make the calls inside one atomic write, during which nobody else writes."""
        return self._db.writing()

    def add(
        self,
        *paths: StrPath,
        exchange: str | None = None,
        effective: date | None = None,
        jobs: int | None = None,
        progress: Progress | None = None,
    ) -> list[Added]:
        """Read files and folders into the library. One file's failure stops no other.

        `exchange` sets the exchange's code. `effective` dates the documents that give no date.
        """
        from ruledelta.library import intake

        given = intake.Given(_code(exchange), effective)
        return intake.add_files(self._db, list(map(Path, paths)), given, jobs, progress)

    def add_result(
        self,
        source: bytes,
        result: Result,
        *,
        exchange: str | None = None,
        effective: date | None = None,
    ) -> Added:
        """Add a filing that has been read already, from these bytes and with no baseline."""
        from ruledelta.library import intake

        added = intake.store(self._db, source, result, intake.Given(_code(exchange), effective))
        intake.apply_pending(self._db)
        return intake.described(self._db, added)

    def place(
        self, filing: str, *, exchange: str | None = None, effective: date | None = None
    ) -> Entry:
        """Set a filing's exchange or date, over what it says itself. This releases a held one."""
        from ruledelta.library import intake

        with self._db.writing():
            row = filings.find(self._db, filing)
            intake.move(self._db, row["id"], intake.Given(_code(exchange), effective))
            return self.filing(row["sha256"])

    def reread(
        self,
        *names: str,
        exchange: str | None = None,
        jobs: int | None = None,
        progress: Progress | None = None,
    ) -> list[Added]:
        """Read the named filings again, or else all that another release read."""
        from ruledelta.library import intake

        with self._db.reading():
            code = self._exchange(exchange)
            wanted = [filings.find(self._db, name, code)["id"] for name in names]
            wanted = wanted or intake.read_by_others(self._db, code)
        return intake.read_again(self._db, wanted, jobs, progress)

    def remove(self, filing: str) -> Entry:
        """Remove a filing and all that follows from it. Decisions on it are kept."""
        from ruledelta.library import derive

        with self._db.writing():
            row = filings.find(self._db, filing)
            derive.withdraw(self._db, row["id"])
            derive.catch_up(self._db)
            self._db.run("DELETE FROM filings WHERE id = ?", row["id"])
        return filings.entry(row)

    def filings(
        self,
        *,
        exchange: str | None = None,
        state: State | None = None,
        approved: bool | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> list[Entry]:
        """The filings, latest in effect first."""
        with self._db.reading():
            code = self._exchange(exchange)
            where, values = _matching(exchange=code, state=state, approved=approved)
            sql = f"SELECT * FROM filings WHERE {where} ORDER BY turn DESC LIMIT ? OFFSET ?"
            rows = self._db.run(sql, *values, -1 if limit is None else limit, offset)
            return list(map(filings.entry, rows))

    def count(
        self,
        *,
        exchange: str | None = None,
        state: State | None = None,
        approved: bool | None = None,
    ) -> int:
        with self._db.reading():
            code = self._exchange(exchange)
            where, values = _matching(exchange=code, state=state, approved=approved)
            return int(self._db.one(f"SELECT count(*) FROM filings WHERE {where}", *values))

    def filing(self, filing: str, *, exchange: str | None = None) -> Entry:
        with self._db.reading():
            return filings.entry(filings.find(self._db, filing, self._exchange(exchange)))

    def source(self, filing: str) -> bytes:
        """The file as it was added."""
        with self._db.reading():
            number = filings.find(self._db, filing)["id"]
            return bytes(self._db.one("SELECT data FROM sources WHERE filing = ?", number))

    def result(self, filing: str) -> Result:
        """The filing as read against the text that was in force, before any reviewer's decision."""
        with self._db.reading():
            return filings.result_of(self._db, filings.find(self._db, filing)["id"])

    def exchanges(self) -> list[str]:
        with self._db.reading():
            sql = "SELECT DISTINCT exchange FROM filings WHERE exchange IS NOT NULL ORDER BY 1"
            return [row[0] for row in self._db.run(sql)]

    def rule(self, id: str, *, on: date | None = None, exchange: str | None = None) -> RuleText:
        """A unit, rule or chapter with all its children, as of a day; by default, today."""
        from ruledelta.library.text import query

        with self._db.reading():
            return query.rule(self._db, id, on or date.today(), self._exchange(exchange))

    def history(
        self,
        id: str,
        *,
        on: date | None = None,
        exchange: str | None = None,
        last: int | None = None,
    ) -> list[Revision]:
        """Every revision, oldest first, of what had this number on that day, or had it last.

        With `last`, only so many of the latest.
        """
        from ruledelta.library.text import history

        with self._db.reading():
            return history.revisions(
                self._db, id, on or date.today(), self._exchange(exchange), last
            )

    def conflicts(self, *, exchange: str | None = None) -> list[Note]:
        """Each place where a filing does not start from the text in force, in order of effect."""
        sql = """SELECT conflicts FROM steps CROSS JOIN filings ON filings.id = filing
            WHERE conflicts IS NOT NULL AND (?1 IS NULL OR exchange = ?1) ORDER BY steps.turn"""
        with self._db.reading():
            rows = self._db.run(sql, self._exchange(exchange))
            return [note for row in rows for note in msgspec.json.decode(row[0], type=list[Note])]

    def products(
        self, code: str | None = None, *, exchange: str | None = None, limit: int | None = None
    ) -> list[Listing]:
        """The products with this code, id or name, or else with these words in a name; or all."""
        from ruledelta.library.terms import catalogue

        with self._db.reading():
            return list(islice(catalogue.find(self._db, code, self._exchange(exchange)), limit))

    def terms(
        self,
        code: str | None = None,
        *,
        on: date | None = None,
        history: bool = False,
        exchange: str | None = None,
        approved: bool = False,
    ) -> Iterator[Term]:
        """The terms in force on a day, or with `history` every value that they have had or will.

        `code` is a product's code, id or name. With `approved`, only signed filings count.
        """
        from ruledelta.library.terms import catalogue, query

        day = None if history else on or date.today()
        with self._db.reading():
            products = list(catalogue.find(self._db, code, self._exchange(exchange)))
        for product in products:
            with self._db.reading():
                terms = query.terms(self._db, product, day, approved=approved)
            yield from terms

    def changes(
        self,
        *,
        since: date | None = None,
        until: date | None = None,
        watch: Iterable[str] | None = None,
        filing: str | None = None,
        exchange: str | None = None,
        approved: bool = False,
    ) -> Iterator[Change]:
        """What took effect or will, earliest first. `watch` lists codes, names and rules."""
        from ruledelta.library import changes

        with self._db.reading():
            one = None if filing is None else filings.find(self._db, filing)["id"]
            wanted = changes.Wanted(since, until, one, self._exchange(exchange), approved)
            return changes.changes(self._db, wanted, watch)

    def watched(self, sha256s: Iterable[str], watch: Iterable[str]) -> set[str]:
        """Those of these filings that change something on a watchlist."""
        from ruledelta.library import changes

        with self._db.reading():
            ids = {filings.find(self._db, name)["id"]: name for name in sha256s}
            return {ids[filing] for filing in changes.watched(self._db, ids, watch)}

    def unknown(self, watch: Iterable[str]) -> list[str]:
        """The entries of a watchlist that are no product and no rule of the library."""
        from ruledelta.library.watchlist import Watch

        with self._db.reading():
            return Watch(self._db, watch).unknown

    def search(self, words: str, *, exchange: str | None = None, limit: int = 20) -> list[Hit]:
        """The rules and letters that hold all these words."""
        from ruledelta.library import search

        with self._db.reading():
            return search.search(self._db, words, self._exchange(exchange), limit)

    def reconcile(
        self,
        master: StrPath,
        *,
        on: date | None = None,
        exchange: str | None = None,
        approved: bool = False,
        columns: Mapping[str, str] | None = None,
        decimal: Literal["point", "comma"] | None = None,
        warn: Callable[[str], None] | None = None,
    ) -> list[Comparison]:
        """Set each value of a CSV or XLSX file beside the term in force.

        `columns` says what a column holds, as {"Limit": "position_limit"} does. `warn` is told of
        the columns that are not compared.
        """
        from ruledelta.library.master import compare, reading

        values = reading.read(Path(master), columns or {}, decimal, warn)
        with self._db.reading():
            code = self._exchange(exchange)
            return compare.compare(self._db, values, on or date.today(), code, approved=approved)

    def decide(
        self,
        filing: str,
        reviewer: str,
        action: str,
        data: Mapping[str, Any] | None = None,
        *,
        after: int | None = None,
    ) -> Decision:
        """Append to a filing's log, and derive its terms again. It is on disk when this returns.

        `after` is the id of the last decision that the caller has seen on the filing, or 0 for
        none. If there is a later one, nothing is written and `ConflictError` is raised.
        """
        from ruledelta.library import derive

        with self._db.writing():
            row = filings.find(self._db, filing)
            made = decisions.append(self._db, row["sha256"], reviewer, action, data or {}, after)
            derive.review(self._db, row["id"])
        return made

    def decisions(self, sha256: str) -> list[Decision]:
        """The log for a source, oldest first, whether or not the library still has the filing."""
        with self._db.reading():
            return decisions.log(self._db, sha256)

    def setting(self, name: str, default: Any = None) -> Any:
        with self._db.reading():
            value = self._db.one("SELECT value FROM settings WHERE name = ?", name)
        return default if value is None else msgspec.json.decode(value)

    def set_setting(self, name: str, value: Any) -> None:
        """Keep any JSON value. "watchlist" is a list of codes, names and rules."""
        with self._db.writing():
            text = msgspec.json.encode(value).decode()
            self._db.run("INSERT OR REPLACE INTO settings VALUES (?, ?)", name, text)

    def back_up(self, path: StrPath) -> None:
        """Write a whole copy to a new file, even while another program writes to the library."""
        self._db.copy_to(Path(path))

    def _exchange(self, given: str | None) -> str | None:
        return None if given is None else filings.known_exchange(self._db, given)


def _code(exchange: str | None) -> str | None:
    return None if exchange is None else filings.exchange_code(exchange)


def _matching(**wanted: object) -> tuple[str, Iterable[object]]:
    given = {column: value for column, value in wanted.items() if value is not None}
    return " AND ".join(f"{column} = ?" for column in given) or "1", given.values()
