"""The one sentence splitter."""

import re
from collections.abc import Iterator

# "a.m.", "No.", "U.S."
_ABBREVIATION = (
    r"\b(?:[A-Za-z]|No|Nos|Inc|Co|Corp|Ltd|Mr|Ms|vs|St|Ft|Mt|oz|lbs?|bu|ft|bd|approx|Sec|Min|Max)\."
)
_OPENERS = "The|If|In|For|All|Each|Any|A|This|These|There|Trading|It|No|Effective|On|Such"
# The space after a full stop, where a sentence starts. "p.m. The" ends one, "p.m. CT" does not.
_BREAK = re.compile(
    rf"{_ABBREVIATION}(?! +(?:{_OPENERS})\b)|[.?!][”\")¹²³⁰-⁹]*(\s+)(?=[A-Z“\"(*]|\d+%)"
)
# Far beyond any real sentence; cutting there keeps the work on one sentence bounded.
_LONGEST = 2000


def sentence_spans(text: str) -> Iterator[tuple[int, int]]:
    """Where each sentence starts and ends."""
    start = 0
    breaks = [found.span(1) for found in _BREAK.finditer(text) if found[1]]
    for end, following in [*breaks, (len(text), len(text))]:
        while start < end:
            stop = end
            if end - start > _LONGEST:
                stop = text.rfind(" ", start + 1, start + _LONGEST) + 1 or start + _LONGEST
            yield start, stop
            start = stop
        start = following


def sentences(text: str) -> list[str]:
    return [text[start:end] for start, end in sentence_spans(text)]
