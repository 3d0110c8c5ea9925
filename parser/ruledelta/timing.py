"""When things start: every day and contract month in a sentence, and what the words make of it.

The filing's own dates and the date of each change are both chosen from these.
"""

import re
from collections.abc import Sequence
from datetime import date
from typing import Literal, NamedTuple

from ruledelta import vocabulary
from ruledelta.dates import find_dates, find_days, find_months

# in_force: "effective June 1". starts: "listed on June 1". other: "dated June 1", "until June 1".
Cue = Literal["called_effective", "in_force", "starts", "other", "none"]

# A cue speaks of the first date within this many characters after it.
_REACH = 220
_FILLER = re.compile(
    r"(?:[\s,:]|\b(?:of|on|is|be|will|shall|the|and|including"
    r"|(?:mon|tues|wednes|thurs|fri|satur|sun)day)\b)*",
    re.I,
)
# After "2 December", these show that it counts contract months.
_COUNTED = re.compile(r" (?:contracts|(?:contract )?months|expirations|expiries)\b")
_DATE_LINE = 60


class When(NamedTuple):
    """A day, or with `is_month` the first day of a contract month."""

    day: date
    is_month: bool
    start: int
    end: int
    cue: Cue
    is_trade_date: bool


class Calendar(NamedTuple):
    """What it takes to read one filing's dates."""

    filed: date | None
    day_first: bool = False

    def find(self, sentence: str) -> list[When]:
        """Each day and month in order. A day with no year is one near the day of filing."""
        days = find_dates(sentence, day_first=self.day_first)
        bare = find_days(sentence, self.filed) if self.filed else []
        days += [day for day in bare if not _COUNTED.match(sentence, day.end)]
        months = find_months(sentence)
        found, position = [], 0
        for match in sorted(days + months, key=lambda match: match.start):
            lead = sentence[max(position, match.start - _REACH) : match.start]
            tail = sentence[match.end : match.end + _REACH]
            is_trade = _ends_with("trade_date", lead) or _says("trade_date", tail.strip(" ,")[:12])
            found.append(When(match[0], match in months, *match[1:], _cue(lead, tail), is_trade))
            position = match.end
        return found

    def is_past(self, when: When) -> bool:
        return self.filed is not None and when.day < self.filed

    def filing_dates(self, sentences: Sequence[str]) -> tuple[date | None, date | None]:
        """The filing's effective date and its first trade date.

        A date that the letter calls effective outranks one on which something is listed or starts,
        and one after the filing outranks one before it, which is history or a slip.
        """
        days = [when for text in sentences for when in self.find(text) if not when.is_month]
        starts = [
            when
            for when in days
            if when.cue in ("called_effective", "in_force")
            or (when.cue == "starts" and not self.is_past(when))
        ]
        best = min(starts, key=self._rank, default=None)
        trades = (when.day for when in days if when.is_trade_date and not self.is_past(when))
        trade = next((day for day in trades if not best or day >= best.day), None)
        return best.day if best else trade, trade

    def _rank(self, when: When) -> tuple[bool, ...]:
        is_called = when.cue == "called_effective"
        return (
            self.is_past(when),
            not is_called,
            when.cue == "starts",
            when.is_trade_date and not is_called,
        )


def filed_date(cover: Sequence[str], heading: Sequence[str], *, day_first: bool) -> date | None:
    """The date line of the letter, or else the cover sheet's."""
    cue = vocabulary.phrases("filings", "dates.filed")
    for line in (*heading, *cover):
        for found in find_dates(line, day_first=day_first)[:1]:
            lead = line[: found.start].strip(" :\t").rpartition("\t")[2]
            is_labelled = cue.match(lead) and any(m.end() == len(lead) for m in cue.finditer(lead))
            is_line = len(line) <= _DATE_LINE and not any(word.islower() for word in lead.split())
            if is_labelled or (is_line and line not in cover and ":" not in line):
                return found.value
    return None


def revision_date(opening: Sequence[str]) -> date | None:
    """The date in a line such as "Revised as of October 2, 2022", at the head of a rulebook."""
    for line in opening:
        for found in find_dates(line)[:1] if len(line) <= _DATE_LINE else ():
            if _ends_with("revised", line[: found.start]):
                return found.value
    return None


def _cue(lead: str, tail: str) -> Cue:
    if vocabulary.phrases("filings", "dates.called_effective").match(tail.lstrip(" ,(")):
        return "called_effective"
    if _ends_with("own_effective", lead):
        return "called_effective"
    if _ends_with("other", lead) and not _says("in_force", lead[-25:]):
        return "other"
    if _says("in_force", lead):
        return "in_force"
    return "starts" if _says("effective", lead) else "none"


def _says(key: str, text: str) -> bool:
    return vocabulary.phrases("filings", f"dates.{key}").search(text) is not None


def _ends_with(key: str, lead: str) -> bool:
    matches = vocabulary.phrases("filings", f"dates.{key}").finditer(lead)
    return any(_FILLER.fullmatch(lead, match.end()) for match in matches)
