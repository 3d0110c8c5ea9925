"""Which unit of the book each section of a filing is. All are paired before any is changed."""

from collections.abc import Sequence

from ruledelta import vocabulary
from ruledelta.compare.likeness import likeness, sketch
from ruledelta.compare.words import keys
from ruledelta.library.text.book import Book, Unit
from ruledelta.library.text.numbering import is_citable
from ruledelta.model import Section, Side
from ruledelta.sides import children, is_marked, own_text, runs_text

# The share of words in common that makes an added unit a second telling of one in force.
_RETOLD = 0.7


class Pairing:
    def __init__(self, book: Book, tops: Sequence[Section]) -> None:
        self._book = book
        self._units: dict[int, Unit] = {}
        # Added sections whose number is in use and is not given up, with the unit that has it.
        self._taken: dict[int, Unit] = {}
        self._added: list[tuple[Section, Unit | None]] = []
        self._claimed: set[int] = set()
        # One filing may set a rule out twice, so each excerpt claims for itself.
        for top in tops:
            self._pair([top], None, set())
        for section, parent in self._added:
            self._pair_added(section, parent)

    def unit(self, section: Section) -> Unit | None:
        return self._units.get(id(section))

    def taken(self, section: Section) -> Unit | None:
        return self._taken.get(id(section))

    def _pair(self, sections: Sequence[Section], parent: Unit | None, claimed: set[int]) -> None:
        for section in sorted(sections, key=_precedence):
            if section.status == "added":
                self._added.append((section, parent))
            elif not section.covers:
                free = [u for u in self._candidates(section, parent) if u.uid not in claimed]
                if free and not _is_revived(free[0], section):
                    self._units[id(section)] = unit = max(free, key=lambda u: _alike(u, section))
                    claimed.add(unit.uid)
                    if section.former_id or section.status == "deleted":
                        self._claimed.add(unit.uid)
                elif free:
                    self._taken[id(section)] = free[0]
        for section in sections:
            if section.status != "added":
                self._pair(children(section), self.unit(section), claimed)

    def _pair_added(self, section: Section, parent: Unit | None) -> None:
        holders = [u for u in self._candidates(section, parent) if u.uid not in self._claimed]
        gone: set[int] = set()
        if holders:
            self._taken[id(section)] = holders[0]
            if _is_retold(holders[0], section):
                self._units[id(section)] = holders[0]
            elif is_citable(section):
                # What gives way to it takes its children along, whatever their numbers.
                gone = {unit.uid for unit in self._book.family(holders[0])}
                self._claimed |= gone
        self._pair(children(section), self.unit(section), gone)

    def _candidates(self, section: Section, parent: Unit | None) -> list[Unit]:
        wanted = section.former_id or section.id or ""
        if is_citable(section):
            return [unit for unit in self._book.find_all(wanted) if unit.kind == section.kind]
        siblings = self._book.children(parent) if parent else []
        if found := [unit for unit in siblings if unit.id == wanted]:
            return found
        if section.former_id and (found := self._book.find_all(wanted)):
            return found
        # A headed section's id is its title, which the filing may change, and so its items' ids.
        side: Side = "after" if section.status == "added" else "before"
        label, title = (_words(runs_text(runs, side)) for runs in (section.label, section.title))
        if label:
            return [unit for unit in siblings if _words(unit.label) == label]
        return [unit for unit in siblings if title and _words(unit.title) == title]


def _precedence(section: Section) -> int:
    """Who gets a unit that several claim: one that is renumbered, before one split off from it."""
    if section.former_id:
        return 0 if runs_text(section.label, "before") else 2
    return 3 if section.status == "deleted" else 1


def _words(text: str) -> tuple[str, ...]:
    return tuple(key.casefold() for key in keys(text) if key.isalnum())


def _alike(unit: Unit, section: Section) -> float:
    return likeness(sketch(unit.text), sketch(own_text(section, "before")))


def is_reserved(unit: Unit) -> bool:
    pattern = vocabulary.phrases("library", "text.reserved")
    return pattern.fullmatch((unit.title or unit.text).strip("[]().:–— ")) is not None


def _is_revived(unit: Unit, section: Section) -> bool:
    """Whether a reserved number is given to a new rule or chapter."""
    return is_reserved(unit) and is_citable(section) and is_marked(section.title)


def _is_retold(unit: Unit, section: Section) -> bool:
    title = _words(runs_text(section.title, "after"))
    if unit.title or title:
        return _words(unit.title) == title
    is_holder = unit.kind == "chapter" and not section.label
    return is_holder or likeness(sketch(unit.text), sketch(own_text(section, "after"))) >= _RETOLD
