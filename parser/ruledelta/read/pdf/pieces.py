"""A page's characters as pieces: stretches of one text object with no gap but word spaces.

Every character that is not white space is in exactly one piece.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress, count, pairwise, repeat
from operator import gt, sub

from msgspec import Struct
from msgspec.structs import replace

from ruledelta.read.pdf.bulk import Characters
from ruledelta.read.pdf.frame import Frame
from ruledelta.read.pdf.looks import INVISIBLE, Look, Looks
from ruledelta.read.pdf.spelling import UNKNOWN, reads_as_words
from ruledelta.styled import Box

# Kerning and rounding move a glyph by less than this many ems.
KERNING = 0.12
# Justification stretches a space, and letter-spacing parts letters, by up to this many ems.
STRETCH = 0.45
# An italic f reaches this many ems left of its origin.
OVERHANG = 0.25
# The mean glyph is half an em wide, and lies within these bounds in any face.
MEAN_WIDTH = 0.5
PLAUSIBLE_WIDTHS = (0.2, 1.2)
# In points: smaller type cannot be read.
SMALLEST_TYPE = 1.5


class Piece(Struct, gc=False):
    """`text[i]` reaches from `lefts[start + i]` to `rights[start + i]`, along its own direction."""

    left: float
    right: float
    baseline: float
    text: str
    look: Look
    start: int
    lefts: Sequence[float]
    rights: Sequence[float]
    # Whether a word ends before it, however narrow the gap.
    spaced: bool
    # The address of its text object, if it has one.
    owner: int = 0
    # For a script, how far it stands above `baseline`, which is its line's.
    rise: float = 0.0

    def part(self, begin: int, end: int) -> "Piece":
        start = self.start + begin
        return Piece(
            self.lefts[start] if begin else self.left,
            self.rights[self.start + end - 1],
            self.baseline,
            self.text[begin:end],
            self.look,
            start,
            self.lefts,
            self.rights,
            self.text[begin - 1] == " " if begin else self.spaced,
            self.owner,
            self.rise,
        )

    def extents(self) -> Iterator[tuple[float, float]]:
        span = slice(self.start, self.start + len(self.text))
        return zip(self.lefts[span], self.rights[span], strict=True)

    def middles(self) -> list[float]:
        return [(left + right) / 2 for left, right in self.extents()]

    def box(self, frame: Frame, above: float, below: float) -> Box:
        """Its place in `frame`, from so many ems above its baseline to so many below."""
        em = self.look.size
        box = Box(self.left, self.baseline - above * em, self.right, self.baseline + below * em)
        turn = self.look.turn
        return box if turn == frame.turn else frame.carry(box, frame.turned(turn))


def spread_over(text: str, left: float, right: float, baseline: float, look: Look) -> Piece:
    """A piece that is no text object's, with its characters evenly spaced."""
    edges = [left + (right - left) * index / len(text) for index in range(len(text) + 1)]
    return Piece(left, right, baseline, text, look, 0, edges[:-1], edges[1:], spaced=False)


def length_of(pieces: list[Piece]) -> int:
    return sum([len(piece.text) for piece in pieces])


def main_turn(pieces: list[Piece], displayed: int) -> int:
    """The direction that most of the text runs in."""
    if {piece.look.turn for piece in pieces} <= {displayed}:
        return displayed
    lengths = Counter({displayed: 0})
    for piece in pieces:
        lengths[piece.look.turn] += len(piece.text)
    return lengths.most_common(1)[0][0]


def sort_out(pieces: list[Piece], frame: Frame) -> tuple[list[Piece], dict[str, list[Piece]]]:
    """The pieces that are text if they can be seen, and the others by the reason why not."""
    kept = []
    aside: dict[str, list[Piece]] = defaultdict(list)
    sizes = [(frame.turned(turn).width, frame.turned(turn).height) for turn in range(4)]
    for piece in pieces:
        look = piece.look
        width, height = sizes[look.turn]
        if not (0 < piece.baseline < height + look.size and piece.right > 0 and piece.left < width):
            aside["text off the page"].append(piece)
        elif look.aside or look.size < SMALLEST_TYPE:
            aside[look.aside or INVISIBLE].append(piece)
        else:
            kept.append(piece)
    return kept, aside


def read_pieces(text: str, characters: Characters, frame: Frame) -> list[Piece]:
    """The pieces of the page that `characters` is open at, in pdfium's order."""
    bounds, objects = characters.runs()
    found = [
        (start, end, owner)
        for (start, end), owner in zip(pairwise([*bounds, len(text)]), objects, strict=True)
        if owner and not text[start:end].isspace()
    ]
    runs = [(start, end) for start, end, _ in found]
    starts = [start for start, _, _ in found]
    owners = [owner for _, _, owner in found]
    *linear, xs, ys = characters.matrices(starts)
    colours = characters.fills(starts)
    fonts, modes = characters.fonts_and_modes(owners)
    known = Looks()
    states = zip(fonts, modes, characters.sizes(starts), *linear, *colours, strict=True)
    looks = list(map(known.__getitem__, states))
    boxes = characters.boxes()
    if not all(look.named for look in known.values()):
        looks = _measured(looks, runs, boxes)
    if any(characters.unmapped(starts)):
        text = _without_guesses(text, runs, looks, characters.unmapped(range(len(text))))
    smallest = min([look.size for look in looks], default=0.0)
    views = {
        turn: _View(text, boxes, frame.turned(turn), smallest)
        for turn in {look.turn for look in looks}
    }
    pieces: list[Piece] = []
    for run, owner, look, x, y in zip(runs, owners, looks, xs, ys, strict=True):
        views[look.turn].cut(run, owner, look, x, y, pieces)
    return pieces


def _measured(looks: list[Look], runs: list[tuple[int, int]], boxes: Sequence[float]) -> list[Look]:
    """The looks, with a size taken from the glyphs where the stated one cannot be right."""
    widths: dict[Look, list[float]] = {look: [] for look in looks if not look.named}
    for look, (start, end) in zip(looks, runs, strict=True):
        if not look.named:
            low, high = (3, 1) if look.turn % 2 else (0, 2)
            found = (boxes[at + high] - boxes[at + low] for at in range(4 * start, 4 * end, 4))
            widths[look] += filter(None, found)
    mended = {}
    for look, each in widths.items():
        mean = sum(each) / (len(each) or 1)
        if not PLAUSIBLE_WIDTHS[0] * look.size <= mean <= PLAUSIBLE_WIDTHS[1] * look.size:
            mended[look] = replace(look, size=round(mean / MEAN_WIDTH, 2))
    return [mended.get(look, look) for look in looks]


def _without_guesses(
    text: str, runs: list[tuple[int, int]], looks: list[Look], unmapped: list[int]
) -> str:
    """Blank out glyph numbers, which pdfium gives as text where a font maps to none."""
    guessed = [
        index
        for (start, end), look in zip(runs, looks, strict=True)
        if not look.dingbats
        for index in range(start, end)
        if unmapped[index]
    ]
    if reads_as_words("".join([text[index] for index in guessed])):
        return text
    blanked = list(text)
    for index in guessed:
        blanked[index] = UNKNOWN
    return "".join(blanked)


class _View:
    """The glyphs of a page as seen along one direction of writing."""

    def __init__(self, text: str, boxes: Sequence[float], frame: Frame, smallest: float) -> None:
        self.text = text
        self.point = frame.point
        self.lefts, self.rights = frame.edges(boxes)
        gaps = map(abs, map(sub, self.lefts[1:], self.rights))
        self.jumps = [*compress(count(1), map(gt, gaps, repeat(KERNING * smallest))), len(text)]

    def cut(
        self, run: tuple[int, int], owner: int, look: Look, x: float, y: float, into: list[Piece]
    ) -> None:
        """Add the pieces of the text object that has its origin at (x, y)."""
        text, lefts, rights, jumps, em = self.text, self.lefts, self.rights, self.jumps, look.size
        start, end = run
        origin, baseline = self.point(x, y)
        at = bisect_left(jumps, start + 1)
        first = start
        while start < end:
            stop = jumps[at]
            at += 1
            if stop >= end:
                stop = end
            elif not self._parts(stop, em):
                continue
            stretch = text[start:stop]
            if words := stretch.strip():
                start += stretch.index(words[0])
                left = lefts[start]
                if start == first and 0 < origin - left < OVERHANG * em:
                    left = origin
                right = rights[start + len(words) - 1]
                spaced = text[start - 1] == " "
                into.append(
                    Piece(left, right, baseline, words, look, start, lefts, rights, spaced, owner)
                )
            start = stop

    def _parts(self, index: int, em: float) -> bool:
        """Whether the step from the glyph before to this one is more than typesetting."""
        gap = self.lefts[index] - self.rights[index - 1]
        if " " in self.text[index - 1 : index + 1]:
            # A space of no width is pdfium's guess, and may stand between spaced-out letters.
            guessed = self.lefts[index] == self.rights[index]
            return guessed or not -KERNING * em < gap < STRETCH * em
        # The letters of a ligature share one box, so only a longer step back is a jump.
        return gap > STRETCH * em or self.rights[index] < self.lefts[index - 1]
