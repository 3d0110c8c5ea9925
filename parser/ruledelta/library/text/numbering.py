"""Which labels name a unit in the whole rulebook, and how siblings sort by theirs."""

import re
from collections.abc import Callable, Iterable

from ruledelta import labels
from ruledelta.model import Section
from ruledelta.sides import runs_text

_TOKENS = re.compile(r"\d+|[^\W\d]+")

Order = tuple[tuple[int, str], ...]


def is_citable(section: Section) -> bool:
    """Whether its label names it in the whole rulebook, as "1402." does and "(g)" does not."""
    if section.kind == "chapter":
        return True
    label = runs_text(section.label, "after") or runs_text(section.label, "before")
    return (bool(label) and labels.item_label(f"{label} ") is None) or _is_long(section.id, label)


def _is_long(id: str | None, label: str) -> bool:
    """ "406." could label an item, but its id would then hold the rule's number too."""
    return id is not None and len(id) >= 3 and label.rstrip(".") == id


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
