"""Two versions of a unit as one marked section. Children pair by uid, so nothing is guessed."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import groupby, pairwise, zip_longest
from typing import TypeVar

from msgspec.structs import replace

from ruledelta.compare import words
from ruledelta.library.text.book import Book, Unit
from ruledelta.model import Block, Cell, Op, Paragraph, Run, Section, Status, Table
from ruledelta.sides import block_text, is_marked, merged, own_runs, raw_text

Item = TypeVar("Item")


def redline(before: Book, after: Book, old: Unit | None, new: Unit | None) -> Section:
    unit = new or old
    assert unit is not None
    section = Section(
        kind=unit.kind,
        id=unit.id,
        former_id=old.id if old and old.id != unit.id else None,
        label=_replaced(old.label if old else "", new.label if new else ""),
        title=marked(old.title if old else "", new.title if new else ""),
        run_in=unit.run_in,
    )
    for was, now in _aligned(old.content if old else [], new.content if new else [], _key, _alike):
        if isinstance(was, int) or isinstance(now, int):
            pair = [
                b.get(i) if isinstance(i, int) else None for b, i in ((before, was), (after, now))
            ]
            section.content += [redline(before, after, *pair)] if any(pair) else []
        else:
            section.content.append(_block(was, now))
    is_amended = section.former_id or is_marked(own_runs(section))
    status: Status = "amended" if is_amended else "unchanged"
    section.status = "added" if not old else "deleted" if not new else status
    return section


def marked(old: str, new: str) -> list[Run]:
    """Runs whose before side is `old` and whose after side is `new`, to the character."""
    if old == new or not (old and new):
        return _replaced(old, new)
    was, now = words.split([old]), words.split([new])
    spans = [
        (was[i].start, was[i].end, now[j].start, now[j].end) for i, j in words.shared(was, now)
    ]
    runs = []
    for left, right in pairwise([(0, 0, 0, 0), *spans, (len(old), len(old), len(new), len(new))]):
        runs += _replaced(old[left[1] : right[0]], new[left[3] : right[2]])
        runs += _replaced(old[right[0] : right[1]], new[right[2] : right[3]])
    return merged(runs)


def differences(old: str, new: str) -> Iterator[tuple[str, str]]:
    """Each changed phrase, as it was and as it is."""
    for is_kept, group in groupby(marked(old, new), lambda run: run.op == "keep"):
        runs = list(group)
        gone, come = raw_text(runs, "before").strip(), raw_text(runs, "after").strip()
        if not is_kept and gone != come:
            yield gone, come


def _replaced(old: str, new: str) -> list[Run]:
    if old == new:
        return [Run("keep", new)] if new else []
    lead = " " if old[:1] == new[:1] == " " else ""
    old, new = old[len(lead) :], new[len(lead) :]
    trail = " " if old[-1:] == new[-1:] == " " else ""
    pieces: list[tuple[Op, str]] = [("keep", lead), ("delete", old.removesuffix(trail))]
    pieces += [("insert", new.removesuffix(trail)), ("keep", trail)]
    return [Run(op, text, None if op == "keep" else "comparison") for op, text in pieces if text]


def _key(item: Block | int) -> Hashable:
    return item if isinstance(item, int) else block_text(item, "after")


def _alike(old: Block | int, new: Block | int) -> bool:
    return type(old) is type(new) and not isinstance(old, int)


def _aligned(
    old: Sequence[Item],
    new: Sequence[Item],
    key: Callable[[Item], Hashable],
    alike: Callable[[Item, Item], bool],
) -> Iterator[tuple[Item | None, Item | None]]:
    """Equal items in pairs; between them, those that are alike in order, and the rest alone."""
    matcher = SequenceMatcher(None, list(map(key, old)), list(map(key, new)), autojunk=False)
    for tag, i, k, j, m in matcher.get_opcodes():
        if tag == "equal":
            yield from zip(old[i:k], new[j:m], strict=True)
            continue
        for was in old[i:k]:
            at = next((n for n in range(j, m) if alike(was, new[n])), None)
            if at is not None:
                yield from ((None, now) for now in new[j:at])
                j = at + 1
            yield was, None if at is None else new[at]
        yield from ((None, now) for now in new[j:m])


def _block(old: Block | None, new: Block | None) -> Block:
    if isinstance(old, Table) or isinstance(new, Table):
        was_rows, now_rows = (side.rows if isinstance(side, Table) else [] for side in (old, new))
        pairs = _aligned(was_rows, now_rows, _texts, _is_same_row)
        return Table([_row(was or [], now or []) for was, now in pairs])
    texts = (raw_text(side.runs) if side else "" for side in (old, new))
    return Paragraph(marked(*texts), heading=any(side and side.heading for side in (new or old,)))


def _texts(row: list[Cell]) -> tuple[str, ...]:
    return tuple(raw_text(cell.runs) for cell in row)


def _is_same_row(old: list[Cell], new: list[Cell]) -> bool:
    was, now = _texts(old), _texts(new)
    return was[:1] == now[:1] or 2 * len(set(was) & set(now)) >= len(now)


def _row(old: list[Cell], new: list[Cell]) -> list[Cell]:
    cells = zip_longest(old, new, fillvalue=Cell([]))
    return [
        replace(now if new else was, runs=marked(raw_text(was.runs), raw_text(now.runs)))
        for was, now in cells
    ]
