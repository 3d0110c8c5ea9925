"""Compare the text between two landmarks, such as one paired heading and the next.

The text is compared as one sequence of words, so where a paragraph breaks, and which unit it was
filed under, make no difference; a split or a merge shows as the label that came or went. Text that
either side does not set out is never taken for a change.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from ruledelta.compare import edits, words
from ruledelta.compare.chain import Pair
from ruledelta.compare.edits import Edit, excerpt, spaced
from ruledelta.compare.scope import Scope
from ruledelta.compare.version import Line, Slot, Unit
from ruledelta.compare.words import ELISION, Word
from ruledelta.model import Paragraph

# The share of the shorter one's words that two paragraphs need in common to be one that was
# edited. It takes more to say that a unit was split or merged, and nearly all of a unit that the
# new document may simply have left out.
_EDITED, _SPLIT, _LEFT_OUT = 0.3, 0.7, 0.9
# So many shared words in a row are no accident, whatever surrounds them.
_UNBROKEN_WORDS = 12

# Part of a slot's text, from one offset to another.
_Piece = tuple[Slot, int, int]


def compare_lines(old: Sequence[Line], new: Sequence[Line], start: Line, scope: Scope) -> None:
    """Mark the slots of `new`. A deleted line joins `lost` of the line before it, or of `start`."""
    if _may_differ(old, new, scope):
        _Comparison(old, new, start, scope).mark()


def _may_differ(old: Sequence[Line], new: Sequence[Line], scope: Scope) -> bool:
    """False if the lines have the same words, however they are laid out."""
    required = [line for line in old if scope.expects(line.unit)]
    was, now = ("\n".join([slot.text for slot in _slots(side)]) for side in (required, new))
    unknown = scope.marked and any(line.elides for line in required)
    return unknown or (was != now and words.keys(was) != words.keys(now))


def compare_slots(old: Slot, new: Slot, scope: Scope) -> None:
    """Mark one cell against another."""
    if old.text == new.text:
        return
    was, now = words.split([old.text]), words.split([new.text])
    found = []
    pairs = words.shared(was, now, every_word=_marks_lost(new.line.unit, scope))
    for (i, j), (k, m) in pairwise([(-1, -1), *pairs, (len(was), len(now))]):
        elided = scope.marked and any(word.key == ELISION for word in now[j + 1 : m])
        if (k - i > 1 or m - j > 1) and not elided:
            gone = excerpt(old, *_between(was, i, k, old))
            found.append(Edit(*_between(now, j, m, new), gone))
    edits.apply(new, found, marked=scope.marked)


def _between(side: Sequence[Word], left: int, right: int, slot: Slot) -> tuple[int, int]:
    end = side[right].start if right < len(side) else len(slot.text)
    return side[left].end if left >= 0 else 0, end


def _marks_lost(unit: Unit, scope: Scope) -> bool:
    """A copy that lost its marks still has every old word, so even a lone word must pair."""
    return scope.marked and bool(unit.section.doubts)


def _slots(lines: Sequence[Line]) -> list[Slot]:
    """The slots that have text. The labels of paired units are compared by their ids."""
    return [
        slot
        for line in lines
        for slot in line.slots
        if slot.text.strip() and not (slot.role == "label" and _is_numbered_pair(line.unit))
    ]


def _whole(lines: Sequence[Line]) -> list[_Piece]:
    return [(slot, 0, len(slot.text)) for slot in _slots(lines)]


def _is_numbered_pair(unit: Unit) -> bool:
    return unit.partner is not None and not unit.is_part


class _Side:
    """The words of one version's lines."""

    def __init__(self, lines: Sequence[Line], scope: Scope, elision: str) -> None:
        self.slots = _slots(lines)
        elided = {line for line in lines if line.elides}
        texts = [ELISION if slot.line in elided else slot.text for slot in self.slots]
        self.words = words.split(texts)
        self.elisions = {
            at
            for at, word in enumerate(self.words)
            if word.key == ELISION and (scope.marked or self.slots[word.text].line in elided)
        }
        for at in self.elisions:
            self.words[at] = self.words[at]._replace(key=elision)

    def slot(self, at: int) -> Slot | None:
        return self.slots[self.words[at].text] if 0 <= at < len(self.words) else None

    def group(self, at: int) -> Unit | Line:
        """What stays or goes as a whole: a paragraph, or a unit that has no partner."""
        line = self.slots[self.words[at].text].line
        return line if line.unit.partner or line.unit.is_part else line.unit

    def pieces(self, left: int, right: int) -> list[_Piece]:
        """The text between two shared words, slot by slot."""
        first = self.words[left].text if left >= 0 else 0
        last = self.words[right].text if right < len(self.words) else len(self.slots) - 1
        return [
            (
                slot,
                self.words[left].end if slot is self.slot(left) else 0,
                self.words[right].start if slot is self.slot(right) else len(slot.text),
            )
            for slot in self.slots[first : last + 1]
        ]


class _Comparison:
    def __init__(self, old: Sequence[Line], new: Sequence[Line], start: Line, scope: Scope) -> None:
        # In a filing, two elisions need not stand for the same text.
        self.old = _Side(old, scope, f"old{ELISION}" if scope.marked else ELISION)
        self.new = _Side(new, scope, ELISION)
        self.start, self.scope = start, scope
        self.edits: defaultdict[Slot, list[Edit]] = defaultdict(list)

    def mark(self) -> None:
        lost = any(_marks_lost(slot.line.unit, self.scope) for slot in self.new.slots)
        pairs = self._credible(words.shared(self.old.words, self.new.words, every_word=lost))
        end = len(self.old.words), len(self.new.words)
        for left, right in pairwise([(-1, -1), *pairs, end]):
            if right[0] - left[0] > 1 or right[1] - left[1] > 1:
                self._change(left, right)
        for slot, found in self.edits.items():
            edits.apply(slot, sorted(found, key=lambda edit: edit[:2]), marked=self.scope.marked)

    def _credible(self, pairs: list[Pair]) -> list[Pair]:
        """The pairs of words, without those between two texts that share them only by chance."""
        sizes: Counter[Unit | Line] = Counter()
        for side in (self.old, self.new):
            sizes.update(map(side.group, range(len(side.words))))
        groups = [(self.old.group(i), self.new.group(j)) for i, j in pairs]
        unbroken = {
            groups[at]
            for at, (first, last) in enumerate(zip(pairs, pairs[_UNBROKEN_WORDS:], strict=False))
            if last == (first[0] + _UNBROKEN_WORDS, first[1] + _UNBROKEN_WORDS)
            and groups[at] == groups[at + _UNBROKEN_WORDS]
        }
        credible = set()
        for (old, new), count in Counter(groups).items():
            share = count / min(sizes[old], sizes[new])
            if isinstance(old, Line) and isinstance(new, Line):
                holds = share >= _EDITED or (old, new) in unbroken
            elif isinstance(old, Unit) and not self.scope.expects(old):
                holds = count >= _LEFT_OUT * sizes[old]
            else:
                holds = share >= _SPLIT
            if holds:
                credible.add((old, new))
                if isinstance(new, Unit) and isinstance(old, Line) and not old.unit.is_part:
                    new.origin = new.origin or old.unit
        return [pair for pair, group in zip(pairs, groups, strict=True) if group in credible]

    def _change(self, left: Pair, right: Pair) -> None:
        old, new = self.old.pieces(left[0], right[0]), self.new.pieces(left[1], right[1])
        old_elided = not self.old.elisions.isdisjoint(range(left[0] + 1, right[0]))
        new_elided = not self.new.elisions.isdisjoint(range(left[1] + 1, right[1]))
        before, after = self.new.slot(left[1]), self.new.slot(right[1])
        if old_elided:
            for slot, start, end in new:
                if slot.text[start:end].strip() and not slot.line.elides:
                    slot.line.unit.settled = False
            return
        if before and before is after:
            if not new_elided:
                gone = [piece for piece in old if self.scope.expects(piece[0].line.unit)]
                self.edits[before].append(Edit(*new[0][1:], spaced(excerpt(*p) for p in gone)))
            return
        # Words deleted from a line that partly stays are shown in that line, not as a line apart.
        staying = [slot and slot.line for slot in (self.old.slot(left[0]), self.old.slot(right[0]))]
        tail = [piece for piece in old if piece[0].line is staying[0]]
        head = [piece for piece in old[len(tail) :] if piece[0].line is staying[1]]
        whole = list(dict.fromkeys(p[0].line for p in old[len(tail) : len(old) - len(head)]))
        replaced = {before: tail, after: head}
        lost = [] if new_elided else self.scope.deleted(whole, at_edge=not (before and after))
        anchor = before.line if before else self.start
        if after and after.line is anchor:
            # Nothing can stand between a label and its title, or between two cells.
            replaced[after], lost = _whole(lost) + head, []
        elif lost and (home := self._in_place_of(lost, new, before, after)):
            replaced[home] = _whole([lost.pop(0)]) + replaced.get(home, [])
        anchor.lost += lost
        self._insert(new, replaced, elided=new_elided, at_edge=not (before and after))

    def _insert(
        self,
        new: list[_Piece],
        replaced: dict[Slot | None, list[_Piece]],
        *,
        elided: bool,
        at_edge: bool,
    ) -> None:
        for slot, start, end in new:
            text = slot.text[start:end]
            if slot.line.elides or (elided and ELISION in words.keys(text)):
                continue
            if elided and not text.strip():
                continue
            if slot not in replaced and self.scope.is_caption(slot.line, at_edge=at_edge):
                continue
            gone = spaced(excerpt(*piece) for piece in replaced.get(slot, []))
            self.edits[slot].append(Edit(start, end, gone))

    def _in_place_of(
        self,
        lost: list[Line],
        new: list[_Piece],
        before: Slot | None,
        after: Slot | None,
    ) -> Slot | None:
        """The slot that shows the first lost line: its unit's title, or the one new paragraph."""
        line, unit = lost[0], lost[0].unit.partner
        if unit and line.block is None:
            title = unit.lines[0].slots[1]
            if title is not after and not title.text.strip():
                new.insert(0, (title, 0, 0))
            return title
        fresh = [slot for slot, _, _ in new if slot not in (before, after)]
        if len(lost) == len(fresh) == 1 and fresh[0].line.unit is unit:
            blocks = line.block, fresh[0].line.block
            return fresh[0] if all(isinstance(block, Paragraph) for block in blocks) else None
        return None
