"""A page's pieces of text into a Page. Each ends up in a fragment, or in the furniture."""

from typing import NamedTuple

from msgspec.structs import replace

from ruledelta.read.findings import Remark
from ruledelta.read.pdf.fragments import ASCENT, DESCENT
from ruledelta.read.pdf.frame import Frame, area
from ruledelta.read.pdf.graphics import LARGE_PICTURE, Picture
from ruledelta.read.pdf.pieces import Piece
from ruledelta.read.pdf.setting import Overlay, Setting, set_text
from ruledelta.read.pdf.spelling import spell
from ruledelta.spans import text_of
from ruledelta.styled import Fragment, Furniture, Page

# A scan may carry this many characters of real text: a stamp, a header, a page number. More than
# this, on its side, is not a note in the margin either.
STAMP_LENGTH = 300


class Canvas(NamedTuple):
    """What is on a page besides its text, placed as the page is displayed."""

    frame: Frame
    overlay: Overlay
    number: int

    def set(self, pieces: list[Piece], frame: Frame, main: bool = True) -> Setting:
        """Set the pieces that are upright in `frame`. Carets go into the `main` text only."""
        strokes, areas, deletions, carets = self.overlay
        if frame != self.frame:
            strokes = [frame.carry(stroke, self.frame) for stroke in strokes]
            areas = [(frame.carry(box, self.frame), style) for box, style in areas]
            carets = [(frame.carry(box, self.frame), text) for box, text in carets]
            deletions = []
        own = [piece for piece in pieces if piece.look.turn == frame.turn]
        return set_text(
            own, Overlay(strokes, areas, deletions, carets if main else []), self.number
        )

    def page(
        self, frame: Frame, shown: list[Piece], aside: dict[str, list[Piece]]
    ) -> tuple[Page, list[Remark]]:
        fragments, rulings, repeats, clashes = self.set(shown, frame)
        page = Page(self.number, frame.width, frame.height, fragments, rulings)
        for turn in sorted({piece.look.turn for piece in shown} - {frame.turn}):
            _add_sideways(
                page, self.set(shown, frame.turned(turn), main=False).fragments, frame, turn
            )
        for reason, pieces in {**aside, "text painted twice": repeats}.items():
            page.furniture += self._furniture(pieces, reason, frame)
        return page, [Remark("overprinted", self.number, text) for text in clashes]

    def _furniture(self, pieces: list[Piece], reason: str, frame: Frame) -> list[Furniture]:
        """One entry for each stretch of pieces that pdfium reads on from one another."""
        entries: list[Furniture] = []
        end = -2
        for piece in pieces:
            box = piece.box(frame, ASCENT, DESCENT)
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
