"""Which glyphs and strokes a person sees, told by drawing the page with and without them.

One test so serves for covers of any shape, pictures, transparency, clips, text in the colour of
its ground, and layers that are switched off.
"""

from collections.abc import Iterator
from itertools import groupby
from typing import Any, Literal, NamedTuple

from PIL import Image, ImageChops

from ruledelta.read.pdf.camera import Camera, without_objects
from ruledelta.read.pdf.frame import Areas, Frame, grown, is_finite
from ruledelta.read.pdf.graphics import Graphics, Stroke
from ruledelta.read.pdf.objects import Item
from ruledelta.read.pdf.pieces import Piece
from ruledelta.styled import Box

# Out of 255: a pixel painted this much is part of a glyph, and one changed this much shows.
INKED, CHANGED = 32, 16
# A glyph of which a smaller share shows cannot be read.
LEGIBLE = 0.4
# In ems above and below the baseline: all of a glyph.
GLYPH = (0.85, 0.25)
# Grey levels: a redaction is darker than the first, and paper or a tint lighter than the second.
DARK, LIGHT = 80, 200
# A place is dark or blank if this share of it is.
EVEN = 0.9
# Objects that lie on one another are drawn in separate passes, up to this many.
MOST_PASSES = 6

Ground = Literal["blank", "dark", "other"]


class _Pass(NamedTuple):
    """Masks of some objects: where they paint, and where that makes a difference to the page."""

    inked: Image.Image
    shown: Image.Image


class Visibility:
    """Pictures of the `suspects`, by address, and of the ground under them and under `places`."""

    def __init__(
        self, page: Any, frame: Frame, graphics: Graphics, suspects: set[int], places: list[Box]
    ) -> None:
        self._frame = frame
        self._graphics = graphics
        items = [item for item in graphics.items if item.address in suspects]
        paper = Box(0, 0, frame.width, frame.height)
        bounds = [box if is_finite(box := item.bounds()) else paper for item in items]
        self._camera = camera = Camera(page, frame, [grown(box, 2) for box in bounds + places])
        # Where a strike crosses a hyphen, neither must count as hiding the other.
        orders = {s.order for s in graphics.strokes} - {paint.order for paint in graphics.paints}
        marks = {graphics.items[order].address for order in orders}
        foreground = marks | suspects | graphics.text_addresses()
        with without_objects(foreground):
            ground = camera.on_paper()
        self._ground = ground.convert("L")
        self._passes: dict[int, _Pass] = {}
        self.groups = _apart(items, bounds, frame)
        for group in self.groups:
            with without_objects(foreground - group):
                red, green, blue = ImageChops.difference(camera.on_paper(), ground).split()
            with without_objects(graphics.order.keys() - group):
                inked = _at_least(camera.coverage(), INKED)
            change = ImageChops.lighter(ImageChops.lighter(red, green), blue)
            shown = ImageChops.darker(inked, _at_least(change, CHANGED))
            self._passes |= dict.fromkeys(group, _Pass(inked, shown))

    def split(self, piece: Piece) -> Iterator[tuple[Piece, bool]]:
        """A piece in parts, each with whether it is seen."""
        if piece.owner not in self._passes:
            yield piece, True
            return
        shares = self._shares(piece)
        seen = {}
        for is_word, group in groupby(range(len(piece.text)), lambda i: piece.text[i] != " "):
            word = list(group) if is_word else []
            # A figure that overflows its cell is clipped, and half of it would be a wrong figure.
            begun = any((shares[index] or 0) >= LEGIBLE for index in word)
            for index in word:
                share = shares[index]
                seen[index] = begun if share is None else share >= LEGIBLE
        for is_seen, group in groupby(seen, seen.__getitem__):
            indices = list(group)
            yield piece.part(indices[0], indices[-1] + 1), is_seen

    def stretches(self, stroke: Stroke) -> Iterator[Box]:
        """The parts of a stroke that are seen. A redaction keeps the mark that it covers."""
        box = stroke.box
        masks = self._passes.get(self._graphics.items[stroke.order].address)
        if masks is None:
            yield box
            return
        upright = box.bottom - box.top > box.right - box.left
        inked, shown, levels = (
            self._columns(image, grown(box, 0.25), -upright) for image in (*masks, self._ground)
        )
        if not any(inked):
            return
        # A column with no ink is kept, as where a browser clips an underline around a descender.
        seen = [
            part >= LEGIBLE * ink or level <= (DARK + 255) / 2
            for ink, part, level in zip(inked, shown, levels, strict=True)
        ]
        start, end = (box.top, box.bottom) if upright else (box.left, box.right)
        step = (end - start) / len(seen)
        for is_seen, group in groupby(range(len(seen)), seen.__getitem__):
            columns = list(group)
            # A cover's edge leaves a sliver of a pixel or two.
            if is_seen and len(columns) >= min(3, len(seen) / 2):
                first, last = start + step * columns[0], start + step * (columns[-1] + 1)
                yield (
                    box._replace(top=first, bottom=last)
                    if upright
                    else box._replace(left=first, right=last)
                )

    def ground(self, box: Box) -> Ground:
        """What shows in a place, text and strokes aside."""
        levels = self._camera.crop(self._ground, box).histogram()
        if sum(levels[: DARK + 1]) >= EVEN * sum(levels):
            return "dark"
        return "blank" if sum(levels[LIGHT:]) >= EVEN * sum(levels) else "other"

    def _shares(self, piece: Piece) -> list[float | None]:
        """How much of each glyph shows; None for one that paints nothing."""
        box = piece.box(self._frame, *GLYPH)
        turn = piece.look.turn - self._frame.turn
        inked, shown = (self._columns(mask, box, turn) for mask in self._passes[piece.owner])
        scale = len(inked) / max(piece.right - piece.left, 1e-6)
        shares: list[float | None] = []
        for left, right in piece.extents():
            # The outer columns may hold a neighbour's ink.
            inset = 0.15 * (right - left)
            first = max(int((left + inset - piece.left) * scale), 0)
            last = max(round((right - inset - piece.left) * scale), first + 1)
            ink = sum(inked[first:last])
            shares.append(sum(shown[first:last]) / ink if ink else None)
        return shares

    def _columns(self, image: Image.Image, box: Box, turn: int = 0) -> bytes:
        """The mean of each column of a box, along text that is turned by so many quarters."""
        part = self._camera.crop(image, box).rotate(-90 * turn, expand=True)
        return part.resize((part.width, 1), Image.Resampling.BOX).tobytes()


def _at_least(image: Image.Image, level: int) -> Image.Image:
    return image.point([0] * level + [255] * (256 - level))


def _apart(items: list[Item], bounds: list[Box], frame: Frame) -> list[set[int]]:
    """The addresses in groups, such that no object lies on another of its group."""
    groups: list[tuple[set[int], Areas]] = []
    for item, box in zip(items, bounds, strict=True):
        # Neighbouring letters and lines overlap a little.
        core = grown(box, -0.2 * min(box.right - box.left, box.bottom - box.top))
        free = next((group for group in groups if not group[1].meet(core)), None)
        if free is None and len(groups) < MOST_PASSES:
            groups.append((set(), Areas(frame)))
        addresses, taken = free or groups[-1]
        addresses.add(item.address)
        taken.add(core)
    return [addresses for addresses, _ in groups]
