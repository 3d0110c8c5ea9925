"""Places where text is blacked out or covered by something else, and what stands for it there."""

from msgspec.structs import replace

from ruledelta import vocabulary
from ruledelta.read.pdf.frame import Frame, area, grown, meet
from ruledelta.read.pdf.graphics import Paint
from ruledelta.read.pdf.looks import USUAL_SIZE, plain_look
from ruledelta.read.pdf.pieces import Piece, spread_over
from ruledelta.styled import REDACTED, Box, Style

# No channel of a bar's colour is above this.
DARK = 80
# In points: the least size of a bar over one digit, and the height of a picture used as a bar.
NARROWEST, LOWEST, TALLEST_PICTURE = 3.0, 5.0, 40.0
# In ems of the text beside it. A bullet or a ticked box is lower than the first height, and a
# heavy rule lower than the second.
LINE_HEIGHT, X_HEIGHT = 0.85, 0.6
# In ems: a bar within one line is no taller, and one with no text beside it is no shorter.
ONE_LINE, SHORTEST_ALONE = 2.2, 2.0
# A band that reaches into this share of the page at its head, foot or sides is a letterhead's.
MARGIN = 0.06
# With more dark boxes than this a page holds a drawing or a barcode.
MOST_BARS = 300


def possible_bars(paints: list[Paint], frame: Frame) -> list[Box]:
    """The painted areas that are large enough, and may be dark enough, to be a redaction."""
    bars = [
        box
        for box, _, colour, _, picture in paints
        if box.right - box.left >= NARROWEST
        and box.bottom - box.top >= LOWEST
        and (box.bottom - box.top <= TALLEST_PICTURE if picture else max(colour or (0,)) <= DARK)
        and area(box) < 0.8 * frame.width * frame.height
    ]
    return bars if len(bars) <= MOST_BARS else []


def without_text(bars: list[Box], pieces: list[Piece], frame: Frame) -> list[Box]:
    """The bars that are no ground for text, nor touch one that is, as the cells of a head do."""
    middles = [_middle(piece, frame) for piece in pieces if not _is_stamp(piece)] if bars else []
    grounds = [bar for bar in bars if any(meet(bar, middle) for middle in middles)]
    return [bar for bar in bars if not any(meet(grown(bar, 1), ground) for ground in grounds)]


def is_stamp_on(bars: list[Box], piece: Piece, frame: Frame) -> bool:
    return any(meet(bar, _middle(piece, frame)) for bar in bars) and _is_stamp(piece)


def _is_stamp(piece: Piece) -> bool:
    """Whether it is what a redaction tool writes on its bar, such as "(b)(4)"."""
    return bool(vocabulary.phrases("redactions", "stamps").fullmatch(piece.text.strip("[]")))


def for_text(hidden: Piece) -> Piece:
    """What stands in the place of a piece that is covered."""
    look = replace(hidden.look, style=Style.DOUBTFUL, colour=None, dingbats=False)
    return spread_over(REDACTED, hidden.left, hidden.right, hidden.baseline, look)


def for_bar(bar: Box, pieces: list[Piece], frame: Frame) -> Piece | None:
    """What stands in the place of a dark bar, if text would fit there. All are in `frame`."""
    height, width = bar.bottom - bar.top, bar.right - bar.left
    beside = [p for p in pieces if bar.top < p.baseline - p.look.size / 3 < bar.bottom]
    near = min(
        beside or pieces,
        key=lambda p: (
            max(bar.left - p.right, p.left - bar.right, 0) + abs(p.baseline - bar.top - p.look.size)
        ),
        default=None,
    )
    em = near.look.size if near else USUAL_SIZE
    if height < (X_HEIGHT if width >= 2 * height else LINE_HEIGHT) * em:
        return None
    if not (beside and height <= ONE_LINE * em):
        paper = Box(0, 0, frame.width, frame.height)
        edge = min(abs(a - b) for a, b in zip(bar, paper, strict=True))
        if width < max(SHORTEST_ALONE * em, height / 2) or edge < MARGIN * frame.height:
            return None
    baseline = near.baseline if near and beside else bar.top + min(0.75 * height, em)
    look = replace(plain_look(em, frame.turn), style=Style.DOUBTFUL)
    # A bar is drawn a little wide, and would close the spaces beside it.
    inset = min(em / 8, width / 4)
    return spread_over(REDACTED, bar.left + inset, bar.right - inset, baseline, look)


def joined(places: list[Piece]) -> list[Piece]:
    """One for each row of places that follow one another on a line."""
    kept: list[Piece] = []
    for place in sorted(places, key=lambda p: (p.look.turn, round(p.baseline), p.left)):
        last = kept[-1] if kept else None
        if (
            last
            and (last.look.turn, round(last.baseline)) == (place.look.turn, round(place.baseline))
            and place.left - last.right < place.look.size
        ):
            right = max(last.right, place.right)
            kept[-1] = spread_over(REDACTED, last.left, right, last.baseline, last.look)
        else:
            kept.append(place)
    return kept


def _middle(piece: Piece, frame: Frame) -> Box:
    """A thin line through the piece, short of its ends, which a neighbouring bar may overlap."""
    inset = min(piece.look.size / 3, (piece.right - piece.left) / 3)
    return replace(piece, left=piece.left + inset, right=piece.right - inset).box(frame, 0.35, -0.3)
