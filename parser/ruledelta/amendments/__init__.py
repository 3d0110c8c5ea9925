"""Changes in words: each changed sentence, row, title and number, with the kind of its change.

Every marked word outside a clean copy is in one record, but for the text of a new product, which
amends nothing, and the number of a unit that comes or goes whole. The kinds order the records; they
never leave one out.
"""

from collections.abc import Sequence
from typing import get_args

from ruledelta import sides
from ruledelta.amendments.kinds import classify
from ruledelta.amendments.redline import whole_words
from ruledelta.amendments.stretches import Stretch, changed_stretches
from ruledelta.model import Amendment, ChangeKind, Section, Weight

__all__ = ["find_amendments", "rank"]

_ORDER: tuple[ChangeKind, ...] = get_args(ChangeKind)


def find_amendments(sections: Sequence[Section]) -> list[Amendment]:
    """Rule by rule in the order of the document, and within a rule the weightiest first."""
    found = []
    for section, stretches in changed_stretches(sections):
        found += sorted((_amendment(section, stretch) for stretch in stretches), key=rank)
    return found


def rank(amendment: Amendment) -> int:
    """0 for a change in an obligation, 1 for any other change of substance, 2 for the rest."""
    return get_args(Weight).index(amendment.weight)


def _amendment(section: Section, stretch: Stretch) -> Amendment:
    before, after = (sides.runs_text(stretch.runs, side) for side in ("before", "after"))
    kinds = sorted(classify(before, after, stretch.form, stretch.lead), key=_ORDER.index)
    is_read = not any(run.doubtful or run.evidence in sides.INFERRED for run in stretch.runs)
    return Amendment(
        rule=section.id if section.kind in ("rule", "chapter") else None,
        page=next((run.page for run in stretch.runs if run.page), stretch.page),
        weight=_weight(kinds[0]),
        kinds=kinds,
        before=before or None,
        after=after or None,
        runs=whole_words(stretch.runs),
        certain=is_read and not section.doubts,
        anchors=stretch.anchors,
    )


def _weight(kind: ChangeKind) -> Weight:
    if kind in ("figure", "wording"):
        return "other"
    return "obligation" if _ORDER.index(kind) < _ORDER.index("figure") else "editorial"
