"""What the commands that ask a library something do."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

from ruledelta.cli import terminal
from ruledelta.errors import InputError, containing_faults
from ruledelta.library import Library

Record = TypeVar("Record")
_LISTED = ("json", "jsonl", "csv", "xlsx")
_BINARY = ("xlsx", "docx")
_OUTCOMES = ("differs", "upcoming", "unknown")


@contextmanager
def _reading(path: Path | None, output: Path | None, *inputs: Path | None) -> Iterator[Library]:
    with Library(path, create=False) as library, containing_faults(str(library.path)):
        sources = [source for source in (library.path, *inputs) if source and source.exists()]
        if output and output.exists() and any(map(output.samefile, sources)):
            raise InputError("it is an input", "choose another name with -o", str(output))
        if library.count(state="pending"):
            terminal.say(
                "some filings are stored and not yet applied; if no `add` is running, run it again"
            )
        yield library


def _form(given: str | None, output: Path | None, forms: Sequence[str], default: str) -> Any:
    suffix = output.suffix.lower().removeprefix(".") if output else ""
    form = given or (suffix if suffix in forms else default)
    if form in _BINARY and not output and sys.stdout.isatty():
        raise InputError(f"a {form} file cannot be shown here", "name a file with -o")
    return form


def _deliver(data: bytes, output: Path | None) -> None:
    if output is None:
        terminal.emit(data)
        return
    from ruledelta.batch import write_atomically

    write_atomically(output, data)
    terminal.say(f"wrote {output}")


def _list(
    records: Iterable[Record],
    kind: type[Record],
    form: str,
    output: Path | None,
    lines: Callable[[Iterable[Record]], Iterable[str]],
) -> None:
    """Text and JSON Lines go out as they come, so that a long list needs no more memory."""
    if form == "table":
        from ruledelta.printable import printable

        pieces: Iterable[bytes] = (f"{printable(line)}\n".encode() for line in lines(records))
    else:
        from ruledelta.library import feeds

        groups = ([record] for record in records) if form == "jsonl" else [records]
        pieces = (feeds.records_file(group, kind, form) for group in groups)
    if output:
        _deliver(b"".join(pieces), output)
    for piece in () if output else pieces:
        terminal.emit(piece)


def _or_say(records: Iterator[Record], message: str) -> Iterator[Record]:
    first = next(records, None)
    if first is None:
        terminal.say(message)
    return records if first is None else chain([first], records)


def rule(
    path: Path | None,
    id: str,
    on: date | None,
    exchange: str | None,
    given: str | None,
    output: Path | None,
    *,
    history: bool,
) -> None:
    from ruledelta.library import documents

    form = _form(given, output, ("json", "html", "docx"), "text")
    with _reading(path, output) as library:
        if history:
            data = documents.history_file(library.history(id, on=on, exchange=exchange), form)
        else:
            data = documents.rule_file(library.rule(id, on=on, exchange=exchange), form)
    _deliver(data, output)


def terms(
    path: Path | None,
    code: str | None,
    on: date | None,
    exchange: str | None,
    given: str | None,
    output: Path | None,
    *,
    history: bool,
    approved: bool,
) -> None:
    from ruledelta.cli import library_tables
    from ruledelta.library import Term

    form = _form(given, output, _LISTED, "table")
    with _reading(path, output) as library:
        if code and not library.products(code, exchange=exchange, limit=1):
            cause = f'the library has no product "{code}"'
            raise InputError(cause, "see `ruledelta library products`", str(library.path))
        found = library.terms(code, on=on, history=history, exchange=exchange, approved=approved)
        when = "" if history else f" for {on or date.today()}; --history lists those of other days"
        found = _or_say(found, f"the library has no {'signed ' * approved}terms{when}")
        _list(found, Term, form, output, lambda rows: library_tables.terms(rows, history=history))


def changes(
    path: Path | None,
    wanted: dict[str, Any],
    watch: Path | None,
    given: str | None,
    output: Path | None,
    sender: str | None,
    recipients: Sequence[str],
) -> None:
    from ruledelta.cli import library_tables
    from ruledelta.library import Change, watchlist

    form = _form(given, output, (*_LISTED, "ics", "eml"), "table")
    entries = watchlist.read(watch) if watch else None
    with _reading(path, output, watch) as library:
        if unknown := library.unknown(entries or []):
            terminal.say(f"{watch}: the library has no product or rule for {', '.join(unknown)}")
        found = _or_say(library.changes(watch=entries, **wanted), "there are no such changes")
        if form in ("ics", "eml"):
            from ruledelta.library import feeds

            is_mail = form == "eml"
            _deliver(
                feeds.digest(found, sender, recipients) if is_mail else feeds.calendar(found),
                output,
            )
        else:
            _list(found, Change, form, output, library_tables.changes)


def reconcile(
    path: Path | None,
    master: Path,
    wanted: dict[str, Any],
    meanings: Sequence[str],
    fail_on: str | None,
    given: str | None,
    output: Path | None,
) -> None:
    from ruledelta.cli import library_tables
    from ruledelta.library import Comparison

    form = _form(given, output, _LISTED, "table")
    if unclear := [text for text in meanings if "=" not in text]:
        remedy = f'write it as --column "{unclear[0]}=tick_size"'
        raise InputError(f'"{unclear[0]}" does not say what the column holds', remedy)
    columns = dict(text.rsplit("=", 1) for text in meanings)
    with _reading(path, output, master) as library:
        found = library.reconcile(master, columns=columns, warn=terminal.say, **wanted)
    _list(found, Comparison, form, output, library_tables.comparisons)
    failing = _OUTCOMES[: _OUTCOMES.index(fail_on) + 1] if fail_on else ()
    if any(comparison.outcome in failing for comparison in found):
        sys.exit(1)


def search(
    path: Path | None,
    words: str,
    exchange: str | None,
    limit: int,
    given: str | None,
    output: Path | None,
) -> None:
    from ruledelta.cli import library_tables
    from ruledelta.library import Hit

    form = _form(given, output, _LISTED, "table")
    with _reading(path, output) as library:
        hits = library.search(words, exchange=exchange, limit=limit + 1)
    found = _or_say(iter(hits[:limit]), "no rule or letter has all these words")
    _list(found, Hit, form, output, library_tables.hits)
    if hits[limit:]:
        terminal.say("there are more; add a word, or raise --limit")


def products(
    path: Path | None,
    words: str | None,
    exchange: str | None,
    given: str | None,
    output: Path | None,
) -> None:
    from ruledelta.cli import library_tables
    from ruledelta.library import Listing

    form = _form(given, output, _LISTED, "table")
    with _reading(path, output) as library:
        found = _or_say(
            iter(library.products(words, exchange=exchange)), "there is no such product"
        )
    _list(found, Listing, form, output, library_tables.products)


def filings(
    path: Path | None, exchange: str | None, given: str | None, output: Path | None, *, held: bool
) -> None:
    from ruledelta.cli import library_tables
    from ruledelta.library import Entry

    form = _form(given, output, _LISTED, "table")
    with _reading(path, output) as library:
        entries = library.filings(exchange=exchange, state="held" if held else None)
    found = _or_say(iter(entries), "no filing is held" if held else "there are no filings")
    _list(found, Entry, form, output, library_tables.filings)
