"""Timing and contents under 17 CFR Part 40, by the rules in force on the filing's date.

A finding is a prompt for a reviewer, with its citation, and not a legal opinion.
"""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import Literal, get_args

from ruledelta.checks.calendar import business_days
from ruledelta.dates import find_dates
from ruledelta.excerpts import Excerpt, finding_at, letter_excerpts, sentences_of
from ruledelta.model import Finding, Result
from ruledelta.outline.letter import prose
from ruledelta.sides import document_text
from ruledelta.vocabulary import load, phrases

Route = Literal["40.2(a)", "40.6(a)", "40.3", "40.5", "40.4(b)(5)", "40.4(a)"]

# A letter that cites a whole section means its first paragraph.
_SECTIONS = {"40.2(a)": "40.2", "40.6(a)": "40.6"}
_OTHER_THAN_B5 = re.compile(r"40\.4 ?\(b\) ?\([1-4]\)")
_APPROVALS = ("40.3", "40.5", "40.4(a)")
# Between the Dodd-Frank Act's effective date and that of 76 FR 44776, no lead time is established.
_DODD_FRANK, _AMENDED = date(2011, 7, 16), date(2011, 9, 26)
_RULE_BUSINESS_DAYS = 10
_APPROVAL_DAYS = 45
# An emergency rule is filed within a day of its adoption, which may be in the old year.
_RECENT = timedelta(7)
_YEAR = re.compile(r"(?<=[a-z,] )(?:19|20)\d\d\b(?![.-]\w)")
_CLAUSE = re.compile(r";|,? (?:but|and it|and the|and has|although|while|because|so that) ")


def review_period(result: Result) -> Iterator[Finding]:
    filing, route = result.filing, _route(result)
    filed, effective = filing.filed, filing.effective
    if not (route and filed and effective) or (effective - filed).days >= _APPROVAL_DAYS:
        return
    said = sentences_of(letter_excerpts(result.sections))
    if route == "40.6(a)" and _needs_no_lead_time([sentence.text for sentence in said], filed):
        return
    if route in _APPROVALS:
        given, rule = f"{(effective - filed).days} days", f"a review of {_APPROVAL_DAYS} days"
    else:
        required = _required_business_days(route, filed)
        days = business_days(filed, effective)
        if required is None or days >= required:
            return
        given, rule = _counted(days), f"{_counted(required)} of notice"
    gap = "before it was filed" if effective < filed else f"{given} after it was filed"
    message = (
        f"The filing takes effect on {effective}, {gap} on {filed}; Regulation {route} calls for "
        f"{rule}. Check both dates, and when the Commission received it."
    )
    yield finding_at(_where_written(effective, said), "review_period", "warning", message)


def _where_written(effective: date, said: Sequence[Excerpt]) -> Excerpt | None:
    """The date in the letter, in a sentence that says that something starts if there is one."""
    starts = phrases("filings", "dates.effective")
    dates = (
        sentence.part(found.start, found.end)
        for sentence in sorted(said, key=lambda sentence: not starts.search(sentence.text))
        for found in find_dates(sentence.text)
        if found.value == effective
    )
    return next(dates, None)


def _counted(days: int) -> str:
    return f"{days} business day{'s' * (days != 1)}"


def _required_business_days(route: Route, filed: date) -> int | None:
    if route == "40.4(b)(5)":
        return _RULE_BUSINESS_DAYS
    if route == "40.2(a)" or filed < _DODD_FRANK:
        return 1
    return _RULE_BUSINESS_DAYS if filed >= _AMENDED else None


def _needs_no_lead_time(sentences: Sequence[str], filed: date) -> bool:
    is_idle = any(map(phrases("checks", "exempt.no_open_interest").search, sentences))
    keys = ["emergency", "delisting"] if is_idle else ["emergency"]
    clauses = [clause for sentence in sentences for clause in _CLAUSE.split(sentence)]
    return any(_does(key, clause, filed) for key in keys for clause in clauses)


def _does(key: str, clause: str, filed: date) -> bool:
    """Whether a clause says that this filing does it, and not that one could or once did."""
    # "A contract with no open interest is delisted" denies nothing.
    clause = phrases("checks", "exempt.no_open_interest").sub("", clause)
    found = phrases("checks", f"exempt.{key}").search(clause)
    if not found or phrases("checks", "exempt.unreal").search(clause, 0, found.end()):
        return False
    years = [int(year) for year in _YEAR.findall(clause)]
    is_past = bool(years) and (filed - date(max(years), 12, 31)) > _RECENT
    return not (is_past or phrases("checks", "exempt.elsewhere").search(clause))


def _route(result: Result) -> Route | None:
    """The paragraph of Part 40 that a submission comes under; None for any other document."""
    filing = result.filing
    if filing.kind not in ("product_certification", "rule_amendment"):
        return None
    letter = " ".join(prose(result.sections))
    routes: tuple[Route, ...] = get_args(Route)
    for regulation in filing.regulations:
        for route in routes:
            if regulation.startswith(route) or regulation == _SECTIONS.get(route):
                return route
    if any(regulation.startswith("40.4") for regulation in filing.regulations):
        # The other paragraphs of 40.4(b) name changes that need no review of their own.
        return None if _OTHER_THAN_B5.search(letter) and "(b)(5)" not in letter else "40.4(b)(5)"
    # A letter that certifies to the Commission need not say under which regulation.
    cues = (phrases("checks", f"certification.{key}") for key in ("addressee", "verb"))
    if not filing.regulations and all(cue.search(letter) for cue in cues):
        return "40.2(a)" if filing.kind == "product_certification" else "40.6(a)"
    return None


def missing_statement(result: Result) -> Iterator[Finding]:
    filing, route = result.filing, _route(result)
    letter = prose(result.sections)
    if route not in ("40.2(a)", "40.6(a)") or not letter:
        return
    # A statement may stand in an attachment, but a cover sheet's boilerplate is none.
    text = document_text([part for part in result.sections if part.kind != "cover"], "after")
    missing = [
        statement["name"]
        for key, statement in load("checks")["statements"].items()
        if route in statement["routes"]
        and (filing.filed or date.min) >= statement.get("since", date.min)
        and not phrases("checks", f"statements.{key}.phrases").search(text)
    ]
    if not missing:
        return
    is_signed = any(map(phrases("structure", "letter.closing").search, letter))
    is_whole = is_signed and not result.source.unreadable_pages
    advice = (
        "Check the letter."
        if is_whole
        else "The letter may be incomplete here: check the original."
    )
    message = f"Regulation {route} calls for {'; and '.join(missing)}. None was found. {advice}"
    yield Finding("missing_statement", "warning" if is_whole else "info", message)
