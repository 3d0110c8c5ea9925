"""One version of a document, laid flat for comparing: units, their lines, and slots of text.

A slot's `text` is what should equal the other version's: the baseline's after side, and the new
document's before side once its inferred insertions are open to question again.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from msgspec.structs import replace

from ruledelta.compare.likeness import sketch
from ruledelta.labels import is_elision, is_no_change
from ruledelta.model import Block, Paragraph, Run, Section, Side
from ruledelta.sides import HIDDEN, INFERRED


@dataclass(eq=False)
class Slot:
    """A label, title, paragraph or cell."""

    line: "Line" = field(repr=False)
    role: Literal["label", "title", "body"]
    runs: list[Run]
    text: str


@dataclass(eq=False)
class Line:
    """A unit's heading, whose slots are its label and title, or one of its blocks."""

    unit: "Unit" = field(repr=False)
    block: Block | None
    slots: list[Slot] = field(default_factory=list)
    # The lines of the baseline that stood after this one and are gone.
    lost: "list[Line]" = field(default_factory=list)
    # A table that was compared by row and cell, in the place of `block` and its slots.
    compared: Block | None = None

    @property
    def text(self) -> str:
        return " ".join([slot.text for slot in self.slots])

    @property
    def elides(self) -> bool:
        """Whether the line stands for text that is not set out."""
        if self.unit.section.status == "omitted":
            return True
        text = self.text.strip()
        return self.block is not None and (is_elision(text) or is_no_change(text))


@dataclass(eq=False)
class Unit:
    """A section, and what comparing finds out about it."""

    section: Section
    parent: "Unit | None" = field(repr=False)
    # The id that the unit has in the baseline, as far as its own document says.
    id: str | None
    children: "list[Unit]" = field(default_factory=list, repr=False)
    lines: list[Line] = field(default_factory=list, repr=False)
    partner: "Unit | None" = field(default=None, repr=False)
    # The unit of the baseline that this one was moved or split from.
    origin: "Unit | None" = field(default=None, repr=False)
    # The unit's text was checked against the baseline, so its before side is certain.
    settled: bool = False
    # Text that the filing marks as deleted and the baseline does not have.
    misquoted: list[str] = field(default_factory=list)

    @property
    def is_part(self) -> bool:
        return self.parent is None and self.section.kind not in ("chapter", "rule")

    @property
    def is_root(self) -> bool:
        """Whether this is a rule that no other rule holds."""
        within_rule = self.parent is not None and self.parent.section.kind == "rule"
        return self.section.kind == "rule" and not within_rule

    @property
    def title(self) -> str:
        return self.lines[0].slots[1].text.strip()

    @cached_property
    def opening(self) -> str:
        """The title and own text, or the first child's too where there is no own text."""
        own = [line.text for line in self.lines[1:] if not line.elides]
        own = own or [child.opening for child in self.children[:1]]
        return " ".join([self.title, *own]).strip()

    @cached_property
    def sketch(self) -> str:
        return sketch(self.opening)

    @cached_property
    def family_sketch(self) -> str:
        return sketch(self.full_text())

    def family(self) -> "Iterator[Unit]":
        """The unit and all below it."""
        yield self
        for child in self.children:
            yield from child.family()

    def ancestry(self) -> "list[Unit]":
        """The units that hold this one, outermost first, then itself."""
        return [*self.parent.ancestry(), self] if self.parent else [self]

    def full_text(self) -> str:
        return " ".join([line.text for unit in self.family() for line in unit.lines])


class Version:
    """A document's units and lines, each in reading order."""

    def __init__(self, sections: Sequence[Section], side: Side) -> None:
        self.side = side
        self.units: list[Unit] = []
        self.lines: list[Line] = []
        self.parts = [self._add(section, None) for section in sections]

    def _add(self, section: Section, parent: Unit | None) -> Unit:
        former = section.former_id if self.side == "before" else None
        unit = Unit(section, parent, former or section.id)
        self.units.append(unit)
        heading = self._line(unit, None)
        heading.slots = [
            slot(heading, "label", section.label, self.side),
            slot(heading, "title", section.title, self.side),
        ]
        for item in section.content:
            if isinstance(item, Section):
                unit.children.append(self._add(item, unit))
                continue
            line = self._line(unit, item)
            holders = [item] if isinstance(item, Paragraph) else [c for r in item.rows for c in r]
            line.slots = [slot(line, "body", holder.runs, self.side) for holder in holders]
        return unit

    def _line(self, unit: Unit, block: Block | None) -> Line:
        line = Line(unit, block)
        unit.lines.append(line)
        self.lines.append(line)
        return line


def slot(line: Line, role: Literal["label", "title", "body"], runs: list[Run], side: Side) -> Slot:
    if side == "before" and any(run.evidence in INFERRED for run in runs):
        runs = _reopened(runs)
    hidden = HIDDEN[side]
    return Slot(line, role, runs, "".join([run.text for run in runs if run.op != hidden]))


def _reopened(runs: list[Run]) -> list[Run]:
    """The runs with inferred insertions as plain text again.

    One word that stands against a deletion stays inserted: the two may be halves of one figure.
    """
    result = list(runs)
    for at, run in enumerate(runs):
        if run.op != "insert" or run.evidence not in INFERRED:
            continue
        struck = [n for n in (at - 1, at + 1) if 0 <= n < len(runs) and runs[n].op == "delete"]
        if struck and len(run.text.split()) == 1:
            continue
        result[at] = replace(run, op="keep")
        for n in struck:
            left, right = (runs[n].text, run.text) if n < at else (run.text, runs[n].text)
            if left[-1:].strip() and right[:1].isalnum():
                spaced = f"{result[n].text} " if n < at else f" {result[n].text}"
                result[n] = replace(result[n], text=spaced)
    return result
