"""Signs that a decision may be wrong, however widely it won. Each leaves a doubt."""

import re

from ruledelta.terms.context.moods import mood_at
from ruledelta.terms.context.roles import side_of
from ruledelta.terms.evidence.scene import Scene
from ruledelta.terms.fields import FIELDS, NO_TERM, OF_FUTURES, OF_OPTIONS, OTHER
from ruledelta.terms.records import Candidate
from ruledelta.terms.scoring import Choice

# "Each 0.01 point shall represent $1" defines a point, and need not be the tick.
_DEFINING = re.compile(
    r"(?:Each|One|A) (?:\S*\d|point\b).{0,40}? ?(?:shall )?(?:represents?|equals?)\b"
)


def is_unasserted(candidate: Candidate, scene: Scene) -> bool:
    """Whether it stands in a definition, a comparison, a market study, history or a condition."""
    passage = candidate.passage
    if _DEFINING.match(passage.text) and not passage.words.hits["field"]:
        return True
    if (
        any(hit.name == "rival" for hit in passage.words.within("signal", 0, candidate.start))
        and not candidate.is_marked
    ):
        return True
    if passage.is_background and not candidate.is_marked and not side_of(passage):
        return True
    return mood_at(passage, candidate.start, scene.filing.filed) is not None


def is_outnamed(choice: Choice[str]) -> bool:
    """Whether a field won on distant hints alone, where a field akin to it is named."""
    best = choice.best
    if (
        best in (NO_TERM, OTHER, "tick_value", "multiplier")
        or "hinted: clause left" in choice.evidence[best]
    ):
        return False
    named = {
        field
        for field, names in choice.evidence.items()
        if any(name.startswith("named") for name in names)
    }
    return best not in named and not named.isdisjoint(FIELDS[best].kin)


def is_misplaced(candidate: Candidate, scene: Scene) -> bool:
    """Whether its products do not fit its field, its own clause or its row."""
    passage, chosen = candidate.passage, candidate.products or ()
    if candidate.field_name in OF_OPTIONS and any(item.kind == "futures" for item in chosen):
        return True
    if candidate.field_name in OF_FUTURES and any(item.kind == "option" for item in chosen):
        return True
    if passage.spot:
        heads = (passage, *(near.passage for near in passage.heads))
        is_unnamed = not passage.spot.is_head and not any(
            scene.mentions.lists(head.text) for head in heads
        )
        return is_unnamed and 0 < len(chosen) < len(scene.roster.in_table(passage))
    start, end = candidate.clause
    own = (m for m in scene.mentions.each(passage.text) if start <= m.start < end)
    named = {item for m in own if m.how in ("name", "code") for item in m.wider or m.products}
    return bool(named) and named.isdisjoint(chosen) and candidate.form != "words"
