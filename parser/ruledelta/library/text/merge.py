"""Applies a filing's sections to a book. Its after text prevails where it sets text out."""

from collections.abc import Callable, Sequence
from copy import copy

from ruledelta.compare.words import keys
from ruledelta.library.records import Note
from ruledelta.library.text.book import GAP, Book, Unit
from ruledelta.library.text.excerpts import elides, is_in_full, is_left_out
from ruledelta.library.text.ids import holder_of
from ruledelta.library.text.notes import Notary
from ruledelta.library.text.numbering import is_citable
from ruledelta.library.text.pairing import Pairing, is_reserved
from ruledelta.library.text.quoting import Quoting
from ruledelta.library.text.weave import LEFT_OUT, Entry, Item, in_order, weave
from ruledelta.model import Paragraph, Run, Section
from ruledelta.sides import block_text, children, is_marked, own_blocks, runs_text, walk


class Merger:
    """`sections` gives each unit that was set out the section that did so."""

    def __init__(
        self, book: Book, tops: Sequence[Section], notary: Notary, *, learns: bool
    ) -> None:
        """With `learns`, the sections are a before side, which fills gaps and deletes nothing."""
        self._book, self._notary, self._learns = book, notary, learns
        self._pairing = Pairing(book, tops)
        self._quoting = Quoting([])
        self._restates = False
        self._made: dict[str, Unit] = {}
        self._deleted: list[Unit] = []
        self.sections: dict[int, Section] = {}

    def merge(self, top: Section, *, restates: bool) -> None:
        self._restates = restates
        # A restatement takes the place of all that stood, so none of that need be found in it.
        quoting = [] if self._replaces else [top]
        pairs = [(s, unit) for s, _ in walk(quoting) if (unit := self._unit(s))]
        for section, unit in pairs:
            _part_title(unit, section)
        self._quoting = Quoting(pairs)
        self._section(top, None)
        made = (self._book.units[uid] for uid in self.sections if uid not in self._book.stored)
        self._made = {unit.id: unit for unit in made if not unit.ended}

    def _unit(self, section: Section) -> Unit | None:
        """The unit in force, or one that an earlier excerpt of this filing has made."""
        made = self._made.get(section.id or "")
        is_own = made and (is_citable(section) or section.label) and not section.former_id
        return self._pairing.unit(section) or (made if is_own else None)

    @property
    def _replaces(self) -> bool:
        return self._restates and not self._learns

    def finish(self) -> None:
        """Deletions come last, since a child of what is deleted may have moved elsewhere."""
        for unit in self._deleted:
            if unit.uid not in self.sections:
                self._book.end(unit, [self._notary.lacking()])
            elif self.sections[unit.uid].status == "deleted":
                self._book.end(unit, unit.notes)

    def _section(self, section: Section, parent: Unit | None) -> list[Entry]:
        """Apply a section, and give what it leaves in the content of `parent`."""
        old = self._unit(section)
        if section.status == "omitted" and (old or section.covers or not section.title):
            is_child = old and parent and old.parent == parent.uid
            return [Entry(old.uid, old.uid, elides=True) if old and is_child else LEFT_OUT]
        if section.status == "deleted":
            return self._delete(section, old, parent)
        write = self._notary.before if self._learns else self._notary.notes
        notes = write(section) + self._vacate(section, old)
        unit = old or self._book.create(section.kind, section.id or "")
        is_moved = not old or (section.former_id is not None and old.id != section.id)
        self.sections[unit.uid] = section
        was = copy(unit) if self._replaces else None
        self._head(unit, section, is_new=not old)
        if section.status == "added" or (self._restates and section.status != "omitted"):
            unit.whole = True
        self._fill(unit, section)
        # A filing may leave out rows of a table, or units of a rule, and not say so.
        is_prose = section.content and all(isinstance(i, Paragraph) for i in section.content)
        unit.whole = unit.whole or bool(not old and parent and is_prose and is_in_full(section))
        if was and (old or section.status == "added"):
            notes += self._notary.restated(was, unit)
        notes += self._notary.dropped(section, self._quoting.dropped.get(unit.uid, []))
        entries = self._seat(unit, section, parent, is_moved=is_moved)
        if not (old or any(n.code == "mismatch" for n in notes)) and self._is_stray(unit, section):
            notes.append(self._notary.stray())
        if notes or not (self._learns or all(map(elides, own_blocks(section)))):
            unit.notes = list(dict.fromkeys([*self._notary.own_mismatches(unit), *notes]))
        return entries

    def _is_stray(self, unit: Unit, section: Section) -> bool:
        """Whether the filing takes for granted a unit that its holder, known whole, lacks."""
        holder = self._book.get(unit.parent)
        is_known = holder is not None and holder.whole and holder.uid in self._book.stored
        has_omissions = any(child.status == "omitted" for child in children(section))
        is_new = (section.status == "added" and not has_omissions) or section.former_id
        return is_known and not (is_new or self._restates)

    def _delete(self, section: Section, old: Unit | None, parent: Unit | None) -> list[Entry]:
        """A heading may be struck while what stood under it goes on under another."""
        entries = [Entry(None, old.uid)] if old else []
        for item in section.content:
            if isinstance(item, Section):
                entries += self._section(item, parent)
            elif not elides(item) and (block := self._quoting.outcome(item)):
                entries.append(Entry(block))
        if old:
            old.notes = [self._notary.lacking()] if self._restates else self._notary.notes(section)
            self.sections.setdefault(old.uid, section)
            self._deleted.append(old)
        return entries

    def _vacate(self, section: Section, old: Unit | None) -> list[Note]:
        """Make way for a section whose number is in use."""
        holder = self._pairing.taken(section)
        if holder is None or holder.uid in self.sections:
            return []
        if is_reserved(holder) and holder is not old:
            self._book.end(holder)
            return []
        if holder is not old and is_citable(section):
            self._book.end(holder, [self._notary.displaced(holder)])
            return []
        return [self._notary.taken(section)] if section.label else []

    def _head(self, unit: Unit, section: Section, *, is_new: bool) -> None:
        label, title = (runs_text(runs, "after") for runs in (section.label, section.title))
        former, id = unit.id, section.id or unit.id
        if id != former and (section.former_id or not is_citable(section)):
            unit.id, unit.label = id, label
            for child in self._book.children(unit):
                self._follow(child, former, id)
        if self._replaces:
            unit.label, unit.title, unit.run_in = label, title, section.run_in
        unit.label = unit.label or label
        is_retitled = is_marked(section.title) or (title and keys(title) != keys(unit.title))
        if is_retitled and not is_left_out(title):
            unit.title = title
        if is_new or not unit.blocks or (own_blocks(section) and is_in_full(section)):
            unit.run_in = section.run_in or (unit.run_in and not is_marked(section.title))

    def _follow(self, unit: Unit, former: str, id: str) -> None:
        """Renumber what a renumbered unit holds, since the filing may leave it out."""
        for member in list(self._book.family(unit)):
            rest = member.id.removeprefix(former)
            if rest != member.id and rest[:1] in ("(", ".", " "):
                member.label = member.label.replace(member.id, f"{id}{rest}")
                member.id = f"{id}{rest}"

    def _fill(self, unit: Unit, section: Section) -> None:
        entries = []
        for item in section.content:
            if isinstance(item, Section):
                entries += self._section(item, unit)
            elif elides(item):
                entries.append(LEFT_OUT)
            else:
                outcome, source = self._quoting.outcome(item), self._quoting.source(item)
                entries.append(Entry(outcome, source, is_old=bool(block_text(item, "before"))))
        is_whole = self._restates or (section.status == "added" and is_in_full(section))
        unit.content = weave(self._book, unit, entries, self._staying(unit, is_whole=is_whole))
        if not is_whole and any(child.former_id for child in children(section)):
            unit.content = in_order(self._book, unit.content, self.sections)

    def _staying(self, unit: Unit, *, is_whole: bool) -> Callable[[Item], bool]:
        def stays(item: Item) -> bool:
            if not isinstance(item, int):
                is_gone = is_whole and (item == GAP or not self._learns)
                return not is_gone and not self._quoting.is_replaced(item)
            child = self._book.get(item)
            if child and is_whole and not self._learns and item not in self.sections:
                self._deleted.append(child)
            return child is not None and child.parent == unit.uid

        return stays

    def _seat(
        self, unit: Unit, section: Section, parent: Unit | None, *, is_moved: bool
    ) -> list[Entry]:
        """A unit goes where the filing puts it, unless the filing skips what holds it."""
        holder, seat = parent, self._book.get(unit.parent)
        if is_citable(section) and section.kind == "rule":
            # A chapter without a label was only inferred from the numbers of its rules.
            is_guess = parent is not None and seat is not None and seat.kind == "chapter"
            if not is_moved and not (is_guess and seat and (self._restates or not seat.label)):
                holder = seat
            elif is_moved:
                holder = self._holder(unit.id, parent)
        if holder is not seat:
            self._book.detach(unit)
        unit.parent = holder.uid if holder else None
        is_old = section.status != "added"
        if holder is parent:
            return [Entry(unit.uid, unit.uid, is_old=is_old)]
        if holder and (is_moved or unit.uid not in holder.content):
            self._insert(unit, holder)
        return []

    def _holder(self, id: str, parent: Unit | None) -> Unit | None:
        """The unit that a number belongs under, made if need be. `parent` is the printed one."""
        name = holder_of(id, lambda other: self._book.find(other) is not None)
        is_chapter = name is not None and name.startswith("Chapter ")
        if name is None or (parent and (is_chapter or parent.id == name)):
            return parent
        holder = self._book.find(name)
        if holder is None:
            holder = self._book.create("chapter" if is_chapter else "rule", name)
            holder.whole = self._restates and parent is not None
            if above := (None if is_chapter else self._holder(name, parent)):
                holder.parent = above.uid
                self._insert(holder, above)
        return holder

    def _insert(self, unit: Unit, holder: Unit) -> None:
        holder.content = [item for item in holder.content if item != unit.uid]
        entries = [LEFT_OUT, Entry(unit.uid)] if holder.content else [Entry(unit.uid)]
        holder.content = weave(self._book, holder, entries, lambda _: True)


def _part_title(unit: Unit, section: Section) -> None:
    """One document may read as a title what the other read as the first words of the text."""
    title = runs_text(section.title, "before")
    first = next(iter(unit.content), None)
    if title and not unit.title and isinstance(first, Paragraph):
        text = block_text(first, "after")
        if text.startswith(title):
            rest = text.removeprefix(title).strip()
            unit.title = title
            unit.content[:1] = [Paragraph([Run("keep", rest)])] if rest else []
    elif unit.title and not section.title and section.content:
        opening = section.content[0]
        if isinstance(opening, Paragraph) and block_text(opening, "before").startswith(unit.title):
            rest = block_text(first, "after") if isinstance(first, Paragraph) else ""
            joined = Paragraph([Run("keep", f"{unit.title} {rest}".strip())])
            unit.content[: bool(rest)] = [joined]
            unit.title, unit.run_in = "", True
