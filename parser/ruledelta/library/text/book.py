"""An exchange's rules at one turn: units that load as they are asked for."""

import hashlib
from collections.abc import Iterator
from datetime import date
from typing import Literal, NamedTuple

import msgspec

from ruledelta.library.database import Database
from ruledelta.library.records import Note
from ruledelta.library.text.ids import name_of
from ruledelta.model import Block, Paragraph, Run, Section, SectionKind
from ruledelta.sides import block_text

# What a version records. seen: a document restates text that was new to the library. quoted: so
# does an amendment's before side. None: the unit's own words and number stay as they were.
Event = Literal["seen", "quoted", "added", "amended", "deleted"]

# Stands where text is left out of every filing that the library has.
GAP = Paragraph([Run("keep", "* * *")])
_CHAPTER = "chapter "


class Unit(msgspec.Struct, kw_only=True, omit_defaults=True):
    """A chapter, a rule or a unit of one. `content` gives each child by its `uid`."""

    uid: int
    kind: SectionKind
    id: str
    parent: int | None = None
    label: str = ""
    title: str = ""
    run_in: bool = False
    content: list[Block | int] = []
    # Some document has set out all of it, so it has no children but these.
    whole: bool = False
    ended: bool = False
    notes: list[Note] = []

    @property
    def blocks(self) -> list[Block]:
        return [item for item in self.content if not isinstance(item, int) and item != GAP]

    @property
    def text(self) -> str:
        """Its own words, without its heading and its children."""
        return "\n".join(block_text(block, "after") for block in self.blocks)

    @property
    def is_partial(self) -> bool:
        return not self.whole or GAP in self.content


class Version(NamedTuple):
    """A row of `versions`, without its text."""

    unit: int
    turn: str
    step: int
    event: Event | None
    month: str | None

    @property
    def day(self) -> date:
        return date.fromisoformat(self.turn[:10])


decode = msgspec.json.Decoder(Unit).decode


def key_of(*parts: object) -> int:
    """A hash that fits a SQLite integer."""
    return int.from_bytes(hashlib.blake2b(repr(parts).encode(), digest_size=8).digest()) >> 1


def keys_of(uid: int, exchange: str, name: str) -> list[int]:
    """The lookups that find a unit."""
    names = [name, _CHAPTER] if name.startswith(_CHAPTER) else [name]
    return [uid, *(key_of(exchange, name) for name in names)]


def end_of(day: date) -> str:
    """A turn that is later than any on this day."""
    return f"{day}~"


class Book:
    """The text as it stood just before `turn`. Changes to its units stay in memory."""

    def __init__(self, db: Database, exchange: str, turn: str) -> None:
        self.db, self.exchange, self.turn = db, exchange, turn
        self.units: dict[int, Unit] = {}
        # Each unit's JSON as it was loaded. A unit that was made here has none.
        self.stored: dict[int, str] = {}
        self.lookups: set[int] = set()

    def get(self, uid: int | None) -> Unit | None:
        """The unit, if it is in force."""
        if uid is None:
            return None
        if uid not in self.units:
            self.lookups.add(uid)
            sql = "SELECT data FROM versions WHERE unit = ? AND turn < ? ORDER BY turn DESC LIMIT 1"
            if (data := self.db.one(sql, uid, self.turn_of(uid))) is None:
                return None
            self.units[uid], self.stored[uid] = decode(data), data
        return None if self.units[uid].ended else self.units[uid]

    def turn_of(self, uid: int) -> str:
        return self.turn

    def find_all(self, id: str) -> list[Unit]:
        """The units in force under this id. "414(e)(i)" is two if 414(e) has two lists."""
        name = name_of(id)
        self.lookups.add(key_of(self.exchange, name))
        sql = """SELECT unit FROM versions WHERE name = ? AND exchange = ? AND turn < ?
            GROUP BY unit ORDER BY min(turn), min(id)"""
        uids = [row[0] for row in self.db.run(sql, name, self.exchange, self.turn)]
        uids += [uid for uid, unit in self.units.items() if unit.id == id and uid not in uids]
        found = [unit for unit in map(self.get, uids) if unit and name_of(unit.id) == name]
        # The "(i)" and "(I)" of one rule differ only in case.
        return [unit for unit in found if unit.id == id] or found

    def find(self, id: str) -> Unit | None:
        return next(iter(self.find_all(id)), None)

    def chapters(self) -> list[Unit]:
        self.lookups.add(key_of(self.exchange, _CHAPTER))
        sql = "SELECT DISTINCT unit FROM versions WHERE name GLOB 'chapter *' AND +exchange = ?"
        return list(filter(None, (self.get(row[0]) for row in self.db.run(sql, self.exchange))))

    def children(self, unit: Unit) -> list[Unit]:
        found = (self.get(item) for item in unit.content if isinstance(item, int))
        return [child for child in found if child]

    def family(self, unit: Unit) -> Iterator[Unit]:
        """The unit and all below it, in order."""
        yield unit
        for child in self.children(unit):
            yield from self.family(child)

    def ancestry(self, unit: Unit) -> list[Unit]:
        """The units that hold this one, outermost first, then itself."""
        parent = self.get(unit.parent)
        return [*self.ancestry(parent), unit] if parent else [unit]

    def section(self, unit: Unit) -> Section:
        """The unit with all its children, as unmarked text."""
        section = heading(unit)
        for item in unit.content:
            if not isinstance(item, int):
                section.content.append(item)
            elif child := self.get(item):
                section.content.append(self.section(child))
        return section

    def create(self, kind: SectionKind, id: str) -> Unit:
        """A new unit. Its uid is the same whenever this turn is applied again."""
        uid = key_of(self.turn, id)
        while uid in self.units:
            uid = key_of(uid)
        self.units[uid] = Unit(uid=uid, kind=kind, id=id)
        return self.units[uid]

    def detach(self, unit: Unit) -> None:
        if parent := self.get(unit.parent):
            parent.content = [item for item in parent.content if item != unit.uid]

    def end(self, unit: Unit, notes: list[Note] | None = None) -> None:
        """Take the unit out of force, with all below it."""
        self.detach(unit)
        for member in list(self.family(unit)):
            member.ended = True
        self.note_end(unit, notes or [])

    def note_end(self, unit: Unit, notes: list[Note]) -> None:
        """Give a unit that has just ended, and all that ended with it, these notes."""
        unit.notes = notes
        for item in unit.content:
            if isinstance(item, int) and item in self.units and self.units[item].ended:
                self.note_end(self.units[item], notes)


def heading(unit: Unit) -> Section:
    """A section with the unit's label and title, and no content yet."""
    label, title = ([Run("keep", text)] if text else [] for text in (unit.label, unit.title))
    return Section(kind=unit.kind, id=unit.id, label=label, title=title, run_in=unit.run_in)


def versions_of(db: Database, uid: int) -> list[Version]:
    sql = f"SELECT {', '.join(Version._fields)} FROM versions WHERE unit = ? ORDER BY turn"
    return [Version(*row) for row in db.run(sql, uid)]


class RuleChange(msgspec.Struct, kw_only=True):
    """What a step does to one unit, as `changes` lists it."""

    id: str
    former_id: str | None
    title: str | None
    status: Literal["added", "amended", "deleted"]
    month: str | None
    # The ids of the units that hold it; and their uids, with its own last.
    within: list[str]
    uids: list[int]
    before: str | None
    after: str | None
    words: str
    note: str | None
    is_inferred: bool
    page: int | None
