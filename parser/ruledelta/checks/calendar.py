"""Business days under 17 CFR 40.1: weekdays that are no federal holiday in Washington, DC.

The holidays are those of 5 U.S.C. 6103. A day off that a President grants is not among them: none
can be foreseen, so a list of them would change the answer from one release to the next.
"""

from datetime import date, timedelta
from functools import cache

_MONDAY, _THURSDAY, _SATURDAY, _SUNDAY = 0, 3, 5, 6
_FIRST_JUNETEENTH = 2021


def business_days(start: date, end: date) -> int:
    """From `start` up to but not including `end`, so a Sunday-evening start counts as Monday."""
    days = (start + timedelta(n) for n in range((end - start).days))
    return sum(day.weekday() < _SATURDAY and day not in _holidays(day.year) for day in days)


@cache
def _holidays(year: int) -> frozenset[date]:
    def first(weekday: int, month: int, day: int) -> date:
        """The first such weekday on or after a date."""
        earliest = date(year, month, day)
        return earliest + timedelta((weekday - earliest.weekday()) % 7)

    # New Year's Day, Independence Day, Veterans Day, Christmas Day and Juneteenth
    fixed = [(1, 1), (7, 4), (11, 11), (12, 25), *[(6, 19)] * (year >= _FIRST_JUNETEENTH)]
    days = {_observed(date(year, month, day)) for month, day in fixed}
    if year < date.max.year:
        days.add(_observed(date(year + 1, 1, 1)))
    # The birthdays of King and Washington, Memorial Day, Labor Day and Columbus Day
    days |= {first(_MONDAY, *start) for start in ((1, 15), (2, 15), (5, 25), (9, 1), (10, 8))}
    days.add(first(_THURSDAY, 11, 22))
    # Inauguration Day moves from a Sunday to the Monday, but not from a Saturday to the Friday.
    if year % 4 == 1:
        days.add(max(date(year, 1, 20), _observed(date(year, 1, 20))))
    return frozenset(days)


def _observed(day: date) -> date:
    return day + timedelta({_SATURDAY: -1, _SUNDAY: 1}.get(day.weekday(), 0))
