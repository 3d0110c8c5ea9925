"""What limits a term besides its named cases, in the filing's words: "for premiums up to 3.00"."""

import re
from collections.abc import Iterator

from ruledelta.terms.context.passages import Passage
from ruledelta.terms.context.roles import role_of
from ruledelta.terms.context.walk import LABEL
from ruledelta.terms.context.words import plain_words, word_list
from ruledelta.terms.evidence.scene import Scene
from ruledelta.terms.fields import FIELDS, NO_TERM, OTHER
from ruledelta.terms.records import Candidate
from ruledelta.terms.values.hours import DAY
from ruledelta.terms.values.scales import scale_of

_MOST_WORDS = 14
_OPENER_REACH = 8
# Where a condition stops: "When a month becomes the nearest|, the Exchange shall"
_END = re.compile(
    r",(?!\d)|[;:()•]|\.(?:\s|$)|\b(?:shall|may|will|must|is being|are being|is (?!equal|less|greater|at |below|above)|are\b)"
)
_SIDES = ("past", "future", "now", "unchanged", "respectively")
_DAYS = re.compile(rf"{DAY}(?: ?(?:[-–—]|to|through) ?{DAY})?")
# Fields that have one value whatever the words around it.
_UNCONDITIONAL = (
    "multiplier",
    "contract_size",
    "settlement_value",
    "settlement_method",
    "exercise_style",
    "matching_algorithm",
    "listing",
    "eligibility",
    "reportable_level",
)


def condition(candidate: Candidate, scene: Scene) -> str | None:
    field = candidate.field_name
    if field in _UNCONDITIONAL or candidate.form == "words":
        return None
    if field == OTHER:
        return _label(candidate, scene)
    signals = ("session", "pre_open", "holiday") if candidate.hours else ("condition",)
    is_described = FIELDS[field].rare and FIELDS[field].several
    own = (
        rest_of_clause(candidate, scene) if is_described else _in_clause(candidate, signals, scene)
    )
    heads = [
        rest
        for head in _heads(candidate, scene)
        if (rest := _unexplained(head, candidate, scene))
        and ((is_described and head.spot) or _limits(head, signals))
    ]
    days = (
        _DAYS.findall(candidate.passage.text[slice(*candidate.clause)])[:1]
        if candidate.hours
        else []
    )
    found = (
        _direction(candidate),
        *heads,
        own,
        *_left_out(candidate, scene),
        *(day for day in days if re.search(r"[-–—] ?|to|through", day)),
    )
    return brief(", ".join(dict.fromkeys(filter(None, found))))


def _direction(candidate: Candidate) -> str | None:
    """Of a strike range that is not the same on both sides: "+30%", "80% below"."""
    if candidate.field_name != "strike_range":
        return None
    text = candidate.passage.text
    if sign := re.search(
        r"(?<![/+])[+-]$|(?<![/+])[+-](?=\d)",
        text[max(0, candidate.start - 2) : candidate.start + 2][:4],
    ):
        return "above" if sign[0] == "+" else "below"
    way = re.match(
        r"[^\d,;]{0,50}?\b(above|below)\b(?! (?:and|or) (?:above|below))", text[candidate.end :]
    )
    return (
        way[1]
        if way and not re.search(r"(?:above|below) (?:and|or) $", way[0][: -len(way[1])])
        else None
    )


def distinction(candidate: Candidate, scene: Scene) -> list[str]:
    """The words of its heads that may tell it from another value of the same term, from the closest on."""
    passage = candidate.passage
    titles = (*passage.headed("lead-in"), *passage.titles[:2])
    others = (_unexplained(head, candidate, scene) for head in (*_heads(candidate, scene), *titles))
    return [words for words in others if words]


def _heads(candidate: Candidate, scene: Scene) -> Iterator[Passage]:
    for place, head in scene.around(candidate.passage):
        is_label = (
            place == "line -1"
            and (head.text.endswith(":") or len(head.text.split()) < 5)
            and not scene.candidates.get(head)
        )
        is_title = place == "title" and len(head.titles) > 1 and not head.words.hits["field"]
        if (
            is_label
            or is_title
            or (place in ("column", "row", "beside", "run-in") and not role_of(head))
        ):
            yield head


def _limits(head: Passage, signals: tuple[str, ...]) -> bool:
    """Whether a head has a word such as "nearby", or a bound, outside the name of its field."""
    words = head.words
    named = (*words.hits["field"], *words.hits["qualifier"]) if signals == ("condition",) else ()
    return any(
        hit.name in (*signals, "bound") and not any(n.start <= hit.start < n.end for n in named)
        for hit in words.hits["signal"]
    )


def _explained(passage: Passage, candidate: Candidate, scene: Scene) -> list[tuple[int, int]]:
    """The spans that say which product, field, case or side it is."""
    words, cases = passage.words, {name for case in candidate.cases for name in case} | {"outright"}
    return [
        *((m.start, m.end) for m in scene.mentions.lists(passage.text) if m.how != "lower"),
        *((hit.start, hit.end) for hit in words.hits["field"]),
        *((hit.start, hit.end) for hit in words.hits["qualifier"] if hit.name in cases),
        *(
            (c.start, c.end)
            for c in scene.candidates.get(passage, ())
            if c.field_name not in (NO_TERM, OTHER) and c.form != "words"
        ),
    ]


def _without(text: str, spans: list[tuple[int, int]], start: int, end: int) -> str:
    kept = list(text[:end])
    for first, last in spans:
        kept[first:last] = " " * len(kept[first:last])
    return "".join(kept[start:])


def _unexplained(head: Passage, candidate: Candidate, scene: Scene) -> str | None:
    spans = _explained(head, candidate, scene)
    spans += [(hit.start, hit.end) for hit in head.words.hits["signal"] if hit.name in _SIDES]
    spans += [found.span() for found in re.finditer(r"\([^()]*\)", head.text) if scale_of(found[0])]
    if not any(char.isdigit() for char in head.text) and not candidate.hours:
        spans += [
            (hit.start, hit.end)
            for hit in head.words.hits["hint"]
            if hit.name == candidate.field_name
        ]
    rest = brief(_without(head.text, spans, 0, len(head.text)))
    # "Below 5.00" says what it bounds by the head of its column.
    if (
        rest
        and head.spot
        and "bound" in head.words.signals
        and "condition" not in head.words.signals
    ):
        above = [other.text for other in head.headed("column")[:1] if not other.words.hits["head"]]
        return brief(" ".join((*above, rest[0].lower() + rest[1:]))) if above else rest
    return rest


def _in_clause(candidate: Candidate, signals: tuple[str, ...], scene: Scene) -> str | None:
    """From a word such as "for" to the end of the phrase, around a word such as "nearest"."""
    passage, (start, end) = candidate.passage, candidate.clause
    words, text = passage.words, passage.text
    explained = _explained(passage, candidate, scene)
    label = LABEL.match(text, start)
    for hit in words.within("signal", start, end):
        is_bound = (
            hit.name == "bound"
            and any(
                c.field_name in (NO_TERM, OTHER)
                and c.unit != "contracts"
                and abs(c.start - hit.end) < 3
                for c in scene.candidates[passage]
            )
            and not candidate.hours
        )
        if (hit.name not in signals and not is_bound) or any(
            first <= hit.start < last for first, last in explained
        ):
            continue
        if label and hit.end <= label.end() <= candidate.start:
            return brief(_without(text, explained, start, label.end()))
        floor = max(
            [
                start,
                *(last for _, last in explained if last <= hit.start),
                *(stop.end() for stop in _END.finditer(text, start, hit.start)),
            ]
        )
        openers = [
            at
            for word, at in zip(words.folded, words.starts, strict=True)
            if floor <= at <= hit.start
            and word in word_list("words", "openers")
            and len(words.between(at, hit.start)) < _OPENER_REACH
        ]
        if (
            not openers
            and not candidate.hours
            and not passage.spot
            and not text[hit.start : hit.end].isupper()
        ):
            continue
        stop = _END.search(text, hit.end, end)
        last = min(
            [stop.start() if stop else end, *(first for first, _ in explained if first >= hit.end)]
        )
        first = openers[0 if is_bound else -1] if openers else floor if passage.spot else hit.start
        return brief(
            text[first : hit.end if candidate.hours and not openers and not passage.spot else last]
        )
    return None


def _left_out(candidate: Candidate, scene: Scene) -> Iterator[str]:
    """ "other than Oat Futures", for a general rule."""
    passage = candidate.passage
    for hit in (
        passage.words.within("signal", *candidate.clause) if candidate.products is None else ()
    ):
        for mention in scene.mentions.lists(passage.text):
            if hit.name == "excluding" and 0 <= mention.start - hit.end < len(" for the "):
                yield passage.text[hit.start : mention.end]


def rest_of_clause(candidate: Candidate, scene: Scene) -> str | None:
    """The words of its clause that nothing else accounts for, from those after it."""
    passage, (start, end) = candidate.passage, candidate.clause
    text = _without(passage.text, _explained(passage, candidate, scene), 0, len(passage.text))
    lead = " ".join(text[start : candidate.start].split()[-_MOST_WORDS:])
    return brief(" ".join(filter(None, (brief(lead), brief(text[candidate.end : end])))))


def _label(candidate: Candidate, scene: Scene) -> str | None:
    """What to call a changed figure that fits no field: a term's boundary, its head, or its words."""
    passage = candidate.passage
    is_bound = any(
        hit.name == "bound" or hit.name == "condition"
        for hit in passage.words.within("signal", max(0, candidate.start - 24), candidate.end + 24)
    )
    fellows = [
        c
        for other in (passage, *passage.headed("row", "beside"))
        for c in scene.candidates.get(other, ())
    ]
    tiered = [
        c.field_name
        for c in fellows
        if c.field_name not in (NO_TERM, OTHER, *_UNCONDITIONAL) and c.form == "figure"
    ]
    if is_bound and tiered:
        return f"{tiered[0].replace('_', ' ')} boundary"
    heads = [
        h.text
        for h in passage.headed("column", "row")
        if not role_of(h) and not scene.mentions.lists(h.text)
    ]
    label = LABEL.match(passage.text)
    titles = (
        [label[1]]
        if label
        else [
            title.text
            for title in (*passage.headed("run-in"), *passage.titles[:1])
            if not scene.mentions.lists(title.text)
        ]
    )
    return brief(", ".join(heads) or next(iter(titles), "")) or rest_of_clause(candidate, scene)


def brief(text: str) -> str | None:
    """A few words, without the signs and the small words at their ends."""
    kept = re.sub(r"\(\s*\)|(?<=\s)[,;:/]", " ", text).split()
    is_long, kept = len(kept) > _MOST_WORDS, kept[:_MOST_WORDS]
    small = word_list("words", "small")
    while kept and small.issuperset(plain_words(kept[-1])):
        kept.pop()
    while kept and (
        not re.search(r"[\w<>≤≥]", kept[0]) or kept[0].lower() in ("and", "or", "the", "is", "of")
    ):
        kept.pop(0)
    result = " ".join(kept).strip(" ,;:.-–—•*")
    if result.count("(") != result.count(")") or result.startswith("("):
        result = " ".join(re.sub(r"[()]", " ", result).split())
    return f"{result} …" if result and is_long else result or None
