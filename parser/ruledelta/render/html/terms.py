"""The table of changed terms. A term comes with all its tiers and conditions, changed or not."""

from collections import defaultdict
from itertools import groupby

from msgspec import Struct

from ruledelta.model import Delta, Product, Result, Side, Spec
from ruledelta.render import summary, wording
from ruledelta.render.html.links import Link, Links
from ruledelta.render.html.sheets import linked


class Change(Struct):
    delta: Delta
    before: Link | None
    after: Link | None


class Term(Struct):
    """One field of one product, or of several that the same words change in the same way."""

    field: str
    changes: list[Change]
    # The tiers and conditions of the field in which no change was found.
    others: list[tuple[Spec, Link | None]]
    products: list[Product] = []


def changed_terms(result: Result, links: Links) -> list[Term]:
    """Each product's terms in the order of a spec sheet. A product that comes or goes is first."""
    known = {product.name: product for product in result.products}
    deltas: dict[str | None, list[Delta]] = defaultdict(list)
    for delta in summary.changed_terms(result):
        deltas[delta.product].append(delta)
    alike: dict[tuple[object, ...], list[Term]] = {}
    listed = {name for name, own in deltas.items() if any(d.field == "listing" for d in own)}
    for name in sorted(deltas, key=lambda name: (name is None, name not in listed)):
        product = known.get(name or "") or Product(name or "", deltas[name][0].symbols)
        terms = _terms(deltas[name], product, links)
        for term in alike.setdefault((name is None, *map(_substance, terms)), terms):
            term.products += [product] if name else []
    return [term for terms in alike.values() for term in terms]


def _terms(deltas: list[Delta], product: Product, links: Links) -> list[Term]:
    def order(delta: Delta) -> tuple[object, ...]:
        field = wording.field_of(delta)
        return wording.field_order(field), field != delta.field, delta.qualifier is not None

    terms = []
    for field, group in groupby(sorted(deltas, key=order), wording.field_of):
        changes = [Change(d, _link(d, "before", links), _link(d, "after", links)) for d in group]
        own = [change.delta for change in changes if change.delta.field == field]
        others = [
            linked(spec, links)
            for spec in product.specs
            if spec.field == field != "other" and not any(_is_of(spec, delta) for delta in own)
        ]
        terms.append(Term(field, changes, others))
    return terms


def _link(delta: Delta, side: Side, links: Links) -> Link | None:
    value = delta.before if side == "before" else delta.after
    return links.to(value.anchor, side, delta.rule, delta.page) if value else None


def _is_of(spec: Spec, delta: Delta) -> bool:
    """Whether a spec is one that the delta already shows."""
    values = [value for value in (delta.before, delta.after) if value]
    if spec.anchor and any(value.anchor == spec.anchor for value in values):
        return True
    return spec.qualifier == delta.qualifier and any(value.value == spec.value for value in values)


def _substance(term: Term) -> tuple[object, ...]:
    """All that a term shows, but for its products."""
    shown: list[object] = []
    for change in term.changes:
        delta = change.delta
        shown += [delta.field, delta.qualifier, delta.rule, delta.certain, *delta.doubts]
        shown += [wording.value(delta.before), wording.value(delta.after)]
        shown += [delta.effective, delta.effective_month, change.before, change.after]
    return *shown, *((spec.qualifier, wording.value(spec), link) for spec, link in term.others)
