"""What a reviewer calls the change where it is a product's listing: a launch or a delisting."""

from collections.abc import Mapping, Sequence

from ruledelta.model import Filing
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.fields import EVENTS, FIELDS, OTHER
from ruledelta.terms.products.catalogue import Listing
from ruledelta.terms.records import Change, Statement


def with_listings(
    filing: Filing, changes: Sequence[Change], specs: Mapping[Listing, Sequence[Statement]]
) -> list[Change]:
    """A delisted product has that one change, and a new one has a change for each of its terms."""
    gone = delisted(changes)
    kept = [c for c in changes if c.latest.listing not in gone or c.latest.field == "listing"]
    kept = [
        c for c in kept if (c.latest.field not in EVENTS or c.latest.listing) and not _is_noise(c)
    ]
    if filing.kind != "product_certification":
        return kept + _of_new_ways(kept, specs)
    amended = {change.latest.listing for change in kept if change.before and change.before.by_marks}
    new = [
        Change(None, spec, set(spec.doubts))
        for listing, found in specs.items()
        for spec in found
        if listing not in amended and listing not in gone
    ]
    return new + [
        c
        for c in kept
        if c.latest.field == "listing"
        or (c.latest.listing in amended and (c.before or c.latest.field != OTHER))
    ]


def _of_new_ways(
    changes: Sequence[Change], specs: Mapping[Listing, Sequence[Statement]]
) -> list[Change]:
    """Where a product becomes eligible for BTIC, its BTIC tick is new, however it is worded."""
    changed = {(c.latest.listing, c.latest.field, c.latest.cases) for c in changes}
    found = []
    for change in changes:
        event = change.latest
        for spec in (
            specs.get(event.listing, ())
            if event.listing and event.value == "eligible" and change.after
            else ()
        ):
            is_its = spec.cases == event.cases or (
                event.cases == ("block trade",) and spec.field == "block_minimum"
            )
            if (
                is_its
                and spec.candidate.form == "figure"
                and (spec.listing, spec.field, spec.cases) not in changed
            ):
                found.append(Change(None, spec, spec.doubts | change.doubts))
    return found


def delisted(changes: Sequence[Change]) -> set[Listing | None]:
    """The products that surely go. One that may not keeps its terms."""
    listings = (
        c
        for c in changes
        if c.latest.field == "listing" and c.after and not c.doubts - {"date", "marks"}
    )
    return {change.latest.listing for change in listings} - {None}


def _is_noise(change: Change) -> bool:
    """A figure of no field in an example, or one that comes or goes with a whole rule."""
    if change.latest.field != OTHER:
        return change.latest.field in EVENTS and not change.after
    passage = change.latest.passage
    is_example = any(
        hit.name == "example" and hit.start < change.latest.candidate.start
        for hit in passage.words.hits["signal"]
    )
    return is_example or (len(change.sides) < 2 and passage.section.status in ("added", "deleted"))


def in_lost_underlines(
    specs: Mapping[Listing, Sequence[Statement]],
    changes: Sequence[Change],
    letter: Sequence[Passage],
) -> list[Change]:
    """Where underlines are lost, a term may be new if the letter says that it provides for one."""
    announced = {
        hit.name
        for passage in letter
        if "introducing" in passage.words.signals
        for hit in (*passage.words.hits["field"], *passage.words.hits["hint"])
        if FIELDS[hit.name].rare or hit in passage.words.hits["field"]
    }
    announced -= {change.latest.field for change in changes}
    return [
        Change(None, spec, spec.doubts | {"marks"})
        for found in specs.values()
        for spec in found
        if spec.field in announced and "insertions_unmarked" in spec.passage.section.doubts
    ]
