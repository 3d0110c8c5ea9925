"""Ranges of hours; and single times, days and dates, which count only where they change."""

import re
from collections.abc import Iterator

from ruledelta.dates import find_dates, find_months
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.records import Candidate
from ruledelta.terms.values.hours import CLOCK, Hours, clock_value, find_hours

_ORDINALS = [
    "first",
    "second",
    "third",
    "fourth",
    "fifth",
    "sixth",
    "seventh",
    "eighth",
    "ninth",
    "tenth",
]
_ORDINAL = re.compile(
    rf"(?i)\b(?:{'|'.join(_ORDINALS)}|fifteenth|\d\d?(?:st|nd|rd|th))"
    r"(?= (?:\w+ )?(?:\w*day|month|week))"
)
# "15kPa", a figure in a unit that the vocabulary lacks
_GLUED_UNIT = re.compile(
    r"(?<![\w.,:/($-])\d[\d.,]*(?!st|nd|rd|th|[ap]m|mm|mn|bn|oz|lb|bp)[a-z][A-Za-z]{1,3}\b"
)
_END = re.compile(r"(?i)(?<![\w-])(?:(open|opens|opening|start)|close|closes|closing|end)\b")
# "The close will be extended from " before what looks like a range of hours, and is a move.
_MOVED = re.compile(
    r"(?i)\b(?:clos(?:e|ing)|open(?:ing)?|deadline|cut-?off|time)\b(?!.*\bhours\b).*"
    r"\b(?:mov|chang|extend|shift|advanc|delay|forward|back|later|earlier)\w*"
    r"(?: \w+){0,8} from $"
)


def times(passage: Passage) -> Iterator[Candidate]:
    if end := _end_of_hours(passage):
        yield from _across_columns(passage) if end == "close" else ()
        return
    found = find_hours(passage.text)
    moves = [hours for hours in found if len(found) == 1 and _is_move(passage.text, hours)]
    for hours in found:
        if hours in moves:
            old = Candidate(passage, hours.start, hours.start + 1, "time", hours.opens)
            old.end = next(CLOCK.finditer(passage.text, hours.start)).end()
            start = next(CLOCK.finditer(passage.text, old.end)).start()
            yield from (
                old,
                Candidate(passage, start, hours.end, "time", hours.closes, replaces=old),
            )
        else:
            span, value = (hours.start, hours.end), hours.value(None)
            yield Candidate(passage, *span, "hours", value, None, ("trading_hours",), hours=hours)
    if passage.view.is_marked or passage.has_lost_marks:
        yield from _single(passage, found)


def _is_move(text: str, hours: Hours) -> bool:
    return (
        "from " in text and _MOVED.search(text, max(0, hours.start - 200), hours.start) is not None
    )


def _single(passage: Passage, ranges: list[Hours]) -> Iterator[Candidate]:
    text = passage.text
    found = [(*clock.span(), clock_value(clock) or clock[0]) for clock in CLOCK.finditer(text)]
    found += [(*word.span(), _number(word[0].lower())) for word in _ORDINAL.finditer(text)]
    found += [(*token.span(), token[0]) for token in _GLUED_UNIT.finditer(text)]
    days = (*find_dates(text), *find_months(text))
    found += [(day.start, day.end, text[day.start : day.end]) for day in days]
    last = None
    for start, end, value in sorted(found):
        if not any(hours.start <= start < hours.end for hours in ranges):
            time = Candidate(passage, start, end, "time", value)
            if last and passage.has_lost_marks and not text[last.end : start].strip():
                time.replaces = last
            yield (last := time)


def _number(ordinal: str) -> str:
    if ordinal in _ORDINALS:
        return str(_ORDINALS.index(ordinal) + 1)
    return "15" if ordinal.isalpha() else ordinal[:-2]


def _end_of_hours(cell: Passage) -> str | None:
    """ "open" or "close", for a time that stands alone under such a head."""
    heads = cell.headed("column")[:1] if CLOCK.fullmatch(cell.text) else []
    found = [_END.search(head.text) for head in heads]
    return next(("open" if end[1] else "close" for end in found if end), None)


def _across_columns(close: Passage) -> Iterator[Candidate]:
    """Hours whose opening is in the cell before."""
    for cell in close.headed("beside"):
        is_before = cell.spot and close.spot and cell.spot.column == close.spot.column - 1
        if is_before and _end_of_hours(cell) == "open":
            for hours in find_hours(f"{cell.text} - {close.text}"):
                hours = hours._replace(start=0, end=len(close.text))
                yield Candidate(
                    close,
                    0,
                    hours.end,
                    "hours",
                    hours.value(None),
                    None,
                    ("trading_hours",),
                    hours=hours,
                )
