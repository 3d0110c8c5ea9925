"""A page's pieces of text into a Page. Each ends up in a fragment, or in the furniture."""

from collections import defaultdict
from typing import NamedTuple

from msgspec.structs import replace

from ruledelta.read.pdf.balloons import Deletion
from ruledelta.read.pdf.fragments import ASCENT, DESCENT
from ruledelta.read.pdf.frame import Frame, area
from ruledelta.read.pdf.graphics import Graphics, Picture
from ruledelta.read.pdf.pieces import Piece
from ruledelta.read.pdf.setting import Setting, set_text
from ruledelta.read.pdf.spelling import spell
from ruledelta.spans import text_of
from ruledelta.styled import Box, Fragment, Furniture, Page, Style

# In points. Pale type this large is a watermark, and so is any type of the second size.
PALE_WATERMARK = 26
WATERMARK = 60
# In points: smaller type cannot be read.
SMALLEST_TYPE = 1.5
# A picture over this share of a page may hold text that a reader should know of.
LARGE_PICTURE = 0.1
# A scan may carry this many characters of real text: a stamp, a header, a page number. More than
# this, on its side, is not a note in the margin either.
STAMP_LENGTH = 300


class Canvas(NamedTuple):
    """What is on a page besides its text, placed as the page is displayed."""

    frame: Frame
    graphics: Graphics
    areas: list[tuple[Box, Style]]
    deletions: list[Deletion]
    number: int

    def sort_out(self, pieces: list[Piece]) -> tuple[list[Piece], dict[str, list[Piece]]]:
        """The pieces that a reader reads, and the others by the reason why not."""
        shown = []
        aside: dict[str, list[Piece]] = defaultdict(list)
        sizes = [
            (self.frame.turned(turn).width, self.frame.turned(turn).height) for turn in range(4)
        ]
        for piece in pieces:
            look = piece.look
            width, height = sizes[look.turn]
            if look.diagonal and look.ink != "none":
                aside["watermark"].append(piece)
            elif not (
                0 < piece.baseline < height + look.size and piece.right > 0 and piece.left < width
            ):
                aside["text off the page"].append(piece)
            elif look.size < SMALLEST_TYPE or (look.ink != "full" and self._unseen(piece)):
                aside["invisible text"].append(piece)
            elif look.size >= (PALE_WATERMARK if look.ink == "pale" else WATERMARK):
                aside["watermark"].append(piece)
            else:
                shown.append(piece)
        return shown, aside

    def _unseen(self, piece: Piece) -> bool:
        if piece.look.ink != "white":
            return piece.look.ink == "none"
        x, y = (piece.left + piece.right) / 2, piece.baseline - piece.look.size / 4
        middle = self.frame.carry(Box(x, y, x, y), self.frame.turned(piece.look.turn))
        return not self.graphics.tinted.hold(middle)

    def set(self, pieces: list[Piece], frame: Frame) -> Setting:
        """Set the pieces that are upright in `frame`."""
        strokes, areas = self.graphics.strokes, self.areas
        if frame != self.frame:
            strokes = [frame.carry(stroke, self.frame) for stroke in strokes]
            areas = [(frame.carry(box, self.frame), style) for box, style in areas]
        own = [piece for piece in pieces if piece.look.turn == frame.turn]
        deletions = self.deletions if frame == self.frame else []
        return set_text(own, strokes, areas, deletions, self.number)

    def page(self, frame: Frame, shown: list[Piece], aside: dict[str, list[Piece]]) -> Page:
        fragments, rulings, repeats = self.set(shown, frame)
        page = Page(self.number, frame.width, frame.height, fragments, rulings)
        for turn in sorted({piece.look.turn for piece in shown} - {frame.turn}):
            _add_sideways(page, self.set(shown, frame.turned(turn)).fragments, frame, turn)
        for reason, pieces in {**aside, "text painted twice": repeats}.items():
            page.furniture += self._furniture(pieces, reason, frame)
        return page

    def _furniture(self, pieces: list[Piece], reason: str, frame: Frame) -> list[Furniture]:
        """One entry for each stretch of pieces that pdfium reads on from one another."""
        entries: list[Furniture] = []
        end = -2
        for piece in pieces:
            em = piece.look.size
            box = Box(
                piece.left, piece.baseline - ASCENT * em, piece.right, piece.baseline + DESCENT * em
            )
            box = frame.carry(box, frame.turned(piece.look.turn))
            text = spell(piece.text, piece.look.dingbats)
            if 0 <= piece.start - end <= 1 and (last := entries[-1]).box:
                last.text += " " * (piece.start - end) + text
                last.box = last.box.union(box)
            else:
                entries.append(Furniture(text, reason, self.number, box))
            end = piece.start + len(piece.text)
        return entries

    def large_pictures(self, pictures: list[Picture], frame: Frame) -> list[Furniture]:
        return [
            Furniture("", "picture", self.number, frame.carry(picture.box, self.frame))
            for picture in pictures
            if area(picture.box) >= LARGE_PICTURE * frame.width * frame.height
        ]


def _add_sideways(page: Page, fragments: list[Fragment], frame: Frame, turn: int) -> None:
    """Text on its side is furniture in a margin. Elsewhere, as over a column, it is text."""
    left = min([fragment.box.left for fragment in page.fragments], default=0)
    right = max([fragment.box.right for fragment in page.fragments], default=0)
    long = sum([len(text_of(fragment.spans)) for fragment in fragments]) > STAMP_LENGTH
    for fragment in fragments:
        box = frame.carry(fragment.box, frame.turned(turn))
        if long or (left < box.right and box.left < right):
            spans = [replace(span, box=box) for span in fragment.spans]
            page.fragments.append(Fragment(spans, box, box.bottom, fragment.size))
        else:
            page.furniture.append(
                Furniture(text_of(fragment.spans), "sideways text", page.number, box)
            )
