"""The text in force of what a filing sets out, in the form that a comparison takes."""

from msgspec.structs import replace

from ruledelta import vocabulary
from ruledelta.library.text.book import GAP, Book, Unit, heading
from ruledelta.library.text.excerpts import elides, is_in_full
from ruledelta.library.text.numbering import is_citable
from ruledelta.library.text.quoting import Quoting
from ruledelta.model import Paragraph, Section
from ruledelta.sides import children, own_blocks, runs_text, walk


def baseline_for(book: Book, section: Section, *, restates: bool) -> tuple[Section, bool] | None:
    """The text in force of what the section sets out, and whether it is known only in part."""
    unit = book.find(section.former_id or section.id or "")
    used: dict[int, Unit] = {}
    if unit and (restates or section.kind == "rule" or not section.label):
        old = _known(book, unit, used)
    elif section.kind == "chapter":
        # Only the rules that are named, so that an amendment does not cost what its chapter would.
        old = heading(unit) if unit and unit.label else replace(section, content=[])
        if unit and not all(map(elides, own_blocks(section))):
            old.content += unit.blocks
    else:
        return None
    for inner, above in walk(children(section)):
        named = None
        if is_citable(inner):
            named = book.find(inner.former_id or inner.id or "")
        elif unit and not above:
            ids = (inner.id, runs_text(inner.title, "before").rstrip(".:–— "))
            named = next((child for child in book.children(unit) if child.id in ids), None)
        if named and named.uid not in used:
            old.content.append(_known(book, named, used))
    if not unit and not used:
        return None
    _leave_out(book, old, section)
    return old, not unit or any(known.is_partial for known in (unit, *used.values()))


def _known(book: Book, unit: Unit, used: dict[int, Unit]) -> Section:
    """The unit as a baseline. One that is known only by its heading may have text of its own."""
    used[unit.uid] = unit
    section = heading(unit)
    section.content = [] if unit.whole or unit.blocks else [GAP]
    for item in unit.content:
        if not isinstance(item, int):
            section.content.append(item)
        elif (child := book.get(item)) and child.uid not in used:
            section.content.append(_known(book, child, used))
    return section


def _leave_out(book: Book, old: Section, new: Section) -> None:
    """Take out the text that the filing leaves out, if its marks are lost.

    Every word counts in such a comparison, so a new one could be matched with one of that text,
    and all that lies between would look deleted.
    """
    sections = [section for section, _ in walk([new])]
    if is_in_full(new) or not any(section.doubts for section in sections):
        return
    named = {section.former_id or section.id for section in sections}
    pairs = [
        (section, unit)
        for section in sections
        if any(map(elides, section.content))
        if (unit := book.find(section.former_id or section.id or ""))
    ]
    quoting = Quoting(pairs)
    paragraphs = (b for _, unit in pairs for b in unit.blocks if isinstance(b, Paragraph))
    unquoted = {id(paragraph) for paragraph in paragraphs if not quoting.is_replaced(paragraph)}
    for section, _ in walk([old]):
        section.content = [
            item
            for item in section.content
            if id(item) not in unquoted
            if not (isinstance(item, Section) and item.label and item.id not in named)
        ]


def in_chapter(book: Book, old: Section) -> Section:
    unit = book.find(old.id or "") if old.kind == "rule" else None
    chapter = book.ancestry(unit)[0] if unit else None
    if chapter and chapter.kind == "chapter" and names_product(chapter.title):
        return replace(heading(chapter), content=[old])
    return old


def names_product(title: str) -> bool:
    return vocabulary.phrases("library", "text.products").search(title) is not None
