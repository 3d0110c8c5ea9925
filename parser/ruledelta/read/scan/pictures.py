"""Tell what the engine made of seals, signatures and sideways print from badly printed text.

Text is kept however doubtful it is, so long as it is set like text.
"""

from ruledelta.read.scan.glyphs import SMALL
from ruledelta.read.scan.lines import ON_BASELINE, Strip
from ruledelta.read.scan.marks import ReadLine
from ruledelta.read.scan.sheet import TALL

# A phrase is text if it has a word of this length that was read without doubt.
REAL_WORD = 4
# Type this many times the main size is a title if it reads well, and otherwise a picture.
OVERSIZE = 1.5
# The share of the width of a page, on each side, that holds no text but line numbers.
MARGIN = 0.11
# In text, descenders and all, at least this share of the letters sit on the baseline.
SITTING = 0.6
# Between lines, however closely set, some row has less than this share of ink.
TEXTURE = 0.2


def is_texture(strip: Strip) -> bool:
    """Whether a strip is cut from a photograph or noise: text has white above and below it."""
    rows = strip.ink.mean(axis=1)
    return bool(min(rows[: strip.row(TALL)].min(), rows[strip.baseline :].min()) > TEXTURE)


def find_pictures(phrases: list[ReadLine], em: float, width: int) -> list[bool]:
    """For each phrase, whether it is no text."""
    found = []
    for phrase in phrases:
        start, end = _extent(phrase)
        number = any(c.text.isdigit() for word in phrase.words for c in word.characters)
        margin = end < MARGIN * width or start > (1 - MARGIN) * width
        odd = phrase.strip.em > OVERSIZE * em or (margin and not number) or _is_jumbled(phrase)
        doubtful = any(word.doubtful for word in phrase.words)
        found.append(odd and doubtful and not _has_real_word(phrase))
    return found


def _extent(phrase: ReadLine) -> tuple[int, int]:
    strip, words = phrase
    return strip.left + words[0].rect.left, strip.left + words[-1].rect.right


def _has_real_word(phrase: ReadLine) -> bool:
    return any(len(word.text) >= REAL_WORD and not word.doubtful for word in phrase.words)


def _is_jumbled(phrase: ReadLine) -> bool:
    strip = phrase.strip
    letters = [
        c.rect for word in phrase.words for c in word.characters if c.text not in "()[]$,gjpqy"
    ]
    drops = [abs(r.bottom - strip.baseline) for r in letters if r.height >= SMALL * strip.em]
    sitting = sum(drop <= ON_BASELINE * strip.em for drop in drops)
    return len(drops) > 1 and sitting < SITTING * len(drops)
