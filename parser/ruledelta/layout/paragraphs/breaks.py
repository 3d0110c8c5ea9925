"""Decides whether a line goes on with the paragraph above it or begins a new one.

Each piece of evidence, from the words or from how they are set, has a weight in
`vocabulary/layout.toml`. The line goes on if the weights add up to more than nought.
"""

import re
from collections.abc import Iterator

from ruledelta import cues, labels
from ruledelta.layout.paragraphs.setting import Setting

WEIGHTS: dict[str, int] = cues.WORDS["joining"]

# Shares of a line that are free. Converted text is ragged, so a line with some room may be full.
SOME_ROOM = 0.06
MORE_ROOM = 0.14
# In lines: the most that a heading has, and how far back a list inside a sentence is looked for.
TALLEST_HEADING = 3
LIST_REACH = 12
# In words: a shorter title has room for one more.
SHORTEST_WRAPPED_NAME = 5

# "Position Limits. Pursuant to the": a run-in title, and then the start of a sentence
RUN_IN = re.compile(r"[a-z]{3}[.:] [A-Z][a-z]* [a-z]")
# "30-Year", "E-mini": a word that only describes the next
COMPOUND = re.compile(r"\b(?:\d+|[A-Z])-[A-Za-z]{3,}$")
# What follows a citation: "(b) of this Rule", "(a) and (c)", "(ii) above"
AFTER_CITATION = re.compile(r" (?:of th|above|below|hereof|thereof|(?:and|or|through|to) \()")
# "(additions underlined)"
REMARK = re.compile(r"\([a-z][^()]*\)")
# "25) is" after "(Code:", and "-2] below" after "[above"
CLOSING = re.compile(r"[^(\[]*?[)\]]")


def continues(paragraph: list[str], text: str, setting: Setting) -> bool:
    """`paragraph` is the lines so far, or at least the first and the last `LIST_REACH`."""
    return sum(WEIGHTS[name] for name in evidence(paragraph, text, setting)) > 0


def evidence(paragraph: list[str], text: str, setting: Setting) -> Iterator[str]:
    above = paragraph[-1]
    if len(paragraph) == 1 and labels.is_label(above):
        yield "a label waits for its text" if _is_label_of(above, text) else "a line stands alone"
    if cues.STANDS_ALONE.match(text) or cues.STANDS_ALONE.match(above):
        yield "a line stands alone"
    # "4 p.m." may end a sentence, or be followed by "London time".
    is_soft = above.endswith(cues.SOFT_STOPS) and cues.first_word(text) not in cues.OPENERS
    is_open = not cues.ends_clause(above) or cues.runs_on(above, text) or is_soft
    is_heading = _is_heading(paragraph, setting)
    yield from _by_room(setting, is_open)
    yield from _by_setting(setting, is_open, is_heading)
    yield from _by_ending(above, text, setting, is_open)
    if labels.label_length(text) or labels.NAMED_LABEL.match(text):
        yield from _by_label(paragraph, text, setting, is_open)
    else:
        yield from _by_opening(paragraph, text, setting, is_open)
    if is_heading:
        yield from _by_heading(paragraph, text, setting)


def _by_room(setting: Setting, is_open: bool) -> Iterator[str]:
    if setting.room > 0 and not setting.is_typed:
        yield "the next word had room"
    if setting.room > SOME_ROOM and not is_open:
        yield "a sentence ends with some room"
    elif setting.room > -SOME_ROOM / 2 and setting.is_typed and not is_open:
        yield "a typed sentence ends near the margin"
    if setting.room > MORE_ROOM:
        yield "more room is left"
    if not setting.is_long:
        yield "the line above is short"


def _by_setting(setting: Setting, is_open: bool, is_heading: bool) -> Iterator[str]:
    if not setting.has_gap:
        yield "the lines are close" if not setting.opens_page else "a page ends between them"
    elif not setting.is_typed:
        yield "a measured gap parts them"
    if setting.opens_page and setting.is_typed and not is_open:
        yield "a typed page ends with a sentence"
    if setting.changes_size:
        yield "the size changes"
    if setting.is_bold != setting.was_bold and (is_heading or (setting.is_bold and not is_open)):
        yield "a bold heading begins or ends"
    if setting.is_centred:
        yield "both are centred"
    elif not setting.keeps_edge:
        yield "the edge moves" if is_open else "the edge moves after a sentence"
    if setting.is_indented and not is_open:
        yield "the line is indented from the next"


def _by_ending(above: str, text: str, setting: Setting, is_open: bool) -> Iterator[str]:
    if not is_open:
        yield "a sentence ends"
    elif above[-1] in ")]":
        yield "a bracket ends the page" if setting.opens_page else "a bracket ends the line"
    if cues.dangles(above):
        yield "the last word needs another"
    elif above[-1] == ",":
        yield "a comma ends the line"
    if cues.cites(above, text):
        yield "a citation is broken"
    if _closes_aside(above, text):
        yield "an aside closes"
    if _completes_name(above, text) or (setting.is_display and COMPOUND.search(above)):
        yield "a name is completed"


def _by_opening(paragraph: list[str], text: str, setting: Setting, is_open: bool) -> Iterator[str]:
    above, first = paragraph[-1], cues.first_word(text)
    is_address = "@" in first or first.startswith(("www.", "http"))
    if cues.starts_lower(text) and not (is_address and setting.room > MORE_ROOM):
        yield "the line opens in lower case"
        if cues.ends_clause(text) or first in cues.DANGLING:
            yield "the line is the rest of a sentence"
    elif cues.CAPTION.match(text):
        yield "a caption opens the line"
    elif cues.KEYED.match(text) and cues.KEYED.match(paragraph[0]) and setting.is_level:
        yield "both lines have keys"
    elif is_open and first.strip(",") in cues.OPENERS:
        yield "a sentence opens the line"
    elif not cues.ends_clause(text) and (cues.is_title(text) if is_open else len(text) < cues.TAIL):
        yield "a title opens the page" if setting.opens_page else "the line is a title"
    elif (
        len(above) > cues.LONGEST_HEADING
        and cues.last_word(above).istitle()
        and above[-1].isalpha()
    ):
        yield "a long line ends in the middle of a name"
    if cues.CAPTION.match(paragraph[0]) and setting.was_bold != setting.is_bold:
        yield "a bold heading begins or ends"


def _by_label(paragraph: list[str], text: str, setting: Setting, is_open: bool) -> Iterator[str]:
    above = paragraph[-1]
    name = labels.NAMED_LABEL.match(text)
    length = name.end() if name else labels.label_length(text)
    label, rest = text[:length], text[length:]
    yield "a name such as Rule 7 opens the line" if name else "a label opens the line"
    if setting.has_tab or label in labels.BULLETS:
        yield "a tab or a bullet sets the label off"
    if setting.has_gap or not (setting.keeps_edge or name):
        yield "the label is set apart or out of line"
    if cues.is_title(text) and not cues.ends_clause(text):
        yield "the label has a title"
    if is_open and (name or (label[0].isdigit() and len(label) > len("10."))):
        yield "a rule's number follows an open line"
    if cues.starts_lower(rest[1:]) and (is_open or name):
        yield "the label is followed in lower case"
    is_range = label in "-–" and above[-1] == ")" and rest.startswith(" (")
    if (
        is_range
        or AFTER_CITATION.match(rest)
        or cues.last_word(above).rpartition("-")[2] in cues.NUMBER_WORDS
    ):
        yield "the label is cited or repeats a number"
    previous = tuple(f"{each} " for each in labels.previous_labels(label))
    # A capital may open a paragraph of its own, so then the label before must be in a list too.
    leads = ("; ", ": ", ", ") if rest[1:2].isupper() else (" ",)
    recent = " ".join(paragraph[-LIST_REACH:]) + " "
    if paragraph[0].startswith(previous):
        yield "the label follows that of the paragraph"
    elif any(lead + each in recent for lead in leads for each in previous):
        yield "the label follows one inside the sentence"


def _by_heading(paragraph: list[str], text: str, setting: Setting) -> Iterator[str]:
    if paragraph[-1].isupper() and text.isupper():
        yield "a heading goes on in capitals"
    elif REMARK.fullmatch(text):
        yield "a remark follows a heading"
    elif cues.continues_title(text) or (setting.was_bold and setting.is_bold):
        yield "a heading is followed by a title"
    elif labels.NAMED_LABEL.match(paragraph[0]) or labels.label_length(paragraph[0]) > len("(10)"):
        yield "a rule's heading is followed by text"
    else:
        yield "a heading is followed by text"


def _closes_aside(above: str, text: str) -> bool:
    """A deletion may hold several paragraphs, so a square bracket counts only in mid-sentence."""
    if not (closing := CLOSING.match(text)):
        return False
    closer = closing[0][-1]
    opener = "(" if closer == ")" else "["
    return above.rfind(opener) > above.rfind(closer) and (closer == ")" or not text[0].isupper())


def _is_heading(paragraph: list[str], setting: Setting) -> bool:
    first, *others = paragraph[: TALLEST_HEADING + 1]
    if len(paragraph) > TALLEST_HEADING or not cues.is_title(first) or cues.CAPTION.match(first):
        return False
    name = labels.NAMED_LABEL.match(first)
    is_run_in = RUN_IN.search(first, name.end() if name else labels.label_length(first))
    return all(map(cues.continues_title, others)) and (setting.was_bold or not is_run_in)


def _is_label_of(label: str, text: str) -> bool:
    """Whether a label on a line of its own belongs to the next line. "0.25" is only a figure."""
    figure = label[-1].isdigit() and (label[0] == "0" or not cues.is_title(text))
    return not (figure or labels.label_length(text) or labels.NAMED_LABEL.match(text))


def _completes_name(above: str, text: str) -> bool:
    """Whether a line is only the "Future" that a long name had no room for."""
    if text.lower() not in cues.KINDS or above.count(" ") + 1 < SHORTEST_WRAPPED_NAME:
        return False
    is_whole = cues.ends_name(above) or cues.last_word(above).lower() in cues.KINDS
    return cues.is_title(above) and not (is_whole or cues.ends_clause(above))
