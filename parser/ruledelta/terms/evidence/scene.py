"""Where words stand from a candidate: in its clause, in its column's head, two sentences back.

Every question asks this of its own words, so the places have one set of names.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Generic, NamedTuple, Protocol, TypeVar

from ruledelta.model import Filing
from ruledelta.terms.context.passages import Near, Passage
from ruledelta.terms.context.words import Hit
from ruledelta.terms.products.catalogue import Listing
from ruledelta.terms.products.roster import Roster
from ruledelta.terms.records import Candidate


class Spanned(Protocol):
    @property
    def start(self) -> int: ...
    @property
    def end(self) -> int: ...


Item = TypeVar("Item", bound=Spanned)
_DISTANCES = (0, 1, 2, 4, 7, 12, 20)
_YEAR = re.compile(r"(?:19|20)\d\d")


class Sighting(NamedTuple, Generic[Item]):
    item: Item
    place: str
    passage: Passage
    # The names of the evidence that it gives.
    names: list[str]


class Scene:
    """One side of a filing: its products, its candidates, and what has been decided so far."""

    def __init__(
        self, filing: Filing, roster: Roster, candidates: dict[Passage, list[Candidate]]
    ) -> None:
        self.filing, self.roster, self.candidates = filing, roster, candidates
        self.mentions = roster.mentions
        self.stated: defaultdict[tuple[Listing, str], list[Candidate]] = defaultdict(list)
        # The terms taken so far, and the marked figures, by their value.
        self.taken: defaultdict[str, list[Candidate]] = defaultdict(list)
        self.marked: dict[str, set[str]] = {"before": set(), "after": set()}
        self.gone: set[Listing] = set()
        self._around: dict[Passage, list[Near]] = {}
        self._masked: dict[Passage, list[str]] = {}
        self._is_entry: dict[Passage, bool] = {}

    def around(self, passage: Passage) -> list[Near]:
        """A passage's surroundings, without the cells beside it that are other values."""
        if passage not in self._around:
            self._around[passage] = [
                near
                for near in passage.surroundings
                if near.place != "beside" or not self._is_other_value(near.passage)
            ]
        return self._around[passage]

    def _is_other_value(self, cell: Passage) -> bool:
        heads = cell.headed("column")[:2]
        is_list = (
            not any(head.words.hits["field"] or head.words.signals for head in heads)
            and any(m.how == "code" for m in self.mentions.lists(cell.text))
            and cell not in self.candidates
        )
        is_label = "condition" in cell.words.signals and cell not in self.candidates
        return not is_list and not is_label and any(map(self._heads_values, heads))

    def _heads_values(self, head: Passage) -> bool:
        if head not in self._is_entry:
            words = head.words
            is_term = (
                words.hits["field"]
                or words.hits["qualifier"]
                or not words.signals.isdisjoint(("past", "future", "now"))
            )
            is_role = {"name", "code"} & {*words.names("head")} and not words.hits["field"]
            self._is_entry[head] = bool((is_term and not is_role) or self.mentions.lists(head.text))
        return self._is_entry[head]

    def sightings(
        self, candidate: Candidate, find: Callable[[Passage], Sequence[Item]]
    ) -> list[Sighting[Item]]:
        """What `find` gives in a candidate's sentence and around it, from the closest on."""
        own = find(candidate.passage)
        found = self._in_sentence(candidate, own) if own else []
        first = (found[0].passage, found[0].item.start) if found else None
        for place, passage in self.around(candidate.passage):
            if items := find(passage):
                nearest = items[-1 if " -" in place else 0].start
                first = first or (passage, nearest)
                found += [
                    Sighting(
                        item,
                        place,
                        passage,
                        [place, f"{place}, nearest"] if item.start == nearest else [place],
                    )
                    for item in items
                ]
        for sighting in found:
            if (sighting.passage, sighting.item.start) == first:
                sighting.names.extend(("closest", f"closest, {sighting.place}"))
        return found

    def _in_sentence(self, candidate: Candidate, items: Sequence[Item]) -> list[Sighting[Item]]:
        passage, found = candidate.passage, []
        starts = passage.words.starts
        figures = [
            c.start
            for c in self.candidates.get(passage, ())
            if c.form in ("figure", "hours") and c is not candidate.beside
        ]
        for item in items:
            is_left = item.start < candidate.start
            first, last = (item.end, candidate.start) if is_left else (candidate.end, item.start)
            distance = max(0, bisect_left(starts, last) - bisect_left(starts, first))
            between = min(2, max(0, bisect_left(figures, last) - bisect_left(figures, first)))
            is_own = candidate.clause[0] <= item.start < candidate.clause[1]
            place = f"{'clause' if is_own else 'sentence'} {'left' if is_left else 'right'}"
            names = [
                place,
                f"{place}, within {bisect_left(_DISTANCES, distance)}",
                f"{place}, past {between} figures",
            ]
            rank = not is_own, not is_own and not is_left, distance if is_left else 2 * distance + 1
            found.append((rank, Sighting(item, place, passage, names)))
        found.sort(key=lambda pair: pair[0])
        nearest: dict[str, int] = {}
        for _, sighting in found:
            if nearest.setdefault(sighting.place, sighting.item.start) == sighting.item.start:
                sighting.names.append(f"{sighting.place}, nearest")
        return [sighting for _, sighting in found]

    def masked(self, passage: Passage) -> list[str]:
        """A passage's words with "#" for figures and "<product>" for names, which teach nothing."""
        if passage not in self._masked:
            words = passage.words
            found = [
                "<year>" if _YEAR.fullmatch(w) else "#" if w[0].isdigit() else w
                for w in words.folded
            ]
            spans = [
                (m.start, m.end, "<product>")
                for m in self.mentions.lists(passage.text)
                if m.how != "lower"
            ]
            spans += [
                (c.start, c.end, "#")
                for c in self.candidates.get(passage, ())
                if c.form in ("figure", "hours")
            ]
            for start, end, mask in spans:
                first, last = bisect_left(words.starts, start), bisect_left(words.starts, end)
                found[first:last] = [mask] * (last - first)
            self._masked[passage] = found
        return self._masked[passage]

    def window(self, candidate: Candidate, left: int, right: int) -> tuple[list[str], list[str]]:
        """The masked words before and after a candidate, each from the nearest on."""
        starts, words = candidate.passage.words.starts, self.masked(candidate.passage)
        first = bisect_left(starts, (candidate.beside or candidate).start)
        last = bisect_left(starts, candidate.end)
        sides = words[max(0, first - 3 * left) : first][::-1], words[last : last + 3 * right]
        before, after = ([word for word, _ in groupby(side)] for side in sides)
        return [*before, "^"][:left], [*after, "$"][:right]


def hits(kind: str, names: Sequence[str]) -> Callable[[Passage], list[Hit]]:
    """Finds the vocabulary's phrases of one kind, for `Scene.sightings`."""
    return lambda passage: [hit for hit in passage.words.hits[kind] if hit.name in names]


def turn_names(candidate: Candidate, index: int, count: int) -> list[str]:
    """In "A and B are 5 and 7", the evidence that the `index`th of the words is this figure's."""
    own, length = candidate.turn
    return ["in turn" if index == own else "out of turn"] if count == length > 1 else []


def relation(one: Passage, other: Passage) -> str:
    """How close two passages are."""
    if one is other:
        return "same sentence"
    if one.block == other.block:
        return "same paragraph"
    if one.spot and other.spot and one.spot.table == other.spot.table:
        is_row, is_column = one.spot.row == other.spot.row, one.spot.column == other.spot.column
        return "same row" if is_row else "same column" if is_column else "same table"
    is_near = one.section is other.section and one.heading is other.heading
    return "same section" if is_near else "elsewhere"
