"""Which paragraphs and tables in force a filing's blocks stand for, and what they become.

Paragraphs may break at other places in the two, and an elision may stand for part of one, so what
does not match whole is matched word by word.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from ruledelta.compare import words
from ruledelta.compare.words import ELISION, Word
from ruledelta.library.text import tables
from ruledelta.library.text.book import Unit
from ruledelta.library.text.excerpts import elides
from ruledelta.model import Block, Paragraph, Run, Section, Table
from ruledelta.sides import block_text, is_marked, merged, raw_text, runs_text

# The share of a paragraph's words, or of the quotation's, that makes one a quotation of the other.
_QUOTED = 0.5


class _Quote(NamedTuple):
    """A paragraph of the filing, and whether text is left out before it and after it."""

    paragraph: Paragraph
    unit: Unit
    is_open_before: bool
    is_open_after: bool


class _Old(NamedTuple):
    paragraph: Paragraph
    unit: Unit


class Quoting:
    def __init__(self, pairs: Sequence[tuple[Section, Unit]]) -> None:
        # All are keyed by a block's identity: equal blocks may stand in several places.
        self._source: dict[int, Block] = {}
        self._outcome: dict[int, Block | None] = {}
        self._replaced: set[int] = set()
        # By uid: words in force that a quotation lacks, with nothing to stand for them.
        self.dropped: defaultdict[int, list[str]] = defaultdict(list)
        olds: list[_Old] = []
        quotes: list[_Quote] = []
        for section, unit in pairs:
            self._match_tables(section, unit)
            own = [_Old(block, unit) for block in unit.blocks if isinstance(block, Paragraph)]
            left = self._match_whole(own, list(_quotes(section, unit)))
            olds, quotes = olds + left[0], quotes + left[1]
        self._match_words(*self._match_whole(olds, quotes))

    def source(self, block: Block) -> Block | None:
        """The block in force whose place this one takes."""
        return self._source.get(id(block))

    def is_replaced(self, old: Block) -> bool:
        return id(old) in self._replaced

    def outcome(self, block: Block) -> Block | None:
        """The block as it stands after the filing, with what it leaves out put back."""
        if id(block) in self._outcome:
            return self._outcome[id(block)]
        return tables.amended(None, block) if isinstance(block, Table) else _accepted(block)

    def _link(self, new: Block, old: Block) -> None:
        self._source.setdefault(id(new), old)
        self._replaced.add(id(old))

    def _match_tables(self, section: Section, unit: Unit) -> None:
        olds = [block for block in unit.blocks if isinstance(block, Table)]
        news = [item for item in section.content if isinstance(item, Table)]
        for old, new in tables.pair(olds, news):
            self._link(new, old)
            self._outcome[id(new)] = tables.amended(old, new)

    def _match_whole(
        self, olds: list[_Old], quotes: list[_Quote]
    ) -> tuple[list[_Old], list[_Quote]]:
        """Match those that have the same words, and give back the rest."""
        waiting: defaultdict[tuple[str, ...], deque[_Old]] = defaultdict(deque)
        for old in olds if quotes else ():
            waiting[words.keys(raw_text(old.paragraph.runs))].append(old)
        rest = []
        for quote in quotes:
            new = quote.paragraph
            # A filing that sets a rule out twice finds its own after text the second time.
            before, after = (words.keys(runs_text(new.runs, side)) for side in ("before", "after"))
            queue = waiting.get(before) or (waiting.get(after) if before else None)
            if not queue:
                rest += [quote] if before else []
                continue
            old = queue.popleft()
            if is_marked(new.runs):
                self._link(new, old.paragraph)
            elif old.unit is quote.unit:
                self._link(new, old.paragraph)
                self._outcome[id(new)] = old.paragraph
            else:
                # The two documents differ only in the unit that they seem to put it under.
                self._outcome[id(new)] = None
                olds = [other for other in olds if other is not old]
        return [old for old in olds if not self.is_replaced(old.paragraph)], rest

    def _match_words(self, olds: list[_Old], quotes: list[_Quote]) -> None:
        if not (olds and quotes):
            return
        texts = [raw_text(old.paragraph.runs) for old in olds]
        was = words.split(texts)
        now = words.split([raw_text(quote.paragraph.runs, "before") for quote in quotes])
        pairs = _credible(was, now)
        fills: defaultdict[int, list[tuple[int, int, str]]] = defaultdict(list)
        for number, group in groupby(pairs, lambda pair: was[pair[0]].text):
            old, own = olds[number], list(group)
            for _, j in own:
                self._link(quotes[now[j].text].paragraph, old.paragraph)
            for left, right in pairwise([None, *own, None]):
                start = was[left[0]].end if left else 0
                text = texts[number][start : was[right[0]].start if right else None].strip()
                ends = left[1] if left else None, right[1] if right else None
                place = _opening(now, quotes, *ends) if text else None
                if place:
                    fills[place[0]].append((place[1], place[2], text))
                elif any(map(str.isalnum, text)):
                    self.dropped[old.unit.uid].append(text)
        for number, found in fills.items():
            new = quotes[number].paragraph
            self._outcome[id(new)] = _accepted(
                Paragraph(_filled(new.runs, found), None, new.heading)
            )


def _quotes(section: Section, unit: Unit) -> Iterator[_Quote]:
    content = section.content
    for at, item in enumerate(content):
        if isinstance(item, Paragraph) and not elides(item):
            before, after = (content[max(at - 1, 0) : at], content[at + 1 : at + 2])
            yield _Quote(item, unit, any(map(elides, before)), any(map(elides, after)))


def _accepted(paragraph: Paragraph) -> Paragraph | None:
    text = block_text(paragraph, "after")
    return Paragraph([Run("keep", text)], heading=paragraph.heading) if text else None


def _credible(was: Sequence[Word], now: Sequence[Word]) -> list[tuple[int, int]]:
    """The shared words, without those that two unrelated paragraphs happen to have."""
    pairs = [(i, j) for i, j in words.shared(was, now) if now[j].key != ELISION]
    old_sizes, new_sizes = (
        Counter(w.text for w in side if w.key != ELISION) for side in (was, now)
    )
    shared = Counter((was[i].text, now[j].text) for i, j in pairs)
    related = {
        (old, new)
        for (old, new), count in shared.items()
        if count >= _QUOTED * min(old_sizes[old], new_sizes[new])
    }
    return [(i, j) for i, j in pairs if (was[i].text, now[j].text) in related]


def _opening(
    now: Sequence[Word], quotes: Sequence[_Quote], left: int | None, right: int | None
) -> tuple[int, int, int] | None:
    """Where the filing leaves text out between two of its words: a paragraph, and a span of it."""
    for at, step in ((left, 1), (right, -1)):
        if at is None:
            continue
        word, quote = now[at], quotes[now[at].text]
        beside = now[at + step] if 0 <= at + step < len(now) else None
        if beside and beside.text == word.text:
            if beside.key == ELISION:
                return word.text, beside.start, beside.end
        elif quote.is_open_after if step == 1 else quote.is_open_before:
            edge = len(raw_text(quote.paragraph.runs)) + 1 if step == 1 else -1
            return word.text, edge, edge
    return None


def _filled(runs: list[Run], fills: list[tuple[int, int, str]]) -> list[Run]:
    """The runs with each text in the place of a span of their before side, or at an end."""
    pending = sorted(fills)
    result = []
    at = 0
    for run in runs:
        if run.op == "insert":
            result.append(run)
            continue
        text = run.text
        for start, end, fill in reversed(pending):
            if at <= start < at + len(run.text) and run.op == "keep":
                text = f"{text[: start - at]}{fill}{text[end - at :]}"
        result.append(Run(run.op, text))
        at += len(run.text)
    heads = [Run("keep", f"{fill} ") for start, _, fill in pending if start < 0]
    tails = [Run("keep", f" {fill}") for start, _, fill in pending if start > at]
    return merged([*heads, *result, *tails])
