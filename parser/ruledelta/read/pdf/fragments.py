"""A line's pieces and marks into fragments of styled spans."""

from bisect import bisect_left, bisect_right
from functools import cache
from itertools import groupby, pairwise

from msgspec import Struct

from ruledelta.read.fractions import lower_fractions
from ruledelta.read.pdf.lines import Line
from ruledelta.read.pdf.marks import Mark
from ruledelta.read.pdf.pieces import Piece
from ruledelta.read.pdf.rulings import Uprights
from ruledelta.read.pdf.spelling import is_plain, spell
from ruledelta.spans import tidy
from ruledelta.styled import Box, Fragment, Span, Style

# All in ems. A gap wider than this parts two fragments.
APART = 1.05
# The narrowest word space is a fifth of an em. Where pdfium reads a space, ink that overhangs may
# leave much less.
WORD_SPACE = 0.16
LEAST_SPACE = 0.035
# The hook of an italic f may cross a narrow space altogether, and reach this far past it.
LONGEST_HOOK = 0.1
# Text that starts this far inside the text before it is printed over it, not after it.
OVERPRINT = 0.6
# Raised by less than this, small type is only set unevenly.
LEAST_RISE = 0.16
# A span's box is the same for every font, so that boxes on a line agree.
ASCENT = 0.8
DESCENT = 0.22

_SUPERSCRIPT = int(Style.SUPERSCRIPT)
_CARET = int(Style.CARET)
_LINK = int(Style.LINK)
_UNDERLINE = int(Style.UNDERLINE)
# What a space keeps of its neighbours' style, if both have it.
_SHARED = int(Style.BOLD | Style.ITALIC | Style.SUPERSCRIPT)
# Making a flag from its bits is slow.
_flags = cache(Style)


class _Marked:
    """The marks of a line as a style for each position along it."""

    def __init__(self, marks: list[Mark]) -> None:
        self.edges = sorted({edge for mark in marks for edge in (mark.left, mark.right)})
        self.styles = [0] * (len(self.edges) + 1)
        for style in {mark.style for mark in marks}:
            done = 0
            for mark in sorted(mark for mark in marks if mark.style == style):
                last = bisect_right(self.edges, mark.right)
                for index in range(max(done, bisect_right(self.edges, mark.left)), last):
                    self.styles[index] |= style.value
                done = max(done, last)

    def at(self, x: float) -> int:
        return self.styles[bisect_right(self.edges, x)]

    def split(self, piece: Piece) -> list[tuple[Piece, int]]:
        if bisect_right(self.edges, piece.left) == bisect_left(self.edges, piece.right):
            return [(piece, self.at((piece.left + piece.right) / 2))]
        parts = []
        begin = 0
        for style, glyphs in groupby(map(self.at, piece.middles())):
            end = begin + len(list(glyphs))
            parts.append((piece.part(begin, end), style))
            begin = end
        return parts


def line_fragments(line: Line, marks: list[Mark], uprights: Uprights, page: int) -> list[Fragment]:
    pieces = line.pieces
    walls: list[float] = []
    if uprights.xs:
        walls = uprights.crossing(pieces[0].left, pieces[-1].right, line.baseline - line.size / 4)
        pieces = [part for piece in pieces for part in _cut_at(piece, walls)]
    marked = _Marked(marks) if marks else None
    fragments = []
    begin = 0
    for index, (last, piece) in enumerate(pairwise(pieces), 1):
        gap = piece.left - last.right
        em = max(piece.look.size, last.look.size)
        if not -OVERPRINT * em <= gap <= APART * em or (walls and _walled(last, piece, walls)):
            fragments.append(_fragment(pieces[begin:index], marked, page))
            begin = index
    fragments.append(_fragment(pieces[begin:], marked, page))
    return [fragment for fragment in fragments if fragment.spans]


def _walled(last: Piece, piece: Piece, walls: list[float]) -> bool:
    return bisect_left(walls, last.middles()[-1]) != bisect_left(walls, piece.middles()[0])


def _cut_at(piece: Piece, walls: list[float]) -> list[Piece]:
    """The piece in parts where a vertical stroke runs through one of its spaces."""
    inside = walls[bisect_left(walls, piece.left) : bisect_left(walls, piece.right)]
    if not inside:
        return [piece]
    ends = piece.rights[piece.start : piece.start + len(piece.text)]
    cuts = {bisect_left(ends, wall) for wall in inside}
    spaces = sorted(cut for cut in cuts if piece.text[cut : cut + 1] == " ")
    bounds = pairwise([-1, *spaces, len(piece.text)])
    return [piece.part(space + 1, end) for space, end in bounds if space + 1 < end]


def _fragment(pieces: list[Piece], marked: _Marked | None, page: int) -> Fragment:
    main = pieces[0] if len(pieces) == 1 else max(pieces, key=_weight)
    look, baseline = main.look, main.baseline
    top, bottom = baseline - ASCENT * look.size, baseline + DESCENT * look.size
    box = Box(pieces[0].left, top, pieces[-1].right, bottom)
    if not marked and (text := _plain_text(pieces)):
        return Fragment([Span(text, look.style, look.colour, page, box)], box, baseline, look.size)
    spans = tidy(
        [
            Span(text, _style(d.style, text), d.colour, page, Box(d.left, top, d.right, bottom))
            for d in _open_spans(pieces, marked)
            if (text := spell("".join(d.texts), dingbats=False))
        ]
    )
    return Fragment(lower_fractions(spans), box, baseline, look.size)


def _plain_text(pieces: list[Piece]) -> str | None:
    """The text of pieces in one look and ordinary characters, as most of any page is."""
    last = pieces[0]
    look, text = last.look, last.text
    if look.dingbats or last.rise:
        return None
    for piece in pieces[1:]:
        if piece.look is not look or piece.rise:
            return None
        text += " " + piece.text if _is_space(last, piece) else piece.text
        last = piece
    return text if is_plain(text) and text == text.strip() else None


def _is_space(last: Piece, piece: Piece) -> bool:
    least = WORD_SPACE
    if piece.spaced:
        least = -LONGEST_HOOK if last.text[-1] == "f" else LEAST_SPACE
    return piece.left - last.right > least * max(piece.look.size, last.look.size)


def _open_spans(pieces: list[Piece], marked: _Marked | None) -> "list[_OpenSpan]":
    spans: list[_OpenSpan] = []
    last = None
    for piece in pieces:
        look = piece.look
        face = int(look.style)
        if piece.rise > LEAST_RISE * look.size:
            face |= _SUPERSCRIPT
        if last and _is_space(last, piece):
            span = spans[-1]
            style = span.style & face & _SHARED
            if marked:
                style |= marked.at((last.right + piece.left) / 2)
            colour = look.colour if look.colour == span.colour else None
            _extend(spans, " ", style, colour, last.right, piece.left)
        # A caret's words stand at the end of a strike, and are not struck.
        for part, style in marked.split(piece) if marked and not face & _CARET else ((piece, 0),):
            text = spell(part.text, dingbats=True) if look.dingbats else part.text
            _extend(spans, text, face | style, look.colour, part.left, part.right)
        last = piece
    return spans


def _style(bits: int, text: str) -> Style:
    """A link's area is padded, so it may take in the space or the comma beside the link."""
    if bits & _LINK and not (bits & _UNDERLINE or any(map(str.isalnum, text))):
        bits &= ~_LINK
    return _flags(bits)


def _weight(piece: Piece) -> tuple[bool, int]:
    return not piece.rise, len(piece.text)


class _OpenSpan(Struct, gc=False):
    """A span that is still growing."""

    texts: list[str]
    style: int
    colour: int | None
    left: float
    right: float


def _extend(
    spans: list[_OpenSpan], text: str, style: int, colour: int | None, left: float, right: float
) -> None:
    if spans and (span := spans[-1]).style == style and span.colour == colour:
        span.texts.append(text)
        span.right = right
    else:
        spans.append(_OpenSpan([text], style, colour, left, right))
