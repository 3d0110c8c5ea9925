"""Anchors as the browser knows them, and the words that each row lights."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Literal, NamedTuple, cast

from ruledelta import anchors, sides
from ruledelta.errors import InputError
from ruledelta.library.review.fitting import whereabouts
from ruledelta.library.review.rows import Row, is_whole
from ruledelta.model import Anchor, Result, Section

# "1.0.2@14-19", with ":3,1" before the @ in a table's cell, or ":label" or ":title" in a heading.
_SPAN = re.compile(
    r"(?P<path>\d{1,9}(?:\.\d{1,9})*)(?::(?P<row>\d{1,9}),(?P<column>\d{1,9})|:(?P<part>label|title))?"
    r"@(?P<start>\d{1,9})-(?P<end>\d{1,9})"
)
_MOST_LIGHTS = 200


class Light(NamedTuple):
    place: str
    start: int
    end: int
    # The page on which its paragraph or table starts, where its own is not known.
    page: int | None
    side: Literal["before", "after"] | None = None


def place_name(anchor: Anchor) -> str:
    """The label, title, paragraph or cell that an anchor counts in."""
    within = ",".join(map(str, anchor.cell)) if anchor.cell else anchor.part
    return ".".join(map(str, anchor.path)) + (f":{within}" if within else "")


def anchor_of(span: str) -> Anchor:
    match = _SPAN.fullmatch(span)
    if match is None:
        raise InputError("the selection is not in the filing", "select its words again")
    cell = (int(match["row"]), int(match["column"])) if match["row"] else None
    path = tuple(map(int, match["path"].split(".")))
    part = cast(Literal["label", "title"] | None, match["part"])
    return Anchor(path, int(match["start"]), int(match["end"]), cell, part)


class Lights:
    def __init__(self, result: Result) -> None:
        self._sections = result.sections
        self._heads: dict[str | None, tuple[Section, tuple[int, ...]]] = {}
        for index, part in enumerate(result.sections):
            self._index(part, (index,))

    def _index(self, section: Section, path: tuple[int, ...]) -> None:
        self._heads.setdefault(section.id, (section, path))
        for index, item in enumerate(section.content):
            if isinstance(item, Section):
                self._index(item, (*path, index))

    def of(self, row: Row) -> list[Light]:
        """The row's words, the most telling first. Without an anchor, the heading of its rule."""
        if row.section and row.anchor:
            marks = () if is_whole(row.section) else self._marks(row.section, row.anchor.path)
            return list(islice(marks, _MOST_LIGHTS)) or self._head(row.section, row.anchor.path)
        found = []
        if row.delta:
            after, before = row.delta.after, row.delta.before
            found += self._at(after.anchor if after else None, "after")
            found += self._at(before.anchor if before else None, "before")
        found = found or self._at(row.anchor, None)
        if not found and row.subject.rule and row.subject.rule in self._heads:
            return self._head(*self._heads[row.subject.rule])
        return found

    def _at(self, anchor: Anchor | None, side: Literal["before", "after"] | None) -> list[Light]:
        if anchor is None or anchors.runs_at(self._sections, anchor) is None:
            return []
        page = whereabouts(self._sections, anchor)[1]
        return [Light(place_name(anchor), anchor.start, anchor.end, page, side)]

    def _marks(self, section: Section, path: tuple[int, ...]) -> Iterator[Light]:
        for place, runs, holder in anchors.places([section]):
            if holder is section and sides.is_marked(runs):
                (whole,) = self._at(_rooted(place, path), None)
                end = 0
                for run in runs:
                    start, end = end, end + len(run.text)
                    if run.op != "keep":
                        yield whole._replace(start=start, end=end, page=run.page or whole.page)

    def _head(self, section: Section, path: tuple[int, ...]) -> list[Light]:
        first = [place for place, _, _ in islice(anchors.places([section]), 2)]
        head = [place for place in first if place.part and len(place.path) == 1] or first[:1]
        return [light for place in head for light in self._at(_rooted(place, path), None)]


def _rooted(place: Anchor, path: tuple[int, ...]) -> Anchor:
    """An anchor within one section, as an anchor within the document."""
    return Anchor((*path, *place.path[1:]), place.start, place.end, place.cell, place.part)
