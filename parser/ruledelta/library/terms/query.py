"""A product's terms on a day, or over time."""

from datetime import date

from ruledelta import vocabulary
from ruledelta.library.database import Database
from ruledelta.library.records import Listing, Term
from ruledelta.library.terms.statements import number_of, words_of
from ruledelta.library.terms.timeline import Row, timeline
from ruledelta.library.text.book import decode


def terms(db: Database, product: Listing, on: date | None, *, approved: bool) -> list[Term]:
    """With no day, every value. They come in the order of a spec sheet."""
    rows = timeline(db, product.id, approved=approved)
    rows = [row for row in rows if row.until is None or row.until > row.since]
    if on:
        rows = [row for row in rows if row.since <= on and (row.until is None or on < row.until)]
    order = {name: at for at, name in enumerate(vocabulary.load("display")["field_order"])}
    rows.sort(
        key=lambda row: (
            order.get(row.statement.field, len(order)),
            row.statement.field,
            row.qualifier or "",
            row.since,
        )
    )
    return [_term(product, row, _is_overtaken(db, row, on)) for row in rows]


def _is_overtaken(db: Database, row: Row, on: date | None) -> bool:
    """Whether its rule has since lost the words that state it, with no new value read."""
    statement = row.latest or row.statement
    if not statement.uids or not statement.value:
        return False
    end = f"{on}~" if on else str(row.until or "~")
    sql = """SELECT data FROM versions WHERE unit = ? AND turn > ? AND turn < ?
        AND event IN ('amended', 'deleted') ORDER BY turn DESC LIMIT 1"""
    data = db.one(sql, statement.uids[-1], f"{row.turn}~", end)
    if data is None:
        return False
    unit = decode(data)
    return unit.ended or words_of(statement.value.quote) not in words_of(
        f"{unit.title} {unit.text}"
    )


def _term(product: Listing, row: Row, is_overtaken: bool) -> Term:
    statement, mention, value = row.statement, row.mention, row.statement.value
    assert value is not None
    own = row.doubts + ["rule_changed"] * is_overtaken
    number = number_of(value)
    return Term(
        key="|".join((product.id, statement.field, row.qualifier or "", row.since.isoformat())),
        exchange=product.exchange,
        product_id=product.id,
        code=product.code,
        product=product.name,
        kind=product.kind,
        symbols=product.symbols,
        field=statement.field,
        qualifier=row.qualifier,
        value=value.value,
        number=number,
        text=value.value if number is None else None,
        unit=value.unit,
        since=row.since,
        until=row.until,
        effective=statement.effective,
        effective_month=statement.month,
        certain=statement.certain and not own,
        doubts=statement.doubts + own,
        approved=bool(mention.approved),
        filing=mention.said.submission_number or mention.name,
        source=mention.name,
        filer=mention.said.filer,
        submission_number=mention.said.submission_number,
        sha256=mention.sha256,
        rule=statement.rule,
        page=statement.page,
        quote=value.quote or "",
        anchor=statement.anchor,
        session=statement.session,
    )
