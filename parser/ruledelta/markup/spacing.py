"""Gives each space to the side that needs it, so that both sides read cleanly.

On the page, spaces round a change serve the eye: "the [old] new, rule" has one too many for either
side. Letters, digits and their marks are never touched.
"""

import re
from itertools import groupby

from msgspec.structs import replace

from ruledelta.model import Run
from ruledelta.sides import merged, raw_text

# Punctuation that takes no space before it, unlike the point of ".05".
_CLOSES = re.compile(r"[,;:)\]%?!”]|\.(?!\d)")
_OPENERS = ("(", "“", "$", "/", "-")
_SPACE = Run("keep", " ")


def tidy(runs: list[Run]) -> list[Run]:
    if all(run.op == "keep" or run.evidence == "tracked" for run in runs):
        return merged(runs)
    groups = _groups(_free_spaces(merged(runs)))
    result: list[Run] = []
    for index in range(1, len(groups), 2):
        left, change, right = groups[index - 1 : index + 2]
        before = left or result[-1:]
        spaced = raw_text(left).endswith(" "), raw_text(right).startswith(" ")
        _strip(left, end=True)
        _strip(right, end=False)
        result += left + _place(raw_text(before), change, raw_text(right), *spaced)
    return merged(result + groups[-1])


def _strip(runs: list[Run], end: bool) -> None:
    index = -1 if end else 0
    while runs and (runs[index].text.endswith(" ") if end else runs[index].text.startswith(" ")):
        text = runs[index].text.rstrip(" ") if end else runs[index].text.lstrip(" ")
        if text:
            runs[index] = replace(runs[index], text=text)
        else:
            del runs[index]


def _free_spaces(runs: list[Run]) -> list[Run]:
    """Move the spaces at either end of a marked run out of it."""
    result = []
    for run in runs:
        if run.op == "keep":
            result.append(run)
            continue
        words = run.text.strip(" ")
        if run.text.startswith(" "):
            result.append(_SPACE)
        if words:
            result.append(replace(run, text=words))
            if run.text.endswith(" "):
                result.append(_SPACE)
    return result


def _groups(runs: list[Run]) -> list[list[Run]]:
    """Kept text and changes by turns, starting and ending with kept text, which may be empty.

    A change is every marked run up to the next kept word.
    """
    groups: list[list[Run]] = [[]]
    stretches = [list(group) for _, group in groupby(runs, lambda run: run.op == "keep")]
    for index, stretch in enumerate(stretches):
        is_gap = 0 < index < len(stretches) - 1 and not raw_text(stretch).strip(" ")
        in_change = stretch[0].op != "keep" or is_gap
        if in_change != (len(groups) % 2 == 0):
            groups.append([])
        groups[-1] += [_SPACE] if is_gap else stretch
    return groups if len(groups) % 2 else [*groups, []]


def _place(left: str, change: list[Run], right: str, lead: bool, trail: bool) -> list[Run]:
    """One change with its spaces. `lead` and `trail` say whether the page has one at either end."""
    marked = [run for run in change if run.op != "keep"]
    starts: dict[str, bool] = {}
    ends: dict[str, bool] = {}
    words: dict[str, str] = {"delete": "", "insert": ""}
    gaps: dict[str, bool] = {"delete": False, "insert": False}
    inner: list[Run] = []
    for run in change:
        if run.op == "keep":
            gaps = dict.fromkeys(gaps, True)
            ends = dict.fromkeys(ends, True)
            continue
        if run.op not in starts:
            starts[run.op] = gaps[run.op]
        elif gaps[run.op] and not _CLOSES.match(run.text):
            inner.append(replace(run, text=" "))
        inner.append(run)
        words[run.op] += run.text
        gaps[run.op] = ends[run.op] = False

    leads, trails = {}, {}
    for op, text in words.items():
        if text:
            spaced = lead or (starts[op] and _parts_words(left, text, raw_text(marked[:1])))
            leads[op] = bool(left) and spaced and not _CLOSES.match(text)
            spaced = trail or (ends[op] and _parts_words(text, right, raw_text(marked[-1:])))
            spaced = spaced or (text[-1] in ",;" and right[:1].isalpha())
            trails[op] = bool(right) and spaced and not _CLOSES.match(right)
    if len(leads) == 2:
        return _replacement(inner, leads, trails)
    bridged = (lead or trail) and bool(left and right) and not _CLOSES.match(right)
    bridged = bridged and not (left.endswith(_OPENERS) and not lead)
    return _one_sided(inner, leads[marked[0].op], trails[marked[0].op], bridged)


def _parts_words(first: str, second: str, other: str) -> bool:
    """Whether the space between an old and a new run is a word space, or only sets them apart.

    It is a word space in "contract[s] month" but not in "140[3] 4" or "$[5] 10". `other` is the run
    of the other side, which stands between `first` and `second` on the page.
    """
    if not (first and second) or first.endswith(_OPENERS) or second[0] in "-/":
        return False
    in_number = (first[-1].isdigit() or first[-1] in ".,:") and second.lstrip(".")[:1].isdigit()
    return not (in_number and other[:1].isdigit())


def _replacement(inner: list[Run], leads: dict[str, bool], trails: dict[str, bool]) -> list[Run]:
    runs = list(inner)
    for op in leads:
        own = [index for index, run in enumerate(runs) if run.op == op]
        if leads[op] and not all(leads.values()):
            runs[own[0]] = replace(runs[own[0]], text=" " + runs[own[0]].text)
        if trails[op] and not all(trails.values()):
            runs[own[-1]] = replace(runs[own[-1]], text=runs[own[-1]].text + " ")
    return [_SPACE] * all(leads.values()) + runs + [_SPACE] * all(trails.values())


def _one_sided(inner: list[Run], lead: bool, trail: bool, bridged: bool) -> list[Run]:
    """A lone insertion or deletion. `bridged` says that the other side has a space in its place."""
    first = [_SPACE if bridged else replace(inner[0], text=" ")] * lead
    last = [_SPACE if bridged and not lead else replace(inner[-1], text=" ")] * trail
    return first + inner + last
