"""Views of marked text: reject every mark for the before side, accept every mark for the after."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Literal, get_args

from ruledelta.model import Block, Inference, Op, Paragraph, Run, Section, Side, Table

View = Side | Literal["marked"]

INFERRED = frozenset(get_args(Inference))
HIDDEN: dict[Side, Op] = {"before": "insert", "after": "delete"}
_CRITIC = {"keep": "{}", "insert": "{{++{}++}}", "delete": "{{--{}--}}"}
# Where a backslash keeps a filing's own text from passing for a mark: "{--" becomes "{\--".
_CRITIC_DELIMITER = re.compile(r"(?<=\{)(?=--|\+\+|~~|==|>>)|(?<=--|\+\+|~~|==|<<)(?=\})")
_SPACES = re.compile(r"  +")
_SPACED_BREAK = re.compile(r" ?\n[ \n]*")


def raw_text(runs: Iterable[Run], side: Side | None = None) -> str:
    """The characters of one side, or of every run, untidied, so that offsets into them hold."""
    hidden = HIDDEN[side] if side else None
    return "".join([run.text for run in runs if run.op != hidden])


def is_marked(runs: Iterable[Run]) -> bool:
    return any(run.op != "keep" for run in runs)


def word_ops(runs: Iterable[Run]) -> set[Op]:
    """What is done to the letters and digits of these runs."""
    return {run.op for run in runs if any(map(str.isalnum, run.text))}


def runs_text(runs: Iterable[Run], view: View) -> str:
    """One side of a paragraph or cell, or its CriticMarkup."""
    if view == "marked":
        return "".join(
            _CRITIC[op].format(_CRITIC_DELIMITER.sub(r"\\", raw_text(group)))
            for op, group in groupby(runs, key=lambda run: run.op)
        )
    text = raw_text(runs, view)
    if "  " in text:
        text = _SPACES.sub(" ", text)
    if "\n" in text:
        text = _SPACED_BREAK.sub("\n", text)
    return text.strip()


def block_text(block: Block, view: View) -> str:
    """A paragraph, or a table with tabs between cells; a row that is empty on a side is absent."""
    if isinstance(block, Paragraph):
        return runs_text(block.runs, view)
    rows = (
        "\t".join(runs_text(cell.runs, view).replace("\n", " ") for cell in row).rstrip("\t")
        for row in block.rows
    )
    return "\n".join(row for row in rows if row)


def run_lists(block: Block) -> list[list[Run]]:
    """The block's own lists of runs: a paragraph's one, or one for each cell."""
    if isinstance(block, Table):
        return [cell.runs for row in block.rows for cell in row]
    return [block.runs]


def block_runs(block: Block) -> list[Run]:
    return [run for runs in run_lists(block) for run in runs]


def own_blocks(section: Section) -> list[Block]:
    """A section's paragraphs and tables, without those of its children."""
    return [item for item in section.content if not isinstance(item, Section)]


def own_runs(section: Section) -> list[Run]:
    """Every run of a section's label, title and own blocks."""
    body = [run for block in own_blocks(section) for run in block_runs(block)]
    return [*section.label, *section.title, *body]


def own_text(section: Section, view: View) -> str:
    """A section's own text, without label, title or children."""
    return "\n".join(filter(None, (block_text(block, view) for block in own_blocks(section))))


def children(section: Section) -> list[Section]:
    return [item for item in section.content if isinstance(item, Section)]


def walk(
    sections: Iterable[Section], ancestors: tuple[Section, ...] = ()
) -> Iterator[tuple[Section, tuple[Section, ...]]]:
    """Every section in document order, with its ancestors from the outermost in."""
    for section in sections:
        yield section, ancestors
        yield from walk(children(section), (*ancestors, section))


def units(sections: Iterable[Section]) -> Iterator[tuple[Section, tuple[Section, ...]]]:
    """The sections that have a rule record: rules, and chapters with text of their own."""
    for section, ancestors in walk(part for part in sections if part.kind != "clean_copy"):
        if section.kind == "rule" or (section.kind == "chapter" and own_blocks(section)):
            yield section, ancestors


def merged(runs: Iterable[Run]) -> list[Run]:
    """The same runs without empty ones, and with neighbours that are alike joined."""
    result = []
    for first, *rest in _alike(runs):
        if rest:
            boxes = [run.box for run in (first, *rest) if run.box and run.page == first.page]
            left, top, right, bottom = zip(*boxes, strict=True) if boxes else ((),) * 4
            box = (min(left), min(top), max(right), max(bottom)) if boxes else None
            text = first.text + raw_text(rest)
            first = Run(first.op, text, first.evidence, first.doubtful, first.page, box)
        result.append(first)
    return result


def _alike(runs: Iterable[Run]) -> list[list[Run]]:
    """Neighbours that are alike. A run has one box, so a change is parted at a page break."""
    groups: list[list[Run]] = []
    for run in runs:
        if not run.text:
            continue
        first = groups[-1][0] if groups else None
        if (
            first
            and (first.op, first.evidence, first.doubtful) == (run.op, run.evidence, run.doubtful)
            and not (run.op != "keep" and first.box and run.box and first.page != run.page)
        ):
            groups[-1].append(run)
        else:
            groups.append([run])
    return groups


def document_text(sections: Iterable[Section], view: View) -> str:
    """The whole document in reading order, labels and titles included."""
    return "\n\n".join(line for section in sections for line in _lines(section, view) if line)


def _lines(section: Section, view: View) -> Iterator[str]:
    head = " ".join(filter(None, (runs_text(section.label, view), runs_text(section.title, view))))
    content = section.content
    if section.run_in and content and isinstance(content[0], Paragraph):
        head = f"{head} {block_text(content[0], view)}".strip()
        content = content[1:]
    yield head
    for item in content:
        if isinstance(item, Section):
            yield from _lines(item, view)
        else:
            yield block_text(item, view)
