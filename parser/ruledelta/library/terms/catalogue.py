"""The products of a library: giving each an id that lasts, and finding them."""

import re
import sqlite3
from collections.abc import Iterable, Iterator, Sequence

import msgspec

from ruledelta.library.database import Database
from ruledelta.library.records import Listing
from ruledelta.library.terms.aliases import Alias, group, name_words

_WORDS_IN_CODE = 5
_LISTED = "SELECT * FROM products WHERE code IS NOT NULL AND (?1 IS NULL OR exchange = ?1)"
_decode = msgspec.json.Decoder(Alias).decode


def register(db: Database, alias: Alias) -> int:
    """The alias's row. `regroup` must follow, once it has a mention."""
    data = msgspec.json.encode(alias).decode()
    if (known := db.one("SELECT id FROM aliases WHERE data = ?", data)) is not None:
        return int(known)
    new = db.insert("aliases", data=data)
    for handle in set(alias.handles()):
        db.insert("handles", handle=handle, alias=new)
    return new


def regroup(db: Database, touched: Iterable[int]) -> None:
    """Decide again which product each alias means, among all that are linked to these."""
    waiting = set(touched)
    while waiting:
        linked = _linked(db, waiting.pop())
        waiting -= set(linked)
        _assign(db, linked)


def _linked(db: Database, start: int) -> dict[int, tuple[Alias, str | None]]:
    sql = """SELECT id, data, product FROM aliases WHERE id IN (SELECT alias FROM handles
        WHERE handle IN (SELECT handle FROM handles WHERE alias = ?))"""
    exchange = _decode(db.one("SELECT data FROM aliases WHERE id = ?", start)).exchange
    found: dict[int, tuple[Alias, str | None]] = {}
    waiting = [start]
    while waiting:
        for id, data, product in db.run(sql, waiting.pop()).fetchall():
            if id not in found and (alias := _decode(data)).exchange == exchange:
                found[id] = alias, product
                waiting.append(id)
    return found


def _assign(db: Database, linked: dict[int, tuple[Alias, str | None]]) -> None:
    """Each group keeps the oldest id that any of its aliases had."""
    sql = "SELECT {}(turn) FROM mentions WHERE alias = ?"
    ids = {alias: id for id, (alias, _) in linked.items()}
    first, last = (
        {a: db.one(sql.format(end), id) for a, id in ids.items()} for end in ("min", "max")
    )
    held = {product for _, product in linked.values() if product}
    free = sorted(held, key=lambda id: db.one("SELECT rowid FROM products WHERE id = ?", id))
    unused = [alias for alias in ids if first[alias] is None]
    groups = group(sorted((a for a in ids if first[a]), key=lambda a: (first[a], a.signature)))
    chosen: list[str | None] = []
    for members in groups:
        own = {linked[ids[alias]][1] for alias in members}
        chosen.append(next((id for id in free if id in own and id not in chosen), None))
    for id in free:
        db.run("UPDATE products SET code = NULL WHERE id = ? AND ?", id, id not in chosen)
    for members, product in zip(groups, chosen, strict=True):
        # A filing that is read again may word an alias otherwise, and still mean the same product.
        former = (linked[ids[old]][1] for old in unused if len(group([old, *members])) == 1)
        spare = next((id for id in former if id and _is_free(db, id)), None)
        product = product or spare or _mint(db, members)
        _describe(db, product, sorted(members, key=lambda a: (last[a], a.is_namesake)))
        for alias in members:
            db.run("UPDATE aliases SET product = ? WHERE id = ?", product, ids[alias])
            sql = "UPDATE products SET merged_into = ?1 WHERE id = ?2 AND code IS NULL"
            db.run(sql, product, linked[ids[alias]][1])
    for alias in unused:
        db.run("DELETE FROM aliases WHERE id = ?", ids[alias])


def _is_free(db: Database, id: str) -> bool:
    return not db.one(
        "SELECT code IS NOT NULL OR merged_into NOT NULL FROM products WHERE id = ?", id
    )


def _code(members: Sequence[Alias]) -> str:
    """The latest alias's first code. A product without one goes by its name."""
    coded = [alias.codes[0] for alias in members if alias.codes]
    name = "-".join(members[-1].words.split()[:_WORDS_IN_CODE]) or members[-1].name
    return (coded[-1] if coded else name).upper()


def _mint(db: Database, members: Sequence[Alias]) -> str:
    """An id that no other product has had. One whose filings were removed gets its own back."""
    exchange, kinds = members[0].exchange, {alias.kind for alias in members}
    base = f"{exchange}:{_code(members)}{'.OPT' if 'option' in kinds else ''}"
    id, serial = base, 1
    while row := db.run("SELECT names FROM products WHERE id = ?", id).fetchone():
        names = {" ".join(name_words(name)) for name in msgspec.json.decode(row[0])}
        if _is_free(db, id) and any(" ".join(name_words(a.name)) in names for a in members):
            return id
        serial += 1
        id = f"{base}.{serial}"
    db.insert("products", id=id, exchange=exchange)
    return id


def _describe(db: Database, id: str, members: Sequence[Alias]) -> None:
    """`members` are in order of last use. A short name does not replace the full one."""
    name, words = members[0].name, set(members[0].words.split())
    for alias in members[1:]:
        is_short = set(alias.words.split()) < words or alias.words.upper() in alias.known_codes
        if not is_short and not (alias.name.isupper() and set(alias.words.split()) == words):
            name, words = alias.name, set(alias.words.split())
    symbols = dict.fromkeys(code for alias in members[::-1] for code in alias.codes)
    db.run(
        "UPDATE products SET code = ?, name = ?, kind = ?, symbols = ?, names = ? WHERE id = ?",
        _code(sorted(members, key=lambda alias: len(alias.codes))),
        name,
        next((alias.kind for alias in members if alias.kind), None),
        msgspec.json.encode(list(symbols)).decode(),
        msgspec.json.encode(list(dict.fromkeys(alias.name for alias in members))).decode(),
        id,
    )


def with_handle(db: Database, handle: str) -> list[str]:
    sql = "SELECT DISTINCT product FROM handles JOIN aliases ON id = alias WHERE handle = ?"
    return [row[0] for row in db.run(sql, handle) if row[0]]


def homes(db: Database, product: str) -> set[int]:
    aliases = (
        _decode(row[0]) for row in db.run("SELECT data FROM aliases WHERE product = ?", product)
    )
    return {alias.home for alias in aliases if alias.home}


def get(db: Database, id: str) -> Listing:
    return _listing(db, db.run("SELECT * FROM products WHERE id = ?", id).fetchone())


def find(
    db: Database, text: str | None, exchange: str | None, *, loosely: bool = True
) -> Iterator[Listing]:
    """By id, code or name; failing those, and `loosely`, each that has these words in a name."""
    order = "ORDER BY exchange, code, id"
    if text is None:
        return (_listing(db, row) for row in db.run(f"{_LISTED} {order}", exchange).fetchall())
    ids = _exact(db, text.strip())
    sql = f"{_LISTED} AND id IN (SELECT value FROM json_each(?2)) {order}"
    rows = db.run(sql, exchange, msgspec.json.encode(ids).decode()).fetchall()
    words = set(name_words(text))
    if not rows and words and loosely:
        sql = f"{_LISTED} AND instr(lower(names), ?2) {order}"
        rows = db.run(sql, exchange, max(words, key=len)).fetchall()
        rows = [row for row in rows if words <= set(name_words(row["names"]))]
    kind = next((kind for kind in ("option", "future") if kind in text.casefold()), None)
    return (_listing(db, r) for r in rows if not kind or (r["kind"] or kind).startswith(kind))


def _exact(db: Database, text: str) -> list[str]:
    sql = "SELECT merged_into FROM products WHERE id = ?"
    id = text.upper()
    while merged := db.one(sql, id):
        id = merged
    if db.one("SELECT 1 FROM products WHERE id = ?", id):
        return [id]
    base = re.sub(r"(?:\.OPT)?(?:\.\d+)?$", "", id)
    sql = "SELECT * FROM products WHERE code IN (?, ?)"
    coded = [row["id"] for row in db.run(sql, id, base) if _listing(db, row).code == id]
    words = " ".join(name_words(text))
    by_code = coded + with_handle(db, f"code {id}")
    return by_code or with_handle(db, f"name {words}") or with_handle(db, f"code {words.upper()}")


def _listing(db: Database, row: sqlite3.Row) -> Listing:
    return Listing(
        id=row["id"],
        exchange=row["exchange"],
        name=row["name"],
        kind=row["kind"],
        symbols=msgspec.json.decode(row["symbols"]),
        names=msgspec.json.decode(row["names"]),
        code=_unique_code(db, row),
    )


def _unique_code(db: Database, row: sqlite3.Row) -> str:
    """Of products that share a code, the futures in latest use keep it: "LBR", then "LBR.OPT"."""
    sql = """SELECT id, kind IS 'option' FROM products AS p WHERE code = ? AND exchange = ?
        ORDER BY 2, (SELECT max((SELECT max(turn) FROM mentions WHERE alias = aliases.id))
            FROM aliases WHERE product = p.id) DESC, id"""
    sharing = db.run(sql, row["code"], row["exchange"]).fetchall()
    is_option = row["kind"] == "option"
    place = [id for id, kind in sharing if kind == is_option].index(row["id"])
    kind = ".OPT" if is_option and not sharing[0][1] else ""
    return f"{row['code']}{kind}{f'.{place + 1}' if place else ''}"
