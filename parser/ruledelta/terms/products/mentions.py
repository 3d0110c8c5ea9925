"""Where a text speaks of the filing's products: by name, short name or code, or as a class."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import Literal, NamedTuple, get_args

from ruledelta import vocabulary
from ruledelta.model import ProductKind
from ruledelta.terms.context.words import Words, fold, plain_words, read_words, word_list
from ruledelta.terms.products.catalogue import IN_PASSING, Catalogue, Listing
from ruledelta.terms.products.codes import CODE_RANGE
from ruledelta.terms.products.names import EXCHANGES, GENERIC, SIZES
from ruledelta.terms.values.numerals import CARDINALS

Products = tuple[Listing, ...]
# "part" is some words of a name, in capitals or before "futures"; "lower" is some in lower case.
# "term" is a defined word that names nothing by itself, such as “Contracts”.
How = Literal["code", "name", "alias", "term", "part", "lower"]

_KIND_WORDS: dict[str, ProductKind | None] = {
    "future": "futures",
    "option": "option",
    "contract": None,
    "product": None,
}
_EVERY = frozenset(("each", "all", "every", "any", "both", "either"))
_DETERMINERS = ("the", "each", "both", "all", "these", "those", "either", "its", "such", "this")
# Signs and small words that may stand inside a name.
_INSIDE = GENERIC | EXCHANGES | set("()/&.®™$%'’–-\"“”s")
# What joins the products of one list.
_JOINT = re.compile(r"(?i)(?:[\s,/&“”\"()–-]|\b(?:and|or|the|both|as well as|in|for|through)\b)*")


class Mention(NamedTuple):
    start: int
    end: int
    products: Products
    how: How
    # Every product whose name holds the words, where `products` are the likeliest of them.
    wider: Products = ()
    # "btic" or "tas", where it is a code for that way of trading.
    use: str | None = None
    # The mentions that a list is made of.
    members: "tuple[Mention, ...]" = ()


class Class(NamedTuple):
    """Words such as "both futures", "the Option" or "all six contracts"."""

    start: int
    end: int
    kind: ProductKind | None
    number: int | None
    is_plural: bool
    # "each", "all", "any"
    is_all: bool


class Mentions:
    """Finds the products of a finished catalogue."""

    def __init__(self, catalogue: Catalogue, families: dict[str, Products]) -> None:
        self._catalogue = catalogue
        self._aliases: dict[str, list[tuple[tuple[str, ...], Products]]] = {}
        owners: dict[str, list[Listing]] = {}
        for listing in catalogue.listings:
            for alias in listing.aliases:
                owners.setdefault(alias, []).append(listing)
        # “Futures”, defined anew in each chapter, is the name of none of them.
        defined = {alias: tuple(found) for alias, found in owners.items() if len(found) == 1}
        for alias, products in (defined | families).items():
            if sequence := plain_words(alias):
                self._aliases.setdefault(sequence[0], []).append((sequence, products))
        self._found: dict[str, list[Mention]] = {}

    def each(self, text: str) -> list[Mention]:
        return [member for found in self.lists(text) for member in found.members or (found,)]

    def lists(self, text: str) -> list[Mention]:
        """The mentions in order, with those that "and" or a comma joins made into one."""
        if text not in self._found:
            self._found[text] = _joined(text, list(self._single(text)))
        return self._found[text]

    def _single(self, text: str) -> Iterator[Mention]:
        words, index = read_words(text), 0
        while index < len(words.folded):
            found = None
            if (
                words.folded[index] in self._aliases
                or words.folded[index] in self._catalogue.by_word
            ):
                options = (self._alias(text, words, index), self._name(text, words, index))
                found = max(filter(None, options), key=lambda m: m.end, default=None)
            code = self._code(text, words, index)
            if code and not (found and found.end > code.end):
                found = code
            index += 1
            if found:
                yield found
                while index < len(words.starts) and words.starts[index] < found.end:
                    index += 1

    def _code(self, text: str, words: Words, index: int) -> Mention | None:
        start, end = words.starts[index], words.ends[index]
        listings = self._catalogue.by_code.get(code := text[start:end])
        if not listings or ((code.isdigit() or len(code) < 2) and text.strip() != code):
            return None
        span = CODE_RANGE.match(text, start)
        following = _kind(words.folded[index + 1 : index + 2])
        wider = tuple(listings)
        # "RY options" are the options on the futures with that code.
        if following == "option" and all(item.kind == "futures" for item in listings):
            wider = tuple(self._catalogue.holding(listings[0].words))
        end = span.end() if span else words.ends[index + bool(following)]
        use = listings[0].codes[code]
        products = _likeliest(wider, listings[0].words, following)
        return Mention(start, end, products, "code", wider, use if use in ("btic", "tas") else None)

    def _alias(self, text: str, words: Words, index: int) -> Mention | None:
        start = words.starts[index]
        aliases = sorted(
            self._aliases.get(words.folded[index], ()), key=lambda alias: -len(alias[0])
        )
        for sequence, products in aliases if not text[start].islower() else ():
            last = index + len(sequence)
            is_generic = GENERIC.issuperset(sequence)
            is_used = not is_generic or (
                words.folded[index - 1 : index] in (["the"], ["each"], ["both"])
                and not text[words.ends[index] :].startswith((" on", " M", " S"))
            )
            is_other = _kind(words.folded[last : last + 1]) == "option" != products[0].kind
            if tuple(words.folded[index:last]) == sequence and is_used and not is_other:
                return Mention(
                    start, words.ends[last - 1], products, "term" if is_generic else "alias"
                )
        return None

    def _name(self, text: str, words: Words, first: int) -> Mention | None:
        """The longest stretch from here whose words are all in one product's name."""
        own, last, wider = frozenset[str](), first, list[Listing]()
        for index in range(first, len(words.folded)):
            word = words.folded[index]
            if word in _KIND_WORDS and not _goes_on(words, index):
                last = index
                break
            if word == "," and wider and all("," in item.name for item in wider[:9]):
                continue
            if word not in _INSIDE or (index == first):
                is_list = words.folded[index - 1] == "and" and index > first
                holding = [item for item in wider if word in item.words] if own else None
                if word in own:
                    holding = [item for item in wider if plain_words(item.name).count(word) > 1]
                if holding == [] or (is_list and len(own) < 2):
                    break
                own, last, wider = (
                    own | {word},
                    index,
                    holding or self._catalogue.by_word.get(word, []),
                )
        if not wider:
            return None
        lead = [
            w
            for w in words.before(words.starts[first], 4)
            if w not in EXCHANGES | {"the", "contract"}
        ]
        is_option = lead[:2] == ["on", "option"]
        kind = "option" if is_option else _kind(words.folded[last : last + 2])
        start, end = words.starts[first], words.ends[last]
        has_kind = words.folded[last] in _KIND_WORDS
        is_whole = any(own == item.words for item in wider)
        # "the quarterly contract" picks one of the products, and "the quarterly month" none.
        is_picked = words.folded[first - 1 : first] == ["the"] and words.folded[last] == "contract"
        is_picked = is_picked and words.after(end, 1) != ["month"] and bool(own - _unsafe())
        if not (
            own - _common()
            or (is_picked and len(wider) < len(self._catalogue.listings))
            or (is_whole and has_kind)
            or (has_kind and text[start].isupper() and own - _unsafe())
        ):
            return None
        if words.folded[last + 1 : last + 3] in (
            ["and", "option"],
            ["/", "option"],
        ) and words.folded[last + 3 : last + 4] != ["on"]:
            end, kind = words.ends[last + 2], None
            products = (*_likeliest(wider, own, "futures"), *_likeliest(wider, own, "option"))
        else:
            products = _likeliest(wider, own, kind)
        is_lower = text[start:end].islower()
        how: How = (
            "name" if is_whole and has_kind else "lower" if is_lower and not has_kind else "part"
        )
        start = text.lower().rfind("option", 0, start) if is_option else start
        return Mention(start, end, tuple(dict.fromkeys(products)), how, tuple(wider))


@lru_cache(maxsize=256)
def classes(words: Words) -> list[Class]:
    found = []
    for index, word in enumerate(words.folded):
        is_counted = _is_counted(words.folded, index)
        if word not in _KIND_WORDS and word not in ("both", "neither") and not is_counted:
            continue
        lead = words.folded[max(0, index - 3) : index + 1]
        start, end = words.starts[index], words.ends[index]
        is_idiom = any(hit.start <= start < hit.end for hit in words.hits["idiom"])
        is_determined = any(word in _DETERMINERS for word in lead) or len(words.folded) < 3
        is_other = not {"underlying", "corresponding", "related", "referenced"}.isdisjoint(lead)
        if not is_idiom and not is_other and (is_determined or _KIND_WORDS.get(word) or is_counted):
            number = max(CARDINALS.get(word, 2 * (word in ("both", "either"))) for word in lead)
            is_all = not _EVERY.isdisjoint(words.folded[max(0, index - 4) : index + 1])
            is_plural = is_all or end - start > len(word) or word not in _KIND_WORDS
            kind = _KIND_WORDS.get(word)
            found.append(Class(start, end, kind, number if number > 1 else None, is_plural, is_all))
    return found


def _is_counted(words: list[str], index: int) -> bool:
    """ "all three", "each of the four", "the other two"."""
    lead = words[max(0, index - 2) : index]
    is_led = lead[-1:] in (["all"], ["those"], ["these"], ["other"]) or lead == ["of", "the"]
    is_time = words[index + 1 : index + 2] in (["nearest"], ["month"], ["day"], ["year"], ["near"])
    return words[index] in CARDINALS and is_led and not is_time


def _kind(sequence: Sequence[str]) -> ProductKind | None:
    """The kind that "futures", "options" or "futures options" names."""
    if list(sequence[:2]) == ["future", "option"]:
        return "option"
    return _KIND_WORDS.get(sequence[0]) if sequence else None


def _goes_on(words: Words, index: int) -> bool:
    """Whether the word for a kind is inside a name, as in "Weekly Options on Rye Futures"."""
    return words.folded[index : index + 2] == ["option", "on"]


def _likeliest(
    wider: Sequence[Listing], words: frozenset[str], kind: ProductKind | None
) -> Products:
    """Of the products that some words fit, those that they most plainly mean.

    "Gold" is the futures and not the options or the micro, if the filing has them all.
    """
    found = [item for item in wider if item.kind == kind] or list(wider)
    if not kind:
        found = [item for item in found if item.firmness > IN_PASSING] or found
    exact = [item for item in found if item.words == words]
    found = exact or [item for item in found if item.firmness > IN_PASSING] or found
    if not kind:
        found = [item for item in found if item.kind != "option"] or found
    plain = [item for item in found if SIZES.isdisjoint(item.words - words)]
    # "Peak" is not "Off-Peak", though "ERCOT" is both.
    found = [
        item for item in found if "off" not in item.words - words or "peak" not in words
    ] or found
    return tuple(plain if len(plain) == 1 else found)


def _joined(text: str, mentions: list[Mention]) -> list[Mention]:
    groups: list[list[Mention]] = []
    for mention in mentions:
        if groups and _JOINT.fullmatch(
            text, groups[-1][-1].end, max(groups[-1][-1].end, mention.start)
        ):
            groups[-1].append(mention)
        else:
            groups.append([mention])
    return [group[0] if len(group) == 1 else _list_of(text, group) for group in groups]


def _list_of(text: str, group: list[Mention]) -> Mention:
    """A code in brackets says which product the name before it is: "crude futures (CL, QM)"."""
    members: list[Mention] = []
    for mention in group:
        if members and "(" in text[members[-1].end : mention.start] and mention.how == "code":
            mention = mention._replace(start=members.pop().start)
        if not members or members[-1].products != mention.products:
            members.append(mention)
    products = tuple(dict.fromkeys(item for member in members for item in member.products))
    wider = tuple(dict.fromkeys(item for m in members for item in m.wider or m.products))
    how = min((member.how for member in members), key=get_args(How).index)
    use = members[0].use if len(members) == 1 else None
    return Mention(group[0].start, group[-1].end, products, how, wider, use, tuple(members))


@cache
def _unsafe() -> frozenset[str]:
    """Words that say nothing of a product even in capitals before "Contract"."""
    return word_list("names", "openers") | word_list("words", "small") | {"new", "month", "day"}


@cache
def _common() -> frozenset[str]:
    """Words that a filing uses for much besides names: all that the vocabulary has, and numbers."""
    wording, terms = vocabulary.load("wording"), vocabulary.load("terms")
    lists = [
        *(
            phrases
            for table in ("qualifier", "signal", "words")
            for phrases in wording[table].values()
        ),
        *(entry.get(key, ()) for entry in terms.values() for key in ("names", "hints")),
        wording["names"]["classes"],
        wording["names"]["openers"],
        [*CARDINALS, *map(str, range(1001)), "dollar", "cent", "us", "week", "quarter", "time"],
    ]
    common = {word for phrases in lists for phrase in phrases for word in plain_words(phrase)}
    return frozenset(common - {fold(word) for word in ("mini", "micro", "nano")})
