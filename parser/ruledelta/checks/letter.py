"""The letter, checked against the marked rules and against the calendar."""

import re
from collections.abc import Iterator, Sequence
from datetime import date

from msgspec.structs import replace

from ruledelta.checks.exhibits import absent_exhibits
from ruledelta.compare.findings import places
from ruledelta.dates import find_dates
from ruledelta.excerpts import (
    Excerpt,
    Index,
    finding_at,
    letter_excerpts,
    part_excerpts,
    sentences_of,
)
from ruledelta.model import Finding, Result, Run, Section
from ruledelta.outline import Announcement, announcements
from ruledelta.outline.letter import prose
from ruledelta.quoting import listed
from ruledelta.sides import INFERRED, block_runs, document_text, own_blocks, runs_text, walk
from ruledelta.vocabulary import phrases

_CODE = "letter_mismatch"
# "Rule 3XX02" stands for a rule in each of several chapters.
_PLACEHOLDER = "XX"
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
# "Sunday, " before a date
_WEEKDAY = re.compile(rf"\b({'|'.join(_WEEKDAYS)}),? $")
# The number of the rule in "406(b)(ii)" and "38602.C"
_RULE_NUMBER = re.compile(r"\w+(?:\.\d+)?")
# A letter of January 2025 that says "effective February 3, 2024" is this many days out.
_LAST_YEAR_DAYS = range(270, 366)
# An exhibit's start date that is further than this from the letter's is a later phase, not a slip.
_NEAR_DAYS = 14
# A Sunday evening and its Monday trade date are one start.
_SAME_START = {"Sunday": 1, "Monday": -1}


def letter_mismatch(result: Result) -> Iterator[Finding]:
    if result.filing.kind != "rule_amendment":
        return
    named = announcements(result.sections)
    announced = [
        told
        for told in named
        if told.action != "mention"
        and _PLACEHOLDER not in told.rule
        and not phrases("checks", "letter.elsewhere").search(told.quote)
    ]
    parts = [part for part in result.sections if part.kind != "clean_copy"]
    rules = [(s, above) for s, above in walk(parts) if s.kind in ("rule", "chapter") and s.label]
    if announced and rules:
        yield from _not_marked(result, announced, [section for section, _ in rules])
        yield from _not_named(result, named, rules)


def _not_marked(
    result: Result, announced: Sequence[Announcement], rules: Sequence[Section]
) -> Iterator[Finding]:
    attached = document_text([p for p in result.sections if p.kind == "exhibit"], "marked")
    is_whole = not absent_exhibits(result) and not result.source.unreadable_pages
    unmarked, absent = [], []
    for told in {told.rule: told for told in reversed(announced)}.values():
        meant = [rule for rule in rules if _is_within(rule, told.rule)]
        inner = [section for section, _ in walk(meant)]
        if any(s.doubts or s.status not in ("unchanged", "omitted") for s in inner):
            continue
        if meant:
            unmarked.append(told)
        elif is_whole and not _find_number(attached, told.rule.removeprefix("Chapter ")):
            # The text may be marked under a heading that holds the unit without numbering it.
            holders = [
                r for r in rules if r.id and _holds(r.id, told.rule) and r.status != "unchanged"
            ]
            absent += [] if holders else [told]
    for found, fault in ((unmarked, "marks no change in"), (absent, "does not set out")):
        if found:
            names = listed(t.rule if " " in t.rule else f"Rule {t.rule}" for t in reversed(found))
            message = (
                f"The letter announces a change to {names}, but the filing {fault} that text. "
                "Check whether a change is missing or the letter cites the wrong rule."
            )
            finding = finding_at(_citation(result, found[-1]), _CODE, "warning", message)
            yield replace(finding, rule=found[-1].rule)


def _citation(result: Result, told: Announcement) -> Excerpt | None:
    """The rule's number in the sentence that announces it, or else all of that sentence."""
    number, quote = told.rule.split()[-1], " ".join(told.quote.split())
    # A row of a table is one announcement, and each of its cells is an excerpt.
    within = (
        sentence
        for sentence in sentences_of(letter_excerpts(result.sections))
        if " ".join(sentence.text.split()) in quote
    )
    sentence = max(within, key=lambda each: (number in each.text, len(each.text)), default=None)
    found = sentence and _find_number(sentence.text, number)
    return sentence.part(*found.span()) if sentence and found else sentence


def _not_named(
    result: Result,
    named: Sequence[Announcement],
    rules: Sequence[tuple[Section, Sequence[Section]]],
) -> Iterator[Finding]:
    letter = "\n".join(prose(result.sections))
    chapters = tuple(
        t.rule.removeprefix("Chapter ") for t in named if t.rule.startswith("Chapter ")
    )
    cited = {told.rule for told in named if " " in told.rule}
    silent = []
    for section, above in rules:
        if section.kind != "rule" or not _has_marked_words(section):
            continue
        names = [
            name for s in (*above, section) for name in (s.id, s.former_id) if name and s.label
        ]
        numbers = {found[0] for name in names if (found := _RULE_NUMBER.match(name))}
        numbers -= {name.split()[0] for name in names if " " in name}
        by_chapter = any(name.removeprefix("Chapter ") in chapters for name in names)
        by_chapter |= all(s.kind != "chapter" for s in above) and names[-1].startswith(chapters)
        is_named = by_chapter or not cited.isdisjoint(names)
        if not is_named and not any(_find_number(letter, number) for number in numbers):
            silent.append(section)
    if silent:
        message = (
            f"The filing marks changes in {places(silent)}, which the letter does not "
            "name although it names other rules. Check that it explains these changes."
        )
        change = next(Index(result.sections).changes(silent[0], _is_filers_mark), None)
        yield finding_at(change, _CODE, "warning", message)


def _has_marked_words(section: Section) -> bool:
    """Whether the filer marks more than a new number."""
    runs = [*section.title, *(run for block in own_blocks(section) for run in block_runs(block))]
    is_marked = any(_is_filers_mark(run) and run.text.strip() for run in runs)
    return is_marked and runs_text(runs, "before") != runs_text(runs, "after")


def _is_filers_mark(run: Run) -> bool:
    return run.op != "keep" and run.evidence not in {*INFERRED, "unmarked"}


def _is_within(section: Section, cited: str) -> bool:
    chapter = cited.removeprefix("Chapter ")
    # A rule's number starts with its chapter's, whose heading a filing often leaves out.
    if chapter != cited and section.kind == "rule":
        return (section.id or "").startswith(chapter)
    return any(name and _holds(cited, name) for name in (section.id, section.former_id))


def _holds(outer: str, inner: str) -> bool:
    return inner.startswith(outer) and not inner[len(outer) :][:1].isalnum()


def _find_number(text: str, number: str) -> re.Match[str] | None:
    return re.search(rf"(?<![\w.$-]){re.escape(number)}(?!\w|[,-]\d)", text)


def date_slip(result: Result) -> Iterator[Finding]:
    """A date that cannot be the one that is meant."""
    slips: dict[str, Excerpt] = {}
    for sentence in sentences_of(letter_excerpts(result.sections)):
        for found in find_dates(sentence.text):
            written = sentence.part(found.start, found.end)
            if fault := _date_fault(found.value, sentence.text[: found.start], result.filing.filed):
                slips.setdefault(f"The letter gives {written.text} {fault}.", written)
    for written in _other_starts(result):
        fault = f"An exhibit has this take effect on {written.text}, a date the letter never gives."
        slips.setdefault(fault, written)
    for fault, written in slips.items():
        yield finding_at(written, "date_slip", "warning", f"{fault} Check which date is meant.")


def _other_starts(result: Result) -> Iterator[Excerpt]:
    """Start dates in the exhibits that are near the letter's and not among them."""
    effective = result.filing.effective
    told = {found.value for line in prose(result.sections) for found in find_dates(line)}
    if not (effective and told):
        return
    days = {day.toordinal() for day in told}
    days |= {day.toordinal() + _SAME_START.get(_WEEKDAYS[day.weekday()], 0) for day in told}
    exhibits = part_excerpts(result.sections, "exhibit")
    for sentence in sentences_of(each for each in exhibits if "effect" in each.text):
        for found in find_dates(sentence.text):
            day = found.value.toordinal()
            is_near = abs(day - effective.toordinal()) <= _NEAR_DAYS and day not in days
            if is_near and phrases("checks", "letter.to_start").search(
                sentence.text[: found.start]
            ):
                yield sentence.part(found.start, found.end)


def _date_fault(day: date, lead: str, filed: date | None) -> str | None:
    weekday = _WEEKDAY.search(lead[-12:])
    if weekday and weekday[1] != _WEEKDAYS[day.weekday()]:
        return f"as a {weekday[1]}, but that is a {_WEEKDAYS[day.weekday()]}"
    if (
        filed
        and (filed - day).days in _LAST_YEAR_DAYS
        and phrases("checks", "letter.to_start").search(lead)
    ):
        return "for something still to come, but that is nearly a year before the letter's own date"
    return None
