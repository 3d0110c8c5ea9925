"""The words around a candidate, which weigh differently for each field and each tense."""

import re

from ruledelta.terms.context.moods import mood_at
from ruledelta.terms.evidence.scene import Scene, relation
from ruledelta.terms.records import Candidate

# An exchange that is named in a sentence may be a rival.
_EXCHANGE = re.compile(
    r"(?<![Tt]he )\b(?!The |An |Each |No |All )((?:[A-Z][\w&]+ ){1,4})"
    r"(?:Exchange|Bourse|Board of Trade|Market)\b(?! [A-Z])"
)
_NEAR = 3
_OF_HOURS = ("pause", "holiday", "pre_open")


def words_around(candidate: Candidate, scene: Scene) -> list[str]:
    passage = candidate.passage
    left, right = scene.window(candidate, 10, 7)
    # In such a mood "from 5 to 7" says nothing of what it usually does.
    if mood := mood_at(passage, candidate.start, scene.filing.filed):
        return ["any", f"{mood}, by its verb", f"{mood}, after '{left[0]}'"]
    found = [
        "any",
        f"in a {passage.origin}",
        f"{candidate.form} in a {passage.origin}",
        f"in a {scene.filing.kind}",
        *(f"after '{' '.join(reversed(left[:count]))}'" for count in (1, 2, 3)),
        *(f"before '{' '.join(right[:count])}'" for count in (1, 2)),
        *(f"'{word}' just to the left" for word in left[1:4]),
        *(f"'{word}' to the left" for word in left[1:]),
        *(f"'{word}' to the right" for word in right[1:]),
        *_signals(candidate),
    ]
    for place, other in scene.around(passage):
        if place in ("column", "row", "beside", "run-in", "title", "heading", "banner", "lead-in"):
            group = "head" if place in ("column", "row", "beside") else "title"
            found += [f"'{word}' in its {group}" for word in scene.masked(other)[:16]]
            found += [f"{signal} in its {place}" for signal in other.words.signals]
        elif place.endswith("-1"):
            found += [f"{signal} in {place}" for signal in other.words.signals]
    if passage.is_background:
        found += ["in the background", f"{candidate.form} in the background"]
    if "<year>" in scene.masked(passage):
        found.append(_year(candidate, scene))
    if any(
        name.split()[0].lower() not in (scene.filing.filer or name).lower()
        for name in _EXCHANGE.findall(passage.text)
    ):
        found.append("rival in its sentence")
        found.append("rival: another exchange is named")
    return list(dict.fromkeys(found))


def _signals(candidate: Candidate) -> list[str]:
    words, found = candidate.passage.words, []
    last = None
    for hit in words.hits["signal"]:
        if (hit.name in _OF_HOURS and not candidate.hours) or (
            hit.name == "example" and hit.start > candidate.start
        ):
            continue
        is_left = hit.start < candidate.start
        side = "left" if is_left else "right"
        found.append(f"{hit.name} in its sentence")
        if candidate.clause[0] <= hit.start < candidate.clause[1]:
            found.append(f"{hit.name} in its clause, {side}")
        gap = (
            words.between(hit.end, candidate.start)
            if is_left
            else words.between(candidate.end, hit.start)
        )
        if len(gap) < _NEAR:
            found.append(f"{hit.name} just to the {side}")
        if is_left and hit.name in ("past", "now", "future", "replacing", "unchanged", "history"):
            last = hit.name
    return [*found, f"{last} is the last tense before it"]


def _year(candidate: Candidate, scene: Scene) -> str:
    filed = scene.filing.filed
    years = [
        int(word)
        for word in candidate.passage.words.folded
        if len(word) == 4 and word.isascii() and word.isdigit() and word[:2] in ("19", "20")
    ]
    return "history: an earlier year" if filed and years and min(years) < filed.year else "a year"


def joint(one: Candidate, other: Candidate, scene: Scene) -> str:
    """What lies between a candidate and a later one: a few words, or how far apart they are."""
    if one.passage is not other.passage:
        return relation(one.passage, other.passage)
    left = scene.window(other, 4, 0)[0]
    gap = one.passage.words.between(one.end, other.start)
    return f"'{' '.join(left[: len(gap)][::-1])}'" if len(gap) < 4 else "same sentence"
