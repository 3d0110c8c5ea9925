"""Words that read like a change and assert none: history, a denial, a condition."""

import re
from datetime import date, timedelta
from typing import Literal

from ruledelta.dates import find_dates
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.context.words import Hit

Mood = Literal["history", "rejected", "denied", "conditional"]

_MOVES = ("raising", "lowering", "changing")
# After one of these, "raised" is no past tense.
_AUXILIARIES = frozenset(("be", "being", "is", "are", "hereby", "as", "the"))
_PAST = frozenset(("rose", "fell", "went", "cut"))
_REFUSED = frozenset(("considered", "suggested", "urged", "declined", "rejected", "against"))
# A word that starts a clause of its own, out of the reach of the mood before it.
_FRESH = re.compile(r"(?i);|\b(?:but|now|instead|however|today|herein|hereby|and (?:it )?will)\b")
_CONDITION = re.compile(r"(?:If|Should|When|Whenever|Where|In the event)\b(?![^,]*\b(?:eff|appr))")
_YEAR = re.compile(r"\b(?:19|20)\d\d\b(?![.,]\d)")
# A weekly notice tells of last week in the past tense.
_RECENT = timedelta(60)


def mood_at(passage: Passage, offset: int, filed: date | None) -> Mood | None:
    """The mood of the words that lead up to a figure."""
    text, words = passage.text, passage.words
    if passage.spot or passage.view.is_marked or "from" not in words.folded:
        return None
    start = max((found.end() for found in _FRESH.finditer(text, 0, offset)), default=0)
    signals = words.within("signal", start, offset)
    if any(hit.name == "unchanged" and "not " in text[hit.start : hit.end] for hit in signals):
        return "denied"
    verbs = [hit for hit in signals if hit.name in _MOVES]
    if verbs and _CONDITION.match(text):
        return "conditional"
    return _mood_of_verb(passage, verbs[-1], (start, offset), filed) if verbs else None


def _mood_of_verb(
    passage: Passage, verb: Hit, span: tuple[int, int], filed: date | None
) -> Mood | None:
    words = passage.words
    if not {"not", "no", "never", "neither"}.isdisjoint(words.before(verb.start, 4)):
        return "denied"
    if not _REFUSED.isdisjoint(words.between(*span)):
        return "rejected"
    word = passage.text[verb.start : verb.end].split()[0].lower()
    is_past = (word.endswith("ed") or word in _PAST) and _is_active(passage, verb.start)
    return "history" if is_past and _is_long_ago(passage, filed) else None


def _is_active(passage: Passage, verb: int) -> bool:
    lead = passage.words.before(verb, 2)
    return _AUXILIARIES.isdisjoint(lead[:1]) and {"be", "will", "to"}.isdisjoint(lead)


def _is_long_ago(passage: Passage, filed: date | None) -> bool:
    if filed is None:
        return "history" in passage.words.signals
    days = [found.value for found in find_dates(passage.text)]
    if days:
        return max(days) < filed - _RECENT
    years = [int(year) for year in _YEAR.findall(passage.text)]
    return max(years) < filed.year if years else "history" in passage.words.signals
