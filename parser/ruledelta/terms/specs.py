"""Each product's terms as they stand after the filing, each once."""

from collections import defaultdict
from collections.abc import Container, Sequence
from itertools import permutations, product

from ruledelta.terms.candidates.worded import signature
from ruledelta.terms.changes.likeness import is_repeat, is_same, rank, stand_together
from ruledelta.terms.fields import FIELDS, OTHER, SIZES, is_worded
from ruledelta.terms.products.catalogue import Listing
from ruledelta.terms.records import Change, Statement
from ruledelta.terms.values.units import tick_agrees

# No term has more values; the bound keeps the comparisons linear.
_MOST = 40
_ORDER = {name: index for index, name in enumerate(FIELDS)}


def standing(
    statements: Sequence[Statement], changes: Sequence[Change]
) -> dict[Listing, list[Statement]]:
    changed: defaultdict[object, list[Change]] = defaultdict(list)
    for change in changes:
        changed[change.latest.listing, change.latest.field].append(change)
    groups: defaultdict[tuple[Listing, str], list[Statement]] = defaultdict(list)
    for item in statements:
        if (
            item.listing
            and item.tense != "before"
            and item.field not in (OTHER, "listing")
            and item.value
        ):
            groups[item.listing, item.field].append(item)
    kept = {item for key, group in groups.items() for item in _distinct(group, changed[key])}
    found: defaultdict[Listing, list[Statement]] = defaultdict(list)
    for item in statements:
        if item in kept and item.listing:
            found[item.listing].append(item)
    for specs in found.values():
        specs.sort(key=lambda item: _ORDER[item.field])
        _check_ticks(specs)
    return found


def _distinct(group: list[Statement], changes: list[Change]) -> list[Statement]:
    news = {change.after: change for change in changes if change.after}
    kept: list[Statement] = []
    for item in sorted(
        group,
        key=lambda item: (item not in news, _vagueness(item), "marks" in item.doubts, rank(item)),
    ):
        if item in news:
            item.doubts = (item.doubts & news[item].doubts) | (news[item].doubts & {"marks"})
        first = next((other for other in kept[:_MOST] if _says_the_same(item, other)), None)
        if first:
            if is_same(item, first):
                _confirm(first, item)
        elif item in news or not any(_is_replaced(item, change) for change in changes[:_MOST]):
            kept.append(item)
    return _without_rivals(kept, news)


def _without_rivals(specs: list[Statement], news: Container[Statement]) -> list[Statement]:
    """Of two values that nothing tells apart, a doubtful one or one that binds less is left out.

    It goes to `unread`. Where neither gives way, both are in doubt.
    """
    beaten = {
        item: [other for other in specs[:_MOST] if other is not item and _beats(other, item)]
        for item in specs[:_MOST]
        if item not in news
    }
    for item, others in beaten.items():
        for other in others if not item.doubts else ():
            other.doubts |= set() if other in news else {"field"}
    kept = [item for item in specs if not beaten.get(item)]
    for one, other in permutations(kept[:_MOST], 2):
        if _conflict(one, other) and (one not in news or other in news):
            one.doubts.add("field")
            one.candidate.has_rival = True
    return kept


def _is_weak(item: Statement) -> bool:
    return item.candidate.is_weak and "field" in item.doubts


def _beats(sure: Statement, item: Statement) -> bool:
    is_firmer = item.candidate.is_aside and not sure.candidate.is_aside
    if _is_weak(sure) and not is_firmer:
        return False
    if _is_weak(item) and not item.qualifier and not is_same(item, sure):
        return not FIELDS[item.field].several or not stand_together(item, sure)
    is_outranked = rank(sure)[1] < rank(item)[1] and "field" not in sure.doubts
    return _conflict(item, sure) and (_is_weak(item) or is_outranked)


def _vagueness(item: Statement) -> bool:
    """Of two wordings of a date, the one that names a day is the one to show."""
    return FIELDS[item.field].calendar and not any(
        word.isdigit() or word.endswith("day") or word == "last" for word in signature(item.value)
    )


def _says_the_same(item: Statement, first: Statement) -> bool:
    if is_worded(item.field):
        return item.cases == first.cases
    return is_same(item, first) and is_repeat(item, first)


def _confirm(first: Statement, item: Statement) -> None:
    first.doubts &= item.doubts
    first.cases = first.cases or (item.cases if "spot_month" in FIELDS[item.field].cases else ())
    if item.unit and len(item.unit) > len(first.unit or ""):
        first.candidate.unit = item.unit


def _is_replaced(item: Statement, change: Change) -> bool:
    """Whether a statement only recites the value that a change does away with."""
    old = change.before
    if old is None or not is_same(item, old) or item.by_marks:
        return False
    if item.passage.origin == "letter" and not stand_together(item, change.latest):
        return item.cases in (old.cases, ()) and item.condition in (None, old.condition)
    return item.qualifier == change.latest.qualifier and not FIELDS[item.field].several


def _conflict(one: Statement, other: Statement) -> bool:
    """Two values of one term that nothing tells apart. Steps of a price limit stand together."""
    if one.qualifier != other.qualifier or is_worded(one.field) or is_same(one, other):
        return False
    return not FIELDS[one.field].several or not stand_together(one, other)


def _check_ticks(specs: list[Statement]) -> None:
    """Tick times size is tick value. Where it is, each of the three confirms the others' fields."""
    sizes, ticks, values = (
        [s for s in specs if s.field in fields][:8]
        for fields in (SIZES, ("tick_size",), ("tick_value",))
    )
    for size, tick, value in product(sizes, ticks, values):
        if tick.qualifier == value.qualifier and tick_agrees(tick, size, value):
            for item in (size, tick, value):
                case = item.candidate.choices.get("case")
                item.doubts -= (
                    {"product"} if case and case.chance(case.best) < 0.85 else {"product", "field"}
                )
