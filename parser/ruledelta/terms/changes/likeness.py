"""How two statements stand to each other: whether they agree, how near they are, which binds."""

from ruledelta.terms.candidates.worded import same_words
from ruledelta.terms.context.passages import ORIGINS
from ruledelta.terms.evidence.scene import relation
from ruledelta.terms.fields import FIELDS, OTHER, is_worded
from ruledelta.terms.records import Statement
from ruledelta.terms.values.units import same_value

# No term has more values on one side; the bound keeps a long table of general figures linear.
MOST = 40
SAME_SECTION, SAME_PARAGRAPH = 25, 45
_NEARNESS = {
    "same sentence": 60,
    "same row": 55,
    "same paragraph": SAME_PARAGRAPH,
    "same column": 40,
    "same table": 35,
    "same section": SAME_SECTION,
    "elsewhere": 0,
}


def is_same(one: Statement, other: Statement) -> bool:
    if is_worded(one.field):
        return same_words(one.field, one.value, other.value)
    if (first := one.session) and (second := other.session):
        return first.opens == second.opens and first.closes == second.closes
    return same_value(one, other)


def rank(statement: Statement) -> tuple[bool, int]:
    """Marks bind more than a rule's unmarked words, a rule than a chart, a chart than a letter."""
    return not statement.by_marks, ORIGINS.index(statement.passage.origin)


def nearness(old: Statement, new: Statement) -> int:
    one, other = old.passage, new.passage
    if one.view.side == other.view.side:
        return _NEARNESS[relation(one, other)]
    if one.view.runs is other.view.runs:
        return _NEARNESS["same sentence"]
    if one.view.place.path == other.view.place.path:
        return _NEARNESS["same table"]
    return SAME_SECTION if one.section is other.section else 0


def stand_together(one: Statement, other: Statement) -> bool:
    """Whether two statements are of one table or one rule, and so differ if their words do."""
    here, there = one.passage, other.passage
    if here.origin == there.origin == "rule" and here.titles[1:] == there.titles[1:]:
        return True
    return here is there or (here.origin != "letter" and nearness(one, other) >= SAME_SECTION)


def is_repeat(one: Statement, first: Statement) -> bool:
    """Whether a statement of the same value is for the same case as the first."""
    cases = FIELDS[one.field].cases
    if one.cases != first.cases:
        is_vague = not one.cases and one.passage.origin == "letter" and not one.by_marks
        is_month = bool(one.cases) != bool(first.cases) and "spot_month" in cases
        return (is_vague or is_month) and not stand_together(one, first)
    if one.condition == first.condition or one.field == OTHER:
        return True
    return not (stand_together(one, first) and (cases or (one.condition and first.condition)))
