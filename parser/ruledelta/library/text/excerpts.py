"""The rule text that a filing sets out, as excerpts that can be applied one by one."""

from collections.abc import Callable
from itertools import groupby
from typing import Literal, NamedTuple

from msgspec.structs import replace

from ruledelta import labels
from ruledelta.library.text.numbering import is_citable
from ruledelta.markup.legend import read_legend
from ruledelta.model import Block, Paragraph, Result, Run, Section, Table
from ruledelta.sides import block_text, own_blocks, runs_text, walk

# restatement: a rulebook, chapter or set of terms, in full. redline: a filing with marks.
# plain: a filing whose text has no marks, and may leave out whatever it does not change.
Mode = Literal["restatement", "redline", "plain"]
_LONGEST_NAME = 120


class Excerpt(NamedTuple):
    """A chapter or rule that stands directly in a part of the filing, at `content[start:end]`.

    Headed sections that have no number, such as an event contract's "Scope", are gathered under
    a chapter without a label that has the name of the contract or document.
    """

    section: Section
    part: int
    start: int
    end: int


def mode_of(result: Result) -> Mode:
    convention = result.convention
    if convention.legend or convention.insertions or convention.deletions:
        return "redline"
    kind, has_letter = result.filing.kind, any(part.kind == "letter" for part in result.sections)
    # A chapter may be taken for a notice or a circular by a word in a rule's title.
    is_bare = not has_letter and kind not in ("rule_amendment", "product_certification")
    is_whole = kind in ("rulebook", "contract_terms") or is_bare
    return "restatement" if is_whole else "plain"


def excerpts(result: Result) -> list[Excerpt]:
    found: list[Excerpt] = []
    for index, part in enumerate(result.sections):
        if part.kind not in ("letter", "exhibit"):
            continue
        # The headings of a letter or a circular are those of its own prose.
        has_headed_rules = part.kind == "exhibit" and result.filing.kind != "circular"
        units = [(at, item) for at, item in enumerate(part.content) if isinstance(item, Section)]
        for is_numbered, group in groupby(units, lambda entry: is_citable(entry[1])):
            own = list(group)
            if is_numbered:
                found += [Excerpt(item, index, at, at + 1) for at, item in own]
            elif has_headed_rules:
                start, end = own[0][0], own[-1][0] + 1
                is_new = all(item.status == "added" for _, item in own)
                holder = Section(kind="chapter", id=_name(result, part))
                holder.content = part.content[start:end]
                holder.status = "added" if is_new else "unchanged"
                found.append(Excerpt(holder, index, start, end))
    # A table of contents lists headings that come again with their text.
    set_out = {excerpt.section.id for excerpt in found if _has_text(excerpt.section)}
    is_listed = mode_of(result) == "restatement"
    return [
        excerpt
        for excerpt in found
        if not (is_listed and excerpt.section.id in set_out) or _has_text(excerpt.section)
    ]


def _has_text(section: Section) -> bool:
    return any(own_blocks(inner) for inner, _ in walk([section]))


def _name(result: Result, part: Section) -> str:
    if result.filing.kind == "rulebook":
        return "Preamble"
    if len(result.products) == 1:
        return (result.products[0].symbols or [result.products[0].name])[0]
    lines = [runs_text(part.title, "after"), *(block_text(b, "after") for b in own_blocks(part))]
    titles = (line for line in lines if labels.is_title(line) and not read_legend(line))
    return next(titles, result.filing.subject or result.source.name)[:_LONGEST_NAME]


def is_left_out(text: str) -> bool:
    """Whether a paragraph or table row only stands for text that is not set out."""
    return labels.is_elision(text.strip()) or labels.is_no_change(text.strip())


def elides(item: Block | Section) -> bool:
    if isinstance(item, Section):
        return item.status == "omitted"
    return isinstance(item, Paragraph) and is_left_out(block_text(item, "after"))


def is_in_full(section: Section) -> bool:
    """Whether nothing in the section says that text is left out."""
    return not any(elides(item) for inner, _ in walk([section]) for item in [inner, *inner.content])


def with_runs(block: Block, change: Callable[[list[Run]], list[Run]]) -> Block:
    if isinstance(block, Paragraph):
        return replace(block, runs=change(block.runs))
    rows = [[replace(cell, runs=change(cell.runs)) for cell in row] for row in block.rows]
    return Table(rows, block.page, block.grid)


def before_side(section: Section) -> list[Block | Section]:
    """The section with every mark rejected. What a new heading holds of old text is set free."""
    content: list[Block | Section] = []
    for item in section.content:
        if isinstance(item, Section):
            content += before_side(item)
        elif block_text(item, "before") or elides(item):
            content.append(item if elides(item) else with_runs(item, _rejected))
    label, title = _rejected(section.label), _rejected(section.title)
    if section.status == "added" or (section.label and not label):
        return content if not all(map(elides, content)) else []
    status = section.status if section.status == "omitted" else "unchanged"
    id = section.former_id or section.id
    changes = {"label": label, "title": title, "content": content, "status": status}
    return [replace(section, id=id, former_id=None, **changes)]


def _rejected(runs: list[Run]) -> list[Run]:
    text = runs_text(runs, "before")
    return [Run("keep", text)] if text else []


def as_added(section: Section) -> Section:
    """The section with all its words inserted, on the evidence of the baseline."""

    def inserted(runs: list[Run]) -> list[Run]:
        return [replace(run, op="insert", evidence="baseline") for run in runs]

    content = [
        as_added(item)
        if isinstance(item, Section)
        else item
        if elides(item)
        else with_runs(item, inserted)
        for item in section.content
    ]
    heading = {"label": inserted(section.label), "title": inserted(section.title)}
    return replace(section, content=content, status="added", doubts=[], **heading)


def only(section: Section, is_due: Callable[[Section], bool | None], due: bool) -> Section | None:
    """The section without the changes that are made on another day.

    `is_due` gives None for a unit that takes effect with the one that holds it.
    """
    answer = is_due(section)
    due = due if answer is None or section.former_id else answer
    content: list[Block | Section] = []
    for item in section.content:
        if isinstance(item, Section):
            content += filter(None, [only(item, is_due, due)])
        elif due:
            content.append(item)
    if due:
        return replace(section, content=content)
    if not content:
        return None
    left_out = Paragraph([Run("keep", "* * *")])
    label, title = _rejected(section.label), _rejected(section.title)
    id = section.former_id or section.id
    content.insert(0, left_out)
    return Section(kind=section.kind, id=id, label=label, title=title, content=content)
