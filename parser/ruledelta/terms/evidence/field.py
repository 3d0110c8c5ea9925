"""Which field a candidate is of, or whether it is no term at all."""

import re
from collections import defaultdict
from collections.abc import Callable

from ruledelta.dates import MONTHS
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.context.words import Hit, fold, word_list
from ruledelta.terms.evidence.scene import Scene, hits, relation, turn_names
from ruledelta.terms.evidence.wording import joint, words_around
from ruledelta.terms.exclusions import counts_something
from ruledelta.terms.fields import FIELDS, NO_TERM, OTHER
from ruledelta.terms.records import Candidate
from ruledelta.terms.values.units import kind_of, same_value

_ECHOES = 6
_OF_AN_INDEX = frozenset(("index", "point", "time", "x", "×", "*", "multiplier", "multiplied"))
_AGAINST = ("history", "example", "rival", "rejected", "statistic", "proviso", "unrelated")
_MOVING = ("raising", "lowering", "changing")
_LINKS = (["is"], ["be"], ["are"], ["of"], [":"])
_IN_HEADS = [
    f"{word}: {place}"
    for word in ("named", "kin named")
    for place in ("column", "row", "beside", "clause left")
]
_MONTHS = {fold(month.title()) for month in MONTHS}


def field_options(candidate: Candidate, scene: Scene) -> dict[str, set[str]]:
    found: defaultdict[str, set[str]] = defaultdict(set)
    for kind, word in (("field", "named"), ("hint", "hinted")):
        for sighting in scene.sightings(candidate, _names(kind, candidate, scene)):
            named = sighting.passage.words.names(kind)
            evidence = [
                *sighting.names,
                *turn_names(candidate, named.index(sighting.item.name), len(named)),
            ]
            if len(named) == 1:
                evidence.append(f"{sighting.place}, alone")
            found[sighting.item.name].update(f"{word}: {name}" for name in evidence)
    for name in candidate.fields:
        if kin := FIELDS[name].kin:
            seen = scene.sightings(candidate, hits("field", kin))[:1]
            found[name].update(f"kin named: {place}" for s in seen for place in ("near", s.place))
    _add_both(found)
    _add_column(found, candidate, scene)
    _add_said_before(found, candidate, scene)
    _add_other_heads(found, candidate)
    _add_own_head(found, candidate)
    options = {
        name: found[name]
        for name in candidate.fields
        if not FIELDS[name].rare or _is_near(found[name])
    }
    for name, names in options.items():
        names.update(_plainly_named(name, names, candidate))
        if candidate.value == "none" and "named: closest" in names:
            names.add("none, beside its name")
        names.add("a field" if names else "nothing speaks of it")
    elsewhere = {f"something else is {name}" for name in found[OTHER] if name.startswith("named")}
    if candidate.form == "figure":
        options[OTHER] = elsewhere
    return {NO_TERM: elsewhere, **options}


def _add_both(found: dict[str, set[str]]) -> None:
    """A hint in the clause and the name further off say more together than apart."""
    for names in found.values():
        if "hinted: closest" in names and any(name.startswith("named") for name in names):
            names.add("hinted closest, and named")
        if len({name.split(",")[0] for name in names if name.startswith("hinted")}) > 2:
            names.add("hinted in several places")


def _add_column(found: dict[str, set[str]], candidate: Candidate, scene: Scene) -> None:
    """A table's title does not speak for a column whose head says something else."""
    passage = candidate.passage
    heads = [head for head in passage.headed("column")[:2] if not scene.mentions.lists(head.text)]
    others = {
        name
        for cell in passage.headed("beside")
        for head in cell.headed("column")
        for name in head.words.names("field")
    }
    is_telling = any(_has_own_words(head) for head in heads)
    for name, names in found.items():
        if not any(place in names for place in _IN_HEADS):
            names.update(
                ["its column says something else"] * is_telling,
                ["another column is its field's"] * (name in others),
            )


def _has_own_words(head: Passage) -> bool:
    words = head.words
    known = [hit for kind in ("qualifier", "head", "hint") for hit in words.hits[kind]]
    known += [
        hit
        for hit in words.hits["signal"]
        if hit.name in ("past", "future", "now", "condition", "session", "until", "onwards")
    ]
    aside = head.text.find("(") % (len(head.text) + 1)
    rest = [
        word
        for word, start in zip(words.folded, words.starts, strict=True)
        if start < aside
        and word.isalpha()
        and not any(hit.start <= start < hit.end for hit in known)
    ]
    return bool(
        {*rest} - word_list("words", "small") - _MONTHS - {"value", "amount", "specification"}
    )


def _is_near(names: set[str]) -> bool:
    return any(name.startswith(("named", "as the last: same")) for name in names)


def field_context(candidate: Candidate, scene: Scene) -> list[str]:
    passage, quantity = candidate.passage, candidate.quantity
    found = words_around(candidate, scene)
    kind = (
        kind_of(candidate.unit)
        if quantity
        else f"{candidate.form} {candidate.value}"
        if not candidate.hours
        else "hours"
    )
    is_alone = candidate.end - candidate.start >= len(passage.text) - 2
    place = "alone in its cell" if is_alone else "in a cell" if passage.spot else "in a sentence"
    found += [f"is {kind}", f"is {kind}, {place}", place]
    if not quantity and not candidate.hours:
        found.append(f"says '{' '.join(passage.words.between(candidate.start, candidate.end))}'")
    if re.fullmatch(r"199\d|20(?:0[1-9]|[12]\d)", candidate.text):
        found.append("looks like a year")
    if (
        candidate.hours
        and candidate.hours.minutes <= 60
        and "pre_open" not in passage.words.signals
    ):
        found.append("an hour or less")
    if candidate.is_marked:
        found.append("replaced" if candidate.twin else "marked")
    if passage.spot and passage.spot.is_head:
        found.append("in a head")
    if passage.is_heading:
        found.append("in a heading")
    if quantity and quantity.amount is not None:
        size = quantity.amount.adjusted() if quantity.amount else 0
        digits = len(quantity.value.replace(".", "").strip("0"))
        found += [f"{kind} of size {max(-3, min(size, 6))}", f"{min(digits, 4)} significant digits"]
        found += ["per contract"] * quantity.per_contract + [f"{kind} in words"] * quantity.in_words
        found += [
            f"'{word}' in its unit"
            for word in passage.words.between(candidate.start, candidate.end)[-1:]
            if word.isalpha() and kind != "physical"
        ]
    if quantity and counts_something(candidate):
        found.append("counts something")
    if previous := candidate.previous:
        near = relation(previous.passage, passage)
        found.append(f"{kind} follows {previous.field_name}: {near}")
        found.append(f"follows {previous.field_name}: {joint(previous, candidate, scene)}")
    found += _last_in_sentence(candidate, scene)
    return found


def _last_in_sentence(candidate: Candidate, scene: Scene) -> list[str]:
    """A figure that follows one that was no term is seldom a term."""
    earlier = [
        c
        for c in scene.candidates[candidate.passage]
        if c.start < candidate.start and c.form == candidate.form
    ]
    if not earlier or earlier[-1].field_name != NO_TERM or earlier[-1] is candidate.beside:
        return []
    return ["follows no term", f"follows no term: {joint(earlier[-1], candidate, scene)}"]


def _add_said_before(found: defaultdict[str, set[str]], candidate: Candidate, scene: Scene) -> None:
    for echo in scene.taken[candidate.value][-_ECHOES:]:
        if same_value(echo, candidate) and echo.field_name in candidate.fields:
            found[echo.field_name].add(f"same value: {relation(echo.passage, candidate.passage)}")
    if (previous := candidate.previous) and previous.field_name in candidate.fields:
        alike = (
            "same unit"
            if previous.unit == candidate.unit
            else "no unit"
            if not candidate.unit
            else "other unit"
        )
        near = relation(previous.passage, candidate.passage)
        found[previous.field_name] |= {
            f"as the last: {joint(previous, candidate, scene)}",
            f"as the last: {near}, {alike}",
        }
        if not any(name.startswith("named: clause") for names in found.values() for name in names):
            found[previous.field_name].add(f"as the last: {near}, and none is named")


def _add_other_heads(found: dict[str, set[str]], candidate: Candidate) -> None:
    """Hours in a rule or a row on price limits are seldom the trading hours."""
    passage = candidate.passage
    heads = (*passage.headed("run-in", "row"), *passage.titles[: 0 if passage.spot else 2])
    named = next(filter(None, (head.words.names("field") for head in heads)), [])
    for name, names in found.items() if named else ():
        if {name, *FIELDS[name].kin}.isdisjoint(named):
            is_own = any(evidence.startswith("named: clause") for evidence in names)
            names.add(
                "named under another's head" if is_own else f"{candidate.form} under another's head"
            )


def _names(kind: str, candidate: Candidate, scene: Scene) -> Callable[[Passage], list[Hit]]:
    """Finds the names or hints of its fields, but for those in a product's name: "Rent Futures"."""

    def find(passage: Passage) -> list[Hit]:
        found = [hit for hit in passage.words.hits[kind] if hit.name in fields]
        named = [m for m in scene.mentions.each(passage.text) if m.how == "name"] if found else []
        return [hit for hit in found if not any(m.start <= hit.start < m.end for m in named)]

    fields = (*candidate.fields, OTHER)
    return find


def _add_own_head(found: defaultdict[str, set[str]], candidate: Candidate) -> None:
    """A figure alone in its cell is of the field that its column or its row names, if one does."""
    passage = candidate.passage
    if not passage.spot or passage.words.hits["field"] or passage.words.hits["hint"]:
        return
    heads = (*passage.headed("column"), *passage.headed("row")[:1], *passage.headed("corner"))
    named = {name for head in heads for name in head.words.names("field")}
    hinted = {name for head in heads for name in head.words.names("hint")}
    for name in candidate.fields if named else ():
        if name not in named | hinted and named.isdisjoint(FIELDS[name].kin):
            found[name].add("its heads name another")


def _plainly_named(field: str, names: set[str], candidate: Candidate) -> list[str]:
    """The two forms in which most terms are stated, and a field that is seldom named in vain."""
    passage, found = candidate.passage, []
    if (
        passage.spot
        and candidate.start < 3
        and not names.isdisjoint(("named: row", "named: column", "named: closest, beside"))
    ):
        found.append("first in a cell under its name")
    heads = (passage, *(near.passage for near in passage.heads), *passage.titles)
    if field == "multiplier" and all(_OF_AN_INDEX.isdisjoint(head.words.folded) for head in heads):
        return ["no index is near"]
    is_item = not passage.spot and candidate.start == 0 and not passage.text.isdigit()
    if is_item and not names.isdisjoint(("named: title", "named: outer title")):
        found.append("first in a rule under its name")
    lead = passage.words.before(candidate.start, 1)
    if (
        "named: clause left, past 0 figures" in names
        and "named: closest" in names
        and lead in _LINKS
    ):
        found.append("its name, and then 'is'")
    is_clear = passage.words.signals.isdisjoint(_AGAINST) and not counts_something(candidate)
    is_clear = is_clear and not passage.is_background
    if is_clear and found:
        found.append("plainly named, and nothing is against it")
    is_moved = lead in (["from"], ["to"]) and not passage.words.signals.isdisjoint(_MOVING)
    if is_clear and is_moved and "named: closest" in names:
        found.append("named, and said to move")
    if (
        FIELDS[field].rare
        and ("named: closest" in names or "named: title" in names)
        and field != "fee"
    ):
        found.append(f"a rare field is named, for {kind_of(candidate.unit)}")
    return found
