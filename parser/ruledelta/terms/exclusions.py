"""The few things that make a figure no term, whatever names stand around it."""

import re
from datetime import date
from itertools import islice

from ruledelta.terms.context.moods import mood_at
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.context.words import word_list
from ruledelta.terms.records import Candidate

_ROUNDING = re.compile(
    r"(?i)\b(?:round(?:ed|ing)?(?: \w+){0,3} to the nearest(?: [a-z]+){0,4}"
    r"|(?:computed|calculated|recorded) to(?: the nearest)?) $"
)
# "fees range from $1 to " before a figure, but not "widen the range from"
_RANGE = re.compile(r"\b(?:\w+s rang(?:e|ed)|rang(?:ing|es)|var(?:y|ies|ied)) from (?:\S+ ){0,4}$")
_TIMES_MONEY = re.compile(r" (?:x|×|times) \$\d")
_EXAMPLE = re.compile(
    r"^(?:For (?:example|instance)|To illustrate|As an example|By way of example)"
)
_CAPTION_WORDS = 16
_REACH = 60
_WORDS_TO_A_PAUSE = 7


def exclusion(candidate: Candidate, filed: date | None) -> str | None:
    """Why a candidate cannot be a term, if there is such a reason."""
    if reason := _of_the_sentence(candidate, filed):
        return reason
    if candidate.hours:
        return _of_hours(candidate)
    if not candidate.quantity:
        return None
    passage, start = candidate.passage, candidate.start
    if _ROUNDING.search(passage.text, max(0, start - _REACH), start):
        return "a rounding"
    if candidate.unit is None and _TIMES_MONEY.match(passage.text, candidate.end):
        return "an index level"
    if _RANGE.search(passage.text, max(0, start - _REACH), start):
        return "one end of a range"
    if reason := next(filter(None, map(_of_column, passage.headed("column")[:1])), None):
        return reason
    if _counts_products(candidate) or (candidate.quantity.in_words and counts_something(candidate)):
        return "a count of something else"
    is_glossed = any("(one point)" in other.text for other in (passage, passage.previous) if other)
    return "a repeat in another unit" if is_glossed and candidate.text == "one point" else None


def _of_the_sentence(candidate: Candidate, filed: date | None) -> str | None:
    passage = candidate.passage
    mood = mood_at(passage, candidate.start, filed)
    if mood == "denied" and passage.words.before(candidate.start, 1) == ["to"]:
        return "a change that is denied"
    if mood == "history":
        return "history"
    return "an example" if _EXAMPLE.search(passage.text, 0, candidate.start) else None


def counts_something(candidate: Candidate) -> bool:
    """Whether a bare figure has a noun after it that is no unit, as in "eight strikes"."""
    after = candidate.passage.words.after(candidate.end, 3)
    following = "".join(after[2:] if after[:2] == ["or", "more"] else after[:1])
    is_link = following in word_list("words", "small") | word_list("words", "links")
    is_ticker = candidate.passage.text[candidate.end : candidate.end + 4].strip().isupper()
    return candidate.unit is None and following.isalpha() and not (is_link or is_ticker)


def _of_hours(candidate: Candidate) -> str | None:
    passage, words = candidate.passage, candidate.passage.words
    for hit in words.within("signal", *candidate.clause):
        before = hit.end <= candidate.start
        gap = words.between(*((hit.end, candidate.start) if before else (candidate.end, hit.start)))
        is_near = len(gap) < _WORDS_TO_A_PAUSE if before else gap in ([], ["daily"], ["("])
        if hit.name == "pause" and is_near and ";" not in gap and ":" not in gap[:-1]:
            return "a pause in trading"
    leads = [line for line in islice(passage.earlier_in_block(), 1) if line.text.endswith(":")]
    if any("pause" in head.words.signals for head in (*passage.headed("column")[:1], *leads)):
        return "a pause in trading"
    labels = [*passage.headed("column", "row", "banner", "corner"), *_caption(passage)]
    return "holiday hours" if any("holiday" in label.words.signals for label in labels) else None


def _caption(cell: Passage) -> list[Passage]:
    """The few words over a table: a run-in heading, a short sentence or a heading."""
    near = cell.previous or cell.heading
    if not cell.spot or not near or near.block == cell.block:
        return []
    return near.headed("run-in") or [near] * (len(near.text.split()) < _CAPTION_WORDS)


def _of_column(head: Passage) -> str | None:
    words = head.words
    if "derived" in words.signals or "supply" in words.folded:
        return "its column is derived from another, or is a statistic"
    is_rival = "rival" in words.signals or re.search(r"\w Exchange\b(?! [A-Z])", head.text)
    return "someone else's product" if is_rival and not words.hits["field"] else None


def _counts_products(candidate: Candidate) -> bool:
    """ "Amendments to Four Power Futures Contracts", "in each of three Rye contracts"."""
    if candidate.unit != "contracts" or not candidate.text[0].isalpha():
        return False
    lead = candidate.passage.words.before(candidate.start, 2)
    return (
        candidate.passage.is_title
        or lead in (["of", "each"], ["following", "the"])
        or lead[:1] == ["all"]
    )
