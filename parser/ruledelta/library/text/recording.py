"""Writes the units that a step changed as versions, and lists its changes to rules."""

from collections.abc import Mapping
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from ruledelta.compare.words import are_equivalent
from ruledelta.library.records import Note
from ruledelta.library.text.book import Book, Event, RuleChange, Unit, decode
from ruledelta.library.text.dating import Months
from ruledelta.library.text.ids import name_of
from ruledelta.library.text.redline import differences
from ruledelta.model import Section
from ruledelta.quoting import listed, shortened
from ruledelta.sides import raw_text

# How much of a changed passage a one-line summary quotes.
_QUOTED_CHARACTERS = 60


class Written(NamedTuple):
    unit: Unit
    former: Unit | None
    event: Event | None


def changed(book: Book, sections: Mapping[int, Section], first: Event | None) -> list[Written]:
    """The units that differ from the stored ones. `first` is the event of a learned text."""
    written = []
    for uid, unit in book.units.items():
        former = decode(book.stored[uid]) if uid in book.stored else None
        section = sections.get(uid)
        event = _event(former, unit, section, first)
        if (unit != former or event) and (former or not unit.ended):
            written.append(Written(unit, former, event))
    return written


def _event(
    old: Unit | None, new: Unit, section: Section | None, first: Event | None
) -> Event | None:
    if new.ended:
        return "deleted" if old and not old.ended else None
    if old is None:
        return first or ("added" if section else None)
    was, now = (f"{unit.title} {unit.text}" for unit in (old, new))
    if old.id != new.id or (was != now and not are_equivalent(was, now)):
        return first or "amended"
    # With its marks lost, a filing may say that it amends a rule and not show how.
    is_unseen = section is not None and section.status == "amended" and section.doubts
    return "amended" if is_unseen and new.blocks and not first else None


def store(book: Book, step: int, written: list[Written], months: Months | None) -> None:
    month_of = {unit.uid: months.of(_ids(book, unit)) for unit, _, e in written if e and months}
    for unit, _, event in written:
        # The list of a parent's children changes with the child that comes or goes.
        if event in ("added", "deleted") and unit.parent and month_of.get(unit.uid):
            month_of.setdefault(unit.parent, month_of[unit.uid])
    for unit, _, event in written:
        version = book.db.insert(
            "versions",
            step=step,
            unit=unit.uid,
            turn=book.turn,
            exchange=book.exchange,
            name=name_of(unit.id),
            event=event,
            month=month_of.get(unit.uid),
            data=msgspec.json.encode(unit).decode(),
        )
        if event and not unit.ended and (unit.title or unit.blocks):
            book.db.insert("words", rowid=version, title=unit.title, body=unit.text)


def conflicts(written: list[Written], sha256: str) -> list[Note]:
    """The filing's notes of a mismatch. One that a unit shares with its parent is given once."""
    notes = {unit.uid: unit.notes for unit, _, _ in written}
    return [
        replace(note, rule=unit.id)
        for unit, _, _ in written
        for note in unit.notes
        if (note.code, note.sha256) == ("mismatch", sha256)
        and note not in notes.get(unit.parent or 0, ())
    ]


def _ancestry(book: Book, unit: Unit) -> list[Unit]:
    """Unlike the book's own, this goes on through units that have just ended."""
    parent = book.get(unit.parent) or book.units.get(unit.parent or 0)
    return [*_ancestry(book, parent), unit] if parent else [unit]


def _ids(book: Book, unit: Unit) -> list[str]:
    return [holder.id for holder in _ancestry(book, unit)]


def rule_changes(
    book: Book,
    written: list[Written],
    sections: Mapping[int, Section],
    months: Months,
    *,
    is_listing: bool,
) -> list[RuleChange]:
    """One for each unit, but none for a unit that only comes, goes or moves with its parent."""
    events = {unit.uid: event for unit, _, event in written}
    order = {uid: at for at, uid in enumerate(sections)}
    changes = []
    for unit, former, event in sorted(written, key=lambda w: order.get(w.unit.uid, len(order))):
        section = sections.get(unit.uid)
        if event not in ("added", "amended", "deleted"):
            continue
        if event == "added" and unit.kind == "chapter" and not unit.label:
            # It only gathers headed sections. Those of a new product come with its listing.
            events[unit.uid] = event if is_listing else None
            continue
        is_reworded = former is not None and (former.title, former.text) != (unit.title, unit.text)
        is_relabelled = section is not None and raw_text(section.label, "before") != raw_text(
            section.label, "after"
        )
        follows = events.get(unit.parent or 0) == event and not is_reworded
        if follows and (event != "amended" or not (is_relabelled or (section and section.doubts))):
            continue
        ancestry = _ancestry(book, unit)
        changes.append(
            RuleChange(
                id=unit.id,
                former_id=former.id if former and former.id != unit.id else None,
                title=unit.title.rstrip(".:–— ") or None,
                status=event,
                month=months.of([holder.id for holder in ancestry]),
                within=[holder.id for holder in ancestry[:-1]],
                uids=[holder.uid for holder in ancestry],
                before=former.text or None if former else None,
                after=None if unit.ended else unit.text or None,
                words=_words(former, unit) if former and event == "amended" else "",
                note=" ".join(note.message for note in unit.notes) or None,
                is_inferred=section is not None and bool(section.doubts),
                page=section.page if section else None,
            )
        )
    return changes


def _words(old: Unit, new: Unit) -> str:
    """What changed, in brief: '"five" to "ten"; adds "in writing"'."""
    said = []
    for change in (*differences(old.title, new.title), *differences(old.text, new.text)):
        gone, come = (f'"{shortened(words, _QUOTED_CHARACTERS)}"' for words in change)
        both = f"{gone} to {come}"
        said.append(both if all(change) else f"adds {come}" if change[1] else f"drops {gone}")
    return listed(said, "; ")
