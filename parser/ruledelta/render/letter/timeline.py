"""Every day and contract month on which something starts, with the words that say so."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from textwrap import shorten

from msgspec import Struct
from msgspec.structs import replace

from ruledelta import vocabulary
from ruledelta.dates import DateMatch, find_dates, find_days, find_months, is_day_first
from ruledelta.model import Anchor, Delta, Result, Spec
from ruledelta.render import summary, wording
from ruledelta.render.letter.prose import (
    BULLET,
    DEFINITION,
    FEWEST_WORDS,
    Sentence,
    cut_formula,
    is_letter,
    says,
    sentences_of,
    unbulleted,
)

_WEEKDAY = re.compile(r"(?:,| on| of| for)*(?: \w+day,?)? ?$", re.IGNORECASE)
_TRADE_DATE = re.compile(r"\btrade date", re.IGNORECASE)
# A date that follows no more words than these opens its sentence, and its cue comes after it.
_OPENING_WORDS = 3
# A past date further back than this is history, whatever is said of it.
_RECENT = timedelta(370)
# A session that opens on a Friday evening has the Monday as its trade date.
_TRADE_DATE_LAG = timedelta(4)
# In characters: the most of a sentence that is shown for a date, and the part that leads up to it.
_EXCERPT, _EXCERPT_END = 150, 55


class Start(Struct):
    """A day, or a contract month, on which something starts."""

    day: date
    is_month: bool = False
    trade_date: date | None = None
    # The terms that start then, where not all do or no words say so.
    terms: list[str] = []
    words: str = ""
    anchor: Anchor | None = None


def starts(result: Result) -> list[Start]:
    """In order of time: those that the words give, the filing's own, and those of its terms."""
    found: dict[tuple[date, bool], Start] = {}
    for start in _stated(result):
        known = found.setdefault((start.day, start.is_month), start)
        known.trade_date = known.trade_date or start.trade_date
    for start in list(found.values()):
        if start.trade_date:
            found.pop((start.trade_date, False), None)
    covered = {start.trade_date: start for start in found.values() if start.trade_date}

    def on(day: date, is_month: bool = False) -> Start:
        if day in covered and not is_month:
            return covered[day]
        return found.setdefault((day, is_month), Start(day, is_month))

    for day in filter(None, (result.filing.effective, result.filing.first_trade_date)):
        on(day)
    terms = _terms_by_start(result)
    for (day, is_month), names in terms.items():
        start = on(day, is_month)
        start.terms += names if len(terms) > 1 or not start.words else []
    return sorted(found.values(), key=lambda start: (start.day, start.is_month))


def _terms_by_start(result: Result) -> dict[tuple[date, bool], list[str]]:
    records: list[Delta | Spec] = [*summary.changed_terms(result)]
    new = summary.new_products(result)
    records += [spec for p in result.products if p.name in new for spec in p.specs]
    found: dict[tuple[date, bool], dict[str, None]] = defaultdict(dict)
    for record in records:
        name = {} if record.field == "other" else {wording.words(record.field): None}
        if record.effective:
            found[record.effective, False] |= name
        for month in find_months(wording.month(record.effective_month or "")):
            found[month.value, True] |= name
    return {start: list(names) or ["another figure"] for start, names in found.items()}


def _stated(result: Result) -> Iterator[Start]:
    filed, effective = result.filing.filed, result.filing.effective
    # An undated document was written before it takes effect.
    written = filed or (effective - timedelta(1) if effective else None)
    for index, part in enumerate(result.sections):
        # Rules are full of dates. Only a dated filing tells which of them are still to come.
        in_letter = is_letter(part, result)
        if in_letter or (part.kind == "exhibit" and filed):
            sentences = list(sentences_of(result, index))
            day_first = is_day_first(" ".join(sentence.text for sentence in sentences))
            heading = ""
            for sentence in sentences:
                # An item that starts with its date says little without the head of its list.
                item = unbulleted(sentence.text)
                is_dated = any(found.start == 0 for found in find_dates(item))
                for start in _in_sentence(sentence, written, day_first, in_letter):
                    if is_dated and heading and item != sentence.text:
                        start.words = f"{heading} … {start.words}"
                    yield start
                if not is_dated:
                    heading = item.strip() if len(item) <= _EXCERPT_END else ""


def _in_sentence(
    sentence: Sentence, filed: date | None, day_first: bool, in_letter: bool
) -> Iterator[Start]:
    text, place = sentence.text, sentence.anchor
    days = find_dates(text, day_first=day_first) + (find_days(text, filed) if filed else [])
    months = [month for month in find_months(text) if _ends_with("months", text[: month.start])]
    dates = sorted([*days, *months], key=lambda found: found.start)
    last: Start | None = None
    for index, found in enumerate(dates):
        since = dates[index - 1].end if index else 0
        until = found.end if dates[index + 1 :] else len(text)
        is_trade_date = _TRADE_DATE.search(text[since : found.end + len(" trade date")])
        if last and is_trade_date and timedelta() < found.value - last.day <= _TRADE_DATE_LAG:
            last.trade_date = found.value
            continue
        if found in months:
            is_start = filed is None or found.value >= filed.replace(day=1)
        else:
            # In "it starts on May 1 or June 1", the first date's cue speaks for the second.
            opens = len(text[: found.start].split()) <= _OPENING_WORDS
            clause = text[0 if last else since : until if opens else found.end]
            is_start = _is_start(sentence, clause, found, filed, in_letter)
        if is_start:
            anchor = replace(place, start=place.start + found.start, end=place.start + found.end)
            words = _excerpt(text, found.end)
            if sentence.row and len(text.split()) < FEWEST_WORDS:
                words = shorten(sentence.row, _EXCERPT, placeholder="…")
            yield (last := Start(found.value, found in months, words=words, anchor=anchor))


def _is_start(
    sentence: Sentence, clause: str, found: DateMatch, filed: date | None, in_letter: bool
) -> bool:
    lead = _TRADE_DATE.sub("", sentence.text[: found.start]).replace("  ", " ")
    if _ends_with("ends", lead):
        return False
    is_in_force = _ends_with("in_force", lead)
    if filed and found.value <= filed:
        is_recent = filed - found.value <= _RECENT and not says("past", sentence.text)
        return in_letter and is_in_force and is_recent
    label = f"{sentence.head} {sentence.row}"
    if is_in_force or says("in_force", label):
        return True
    is_item = BULLET.fullmatch(lead) is not None
    return in_letter and bool(is_item or says("starts", f"{label} {clause}"))


def _ends_with(key: str, lead: str) -> bool:
    end = len(_WEEKDAY.sub("", lead, 1))
    matches = vocabulary.phrases("letter", key).finditer(lead, max(end - 40, 0))
    return any(match.end() in (end, len(lead.rstrip())) for match in matches)


def _excerpt(text: str, date_end: int) -> str:
    """The words that say what starts: the first of the sentence's substance, and the date's own."""
    before, after = (DEFINITION.sub("", part) for part in (text[:date_end], text[date_end:]))
    before = cut_formula(" ".join(unbulleted(before).split()))[1].strip()
    if len(before) > _EXCERPT:
        ending = before[-_EXCERPT_END:].partition(" ")[2]
        before = f"{shorten(before, _EXCERPT - _EXCERPT_END, placeholder='')} … {ending}"
    whole = shorten(before + after, max(_EXCERPT, len(before) + 20), placeholder="…")
    return f"… {whole}" if whole[0].islower() else whole
