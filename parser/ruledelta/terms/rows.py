"""Statements and changes as the public records."""

from collections.abc import Sequence
from typing import get_args

from ruledelta.model import Code, Delta, Product, Spec, TermDoubt, Unread, Value
from ruledelta.terms.products.catalogue import Listing
from ruledelta.terms.records import Candidate, Change, Statement
from ruledelta.terms.values.units import written

# The value that an event does away with, which a filing seldom spells out.
_IMPLIED = {"delisted": "listed", "ineligible": "eligible"}


def quote_of(candidate: Candidate) -> str:
    return candidate.passage.text


def rule_of(candidate: Candidate) -> str | None:
    section = candidate.passage.section
    return section.id if section.kind in ("rule", "chapter") else None


def _listed(doubts: set[TermDoubt]) -> list[TermDoubt]:
    return [doubt for doubt in get_args(TermDoubt) if doubt in doubts]


def product_of(listing: Listing, specs: Sequence[Statement]) -> Product:
    codes = [Code(code, use) for code, use in listing.codes.items()]
    return Product(listing.name, list(listing.codes), list(map(_spec, specs)), listing.kind, codes)


def _spec(item: Statement) -> Spec:
    candidate = item.candidate
    return Spec(
        item.field,
        item.qualifier,
        written(item),
        item.unit,
        quote_of(candidate),
        rule_of(candidate),
        item.passage.page,
        certain=not item.doubts,
        doubts=_listed(item.doubts),
        anchor=candidate.anchor,
        effective=item.effective,
        effective_month=item.effective_month,
        session=item.session,
    )


def _value(item: Statement | None) -> Value | None:
    if item is None:
        return None
    value = written(item) or item.candidate.text
    return Value(value, item.unit, quote_of(item.candidate), item.candidate.anchor)


def delta_of(change: Change) -> Delta:
    latest = change.latest
    implied = _IMPLIED.get(latest.value) if latest.candidate.form == "event" else None
    return Delta(
        latest.product,
        latest.field,
        latest.qualifier,
        _value(change.before) or (Value(implied, None) if implied else None),
        _value(change.after),
        not change.doubts,
        latest.effective,
        rule_of(latest.candidate),
        latest.passage.page,
        doubts=_listed(change.doubts),
        effective_month=latest.effective_month,
        session=latest.session,
        symbols=list(latest.listing.codes) if latest.listing else [],
    )


def unread_of(candidate: Candidate) -> Unread:
    value = written(candidate) or candidate.text
    page = candidate.passage.page
    return Unread(
        value, candidate.unit, quote_of(candidate), rule_of(candidate), page, candidate.anchor
    )
