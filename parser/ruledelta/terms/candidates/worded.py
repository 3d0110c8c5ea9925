"""Terms whose value is the filing's own words, such as a last trading day."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from ruledelta import vocabulary
from ruledelta.dates import find_dates
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.context.walk import LABEL
from ruledelta.terms.context.words import Hit, fold, plain_words, read_words, word_list
from ruledelta.terms.fields import FIELDS, is_worded
from ruledelta.terms.records import Candidate

_CALENDAR = {
    fold(word): meaning
    for meaning, words in vocabulary.load("wording")["calendar"].items()
    for word in (meaning, *words)
}
# From the name of a term to its value: " for Rye futures shall be "
_LINK = re.compile(
    r"(?: (?:for|of|in) (?:(?! is | are | be )[^,;]){1,120}?)?,? "
    r"(?:(?:shall|will|now|currently) )*(?:is|are|be|becomes?|remains?)"
    r"(?: equal to| based on| determined on)? "
)
_COUNTED_MONTHS = re.compile(
    r"(?i)\b((?:up to )?(?:\d\d?|two|three|four|five|six|seven|eight|nine|ten|twelve) "
    r"(?:\S+ ){0,4}?(?:months|quarters|quarterlies|weeks)\b.{0,200}?) (?:(?:will|shall|may) )?$"
)
_MONTH = re.compile(r"[A-Z][a-z]+ \d{4}")
_PREPOSITION = re.compile(r"(?:on|upon|for) ")
# "$20 times the Acme 30 Index"
_TIMES_INDEX = re.compile(
    r"\b(?:times|x|multiplied by) the (?:value of the )?((?:[A-Z\d]\S* )+Index)"
)
# These names are verbs, which lead straight to the value.
_VERB = re.compile(
    r"(?i)\b(?:terminates?|ceases?|ends?|list|listing|listed|for|in|at|to|from|are|be|based|against|after)$"
)
_FROM_TO = re.compile(r"\bfrom (.{4,160}?),? to (.{4,200})")
_INSTEAD = re.compile(r"(.{4,200}?),? (?:instead of|rather than|in place of|replacing) (.{4,160})")
# Where a value in a sentence stops: ", which", ", effective June 1"
_END = re.compile(r"[.;]?$|, (?:which|so that|effective|beginning|commencing)\b| effective ")
_TIMING = (
    "on",
    "after",
    "before",
    "to",
    "until",
    "following",
    "preceding",
    "of",
    "from",
    "upon",
    "than",
    "at",
    "its",
    "by",
)
_LONGEST = 600


def worded_candidates(passage: Passage) -> Iterator[Candidate]:
    """A cell, line or rule under the label of such a term, or a sentence that names one."""
    if passage.is_heading or (
        passage.spot and passage.spot.is_head and passage.headed("row")[:1] == []
    ):
        return
    if passage.spot:
        yield from _of_cell(passage)
        return
    if passage.is_context:
        return
    label = LABEL.match(passage.text)
    if label and (field := labelled_field(label[1])):
        yield from _candidate(passage, field, label.end() + 1, len(passage.text))
        return
    named = list(_of_sentence(passage))
    if index := _TIMES_INDEX.search(passage.text):
        named += _candidate(passage, "underlying", *index.span(1))
    yield from named
    heads = passage.headed("run-in") or [title for title in (passage.heading,) if title]
    is_first = passage.previous is None or passage.previous in heads
    field = (
        labelled_field(heads[0].text) if heads and is_first and passage.origin == "rule" else None
    )
    if field and not any(field in candidate.fields for candidate in named):
        yield from _candidate(passage, field, 0, len(passage.text))


def _of_cell(passage: Passage) -> Iterator[Candidate]:
    """The whole cell; or each of its lines, if they start with labels such as "BTIC:"."""
    fields = (
        labelled_field(head.text)
        for head in passage.headed("column", "row", "beside")[:4]
        if head.spot
        and (
            head.spot.is_head
            or not head.headed("column")
            or head in passage.headed("row")
            or not head.headed("column")[0].words.hits["field"]
        )
        and passage.spot
        and head.spot.column <= passage.spot.column
    )
    field = next(filter(None, fields), None)
    if not field or passage.spot is None or passage.spot.is_head:
        return
    # A column with a month in each row is a list, and no row of it is the schedule.
    if _MONTH.fullmatch(passage.text) and all(
        _MONTH.fullmatch(p.text) for p in passage.headed("row")
    ):
        return
    is_whole = passage.is_whole
    has_labels = (
        sum(bool(re.match(r"[^:\d]{2,30}: ", line)) for line in passage.view.text.split("\n")) > 1
    )
    label = LABEL.match(passage.text)
    if has_labels and label and not is_whole:
        yield from _candidate(passage, field, label.end() + 1, len(passage.text))
    elif is_whole and not has_labels:
        yield from _candidate(passage, field, 0, len(passage.text))


def _of_sentence(passage: Passage) -> Iterator[Candidate]:
    text, words, seen = passage.text, passage.words, set()
    for hit in words.hits["field"]:
        if (
            not is_worded(hit.name)
            or hit.name in seen
            or text.startswith(("If ", "When ", "In the event"))
        ):
            continue
        is_verb = _VERB.search(text, hit.start, hit.end) is not None
        lead = [word for word in words.before(hit.start, 2) if word not in ("the", "such")]
        if subject := _listed_months(passage, hit):
            seen.add(hit.name)
            yield from _candidate(passage, hit.name, *subject)
            continue
        if is_verb and not _is_about_term(passage, hit.name, hit.start):
            continue
        is_moved = not words.signals.isdisjoint(("changing", "raising", "lowering"))
        link = None if is_verb else _LINK.match(text, hit.end)
        link = link or _PREPOSITION.match(text, hit.end + 1) if is_verb else link
        start = link.end() if link else hit.end + 1
        move = _FROM_TO.search(text, hit.end)
        if move and (
            is_moved
            or all(
                re.match(r"(?:the )?\w", part) and any(map(str.isdigit, signature(part)))
                for part in move.groups()
            )
        ):
            spans = [move.span(1), move.span(2)]
        elif not (is_verb or link) or (not is_verb and lead[:1] and lead[0] in _TIMING):
            continue
        elif swap := _INSTEAD.match(text, start):
            spans = [swap.span(1), swap.span(2)]
        else:
            spans = [(start, len(text))]
        for first, last in spans:
            end = _END.search(text, first, last)
            for candidate in _candidate(passage, hit.name, first, end.start() if end else last):
                seen.add(hit.name)
                yield candidate


def _is_about_term(passage: Passage, field: str, start: int) -> bool:
    """ "Trading … ends" gives a last trading day, and "The program ends" does not."""
    lead = set(passage.words.between(0, start))
    if field == "last_trading_day":
        return bool(lead & {"trading", "termination", "trade"} or not lead) and "halt" not in lead
    words = set(passage.words.folded)
    return field != "contract_months" or words.isdisjoint(
        ("strike", "exercise", "striking", "effective")
    )


def _candidate(passage: Passage, field: str, start: int, end: int) -> Iterator[Candidate]:
    text = passage.text[start:end].rstrip(" .;,")
    undated = text
    for day in find_dates(text) if field == "contract_months" else ():
        undated = undated.replace(text[day.start : day.end], "")
    sequence, needs = plain_words(undated), _needs(field)
    is_blank = " ".join(sequence) in word_list("words", "blanks") | word_list("words", "dittos")
    is_open = text.endswith(":") or ("referral" in read_words(text).signals and not signature(text))
    if not is_blank and not is_open and (not needs or not needs.isdisjoint(sequence)):
        value = " ".join(text.split())[:_LONGEST]
        yield Candidate(passage, start, start + len(text), "words", value, None, (field,))


@cache
def _needs(field: str) -> frozenset[str]:
    return frozenset(map(fold, FIELDS[field].needs or ()))


@lru_cache(maxsize=1024)
def labelled_field(label: str) -> str | None:
    """The worded field that a label names, with no more than a side or a case beside it."""
    words = read_words(re.sub(r"\([^()]*\)|(?i: effective\b.*)", "", label))
    spans = [
        hit
        for kind in ("signal", "qualifier")
        for hit in words.hits[kind]
        if hit.name in ("past", "future", "now", "expanded", "btic", "tas")
    ]
    whole = [word for word in words.folded if word.isalnum()]
    bare = [
        word
        for word, start in zip(words.folded, words.starts, strict=True)
        if word.isalnum() and not any(hit.start <= start < hit.end for hit in spans)
    ]
    return next(
        filter(
            None,
            (
                _labels().get(tuple(own[:cut]))
                for own in (whole, bare)
                for cut in (None, own.index("and") if "and" in own else None)
            ),
        ),
        None,
    )


@cache
def _labels() -> dict[tuple[str, ...], str]:
    return {
        plain_words(label): name
        for name, field in FIELDS.items()
        if is_worded(name)
        for label in (*field.names, *field.labels)
    }


def signature(text: str) -> list[str]:
    """What decides a date rule or a cycle: "the 3rd Friday" and "the third Friday" have one."""
    words = (re.sub(r"(?<=\d)(?:st|nd|rd|th)$", "", word) for word in plain_words(text))
    return [_CALENDAR.get(word, word) for word in words if word in _CALENDAR or word.isdigit()]


def same_words(field: str, one: str, other: str) -> bool:
    """Whether two values differ in their wording alone."""
    if FIELDS[field].calendar and (signature(one) or signature(other)):
        return list(dict.fromkeys(signature(one))) == list(dict.fromkeys(signature(other)))
    small = word_list("words", "small")
    return {*plain_words(one)} - small == {*plain_words(other)} - small


def _listed_months(passage: Passage, verb: Hit) -> tuple[int, int] | None:
    """The subject of "The five nearest months will be listed", which is the value."""
    is_passive = verb.name == "contract_months" and passage.text[verb.start : verb.end].endswith(
        "e listed"
    )
    found = _COUNTED_MONTHS.search(passage.text, 0, verb.start) if is_passive else None
    return found.span(1) if found and "strike" not in passage.words.folded else None
