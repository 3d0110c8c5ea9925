"""Each change once, from the source that binds most. The others confirm it or complete it."""

from collections import defaultdict
from itertools import permutations

from ruledelta.terms.changes.likeness import MOST, is_repeat, is_same, rank
from ruledelta.terms.fields import FIELDS, OTHER, is_worded
from ruledelta.terms.records import Change


def without_repeats(changes: list[Change]) -> list[Change]:
    kept: defaultdict[object, list[Change]] = defaultdict(list)
    by_value: defaultdict[str, list[Change]] = defaultdict(list)
    for change in sorted(changes, key=_precedence):
        latest = change.latest
        group = kept[latest.listing, latest.field]
        if first := next((other for other in group[-MOST:] if _repeats(change, other)), None):
            _confirm(first, change)
            continue
        fuller = by_value[latest.value][-MOST:] if _is_vague(change) else []
        fuller = [other for other in fuller if other.latest.field != OTHER or not latest.listing]
        fuller = [other for other in fuller if _agree(change, other)]
        fuller += [c for c in kept[latest.listing, "trading_hours"] if _is_one_end(change, c)]
        for other in fuller:
            other.repeats += change.sides
        if not fuller:
            group.append(change)
            by_value[latest.value].append(change)
    for group in kept.values():
        _doubt_rivals(group[:MOST])
    found = {change for group in kept.values() for change in group}
    return [change for change in changes if change in found]


def _precedence(change: Change) -> tuple[object, ...]:
    latest, is_unsure = change.latest, not change.doubts.isdisjoint(("side", "marks"))
    is_general = latest.listing is None
    return latest.field == OTHER, is_general, -len(change.sides), is_unsure, rank(latest)


def _is_vague(change: Change) -> bool:
    """A letter's general words, for a change that the rules may give product by product."""
    latest = change.latest
    is_general = latest.listing is None and "product" in change.doubts
    return (latest.field == OTHER or is_general) and not latest.by_marks


def _agree(change: Change, other: Change) -> bool:
    sides = ((change.before, other.before), (change.after, other.after))
    if len(change.sides) < len(other.sides) and not all(side.value for side in other.sides):
        return False
    verdicts = [is_same(b, a) or not (a.value and b.value) for a, b in sides if a and b]
    return bool(verdicts) and all(verdicts) and bool(change.after) <= bool(other.after)


def _repeats(change: Change, first: Change) -> bool:
    if is_worded(change.latest.field) and rank(change.latest) != rank(first.latest):
        return change.latest.cases == first.latest.cases
    return _agree(change, first) and is_repeat(change.latest, first.latest)


def _confirm(first: Change, change: Change) -> None:
    kept, again = first.latest, change.latest
    kept.condition = kept.condition or (
        again.condition if again.passage.origin != "letter" else None
    )
    kept.cases = kept.cases or again.cases
    if len(change.sides) == len(first.sides) and _agree(change, first):
        first.doubts &= change.doubts
        # The letter has settled the doubt, and the rule is still the place to show.
        if rank(again) < rank(kept) and again.value:
            again.cases, again.condition = kept.cases, kept.condition
            first.before, change.before = change.before, first.before
            first.after, change.after = change.after, first.after
    first.repeats += change.sides
    if first.before and change.before and change.after and not first.before.value:
        first.before = change.before


def _doubt_rivals(group: list[Change]) -> None:
    """Two changes of one term, that nothing tells apart, cannot both be loaded."""
    for one, other in permutations(group, 2):
        own, rival = one.latest, other.latest
        is_single = own.field != OTHER and not FIELDS[own.field].several
        outranks = own.by_marks and len(one.sides) == 2 and not rival.by_marks
        if is_single and own.qualifier == rival.qualifier and not outranks:
            one.doubts.add("field")


def _is_one_end(move: Change, hours: Change) -> bool:
    """Whether "the close moves to 1:30" is what a change of hours already shows."""
    return move.latest.candidate.form == "time" and move.latest.value in hours.latest.value
