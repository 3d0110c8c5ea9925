"""Heads, titles and lead-ins that bind a candidate to their products, against other sets."""

from ruledelta.terms.context.passages import Passage
from ruledelta.terms.context.roles import role_of
from ruledelta.terms.evidence.proposals import SAMPLE, Options
from ruledelta.terms.evidence.scene import Scene
from ruledelta.terms.products.mentions import Mention, Products, classes
from ruledelta.terms.products.names import SIZES, heading_name
from ruledelta.terms.records import Candidate


def add_home(options: Options, candidate: Candidate, scene: Scene) -> None:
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


def add_binding(options: Options, candidate: Candidate, scene: Scene) -> None:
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
        if products and not allowed.issuperset(products[:SAMPLE]):
            names.add("against its heads" if heads[0].spot else "against its chapter")
        elif not products and heads[0].spot:
            names.add("against its heads")


def _meant(mention: Mention) -> Products:
    """ "Rye" may be the futures or the options, but not the Mini where there is a plain Rye."""
    if mention.how == "name" or len(mention.wider) > SAMPLE:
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


def add_lead_in(options: Options, candidate: Candidate, scene: Scene) -> None:
    """The items after "For Rye futures, the Exchange will:" are Rye's, if they name no other."""
    passage = candidate.passage
    leads = [] if scene.mentions.lists(passage.text) else passage.headed("run-in", "lead-in")
    found = next(filter(None, (scene.mentions.lists(lead.text) for lead in leads)), [])
    named = {item for m in found if m.how in ("name", "code") for item in m.products[:SAMPLE]}
    for products, names in options.items() if named else ():
        if not named.issuperset((products or [None])[:SAMPLE]):
            names.add("against its lead-in")


def add_kind_of_column(options: Options, candidate: Candidate, scene: Scene) -> None:
    """A cell under "Options" is for options, and one that spans "Futures" too is for both."""
    heads = [
        head for head in candidate.passage.headed("column") if not scene.mentions.lists(head.text)
    ]
    kinds = {found.kind for head in heads for found in classes(head.words)} - {None}
    for products, names in list(options.items()) if kinds == {"option"} else ():
        twins = [item for own in (products or ())[:SAMPLE] for item in scene.roster.options_on(own)]
        if twins and "closest" in names:
            options[scene.roster.in_order(twins)] |= names
    for products, names in options.items() if kinds else ():
        if {item.kind for item in (products or ())[:SAMPLE]} != kinds:
            names.add("not of its column's kind")
