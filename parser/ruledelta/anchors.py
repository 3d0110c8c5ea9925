"""Anchors: the exact places in a result's sections to which values and findings point."""

from collections.abc import Iterator, Sequence

from ruledelta.model import Anchor, Block, Paragraph, Run, Section, Side, Table
from ruledelta.sides import HIDDEN


def places(sections: Sequence[Section]) -> Iterator[tuple[Anchor, list[Run], Section]]:
    """Each label, title, paragraph and cell in order: an anchor to all of it, and its section."""
    for index, section in enumerate(sections):
        yield from _places(section, (index,))


def _places(section: Section, path: tuple[int, ...]) -> Iterator[tuple[Anchor, list[Run], Section]]:
    if section.label:
        yield Anchor(path, 0, _length(section.label), part="label"), section.label, section
    if section.title:
        yield Anchor(path, 0, _length(section.title), part="title"), section.title, section
    for index, item in enumerate(section.content):
        here = (*path, index)
        if isinstance(item, Section):
            yield from _places(item, here)
        elif isinstance(item, Paragraph):
            yield Anchor(here, 0, _length(item.runs)), item.runs, section
        else:
            for r, row in enumerate(item.rows):
                for c, cell in enumerate(row):
                    yield Anchor(here, 0, _length(cell.runs), cell=(r, c)), cell.runs, section


def _length(runs: Sequence[Run]) -> int:
    return sum(len(run.text) for run in runs)


def runs_at(sections: Sequence[Section], anchor: Anchor) -> list[Run] | None:
    """The runs that an anchor counts in, or None if the sections have no such place."""
    items: Sequence[Block | Section] = sections
    found: Block | Section | None = None
    for index in anchor.path:
        if not 0 <= index < len(items):
            return None
        found = items[index]
        items = found.content if isinstance(found, Section) else ()
    if isinstance(found, Section) and anchor.part:
        return found.label if anchor.part == "label" else found.title
    if isinstance(found, Table) and anchor.cell:
        r, c = anchor.cell
        is_inside = 0 <= r < len(found.rows) and 0 <= c < len(found.rows[r])
        return found.rows[r][c].runs if is_inside else None
    return found.runs if isinstance(found, Paragraph) else None


def text_at(sections: Sequence[Section], anchor: Anchor, side: Side) -> str:
    """The words at an anchor, as one side reads them."""
    pieces, position = [], 0
    for run in runs_at(sections, anchor) or ():
        if run.op != HIDDEN[side]:
            pieces.append(run.text[max(0, anchor.start - position) : max(0, anchor.end - position)])
        position += len(run.text)
    return "".join(pieces)
