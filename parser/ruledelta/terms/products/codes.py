"""A product's codes and short names, in a cell or in the brackets after its name."""

import re
from typing import NamedTuple

from ruledelta import vocabulary
from ruledelta.model import CodeUse
from ruledelta.terms.context.words import read_words
from ruledelta.terms.products.names import EXCHANGES

Codes = dict[str, CodeUse | None]

_NOT_CODES = frozenset(vocabulary.load("wording")["names"]["not_codes"])
# "6E", "LEAGUE", but not the chapter "63A"
CODE = re.compile(
    r"(?<![\w.&$<])(?!\d{2,}[A-Z]?\b)(?=\d*[A-Z])[A-Z\d]{1,24}"
    r"(?![\w&>]|\.\w|-[a-z]|[- ]\d+-\d|-\d\d)"
)
# "RY1-RY5", "“1RY” through “5RY”": a code for each week
CODE_RANGE = re.compile(
    r"\b([A-Z]{0,4})(\d)([A-Z]{0,4})[”\"]?(?: ?[-–] ?| through | to )[“\"]?\1(\d)\3\b"
)
# "Cash Index Ticker: ABC" and "Chapter 29D", which are no codes of the product
_OTHER_CODE = re.compile(
    r"(?i:index|underlying)[\w ]{0,16}?[:–-] ?\w+|\w+ through \w+|\bN/A\b|(?i:chapter|rule):? \S+"
)
# "symbol AB", "Code: 70", "Rulebook: RAIN"
_LABELLED = re.compile(
    r"(?i:\b(?:codes?|symbols?|tickers?)\b(?: for [^.,;:]{1,60}?)?"
    r"(?: (?:is|are|will be|shall be|of))?:?|^Rulebook:) "
    r"((?:[“\"]?[A-Z\d]{1,24}\b[”\"]?(?:,? and |, | ?/ ?| ?[-–] ?)?)+)"
)
_MAY_LABEL = re.compile(r"ode|ymbol|icker|ODE|YMBOL|ICKER|Rulebook:")
# "AB: " or "AB (" before a name
_CODE_BEFORE = re.compile(r"(?:^|[•;,] |and )([A-Z\d]{0,4}[A-Z][A-Z\d]{0,4})(?:: | [-–—] | \()$")
_USES: tuple[tuple[CodeUse, re.Pattern[str]], ...] = (
    ("btic", re.compile(r"\bBTIC\b")),
    ("tas", re.compile(r"\bTAS\b")),
    ("trading", re.compile(r"(?i)globex|trading|ticker|screen")),
    ("clearing", re.compile(r"(?i)clear")),
)
# ' contract (Code: AB) (“Rye”)' after a name
_BRACKETS = re.compile(r"(?i)[®™*]?(?: contracts?)?((?: ?\([^()]{1,160}\)){1,3})")
_QUOTED = re.compile(r"[“\"]([^“”\"]{1,60}?)[,.]?[”\"]")
_TOGETHER = re.compile(
    r"(?i)\b(?:together|collectively|jointly|call(?:ed)?|(?<!such )as)\b"
    rf"[^“\"()]{{0,24}}{_QUOTED.pattern}"
)
# "calls them together the Pulse Futures", without quotation marks
_CALLED = re.compile(
    r"\b(?:together|collectively|jointly),? (?:as )?the "
    r"((?:[A-Z][\w-]* ){1,3}(?:Futures|Options|Contracts))"
)
_MEANS = re.compile(rf"{_QUOTED.pattern} (?:means|refers to|shall mean)\b")
_CHAPTER = re.compile(r"(?i)\bchapter:? (\w+)")


class Gloss(NamedTuple):
    """What the brackets of a name define."""

    codes: Codes
    aliases: list[str]
    chapters: list[str]


def codes_in(text: str, label: str = "") -> Codes:
    """The codes in a cell or a bracket, with the use that the words or the `label` give each."""
    found: Codes = {}
    # A narrow column breaks "WHB" before its last letter.
    text = re.sub(r"^([A-Z\d]{2,3})\s([A-Z\d])$", r"\1\2", text)
    parts = re.split(r"[;\n]|,(?= [A-Za-z ]+:)", CODE_RANGE.sub(_spelled_range, text))
    labels = label.split("/")
    if len(labels) == len(text.split("/")) > 1:
        parts = text.split("/")
    for part, own in zip(
        parts, labels if len(labels) == len(parts) else [label] * len(parts), strict=True
    ):
        rest = _OTHER_CODE.sub(" ", part)
        numeric = re.findall(r"(?i:code:? )(\d\d)\b" if not label else r"^(\d\d)$", rest.strip())
        use = next((use for use, words in _USES if words.search(f"{own} {rest}")), None)
        for code in (*CODE.findall(rest), *numeric):
            is_word = len(code) < 2 and sum(word.islower() for word in rest.split()) > 3
            if code not in _NOT_CODES and code.lower() not in EXCHANGES and not is_word:
                found.setdefault(code, use)
    return found


def _spelled_range(found: re.Match[str]) -> str:
    weeks = range(int(found[2]), int(found[4]) + 1)
    return " ".join(f"{found[1]}{week}{found[3]}" for week in weeks) or found[0]


def gloss_of(text: str, start: int, end: int) -> Gloss:
    """The codes and short names in the brackets inside the name at this span, and after it."""
    after = _BRACKETS.match(text, end)
    inside = re.findall(r"\((?:[^()]*[“\"][^()]*|[A-Z\d]{2,5})\)(?! [A-Z]\w+ )", text[start:end])
    inside = [bracket for bracket in inside if bracket[1] in '“"' or not after]
    gloss = Gloss({}, [], [])
    for bracket in (*inside, *re.findall(r"\([^()]*\)", after[1] if after else "")):
        bracket = _TOGETHER.sub("", bracket[1:-1])
        for alias in _QUOTED.findall(bracket):
            is_code = CODE.fullmatch(re.sub(r"(?i) (?:futures?|options?|contracts?)$", "", alias))
            if not is_code:
                gloss.aliases.extend([] if read_words(alias).hits["field"] else [alias])
                bracket = bracket.replace(alias, "")
        if _LABELLED.search(bracket) or not re.search(r"[a-z]{3,} [a-z]{3,} [a-z]{3}", bracket):
            gloss.codes.update(codes_in(bracket))
        gloss.chapters.extend(_CHAPTER.findall(bracket))
    if not gloss.codes and (before := _CODE_BEFORE.search(text, max(0, start - 16), start)):
        gloss.codes.update(codes_in(before[1]))
    return gloss


def labelled_codes(text: str) -> list[tuple[int, Codes]]:
    """Where a text says "symbol AB", and the codes that it gives there."""
    found = []
    for match in _LABELLED.finditer(text) if _MAY_LABEL.search(text) else ():
        label = text[max(0, match.start() - len("Underlying index ")) : match.start(1)]
        if not re.search(r"(?i)index \w+:? $|underlying|identifier|revenue", label):
            found.append((match.start(), codes_in(match[1], label.replace("/", " "))))
    return found


def family_names(text: str) -> list[tuple[str, int, int]]:
    """Each name that a sentence gives to several products, with the span that lists them.

    They stand before 'together the “Majors”', and after '“Majors” means'.
    """
    if "”" not in text and '"' not in text:
        return [(found[1], 0, found.start()) for found in _CALLED.finditer(text)]
    after, before = list(_MEANS.finditer(text)), list(_TOGETHER.finditer(text))
    ends = [found.start() for found in after[1:]] + [len(text)]
    starts = [0] + [found.end() for found in before]
    return [
        *((found[1], found.end(), end) for found, end in zip(after, ends, strict=False)),
        *((found[1], start, found.start()) for found, start in zip(before, starts, strict=False)),
    ]
