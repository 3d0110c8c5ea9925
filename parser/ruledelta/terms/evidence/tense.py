"""Whether an unmarked value is the old one, the new one, or one that does not change."""

from collections.abc import Sequence
from itertools import islice

from ruledelta.terms.context.moods import mood_at
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.evidence.scene import Scene, relation
from ruledelta.terms.evidence.wording import joint, words_around
from ruledelta.terms.records import Candidate, Tense

_OF_THE_NEW = frozenset(("future", "raising", "lowering", "changing", "removing", "onwards"))
_OF_THE_OLD = _OF_THE_NEW - {"future", "onwards"} | {"past", "now", "replacing", "until"}
_JOINTS = frozenset(("from", "→", ">"))


def tense_options(candidate: Candidate, scene: Scene) -> dict[Tense, list[str]]:
    """Something must say that a value is on its way out, or it cannot be the old one."""
    passage = candidate.passage
    heads = (passage, *(near.passage for near in passage.heads), passage.heading)
    signals = {signal for head in heads if head for signal in head.words.signals}
    own = scene.candidates[passage]
    is_led = (
        any(other.start > candidate.start for other in own) and "future" in passage.words.signals
    )
    others = (passage.following, *islice(passage.earlier_in_block(), 1))
    is_old = (
        is_led
        or signals & _OF_THE_OLD
        or any(other and other.words.signals & _OF_THE_NEW for other in others)
        or not _JOINTS.isdisjoint(passage.words.folded)
        or (candidate.value in scene.marked["before"] and passage.origin != "rule")
        or passage.has_lost_marks
        or _is_followed_by_marks(passage)
    )
    untold = [] if is_old or signals & _OF_THE_NEW else ["nothing tells of a change"]
    options: dict[Tense, list[str]] = {"same": [], "after": untold, "new": []}
    return options | {"before": []} if is_old else options


def _is_followed_by_marks(passage: Passage) -> bool:
    """A paragraph whose strike was left out may stand before the one that replaces it."""
    return passage.view.is_marked or bool(passage.following and passage.following.view.is_marked)


def tense_context(candidate: Candidate, scene: Scene, fellows: Sequence[Candidate]) -> list[str]:
    """`fellows` are the nearby candidates of the same field, the candidate among them, in order."""
    found = words_around(candidate, scene)
    if mood_at(candidate.passage, candidate.start, scene.filing.filed):
        return found
    found.append(f"a {candidate.field_name if candidate.form == 'event' else candidate.form}")
    index = fellows.index(candidate)
    earlier = [other for other in fellows[:index] if _may_pair(other, candidate)]
    later = [other for other in fellows[index + 1 :] if _may_pair(other, candidate)]
    for other in earlier[-1:]:
        alike = "equal" if other.value == candidate.value else "differs"
        near = relation(other.passage, candidate.passage)
        found += [
            f"follows {other.tense}: {joint(other, candidate, scene)}",
            f"follows {other.tense}: {near}, {alike}",
        ]
    for other in later[:1]:
        alike = "equal" if other.value == candidate.value else "differs"
        near = relation(other.passage, candidate.passage)
        found += [
            f"precedes another: {joint(candidate, other, scene)}",
            f"precedes another: {near}, {alike}",
        ]
        if other.is_marked and not other.twin:
            found.append(f"precedes an added one: {near}")
        found += [f"precedes {signal}: {near}" for signal in _tenses_of(other, scene)]
    if not earlier and not later:
        found.append("has no other value near")
    previous = candidate.previous
    if (
        previous
        and previous.passage is candidate.passage
        and previous.field_name != candidate.field_name
    ):
        found.append(f"follows another term that is {previous.tense}")
    if previous and (near := relation(previous.passage, candidate.passage)) != "elsewhere":
        found.append(f"the last term is {previous.tense}: {near}")
    found += [
        f"the marks have it {side}"
        for side, values in scene.marked.items()
        if candidate.value in values
    ]
    found += [
        f"was said as {echo.tense}"
        for echo in scene.taken[candidate.value][-6:]
        if echo.field_name == candidate.field_name and echo.products == candidate.products
    ]
    if any(scene.marked.values()):
        found.append(f"unmarked in a {candidate.passage.origin}, where others are marked")
    return found


def _may_pair(one: Candidate, other: Candidate) -> bool:
    """Whether two values may be the two sides of one term. Only the earlier may be resolved."""
    near = relation(one.passage, other.passage)
    if near in ("elsewhere", "same table"):
        return False
    is_apart = one.products and other.products and {*one.products}.isdisjoint(other.products)
    return not is_apart and (
        one.cases == other.cases or near == "same sentence" or ((),) in (one.cases, other.cases)
    )


def _tenses_of(other: Candidate, scene: Scene) -> set[str]:
    words = other.passage.words
    own = {hit.name for hit in words.within("signal", other.clause[0], other.start)}
    heads = {
        signal for head in other.passage.headed("column", "row") for signal in head.words.signals
    }
    return (own | heads) & {"past", "future", "replacing", "unchanged", "raising", "lowering"}
