"""Bold type, told by the thickness of its strokes against the page's usual."""

from functools import reduce
from itertools import groupby
from statistics import median

import numpy as np

from ruledelta.read.scan.ink import Rect
from ruledelta.read.scan.lines import Strip
from ruledelta.read.scan.marks import ReadLine
from ruledelta.read.scan.words import Character, Word
from ruledelta.styled import Style

# Bold strokes are about half as thick again as plain ones, and a little less once scanning has
# thickened both. The bar is lower for underlined text: where the legend says that insertions are
# bold and underlined, missing the bold would lose an insertion.
BOLDER, BOLDER_UNDERLINED = 1.25, 1.12


def mark_bold(lines: list[ReadLine]) -> None:
    units = [(unit, _thickness(strip, unit)) for strip, words in lines for unit in _units(words)]
    usual = median([thickness for _, thickness in units] or [0])
    for unit, thickness in units:
        if thickness > usual * (BOLDER_UNDERLINED if _is_underlined(unit[0]) else BOLDER):
            for character in unit:
                character.style |= Style.BOLD


def _units(words: list[Word]) -> list[list[Character]]:
    """What is measured as one: an underlined passage, or else a word."""
    placed = (
        (index, character) for index, word in enumerate(words) for character in word.characters
    )
    groups = groupby(placed, key=lambda pair: None if _is_underlined(pair[1]) else pair[0])
    return [[character for _, character in group] for _, group in groups]


def _is_underlined(character: Character) -> bool:
    return Style.UNDERLINE in character.style


def _thickness(strip: Strip, unit: list[Character]) -> float:
    """In ems: the area of the ink over half its outline."""
    ink = reduce(Rect.union, [character.rect for character in unit]).grown(1, 1).of(strip.ink)
    outline = np.count_nonzero(ink[1:] != ink[:-1]) + np.count_nonzero(ink[:, 1:] != ink[:, :-1])
    return 2 * int(np.count_nonzero(ink)) / max(1, int(outline)) / strip.em
