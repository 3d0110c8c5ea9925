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
