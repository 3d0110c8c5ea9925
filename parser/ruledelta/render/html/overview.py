"""The first screen: what the letter says, what changes, what needs attention, and spec sheets."""

from msgspec import Struct

from ruledelta.model import Product, Result, Spec
from ruledelta.render import letter, summary
from ruledelta.render.html.attention import Attention, attention
from ruledelta.render.html.links import Link, Links
from ruledelta.render.html.passages import Passage
from ruledelta.render.html.rules import ChangedRule, changed_rules
from ruledelta.render.html.sheets import Sheet, main_terms, sheets
from ruledelta.render.html.terms import Term, changed_terms
from ruledelta.render.title import bare_subject


class Overview(Struct):
    subject: str
    # One for each letter in the file.
    purposes: list[letter.Purpose]
    starts: list[letter.Start]
    terms: list[Term]
    # The changes do not all start together.
    is_phased: bool
    # The filing has a date, and some change has none.
    has_undated: bool
    rules: list[ChangedRule]
    attention: Attention
    gaps: list[str]
    # Each with the few terms that say most about it.
    new_products: list[tuple[Product, list[tuple[Spec, Link | None]]]]
    new_sheets: list[Sheet]
    other_sheets: list[Sheet]


def overview(result: Result, passages: list[Passage], links: Links) -> Overview:
    new = summary.new_products(result)
    new_products = [product for product in result.products if product.name in new]
    dates = {(delta.effective, delta.effective_month) for delta in summary.changed_terms(result)}
    return Overview(
        subject=bare_subject(result.filing),
        purposes=letter.purposes(result),
        starts=letter.starts(result),
        terms=changed_terms(result, links),
        is_phased=len(dates) > 1,
        has_undated=bool(result.filing.effective) and (None, None) in dates,
        rules=changed_rules(result, passages, links),
        attention=attention(result, links),
        gaps=summary.gaps(result),
        new_products=[(product, main_terms(product, links)) for product in new_products],
        new_sheets=sheets(new_products, links),
        other_sheets=sheets([p for p in result.products if p.name not in new], links),
    )
