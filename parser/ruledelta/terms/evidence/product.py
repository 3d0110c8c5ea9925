"""Whose term a candidate is: some of the filing's products, or a general rule's."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise, takewhile

from ruledelta.terms.context.passages import Passage
from ruledelta.terms.context.roles import role_of
from ruledelta.terms.evidence.scene import Scene, Sighting, hits, relation, turn_names
from ruledelta.terms.fields import OF_OPTIONS
from ruledelta.terms.products.catalogue import Listing
from ruledelta.terms.products.mentions import Class, Mention, Products, classes
from ruledelta.terms.products.names import SIZES, heading_name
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
_OWN = ("clause", "sentence", "row", "column", "beside", "lead-in", "run-in", "listed below")
# "$50 times the " before the name of an index, which is no product
_TIMES = re.compile(r"(?:\btimes|\b[x×]|multiplied by) (?:the )?(?:value of the )?$")
_PASSAGES_BACK = 30
# Evidence about a set looks at so many of its products; the bound keeps a long table linear.
_SAMPLE = 40


def product_options(candidate: Candidate, scene: Scene) -> dict[Products | None, set[str]]:
    options: Options = defaultdict(set)
    options[None] |= {
        "general",
        f"general {candidate.field_name}",
        f"general in a {candidate.passage.origin}",
    }
    for named, evidence in (
        *_named(candidate, scene),
        *_further_back(candidate, scene),
        *_said_before(candidate, scene),
        *_listed_below(candidate, scene),
        *_of_the_filing(candidate, scene),
    ):
        options[scene.roster.in_order(named)].update(evidence)
    wanted = _class_of(candidate, scene)
    _add_narrowed(options, candidate, wanted)
    _add_remainders(options, candidate, scene)
    _add_home(options, candidate, scene)
    _add_binding(options, candidate, scene)
    _add_lead_in(options, candidate, scene)
    _add_kind_of_column(options, candidate, scene)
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


def _add_home(options: Options, candidate: Candidate, scene: Scene) -> None:
    """A product's own chapter or spec sheet is about that product, whatever others it names."""
    passage = candidate.passage
    titles = (
        *passage.headed("banner"),
        *(
            h
            for h in passage.headings()
            if h in passage.titles or not h.section.label or h.view.place.part != "title"
        ),
        *passage.titles,
    )
    home = next(
        (
            found[0].products
            for title in titles
            if (found := scene.mentions.lists(title.text))
            and heading_name(title.text)
            and found[0].products[0].is_subject
        ),
        (),
    )
    for products, names in options.items() if home else ():
        is_inside = (
            products is not None and len(products) <= len(home) and set(products) <= set(home)
        )
        names.add(f"{'at home' if is_inside else 'away from home'}, in a {passage.origin}")
        names.add("at home" if is_inside else "away from home")


def _add_binding(options: Options, candidate: Candidate, scene: Scene) -> None:
    """A head or a chapter's title that is a name binds. Only nearer words can overrule it."""
    passage = candidate.passage
    nearer = [passage, *passage.headed("run-in", "lead-in"), *passage.earlier_in_block()]
    chapters = [title for title in passage.titles if title.section.kind == "chapter"]
    for heads in (
        passage.headed("row", "beside", "column"),
        *([head] for head in (*passage.headed("banner", "corner"), *passage.titles)),
    ):
        nearer += heads
        binds = (head for head in heads if head.spot or head in chapters)
        if any(_is_a_name(head, scene) for head in binds):
            break
        if heads and heads[0] in passage.titles and passage.heading:
            nearer.append(passage.heading)
    else:
        # In a rulebook, a chapter of no product is for all of them.
        if (
            scene.filing.kind != "rulebook"
            or not chapters
            or any(scene.mentions.lists(title.text) for title in passage.titles)
        ):
            return
        heads = chapters
    allowed = {
        item
        for other in nearer
        for mention in scene.mentions.lists(other.text)
        if other.spot
        or other in chapters
        or mention.how not in ("part", "lower")
        or other.is_heading
        for item in _meant(mention)
    }
    is_open = bool(passage.spot and passage.spot.is_wide) or "forward" in passage.words.signals
    for products, names in options.items() if not is_open else ():
        if products and not allowed.issuperset(products[:_SAMPLE]):
            names.add("against its heads" if heads[0].spot else "against its chapter")
        elif not products and heads[0].spot:
            names.add("against its heads")


def _is_excluded(passage: Passage, mention: Mention, candidate: Candidate) -> bool:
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
            if not _is_excluded(passage, mention, candidate)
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
        is_cell = sighting.place in ("column", "row", "beside")
        by_place[
            sighting.place,
            passage.spot.column
            if is_cell and passage.spot and sighting.place != "column"
            else None
            if is_cell
            else passage.block,
        ].append(sighting)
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


def _wider(sighting: Sighting[Mention], names: list[str]) -> Iterator[tuple[Products, list[str]]]:
    """ "Both sorghum contracts" takes in the mini, though "sorghum" alone does not."""
    mention, words = sighting.item, sighting.passage.words
    lead = words.before(mention.start, 2)
    number = max((CARDINALS.get(word, 2 * (word == "both")) for word in lead), default=0)
    is_plural = sighting.passage.text[mention.start : mention.end].endswith(
        ("ontracts", "ptions", "roducts")
    )
    futures = tuple(item for item in mention.wider[:_SAMPLE] if item.kind != "option")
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
    if scene.gone and len(subject) <= _SAMPLE and candidate.field_name != "listing":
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
        for kind in sorted(filter(None, kinds)) if products and len(products) <= _SAMPLE else ():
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
        if _is_excluded(p, m, candidate)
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
            if products and len(products) <= _SAMPLE and set(products) > set(previous.products):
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
    sample: tuple[Listing, ...] = products[:_SAMPLE]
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


def _add_kind_of_column(options: Options, candidate: Candidate, scene: Scene) -> None:
    """A cell under "Options" is for options, and one that spans "Futures" too is for both."""
    heads = [
        head for head in candidate.passage.headed("column") if not scene.mentions.lists(head.text)
    ]
    kinds = {found.kind for head in heads for found in classes(head.words)} - {None}
    for products, names in list(options.items()) if kinds == {"option"} else ():
        twins = [
            item for own in (products or ())[:_SAMPLE] for item in scene.roster.options_on(own)
        ]
        if twins and "closest" in names:
            options[scene.roster.in_order(twins)] |= names
    for products, names in options.items() if kinds else ():
        if {item.kind for item in (products or ())[:_SAMPLE]} != kinds:
            names.add("not of its column's kind")


def _meant(mention: Mention) -> Products:
    """ "Rye" may be the futures or the options, but not the Mini where there is a plain Rye."""
    if mention.how == "name" or len(mention.wider) > _SAMPLE:
        return mention.products
    own = {item.words for item in mention.products}
    return (
        *mention.products,
        *(
            item
            for item in mention.wider
            if item.words in own
            or (item.kind == "option" and SIZES.isdisjoint(item.words - mention.products[0].words))
        ),
    )


def _is_a_name(head: Passage, scene: Scene) -> bool:
    found = scene.mentions.lists(head.text)
    is_all = len(found) == 1 and found[0].end - found[0].start == len(head.text)
    return bool(found and (is_all or heading_name(head.text) or role_of(head) in ("name", "code")))


def _add_lead_in(options: Options, candidate: Candidate, scene: Scene) -> None:
    """The items after "For Rye futures, the Exchange will:" are Rye's, if they name no other."""
    passage = candidate.passage
    leads = [] if scene.mentions.lists(passage.text) else passage.headed("run-in", "lead-in")
    found = next(filter(None, (scene.mentions.lists(lead.text) for lead in leads)), [])
    named = {item for m in found if m.how in ("name", "code") for item in m.products[:_SAMPLE]}
    for products, names in options.items() if named else ():
        if not named.issuperset((products or [None])[:_SAMPLE]):
            names.add("against its lead-in")
