"""Restore what a mark hid, from letters of the same shape elsewhere on the page.

Erasing a strike takes with it the bar of an "e" and the waist of an "8", and an underline the tail
of a comma. Ink is only ever put back where the page had ink. Lengths are in ems.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, reduce
from statistics import median_high
from typing import NamedTuple

import cv2
import numpy as np

from ruledelta.read.scan.glyphs import SMALL, Shapes, find_shapes
from ruledelta.read.scan.ink import Ink, Rect, spread, trimmed
from ruledelta.read.scan.lines import Strip
from ruledelta.read.scan.strokes import DIGIT, LOWER_CASE, STOP, ZONES, Stroke, erase, redraw_bar
from ruledelta.styled import Style

# Shapes are compared in a square of this side, which starts this far above the baseline.
SIDE, TOP = 1.1, 0.85
# Prints of one letter differ by no more than this in width, and this in their top and bottom.
WIDTH_SLACK, HEIGHT_SLACK = 0.2, 0.05
# They differ by less than this share of their ink; different letters differ by more.
ALIKE = 0.06
# How many samples of one size are kept, and how many of the nearest are compared in full.
SAMPLES, SHORTLIST = 12, 6
# A short stroke is a strike if this share of it is missing from most of so many like letters.
EXTRA_INK, WITNESSES = 0.19, 3
# A strike may run this far into the next letter.
NUDGE = 0.12


class Sample(NamedTuple):
    """One printed letter, centred in the square."""

    ink: Ink
    # The same, blurred and at half the size.
    look: Ink
    # Of its strip's top and its own middle, on the page.
    row: int
    column: int

    def is_under(self, strip: Strip, stroke: Stroke) -> bool:
        return self.row == strip.top and stroke.left <= self.column - strip.left < stroke.right


class CleanLetters:
    """The letters of a page that no mark touches."""

    def __init__(self, lines: Iterable[tuple[Shapes, list[Stroke]]], em: float) -> None:
        self._lines = list(lines)
        self._em = em
        self._side = 2 * round(SIDE * em / 2)
        self._top = round(TOP * em)

    def restore(self, shapes: Shapes, original: Strip, strokes: list[Stroke]) -> Strip:
        """Mend the struck glyphs in `shapes`, in place. Returns the next best guess at the line.

        The two differ in whether a glyph with no match that may be an "e" is given a bar.
        """
        struck = [
            (glyph, stroke)
            for glyph in shapes.glyphs
            for stroke in _cuts(shapes.strip, glyph, strokes)
        ]
        unmatched = []
        for glyph, stroke in struck:
            matched = self._restore(shapes.strip, original, glyph, stroke)
            if stroke.style == Style.UNDERLINE:
                _lengthen(shapes, glyph, stroke, matched)
            elif not matched:
                unmatched.append((glyph, stroke))
        other = replace(shapes.strip, ink=shapes.strip.ink.copy())
        for glyph, stroke in unmatched:
            # A "c" may be closed by mistake, so where the page's letters help, they come first.
            first = len(unmatched) > len(struck) / 2 or glyph.top < other.row(LOWER_CASE)
            redraw_bar(shapes.strip if first else other, glyph, stroke)
        return other

    def discard(self, strip: Strip, stroke: Stroke) -> None:
        """Stop using a letter that has turned out to be struck."""
        samples, _, sizes = self._samples
        sizes[[sample.is_under(strip, stroke) for sample in samples]] = -self._side

    def is_strike(self, strip: Strip, stroke: Stroke) -> bool | None:
        """Whether the letter under a short stroke is printed elsewhere without it, if at all."""
        left = max(0, round(stroke.left - self._em))
        near = replace(strip, ink=strip.ink[:, left : round(stroke.right + self._em)])
        local = replace(stroke, left=stroke.left - left)
        shapes = find_shapes(erase(near, [local]))
        under = [
            g
            for g in shapes.glyphs
            if local.overlap(g.left, g.right) > min(g.width / 2, NUDGE * self._em)
        ]
        if not under:
            return None
        glyph = reduce(Rect.union, under)
        # The stem of a "k" with the start of its arms is no struck "l", whose strike is centred.
        lopsided = abs(glyph.left - local.left + glyph.right - local.right) > NUDGE * self._em
        if lopsided and glyph.width < DIGIT / 2 * self._em:
            return False
        band = local.across(glyph)._replace(left=local.left, right=local.right)
        # The bowl of a "9" stops short of its own side; a strike does not.
        waist = trimmed(shapes.strip.ink, local.across(glyph).grown(0, NUDGE * self._em)) or glyph
        if waist.left < local.left - 1 or waist.right > local.right + 1:
            return False
        matches, square = self._matches(shapes.strip, glyph, band.grown(0, 1))
        others = [sample for sample in matches if not sample.is_under(strip, stroke)][:WITNESSES]
        if not others:
            return None
        bar = band.moved(-square.left, -square.top)
        inked = [bar.of(spread((sample.ink > 0.5).view(np.uint8), down=3)) for sample in others]
        lacking = median_high(1 - ink.mean() for ink in inked if ink.size)
        return bool(lacking > EXTRA_INK)

    def _restore(self, strip: Strip, original: Strip, glyph: Rect, stroke: Stroke) -> bool:
        hidden = stroke.across(glyph).grown(0, 1)
        matches, square = self._matches(strip, glyph, hidden)
        matches = [sample for sample in matches if not sample.is_under(strip, stroke)]
        if not matches:
            return False
        patch = hidden.grown(WIDTH_SLACK / 2 * self._em, 0)
        left, right = (
            max(patch.left, square.left, 0),
            min(patch.right, square.right, strip.ink.shape[1]),
        )
        patch = Rect(left, patch.top, right, min(patch.bottom, square.bottom, len(strip.ink)))
        restored = patch.moved(-square.left, -square.top).of(matches[0].ink) > 0.5
        hidden.of(strip.ink)[:] = 0
        patch.of(strip.ink)[:] |= restored & patch.of(original.ink)
        return True

    def _matches(self, strip: Strip, glyph: Rect, hidden: Rect) -> tuple[list[Sample], Rect]:
        """The samples like a glyph outside its hidden rows, best first, and the glyph's square."""
        samples, looks, sizes = self._samples
        slack = np.array([WIDTH_SLACK, HEIGHT_SLACK, HEIGHT_SLACK]) * self._em
        if hidden.top < glyph.bottom <= hidden.bottom:
            slack[2] = max(slack[2], hidden.height)
        similar = np.flatnonzero((np.abs(sizes - _size(strip, glyph)) <= slack).all(axis=1))
        if not (len(similar) and self._fits(strip, glyph)):
            return [], glyph
        own, square = self._lift(strip, glyph)
        rows = 2 * np.arange(self._side // 2) + square.top
        seen = (rows + 2 < hidden.top) | (rows > hidden.bottom)
        apart = looks[similar]
        apart -= own.look
        differences = np.einsum("ijk,ijk->ij", apart, apart)[:, seen].sum(axis=1)
        order = differences.argsort()[:SHORTLIST]
        alike = order[differences[order] <= ALIKE * np.square(own.look[seen]).sum()]
        # An "e" and an "o" differ only close to the strike, which takes every pixel to see.
        unseen = slice(hidden.top - square.top, hidden.bottom - square.top)
        matches = [samples[index] for index in similar[alike]]
        return sorted(matches, key=lambda sample: _difference(sample.ink, own.ink, unseen)), square

    @cached_property
    def _samples(self) -> tuple[list[Sample], Ink, Ink]:
        counts: dict[tuple[int, int, int], int] = defaultdict(int)
        samples, sizes = [], []
        for shapes, strokes in self._lines:
            for glyph in shapes.glyphs:
                size = _size(shapes.strip, glyph)
                if (
                    counts[size] < SAMPLES
                    and self._fits(shapes.strip, glyph)
                    and not _cuts(shapes.strip, glyph, strokes)
                ):
                    counts[size] += 1
                    samples.append(self._lift(shapes.strip, glyph)[0])
                    sizes.append(size)
        return (
            samples,
            np.array([sample.look for sample in samples]),
            np.array(sizes).reshape(-1, 3),
        )

    def _fits(self, strip: Strip, glyph: Rect) -> bool:
        top = strip.baseline - self._top
        return (
            top <= glyph.top
            and glyph.bottom <= top + self._side
            and glyph.width < self._side
            and (glyph.height > SMALL * self._em or glyph.bottom > strip.baseline + 1)
        )

    def _lift(self, strip: Strip, glyph: Rect) -> tuple[Sample, Rect]:
        """A glyph as a sample, and the place of its square in the strip."""
        ink = glyph.of(strip.ink)
        first, last = (max(0, strip.row(height) - glyph.top) for height in ZONES[Style.STRIKE])
        weights = (
            ink[:first].sum(axis=0)
            + ink[last : max(0, strip.baseline - glyph.top)].sum(axis=0)
            + 1e-6
        )
        centre = float(weights @ np.arange(glyph.width) / weights.sum())
        across, down = self._side / 2 - centre, glyph.top - strip.baseline + self._top
        shift = np.array([[1, 0, across], [0, 1, down]])
        grey = cv2.warpAffine(ink.astype(np.float32), shift, (self._side, self._side))
        left, top = glyph.left - round(across), strip.baseline - self._top
        square = Rect(left, top, left + self._side, top + self._side)
        return Sample(
            grey, cv2.pyrDown(grey), strip.top, strip.left + glyph.left + round(centre)
        ), square


def _lengthen(shapes: Shapes, glyph: Rect, underline: Stroke, restored: bool) -> None:
    """Let a glyph that descends into an underline reach through it, as a comma must."""
    ink, band = shapes.strip.ink, underline.across(glyph)
    if not restored and glyph.width <= STOP[1] * shapes.strip.em:
        band.of(ink)[:] |= ink[band.top - 1, band.left : band.right]
    if glyph in shapes.glyphs and (tail := trimmed(ink, band)):
        shapes.glyphs[shapes.glyphs.index(glyph)] = glyph.union(tail)


def _difference(first: Ink, second: Ink, hidden: slice) -> float:
    apart = first - second
    apart[hidden] = 0
    # Blurring cancels ragged edges and leaves what one letter has and the other lacks.
    return float(np.square(np.square(cv2.blur(apart, (3, 3)))).sum())


def _size(strip: Strip, glyph: Rect) -> tuple[int, int, int]:
    return glyph.width, strip.baseline - glyph.top, strip.baseline - glyph.bottom


def _cuts(strip: Strip, glyph: Rect, strokes: list[Stroke]) -> list[Stroke]:
    """The strokes that hide part of a glyph: a strike, or an underline that it descends into."""
    return [
        stroke
        for stroke in strokes
        if stroke.overlap(glyph.left, glyph.right) > glyph.width / 2
        and (
            glyph.top < stroke.middle < glyph.bottom + 1
            if stroke.style == Style.STRIKE
            else strip.baseline + 1 < stroke.across(glyph).top <= glyph.bottom
        )
    ]
