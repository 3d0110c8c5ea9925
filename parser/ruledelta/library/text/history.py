"""Every revision of a unit, rule or chapter, through its renumberings."""

from datetime import date
from itertools import groupby, islice

from msgspec.structs import replace

from ruledelta.library.database import Database
from ruledelta.library.records import Note, Revision
from ruledelta.library.text import query
from ruledelta.library.text.book import Book, Unit, Version, decode, versions_of
from ruledelta.library.text.ids import name_of
from ruledelta.library.text.redline import redline
from ruledelta.model import Status
from ruledelta.sides import document_text, walk


def revisions(
    db: Database, id: str, on: date, exchange: str | None, last: int | None = None
) -> list[Revision]:
    if current := query.in_force(db, id, on, exchange):
        exchange, uid = current[0].exchange, current[1][0].uid
    elif nearest := query.nearest(db, id, on, exchange):
        exchange, uid = nearest[0], nearest[2].unit
    else:
        raise query.missing(db, id, on, exchange)
    versions = sorted(_family_versions(db, uid), key=lambda version: version.turn)
    steps = [list(group) for _, group in groupby(versions, lambda version: version.step)]
    latest_first = filter(None, (_revision(db, exchange, uid, step) for step in reversed(steps)))
    found = list(islice(latest_first, last))[::-1]
    if found:
        found[0].notes += _reuses(db, exchange, uid, found[-1].id)
    return found


def _family_versions(db: Database, uid: int) -> list[Version]:
    """Those of the unit and of all that has ever stood below it."""
    versions, waiting, seen = [], [uid], {uid}
    while waiting:
        member = waiting.pop()
        versions += versions_of(db, member)
        for (data,) in db.run("SELECT data FROM versions WHERE unit = ?", member):
            new = {item for item in decode(data).content if isinstance(item, int)} - seen
            waiting += new
            seen |= new
    return versions


def _revision(db: Database, exchange: str, uid: int, versions: list[Version]) -> Revision | None:
    turn = versions[0].turn[:-1]
    start, learned, after = (Book(db, exchange, f"{turn}{phase}") for phase in "012")
    new = after.get(uid)
    before = learned if learned.get(uid) else start
    old = before.get(uid)
    if not (old or new):
        return None
    section = redline(before, after, old, new)
    members = {
        unit.uid for book, top in ((before, old), (after, new)) if top for unit in book.family(top)
    }
    events = {version.event for version in versions if version.unit in members}
    [filing] = query.entries(db, versions)
    notes = [
        replace(note, rule=unit.id)
        for version in versions
        if version.unit in members
        for unit in [_unit_at(learned if version.turn.endswith("0") else after, version.unit)]
        for note in unit.notes
        if note.sha256 == filing.sha256
    ]
    notes += query.rejections(filing, {inner.id for inner, _ in walk([section])})
    is_changed = "amended" in events or any(s.status != "unchanged" for s, _ in walk([section]))
    if not (is_changed or notes or events & {"seen", "quoted"}):
        return None
    status: Status = "amended" if is_changed else "unchanged"
    unit = new or old
    assert unit is not None
    return Revision(
        exchange=exchange,
        id=unit.id,
        former_id=section.former_id,
        title=unit.title.rstrip(".:–— ") or None,
        status=status if old and new else section.status,
        effective=versions[0].day,
        effective_month=min(
            (v.month for v in versions if v.month and v.unit in members), default=None
        ),
        before=document_text([before.section(old)], "after") if old else None,
        after=document_text([after.section(new)], "after") if new else None,
        section=section,
        notes=list(dict.fromkeys(notes)),
        filing=filing,
    )


def _unit_at(book: Book, uid: int) -> Unit:
    """Whether or not it has ended."""
    return book.get(uid) or book.units[uid]


def _reuses(db: Database, exchange: str, uid: int, id: str) -> list[Note]:
    """Say that the number has had other holders, which have histories of their own."""
    sql = """SELECT min(turn), data FROM versions WHERE name = ? AND exchange = ? AND unit != ?
        GROUP BY unit ORDER BY 1"""
    notes = []
    for turn, data in db.run(sql, name_of(id), exchange, uid):
        other = decode(data)
        holder = Book(db, exchange, f"{turn}~").ancestry(other)[0]
        if (other.label and id[:1].isdigit()) or other.kind == "chapter":
            title = ": ".join(dict.fromkeys(filter(None, (holder.title, other.title))))
            said = f' ("{title.rstrip(".")}")' if title else ""
            message = f"Another text had this number on {turn[:10]}{said}; --on that day gives it."
            notes.append(Note("reused", message, id))
    return notes
