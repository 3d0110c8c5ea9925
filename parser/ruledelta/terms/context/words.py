"""A text's tokens, and the phrases of the vocabulary among them, by spaCy."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from ruledelta import vocabulary
from ruledelta.terms.fields import FIELDS

if TYPE_CHECKING:
    from spacy.matcher import PhraseMatcher
    from spacy.tokenizer import Tokenizer

_WORD = re.compile(r"[^\W_]+")
# These become spaces, which keeps every offset: "non-reviewable" is two words.
_SPACE = re.compile(r"(?<=[^\W\d])[-‑](?=\w)|(?<=\d)[-‑](?=[^\W\d])|[^\S ]")
# "Pre -Opening"
_LOOSE_HYPHEN = re.compile(r"(?<=[a-z]) -([A-Za-z]+)")
# A narrow column breaks a head before its last letter: "Symbo l".
_BROKEN = re.compile(r"(?<=[a-z]{2}) ([b-w])$")
# Every sign is a token, but for those inside a number such as "2,500.25".
_INFIX = re.compile(r"[^\w.,]|(?<!\d)[.,]|[.,](?!\d)")
_PREFIX, _SUFFIX = re.compile(r"^\W"), re.compile(r"\W$")
# A phrase of one kind hides the shorter ones inside it of the kinds that it is listed with.
_HIDES = {
    "field": ("field", "hint"),
    "hint": ("hint",),
    "idiom": ("field", "hint", "qualifier", "signal", "choice", "head"),
}


class Hit(NamedTuple):
    """A phrase of the vocabulary: its span, and the name that it is listed under."""

    start: int
    end: int
    name: str


class Words:
    """`hits` holds, by kind, the phrases of terms.toml and wording.toml."""

    __slots__ = ("_names", "ends", "folded", "hits", "signals", "starts")

    def __init__(self, text: str) -> None:
        tokenizer, matcher, meanings = _lexicon()
        text = _BROKEN.sub(r"\1 ", _SPACE.sub(" ", _LOOSE_HYPHEN.sub(r" \1 ", text)))
        doc = tokenizer(text)
        spans = doc.to_array(["IDX", "LENGTH"]).tolist()
        self.starts: list[int] = [start for start, _ in spans]
        self.ends: list[int] = [start + length for start, length in spans]
        self.folded = [fold(text[start : start + length]) for start, length in spans]
        self.hits: defaultdict[str, list[Hit]] = defaultdict(list)
        self._names: dict[str, list[str]] = {}
        # The end of the phrase that hides each kind, and its span, which may have more meanings.
        hidden: dict[str, tuple[int, int]] = {}
        matches: list[Any] = matcher(doc)
        for key, first, last in sorted(matches, key=lambda match: (match[1], -match[2])):
            kind, name = meanings[key]
            cover = hidden.get(kind)
            if cover and last <= cover[1] and (first, last) != cover:
                continue
            self.hits[kind].append(Hit(self.starts[first], self.ends[last - 1], name))
            for other in _HIDES.get(kind, (kind,)):
                if last > hidden.get(other, (0, 0))[1]:
                    hidden[other] = first, last
        self.signals = frozenset(hit.name for hit in self.hits["signal"])
        if not self.hits["field"]:
            self.hits["field"] = [hit for hit in self.hits["label"] if self._is_all(hit, text)]

    def _is_all(self, label: Hit, text: str) -> bool:
        """Whether a text is a label such as "Tick", with no more than a side or a case."""
        sides = [hit for hit in self.hits["signal"] if hit.name in ("past", "future")]
        known = (label, *self.hits["qualifier"], *sides)
        end = re.split(r"[(:]", text, maxsplit=1)[0]
        starts = (at for at, word in zip(self.starts, self.folded, strict=True) if word.isalnum())
        return label.end <= len(end) and all(
            any(hit.start <= at < hit.end for hit in known) for at in starts if at < len(end)
        )

    def before(self, offset: int, count: int) -> list[str]:
        """The words that end at or before an offset, nearest first."""
        last = bisect_right(self.ends, offset)
        return self.folded[max(0, last - count) : last][::-1]

    def after(self, offset: int, count: int) -> list[str]:
        first = bisect_left(self.starts, offset)
        return self.folded[first : first + count]

    def between(self, start: int, end: int) -> list[str]:
        return self.folded[bisect_left(self.starts, start) : bisect_right(self.ends, end)]

    def within(self, kind: str, start: int, end: int) -> list[Hit]:
        return [hit for hit in self.hits[kind] if start <= hit.start and hit.end <= end]

    def names(self, kind: str) -> list[str]:
        if kind not in self._names:
            self._names[kind] = list(dict.fromkeys(hit.name for hit in self.hits[kind]))
        return self._names[kind]


@lru_cache(maxsize=2048)
def read_words(text: str) -> Words:
    return Words(text)


@lru_cache(maxsize=1 << 14)
def fold(word: str) -> str:
    """A word in lower case, without a plural "s". The month of May stays apart from the verb."""
    if word in ("May", "MAY"):
        return "May"
    word = word.casefold()
    return word[:-1] if len(word) > 3 and word[-1] == "s" and word[-2] != "s" else word


@lru_cache(maxsize=1024)
def plain_words(text: str) -> tuple[str, ...]:
    """The folded words alone, without signs."""
    return tuple(map(fold, _WORD.findall(text)))


@cache
def word_list(table: str, name: str) -> frozenset[str]:
    """One of the lists of single words in wording.toml, folded."""
    return frozenset(map(fold, vocabulary.load("wording")[table][name]))


@cache
def _lexicon() -> tuple["Tokenizer", "PhraseMatcher", dict[int, tuple[str, str]]]:
    """spaCy takes half a second to import, so it is loaded with the first text."""
    from spacy.attrs import LOWER
    from spacy.matcher import PhraseMatcher
    from spacy.tokenizer import Tokenizer
    from spacy.vocab import Vocab

    vocab = Vocab(lex_attr_getters={LOWER: fold})
    tokenizer = Tokenizer(
        vocab,
        prefix_search=_PREFIX.search,
        suffix_search=_SUFFIX.search,
        infix_finditer=_INFIX.finditer,
    )
    matcher, meanings = PhraseMatcher(vocab, attr="LOWER"), {}
    for kind, name, phrases in _phrase_lists():
        matcher.add(f"{kind}:{name}", [tokenizer(phrase) for phrase in phrases])
        meanings[vocab.strings[f"{kind}:{name}"]] = kind, name
    return tokenizer, matcher, meanings


def _phrase_lists() -> Iterator[tuple[str, str, tuple[str, ...]]]:
    for name, field in FIELDS.items():
        yield "field", name, field.names
        yield "hint", name, field.hints
        yield "label", name, field.labels if field.needs is None else ()
        for value, phrases in field.choices.items():
            yield "choice", f"{name}={value}", phrases
    for kind in ("qualifier", "signal", "head", "idiom"):
        for name, phrases in vocabulary.load("wording")[kind].items():
            yield kind, name, phrases
