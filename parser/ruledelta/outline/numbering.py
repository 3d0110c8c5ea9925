"""Decides how deep each label of one rule lies, in context and in linear time.

"(i)" is a letter or a numeral by the lists that are open and by the labels that follow it.
"""

from collections.abc import Sequence
from string import ascii_lowercase
from typing import NamedTuple

from ruledelta.labels import ROMANS, Label

_LETTERS = ["", *ascii_lowercase, *(letter * 2 for letter in ascii_lowercase)]
_FIRST_DOUBLE = _LETTERS.index("aa")
_LOOKAHEAD = 60
_DEEPEST = 12
_LONGEST_RANGE = 200


class _Reading(NamedTuple):
    """One way to read a label: the list that it would belong to, and its place there."""

    punctuation: str
    series: str
    upper: bool
    ordinal: int

    @property
    def style(self) -> tuple[str, str, bool]:
        return self.punctuation, self.series, self.upper


class Item(NamedTuple):
    label: Label
    # The label on the before side.
    former: Label | None = None
    # It shares its paragraph with the label before it, as the (1) of "(a)(1)" does.
    stacked: bool = False
    # The text before it ends in a colon, or is a heading, so it may well open a list.
    introduced: bool = False
    deleted: bool = False


class _Level(NamedTuple):
    reading: _Reading
    # Every ordinal that the last label had on either side; the next label may follow any of them.
    ordinals: frozenset[int]


def depths(items: Sequence[Item]) -> list[int]:
    """The depth of each item under its rule, from 0."""
    stack: list[_Level] = []
    result = []
    for index, item in enumerate(items):
        reading = _choose(item, stack, items, index)
        depth = min(len(stack) if item.stacked else _depth(reading, stack), _DEEPEST)
        others = [item.former.token if item.former else "", item.label.last or ""]
        ordinals = {reading.ordinal, *(_ordinal(token, reading.series) for token in others)}
        if depth < len(stack) and item.deleted:
            # A deleted unit does not move the new version's count on.
            ordinals |= stack[depth].ordinals
        stack[depth:] = [_Level(reading, frozenset(ordinals - {0}))]
        result.append(depth)
    return result


def expand(label: Label) -> list[str]:
    """The labels after the first that a range such as "(c) - (e)" covers."""
    if not label.last:
        return []
    is_roman = len(label.token + label.last) > 2 or {label.token, label.last} <= set("ivxIVX")
    order = ("number", "roman", "letter") if is_roman else ("number", "letter")
    for series in order:
        first, last = _ordinal(label.token, series), _ordinal(label.last, series)
        if 0 < first < last <= first + _LONGEST_RANGE:
            names = {"roman": ROMANS, "letter": _LETTERS}.get(series)
            tokens = [names[n] if names else str(n) for n in range(first + 1, last + 1)]
            return [token.upper() if label.token.isupper() else token for token in tokens]
    return [label.last]


def _ordinal(token: str, series: str) -> int:
    token = token.lower()
    if series == "number":
        return int(token) if token.isdecimal() else 0
    names = ROMANS if series == "roman" else _LETTERS
    return names.index(token) if token in names else 0


def _readings(label: Label) -> list[_Reading]:
    found = [
        _Reading(label.kind, series, label.token.isupper(), ordinal)
        for series in ("number", "roman", "letter")
        if (ordinal := _ordinal(label.token, series))
    ]
    if len(found) == 1 and found[0].series == "letter" and found[0].ordinal >= _FIRST_DOUBLE:
        # "(aa)" either follows "(z)" or opens a list of its own.
        found.insert(0, found[0]._replace(series="double"))
    return found or [_Reading(label.kind, "number", False, 0)]


def _continued(reading: _Reading, stack: Sequence[_Level]) -> int | None:
    """The depth of the innermost open list whose next label this is."""
    for depth in reversed(range(len(stack))):
        level = stack[depth]
        if level.reading.style == reading.style and reading.ordinal - 1 in level.ordinals:
            return depth
    return None


def _choose(item: Item, stack: Sequence[_Level], items: Sequence[Item], index: int) -> _Reading:
    readings = _readings(item.label)
    if len(readings) == 1:
        return readings[0]
    other, letter = readings
    follows = {reading: _continued(reading, stack) for reading in readings}
    if other.series == "roman" and other.ordinal == 1:
        return (
            other
            if _opens_numerals(item, follows[letter] is not None, stack, items, index)
            else letter
        )
    depth_of = {reading: depth for reading, depth in follows.items() if depth is not None}
    if depth_of:
        return max(depth_of, key=lambda reading: depth_of[reading])
    in_list = any(level.reading.style == other.style for level in stack)
    return other if in_list or len(item.label.token) > 1 else letter


def _opens_numerals(
    item: Item, follows_h: bool, stack: Sequence[_Level], items: Sequence[Item], index: int
) -> bool:
    label = item.label
    if item.stacked or (label.last and len(label.last) > 1):
        return True
    if label.last:
        return label.last.lower() in "vx" and not follows_h
    for later in items[index + 1 : index + 1 + _LOOKAHEAD]:
        token = later.label.token
        if later.label.kind != label.kind or not token.isalpha():
            continue
        if token.isupper() == label.token.isupper():
            if token.lower() in ("ii", "j"):
                return token.lower() == "ii"
            if token.lower() == "i" and (follows_h or not stack):
                return False
            break
    if follows_h:
        return item.introduced
    return bool(stack) or label.kind != "paren"


def _depth(reading: _Reading, stack: Sequence[_Level]) -> int:
    if (depth := _continued(reading, stack)) is not None:
        return depth
    alike = [depth for depth, level in enumerate(stack) if level.reading.style == reading.style]
    if not alike:
        return len(stack)
    if reading.ordinal == 1 and alike[-1] < len(stack) - 1:
        return len(stack)
    earlier = [depth for depth in alike if min(stack[depth].ordinals, default=0) <= reading.ordinal]
    return (earlier or alike)[-1]
