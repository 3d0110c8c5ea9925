"""An old and a new figure that have run together, in a copy that lost its marks."""

import re
from decimal import Decimal

from ruledelta.terms.values.numerals import DIGITS, MAX_DIGITS, SOUND_DIGITS

# No term is changed by more than this factor.
_GREATEST_RATIO = 20


def unglued(text: str) -> list[int]:
    """The offsets at which one figure seems to end and another to start: 3 in "600900"."""
    cuts = (
        found.start() + cut
        for found in DIGITS.finditer(text)
        if len(found[0]) <= MAX_DIGITS and (cut := _cut(found[0]))
    )
    return [cut for cut in cuts if not re.match(r"\d*[-:/]\d", text[cut:])]


def _cut(digits: str) -> int | None:
    is_sound = SOUND_DIGITS.fullmatch(digits) is not None
    if is_sound and not _is_odd(digits):
        return None
    ratios = {}
    for cut in range(1, len(digits)):
        halves = digits[:cut], digits[cut:]
        if all(SOUND_DIGITS.fullmatch(half) and half != "0" for half in halves):
            low, high = sorted(Decimal(half.replace(",", "")) for half in halves)
            is_round = not is_sound or len(digits) > 3 or not (low % 5 or high % 5)
            if low and low != high and high / low <= _GREATEST_RATIO and is_round:
                # Old and new are mostly written to the same number of places.
                places = {len(half.partition(".")[2]) for half in halves}
                ratios[cut] = (len(places), bool(low % 5), high / low)
    return min(ratios, key=ratios.__getitem__, default=None)


def _is_odd(digits: str) -> bool:
    """Whether a number is unlike any that a filer would choose: "510", "2550", "600900"."""
    if not digits.isdigit() or re.fullmatch(r"(?:19|20)[0-3]\d|\d\d?0{2,}", digits):
        return False
    return len(digits) > 3 or (len(digits) == 3 and int(digits) % 25 != 0)
