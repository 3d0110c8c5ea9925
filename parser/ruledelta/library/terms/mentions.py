"""Stores what a filing says of each product, as its reviewers left it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from datetime import date

import msgspec
from msgspec.structs import replace

from ruledelta.filings import each_filing
from ruledelta.library.database import Database
from ruledelta.library.filings import Place
from ruledelta.library.terms import catalogue
from ruledelta.library.terms.aliases import Alias, kind_of, name_words
from ruledelta.library.terms.statements import Said, Statement, is_same
from ruledelta.library.text.book import Book, Unit
from ruledelta.library.text.excerpts import excerpts, mode_of
from ruledelta.library.text.numbering import is_citable
from ruledelta.model import Delta, Product, Result, Spec, Value
from ruledelta.render.summary import new_products
from ruledelta.sides import children, is_marked, runs_text, walk


def store(db: Database, place: Place, result: Result) -> set[str]:
    """Replace the filing's mentions. The days on which they take effect."""
    touched = _clear(db, place.id)
    days = set()
    for number, part in enumerate(each_filing(result)):
        reader = _Reader(db, place, part, number)
        for alias, said in reader.mentions():
            row = catalogue.register(db, alias) if isinstance(alias, Alias) else alias
            data = msgspec.json.encode(said).decode()
            db.insert("mentions", filing=place.id, alias=row, turn=reader.turn, data=data)
            touched += [row] if row else []
            days |= {statement.day.isoformat() for statement in said.statements}
    catalogue.regroup(db, touched)
    return days


def withdraw(db: Database, filing: int) -> None:
    catalogue.regroup(db, _clear(db, filing))


def _clear(db: Database, filing: int) -> list[int]:
    rows = db.run("SELECT alias FROM mentions WHERE filing = ?", filing).fetchall()
    db.run("DELETE FROM mentions WHERE filing = ?", filing)
    return [row[0] for row in rows if row[0]]


class _Reader:
    def __init__(self, db: Database, place: Place, result: Result, number: int) -> None:
        self._db, self._place, self._result = db, place, result
        self._day = place.day_of(None, result.filing)
        self.turn = place.turn_on(self._day, number)
        self._standing = {
            r.id for r in result.rules if r.status == "unchanged" and r.before_certain
        }
        self._mode = mode_of(result)
        titles = (s.title for s, _ in walk(result.sections) if is_marked(s.title))
        filer = result.filing.filer
        self._renamings = [
            {" ".join(name_words(runs_text(title, side), filer)) for side in ("before", "after")}
            for title in titles
        ]
        # A rule that the filing deletes is found in the book as it was before.
        books = [Book(db, place.exchange, f"{self.turn}{end}") for end in ("~", " 1")]
        self._ancestry: dict[str | None, list[Unit]] = {}
        cited = {item.rule for item in result.deltas}
        cited |= {spec.rule for product in result.products for spec in product.specs}
        for excerpt in excerpts(result):
            top = excerpt.section
            cited |= {top.id, *(child.id for child in children(top))}
            for section, above in walk([top]):
                if section.id in cited and section.id not in self._ancestry:
                    holder = next(s for s in (section, *above[::-1]) if is_citable(s))
                    found = (_ancestry(book, holder.id or "", section.id) for book in books)
                    self._ancestry[section.id] = next(filter(None, found), [])

    def mentions(self) -> Iterator[tuple[Alias | int | None, Said]]:
        result = self._result
        deltas: defaultdict[str | None, list[Delta]] = defaultdict(list)
        for delta in result.deltas:
            deltas[delta.product].append(delta)
        products = list(result.products)
        names = {product.name for product in products}
        products += [
            Product(n, found[0].symbols) for n, found in deltas.items() if n and n not in names
        ]
        new = new_products(result)
        aliases = [self._alias(product, is_new=product.name in new) for product in products]
        said = Said(
            filer=result.filing.filer,
            submission_number=result.filing.submission_number,
            restates=self._mode == "restatement",
        )
        speaking = {a for a, p in zip(aliases, products, strict=True) if p.specs or deltas[p.name]}
        for product, alias in zip(products, aliases, strict=True):
            own = [d for d in deltas[product.name] if _is_of(d, product, products)]
            statements = self._statements(product.specs, own)
            listed = self._day if alias.is_new else None
            rivals = {o.signature for o in aliases if self._are_rivals(alias, o, speaking)}
            alias = replace(alias, rivals=tuple(sorted(rivals)))
            yield alias, replace(said, statements=statements, listed=listed)
        general: defaultdict[int | None, list[Statement]] = defaultdict(list)
        for statement in self._statements([], deltas[None]):
            general[self._resident(statement)].append(statement)
        for row, statements in general.items():
            yield row, replace(said, statements=statements, restates=False)

    def _are_rivals(self, one: Alias, other: Alias, speaking: Set[Alias]) -> bool:
        """Whether the filing tells two like products apart, and does not just rename one."""
        if one.signature == other.signature or set(one.handles()).isdisjoint(other.handles()):
            return False
        if one.codes and other.codes and one.codes[0] != other.codes[0]:
            return True
        return {one, other} <= speaking and {one.words, other.words} not in self._renamings

    def _alias(self, product: Product, *, is_new: bool) -> Alias:
        filer = self._result.filing.filer
        words = name_words(product.name, filer)
        codes = tuple(product.symbols)
        own = [word for word in words if word.upper() not in codes] or words
        alias = Alias(
            exchange=self._place.exchange,
            name=product.name,
            words=" ".join(own),
            kind=product.kind or kind_of(product.name),
            codes=codes,
            is_new=is_new,
        )
        holders = {unit.uid: unit for units in self._ancestry.values() for unit in units[:2]}
        homes = []
        for unit in holders.values():
            heading = unit.title if unit.label else unit.id
            title = set(name_words(heading, filer)) - {code.casefold() for code in codes} or {""}
            kind = kind_of(heading)
            is_kind = kind and (kind == "option") == (alias.kind == "option")
            if not unit.label and unit.id in (*codes, product.name):
                # Headed sections, such as a chart, are a home only for want of a chapter.
                homes.append((True, 0, unit.uid, True))
            elif unit.label and is_kind and (title <= set(own) or set(own) <= title):
                homes.append((False, len(title ^ set(own)), unit.uid, set(own) <= title))
        return replace(alias, home=min(homes)[2], is_namesake=min(homes)[3]) if homes else alias

    def _resident(self, statement: Statement) -> int | None:
        """An alias of the one product whose own chapter holds a rule that names no product."""
        sql = """SELECT aliases.id, product,
            (SELECT max(turn) FROM mentions WHERE alias = aliases.id AND turn < ?) AS last
            FROM handles JOIN aliases ON aliases.id = alias WHERE handle = ? AND last IS NOT NULL
            ORDER BY last, json_extract(data, '$.is_namesake')"""
        for uid in statement.uids[:2]:
            rows = self._db.run(sql, self.turn, f"home {uid}").fetchall()
            if len({row["product"] for row in rows}) == 1:
                return int(rows[-1]["id"])
        return None

    def _statements(self, specs: Sequence[Spec], deltas: Sequence[Delta]) -> list[Statement]:
        statements, free = [], list(specs)
        for delta in deltas:
            statement = self._statement(delta, delta.after)
            statement.before, statement.is_delta = delta.before, True
            alike = [s for s in free if s.field == delta.field and is_same(_value(s), delta.after)]
            alike.sort(key=lambda spec: spec.qualifier != delta.qualifier)
            if alike and (alike[0].qualifier == delta.qualifier or alike[0].rule == delta.rule):
                free.remove(spec := alike[0])
                statement.value, statement.qualifier = _value(spec), spec.qualifier
                statement.is_spec, statement.anchor = True, spec.anchor
                statement.session = spec.session
                statement.rule = spec.rule or delta.rule
                statement.page = spec.page or delta.page
            statements.append(statement)
        for spec in free:
            slot = [d for d in deltas if (d.field, d.qualifier) == (spec.field, spec.qualifier)]
            # A letter may change a term that its exhibit still gives as it was.
            if not any(is_same(_value(spec), delta.before) for delta in slot):
                statement = self._statement(spec, _value(spec))
                statement.is_spec, statement.anchor = True, spec.anchor
                is_quoted = self._mode == "redline" and spec.rule in self._standing
                statement.was_standing = is_quoted and not slot
                statements.append(statement)
        return statements

    def _statement(self, item: Spec | Delta, value: Value | None) -> Statement:
        day: date = self._place.day_of(item.effective, self._result.filing)
        doubts: list[str] = list(item.doubts)
        if self._place.date_basis == "filed" and not item.effective and "date" not in doubts:
            doubts.append("date")
        return Statement(
            field=item.field,
            qualifier=item.qualifier,
            value=value and Value(value.value, value.unit, value.quote),
            day=day,
            effective=item.effective and day,
            month=item.effective_month,
            certain=bool(item.certain) and doubts == item.doubts,
            doubts=doubts,
            rule=item.rule,
            uids=[unit.uid for unit in self._ancestry.get(item.rule, [])],
            page=item.page,
            anchor=value.anchor if value else None,
            session=item.session,
        )


def _ancestry(book: Book, holder: str, id: str | None) -> list[Unit]:
    """A unit is looked up under the nearest numbered one, since a heading may recur."""
    top = book.find(holder)
    found = next((unit for unit in book.family(top) if unit.id == id), None) if top else None
    return book.ancestry(found) if found else []


def _value(spec: Spec) -> Value:
    return Value(spec.value, spec.unit, spec.quote)


def _is_of(delta: Delta, product: Product, products: Sequence[Product]) -> bool:
    """Two products of one name are told apart by their codes."""
    namesakes = [other for other in products if other.name == product.name]
    return next((p for p in namesakes if p.symbols == delta.symbols), namesakes[0]) is product
