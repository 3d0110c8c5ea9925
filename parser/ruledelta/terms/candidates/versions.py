"""A rule that is set out twice: for the contract months before a change, and for those after it."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import islice

from rapidfuzz import fuzz

from ruledelta.terms.context.passages import Passage
from ruledelta.terms.records import Candidate

# How alike two sentences are that differ in their figures alone, from 0 to 100.
_ALIKE = 80
_SENTENCES_BACK = 12


def join_versions(candidates: Mapping[Passage, list[Candidate]]) -> None:
    """Each value of the second copy replaces the one in its place in the first."""
    seen: defaultdict[object, list[Passage]] = defaultdict(list)
    for passage, found in candidates.items():
        _join_lines(passage, candidates)
        if passage.origin != "rule":
            continue
        earlier = seen[passage.section.id]
        if _is_for_later_months(passage):
            alike = (
                (fuzz.ratio(other.text, passage.text), other)
                for other in earlier[-_SENTENCES_BACK:]
                if not _is_for_later_months(other)
            )
            score, first = max(alike, key=lambda pair: pair[0], default=(0, passage))
            if score >= _ALIKE and [c.form for c in candidates[first]] == [c.form for c in found]:
                for old, new in zip(candidates[first], found, strict=True):
                    new.replaces = old if not old.is_marked and new.form != "event" else None
        earlier.append(passage)


def _is_for_later_months(passage: Passage) -> bool:
    """Whether the nearest words about contract months say "and beyond", and not "through"."""
    for other in (passage, *islice(passage.earlier(), 4), *islice(passage.headings(), 2)):
        signals = other.words.signals
        if "month" in other.words.folded or other.is_heading:
            if "onwards" in signals:
                return True
            if "until" in signals:
                return False
    return False


def _join_lines(line: Passage, candidates: Mapping[Passage, list[Candidate]]) -> None:
    """In a copy that lost its marks, a cell may hold the old figure over the new one."""
    above = next(line.earlier_in_block(), None) if line.spot and line.has_lost_marks else None
    old, new = candidates.get(above, [])[:1] if above else [], candidates[line][:1]
    if old and new and all(c.quantity and c.text == c.passage.text for c in (*old, *new)):
        new[0].replaces = old[0]
