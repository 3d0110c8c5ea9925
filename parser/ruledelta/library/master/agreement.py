"""Whether a master's value is the library's: yes, no, or None where words must be judged by eye."""

import re
from decimal import Decimal

from ruledelta.library.master.columns import look_up, plain
from ruledelta.library.master.reading import MasterValue
from ruledelta.library.records import Term

_TIME = re.compile(r"(\d\d?):(\d\d)(?::00)? ?(?:([ap])\.?m\b)?", re.IGNORECASE)
_SUBUNITS = {"cents": ("USD", Decimal(100)), "pence": ("GBP", Decimal(100))}
_HALF_DAY = 12


def agrees(value: MasterValue, term: Term) -> bool | None:
    if term.number is not None:
        if value.number is None:
            return False if look_up("choices", value.text) else None
        return _figures_agree(value.number, value.unit or "", term.number, term.unit or "")
    if plain(value.text) == plain(term.value):
        return True
    if choice := look_up("choices", term.value):
        own = look_up("choices", value.text)
        return own == choice if own or value.number is not None else None
    if term.field == "trading_hours" and len(times := _times(value.text)) == 2:
        zones = [_zones(text) for text in (value.text, term.value)]
        return times == _times(term.value)[:2] if zones[0] <= zones[1] else None
    return None


def _figures_agree(number: Decimal, unit: str, figure: Decimal, known: str) -> bool | None:
    """A master may give less of a unit than the library, as "$" for USD/bushel, or none."""
    own, others = _units(unit), _units(known)
    for subunit, (currency, parts) in _SUBUNITS.items():
        if subunit in own:
            number, own = number / parts, own - {subunit} | {currency}
    if not others or own - {"contracts"} <= others:
        return number == figure
    is_comparable = all(look_up("units", word) for word in own - others)
    # 25 basis points may be 0.25 points, so unequal figures in unlike units prove nothing.
    return False if is_comparable and number == figure and not others <= own else None


def _units(text: str) -> set[str]:
    if whole := look_up("units", text):
        return {whole}
    parts = filter(
        None, (plain(part) for part in re.split(r"/|\bper\b", text, flags=re.IGNORECASE))
    )
    found: set[str] = set()
    for part in parts:
        words = [part] if look_up("units", part) else part.split()
        found |= {look_up("units", word) or word.removesuffix("s") for word in words}
    return found


def _times(text: str) -> list[tuple[int, str]]:
    return [
        (int(hour) % _HALF_DAY + _HALF_DAY * (half in "pP") if half else int(hour), minute)
        for hour, minute, half in _TIME.findall(text)
    ]


def _zones(text: str) -> set[str]:
    return {zone for word in plain(text).split() if (zone := look_up("zones", word))}
