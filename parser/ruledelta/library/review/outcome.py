"""A result with its reviewers' decisions in it."""

from msgspec.structs import replace

from ruledelta.library.review.log import Amount
from ruledelta.library.review.rows import Row, part_of
from ruledelta.library.review.state import Review
from ruledelta.model import Code, Delta, Product, Result, Spec, Value


def decided_result(review: Review) -> Result:
    """Rejected rows are gone, corrected and added ones are in, and all decided ones are certain."""
    result = review.result
    whole = replace(result, products=[], deltas=[], unread=[], filings=[])
    for part in range(len(result.filings) or 1):
        if result.filings:
            counts = {name: len(getattr(whole, name)) for name in ("products", "deltas", "unread")}
            whole.filings.append(replace(result.filings[part], **counts))
        rows = [row for row in review.rows if row.part == part and row.stands]
        read = [p for i, p in enumerate(result.products) if part_of(result, "products", i) == part]
        products = _products(read, rows)
        symbols = {product.name: product.symbols for product in products}
        whole.products += products
        whole.deltas += [
            replace(delta, symbols=symbols.get(delta.product or "", delta.symbols))
            for delta in filter(None, map(_delta, rows))
        ]
        whole.unread += [row.unread for row in rows if row.unread and row.verdict is None]
    return whole


def _products(read: list[Product], rows: list[Row]) -> list[Product]:
    products = {product.name: replace(product, specs=[]) for product in read}
    order = {id(spec): place for place, spec in enumerate(s for p in read for s in p.specs)}
    for row in sorted(rows, key=lambda row: order.get(id(row.spec), len(order))):
        said = row.statement
        if said and said.product and (spec := _spec(row)):
            products.setdefault(said.product, Product(said.product)).specs.append(spec)
    for row in rows:
        if row.codes is not None and row.statement and (name := row.statement.product):
            product = products.setdefault(name, Product(name))
            uses = {code.code: code.use for code in product.codes}
            product.symbols = list(row.codes)
            product.codes = [Code(symbol, uses.get(symbol)) for symbol in row.codes]
    # A product goes when every one of its terms was rejected or given to another.
    emptied = {p.name for p in read if p.specs} - {r.statement.product for r in rows if r.statement}
    return [product for product in products.values() if product.name not in emptied]


def _is_own(row: Row) -> bool:
    return row.is_added or row.correction is not None


def _delta(row: Row) -> Delta | None:
    said, read = row.statement, row.delta
    if not (said and _is_own(row)):
        if read and row.verdict:
            return replace(read, certain=True, doubts=[])
        return replace(read, certain=False) if read and row.is_contested else read
    if not said.is_change:
        return None
    is_same = read and (read.after and read.after.value) == (said.after and said.after.value)
    return Delta(
        product=said.product,
        field=said.field,
        qualifier=said.qualifier,
        before=_value(said.before, read.before if read else None, row),
        after=_value(said.after, read.after if read else None, row),
        certain=True,
        effective=said.effective,
        rule=row.subject.rule,
        page=row.subject.page,
        effective_month=said.effective_month,
        session=read.session if read and is_same else None,
        symbols=list(said.symbols),
    )


def _value(amount: Amount | None, read: Value | None, row: Row) -> Value | None:
    if amount is None:
        return None
    quote, anchor = (read.quote, read.anchor) if read else (_quote(row), row.anchor)
    return Value(amount.value, amount.unit, quote, anchor)


def _quote(row: Row) -> str:
    return row.subject.words[-1] if row.subject.words else ""


def _spec(row: Row) -> Spec | None:
    said, read = row.statement, row.spec
    if not (said and _is_own(row)):
        if read and row.verdict:
            return replace(read, certain=True, doubts=[])
        return replace(read, certain=False) if read and row.is_contested else read
    if said.after is None:
        return None
    return Spec(
        field=said.field,
        qualifier=said.qualifier,
        value=said.after.value,
        unit=said.after.unit,
        quote=read.quote if read else _quote(row),
        rule=read.rule if read else row.subject.rule,
        page=read.page if read else row.subject.page,
        certain=True,
        anchor=read.anchor if read else row.anchor,
        effective=said.effective,
        effective_month=said.effective_month,
        session=read.session if read and read.value == said.after.value else None,
    )
