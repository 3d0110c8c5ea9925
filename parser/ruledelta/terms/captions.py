"""Labels in running text: before a colon, on a line of their own, or run into their value.

A chart that lost its grid in a text copy is read through these as if it still had one.
"""

import re
from dataclasses import replace
from typing import NamedTuple

from ruledelta import cues
from ruledelta.labels import is_title
from ruledelta.terms.fields import FIELDS, Label, exact_label, read_label, read_title
from ruledelta.terms.hours import find_hours, is_holiday
from ruledelta.terms.names import is_prose
from ruledelta.terms.qualifiers import brief
from ruledelta.terms.quantities import find_quantities
from ruledelta.terms.words import phrases, sentences, tokens, words

BULLET = re.compile(r"[•●▪·\s-]*(?:[\".,]+ )?")
# "Contract Size: " at the start of a paragraph
RUN_IN_LABEL = re.compile(
    rf"{BULLET.pattern}([A-Z][^:.;]{{1,70}}?)(?::|(?<=[A-Z]{{3}}) [-–—])\s+(?=\S)"
)
# The space before a word that may start a value: "Contract Size| $50 x Index"
BEFORE_VALUE = re.compile(r" (?=[^a-z\s(/&:])|(?<=[a-z])(?=[A-Z\d$])")
# A longer paragraph does more than introduce what follows.
MAX_LEAD_IN = 160
MAX_LABEL = 60
# Fewer lines that start with a label may do so by chance.
MIN_CHART_LINES = 3


class Caption(NamedTuple):
    """A paragraph's label, and where its value starts."""

    label: Label
    start: int = 0
    # The paragraph is the value itself, as a cell is, and not sentences about it.
    is_value: bool = False


class Captions:
    """Follows the labels through the paragraphs of one section."""

    def __init__(self, texts: list[str], *, is_chart: bool) -> None:
        lines = texts if len(texts) >= MIN_CHART_LINES else []
        self.is_chart = (
            is_chart or len([*filter(None, map(joined_label, lines))]) >= MIN_CHART_LINES
        )
        # The label that the last paragraph gives to the next block.
        self.pending: Label | None = None
        # It has had a value already, so it reaches only further values, not sentences.
        self._is_used = False
        # The last lines, if they may be the start of a label that wraps.
        self._stem = ""

    def read(self, text: str) -> Caption | None:
        """The label of the next paragraph, if it has one of its own or from the line above."""
        stem, self._stem = self._stem, text if self.is_chart and _may_wrap(text) else ""
        whole = f"{stem} {text}"
        # "Outright" and "Globex" go on with no label, but begin its value.
        opening = words(text)[:2]
        if phrases("plain").within(opening) or phrases("sessions").within(opening):
            stem = ""
        if stem and len(whole) <= 2 * MAX_LABEL and (label := exact_label(whole)) and label.fields:
            self.pending, self._is_used, self._stem = label, False, whole
            return None
        if stem and (own := joined_label(whole)) and own.start > len(stem) + 1 and own.label.fields:
            self.pending, self._is_used = own.label if _is_open(own.label) else None, True
            return own._replace(start=own.start - len(stem) - 1)
        if self._stem and cues.dangles(text):
            self.pending = None
            return None
        return self._read_line(text)

    def _read_line(self, text: str) -> Caption | None:
        pending, self.pending = self.pending, None
        is_used, self._is_used = self._is_used, False
        is_other = text[:1].isupper() and phrases("others", "heads").starts(words(text[:MAX_LABEL]))
        if is_other and not colon_label(text) and not exact_label(text):
            return None
        own = colon_label(text) or (joined_label(text) if self.is_chart else None)
        if own:
            self.pending = own.label if self.is_chart and _is_open(own.label) else None
            self._is_used = True
            return own
        if lead := _lead_in(text):
            self.pending = lead
            return None
        if pending is None:
            return None
        if pending.fields == ("trading_hours",) and is_title(text) and not re.search(r"\d", text):
            is_named = phrases("sessions").found_in(text) or read_label(text).is_case
            self.pending = replace(pending, condition=brief(text)) if is_named else None
            return None
        is_value = not phrases("verbs").found_in(text) and not is_holiday(pending.text)
        if is_used and not is_value:
            return None
        is_value |= self.is_chart and any(FIELDS[name].calendar for name in pending.fields)
        self._is_used = True
        # A line that ends on a dash leaves a clause open, so the next is no value of its own.
        if is_value and _is_open(pending) and re.search(r"\d|: \S", text) and text[-1] not in "-–":
            self.pending = pending
        return Caption(pending, 0, is_value)


def is_narrative(caption: Caption, text: str) -> bool:
    """Whether a label heads sentences about a figure, which may tell of the past, and no value."""
    parts = [part for _, part in sentences(text[caption.start :])]
    is_figure = any(FIELDS[name].kinds for name in caption.label.fields)
    is_told = len(parts) > 1 or phrases("changing").found_in(text)
    is_sentence = bool(parts) and (
        phrases("verbs").found_in(parts[0]) or not find_quantities(parts[0])
    )
    return is_figure and is_told and is_sentence


def _may_wrap(text: str) -> bool:
    return len(text) <= MAX_LABEL // 2 and is_title(text) and not re.search(r"[\d:.]", text)


def _is_open(label: Label) -> bool:
    """Whether a label may have further values on the lines that follow."""
    return label.role == "symbol" or any(
        FIELDS[name].kinds or name == "trading_hours" for name in label.fields
    )


def _is_label(label: Label) -> bool:
    is_address = label.text.strip("•●▪· ").lower() in ("to", "from")
    return bool(label.fields or label.role or label.side) and not is_address


def is_session(label: Label, text: str) -> bool:
    """Whether a label that names only a venue or a session is followed by its hours."""
    return (
        len(label.text.split()) <= 4
        and phrases("sessions").found_in(label.text)
        and bool(find_hours(text))
    )


def sessions_in(text: str) -> str | None:
    """The venues and sessions that a label names, in its own spelling."""
    found = tokens(text)
    spans = phrases("sessions").spans([token.word for token in found])
    names = dict.fromkeys(text[found[start].start : found[end - 1].end] for start, end in spans)
    return " ".join(names) or None


def hours_label(title: str, pending: Label | None) -> Label | None:
    """The label that lasts past a heading: hours go on under the headings of their sessions."""
    label = read_title(title)
    if label.fields == ("trading_hours",):
        return label
    return pending if pending and pending.fields == ("trading_hours",) and label.is_case else None


def colon_label(text: str) -> Caption | None:
    found = RUN_IN_LABEL.match(text)
    if not found or phrases("verbs").found_in(found[1]):
        return None
    label = read_label(found[1])
    # "Block: $0.01" gives the tick of a way of trading.
    if label.fields == ("block_minimum",) and text.startswith("$", found.end()):
        return None
    if not label.fields and is_session(label, text):
        return Caption(
            replace(label, fields=("trading_hours",), condition=label.text), found.end(), True
        )
    return Caption(label, found.end(), True) if _is_label(label) and not label.condition else None


def joined_label(text: str) -> Caption | None:
    if not text[:1].isupper() or (len(text) <= MAX_LABEL and exact_label(text)):
        return None
    for space in reversed(list(BEFORE_VALUE.finditer(text, 0, MAX_LABEL))):
        head, rest = text[: space.start()], text[space.end() :]
        if rest and (label := exact_label(head)):
            is_heads = label.role is not None and bool(exact_label(" ".join(rest.split()[:2])))
            is_terse = not is_prose(rest) if label.role == "symbol" else " " in head
            is_heads |= (
                any(FIELDS[name].is_text for name in label.fields)
                and is_title(rest)
                and not re.search(r"[\d(,]", rest)
            )
            return Caption(label, space.end(), True) if is_terse and not is_heads else None
    return None


def _lead_in(text: str) -> Label | None:
    """The label that a paragraph gives to the next: "Trading Hours", "... the following fees:"."""
    if is_holiday(text[:MAX_LEAD_IN]):
        return Label(text[:MAX_LEAD_IN])
    if text[-1] in ".,;" or len(text) > MAX_LEAD_IN:
        return None
    label = read_title(text)
    if not _is_label(label) or label.role not in (None, "symbol"):
        return None
    if "/" in text and any(read_label(part).role for part in text.split("/")) and label.fields:
        return None
    if re.search(r"\d", text) and text[-1] != ":":
        return None
    is_sentence = phrases("verbs").found_in(text)
    if is_sentence and any(FIELDS[name].is_text for name in label.fields):
        return None
    return replace(label, condition=None) if is_sentence else label
