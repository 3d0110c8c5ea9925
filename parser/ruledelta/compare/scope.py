"""What a comparison may conclude from text that one of the two documents does not have."""

from collections.abc import Sequence
from functools import cached_property

from ruledelta.compare.version import Line, Unit, Version
from ruledelta.markup.legend import read_legend

# An unmarked document with less than this share of the baseline's rules, and of its text, is an
# excerpt. Within an excerpt, a unit is set out in full when this share of its children is there.
_MOST = 0.5
_CORRESPONDENCE = ("cover", "letter")


class Scope:
    """`marked`: the new document is a filing. `complete`: it is the whole of a new version."""

    def __init__(self, old: Version, new: Version, *, whole: bool) -> None:
        self._old = old
        self.marked = not whole
        self.complete = whole and not _is_excerpt(old, new)
        self._letters = any(
            part.section.kind in _CORRESPONDENCE for part in (*old.parts, *new.parts)
        )
        # Units that are not compared, because the baseline uses their numbers for other rules.
        self.excluded: set[Unit] = set()
        self._expected: dict[Unit, bool] = {}
        self._in_full: dict[Unit, bool] = {}

    def expects(self, old: Unit) -> bool:
        """Whether a unit of the baseline is deleted if the new document lacks it."""
        if old not in self._expected:
            self._expected[old] = old not in self.excluded and self._expects(old)
        return self._expected[old]

    def _expects(self, old: Unit) -> bool:
        if old.partner or self.marked:
            return old.partner is not None
        if self.complete:
            return self._is_rule_text(old)
        parent = old.parent
        if not parent or parent.is_part or not self.expects(parent):
            return False
        if parent not in self._in_full:
            there = sum(child.partner is not None for child in parent.children)
            self._in_full[parent] = not parent.partner or there > _MOST * len(parent.children)
        return self._in_full[parent]

    def may_recur(self, line: Line) -> bool:
        """Whether to look for a line of the baseline: a filing may merge it into another unit."""
        unit = line.unit
        if self.expects(unit) or unit in self.excluded:
            return unit not in self.excluded
        if line.elides:
            return True
        return any(held.partner and held.section.kind == "rule" for held in unit.ancestry())

    def judges(self, new: Unit) -> bool:
        """Whether a unit of the new document is added if the baseline lacks it."""
        if new in self.excluded:
            return False
        if new.partner:
            return True
        if self.complete:
            return self._is_rule_text(new)
        parent = new.parent
        if not parent or parent.is_part:
            return False
        if not parent.partner:
            return self.judges(parent)
        return parent.partner.section.status == "added" or not self._baseline_is_filing

    def _is_rule_text(self, unit: Unit) -> bool:
        """False for a letter, its cover sheet and its footnotes, which are no part of the rules."""
        kind = unit.section.kind
        return kind not in _CORRESPONDENCE and not (kind == "notes" and self._letters)

    @cached_property
    def _baseline_is_filing(self) -> bool:
        return any(
            unit.section.status != "unchanged" or unit.section.kind == "letter"
            for unit in self._old.units
        )

    def deleted(self, missing: Sequence[Line], *, at_edge: bool) -> list[Line]:
        """Those of the baseline's consecutive missing lines that are gone, not merely left out."""
        if self.complete:
            return list(missing)
        result = []
        for line in missing:
            unit = line.unit
            if not self.expects(unit):
                break
            untitled = line.block is None and unit.partner and not unit.partner.title
            bare = line.block and unit.partner and len(unit.partner.lines) == 1
            if not (untitled or bare or self.is_caption(line, at_edge=at_edge)):
                result.append(line)
        return result

    def is_caption(self, line: Line, *, at_edge: bool) -> bool:
        """Whether a line that only one side has may be a legend or a title, and so no change."""
        if self.marked and line.block and read_legend(line.text):
            return True
        return not self.complete and at_edge and line.unit.section.kind != "rule"


def _is_excerpt(old: Version, new: Version) -> bool:
    letters = [any(p.section.kind == "letter" for p in version.parts) for version in (old, new)]
    if letters[1] and not letters[0]:
        return True
    rules = [sum(unit.is_root for unit in version.units) for version in (old, new)]
    if rules[1] >= _MOST * rules[0]:
        return False
    sizes = [
        sum(len(line.text) for line in version.lines if line.unit.section.kind != "letter")
        for version in (old, new)
    ]
    return sizes[1] < _MOST * sizes[0]
