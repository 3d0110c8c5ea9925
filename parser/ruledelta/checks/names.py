"""Product names left over from the filing that this one was copied from.

Filings name other products for good reasons all the time, so a name is stray only where it stands
for the product at hand.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ruledelta.compare.findings import at, places
from ruledelta.excerpts import anchor_of
from ruledelta.model import Finding, Result, Section
from ruledelta.quoting import listed, shortened
from ruledelta.sentences import sentences
from ruledelta.sides import own_text, walk
from ruledelta.terms import Terms
from ruledelta.terms.context.words import plain_words as words
from ruledelta.terms.products.names import EXCHANGES, GENERIC, KIND, MARKS, find_names
from ruledelta.vocabulary import choice, phrases

# "the new " before a name, " products certified herein" after it
_OWN_LEAD = re.compile(rf"\b{choice('checks', 'names.own_lead')} $", re.IGNORECASE)
_OWN_TAIL = re.compile(rf"(?: \w+)? {choice('checks', 'names.own_tail')}", re.IGNORECASE)
# "Acme 30 Index"
_INDEX_NAME = re.compile(r"(?:[A-Z\d][\w&-]* ){3,8}Index\b")
# "futures and \0" or "\0 or the Acme", around the place of a name
_SERIES = re.compile(
    r"(?i:futures?|options?|contracts?),? (?:and|or) (?:the )?\0"
    r"|\0(?: contracts?)?,? (?:and|or) (?:the )?[A-Z]"
)
# A product that a chapter names in more sentences than this is named on purpose.
_SLIPS = 2
# A chapter that names its own product this often has little reason to name another once.
_HABIT = 5
_NEAR_CHARACTERS = 80
_SENTENCE_WORDS = 4


class _Use(NamedTuple):
    name: str
    section: Section
    sentence: str
    # The wording says that the name is that of the product at hand.
    is_own: bool
    # The words around the name may relate it to another product, or it is an entry in a list.
    is_aside: bool


def stray_product_name(result: Result, terms: Terms) -> Iterator[Finding]:
    texts: defaultdict[str | None, list[Section]] = defaultdict(list)
    for section, _ in walk(part for part in result.sections if part.kind in ("letter", "exhibit")):
        if listing := terms.roster.owner_of(section):
            texts[listing.name].append(section)
        elif result.filing.kind == "product_certification":
            texts[None].append(section)
    for owner, sections in texts.items():
        products = [product for product in terms.roster.subject if owner in (None, product.name)]
        names = [n for p in products for n in (p.name, *p.aliases, *p.codes)]
        for uses in _strays(sections, names, in_chapter=owner is not None) if products else ():
            message = (
                f'"{uses[0].name}" appears in {places(use.section for use in uses)}'
                f"{f' ({len(uses)} times)' * (len(uses) > 1)}, where the subject is "
                f"{listed(product.name for product in products)}. Check whether it is left over "
                "from another product's text."
            )
            quote = shortened(uses[0].sentence, 400)
            finding = at(uses[0].section, "stray_product_name", "warning", message, quote)
            finding.anchor = anchor_of(uses[0].name, uses[0].section, result.sections)
            yield finding


def _strays(
    sections: Sequence[Section], names: Sequence[str], *, in_chapter: bool
) -> Iterator[list[_Use]]:
    own = {word for name in names for word in _spellings(words(name))} | GENERIC | EXCHANGES
    said = [
        (section, sentence)
        for section in sections
        for line in MARKS.sub("", own_text(section, "after")).split("\n")
        for sentence in sentences(line)
    ]
    uses: defaultdict[frozenset[str], list[_Use]] = defaultdict(list)
    for section, sentence in said:
        for use in _uses(section, sentence, names[0]):
            parts = words(use.name)
            joined = {word for pair in pairwise(parts) if "".join(pair) in own for word in pair}
            uses[frozenset(parts) - own - joined].append(use)
    has_habit = len(uses.pop(frozenset(), [])) >= _HABIT
    counts = Counter(word for _, sentence in said for word in set(words(sentence))) if uses else {}
    for foreign, found in uses.items():
        is_rare = min(counts.get(word, 0) for word in foreign) <= _SLIPS
        passes = (has_habit or _is_like(found[0].name, names[0])) and not any(
            u.is_aside for u in found
        )
        if any(use.is_own for use in found) or (in_chapter and is_rare and passes):
            yield found


def _spellings(name: Sequence[str]) -> list[str]:
    """A name's words, and those that two of them make when run together or cut to initials."""
    initials = (
        "".join(word[0] for word in name[at : at + n])
        for at in range(len(name))
        for n in (1, 2, 3, 4)
    )
    return [*name, *map("".join, pairwise(name)), *(short for short in initials if short.isalpha())]


def _uses(section: Section, sentence: str, product: str) -> Iterator[_Use]:
    relations = phrases("checks", "names.relations")
    for name in find_names(sentence) if KIND.search(sentence) else ():
        lead = sentence[max(0, name.start - _NEAR_CHARACTERS) : name.start]
        tail = sentence[name.end : name.end + _NEAR_CHARACTERS]
        is_fuller = {*words(product)} - GENERIC <= {*words(name.text)}
        is_own = bool(_OWN_LEAD.search(lead) or _OWN_TAIL.match(tail)) and not is_fuller
        is_listed = len(words(lead + tail)) < _SENTENCE_WORDS or _SERIES.search(f"{lead}\0{tail}")
        # "Futures on ..." as often starts a title or a class of products as a name.
        is_class = KIND.match(sentence, name.start)
        is_aside = bool(is_listed or is_class or relations.search(f"{lead} {tail}"))
        yield _Use(sentence[name.start : name.end], section, sentence, is_own, is_aside)
    for match in _INDEX_NAME.finditer(sentence) if "Index" in sentence else ():
        if _is_spliced(words(match[0]), words(product)):
            yield _Use(match[0], section, sentence, is_own=False, is_aside=False)


def _is_spliced(name: Sequence[str], own: Sequence[str]) -> bool:
    """Whether a name is the product's own with other words left in the middle of it."""
    own = [word for word in own if word == "index" or word not in GENERIC]
    name = name[1:] if name[0] == "the" else name
    cuts = range(1, len(own) - 1) if len(name) > len(own) else ()
    return any([*name[:cut], *name[cut - len(own) :]] == own for cut in cuts)


def _is_like(name: str, product: str) -> bool:
    """Whether a name is built like the product's, as that of a product in its family is."""
    own, other = (set(words(text)) - GENERIC for text in (product, name))
    is_sibling = bool((own & other) - EXCHANGES) and not own <= other
    return is_sibling or _is_spliced(words(name), words(product))
