"""Why the text that a filing leaves cannot be taken as it stands, in the filing's own words."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ruledelta.compare.findings import describe, listed, shortened, unmarked_changes
from ruledelta.library.filings import Place
from ruledelta.library.records import Note
from ruledelta.library.text.book import Unit
from ruledelta.library.text.excerpts import elides, mode_of
from ruledelta.model import Finding, Result, Section
from ruledelta.sides import own_blocks, own_runs, runs_text, walk

_LACKING = "The filer changed it without a mark, or the library lacks a filing."
_IN_FORCE = "the text in force"
# Findings that put a rule's after text in doubt.
_DOUBTS = ("clean_copy_mismatch", "ocr_doubt", "unbalanced_bracket")


class Notary:
    """Writes the notes of one filing. `findings` are those of its reading and of its settling."""

    def __init__(self, place: Place, result: Result, findings: Iterable[Finding]) -> None:
        self._label, self._sha256, self._mode = place.label, place.sha256, mode_of(result)
        self._findings: defaultdict[str | None, list[Finding]] = defaultdict(list)
        for finding in findings:
            self._findings[finding.rule].append(finding)
        # A baseline clears a section's doubts, though it cannot say which words were struck.
        self._unstruck = {
            section.id
            for section, _ in walk(result.sections)
            if "deletions_unmarked" in section.doubts and own_blocks(section)
        }

    def notes(self, section: Section) -> list[Note]:
        findings = self._findings[section.id]
        doubts = [f"{self._label}: {f.message}" for f in findings if f.code in _DOUBTS]
        if section.id in self._unstruck and not all(map(elides, own_blocks(section))):
            doubts.append(
                f"{self._label} shows no marks of deletion, so words that it strikes may still "
                "stand here. Check the filed original."
            )
        notes = [Note("doubt", message, None, self._sha256) for message in doubts]
        mismatch = self._mismatch(section, findings)
        return [Note("mismatch", mismatch, None, self._sha256), *notes] if mismatch else notes

    def before(self, section: Section) -> list[Note]:
        """The notes on text that is taken from the before side."""
        if "insertions_unmarked" not in section.doubts:
            return []
        message = (
            f"The copy of {self._label} has lost the marks of its insertions, so its before text "
            "may hold words that it adds."
        )
        return [Note("doubt", message, None, self._sha256)]

    def _mismatch(self, section: Section, findings: Sequence[Finding]) -> str | None:
        runs = own_runs(section)
        if self._mode == "restatement":
            changed = [run for run in runs if run.evidence in ("comparison", "moved")]
            if not changed:
                return None
            old, new = (
                " … ".join(run.text.strip() for run in changed if run.op == op)
                for op in ("delete", "insert")
            )
            return (
                f"{self._label} has {describe(old, new, 'the earlier text')}. No filing in the "
                "library makes this change, so it may have taken effect earlier."
            )
        changes = [change for change in unmarked_changes(runs) if not change.is_misreading]
        if changes:
            said = listed((describe(old, new, _IN_FORCE) for old, new, _ in changes), "; ")
            return f"{self._label} has {said}, and marks no change there. {_LACKING}"
        for finding in findings:
            if finding.code == "baseline_mismatch" and section.status != "added":
                said = finding.message.partition("It has ")[2].rpartition(". Check")[0]
                said = said.replace("the baseline", _IN_FORCE)
                return f"{self._label} has {said}. {_LACKING}" if said else finding.message
        return None

    def dropped(self, section: Section, words: Sequence[str]) -> list[Note]:
        """For words that only this merge finds missing, since the baseline was known in part."""
        if not words or any(run.op != "keep" for run in own_runs(section)):
            return []
        said = listed((f'"{shortened(text)}"' for text in words), "; ")
        message = f"{self._label} lacks {said}, which {_IN_FORCE} has. {_LACKING}"
        return [Note("mismatch", message, None, self._sha256)]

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
