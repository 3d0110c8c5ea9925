"""Compare a document with a baseline, and give the same marked sections that a redline gives.

The before side of whatever was compared is the baseline's after side. The after side is always
the new document's own. Neither input is changed.
"""

from collections.abc import Iterator, Sequence

from ruledelta.compare import align, baseline_findings, edits
from ruledelta.compare.clashes import chapter_of, find_clashes
from ruledelta.compare.edits import Edit
from ruledelta.compare.lines import compare_lines, compare_slots
from ruledelta.compare.moves import mark_moves
from ruledelta.compare.rebuild import Builder
from ruledelta.compare.references import Renumbering
from ruledelta.compare.scope import Scope
from ruledelta.compare.tables import compare_tables, pair_tables
from ruledelta.compare.version import Line, Unit, Version
from ruledelta.model import Finding, Paragraph, Run, Section
from ruledelta.sides import own_blocks, walk

__all__ = ["apply_baseline"]


def apply_baseline(
    sections: Sequence[Section], baseline_sections: Sequence[Section], *, whole: bool
) -> tuple[list[Section], list[Finding]]:
    """Mark `sections` against the baseline.

    With `whole` they are an unmarked version, and what they lack is deleted. Otherwise they are a
    filing: what they leave out stays, and a difference that no mark explains is a finding.
    """
    old = Version([part for part in baseline_sections if part.kind != "clean_copy"], "after")
    new = Version([part for part in sections if part.kind != "clean_copy"], "before")
    scope = Scope(old, new, whole=whole)
    clashes = _pair(old, new, scope)
    judged = {unit for unit in new.units if scope.judges(unit)}
    for unit in judged:
        unit.settled = True
        if unit.partner and not unit.is_part:
            _compare_labels(unit.partner, unit, scope)
    start = Line(Unit(Section(kind="exhibit"), None, None), None)
    for old_lines, new_lines, heading in _lines_by_heading(old, new, start, scope):
        _compare(old_lines, [line for line in new_lines if line.unit in judged], heading, scope)
    builder = Builder(start, new.lines, judged, scope.marked)
    result = builder.sections
    if whole:
        mark_moves(_paragraph_runs(result))
    for at, part in enumerate(sections):
        if part.kind == "clean_copy":
            result.insert(at, part)
    built = baseline_findings.Built(result, builder.built)
    found = [baseline_findings.wrong_baseline(was, unit, built) for was, unit in clashes]
    if scope.marked:
        compared = (unit for unit in old.units if unit not in scope.excluded)
        found += baseline_findings.mismatches(built)
        found += baseline_findings.taken_numbers(compared, new.units, built)
        found += baseline_findings.after_in_doubt([u for u in new.units if u.settled], built)
    if judged and not scope.complete:
        found += Renumbering(result).findings(_left_out(old, scope), " of the baseline")
    return result, found + list(_coverage(old, new, scope, judged, built))


def _pair(old: Version, new: Version, scope: Scope) -> list[tuple[Unit, Unit]]:
    """Pair the units. Returns a pair for each chapter whose number the baseline uses otherwise."""
    align.pair_units(old.units, new.units, by_number=not scope.complete)
    kinds = ["exhibit"] if scope.marked else ["cover", "letter", "exhibit", "notes"]
    align.pair_parts(old.parts, new.parts, kinds)
    if scope.complete:
        align.pair_exhibits(old.parts, new.parts)
    clashes = list(find_clashes(new.units))
    parted: set[Unit] = set()
    reports = []
    for was, unit in clashes:
        if was not in parted:
            reports.append((was, unit))
            parted.update(chapter_of(was).family(), chapter_of(unit).family())
    parted |= {unit.partner for unit in parted if unit.partner}
    for unit in parted:
        unit.partner = None
    # Where other rules agree, a new version has simply reused the number.
    if clashes and not (scope.complete and any(u.partner and u.is_root for u in new.units)):
        scope.excluded = {*old.units, *new.units} if scope.complete else parted
        for unit in scope.excluded:
            unit.partner = None
    if not scope.marked:
        align.unpair_moved(old.units, new.units)
    return reports if scope.excluded else []


def _compare_labels(old: Unit, new: Unit, scope: Scope) -> None:
    """One id printed two ways, as "Rule 7." and "7." are, is no change."""
    was, now = old.lines[0].slots[0], new.lines[0].slots[0]
    if old.id != new.id:
        if " " in now.text.strip():
            compare_slots(was, now, scope)
        elif was.text != now.text:
            edits.apply(now, [Edit(0, len(now.text), edits.excerpt(was))], marked=scope.marked)


def _lines_by_heading(
    old: Version, new: Version, start: Line, scope: Scope
) -> Iterator[tuple[list[Line], list[Line], Line]]:
    """The lines of each version from one paired heading to the next, with that heading."""
    sides: list[dict[Unit | None, list[Line]]] = []
    for version in (old, new):
        lines: list[Line] = []
        sides.append({None: lines})
        for line in version.lines:
            if line.block is None and line.unit.partner:
                lines = sides[-1][line.unit] = []
            lines.append(line)
    for unit, lines in sides[1].items():
        was = sides[0][unit and unit.partner]
        yield [line for line in was if scope.may_recur(line)], lines, lines[0] if unit else start


def _compare(old: list[Line], new: list[Line], start: Line, scope: Scope) -> None:
    i = j = 0
    for k, m in pair_tables(old, new):
        compare_lines(old[i:k], new[j:m], start, scope)
        compare_tables(old[k], new[m], scope)
        i, j, start = k + 1, m + 1, new[m]
    compare_lines(old[i:], new[j:], start, scope)


def _left_out(old: Version, scope: Scope) -> Iterator[tuple[Section, list[Section]]]:
    """The baseline's rules that stay in force as they are, each with its ancestors."""
    for unit in old.units:
        is_omitted = unit.partner and unit.partner.section.status == "omitted"
        if unit.section.kind == "rule" and (is_omitted or not scope.expects(unit)):
            yield unit.section, [holder.section for holder in unit.ancestry()[:-1]]


def _paragraph_runs(sections: Sequence[Section]) -> Iterator[list[Run]]:
    for section, _ in walk(sections):
        yield from (block.runs for block in own_blocks(section) if isinstance(block, Paragraph))


def _coverage(
    old: Version, new: Version, scope: Scope, judged: set[Unit], built: baseline_findings.Built
) -> Iterator[Finding]:
    if scope.excluded:
        return
    unchecked = [
        unit
        for unit in new.units
        if not unit.settled
        and unit.section.kind == "rule"
        and unit.section.status not in ("added", "omitted")
    ]
    outermost = set(unchecked)
    if judged or unchecked or not any(unit.is_root for unit in new.units):
        yield from baseline_findings.not_compared(
            [unit for unit in unchecked if unit.parent not in outermost],
            built,
            anything_compared=bool(judged),
        )
    if judged and not scope.marked and any(_left_out(old, scope)):
        yield baseline_findings.excerpt_only()
