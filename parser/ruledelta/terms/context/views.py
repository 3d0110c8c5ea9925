"""One side's text of a paragraph or cell, with the way back from its offsets to its runs."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate

from msgspec.structs import replace

from ruledelta.model import Anchor, Run, Side
from ruledelta.sides import HIDDEN, is_marked, runs_text

_VISIBLE = re.compile(r"\S")


class View:
    """`text` is exactly what `sides.runs_text` gives, so a quote from it is verbatim."""

    def __init__(self, runs: Sequence[Run], side: Side, place: Anchor) -> None:
        self.runs, self.side, self.place = runs, side, place
        self.text = runs_text(runs, side)
        self.is_marked = is_marked(runs)

    @cached_property
    def _starts(self) -> list[int]:
        return list(accumulate((len(run.text) for run in self.runs), initial=0))

    @cached_property
    def _offsets(self) -> tuple[list[int], list[int]]:
        """Each visible character's offset in the side's text, and among the runs."""
        marked = [
            start + found.start()
            for run, start in zip(self.runs, self._starts, strict=False)
            if run.op != HIDDEN[self.side]
            for found in _VISIBLE.finditer(run.text)
        ]
        return [found.start() for found in _VISIBLE.finditer(self.text)], marked

    def anchor(self, start: int, end: int) -> Anchor:
        if len(self.text) != self._starts[-1]:
            own, marked = self._offsets
            first = min(bisect_left(own, start), len(own) - 1)
            start, end = marked[first], marked[max(first, bisect_left(own, end) - 1)] + 1
        return replace(self.place, start=start, end=end)

    def runs_at(self, anchor: Anchor, margin: int = 0) -> Sequence[Run]:
        """The runs of both sides at an anchor, or within so many characters of it."""
        first = max(0, bisect_right(self._starts, anchor.start - margin) - 1)
        return self.runs[first : bisect_left(self._starts, anchor.end + margin)]
