"""The section tree as a flat list of passages, ready to be set one below the other.

Every run of the result is in exactly one passage, in document order. Every change has a number and
every section a URL fragment that no other has, even where rule numbers repeat.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise

from msgspec import Struct
from msgspec.structs import replace

from ruledelta import sides
from ruledelta.model import Anchor, Doubt, Op, Paragraph, Run, Section, Side, Table

# What a rule's id cannot keep in the fragment of a URL, such as the space in "Position Limits".
_NOT_IN_FRAGMENT = re.compile(r"[^A-Za-z0-9.()]+")
_FRAGMENT_LENGTH = 60
_LINE_LENGTH = 60
# The bars in li|mit, 0.|50 and 50|,000
_INSIDE_WORD = re.compile(r"\w\|\w|\d[.,]\|\d|\d\|[.,]\d")
_PART_NAMES = {
    "cover": "Cover sheet",
    "letter": "Letter",
    "clean_copy": "Clean copy",
    "notes": "Footnotes",
}


class Target(Struct, frozen=True):
    """Where a link to some words lands, and the side on which they are read."""

    fragment: str
    side: Side | None


class Piece(Struct):
    """A run, with the change that it is part of and the words in it that links lead to."""

    run: Run
    place: Anchor
    change: int | None = None
    # It is part of a word that is otherwise kept, so no space may be drawn around it.
    inside: bool = False
    # The start and end of some words in the run's text, and the fragment of the link to them.
    quotes: list[tuple[int, int, str]] = []

    def stretches(self) -> Iterator[tuple[str, str]]:
        """The text cut where quotes start and end, each stretch with its quotes' fragments."""
        text = self.run.text
        cuts = {0, len(text)}.union(*(quote[:2] for quote in self.quotes))
        for start, end in pairwise(sorted(cuts)):
            yield text[start:end], " ".join(f for s, e, f in self.quotes if s <= start < e)


class GridCell(Struct):
    pieces: list[Piece]
    place: Anchor
    colspan: int
    rowspan: int
    emphasis: bool
    targets: list[Target] = []


class GridRow(Struct):
    cells: list[GridCell]
    # The operation of a row that stands on one side only.
    only: Op | None


class Crop(Struct):
    """A picture of part of a source page."""

    page: int
    uri: str
    width: int
    height: int
    # How far across the picture its subject is, from 0 to 1.
    focus: float


class Passage(Struct, kw_only=True, eq=False):
    """A heading, a paragraph with any label and title that run into it, or a table."""

    # From the part of the document in to the section that the passage belongs to.
    path: tuple[Section, ...]
    page: int | None
    # Set on the first passage of a section.
    fragment: str | None = None
    label: list[Piece] = []
    title: list[Piece] = []
    text: list[Piece] = []
    rows: list[GridRow] = []
    heading: bool = False
    # The number of the change that the passage as a whole stands for, where its marks are lost.
    unseen_change: int | None = None
    targets: list[Target] = []
    notes: list[str] = []
    crops: list[Crop] = []

    @property
    def section(self) -> Section:
        return self.path[-1]

    @property
    def doubts(self) -> list[Doubt]:
        """Its section's, except in the letter's own prose, which is no text that is amended."""
        prose = self.section.kind in ("cover", "letter") and not self.changes
        return [] if prose else self.section.doubts

    @property
    def is_line(self) -> bool:
        """Whether it is a line of an address, a signature or a form, to be set close."""
        text = "".join([piece.run.text for piece in self.text])
        return self.depth == 0 and 0 < len(text) < _LINE_LENGTH and text[-1] not in ".:;"

    @property
    def depth(self) -> int:
        """1 in a rule, 2 in one of its paragraphs, and so on; 0 outside any rule."""
        return sum(section.kind == "rule" for section in self.path)

    @property
    def pieces(self) -> list[Piece]:
        cells = [piece for row in self.rows for cell in row.cells for piece in cell.pieces]
        return [*self.label, *self.title, *self.text, *cells]

    @property
    def fields(self) -> Iterator[tuple[Anchor, list[Piece]]]:
        """Its label, title, paragraph or cells, each with an anchor to the whole of it."""
        for pieces in filter(None, (self.label, self.title, self.text)):
            yield replace(pieces[-1].place, start=0), pieces
        yield from ((cell.place, cell.pieces) for row in self.rows for cell in row.cells)

    @property
    def changes(self) -> set[int]:
        numbers = (self.unseen_change, *(piece.change for piece in self.pieces))
        return set(filter(None, numbers))

    @property
    def only(self) -> Op | None:
        """The operation of a passage that stands on one side only."""
        return _only(self.pieces)


def set_out(sections: list[Section]) -> list[Passage]:
    taken: Counter[str] = Counter()
    passages = [p for i, part in enumerate(sections) for p in _passages((part,), (i,), taken)]
    _number_changes(passages)
    return passages


def place_of(anchor: Anchor) -> Anchor:
    """What all the anchors into one label, title, paragraph or cell have in common."""
    return replace(anchor, start=0, end=0)


def _passages(
    path: tuple[Section, ...], indexes: tuple[int, ...], taken: Counter[str]
) -> Iterator[Passage]:
    section = path[-1]
    content = list(enumerate(section.content))
    head = Passage(
        path=path,
        page=section.page,
        fragment=_fragment(path, taken),
        label=pieces_of(section.label, Anchor(indexes, 0, 0, part="label")),
        title=pieces_of(section.title, Anchor(indexes, 0, 0, part="title")),
    )
    if section.run_in and content and isinstance(first := content[0][1], Paragraph):
        head.text = pieces_of(first.runs, Anchor((*indexes, 0), 0, 0))
        del content[0]
    yield head
    for index, item in content:
        here = (*indexes, index)
        if isinstance(item, Section):
            yield from _passages((*path, item), here, taken)
        elif isinstance(item, Table):
            yield Passage(path=path, page=item.page, rows=_grid(item, here))
        else:
            text = pieces_of(item.runs, Anchor(here, 0, 0))
            yield Passage(path=path, page=item.page, text=text, heading=item.heading)


def pieces_of(runs: list[Run], field: Anchor) -> list[Piece]:
    pieces, end = [], 0
    for run in runs:
        if run.text:
            start, end = end, end + len(run.text)
            pieces.append(Piece(run, replace(field, start=start, end=end)))
    groups = [list(group) for _, group in groupby(pieces, lambda piece: piece.run.op == "keep")]
    for one, other in pairwise(groups):
        kept_first = one[0].run.op == "keep"
        change = other if kept_first else one
        joints = (
            f"{one[-1].run.text[-2:]}|{piece.run.text[:2]}"
            if kept_first
            else f"{piece.run.text[-2:]}|{other[0].run.text[:2]}"
            for piece in change
        )
        if any(map(_INSIDE_WORD.search, joints)):
            for piece in change:
                piece.inside = True
    return pieces


def _fragment(path: tuple[Section, ...], taken: Counter[str]) -> str:
    section = path[-1]
    kind = "clean" if path[0].kind == "clean_copy" else section.kind
    slug = _NOT_IN_FRAGMENT.sub("-", section.id or "")[:_FRAGMENT_LENGTH].strip("-.")
    fragment = f"{kind}-{slug}" if slug else kind
    taken[fragment] += 1
    return fragment if taken[fragment] == 1 else f"{fragment}_{taken[fragment]}"


def _grid(table: Table, path: tuple[int, ...]) -> list[GridRow]:
    """The cells that HTML needs: without those that hold a place, and with short rows filled."""
    width = max(map(len, table.rows), default=0)
    # For each column, the first row that no cell above reaches into.
    free_from = [0] * width
    # Taking a row away would move the cells that span it.
    separable = all(cell.rowspan == 1 for row in table.rows for cell in row)
    rows = []
    for r, row in enumerate(table.rows):
        cells = []
        for c, cell in enumerate(row):
            if free_from[c] <= r or cell.runs:
                place = Anchor(path, 0, len(sides.raw_text(cell.runs)), (r, c))
                pieces = pieces_of(cell.runs, place)
                cells.append(GridCell(pieces, place, cell.colspan, cell.rowspan, cell.emphasis))
                for spanned in range(c, min(c + cell.colspan, width)):
                    free_from[spanned] = r + cell.rowspan
        if missing := sum(first <= r for first in free_from[len(row) :]):
            cells.append(GridCell([], Anchor(path, 0, 0, (r, len(row))), missing, 1, False))
        only = _only([piece for cell in cells for piece in cell.pieces]) if separable else None
        rows.append(GridRow(cells, only))
    return rows


def _only(pieces: list[Piece]) -> Op | None:
    ops = {piece.run.op for piece in pieces if not piece.run.text.isspace()}
    return ops.pop() if len(ops) == 1 and "keep" not in ops else None


def _number_changes(passages: list[Passage]) -> None:
    """A change is a stretch of marked text that no kept word and no new rule interrupts."""
    number, within = 0, False
    last_whole: Op | None = None
    for passage in passages:
        if passage.fragment and passage.depth <= 1:
            within = False
        if passage.fragment and has_unseen_change(passage.section):
            number, within = number + 1, False
            passage.unseen_change = number
        lines = [[p for cell in row.cells for p in cell.pieces] for row in passage.rows]
        for line in filter(None, lines or [passage.pieces]):
            # Whole paragraphs or rows that are added or deleted together are one change.
            whole = _only(line)
            within, last_whole = within and bool(whole and last_whole), whole
            for piece in line:
                if piece.run.op != "keep":
                    number += not within
                    piece.change, within = number, True
                elif not piece.run.text.isspace():
                    within = False


def has_unseen_change(section: Section) -> bool:
    """Whether a unit is known to be amended although no mark shows how."""
    is_doubted = section.status == "amended" and bool(section.doubts)
    return is_doubted and not sides.is_marked(sides.own_runs(section))


def part_name(part: Section) -> str:
    return _PART_NAMES.get(part.kind) or heading_text(part)[0] or "Text"


def heading_text(section: Section) -> tuple[str, str]:
    """A section's label and title as they stand after the filing, or before it if deleted."""
    label, title = (
        sides.runs_text(runs, "after") or sides.runs_text(runs, "before")
        for runs in (section.label, section.title)
    )
    return label, title.rstrip(".:—")
