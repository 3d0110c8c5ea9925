"""Text that was inserted and then struck was never in force, so it is on neither side.

Old text can carry both marks too, as a deleted title does that was always underlined. That stays
a deletion. Either reading is reported, since the page alone cannot prove it.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from msgspec.structs import astuple, replace

from ruledelta import labels
from ruledelta.model import Finding, Run
from ruledelta.quoting import listed, shortened
from ruledelta.sides import raw_text, word_ops

# "$0.25", "1,000", "8:30", "5%"
FIGURE = re.compile(r"\s*[$€£]?\.?\d[\d.,:/]*%?\s*")
_OPENING_QUOTES, _CLOSING_QUOTES = ("“", '"'), ("”", '"')


class TwiceMarked(Run, frozen=True):
    """A deleted run that has the mark of an insertion as well."""


def remove_withdrawn(texts: Sequence[list[Run]]) -> list[Finding]:
    """Take withdrawn text out of the runs of each paragraph or cell, in place."""
    if not any(isinstance(run, TwiceMarked) for runs in texts for run in runs):
        return []
    withdrawn: list[Run] = []
    replaced: list[Run] = []
    # From the end, since a title shares the fate of the text below it.
    below_is_withdrawn = False
    for runs in reversed(texts):
        stretches = list(_stretches(runs))
        is_whole = bool(stretches) and all(
            isinstance(r, TwiceMarked) for r in runs if r.text.strip()
        )
        has_title = False
        for start, stop in reversed(stretches):
            whole = Run("delete", raw_text(runs[start:stop]), page=runs[start].page)
            is_title = _is_title(runs, start, stop)
            has_title |= is_title
            if is_title and not (is_whole and below_is_withdrawn):
                _keep_as_deleted(runs, start, stop)
            elif _is_only_old_value(runs, start, stop):
                _keep_as_deleted(runs, start, stop)
                replaced.append(whole)
            elif not word_ops([whole]) and not _touches_insertion(runs, start, stop):
                _keep_as_deleted(runs, start, stop)
            else:
                _remove(runs, start, stop)
                withdrawn.append(whole)
        if not has_title and (runs or stretches):
            below_is_withdrawn = is_whole
    return [
        *_finding(withdrawn[::-1], "inserted and then withdrawn, and is on neither side"),
        *_finding(replaced[::-1], "the old value, as no other stands beside the new one"),
    ]


def _stretches(runs: Sequence[Run]) -> Iterator[tuple[int, int]]:
    start = 0
    for is_twice, group in groupby(runs, lambda run: isinstance(run, TwiceMarked)):
        stop = start + len(list(group))
        if is_twice:
            yield start, stop
        start = stop


def _is_underlined(run: Run) -> bool:
    return run.op == "insert" or isinstance(run, TwiceMarked)


def _is_title(runs: Sequence[Run], start: int, stop: int) -> bool:
    """Whether the underline is that of a title or a defined term, of which this may be a part."""
    # A title is short, so a few runs either way are enough.
    for _ in range(8):
        start -= start > 0 and _is_underlined(runs[start - 1])
        stop += stop < len(runs) and _is_underlined(runs[stop])
    text = raw_text(runs[start:stop]).strip()
    before, after = raw_text(runs[max(start - 8, 0) : start]), raw_text(runs[stop : stop + 1])
    if f"{before}{text[:1]}".rstrip(text[:1].strip('“"')).endswith(_OPENING_QUOTES):
        return text.endswith(_CLOSING_QUOTES) or after.startswith(_CLOSING_QUOTES)
    whole = f"{before}{text}".strip()
    label = labels.heading_label(whole, styled=True) or labels.item_label(whole)
    end = label.end if label else 0
    words = whole[end:].strip()
    opens = start <= 8 and end >= len(before.strip())
    return opens and any(map(str.isalpha, words)) and labels.is_title(words.rstrip(".:"))


def _neighbours(runs: Sequence[Run], start: int, stop: int) -> list[Run]:
    """The nearest run on each side that is more than a space."""
    sides = runs[max(start - 2, 0) : start][::-1], runs[stop : stop + 2]
    return [run for side in sides for run in [r for r in side if r.text.strip()][:1]]


def _touches_insertion(runs: Sequence[Run], start: int, stop: int) -> bool:
    return any(run.op == "insert" for run in _neighbours(runs, start, stop))


def _is_only_old_value(runs: Sequence[Run], start: int, stop: int) -> bool:
    """In "is <u>~~600~~ 900</u> lots" the drafter underlined too much: "is lots" is no rule."""
    beside = _neighbours(runs, start, stop)
    new = [run for run in beside if run.op == "insert" and FIGURE.fullmatch(run.text)]
    others = [run for run in beside if run not in new]
    if not (new and FIGURE.fullmatch(raw_text(runs[start:stop]))):
        return False
    near = runs[max(start - 4, 0) : stop + 4]
    has_old = any(r.op == "delete" and not isinstance(r, TwiceMarked) for r in near)
    return not has_old and all(run.op == "keep" for run in others)


def _keep_as_deleted(runs: list[Run], start: int, stop: int) -> None:
    runs[start:stop] = [Run(*astuple(run)) for run in runs[start:stop]]


def _remove(runs: list[Run], start: int, stop: int) -> None:
    """Leaves one space where the words had one on each side, and none before a stop."""
    del runs[start:stop]
    following = runs[start].text[:1] if start < len(runs) else ""
    if start and runs[start - 1].text.endswith(" ") and following in ("", " ", ".", ",", ";"):
        runs[start - 1] = replace(runs[start - 1], text=runs[start - 1].text[:-1])
    elif not start and following == " ":
        runs[0] = replace(runs[0], text=runs[0].text[1:])


def _finding(found: Sequence[Run], reading: str) -> Iterator[Finding]:
    if found := [run for run in found if word_ops([run])]:
        words = listed(f'"{shortened(run.text)}"' for run in found)
        message = (
            f"Some text is marked both as added and as deleted: {words}. It was taken to be "
            f"{reading}. Check the before text against the rule in force."
        )
        yield Finding("withdrawn_text", "warning", message, page=found[0].page)
