"""Citations of units that a filing deletes or renumbers, and that it does not bring up to date."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ruledelta import vocabulary
from ruledelta.compare.findings import places, sentence_with
from ruledelta.excerpts import Excerpt, Index, finding_at
from ruledelta.labels import find_citations
from ruledelta.model import Finding, Section
from ruledelta.sides import own_text, runs_text, units

# "paragraph (b)(ii) above", but not "paragraph (b) of Rule 7"
_RELATIVE = re.compile(
    rf"\b(?i:{vocabulary.choice('checks', 'references.units')})\s"
    r"((?:\(\w{1,4}\))++)(?! of (?!this))"
)
_LAST_STEP = re.compile(r"\(\w+\)$|\.\w+$")


class Renumbering:
    """What a filing does to the ids of its units."""

    def __init__(self, sections: Sequence[Section]) -> None:
        rules = [section for section, _ in units(sections) if section.id and section.label]
        self._index = Index(sections)
        self._standing = {rule.id for rule in rules if rule.status != "deleted"}
        rewritten = {rule.id for rule in rules if rule.status == "added"}
        # Each id that no longer means what it did, with the new id of its text, if it has one.
        self.fates: dict[str | None, str | None] = {
            rule.id: None for rule in rules if rule.status == "deleted" and rule.id not in rewritten
        }
        for rule in rules:
            # A unit with a former id and no old label was split from one that stays, or moved.
            if rule.former_id and (runs_text(rule.label, "before") or rule.former_id in self.fates):
                self.fates[rule.former_id] = rule.id

    def findings(
        self, citing: Iterable[tuple[Section, Sequence[Section]]], where: str = ""
    ) -> Iterator[Finding]:
        """One finding for each id that is still cited. `where` follows the citing rules' names."""
        stale: defaultdict[str, list[tuple[Section, str]]] = defaultdict(list)
        for section, ancestors in citing if self.fates else ():
            after = own_text(section, "after")
            cited = self._cited(after, section, ancestors)
            # A citation that the filing itself writes follows the new numbering.
            untouched = cited and self._cited(own_text(section, "before"), section, ancestors)
            for target, words in cited.items():
                may_be_new = section.doubts and target in self._standing
                if target in untouched and not may_be_new and (gone := self._gone(target)):
                    stale[gone].append((section, words))
        for gone, citers in stale.items():
            fate = f"renumbers as {self.fates[gone]}" if self.fates[gone] else "deletes"
            message = (
                f"Rule {gone}, which this filing {fate}, is still cited in "
                f"{places(section for section, _ in citers)}{where}. Check that the "
                "citation is brought up to date."
            )
            section, words = citers[0]
            if citation := self._citation(section, words):
                yield finding_at(citation, "stale_reference", "warning", message)
            else:
                quote = sentence_with(words, own_text(section, "after"))
                yield Finding("stale_reference", "warning", message, quote)

    def _citation(self, section: Section, words: str) -> Excerpt | None:
        """None in a rule of the baseline, which is not among the result's sections."""
        cited = re.compile(rf"(?<![\w.]){re.escape(words)}(?!\w)")
        body = [each for each in self._index.of(section) if not each.place.part]
        found = (each.part(*m.span()) for each in body if (m := cited.search(each.text)))
        return next(found, body[0] if body else None)

    def _cited(self, text: str, section: Section, ancestors: Sequence[Section]) -> dict[str, str]:
        """The ids that a text cites, each with the words that cite it."""
        found = {target: target for target in find_citations(text)}
        holders = [holder for holder in (*ancestors, section) if holder.kind == "rule"]
        for match in _RELATIVE.finditer(text):
            targets = (f"{holder.former_id or holder.id}{match[1]}" for holder in holders)
            target = next((t for t in targets if t in self.fates or t in self._standing), None)
            # When a whole rule is renumbered, its paragraphs still find each other.
            if target and not (self.fates.get(target) or "").endswith(match[1]):
                found[target] = match[0]
        return found

    def _gone(self, target: str) -> str | None:
        """The cited unit, or the one that holds it, if the filing takes its id away."""
        while target not in self.fates:
            if target in self._standing or not _LAST_STEP.search(target):
                return None
            target = _LAST_STEP.sub("", target)
        return target
