"""The filer's clean copy, checked against the text that accepting every mark gives."""

import re
from collections import defaultdict
from collections.abc import Iterator

from msgspec.structs import replace
from rapidfuzz import fuzz

from ruledelta.compare import apply_baseline
from ruledelta.compare.findings import (
    describe,
    places,
    unmarked_changes,
)
from ruledelta.excerpts import Excerpt, Index, excerpts, finding_at
from ruledelta.model import Anchor, Finding, Result, Section
from ruledelta.quoting import listed
from ruledelta.sides import children, own_runs, own_text, raw_text, units, walk

_CODE = "clean_copy_mismatch"


def clean_copy_mismatch(result: Result) -> Iterator[Finding]:
    # The two exhibits' own headings are bound to differ.
    untitled = [replace(part, label=[], title=[]) for part in result.sections]
    copies = [replace(part, kind="exhibit") for part in untitled if part.kind == "clean_copy"]
    if not copies:
        return
    compared, _ = apply_baseline(copies, untitled, whole=False)
    # Where strikes are lost, the struck words are bound to be missing from the clean copy.
    unsure = {s.id for s, _ in walk(result.sections) if set(s.doubts) - {"insertions_unmarked"}}
    slips: defaultdict[tuple[tuple[str, str], ...], list[Section]] = defaultdict(list)
    for section, _ in walk(compared):
        changes = [c[:2] for c in unmarked_changes(own_runs(section)) if not c.is_misreading]
        if found := tuple((old, new) for old, new in changes if new or section.id not in unsure):
            slips[found].append(section)
    index = Index(compared)
    for found, sections in slips.items():
        said = listed((describe(old, new, "the marked text") for old, new in found), "; ")
        message = (
            f"The clean copy of {places(sections)} has {said}. Check which of the two "
            "is meant to go into the rulebook."
        )
        first = (found[0][1].strip() or found[0][0]).strip()
        differences = list(index.changes(sections[0], lambda run: run.evidence == "unmarked"))
        words = next((each for each in differences if each.text == first), differences[0])
        finding = finding_at(words, _CODE, "warning", message)
        yield replace(finding, anchor=_in_result(words, result))
    yield from _one_sided(result, copies)


def _in_result(words: Excerpt, result: Result) -> Anchor | None:
    """The place in the result of words in a comparison that the result does not hold.

    New words stand in the clean copy. Words that it lacks stand in the marked text.
    """
    text = raw_text(words.runs, words.side)
    candidates = [
        each
        for each in excerpts(result.sections)
        if (result.sections[each.place.path[0]].kind == "clean_copy") == (words.side == "after")
        and each.section.id == words.section.id
        and words.text in each.text
    ]
    if not candidates:
        return None
    home = max(candidates, key=lambda each: fuzz.ratio(each.text, text))
    starts = (found.start() for found in re.finditer(re.escape(words.text), home.text))
    start = min(starts, key=lambda start: abs(start - words.start))
    return home.part(start, start + len(words.text)).anchor


def _one_sided(result: Result, copies: list[Section]) -> Iterator[Finding]:
    """Units that the filing deletes and the clean copy keeps, or adds and the clean copy lacks."""
    clean = {section.id: section for section, _ in walk(copies) if section.label}
    marked = [section for section, _ in units(result.sections)]
    standing = {section.id for section in marked if section.status != "deleted"}
    kept = [
        section
        for section in marked
        if section.status == "deleted"
        and section.id in clean
        and section.id not in standing
        and own_text(section, "before") == own_text(clean[section.id], "after")
    ]
    dropped = [
        child
        for section, _ in walk(part for part in result.sections if part.kind != "clean_copy")
        if section.id in clean and children(clean[section.id])
        for child in children(section)
        if child.status in ("added", "amended") and child.label and child.id not in clean
    ]
    headed = {section.id for section, _ in units(copies) if not section.label}
    if headed & standing:
        dropped += [
            section
            for section in marked
            if section.status in ("added", "amended") and not section.label
            if section.id not in headed
        ]
    for sections, fault in (
        (kept, "still has {}, which is deleted"),
        (dropped, "lacks {}, which is"),
    ):
        if sections:
            message = (
                f"The clean copy {fault.format(places(sections))} in the marked text. "
                "Check which of the two is meant to go into the rulebook."
            )
            yield finding_at(Index(result.sections).heading(sections[0]), _CODE, "warning", message)
