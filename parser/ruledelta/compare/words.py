"""Words, and which of them two texts share.

A figure is one word. Spacing, hyphenation, bullets and the style of quotes and dashes make no
difference. Shared words are chosen so that what is left forms the phrases a person would mark: a
stray "the" inside a rewritten passage is not kept, and a change starts at a sentence or clause
where it can.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple
from zlib import crc32

from rapidfuzz.distance import Levenshtein

from ruledelta.compare.chain import Pair, heaviest_chain

ELISION = "***"

_WORD = re.compile(
    r"""
      (?P<elision> (?:\*[ ]*){2,}\* | (?:\.[ ]?){2,}\.(?!\w) | … )           # * * *
    | (?: (?<![\w)%.])(?<![\d%][ ]) [-−–+] )? [$€£¥]? (?: (?<![\w.)])\. )? \d  # -$30,050.00  .05
      (?: \w | [.,:/](?=\d) | \.(?=[A-Z]\b) | \(\w{1,4}\) )* %?              # 8:30  406(b)  524.A
    | (?: [^\W\d]\. ){2,}                                                    # a.m.
    | \( (?: \w | [ivx]{2,4} | \d\d ) \)                                     # (iii)
    | \w+ (?: (?: ['’] | [-‐‑\xad](?=[^\W\d]) ) \w+ )*                       # E-mini  day's
    | -{2,} | ''
    | [^\s•●○◦▪■·\xad\u200b\ufeff\uf0b7]
    """,
    re.VERBOSE,
)
_PLAIN = str.maketrans(
    {**dict.fromkeys('‘’‚`′“”„″"', "'"), **dict.fromkeys("‐‑‒–—―−\xad", "-"), "⁄": "/"}
)
# "30 %", "$ 5", "406 (b)"
_LOOSE_SPACE = re.compile(r" (?=[%(])|(?<=[$€£¥]) ")
_HYPHENS = frozenset("-‐‑\xad")

# What a shared word is worth, and what it costs on each side to start or end a change at a place.
# So one shared word does not split a change in two, but two words or one figure do.
_FIGURE, _ORDINARY, _PUNCTUATION = 2.0, 1.0, 0.5
_AT_LINE, _AT_SENTENCE, _AT_CLAUSE, _AT_WORD, _IN_BRACKET = 0.02, 0.12, 0.21, 0.3, 0.33
# When two paragraphs change places and one is reworded, the reworded one should show as moved.
# So the words of a paragraph that is unchanged count this many times.
_UNTOUCHED = 4
_SENTENCE_ENDS = frozenset(".?!:;")
_CLAUSE_ENDS = _SENTENCE_ENDS | {","}
# The search weighs every pair of equal words. Past this many pairs for each word, a quick diff
# first cuts the texts at shared passages of _LANDMARK words.
_PAIRS_PER_WORD = 25
_LANDMARK = 8


class Word(NamedTuple):
    """A word's comparable form, which of several texts it is in, and where."""

    key: str
    text: int
    start: int
    end: int


@lru_cache(maxsize=1 << 16)
def _key(word: str) -> str:
    key = unicodedata.normalize("NFKC", word.translate(_PLAIN)).replace("''", "'")
    if key[0] == "-" and not key.strip("-"):
        return "-"
    return key.replace("-", "") if key[0].isalpha() else key


def split(texts: Sequence[str]) -> list[Word]:
    """The words of several texts, as one sequence."""
    return [
        Word(ELISION if found.lastgroup else _key(found[0]), number, *found.span())
        for number, text in enumerate(texts)
        for found in _WORD.finditer(text)
    ]


def keys(text: str) -> tuple[str, ...]:
    """What is left of a text when its typography is set aside."""
    return tuple([ELISION if found.lastgroup else _key(found[0]) for found in _WORD.finditer(text)])


def are_equivalent(old: str, new: str) -> bool:
    """Whether two phrases differ only in where they break: "settle- ment", "406(b) (ii)"."""
    was, now = (_LOOSE_SPACE.sub("", " ".join(text.split())) for text in (old, new))
    if keys(was) == keys(now):
        return True
    was, now = ("".join(keys(text)).replace("-", "") for text in (old, new))
    return was == now and was.isalpha() and not _HYPHENS.isdisjoint(old + new)


def shared(old: Sequence[Word], new: Sequence[Word], *, every_word: bool = False) -> list[Pair]:
    """The positions of the words that stay. With `every_word`, even a lone one does."""
    if _affordable(old, new):
        return _search(old, new, every_word)
    numbers: dict[str, int] = {}
    sides = [[numbers.setdefault(word.key, len(numbers)) for word in side] for side in (old, new)]
    blocks = Levenshtein.opcodes(sides[0], sides[1], score_hint=64).as_matching_blocks()
    pairs: list[Pair] = []
    passed: list[Pair] = []
    i = j = 0
    for block in blocks:
        found = [(block.a + n, block.b + n) for n in range(block.size)]
        if 0 < block.size < _LANDMARK:
            passed += found if block.size > 1 or every_word else []
            continue
        between = old[i : block.a], new[j : block.b]
        if _affordable(*between):
            passed = [(i + a, j + b) for a, b in _search(*between, every_word)]
        pairs += passed + found
        passed, i, j = [], block.a + block.size, block.b + block.size
    return pairs


def _affordable(old: Sequence[Word], new: Sequence[Word]) -> bool:
    counts = Counter([word.key for word in new])
    return sum([counts[word.key] for word in old]) <= _PAIRS_PER_WORD * (len(old) + len(new))


def _search(old: Sequence[Word], new: Sequence[Word], every_word: bool) -> list[Pair]:
    was, now = _places(old), _places(new)
    places: defaultdict[str, list[tuple[int, float]]] = defaultdict(list)
    twins: defaultdict[tuple[int, int], list[tuple[int, float]]] = defaultdict(list)
    for j, word in enumerate(new):
        places[word.key].append((j, _worth(word.key)))
        if place := now[j]:
            twins[place].append((j, _worth(word.key) * _UNTOUCHED))
    candidates = (
        dict(places[word.key] + twins[place]).items()
        if place and place in twins
        else places[word.key]
        for word, place in zip(old, was, strict=True)
    )
    scale = 0.1 if every_word else 1.0
    return heaviest_chain(candidates, (_breaks(old, scale), _breaks(new, scale)))


def _places(words: Sequence[Word]) -> list[tuple[int, int] | None]:
    """For each word of a paragraph of some length, which paragraph that is and where in it."""
    result: list[tuple[int, int] | None] = []
    for _, group in groupby(words, key=lambda word: word.text):
        text = [word.key for word in group]
        name = crc32(" ".join(text).encode())
        result += [(name, at) if len(text) >= _LANDMARK else None for at in range(len(text))]
    return result


def is_figure(key: str) -> bool:
    return not key.isalpha() and any(map(str.isdigit, key))


def _worth(key: str) -> float:
    if is_figure(key):
        return _FIGURE
    return _ORDINARY if len(key) > 1 or key.isalpha() else _PUNCTUATION


def _breaks(words: Sequence[Word], scale: float) -> list[float]:
    costs = [_AT_LINE]
    for left, right in pairwise(words):
        if left.text != right.text:
            costs.append(_AT_LINE)
        elif left.key == "(" or right.key == ")" or (right.key == "'" and left.end == right.start):
            costs.append(_IN_BRACKET)
        elif left.key in _SENTENCE_ENDS:
            costs.append(_AT_SENTENCE)
        elif left.key in _CLAUSE_ENDS or right.key in _CLAUSE_ENDS:
            costs.append(_AT_CLAUSE)
        else:
            costs.append(_AT_WORD)
    return [cost * scale for cost in (*costs, _AT_LINE)]
