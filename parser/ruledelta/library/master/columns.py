"""What a master's column heads, and the names of terms in its rows, mean."""

import re
from functools import cache
from typing import NamedTuple

from ruledelta import vocabulary

# "TickSize"
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
# The "(USD)" of "Tick value (USD)", or "[spot month]"
_ASIDE = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WORD = re.compile(r"[^\W_]+|[$€£¥%¢]")
_LONGEST_NAME = 8


class Meaning(NamedTuple):
    """`role` is a part of a row, such as "code", or else "term", with the term's field."""

    role: str
    field: str | None = None
    qualifier: str | None = None
    unit: str | None = None


def plain(text: str) -> str:
    """ "Min. TickSize" gives "min tick size"."""
    return " ".join(_WORD.findall(_HUMP.sub(" ", text).casefold()))


@cache
def _lookup(table: str) -> dict[str, str]:
    """Spaces do not count, so that "TICKSIZE" is found."""
    entries = vocabulary.load("library")["master"][table]
    return {
        plain(name).replace(" ", ""): meaning
        for meaning, names in entries.items()
        for name in (meaning, *names)
    }


def look_up(table: str, text: str) -> str | None:
    key = plain(text).replace(" ", "")
    return _lookup(table).get(key) or _lookup(table).get(key.removesuffix("s"))


def choices(text: str) -> list[str]:
    """The fields that an ambiguous name may stand for."""
    found: list[str] = vocabulary.load("library")["master"]["ambiguous"].get(
        plain(_ASIDE.sub("", text)), []
    )
    return found


def qualifier_of(text: str) -> str | None:
    return look_up("qualifiers", text) or text.strip() or None


def meaning_of(head: str) -> Meaning | None:
    if role := look_up("roles", head):
        return Meaning(role)
    return term_of(head)


def term_of(name: str) -> Meaning | None:
    """A field, with any qualifier or unit that stands before it, after it or in brackets."""
    words = plain(_ASIDE.sub(" ", name)).split()
    asides = _ASIDE.findall(name)
    spans = sorted(
        ((i, j) for i in range(len(words)) for j in range(i + 1, len(words) + 1)),
        key=lambda span: span[0] - span[1],
    )
    for i, j in spans if len(words) <= _LONGEST_NAME else ():
        rest = [" ".join(words[:i]), " ".join(words[j:]).removeprefix("in ")]
        field = look_up("fields", " ".join(words[i:j]))
        qualifiers = [found for text in rest if (found := look_up("qualifiers", text))]
        units = [text for text in rest if text and look_up("units", text)]
        if field is None and qualifiers and plain(" ".join(words[i:j])) == "limit":
            # "Spot month limit": only a position limit has months.
            field = "position_limit" if qualifiers[0].endswith(("month", "months")) else None
        if field and len(qualifiers + units) == sum(map(bool, rest)):
            for aside in asides:
                is_unit = any(look_up("units", word) for word in plain(aside).split())
                is_unit = is_unit and not look_up("qualifiers", aside)
                (units if is_unit else qualifiers).append(
                    aside if is_unit else qualifier_of(aside) or ""
                )
            return Meaning("term", field, ", ".join(qualifiers) or None, " ".join(units) or None)
    return None
