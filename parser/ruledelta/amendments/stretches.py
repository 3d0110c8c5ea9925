"""Cuts marked text into the stretches that are judged one by one: sentences, rows and headings."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import Literal, NamedTuple

from rapidfuzz import fuzz, process

from ruledelta import sides
from ruledelta.amendments.redline import compared, cut, offsets
from ruledelta.model import Anchor, Block, Paragraph, Run, Section, Side, Table
from ruledelta.sentences import sentence_spans, sentences

Form = Literal["label", "title", "sentence", "row"]

# The percentage of likeness from which a new sentence is a struck one typed again.
_RETYPED = 65
# Pairing compares each struck sentence of a rule with so many of the new ones.
_RIVALS = 200


class Stretch(NamedTuple):
    form: Form
    runs: list[Run]
    anchors: list[Anchor]
    page: int | None
    # For an item of a list, the sentence that introduces the list.
    lead: str = ""


def changed_stretches(sections: Sequence[Section]) -> Iterator[tuple[Section, list[Stretch]]]:
    """Each section that has marks of its own, with the stretches that hold them."""
    for index, part in enumerate(sections):
        if part.kind != "clean_copy":
            yield from _within(part, (index,), "")


def _within(
    section: Section, path: tuple[int, ...], lead: str
) -> Iterator[tuple[Section, list[Stretch]]]:
    stretches = [stretch for stretch in _own(section, path, lead) if _is_changed(stretch.runs)]
    # The number of a unit that comes or goes whole is no change of its own.
    if section.status in ("added", "deleted") and stretches[1:]:
        stretches = [stretch for stretch in stretches if stretch.form != "label"]
    if stretches:
        yield section, _with_retyped_joined(stretches)
    lead = ""
    for index, item in enumerate(section.content):
        if isinstance(item, Section):
            yield from _within(item, (*path, index), lead)
        else:
            lead = _lead(item)


def _lead(block: Block) -> str:
    """The last sentence of a paragraph that ends in a colon."""
    if not (isinstance(block, Paragraph) and block.runs and block.runs[-1].text.endswith(":")):
        return ""
    return sentences(sides.raw_text(block.runs))[-1]


def _is_changed(runs: Sequence[Run]) -> bool:
    return any(run.op != "keep" and run.evidence != "new_product" for run in runs)


def _own(section: Section, path: tuple[int, ...], lead: str) -> Iterator[Stretch]:
    for part in ("label", "title"):
        runs = getattr(section, part)
        whole = Anchor(path, 0, len(sides.raw_text(runs)), part=part)
        yield Stretch(part, runs, [whole], section.page)
    for index, block in enumerate(section.content):
        if isinstance(block, Table):
            yield from _rows(block, (*path, index))
        elif isinstance(block, Paragraph):
            spans = list(_sentences(block.runs)) if _is_changed(block.runs) else []
            for span, runs in zip(spans, cut(block.runs, spans), strict=True):
                yield Stretch("sentence", runs, [Anchor((*path, index), *span)], block.page, lead)
            # A list goes on until an item ends in a full stop.
            lead = _lead(block) or ("" if sides.raw_text(block.runs).endswith(".") else lead)


def _rows(table: Table, path: tuple[int, ...]) -> Iterator[Stretch]:
    for r, row in enumerate(table.rows):
        cells = [(c, cell.runs) for c, cell in enumerate(row) if cell.runs]
        if any(_is_changed(runs) for _, runs in cells):
            places = [Anchor(path, 0, len(sides.raw_text(runs)), (r, c)) for c, runs in cells]
            marks = [run for _, runs in cells for run in runs]
            # The tabs of a row that comes or goes whole do so with it.
            is_whole = len({run.op for run in marks}) == 1
            tab = Run(marks[0].op, "\t", marks[0].evidence) if is_whole else Run("keep", "\t")
            joined = [run for _, runs in cells for run in (tab, *runs)][1:]
            yield Stretch("row", joined, places, table.page)


def _sentences(runs: list[Run]) -> Iterator[tuple[int, int]]:
    """Spans of the marked text, cut only where a sentence ends on both sides."""
    before, after = _gaps(runs, "before"), _gaps(runs, "after")
    edges = {edge for gap in (*before, *after) for edge in gap}
    cuts = sorted(edge for edge in edges if _is_in(before, edge) and _is_in(after, edge))
    text = sides.raw_text(runs)
    for start, end in pairwise(cuts):
        if words := text[start:end].strip():
            first = text.index(words, start)
            yield first, first + len(words)


def _gaps(runs: list[Run], side: Side) -> list[tuple[int, int]]:
    """What lies before, between and after the sentences of one side, in the marked text."""
    text, marked = sides.raw_text(runs, side), offsets(runs, side)
    edges = [0]
    for start, end in sentence_spans(text):
        if words := text[start:end].strip():
            first = text.index(words, start)
            edges += [marked[first], marked[first + len(words) - 1] + 1]
    edges.append(len(sides.raw_text(runs)))
    return list(zip(edges[::2], edges[1::2], strict=True))


def _is_in(gaps: list[tuple[int, int]], offset: int) -> bool:
    return offset <= gaps[bisect_right(gaps, offset, key=lambda gap: gap[0]) - 1][1]


def _with_retyped_joined(stretches: list[Stretch]) -> list[Stretch]:
    """A sentence that is struck whole and typed again is one change, in the words that differ."""
    new = {i: sides.raw_text(s.runs) for i, s in enumerate(stretches) if _is_whole(s, "insert")}
    kept = dict(enumerate(stretches))
    for index, old in enumerate(stretches):
        if new and _is_whole(old, "delete"):
            rivals = dict(islice(new.items(), _RIVALS))
            text = sides.raw_text(old.runs)
            if best := process.extractOne(text, rivals, scorer=fuzz.ratio, score_cutoff=_RETYPED):
                twin = stretches[best[2]]
                runs = compared(old.runs, twin.runs)
                kept[best[2]] = twin._replace(runs=runs, anchors=twin.anchors + old.anchors)
                del kept[index], new[best[2]]
    return list(kept.values())


def _is_whole(stretch: Stretch, op: str) -> bool:
    return stretch.form == "sentence" and all(run.op == op for run in stretch.runs)
