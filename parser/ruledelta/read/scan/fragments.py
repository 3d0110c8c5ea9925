"""Words of a line as the styled fragments that layout takes. Lengths are in ems."""

from functools import reduce
from itertools import groupby, pairwise

from ruledelta.read.scan.ink import Rect
from ruledelta.read.scan.lines import Line
from ruledelta.read.scan.marks import ReadLine
from ruledelta.read.scan.sheet import Sheet
from ruledelta.read.scan.spacing import gaps
from ruledelta.read.scan.words import Word
from ruledelta.styled import REDACTED, Box, Fragment, Span, Style

# Gaps are measured between inks, so a space looks wider than it was set. A fragment ends at a gap
# wider than both this and so many of the page's usual spaces: a typewriter puts two after a stop.
WIDEST_SPACE, SPACES = 1.15, 2.3
# A line's box reaches this far above and below the baseline, whatever letters it has.
ASCENT, DESCENT = 0.8, 0.2


def phrases(line: ReadLine, space: float) -> list[ReadLine]:
    """The line cut at its wide gaps. `space` is the page's usual word space."""
    widest = max(WIDEST_SPACE, SPACES * space) * line.strip.em
    starts = [0, *(index for index, gap in enumerate(gaps(line.words), 1) if gap > widest), None]
    return [line._replace(words=line.words[start:end]) for start, end in pairwise(starts)]


def make_fragment(phrase: ReadLine, scale: float, number: int) -> Fragment:
    """`scale` is the page's points to the pixel."""
    strip = phrase.strip
    baseline, size = (strip.top + strip.baseline) * scale, strip.em * scale
    top, bottom = baseline - ASCENT * size, baseline + DESCENT * size
    spans = []
    for style, group in groupby(_pieces(phrase.words), key=lambda piece: piece[1]):
        texts, _, lefts, rights = zip(*group, strict=True)
        left, right = ((strip.left + x) * scale for x in (min(lefts), max(rights)))
        spans.append(Span("".join(texts), style, page=number, box=Box(left, top, right, bottom)))
    box = reduce(Box.union, [span.box for span in spans if span.box])
    return Fragment(spans, box, baseline, round(2 * size) / 2)


def stand_in(bar: Rect, lines: list[Line], sheet: Sheet, number: int) -> Fragment:
    """What stands for a redaction, on the baseline of the text beside it."""
    beside = (line.baseline for line in lines if bar.top < line.baseline - line.em / 3 < bar.bottom)
    baseline = min(beside, default=bar.top + ASCENT * sheet.em) * sheet.scale
    size = sheet.em * sheet.scale
    left, right = bar.left * sheet.scale, bar.right * sheet.scale
    box = Box(left, baseline - ASCENT * size, right, baseline + DESCENT * size)
    span = Span(REDACTED, Style.DOUBTFUL, page=number, box=box)
    return Fragment([span], box, baseline, round(2 * size) / 2)


def _pieces(words: list[Word]) -> list[tuple[str, Style, int, int]]:
    """Each character and space with its style and edges. A space has what both its sides share."""
    pieces: list[tuple[str, Style, int, int]] = []
    for word in words:
        doubt = Style.DOUBTFUL if word.doubtful else Style.PLAIN
        if pieces:
            _, style, _, edge = pieces[-1]
            pieces.append((" ", style & word.characters[0].style, edge, max(edge, word.rect.left)))
        pieces += [(c.text, c.style | doubt, c.rect.left, c.rect.right) for c in word.characters]
    return pieces
