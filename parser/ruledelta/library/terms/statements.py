"""What one filing says of one product's terms, as the library keeps it."""

import re
from datetime import date
from decimal import Decimal

from msgspec import Struct

from ruledelta.model import Anchor, Session, Value

_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_WORD = re.compile(r"\w+")


class Statement(Struct, kw_only=True, omit_defaults=True):
    """A spec, a delta, or both where the two give the same value."""

    field: str
    qualifier: str | None = None
    # None where the term is removed.
    value: Value | None = None
    before: Value | None = None
    is_spec: bool = False
    is_delta: bool = False
    # The filing shows that the value was already in force when it was filed.
    was_standing: bool = False
    day: date
    effective: date | None = None
    month: str | None = None
    certain: bool = False
    doubts: list[str] = []
    rule: str | None = None
    # Those of the units that hold its rule, and that rule's own last.
    uids: list[int] = []
    page: int | None = None
    anchor: Anchor | None = None
    session: Session | None = None


class Said(Struct, kw_only=True, omit_defaults=True):
    """The `data` of a mention."""

    statements: list[Statement] = []
    filer: str | None = None
    submission_number: str | None = None
    # The day on which the filing lists the product, if it does.
    listed: date | None = None
    # The document is the product's rules in full.
    restates: bool = False


def number_of(value: Value | None) -> Decimal | None:
    return Decimal(value.value) if value and _NUMBER.fullmatch(value.value) else None


def words_of(text: str | None) -> str:
    return " ".join(_WORD.findall((text or "").casefold().replace("_", " ")))


def is_same(one: Value | None, other: Value | None) -> bool:
    """Whether two values agree: 0.5 and 0.50 do, and so do a figure with a unit and one without."""
    if one is None or other is None:
        return False
    if one.unit and other.unit and one.unit != other.unit:
        return False
    if (number := number_of(one)) is not None:
        return number == number_of(other)
    return number_of(other) is None and words_of(one.value) == words_of(other.value)
