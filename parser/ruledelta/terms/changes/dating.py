"""Gives each change its date, and its first contract month where it has one."""

from collections.abc import Sequence
from datetime import timedelta

from ruledelta.terms.context.passages import Passage
from ruledelta.terms.evidence.date import Start, date_options, find_starts
from ruledelta.terms.evidence.scene import Scene
from ruledelta.terms.records import Change
from ruledelta.terms.resolve import SURE
from ruledelta.terms.scoring import Judge

_ITS_FIELD = {"it names its field", "it names a hint of its field"}


def date_changes(
    changes: Sequence[Change], passages: Sequence[Passage], scene: Scene, judge: Judge
) -> None:
    filing = scene.filing
    told = [c for c in changes if c.before or filing.kind != "product_certification"]
    for change in changes:
        change.latest.effective = filing.effective
    starts = find_starts(passages, scene) if told else []
    # The date of the letter is no start.
    is_dated = filing.effective or any(
        not start.when or start.when.day != filing.filed or start.when.cue not in ("other", "none")
        for start in starts
    )
    for change in told if starts and is_dated else ():
        change.date = choice = judge.choose("date", change, date_options(change, starts, scene))
        chances: dict[str, float] = {}
        for option, chance in choice.ranked:
            chances[_name(option)] = chances.get(_name(option), 0) + chance
        best = max(chances, key=chances.__getitem__)
        _set(change, next(option for option, _ in choice.ranked if _name(option) == best))
        is_phased = any(
            start and not start.when and not _ITS_FIELD.isdisjoint(names)
            for start, names in choice.evidence.items()
        )
        if chances[best] < SURE["date"] or best == "phased in" or is_phased:
            change.doubts.add("date")
    _follow_eligibility(changes)


def _follow_eligibility(changes: Sequence[Change]) -> None:
    """A new BTIC tick starts when BTIC does. If their words disagree, either may be misread."""
    ways = {(c.latest.listing, c.latest.cases): c for c in changes if c.latest.value == "eligible"}
    for change in changes:
        event = ways.get((change.latest.listing, change.latest.cases))
        if event and not change.before and change.latest.effective != event.latest.effective:
            change.latest.effective = event.latest.effective
            change.doubts.add("date")


def _name(option: Start | None) -> str:
    """Places that give the same date are one answer."""
    return repr(option)


def _set(change: Change, start: Start | None) -> None:
    """A change that starts with a contract month enters the rules on the filing's date."""
    latest = change.latest
    if start is None or start.when is None:
        latest.effective = None
        return
    for when in filter(None, (start.other, start.when)):
        if when.is_month:
            latest.effective_month = f"{when.day:%Y-%m}"
        else:
            # "Through June 1, and thereafter" starts on June 2.
            is_last = start.passage.words.before(when.start, 1) in (["through"], ["including"])
            latest.effective = when.day + timedelta(is_last)
