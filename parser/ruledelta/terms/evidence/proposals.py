"""The sets of products that the words around a candidate put forward."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice, takewhile

from ruledelta.terms.context.passages import Passage
from ruledelta.terms.context.roles import role_of
from ruledelta.terms.evidence.scene import Scene, Sighting, relation, turn_names
from ruledelta.terms.products.mentions import Mention, Products
from ruledelta.terms.records import Candidate
from ruledelta.terms.values.numerals import CARDINALS
from ruledelta.terms.values.units import same_value

Options = defaultdict[Products | None, set[str]]
_HEADS = (
    "column",
    "row",
    "beside",
    "banner",
    "corner",
    "title",
    "outer title",
    "heading",
    "run-in",
    "lead-in",
)
# "$50 times the " before the name of an index, which is no product
_TIMES = re.compile(r"(?:\btimes|\b[x×]|multiplied by) (?:the )?(?:value of the )?$")
_PASSAGES_BACK = 30
# Evidence about a set looks at so many of its products; the bound keeps a long table linear.
SAMPLE = 40


def proposals(candidate: Candidate, scene: Scene) -> Iterator[tuple[Products, list[str]]]:
    """Each set, with the names of its evidence. One set may be proposed several times."""
    for source in (_named, _further_back, _said_before, _listed_below, _of_the_filing):
        yield from source(candidate, scene)


def is_excluded(passage: Passage, mention: Mention, candidate: Candidate) -> bool:
    """ "other than Oat futures", but not "except for Oat futures, where it is 10"."""
    words = passage.words
    for hit in words.hits["signal"]:
        if (
            hit.name == "excluding"
            and hit.end <= mention.start
            and len(words.between(hit.end, mention.start)) < 3
        ):
            return passage is not candidate.passage or hit.start != candidate.clause[0]
    return False


def _named(candidate: Candidate, scene: Scene) -> Iterator[tuple[Products, list[str]]]:
    # A cell across the whole table is not for the heads above it alone: there may be more bands.
    cell = candidate.passage
    is_wide = cell.spot and cell.spot.is_wide and scene.roster.in_table(cell)
    spanned = cell.headed("column") if is_wide else []

    def find(passage: Passage) -> list[Mention]:
        own = scene.candidates.get(passage, ())
        return [
            mention
            for mention in scene.mentions.lists(passage.text)
            if not is_excluded(passage, mention, candidate)
            and not any(
                c.quantity
                and c.start < mention.start
                and mention.end <= c.end
                and mention.how != "code"
                for c in own
            )
            and not (passage.spot and role_of(passage) == "other")
            and passage not in spanned
            and not (mention.how == "part" and _TIMES.search(passage.text, 0, mention.start))
        ]

    by_place: defaultdict[object, list[Sighting[Mention]]] = defaultdict(list)
    for sighting in scene.sightings(candidate, find):
        mention, passage = sighting.item, sighting.passage
        names = [*sighting.names, f"{sighting.place}, by {mention.how}", f"by {mention.how}"]
        if sighting.place in ("row", "beside"):
            names.append(f"{sighting.place}, under {role_of(passage)}")
        if passage is candidate.passage:
            names += [
                f"{sighting.place}, after '{word}'"
                for word in passage.words.before(mention.start, 1)
                if word.isalpha()
            ]
        yield mention.products, [*names, *turn_names(candidate, -1, len(mention.members))]
        for index, member in enumerate(mention.members):
            if turn_names(candidate, index, len(mention.members)) == ["in turn"]:
                yield member.products, [*names, "in turn"]
        yield from _wider(sighting, names)
        by_place[sighting.place, _group_of(sighting)].append(sighting)
    for sightings in by_place.values():
        place = sightings[0].place
        firm = [s for s in sightings if s.item.how in ("code", "name", "alias")] or sightings
        products = tuple(item for s in firm for item in s.item.products)
        names = [f"all in {place}"]
        if place in _HEADS:
            names += [name for s in firm for name in s.names]
        yield products, names
        if (
            place == "column"
            and len(firm) > 1
            and len({s.passage.spot and s.passage.spot.row for s in firm}) > 1
        ):
            yield firm[0].item.products, ["lowest head"]
    lists = [
        s
        for found in by_place.values()
        for s in found
        if s.place == "beside" and s.item.how == "code"
    ]
    if len({s.passage for s in lists}) > 1 and not any(
        s.place == "row" for found in by_place.values() for s in found
    ):
        yield tuple(item for s in lists for item in s.item.products), ["all codes beside"]
    yield from _crossed(by_place.values())


def _group_of(sighting: Sighting[Mention]) -> int | None:
    """What sightings in one place share to be proposed as a set. All column heads are one set."""
    passage = sighting.passage
    if sighting.place == "column":
        return None
    if sighting.place in ("row", "beside"):
        return passage.spot.column if passage.spot else None
    return passage.block


def _wider(sighting: Sighting[Mention], names: list[str]) -> Iterator[tuple[Products, list[str]]]:
    """ "Both sorghum contracts" takes in the mini, though "sorghum" alone does not."""
    mention, words = sighting.item, sighting.passage.words
    lead = words.before(mention.start, 2)
    number = max((CARDINALS.get(word, 2 * (word == "both")) for word in lead), default=0)
    is_plural = sighting.passage.text[mention.start : mention.end].endswith(
        ("ontracts", "ptions", "roducts")
    )
    futures = tuple(item for item in mention.wider[:SAMPLE] if item.kind != "option")
    for products in dict.fromkeys((mention.products, mention.wider or mention.products, futures)):
        if number > 1 and len(products) == number:
            yield products, [*names, "as many as its number"]
        if products != mention.products:
            yield (
                products,
                [
                    f"wider, {sighting.place}",
                    f"wider, by {mention.how}",
                    f"wider, {'plural' if is_plural else 'singular'}",
                ],
            )


def _crossed(groups: Iterable[list[Sighting[Mention]]]) -> Iterator[tuple[Products, list[str]]]:
    """ "Mini" in a clause or a row, under a title that names a family, is the family's mini."""
    sets = [
        tuple(item for s in group for item in s.item.wider or s.item.products)
        for group in islice(groups, 4)
    ]
    for outer in sets[1:]:
        inside = set(outer)
        if len(both := tuple(item for item in sets[0] if item in inside)) < len(set(sets[0])):
            yield both, ["in the two closest"]


def _further_back(candidate: Candidate, scene: Scene) -> Iterator[tuple[Products, list[str]]]:
    passage = candidate.passage
    for name, others in (
        ("last heading with a product", passage.headings()),
        ("last sentence with a product", islice(passage.earlier(), _PASSAGES_BACK)),
    ):
        for other in others:
            if found := [m for m in scene.mentions.lists(other.text) if m.how != "lower"]:
                is_over = (
                    other.view.place.part == "title"
                    and other.section.label
                    and other not in passage.titles
                )
                yield (
                    tuple(item for m in found for item in m.products),
                    [f"{name}, now closed" if is_over else name],
                )
                break
    number = (passage.section.id or "").removeprefix("Chapter ")
    for length in range(len(number), 0, -1):
        if owners := scene.roster.by_chapter.get(number[:length]):
            yield owners, ["its rule's chapter"]
            break


def _said_before(candidate: Candidate, scene: Scene) -> Iterator[tuple[Products, list[str]]]:
    previous = candidate.previous
    if previous and previous.products:
        near = relation(previous.passage, candidate.passage)
        near = (
            "same clause"
            if near == "same sentence" and previous.clause == candidate.clause
            else near
        )
        is_named = any(
            candidate.clause[0] <= m.start < candidate.clause[1]
            for m in scene.mentions.lists(candidate.passage.text)
        )
        alike = "same field" if previous.field_name == candidate.field_name else "other field"
        yield (
            previous.products,
            [
                f"as the last: {near}, {alike}",
                f"as the last: {near}, {'another' if is_named else 'none'} is named",
            ],
        )
    yield from _former_or_latter(candidate, scene)
    for echo in scene.taken[candidate.value][-6:]:
        if (
            echo.field_name == candidate.field_name
            and echo.products
            and same_value(echo, candidate)
        ):
            yield (
                echo.products,
                [f"same value in a {echo.passage.origin}, for one in a {candidate.passage.origin}"],
            )


def _former_or_latter(candidate: Candidate, scene: Scene) -> Iterator[tuple[Products, list[str]]]:
    passage = candidate.passage
    said = [
        word
        for word in passage.words.between(0, candidate.clause[1])
        if word in ("former", "latter")
    ]
    for other in (passage, *islice(passage.earlier(), 4)) if said else ():
        named = list(
            dict.fromkeys(m.products for m in scene.mentions.each(other.text) if m.how != "lower")
        )
        if len(named) == 2:
            yield named[said[-1] == "latter"], ["the former or the latter"]
            return


def _listed_below(candidate: Candidate, scene: Scene) -> Iterator[tuple[Products, list[str]]]:
    passage = candidate.passage
    if not passage.spot and (listed := scene.roster.listed_after(passage)):
        is_led = "forward" in passage.words.signals or passage.text.endswith(":")
        yield listed, ["listed below, as it says" if is_led else "listed below"]
    if passage.spot and (own := scene.roster.in_table(passage)):
        heads = (passage, *passage.headed("row", "beside", "banner"))
        is_named = any(m.how != "lower" for head in heads for m in scene.mentions.lists(head.text))
        if not is_named and passage.spot.is_wide:
            yield own, ["spans the table"]
        elif not is_named and not any(
            scene.mentions.lists(h.text) for h in passage.headed("column")
        ):
            yield own, ["its table's, and no head names one"]
    if passage.spot and passage.spot.is_head:
        yield scene.roster.under(passage), ["the rows under it"]
    if candidate.field_name == "listing":
        yield scene.roster.struck, ["struck out"]


def _of_the_filing(candidate: Candidate, scene: Scene) -> Iterator[tuple[Products, list[str]]]:
    subject = scene.roster.subject
    size = "one" if len(subject) == 1 else "several"
    if scene.gone and len(subject) <= SAMPLE and candidate.field_name != "listing":
        remaining = tuple(item for item in subject if item not in scene.gone)
        yield remaining, ["the filing's", "those that stay listed"]
    recent = takewhile(
        lambda other: other.block >= candidate.passage.block - 1, candidate.passage.earlier()
    )
    named = [m for other in islice(recent, 8) for m in scene.mentions.lists(other.text)]
    yield (
        tuple(item for m in named if m.how != "lower" for item in m.products),
        ["all named of late"],
    )
    yield (
        subject,
        [
            "the filing's",
            f"the filing's {size}, in a {candidate.passage.origin}",
            f"the filing's {size}, of a {scene.filing.kind}",
        ],
    )
