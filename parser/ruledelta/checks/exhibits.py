"""Exhibits that the letter names and the file does not hold."""

import re
from collections.abc import Iterator
from itertools import groupby, zip_longest
from typing import NamedTuple

from ruledelta.excerpts import Excerpt, excerpts, finding_at, letter_excerpts
from ruledelta.model import Finding, Result
from ruledelta.outline.letter import prose
from ruledelta.quoting import listed
from ruledelta.sides import document_text
from ruledelta.vocabulary import choice, phrases

_WORD = rf"(?i:{choice('checks', 'exhibits.words')})"
_NAME = r"(?:[A-Z]|\d\d?|[IVX]{2,4})\b(?![.-]\w)"
# "Exhibit A", "Appendices B and C", but not "Appendix C to Part 38"
_NAMED = re.compile(
    rf"\b({_WORD})\s({_NAME}(?:(?:,? and |, | & ){_NAME})*+)"
    rf"(?!,? (?i:{choice('checks', 'exhibits.of_another')}))"
)
# "Chapter 9, " before an appendix, which is then the rulebook's
_OF_RULEBOOK = re.compile(r"(?i:(?:chapter|part|rule) \d\w*,?|rulebook(?:['’]s)?) $")
# A heading that a text copy has run on to the line before it: "... (FIFO) Exhibit 2"
_TRAILING = re.compile(rf"[\d)] {_WORD} ({_NAME})$")
# An exhibit with no more than its title and a note is a placeholder.
_PLACEHOLDER_CHARACTERS = 400


class Mention(NamedTuple):
    words: Excerpt | None
    is_sent_apart: bool


def separate_cover(result: Result) -> Iterator[Finding]:
    absent = absent_exhibits(result)
    apart = [name for name, mention in absent.items() if mention.is_sent_apart]
    missing = [name for name in absent if name not in apart]
    if apart:
        message = (
            f"The filing refers to {listed(apart)} as sent separately or withheld, so that "
            "text is not in this result. Check it for changed terms."
        )
        yield finding_at(absent[apart[0]].words, "separate_cover", "info", message)
    if missing:
        message = (
            f"The letter names {listed(missing)}, which this file does not hold, so any change "
            "there is not in this result. Check that this is the complete filing."
        )
        yield finding_at(absent[missing[0]].words, "separate_cover", "warning", message)


def absent_exhibits(result: Result) -> dict[str, Mention]:
    """Each exhibit that is named and not there."""
    letter = prose(result.sections)
    if not letter:
        return {}
    named = _named(result)
    held = _held(result, letter)
    absent = {title: mention for name, (title, mention) in named.items() if name not in held}
    for name, text in held.items():
        is_short = len(text) < _PLACEHOLDER_CHARACTERS
        if is_short and _is_sent_apart(text) and (head := _NAMED.match(text)):
            headings = (e for e in excerpts(result.sections) if e.text.startswith(head[0]))
            absent[f"{_singular(head[1])} {name}"] = Mention(next(headings, None), True)
    return dict(sorted(absent.items()))


def _named(result: Result) -> dict[str, tuple[str, Mention]]:
    """For the "A" of each "Exhibit A" in the letter: that title, and where it stands."""
    named: dict[str, tuple[str, Mention]] = {}
    for _, group in groupby(letter_excerpts(result.sections), _line_of):
        line = list(group)
        for index, cell in enumerate(line):
            matches = [match for match in _NAMED.finditer(cell.text) if not _is_rulebooks(match)]
            rest = " ".join(other.text for other in line[index + 1 :])
            for match, following in zip_longest(matches, matches[1:]):
                end = following.start() if following else None
                said = cell.text[match.start() : end] + ("" if following else f" {rest}")
                mention = Mention(cell.part(*match.span()), _is_sent_apart(said))
                for name in re.findall(_NAME, match[2]):
                    if name not in named or mention.is_sent_apart:
                        named[name] = f"{_singular(match[1])} {name}", mention
    return named


def _line_of(excerpt: Excerpt) -> object:
    """The same for the cells of one row."""
    return excerpt.place.path, excerpt.place.cell and excerpt.place.cell[0]


def _is_rulebooks(match: re.Match[str]) -> bool:
    before = match.string[: match.start()][-30:]
    return match[1][:2].lower() == "ap" and _OF_RULEBOOK.search(before) is not None


def _held(result: Result, letter: list[str]) -> dict[str, str]:
    """The text under each exhibit's heading. A line of the list of enclosures is no heading."""
    closing, members = phrases("structure", "letter.closing"), result.source.members
    signed = next((at for at, line in enumerate(letter) if closing.match(line)), len(letter))
    texts = [
        line for line in letter[:signed] if not phrases("checks", "exhibits.verbs").search(line)
    ]
    for part in result.sections:
        if part.kind not in ("cover", "letter", "notes"):
            text = document_text([part], "after") or document_text([part], "before")
            texts += [*text.split("\n"), text]
    # "Exhibit_A.pdf" is that exhibit, whether or not it has a heading.
    names = (re.sub(r"[_.-]", " ", member.name.rpartition("/")[2]) for member in members)
    texts[:0] = [named[0] for name in names if (named := _NAMED.search(name))]
    found = {match[1]: "" for line in letter if (match := _TRAILING.search(line[-40:]))}
    for text in texts:
        if match := _NAMED.match(text):
            found.update(dict.fromkeys(re.findall(_NAME, match[2]), text))
    return found


def _is_sent_apart(text: str) -> bool:
    return phrases("checks", "exhibits.apart").search(text) is not None


def _singular(word: str) -> str:
    return re.sub("ices$", "ix", word.capitalize()).replace("xes", "x").removesuffix("s")
