"""The operative sentence: the one in which the filer says what it does."""

import re
from itertools import islice
from textwrap import shorten
from typing import NamedTuple

from ruledelta.model import Anchor, Result
from ruledelta.render.letter.prose import (
    BULLET,
    FEWEST_WORDS,
    Sentence,
    cut_formula,
    is_letter,
    says,
    sentences_of,
    unbulleted,
)
from ruledelta.render.letter.timeline import starts

_SUBJECT = re.compile(r"\s*(?:re|subject)\s*:", re.IGNORECASE)
# So many sentences open a letter.
_OPENING = 8
# In characters: the longest formula that is given whole, the part of a sentence that tells what it
# is about, and the longest item of a list.
_FORMULA, _GIST, _ITEM = 110, 150, 300
_LISTED_ITEMS = 6
_ENUMERATES = re.compile(r" \((?:i|1|a)\) .+ \((?:ii|2|b)\) ")


class Purpose(NamedTuple):
    """The operative sentence, cut where its formula ends and its substance starts."""

    formula: str
    substance: str
    # The list that it introduces.
    items: list[str]
    anchor: Anchor


def purposes(result: Result) -> list[Purpose]:
    """The operative sentence of each letter in the file, or of a notice with one item.

    A terse one is followed by the sentence that lists the changes, if the letter has one.
    """
    parts = [i for i, part in enumerate(result.sections) if is_letter(part, result)]
    if result.filing.kind != "circular":
        letters = [list(sentences_of(result, index)) for index in parts]
    elif len(starts(result)) <= 1:
        letters = [[sentence for index in parts for sentence in sentences_of(result, index)]]
    else:
        return []
    found: list[Purpose | None] = []
    for sentences in letters:
        found.append(first := _purpose(sentences))
        if first and not first.items and len(first.substance) <= _GIST:
            found.append(_enumeration(sentences, first))
    return list(filter(None, found))


def _purpose(sentences: list[Sentence]) -> Purpose | None:
    """Among the opening sentences, the first in which the filer certifies or notifies a change.

    Failing that, the first in which it certifies anything, or says what it will do.
    """
    found = []
    prose = (each for each in enumerate(sentences) if _is_prose(each[1]))
    for index, sentence in islice(prose, _OPENING):
        text = " ".join(unbulleted(sentence.text).split())
        formula, substance = cut_formula(text)
        is_aside = says("past", formula or text) or says("formalities", substance[:_GIST])
        changes = says("changes", substance)
        if not is_aside and (formula or (changes and says("intends", text))):
            has_list = text.endswith(":") or "following" in text
            items = _items(sentences[index + 1 :]) if has_list else []
            found.append((not changes, Purpose(_brief(formula), substance, items, sentence.anchor)))
    # A sentence that names a change wins only if it follows at once on one that names none.
    return min(found[:2], key=lambda each: each[0] or not each[1].formula)[1] if found else None


def _enumeration(sentences: list[Sentence], first: Purpose) -> Purpose | None:
    prose = (each for each in enumerate(sentences) if _is_prose(each[1]))
    for index, sentence in islice(prose, _OPENING):
        text = " ".join(sentence.text.split())
        is_news = says("changes", text[:_GIST]) and not says("formalities", text)
        items = _items(sentences[index + 1 :]) if text.endswith(":") else []
        if is_news and sentence.anchor != first.anchor and (items or _ENUMERATES.search(text)):
            return Purpose("", text, items, sentence.anchor)
    return None


def _brief(formula: str) -> str:
    """A long formula from its verb on: the statutes and the filer's name are given elsewhere."""
    verb = says("acts", formula)
    return f"… {formula[verb.start() :]}" if verb and len(formula) > _FORMULA else formula


def _is_prose(sentence: Sentence) -> bool:
    text = sentence.text.strip()
    is_whole = text.endswith((".", ":", ".”", ".)")) and len(text.split()) >= FEWEST_WORDS
    return is_whole and not sentence.anchor.cell and not _SUBJECT.match(text)


def _items(following: list[Sentence]) -> list[str]:
    items: list[str] = []
    for text, anchor, *_ in following:
        if anchor.start == 0:
            bullet = BULLET.match(text)
            if bullet is None or anchor.cell:
                break
            items.append(shorten(text[bullet.end() :], _ITEM, placeholder="…"))
    if len(items) > _LISTED_ITEMS:
        items[_LISTED_ITEMS - 1 :] = [f"and {len(items) - _LISTED_ITEMS + 1} more"]
    return items
