"""Which text and strokes may be hidden, judged from positions and colours alone.

Drawing a page costs ten times what reading it does, so only these are looked at in a picture.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator

from ruledelta.read.pdf.frame import Frame, contains, overlap
from ruledelta.read.pdf.graphics import Graphics, Paint
from ruledelta.read.pdf.looks import BLACK, WHITE, Rgb
from ruledelta.read.pdf.objects import Item
from ruledelta.read.pdf.pieces import Piece
from ruledelta.styled import Box

# Text whose colour is this far from its ground's, in one channel at least, is plain to see.
CLEAR_CONTRAST = 48
# In ems above the baseline: the band that any cover must reach into.
X_BAND = (0.55, 0.0)
# In points. Shading that stops at a border or at a word overlaps it by less than this.
ROUNDING = 0.5
# The clip of a table cell cuts off descenders, but leaves this share of the height of its text.
UNCLIPPED = 0.7
# With more painted areas than this, a picture is quicker than comparing each with all the text.
MOST_PAINTS = 1500


def suspect_text(pieces: list[Piece], graphics: Graphics, frame: Frame) -> set[int]:
    """The addresses of the text objects that may not be seen in full."""
    owners = {piece.owner for piece in pieces}
    if len(graphics.paints) > MOST_PAINTS:
        return owners
    found = {
        item.address
        for item in graphics.special_text
        if item.address in owners and (item.conditional or _is_cut(item))
    }
    touching = _paints_on(pieces, graphics.paints, frame)
    for index, piece in enumerate(pieces):
        colour = piece.look.paint
        if index in touching:
            band, paints = touching[index]
            order = graphics.order[piece.owner]
            covered = paints[-1].order > order
            if covered or not all(_stands_out(colour, g) for g in _grounds(band, paints)):
                found.add(piece.owner)
        elif colour != BLACK and min(colour) > 255 - CLEAR_CONTRAST:
            found.add(piece.owner)
    return found


def suspect_strokes(graphics: Graphics) -> set[int]:
    """The addresses of the objects whose strokes may not be seen in full."""
    found = set()
    paints = graphics.paints
    crowded = len(paints) > MOST_PAINTS or len(paints) * len(graphics.strokes) > MOST_PAINTS**2
    for box, order in graphics.strokes:
        item = graphics.items[order]
        if (
            item.conditional
            or crowded
            or any(p.order > order and _hides(p.box, box) for p in paints)
        ):
            found.add(item.address)
    return found


def _hides(cover: Box, stroke: Box) -> bool:
    """Whether a paint lies over most of a stroke's thickness, for more than its very end."""
    if cover.top > stroke.bottom or cover.bottom < stroke.top:
        return False
    left, top, right, bottom = overlap(cover, stroke)
    width, height = stroke.right - stroke.left, stroke.bottom - stroke.top
    along, across = (right - left, bottom - top) if width > height else (bottom - top, right - left)
    return along > 2 * ROUNDING and across >= 0.75 * min(width, height)


def _is_cut(item: Item) -> bool:
    box = item.bounds()
    seen = overlap(box, item.window())
    return (
        seen.right - seen.left < box.right - box.left - 2 * ROUNDING
        or seen.bottom - seen.top < UNCLIPPED * (box.bottom - box.top)
        or item.has_shaped_clip()
    )


def _paints_on(
    pieces: list[Piece], paints: list[Paint], frame: Frame
) -> dict[int, tuple[Box, list[Paint]]]:
    """For each piece that any paint touches, by index: its band, and those paints in order."""
    if not paints:
        return {}
    bands = [piece.box(frame, *X_BAND) for piece in pieces]
    by_top = sorted(range(len(bands)), key=lambda index: bands[index].top)
    tops = [bands[index].top for index in by_top]
    tallest = max([band.bottom - band.top for band in bands], default=0)
    found = defaultdict(list)
    for paint in paints:
        left, top, right, bottom = paint.box
        for index in by_top[bisect_left(tops, top - tallest) : bisect_left(tops, bottom)]:
            band = bands[index]
            if band.bottom > top and band.left + ROUNDING < right and left < band.right - ROUNDING:
                found[index].append(paint)
    return {index: (bands[index], own) for index, own in found.items()}


def _grounds(band: Box, paints: list[Paint]) -> Iterator[Rgb | None]:
    """The colours that may show behind a piece; None for one that is not known."""
    for paint in reversed(paints):
        yield paint.colour
        if paint.solid and contains(paint.box, band, ROUNDING):
            return
    yield WHITE


def _stands_out(colour: Rgb, ground: Rgb | None) -> bool:
    return ground is not None and any(
        abs(a - b) >= CLEAR_CONTRAST for a, b in zip(colour, ground, strict=True)
    )
