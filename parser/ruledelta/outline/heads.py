"""Cuts the labels and the title off the front of a marked paragraph, on both of its sides."""

import re
from collections.abc import Callable

from msgspec import Struct
from msgspec.structs import replace

from ruledelta import labels
from ruledelta.labels import Label
from ruledelta.model import Run, Side
from ruledelta.sides import HIDDEN, is_marked, raw_text
from ruledelta.styled import Style, StyledParagraph

# Labels and titles lie within this many characters of the start of a side.
_FRONT = 600
# "(a)(1)(i) The text" opens three units at once; more than this is no numbering.
_STACKED = 4
_STOP = re.compile(r"\s*[.:–—]*\s*")
_SIDES: tuple[Side, Side] = ("before", "after")


class Head(Struct):
    """The opening of a unit. A side on which the unit has no label has None."""

    before: Label | None
    after: Label | None
    label: list[Run]
    title: list[Run] = []

    @property
    def current(self) -> Label:
        label = self.after or self.before
        assert label is not None
        return label


def take_heads(
    runs: list[Run], source: StyledParagraph, is_item: bool = False
) -> tuple[list[Head], list[Run]]:
    """The units that a paragraph opens, outermost first, and the text that is left."""
    heads: list[Head] = []

    def first_label(text: str) -> Label | None:
        return (
            labels.range_label(text)
            or (None if is_item else labels.heading_label(text, styled=source.heading))
            or labels.item_label(text)
        )

    def further_label(text: str) -> Label | None:
        label = labels.item_label(text)
        return label if label and (label.kind == "paren" or label.token == "1") else None

    while len(heads) < _STACKED and (
        taken := take_label(runs, further_label if heads else first_label)
    ):
        head, runs = taken
        heads.append(head)
        if further_label(_side(runs, _current_side(runs))):
            continue
        skipped = sum(_letters(run.text) for h in heads for run in (*h.label, *h.title))
        is_heading = head.current.kind in ("chapter", "rule") or source.heading
        if head.current.kind == "dot":
            is_heading = is_heading or labels.is_title(_side(runs, _current_side(runs)))
        head.title, runs = take_title(runs, emphasis_length(source, skipped), is_heading)
        if not head.title:
            break
    return heads, runs


def take_label(
    runs: list[Run], read: Callable[[str], Label | None]
) -> tuple[Head, list[Run]] | None:
    found = {side: read(_side(runs, side)) for side in _SIDES if side == "after" or is_marked(runs)}
    after = found["after"]
    before = found.get("before", after)
    # Text that survives the deletion of its label is no unit any more.
    if not after and (not before or _current_side(runs) == "after"):
        return None
    end = max(_position(runs, side, label.end) for side, label in found.items() if label)
    label, rest = cut(runs, end)
    return Head(before, after, label), rest


def take_title(runs: list[Run], emphasised: int, is_heading: bool) -> tuple[list[Run], list[Run]]:
    """Split a title from the text that follows it.

    `emphasised` is the number of letters and digits at the front that are in bold or italics.
    """
    side = _current_side(runs)
    text = _side(runs, side)
    if not text or labels.is_no_change(text):
        return [], runs
    run_in = labels.run_in_title(text)
    if is_heading and not text[run_in or len(text) :].strip() and _is_heading(text):
        return runs, []
    end = _after_letters(runs, emphasised)
    if end and (title := cut(runs, end))[1] and _ends_title(_side(title[0], side)):
        return title
    if not run_in:
        return [], runs
    if is_heading and labels.is_title(text[run_in:]) and _is_heading(text):
        return runs, []
    lengths = {side: labels.run_in_title(_side(runs, side)) for side in _SIDES}
    return cut(runs, max(_position(runs, side, length) for side, length in lengths.items()))


def _is_heading(text: str) -> bool:
    """Short, and either capitalised as a title or no sentence."""
    is_phrase = len(text) < 100 and text[0].isupper() and text[-1] not in ".:;,"
    return labels.is_title(text, limit=30) or is_phrase


def _ends_title(text: str) -> bool:
    return text.rstrip().endswith((".", ":", "–", "—")) and len(text) < 200 and text[0] not in '“"'


def cut(runs: list[Run], position: int) -> tuple[list[Run], list[Run]]:
    """The runs either side of a place in their joined text, with no kept space at the cut."""
    left: list[Run] = []
    right: list[Run] = []
    for run in runs:
        head, tail = run.text[: max(position, 0)], run.text[max(position, 0) :]
        position -= len(run.text)
        if head:
            left.append(replace(run, text=head))
        if tail := tail if right else tail.lstrip(" "):
            right.append(replace(run, text=tail))
    if left:
        last = left.pop()
        left += [replace(last, text=last.text.rstrip(" "))] if last.text.strip(" ") else []
    return left, right


def _current_side(runs: list[Run]) -> Side:
    return "after" if any(run.op != "delete" and run.text.strip() for run in runs) else "before"


def _side(runs: list[Run], side: Side) -> str:
    return raw_text(runs, side).lstrip(" ")[:_FRONT]


def _position(runs: list[Run], side: Side, offset: int) -> int:
    """Where an offset into one side lies in the joined text of all the runs."""
    position, started = 0, False
    for run in runs:
        if offset <= 0:
            break
        if run.op != HIDDEN[side]:
            margin = 0 if started else len(run.text) - len(run.text.lstrip(" "))
            started = started or margin < len(run.text)
            if offset <= len(run.text) - margin:
                return position + margin + offset
            offset -= len(run.text) - margin
        position += len(run.text)
    return position


def _letters(text: str) -> int:
    return sum(map(str.isalnum, text))


def emphasis_length(source: StyledParagraph, skipped: int = 0) -> int:
    """How many letters and digits are emphasised straight after the first `skipped` of them."""
    seen = 0
    for span in source.spans:
        count = _letters(span.text[:_FRONT])
        if count and seen + count > skipped and not span.style & (Style.BOLD | Style.ITALIC):
            break
        seen += count
    return max(seen - skipped, 0)


def _after_letters(runs: list[Run], count: int) -> int:
    """The place after so many letters and digits, and after the stop that follows them."""
    if not count:
        return 0
    text = raw_text(runs)[:_FRONT]
    places = [index for index, character in enumerate(text) if character.isalnum()]
    if count > len(places):
        return 0
    end = places[count - 1] + 1
    end += len(text[end:]) - len(text[end:].lstrip(")”®™"))
    stop = _STOP.match(text, end)
    return stop.end() if stop else end
