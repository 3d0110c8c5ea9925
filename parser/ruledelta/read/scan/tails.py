"""Characters that differ only in a tail, where an underline hides part of it.

Between digits this decides the value: "1,750" or "1.750". Lengths are in ems.
"""

import re

from ruledelta.read.scan.lines import Strip
from ruledelta.read.scan.strokes import Stroke
from ruledelta.read.scan.words import Character, Word
from ruledelta.styled import Style

# What the engine reads when a tail is cut, and the letter that has one.
TAILED = {"v": "y", "a": "g", "q": "g"}
# Above an underline that starts lower than this, enough of a tail shows.
CLEAR = 0.085
# A comma's tail curls this far to the left of its dot.
CURL = 0.08
# It is at most this share of the width of its dot.
NECK = 0.6
# "1" and "750" in "1,750", or "1,750" and "000"
THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}(?:,\d{3})*$"), re.compile(r"\d{3}(?!\d)")
# A word that is no abbreviation such as "Inc" or "a.m".
WHOLE_WORD = re.compile(r"[A-Za-z]{4,}")


def settle_tails(marked: Strip, strokes: list[Stroke], words: list[Word]) -> None:
    """`marked` is the line with its strokes still on it."""
    underlines = [stroke for stroke in strokes if stroke.style == Style.UNDERLINE]
    for word, following in zip(words, [*words[1:], None], strict=False) if underlines else ():
        for index, character in enumerate(word.characters):
            left, _, right, _ = character.rect
            over = [stroke for stroke in underlines if stroke.overlap(left, right)]
            if not over or character.text not in (".", ",", *TAILED):
                continue
            tailed = len(over) == 1 and _has_tail(marked, character, over[0])
            if character.text in TAILED:
                # In "Iraq" and "equal" a "q" is right.
                is_q = character.text == "q" and word.text[index + 1 : index + 2] in ("", "u")
                if tailed and not is_q and not word.known:
                    character.text = TAILED[character.text]
                continue
            top = min(stroke.across(character.rect).top for stroke in over)
            if top <= marked.row(-CLEAR):
                seen = "," if tailed else _above_underline(marked, character, top)
                character.text = seen or _by_context(word, index, following)


def _above_underline(marked: Strip, stop: Character, top: int) -> str | None:
    """A comma narrows to a tail that runs into the underline, and a point leaves white above it."""
    gap = stop.rect._replace(top=marked.baseline, bottom=top).of(marked.ink).sum(axis=1)
    if len(gap) < 2:
        return None
    if not gap[-2:].any():
        return "."
    return "," if gap.min() >= 2 and gap[-2:].max() <= NECK * stop.rect.width else None


def _has_tail(marked: Strip, character: Character, underline: Stroke) -> bool:
    """Whether ink comes out under the underline, for two rows since its edge is ragged."""
    band = underline.across(character.rect)
    if character.text in TAILED:
        band = band.grown(-band.width / 5, 0)
    else:
        band = band._replace(left=round(band.left - CURL * marked.em))
    below = band._replace(top=band.bottom, bottom=band.bottom + 2).of(marked.ink)
    return len(below) == 2 and bool(below.all(axis=0).sum() >= 2)


def _by_context(word: Word, index: int, following: Word | None) -> str:
    """What a stop with no tail in sight most likely is. A figure that may be either is doubtful."""
    before, read, after = word.text[:index], word.text[index], word.text[index + 1 :]
    if before[-1:].isdigit() and after[:1].isdigit():
        if not (THOUSANDS[0].search(before) and THOUSANDS[1].match(after)):
            return "."
        word.doubtful = True
        return ","
    if following and not after and WHOLE_WORD.fullmatch(before) and following.text[0].islower():
        return ","
    return read
