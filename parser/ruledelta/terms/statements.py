"""Turns decided candidates into statements: one for each product and case, with its doubts."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from msgspec.structs import replace as replaced

from ruledelta.model import Session, TermDoubt
from ruledelta.sides import INFERRED, word_ops
from ruledelta.styled import REDACTED
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.context.roles import side_of
from ruledelta.terms.evidence.scene import Scene
from ruledelta.terms.fields import FIELDS, NO_TERM, OTHER
from ruledelta.terms.products.catalogue import Listing
from ruledelta.terms.qualifiers import condition, distinction
from ruledelta.terms.records import Candidate, Statement
from ruledelta.terms.resolve import SURE
from ruledelta.terms.values.hours import declared_zone, zone_in
from ruledelta.terms.values.sessions import session_of

_MOST = 16
_NEGLIGIBLE = 0.005
_VENUES = ("electronic", "clearport", "floor")


def statements_of(scene: Scene, passages: Sequence[Passage]) -> list[Statement]:
    found: list[Statement] = []
    # A zone that is declared once holds for the hours before it too.
    zones = {declared_zone(passage.text) for passage in passages} - {None}
    zone = zones.pop() if len(zones) == 1 else None
    for passage in passages:
        zone = declared_zone(passage.text) or zone
        for candidate in scene.candidates.get(passage, ()):
            if candidate.field_name != NO_TERM:
                found += _statements(candidate, scene, zone)
    tell_apart(found, lambda candidate: distinction(candidate, scene))
    return found


def _statements(candidate: Candidate, scene: Scene, zone: str | None) -> Iterator[Statement]:
    twin, field = candidate.twin, candidate.field_name
    session = _session(candidate, scene, zone) if candidate.hours else None
    if candidate.hours and session:
        candidate.value = candidate.hours.value(session.closes_zone)
    if candidate.form == "figure" and candidate.unit is None:
        candidate.unit = FIELDS[field].bare
    words = condition(candidate, scene)
    if session and session.phase == "pre_open" and not re.search(r"(?i)pre.?open", words or ""):
        words = ", ".join(filter(None, (words, "pre-open")))
    if candidate.hours and candidate.hours.or_closes:
        words = ", ".join(filter(None, (words, f"or until {candidate.hours.or_closes}")))
    # The words that both sides share are a change only for a product that came to them, or left.
    is_kept = twin is not None and twin.field_name == field and _reads_alike(twin, candidate)
    shared = set(twin.products or [None]) if twin and is_kept else set()
    kept, changed = (
        candidate.doubts | _doubts(candidate, by_marks=marks) for marks in (False, True)
    )
    sure = _sure_products(candidate)
    # A figure comes and goes with the stub of its row.
    stubs = candidate.passage.headed("row")
    is_marked = candidate.is_marked or any(
        word_ops(stub.view.runs) in ({"insert"}, {"delete"}) for stub in stubs
    )
    is_before = candidate.passage.view.side == "before"
    for listing in candidate.products or (None,):
        if is_before and (listing in shared or not (twin or is_marked)):
            continue
        by_marks = is_before or (listing not in shared and (twin is not None or is_marked))
        tense = (
            "after"
            if by_marks and not is_before
            else "same"
            if is_kept and candidate.is_marked
            else candidate.tense
        )
        doubts = set(changed if by_marks else kept)
        if listing not in sure:
            doubts.add("product")
        for cases in candidate.cases:
            yield Statement(
                candidate, listing, field, cases, words, tense, by_marks, set(doubts), session
            )


def _sure_products(candidate: Candidate) -> set[Listing | None]:
    """A product that all the likely sets hold is sure, whichever of them is meant."""
    choice = candidate.choices.get("product")
    if choice is None:
        return set(candidate.products or [None])
    chances: defaultdict[Listing | None, float] = defaultdict(float)
    for products, chance in choice.ranked:
        for listing in (products or [None]) if chance > _NEGLIGIBLE else ():
            chances[listing] += chance
    return {listing for listing, chance in chances.items() if chance >= SURE["product"]}


def _doubts(candidate: Candidate, *, by_marks: bool) -> set[TermDoubt]:
    passage, found = candidate.passage, set[TermDoubt]()
    if any(run.doubtful for run in candidate.runs) or any(
        REDACTED[0] in run.text for run in passage.view.runs
    ):
        found.add("ocr")
    # A table with a column for each side needs no marks.
    lost = passage.section.doubts
    lost = [] if lost and any(map(side_of, (passage, *passage.headed("beside")))) else lost
    is_inferred = by_marks and any(
        run.evidence in INFERRED and run.evidence != "new_product" for run in candidate.runs
    )
    if (
        is_inferred
        or (candidate.beside and candidate.form != "time")
        or "deletions_unmarked" in lost
        or (lost and by_marks)
    ):
        found.add("marks")
    if passage.spot and passage.spot.grid == "guessed":
        found |= {"field", "product"}
    if candidate.quantity and candidate.quantity.amount is None:
        found.add("unit")
    return found


def _session(candidate: Candidate, scene: Scene, declared: str | None) -> Session | None:
    passage = candidate.passage
    heads = [
        near.passage
        for near in scene.around(passage)
        if near.place.startswith(
            ("line -", "column", "row", "run-in", "banner", "caption -1", "title")
        )
    ]
    texts = [passage.text[slice(*candidate.clause)], passage.text, *(head.text for head in heads)]
    zone = next(filter(None, map(zone_in, texts)), declared)
    if not candidate.hours:
        return None
    labels = [
        (passage, *candidate.clause),
        *((head, 0, len(head.text)) for head in heads if not scene.candidates.get(head)),
    ][:3]
    venues = [
        p.text[hit.start : hit.end]
        for p, *span in labels
        for hit in p.words.within("qualifier", *span)
        if hit.name in _VENUES
    ]
    is_early = any(
        hit.name == "pre_open" for p, *span in labels[:2] for hit in p.words.within("signal", *span)
    )
    session = session_of(candidate.hours, passage.text, texts, zone)
    return replaced(
        session, venue=next(iter(venues), None), phase="pre_open" if is_early else "trading"
    )


def tell_apart(statements: Iterable[Statement], words_of: Callable[[Candidate], list[str]]) -> None:
    """Gives words to values of one term that stand together and have none that differ."""
    groups: defaultdict[object, list[Statement]] = defaultdict(list)
    for item in statements:
        spot, passage = item.passage.spot, item.passage
        source = (
            spot.table
            if spot
            else (passage.origin, id(passage.titles[-1]) if passage.titles else None)
        )
        is_version = item.candidate.replaces is not None
        if item.field != OTHER and item.candidate.form != "words" and not is_version:
            groups[item.listing, item.field, item.qualifier, item.tense == "before", source].append(
                item
            )
    for group in groups.values():
        # Prose may say one value many times over. A table says it again for another case.
        firsts = {item.value: item for item in reversed(group)}
        distinct = group[:_MOST] if group[0].passage.spot else [*firsts.values()][:_MOST]
        options = {item: words_of(item.candidate) for item in distinct if len(distinct) > 1}
        for item in group:
            own = options.get(item if item.passage.spot else firsts[item.value], [])
            own = [w for w in own if not all(w in other for other in options.values())]
            item.condition = ", ".join(filter(None, (item.condition, *own[:1]))) or None


def _reads_alike(one: Candidate, other: Candidate) -> bool:
    """Hours may have their opening in another cell."""
    return one.text == other.text and (one.hours and one.hours.opens) == (
        other.hours and other.hours.opens
    )
