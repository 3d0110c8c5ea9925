"""How fields, units, values and dates are worded for people, in every report, table and export.

A value keeps each digit that the filing gave it: nothing is rounded. A name that has no entry in
vocabulary/display.toml is shown with spaces for its underscores.
"""

import re
from collections.abc import Sequence
from datetime import date
from typing import get_args

from ruledelta import vocabulary
from ruledelta.dates import MONTHS
from ruledelta.model import Delta, Session, Spec, Unread, Value, Weekday

_NAMES: dict[str, str] = vocabulary.load("display")["names"]
_CHOICES: dict[str, str] = vocabulary.load("display")["choices"]
_DOUBTS: dict[str, str] = vocabulary.load("display")["doubts"]
_FIELD_ORDER: list[str] = vocabulary.load("display")["field_order"]
_FIELDS = {
    called: field
    for field in _FIELD_ORDER
    for called in (field.replace("_", " "), _NAMES.get(field, field).lower())
}
_MONTH = re.compile(r"(\d{4})-(0[1-9]|1[0-2])")
# -12500.50
_NUMBER = re.compile(r"(?P<sign>-?)(?P<whole>[0-9]+)(?P<fraction>\.[0-9]+)?")
# The gaps in 1|250|000
_THOUSANDS = re.compile(r"(?<=.)(?=(?:...)+$)")
# USD
_CURRENCY = re.compile(r"[A-Z]{3}")
# 08:30-15:15
_HOURS = re.compile(r"(?<=\d:\d\d)-(?=\d\d:)")
# America/New_York
_ZONE = re.compile(r"(?<=\d )[A-Z][a-z]+/(?:\w+/)?([A-Z]\w+)")
# spot_month, but not words that the filing gave
_CODE = re.compile(r"[a-z]+(?:_[a-z]+)*")


def words(code: str) -> str:
    """A field, qualifier, unit, kind of filing or finding code, to stand inside a sentence."""
    return ", ".join(
        _NAMES.get(part) or (part.replace("_", " ") if _CODE.fullmatch(part) else part)
        for part in code.split(", ")
    )


def name(code: str) -> str:
    """The same as `words`, to stand alone: "Tick size"."""
    text = words(code)
    return text[:1].upper() + text[1:]


def term(field: str, qualifier: str | None) -> str:
    """A field with its qualifier: "Tick size (BTIC)". An `other` term goes by its qualifier."""
    if not qualifier:
        return name(field)
    return name(qualifier) if field == "other" else f"{name(field)} ({words(qualifier)})"


def field_of(delta: Delta) -> str:
    """A delta's field. A tier's moved boundary, "tick size boundary", goes with its term."""
    term = (delta.qualifier or "").removesuffix(" boundary")
    is_boundary = delta.field == "other" and term != (delta.qualifier or "")
    return _FIELDS.get(term.lower(), "other") if is_boundary else delta.field


def field_order(field: str) -> tuple[int, bool, str]:
    """The key by which a spec sheet sorts its terms."""
    place = _FIELD_ORDER.index(field) if field in _FIELD_ORDER else len(_FIELD_ORDER)
    return place, field == "other", field


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def value(stated: Spec | Unread | Value | None, absent: str = "—") -> str:
    """A value with its unit: "25,000 contracts", "USD 0.01 per barrel", "7%"."""
    if stated is None:
        return absent
    number = _NUMBER.fullmatch(stated.value)
    if number is None:
        text = _ZONE.sub(lambda zone: f"{zone[1].replace('_', ' ')} time", stated.value)
        return _CHOICES.get(text) or _HOURS.sub("–", text)
    if stated.unit is None:
        # A bare figure may be a year or a rule number, which take no commas.
        return stated.value
    fraction = number["fraction"] or ""
    figure = number["sign"] + _THOUSANDS.sub(",", number["whole"]) + fraction
    unit, _, per = stated.unit.partition("/")
    if unit == "percent":
        amount = f"{figure}%"
    elif _CURRENCY.fullmatch(unit):
        amount = f"{unit} {figure}{'0' if len(fraction) == 2 else ''}"
    else:
        amount = f"{figure} {_singular(unit) if figure == '1' else words(unit)}"
    return f"{amount} per {_singular(per)}" if per else amount


def day(when: date) -> str:
    """A date in full, whatever the locale: "March 4, 2024"."""
    return f"{MONTHS[when.month - 1].capitalize()} {when.day}, {when.year}"


def month(when: str) -> str:
    """ "2025-12" is "December 2025"."""
    found = _MONTH.fullmatch(when)
    return f"{MONTHS[int(found[2]) - 1].capitalize()} {found[1]}" if found else when


def days(session: Session | None) -> str | None:
    """The days of some hours: "Sunday 17:00 to Friday 17:45", "Monday to Friday"."""
    if session is None:
        return None
    if session.opens_day and session.closes_day:
        opens, closes = name(session.opens_day), name(session.closes_day)
        return f"{opens} {session.opens} to {closes} {session.closes}"
    names = list(map(name, session.days))
    places = [get_args(Weekday).index(weekday) for weekday in session.days]
    is_range = len(places) > 2 and places == list(range(places[0], places[-1] + 1))
    return f"{names[0]} to {names[-1]}" if is_range else series(names) or None


def doubts(reasons: Sequence[str]) -> str:
    """Why a term is not certain. A result of an earlier release does not say."""
    if not reasons:
        return "It rests on inference or on doubtful OCR."
    return f"Check {series([words for doubt, words in _DOUBTS.items() if doubt in reasons])}."


def series(items: Sequence[str], limit: int = 0, noun: str = "other") -> str:
    """ "A, B and C". Past the limit, "A, B and 3 others"."""
    if limit and len(items) > limit:
        items = [*items[: limit - 1], count(len(items) - limit + 1, noun)]
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def count(number: int, noun: str) -> str:
    """A number of things: "1 rule", "1,200 rules"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def severities(counts: dict[str, int]) -> str:
    """Findings by severity: "1 error, 2 warnings, 1 note"."""
    return ", ".join(count(number, words(severity)) for severity, number in counts.items())


def _singular(unit: str) -> str:
    text = words(unit)
    return text.removesuffix("s") if not text.endswith("ss") else text
