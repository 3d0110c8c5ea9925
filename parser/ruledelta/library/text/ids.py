"""What an id says by itself: how to look it up, and what it belongs under."""

import re
from collections.abc import Callable

# The last step of "1402(g)", "357A01.C", "972.06" or "XI-4"
_LAST_STEP = re.compile(r"(?P<holder>[\dIVX]\S*?)(?:\((?P<item>\w+)\)|[.-](?P<part>\w+))")
# The 14 of 1402, the 357A of 357A01 and the 4 of 412A
_IN_CHAPTER = re.compile(r"(?P<chapter>\d+[A-Z]{0,2})\d\d[A-Z]?")
_RULE_WORD = re.compile(r"^(?:\w+ )?(?:rules?|§+) ?(?=[\divx])")
_CHAPTER_WORD = re.compile(r"^(?:ch\.?|chapter) ?(?=[\divx])")


def name_of(id: str) -> str:
    """The form under which a unit is looked up: "Rule 406 (b)." gives "406(b)"."""
    name = " ".join(id.casefold().split()).rstrip(".:").replace(" (", "(").replace(".(", "(")
    return _CHAPTER_WORD.sub("chapter ", _RULE_WORD.sub("", name))


def holder_of(id: str, exists: Callable[[str], bool]) -> str | None:
    """What a number belongs under: 1402(g) under 1402, and 1402 under Chapter 14."""
    if step := _LAST_STEP.fullmatch(id):
        holder = step["holder"]
        is_rule = step["item"] or not step["part"][0].isdigit() or "." in holder or exists(holder)
        return holder if is_rule else f"Chapter {holder}"
    inside = _IN_CHAPTER.fullmatch(id)
    return f"Chapter {inside['chapter']}" if inside else None
