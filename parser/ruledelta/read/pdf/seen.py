"""A page's text and strokes as a person sees them: without what is hidden, and with a stand-in
for what is blacked out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

import pypdfium2.raw as raw

from ruledelta.read.pdf import redactions
from ruledelta.read.pdf.camera import without_objects
from ruledelta.read.pdf.frame import Frame, grown, meet
from ruledelta.read.pdf.graphics import Graphics
from ruledelta.read.pdf.looks import INVISIBLE
from ruledelta.read.pdf.objects import Item
from ruledelta.read.pdf.pieces import Piece, main_turn, sort_out
from ruledelta.read.pdf.suspects import suspect_strokes, suspect_text
from ruledelta.styled import Box

if TYPE_CHECKING:
    from ruledelta.read.pdf.visibility import Visibility

# In ems above and below the baseline: the height of a capital.
CAPITAL = (0.65, 0.0)
# In points: further than any page reaches.
FAR = 100_000


class Seen(NamedTuple):
    pieces: list[Piece]
    strokes: list[Box]
    # What is no text whether it is seen or not, by the reason why.
    aside: dict[str, list[Piece]]
    # Hidden text whose place is blank, or holds other text.
    erased: list[Piece]
    # Hidden text whose place holds something that cannot be read, and what stands for such places.
    covered: list[Piece]
    stand_ins: list[Piece]


def see(page: Any, frame: Frame, graphics: Graphics, read: Callable[[], list[Piece]]) -> Seen:
    """`read` gives the pieces of the page's text objects, but for any that are left out."""
    pieces, aside = sort_out(read(), frame)
    unpainted = {piece.owner for piece in aside.get(INVISIBLE, ())}
    if pieces and unpainted:
        pieces, aside = sort_out(_read_apart([unpainted], graphics, read), frame)
    texts = suspect_text(pieces, graphics, frame)
    suspects = texts | suspect_strokes(graphics)
    if bars := redactions.possible_bars(graphics.paints, frame):
        bars = redactions.without_text(bars, [p for p in pieces if p.owner not in texts], frame)
    if not (suspects or bars):
        return Seen(pieces, [stroke.box for stroke in graphics.strokes], aside, [], [], [])
    # Most files never need it, and it loads Pillow.
    from ruledelta.read.pdf.visibility import Visibility

    visibility = Visibility(page, frame, graphics, suspects, bars)
    shown, hidden = _sort(pieces, visibility)
    if hidden:
        # What the hidden text made pdfium drop may be hidden too, so all of it is now suspect.
        texts = graphics.text_addresses() - unpainted
        if texts - suspects:
            visibility = Visibility(page, frame, graphics, texts | suspects, bars)
        groups = [unpainted, *(group & texts for group in visibility.groups)]
        pieces, aside = sort_out(_read_apart(groups, graphics, read), frame)
        shown, hidden = _sort(pieces, visibility)
    strokes = [box for stroke in graphics.strokes for box in visibility.stretches(stroke)]
    bars = redactions.without_text(bars, shown, frame)
    bars = [bar for bar in bars if visibility.ground(grown(bar, -1)) == "dark"]
    shown = [piece for piece in shown if not redactions.is_stamp_on(bars, piece, frame)]
    erased, covered = _sort_hidden(hidden, shown, graphics, visibility, frame)
    return Seen(shown, strokes, aside, erased, covered, _stand_ins(covered, bars, shown, frame))


def _sort(pieces: list[Piece], visibility: "Visibility") -> tuple[list[Piece], list[Piece]]:
    shown: list[Piece] = []
    hidden: list[Piece] = []
    for piece in pieces:
        for part, is_seen in visibility.split(piece):
            (shown if is_seen else hidden).append(part)
    return shown, hidden


def _read_apart(
    groups: list[set[int]], graphics: Graphics, read: Callable[[], list[Piece]]
) -> list[Piece]:
    """Read each group alone, and then the rest.

    pdfium drops a glyph that repeats one in the same place, so "3,500" typed over a covered
    "3,000" would lose the digits that they share.
    """
    every = graphics.text_addresses()
    pieces = []
    for group in filter(None, [*groups, every.difference(*groups)]):
        others = every - group
        with (
            without_objects(others),
            _far_away([graphics.items[graphics.order[a]] for a in others]),
        ):
            pieces += read()
    return pieces


@contextmanager
def _far_away(items: list[Item]) -> Iterator[None]:
    """pdfium also drops an object that repeats one which is left out, unless that is elsewhere."""
    matrices = [(item.handle, raw.FS_MATRIX()) for item in items]
    for handle, matrix in matrices:
        raw.FPDFPageObj_GetMatrix(handle, matrix)
        raw.FPDFPageObj_Transform(handle, 1, 0, 0, 1, 0, FAR)
    try:
        yield
    finally:
        for handle, matrix in matrices:
            raw.FPDFPageObj_SetMatrix(handle, matrix)


def _sort_hidden(
    hidden: list[Piece],
    shown: list[Piece],
    graphics: Graphics,
    visibility: "Visibility",
    frame: Frame,
) -> tuple[list[Piece], list[Piece]]:
    erased: list[Piece] = []
    covered: list[Piece] = []
    boxes = [piece.box(frame, *CAPITAL) for piece in shown] if hidden else []
    for piece in hidden:
        box = piece.box(frame, *CAPITAL)
        ground = visibility.ground(box)
        order = graphics.order[piece.owner]
        patched = (
            ground == "other"
            and any(paint.order > order and meet(paint.box, box) for paint in graphics.paints)
            and not any(meet(grown(box, -1), typed) for typed in boxes)
        )
        (covered if ground == "dark" or patched else erased).append(piece)
    return erased, covered


def _stand_ins(
    covered: list[Piece], bars: list[Box], shown: list[Piece], frame: Frame
) -> list[Piece]:
    places = list(map(redactions.for_text, covered))
    upright = frame.turned(main_turn(shown, frame.turn))
    text = [piece for piece in shown if piece.look.turn == upright.turn]
    for bar in bars:
        box = upright.carry(bar, frame)
        under = [piece for piece in covered if meet(piece.box(upright, *CAPITAL), box)]
        # Text may have been taken out from under a part of it.
        free = box.right - box.left - sum([p.right - p.left + p.look.size / 2 for p in under])
        if not under or (free > 0 and len({round(piece.baseline) for piece in under}) == 1):
            places += filter(None, [redactions.for_bar(box, text, upright)])
    return redactions.joined(places)
