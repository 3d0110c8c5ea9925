"""When each part of a filing's rule text takes effect: on which day, and for which contracts."""

import re
from collections.abc import Sequence
from datetime import date
from functools import cache

from ruledelta import vocabulary
from ruledelta.dates import MONTHS
from ruledelta.library.filings import Place
from ruledelta.model import Result, Section
from ruledelta.sides import own_text


def rule_days(result: Result, place: Place) -> dict[str, date]:
    """The rules that change on a day of their own. One with several changes on the first."""
    if result.filing.kind == "product_certification":
        return {}
    days: dict[str, date] = {}
    for delta in result.deltas:
        if delta.rule:
            day = place.day_of(delta.effective, result.filing)
            days[delta.rule] = min(day, days.get(delta.rule, day))
    return days


class Months:
    """The contract month with which the change to a rule starts, if it does."""

    def __init__(self, result: Result) -> None:
        is_amendment = result.filing.kind != "product_certification"
        deltas = result.deltas if any(d.effective_month for d in result.deltas) else []
        # Of a rule's deltas, one with a month prevails.
        deltas = sorted(deltas, key=lambda delta: delta.effective_month or "")
        self._by_rule = {d.rule: d.effective_month for d in deltas if d.rule and is_amendment}
        months = {delta.effective_month for delta in deltas} or _named(result.sections)
        self._common = months.pop() if len(months) == 1 and is_amendment else None

    def of(self, ancestry: Sequence[str]) -> str | None:
        """For a unit with these ids above it, and its own last."""
        return next(
            (self._by_rule[id] for id in ancestry[::-1] if id in self._by_rule), self._common
        )


@cache
def _starting() -> re.Pattern[str]:
    cue = vocabulary.choice("library", "text.starting")
    return re.compile(
        rf"{cue} ({'|'.join(MONTHS)}),? (\d{{4}}) (?:contract|deliver)", re.IGNORECASE
    )


def _named(sections: Sequence[Section]) -> set[str | None]:
    """The months that a letter names, for a change in words that gives no delta."""
    letters = " ".join(own_text(part, "after") for part in sections if part.kind == "letter")
    found = _starting().findall(letters)
    return {f"{year}-{MONTHS.index(month.lower()) + 1:02}" for month, year in found}
