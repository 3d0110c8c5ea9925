"""Cuts a sentence between its values, so that each has the words that are about it."""

import re
from collections.abc import Sequence
from itertools import pairwise

# From the surest place to cut to the least sure. A word of the first four opens the later clause.
_CUTS = tuple(
    re.compile(pattern, re.I)
    for pattern in (
        r"[;•\n]",
        r"\b(?:except|but|while|whereas|provided|save|with(?= no | an? ))\b",
        r", (?=(?:and|or|with)\b)",
        r"\b(?:and|or)\b(?! (?:more|less|fewer|below|above|greater|higher|lower|down|short"
        r"|net short|control|beyond|exceeds?|in excess|equal)\b)",
        r",(?!\d)| / ",
    )
)


def cut_between(text: str, start: int, end: int, wholes: Sequence[tuple[int, int]]) -> int | None:
    """Where to cut between two offsets, but not inside one of `wholes`, such as a list of names."""
    for pattern in _CUTS:
        places = [found.start() for found in pattern.finditer(text, start, end)]
        free = [at for at in places if not any(first < at < last for first, last in wholes)]
        if free:
            return free[-1]
    return None


def clauses(
    text: str, spans: Sequence[tuple[int, int]], wholes: Sequence[tuple[int, int]]
) -> list[tuple[int, int]]:
    """The clause of each span. Spans that nothing parts share one."""
    cuts = [cut_between(text, one[1], other[0], wholes) for one, other in pairwise(spans)]
    starts, ends = [0], [len(text)]
    for cut in cuts:
        starts.append(starts[-1] if cut is None else cut)
    for cut in reversed(cuts):
        ends.append(ends[-1] if cut is None else cut)
    return list(zip(starts, reversed(ends), strict=True))[: len(spans)]
