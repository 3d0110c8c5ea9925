"""Reads a filing against the text that was in force, which is its baseline."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from ruledelta.compare import apply_baseline
from ruledelta.library.text.baseline import baseline_for, in_chapter, names_product
from ruledelta.library.text.book import Book, Unit
from ruledelta.library.text.excerpts import Excerpt, Mode, as_added, is_in_full
from ruledelta.library.text.ids import holder_of
from ruledelta.model import Finding, Section
from ruledelta.sides import children, is_marked, own_runs, runs_text, walk, word_ops

# These speak of a baseline that the user chose.
_UNWANTED = ("excerpt", "wrong_baseline")


class Settled(NamedTuple):
    """An excerpt, marked against the baseline where there is one."""

    section: Section
    # It is the whole of its chapter or rule, so what it lacks is gone.
    restates: bool
    findings: tuple[Finding, ...] = ()
    # The library has a baseline for it, and that baseline has all of its text.
    is_compared: bool = False
    is_known: bool = False
    # What had its number before, and was about something else.
    displaced: tuple[Unit, ...] = ()


class Settlement(Struct):
    """What the baseline made of one filing: its sections, and what there is to report."""

    sections: list[Section]
    findings: list[Finding]


def settle_all(book: Book, tops: Sequence[Section], mode: Mode) -> list[Settled]:
    """What gives up its number is ended in the book, and is then no baseline for the others."""
    # What a document sets out in two places is whole in neither.
    counts = Counter(top.id for top in tops)
    settled = [_settle(book, top, mode, is_alone=counts[top.id] == 1) for top in tops]
    displaced = [unit for top in settled for unit in top.displaced]
    if not displaced:
        return settled
    for unit in displaced:
        book.end(unit)
    again = zip(settled, settle_all(book, tops, mode), strict=True)
    return [top._replace(displaced=first.displaced + top.displaced) for first, top in again]


def _settle(book: Book, section: Section, mode: Mode, *, is_alone: bool) -> Settled:
    restates = mode == "restatement" and is_alone and is_in_full(section)
    baseline = None if section.status == "added" else baseline_for(book, section, restates=restates)
    if baseline is None and _is_new(book, section):
        return Settled(as_added(section), restates, is_compared=True)
    if baseline is None:
        return Settled(section, restates)
    old, is_partial = baseline
    section = _with_vacancies_filled(book, section)
    is_whole = restates and not is_partial
    # A baseline that has a status is taken for a filing: what it lacks is unknown, not new.
    old.status = "amended" if is_partial else "unchanged"
    # Only its chapter's title may say which product a rule is about.
    placed = in_chapter(book, old)
    found, findings = _compared(section, placed, mode, is_whole=is_whole and placed is old)
    clashes = [finding for finding in findings if finding.code == "wrong_baseline" and finding.rule]
    if is_whole and placed is not old and not clashes:
        found, findings = _compared(section, old, mode, is_whole=True)
    if clashes or len(found) != 1:
        return Settled(section, restates, displaced=_displaced(book, section, clashes))
    restates = restates and not (is_whole and any(f.code == "excerpt" for f in findings))
    kept = tuple(finding for finding in findings if finding.code not in _UNWANTED)
    is_known = not is_partial and all(finding.code != "not_in_baseline" for finding in kept)
    _correct_statuses(found[0])
    return Settled(found[0], restates, kept, is_compared=True, is_known=is_known)


def _is_new(book: Book, section: Section) -> bool:
    """With its underlines lost, a rule is new if what should hold it is known whole without it."""
    if section.status != "unchanged" or "insertions_unmarked" not in section.doubts:
        return False
    holder = book.find(holder_of(section.id or "", lambda id: bool(book.find(id))) or "")
    is_plain = not any(is_marked(own_runs(inner)) for inner, _ in walk([section]))
    has_omissions = any(inner.status == "omitted" for inner, _ in walk([section]))
    return holder is not None and not holder.is_partial and is_plain and not has_omissions


def _with_vacancies_filled(book: Book, section: Section) -> Section:
    """A unit that takes the number of one in force is new, and so is all below it.

    Left as an inference, its children would be compared with those of the unit that moved away.
    """
    is_inferred = any(run.evidence == "renumbering" for run in section.label)
    if section.status == "added" and is_inferred and book.find(section.id or ""):
        return as_added(section)
    content = [
        _with_vacancies_filled(book, item) if isinstance(item, Section) else item
        for item in section.content
    ]
    return replace(section, content=content)


def _compared(
    new: Section, old: Section, mode: Mode, *, is_whole: bool
) -> tuple[list[Section], list[Finding]]:
    # A new text that has a letter is taken for an excerpt: what it lacks is kept, not deleted.
    letter = [] if is_whole else [Section(kind="letter")]
    parts, findings = apply_baseline(
        [*letter, Section(kind="exhibit", content=[new])],
        [Section(kind="exhibit", content=[old])],
        whole=mode != "redline",
    )
    return [child for part in parts for child in children(part)], findings


def _correct_statuses(top: Section) -> None:
    """Stars after a unit that comes or goes stand for its neighbours, and are no part of it."""
    for section, _ in walk([top]):
        ops = word_ops(own_runs(section))
        is_whole = section.label and word_ops(section.label) == ops and not section.former_id
        if is_whole and ops in ({"insert"}, {"delete"}):
            section.status = "added" if "insert" in ops else "deleted"


def _displaced(book: Book, section: Section, clashes: list[Finding]) -> tuple[Unit, ...]:
    """The units that give up their numbers. A product's chapter goes as a whole."""
    ids = [clash.rule or "" for clash in clashes] or [section.former_id or section.id or ""]
    is_product = section.kind == "chapter" and names_product(runs_text(section.title, "after"))
    found: dict[int, Unit] = {}
    for unit in filter(None, map(book.find, ids)):
        top = book.ancestry(unit)[0]
        is_whole = top.kind == "chapter" and (is_product or names_product(top.title))
        found |= {top.uid: top} if is_whole else {unit.uid: unit}
    return tuple(found.values())


def spliced(sections: list[Section], done: list[tuple[Excerpt, Section]]) -> list[Section]:
    """The filing's parts with each settled section in the place of its excerpt."""
    parts = [replace(part, content=list(part.content)) for part in sections]
    for excerpt, section in reversed(done):
        items = [section] if excerpt.section.label else section.content
        parts[excerpt.part].content[excerpt.start : excerpt.end] = items
    return parts
