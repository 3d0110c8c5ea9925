"""What a cell is, by its head: a product's name, a code, a chapter."""

import re
from functools import lru_cache

from ruledelta.model import Side
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.context.words import plain_words, read_words

_ASIDE = re.compile(r"\([^()]*\)")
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


def side_of(cell: Passage) -> Side | None:
    """The side that a head such as "Current" or "As Amended" gives a cell."""
    for head in cell.headed("column", "row") if cell.spot and not cell.spot.is_head else ():
        words = head.words
        names = {
            hit.name
            for hit in words.hits["signal"]
            if not words.within("field", 0, hit.start)
            or hit.end >= len(head.text) - 1
            or hit.name != "past"
        }
        is_old, is_new = not names.isdisjoint(("past", "now")), "future" in names
        if (
            is_old != is_new
            and len(words.folded) <= 2 * _MOST_WORDS
            and not (cell.headed("row") == [head] and _role_of_stub(head))
        ):
            return "before" if is_old else "after"
    return None


def _role_of_stub(stub: Passage) -> bool:
    return role_of(stub) in ("name", "code")


@lru_cache(maxsize=1024)
def _role(head: str) -> str | None:
    words = read_words(head)
    own = [word for word in plain_words(_ASIDE.sub("", head)) if word != "s"]
    if "code" in words.names("head") and len(own) <= 2 * _MOST_WORDS:
        is_other = "unrelated" in words.signals or not {"underlying", "index"}.isdisjoint(own)
        return "other" if is_other else "code"
    if "unrelated" in words.signals and not words.hits["field"] and "aggregat" in head.lower():
        return "other"
    for hit in words.hits["head"] if len(own) <= _MOST_WORDS else ():
        is_all = len(plain_words(head[hit.start : hit.end])) == len(own)
        if is_all or (hit.name == "chapter" and len(own) < 4 and not words.hits["field"]):
            return hit.name
    return None
