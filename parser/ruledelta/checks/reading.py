"""Findings on what the file did not let us read: pages, marks and figures."""

import re
from collections.abc import Iterable, Iterator, Sequence

from msgspec.structs import replace

from ruledelta.compare.findings import at, place, places
from ruledelta.excerpts import Excerpt, Index, finding_at
from ruledelta.model import Doubt, Finding, Result, Run, Section
from ruledelta.quoting import listed, shortened
from ruledelta.read import scan
from ruledelta.read.findings import page_list
from ruledelta.sides import children, own_runs, units, walk
from ruledelta.styled import REDACTED

# What a reader puts for a bar, or a filer types in its place: "███", "[REDACTED]"
_BLACKED_OUT = re.compile(rf"{REDACTED[0]}+|\bREDACTED\b|(?<=\[)[Rr]edacted(?=\])")
_DIGIT = re.compile(r"\d")
_LOST: dict[Doubt, tuple[str, str]] = {
    "insertions_unmarked": ("additions", "The before text may include words that are new"),
    "deletions_unmarked": ("deletions", "The after text may include words that are struck"),
}


def unreadable_page(result: Result) -> Iterator[Finding]:
    for source, whose in ((result.source, ""), (result.baseline, " of the baseline")):
        if source and source.unreadable_pages:
            message = (
                f"No text could be read on {page_list(source.unreadable_pages)}{whose}, so any "
                "change there is missing from this result. Look at the original."
            )
            if not scan.available():
                message += f" If it is a scan, {scan.INSTALL}"
            page = None if whose else source.unreadable_pages[0]
            yield Finding("unreadable_page", "error", message, page=page)


def unread_picture(result: Result) -> Iterator[Finding]:
    """A picture among the rules may be a pasted table. One in the letter is a chart or a logo."""
    starts = (part.page for part in result.sections if part.kind == "exhibit" and part.page)
    first = min(starts, default=None)
    pictures = result.source.picture_pages
    pages = [page for page in pictures if page and first and page >= first]
    if pages or None in pictures:
        message = (
            f"A large picture {f'on {page_list(pages)}' if pages else 'in the file'} was not read. "
            "If it shows a table or rule text, that is missing from this result. Look at the "
            "original."
        )
        yield Finding("unreadable_page", "info", message, page=min(pages, default=None))


def redacted(result: Result) -> Iterator[Finding]:
    sections = [s for s, _ in walk(result.sections) if any(map(_is_redacted, own_runs(s)))]
    if sections:
        message = (
            f"Text is blacked out or covered in {places(sections)}. Any term or change in it is "
            "missing from this result. Ask for an unredacted copy."
        )
        words = next(Index(result.sections).changes(sections[0], _is_redacted), None)
        if words and (bar := _BLACKED_OUT.search(words.text)):
            words = words.part(*bar.span())
        yield finding_at(words, "redacted", "warning", message)


def _is_redacted(run: Run) -> bool:
    # The plain tests spare a rulebook the pattern.
    likely = REDACTED[0] in run.text or "EDACTED" in run.text or "edacted" in run.text
    return likely and _BLACKED_OUT.search(run.text) is not None


def marks_not_read(result: Result) -> Iterator[Finding]:
    for source, whose in ((result.source, ""), (result.baseline, " of the baseline")):
        if source and source.unmarked_pages:
            message = (
                f"The scan on {page_list(source.unmarked_pages)}{whose} was read from its hidden "
                "text layer, which has no underlines or strikes and often misreads struck words. "
                f"To read the marks, {scan.INSTALL}"
            )
            page = None if whose else source.unmarked_pages[0]
            yield Finding("marks_not_read", "warning", message, page=page)


def lost_marks(result: Result) -> Iterator[Finding]:
    """`insertions_unmarked` and `deletions_unmarked`."""
    legend = result.convention.legend
    rules = [section for section, _ in units(result.sections)]
    # A part speaks for itself only where it has no rules, which a baseline may have settled.
    exhibits = [p for p in result.sections if p.kind == "exhibit" and not children(p)]
    texts = [*rules, *exhibits] or result.sections
    promised = {
        "insertions_unmarked": result.convention.insertions,
        "deletions_unmarked": result.convention.deletions,
    }
    for doubt, (what, effect) in _LOST.items():
        doubtful = [section for section in texts if doubt in section.doubts]
        if not doubtful:
            continue
        is_promised = legend and promised[doubt]
        cause = (
            f"The legend says that {what} are marked"
            if is_promised
            else f"An amendment shows its {what}"
        )
        where = places(_outermost(doubtful))
        message = (
            f"{cause}, but this file carries no such mark in {where}. {effect}. Check against the "
            "filed original, or give the rule in force as --baseline."
        )
        yield at(doubtful[0], doubt, "warning", message, legend)


def unbalanced_bracket(result: Result) -> Iterator[Finding]:
    index = Index(result.sections)
    for section, _ in walk(result.sections):
        if "unbalanced_bracket" in section.doubts:
            message = (
                f"A bracket that marks a deletion in {place(section)} has no partner, so where the "
                "deletion ends is a guess. Check both sides of this text against the original."
            )
            struck = list(index.changes(section, lambda run: run.op == "delete"))
            yield _on(struck[-1:], at(section, "unbalanced_bracket", "error", message))


def ocr_doubt(result: Result) -> Iterator[Finding]:
    if not (result.source.scanned_pages or result.source.unmarked_pages or result.baseline):
        return
    index = Index(result.sections)
    for section, _ in walk(result.sections):
        if figures := [run for run in own_runs(section) if _is_doubtful_figure(run)]:
            words = listed(f'"{shortened(run.text, 40)}"' for run in figures)
            message = (
                f"A changed figure in {place(section)} was read from a scan with low confidence: "
                f"{words}. Check it against the page."
            )
            finding = at(section, "ocr_doubt", "warning", message)
            finding.page = figures[0].page or finding.page
            yield _on(index.changes(section, _is_doubtful_figure), finding)


def _on(excerpts: Iterable[Excerpt], finding: Finding) -> Finding:
    """The finding, quoting just the first of the excerpts and anchored to it."""
    for words in excerpts:
        return replace(finding, quote=shortened(words.text), anchor=words.anchor)
    return finding


def _is_doubtful_figure(run: Run) -> bool:
    return run.doubtful and run.op != "keep" and _DIGIT.search(run.text) is not None


def _outermost(sections: Sequence[Section]) -> list[Section]:
    inner = {id(child) for section in sections for child in children(section)}
    return [section for section in sections if id(section) not in inner]
