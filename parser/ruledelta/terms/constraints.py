"""What must hold once each candidate has its field: units fit, and a column has one role."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from ruledelta.terms.context.roles import side_of
from ruledelta.terms.evidence.scene import Scene
from ruledelta.terms.fields import FIELDS, NO_TERM, OTHER
from ruledelta.terms.records import Candidate
from ruledelta.terms.values.quantities import TICKER
from ruledelta.terms.values.scales import scale_of
from ruledelta.terms.values.units import kind_of

_MOVE = re.compile(
    r",? ?\(?(?:to|(?:up |down )?from|instead of|rather than|in (?:place|lieu) of|→|->"
    r"|was|previously:?|currently|formerly|against|with) (?:the (?:present|current|existing) )?"
)
_SIDES = "before", "after"
_SURE_OF_BOTH, _SURE_OF_ONE = 0.98, 0.9
# These are stated twice over, as in "0.0025 points (¼ basis point)".
_RESTATED = ("tick_size", "no_bust_range", "price_limit", "contract_size")


def apply_constraints(candidates: Sequence[Candidate], scene: Scene) -> None:
    figures = [candidate for candidate in candidates if candidate.form == "figure"]
    _share_columns(figures)
    for one, other in _moves(figures):
        _share_field(one, other)
        other.moved_from = one if one.passage is other.passage else None
    terms = [candidate for candidate in figures if candidate.field_name not in (NO_TERM, OTHER)]
    for candidate in terms:
        _fit_unit(candidate)
    for one, other in pairwise(terms):
        if one.field_name == other.field_name and one.passage.block == other.passage.block:
            _share_unit(one, other)
        if (one.field_name, one.unit, other.field_name) == (
            "contract_size",
            "contracts",
            "contract_size",
        ) and one.passage is other.passage:
            one.field_name, one.fate = NO_TERM, "a repeat in another unit"
        elif _restates(one, other):
            is_changed = other.twin and other.twin.value != other.value
            other.field_name, other.fate = (
                OTHER if is_changed else NO_TERM,
                "a repeat in another unit",
            )


def _moves(figures: Sequence[Candidate]) -> Iterator[tuple[Candidate, Candidate]]:
    """The two figures of "from 5 to 7", and of the cells under "Current" and "Amended"."""
    for one, other in pairwise(figures):
        here, there = one.passage, other.passage
        if here is there and _MOVE.fullmatch(here.text, one.end, other.start):
            yield one, other
        elif here in there.headed("beside") and (side_of(here), side_of(there)) == _SIDES:
            fields = [
                {n for h in p.headed("column") for n in h.words.names("field")}
                for p in (here, there)
            ]
            if one.text == here.text and other.text == there.text and fields[0] >= fields[1]:
                yield one, other


def _share_field(one: Candidate, other: Candidate) -> None:
    """The two sides of a change are of one field: the likeliest for both."""
    choices = [c.choices["field"] for c in (one, other) if "field" in c.choices and not c.is_marked]
    if len(choices) < 2:
        return
    odds = {field: chance * choices[1].chance(field) for field, chance in choices[0].ranked}
    best = max(odds, key=odds.__getitem__)
    if not odds[best] or (best == NO_TERM and one.field_name == other.field_name == OTHER):
        return
    is_sure = odds[best] >= _SURE_OF_BOTH * sum(odds.values())
    is_sure = is_sure and max(choice.chance(best) for choice in choices) >= _SURE_OF_ONE
    for candidate in (one, other):
        candidate.field_name = OTHER if best == NO_TERM and _is_announced(one) else best
        candidate.doubts = candidate.doubts - {"field"} if is_sure else candidate.doubts | {"field"}


def _share_columns(figures: Sequence[Candidate]) -> None:
    """A doubtful figure takes the field of the sure ones under the same head."""
    columns: defaultdict[object, list[Candidate]] = defaultdict(list)
    for candidate in figures:
        heads = candidate.passage.headed("column")
        is_alone = candidate.end - candidate.start >= len(candidate.passage.text) - 2
        if is_alone and any(head.words.hits["field"] or head.words.hits["hint"] for head in heads):
            columns[heads[0]].append(candidate)
    for column in columns.values():
        sure = Counter(c.field_name for c in column if "field" not in c.doubts)
        for field in sure if len(sure) == 1 else ():
            for candidate in column:
                if field in candidate.fields:
                    candidate.field_name = field
                    candidate.doubts.discard("field")


def _fit_unit(candidate: Candidate) -> None:
    """A bare figure takes the unit of a caption or a title, if that fits its field."""
    field, quantity, passage = FIELDS[candidate.field_name], candidate.quantity, candidate.passage
    if quantity and quantity.unit is None:
        others = (
            *passage.headed("run-in", "lead-in"),
            *islice(passage.earlier(), 2 if passage.spot else 0),
            *islice(passage.headings(), 1),
            *passage.titles[:1],
        )
        for scale in filter(None, (scale_of(other.text) for other in others)):
            if kind_of(scale.unit) in field.kinds and (scale.unit or scale.factor != 1):
                candidate.quantity = quantity = scale.of(quantity)
                candidate.value, candidate.unit = quantity.value, quantity.unit
                break
    is_bare_size = candidate.field_name == "contract_size" and candidate.unit is None
    if is_bare_size and (ticker := TICKER.match(passage.text, candidate.end + 1)):
        candidate.unit = ticker[0]
    if candidate.field_name == "multiplier" and (candidate.unit or "").endswith("/index_point"):
        candidate.unit = (candidate.unit or "").partition("/")[0]


def _share_unit(one: Candidate, other: Candidate) -> None:
    """In "is 25 cents, and will be 30" the bare figure may be in cents or not."""
    for bare, full in ((one, other), (other, one)):
        if bare.unit is None and full.unit and full.quantity:
            if full.quantity.in_cents:
                bare.doubts.add("unit")
            else:
                bare.unit = full.unit


def _restates(one: Candidate, other: Candidate) -> bool:
    if (
        one.field_name != other.field_name
        or one.field_name not in _RESTATED
        or one.unit == other.unit
    ):
        return False
    here, there = one.passage, other.passage
    if here.spot and there.spot and here.block != there.block:
        is_row = (here.spot.table, here.spot.row) == (there.spot.table, there.spot.row)
        return (
            is_row
            and other.unit in ("ticks", None)
            and one.unit not in ("ticks", None)
            and one.field_name != "tick_size"
            and any("tick" in head.words.folded for head in there.headed("column"))
        )
    return (
        here is there
        and here.text[one.end : other.start].strip() in ("(", ", or", "or", "=")
        and kind_of(one.unit) != "bare"
    )


def _is_announced(old: Candidate) -> bool:
    """Whether a move of no field is one that the filing makes, as of a largest order."""
    passage = old.passage
    is_named = any(hit.name == OTHER for hit in passage.words.within("field", 0, old.start))
    is_told = passage.words.signals.isdisjoint(
        ("history", "statistic", "example", "rival", "rejected")
    )
    return old.field_name == OTHER or (is_named and is_told and not passage.is_background)
