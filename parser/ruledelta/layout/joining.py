"""Lines to running text: hyphens at line ends are mended or kept, and raised digits stay apart."""

import re
from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise

from msgspec.structs import replace

from ruledelta import cues
from ruledelta.layout.lines import between
from ruledelta.spans import cut, text_of, tidy
from ruledelta.styled import Span, Style

SOFT_HYPHEN = "\xad"
HYPHENS = "-‐‑" + SOFT_HYPHEN
PREFIXES = frozenset(cues.WORDS["hyphenated_prefixes"] + cues.WORDS["numbers"])
ENDINGS = frozenset(cues.WORDS["hyphenated_endings"])
RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
# A shorter stump is a word of its own, as in "E-mini".
SHORTEST_STUMP = 2
# In characters, web addresses included.
LONGEST_WORD = 200

# "settle" in "settle-"
STUMP = re.compile(r"([^\W\d_]*).$")
# "ment" in "ment price"
REST = re.compile(r"([^\W\d_]*)")
# "and" in "long- and short-term"
SUSPENDED = re.compile(r"(?:and|or|and/or) ")
# "https://example.com/rules/"
OPEN_ADDRESS = re.compile(r"(?:https?:|www\.)\S*[-/_]$")
# "fees.html", "market-data/fees"
REST_OF_ADDRESS = re.compile(r"\S*(?:[/_]|\w[.-]\w)")
# "ment", "tions": no word of its own
SUFFIX = re.compile(rf"(?:{'|'.join(cues.WORDS['suffixes'])})s?")
PUNCTUATION = "\"'“”‘’()[].,;:!?"


class Joiner:
    """Joins lines. The document's own spelling says whether a word has a hyphen."""

    def __init__(self, texts: Iterable[str]) -> None:
        self._texts = list(texts)

    @cached_property
    def _words(self) -> frozenset[str]:
        """Leaves out the first word of each line, which may be the rest of a broken one."""
        tokens = set(" ".join([text.partition(" ")[2] for text in self._texts]).lower().split())
        return frozenset(token.strip(PUNCTUATION) for token in tokens)

    @cached_property
    def _hyphenates(self) -> bool:
        """Whether the typesetter breaks words at all; a word processor mostly does not."""
        halves = [
            (cues.last_word(above)[:-1].lower(), cues.first_word(below).strip(PUNCTUATION))
            for above, below in pairwise(self._texts)
            if above.endswith(tuple(HYPHENS)) and below[:1].islower()
        ]
        broken = sum(
            stump not in PREFIXES and (stump + rest in self._words or bool(SUFFIX.fullmatch(rest)))
            for stump, rest in halves
        )
        return 4 * broken > len(halves)

    def join(self, lines: Iterable[list[Span]]) -> list[Span]:
        joined: list[Span] = []
        above = ""
        for spans in lines:
            below = text_of(spans)
            if joined:
                self._close_line(joined, above[-LONGEST_WORD:], below, spans[0])
            joined += spans
            above = below
        return finished(joined)

    def _close_line(self, joined: list[Span], above: str, below: str, following: Span) -> None:
        word = above.rpartition(" ")[2]
        if len(word) > 1 and word[-1] in HYPHENS and not SUSPENDED.match(below):
            if self._is_broken_word(word, below):
                last = joined.pop()
                joined += cut([last], 0, len(last.text) - 1)
        elif not (
            (len(word) > 1 and word[-1] in "–—" and word[-2].isalnum() and below[0].isalnum())
            or (word[-1:] == "/" and word[-2:-1].isalpha() and word != "/s/" and "." not in word)
            or (word[-1:] in "/_" and OPEN_ADDRESS.search(word) and REST_OF_ADDRESS.match(below))
        ):
            joined.append(between(joined[-1], following))

    def _is_broken_word(self, word: str, below: str) -> bool:
        front, back = STUMP.search(word[-cues.TAIL :]), REST.match(below)
        if not (front and back and front[1] and back[1]) or OPEN_ADDRESS.search(word):
            return False
        stump, rest = front[1].lower(), back[1].lower()
        if len(stump) < SHORTEST_STUMP or f"{stump}-{rest}" in self._words:
            return False
        if back[1][0].isupper() and not (front[1] + back[1]).isupper():
            return False
        if SUFFIX.fullmatch(rest) or (word[-1] == SOFT_HYPHEN and stump not in PREFIXES):
            return True
        if stump + rest in self._words:
            return self._hyphenates or not (stump in self._words or stump in PREFIXES)
        compound = stump in PREFIXES or rest in ENDINGS or front[1].isupper() != back[1].isupper()
        return self._hyphenates and not (compound or {stump, rest} <= self._words)


def finished(spans: list[Span]) -> list[Span]:
    """Single-spaced, with raised digits as superscript characters and no soft hyphens."""
    done = []
    for span in tidy(spans):
        if span.style and Style.SUPERSCRIPT in span.style:
            span = replace(span, text=span.text.translate(RAISED))
        if SOFT_HYPHEN in span.text:
            span = replace(span, text=span.text.replace(SOFT_HYPHEN, "-"))
        done.append(span)
    return done
