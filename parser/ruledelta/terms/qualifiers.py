"""What limits a term besides its named cases, in the filing's words: "for premiums up to 3.00"."""

import re
from collections.abc import Iterator

from ruledelta.dates import find_dates
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.context.roles import role_of
from ruledelta.terms.context.walk import LABEL
from ruledelta.terms.context.words import Hit, plain_words, word_list
from ruledelta.terms.evidence.scene import Scene
from ruledelta.terms.fields import FIELDS, NO_TERM, OTHER, SIZES
from ruledelta.terms.records import Candidate
from ruledelta.terms.values.hours import DAY
from ruledelta.terms.values.scales import scale_of

Span = tuple[int, int]

_MOST_WORDS = 14
_OPENER_REACH = 8
# Where a condition stops: "When a month becomes the nearest|, the Exchange shall"
_END = re.compile(
    r",(?!\d)|[;:()•]|\.(?:\s|$)"
    r"|\b(?:shall|may|will|must|is being|is (?!equal|less|greater|at |below|above)|are\b)"
)
# The words of a sentence that only make it a sentence.
_GRAMMAR = re.compile(
    r"(?i)\b(?:it|we|the exchange|will|shall|be|is|are|being|hereby|also|both|each|carry|per side"
    r"|in addition|effective|beginning)\b"
)
_PHRASE = re.compile(
    r"(?i)\b(?:for|during|when|if|where|in the|on the|after|before|until)\b(?! each| all)"
    r"(?: (?!shall|will|may|is\b|are\b)[^\s,;]+){1,12}"
)
_TELLING = ("raising", "lowering", "changing", "replacing")
_SIDES = ("past", "future", "now", "unchanged", "respectively")
_DAYS = re.compile(rf"{DAY} ?(?:[-–—]|to|through) ?{DAY}")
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
    # A fee or a margin is for whom and for what its words say, whatever they are.
    is_described = FIELDS[field].rare and FIELDS[field].several
    found = [_direction(candidate)]
    for head in _heads(candidate, scene):
        if (is_described and head.spot) or _limits(head, signals):
            found.append(_unexplained(head, candidate, scene))
    found.append(
        _described(candidate, scene) if is_described else _in_clause(candidate, signals, scene)
    )
    found += _left_out(candidate, scene)
    if candidate.hours:
        found += _DAYS.findall(candidate.passage.text, *candidate.clause)[:1]
    return brief(", ".join(dict.fromkeys(filter(None, found))))


def _direction(candidate: Candidate) -> str | None:
    """Of a strike range that is not the same on both sides: "+30%", "80% below"."""
    if candidate.field_name != "strike_range":
        return None
    text = candidate.passage.text
    if sign := re.search(
        r"(?<![/+])[+−-](?=\d)",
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
    """The words of its heads that may tell it from another value, from the closest on.

    Two rules that give two sizes or two ticks are in conflict, whatever their titles.
    """
    passage, field = candidate.passage, candidate.field_name
    heads = [*_heads(candidate, scene), *passage.headed("lead-in")]
    heads += [
        title
        for title in passage.titles[:2]
        if FIELDS[field].several or _limits(title, ("condition",))
    ]
    if field in SIZES:
        heads = [head for head in heads if not head.is_heading]
    return [words for head in heads if (words := _unexplained(head, candidate, scene))]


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


def _explained(passage: Passage, candidate: Candidate, scene: Scene) -> list[Span]:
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


def _without(text: str, spans: list[Span], start: int, end: int) -> str:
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
    """The first phrase of its clause that has a word such as "nearest", or a bound."""
    passage, (start, end) = candidate.passage, candidate.clause
    explained = _explained(passage, candidate, scene)
    label = LABEL.match(passage.text, start)
    bounds = [
        other.start
        for other in scene.candidates[passage]
        if other.field_name in (NO_TERM, OTHER)
        and other.unit != "contracts"
        and not candidate.hours
    ]
    for hit in passage.words.within("signal", start, end):
        is_bound = hit.name == "bound" and any(abs(at - hit.end) < 3 for at in bounds)
        is_explained = any(first <= hit.start < last for first, last in explained)
        if is_explained or not (is_bound or hit.name in signals):
            continue
        if label and hit.end <= label.end() <= candidate.start:
            return brief(_without(passage.text, explained, start, label.end()))
        if span := _phrase(hit, candidate, explained):
            return brief(passage.text[slice(*span)])
    return None


def _phrase(hit: Hit, candidate: Candidate, explained: list[Span]) -> Span | None:
    """From a word such as "for" to the end of the phrase that holds a word."""
    passage, (start, end) = candidate.passage, candidate.clause
    words, text = passage.words, passage.text
    stops = [stop.end() for stop in _END.finditer(text, start, hit.start)]
    floor = max(start, *stops, *(last for _, last in explained if last <= hit.start), 0)
    openers = [
        at
        for word, at in zip(words.folded, words.starts, strict=True)
        if floor <= at <= hit.start
        and word in word_list("words", "openers")
        and len(words.between(at, hit.start)) < _OPENER_REACH
    ]
    stop = _END.search(text, hit.end, end)
    last = min(stop.start() if stop else end, *(at for at, _ in explained if at >= hit.end), end)
    if openers:
        return openers[0 if hit.name == "bound" else -1], last
    if passage.spot:
        return floor, last
    if candidate.hours:
        return hit.start, hit.end
    return (hit.start, last) if text[hit.start : hit.end].isupper() else None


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
    """The words of its clause that nothing else accounts for."""
    passage, (start, end) = candidate.passage, candidate.clause
    spans = _explained(passage, candidate, scene)
    spans += [hit[:2] for hit in passage.words.hits["signal"] if hit.name in _SIDES + _TELLING]
    spans += [found.span() for found in _GRAMMAR.finditer(passage.text)]
    spans += [(day.start, day.end) for day in find_dates(passage.text)]
    spans += [
        (c.start, c.end) for c in (candidate, candidate.replaces) if c and c.passage is passage
    ]
    text = _without(passage.text, spans, 0, len(passage.text))
    # A gap of several spaces is where something was taken out.
    before, after = (
        re.split(r" {3,}", part)
        for part in (text[start : candidate.start], text[candidate.end : end])
    )
    lead = " ".join(" ".join(filter(None, map(brief, before))).split()[-_MOST_WORDS:])
    return brief(" ".join(filter(None, (lead, *map(brief, after)))))


def _label(candidate: Candidate, scene: Scene) -> str | None:
    """What to call a figure that fits no field: a term's boundary, its heads, or its words."""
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
    heads = [head for head in passage.headed("column", "row") if not role_of(head)]
    if named := [words for head in heads if (words := _unexplained(head, candidate, scene))]:
        return brief(", ".join(named))
    titles = (*passage.headed("run-in"), *passage.titles[:1])
    title = next((t.text for t in titles if not scene.mentions.lists(t.text)), "")
    first = (candidate.beside or candidate).start
    lead = re.split(r"[;:,(] ?(?!\d)", passage.text[candidate.clause[0] : first])[-1]
    own = brief(" ".join(lead.split()[-_OPENER_REACH:])) or rest_of_clause(candidate, scene)
    return brief(": ".join(dict.fromkeys(filter(None, (brief(title), own)))))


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


def own_phrase(candidate: Candidate, scene: Scene) -> list[str]:
    """A phrase of its clause such as "for quotes in volatility terms", as a last resort."""
    passage = candidate.passage
    text = _without(passage.text, _explained(passage, candidate, scene), 0, len(passage.text))
    rest = rest_of_clause(candidate, scene)
    if passage.spot and rest and len(rest.split()) < _OPENER_REACH:
        return [rest]
    found = _PHRASE.finditer(text, *candidate.clause)
    # One that follows the figure at once is surely about it.
    ordered = sorted(found, key=lambda phrase: phrase.start() != candidate.end + 1)
    phrases = (brief(phrase[0]) for phrase in ordered)
    return [phrase for phrase in phrases if phrase and " " in phrase][:1]


def _described(candidate: Candidate, scene: Scene) -> str | None:
    """All the words of a short clause; of a long one, the phrase that says whom it is for."""
    rest = rest_of_clause(candidate, scene)
    if rest and len(rest.split()) > _OPENER_REACH:
        rest = next(iter(own_phrase(candidate, scene)), rest)
    is_floor = "minimum" in candidate.passage.words.between(candidate.clause[0], candidate.start)
    return ", ".join(filter(None, ("minimum" * (is_floor and "minimum" not in (rest or "")), rest)))
