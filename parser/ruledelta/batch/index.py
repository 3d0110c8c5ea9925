"""The index of a folder lists every report in it, whichever run wrote it.

A file that could not be read stays listed until it is read, or is gone.
"""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import msgspec

from ruledelta import stored
from ruledelta.batch import receipts
from ruledelta.batch.outputs import INDEX, Folder, printable, write_atomically
from ruledelta.errors import InputError
from ruledelta.render.html import render_index
from ruledelta.render.summary import IndexEntry, index_entry
from ruledelta.signatures import is_our_file

_UNREADABLE = (OSError, ValueError, msgspec.DecodeError, InputError)


def has_index(folder: Folder) -> bool:
    return is_our_file(folder.path / f"{INDEX}.html") and folder.may_write(f"{INDEX}.html")


def write_index(folder: Path, run: Sequence[tuple[Path, IndexEntry]]) -> None:
    """`run` gives the entry of each input of this run."""
    written = [entry for _, entry in run if not entry.error]
    links = {entry.link for entry in written}
    # A file that is reported again may get another name, where it now has a namesake.
    sources = {entry.sha256 for entry in written}
    earlier = [entry for entry in _reports(folder, links) if entry.sha256 not in sources]
    failures = _failures(folder / receipts.FOLDER / f"{INDEX}.json", run)
    page = render_index([*written, *earlier, *failures])
    write_atomically(folder / f"{INDEX}.html", page.encode())


def _reports(folder: Path, but: set[str | None]) -> Iterator[IndexEntry]:
    for report in sorted(folder.glob("*.html")):
        if report.name not in but and report.stem != INDEX and is_our_file(report):
            with suppress(*_UNREADABLE):
                yield _receipt_entry(report) or index_entry(
                    stored.from_json(report.with_suffix(".json").read_bytes()), report.name
                )


def _receipt_entry(report: Path) -> IndexEntry | None:
    """None where the receipt is lost, or is from a release whose entries had no title."""
    with suppress(*_UNREADABLE):
        data = (report.parent / receipts.FOLDER / f"{report.stem}.json").read_bytes()
        entry = msgspec.json.decode(data, type=receipts.Receipt).entry
        return entry if entry.title and entry.link == report.name else None
    return None


def _failures(record: Path, run: Sequence[tuple[Path, IndexEntry]]) -> list[IndexEntry]:
    known: dict[str, IndexEntry] = {}
    with suppress(*_UNREADABLE):
        known = msgspec.json.decode(record.read_bytes(), type=dict[str, IndexEntry])
    failures = {path: entry for path, entry in known.items() if os.path.lexists(path)}
    failures |= {printable(str(path.absolute())): entry for path, entry in run}
    failures = {path: entry for path, entry in failures.items() if entry.error}
    if failures != known:
        write_atomically(record, msgspec.json.encode(failures))
    return list(failures.values())
