"""Values that are one of a few words: "cash settled", "none", a delisting, an eligibility."""

import re
from collections.abc import Iterator

from ruledelta.sides import runs_text
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.fields import FIELDS
from ruledelta.terms.records import Candidate

_NONE = re.compile(r"(?i)\W*(?:none|no limits?|unlimited)\b")
_MAY_BE_NONE = ("price_limit", "no_bust_range", "position_limit")
# "no daily " and "not subject to any " before the name of a limit; " do not apply" after it
_NO = re.compile(
    r"(?i)\b(?:no|without|(?:not|none|neither)(?: \w+){0,3} (?:subject to|have|has))"
    r"(?: (?:any|an?|daily|maximum|special))* $"
)
_NOT_APPLIED = re.compile(r" (?:shall|will|do|does) not apply")
_ANSWERS = {"yes": "eligible", "y": "eligible", "no": "ineligible", "n": "ineligible"}
_FEW_WORDS = 9
# The ways of trading, from those that a filing is likeliest to be about.
_WAYS = (
    ("btic", "tas", "tam", "taco", "tmac"),
    ("block trade", "related position"),
    ("electronic", "clearport", "floor"),
)


def choices(passage: Passage) -> Iterator[Candidate]:
    seen = set()
    for hit in passage.words.hits["choice"]:
        field, value = hit.name.split("=")
        is_short = passage.spot or len(passage.words.folded) < _FEW_WORDS
        is_word = field == "settlement_method" and passage.text[hit.start : hit.end].isalpha()
        is_name = any(
            own.start <= hit.start < own.end and own.name != field
            for own in passage.words.hits["field"]
        )
        if is_word and is_name:
            continue
        if (is_word and not is_short and "settle" not in passage.text) or (
            field == "listing" and _is_subject(passage)
        ):
            continue
        if hit.name not in seen or passage.view.is_marked:
            seen.add(hit.name)
            form = "event" if field == "listing" else "choice"
            yield Candidate(passage, hit.start, hit.end, form, value, None, (field,))  # type: ignore[arg-type]


def nones(passage: Passage) -> Iterator[Candidate]:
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
    return passage.is_title or bool(passage.spot and passage.spot.is_head)


def ways_of_trading(passage: Passage) -> Iterator[Candidate]:
    """A trade type or a venue in a sentence that allows or withdraws something.

    "BTIC will be allowed on the screen and in blocks" is about BTIC alone.
    """
    yield from _in_grid(passage)
    words = passage.words
    signals = [hit for hit in words.hits["signal"] if hit.name in ("enabling", "disabling")]
    # "BTIC trading shall terminate on the day before" withdraws nothing.
    is_expiry = "expiring" in words.folded or (
        "last_trading_day" in words.names("field") and "shall" in words.folded
    )
    if not signals or is_expiry or _is_subject(passage):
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


def _in_grid(cell: Passage) -> Iterator[Candidate]:
    """A "Yes" or a "No" that the marks put under "TAS" or "Block"."""
    value = (
        _ANSWERS.get(cell.text.lower())
        if cell.view.is_marked and cell.view.side == "after"
        else None
    )
    named = (
        name for head in cell.headed("column", "row") for name in head.words.names("qualifier")
    )
    way = (
        next((name for name in named if name in FIELDS["eligibility"].cases), None)
        if value
        else None
    )
    is_new_row = any(not runs_text(stub.view.runs, "before") for stub in cell.headed("row"))
    if value and way and not is_new_row:
        yield Candidate(
            cell, 0, len(cell.text), "event", value, None, ("eligibility",), cases=((way,),)
        )
