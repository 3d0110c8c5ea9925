"""Which old value of a term goes with which new one."""

from collections import Counter
from itertools import product

from rapidfuzz import fuzz

from ruledelta.terms.changes.likeness import MOST, SAME_PARAGRAPH, is_same, nearness
from ruledelta.terms.fields import OTHER
from ruledelta.terms.records import Statement
from ruledelta.terms.values.units import kind_of

# Each statement's place among those of its paragraph or cell, and their number.
_Turns = dict[Statement, tuple[int, int]]


def pair_up(olds: list[Statement], news: list[Statement]) -> list[tuple[Statement, Statement]]:
    """Twins first. Then the likeliest of the rest, each statement in one pair at most."""
    by_candidate = {(new.candidate, new.cases): new for new in news}
    besides = {new.candidate.replaces: new for new in news}
    found: dict[Statement, Statement] = {}
    for old in olds:
        twin = old.candidate.twin
        if new := (twin and by_candidate.get((twin, old.cases))) or besides.get(old.candidate):
            found[old] = new
    taken = set(found.values())
    olds = [old for old in olds if old not in found][:MOST]
    news = [new for new in news if new not in taken][:MOST]
    turns = _turns(olds) | _turns(news)
    possible = [pair for pair in product(olds, news) if _may_pair(*pair)]
    for old, new in sorted(possible, key=lambda pair: -_affinity(pair[0], pair[1], turns)):
        if old not in found and new not in taken:
            found[old] = new
            taken.add(new)
            is_one_of_many = min(turns[old][1], turns[new][1]) > 1 and not is_same(old, new)
            new.doubts |= {"side"} if is_one_of_many and turns[old] != turns[new] else set()
    return list(found.items())


def _turns(side: list[Statement]) -> _Turns:
    counts = Counter((item.passage.block, item.cases) for item in side)
    seen: Counter[object] = Counter()
    found = {}
    for item in side:
        key = item.passage.block, item.cases
        found[item] = seen[key], counts[key]
        seen[key] += 1
    return found


def _may_pair(old: Statement, new: Statement) -> bool:
    """Prose may name the case on one side only. Marks show both sides in full."""
    if old.cases != new.cases and ((old.cases and new.cases) or (old.by_marks and new.by_marks)):
        return False
    if {(side.condition or "")[:5] for side in (old, new)} == {"above", "below"}:
        return False
    is_near = nearness(old, new) >= SAME_PARAGRAPH
    kinds = {kind_of(side.unit).replace("rate", "money") for side in (old, new)} - {"bare"}
    if len(kinds) > 1 and (old.field == OTHER or not is_near):
        return False
    if new.tense == "same" and not is_same(old, new) and (old.by_marks or not is_near):
        return False
    return old.field != OTHER or old.by_marks or (new.tense == "after" and old.unit == new.unit)


def _affinity(old: Statement, new: Statement, turns: _Turns) -> float:
    evidence = (
        (-25, old.cases != new.cases),
        (-20, new.tense == "same" and not is_same(old, new)),
        (
            60,
            new.candidate.moved_from is old.candidate or old.candidate.moved_from is new.candidate,
        ),
        (20, old.by_marks == new.by_marks),
        (20, turns[old] == turns[new]),
        (-8, abs(turns[old][0] / turns[old][1] - turns[new][0] / turns[new][1])),
        (40, old.field == OTHER and is_same(old, new)),
        (0.3, fuzz.token_set_ratio(old.condition or "-", new.condition or "-")),
        (-0.02, (old.passage is new.passage) * abs(old.candidate.start - new.candidate.start)),
    )
    return nearness(old, new) + sum(worth * amount for worth, amount in evidence)
