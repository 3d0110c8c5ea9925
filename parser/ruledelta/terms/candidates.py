"""Everything in a passage that may state a term. Recall is won here, so nothing is judged."""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cache
from itertools import chain, pairwise

from ruledelta.dates import find_dates
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.context.roles import role_of
from ruledelta.terms.context.walk import ENUMERATOR
from ruledelta.terms.fields import FIELDS
from ruledelta.terms.products.mentions import Mentions
from ruledelta.terms.records import Candidate
from ruledelta.terms.values.glued import unglued
from ruledelta.terms.values.hours import CLOCK, find_hours
from ruledelta.terms.values.quantities import Quantity, find_quantities
from ruledelta.terms.values.scales import Scale, scale_of
from ruledelta.terms.values.units import kind_of
from ruledelta.terms.worded import worded_candidates

# What may stand between two figures that share one unit: "from 25 to 30 cents".
_SHARING = re.compile(
    r"(?:, (?:up |down )?|,? |)(?:to|from|and|or|instead of|rather than|in place of|\(was|/|→|->|[-–])? ?"
)
_LISTING = re.compile(r" ?/ ?|, |,? (?:and|or) ")
_ORDINAL = re.compile(
    r"(?i)\b(?:first|second|third|(?:four|fif|six|seven|eigh|nin|ten|fifteen)th|\d\d?(?:st|nd|rd|th))"
    r"(?= (?:\w+ )?(?:\w*day|month|week))"
)
_NONE = re.compile(r"(?i)\W*(?:none|no limits?|unlimited)\b")
_MAY_BE_NONE = ("price_limit", "no_bust_range", "position_limit")
# "no daily " and "not subject to any " before the name of a limit; " do not apply" after it
_NO = re.compile(
    r"(?i)\b(?:no|without|(?:not|none|neither)(?: \w+){0,3} (?:subject to|have|has))(?: (?:any|an?|daily|maximum|special))* $"
)
_NOT_APPLIED = re.compile(r" (?:shall|will|do|does) not apply")
_FEW_WORDS = 9
# The ways of trading, from those that a filing is likeliest to be about.
_WAYS = (
    ("btic", "tas", "tam", "taco", "tmac"),
    ("block trade", "related position"),
    ("electronic", "clearport", "floor"),
)


def find_candidates(passage: Passage, mentions: Mentions) -> list[Candidate]:
    found = list(worded_candidates(passage))
    if not passage.is_context and not (passage.spot and role_of(passage) in ("code", "chapter")):
        found += _figures(passage, mentions)
        found += _times(passage)
        found += _choices(passage)
        found += _nones(passage)
        found += _ways_of_trading(passage)
    found.sort(key=lambda candidate: (candidate.start, candidate.end))
    return found


def has_lost_marks(passage: Passage) -> bool:
    """Whether struck and kept text may look alike here."""
    return "deletions_unmarked" in passage.section.doubts


def _figures(passage: Passage, mentions: Mentions) -> list[Candidate]:
    quantities = _quantities(passage)
    if not quantities:
        return []
    named = [m for m in mentions.each(passage.text) if m.how != "lower"]
    label = ENUMERATOR.match(passage.text) if not passage.spot else None
    quantities = [
        quantity
        for quantity in quantities
        if not any(mention.start <= quantity.start < mention.end for mention in named)
        and not (label and quantity.start < label.end() < len(passage.text))
    ]
    found = [_figure(passage, quantity) for quantity in _with_units(passage, quantities)]
    if passage.spot and passage.spot.is_head:
        return [candidate for candidate in found if candidate.is_marked]
    lists = [[candidate] for candidate in found[:1]]
    for one, other in pairwise(found):
        gap = passage.text[one.end : other.start]
        is_next = not gap.strip(" []") or (has_lost_marks(passage) and not gap.strip())
        if is_next and one.unit == other.unit and one.value != other.value:
            other.replaces = one
        if _LISTING.fullmatch(gap):
            lists[-1].append(other)
        else:
            lists.append([other])
    for members in lists:
        for index, member in enumerate(members):
            member.turn = index, len(members)
    return found


def _quantities(passage: Passage) -> list[Quantity]:
    cuts = unglued(passage.text) if has_lost_marks(passage) else []
    if not cuts:
        return find_quantities(passage.text)
    text = " ".join(passage.text[a:b] for a, b in pairwise([0, *cuts, len(passage.text)]))

    def unshifted(offset: int) -> int:
        return offset - sum(cut + index < offset for index, cut in enumerate(cuts))

    return [
        replace(q, start=unshifted(q.start), end=unshifted(q.end)) for q in find_quantities(text)
    ]


def _with_units(passage: Passage, quantities: list[Quantity]) -> list[Quantity]:
    """Gives a bare figure the unit of the one that it is joined to, or else that of its heads."""
    for one, other in (
        *reversed(list(pairwise(range(len(quantities))))),
        *pairwise(range(len(quantities))),
    ):
        left, right = quantities[one], quantities[other]
        if _SHARING.fullmatch(
            passage.text[left.end : right.start].replace("\n", " ").replace("]", "")
        ):
            is_listed = _LISTING.fullmatch(passage.text, left.end, right.start)
            quantities[one] = _like(left, right) if not is_listed or right.kind != "money" else left
            quantities[other] = right if is_listed else _like(right, left)
    scale = _scale(passage) if passage.spot else None
    return [scale.of(quantity) for quantity in quantities] if scale else quantities


def _like(quantity: Quantity, other: Quantity) -> Quantity:
    if quantity.unit is None and other.unit and quantity.amount is not None:
        amount = quantity.amount / (100 if other.in_cents else 1)
        return replace(quantity, amount=amount, unit=other.unit, in_cents=other.in_cents)
    is_shorter = other.kind == "rate" and (other.unit or "").startswith(f"{quantity.unit}/")
    return (
        replace(quantity, unit=other.unit) if is_shorter and not quantity.per_contract else quantity
    )


def _scale(cell: Passage) -> Scale | None:
    """From the cell's heads, or from a column of units that follows it."""
    for other in cell.headed("beside"):
        is_next = cell.spot and other.spot and other.spot.column == cell.spot.column + 1
        is_unit = is_next and len(other.text.split()) < 4 and not any(map(str.isdigit, other.text))
        if is_unit and (scale := scale_of(f"({other.text})")):
            return scale
    heads = [head for head in cell.headed("column", "row") if role_of(head) != "name"]
    found = [scale for head in heads if (scale := scale_of(head.text))]
    if len(found) > 1 and found[0].per and found[1].unit:
        return Scale(f"{found[1].unit}/{found[0].per}", found[1].factor)
    wide = (scale_of(head.text) for head in cell.headed("corner", "banner"))
    # A caption's plain unit waits for the field, as "(in lots)" is not that of a contract size.
    captions = (scale_of(other.text) for other in (cell.previous or cell.heading,) if other)
    scaled = (scale for scale in captions if scale and scale.factor > 1)
    return next(filter(None, chain(found, wide, scaled)), None)


def _figure(passage: Passage, quantity: Quantity) -> Candidate:
    # "-50% to +30%" is a range on either side, and no negative term.
    if quantity.amount is not None and quantity.amount < 0 and quantity.unit == "percent":
        quantity = replace(quantity, amount=Decimal(-quantity.amount))
    span = quantity.start, quantity.end
    fields = _fields_of(kind_of(quantity.unit))
    return Candidate(passage, *span, "figure", quantity.value, quantity.unit, fields, quantity)


@cache
def _fields_of(kind: str) -> tuple[str, ...]:
    return tuple(name for name, field in FIELDS.items() if kind in field.kinds)


def _times(passage: Passage) -> Iterator[Candidate]:
    """Ranges of hours; and single times, days and dates, which count only where they change."""
    text = passage.text
    ranges = find_hours(text)
    for hours in ranges:
        value = hours.value(None)
        yield Candidate(
            passage, hours.start, hours.end, "hours", value, None, ("trading_hours",), hours=hours
        )
    if passage.view.is_marked or has_lost_marks(passage):
        spans = [found.span() for pattern in (CLOCK, _ORDINAL) for found in pattern.finditer(text)]
        spans += [(found.start, found.end) for found in find_dates(text)]
        last = None
        for start, end in sorted(spans):
            if not any(hours.start <= start < hours.end for hours in ranges):
                time = Candidate(passage, start, end, "time", text[start:end])
                if last and has_lost_marks(passage) and not text[last.end : start].strip():
                    time.replaces = last
                yield (last := time)


def _choices(passage: Passage) -> Iterator[Candidate]:
    seen = set()
    for hit in passage.words.hits["choice"]:
        field, value = hit.name.split("=")
        is_short = passage.spot or len(passage.words.folded) < _FEW_WORDS
        is_word = field == "settlement_method" and passage.text[hit.start : hit.end].isalpha()
        if (is_word and not is_short and "settle" not in passage.text) or (
            field == "listing" and _is_subject(passage)
        ):
            continue
        if hit.name not in seen or passage.view.is_marked:
            seen.add(hit.name)
            form = "event" if field == "listing" else "choice"
            yield Candidate(passage, hit.start, hit.end, form, value, None, (field,))  # type: ignore[arg-type]


def _nones(passage: Passage) -> Iterator[Candidate]:
    """ "None" as a value, and "no price limits" in a sentence."""
    words = passage.words
    if found := _NONE.match(passage.text):
        yield Candidate(passage, *found.span(), "choice", "none", None, _MAY_BE_NONE)
        return
    for hit in words.hits["field"] if "negation" in words.signals else ():
        is_denied = _NO.search(passage.text, 0, hit.start) or _NOT_APPLIED.match(
            passage.text, hit.end
        )
        if (
            hit.name in _MAY_BE_NONE
            and is_denied
            and passage.text[hit.start : hit.end].count(" ") < 4
        ):
            yield Candidate(passage, hit.start, hit.end, "choice", "none", None, (hit.name,))
            return


def _is_subject(passage: Passage) -> bool:
    """A heading or a subject line announces what the text then says in full."""
    return (
        passage.is_heading
        or bool(re.match(r"(?i)(?:re|subject):", passage.view.text))
        or bool(passage.spot and passage.spot.is_head)
    )


def _ways_of_trading(passage: Passage) -> Iterator[Candidate]:
    """A trade type or a venue in a sentence that allows or withdraws something.

    "BTIC will be allowed on the screen and in blocks" is about BTIC alone.
    """
    words = passage.words
    signals = [hit for hit in words.hits["signal"] if hit.name in ("enabling", "disabling")]
    if not signals or _is_subject(passage):
        return
    hits = {hit.name: hit for hit in reversed(words.hits["qualifier"])}
    ways = next(filter(None, ([hits[way] for way in group if way in hits] for group in _WAYS)), [])
    for hit in ways if ways and ways[0].name in _WAYS[0] else ways[-1:]:
        nearest = min(signals, key=lambda signal: abs(signal.start - hit.start))
        lead = words.before(nearest.start, 4)
        is_denied = nearest.name == "disabling" or not {"not", "no", "cease", "stop"}.isdisjoint(
            lead
        )
        # "Blocks, which were not allowed, will be" allows them.
        is_over = (
            any(
                signal.start > nearest.start
                and signal.name == "enabling"
                and "not" not in words.before(signal.start, 3)
                for signal in signals
            )
            and "not" in lead
        )
        value = "ineligible" if is_denied and not is_over else "eligible"
        candidate = Candidate(passage, hit.start, hit.end, "event", value, None, ("eligibility",))
        candidate.cases = ((hit.name,),)
        yield candidate
