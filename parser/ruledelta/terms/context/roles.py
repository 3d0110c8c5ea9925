"""What a cell is, by its head: a product's name, a code, a chapter."""

import re
from dataclasses import replace
from functools import lru_cache
from itertools import islice

from ruledelta.model import Side
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.context.words import plain_words, read_words, word_list

_ASIDE = re.compile(r"\([^()]*\)")
_SIDE_LABEL = re.compile(
    r"(?i)(?:as )?(?:current|existing|old|present|before|amended|revised|new|proposed|after)"
    r"(?: (?:rule|text|table|terms?|wording|language|values?|levels?|schedule))*"
)
_FORMER = {"was", "previous", "previously", "former", "formerly", "prior", "old"}
_COMING = {"new", "amended", "proposed", "revised", "will"}
_MOST_WORDS = 8


def role_head(cell: Passage) -> Passage | None:
    """The head that gives a cell its role. A row's label gives none to the heads in that row."""
    if cell.spot is None:
        return None
    heads = cell.headed("column")[:1]
    heads += cell.headed("row")[:1] if not cell.spot.is_head else []
    return next((head for head in heads if _role(head.text)), None)


def role_of(cell: Passage) -> str | None:
    """One of the heads of wording.toml, or "other" for codes that are not the product's own."""
    head = role_head(cell)
    return _role(head.text) if head else None


def side_of(passage: Passage) -> Side | None:
    """The side that a head such as "Current" or "As Amended" gives a cell or a sentence."""
    if passage.spot and passage.spot.is_head:
        return None
    stubs = [head for head in passage.headed("row") if role_of(head) not in ("name", "code")]
    for head in (*passage.headed("column"), *stubs):
        if len(head.words.folded) <= 2 * _MOST_WORDS and (side := _side_in(head)):
            return side
    own = re.match(r"([\w ]+): ", passage.text)
    if own and _is_bare_side(own[1]):
        return _side_in(replace(passage, text=own[1]))
    labels = passage.headed("beside", "banner", "run-in", "lead-in")
    for head in (*labels, *islice(passage.headings(), 1)):
        if not passage.view.is_marked and _is_bare_side(head.text):
            return _side_in(head)
    return None


def _side_in(head: Passage) -> Side | None:
    """ "Price Limit Before Expansion" names no side: "before" follows the field there."""
    words = head.words
    others = {word for other in head.headed("row", "beside") for word in other.words.folded}
    # "Current" is the new side beside "Previous", and "Is" beside "Was".
    is_present = (
        not {"current", "now", "is"}.isdisjoint(words.folded) and head.spot and head.spot.is_head
    )
    if is_present and others & _FORMER and not others & _COMING:
        return "after"
    names = {
        hit.name
        for hit in words.hits["signal"]
        if hit.name != "past"
        or hit.end >= len(head.text) - 1
        or not words.within("field", 0, hit.start)
    }
    is_old, is_new = not names.isdisjoint(("past", "now")), "future" in names
    if not is_old and not is_new and _is_next_to_the_old(head):
        return "after"
    return None if is_old == is_new else "before" if is_old else "after"


@lru_cache(maxsize=1024)
def _is_bare_side(label: str) -> bool:
    """Whether a label is no more than "Current Rule:" or "As amended"."""
    return len(label) < 40 and _SIDE_LABEL.fullmatch(label.strip(" .:")) is not None


@lru_cache(maxsize=1024)
def _role(head: str) -> str | None:
    words = read_words(head)
    own = [word for word in plain_words(_ASIDE.sub("", head)) if word != "s"]
    if own == ["rulebook"]:
        return "code"
    if "code" in words.names("head") and len(own) <= 2 * _MOST_WORDS:
        is_other = "unrelated" in words.signals or not {"underlying", "index"}.isdisjoint(own)
        return "other" if is_other else "code"
    if "unrelated" in words.signals and not words.hits["field"] and "aggregat" in head.lower():
        return "other"
    for hit in words.hits["head"] if len(own) <= _MOST_WORDS else ():
        is_all = len(plain_words(head[hit.start : hit.end])) == len(own)
        if is_all or (hit.name == "chapter" and len(own) < 4 and not words.hits["field"]):
            return hit.name
    # "Agricultural Futures" is a class, and heads the names in it.
    is_class = len(own) > 1 and word_list("names", "sectors").issuperset(own[:-1])
    return "name" if is_class and own[-1] in ("future", "option", "contract", "product") else None


def _is_next_to_the_old(head: Passage) -> bool:
    """ "Expanded Schedule" after "Current Schedule" is the new side, whatever its own word."""
    others = head.headed("row", "beside") if head.spot and head.spot.is_head else []
    if any("future" in other.words.signals for other in others):
        return False
    olds = (other.text.partition(" ")[2] for other in others if other.text.startswith("Current "))
    return any(rest in (head.text.partition(" ")[2], head.text[: len(rest)]) for rest in olds)
