"""Decide which words to doubt, with a second reading and a hidden layer as other opinions.

Guarantees that a figure on which two opinions differ is doubtful, whichever is kept.
"""

import re

from rapidfuzz.distance import Levenshtein

from ruledelta.read.scan.placing import split_ink
from ruledelta.read.scan.words import Character, Word
from ruledelta.spans import text_of
from ruledelta.styled import Page, Style

# Clean print is read with a confidence of about 0.9. A figure has no spelling to fall back on, so
# more is asked of it, and more again where a strike hid part of it.
SOUND_WORD, SOUND_FIGURE, SOUND_STRUCK_DIGIT = 0.35, 0.5, 0.65

# What a struck "$" may be read as.
BARRED_SIGNS = frozenset("£€¥")

# "1,250.5" in "$1,250.5;"
FIGURE = re.compile(r"[.,]?\d(?:[.,:/]?\d)*")
# "1O0", "0.3!" and "l25": a digit beside what a digit is mistaken for.
LOOKALIKE = re.compile(r"\d[.,]?[OoIl|!]|(?<![A-Za-z])[OoIlSG|!][.,]?\d")


def weigh(words: list[Word]) -> None:
    for word in words:
        if word.text in ("l", "ll"):
            for character in word.characters:
                character.text, character.confidence = "1", 0
        digits = [character for character in word.characters if character.text.isdigit()]
        weakest = min(
            character.confidence for character in word.characters if _counts(character, word)
        )
        unsound = weakest < (SOUND_FIGURE if digits else SOUND_WORD)
        unsound |= any(c.style & Style.STRIKE and c.confidence < SOUND_STRUCK_DIGIT for c in digits)
        unsound |= bool(digits) and any(
            c.text in BARRED_SIGNS and c.style & Style.STRIKE for c in word.characters
        )
        word.doubtful |= unsound or bool(LOOKALIKE.search(word.text)) or _is_oddly_marked(word)


def _counts(character: Character, word: Word) -> bool:
    """Whether the stop after a figure is a comma is no doubt about the figure."""
    return (
        character is not word.characters[-1] or character.text not in ".,;:" or len(word.text) == 1
    )


def _is_oddly_marked(word: Word) -> bool:
    """Whether a digit has both marks, or is inserted in a number from which none is deleted.

    Either is rarer than a short strike that was traced too far, or not seen.
    """
    both = Style.UNDERLINE | Style.STRIKE
    styles = {c.style & both for c in word.characters if c.text.isdigit()}
    return both in styles or (styles == {Style.PLAIN, Style.UNDERLINE} and "]" not in word.text)


def consult(hidden: Page, words: list[Word]) -> None:
    """Take what is sound from a hidden layer: its reading of the words that carry no mark."""
    fragments = sorted(
        hidden.fragments, key=lambda f: (round(f.baseline / max(f.size, 1)), f.box.left)
    )
    theirs = [text for f in fragments for text in text_of(f.spans).split()]
    ours = [word.text for word in words]
    for step in Levenshtein.opcodes(ours, theirs):
        if step.tag in ("equal", "replace"):
            for word, text in zip(
                words[step.src_start : step.src_end],
                theirs[step.dest_start : step.dest_end],
                strict=True,
            ):
                if not any(character.style & ~Style.BOLD for character in word.characters):
                    _compare(word, text)


def _compare(word: Word, text: str) -> None:
    if Levenshtein.normalized_similarity(word.text, text) < 0.5:
        return
    ours, theirs = FIGURE.findall(word.text), FIGURE.findall(text)
    if word.text == text:
        word.doubtful = bool(LOOKALIKE.search(text))
    elif ours or theirs:
        word.doubtful |= bool(ours and theirs and ours != theirs)
    elif word.doubtful and text.isalpha() and word.text.isalpha():
        style, rects = word.characters[0].style, split_ink(text, word.rect)
        word.characters = [
            Character(c, r, word.confidence, style) for c, r in zip(text, rects, strict=True)
        ]
