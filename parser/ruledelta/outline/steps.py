"""Reads a part block by block: which blocks open units, and how deep each unit lies."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from ruledelta import labels, vocabulary
from ruledelta.dates import find_dates
from ruledelta.markup import MarkedBlock
from ruledelta.model import Block, Paragraph, Run
from ruledelta.outline import numbering
from ruledelta.outline.heads import Head, emphasis_length, take_heads, take_title
from ruledelta.sides import block_runs, merged, raw_text, runs_text, word_ops
from ruledelta.styled import StyledParagraph

# A heading that is plain text, with no style to show it, has no more words than this.
_HEADING_WORDS = 8
# A title of more characters than this fills its line, and may go on in the next.
_FULL_LINE = 60

# "; Screen: ", which shows that the words before the first colon head only the first item
_NEXT_KEY = re.compile(r"[$\d.][^;]{0,40}; [A-Z][\w ]{1,24}: ")


class Step(Struct):
    """A unit that opens, or a block of text. A paragraph gives a step for each of its labels."""

    # A caption is a heading with no text of its own. It closes the units that are open.
    role: Literal["chapter", "rule", "headed", "item", "caption", "text"]
    marked: MarkedBlock
    head: Head | None = None
    # The text that follows the head on its line, or the whole block.
    body: Block | None = None
    # Of an item, under the rule or headed section that holds it.
    depth: int = 0
    stacked: bool = False

    @property
    def is_elision(self) -> bool:
        return labels.is_elision(_text(self))

    @property
    def survives(self) -> bool:
        runs = block_runs(self.body) if self.body else []
        return bool(word_ops(runs) - {"delete"})

    @property
    def is_deleted(self) -> bool:
        return self.head is not None and self.head.after is None and self.head.before is not None


def read_steps(blocks: Sequence[MarkedBlock], *, headed: bool) -> list[Step]:
    """`headed` says that headings with no number open sections too."""
    items = labels.long_list_items(marked.source.text for marked in blocks)
    steps = [step for at, marked in enumerate(blocks) for step in _steps(marked, at in items)]
    steps = _join_titles(steps)
    if headed:
        _find_headed(steps)
    start = 0
    for index in range(len(steps) + 1):
        if index == len(steps) or steps[index].role not in ("item", "text"):
            _number(steps, start, index)
            start = index + 1
    _undo_bare_titles(steps)
    return steps


def _steps(marked: MarkedBlock, is_item: bool) -> list[Step]:
    block, source = marked.block, marked.source
    if not (
        marked.amended and isinstance(block, Paragraph) and isinstance(source, StyledParagraph)
    ):
        return [Step("text", marked, body=block)]
    heads, rest = take_heads(block.runs, source, is_item)
    if not heads:
        return [Step("text", marked, body=block)]
    steps = []
    for index, head in enumerate(heads):
        kind = head.current.kind
        role: Literal["chapter", "rule", "item"] = "item"
        if kind == "chapter" or kind == "rule":
            role = kind
        steps.append(Step(role, marked, head, stacked=index > 0))
    steps[-1].body = Paragraph(rest, block.page) if rest else None
    return steps


def _text(step: Step) -> str:
    if not isinstance(step.body, Paragraph):
        return ""
    return runs_text(step.body.runs, "after") or runs_text(step.body.runs, "before")


def _is_heading(step: Step) -> bool:
    if step.role != "text" or not isinstance(step.body, Paragraph) or not step.marked.amended:
        return False
    text = _text(step)
    if not text or labels.is_no_change(text) or not (text[0].isalpha() or text[0] in '“"(®'):
        return False
    if step.body.heading:
        return text[0] != "(" and (len(text.split()) <= _HEADING_WORDS or labels.is_title(text, 30))
    is_phrase = text[0].isalpha() and text[-1] not in ".,;"
    return is_phrase and labels.is_title(text, _HEADING_WORDS) and not find_dates(text)


def _join_titles(steps: list[Step]) -> list[Step]:
    """Give a number that stands alone on its line the title on the next."""
    result: list[Step] = []
    for step in steps:
        last = result[-1] if result else None
        if last and last.head and last.role != "item" and not last.body:
            title, text = last.head.title, _text(step)
            is_title = step.role == "text" and text[-1:] != "." and labels.is_title(text, 30)
            wraps = last.role == "chapter" and len(runs_text(title, "after")) > _FULL_LINE
            if is_title and isinstance(step.body, Paragraph) and (not title or wraps):
                gap = [replace(run, text=" ") for run in title[-1:]]
                last.head.title = merged([*title, *gap, *step.body.runs])
                continue
        result.append(step)
    return result


def _find_headed(steps: list[Step]) -> None:
    """Headings open sections where no numbered rule is open, and where a chapter's notes begin."""
    notes = vocabulary.phrases("structure", "label.chapter_notes")
    in_rule = False
    headings = []
    for index, step in enumerate(steps):
        if step.role != "text":
            in_rule = step.role == "rule" or (in_rule and step.role == "item")
        elif isinstance(step.body, Paragraph) and step.marked.amended:
            text = _text(step)
            ends_rules = len(text) < 120 and bool(notes.match(text.lstrip("(")))
            heads_next = index + 1 < len(steps) and steps[index + 1].role in ("rule", "chapter")
            after_gap = index > 0 and labels.is_no_change(_text(steps[index - 1]))
            in_rule = in_rule and not (
                ends_rules or (step.body.heading and (heads_next or after_gap))
            )
            if not in_rule and (ends_rules or _is_heading(step)):
                headings.append((index, step.body.runs))
            elif not in_rule:
                _open_run_in(step, step.body.runs)
    for index, runs in headings:
        following = steps[index + 1] if index + 1 < len(steps) else None
        if following and following.role in ("text", "item") and not _is_bare(following):
            _open(steps[index], runs, [])
        else:
            steps[index].role = "caption"


def _open_run_in(step: Step, runs: list[Run]) -> None:
    if isinstance(step.marked.source, StyledParagraph):
        emphasised = emphasis_length(step.marked.source)
        title, rest = take_title(runs, emphasised, is_heading=False)
        is_keyed = title and title[-1].text.endswith(":") and not _NEXT_KEY.match(raw_text(rest))
        if title and rest and (emphasised or is_keyed):
            _open(step, title, rest)


def _is_bare(step: Step) -> bool:
    """Whether a step gives the heading above it no text of its own."""
    if step.role != "text":
        return False
    text = _text(step)
    is_name = text[:1].isalpha() and text[-1] not in ".,;" and labels.is_title(text)
    return is_name or _is_heading(step) or step.is_elision or not step.marked.amended


def _open(step: Step, title: list[Run], rest: list[Run]) -> None:
    step.role, step.head = "headed", Head(None, None, [], title)
    step.body = Paragraph(rest, step.marked.block.page) if rest else None


def _number(steps: Sequence[Step], start: int, stop: int) -> None:
    items, places = [], []
    for index in range(start, stop):
        step = steps[index]
        if step.head and step.role == "item":
            above = steps[index - 1] if index else None
            introduced = bool(above and (above.body is None or _text(above).endswith(":")))
            head = step.head
            items.append(
                numbering.Item(head.current, head.before, step.stacked, introduced, step.is_deleted)
            )
            places.append(step)
    for step, depth in zip(places, numbering.depths(items), strict=True):
        step.depth = depth


def _undo_bare_titles(steps: Sequence[Step]) -> None:
    """A title over nothing is text, as "(b) New York." is in a list of places."""
    for step, following in zip_longest(steps, steps[1:]):
        has_more = following and (
            following.role == "text" or (following.role == "item" and following.depth > step.depth)
        )
        if step.role == "item" and step.head and step.head.title and not (step.body or has_more):
            step.body, step.head.title = Paragraph(step.head.title, step.marked.block.page), []
