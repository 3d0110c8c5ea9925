"""The SQLite file: opening it, refusing what is not ours, migrating it, and transactions."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from ruledelta.errors import InputError
from ruledelta.library import schema

# Long enough for another process to apply a whole rulebook.
_WAIT_SECONDS = 120
_NOT_OURS = ("it is not a ruledelta library", "name another file with --db")
_RESTORE = "restore it from a backup"
_FAULTS = {
    "SQLITE_NOTADB": _NOT_OURS,
    "SQLITE_CORRUPT": ("the library is damaged", _RESTORE),
    "SQLITE_BUSY": ("another program is writing to the library", "try again when it has finished"),
    "SQLITE_FULL": ("the disk is full", "free some space and try again"),
    "SQLITE_READONLY": ("the library cannot be written", "check its permissions and its folder's"),
    "SQLITE_CANTOPEN": ("the library cannot be opened", "check the path and its permissions"),
    "SQLITE_IOERR": ("the library cannot be read or written", "check the disk"),
}


class Database:
    """One connection, for one thread at a time."""

    def __init__(self, path: Path, *, create: bool) -> None:
        self.path = path
        with self._explained():
            if path.is_dir():
                raise InputError("it is a folder", "name a file with --db", str(path))
            if path.exists() and path.stat().st_size:
                self._probe()
            elif create:
                path.parent.mkdir(parents=True, exist_ok=True)
            else:
                remedy = "start one with `ruledelta library add`, or name yours with --db"
                raise InputError("there is no library here", remedy, str(path))
            self._connection = self._connect("mode=rwc")
            try:
                self._prepare()
            except BaseException:
                self._connection.close()
                raise

    def _connect(self, options: str) -> sqlite3.Connection:
        connection = sqlite3.connect(
            f"{self.path.absolute().as_uri()}?{options}",
            uri=True,
            timeout=_WAIT_SECONDS,
            isolation_level=None,
            check_same_thread=False,
        )
        connection.row_factory = sqlite3.Row
        return connection

    def _probe(self) -> None:
        """Look without locks: opening another program's database in earnest can rewrite it."""
        with closing(self._connect("immutable=1")) as connection:
            try:
                self._version(connection)
            except sqlite3.DatabaseError as error:
                # A library that is being written can look torn to a reader without locks.
                if error.sqlite_errorname != "SQLITE_CORRUPT":
                    raise

    def _version(self, connection: sqlite3.Connection) -> int:
        owner, version, pages = connection.execute(
            "SELECT * FROM pragma_application_id, pragma_user_version, pragma_schema_version"
        ).fetchone()
        if owner != schema.APPLICATION_ID and (owner or version or pages):
            raise InputError(*_NOT_OURS, str(self.path))
        if version > len(schema.MIGRATIONS):
            cause = "the library was written by a later release of ruledelta"
            raise InputError(cause, "upgrade ruledelta", str(self.path))
        return int(version)

    def _prepare(self) -> None:
        run = self._connection.execute
        if self._version(self._connection) < len(schema.MIGRATIONS):
            with self.writing():
                for step in schema.MIGRATIONS[self._version(self._connection) :]:
                    for statement in step:
                        run(statement)
                run(f"PRAGMA application_id = {schema.APPLICATION_ID}")
                run(f"PRAGMA user_version = {len(schema.MIGRATIONS)}")
        run("PRAGMA foreign_keys = ON")
        # A decision that was acknowledged must outlive a power cut.
        run("PRAGMA synchronous = FULL")

    def close(self) -> None:
        self._connection.close()

    def run(self, sql: str, *values: object) -> sqlite3.Cursor:
        return self._connection.execute(sql, values)

    def one(self, sql: str, *values: object) -> Any:
        """The first column of the first row, or None."""
        row = self.run(sql, *values).fetchone()
        return row[0] if row else None

    def insert(self, table: str, **values: object) -> int:
        names, marks = ", ".join(values), ", ".join("?" * len(values))
        cursor = self.run(f"INSERT INTO {table} ({names}) VALUES ({marks})", *values.values())
        return cursor.lastrowid or 0

    @contextmanager
    def reading(self) -> Iterator[None]:
        """One view of the library, whatever is written meanwhile."""
        with self._transaction("BEGIN"):
            yield

    @contextmanager
    def writing(self) -> Iterator[None]:
        """All or nothing. An inner block is part of the outer one."""
        with self._explained():
            # With a write-ahead log, readers do not wait for the writer.
            if not self._connection.in_transaction and self.one("PRAGMA user_version"):
                self.run("PRAGMA journal_mode = WAL")
        with self._transaction("BEGIN IMMEDIATE"):
            yield

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """A part of a write that is undone by itself if it fails."""
        self.run("SAVEPOINT attempt")
        try:
            yield
        except Exception:
            # SQLite has undone the whole write already if the disk is full.
            if self._connection.in_transaction:
                self.run("ROLLBACK TO attempt")
            raise
        finally:
            if self._connection.in_transaction:
                self.run("RELEASE attempt")

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[None]:
        with self._explained():
            if self._connection.in_transaction:
                yield
                return
            self.run(begin)
            try:
                yield
                self._connection.commit()
            finally:
                self._connection.rollback()

    def copy_to(self, path: Path) -> None:
        """The copy takes its name only when it is whole."""
        if path.exists():
            raise InputError("it exists already", "name a new file", str(path))
        draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
        try:
            with self._explained(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                self.run("VACUUM INTO ?", str(draft.absolute()))
                draft.replace(path)
        finally:
            with suppress(OSError):
                draft.unlink()

    @contextmanager
    def _explained(self, path: Path | None = None) -> Iterator[None]:
        try:
            yield
        except sqlite3.DatabaseError as error:
            name = "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])
            if name not in _FAULTS:
                raise
            raise InputError(*_FAULTS[name], str(path or self.path)) from error
        except (PermissionError, NotADirectoryError, FileExistsError) as error:
            raise InputError(*_FAULTS["SQLITE_CANTOPEN"], str(path or self.path)) from error
