"""The passage: a sentence, a heading, a cell or a line of one, with all that surrounds it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, takewhile
from typing import Literal, NamedTuple

from ruledelta.model import Section
from ruledelta.terms.context.views import View
from ruledelta.terms.context.words import Words, read_words

# Where a filing states a term. They are listed from the one that binds most.
Origin = Literal["rule", "chart", "letter"]
ORIGINS: tuple[Origin, ...] = ("rule", "chart", "letter")
_SENTENCES_BACK = 4
_PARAGRAPHS_BACK = 4
_SUBHEADINGS = 6
_HEADINGS_BACK = 24


class Near(NamedTuple):
    """Another passage, and where it stands: "column", "row", "title", "sentence -1"."""

    place: str
    passage: "Passage"


class Spot(NamedTuple):
    """Where a cell is. `table` tells one table from another."""

    table: int
    row: int
    column: int
    grid: str
    is_head: bool
    # It spans all of the table's columns of values.
    is_wide: bool


@dataclass(eq=False, repr=False)
class Passage:
    view: View
    # Of `text` in the view's.
    start: int
    text: str
    section: Section
    origin: Origin
    page: int | None
    # Passages of one paragraph or one cell share it.
    block: int
    # The cells of its table that say what it is about, or its run-in heading and lead-in.
    heads: tuple[Near, ...] = ()
    # Of its section and of those around that, nearest first.
    titles: "tuple[Passage, ...]" = ()
    # The last heading or title before it, whether or not it still governs.
    heading: "Passage | None" = None
    # The passage before it in its cell or in the running text, since the last heading.
    previous: "Passage | None" = None
    following: "Passage | None" = None
    spot: Spot | None = None
    # The letter or the exhibit that it is in.
    part: Section = field(kw_only=True)
    # A title, a footnote or a whole cell of several lines is context, and gives no candidates.
    is_context: bool = False
    is_heading: bool = False

    def __repr__(self) -> str:
        return f"Passage({self.text[:60]!r})"

    @cached_property
    def words(self) -> Words:
        return read_words(self.text)

    @property
    def is_whole(self) -> bool:
        """Whether it is all of its paragraph or cell."""
        return len(self.text) == len(self.view.text)

    @property
    def has_lost_marks(self) -> bool:
        """Whether struck and kept text may look alike here."""
        return "deletions_unmarked" in self.section.doubts

    @property
    def is_title(self) -> bool:
        """A heading or a subject line announces what the text then says in full."""
        return self.is_heading or self.view.text[:8].lower().startswith(("re:", "subject:"))

    @cached_property
    def is_background(self) -> bool:
        """Whether it stands under a heading such as "Cash Market Overview".

        In an exhibit, the headings that follow such a one are its own, up to a rule or a term.
        """
        reach = 1 if self.part.kind == "letter" else _SUBHEADINGS
        for heading in (*self.titles, *islice(self.headings(), reach)):
            if "background" in heading.words.signals:
                return True
            if heading not in self.titles and (
                heading.section.label or heading.words.hits["field"]
            ):
                break
        return False

    def headed(self, *places: str) -> "list[Passage]":
        return [near.passage for near in self.heads if near.place in places]

    def earlier(self) -> "Iterator[Passage]":
        passage = self.previous
        while passage:
            yield passage
            passage = passage.previous

    def earlier_in_block(self) -> "Iterator[Passage]":
        return takewhile(lambda other: other.block == self.block, self.earlier())

    def headings(self) -> "Iterator[Passage]":
        passage = self.heading
        for _ in range(_HEADINGS_BACK):
            if passage is None:
                return
            yield passage
            passage = passage.heading

    @cached_property
    def surroundings(self) -> list[Near]:
        """What may say whose and which term a figure here is, from the likeliest on."""
        earlier = list(islice(self.earlier(), _SENTENCES_BACK + _PARAGRAPHS_BACK))
        own = [passage for passage in earlier if passage.block == self.block][:_SENTENCES_BACK]
        before = [passage for passage in earlier if passage.block != self.block][:_PARAGRAPHS_BACK]
        inside, outside = ("line", "caption") if self.spot else ("sentence", "paragraph")
        found = [Near(f"{inside} -{n}", passage) for n, passage in enumerate(own, 1)]
        found += self.heads
        if self.heading and self.heading not in self.titles:
            found.append(Near("heading", self.heading))
        found += [Near("title", title) for title in self.titles[:1]]
        found += [Near(f"{outside} -{n}", passage) for n, passage in enumerate(before, 1)]
        found += [Near("outer title", title) for title in self.titles[1:]]
        if self.following and self.following.block == self.block:
            found.append(Near(f"{inside} +1", self.following))
        return found

    @property
    def is_touched(self) -> bool:
        """Whether a mark stands in it, or in a head that may say what it is about."""
        return self.view.is_marked or any(near.passage.view.is_marked for near in self.heads)
