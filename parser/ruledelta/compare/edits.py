"""Differences written into a slot's runs, deletion first, with the evidence that fits each.

Marks that were read stay as they are, and both sides keep their own spacing.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from msgspec.structs import replace

from ruledelta.compare.version import Slot, Unit
from ruledelta.compare.words import Word, are_equivalent, is_figure, split
from ruledelta.model import Evidence, Run
from ruledelta.sides import INFERRED, raw_text


class Edit(NamedTuple):
    """The baseline has `old` where a slot's text has what lies from `start` to `end`."""

    start: int
    end: int
    old: list[Run]


def excerpt(slot: Slot, start: int = 0, end: int | None = None) -> list[Run]:
    """Part of a slot of the baseline, as deleted runs without the baseline's pages and boxes."""
    end = len(slot.text) if end is None else end
    return _cut([run for run in slot.runs if run.op != "delete"], start, end)


def spaced(pieces: Iterable[list[Run]]) -> list[Run]:
    """Excerpts from several slots, run together."""
    return [run for piece in pieces for run in (Run("delete", " "), *piece)][1:]


def _cut(runs: Iterable[Run], start: int, end: int) -> list[Run]:
    result = []
    for run in runs:
        if text := run.text[max(start, 0) : max(end, 0)]:
            result.append(Run("delete", text, doubtful=run.doubtful))
        start, end = start - len(run.text), end - len(run.text)
    return result


def deletion_evidence(unit: Unit, *, marked: bool) -> Evidence:
    """The evidence for deleting text that only the baseline has."""
    if not marked:
        return "comparison"
    return "baseline" if "deletions_unmarked" in unit.section.doubts else "unmarked"


def _insertion_evidence(unit: Unit, *, marked: bool) -> Evidence:
    if not marked:
        return "comparison"
    return "baseline" if "insertions_unmarked" in unit.section.doubts else "unmarked"


def apply(slot: Slot, edits: Sequence[Edit], *, marked: bool) -> None:
    """Write the edits, which are in order and do not overlap, into the slot's runs."""
    pending = slot.runs[::-1]
    result: list[Run] = []
    at = 0
    for start, end, old in filter(None, (_trimmed(slot.text, edit) for edit in edits)):
        result += _take(pending, start - at)
        result += _replaced(slot.line.unit, _take(pending, end - start), old, marked)
        at = end
    slot.runs = result + pending[::-1]
    if marked and "deletions_unmarked" in slot.line.unit.section.doubts:
        slot.runs = list(_with_replaced_values(slot.runs))


def _with_replaced_values(runs: list[Run]) -> Iterator[Run]:
    """Where strikes are lost, a value that stands just before a new one of its kind is deleted."""
    for run, following in zip_longest(runs, runs[1:]):
        if run.op == "keep" and following and following.evidence == "baseline":
            new = split([following.text]) if following.op == "insert" else []
            old = split([run.text])[-len(new) :]
            if "9" in _shape(new) and _shape(old) == _shape(new):
                yield replace(run, text=run.text[: old[0].start])
                run = replace(
                    run, op="delete", text=run.text[old[0].start :], evidence="adjacent_value"
                )
        yield run


def _shape(words: Iterable[Word]) -> list[str]:
    """The kinds of the words, in which "May 4, 2020" and "June 30, 2021" agree."""
    return ["9" if is_figure(key) else "A" if key.istitle() else key for key, *_ in words]


def _trimmed(text: str, edit: Edit) -> Edit | None:
    """The edit without the spaces that both sides have at its ends; None if it changes nothing."""
    old, new = raw_text(edit.old), text[edit.start : edit.end]
    if are_equivalent(old, new):
        return None
    old_lead, new_lead = (len(side) - len(side.lstrip()) for side in (old, new))
    if not (old_lead and new_lead):
        old_lead = new_lead = 0
    # "a {++b++} c" has two spaces on its before side, and the deletion goes between them.
    new_lead = min(new_lead, 1) if new.isspace() else new_lead
    old_trail, new_trail = (len(s) - len(s.rstrip()) for s in (old[old_lead:], new[new_lead:]))
    if not (old_trail and new_trail):
        old_trail = new_trail = 0
    kept = _cut(edit.old, old_lead, len(old) - old_trail)
    return Edit(edit.start + new_lead, edit.end - new_trail, kept)


def _take(pending: list[Run], length: int) -> list[Run]:
    """Take runs that hold `length` characters of the slot's text off the end of `pending`."""
    taken = []
    while length > 0:
        run = pending.pop()
        if run.op != "insert":
            if len(run.text) > length:
                pending.append(replace(run, text=run.text[length:]))
                run = replace(run, text=run.text[:length])
            length -= len(run.text)
        taken.append(run)
    return taken


def _replaced(unit: Unit, new: list[Run], old: list[Run], marked: bool) -> list[Run]:
    deleted = deletion_evidence(unit, marked=marked)
    inserted = _insertion_evidence(unit, marked=marked)
    # After a bracket that never closes, new words may have been read as deleted.
    swallowed = "unbalanced_bracket" in unit.section.doubts
    struck = [run for run in new if run.op == "delete" and run.evidence not in INFERRED]
    if not swallowed and any(run.text.strip() for run in struck):
        unit.misquoted.append(raw_text(new, "before").strip())
        deleted = inserted = "baseline"
        new = [run for run in new if run not in struck]
    elif deleted == "unmarked" and any(run.text.strip() for run in old):
        inserted = "unmarked"
    result = [replace(run, evidence=deleted) for run in old]
    for run in new:
        evidence = "baseline" if run.op == "delete" else inserted
        result.append(run if run.op == "insert" else replace(run, op="insert", evidence=evidence))
    return result
