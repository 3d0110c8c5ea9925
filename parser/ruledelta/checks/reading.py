"""Findings on what the file did not let us read: pages, marks and figures."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from ruledelta.compare.findings import at, listed, place, places, shortened
from ruledelta.model import Doubt, Finding, Result, Run, Section
from ruledelta.read import scan
from ruledelta.sides import children, own_runs, own_text, units, walk
from ruledelta.styled import REDACTED

# A filer may also type a row of these.
_BLACKED_OUT = REDACTED[0]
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
                f"No text could be read on {_pages(source.unreadable_pages)}{whose}, so any change "
                "there is missing from this result. Look at the original."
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
            f"A large picture {f'on {_pages(pages)}' if pages else 'in the file'} was not read. If "
            "it shows a table or rule text, that is missing from this result. Look at the original."
        )
        yield Finding("unreadable_page", "info", message, page=min(pages, default=None))


def redacted(result: Result) -> Iterator[Finding]:
    sections = [
        section
        for section, _ in walk(result.sections)
        if any(_BLACKED_OUT in run.text for run in own_runs(section))
    ]
    if sections:
        message = (
            f"Text is blacked out or covered in {places(sections)}, and stands as {REDACTED} in "
            "this result. Any term or change in it is missing. Ask for an unredacted copy."
        )
        runs = list(own_runs(sections[0]))
        text = "".join(run.text for run in runs)
        start = text.rfind(" ", 0, max(text.index(_BLACKED_OUT) - _LEAD_IN, 0)) + 1
        finding = at(sections[0], "redacted", "warning", message, shortened(text[start:]))
        finding.page = next(run.page for run in runs if _BLACKED_OUT in run.text) or finding.page
        yield finding


def marks_not_read(result: Result) -> Iterator[Finding]:
    for source, whose in ((result.source, ""), (result.baseline, " of the baseline")):
        if source and source.unmarked_pages:
            message = (
                f"The scan on {_pages(source.unmarked_pages)}{whose} was read from its hidden text "
                "layer, which has no underlines or strikes and often misreads struck words. To "
                f"read the marks, {scan.INSTALL}"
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
            struck = [run.text for run in own_runs(section) if run.op == "delete"]
            quote = shortened(struck[-1] if struck else own_text(section, "before"))
            yield at(section, "unbalanced_bracket", "error", message, quote or None)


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
            yield finding


def _is_doubtful_figure(run: Run) -> bool:
    return run.doubtful and run.op != "keep" and _DIGIT.search(run.text) is not None


def _outermost(sections: Sequence[Section]) -> list[Section]:
    inner = {id(child) for section in sections for child in children(section)}
    return [section for section in sections if id(section) not in inner]


def _pages(numbers: Sequence[int]) -> str:
    """Such as "pages 2-4, 7"."""
    stretches = [
        [n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])
    ]
    spans = (f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in stretches)
    return f"page{'s' * (len(numbers) > 1)} {', '.join(spans)}"
