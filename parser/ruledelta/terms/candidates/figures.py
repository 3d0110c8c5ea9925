"""The figures of a passage, each with the unit that it has, shares or is headed by."""

import re
from dataclasses import replace
from decimal import Decimal
from functools import cache
from itertools import chain, islice, pairwise, zip_longest

from ruledelta.terms.context.passages import Passage
from ruledelta.terms.context.roles import role_of
from ruledelta.terms.context.walk import ENUMERATOR
from ruledelta.terms.fields import FIELDS
from ruledelta.terms.products.mentions import Mentions
from ruledelta.terms.records import Candidate
from ruledelta.terms.values.glued import unglued
from ruledelta.terms.values.quantities import Quantity, find_quantities
from ruledelta.terms.values.scales import Scale, scale_of
from ruledelta.terms.values.units import kind_of

# What may stand between two figures that share one unit: "from 25 to 30 cents".
_SHARING = re.compile(
    r"(?:, (?:up |down )?|,? |)"
    r"(?:to|from|and|or|instead of|rather than|in place of|\(was|/|→|->|[-–])? ?"
)
# "premiums greater than " before a figure, " or less" after it
_BOUND_BEFORE = re.compile(
    r"(?i)(?:(?<!not )(?<!no )\b(?:less|greater) than(?: or equal to)?"
    r"|(?:\bat or |\bis |s |^)(?:above|below)|[<>≤≥]=?) ?$"
)
_BOUND_AFTER = re.compile(r" (?:or|and) (?:less|below|lower|under|more|above|higher|greater)\b")
_LARGE_SUM = 500
# A narrow column has broken "0.0005" before its last digit.
_BROKEN = re.compile(r"(\D{0,3}\d*(?:\.\d+|,\d\d?))\s(\d\d?)")
_NEVER_BOUNDS = ("tick_size", "tick_value", "strike_interval", "contract_size", "multiplier")
_OLD_IN_BRACKETS = re.compile(
    r"(?i)\((?:old|current|previous|former|was)\b"
    r"|\b(?:old|current|previous|former|existing|present)\b[^.]{0,50} in (?:brackets|parenthes)"
)
_LISTING = re.compile(r" ?/ ?|, |,? (?:and|or) ")


def figures(passage: Passage, mentions: Mentions) -> list[Candidate]:
    quantities = _quantities(passage)
    if not quantities:
        return []
    named = [m for m in mentions.each(passage.text) if m.how != "lower"]
    label = ENUMERATOR.match(passage.text) if not passage.spot else None
    quantities = [
        quantity
        for quantity in quantities
        if not any(mention.start <= quantity.start < mention.end for mention in named)
        and not _is_pronoun(passage, quantity)
        and not (label and quantity.start < label.end() < len(passage.text))
    ]
    # "-10% /+10%" is one range.
    quantities = [
        one
        for one, other in zip_longest(quantities, quantities[1:])
        if not (
            other and one.value == f"-{other.value}" and "+" in passage.text[one.end : other.start]
        )
    ]
    found = [_figure(passage, quantity) for quantity in _with_units(passage, quantities)]
    is_banner = passage.spot and passage.spot.is_wide and passage.words.hits["field"]
    if passage.spot and passage.spot.is_head and not (is_banner and passage.spot.column == 0):
        return [candidate for candidate in found if candidate.is_marked]
    lists = [[candidate] for candidate in found[:1]]
    for one, other in pairwise(found):
        gap = passage.text[one.end : other.start]
        is_next = not gap.strip(" []") or (passage.has_lost_marks and not gap.strip())
        if is_next and one.unit == other.unit and one.value != other.value:
            other.replaces = one
        elif passage.spot and _is_in_brackets(one, other):
            one.replaces = other
        if _LISTING.fullmatch(gap):
            lists[-1].append(other)
        else:
            lists.append([other])
    for members in lists:
        for index, member in enumerate(members):
            member.turn = index, len(members)
    return found


def _quantities(passage: Passage) -> list[Quantity]:
    if passage.spot and not passage.view.is_marked and (broken := _BROKEN.fullmatch(passage.text)):
        whole = find_quantities(broken[1] + broken[2])
        return [replace(quantity, end=len(passage.text)) for quantity in whole]
    cuts = unglued(passage.text) if passage.has_lost_marks else []
    if not cuts:
        return find_quantities(passage.text)
    text = " ".join(passage.text[a:b] for a, b in pairwise([0, *cuts, len(passage.text)]))

    def unshifted(offset: int) -> int:
        return offset - sum(cut + index < offset for index, cut in enumerate(cuts))

    return [
        replace(q, start=unshifted(q.start), end=unshifted(q.end)) for q in find_quantities(text)
    ]


def _with_units(passage: Passage, quantities: list[Quantity]) -> list[Quantity]:
    """Gives a bare figure the unit of the one that it is joined to, or else that of its heads."""
    for one, other in (
        *reversed(list(pairwise(range(len(quantities))))),
        *pairwise(range(len(quantities))),
    ):
        left, right = quantities[one], quantities[other]
        if _SHARING.fullmatch(
            passage.text[left.end : right.start].replace("\n", " ").replace("]", "")
        ):
            is_listed = _LISTING.fullmatch(passage.text, left.end, right.start)
            quantities[one] = _like(left, right) if not is_listed or right.kind != "money" else left
            quantities[other] = right if is_listed else _like(right, left)
    scale = _scale(passage) if passage.spot else None
    return [scale.of(quantity) for quantity in quantities] if scale else quantities


def _like(quantity: Quantity, other: Quantity) -> Quantity:
    if quantity.unit is None and other.unit and quantity.amount is not None:
        amount = quantity.amount / (100 if other.in_cents else 1)
        return replace(quantity, amount=amount, unit=other.unit, in_cents=other.in_cents)
    is_shorter = other.kind == "rate" and (other.unit or "").startswith(f"{quantity.unit}/")
    return (
        replace(quantity, unit=other.unit) if is_shorter and not quantity.per_contract else quantity
    )


def _scale(cell: Passage) -> Scale | None:
    """From the cell's heads, or from a column of units that follows it."""
    for other in cell.headed("beside"):
        is_next = cell.spot and other.spot and other.spot.column == cell.spot.column + 1
        is_unit = is_next and len(other.text.split()) < 4 and not any(map(str.isdigit, other.text))
        if is_unit and role_of(other) in (None, "unit") and (scale := scale_of(f"({other.text})")):
            return scale
    heads = [head for head in cell.headed("column", "row") if not role_of(head)]
    # As the label of a row, "Ticks" is the term.
    heads = [head for head in heads if head in cell.headed("column") or head.text != "Ticks"]
    found = [scale for head in heads if (scale := scale_of(head.text))]
    if len(found) > 1 and found[0].per and found[1].unit:
        return Scale(f"{found[1].unit}/{found[0].per}", found[1].factor)
    # Over a first column of figures, the corner is that column's head alone.
    has_labels = not any(stub.text[:1].isdigit() for stub in cell.headed("row"))
    tops = cell.headed("corner", "banner") if has_labels else cell.headed("banner")
    wide = (scale_of(head.text) for head in tops if not head.words.hits["label"])
    # A caption's plain unit waits for the field, as "(in lots)" is not that of a contract size.
    captions = (scale_of(other.text) for other in (cell.previous or cell.heading,) if other)
    scaled = (scale for scale in captions if scale and scale.factor > 1)
    return next(filter(None, chain(found, wide, scaled)), None)


def _figure(passage: Passage, quantity: Quantity) -> Candidate:
    # "-50% to +30%" is a range on either side, and no negative term.
    if quantity.amount is not None and quantity.amount < 0 and quantity.unit == "percent":
        quantity = replace(quantity, amount=Decimal(-quantity.amount))
    span = quantity.start, quantity.end
    fields = _fields_of(kind_of(quantity.unit))
    if not _may_be_a_position(quantity):
        fields = tuple(field for field in fields if FIELDS[field].bare != "contracts")
    if _is_bound(passage.text, quantity):
        fields = tuple(field for field in fields if field not in _NEVER_BOUNDS)
    return Candidate(passage, *span, "figure", quantity.value, quantity.unit, fields, quantity)


@cache
def _fields_of(kind: str) -> tuple[str, ...]:
    return tuple(name for name, field in FIELDS.items() if kind in field.kinds)


def _is_in_brackets(new: Candidate, old: Candidate) -> bool:
    """ "900 (600)", where a head or a caption says that brackets hold the old value."""
    cell = new.passage
    if cell.text[new.end : old.start] != " (" or new.unit != old.unit or new.value == old.value:
        return False
    legends = (*cell.headed("column"), *islice(cell.earlier(), 2))
    return any(_OLD_IN_BRACKETS.search(legend.text) for legend in legends)


def _is_bound(text: str, quantity: Quantity) -> bool:
    lead = _BOUND_BEFORE.search(text, max(0, quantity.start - 32), quantity.start)
    return bool(lead or _BOUND_AFTER.match(text, quantity.end))


def _is_pronoun(passage: Passage, quantity: Quantity) -> bool:
    """ "The one used for corn" has no figure."""
    return quantity.unit is None and passage.text[quantity.start : quantity.end].lower() == "one"


def _may_be_a_position(quantity: Quantity) -> bool:
    """A limit or a block is whole contracts, or else a large sum."""
    if quantity.amount is None or quantity.kind == "physical":
        return True
    return quantity.amount >= _LARGE_SUM if quantity.kind == "money" else not quantity.amount % 1
