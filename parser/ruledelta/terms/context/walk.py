"""Walks one side of a filing and gives its passages in reading order."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from ruledelta import labels
from ruledelta.model import Anchor, Filing, Paragraph, Section, Side, Table
from ruledelta.sentences import sentence_spans
from ruledelta.terms.context.passages import Near, Origin, Passage
from ruledelta.terms.context.tables import cell_passages
from ruledelta.terms.context.views import View
from ruledelta.terms.context.words import plain_words, read_words, word_list

# "1.", "(a)", "IV.", "•"
ENUMERATOR = re.compile(
    r"(?:[•●▪◦*–-]|\(?(?:\d{1,3}|[A-Za-z]|[IVXivx]{1,5})[.)]|\d+(?:\.\d+)+\.?)(?: |$)"
)
# "Tick Size:" before its value
LABEL = re.compile(r"([^:.;]{2,70}?(?:\.[^:. ][^:.;]{0,30})?):(?= |$)")
_HAS_VALUE = re.compile(r":.*(?:[$€£¥]|(?<![A-Za-z-])\d)|[a-z]{3}\. ")
# A paragraph that ends so leads into the items after it.
_LEADS = re.compile(r"(?:[:–—]|\b(?:of|following|follows|below|be|are|is|at|to|exceeds?))\W?$")
_RUN_IN_WORDS = 9
_HEADING_WORDS = 24


def passages(filing: Filing, sections: Sequence[Section], side: Side) -> list[Passage]:
    walk = _Walk(filing, side)
    for index, part in enumerate(sections):
        if part.kind not in ("cover", "clean_copy"):
            walk.part, walk.heading, walk.previous = part, None, None
            walk.section(part, (index,), (), (), is_rule=False)
    return walk.found


class _Walk:
    part: Section

    def __init__(self, filing: Filing, side: Side) -> None:
        self.side = side
        self.is_notice = filing.kind in ("circular", "notification", "other")
        self.found: list[Passage] = []
        self.blocks = count()
        self.heading: Passage | None = None
        self.previous: Passage | None = None

    def section(
        self,
        section: Section,
        path: tuple[int, ...],
        titles: tuple[Passage, ...],
        lead: tuple[Near, ...],
        *,
        is_rule: bool,
    ) -> None:
        # An item "3." of a notice is part of its letter. "Rule 305" is not.
        label = "".join(run.text for run in section.label)
        is_rule = is_rule or (len(path) > 1 and (len(label) > 5 or label[:3].isdigit()))
        is_letter = (self.part.kind == "letter" or self.is_notice) and not is_rule
        origin: Origin = "letter" if is_letter or self.part.kind == "notes" else "rule"
        if section.kind == "chapter":
            self.heading = None
        view = View(section.title, self.side, Anchor(path, 0, 0, part="title"))
        if view.text:
            title = self._whole(view, section, origin, section.page, titles)
            title.is_context = True
            self._add_heading(title)
            titles = (title, *titles)
        inner = lead
        for index, item in enumerate(section.content):
            here = Anchor((*path, index), 0, 0)
            if isinstance(item, Section):
                self.section(item, here.path, titles, inner, is_rule=is_rule)
            elif isinstance(item, Table):
                empty = self._whole(View((), self.side, here), section, "chart", item.page, titles)
                self.found += cell_passages(item, empty, self.blocks)
            elif (view := View(item.runs, self.side, here)).text:
                whole = self._whole(view, section, origin, item.page, titles)
                inner = self._paragraph(item, whole, inner, lead)

    def _whole(
        self,
        view: View,
        section: Section,
        origin: Origin,
        page: int | None,
        titles: tuple[Passage, ...],
    ) -> Passage:
        block = next(self.blocks)
        whole = Passage(
            view, 0, view.text, section, origin, page, block, titles=titles, part=self.part
        )
        whole.heading, whole.previous = self.heading, self.previous
        whole.is_context = self.part.kind == "notes"
        return whole

    def _add_heading(self, passage: Passage) -> None:
        passage.is_heading = True
        self.found.append(passage)
        self.heading, self.previous = passage, None

    def _paragraph(
        self, paragraph: Paragraph, whole: Passage, inner: tuple[Near, ...], outer: tuple[Near, ...]
    ) -> tuple[Near, ...]:
        """Adds its sentences, and gives the lead-in of what follows it."""
        text = whole.text
        if _is_heading(paragraph, text):
            self._add_heading(whole)
            return outer
        enumerator = ENUMERATOR.match(text)
        start = enumerator.end() if enumerator and enumerator.end() < len(text) else 0
        is_item = bool(enumerator) or not text.endswith(".") or not text[0].isupper()
        heads = lead = inner if is_item else outer
        for first, last in sentence_spans(text[start:]):
            own = text[start + first : start + last]
            sentence = replace(
                whole, start=start + first, text=own, heads=heads, previous=self.previous
            )
            if self.previous:
                self.previous.following = sentence
            self.found.append(sentence)
            self.previous = sentence
            if first == 0 and (run_in := _run_in(sentence)):
                heads = (Near("run-in", run_in), *heads)
        if (
            self.previous
            and _LEADS.search(text)
            and not (enumerator and text.endswith(("and", "or")))
        ):
            return (Near("lead-in", self.previous), *outer)
        return lead


def _is_heading(paragraph: Paragraph, text: str) -> bool:
    if _HAS_VALUE.search(text) or len(text.split()) > _HEADING_WORDS:
        return False
    named = read_words(text).hits["field"] if any(map(str.isdigit, text)) else []
    if any(re.match(r" [$.]?\d", text[hit.end :]) for hit in named):
        return False
    label = LABEL.match(text)
    if label and label.end() < len(text) and read_words(label[1]).hits["field"]:
        return False
    is_title = labels.is_title(text, _HEADING_WORDS) and not text.endswith((".", ";", ","))
    return paragraph.heading or (is_title and text[0].isalpha())


def _run_in(first: Passage) -> Passage | None:
    """The heading in "Block trades. The minimum …", or the label in "Tick: 0.25. For …"."""
    label = LABEL.match(first.text)
    if label and len(label[1].split()) <= _RUN_IN_WORDS:
        return replace(first, text=label[1], is_context=True)
    is_sentence = not word_list("words", "verbs").isdisjoint(plain_words(first.text))
    return first if len(first.text.split()) <= _RUN_IN_WORDS and not is_sentence else None
