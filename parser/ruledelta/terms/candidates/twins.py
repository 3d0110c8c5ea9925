"""Joins each candidate of the before side to the one that stands in its place on the after side."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from ruledelta.model import Run
from ruledelta.terms.records import Candidate
from ruledelta.terms.values.units import kind_of


def join_twins(before: Sequence[Candidate], after: Sequence[Candidate]) -> None:
    places: defaultdict[int, tuple[list[Candidate], list[Candidate]]] = defaultdict(
        lambda: ([], [])
    )
    for side, candidates in enumerate((before, after)):
        for candidate in candidates:
            if candidate.passage.is_touched:
                places[id(candidate.passage.view.runs)][side].append(candidate)
    for olds, news in places.values():
        if olds and news:
            _join_kept(olds, news)
            for start, end in _stretches(olds[0].passage.view.runs):
                _join_in_order(
                    *(
                        [
                            c
                            for c in side
                            if not c.twin and c.anchor.start < end and start < c.anchor.end
                        ]
                        for side in (olds, news)
                    )
                )
            _join_in_order(
                *([c for c in side if not c.twin and c.form == "words"] for side in (olds, news))
            )


def _sort(candidate: Candidate) -> object:
    """Only candidates of one sort can take each other's place."""
    if candidate.form == "figure":
        return "figure"
    return candidate.form, candidate.fields, candidate.cases


def _join_kept(olds: list[Candidate], news: list[Candidate]) -> None:
    """Those that share kept text: an unmarked figure, or "{2}{3},500"."""
    starts = {(_sort(new), new.anchor.start): new for new in news}
    ends = {(_sort(new), new.anchor.end): new for new in news}
    for old in olds:
        new = starts.get((_sort(old), old.anchor.start)) or ends.get((_sort(old), old.anchor.end))
        if new and not new.twin:
            old.twin, new.twin = new, old


def _stretches(runs: Sequence[Run]) -> Iterator[tuple[int, int]]:
    """Each stretch of marks, which a kept space does not break."""
    first = None
    ends = accumulate(len(run.text) for run in runs)
    for run, end in zip(runs, ends, strict=True):
        if run.op != "keep" and first is None:
            first = end - len(run.text)
        elif run.op == "keep" and run.text.strip() and first is not None:
            yield first, end - len(run.text)
            first = None
    if first is not None:
        yield first, sum(len(run.text) for run in runs)


def _join_in_order(olds: list[Candidate], news: list[Candidate]) -> None:
    """Where both sides have as many of a sort, or else as many of a kind of unit."""
    for sort_of in (_sort, lambda candidate: (_sort(candidate), kind_of(candidate.unit))):
        sorts: defaultdict[object, tuple[list[Candidate], list[Candidate]]] = defaultdict(
            lambda: ([], [])
        )
        for side, candidates in enumerate((olds, news)):
            for candidate in candidates:
                if not candidate.twin:
                    sorts[sort_of(candidate)][side].append(candidate)
        for left, right in sorts.values():
            pairs = list(zip(left, right, strict=False))
            is_alike = len(pairs) == 1 or all(old.unit == new.unit for old, new in pairs)
            if len(left) == len(right) and is_alike:
                for old, new in pairs:
                    old.twin, new.twin = new, old
