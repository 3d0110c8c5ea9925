"""One side of a paragraph or cell as text that keeps its place, for findings to point to."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from msgspec.structs import replace

from ruledelta.anchors import places
from ruledelta.model import (
    Anchor,
    Finding,
    Paragraph,
    Run,
    Section,
    SectionKind,
    Severity,
    Side,
    Table,
)
from ruledelta.quoting import shortened
from ruledelta.sentences import sentence_spans
from ruledelta.sides import HIDDEN, raw_text

_QUOTE_CHARACTERS = 400


class Excerpt(NamedTuple):
    """`text` starts `start` characters into one side of the `runs` that `place` anchors."""

    text: str
    start: int
    side: Side
    place: Anchor
    runs: Sequence[Run]
    section: Section
    page: int | None

    def part(self, start: int, end: int) -> "Excerpt":
        return self._replace(text=self.text[start:end], start=self.start + start)

    def sentences(self) -> "list[Excerpt]":
        return [self.part(start, end) for start, end in sentence_spans(self.text)]

    @property
    def anchor(self) -> Anchor:
        start = self._position(self.start)
        end = self._position(self.start + len(self.text) - 1) + 1 if self.text else start
        return replace(self.place, start=start, end=end)

    @property
    def quote(self) -> str:
        """The sentences that these words lie in."""
        text, end = raw_text(self.runs, self.side), self.start + len(self.text)
        touched = [text[a:b] for a, b in sentence_spans(text) if a < end and self.start < b]
        return shortened(" ".join(touched), _QUOTE_CHARACTERS)

    def _position(self, offset: int) -> int:
        """An offset into one side, as an offset into all the runs."""
        position = 0
        for run in self.runs:
            if run.op != HIDDEN[self.side]:
                if offset < len(run.text):
                    break
                offset -= len(run.text)
            position += len(run.text)
        return position + offset


def finding_at(words: Excerpt | None, code: str, severity: Severity, message: str) -> Finding:
    """A finding that is anchored to some words, and quotes their sentence."""
    if words is None:
        return Finding(code, severity, message)
    rule = words.section.id if words.section.kind in ("rule", "chapter") else None
    return Finding(code, severity, message, words.quote, rule, words.page, words.anchor)


def excerpts(sections: Sequence[Section]) -> Iterator[Excerpt]:
    """The after side of every label, title, paragraph and cell, in order."""
    for place, runs, section in places(sections):
        block = None if place.part else section.content[place.path[-1]]
        page = block.page if isinstance(block, Paragraph | Table) else None
        yield Excerpt(
            raw_text(runs, "after"), 0, "after", place, runs, section, page or section.page
        )


class Index:
    """The excerpts of each section, without its children's. They are listed on first use."""

    def __init__(self, sections: Sequence[Section]) -> None:
        self._sections = sections

    def of(self, section: Section) -> list[Excerpt]:
        return self._by_section.get(id(section), [])

    def heading(self, section: Section) -> Excerpt | None:
        """The section's title, or else its first words."""
        own = self.of(section)
        first = next((each for each in own if each.place.part == "title"), own[0] if own else None)
        if first is None or first.text.strip():
            return first
        return first._replace(text=raw_text(first.runs, "before"), side="before")

    def changes(self, section: Section, is_meant: Callable[[Run], bool]) -> Iterator[Excerpt]:
        """Each stretch of such runs: its new words, or its old ones if it has no new."""
        for whole in self.of(section):
            starts = dict.fromkeys(HIDDEN, 0)
            for meant, group in groupby(whole.runs, is_meant):
                runs = list(group)
                texts = {side: raw_text(runs, side) for side in HIDDEN}
                side: Side = "after" if texts["after"].strip() else "before"
                if meant and (text := texts[side].strip()):
                    start = starts[side] + texts[side].index(text)
                    yield whole._replace(text=text, start=start, side=side)
                starts = {side: starts[side] + len(texts[side]) for side in HIDDEN}

    @cached_property
    def _by_section(self) -> dict[int, list[Excerpt]]:
        found = defaultdict(list)
        for excerpt in excerpts(self._sections):
            found[id(excerpt.section)].append(excerpt)
        return found


def part_excerpts(sections: Sequence[Section], kind: SectionKind) -> Iterator[Excerpt]:
    """Those in the parts of one kind."""
    # Emptying the other parts spares walking through them, and keeps each part's index.
    return excerpts([part if part.kind == kind else Section(kind=part.kind) for part in sections])


def letter_excerpts(sections: Sequence[Section]) -> list[Excerpt]:
    """The letter's paragraphs and cells, without the rules that it sets out."""
    return [e for e in part_excerpts(sections, "letter") if e.section.kind == "letter" and e.text]


def sentences_of(texts: Iterable[Excerpt]) -> list[Excerpt]:
    return [sentence for excerpt in texts for sentence in excerpt.sentences()]


def anchor_of(words: str, section: Section, sections: Sequence[Section]) -> Anchor | None:
    """Where some words first stand on the after side of a section's own text."""
    pattern = re.compile(r"(?<!\w)" + r"\W{1,4}".join(map(re.escape, words.split())) + r"(?!\w)")
    for place, runs, home in places(sections):
        text = raw_text(runs, "after") if home is section else ""
        if found := pattern.search(text):
            return Excerpt(found[0], found.start(), "after", place, runs, section, None).anchor
    return None
