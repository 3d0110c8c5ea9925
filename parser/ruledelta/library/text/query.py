"""A unit, rule or chapter as it stood on a day."""

from collections.abc import Container, Iterable
from datetime import date, timedelta

from msgspec.structs import replace

from ruledelta.errors import InputError
from ruledelta.library import filings
from ruledelta.library.database import Database
from ruledelta.library.records import EarlierText, Entry, Note, RuleText
from ruledelta.library.text.book import Book, Unit, Version, decode, end_of, versions_of
from ruledelta.library.text.ids import holder_of, name_of
from ruledelta.model import Section
from ruledelta.sides import document_text

_LISTED = 5
_PHASED = "A change starts with the {} contract month. Earlier months keep the earlier text."


def rule(db: Database, id: str, on: date, exchange: str | None) -> RuleText:
    book, units = in_force(db, id, on, exchange) or _quoted(db, id, on, exchange)
    unit = units[0]
    family = [member for twin in units for member in book.family(twin)]
    every = {member.uid: versions_of(db, member.uid) for member in family}
    past = [v for versions in every.values() for v in versions if v.turn < book.turn]
    latest = {v.unit: v for v in past if v.event}
    # A child that was deleted shows only in its parent's list.
    steps = [*latest.values(), *(v for v in past if not v.event and _loses_child(book, v))]
    section = book.section(unit)
    if units[1:]:
        section = Section(kind=unit.kind, id=unit.id, content=list(map(book.section, units)))
    partial = [member.id for member in family if member.is_partial]
    notes = [replace(note, rule=member.id) for member in family for note in member.notes]
    notes += _partial(partial, unit) + _twins(units)
    sources = entries(db, sorted(steps or past, key=lambda version: version.turn))
    if book.turn > end_of(on):
        message = (
            f"This is the before text of {sources[-1].label}, which took effect on "
            f"{book.turn[:10]}. The library has nothing earlier, so it may not have stood on {on}."
        )
        notes.insert(0, Note("partial", message, unit.id, sources[-1].sha256))
    else:
        notes += _contradicted(book, every) + _undated(sources)
        ids = {member.id for member in (*book.ancestry(unit), *family)}
        notes += [note for entry in sources for note in rejections(entry, ids)]
    earlier = _earlier(book, unit, past, on)
    notes += [Note("phased", _PHASED.format(text.before_month), unit.id) for text in earlier]
    return RuleText(
        exchange=book.exchange,
        id=unit.id,
        title=unit.title.rstrip(".:–— ") or None,
        on=on,
        since=min(on, max(version.day for version in steps or past)),
        complete=not partial and book.turn <= end_of(on),
        text=document_text([section], "after"),
        section=section,
        earlier=earlier,
        notes=notes,
        filings=sources,
    )


def names(id: str) -> list[str]:
    """What a user may mean: "14" is a rule, or else a chapter; "RANKLIST/Scope" has a holder."""
    return [id, f"Chapter {id}"] if id.strip()[:1].isdigit() else [id]


def exchanges_with(db: Database, id: str, exchange: str | None) -> list[str]:
    sql = "SELECT exchange FROM versions WHERE name = ? AND exchange > ? ORDER BY exchange LIMIT 1"
    found = [""]
    while code := db.one(sql, name_of(id), found[-1]):
        found.append(code)
    return [code for code in found[1:] if exchange in (None, code)]


def in_force(
    db: Database, id: str, on: date, exchange: str | None
) -> tuple[Book, list[Unit]] | None:
    holder, _, inner = id.rpartition("/")
    tries = [*((name, "") for name in names(id)), *([(inner, holder)] if holder else [])]
    for name, within in tries:
        books = (Book(db, code, end_of(on)) for code in exchanges_with(db, name, exchange))
        found = [(book, units) for book in books if (units := _inside(book, name, within))]
        if len(found) > 1:
            raise several(db, id, [book.exchange for book, _ in found])
        if found:
            _refuse_namesakes(*found[0], id)
            return found[0]
    return None


def several(db: Database, id: str, exchanges: Iterable[str]) -> InputError:
    remedy = f"choose one with --exchange: {', '.join(exchanges)}"
    return InputError(f'several exchanges have a rule "{id}"', remedy, str(db.path))


def _inside(book: Book, name: str, holder: str) -> list[Unit]:
    wanted = set(map(name_of, names(holder)))
    units = book.find_all(name)
    # A document's name may head one of its sections too.
    units = [unit for unit in units if unit.kind == "chapter" and not holder] or units
    return [u for u in units if not holder or wanted & {name_of(a.id) for a in book.ancestry(u)}]


def _refuse_namesakes(book: Book, units: list[Unit], id: str) -> None:
    holders = list(dict.fromkeys(book.ancestry(unit)[0].id for unit in units))
    if len(holders) > 1:
        choices = ", ".join(f'"{holder}/{units[0].id}"' for holder in holders[:_LISTED])
        cause = f'"{id}" heads a section in {len(holders)} places'
        raise InputError(cause, f"name one, such as {choices}", str(book.db.path))


def nearest(
    db: Database, id: str, on: date, exchange: str | None
) -> tuple[str, str, Version] | None:
    """For a number not in force: its exchange, its name, and its last version or else its first."""
    columns = ", ".join(Version._fields)
    for name in names(id):
        codes = exchanges_with(db, name, exchange)
        if len(codes) > 1:
            raise several(db, id, codes)
        for code in codes:
            sql = f"SELECT {columns} FROM versions WHERE name = ? AND exchange = ? AND turn"
            for order in ("< ? ORDER BY turn DESC", "> ? ORDER BY turn"):
                if row := db.run(
                    f"{sql} {order} LIMIT 1", name_of(name), code, end_of(on)
                ).fetchone():
                    return code, name, Version(*row)
    return None


def _quoted(db: Database, id: str, on: date, exchange: str | None) -> tuple[Book, list[Unit]]:
    """Before its first amendment, a rule is what that amendment says it was."""
    found = nearest(db, id, on, exchange)
    if found is None:
        raise missing(db, id, on, exchange)
    code, name, version = found
    if version.event == "quoted" and version.day > on:
        book = Book(db, code, f"{version.turn}~")
        return book, book.find_all(name)
    [entry] = entries(db, [version])
    if version.day > on:
        cause = f"its text in the library starts on {version.day}, with {entry.label}"
        remedy = "give a later date with --on, or add an earlier rulebook"
    else:
        later = (v for v in versions_of(db, version.unit) if v.turn > version.turn)
        last = version if version.event == "deleted" else next(later, version)
        unit, [entry] = _load(db, last), entries(db, [last])
        fate = "ended" if unit.ended else f"became {unit.id}"
        cause = f"it {fate} on {last.day}, with {entry.label}"
        remedy = f"see it with --on {last.day - timedelta(1)}, or --history"
    raise InputError(f'"{id}" is not in force on {on}: {cause}', remedy, str(db.path))


def missing(db: Database, id: str, on: date, exchange: str | None) -> InputError:
    holder = holder_of(name_of(id).upper() if id[-1:] != ")" else name_of(id), lambda _: False)
    found = in_force(db, holder, on, exchange) if holder else None
    cause, remedy = f'the library has no rule "{id}"', "add its rulebook or chapter"
    if found:
        unit = found[1][0]
        cause += f", and knows {unit.id} only in part" if unit.is_partial else ""
        remedy = remedy if unit.is_partial else f'see what "{unit.id}" holds'
    return InputError(cause, remedy, str(db.path))


def _load(db: Database, version: Version) -> Unit:
    sql = "SELECT data FROM versions WHERE unit = ? AND turn = ?"
    return decode(db.one(sql, version.unit, version.turn))


def entries(db: Database, versions: Iterable[Version]) -> list[Entry]:
    """The filings of these versions. In a file of several, each has its own number."""
    sql = "SELECT filing, submission_number FROM steps WHERE id = ?"
    found = dict.fromkeys(tuple(db.run(sql, version.step).fetchone()) for version in versions)
    return [replace(filings.entry_of(db, id), submission_number=number) for id, number in found]


def _loses_child(book: Book, version: Version) -> bool:
    before = Book(book.db, book.exchange, version.turn).get(version.unit)
    children = {item for item in before.content if isinstance(item, int)} if before else set()
    return any(item not in _load(book.db, version).content for item in children)


def _partial(ids: list[str], unit: Unit) -> list[Note]:
    if not ids:
        return []
    named = ", ".join(ids[:_LISTED]) + (f" and {len(ids) - _LISTED} more" if ids[_LISTED:] else "")
    message = (
        f"The library knows only part of {named}: no document in it sets out the whole. Add the "
        "rulebook or the chapter."
    )
    return [Note("partial", message, unit.id)]


def _twins(units: list[Unit]) -> list[Note]:
    if len(units) == 1:
        return []
    message = f"The rulebook gives {len(units)} units this number. All of them follow."
    return [Note("doubt", message, units[0].id)]


def _contradicted(book: Book, every: dict[int, list[Version]]) -> list[Note]:
    """A text is in doubt if the next filing starts from another."""
    notes = []
    for uid, versions in every.items():
        following = next((v for v in versions if v.turn > book.turn), None)
        for note in _load(book.db, following).notes if following else ():
            if note.code == "mismatch" and note not in book.units[uid].notes:
                message = (
                    f"This may have changed before {following and following.day}. {note.message}"
                )
                notes.append(replace(note, message=message, rule=book.units[uid].id))
    return notes


def _undated(sources: list[Entry]) -> list[Note]:
    message = "{} gives no effective date, so it is applied from the day on which it was filed."
    undated = (entry for entry in sources if entry.date_basis == "filed")
    return [Note("doubt", message.format(entry.label), None, entry.sha256) for entry in undated]


def rejections(entry: Entry, ids: Container[str | None]) -> list[Note]:
    message = f"A reviewer rejected this reading of {entry.label}. Check the filing itself."
    return [Note("doubt", message, id, entry.sha256) for id in entry.rejected_rules if id in ids]


class _Unphased(Book):
    """The book without some changes: each of their units as it was before the first of them."""

    def __init__(self, book: Book, changes: Iterable[Version]) -> None:
        super().__init__(book.db, book.exchange, book.turn)
        self._turns = {v.unit: v.turn for v in sorted(changes, key=lambda v: v.turn, reverse=True)}

    def turn_of(self, uid: int) -> str:
        return self._turns.get(uid, self.turn)


def _earlier(book: Book, unit: Unit, past: list[Version], on: date) -> list[EarlierText]:
    """A change that starts with a contract month leaves the old text in force until that month."""
    months = sorted({v.month for v in past if v.month and v.month > f"{on:%Y-%m}"})
    texts = []
    for month in months:
        steps = {version.step for version in past if (version.month or "") >= month}
        sql = f"SELECT {', '.join(Version._fields)} FROM versions WHERE step = ? AND month >= ?"
        old = _Unphased(book, [Version(*row) for s in steps for row in book.db.run(sql, s, month)])
        was = old.get(unit.uid)
        section = old.section(was) if was else replace(book.section(unit), content=[])
        text = document_text([section], "after") if was else ""
        texts.append(EarlierText(before_month=month, text=text, section=section))
    return texts
