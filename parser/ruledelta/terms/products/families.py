"""Names that stand for several of a filing's products, and are none themselves."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from ruledelta.terms.context.passages import Passage
from ruledelta.terms.products.catalogue import (
    Catalogue,
    Listing,
    Spelling,
)
from ruledelta.terms.products.codes import (
    family_names,
)
from ruledelta.terms.products.mentions import Mentions, Products
from ruledelta.terms.products.names import (
    SIZES,
    name_words,
)

_SCOPE = re.compile(r"(?i)this chapter (?:applies|governs|covers|is limited)")


def without_families(spellings: list[Spelling], passages: Sequence[Passage]) -> list[Spelling]:
    """A chapter that sets out two longer names, each with its code, is theirs and no product."""
    inside: defaultdict[Passage, set[frozenset[str]]] = defaultdict(set)
    for item in spellings:
        for title in passages[item.position].titles if item.codes else ():
            inside[title].add(name_words(item.name))
    families = {
        words
        for item in spellings
        if item.list_of == "chapters"
        and not item.codes
        and (words := name_words(item.name))
        and sum(
            words < other and SIZES.isdisjoint(other - words)
            for other in inside[passages[item.position]]
        )
        > 1
    }
    return [item for item in spellings if name_words(item.name) not in families]


def settle_families(catalogue: Catalogue, passages: Sequence[Passage]) -> dict[str, Products]:
    """The names that stand for several products. None of them is a product itself."""
    mentions = Mentions(catalogue, {})
    families = _families(passages, mentions)
    for listing, members in list(_chapters_of_several(catalogue, passages, mentions)):
        catalogue.remove(listing)
        families[listing.name] = members
    return families


def _families(passages: Sequence[Passage], mentions: Mentions) -> dict[str, Products]:
    found = {}
    for passage in passages:
        for name, start, end in family_names(passage.text):
            named = [
                m
                for m in mentions.each(passage.text)
                if m.how in ("code", "name") and m.start < end
            ]
            members = [m for m in named if start <= m.start] or named
            for earlier in islice(passage.earlier(), 0 if members else 1):
                members = [m for m in mentions.each(earlier.text) if m.how in ("code", "name")]
            if members:
                found[name] = tuple(dict.fromkeys(item for m in members for item in m.products))
    return found


def _chapters_of_several(
    catalogue: Catalogue, passages: Sequence[Passage], mentions: Mentions
) -> Iterator[tuple[Listing, Products]]:
    """A chapter's title that has no code, where its scope lists several products that have."""
    scopes = (passage for passage in passages if _SCOPE.match(passage.text) and passage.titles)
    for scope in scopes:
        titled = mentions.lists(scope.titles[-1].text)
        named = dict.fromkeys(item for m in mentions.each(scope.text) for item in m.products)
        for family in titled[0].products if len(titled) == 1 else ():
            members = tuple(
                i for i in named if i.codes and i.kind == family.kind and not i.chapters
            )
            if family.chapters and not family.codes and len(members) > 1:
                yield family, members
