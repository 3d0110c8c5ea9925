"""What a product's name looks like, in a heading, in a cell and in a sentence."""

import re
from functools import lru_cache
from typing import NamedTuple

from ruledelta import vocabulary
from ruledelta.dates import MONTHS
from ruledelta.model import ProductKind
from ruledelta.terms.context.words import Hit, fold, plain_words, read_words, word_list
from ruledelta.terms.fields import is_worded

GENERIC, SIZES, EXCHANGES, _OPENERS, _TOPICS, _CLASSES = (
    word_list("names", key)
    for key in ("generic", "sizes", "exchanges", "openers", "topics", "classes")
)
SERIES = word_list("names", "series")
_JOINTS = frozenset(vocabulary.load("wording")["names"]["joints"])
_MONTHS = frozenset(fold(month.title()) for month in MONTHS)
_MAX_WORDS = 24
_MAX_LENGTH = 200

_KIND = (
    r"(?:(?:swap )?futures?(?: options?(?! on\b))?|options?|swaps?|forwards"
    r"|(?:binary|call spread|event) contracts?)"
)
KIND = re.compile(rf"\b{_KIND}\b", re.I)
# The same, or the "Contract" of "Egg Price Contract".
_KIND_OR_CONTRACT = re.compile(rf"\b(?:(?i:{_KIND})|Contracts?(?! [A-Z]|:| [Mm]onth))\b")
# " on the Acme 30 Index" after "options"
_ON_WHAT = re.compile(
    r"(?: contracts?)? on (?:the )?((?:[A-Z\d](?:[\w&®™/-]|(?<=[A-Z])\.)*(?: (?=[A-Z\d]))?){1,12}+)"
)
# " and options" after "Acme futures"
_AND_OPTIONS = re.compile(r"(?i)(?<=futures)(?: \([^()]*\))?(?: and | & |/)(options)\b(?! on)")
# " (AB) futures", which shows that the words before it name an underlying future
_KIND_NEXT = re.compile(rf"(?: \([^()]*\)| [A-Z]\S*| and| nano){{0,9}} (?i:{_KIND})\b")
# "Options on the " before a name
_OPTIONS_ON = re.compile(r"\b((?i:options?)|Event Contracts?)(?: contracts?)? (?i:on) (?:the )?$")
# One word of a name, or an aside within it: "E-mini®", "(Platts)", "Smith and Roe's"
_PIECE = re.compile(r"\([^()]{1,40}\)|[A-Z]\w+ (?:and|&) [A-Z]\w+[’']s|\S+")
# "5,000 " in "5,000 Corn futures", but not "30 " in "30 Day Rate futures"
_COUNT = re.compile(
    r"(?:\$?[\d,.]+|(?i:one|two|three|four|five|six|seven|eight|nine|ten)) "
    r"(?!(?i:day|week|month|year|yr|oz|ounce|troy)\b)"
)
# "Houston to" in the name of a route, but not "Amendments to"
_ROUTE = re.compile(
    r"[A-Z][a-z]+(?<!ment)(?<!ments)(?<!ion)(?<!ions)(?<!ge)(?<!ges)(?<!ant) (?:to|at)$"
)
# "BTIC on ", "TAS on ", " TAS" at the end
_TRADE_TYPE = re.compile(
    r"^(BTIC|TAS|TAM|TACO|TMAC)(?: on)? | (BTIC|TAS|TACO)(?= [Ff]utures|$)| Calendar Spreads?$"
)
# "Summary Specifications Chart for the ", "Contract: "
_HEADING_LEAD = re.compile(
    r"^.*\b(?:specifications?|chart|conditions|terms|certification|listing)"
    r"(?: for| of|:| [-–—]) (?:the )?"
    r"|^(?:contract|product)(?:(?: title| name)?: ?| title )"
    r"|^(?:chapter|section|part|rule) \S+(?: [-–—])? ",
    re.I,
)
# " Contract Specifications"
_HEADING_TAIL = re.compile(
    r"[\s:–—-]+(?:(?:contract|product) )?"
    r"(?:specifications?|specs|descriptions?|terms(?: and conditions)?|rules)$",
    re.I,
)
# "Futures Contracts ($5 Multiplier)", "Options on …"
_ENDS_AS_NAME = re.compile(
    rf"\b(?:{_KIND}|contracts?)(?: [-–] Weeks? \S+)?(?: \([^()]*\))*$"
    r"|^(?:\w+[- ]){0,3}options? on ",
    re.I,
)
# " Exchange" after "Acme Futures"
_ORGANISATION = re.compile(
    r",? (?:Limited|LIMITED)\b| (?:Market|MARKET)\b|(?i:,? (?:llc|inc|l\.?p|ltd)\b"
    r"| (?:exchange|trading comm|clearing|u\.?s\b|association|commission|industry|committee))"
)
# " Contracts" after "Futures"
_CONTRACT_TAIL = re.compile(r"(?<=future|utures|option|ptions) contracts?\b", re.I)
# ' ("ABC")' within a name, and ' (AB)' or ' (Symbol: AB)' at its end
_DEFINED = re.compile(
    r" ?\([^()]*[“\"][^()]*\)|(?i:(?<=futures|options)|(?<=option|future)|(?<=contract))"
    r" \((?:[^()]*(?i:code|symbol|ticker|chapter|product id)[^()]*|[A-Z\d, /]*[A-Z][A-Z\d, /]*)\)"
)
# ' (AB)' or ' ("AB")' after a name shows that it is one product's, though "and" stands in it.
_ONE_CODE = re.compile(r"(?: contract)? \((?:[\w ]{1,20} )?[“\"]?[A-Z\d]{1,8}[”\"]?[,;)]")
# 'the “Will it rain?” contract'
_QUOTED = re.compile(r"[“\"]([^“”\"]{8,300}\?)[”\"]")
_LAST_JOINT, _COMMA = re.compile(r",? and (?:all )?$"), re.compile(r", $")
_LIST_OPENER = re.compile(r"\b(?:[Tt]he|both|in|for|of|on|its) $")
# "7:00", "PM", "ACME.COM/"
_NOT_A_NAME = re.compile(r"^\$[\d,]+\.\d\d$|\d:\d|^[AP]M$|(?i:\.com|www\.)")
_NOT_BODY = re.compile(r"(?i)\b(?:options?|event contracts?) on\b|\([^()]*\)")
# "Delivery of Acme Futures", "$5 per contract"
_PHRASE = re.compile(
    r"(?i)\b(?:for|in|(?<=s )to|under|with|by|from|per)\b|^(?:\w+ ){1,2}(?:of|on) (?!mex)|[=:;•●▪]"
    r"|(?-i:\d contracts?\b)"
)
# "18.A.009 " or "2. " before a name
_RULE_FIRST = re.compile(
    r"^(?:\d+\.[A-Z]\.\d*|[A-Z]\.\d+|(?:[A-Z]-)?\d\d?\.|[A-H]\.|[IVX]{1,4}\.) "
)
_NAME_GOES_ON = re.compile(r"(?: [A-Z]\S*){0,3} (?:Index|[Ff]utures?|[Oo]ptions?|Contract)\b")
# "Two-Year", which is enough to tell one swap or note from another
_TENOR = re.compile(r"(?i)\b(?:\d+|one|two|three|five|seven|ten)[- ](?:year|month|day|week)\b")
# The kind may stand in the short name alone: 'Acme Index (“AI futures”)'
_KIND_IN_GLOSS = re.compile(r"(?<=Index) \([“\"]\w+ futures[”\"]\)$")
_NUMERAL = re.compile(r"[IVX]+")
_DASH = re.compile(r" (?:--?|[–—/]) |: ")
MARKS = re.compile(
    r" ?\[?[®™℠©]\]?|[*†]+$|(?<=[a-z]{3}) ?(?:SM|TM)\d?\b"
    r"|(?<=utures|ptions)\d$|(?<=Index) \d(?= Futures)"
)
_KINDS: tuple[tuple[ProductKind, re.Pattern[str]], ...] = (
    ("event", re.compile(r"(?i)\b(?:binary|event|forecast) contract|\?$")),
    ("option", re.compile(r"(?i)\boptions?\b")),
    ("futures", re.compile(r"(?i)\bfutures?")),
    ("swap", re.compile(r"(?i)\b(?:swaps?|forwards)\b")),
)


class Name(NamedTuple):
    text: str
    start: int
    end: int


def tidy(name: str) -> str:
    """A name without trademark signs, its code or definition in brackets, or a final "Contract"."""
    name = " ".join(_DEFINED.sub("", MARKS.sub("", name)).split()).strip(" .:,;•●▪")
    name = _RULE_FIRST.sub("", name)
    if name[:1] in '“"' and name[-1:] in '”"':
        name = name[1:-1]
    return _CONTRACT_TAIL.sub("", name)


def without_trade_type(name: str) -> tuple[str, str | None]:
    """The product and the way of trading it in "BTIC on Acme Futures"."""
    found = _TRADE_TYPE.search(name)
    way = found and (found[1] or found[2])
    return _TRADE_TYPE.sub("", name, 1), way.lower() if way else None


def kind_of(name: str) -> ProductKind | None:
    return next((kind for kind, pattern in _KINDS if pattern.search(name)), None)


@lru_cache(maxsize=4096)
def name_words(name: str) -> frozenset[str]:
    """The words by which one name is told from another."""
    return frozenset(plain_words(name)) - GENERIC - EXCHANGES


def is_distinctive(name: str) -> bool:
    """Whether a text could name one product, as opposed to a class of them or a topic."""
    sequence = plain_words(name)
    if (
        not sequence
        or _NUMERAL.fullmatch(name)
        or len(sequence) > _MAX_WORDS
        or len(name) > _MAX_LENGTH
    ):
        return False
    if not re.search(r"[<?]", name) and not word_list("words", "verbs").isdisjoint(sequence):
        return False
    is_opener = sequence[0] in _OPENERS and not re.match(r"\w+-", name)
    is_named = not name[0].islower() or (sequence[0] in _JOINTS and not name.islower())
    own = name_words(re.sub(r"(?i)lead month", "", name)) - _CLASSES - _MONTHS
    return (
        is_named
        and not is_opener
        and bool(_TENOR.search(name) or any(not word.isdigit() for word in own))
    )


@lru_cache(maxsize=1024)
def heading_name(text: str) -> str | None:
    """The product that a heading or a cell names, if it does nothing else."""
    if len(text) > _MAX_LENGTH or not _KIND_OR_CONTRACT.search(text.title()):
        return None
    name = _without_topic(without_lead(_KIND_IN_GLOSS.sub(" Futures", text)))
    plain = without_trade_type(name)[0]
    if not _ENDS_AS_NAME.search(plain) or not is_distinctive(plain) or is_topic(name):
        return None
    body = _NOT_BODY.sub("", plain)
    lower = [word for word in body.split() if word.isalpha() and word.islower()]
    is_phrase: object = any(
        word not in (*_JOINTS, "to", "at") and fold(word) not in GENERIC for word in lower
    )
    is_phrase = is_phrase or _COUNT.match(plain) or re.search(r" [-–—] \w+$", body)
    is_list = len(KIND.findall(body)) > 1 or re.search(
        r"(?i)futures and options|, .*(?:, | and |s$)|(?:\S+ ){3}\S*, ", body
    )
    return None if _PHRASE.search(body) or is_phrase or is_list else name


def is_topic(text: str) -> bool:
    outside = re.sub(r"\([^()]*\)", "", text)
    return not _TOPICS.isdisjoint(plain_words(outside)) or bool(_field_names(outside))


def _field_names(text: str) -> list[Hit]:
    """Without single words that more capitals follow, which a name may hold: "Rent Index"."""
    return [
        hit
        for hit in read_words(text).hits["field"]
        if " " in text[hit.start : hit.end].replace("-", " ")
        or not (is_worded(hit.name) or _NAME_GOES_ON.match(text, hit.end))
    ]


def _without_topic(name: str) -> str:
    """The product in "Tick Size Reduction – Acme Futures", or in "Acme Futures: Price Limits"."""
    first, *rest = _DASH.split(name, 1)
    if rest and (is_topic(first) or re.fullmatch(r"\d+[A-Z]?", first)):
        return rest[0]
    return first if rest and is_topic(rest[0]) else name


def find_names(text: str) -> list[Name]:
    """Every phrase such as "Acme 30 Index futures" or "options on the Acme 30 Index"."""
    if quoted := _QUOTED.search(text):
        return [Name(quoted[1], *quoted.span())]
    names: list[Name] = []
    for kind in _KIND_OR_CONTRACT.finditer(text):
        floor = max(names[-1].end if names else 0, kind.start() - _MAX_LENGTH)
        what = _ON_WHAT.match(text, kind.end())
        is_lead = what and (KIND.search(what[1]) or _KIND_NEXT.match(text, what.end()))
        is_term = any(hit.start < kind.start() < hit.end for hit in _field_names(text))
        if kind.start() < floor or is_term or is_lead or _ORGANISATION.match(text, kind.end()):
            continue
        if found := _names_before(text, floor, kind):
            names += found
        elif what and is_distinctive(what[1]):
            is_option = "option" in kind[0].lower()
            name = f"Options on {what[1]}" if is_option else f"{what[1]} {kind[0].title()}"
            names.append(Name(tidy(name), kind.start(), what.end()))
    return names


def _names_before(text: str, floor: int, kind: re.Match[str]) -> list[Name]:
    """The names that end with one word for their kind: "Rye, Oat and Corn futures" has three."""
    start = _name_start(text, floor, kind.start())
    if start == kind.start():
        return []
    spans = [*_listed_before(text, floor, start), (start, kind.start())]
    if len(spans) == 2 and _ONE_CODE.match(text, kind.end()) and text[spans[0][1] - 1] != ")":
        spans = [(spans[0][0], kind.start())]
    if not is_distinctive(without_trade_type(text[spans[-1][0] : kind.end()])[0]):
        return []
    lead = _OPTIONS_ON.search(text, max(floor, spans[0][0] - _MAX_LENGTH // 3), spans[0][0])
    first = _name_start(text, floor, lead.start()) if lead else spans[0][0]
    prefix = f"{text[first : lead.start()]}{lead[1].title()} on " if lead else ""
    names = [
        Name(tidy(f"{prefix}{_without_topic(text[left:right])} {kind[0].title()}"), left, right)
        for left, right in spans
    ]
    names[0] = names[0]._replace(start=first)
    names[-1] = names[-1]._replace(end=kind.end())
    if also := _AND_OPTIONS.match(text, kind.end()):
        names.append(Name(f"Options on {names[-1].text}", *also.span(1)))
    return names


def _listed_before(text: str, floor: int, start: int) -> list[tuple[int, int]]:
    spans: list[tuple[int, int]] = []
    while joint := (_COMMA if spans else _LAST_JOINT).search(
        text, max(floor, start - len(", and all ")), start
    ):
        start = _name_start(text, floor, joint.start())
        if not is_distinctive(text[start : joint.start()]) or is_topic(text[start : joint.start()]):
            return []
        spans.insert(0, (start, joint.start()))
    return spans if not start or _LIST_OPENER.search(text, max(0, start - 6), start) else []


def _name_start(text: str, floor: int, end: int) -> int:
    """How far back from `end` the words can be those of a name."""
    start = end
    floor = max([floor, *(hit.end for hit in _field_names(text) if hit.end <= end)])
    for piece in reversed(list(_PIECE.finditer(text, floor, end))):
        word = piece[0].lstrip('“"' if piece[0].endswith(")") else '“"(')
        is_joint = word in _JOINTS or (
            _ROUTE.search(text, max(floor, piece.start() - 20), piece.end())
            and _ONE_CODE.search(text, end, end + 40)
        )
        if not is_joint and not _may_be_in_name(word):
            break
        is_count = _COUNT.match(text, piece.start()) is not None
        if (not is_joint or word in SIZES) and word[0] not in "(–-&" and not is_count:
            start = piece.end() - len(word)
        if word != piece[0]:
            break
    return start


def _may_be_in_name(word: str) -> bool:
    is_label = re.fullmatch(r"(?:[A-H]|[IVX]+|[\d.]+)\.", word)
    ends_sentence = is_label or (word.endswith(".") and len(word) > 4 and not word[-2].isupper())
    if not word or word[-1] in ',;:”"' or word == "--" or ends_sentence or _NOT_A_NAME.search(word):
        return False
    if fold(word) in _OPENERS or fold(word) == "contract" or KIND.fullmatch(word):
        return False
    if word[0] == "(":
        return word[-1] == ")" and not re.fullmatch(r"\([a-z\d]{1,2}\)|\([ivx]+\)", word)
    is_owner = word.endswith(("’s", "'s")) and " " not in word
    is_capital = word[:2] != word[:2].lower() or word[0].isdigit() or word[0] in "$®&–-"
    return is_capital and not is_owner


def without_lead(heading: str) -> str:
    """A heading without words such as "Contract:" before a name, or "Specifications" after it."""
    return tidy(_HEADING_TAIL.sub("", _HEADING_LEAD.sub("", tidy(heading))))
