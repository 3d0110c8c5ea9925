"""The runs of one changed sentence, made easy to read apart from their paragraph."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import accumulate, groupby, pairwise

from msgspec.structs import replace

from ruledelta import sides
from ruledelta.model import Op, Run, Side

# "$1,250.00", "member’s"
_WORD = re.compile(r"[$€£¥]?\.?\w+(?:[.,:’']\w+)*%?")
_WORD_OR_SIGN = re.compile(rf"\s*(?:{_WORD.pattern}|\S)")


def cut(runs: Sequence[Run], spans: Iterable[tuple[int, int]]) -> Iterator[list[Run]]:
    """The runs in each span of the marked text."""
    starts = [0, *accumulate(len(run.text) for run in runs)]
    for start, end in spans:
        inside = range(bisect_right(starts, start) - 1, bisect_left(starts, end))
        yield [
            replace(runs[i], text=runs[i].text[max(start - starts[i], 0) : end - starts[i]])
            for i in inside
        ]


def offsets(runs: Sequence[Run], side: Side) -> list[int]:
    """For each character of one side, its offset in the marked text."""
    ops = (run.op for run in runs for _ in run.text)
    return [offset for offset, op in enumerate(ops) if op != sides.HIDDEN[side]]


def whole_words(runs: Sequence[Run]) -> list[Run]:
    """The same two sides, with no mark inside a word: 10[0]5 becomes [100]105."""
    characters = [(character, run) for run in runs for character in run.text]
    changed = [run.op != "keep" for _, run in characters]
    for side in sides.HIDDEN:
        marked = offsets(runs, side)
        for word in _WORD.finditer(sides.raw_text(runs, side)):
            span = range(marked[word.start()], marked[word.end() - 1] + 1)
            if any(characters[offset][1].op != "keep" for offset in span):
                changed[span.start : span.stop] = [True] * len(span)
    edges = [0, *accumulate(len(list(group)) for _, group in groupby(changed))]
    result: list[Run] = []
    for start, own in zip(edges, cut(runs, pairwise(edges)), strict=False):
        result += _replacement(own) if changed[start] else own
    return sides.merged(Run(run.op, run.text, run.evidence, run.doubtful) for run in result)


def _replacement(runs: list[Run]) -> list[Run]:
    """All that the runs delete, then all that they insert. Kept letters stand in both."""
    marks = [run for run in runs if run.op != "keep"]
    ops: tuple[Op, Op] = ("delete", "insert")
    return [
        replace(run, op=op, evidence=marks[0].evidence) if run.op == "keep" else run
        for op in ops
        for run in runs
        if run.op in ("keep", op)
    ]


def compared(old: Sequence[Run], new: Sequence[Run]) -> list[Run]:
    """A struck sentence and the one typed in its place, marked where their words differ."""
    before, after = (_WORD_OR_SIGN.findall(sides.raw_text(runs)) for runs in (old, new))
    doubtful = any(run.doubtful for run in (*old, *new))
    runs = []
    for tag, i, j, k, m in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        if tag == "equal":
            runs.append(Run("keep", "".join(after[k:m]), doubtful=doubtful))
        else:
            runs.append(Run("delete", "".join(before[i:j]), old[0].evidence, doubtful))
            runs.append(Run("insert", "".join(after[k:m]), new[0].evidence, doubtful))
    return sides.merged(runs)
