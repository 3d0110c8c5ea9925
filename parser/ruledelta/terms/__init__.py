"""Products, their specs and the deltas between the two sides of a filing.

The steps, in order: `context`, `products`, `candidates`, `resolve` (on `evidence`, by `scoring`),
`statements`, `changes`, `specs` and the `ledger`. Every row has a verbatim quote and an anchor, and
says what about it is in doubt.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ruledelta.model import Delta, Filing, Product, Section, Side, Unread
from ruledelta.sides import is_marked, own_runs, walk
from ruledelta.terms import ledger, rows
from ruledelta.terms.candidates import find_candidates
from ruledelta.terms.candidates.twins import join_twins
from ruledelta.terms.candidates.versions import join_versions
from ruledelta.terms.changes import find_changes
from ruledelta.terms.changes.dating import date_changes
from ruledelta.terms.changes.events import delisted, in_lost_underlines, with_listings
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.context.walk import passages
from ruledelta.terms.evidence.scene import Scene
from ruledelta.terms.products.discovery import discover
from ruledelta.terms.products.names import heading_name
from ruledelta.terms.products.roster import Roster
from ruledelta.terms.qualifiers import own_phrase
from ruledelta.terms.records import Candidate, Change, Statement
from ruledelta.terms.resolve import resolve
from ruledelta.terms.scoring import Judge
from ruledelta.terms.specs import standing
from ruledelta.terms.statements import statements_of, tell_apart

__all__ = ["Statement", "Terms", "explain", "read_terms"]

# A rulebook of more passages than this is read for its products' chapters alone.
_LONG = 1000


@dataclass(frozen=True)
class Terms:
    """A filing's rows, and what the checks and `explain` need to know about them."""

    products: list[Product]
    deltas: list[Delta]
    unread: list[Unread]
    roster: Roster
    candidates: list[Candidate]
    statements: list[Statement]
    changes: list[Change]


def read_terms(filing: Filing, sections: Sequence[Section], judge: Judge | None = None) -> Terms:
    judge = judge or Judge()
    after = _worth_reading(filing, passages(filing, sections, "after"))
    before = _touched(filing, sections)
    roster = discover([*after, *before], filing)
    new, old = (_scene(filing, roster, side) for side in (after, before))
    news, olds = ([c for found in s.candidates.values() for c in found] for s in (new, old))
    join_twins(olds, news)
    join_versions(new.candidates)
    sides: tuple[tuple[Side, list[Candidate]], ...] = (("before", olds), ("after", news))
    new.marked = {side: {c.value for c in found if c.is_marked} for side, found in sides}
    resolve(new, judge)
    resolve(old, judge)
    statements = [*statements_of(new, after), *statements_of(old, before)]
    if filing.kind == "product_certification":
        statements = _of_the_subject(statements, roster)
    changes = find_changes(statements)
    gone = delisted(changes)
    specs = {
        item: found for item, found in standing(statements, changes).items() if item not in gone
    }
    for found in specs.values():
        tell_apart(found, lambda candidate: own_phrase(candidate, new))
    changes += in_lost_underlines(specs, changes, [p for p in after if p.origin == "letter"])
    changes = with_listings(filing, changes, specs)
    date_changes(changes, after, new, judge)
    changed = {change.latest.listing for change in changes}
    listings = [
        item for item in roster.listings if item.is_subject or item in specs or item in changed
    ]
    order = {listing: index for index, listing in enumerate(listings)}
    changes.sort(key=lambda change: order.get(change.latest.listing, len(order)))  # type: ignore[arg-type]
    unread = ledger.settle(
        filing, news + olds, statements, [s for found in specs.values() for s in found], changes
    )
    return Terms(
        [rows.product_of(listing, specs.get(listing, ())) for listing in listings],
        [rows.delta_of(change) for change in changes],
        [rows.unread_of(candidate) for candidate in unread],
        roster,
        news + olds,
        statements,
        changes,
    )


def explain(filing: Filing, sections: Sequence[Section]) -> Iterator[str]:
    """For each candidate, lines that say what became of it, on what evidence, and over what."""
    judge = Judge()
    terms = read_terms(filing, sections, judge)
    dates = {change.latest.candidate: change.date for change in terms.changes}
    for candidate in terms.candidates:
        yield from ledger.explanation(candidate, judge)
        if choice := dates.get(candidate):
            yield f"  date: {ledger.contest('date', choice, judge)}"


def _touched(filing: Filing, sections: Sequence[Section]) -> list[Passage]:
    """The passages of the before side that the marks make differ from the after side."""
    if not any(is_marked(own_runs(section)) for section, _ in walk(sections)):
        return []
    return [passage for passage in passages(filing, sections, "before") if passage.is_touched]


def _worth_reading(filing: Filing, side: list[Passage]) -> list[Passage]:
    """Most of a rulebook is about no product, and can give no spec."""
    if filing.kind != "rulebook" or len(side) <= _LONG:
        return side
    return [
        passage
        for passage in side
        if passage.is_touched
        or any(
            heading_name(other.text)
            for other in (*passage.titles, *passage.headed("row", "column"))
        )
        or (passage.is_heading and heading_name(passage.text))
    ]


def _scene(filing: Filing, roster: Roster, side: Sequence[Passage]) -> Scene:
    found = {passage: find_candidates(passage, roster.mentions) for passage in side}
    return Scene(filing, roster, {passage: own for passage, own in found.items() if own})


def _of_the_subject(statements: Sequence[Statement], roster: Roster) -> list[Statement]:
    """A certification names other products only to compare them with the new ones."""
    kept, certified = [], {None, *roster.certified}
    for item in statements:
        if item.listing not in certified and not item.by_marks:
            item.doubts.add("product")
        if item.listing is None or item.listing.is_subject or item.by_marks:
            kept.append(item)
        else:
            item.candidate.fate = "excluded: someone else's product"
    return kept
