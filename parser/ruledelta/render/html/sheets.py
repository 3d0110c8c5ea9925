"""Spec sheets: products side by side, with a row for each term."""

from collections import defaultdict
from math import ceil

from msgspec import Struct

from ruledelta import vocabulary
from ruledelta.model import Product, Spec
from ruledelta.render import wording
from ruledelta.render.html.links import Link, Links

# More products than this side by side leave too narrow a column on paper.
_PRODUCTS_ACROSS = 4
_MAIN_FIELDS: list[str] = vocabulary.load("display")["main_fields"]


class SpecCell(Struct):
    """What one product, or several that agree, state for a term."""

    specs: list[tuple[Spec, Link | None]]
    colspan: int = 1


class Sheet(Struct):
    products: list[Product]
    rows: list[tuple[str, list[SpecCell]]]


def linked(spec: Spec, links: Links) -> tuple[Spec, Link | None]:
    return spec, links.to(spec.anchor, "after", spec.rule, spec.page)


def main_terms(product: Product, links: Links) -> list[tuple[Spec, Link | None]]:
    """The few terms that say most about a product."""
    plain = {spec.field: spec for spec in reversed(product.specs) if spec.qualifier is None}
    return [linked(plain[field], links) for field in _MAIN_FIELDS if field in plain]


def sheets(products: list[Product], links: Links) -> list[Sheet]:
    products = [product for product in products if product.specs]
    if not products:
        return []
    across = ceil(len(products) / ceil(len(products) / _PRODUCTS_ACROSS))
    return [_sheet(products[i : i + across], links) for i in range(0, len(products), across)]


def _sheet(products: list[Product], links: Links) -> Sheet:
    terms: dict[tuple[str, str | None], list[SpecCell]] = defaultdict(
        lambda: [SpecCell([]) for _ in products]
    )
    for column, product in enumerate(products):
        for spec in product.specs:
            terms[spec.field, spec.qualifier][column].specs.append(linked(spec, links))
    ordered = sorted(terms, key=lambda term: (wording.field_order(term[0]), term[1] is not None))
    return Sheet(products, [(wording.term(*term), _joined(terms[term])) for term in ordered])


def _joined(cells: list[SpecCell]) -> list[SpecCell]:
    """Words that every product shares are set once. Figures stay in their columns."""
    first, *rest = (
        [(spec.value, spec.doubts, spec.effective, spec.session) for spec, _ in cell.specs]
        for cell in cells
    )
    if all(values == first for values in rest) and any(" " in value for value, *_ in first):
        return [SpecCell(cells[0].specs, len(cells))]
    return cells
