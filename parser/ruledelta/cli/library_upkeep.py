"""What the commands that change a library do, and what they tell the user."""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from ruledelta.cli import terminal
from ruledelta.errors import InputError, containing_faults
from ruledelta.library import Added, Entry, Library, Note
from ruledelta.library.filings import remark
from ruledelta.render import wording

# A rulebook that follows a gap of years differs in hundreds of rules.
_SHOWN_CONFLICTS = 10
_OUTCOMES = {"known": "already in the library"}


@contextmanager
def _writing(path: Path | None, *, create: bool = False) -> Iterator[Library]:
    """Afterwards, say where the filings have come to disagree."""
    with Library(path, create=create) as library, containing_faults(str(library.path)):
        known = set(library.conflicts())
        yield library
        new = [note for note in library.conflicts() if note not in known]
        for note in new[:_SHOWN_CONFLICTS]:
            terminal.say(_conflict(note))
        if more := len(new[_SHOWN_CONFLICTS:]):
            terminal.say(f"{wording.count(more, 'more place')}; see `ruledelta library check`")


def add(
    path: Path | None,
    inputs: Sequence[Path],
    exchange: str | None,
    effective: date | None,
    jobs: int | None,
) -> None:
    with _writing(path, create=True) as library:
        with terminal.progress("Adding filings") as progress:
            outcomes = library.add(
                *inputs, exchange=exchange, effective=effective, jobs=jobs, progress=progress
            )
        _tell(library, outcomes)
        if effective and len(outcomes) == 1 and outcomes[0].sha256:
            entry = library.filing(outcomes[0].sha256)
            if entry.effective != effective:
                terminal.say(
                    f"{entry.name}: it gives its own date, so --effective was not used; "
                    "`ruledelta library place` overrules that"
                )
    _finish(outcomes)


def reread(path: Path | None, names: Sequence[str], exchange: str | None, jobs: int | None) -> None:
    with _writing(path) as library:
        with terminal.progress("Reading filings") as progress:
            outcomes = library.reread(*names, exchange=exchange, jobs=jobs, progress=progress)
        _tell(library, outcomes)
        if not outcomes:
            terminal.show("This release has read every filing.")
    _finish(outcomes)


def _tell(library: Library, outcomes: Sequence[Added]) -> None:
    for added in outcomes:
        if added.sha256 and added.outcome not in ("held", "failed"):
            terminal.show(f"{added.outcome:<8}{_line(library.filing(added.sha256))}")
        if added.message:
            terminal.say(f"{added.name}: {added.message}")
    if len(outcomes) > 1:
        counts = Counter(_OUTCOMES.get(added.outcome, added.outcome) for added in outcomes)
        terminal.show(", ".join(f"{number:,} {outcome}" for outcome, number in counts.items()))


def _finish(outcomes: Sequence[Added]) -> None:
    if any(added.outcome == "failed" for added in outcomes):
        sys.exit(2)


def _line(entry: Entry) -> str:
    since = f"from {entry.effective}" if entry.effective else None
    facts = (entry.exchange, entry.submission_number, since)
    return f"{entry.name}: {' '.join(filter(None, facts))}; {entry.headline}"


def place(path: Path | None, name: str, exchange: str | None, effective: date | None) -> None:
    if not (exchange or effective):
        raise InputError("there is nothing to set", "give --exchange CODE or --effective DATE")
    with _writing(path) as library:
        entry = library.place(name, exchange=exchange, effective=effective)
        terminal.show(_line(entry))
        if message := remark(entry):
            terminal.say(f"{entry.name}: {message}")


def remove(path: Path | None, names: Sequence[str], exchange: str | None) -> None:
    with _writing(path) as library:
        with library.transaction():
            found = {library.filing(name, exchange=exchange).sha256 for name in names}
            removed = [library.remove(sha256) for sha256 in sorted(found)]
        for entry in removed:
            terminal.show(f"removed {_line(entry)}")


def check(path: Path | None, exchange: str | None) -> None:
    with Library(path, create=False) as library:
        conflicts = library.conflicts(exchange=exchange)
    for note in conflicts:
        terminal.show(_conflict(note))
    if conflicts:
        sys.exit(1)
    terminal.show("Each filing starts from the text in force, wherever the library has that text.")


def _conflict(note: Note) -> str:
    return f"{note.rule}: {note.message}"


def back_up(path: Path | None, copy: Path) -> None:
    with Library(path, create=False) as library:
        library.back_up(copy)
    terminal.say(f"wrote {copy}")
