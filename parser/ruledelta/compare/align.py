"""Which unit of the baseline each unit of the new version is.

Units pair from the top down, so that boilerplate in one chapter never pairs with its twin in
another. Among siblings the text counts for more than the number, which is how renumbering shows.
"""

import re
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence

from ruledelta.compare.chain import heaviest_chain
from ruledelta.compare.likeness import alike, likeness, sketch
from ruledelta.compare.version import Unit
from ruledelta.vocabulary import choice

# The share of words in common at which two units pair: under paired parents, and anywhere else.
_SIBLING, _ELSEWHERE = 0.5, 0.75
# What the same number and the same title add to the share.
_SAME_ID, _SAME_TITLE = 0.15, 0.35
# A shorter text, such as "Reserved", is no sign that a unit came from elsewhere.
_DISTINCTIVE_WORDS = 6
# The share that makes two letters drafts of one, and two exhibits the same exhibit.
_SAME_PART = {"cover": 0.5, "letter": 0.5, "exhibit": 0.25, "notes": 0.25}
_FIGURE = re.compile(rf"\d[\d,./:]*+|\b{choice('structure', 'values.number')}\b")


def pair_units(old: Sequence[Unit], new: Sequence[Unit], *, by_number: bool) -> None:
    """Set `partner` on both sides. With `by_number`, outermost units pair by id alone."""
    old, new = _candidates(old), _candidates(new)
    if not by_number:
        _pair_siblings(_outermost(old), _outermost(new), rewritten=False)
    # A stated former number goes first: the unit that now has that number may be a new one.
    claims = sorted(new, key=lambda unit: unit.section.former_id is None)
    _pair_by(_cited, old, claims, lambda a, b: by_number or _score(a, b) >= _SIBLING)
    if not by_number:
        _pair_alike(_distinctive(old), _distinctive(new), _ELSEWHERE)
        _pair_by(_cited, old, new, lambda a, b: a.is_root or _same_title(a, b))


def pair_parts(old: Sequence[Unit], new: Sequence[Unit], kinds: Iterable[str]) -> None:
    """Pair the parts of these kinds whose own text is alike."""
    for kind in kinds:
        olds, news = ([p for p in side if p.section.kind == kind] for side in (old, new))
        was, now = (
            [sketch(" ".join(line.text for line in part.lines[1:])) for part in side]
            for side in (olds, news)
        )
        for i, j, _ in sorted(alike(was, now, _SAME_PART[kind]), key=lambda match: -match[2]):
            if not olds[i].partner and not news[j].partner:
                olds[i].partner, news[j].partner = news[j], olds[i]


def pair_exhibits(old: Sequence[Unit], new: Sequence[Unit]) -> None:
    """Pair the exhibits that are left, in order: two whole versions are of the same document."""
    free = ([p for p in s if p.section.kind == "exhibit" and not p.partner] for s in (old, new))
    for was, part in zip(*free, strict=False):
        was.partner, part.partner = part, was


def unpair_moved(old: Sequence[Unit], new: Sequence[Unit]) -> None:
    """Undo the pairs that are out of order, so that each side reads as its own document does."""
    places = {unit: place for place, unit in enumerate(old)}
    paired = [(unit, unit.partner) for unit in new if unit.partner]
    staying = heaviest_chain([(places[was], 1 + len(unit.opening))] for unit, was in paired)
    for at in set(range(len(paired))) - {at for at, _ in staying}:
        unit, was = paired[at]
        unit.origin, unit.partner, was.partner = was, None, None


def _candidates(units: Iterable[Unit]) -> list[Unit]:
    """Chapters and rules, except those that the document itself marks as absent from its side."""
    return [unit for unit in units if not unit.is_part and _is_present(unit)]


def _is_present(unit: Unit) -> bool:
    if unit.section.status not in ("added", "deleted"):
        return True
    return any(line.text.strip() for line in unit.lines)


def _outermost(units: Iterable[Unit]) -> list[Unit]:
    return [unit for unit in units if unit.parent is None or unit.parent.is_part]


def _distinctive(units: Iterable[Unit]) -> list[Unit]:
    return [unit for unit in units if not unit.partner and len(unit.sketch) >= _DISTINCTIVE_WORDS]


def _cited(unit: Unit) -> Hashable:
    return unit.id and (unit.section.kind, unit.id)


def _labelled(unit: Unit) -> Hashable:
    return sketch(unit.lines[0].slots[0].text)


def _same_title(old: Unit, new: Unit) -> bool:
    return sketch(old.title) == sketch(new.title)


def _score(old: Unit, new: Unit) -> float:
    title = _SAME_TITLE if old.title and _same_title(old, new) else 0
    share = likeness(old.sketch, new.sketch)
    if old.children and new.children:
        share = max(share, likeness(old.family_sketch, new.family_sketch))
    return share + title + (_SAME_ID if old.id == new.id else 0)


def _join(old: Unit, new: Unit) -> None:
    old.partner, new.partner = new, old
    if old.children and new.children:
        _pair_siblings(_candidates(old.children), _candidates(new.children), rewritten=True)


def _pair_siblings(old: list[Unit], new: list[Unit], *, rewritten: bool) -> None:
    """With `rewritten`, units left over pair by label alone, unless their titles differ."""
    _pair_by(lambda unit: (_cited(unit), unit.opening), old, new)
    for was, now in _series(old, new):
        _pair_by(_cited, was, now)
    _pair_by(lambda unit: unit.opening, old, new)
    titles = Counter(unit.title for unit in (*old, *new))
    _pair_by(lambda unit: titles[unit.title] == 2 and unit.title, old, new)
    old, new = ([unit for unit in side if not unit.partner] for side in (old, new))
    if not old or not new:
        return
    set_out = [[unit for unit in side if unit.section.status != "omitted"] for side in (old, new)]
    _pair_alike(set_out[0], set_out[1], _SIBLING)
    if rewritten:
        for key in (_cited, _labelled):
            _pair_by(key, old, new, lambda a, b: not (a.title and b.title) or _same_title(a, b))


def _series(old: list[Unit], new: list[Unit]) -> Iterator[tuple[list[Unit], list[Unit]]]:
    """Neighbours that only their numbers tell apart, such as the steps of a price limit.

    When 5 and 7 percent become 7 and 13, the second step has not moved to the first one's place.
    """
    for key in (lambda unit: unit.title.casefold(), _wording):
        groups: defaultdict[str, tuple[list[Unit], list[Unit]]] = defaultdict(lambda: ([], []))
        for side, units in enumerate((old, new)):
            for unit in units:
                if not unit.partner and unit.section.status != "omitted" and (found := key(unit)):
                    groups[found][side].append(unit)
        for was, now in groups.values():
            fewer, more = sorted((was, now), key=len)
            if len(more) < 2 or not {unit.id for unit in fewer} <= {unit.id for unit in more}:
                continue
            # Where a step is added or taken out and the others are as they were, they did move.
            is_renumbered = {unit.opening for unit in fewer} <= {unit.opening for unit in more}
            if len(fewer) == len(more) or (key is _wording and not is_renumbered):
                yield was, now


def _wording(unit: Unit) -> str:
    """A unit's text without its figures; empty if it has none."""
    text, figures = _FIGURE.subn("#", unit.opening)
    return text if figures else ""


def _pair_by(
    key: Callable[[Unit], Hashable],
    old: Iterable[Unit],
    new: Iterable[Unit],
    accept: Callable[[Unit, Unit], bool] = lambda old, new: True,
) -> None:
    waiting: defaultdict[Hashable, deque[Unit]] = defaultdict(deque)
    for unit in old:
        if not unit.partner and (found := key(unit)):
            waiting[found].append(unit)
    for unit in new:
        if waiting and not unit.partner and (queue := waiting.get(key(unit))):
            while queue and queue[0].partner:
                queue.popleft()
            if queue and accept(queue[0], unit):
                _join(queue.popleft(), unit)


def _pair_alike(old: Sequence[Unit], new: Sequence[Unit], least: float) -> None:
    sketches = [unit.sketch for unit in old], [unit.sketch for unit in new]
    pairs = {(i, j) for i, j, _ in alike(*sketches, least - _SAME_TITLE)}
    for key in (_cited, lambda unit: sketch(unit.title)):
        places = {key(unit): j for j, unit in enumerate(new) if key(unit)}
        pairs |= {(i, places[key(unit)]) for i, unit in enumerate(old) if key(unit) in places}
    for score, i, j in sorted((-_score(old[i], new[j]), i, j) for i, j in pairs):
        free = not old[i].partner and not new[j].partner
        if free and -score >= least and old[i].section.kind == new[j].section.kind:
            _join(old[i], new[j])
