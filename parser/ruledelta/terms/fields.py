"""The fields of the vocabulary."""

from typing import Any

from msgspec import Struct, convert

from ruledelta import vocabulary

# The options of a figure besides the fields: no term, and a changed figure that fits no field.
NO_TERM, OTHER = "no term", "other"
TICKS = ("tick_size", "tick_value")
SIZES = ("contract_size", "multiplier")
OF_OPTIONS = ("strike_interval", "strike_range", "exercise_style")
OF_FUTURES = ("differential", "storage_rate", "grade", "delivery_location")
EVENTS = ("listing", "eligibility")
MONTH_CASES = ("spot_month", "single_month", "all_months")


class Field(Struct, frozen=True):
    """One entry of terms.toml, which explains the attributes."""

    names: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()
    kin: tuple[str, ...] = ()
    kinds: tuple[str, ...] = ()
    bare: str | None = None
    cases: tuple[str, ...] = ()
    rare: bool = False
    several: bool = False
    calendar: bool = False
    choices: dict[str, tuple[str, ...]] = {}
    # None unless the value is the filing's own words.
    needs: frozenset[str] | None = None


_ENTRIES: dict[str, Any] = vocabulary.load("terms")
FIELDS = convert(_ENTRIES, dict[str, Field])


def is_worded(field: str) -> bool:
    return FIELDS[field].needs is not None
