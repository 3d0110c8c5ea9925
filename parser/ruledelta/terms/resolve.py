"""Decides each candidate in turn: its field, then its products, its case and its tense.

Each decision is a contest of options. One that is won narrowly leaves a doubt on the candidate.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from ruledelta.model import TermDoubt
from ruledelta.terms.candidates.worded import labelled_field
from ruledelta.terms.constraints import apply_constraints
from ruledelta.terms.context.clauses import clauses
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.context.roles import role_of, side_of
from ruledelta.terms.evidence.case import case_options, groups
from ruledelta.terms.evidence.field import field_context, field_options
from ruledelta.terms.evidence.product import product_options
from ruledelta.terms.evidence.scene import Scene
from ruledelta.terms.evidence.tense import tense_context, tense_options
from ruledelta.terms.exclusions import exclusion
from ruledelta.terms.fields import FIELDS, NO_TERM, OTHER, TICKS
from ruledelta.terms.guards import is_misplaced, is_outnamed, is_unasserted
from ruledelta.terms.records import Candidate
from ruledelta.terms.scoring import Judge

# The least probability at which a decision leaves no doubt.
SURE = {"field": 0.85, "product": 0.9, "case": 0.75, "tense": 0.9, "date": 0.88}
# How many candidates of its field, on either side, a candidate's tense is judged beside.
_FELLOWS = 8
_MOVING = ("raising", "lowering", "changing", "replacing", "future", "past")


def resolve(scene: Scene, judge: Judge) -> None:
    """Decides the candidates of one side. On the before side, the after side has been decided."""
    _choose_fields(scene, judge)
    everything = [candidate for found in scene.candidates.values() for candidate in found]
    apply_constraints(everything, scene)
    terms = [c for c in everything if c.field_name != NO_TERM]
    for passage, found in scene.candidates.items():
        _cut_clauses(passage, [c for c in found if c.field_name not in (NO_TERM, OTHER)], scene)
    scene.taken.clear()
    previous = None
    for candidate in terms:
        candidate.previous = previous
        if tick := _tick_of(candidate):
            candidate.products, candidate.cases = tick.products, tick.cases
            candidate.choices |= {
                name: tick.choices[name] for name in ("product", "case") if name in tick.choices
            }
            candidate.doubts |= tick.doubts
        else:
            _choose_products(candidate, scene, judge)
            _choose_cases(candidate, scene, judge)
        scene.taken[candidate.value].append(candidate)
        scene.gone.update(candidate.products or () if candidate.field_name == "listing" else ())
        for listing in (candidate.products or ())[:40]:
            scene.stated[listing, candidate.field_name].append(candidate)
        previous = candidate if candidate.field_name != OTHER else previous
    for candidate in terms:
        if old := candidate.beside:
            old.products, old.cases = candidate.products, candidate.cases
    _choose_tenses(terms, scene, judge)


def _tick_of(candidate: Candidate) -> Candidate | None:
    """The tick whose value this is, as in "0.25 ($12.50)". The two are decided as one."""
    tick = candidate.previous
    is_value = (
        tick
        and (tick.field_name, candidate.field_name) == TICKS
        and tick.passage is candidate.passage
    )
    is_one = (
        tick
        and is_value
        and tick.clause == candidate.clause
        and not (
            tick.previous
            and tick.previous.passage is tick.passage
            and tick.previous.clause == tick.clause
            and tick.previous.field_name == "tick_size"
        )
    )
    return tick if is_one else None


def _cut_clauses(passage: Passage, candidates: Sequence[Candidate], scene: Scene) -> None:
    """A tick's value goes with the tick, and a worded value has its whole sentence."""
    own = [c for c in candidates if c.form in ("figure", "hours", "choice")]
    wholes = [(c.start, c.end) for c in own]
    if len(own) > 1:
        wholes += [(m.start, m.end) for m in scene.mentions.lists(passage.text)]
        fields = {c.field_name for c in own} - {NO_TERM} or ("position_limit", "tick_size")
        wholes += [(g.start, g.end) for name in fields for g in groups(passage, name, scene)]
        wholes += [
            (one.start, other.end)
            for one, other in pairwise(own)
            if other.turn[0]
            or (
                (one.field_name, other.field_name) == ("tick_size", "tick_value")
                and ";" not in passage.text[one.end : other.start]
            )
        ]
    for candidate in candidates:
        candidate.clause = 0, len(passage.text)
    for candidate, clause in zip(
        own, clauses(passage.text, [(c.start, c.end) for c in own], wholes), strict=True
    ):
        candidate.clause = clause


def _choose_fields(scene: Scene, judge: Judge) -> None:
    previous = None
    for passage, found in scene.candidates.items():
        for candidate in found:
            candidate.clause = 0, len(passage.text)
        _cut_clauses(passage, [c for c in found if c.form != "choice" and c.fields], scene)
        olds = {candidate.beside for candidate in found}
        for candidate in found:
            candidate.previous = previous
            if candidate not in olds:
                _choose_field(candidate, scene, judge)
            if candidate.field_name not in (NO_TERM, OTHER) and candidate.form != "words":
                scene.taken[candidate.value].append(previous := candidate)
        for candidate in reversed(found):
            if old := candidate.replaces:
                if (
                    candidate.field_name == NO_TERM
                    and old.value != candidate.value
                    and candidate.form != "choice"
                ):
                    candidate.field_name = OTHER
                old.field_name = candidate.field_name


def _choose_field(candidate: Candidate, scene: Scene, judge: Judge) -> None:
    twin = candidate.twin if candidate.passage.view.side == "before" else None
    if twin and (twin.field_name in (NO_TERM, OTHER) or twin.field_name in candidate.fields):
        candidate.field_name = twin.field_name
        candidate.doubts |= twin.doubts & {"field"}
    elif candidate.form == "words" or (
        candidate.form == "event" and candidate.passage.spot and len(candidate.passage.text) < 4
    ):
        candidate.field_name = candidate.fields[0]
    elif reason := exclusion(candidate, scene.filing.filed):
        candidate.fate = f"excluded: {reason}"
    elif candidate.form == "event" and _only_stands(candidate, scene) and not candidate.is_marked:
        candidate.fate = "excluded: it does not change"
    elif candidate.fields or (
        candidate.form == "figure" and not candidate.passage.words.signals.isdisjoint(_MOVING)
    ):
        options = field_options(candidate, scene)
        choice = judge.choose("field", candidate, options, field_context(candidate, scene))
        candidate.choices["field"], candidate.field_name = choice, choice.best
        is_close = choice.chance(choice.best) < SURE["field"]
        candidate.is_aside = is_unasserted(candidate, scene)
        candidate.is_weak = is_close or candidate.is_aside
        _doubt(candidate, "field", candidate.is_weak or is_outnamed(choice))
    # A figure that the marks change is shown, whatever it is.
    is_changed = candidate.twin and (candidate.value, candidate.unit) != (
        candidate.twin.value,
        candidate.twin.unit,
    )
    is_changed = (
        is_changed
        or (candidate.is_marked and not candidate.twin)
        or _is_under_a_side(candidate, scene)
    )
    if (
        candidate.field_name == NO_TERM
        and candidate.form in ("figure", "time", "hours")
        and is_changed
    ):
        candidate.field_name = OTHER


def _is_under_a_side(candidate: Candidate, scene: Scene) -> bool:
    """Whether it stands under "Current" or "Amended", in a cell that is no statistic or words."""
    passage = candidate.passage
    if not side_of(passage) or any(
        "statistic" in head.words.signals and not role_of(head)
        for head in passage.headed("column", "row")
    ):
        return False
    if any(re.fullmatch(r"(?:19|20)\d\d(?:/\d\d)?", stub.text) for stub in passage.headed("row")):
        return False
    is_tier = bool(candidate.previous and candidate.previous.passage is passage)
    return is_tier or not any(labelled_field(head.text) for head in passage.headed("column", "row"))


def _choose_products(candidate: Candidate, scene: Scene, judge: Judge) -> None:
    options = product_options(candidate, scene)
    twin = candidate.twin if candidate.passage.view.side == "before" else None
    if twin and "product" in twin.choices and _named(candidate, scene) == _named(twin, scene):
        candidate.products = twin.products
        candidate.doubts |= twin.doubts & {"product"}
        return
    choice = judge.choose("product", candidate, options)
    candidate.choices["product"], candidate.products = choice, choice.best
    _doubt(candidate, "product", is_misplaced(candidate, scene))


def _named(candidate: Candidate, scene: Scene) -> list[object]:
    """The products that its own passage and heads name, which marks may have changed."""
    passages = (candidate.passage, *(near.passage for near in candidate.passage.heads))
    return [
        m.products
        for passage in passages
        for m in scene.mentions.each(passage.text)
        if m.how != "lower"
    ]


def _choose_cases(candidate: Candidate, scene: Scene, judge: Judge) -> None:
    twin = candidate.twin if candidate.passage.view.side == "before" else None
    if candidate.form == "event" or not FIELDS[candidate.field_name].cases:
        return
    if twin and twin.field_name == candidate.field_name:
        candidate.cases = twin.cases
        return
    options = case_options(candidate, scene)
    if len(options) > 1:
        choice = judge.choose("case", candidate, options)
        candidate.choices["case"], candidate.cases = choice, choice.best
        _doubt(candidate, "field", choice.chance(choice.best) < SURE["case"])


def _choose_tenses(terms: Sequence[Candidate], scene: Scene, judge: Judge) -> None:
    by_field: defaultdict[str, list[Candidate]] = defaultdict(list)
    places = {}
    for candidate in terms:
        places[candidate] = len(by_field[candidate.field_name])
        by_field[candidate.field_name].append(candidate)
    olds = {candidate.replaces for candidate in terms}
    scene.taken.clear()
    for candidate in terms:
        if candidate.passage.view.side == "before" or candidate in olds:
            candidate.tense = "before"
        elif (
            candidate.replaces
            or candidate.is_marked
            or (candidate.twin and candidate.twin.value != candidate.value)
        ):
            candidate.tense = "after"
        elif (
            side := side_of(candidate.passage)
        ) and "unchanged" not in candidate.passage.words.signals:
            candidate.tense = side
        elif _only_stands(candidate, scene) or _is_kept_in_a_rule(candidate):
            candidate.tense = "same"
        elif (
            (tick := _tick_of(candidate))
            and "tense" in tick.choices
            and _is_next_to(tick, candidate)
        ):
            candidate.choices["tense"], candidate.tense = tick.choices["tense"], tick.tense
            candidate.doubts |= tick.doubts
        elif candidate.form == "event":
            candidate.tense = "new"
        else:
            place = places[candidate]
            fellows = by_field[candidate.field_name][max(0, place - _FELLOWS) : place + _FELLOWS]
            choice = judge.choose(
                "tense",
                candidate,
                tense_options(candidate, scene),
                tense_context(candidate, scene, fellows),
            )
            candidate.choices["tense"], candidate.tense = choice, choice.best
            _doubt(candidate, "side", 1 - SURE["tense"] < choice.chance("before") < SURE["tense"])
        scene.taken[candidate.value].append(candidate)


def _is_next_to(one: Candidate, other: Candidate) -> bool:
    gap = one.passage.words.between(one.end, other.start)
    return len(gap) < 8 and "from" not in gap


def _only_stands(candidate: Candidate, scene: Scene) -> bool:
    """A rulebook's own rules say what holds, in whatever tense. Only marks can change them."""
    is_numbered = (
        any(title.section.label for title in candidate.passage.titles)
        or candidate.passage.section.label
    )
    return scene.filing.kind == "rulebook" or (
        scene.filing.kind == "contract_terms" and bool(is_numbered)
    )


def _doubt(candidate: Candidate, doubt: TermDoubt, holds: bool) -> None:
    if holds:
        candidate.doubts.add(doubt)


def _is_kept_in_a_rule(candidate: Candidate) -> bool:
    """Where marks stand around it and leave it alone, a rule's figure does not change."""
    passage = candidate.passage
    is_timed = not passage.words.signals.isdisjoint(("until", "onwards"))
    return (
        passage.origin == "rule"
        and bool(candidate.twin)
        and not (passage.has_lost_marks or is_timed)
    )
