"""Compares the sides of each product's terms. Marks, heads and tenses have all become `tense`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import permutations

from ruledelta.dates import find_dates, find_months
from ruledelta.terms.changes.likeness import MOST, SAME_SECTION, is_same, nearness
from ruledelta.terms.changes.pairing import pair_up
from ruledelta.terms.changes.repeats import without_repeats
from ruledelta.terms.evidence.scene import relation
from ruledelta.terms.fields import FIELDS, OTHER, is_worded
from ruledelta.terms.records import Change, Statement
from ruledelta.terms.values.units import kind_of

# How often a filing gives one term two values that both stand, against a change.
_ODDS_OF_TWO_VALUES = 0.002
_SURELY_NEW = 0.8


def find_changes(statements: Sequence[Statement]) -> list[Change]:
    groups: defaultdict[object, list[Statement]] = defaultdict(list)
    for item in statements:
        groups[item.listing, item.field, item.field == OTHER and _place(item)].append(item)
    return without_repeats([change for group in groups.values() for change in _changes(group)])


def _place(item: Statement) -> object:
    """Figures of no field are compared only where they stand together."""
    passage = item.passage
    if item.by_marks or passage.origin == "rule":
        return passage.section.id
    return (passage.spot.table, passage.spot.row) if passage.spot else passage.block


def _changes(group: list[Statement]) -> Iterator[Change]:
    _find_sides(group[:MOST])
    olds = [item for item in group if item.tense == "before"]
    news = [item for item in group if item.tense != "before"]
    pairs = pair_up(olds, news)
    paired = {side for pair in pairs for side in pair}
    for old, new in pairs:
        if is_same(old, new):
            new.tense = "same"
        else:
            yield _change(old, new)
    accounted = [*news[:MOST], *(old for old, _ in pairs[:MOST])]
    for old in olds:
        if old not in paired and not any(is_same(old, other) for other in accounted):
            yield from _removal(old, news[:MOST])
    for new in news:
        if new not in paired and new.tense in ("after", "new"):
            yield from _addition(new, olds[:MOST], [step for _, step in pairs[:MOST]])


def _find_sides(group: list[Statement]) -> None:
    """A term has one value. Where nothing tells two apart, one may be the old and one the new."""
    told = [item for item in group if "tense" in item.candidate.choices or _is_added(item)]
    if not told or told[0].field == OTHER or is_worded(told[0].field):
        return
    are_all_old = all(item.tense == "before" for item in told)
    settled = {item.qualifier for item in group if item.tense == "before" and not are_all_old}
    odds = {
        (old, new): _odds_of_a_change(old, new)
        for old, new in permutations(told, 2)
        if old.qualifier == new.qualifier and old.qualifier not in settled
    }
    best = max(odds, key=odds.__getitem__, default=None)
    if best and odds[best] > _ODDS_OF_TWO_VALUES:
        best[0].doubts |= {"side"} if best[0].tense != "before" else set()
        best[1].doubts |= {"side"} if best[1].tense != "after" else set()
        best[0].tense, best[1].tense = "before", "after"


def _is_added(item: Statement) -> bool:
    return item.by_marks and item.tense == "after" and not item.candidate.twin


def _odds_of_a_change(old: Statement, new: Statement) -> float:
    if old.by_marks or is_same(old, new) or nearness(old, new) < SAME_SECTION:
        return 0
    if old.unit and new.unit and kind_of(old.unit) != kind_of(new.unit):
        return 0
    is_said = new.by_marks or not old.passage.words.signals.isdisjoint(("past", "now"))
    if FIELDS[old.field].several and not is_said:
        return 0
    both_stand = max(_chance(old, "same") * _chance(new, "same"), 0.01)
    return _chance(old, "before") * _chance(new, "after", "new") / both_stand


def _chance(statement: Statement, *tenses: str) -> float:
    choice = statement.candidate.choices.get("tense")
    return choice.chance(*tenses) if choice else float(statement.tense in tenses)


def _change(old: Statement, new: Statement) -> Change:
    doubts = old.doubts | new.doubts
    is_far = relation(old.passage, new.passage) == "elsewhere"
    is_weak = not new.by_marks and _chance(new, "after", "new") < 0.5
    if is_weak or (is_far and not (old.by_marks and new.by_marks)):
        doubts.add("side")
    short, long = sorted((old.unit or "", new.unit or ""), key=len)
    if short not in long and kind_of(short) != kind_of(long):
        doubts.add("unit")
    new.cases, new.condition = new.cases or old.cases, new.condition or old.condition
    new.tense = "after"
    return Change(old, new, doubts)


def _removal(old: Statement, news: list[Statement]) -> Iterator[Change]:
    """A term that is struck or is said to go. "The limit is now 600" alone still stands."""
    told = (old.passage, *filter(None, [old.passage.following] if not news else []))
    if old.by_marks or any("removing" in passage.words.signals for passage in told):
        is_plain = old.by_marks and not any(new.cases == old.cases for new in news)
        yield Change(old, None, old.doubts if is_plain else old.doubts | {"side"})
    elif not news:
        old.tense = "same"
        is_kept = any("unchanged" in cell.words.signals for cell in old.passage.headed("beside"))
        old.doubts = old.doubts - {"side"} if is_kept else old.doubts | {"side"}


def _addition(new: Statement, olds: list[Statement], paired: list[Statement]) -> Iterator[Change]:
    """A new value with no old one: a new term, or the next step of one that changes twice."""
    if any(is_same(new, old) and (old.cases == new.cases or not new.by_marks) for old in olds):
        return
    if new.candidate.is_aside and not new.by_marks:
        return
    if steps := [step for step in paired if _is_next_step(new, step)]:
        yield Change(steps[-1], new, new.doubts | {"side"})
    elif new.by_marks or new.field != OTHER:
        is_event = new.candidate.form == "event"
        is_plain = new.by_marks or is_event or _chance(new, "new") > _SURELY_NEW
        yield Change(None, new, set(new.doubts) if is_plain else new.doubts | {"side"})


def _is_next_step(new: Statement, step: Statement) -> bool:
    """ "It will be 650 from January 3, and 800 from July 1."""
    if new.passage is not step.passage or new.qualifier != step.qualifier or new.by_marks:
        return False
    text = new.passage.text
    return not is_same(new, step) and len(find_dates(text) + find_months(text)) > 1
