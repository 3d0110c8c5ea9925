"""Findings on what the file did not let us read: pages, marks and figures."""

import re
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from ruledelta import anchors
from ruledelta.compare.findings import at, listed, place, places, shortened
from ruledelta.model import Anchor, Doubt, Finding, Result, Run, Section
from ruledelta.read import scan
from ruledelta.read.findings import page_list
from ruledelta.sides import children, own_runs, own_text, units, walk
from ruledelta.styled import REDACTED

# What a reader puts for a bar, or a filer types in its place: "███", "[REDACTED]"
_BLACKED_OUT = re.compile(rf"{REDACTED[0]}+|\bREDACTED\b|(?<=\[)[Rr]edacted(?=\])")
# The characters before a redaction that its finding quotes.
_LEAD_IN = 60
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
    found = [
        (anchor, runs, section, match)
        for anchor, runs, section in anchors.places(result.sections)
        if (match := _BLACKED_OUT.search("".join([run.text for run in runs])))
    ]
    if found:
        message = (
            f"Text is blacked out or covered in {places(each[2] for each in found)}. Any term or "
            "change in it is missing from this result. Ask for an unredacted copy."
        )
        anchor, runs, section, match = found[0]
        start = match.string.rfind(" ", 0, max(match.start() - _LEAD_IN, 0)) + 1
        finding = at(section, "redacted", "warning", message, shortened(match.string[start:]))
        finding.anchor = replace(anchor, start=match.start(), end=match.end())
        pages = (run.page for run in runs if _BLACKED_OUT.search(run.text))
        finding.page = next(pages, None) or finding.page
        yield finding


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
    for section, _ in walk(result.sections):
        if "unbalanced_bracket" in section.doubts:
            message = (
                f"A bracket that marks a deletion in {place(section)} has no partner, so where the "
                "deletion ends is a guess. Check both sides of this text against the original."
            )
            struck = [run for run in own_runs(section) if run.op == "delete"]
            quote = shortened(struck[-1].text if struck else own_text(section, "before"))
            finding = at(section, "unbalanced_bracket", "error", message, quote or None)
            finding.anchor = _anchor_of(struck[-1], result) if struck else None
            yield finding


def ocr_doubt(result: Result) -> Iterator[Finding]:
    if not (result.source.scanned_pages or result.source.unmarked_pages or result.baseline):
        return
    for section, _ in walk(result.sections):
        if figures := [run for run in own_runs(section) if _is_doubtful_figure(run)]:
            words = listed(f'"{shortened(run.text, 40)}"' for run in figures)
            message = (
                f"A changed figure in {place(section)} was read from a scan with low confidence: "
                f"{words}. Check it against the page."
            )
            finding = at(section, "ocr_doubt", "warning", message, figures[0].text.strip())
            finding.page = figures[0].page or finding.page
            finding.anchor = _anchor_of(figures[0], result)
            yield finding


def _anchor_of(wanted: Run, result: Result) -> Anchor | None:
    for anchor, runs, _ in anchors.places(result.sections):
        start = 0
        for run in runs:
            if run is wanted:
                return replace(anchor, start=start, end=start + len(run.text))
            start += len(run.text)
    return None


def _is_doubtful_figure(run: Run) -> bool:
    return run.doubtful and run.op != "keep" and _DIGIT.search(run.text) is not None


def _outermost(sections: Sequence[Section]) -> list[Section]:
    inner = {id(child) for section in sections for child in children(section)}
    return [section for section in sections if id(section) not in inner]
