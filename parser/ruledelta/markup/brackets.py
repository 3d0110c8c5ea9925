"""Reads [bracketed] deletions, which may nest and run over paragraphs, cells and whole rules.

A bracket that marks a deletion leaves the text. One that never closes deletes no further than its
own paragraph, and is reported.
"""

import re
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import astuple, replace

from ruledelta import labels, vocabulary
from ruledelta.markup import formulas
from ruledelta.markup.scheme import LINES, Scheme
from ruledelta.markup.withdrawn import FIGURE, TwiceMarked
from ruledelta.model import Run

_BRACKET = re.compile(r"([\[\]])")
# A note such as "[Remainder of rule unchanged]" is never split into more runs than this.
_NOTE_RUNS = 12
# No formula is split into more runs than this.
_FORMULA_RUNS = 40


class Container(Struct):
    """The runs of one paragraph or cell."""

    runs: list[Run]
    heads_rule: bool = False
    unbalanced: bool = False


class _Piece(NamedTuple):
    container: int
    run: Run
    opens_container: bool


def read_brackets(containers: Sequence[Container], scheme: Scheme) -> None:
    pieces = [
        piece for index, container in enumerate(containers) for piece in _split(index, container)
    ]
    pairing = _Pairing(containers, pieces, scheme)
    pairing.pair()
    for container in containers:
        container.runs.clear()
    depths = accumulate(pairing.depth_changes)
    for index, (piece, depth) in enumerate(zip(pieces, depths, strict=False)):
        if index in pairing.markers:
            continue
        run = piece.run
        if depth and run.op != "delete":
            is_new = run.op == "insert" and run.evidence in LINES
            run = replace(run, op="delete", evidence="bracket")
            run = TwiceMarked(*astuple(run)) if is_new else run
        containers[piece.container].runs.append(run)


def _split(index: int, container: Container) -> list[_Piece]:
    pieces: list[_Piece] = []
    for run in container.runs:
        texts = _BRACKET.split(run.text)
        for text in filter(None, texts):
            pieces.append(_Piece(index, replace(run, text=text), not pieces))
    return pieces


class _Pairing:
    def __init__(
        self, containers: Sequence[Container], pieces: list[_Piece], scheme: Scheme
    ) -> None:
        self.containers, self.pieces, self.scheme = containers, pieces, scheme
        self.markers: set[int] = set()
        self.depth_changes = [0] * (len(pieces) + 1)
        # Running totals, so that what lies between two brackets is known at once.
        self.struck = self._totals("delete")
        self.inserted = self._totals("insert")
        self.rules = list(accumulate(container.heads_rule for container in containers))

    def _totals(self, op: str) -> list[int]:
        hits = (p.run.op == op and bool(p.run.text.strip(" []")) for p in self.pieces)
        return list(accumulate(hits, initial=0))

    def pair(self) -> None:
        opened: list[int] = []
        unclosed: list[int] = []
        for index, piece in enumerate(self.pieces):
            if piece.run.text == "[":
                opened.append(index)
            elif piece.run.text == "]":
                while opened and not self._can_pair(opened[-1], index):
                    unclosed.append(opened.pop())
                if not opened:
                    self._stray(index)
                    continue
                start = opened.pop()
                # As with quotation marks, each paragraph of a long deletion may open afresh.
                while opened and self._reopens(opened[-1], start, index):
                    self.markers.add(start)
                    start = opened.pop()
                is_inner = bool(opened) and self.pieces[opened[-1]].container == piece.container
                if not self._is_formula(start, index, is_inner) and self._deletes(start, index):
                    self._delete(start, index + 1, markers=(start, index))
        for start in [*unclosed, *opened]:
            self._close_early(start)

    def _can_pair(self, start: int, end: int) -> bool:
        first, last = self.pieces[start], self.pieces[end]
        if first.container == last.container or first.run.op == last.run.op != "keep":
            return True
        if self.inserted[end] > self.inserted[start]:
            return False
        return first.opens_container or self.rules[first.container] == self.rules[last.container]

    def _reopens(self, outer: int, inner: int, end: int) -> bool:
        first, second = self.pieces[outer], self.pieces[inner]
        return (
            second.opens_container
            and first.opens_container
            and first.container == second.container - 1
            and self._can_pair(outer, end)
            and not self._is_note(inner, end)
        )

    def _is_note(self, start: int, end: int) -> bool:
        if end - start > _NOTE_RUNS:
            return False
        inside = self._text(start + 1, end).strip()
        note = vocabulary.phrases("structure", "legend.not_deleted")
        return not inside or bool(note.fullmatch(inside)) or labels.is_no_change(inside)

    def _deletes(self, start: int, end: int) -> bool:
        has_strike = self.struck[end] > self.struck[start]
        is_inserted = self.inserted[end] > self.inserted[start] and self._is_new_text(start, end)
        if has_strike and self.pieces[start].run.op == "keep":
            return self.pieces[start + 1].run.op == "delete" or not self.scheme.struck_brackets
        if self._is_note(start, end) or (is_inserted and not has_strike):
            return False
        if self.scheme.struck_brackets and not has_strike:
            return self._insertion_follows(end)
        return True

    def _is_new_text(self, start: int, end: int) -> bool:
        """Whether brackets around inserted words are themselves part of the insertion."""
        before, after = self._beside(start, -1), self._beside(end, 1)
        inside = self._text(start + 1, end)
        if after and after.op == "insert" and FIGURE.fullmatch(inside) and FIGURE.match(after.text):
            # "[600] <u>[900] 800</u>"
            return False
        if self.pieces[start].run.op == "insert":
            return self.pieces[start].run.evidence != "colour" or not self.scheme.move_colour
        is_filled = self.pieces[start + 1].run.op == self.pieces[end - 1].run.op == "insert"
        return is_filled and before is not None and before.op == "insert"

    def _is_formula(self, start: int, end: int, is_inner: bool) -> bool:
        """`is_inner` says that another bracket is open around this one."""
        container = self.pieces[start].container
        if end - start > _FORMULA_RUNS or self.pieces[end].container != container:
            return False
        inside = self._text(start + 1, end)
        if is_inner and formulas.is_expression(inside):
            return True
        previous, following = self._beside(start, -1), self._beside(end, 1)
        is_replaced = (
            previous and previous.op == "insert" and not formulas.ends_in_operator(previous.text)
        ) or (
            following and following.op == "insert" and not formulas.follows_formula(following.text)
        )
        if is_replaced or self.pieces[start + 1].run.op == self.pieces[end - 1].run.op == "delete":
            return False
        around = (self.pieces[max(start - 3, 0) : start], self.pieces[end + 1 : end + 4])
        before, after = ("".join(p.run.text for p in s if p.container == container) for s in around)
        return formulas.is_part_of_formula(before[-40:], inside, after)

    def _text(self, start: int, stop: int) -> str:
        return "".join(
            piece.run.text for piece in self.pieces[start : min(stop, start + _FORMULA_RUNS)]
        )

    def _beside(self, index: int, step: int) -> Run | None:
        """The nearest run on one side of a bracket that is more than a space."""
        near = (
            self.pieces[at] for at in (index + step, index + 2 * step) if 0 <= at < len(self.pieces)
        )
        own = (piece.run for piece in near if piece.container == self.pieces[index].container)
        return next((run for run in own if run.text.strip()), None)

    def _insertion_follows(self, end: int) -> bool:
        following = self._beside(end, 1)
        return following is not None and following.evidence in LINES

    def _delete(self, start: int, stop: int, markers: tuple[int, ...]) -> None:
        self.depth_changes[start] += 1
        self.depth_changes[stop] -= 1
        self.markers.update(markers)

    def _stray(self, index: int) -> None:
        piece = self.pieces[index]
        if self.struck[index] > self.struck[max(index - 2, 0)]:
            self.markers.add(index)
        elif piece.run.op == "keep" and not self.scheme.struck_brackets:
            self.containers[piece.container].unbalanced = True

    def _close_early(self, start: int) -> None:
        """Delete up to the next insertion or bracket, or to the end of the paragraph."""
        first = self.pieces[start]
        if self.struck[min(start + 3, len(self.pieces))] > self.struck[start]:
            # The strike shows how far the deletion runs.
            self.markers.add(start)
            return
        if first.run.op == "insert" or self.scheme.struck_brackets:
            return
        stop = start + 1
        while stop < len(self.pieces) and self._in_reach(first, self.pieces[stop]):
            stop += 1
        self._delete(start, stop, markers=(start,))
        self.containers[first.container].unbalanced = True

    @staticmethod
    def _in_reach(first: _Piece, piece: _Piece) -> bool:
        return (
            piece.container == first.container
            and piece.run.op != "insert"
            and piece.run.text != "["
        )
