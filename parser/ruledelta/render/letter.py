"""What a letter says of itself: its operative sentence, and each date on which a thing starts."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import islice
from textwrap import shorten
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from ruledelta import anchors, sides, vocabulary
from ruledelta.dates import DateMatch, find_dates, find_days, find_months, is_day_first
from ruledelta.model import Anchor, Delta, Result, Section, Spec
from ruledelta.render import summary, wording
from ruledelta.sentences import sentence_spans

# A definition: (“CME” or “Exchange”), (collectively, the “Amendments”)
_DEFINITION = re.compile(r"\s?\((?:\w+,? ){0,3}[“\"][^()]*[”\"]\)")
# "• ", "(a) ", "1. "
_BULLET = re.compile(r"\s*(?:[-–•●▪*o]|\(?\w{1,3}[.)])\s+")
_SUBJECT = re.compile(r"\s*(?:re|subject)\s*:", re.IGNORECASE)
_WEEKDAY = re.compile(r"(?:,| on| of)?(?: \w+day,?)? ?$", re.IGNORECASE)
_TRADE_DATE = re.compile(r"\btrade date", re.IGNORECASE)
# A sentence shorter than this is a heading or a courtesy.
_FEWEST_WORDS = 7
# So many sentences open a letter.
_OPENING = 8
_FORMULA = 110
# A date that follows no more words than these opens its sentence, and its cue comes after it.
_OPENING_WORDS = 3
_LISTED_ITEMS = 6
# A past date further back than this is history, whatever is said of it.
_RECENT = timedelta(370)
# A session that opens on a Friday evening has the Monday as its trade date.
_TRADE_DATE_LAG = timedelta(4)
# In characters: the most of a sentence that is shown for a date, and the part that leads up to it.
_EXCERPT, _EXCERPT_END = 150, 50


class Purpose(NamedTuple):
    """The operative sentence, cut where its formula ends and its substance starts."""

    formula: str
    substance: str
    # The list that it introduces.
    items: list[str]
    anchor: Anchor


class Start(Struct):
    """A day, or a contract month, on which something starts."""

    day: date
    is_month: bool = False
    trade_date: date | None = None
    # The terms that start then, where not all do.
    terms: list[str] = []
    words: str = ""
    anchor: Anchor | None = None


class _Sentence(NamedTuple):
    text: str
    anchor: Anchor
    # For a cell, the head of its column and the cells of its row.
    head: str = ""
    row: str = ""


def _says(key: str, text: str) -> re.Match[str] | None:
    return vocabulary.phrases("amendments", f"letter.{key}").search(text)


def _ends_with(key: str, lead: str) -> bool:
    end = len(_WEEKDAY.sub("", lead, 1))
    matches = vocabulary.phrases("amendments", f"letter.{key}").finditer(lead, max(end - 40, 0))
    return any(match.end() in (end, len(lead.rstrip())) for match in matches)


def _sentences(result: Result, index: int) -> Iterator[_Sentence]:
    """The sentences of one part. A letter's leave out the rules that it sets out."""
    part = result.sections[index]
    for place, runs, section in anchors.places([part]):
        if place.part or (part.kind == "letter" and section is not part and section.label):
            continue
        place = replace(place, path=(index, *place.path[1:]))
        # Struck words are blanked, so that offsets hold.
        text = "".join(" " * len(run.text) if run.op == "delete" else run.text for run in runs)
        head, row = _around(result.sections, place) if re.search(r"\d{4}|/\d\d", text) else ("", "")
        for start, end in sentence_spans(text):
            yield _Sentence(text[start:end], replace(place, start=start, end=end), head, row)


def _around(sections: list[Section], place: Anchor) -> tuple[str, str]:
    if place.cell is None:
        return "", ""
    row, column = place.cell

    def cell(r: int, c: int) -> str:
        return sides.runs_text(
            anchors.runs_at(sections, replace(place, cell=(r, c))) or (), "after"
        )

    return cell(0, column), " · ".join(filter(None, (cell(row, c) for c in range(column + 1))))


def purposes(result: Result) -> list[Purpose]:
    """The operative sentence of each letter in the file, or of a notice with one item."""
    parts = [i for i, part in enumerate(result.sections) if _is_letter(part, result)]
    if result.filing.kind != "circular":
        letters = [list(_sentences(result, index)) for index in parts]
    elif len({start.day for start in _stated(result)}) <= 1:
        letters = [[sentence for index in parts for sentence in _sentences(result, index)]]
    else:
        return []
    return list(filter(None, map(_purpose, letters)))


def _is_letter(part: Section, result: Result) -> bool:
    """The body of a notice speaks as a letter does."""
    return part.kind == "letter" or (part.kind == "exhibit" and result.filing.kind == "circular")


def _purpose(sentences: list[_Sentence]) -> Purpose | None:
    """Among the opening sentences, the first in which the filer certifies or notifies a change.

    Failing that, the first in which it certifies anything, or says what it will do.
    """
    found = []
    prose = (each for each in enumerate(sentences) if _is_prose(each[1]))
    for index, sentence in islice(prose, _OPENING):
        text = " ".join(_unbulleted(sentence.text).split())
        formula, substance = _cut(text)
        is_aside = _says("past", formula or text) or _says("formalities", substance[:_EXCERPT])
        changes = _says("changes", substance)
        if not is_aside and (formula or (changes and _says("intends", text))):
            has_list = text.endswith(":") or "following" in text
            items = _items(sentences[index + 1 :]) if has_list else []
            found.append((not changes, Purpose(_brief(formula), substance, items, sentence.anchor)))
    # A sentence that names a change wins only if it follows at once on one that names none.
    return min(found[:2], key=lambda each: each[0] or not each[1].formula)[1] if found else None


def _unbulleted(text: str) -> str:
    bullet = _BULLET.match(text)
    return text[bullet.end() :] if bullet else text


def _brief(formula: str) -> str:
    """A long formula from its verb on: the statutes and the filer's name are given elsewhere."""
    verb = _says("acts", formula)
    return f"… {formula[verb.start() :]}" if verb and len(formula) > _FORMULA else formula


def _is_prose(sentence: _Sentence) -> bool:
    text = sentence.text.strip()
    is_whole = text.endswith((".", ":", ".”", ".)")) and len(text.split()) >= _FEWEST_WORDS
    return is_whole and not sentence.anchor.cell and not _SUBJECT.match(text)


def _cut(text: str) -> tuple[str, str]:
    """Such as "X hereby notifies the Commission that" and " it will list oats."."""
    verb = _says("acts", text)
    if verb is None or _says("changes", _DEFINITION.sub("", text[: verb.start()])):
        return "", text
    addressed = vocabulary.phrases("amendments", "letter.addressed").match(text, verb.end() + 1)
    end = (addressed or verb).end()
    return text[:end], text[end:]


def _items(following: list[_Sentence]) -> list[str]:
    items: list[str] = []
    for text, anchor, *_ in following:
        if anchor.start == 0:
            bullet = _BULLET.match(text)
            if bullet is None or anchor.cell:
                break
            items.append(shorten(text[bullet.end() :], 2 * _EXCERPT, placeholder="…"))
    if len(items) > _LISTED_ITEMS:
        items[_LISTED_ITEMS - 1 :] = [f"and {len(items) - _LISTED_ITEMS + 1} more"]
    return items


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
        on(day, is_month).terms += names if len(terms) > 1 else []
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
    return {start: list(names) for start, names in found.items()}


def _stated(result: Result) -> Iterator[Start]:
    filed, effective = result.filing.filed, result.filing.effective
    # An undated document was written before it takes effect.
    written = filed or (effective - timedelta(1) if effective else None)
    for index, part in enumerate(result.sections):
        # Rules are full of dates. Only a dated filing tells which of them are still to come.
        in_letter = _is_letter(part, result)
        if in_letter or (part.kind == "exhibit" and filed):
            sentences = list(_sentences(result, index))
            day_first = is_day_first(" ".join(sentence.text for sentence in sentences))
            for sentence in sentences:
                yield from _in_sentence(sentence, written, day_first, in_letter)


def _in_sentence(
    sentence: _Sentence, filed: date | None, day_first: bool, in_letter: bool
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
            if sentence.row and len(text.split()) < _FEWEST_WORDS:
                words = shorten(sentence.row, _EXCERPT, placeholder="…")
            yield (last := Start(found.value, found in months, words=words, anchor=anchor))


def _is_start(
    sentence: _Sentence, clause: str, found: DateMatch, filed: date | None, in_letter: bool
) -> bool:
    lead = _TRADE_DATE.sub("", sentence.text[: found.start]).replace("  ", " ")
    if _ends_with("ends", lead):
        return False
    is_in_force = _ends_with("in_force", lead)
    if filed and found.value <= filed:
        is_recent = filed - found.value <= _RECENT and not _says("past", sentence.text)
        return in_letter and is_in_force and is_recent
    label = f"{sentence.head} {sentence.row}"
    if is_in_force or _says("in_force", label):
        return True
    is_item = _BULLET.fullmatch(lead) is not None
    return in_letter and bool(is_item or _says("starts", f"{label} {clause}"))


def _excerpt(text: str, date_end: int) -> str:
    """The words that say what starts: the first of the sentence's substance, and the date's own."""
    before, after = (_DEFINITION.sub("", part) for part in (text[:date_end], text[date_end:]))
    before = _cut(" ".join(_unbulleted(before).split()))[1].strip()
    if len(before) > _EXCERPT:
        ending = before[-_EXCERPT_END:].partition(" ")[2]
        before = f"{shorten(before, _EXCERPT - _EXCERPT_END, placeholder='')} … {ending}"
    whole = shorten(before + after, max(_EXCERPT, len(before) + 20), placeholder="…")
    return f"… {whole}" if whole[0].islower() else whole
