"""Exhibits that the letter names and the file does not hold."""

import re
from collections.abc import Iterator

from ruledelta.compare.findings import listed, shortened
from ruledelta.model import Finding, Result
from ruledelta.outline.letter import prose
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


def separate_cover(result: Result) -> Iterator[Finding]:
    absent = absent_exhibits(result)
    apart = {name: quote for name, quote in absent.items() if _is_sent_apart(quote)}
    missing = {name: quote for name, quote in absent.items() if name not in apart}
    if apart:
        message = (
            f"The filing refers to {listed(apart)} as sent separately or withheld, so that "
            "text is not in this result. Check it for changed terms."
        )
        yield Finding("separate_cover", "info", message, shortened(next(iter(apart.values())), 400))
    if missing:
        message = (
            f"The letter names {listed(missing)}, which this file does not hold, so any change "
            "there is not in this result. Check that this is the complete filing."
        )
        quote = shortened(next(iter(missing.values())), 400)
        yield Finding("separate_cover", "warning", message, quote)


def absent_exhibits(result: Result) -> dict[str, str]:
    """Each exhibit that is named and not there, with the words that name it."""
    letter = prose(result.sections)
    if not letter:
        return {}
    named: dict[str, tuple[str, str]] = {}
    for line in letter:
        matches = [
            match
            for match in _NAMED.finditer(line)
            if match[1][:2].lower() != "ap" or not _OF_RULEBOOK.search(line[: match.start()][-30:])
        ]
        for match, end in zip(matches, [*(m.start() for m in matches[1:]), None], strict=False):
            words = line[match.start() : end]
            for name in re.findall(_NAME, match[2]):
                if name not in named or _is_sent_apart(words):
                    named[name] = f"{_singular(match[1])} {name}", words
    held = _held(result, letter)
    absent = {title: words for name, (title, words) in named.items() if name not in held}
    for name, text in held.items():
        if (
            len(text) < _PLACEHOLDER_CHARACTERS
            and _is_sent_apart(text)
            and (head := _NAMED.match(text))
        ):
            absent[f"{_singular(head[1])} {name}"] = text
    return dict(sorted(absent.items()))


def _held(result: Result, letter: list[str]) -> dict[str, str]:
    """The text under each exhibit's heading. After the signature, a letter only lists them."""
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
