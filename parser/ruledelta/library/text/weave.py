"""Puts what a filing sets out of one unit among what it leaves out."""

from collections.abc import Callable, Container, Sequence
from itertools import pairwise
from typing import NamedTuple

from ruledelta.compare.chain import heaviest_chain
from ruledelta.library.text.book import GAP, Book, Unit
from ruledelta.library.text.numbering import ordering
from ruledelta.model import Block

Item = Block | int


class Entry(NamedTuple):
    """A paragraph, table or child that the filing sets out, or a note that it leaves some out."""

    # What stands after the filing. None if it is deleted, or is only such a note.
    item: Item | None = None
    # What it takes the place of.
    source: Item | None = None
    elides: bool = False
    # It was there before the filing, whether or not the library knew of it.
    is_old: bool = False


LEFT_OUT = Entry(elides=True)


def weave(
    book: Book, unit: Unit, entries: Sequence[Entry], stays: Callable[[Item], bool]
) -> list[Item]:
    """The unit's new content. Of the old items that no entry replaces, `stays` says which do."""
    old = unit.content
    places = {_identity(item): at for at, item in enumerate(old)}
    sources = [None if e.source is None else places.get(_identity(e.source)) for e in entries]
    anchors = heaviest_chain([] if at is None else [(at, 1.0)] for at in sources)
    replaced = set(sources)
    content: list[Item] = []
    for (i, j), (k, m) in pairwise([(-1, -1), *anchors, (len(entries), len(old))]):
        standing = [old[at] for at in range(j + 1, m) if at not in replaced and stays(old[at])]
        is_open = i >= 0 and entries[i].elides
        content += _stretch(book, unit, standing, entries[i + 1 : k], is_open=is_open)
        if k < len(entries) and (item := entries[k].item) is not None:
            content.append(item)
    return [item for at, item in enumerate(content) if item != GAP or content[at - 1 : at] != [GAP]]


def in_order(book: Book, content: list[Item], set_out: Container[int]) -> list[Item]:
    """Move a renumbered child past those that the filing leaves out, if numbers say where to."""
    found = (book.get(item) for item in content if isinstance(item, int))
    units = [unit for unit in found if unit and unit.label]
    order = ordering(unit.id for unit in units)
    for is_set_out in (True, False):
        keys = [order(unit.id) for unit in units if (unit.uid in set_out) == is_set_out]
        if keys != sorted(keys):
            return content
    uids = {unit.uid for unit in units}
    ordered = iter(sorted(units, key=lambda unit: order(unit.id)))
    return [next(ordered).uid if isinstance(i, int) and i in uids else i for i in content]


def _identity(item: Item) -> tuple[bool, int]:
    return (True, item) if isinstance(item, int) else (False, id(item))


def _stretch(
    book: Book, unit: Unit, standing: list[Item], entries: Sequence[Entry], *, is_open: bool
) -> list[Item]:
    """What lies between two items that both sides have."""
    if all(item == GAP for item in standing):
        if not any(entry.is_old for entry in entries) and standing:
            entries = [LEFT_OUT, *entries] if not any(e.elides for e in entries) else entries
        is_unknown = bool(standing) or not unit.whole
        items = (GAP if e.item is None and e.elides and is_unknown else e.item for e in entries)
        return [item for item in items if item is not None]
    result = list(standing)
    at = 0
    for entry in entries:
        is_open = is_open or entry.elides
        if entry.item is not None:
            at = _place(book, result, entry.item, at, len(result) if is_open else at)
            result.insert(at, entry.item)
            at, is_open = at + 1, False
    return result


def _place(book: Book, items: list[Item], new: Item, first: int, default: int) -> int:
    """Where a new item goes, from `first` on: by its number, if it and its neighbours have one."""
    unit = book.get(new) if isinstance(new, int) else None
    found = ((at, book.get(item)) for at, item in enumerate(items) if isinstance(item, int))
    siblings = [(at, other) for at, other in found if other and at >= first]
    if unit is None:
        # A paragraph after an elision is the unit's own, so it stays ahead of the children.
        return min(default, siblings[0][0]) if siblings and siblings[0][0] > first else default
    if _is_headed(unit):
        # Definitions stand in alphabetical order.
        titles = [other.title.casefold() for _, other in siblings if _is_headed(other)]
        is_sorted = len(titles) > 2 and titles == sorted(titles) and default > first
        later = (at for at, other in siblings if other.title.casefold() > unit.title.casefold())
        return next(later, default) if is_sorted else default
    siblings = [(at, other) for at, other in siblings if not _is_headed(other)]
    order = ordering([unit.id, *(other.id for _, other in siblings)])
    earlier = [at for at, other in siblings if order(other.id) <= order(unit.id)]
    if earlier:
        at = earlier[-1] + 1
        return at + 1 if items[at : at + 1] == [GAP] and default > first else at
    return siblings[0][0] if siblings else len(items) if first == 0 else default


def _is_headed(unit: Unit) -> bool:
    """A unit that was only inferred from its children's numbers has neither label nor title."""
    return bool(unit.title) and not unit.label
