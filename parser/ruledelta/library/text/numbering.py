"""What a unit's number says of its place, when the filing does not print what holds it."""

import re
from collections.abc import Callable, Iterable

from ruledelta import labels
from ruledelta.model import Section
from ruledelta.sides import runs_text

# The last step of "1402(g)", "357A01.C", "972.06" or "XI-4"
_LAST_STEP = re.compile(r"(?P<holder>[\dIVX]\S*?)(?:\((?P<item>\w+)\)|[.-](?P<part>\w+))")
# The 14 of 1402, the 357A of 357A01 and the 4 of 412A
_IN_CHAPTER = re.compile(r"(?P<chapter>\d+[A-Z]{0,2})\d\d[A-Z]?")
_RULE_WORD = re.compile(r"^(?:\w+ )?(?:rules?|§+) ?(?=[\divx])")
_CHAPTER_WORD = re.compile(r"^(?:ch\.?|chapter) ?(?=[\divx])")
_TOKENS = re.compile(r"\d+|[^\W\d]+")

Order = tuple[tuple[int, str], ...]


def name_of(id: str) -> str:
    """The form under which a unit is looked up: "Rule 406 (b)." gives "406(b)"."""
    name = " ".join(id.casefold().split()).rstrip(".:").replace(" (", "(").replace(".(", "(")
    return _CHAPTER_WORD.sub("chapter ", _RULE_WORD.sub("", name))


def is_citable(section: Section) -> bool:
    """Whether its label names it in the whole rulebook, as "1402." does and "(g)" does not."""
    if section.kind == "chapter":
        return True
    label = runs_text(section.label, "after") or runs_text(section.label, "before")
    return (bool(label) and labels.item_label(f"{label} ") is None) or _is_long(section.id, label)


def _is_long(id: str | None, label: str) -> bool:
    """ "406." could label an item, but its id would then hold the rule's number too."""
    return id is not None and len(id) >= 3 and label.rstrip(".") == id


def holder_of(id: str, exists: Callable[[str], bool]) -> str | None:
    """What a number belongs under: 1402(g) under 1402, and 1402 under Chapter 14."""
    if step := _LAST_STEP.fullmatch(id):
        holder = step["holder"]
        is_rule = step["item"] or not step["part"][0].isdigit() or "." in holder or exists(holder)
        return holder if is_rule else f"Chapter {holder}"
    inside = _IN_CHAPTER.fullmatch(id)
    return f"Chapter {inside['chapter']}" if inside else None


def ordering(ids: Iterable[str]) -> Callable[[str], Order]:
    """How these siblings sort. "(i)" is a numeral only if none of the others is a letter."""
    lasts = [token for id in ids for token in _TOKENS.findall(id.lower())[-1:]]
    is_roman = all(token in labels.ROMANS for token in lasts)

    def order(id: str) -> Order:
        tokens = _TOKENS.findall(id.lower())
        keys = [(int(token), "") if token.isdecimal() else (len(token), token) for token in tokens]
        if is_roman and tokens and tokens[-1] in labels.ROMANS:
            keys[-1] = (labels.ROMANS.index(tokens[-1]), "")
        return tuple(keys)

    return order
