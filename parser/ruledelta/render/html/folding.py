"""Divides the passages into the parts of the document, folds what is unchanged, and outlines it.

No change and no uncertain passage is ever folded, nor the headings that lead to one.
"""

from collections import defaultdict
from itertools import groupby
from textwrap import shorten

from msgspec import Struct

from ruledelta import sides
from ruledelta.model import Section
from ruledelta.render import wording
from ruledelta.render.html.passages import Passage, heading_text, part_name

# Text shorter than about four lines takes less effort to read than to unfold.
_SHORTEST_FOLD = 350
# A document without changes is there to be read, unless it is longer than about fifteen pages.
_LONGEST_UNFOLDED = 45_000
# Two titles and a count fit on the one line of a fold.
_NAME_LENGTH = 36


class Stretch(Struct):
    """Passages that are shown together, or folded together under a summary."""

    passages: list[Passage]
    summary: str | None = None


class Part(Struct):
    """A letter, exhibit or the like. A folded one opens as a whole."""

    name: str
    head: Passage
    stretches: list[Stretch]
    folded: bool

    @property
    def columns(self) -> str:
        """Where its unmarked prose stands side by side: "both", "after" or "across"."""
        kind = self.head.section.kind
        if kind == "clean_copy":
            return "after"
        passages = (passage for stretch in self.stretches for passage in stretch.passages)
        is_amended = any(passage.changes for passage in passages if len(passage.path) == 1)
        return "both" if kind == "exhibit" or is_amended else "across"

    @property
    def has_folds(self) -> bool:
        return self.folded or any(stretch.summary for stretch in self.stretches)


class OutlineEntry(Struct):
    fragment: str | None
    label: str
    title: str
    changes: int
    uncertain: bool
    section: Section
    entries: "list[OutlineEntry]" = []


def fold(passages: list[Passage]) -> list[Part]:
    needed = {id(passage) for passage in passages if _needs_reading(passage)}
    leading = {id(s) for passage in passages if id(passage) in needed for s in passage.path}
    short = not needed and _length(passages) <= _LONGEST_UNFOLDED
    has_exhibit = any(passage.section.kind == "exhibit" for passage in passages)

    def shown(passage: Passage) -> bool:
        section = passage.section
        leads = id(section) in leading or section.kind == "chapter"
        return id(passage) in needed or (leads and passage.fragment is not None)

    parts = []
    for _, group in groupby(passages, key=lambda passage: id(passage.path[0])):
        head, *body = group
        kind = head.section.kind
        changed = id(head.section) in leading
        main = kind == "exhibit" or (kind == "letter" and not has_exhibit)
        if short or not (changed or main) or (kind == "letter" and not needed):
            stretches = [Stretch(body)]
        else:
            stretches = [_stretch(list(same), show) for show, same in groupby(body, key=shown)]
        parts.append(Part(part_name(head.section), head, stretches, not (changed or main)))
    return parts


def _needs_reading(passage: Passage) -> bool:
    section = passage.section
    claimed = section.status == "amended" and passage.fragment is not None
    return bool(passage.changes or passage.doubts or claimed)


def _length(passages: list[Passage]) -> int:
    return sum(len(piece.run.text) for passage in passages for piece in passage.pieces)


def _stretch(passages: list[Passage], shown: bool) -> Stretch:
    if shown or _length(passages) < _SHORTEST_FOLD:
        return Stretch(passages)
    tables = sum(bool(passage.rows) for passage in passages)
    paragraphs = sum(bool(passage.text) for passage in passages)
    counts = ((paragraphs, "paragraph"), (tables, "table"))
    size = " and ".join(wording.count(*count) for count in counts if count[0]) or "Headings"
    rules = [passage for passage in passages if passage.fragment and passage.depth]
    outermost = min((passage.depth for passage in rules), default=0)
    names = [_name(passage) for passage in rules if passage.depth == outermost]
    extent = " to ".join(names[:1] + names[1:][-1:])
    return Stretch(passages, f"{extent} · {size}" if extent else size)


def _name(head: Passage) -> str:
    """A rule as it is printed, and one of its paragraphs as it is cited."""
    label, title = heading_text(head.section)
    if not label:
        return shorten(title, _NAME_LENGTH, placeholder="…")
    return head.section.id if head.depth > 1 and head.section.id else label.rstrip(".")


def outline(passages: list[Passage]) -> list[OutlineEntry]:
    """Parts, chapters and rules, and within a rule the paragraphs that change."""
    changes: dict[int, set[int]] = defaultdict(set)
    for passage in passages:
        if own := passage.changes:
            for section in passage.path:
                changes[id(section)] |= own
    top: list[OutlineEntry] = []
    entries: dict[int, OutlineEntry] = {}
    for passage in passages:
        section, count = passage.section, len(changes[id(passage.section)])
        if passage.fragment is None or not _is_listed(passage, count):
            continue
        label, title = heading_text(section)
        if section.kind == "clean_copy" or (len(passage.path) == 1 and not (label or title)):
            title = part_name(section)
        entry = OutlineEntry(passage.fragment, label, title, count, bool(passage.doubts), section)
        entries[id(section)] = entry
        parents = [entries[id(parent)] for parent in passage.path[:-1] if id(parent) in entries]
        (parents[-1].entries if parents else top).append(entry)
    return top


def _is_listed(passage: Passage, changes: int) -> bool:
    if len(passage.path) == 1:
        # An untitled exhibit is listed by its rules.
        section = passage.section
        return section.kind != "exhibit" or bool(passage.pieces) or not sides.children(section)
    if passage.path[0].kind == "clean_copy":
        return False
    if passage.depth <= 1:
        return True
    part_of_whole = passage.path[-2].status in ("added", "deleted")
    return passage.depth == 2 and changes > 0 and not part_of_whole
