"""Text in force that a document bears on and does not set out."""

from collections.abc import Container, Sequence

from ruledelta.library.text.book import Book
from ruledelta.library.text.notes import Notary
from ruledelta.model import Section
from ruledelta.outline.letter import announcements, deleted_chapters
from ruledelta.sides import walk


def follow_letter(book: Book, sections: Sequence[Section], notary: Notary) -> None:
    """A chapter that the letter deletes ends. What else it says it changes is put in doubt."""
    said = {(t.rule, t.action) for t in announcements(sections) if t.action in ("amend", "delete")}
    deleted = deleted_chapters(sections)
    printed = {id for s, _ in walk(sections) for id in (s.id, s.former_id) if id}
    units = (unit for id in printed if said or deleted for unit in book.find_all(id))
    # A letter may name a rule's chapter, or a unit of a rule that was read as one passage.
    touched = {holder.uid for unit in units for holder in book.ancestry(unit)}
    for id, action in sorted(said | {(id, "delete") for id in deleted}):
        unit = book.find(id) if id not in printed else None
        if unit is None or unit.uid in touched:
            continue
        if any(h.id in printed for h in book.ancestry(unit) if h.kind == "rule"):
            continue
        if id in deleted:
            book.end(unit, [notary.unprinted("delete")])
        elif unit.kind == "rule":
            for member in book.family(unit):
                member.notes = [*member.notes, notary.unprinted(action)]


def note_absent_chapters(book: Book, set_out: Container[int], notary: Notary) -> None:
    """A rulebook that has most chapters casts doubt on the rest, but may be one volume of two."""
    chapters = book.chapters()
    absent = [chapter for chapter in chapters if chapter.uid not in set_out]
    for chapter in absent if 2 * len(absent) < len(chapters) else ():
        for unit in book.family(chapter):
            unit.notes = [*unit.notes, notary.lacking()]
