"""What took effect or will: new products, changed terms and changed rules, by day and filing."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple

import msgspec

from ruledelta.library import copies, filings
from ruledelta.library.database import Database
from ruledelta.library.records import Change, Entry, Listing
from ruledelta.library.terms import catalogue
from ruledelta.library.terms.statements import Said, Statement, is_same, number_of
from ruledelta.library.terms.timeline import timeline
from ruledelta.library.text.book import RuleChange, key_of
from ruledelta.library.watchlist import Watch
from ruledelta.model import Value
from ruledelta.render import wording

# A longer value is a passage, which two documents seldom cut alike. Its rule's change shows it.
_LONGEST_VALUE = 40
_SUMMARY_CHARACTERS = 120
_PAGE = 200
_REMEMBERED_PRODUCTS = 1024
_BLANK: dict[str, Any] = dict.fromkeys(Change.__struct_fields__) | {"symbols": []}

# By mention, day, field, qualifier and value: the value that the library had until then.
_Formers = dict[tuple[int, date, str, str | None, str], Value]


class Wanted(NamedTuple):
    since: date | None = None
    until: date | None = None
    filing: int | None = None
    exchange: str | None = None
    approved: bool = False


def changes(db: Database, wanted: Wanted, watch: Iterable[str] | None) -> Iterator[Change]:
    return _Lister(db, None if watch is None else Watch(db, watch), wanted.approved).all(wanted)


def watched(db: Database, ids: Iterable[int], watch: Iterable[str]) -> set[int]:
    lister = _Lister(db, Watch(db, watch), approved=False)
    return {id for id in ids if any(lister.all(Wanted(filing=id)))}


class _Lister:
    def __init__(self, db: Database, watch: Watch | None, approved: bool) -> None:
        self._db, self._watch, self._approved = db, watch, approved
        self._formers = lru_cache(_REMEMBERED_PRODUCTS)(self._find_formers)
        self._product = lru_cache(_REMEMBERED_PRODUCTS)(lambda id: catalogue.get(db, id))

    def all(self, wanted: Wanted) -> Iterator[Change]:
        """No transaction stays open between two changes, since the caller may stop at any."""
        own = "filing = ?5" if wanted.filing else "?5 IS NULL AND copy_of IS NULL"
        sql = f"""SELECT day, substr(turn, 11) AS rest, filing
            FROM days CROSS JOIN filings ON id = filing
            WHERE day >= ?1 AND day <= ?2 AND (day, rest) > (?1, ?3)
            AND approved >= ?4 AND {own} AND (?6 IS NULL OR exchange = ?6)
            ORDER BY day, rest LIMIT {_PAGE}"""
        day, rest, last = str(wanted.since or ""), "", str(wanted.until or "~")
        options = wanted.approved, wanted.filing, wanted.exchange
        while True:
            with self._db.reading():
                page = self._db.run(sql, day, last, rest, *options).fetchall()
            for day, rest, filing in page:  # noqa: B007 (the next page starts after the last)
                with self._db.reading():
                    found = self._of(filing, date.fromisoformat(day))
                yield from found
            if len(page) < _PAGE:
                return

    def _of(self, filing: int, day: date) -> list[Change]:
        if not self._db.one("SELECT 1 FROM filings WHERE id = ?", filing):
            return []
        entry = filings.entry_of(self._db, filing)
        sql = """SELECT mentions.id, product, mentions.data FROM mentions
            LEFT JOIN aliases ON aliases.id = alias WHERE filing = ? ORDER BY mentions.id"""
        mentions = self._db.run(sql, filing).fetchall()
        rows = [
            row for id, product, data in mentions for row in self._terms(id, product, data, day)
        ]
        sql = """SELECT data, submission_number FROM steps JOIN rule_changes ON step = id
            WHERE filing = ? AND day = ? ORDER BY part"""
        named = {product for _, product, _ in mentions if product}
        for data, number in self._db.run(sql, copies.first(self._db, filing), str(day)).fetchall():
            for change in msgspec.json.decode(data, type=list[RuleChange]):
                if change.id not in entry.rejected_rules:
                    rows += [row | {"filing": number} for row in self._rule(change, named)]
        return list(_finished(rows, entry, day))

    def _terms(
        self, mention: int, id: str | None, data: str, day: date
    ) -> Iterator[dict[str, Any]]:
        said = msgspec.json.decode(data, type=Said)
        product = self._product(id) if id else None
        watch = self._watch
        is_watched = watch is None or id in watch.products
        if said.listed:
            if product and said.listed == day and is_watched:
                yield _listing(product) | {"filing": said.submission_number}
            return
        for statement in said.statements:
            is_wanted = is_watched or (watch and watch.has_rule([statement.rule], statement.uids))
            if statement.day != day or not is_wanted:
                continue
            key = _key(mention, statement)
            former = self._formers(id).get(key) if id and statement.value else None
            is_short = len(statement.value.value if statement.value else "") <= _LONGEST_VALUE
            if statement.is_delta or (former and is_short):
                is_marked = statement.is_delta and not said.restates
                row = _term(product, statement, former, is_marked=is_marked)
                yield row | {"filing": said.submission_number}

    def _find_formers(self, product: str) -> _Formers:
        """Only where the library had another value than the filing says."""
        return {
            _key(row.mention.id, row.statement): was
            for row in timeline(self._db, product, approved=self._approved)
            if row.former and (was := row.former.statement.value)
            if not is_same(was, row.statement.before) and not is_same(was, row.statement.value)
        }

    def _rule(self, change: RuleChange, named: set[str]) -> Iterator[dict[str, Any]]:
        """`named` are the filing's products. A general rule that it amends may bear on any."""
        found = (catalogue.with_handle(self._db, f"home {uid}") for uid in change.uids[:2])
        residents = next(filter(None, found), [])
        if watch := self._watch:
            ids = (change.id, change.former_id, *change.within)
            is_named = not residents and not watch.products.isdisjoint(named)
            is_watched = watch.has_rule(ids, change.uids) or watch.has_home(change.uids)
            if not (is_watched or is_named or watch.has_words(f"{change.title} {change.words}")):
                return
        name = f"Rule {change.id}" if change.id[:1].isdigit() else change.id
        if change.within and not change.id[:1].isdigit():
            name = f"{change.within[0]}, {name}"
        title = f" ({change.title})" if change.title and change.title != change.id else ""
        done = f"renumbered from {change.former_id}" if change.former_id else change.status
        yield _about(self._product(residents[0]) if len(residents) == 1 else None) | {
            "what": "rule",
            "status": change.status,
            "effective_month": change.month,
            "rule": change.id,
            "former_rule": change.former_id,
            "title": change.title,
            "before_value": change.before,
            "after_value": change.after,
            "certain": not (change.note or change.is_inferred),
            "summary": f"{name}{title} {done}{': ' if change.words else ''}{change.words}",
            "page": change.page,
            "note": change.note or ("The filing's marks are lost." if change.is_inferred else None),
        }


def _key(mention: int, statement: Statement) -> tuple[int, date, str, str | None, str]:
    value = statement.value.value if statement.value else ""
    return mention, statement.day, statement.field, statement.qualifier, value


def _about(product: Listing | None) -> dict[str, Any]:
    if product is None:
        return {}
    return {"product_id": product.id, "product": product.name, "symbols": product.symbols}


def _listing(product: Listing) -> dict[str, Any]:
    codes = f" ({', '.join(product.symbols)})" if product.symbols else ""
    summary = f"{product.name}{codes}: new listing"
    return _about(product) | {
        "what": "product",
        "status": "added",
        "certain": True,
        "summary": summary,
    }


def _term(
    product: Listing | None, statement: Statement, former: Value | None, *, is_marked: bool
) -> dict[str, Any]:
    before, after = statement.before or former, statement.value
    note = f"Not certain: {', '.join(statement.doubts)}." if statement.doubts else None
    if former and statement.before:
        note = f"The library had {wording.value(former)}, so it may lack a filing."
    elif not is_marked:
        note = (
            "The document gives this value and marks no change, so the library may lack a filing."
        )
    was, now = (_brief(value) for value in (before, after))
    move = f"{was} to {now}" if before and after else f"{now} (new)" if after else f"{was} removed"
    term = wording.term(statement.field, statement.qualifier)
    subject = product.name if product else f"Rule {statement.rule}" if statement.rule else ""
    row = _about(product) | {
        "what": "term",
        "status": "amended" if before and after else "added" if after else "deleted",
        "effective_month": statement.month,
        "field": statement.field,
        "qualifier": statement.qualifier,
        "rule": statement.rule,
        "certain": statement.certain and is_marked,
        "summary": f"{subject}{', ' if subject else ''}{term}: {move}",
        "page": statement.page,
        "note": note,
    }
    for side, value in (("before", before), ("after", after)):
        if value:
            row[f"{side}_value"], row[f"{side}_unit"] = value.value, value.unit
            row[f"{side}_number"] = number_of(value)
    return row


def _brief(value: Value | None) -> str:
    text = " ".join(wording.value(value).split())
    return text if len(text) <= _SUMMARY_CHARACTERS else f"{text[:_SUMMARY_CHARACTERS]}…"


def _finished(rows: list[dict[str, Any]], entry: Entry, day: date) -> Iterator[Change]:
    seen: Counter[int] = Counter()
    for row in rows:
        names = ("what", "product_id", "field", "qualifier", "rule", "after_value")
        key = key_of(day, *(row.get(name) for name in names))
        seen[key] += 1
        if entry.date_basis == "filed":
            undated = "The filing gives no effective date; this is the day on which it was filed."
            row |= {"certain": False, "note": " ".join(filter(None, (row.get("note"), undated)))}
        row |= {
            "key": f"{entry.sha256[:12]}-{key_of(key, seen[key]) % 16**10:010x}",
            "exchange": entry.exchange,
            "effective": day,
            "approved": entry.approved,
            # A file may hold several filings, and its subject is that of the first.
            "filing": row["filing"] or entry.label,
            "subject": entry.subject if row["filing"] == entry.submission_number else None,
            "source": entry.name,
            "sha256": entry.sha256,
        }
        yield Change(**_BLANK | row)
