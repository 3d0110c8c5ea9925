"""Black bars: the ground of white type, or a redaction. Lengths are in ems of the main type."""

from ruledelta.read.scan.ink import Ink, Rect, outlines, runs

# A bar is at least this long and this tall, and black over at least this share of its area.
SHORTEST, LOWEST, FILL = 0.9, 0.8, 0.6
# One behind white type is longer and taller than these.
GROUND = (1.4, 0.95)
# White shapes of this height are letters, and not noise.
LETTER = 0.3
# A redaction is black over this share of its area, and has less than this share of ink around it.
SOLID, AROUND = 0.85, 0.5
# What reaches into this share of the page at any side is a letterhead or the scanner's shadow.
MARGIN = 0.04


def lift_bars(ink: Ink, em: float) -> list[Rect]:
    """In place, turn white type black and erase the redactions, which are returned."""
    solid = runs(ink, across=SHORTEST * em, down=0.1 * em)
    bars = [r for r in outlines(solid) if r.height >= LOWEST * em and r.of(ink).mean() > FILL]
    redactions = []
    for bar in bars:
        if _is_redaction(bar, ink, em):
            bar.grown(2, 2).of(ink)[:] = 0
            redactions.append(bar)
        elif bar.width > GROUND[0] * em and bar.height > GROUND[1] * em:
            # The edge stays, as a frame.
            bar.grown(-0.08 * em, -0.08 * em).of(ink)[:] ^= 1
    return redactions


def _is_redaction(bar: Rect, ink: Ink, em: float) -> bool:
    height, width = ink.shape
    inside = bar.of(ink)
    white = 1 - bar.grown(-0.15 * em, -0.15 * em).of(ink)
    ring = bar.grown(0.2 * em, 0.2 * em).of(ink)
    return bool(
        min(bar.left, bar.top, width - bar.right, height - bar.bottom) > MARGIN * min(ink.shape)
        and inside.mean() >= SOLID
        and not any(shape.height >= LETTER * em for shape in outlines(white))
        and int(ring.sum()) - int(inside.sum()) < AROUND * (ring.size - inside.size)
    )
