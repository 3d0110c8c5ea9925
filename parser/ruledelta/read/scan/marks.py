"""Read lines with their marks: which strokes are real, and which characters they cover."""

from dataclasses import dataclass
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from ruledelta.read.scan.clean_letters import CleanLetters
from ruledelta.read.scan.glyphs import Shapes, find_shapes
from ruledelta.read.scan.lines import TITLE, Strip
from ruledelta.read.scan.strokes import LOWER_CASE, Stroke, erase, find_strokes
from ruledelta.read.scan.tails import settle_tails
from ruledelta.read.scan.words import SECOND_FRAME, Character, Word, read_words
from ruledelta.styled import Style

# Characters with a level bar of their own, right across them, where a mark would be.
OWN_BARS = {
    Style.STRIKE: frozenset("eH4+-–—=#~«»<>€£¥&"),
    Style.UNDERLINE: frozenset("gjpqyJQ_§$@()[]{}"),
}
# The bar of a "4" lies below this height in ems, even in bold type.
FOUR_BAR = 0.28
# Browsers break an underline around these.
DESCENDING = frozenset("gjpqyJQ,;()[]/$")
# A mark covers a character if it runs along this share of it.
COVERED = 0.55
# In ems. A stroke this long spans several letters, so it is a mark unless all have their own bars.
LETTERS = 1.25
# An "e" or "H" that is read with this confidence has its own bar, and is no struck "c" or "II".
SURE = 0.7
# A word read with less confidence than this is read again.
WEAK = 0.4


class ReadLine(NamedTuple):
    # With nothing on it but the letters.
    strip: Strip
    words: list[Word]


@dataclass
class Draft:
    """A line on its way to being read."""

    strip: Strip
    # Without the marks.
    shapes: Shapes
    marks: list[Stroke]
    # Short strokes that may be marks or parts of letters.
    suspects: list[Stroke]


def read_lines(strips: list[Strip], em: float) -> list[ReadLine]:
    drafts = []
    for strip in strips:
        strokes = find_strokes(strip)
        marks = [stroke for stroke in strokes if stroke.certain]
        # In a title or a stamp, one letter's own strokes are as long as a mark.
        short = [stroke for stroke in strokes if not stroke.certain and strip.em < TITLE * em]
        suspects = [stroke for stroke in short if not _is_struck_already(stroke, marks)]
        drafts.append(Draft(strip, find_shapes(erase(strip, marks)), marks, suspects))
    clean = CleanLetters([(draft.shapes, draft.marks[:]) for draft in drafts], em)
    for draft in drafts:
        _settle_by_shape(draft, clean)
    return [_read(draft, clean) for draft in drafts]


def _settle_by_shape(draft: Draft, clean: CleanLetters) -> None:
    """Outside its bar an "e" is too like a "c", so lower-case letters are left to reading."""
    suspects, draft.suspects = draft.suspects, []
    for stroke in suspects:
        comparable = stroke.style == Style.STRIKE and _is_on_capital(stroke, draft.shapes)
        verdict = clean.is_strike(draft.strip, stroke) if comparable else None
        if verdict and not _is_struck_already(stroke, draft.marks):
            draft.marks.append(stroke)
            draft.shapes = find_shapes(erase(draft.shapes.strip, [stroke]))
            clean.discard(draft.strip, stroke)
        elif verdict is None and (stroke.protrudes or not comparable):
            draft.suspects.append(stroke)


def _is_on_capital(stroke: Stroke, shapes: Shapes) -> bool:
    """Whether a stroke lies on a glyph as tall as a capital or a digit."""
    tall = (glyph for glyph in shapes.glyphs if glyph.top < shapes.strip.row(LOWER_CASE))
    return any(stroke.overlap(glyph.left, glyph.right) > len(stroke.tops) / 3 for glyph in tall)


def _read(draft: Draft, clean: CleanLetters) -> ReadLine:
    other = clean.restore(draft.shapes, draft.strip, draft.marks)
    words = read_words(draft.shapes.strip, draft.shapes.glyphs)
    words = [_read_again(other, word, draft.marks) for word in words]
    for stroke in draft.suspects:
        if not (
            _is_struck_already(stroke, draft.marks)
            or _is_part_of_letters(stroke, words, draft.strip)
        ):
            _settle_by_reading(draft, stroke, words, clean)
    _apply(draft.marks, words)
    settle_tails(draft.strip, draft.marks, words)
    return ReadLine(draft.shapes.strip, words)


def _settle_by_reading(
    draft: Draft, stroke: Stroke, words: list[Word], clean: CleanLetters
) -> None:
    near = [i for i, word in enumerate(words) if stroke.overlap(word.rect.left, word.rect.right)]
    if not near:
        return
    old = words[near[0] : near[-1] + 1]
    trial = find_shapes(erase(draft.shapes.strip, [stroke]))
    other = clean.restore(trial, draft.strip, [stroke])
    left, right = old[0].rect.left, old[-1].rect.right
    new = read_words(
        trial.strip, [g for g in trial.glyphs if left < (g.left + g.right) / 2 < right]
    )
    if _is_mark(stroke, old, new, draft.strip.em):
        words[near[0] : near[-1] + 1] = [_read_again(other, word, [stroke]) for word in new]
        draft.shapes = trial
        draft.marks.append(stroke)


def _read_again(strip: Strip, word: Word, marks: list[Stroke]) -> Word:
    """The better of two readings of a weak or marked word; doubtful if they differ on a figure."""
    figure = any(map(str.isdigit, word.text))
    styles = {mark.style for mark in marks if mark.overlap(word.rect.left, word.rect.right)}
    if figure:
        wanted = bool(styles) or word.confidence < SURE
    else:
        wanted = word.confidence < WEAK or (Style.STRIKE in styles and not word.known)
    again = read_words(strip, word.glyphs, SECOND_FRAME) if wanted and not word.apart else []
    if len(again) != 1 or again[0].apart or Levenshtein.distance(word.text, again[0].text) > 2:
        return word
    figure |= any(map(str.isdigit, again[0].text))
    better = max(word, again[0], key=lambda w: (w.known and not figure, w.confidence))
    better.doubtful = figure and word.text.rstrip(".,;:") != again[0].text.rstrip(".,;:")
    return better


def _covered(stroke: Stroke, words: list[Word]) -> list[Character]:
    return [
        character
        for word in words
        if stroke.overlap(word.glyphs[0].left, word.glyphs[-1].right)
        for character in word.characters
        if stroke.overlap(character.rect.left, character.rect.right)
        >= COVERED * character.rect.width
    ]


def _is_struck_already(stroke: Stroke, marks: list[Stroke]) -> bool:
    """Whether a stroke is the bar of a letter that a strike also crosses."""
    strikes = (mark for mark in marks if mark.style == stroke.style == Style.STRIKE)
    return any(mark.overlap(stroke.left, stroke.right) > len(stroke.tops) / 2 for mark in strikes)


def _is_part_of_letters(stroke: Stroke, words: list[Word], strip: Strip) -> bool:
    covered = _covered(stroke, words)
    if stroke.style == Style.UNDERLINE:
        return all(character.text in OWN_BARS[stroke.style] for character in covered)
    # Without their bars, "4" and "e" read very well as "1" and "c", so reading is no test of them.
    text = "".join(character.text for character in covered)
    if set(text) == {"4"}:
        return bool(stroke.tops[0] >= strip.row(FOUR_BAR))
    if text == "e":
        return True
    if not stroke.protrudes:
        return all(c.text.isalpha() and c.confidence >= WEAK for c in covered)
    own = (c.text in OWN_BARS[stroke.style] and c.confidence >= SURE for c in covered)
    return bool(covered) and all(own)


def _is_mark(stroke: Stroke, before: list[Word], after: list[Word], em: float) -> bool:
    """Whether the letters under a short stroke read about as well without it."""
    covered, was = _covered(stroke, after), _covered(stroke, before)
    if stroke.style == Style.UNDERLINE or len(stroke.tops) >= LETTERS * em or not covered:
        return any(character.text not in OWN_BARS[stroke.style] for character in covered)
    if not any(stroke.overlap(c.rect.left, c.rect.right) >= c.rect.width - 1 for c in covered):
        return False
    # One letter of a word is struck so seldom that the rest has to make sense without it.
    if any(len(w.text) > len(covered) and w.text.isalpha() and w.confidence < SURE for w in after):
        return False
    confidence = min(character.confidence for character in covered)
    return confidence >= min(SURE, min((character.confidence for character in was), default=0))


def _apply(strokes: list[Stroke], words: list[Word]) -> None:
    for stroke in strokes:
        for character in _covered(stroke, words):
            if stroke.style & character.style & Style.UNDERLINE:
                character.style |= Style.DOUBLE_UNDERLINE
            character.style |= stroke.style
    if strokes:
        for word in words:
            _bridge_descenders(word.characters)


def _bridge_descenders(characters: list[Character]) -> None:
    underlines = Style.UNDERLINE | Style.DOUBLE_UNDERLINE
    for ordered in (characters, characters[::-1]):
        for index, character in enumerate(ordered[1:], 1):
            if character.text in DESCENDING and not character.style & Style.STRIKE:
                later = any(other.style & underlines for other in ordered[index + 1 :])
                if character.text.isalpha() or later:
                    character.style |= ordered[index - 1].style & underlines
