"""Calendar dates in running text, however they are spelled."""

import re
from contextlib import suppress
from datetime import date
from typing import NamedTuple

MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_NUMBER = {name[:3]: number for number, name in enumerate(MONTHS, start=1)}
_MONTH = "(?:" + "|".join([*MONTHS, "sept", *_NUMBER]) + r")(?![a-z])\.?"
_TH = r"(?:\s?(?:st|nd|rd|th))?"
# OCR often parts a narrow 1 from the next digit, as in "201 0".
_YEAR = r"(?:\d{4}|201\s\d)"
_DAY_ALONE = re.compile(
    rf"\b(?:({_MONTH}) ?(\d\d?){_TH}\b|(?<![.,/:])(\d\d?){_TH} (?:of )?({_MONTH}))(?![,/]? ?\d)",
    re.IGNORECASE | re.ASCII,
)
_MONTH_ALONE = re.compile(rf"\b({_MONTH}),? ((?:19|20)\d\d)\b", re.IGNORECASE | re.ASCII)
_DAY_BEFORE = re.compile(rf"\b\d\d?{_TH} (?:of )?$")
_SLASHED = re.compile(r"(?<![\w/])(\d\d?)/(\d\d?)/(?:\d{4}|\d\d)(?![\d/])", re.ASCII)
_DATE = re.compile(
    rf"""(?<![\w/.-])(?:
      (?P<m1>{_MONTH}),?\s?(?P<d1>\d\d?){_TH}(?:\s?,\s?|\s)(?P<y1>{_YEAR})   # June 1, 2009
    | (?P<d2>\d\d?){_TH}[ -](?:of\s)?(?P<m2>{_MONTH}),?[ -](?P<y2>\d{{4}})   # 1 June 2009
    | (?P<m3>\d\d?)/(?P<d3>\d\d?)/(?P<y3>\d{{4}}|\d\d)                       # 6/1/09
    | (?P<y4>\d{{4}})-(?P<m4>\d\d)-(?P<d4>\d\d)                              # 2009-06-01
    )(?![\d/])""",
    re.IGNORECASE | re.VERBOSE | re.ASCII,
)
# The CFTC dates from 1974, so a two-digit year from here on is of the last century.
_FIRST_YEAR = 74
# A filing speaks without a year of the last two months, and of the ten to come.
_DAYS_BACK = 62


class DateMatch(NamedTuple):
    value: date
    start: int
    end: int


def find_dates(text: str, *, day_first: bool = False) -> list[DateMatch]:
    """Every full date in `text`. One in figures alone is month first, where it can be."""
    found = []
    for match in _DATE.finditer(text):
        parts = {name[0]: value for name, value in match.groupdict().items() if value}
        year = int(parts["y"].replace(" ", ""))
        if len(parts["y"]) == 2:
            year += 1900 if year >= _FIRST_YEAR else 2000
        month, day = _NUMBER.get(parts["m"][:3].lower()) or int(parts["m"]), int(parts["d"])
        if match["m3"] and day <= 12 and (day_first or month > 12):
            month, day = day, month
        with suppress(ValueError):
            found.append(DateMatch(date(year, month, day), *match.span()))
    return found


def is_day_first(text: str) -> bool:
    """Whether a document's dates in figures show that they are day first, as 17/03/2025 does."""
    firsts = {
        int(first) > 12 for first, second in _SLASHED.findall(text) if _one_is_day(first, second)
    }
    return firsts == {True}


def _one_is_day(first: str, second: str) -> bool:
    low, high = sorted((int(first), int(second)))
    return 0 < low <= 12 < high <= 31


def find_days(text: str, near: date) -> list[DateMatch]:
    """Each "June 1" or "1 June" with no year, as the one in the year around `near`."""
    found = []
    for match in _DAY_ALONE.finditer(text):
        name, day = match[1] or match[4], int(match[2] or match[3])
        for year in range(near.year - 1, near.year + 2) if name[0].isupper() else ():
            with suppress(ValueError):
                value = date(year, _NUMBER[name[:3].lower()], day)
                if -_DAYS_BACK <= (value - near).days < 365 - _DAYS_BACK:
                    found.append(DateMatch(value, *match.span()))
    return found


def find_months(text: str) -> list[DateMatch]:
    """Each "June 2025" that is no part of a full date, as its first day."""
    return [
        DateMatch(date(int(match[2]), _NUMBER[match[1][:3].lower()], 1), *match.span())
        for match in _MONTH_ALONE.finditer(text)
        if not _DAY_BEFORE.search(text, max(0, match.start() - 9), match.start())
    ]
