"""A product's terms as a grid: a row for each term, and a column for each day that changes any."""

from collections import defaultdict
from datetime import date
from itertools import groupby
from typing import NamedTuple

from ruledelta import vocabulary
from ruledelta.library import Term

# More columns than this are too narrow to read.
_MOST_DAYS = 6
_FIELD_ORDER: list[str] = vocabulary.load("display")["field_order"]


class Stretch(NamedTuple):
    """Neighbouring columns in which a term has the same values, or none."""

    terms: list[Term]
    columns: int
    is_current: bool


class Timeline(NamedTuple):
    days: list[date]
    # The column in force on the chosen day.
    current: date | None
    # The nearest days that do not fit.
    earlier: date | None
    later: date | None
    rows: list[tuple[Term, list[Stretch]]]


def timeline(terms: list[Term], on: date) -> Timeline:
    """The columns are those around the day `on`."""
    every = sorted({day for term in terms for day in (term.since, term.until) if day})
    passed = [day for day in every if day <= on]
    first = max(0, min(len(passed) - _MOST_DAYS // 2 - 1, len(every) - _MOST_DAYS))
    days, current = every[first : first + _MOST_DAYS], passed[-1] if passed else None
    by_term = defaultdict(list)
    for term in sorted(terms, key=_order):
        by_term[term.field, term.qualifier].append(term)
    rows = [(values[0], _stretches(values, days, current)) for values in by_term.values()]
    return Timeline(
        days=days,
        current=current,
        earlier=every[first - 1] if first else None,
        later=next(iter(every[first + _MOST_DAYS :]), None),
        rows=[row for row in rows if any(stretch.terms for stretch in row[1])],
    )


def _order(term: Term) -> tuple[int, str, str]:
    place = _FIELD_ORDER.index(term.field) if term.field in _FIELD_ORDER else len(_FIELD_ORDER)
    return place, term.field, term.qualifier or ""


def _stretches(values: list[Term], days: list[date], current: date | None) -> list[Stretch]:
    def standing(day: date) -> list[Term]:
        return [term for term in values if term.since <= day < (term.until or date.max)]

    groups = [(terms, list(same)) for terms, same in groupby(days, standing)]
    return [Stretch(terms, len(same), current in same) for terms, same in groups]
