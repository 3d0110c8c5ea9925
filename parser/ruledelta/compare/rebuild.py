"""Put the compared lines back together as sections, with what is gone where it stood.

Rejecting every mark gives the baseline's text in the baseline's order, and accepting every mark
gives the new document's.
"""

from collections.abc import Sequence

from msgspec.structs import replace

from ruledelta.compare.edits import deletion_evidence, excerpt
from ruledelta.compare.version import Line, Unit
from ruledelta.labels import is_elision
from ruledelta.model import Block, Evidence, Paragraph, Run, Section, Status
from ruledelta.sides import INFERRED, is_marked, merged, own_runs


class Builder:
    """Builds `sections`, and `built`, which gives each unit of the new document its section."""

    def __init__(self, start: Line, lines: Sequence[Line], judged: set[Unit], marked: bool) -> None:
        self._judged, self._marked = judged, marked
        self._top = Section(kind="exhibit")
        self.built: dict[Unit, Section] = {}
        sequence = [start, *lines]
        for line, following in zip(sequence, self._next_old(sequence), strict=True):
            if line is not start:
                self._add(line)
            if line.lost:
                self._add_lost(line, following)
        for unit in judged:
            _conclude(unit, self.built[unit])

    @property
    def sections(self) -> list[Section]:
        """The parts. What the baseline had outside any of them gets an untitled exhibit."""
        parts: list[Section] = []
        own = {id(section) for section in self.built.values()}
        loose = None
        for item in self._top.content:
            if isinstance(item, Section) and (
                item.kind not in ("rule", "chapter") or id(item) in own
            ):
                parts.append(item)
                loose = None
                continue
            if loose is None:
                parts.append(loose := Section(kind="exhibit", status="deleted"))
            loose.content.append(item)
        return parts

    @staticmethod
    def _next_old(lines: Sequence[Line]) -> list[Line | None]:
        """For each line, the next one that has text from the baseline."""
        result: list[Line | None] = [None]
        for line in lines[:0:-1]:
            runs = (run for slot in line.slots for run in slot.runs)
            has_old = line.compared or any(run.op != "insert" and run.text.strip() for run in runs)
            result.append(line if has_old else result[-1])
        return result[::-1]

    def _add(self, line: Line) -> None:
        unit = line.unit
        if line.block is None:
            section = replace(unit.section, content=[])
            if unit in self._judged:
                section.label, section.title = (_final(slot.runs, unit) for slot in line.slots)
            self.built[unit] = section
            (self.built[unit.parent] if unit.parent else self._top).content.append(section)
        elif unit in self._judged:
            block = line.compared or line.block
            runs = _runs_of(block) if line.compared else [slot.runs for slot in line.slots]
            self.built[unit].content.append(_refilled(block, [_final(r, unit) for r in runs]))
        else:
            self.built[unit].content.append(line.block)

    def _add_lost(self, line: Line, following: Line | None) -> None:
        path = line.unit.ancestry() if line.unit in self.built else []
        ahead = following.unit.ancestry() if following else []
        # A section that has more of the baseline's text to come cannot be closed yet.
        floor = sum(a is b for a, b in zip(path, ahead, strict=False))
        hosts = [(None, self._top), *((unit.partner, self.built[unit]) for unit in path)]
        page = line.block.page if line.block else line.unit.section.page
        evidence = deletion_evidence(line.unit, marked=self._marked)
        for lost in line.lost:
            unit = lost.unit
            owner = unit if lost.block else unit.parent
            depth = _depth(hosts, owner, floor)
            del hosts[depth + 1 :]
            runs = [_struck(excerpt(slot), evidence) for slot in lost.slots]
            if lost.block:
                hosts[-1][1].content.append(replace(_refilled(lost.block, runs), page=page))
                continue
            kind = unit.section.kind
            section = Section(kind=kind, id=unit.section.id, status="deleted", page=page)
            section.label, section.title, section.run_in = runs[0], runs[1], unit.section.run_in
            hosts[-1][1].content.append(section)
            hosts.append((unit, section))


def _depth(hosts: list[tuple[Unit | None, Section]], owner: Unit | None, floor: int) -> int:
    """The depth for a deleted line: under its nearest ancestor that is among the open sections."""
    depths = {unit: depth for depth, (unit, _) in enumerate(hosts) if unit}
    for holder in reversed(owner.ancestry() if owner else []):
        if holder in depths:
            return max(depths[holder], floor)
    return max(floor, min(1 if owner else 0, len(hosts) - 1))


def _runs_of(block: Block) -> list[list[Run]]:
    if isinstance(block, Paragraph):
        return [block.runs]
    return [cell.runs for row in block.rows for cell in row]


def _refilled(block: Block, runs: list[list[Run]]) -> Block:
    if isinstance(block, Paragraph):
        return Paragraph(runs[0], block.page, block.heading)
    cells = iter(runs)
    return replace(block, rows=[[replace(c, runs=next(cells)) for c in row] for row in block.rows])


def _struck(runs: list[Run], evidence: Evidence) -> list[Run]:
    return merged(replace(run, evidence=evidence) for run in runs)


def _final(runs: list[Run], unit: Unit) -> list[Run]:
    """The runs with each inferred insertion decided, or restored if the baseline did not say."""
    if len(runs) == 1 and runs[0].evidence is None:
        return runs
    result = []
    for run in runs:
        if run.evidence in INFERRED and run.op == "keep":
            run = replace(run, evidence=None) if unit.settled else replace(run, op="insert")
        elif run.evidence in INFERRED and unit.settled and not _after_in_doubt(unit, run):
            run = replace(run, evidence="baseline")
        result.append(run)
    return merged(result)


def _after_in_doubt(unit: Unit, run: Run) -> bool:
    """The baseline shows that words were there before, but not that they are struck now."""
    return run.op == "delete" and "deletions_unmarked" in unit.section.doubts


def _conclude(unit: Unit, section: Section) -> None:
    """Set the status, former id and doubts from what the comparison found."""
    has_marks = is_marked(own_runs(section))
    source = unit.partner or (unit.origin if has_marks else None)
    if source and source.id != section.id and not unit.is_part:
        section.former_id = source.id
    if not unit.settled or unit.is_part:
        return
    if section.status != "omitted":
        section.status = _status(unit, section)
    section.doubts = []


def _is_stars(run: Run) -> bool:
    return run.op == "keep" and is_elision(run.text.strip())


def _status(unit: Unit, section: Section) -> Status:
    # The stars that often follow a unit stand for other text, and are none of its own.
    ops = {run.op for run in own_runs(section) if run.text.strip() and not _is_stars(run)}
    if ops <= {"delete"} and unit.section.status == "deleted":
        return "deleted"
    if ops == {"insert"} and not (unit.partner or unit.origin):
        return "added"
    unseen = unit.section.status == "amended" and "deletions_unmarked" in unit.section.doubts
    return "amended" if ops - {"keep"} or section.former_id or unseen else "unchanged"
