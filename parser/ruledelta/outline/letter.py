"""The letter's own prose, and the rules that it says the filing adds, amends or deletes."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from ruledelta import labels, vocabulary
from ruledelta.model import Section, SectionKind
from ruledelta.sentences import sentence_spans
from ruledelta.sides import block_text, own_blocks

Action = Literal["add", "amend", "delete", "mention"]

# "Chapters 71 and 72A"
_CHAPTERS = re.compile(
    r"\b(?i:chapters?)\s(\d+[A-Z]{0,2}(?:,?\s(?:and\s|&\s)?\d+[A-Z]{0,2}\b){0,30})"
)
_CHAPTER_NUMBER = re.compile(r"\d+[A-Z]{0,2}")
# What may stand between a verb and the rule that it acts on: "amendments to the XYZ Rulebook ".
_LINK = re.compile(r"(?:\s+(?:to|of|in|the|its|a|new|proposed|existing|[A-Z][\w’']*)){0,5}\s+")
# "Rule 7102 is being amended"
_PASSIVE = re.compile(r"[^.;]{0,80}?\b(?:is|are|will be|has been|have been)(?: being| also)? (\w+)")
# ' ("Rye Futures")' after a chapter's number
_TITLE = re.compile(r"^ \([^()]*\)")
# What follows a chapter that is itself deleted, unlike that of "delete Chapter 71 references".
_WHOLE = re.compile(r" from the \w* ?[Rr]ulebook| in (?:its|their) entirety|,? effective|[.;]|$")
_IS_DELETED = re.compile(
    r" (?:is|are|(?:will|shall)(?: also)? be)(?: being)? (?:deleted|removed|repealed)\b"
    r"(?! from (?!the \w* ?[Rr]ulebook))"
)
# "references to ", "Rule 5 of XYZ ": the chapter that follows is not what the sentence is about
_PART_OF = re.compile(r"\b(?:of|to|in|from|under|for)(?: the)?(?: [A-Za-z]+){0,2} $")
_REPLACES = re.compile(r"\b(?:replac|renumber|substitut|adopt|restat)|\bnew\b")
_REACH = 80
_ACTIONS: tuple[Action, ...] = ("add", "delete", "amend")


class Announcement(NamedTuple):
    """A rule, or a "Chapter 71", that the letter names, and what it says is done to it."""

    rule: str
    action: Action
    quote: str


def prose(sections: Sequence[Section], kind: SectionKind = "letter") -> list[str]:
    """The paragraphs and table rows of each part of one kind, without the rules inside it."""
    blocks = (block for part in sections if part.kind == kind for block in own_blocks(part))
    return [line for block in blocks for line in block_text(block, "after").split("\n") if line]


def sentences(paragraphs: Sequence[str]) -> list[str]:
    return [text[start:end] for text in paragraphs for start, end in sentence_spans(text)]


def announcements(sections: Sequence[Section]) -> list[Announcement]:
    found = []
    for sentence in sentences(prose(sections)):
        lists = labels.citation_lists(sentence)
        lists += [(match.start(), _chapter_ids(match)) for match in _CHAPTERS.finditer(sentence)]
        for start, ids in sorted(lists):
            action = _action(sentence, start)
            found += [Announcement(cited, action, sentence) for cited in ids]
    return found


def deleted_chapters(sections: Sequence[Section]) -> set[str]:
    """The chapters that the letter says it deletes whole, and puts nothing in the place of."""
    found: set[str] = set()
    for sentence in sentences(prose(sections)):
        for match in () if _REPLACES.search(sentence) else _CHAPTERS.finditer(sentence):
            rest = _TITLE.sub("", sentence[match.end() :], 1)
            is_subject = _IS_DELETED.match(rest) and not _PART_OF.search(sentence, 0, match.start())
            if is_subject or (_action(sentence, match.start()) == "delete" and _WHOLE.match(rest)):
                found.update(_chapter_ids(match))
    return found


def _chapter_ids(chapters: re.Match[str]) -> list[str]:
    return [f"Chapter {number}" for number in _CHAPTER_NUMBER.findall(chapters[1])]


def _action(sentence: str, start: int) -> Action:
    for action in _ACTIONS:
        verbs = vocabulary.phrases("filings", f"actions.{action}")
        for verb in verbs.finditer(sentence, max(start - _REACH, 0), start):
            between = sentence[verb.end() : start]
            # "Adds to Rule 7" and "new in Rule 7" change the rule; they do not add it.
            if _LINK.fullmatch(between):
                return "amend" if {"to", "in"} & set(between.split()) else action
    passive = _PASSIVE.match(sentence[start:].replace(".", ""))
    if passive and vocabulary.phrases("filings", "actions.amend").fullmatch(passive[1]):
        return "amend"
    return "mention"
