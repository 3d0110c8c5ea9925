"""Why the text that a filing leaves cannot be taken as it stands, in the filing's own words."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from ruledelta.compare.findings import describe, unmarked_changes
from ruledelta.compare.words import are_equivalent
from ruledelta.library.filings import Place
from ruledelta.library.records import Note
from ruledelta.library.text.book import Unit
from ruledelta.library.text.excerpts import elides
from ruledelta.library.text.redline import differences
from ruledelta.model import Finding, Result, Run, Section
from ruledelta.quoting import listed, shortened
from ruledelta.sides import own_blocks, own_runs, own_text, run_lists, runs_text, walk

_LACKING = "The filer changed it without a mark, or the library lacks a filing."
_IN_FORCE = "the text in force"
# Findings that put a rule's after text in doubt.
_DOUBTS = ("clean_copy_mismatch", "ocr_doubt", "unbalanced_bracket")


class Notary:
    """Writes the notes of one filing. `findings` are those of its reading and of its settling."""

    def __init__(self, place: Place, result: Result, findings: Iterable[Finding]) -> None:
        self._label, self._sha256 = result.filing.submission_number or place.label, place.sha256
        self._findings: defaultdict[str | None, list[Finding]] = defaultdict(list)
        for finding in findings:
            self._findings[finding.rule].append(finding)
        # A baseline clears a section's doubts, and puts its own words on the before side.
        parts = (part for part in result.sections if part.kind != "clean_copy")
        self._as_filed = {section.id: section for section, _ in walk(parts) if own_blocks(section)}

    def notes(self, section: Section) -> list[Note]:
        filed = self._as_filed.get(section.id, section)
        findings = self._findings[section.id]
        doubts = [f"{self._label}: {f.message}" for f in findings if f.code in _DOUBTS]
        if "deletions_unmarked" in filed.doubts and not all(map(elides, own_blocks(section))):
            doubts.append(
                f"{self._label} shows no marks of deletion, so words that it strikes may still "
                "stand here. Check the filed original."
            )
        notes = [Note("doubt", message, None, self._sha256) for message in doubts]
        mismatch = self._mismatch(section, filed, findings)
        return [Note("mismatch", mismatch, None, self._sha256), *notes] if mismatch else notes

    def before(self, section: Section) -> list[Note]:
        """The notes on text that is taken from the before side."""
        if "insertions_unmarked" not in section.doubts or all(map(elides, own_blocks(section))):
            return []
        message = (
            f"The copy of {self._label} has lost the marks of its insertions, so its before text "
            "may hold words that it adds."
        )
        return [Note("doubt", message, None, self._sha256)]

    def _mismatch(self, section: Section, filed: Section, findings: list[Finding]) -> str | None:
        runs = _spaced_runs(section)
        changes = [change for change in unmarked_changes(runs) if not change.is_misreading]
        if said := _said((old, new) for old, new, _ in changes):
            return f"{self._label} has {said}, and marks no change there. {_LACKING}"
        is_found = any(finding.code == "baseline_mismatch" for finding in findings)
        if is_found or (not filed.doubts and any(run.evidence == "baseline" for run in runs)):
            sides = (own_text(version, "before") for version in (section, filed))
            if said := _said(differences(*sides)):
                return f"The before text of {self._label} has {said}. {_LACKING}"
        return None

    def dropped(self, section: Section, words: Sequence[str]) -> list[Note]:
        """For words that only this merge finds missing, since the baseline was known in part."""
        if not words or any(run.op != "keep" for run in own_runs(section)):
            return []
        said = listed((f'"{shortened(text)}"' for text in words), "; ")
        message = f"{self._label} lacks {said}, which {_IN_FORCE} has. {_LACKING}"
        return [Note("mismatch", message, None, self._sha256)]

    def restated(self, was: Unit, unit: Unit) -> list[Note]:
        """For a document that gives a unit in full. `was` is the unit that was in force."""
        old, new = (f"{version.title} {version.text}" for version in (was, unit))
        changes = [(was.id, unit.id)] if was.id != unit.id else []
        if not are_equivalent(old, new):
            changes += [*differences(was.title, unit.title), *differences(was.text, unit.text)]
        if not changes:
            return []
        message = (
            f"{self._label} has {_said(changes)}. No filing in the library makes this change, so "
            "it may have taken effect earlier."
        )
        return [Note("mismatch", message, None, self._sha256)]

    def own_mismatches(self, unit: Unit) -> list[Note]:
        """Those that this filing has given the unit already. An earlier one's are out of date."""
        return [n for n in unit.notes if (n.code, n.sha256) == ("mismatch", self._sha256)]

    def stray(self) -> Note:
        message = f"{self._label} sets this out as old text, and {_IN_FORCE} does not have it."
        return Note("mismatch", f"{message} {_LACKING}", None, self._sha256)

    def lacking(self) -> Note:
        message = f"{self._label} does not have this text, and no filing in the library deletes it."
        return Note("mismatch", message, None, self._sha256)

    def unprinted(self, action: str) -> Note:
        message = (
            f"The letter of {self._label} says that it {action}s this text, and the filing does "
            "not set that out. Check the filing."
        )
        return Note("doubt", message, None, self._sha256)

    def taken(self, section: Section) -> Note:
        label = runs_text(section.label, "after").rstrip(".")
        message = (
            f"{self._label} adds {label}, which {_IN_FORCE} already has, and neither deletes nor "
            "renumbers that. The library may lack a filing, or a date may be wrong."
        )
        return Note("mismatch", message, None, self._sha256)

    def displaced(self, unit: Unit) -> Note:
        title = f' ("{shortened(unit.title)}")' if unit.title else ""
        message = (
            f"{self._label} uses the numbers of {unit.id}{title} for something else. No filing in "
            "the library deletes the earlier text, so it may have ended before."
        )
        return Note("mismatch", message, None, self._sha256)

    def reuse(self, section: Section, unit: Unit) -> Finding:
        """For the filing's own report."""
        message = (
            f"{self.displaced(unit).message} The new text was not compared with it, and starts "
            "afresh."
        )
        return Finding("wrong_baseline", "warning", message, None, section.id, section.page)


def _said(changes: Iterable[tuple[str, str]]) -> str:
    return listed((describe(old.strip(), new.strip(), _IN_FORCE) for old, new in changes), "; ")


def _spaced_runs(section: Section) -> list[Run]:
    """Its own runs, with a space at the end of each paragraph and cell."""
    lists = [section.label, section.title, *(r for b in own_blocks(section) for r in run_lists(b))]
    ended = ([*runs[:-1], replace(runs[-1], text=f"{runs[-1].text} ")] for runs in lists if runs)
    return [run for runs in ended for run in runs]
