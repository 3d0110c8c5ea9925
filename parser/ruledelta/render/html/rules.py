"""The changes in words, rule by rule, with the rules whose obligations change first."""

import re
from collections import defaultdict
from collections.abc import Iterator

from msgspec import Struct
from msgspec.structs import replace

from ruledelta.amendments import rank
from ruledelta.model import Amendment, Anchor, Result, Run
from ruledelta.render import summary, wording
from ruledelta.render.html.links import Link, Links
from ruledelta.render.html.passages import (
    Passage,
    Piece,
    heading_text,
    part_name,
    pieces_of,
    place_of,
)
from ruledelta.sides import INFERRED

# How many sentences of a rule stand unfolded, by the rule's status.
_SHOWN = {"amended": 3, "added": 2, "deleted": 2}
# Kept words shown on either side of a change.
_CONTEXT = 12
_WORD = re.compile(r"\s*\S+\s*")
# Where the values of the table of terms start, in each paragraph or cell.
_Tabled = dict[Anchor, list[int]]


class Sentence(Struct):
    amendment: Amendment
    pieces: list[Piece]
    link: Link | None
    # It changes only a figure that the table of terms gives.
    is_tabled: bool

    @property
    def label(self) -> str:
        amendment = self.amendment
        if self.is_tabled:
            return "Figure given above"
        is_whole_row = amendment.anchors[0].cell and not (amendment.before and amendment.after)
        is_plain_row = is_whole_row and amendment.weight == "other"
        return "Row" if is_plain_row else wording.name(amendment.kinds[0])

    @property
    def is_inferred(self) -> bool:
        return any(run.evidence in INFERRED for run in self.amendment.runs)


class ChangedRule(Struct):
    """A unit that changes, with all that comes or goes with it; or a part's text outside rules."""

    head: Passage
    id: str | None
    # Its own, or that of the nearest rule above it that has one.
    title: str
    status: str
    shown: list[Sentence]
    folded: list[Sentence]

    @property
    def is_editorial(self) -> bool:
        weights = {sentence.amendment.weight for sentence in (*self.shown, *self.folded)}
        return weights == {"editorial"} and self.status == "amended"


def changed_rules(result: Result, passages: list[Passage], links: Links) -> list[ChangedRule]:
    tabled: _Tabled = defaultdict(list)
    for delta in summary.changed_terms(result):
        for value in (delta.before, delta.after):
            if value and value.anchor:
                tabled[place_of(value.anchor)].append(value.anchor.start)
    units = {id(section) for section, _ in summary.changed_units(result.sections)}
    sentences: dict[int, list[Sentence]] = defaultdict(list)
    for amendment in sorted(summary.amendments(result), key=rank):
        if amendment.anchors and (passage := links.passage(amendment.anchors[0])):
            unit = next((s for s in reversed(passage.path) if id(s) in units), passage.section)
            pieces = pieces_of(list(_compact(amendment.runs)), amendment.anchors[0])
            link = links.to_all(amendment.anchors)
            sentence = Sentence(amendment, pieces, link, _is_tabled(amendment, tabled))
            sentences[id(unit)].append(sentence)
    rules = [
        _rule(head, sentences[id(head.section)])
        for head in passages
        if head.fragment and (id(head.section) in units or id(head.section) in sentences)
    ]
    return sorted(rules, key=_order)


def _rule(head: Passage, sentences: list[Sentence]) -> ChangedRule:
    section = head.section
    status = section.status if section.status in _SHOWN else "amended"
    is_whole_chapter = section.kind == "chapter" and status != "amended"
    news = [] if is_whole_chapter else [s for s in sentences if _is_news(s, status)]
    shown = news[: _SHOWN[status]]
    title = next(filter(None, (heading_text(s)[1] for s in head.path[:0:-1])), "")
    is_numbered = bool(section.label and head.path[1:])
    return ChangedRule(
        head=head,
        id=section.id if is_numbered else None,
        title=title or ("" if is_numbered else part_name(head.path[0])),
        status=status,
        shown=shown,
        folded=[sentence for sentence in sentences if all(sentence is not s for s in shown)],
    )


def _is_news(sentence: Sentence, status: str) -> bool:
    """Whether it tells more than the rule's own line and the table of terms do."""
    is_own_title = sentence.amendment.anchors[0].part and status != "amended"
    return not (sentence.amendment.weight == "editorial" or sentence.is_tabled or is_own_title)


def _is_tabled(amendment: Amendment, tabled: _Tabled) -> bool:
    marked = "".join(run.text for run in amendment.runs if run.op != "keep")
    return (amendment.kinds == ["figure"] or not any(map(str.isalpha, marked))) and any(
        anchor.start <= start < anchor.end
        for anchor in amendment.anchors
        for start in tabled.get(place_of(anchor), ())
    )


def _order(rule: ChangedRule) -> int:
    """A change that cannot be seen may be in an obligation."""
    ranks = (rank(sentence.amendment) for sentence in rule.shown)
    return 0 if rule.head.unseen_change else min(ranks, default=2)


def _compact(runs: list[Run]) -> Iterator[Run]:
    """The runs with the middle of each long kept stretch left out, and dots between cells."""
    for index, run in enumerate(runs):
        words = _WORD.findall(run.text)
        # The start of a sentence stays, since it says who is bound.
        tail = 0 if index == len(runs) - 1 else _CONTEXT
        if run.op == "keep" and len(words) > 2 * _CONTEXT + tail:
            ending = "".join(words[len(words) - tail :])
            run = replace(run, text=f"{''.join(words[:_CONTEXT])}… {ending}")
        yield replace(run, text=run.text.replace("\t", " · "))
