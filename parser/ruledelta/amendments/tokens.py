"""A sentence as the words that carry its meaning, each with its class.

Phrases that mean the same get the same key, and fillers are dropped, so that two sentences that
differ only in style give the same keys.
"""

import re
from functools import cache
from itertools import takewhile

from msgspec import Struct

from ruledelta import vocabulary
from ruledelta.dates import MONTHS

FORCES = ("prohibition", "duty", "permission")

_NUMBERS: list[str] = vocabulary.load("amendments")["style"]["numbers"]
_SYNONYMS: list[list[str]] = vocabulary.load("amendments")["style"]["synonyms"]
_FIGURE = r"(?:(?<!\w)[-−+])?\.?\d+(?:[.,:/]\d+)*|[$€£¥%<>≤≥=±½¼¾]"
_ITEM = r"\((?:\d{1,3}|[ivx]{1,6}|[a-z]{1,2})\)"
# "406(b)(ii)", "38602.C", "5c(c)", "(b)", "IV"
_CITED = rf"(?:(?:\d\w*(?:[.-]\w+)*|(?-i:[A-Z]|[IVX]+)\b)\.?(?: ?{_ITEM})*|(?:{_ITEM})+)"
# "4.", "7104.B." or ".02" at the head of a paragraph
_LABEL = r"^(?:(?:\d[\w.]*|[a-z])\.|\.\d\d|\d+(?:\.\d+){2,})(?=$| (?-i:[A-Z]))"
# "five (5)" is one number.
_REPEATED = re.compile(r"(?<=[a-z]) \(\d+\)")


class Token(Struct):
    text: str
    key: str
    # A class of vocabulary/amendments.toml, or a group that `_scanner` names, or "time".
    kind: str


def matches(key: str, text: str) -> bool:
    return vocabulary.phrases("amendments", key).fullmatch(text) is not None


def tokens(sentence: str) -> list[Token]:
    found: list[Token] = []
    for match in _scanner().finditer(sentence):
        kind, text = match.lastgroup or "", match[0]
        if kind == "citation":
            found += [Token(word, word.casefold().rstrip("s."), kind) for word in _cited(text)]
        elif kind.startswith("synonym"):
            key = _SYNONYMS[int(kind.removeprefix("synonym"))][0]
            found.append(Token(text, key, "exception" if key == "if" else "word"))
        elif kind != "filler":
            found.append(Token(text, kind if kind in FORCES else _key(text, kind), kind))
    _mark_times(found)
    _mark_denials(found)
    return found


def _cited(citation: str) -> list[str]:
    """ "Rules 5 and 6(a)" gives "Rules", "5" and "6(a)"."""
    head, _, numbers = citation.partition(" ")
    return [head, *re.findall(rf"(?<!\w){_CITED}", numbers, re.IGNORECASE)]


@cache
def _scanner() -> re.Pattern[str]:
    def words(key: str) -> str:
        return vocabulary.choice("amendments", key)

    def either(phrases: list[str]) -> str:
        return "|".join(sorted(phrases, key=len, reverse=True))

    classes = {name: words(f"classes.{name}") for name in vocabulary.load("amendments")["classes"]}
    spelled = rf"{either(_NUMBERS)}|{words('style.large_numbers')}"
    joined = r",? (?:and |or |through |to )?"
    phrases = {
        "scope": classes.pop("scope"),
        **{force: classes.pop(force) for force in ("prohibition", "permission")},
        "describing": rf"(?:shall|will)(?= {words('style.describing')}\b)(?! be (?:req|resp|liab))",
        **classes,
        **{f"synonym{index}": either(row) for index, row in enumerate(_SYNONYMS)},
        "unit": rf"{words('time.units')}|(?-i:{'|'.join(map(str.capitalize, MONTHS))})(?= \d)",
        "filler": words("style.fillers"),
    }
    parts = [
        rf"(?P<citation>(?:\b{words('citation.heads')} |§+ ?){_CITED}"
        rf"(?:{joined}{_CITED}(?!\w| (?:\w+ )?{words('time.units')}))*)",
        rf"(?P<item>(?<!\w){_ITEM}|{_LABEL})",
        r"(?P<address>(?:https?://|www\.|\b[\w.]+@)\S*\w)",
        *(rf"(?P<{name}>(?<!\w)(?:{pattern})(?!\w))" for name, pattern in phrases.items()),
        rf"(?P<number>\b(?:{spelled})\b(?: \(\d+\))?|{_FIGURE})",
        r"(?P<word>[^\W\d]+(?:['’]s\b)?)",
    ]
    return re.compile("|".join(parts), re.IGNORECASE)


def _key(text: str, kind: str) -> str:
    text = text.casefold()
    if kind == "number":
        text = _REPEATED.sub("", text)
        return str(_NUMBERS.index(text)) if text in _NUMBERS else text.replace(",", "")
    return re.sub(r"['’]s$|[. ]|(?<=\w\w[^s])s$", "", text)


def _mark_times(found: list[Token]) -> None:
    """A unit of time and the numbers and words that hang on it are all of the class "time"."""
    units = [i for i, t in enumerate(found) if t.kind == "unit" or re.match(r"\d+:", t.text)]
    for index in units:
        found[index].kind = "time"
        for side in (reversed(found[:index]), found[index + 1 :]):
            for token in takewhile(_may_be_of_a_time, side):
                token.kind = "time"


def _may_be_of_a_time(token: Token) -> bool:
    is_word = matches("time.parts", token.text) or matches("time.parts", token.key)
    return is_word or token.kind in ("number", "deadline")


def _mark_denials(found: list[Token]) -> None:
    """In "No member may trade", "may" forbids."""
    if found and found[0].kind == "negation":
        modal = next((token for token in found if token.kind in FORCES), None)
        if modal:
            modal.kind = modal.key = "prohibition"
            del found[0]
