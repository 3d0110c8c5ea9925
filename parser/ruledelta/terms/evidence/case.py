"""Which named case a value is for: the spot month, spreads, BTIC."""

import re
from collections import defaultdict
from typing import NamedTuple

from ruledelta.terms.context.passages import Passage
from ruledelta.terms.evidence.scene import Scene, relation, turn_names
from ruledelta.terms.fields import FIELDS, MONTH_CASES
from ruledelta.terms.records import PLAIN, Candidate, Cases

# Between cases that each have the value: "single month and all months".
_AND = re.compile(
    r"(?i)(?:[ ,/&()]|\b(?:and|or|the|in|for|both|as well as"
    r"|(?:limit|level|trade|transaction)s?)\b)*"
)
# A case that is named further into a worded value than this is an aside within it.
_LEAD = 32
_NEGATED = ("not", "non", "than", "excluding", "outside")


class _Group(NamedTuple):
    start: int
    end: int
    cases: Cases


def groups(passage: Passage, field: str, scene: Scene) -> list[_Group]:
    """The named cases in a passage, with those of one list together."""
    allowed, words = FIELDS[field].cases, passage.words
    mentions = scene.mentions.each(passage.text)
    named = [(m.start, m.end, m.use) for m in mentions if m.use in allowed]
    named += [
        (*hit[:2], "outright")
        for hit in words.hits["qualifier"]
        if hit.name == "electronic"
        and "outright" in allowed
        and passage.text[hit.end : hit.end + 1] == ":"
    ]
    named += [
        hit
        for hit in words.hits["qualifier"]
        if hit.name in allowed
        and not any(m.start <= hit.start < m.end and m.how != "lower" for m in mentions)
        and not {*words.before(hit.start, 2)} & {*_NEGATED}
    ]
    found: list[_Group] = []
    for start, end, name in sorted(named):
        case = () if name == "outright" else (str(name),)
        gap = passage.text[found[-1].end : start] if found else "|"
        if "including" in words.before(start, 2):
            found.append(_Group(start, end, ((), case)))
        elif gap.strip(' (“"') == "" and name not in MONTH_CASES:
            last = tuple(dict.fromkeys((*found[-1].cases[-1], *case)))
            found[-1] = _Group(found[-1].start, end, (*found[-1].cases[:-1], last))
        elif _AND.fullmatch(gap):
            found[-1] = _Group(found[-1].start, end, tuple(dict.fromkeys((*found[-1].cases, case))))
        else:
            found.append(_Group(start, end, (case,)))
    return found


def case_options(candidate: Candidate, scene: Scene) -> dict[Cases, set[str]]:
    field = candidate.field_name
    sort = "month" if MONTH_CASES[0] in FIELDS[field].cases else "way"
    options: defaultdict[Cases, set[str]] = defaultdict(set, {PLAIN: {"plain", f"plain {field}"}})
    in_heads: list[str] = []
    sightings = scene.sightings(candidate, lambda passage: groups(passage, field, scene))
    if candidate.form == "words":
        sightings = [
            s
            for s in sightings
            if s.passage is not candidate.passage or s.item.start <= candidate.start + _LEAD
        ]
    # Under "Outrights", the row "BTIC on Acme Futures" is still for BTIC.
    if any(s.place in ("row", "beside") and s.item.cases != PLAIN for s in sightings):
        sightings = [s for s in sightings if s.place != "column" or s.item.cases != PLAIN]
    for sighting in sightings:
        group, words = sighting.item, sighting.passage.words
        names = [*sighting.names, f"{sort}: {sighting.place}"]
        if sighting.passage is candidate.passage:
            names += [f"{sighting.place}, after '{word}'" for word in words.before(group.start, 1)]
        # A long heading may name BTIC as one of its subjects.
        if group.cases[0] and (group.start < _LEAD or not sighting.passage.is_heading):
            names.append(f"{'+'.join(group.cases[0])} {sighting.place}")
        is_title = (
            sighting.place in ("run-in", "title", "heading", "outer title") and len(group.cases) > 1
        )
        options[group.cases].update(
            ["several in a title"] if is_title else names,
            turn_names(candidate, -1, len(group.cases)),
        )
        for index, case in enumerate(group.cases):
            if turn_names(candidate, index, len(group.cases)) == ["in turn"]:
                options[(case,)].update(names, ["in turn"])
            elif is_title:
                options[(case,)].add("one of a title's")
        if sighting.place in ("column", "row", "beside") and len(group.cases) == 1:
            in_heads += group.cases[0]
    if sort == "way" and len({*in_heads}) > 1:
        both = (tuple(dict.fromkeys(in_heads)),)
        options[both] |= {name for way in both[0] for name in options.get(((way,),), ())}
    _add_joined(options, candidate, [s.item for s in sightings if s.place == "clause left"])
    if (way := scene.roster.way_of_table(candidate.passage)) in FIELDS[field].cases and way:
        options[((way,),)].add("its whole table's")
    _add_said_before(options, candidate, scene)
    return dict(options)


def _add_said_before(
    options: defaultdict[Cases, set[str]], candidate: Candidate, scene: Scene
) -> None:
    field, previous = candidate.field_name, candidate.previous
    if previous and all(name in FIELDS[field].cases for case in previous.cases for name in case):
        near = relation(previous.passage, candidate.passage)
        near = (
            "same clause"
            if near == "same sentence" and previous.clause == candidate.clause
            else near
        )
        if near != "elsewhere":
            options[previous.cases].add(
                f"as the last: {near}, {'same' if previous.field_name == field else 'other'} field"
            )
    for echo in scene.taken[candidate.value][-6:]:
        if (
            echo.field_name == field
            and echo.products == candidate.products
            and echo.cases in options
        ):
            options[echo.cases].add("same value said before")


def _add_joined(
    options: defaultdict[Cases, set[str]], candidate: Candidate, left: list[_Group]
) -> None:
    """ "Single leg prices in Rye and net prices of spreads may be in increments of 0.25"."""
    passage, found = candidate.passage, sorted(left)[-2:]
    gap = passage.words.between(found[0].end, found[1].start) if len(found) == 2 else []
    if {"and", "or"} & {*gap} and not any(
        word[0].isdigit() or word in ("except", "but") for word in gap
    ):
        both = tuple(dict.fromkeys((*found[0].cases, *found[1].cases)))
        options[both] |= {*options[found[1].cases], "joined in its clause"}
