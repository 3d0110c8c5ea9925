"""Clusters the spellings of names into products."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ruledelta.model import ProductKind
from ruledelta.terms.products.codes import Codes
from ruledelta.terms.products.names import SERIES, SIZES, kind_of, name_words
from ruledelta.terms.values.numerals import CARDINALS

# How firmly a name is given: in a sentence, in a heading, or with a code, a chapter or a row.
IN_PASSING, IN_HEADING, DEFINED = 1, 2, 3
# A name that is defined, and lacks more words of another than this, is no short form of it.
_MOST_LEFT_OUT = 5
_NUMBERS = {str(n): word for word, n in CARDINALS.items()} | {
    w: str(n) for w, n in CARDINALS.items()
}


@dataclass(eq=False)
class Listing:
    """One product."""

    name: str
    kind: ProductKind | None
    words: frozenset[str]
    firmness: int
    codes: Codes = field(default_factory=dict)
    aliases: list[str] = field(default_factory=list)
    chapters: set[str] = field(default_factory=set)
    # The lists that it stands in. Two names of one list are two products.
    lists: set[object] = field(default_factory=set)
    namings: int = 0
    # Of its first naming.
    position: int = 0
    # The filing is about it, and does not only name it.
    is_subject: bool = False

    def __repr__(self) -> str:
        return self.name


class Spelling(NamedTuple):
    """One naming of a product."""

    name: str
    firmness: int
    position: int
    list_of: object
    codes: Codes
    aliases: Iterable[str] = ()
    chapters: Iterable[str] = ()


class Catalogue:
    def __init__(self) -> None:
        self.listings: list[Listing] = []
        self.by_word: defaultdict[str, list[Listing]] = defaultdict(list)
        self.by_code: defaultdict[str, list[Listing]] = defaultdict(list)
        self.by_words: defaultdict[frozenset[str], list[Listing]] = defaultdict(list)

    def add(self, spelling: Spelling) -> list[Listing]:
        """The product that a spelling is or makes, or the several of which it is the short form.

        Give the firmest and longest spellings first.
        """
        words, kind = name_words(spelling.name), kind_of(spelling.name)
        known = self._known(spelling, words, kind)
        if len(known) > 1:
            return known
        if not known:
            known = [Listing(spelling.name, kind, words, spelling.firmness)]
            known[0].position = spelling.position
            self.listings.append(known[0])
            for word in words:
                self.by_word[word].append(known[0])
        listing = known[0]
        if listing not in self.by_words[words] and (
            spelling.firmness == DEFINED or words >= listing.words
        ):
            self.by_words[words].append(listing)
        is_fuller = (
            words > listing.words
            and listing.firmness < DEFINED
            and SIZES.isdisjoint(words - listing.words)
        )
        if is_fuller or (
            words == listing.words
            and re.search(r"[A-Z]{2} (?i:futures?|options?)|[A-Z]{5}$", listing.name)
        ):
            for word in words - listing.words:
                self.by_word[word].append(listing)
            listing.name, listing.words = spelling.name, words
        if kind and not listing.kind:
            listing.name = spelling.name if words == listing.words else listing.name
            listing.kind = kind
        listing.namings += 1
        listing.position = min(listing.position, spelling.position)
        listing.lists.add(spelling.list_of)
        listing.aliases += [alias for alias in spelling.aliases if alias not in listing.aliases]
        listing.chapters.update(spelling.chapters)
        self.add_codes(listing, spelling.codes)
        return known

    def remove(self, listing: Listing) -> None:
        for group in (self.listings, *self.by_word.values(), *self.by_words.values()):
            if listing in group:
                group.remove(listing)

    def add_codes(self, listing: Listing, codes: Codes) -> None:
        for code, use in codes.items():
            if code not in listing.codes:
                self.by_code[code].append(listing)
            listing.codes[code] = listing.codes.get(code) or use

    def holding(self, words: frozenset[str]) -> list[Listing]:
        """The products whose names hold all of these words."""
        rarest = min((self.by_word.get(word, []) for word in words), key=len, default=[])
        return [listing for listing in rarest if words <= listing.words]

    def _known(
        self, spelling: Spelling, words: frozenset[str], kind: ProductKind | None
    ) -> list[Listing]:
        def fitting(listings: Iterable[Listing]) -> list[Listing]:
            return [item for item in listings if kind in (None, item.kind) or not item.kind]

        if same := fitting(self.by_words.get(words, ())):
            return same[:1]
        # "3-Month" is "Three-Month".
        spelled = frozenset(_NUMBERS.get(word, word) for word in words)
        if same := fitting(self.by_words.get(spelled, ())):
            return same[:1]
        # "RY futures" is the product with that code.
        for word in words if len(words) == 1 else ():
            if coded := fitting(self.by_code.get(word.upper(), ())):
                return coded
        for code in spelling.codes:
            for listing in fitting(self.by_code.get(code, ())):
                if spelling.list_of not in listing.lists and words & listing.words:
                    return [listing]
        longer = [item for item in fitting(self.holding(words)) if _may_be(spelling, words, item)]
        if len(longer) == 1 or (longer and not spelling.codes):
            return longer
        if spelling.firmness == DEFINED:
            return []
        near = fitting(
            {item: None for word in sorted(words) for item in self.by_word.get(word, ())[:50]}
        )
        shorter = [item for item in near if item.words < words and _may_be(spelling, words, item)]
        # "Acme Sector Futures", said in passing, are the Acme futures that have codes.
        family = [
            item
            for item in near
            if item.codes and item.kind == kind and _may_be(spelling, words & item.words, item)
        ]
        return shorter[:1] or (family if len(family) > 1 else [])


def _may_be(spelling: Spelling, words: frozenset[str], listing: Listing) -> bool:
    """Whether a name may be a longer or shorter form of a product's."""
    is_apart = spelling.firmness > IN_PASSING and spelling.list_of in listing.lists
    has_other_code = (
        spelling.codes and listing.codes and listing.codes.keys().isdisjoint(spelling.codes)
    )
    differences = words ^ listing.words
    if spelling.firmness == IN_PASSING:
        differences -= SERIES if "peak" in words else SERIES | {"off", "peak"}
    is_far = spelling.firmness == DEFINED and len(differences) > _MOST_LEFT_OUT
    return not is_far and not is_apart and not has_other_code and SIZES.isdisjoint(differences)
