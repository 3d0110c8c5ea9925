"""How a finding names places, quotes text and describes a difference, here and in the checks."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from rapidfuzz import fuzz

from ruledelta.model import Finding, Run, Section, Severity
from ruledelta.outline.letter import sentences
from ruledelta.quoting import listed, shortened

# The percentage of its letters that a misread word keeps.
_MISREAD = 65
_PARTS = {"letter": "the letter", "notes": "the footnotes", "cover": "the cover sheet"}


def place(section: Section) -> str:
    """How a message names a section: "Rule 406(b)", "Chapter 4", "the letter"."""
    if section.kind not in ("rule", "chapter", "exhibit") or not section.id:
        return _PARTS.get(section.kind, "the text")
    if not section.label:
        return f'"{shortened(section.id)}"'
    return section.id if " " in section.id else f"{section.kind.capitalize()} {section.id}"


def places(sections: Iterable[Section]) -> str:
    """Such as "Rules 406, 1402(g) and 1403"."""
    names = list(dict.fromkeys(map(place, sections)))
    if len(names) > 1 and all(name.startswith("Rule ") for name in names):
        return f"Rules {listed(name.removeprefix('Rule ') for name in names)}"
    return listed(names)


def at(
    section: Section, code: str, severity: Severity, message: str, quote: str | None = None
) -> Finding:
    """A finding that points to a section."""
    rule = section.id if section.kind in ("rule", "chapter") else None
    return Finding(code, severity, message, quote, rule, section.page)


def sentence_with(words: str, text: str) -> str:
    """The first sentence of a text that has these words, to quote."""
    found = (sentence for sentence in sentences(text.split("\n")) if words in sentence)
    return shortened(next(found, words), 400)


def describe(old: str, new: str, other: str) -> str:
    """One difference between this text, which has `new`, and the `other`, which has `old`."""
    old, new = shortened(old), shortened(new)
    if old and new:
        return f'"{new}" where {other} has "{old}"'
    return f'"{new}", which {other} does not have' if new else f'nothing where {other} has "{old}"'


class Change(NamedTuple):
    """A difference that no mark explains."""

    old: str
    new: str
    # OCR doubted the words, they are spelled nearly alike, and they hold no figure.
    is_misreading: bool


def unmarked_changes(runs: Sequence[Run]) -> Iterator[Change]:
    for unmarked, group in groupby(runs, key=lambda run: run.evidence == "unmarked"):
        change = list(group)
        old, new = ("".join(r.text for r in change if r.op == op) for op in ("delete", "insert"))
        if unmarked and (old + new).strip():
            is_near = any(run.doubtful for run in change) and fuzz.ratio(old, new) >= _MISREAD
            yield Change(old, new, is_near and not any(map(str.isdigit, old + new)))
