"""What became of each candidate, and which of them a reviewer must look at."""

from collections.abc import Iterator, Sequence

from ruledelta.model import Filing
from ruledelta.terms.changes.events import delisted
from ruledelta.terms.context.moods import mood_at
from ruledelta.terms.context.roles import role_of
from ruledelta.terms.fields import NO_TERM, OTHER
from ruledelta.terms.records import Candidate, Change, Statement
from ruledelta.terms.scoring import Choice, Judge

ACCEPTED, REPEAT, UNREAD = "accepted", "a repeat", "unread"
# A figure that was taken for no term is shown if it had at least this chance of being one.
_WORTH_A_LOOK = 0.25
# A term that was taken for unchanged is shown if it had this chance of being a change.
_MAY_BE_A_CHANGE = 0.3
# Where marks or a grid are lost, this much is enough.
_MAY_BE_A_TERM = 0.05
_AMENDING = ("rule_amendment", "notification", "circular", "other")
_REASONS = {
    "history": "history",
    "rival": "someone else's product",
    "example": "an example",
    "rejected": "not adopted",
    "statistic": "a statistic",
    "holiday": "holiday hours",
    "pause": "a pause in trading",
    "in the background": "background",
}
_SHOWN_REASONS = 4


def settle(
    filing: Filing,
    candidates: Sequence[Candidate],
    statements: Sequence[Statement],
    specs: Sequence[Statement],
    changes: Sequence[Change],
) -> list[Candidate]:
    """Gives every candidate its fate, and returns those that are unread."""
    rows = [*specs, *(side for change in changes for side in change.sides)]
    shown = {(row.value, row.field) for row in rows} | {(row.value, None) for row in rows}
    gone = delisted(changes)
    for statement in statements:
        is_shown = (
            statement.value,
            statement.field,
        ) in shown or statement.candidate.form == "words"
        statement.candidate.fate = (
            REPEAT if is_shown else _unshown(statement, is_gone=statement.listing in gone)
        )
    for row in rows:
        row.candidate.fate = ACCEPTED
    changed = {side.value for change in changes for side in change.sides}
    for candidate in candidates:
        if candidate.value not in changed and _may_be_a_change(candidate, filing):
            candidate.fate = UNREAD
    unread: dict[object, Candidate] = {}
    for candidate in candidates:
        candidate.fate = candidate.fate or _fate(
            candidate, is_shown=(candidate.value, None) in shown
        )
        if candidate.fate == UNREAD:
            unread.setdefault((candidate.value or candidate.text, candidate.unit), candidate)
    return list(unread.values())


def _may_be_a_change(candidate: Candidate, filing: Filing) -> bool:
    """Whether a figure that is in no delta must be looked at, as it may belong in one."""
    passage, tense = candidate.passage, candidate.choices.get("tense")
    if (
        filing.kind not in _AMENDING
        or candidate.form not in ("figure", "hours")
        or candidate.fate.startswith("excluded: ")
    ):
        return False
    field = candidate.choices.get("field")
    may_be_a_term = field is not None and field.chance(NO_TERM) < 1 - _MAY_BE_A_TERM
    if passage.has_lost_marks and passage.origin != "letter":
        return may_be_a_term or bool(passage.spot)
    if _is_relabelled(candidate):
        return True
    if passage.spot and passage.spot.grid == "guessed":
        is_statistic = any("statistic" in head.words.signals for head in passage.headed("column"))
        return (candidate.fate != ACCEPTED or candidate.has_rival) and not is_statistic
    is_aim = passage.words.before(candidate.start, 1) == ["to"] and not passage.spot
    if candidate.field_name == NO_TERM and (candidate.moved_from or (is_aim and may_be_a_term)):
        is_coming = (
            not passage.words.signals.isdisjoint(("future", "raising", "lowering"))
            and not passage.is_background
        )
        return (
            is_coming
            and passage.words.signals.isdisjoint(_REASONS)
            and not mood_at(passage, candidate.start, filing.filed)
        )
    is_close = tense is not None and 1 - tense.chance("same") >= _MAY_BE_A_CHANGE
    return (
        is_close
        and candidate.tense == "same"
        and candidate.field_name != OTHER
        and not passage.spot
    )


def _is_relabelled(candidate: Candidate) -> bool:
    """A figure that stays while marks add a grade or a place to the list beside it, or take one."""
    cells = candidate.passage.headed("row", "beside") if candidate.field_name != NO_TERM else []
    lists = (cell for cell in cells if cell.view.is_marked and not role_of(cell))
    is_for_the_same = candidate.twin is not None and candidate.twin.products == candidate.products
    return is_for_the_same and any(not any(map(str.isdigit, cell.text)) for cell in lists)


def _unshown(statement: Statement, *, is_gone: bool) -> str:
    """The fate of a term that is in no row. `is_gone` says that a change accounts for it."""
    if statement.field == OTHER:
        is_prose = not statement.by_marks and not statement.passage.spot
        is_told = is_prose and statement.tense in ("before", "after")
        return UNREAD if is_told else "excluded: it fits no field, and does not change"
    if statement.listing is None and statement.tense == "same":
        is_lost = "product" in statement.doubts
        return UNREAD if is_lost else "excluded: a general rule that does not change"
    return "excluded: its product is delisted" if is_gone and statement.value else UNREAD


def _fate(candidate: Candidate, *, is_shown: bool) -> str:
    choice = candidate.choices.get("field")
    if candidate.passage.view.side == "before" and candidate.twin:
        return REPEAT
    if choice is None:
        return "excluded: it does not change"
    if candidate.form not in ("choice", "event") and 1 - choice.chance(NO_TERM) >= _WORTH_A_LOOK:
        return REPEAT if is_shown else UNREAD
    said = (
        reason
        for signal, reason in _REASONS.items()
        if any(word.startswith(signal) for word in choice.context)
    )
    return f"excluded: {next(said, 'not a term')}"


def explanation(candidate: Candidate, judge: Judge) -> Iterator[str]:
    passage = candidate.passage
    page = f"page {passage.page}" if passage.page else None
    side = "before the marks" if passage.view.side == "before" else None
    place = ", ".join(filter(None, (passage.section.id, page, side)))
    words = " ".join(candidate.text.split())[:60]
    yield f'"{words}" ({place}): {candidate.fate}' if place else f'"{words}": {candidate.fate}'
    start = max(0, candidate.start - 70)
    around = " ".join(passage.text[start : candidate.end + 50].split())
    yield f"  in: {'…' * bool(start)}{around}"
    for question, choice in candidate.choices.items():
        yield f"  {question}: {contest(question, choice, judge)}"


def contest(question: str, choice: Choice[object], judge: Judge) -> str:
    best, *rest = (
        f"{_option(question, option)} ({chance:.0%})" for option, chance in choice.ranked[:2]
    )
    reasons = "; ".join(name for name, _ in judge.reasons(question, choice)[:_SHOWN_REASONS])
    return f"{best}, over {rest[0]}, for: {reasons}" if rest else best


def _option(question: str, option: object) -> str:
    if question == "case" and isinstance(option, tuple):
        return " and ".join(", ".join(case) or "plain" for case in option)
    if isinstance(option, tuple):
        return ", ".join(map(repr, option[:3])) + (
            f" and {len(option) - 3} more" if option[3:] else ""
        )
    return str(option) if option else "a general rule" if question == "product" else "none"
