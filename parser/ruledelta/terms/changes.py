"""Compares the sides of each product's terms. Marks, heads and tenses have all become `tense`."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

from rapidfuzz import fuzz

from ruledelta.dates import find_dates, find_months
from ruledelta.terms.context.passages import ORIGINS
from ruledelta.terms.evidence.scene import relation
from ruledelta.terms.fields import FIELDS, OTHER, is_worded
from ruledelta.terms.records import Change, Statement
from ruledelta.terms.values.units import kind_of, same_value
from ruledelta.terms.worded import same_words

_NEARNESS = {
    "same sentence": 60,
    "same row": 55,
    "same paragraph": 45,
    "same column": 40,
    "same table": 35,
    "same section": 25,
    "elsewhere": 0,
}
# No term has more values on one side; the bound keeps a long table of general figures linear.
_MOST = 40
# How often a filing gives one term two values that both stand, against a change.
_ODDS_OF_TWO_VALUES = 0.002


def is_same(one: Statement, other: Statement) -> bool:
    if is_worded(one.field):
        return same_words(one.field, one.value, other.value)
    if one.session and other.session:
        return (one.session.opens, one.session.closes) == (
            other.session.opens,
            other.session.closes,
        )
    return same_value(one, other)


def rank(statement: Statement) -> tuple[bool, int]:
    """Marks bind more than a rule's unmarked words, a rule than a chart, a chart than a letter."""
    return not statement.by_marks, ORIGINS.index(statement.passage.origin)


def find_changes(statements: Sequence[Statement]) -> list[Change]:
    groups: defaultdict[object, list[Statement]] = defaultdict(list)
    for item in statements:
        # Figures of no field are compared only where they stand together.
        spot = item.passage.spot
        place = (spot.table, spot.row) if spot else item.passage.block
        is_versioned = item.by_marks or item.passage.origin == "rule"
        groups[
            item.listing,
            item.field,
            item.field == OTHER and (item.passage.section.id if is_versioned else place),
        ].append(item)
    found = [change for group in groups.values() for change in _changes(group)]
    return _without_repeats(found)


def _changes(group: list[Statement]) -> Iterator[Change]:
    _find_sides(group)
    olds = [item for item in group if item.tense == "before"]
    news = [item for item in group if item.tense != "before"]
    pairs = _pairs(olds, news)
    paired = {side for pair in pairs for side in pair}
    for old, new in pairs:
        if is_same(old, new):
            new.tense = "same"
        else:
            yield _change(old, new)
    for old in olds:
        if old not in paired and not any(
            is_same(old, other) for other in (*news[:_MOST], *(o for o, _ in pairs[:_MOST]))
        ):
            yield from _removal(old, news)
    for new in news:
        if new not in paired and new.tense in ("after", "new"):
            was_there = any(
                is_same(new, old) and (old.cases == new.cases or not new.by_marks)
                for old in olds[:_MOST]
            )
            steps = [step for _, step in pairs if _is_next_step(new, step)]
            if steps and not was_there:
                yield Change(steps[-1], new, new.doubts | {"side"})
            elif not was_there and (new.by_marks or new.field != OTHER):
                is_plain = (
                    new.by_marks or _chance(new, "new") > 0.8 or new.candidate.form == "event"
                )
                yield Change(None, new, new.doubts | (set() if is_plain else {"side"}))


def _find_sides(group: list[Statement]) -> None:
    """A term has one value. Where nothing tells two apart, one may be the old and one the new."""
    told = [
        item
        for item in group[:_MOST]
        if "tense" in item.candidate.choices
        or (item.by_marks and item.tense == "after" and not item.candidate.twin)
    ]
    olds = [item for item in group[:_MOST] if item.tense == "before"]
    if not told or told[0].field == OTHER or is_worded(told[0].field):
        return
    best, odds = None, _ODDS_OF_TWO_VALUES
    for old, new in product(told, told):
        if (
            old.by_marks
            or is_same(old, new)
            or old.qualifier != new.qualifier
            or _nearness(old, new) < _NEARNESS["same section"]
        ):
            continue
        is_settled = any(item.qualifier == new.qualifier for item in olds) and not (
            old.tense == new.tense == "before" and all(item.tense == "before" for item in told)
        )
        own = (
            _chance(old, "before")
            * _chance(new, "after", "new")
            / max(_chance(old, "same") * _chance(new, "same"), 0.01)
        )
        if not is_settled and own * (0.2 if FIELDS[old.field].several else 1) > odds:
            best, odds = (old, new), own
    for item, tense in zip(best or (), ("before", "after"), strict=False):
        item.doubts |= {"side"} if item.tense != tense else set()
        item.tense = "before" if tense == "before" else "after"


def _is_next_step(new: Statement, step: Statement) -> bool:
    """ "It will be 650 from January 3, and 800 from July 1."""
    is_alike = (
        new.passage is step.passage and new.qualifier == step.qualifier and not is_same(new, step)
    )
    return (
        is_alike
        and not new.by_marks
        and len(find_dates(new.passage.text) + find_months(new.passage.text)) > 1
    )


def _chance(statement: Statement, *tenses: str) -> float:
    choice = statement.candidate.choices.get("tense")
    return choice.chance(*tenses) if choice else float(statement.tense in tenses)


def _change(old: Statement, new: Statement) -> Change:
    doubts = old.doubts | new.doubts
    is_far = relation(old.passage, new.passage) == "elsewhere" and not (
        old.by_marks and new.by_marks
    )
    if is_far or (not new.by_marks and _chance(new, "after", "new") < 0.5):
        doubts.add("side")
    if (
        old.unit
        and new.unit
        and kind_of(old.unit) != kind_of(new.unit)
        and old.unit not in new.unit
        and new.unit not in old.unit
    ):
        doubts.add("unit")
    new.cases, new.condition, new.tense = (
        new.cases or old.cases,
        new.condition or old.condition,
        "after",
    )
    return Change(old, new, doubts)


def _removal(old: Statement, news: list[Statement]) -> Iterator[Change]:
    """A term that is struck or is said to go. "The limit is now 600" alone still stands."""
    told = (old.passage, *filter(None, [old.passage.following] if not news else []))
    if old.by_marks or any("removing" in passage.words.signals for passage in told):
        is_plain = old.by_marks and not any(new.cases == old.cases for new in news)
        yield Change(old, None, old.doubts | (set() if is_plain else {"side"}))
    elif not news:
        old.tense = "same"
        spot = old.passage.spot
        is_kept = spot and any(
            "unchanged" in cell.words.signals for cell in old.passage.headed("beside")
        )
        old.doubts = old.doubts - {"side"} if is_kept else old.doubts | {"side"}


def _pairs(olds: list[Statement], news: list[Statement]) -> list[tuple[Statement, Statement]]:
    """Twins first. Then the likeliest of the rest, each statement in one pair at most."""
    by_candidate = {(new.candidate, new.cases): new for new in news}
    found: dict[Statement, Statement] = {}
    besides = {new.candidate.replaces: new for new in news}
    for old in olds:
        twin = old.candidate.twin
        if new := (twin and by_candidate.get((twin, old.cases))) or besides.get(old.candidate):
            found[old] = new
    taken = set(found.values())
    olds, news = (
        [o for o in olds if o not in found][:_MOST],
        [n for n in news if n not in taken][:_MOST],
    )
    turns = _turns(olds) | _turns(news)
    scored = [
        (score, old, new)
        for old, new in product(olds, news)
        if (score := _affinity(old, new, turns)) > 0
    ]
    for _, old, new in sorted(scored, key=lambda triple: -triple[0]):
        if old not in found and new not in taken:
            found[old] = new
            taken.add(new)
    return list(found.items())


def _turns(side: list[Statement]) -> dict[Statement, tuple[int, int]]:
    """Each statement's place among those of its paragraph or cell, and their number."""
    counts = Counter((item.passage.block, item.cases) for item in side)
    seen: Counter[object] = Counter()
    found = {}
    for item in side:
        key = item.passage.block, item.cases
        found[item] = seen[key], counts[key]
        seen[key] += 1
    return found


def _nearness(old: Statement, new: Statement) -> int:
    one, other = old.passage, new.passage
    if one.view.side == other.view.side:
        return _NEARNESS[relation(one, other)]
    if one.view.runs is other.view.runs:
        return _NEARNESS["same sentence"]
    is_near = one.view.place.path == other.view.place.path
    return _NEARNESS[
        "same table" if is_near else "same section" if one.section is other.section else "elsewhere"
    ]


def _affinity(old: Statement, new: Statement, turns: dict[Statement, tuple[int, int]]) -> float:
    """How likely two statements are the two sides of one term; nothing if they cannot be."""
    nearness = _nearness(old, new)
    units = {kind_of(side.unit).replace("rate", "money") for side in (old, new)} - {"bare"}
    is_loose = (
        old.cases != new.cases
        and bool(old.cases) != bool(new.cases)
        and not (old.by_marks and new.by_marks)
    )
    if (old.cases != new.cases and not is_loose) or (
        len(units) > 1 and (old.field == OTHER or nearness < 45)
    ):
        return 0
    if new.tense == "same" and not is_same(old, new) and (old.by_marks or nearness < 45):
        return 0
    if old.field == OTHER and not old.by_marks and (new.tense != "after" or old.unit != new.unit):
        return 0
    score = 30.0 + nearness - 25 * is_loose - 20 * (new.tense == "same" and not is_same(old, new))
    score += (
        20 * (old.by_marks == new.by_marks)
        + 20 * (turns[old] == turns[new])
        + 4 * (turns[old][0] == turns[new][0])
    )
    score += 0.3 * fuzz.token_set_ratio(old.condition or "-", new.condition or "-")
    score += 40 * (old.field == OTHER and is_same(old, new))
    if old.passage is new.passage:
        score -= abs(old.candidate.start - new.candidate.start) / 50
    return score


def _without_repeats(changes: list[Change]) -> list[Change]:
    """Each change once, from the source that binds most. The others confirm it or complete it."""
    kept: defaultdict[object, list[Change]] = defaultdict(list)
    fielded: defaultdict[str, list[Change]] = defaultdict(list)
    order = sorted(
        changes,
        key=lambda c: (
            c.latest.field == OTHER,
            c.latest.listing is None,
            -len(c.sides),
            "side" in c.doubts or "marks" in c.doubts,
            rank(c.latest),
        ),
    )
    for change in order:
        latest = change.latest
        group = kept[latest.listing, latest.field]
        first = next((other for other in group[-_MOST:] if _repeats(change, other)), None)
        # A letter's general words for a change that the rules give product by product.
        is_vague = latest.field == OTHER or (latest.listing is None and "product" in change.doubts)
        same = [
            c
            for c in fielded[latest.value][-_MOST:]
            if is_vague and not first and _agree(change, c) and not latest.by_marks
        ]
        if first:
            _confirm(first, change)
        elif same:
            for other in same:
                other.repeats += change.sides
        else:
            group.append(change)
            fielded[latest.value].append(change)
    found = {change for group in kept.values() for change in group}
    for group in kept.values():
        _doubt_rivals(group[:_MOST])
    return [change for change in changes if change in found]


def _agree(change: Change, other: Change) -> bool:
    sides = [
        (a, b) for a, b in ((change.before, other.before), (change.after, other.after)) if a and b
    ]
    return (
        bool(sides)
        and all(is_same(b, a) or (not b.value) or (not a.value) for a, b in sides)
        and bool(change.after) <= bool(other.after)
    )


def stand_together(one: Statement, other: Statement) -> bool:
    """Whether two statements are of one table or one rule, and so differ if their words do."""
    near = _nearness(one, other) if one.passage.origin != "letter" else 0
    return (
        near >= _NEARNESS["same section"]
        or (
            one.passage.origin == other.passage.origin == "rule"
            and one.passage.titles[1:] == other.passage.titles[1:]
        )
        or one.passage is other.passage
    )


def is_repeat(one: Statement, first: Statement) -> bool:
    """Whether a statement of the same value is for the same case as the first."""
    if one.cases != first.cases:
        is_vague = not one.cases and one.passage.origin == "letter" and not one.by_marks
        is_month = bool(one.cases) != bool(first.cases) and "spot_month" in FIELDS[one.field].cases
        return (is_vague or is_month) and not stand_together(one, first)
    return (
        one.condition == first.condition
        or one.field == OTHER
        or not (
            stand_together(one, first)
            and (one.condition and first.condition or FIELDS[one.field].cases)
        )
    )


def _repeats(change: Change, first: Change) -> bool:
    if is_worded(change.latest.field) and rank(change.latest) != rank(first.latest):
        return change.latest.cases == first.latest.cases
    return _agree(change, first) and is_repeat(change.latest, first.latest)


def _confirm(first: Change, change: Change) -> None:
    first.repeats += change.sides
    first.latest.condition = first.latest.condition or (
        change.latest.condition if change.latest.passage.origin != "letter" else None
    )
    first.latest.cases = first.latest.cases or change.latest.cases
    if len(change.sides) == len(first.sides) and _agree(change, first):
        first.doubts &= change.doubts
    if first.before and change.before and not first.before.value:
        first.before = change.before


def _doubt_rivals(group: list[Change]) -> None:
    """Two changes of one term, that nothing tells apart, cannot both be loaded."""
    for one, other in product(group, group):
        is_rival = one is not other and one.latest.qualifier == other.latest.qualifier
        if is_rival and one.latest.field != OTHER and not FIELDS[one.latest.field].several:
            if not (one.latest.by_marks and len(one.sides) == 2 and not other.latest.by_marks):
                one.doubts.add("field")
