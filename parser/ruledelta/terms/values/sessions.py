"""A range of hours in its parts: its days, its zones, and whether it spans several days."""

import re
from typing import get_args

from ruledelta.model import Session, Weekday
from ruledelta.terms.values.hours import DAY, Hours

_DAYS: tuple[Weekday, ...] = get_args(Weekday)
_DAY = re.compile(DAY)
_THROUGH = re.compile(r"(?i) ?(?:[-–—]|to|through|thru) ?")


def session_of(hours: Hours, text: str, around: list[str], zone: str | None) -> Session:
    """`around` holds the words that may name its days, from the nearest on.

    In "Sunday 5:00 p.m. - Friday 5:45 p.m." each end has its day, and the session is one span.
    """
    opens, _, opens_zone = hours.opens.partition(" ")
    zone = hours.zone or zone
    session = Session(opens, hours.closes, opens_zone or zone, zone)
    inside = _days(text[hours.start : hours.end])
    lead = _days(text[max(0, hours.start - len("Wednesday, at ")) : hours.start])[-1:]
    ends = [*inside, *_days(text[hours.end : hours.end + len(" on Wednesday")])][:2]
    ends = [*lead, *inside[:1]] if lead and inside else ends if inside else []
    days = next(filter(None, map(_days, around)), [])
    if len(ends) == 2 and (_DAYS.index(ends[1]) - _DAYS.index(ends[0])) % 7 != 1:
        return Session(opens, hours.closes, session.opens_zone, zone, ends[0], ends[1])
    return Session(opens, hours.closes, session.opens_zone, zone, days=tuple(days))


def _days(text: str) -> list[Weekday]:
    """The days that a text names, with those between "Monday" and "through Friday"."""
    found: list[Weekday] = []
    end = 0
    for match in _DAY.finditer(text):
        day = next(day for day in _DAYS if day.startswith(match[0][:3].lower()))
        if found and _THROUGH.fullmatch(text, end, match.start()):
            first = _DAYS.index(found[-1])
            found += [
                _DAYS[n % 7] for n in range(first + 1, first + (_DAYS.index(day) - first) % 7)
            ]
        found.append(day)
        end = match.end()
    return list(dict.fromkeys(found))
