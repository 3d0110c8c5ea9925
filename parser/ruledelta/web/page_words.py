"""Where each word of a result stands on a source page, so that it can be lit and selected there.

A result has boxes for marked text only. So the page's letters are laid against the text's, by
stretches that stand just once in both. That holds in whatever order the page was printed, and a
word whose place is not plain gets no box.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import groupby
from typing import NamedTuple

from ruledelta import anchors
from ruledelta.library.review.fitting import whereabouts
from ruledelta.model import Anchor, Run, Section
from ruledelta.render.html.pictures import is_on_page
from ruledelta.styled import Box
from ruledelta.web.places import place_name

# The lengths of the stretches that are tried, in turn.
_SEEDS = (48, 32, 12, 6)
_SURE = 32
# Brackets, quotes and dashes are left out: reading drops or changes them.
_SIGNS = "$€£%.,:;/()"
_WORD = re.compile(r"\S+")


class Word(NamedTuple):
    place: str
    start: int
    end: int
    box: Box


def words_on(sections: list[Section], page: int, printed: Sequence[tuple[str, Box]]) -> list[Word]:
    """The words in reading order. One that is broken over two lines is given twice."""
    # Some producers print the end of the page before too, above the top edge.
    printed = [(letter, box) for letter, box in printed if _counts(letter) and box.bottom > 0]
    spans = [
        (place_name(place), start, end, [c for c in text if _counts(c)])
        for place, runs in _places_near(sections, page)
        for start, end, text in _words(runs)
    ]
    ours = _folded("".join(letter for *_, letters in spans for letter in letters))
    matches = _matches(ours, _folded("".join(letter for letter, _ in printed)))
    words, position = [], 0
    for name, start, end, letters in spans:
        indexes = range(position, position := position + len(letters))
        boxes = [printed[matches[index]][1] for index in indexes if index in matches]
        if 2 * len(boxes) > len(letters):
            words += [Word(name, start, end, box) for box in _by_line(boxes)]
    return words


def _counts(letter: str) -> bool:
    return letter.isalnum() or letter in _SIGNS


def _folded(text: str) -> str:
    return "".join(letter.lower()[0] for letter in text)


def _places_near(sections: list[Section], page: int) -> Iterator[tuple[Anchor, list[Run]]]:
    """Those that start on the page, and any paragraph or table that may run on to it."""
    blocks = [
        (list(group), whereabouts(sections, Anchor(path, 0, 0))[1] or 0)
        for path, group in groupby(anchors.places(sections), lambda found: found[0].path)
    ]
    for index, (places, start) in enumerate(blocks):
        following = blocks[index + 1][1] if index + 1 < len(blocks) else page
        # Footnotes come last, so the pages start again there.
        if start == page or (start < page and (following >= page or following < start)):
            yield from ((place, runs) for place, runs, _ in places)


def _words(runs: list[Run]) -> Iterator[tuple[int, int, str]]:
    offset = 0
    for run in runs:
        for word in _WORD.finditer(run.text) if is_on_page(run) else ():
            yield offset + word.start(), offset + word.end(), word[0]
        offset += len(run.text)


def _matches(ours: str, theirs: str) -> dict[int, int]:
    """For each letter of `ours` whose place is plain, its index in `theirs`."""
    found: dict[int, int] = {}
    taken: set[int] = set()
    for length in _SEEDS:
        their_seeds = _seeds(theirs, length, taken)
        # Far from what is found, a short stretch is of another page, and alike by chance.
        is_held = found and length < _SURE
        near = range(min(found) - _SURE, max(found) + _SURE) if is_held else range(len(ours))
        for seed, start in _seeds(ours, length, set(found)).items():
            if seed not in their_seeds or start in found or start not in near:
                continue
            for step in (1, -1):
                i, j = start + min(step, 0), their_seeds[seed] + min(step, 0)
                while 0 <= i < len(ours) and 0 <= j < len(theirs) and ours[i] == theirs[j]:
                    if i in found or j in taken:
                        break
                    found[i] = j
                    taken.add(j)
                    i, j = i + step, j + step
    return found


def _seeds(text: str, length: int, taken: set[int]) -> dict[str, int]:
    """Where each stretch of free letters starts, if it stands only once."""
    starts = defaultdict(list)
    free = 0
    for index in range(len(text)):
        free = 0 if index in taken else free + 1
        if free >= length:
            starts[text[index + 1 - length : index + 1]].append(index + 1 - length)
    return {seed: places[0] for seed, places in starts.items() if len(places) == 1}


def _by_line(boxes: list[Box]) -> list[Box]:
    lines = [[boxes[0]]]
    for box in boxes[1:]:
        if not lines[-1][0].top < (box.top + box.bottom) / 2 < lines[-1][0].bottom:
            lines.append([])
        lines[-1].append(box)
    return [reduce(Box.union, line) for line in lines]
