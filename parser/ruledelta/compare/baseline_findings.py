"""What a comparison has to tell the reviewer beyond its marks."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

from ruledelta.compare.clashes import chapter_of
from ruledelta.compare.findings import (
    describe,
    place,
    places,
    unmarked_changes,
)
from ruledelta.compare.version import Unit
from ruledelta.excerpts import Excerpt, Index, finding_at
from ruledelta.model import Finding, Section
from ruledelta.quoting import listed, shortened
from ruledelta.sides import own_runs


class Built:
    """The compared document, in which the findings are anchored, and each unit's section in it."""

    def __init__(self, parts: Sequence[Section], sections: Mapping[Unit, Section]) -> None:
        self.sections = sections
        self._index = Index(parts)

    def heading(self, unit: Unit) -> Excerpt | None:
        return self._index.heading(self.sections[unit])

    def difference(self, section: Section) -> Excerpt | None:
        """The first unmarked change, or else the old words that the filing misquotes."""
        unmarked = self._index.changes(section, lambda run: run.evidence == "unmarked")
        old = self._index.changes(section, lambda r: (r.op, r.evidence) == ("delete", "baseline"))
        return next(chain(unmarked, old), None) or self._index.heading(section)


def mismatches(built: Built) -> Iterator[Finding]:
    """One finding for each unit that differs unmarked; a new unit's children count with it.

    The same rewording in several units, such as a new name, is one finding.
    """
    differing: dict[object, list[tuple[Section, list[str]]]] = {}
    reported: set[Unit] = set()
    misread = []
    for unit, section in built.sections.items():
        every = list(unmarked_changes(own_runs(section)))
        changes = [change for change in every if not change.is_misreading]
        misread += [section] * (len(changes) < len(every))
        if not (changes or unit.misquoted):
            continue
        reported.add(unit)
        if unit.parent and unit.parent in reported and not unit.parent.partner:
            continue
        said = [describe(old, new, "the baseline") for old, new, _ in changes]
        said += [f'"{shortened(text)}" as old text, unlike the baseline' for text in unit.misquoted]
        cause = unit if any(map(str.isdigit, "".join(said))) else frozenset(said)
        differing.setdefault(cause, []).append((section, said))
    for group in differing.values():
        section, said = group[0]
        message = (
            f"The text of {places(item[0] for item in group)} differs from the baseline where the "
            f"filing marks no change. It has {listed(said, '; ')}. Check whether the change is "
            "meant, and whether the baseline is the version in force."
        )
        yield finding_at(built.difference(section), "baseline_mismatch", "error", message)
    if misread:
        message = (
            f"Words in {places(misread)} differ slightly from the baseline where a scan was read "
            "with low confidence. They are probably misread: check them against the page."
        )
        yield finding_at(built.difference(misread[0]), "ocr_doubt", "info", message)


def taken_numbers(old: Iterable[Unit], new: Iterable[Unit], built: Built) -> Iterator[Finding]:
    """Units that a filing adds under a number that it has not freed."""
    taken = {
        unit.id for unit in old if unit.section.label and not unit.partner and not unit.is_part
    }
    added = [u for u in new if u.section.status == "added" and not u.partner and u.id in taken]
    inner = {child for unit in added for child in unit.children}
    if outermost := [unit for unit in added if unit not in inner]:
        sections = [unit.section for unit in outermost]
        message = (
            f"The filing adds {places(sections)}, which the baseline already has and the filing "
            "neither deletes nor renumbers. Check the numbering, and whether the baseline is later "
            "than the filing."
        )
        yield finding_at(built.heading(outermost[0]), "baseline_mismatch", "error", message)


def wrong_baseline(old: Unit, new: Unit, built: Built) -> Finding:
    titles = [
        ": ".join(dict.fromkeys(filter(None, (chapter_of(unit).title, unit.title))))
        for unit in (old, new)
    ]
    message = (
        f'This is the wrong baseline for {place(new.section)}: there it is "{titles[0]}", and here '
        f'"{titles[1]}". The number was used for something else, so it was not '
        "compared. Use a baseline from the same filer and period."
    )
    return finding_at(built.heading(new), "wrong_baseline", "error", message)


def not_compared(
    units: Sequence[Unit], built: Built, *, anything_compared: bool
) -> Iterator[Finding]:
    """The findings on text that the baseline lacks, and that was therefore not checked."""
    if not anything_compared:
        message = (
            "The baseline has none of the text that this document sets out, so nothing was "
            "compared. Check that it is the right baseline."
        )
        yield Finding("wrong_baseline", "error", message)
    elif units:
        message = (
            f"The baseline does not set out all of {places(unit.section for unit in units)}, so "
            "that text was not checked. Use a fuller baseline, such as the rulebook, to check it."
        )
        yield finding_at(built.heading(units[0]), "not_in_baseline", "info", message)


def excerpt_only() -> Finding:
    message = (
        "This document sets out only part of the baseline and was compared as an excerpt: rules "
        "that it leaves out are not shown as deleted. If it replaces the whole baseline, they are "
        "gone."
    )
    return Finding("excerpt", "info", message)


def after_in_doubt(units: Sequence[Unit], built: Built) -> Iterator[Finding]:
    """A baseline settles the before text, but not the after text where strikes were lost."""
    for doubt, cause in (
        ("deletions_unmarked", "The file does not carry the marks of its deletions"),
        ("unbalanced_bracket", "A deletion's bracket never closes"),
    ):
        if doubtful := [unit for unit in units if doubt in unit.section.doubts]:
            sections = [unit.section for unit in doubtful]
            message = (
                f"{cause} in {places(sections)}. The baseline settles the before text "
                "and what was added, but not which old words go: check the after text against the "
                "filed original."
            )
            yield finding_at(built.heading(doubtful[0]), doubt, "warning", message)
