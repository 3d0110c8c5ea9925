"""Whose term a candidate is: some of the filing's products, or a general rule's."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from ruledelta.terms.context.passages import Passage
from ruledelta.terms.evidence.binding import add_binding, add_home, add_kind_of_column, add_lead_in
from ruledelta.terms.evidence.proposals import SAMPLE, Options, is_excluded, proposals
from ruledelta.terms.evidence.scene import Scene, Sighting, hits
from ruledelta.terms.fields import OF_OPTIONS
from ruledelta.terms.products.catalogue import Listing
from ruledelta.terms.products.mentions import Class, Products, classes
from ruledelta.terms.records import Candidate

_OWN = ("clause", "sentence", "row", "column", "beside", "lead-in", "run-in", "listed below")


def product_options(candidate: Candidate, scene: Scene) -> dict[Products | None, set[str]]:
    options: Options = defaultdict(set)
    options[None] |= {
        "general",
        f"general {candidate.field_name}",
        f"general in a {candidate.passage.origin}",
    }
    for named, evidence in proposals(candidate, scene):
        options[scene.roster.in_order(named)].update(evidence)
    wanted = _class_of(candidate, scene)
    _add_narrowed(options, candidate, wanted)
    _add_remainders(options, candidate, scene)
    add_home(options, candidate, scene)
    add_binding(options, candidate, scene)
    add_lead_in(options, candidate, scene)
    add_kind_of_column(options, candidate, scene)
    closest = next(
        (name for names in options.values() for name in names if name.startswith("closest, ")),
        "closest, none",
    )
    for products, names in options.items():
        names.update(
            _fit(products, candidate, wanted, scene) if products else _generality(candidate, scene)
        )
        if "only named in passing" in names and not any(name.startswith(_OWN) for name in names):
            names.add("named in passing, and elsewhere")
        if not products or "the filing's" in names:
            names.add(f"{'all' if products else 'general'}, though {closest}")
    return {products: names for products, names in options.items() if products != ()}


def _class_of(candidate: Candidate, scene: Scene) -> Sighting[Class] | None:
    """The closest words such as "both futures" that are no part of a product's name."""

    def find(passage: Passage) -> list[Class]:
        named = scene.mentions.lists(passage.text)
        taken = [(m.start, m.end) for m in named]
        units = [(c.start, c.end) for c in scene.candidates.get(passage, ()) if c.quantity]
        return [
            found
            for found in classes(passage.words)
            if not any(
                start <= found.start < end for start, end in taken + ([] if found.kind else units)
            )
        ]

    near = [
        s
        for s in scene.sightings(candidate, find)
        if not s.place.startswith(("paragraph", "caption", "outer"))
    ]
    return next(
        (s for s in near if s.item.kind or s.item.number or s.item.is_plural),
        near[0] if near else None,
    )


def _add_narrowed(options: Options, candidate: Candidate, wanted: Sighting[Class] | None) -> None:
    """Each set without its products of the wrong kind, by "the futures" or by its field."""
    kinds = {"option" if candidate.field_name in OF_OPTIONS else None, wanted and wanted.item.kind}
    if candidate.field_name in ("contract_size", "settlement_method", "multiplier", "price_limit"):
        kinds.add("futures")
    for products, names in list(options.items()):
        for kind in sorted(filter(None, kinds)) if products and len(products) <= SAMPLE else ():
            narrowed = tuple(item for item in products or () if item.kind == kind)
            if narrowed != products:
                options[narrowed] |= {*(name.removeprefix("wider, ") for name in names), "narrowed"}


def _add_remainders(options: Options, candidate: Candidate, scene: Scene) -> None:
    """For "all but Oat futures", each set without the products that are left out."""
    passages = [candidate.passage, *candidate.passage.headed("row", "column", "lead-in")]
    left_out = {
        item
        for p in passages
        for m in scene.mentions.lists(p.text)
        if is_excluded(p, m, candidate)
        for item in m.products
    }
    words, previous = candidate.passage.words, candidate.previous
    lead = [
        word
        for word, following in pairwise(words.between(*candidate.clause))
        if following not in ("than", "month", "time")
    ]
    if previous and previous.products and not {"other", "remaining"}.isdisjoint(lead):
        for products, names in list(options.items()):
            if products and len(products) <= SAMPLE and set(products) > set(previous.products):
                rest = tuple(item for item in products if item not in previous.products)
                options[rest] |= {*names, "the others"}
                names.add("not the others")
    for products in [
        products for products in options if products and not left_out.isdisjoint(products)
    ]:
        names = options[products]
        options[tuple(item for item in products if item not in left_out)] |= {
            *names,
            "without those left out",
        }
        names.add("left out")


def _fit(
    products: Products, candidate: Candidate, wanted: Sighting[Class] | None, scene: Scene
) -> Iterator[str]:
    sample: tuple[Listing, ...] = products[:SAMPLE]
    size = "one" if len(products) == 1 else "several"
    kinds = "+".join(sorted({str(item.kind) for item in sample}))
    yield from (size, f"{size} {candidate.form}", f"{candidate.field_name} of {kinds}")
    if not all(item.is_subject for item in sample):
        yield "only named in passing"
    if wanted:
        own, where = wanted.item, wanted.place.split()[0]
        if own.kind:
            yield f"{'of' if kinds == own.kind else 'not of'} the kind in its {where}"
        if own.number:
            yield f"{'not ' * (own.number != len(products))}as many as its {where} says"
        if own.is_all and where == "clause":
            yield f"{size}, where its clause says each"
        yield f"{size}, where its {where} is {'plural' if own.is_plural else 'singular'}"
    stated = [
        other
        for item in sample
        for other in scene.stated[item, candidate.field_name][-4:]
        if other.passage is not candidate.passage
    ]
    if any(
        other.value != candidate.value and other.tense == "same" for other in stated
    ) and not any(other.value == candidate.value for other in stated):
        yield "has another value"
    if not scene.gone.isdisjoint(sample):
        yield "is delisted"
    if any(item in scene.roster.struck for item in sample):
        yield f"is struck out, for a {candidate.form}"


def _generality(candidate: Candidate, scene: Scene) -> Iterator[str]:
    for sighting in scene.sightings(candidate, hits("signal", ["general"])):
        yield f"'all contracts' in {sighting.place}"
        yield "'all contracts' is near"
    yield f"general, among {min(len(scene.roster.subject), 2)} products"
    if scene.filing.kind == "product_certification":
        yield "general, in a certification"
