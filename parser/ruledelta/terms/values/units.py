"""The units of the vocabulary, and the arithmetic that they allow."""

import re
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from typing import NamedTuple, Protocol

from ruledelta import vocabulary

_WORDS = vocabulary.load("units")
CURRENCIES = frozenset(_WORDS["currencies"])
SIGNS = {sign: code for code, signs in _WORDS["signs"].items() for sign in signs} | {
    code: code for code in CURRENCIES
}
SINGULAR = {name: words[0].replace(" ", "_") for name, words in _WORDS["physical"].items()}
_PLURAL = {singular: name for name, singular in SINGULAR.items()}


class Unit(NamedTuple):
    name: str
    hundredth: bool = False


class Measured(Protocol):
    """A spec, a statement or one side of a delta."""

    @property
    def value(self) -> str: ...
    @property
    def unit(self) -> str | None: ...


def _fold(spelling: str) -> str:
    return spelling.casefold().replace("-", " ").removesuffix("s")


def any_of(spellings: Iterable[str]) -> str:
    """A pattern for any of these, longest first, in which a space also matches a hyphen."""
    ordered = sorted(spellings, key=lambda spelling: (-len(spelling), spelling))
    return "|".join(re.escape(spelling).replace(r"\ ", "[- ]") for spelling in ordered)


_UNITS = {
    _fold(spelling): Unit(name, table == "hundredths")
    for table in ("currencies", "hundredths", "measures", "physical")
    for name, spellings in _WORDS[table].items()
    for spelling in spellings
} | {_fold(code): Unit(code) for code in CURRENCIES}
_LONGEST = max(map(len, _UNITS))
# Where a unit's name may end: "troy", "ounces", "%"
PIECE = re.compile(r"[^\W\d_]+|[%¢]")


def read_unit(text: str, start: int) -> tuple[Unit, int] | None:
    """The unit whose name begins at `start`, the longest if several do, and where it ends."""
    if text[start : start + 1] in ("", " ", "-"):
        return None
    ends = [found.end() for found in PIECE.finditer(text, start, start + _LONGEST + 2)]
    for end in reversed(ends):
        if unit := _UNITS.get(_fold(text[start:end])):
            return unit, end
    return None


def unit_named(text: str) -> str | None:
    """The unit that a text is the name or the sign of, if it is nothing else."""
    text = text.strip(" .").removeprefix("in ")
    currency, _, per = text.partition(" per ")
    # Only a price in dollars is surely for a pound in weight.
    is_unsure = per == "pound" and SIGNS.get(currency) != "USD"
    if per and currency in SIGNS and not is_unsure and (name := unit_named(per)) in SINGULAR:
        return f"{SIGNS[currency]}/{SINGULAR[name]}"
    found = read_unit(text, 0)
    if found and found[1] == len(text) and not found[0].hundredth:
        return found[0].name
    return SIGNS.get(text)


def kind_of(unit: str | None) -> str:
    """One of bare, money, rate, physical, points, percent, contracts, ticks, time and period."""
    if unit is None:
        return "bare"
    if "/" in unit:
        return "rate"
    if unit in CURRENCIES:
        return "money"
    return "physical" if unit in SINGULAR else str(_WORDS["kinds"].get(unit, unit))


def same_value(one: Measured, other: Measured) -> bool:
    """Whether two values are equal. A unit that is left unsaid, wholly or in part, is any unit."""
    if one.value != other.value:
        return False
    if one.unit is None or other.unit is None:
        return True
    short, long = sorted((one.unit, other.unit), key=len)
    return short in (long, long.partition("/")[0])


def written(measured: Measured) -> str:
    """A value as it is published: an amount of money has both places of its cents, or neither."""
    is_money = (measured.unit or "").partition("/")[0] in CURRENCIES
    return f"{measured.value}0" if is_money and measured.value[-2:-1] == "." else measured.value


def _base(unit: str) -> tuple[str, int]:
    name = _PLURAL.get(unit, unit)
    smaller, count = _WORDS["multiples"].get(name, (name, 1))
    return smaller, count


def expected_tick_value(tick: Measured, size: Measured) -> tuple[Decimal, str] | None:
    """Tick size times multiplier or contract size, with its currency, if the units allow it."""
    try:
        amount = Decimal(tick.value) * Decimal(size.value)
    except InvalidOperation:
        return None
    if tick.unit is None or size.unit is None:
        return None
    if tick.unit == "index_points" and size.unit in CURRENCIES:
        # A contract size in money is a face value, of which a point is a hundredth.
        is_face_value = getattr(size, "field", None) == "contract_size"
        return (amount / 100 if is_face_value else amount), size.unit
    currency, _, per = tick.unit.partition("/")
    (quoted, quoted_count), (held, held_count) = _base(per), _base(size.unit)
    if per and quoted == held:
        return amount * held_count / quoted_count, currency
    return None


def tick_agrees(tick: Measured, size: Measured, tick_value: Measured) -> bool | None:
    """Whether the three terms agree; None if their units do not say."""
    expected = expected_tick_value(tick, size)
    if expected is None or expected[1] != tick_value.unit:
        return None
    stated = Decimal(tick_value.value)
    # Filings round a value such as $7.8125 to the cent.
    return abs(expected[0] - stated) <= (Decimal("0.005") if stated >= 1 else 0)
