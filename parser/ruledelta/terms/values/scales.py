"""The unit and the scale that a head gives to the bare figures under it."""

import re
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from ruledelta.terms.values.numerals import SCALES
from ruledelta.terms.values.quantities import Quantity
from ruledelta.terms.values.units import CURRENCIES, SIGNS, SINGULAR, any_of, read_unit

# Where a head may give a unit: in brackets, after "in", "are" or a comma, and at its start.
_PLACE = re.compile(r"\((?:in )?|\b(?:[Ii]n|are|expressed as) (?:net )?|, |: | (?=\$$)|^")
# "thousands of ", "000 ", "'000s", "x 1,000 "
_SCALE = re.compile(
    r"(?i)(?:(thousand|million|billion)s?(?: of)?|(?:x ?1,?|[’']|1,)?(000)s?|(MM))\b"
    r"(?! ?board|[,\d]) ?"
)
_SIGN = re.compile(rf"(?:{any_of(SIGNS)})(?![A-Za-z]) ?")
_PER = re.compile(r" ?(?:per|/) ?")
# As a head's first word, these are what it is about and no unit: "Contract Size", "Tick".
_SUBJECTS = ("contracts", "ticks", "units", "hours", "months", "days", "shares", "credits")
# The head of extended trading hours, and no unit.
_SESSION = re.compile(r"(?<!per )\bETH\b")


class Scale(NamedTuple):
    unit: str | None = None
    factor: Decimal = Decimal(1)
    # What a price is for, where the head gives no currency: "(per MMBtu)".
    per: str | None = None

    def of(self, quantity: Quantity) -> Quantity:
        """The quantity as the head would have it read. Its own unit, if it has one, stands."""
        if quantity.unit in CURRENCIES and not quantity.per_contract:
            per = self.per or (self.unit or "").partition("/")[2]
            quantity = replace(quantity, unit=f"{quantity.unit}/{per}") if per else quantity
            return _scaled(quantity, self.factor) if self.factor > 1 else quantity
        if quantity.unit is not None:
            return quantity
        return _scaled(replace(quantity, unit=self.unit), self.factor)


def _scaled(quantity: Quantity, factor: Decimal) -> Quantity:
    return (
        quantity if quantity.amount is None else replace(quantity, amount=quantity.amount * factor)
    )


@lru_cache(maxsize=1024)
def scale_of(head: str) -> Scale | None:
    """What "Limit (in thousands of contracts)" or "Tick, cents per pound" says of its figures."""
    text = _SESSION.sub("", " ".join(head.split()))
    for place in reversed(list(_PLACE.finditer(text))):
        found = _scale_at(text, place.end())
        if found and (place[0] or found.unit not in _SUBJECTS or text.lower() in ("lots", "ticks")):
            return found
    return None


def _scale_at(text: str, start: int) -> Scale | None:
    factor, unit = Decimal(1), None
    if sign := _SIGN.match(text, start):
        unit, start = SIGNS.get(sign[0].strip(), "USD"), sign.end()
    if scale := _SCALE.match(text, start):
        factor = Decimal(SCALES[(scale[1] or ("thousand" if scale[2] else "million")).lower()])
        start = scale.end()
    if named := read_unit(text, start):
        unit, start = unit or named[0].name, named[1]
        factor /= 100 if named[0].hundredth else 1
    per = _PER.match(text, start)
    of = per and read_unit(text, per.end())
    name = SINGULAR.get(of[0].name, of[0].name.removesuffix("s")) if of else None
    if name and name != "contract":
        return Scale(f"{unit}/{name}", factor) if unit in CURRENCIES else Scale(unit, factor, name)
    return Scale(unit, factor) if unit or factor != 1 else None
