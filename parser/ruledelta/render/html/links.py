"""Links from a value, a finding or a changed sentence to its words in the text.

A link leads to the words at its anchor. For want of an anchor it leads to the rule, or nowhere.
"""

from collections import defaultdict
from collections.abc import Sequence
from textwrap import shorten
from typing import NamedTuple

from ruledelta.model import Anchor, Side
from ruledelta.render.html.passages import Passage, Piece, Target, part_name, place_of
from ruledelta.sides import HIDDEN

# A headed section goes by its title, which may be a whole line.
_NAME_LENGTH = 36


class Link(NamedTuple):
    fragment: str
    # Where it leads: "7102(c), p. 2", "Letter".
    place: str


class Words(NamedTuple):
    """The part of a piece that an anchor covers."""

    piece: Piece
    start: int
    end: int


class _Field(NamedTuple):
    passage: Passage
    pieces: list[Piece]
    # Those of the cell, or of the passage.
    targets: list[Target]


class Links:
    """Gives out links, and marks the words that they lead to in the passages."""

    def __init__(self, passages: Sequence[Passage]) -> None:
        self._fields: dict[Anchor, _Field] = {}
        self._heads: dict[str | None, list[Passage]] = defaultdict(list)
        self._given: dict[tuple[object, ...], Link] = {}
        for passage in passages:
            cells = {cell.place: cell.targets for row in passage.rows for cell in row.cells}
            for place, pieces in passage.fields:
                targets = cells.get(place, passage.targets)
                self._fields[place_of(place)] = _Field(passage, pieces, targets)
            if passage.fragment and passage.section.id:
                self._heads[passage.section.id].append(passage)

    def to(
        self,
        anchor: Anchor | None,
        side: Side | None = None,
        rule: str | None = None,
        page: int | None = None,
    ) -> Link | None:
        """A link to the words at an anchor as one side reads them, or else to the rule."""
        if link := self.to_all([anchor] if anchor else [], side):
            return link
        head = min(self._heads[rule], key=lambda head: _misfit(head, page), default=None)
        return Link(head.fragment, _cite(head)) if head and head.fragment else None

    def to_all(self, anchors: Sequence[Anchor], side: Side | None = None) -> Link | None:
        """One link that lights the words at several anchors, and lands on the first."""
        key = (side, *anchors)
        found = [(anchor, words) for anchor in anchors if (words := self.words(anchor, side))]
        if found and key not in self._given:
            field = self._fields[place_of(found[0][0])]
            link = self._given[key] = Link(f"words-{len(self._given) + 1}", _cite(field.passage))
            field.targets.append(Target(link.fragment, side))
            for piece, start, end in (each for _, words in found for each in words):
                piece.quotes.append((start, end, link.fragment))
        return self._given.get(key)

    def passage(self, anchor: Anchor) -> Passage | None:
        field = self._fields.get(place_of(anchor))
        return field.passage if field else None

    def words(self, anchor: Anchor, side: Side | None) -> list[Words]:
        field = self._fields.get(place_of(anchor))
        covered = []
        for piece in field.pieces if field else ():
            start, end = max(anchor.start, piece.place.start), min(anchor.end, piece.place.end)
            if start < end:
                covered.append(Words(piece, start - piece.place.start, end - piece.place.start))
        # New words may tell of an old value: "raised from 5 to 10".
        return [w for w in covered if not side or w.piece.run.op != HIDDEN[side]] or covered


def _misfit(head: Passage, page: int | None) -> tuple[bool, int]:
    """Least for the marked copy of a rule, and then for the one nearest to the page."""
    return head.path[0].kind == "clean_copy", abs(head.page - page) if head.page and page else 0


def _cite(passage: Passage) -> str:
    part, section = passage.path[0], passage.section
    names = [section.id] if section is not part and section.id else []
    if not names or part.kind == "clean_copy":
        names.insert(0, part_name(part))
    place = ", ".join(shorten(name, _NAME_LENGTH, placeholder="…") for name in names)
    return f"{place}, p.\N{NO-BREAK SPACE}{passage.page}" if passage.page else place
