"""Findings about a file itself: what it holds that was not read, or not read from its text."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from ruledelta.model import Finding, Severity
from ruledelta.styled import Page

Kind = Literal[
    "hidden",
    "hidden_figure",
    "marks",
    "unplaced",
    "comment",
    "comment_on_text",
    "to_redact",
    "overprinted",
    "dynamic_form",
    "static_form",
    "black_shape",
    "white_shape",
    "unread_line",
]
# The reason of the furniture that stands for such a line.
UNREAD_LINE = "unread line"
# "3,000" or "$0.25", but not the "1" in a signing service's hidden tag "\s1\"
_FIGURE = re.compile(r"(?<![\w\\])\d")
_QUOTED_CHARACTERS = 200
_FINDINGS: dict[Kind, tuple[str, Severity, str]] = {
    "hidden": (
        "hidden_text",
        "info",
        "Text {where} cannot be seen, so it was left out: it is whited out, in the colour of its "
        "ground or switched off. Check that the filer did not mean it to show.",
    ),
    "hidden_figure": (
        "hidden_text",
        "warning",
        "A figure {where} cannot be seen, so it was left out: it is whited out, in the colour of "
        "its ground or switched off. Check the terms there against the original.",
    ),
    "marks": (
        "annotation_marks",
        "warning",
        "Changes {where} come from annotations, which anyone can add to a PDF. They were read as "
        "the filer's. Check that they are, against a fresh copy of the filing.",
    ),
    "unplaced": (
        "annotation_marks",
        "error",
        "A caret {where} inserts words into a scan. They could not be placed, so they are missing "
        "from this result. Look at the original.",
    ),
    "comment": (
        "comments",
        "info",
        "Comments or stamps {where} were not read as text of the filing.",
    ),
    "comment_on_text": (
        "comments",
        "warning",
        "A comment or stamp lies over text {where}. The text under it was read, and the comment "
        "was not. Check that it is no correction.",
    ),
    "to_redact": (
        "redacted",
        "warning",
        "Text {where} is marked for redaction, but it still shows and was read. Check that it may "
        "be passed on.",
    ),
    "black_shape": (
        "redacted",
        "warning",
        "A black shape floats over the text {where}. Any text under it was read all the same. "
        "Check that it may be passed on, or save the file as PDF and read that.",
    ),
    "white_shape": (
        "hidden_text",
        "warning",
        "A white shape floats over the text {where}. Any text under it was read all the same. "
        "Save the file as PDF and read that, to leave out what is covered.",
    ),
    "overprinted": (
        "overprinted",
        "warning",
        "Words or figures {where} are printed over one another, and both were read. Check which "
        "the filer means.",
    ),
    "unread_line": (
        "unreadable_page",
        "warning",
        "A line of the scan {where} could not be read, so any change in it is missing from this "
        "result. Look at the original.",
    ),
    "dynamic_form": (
        "unreadable_page",
        "error",
        "The file is an XFA form, whose content only Adobe Reader shows, so that is missing from "
        "this result. Open it there and print it to a new PDF.",
    ),
    "static_form": (
        "unreadable_page",
        "warning",
        "The file is an XFA form. Its pages and fields were read, but not its XFA data, so a value "
        "may be missing. Open it in Adobe Reader and print it to a new PDF.",
    ),
}


class Remark(NamedTuple):
    """One place that a finding is about."""

    kind: Kind
    page: int | None = None
    quote: str = ""


def hidden_text(text: str, page: int | None = None) -> Remark:
    return Remark("hidden_figure" if _FIGURE.search(text) else "hidden", page, text)


def unread_lines(pages: list[Page]) -> list[Remark]:
    return [
        Remark("unread_line", page.number)
        for page in pages
        if page.origin == "scan" and any(item.reason == UNREAD_LINE for item in page.furniture)
    ]


def findings_of(remarks: Iterable[Remark]) -> list[Finding]:
    """One finding for each kind of remark, which quotes the first."""
    remarks = list(remarks)
    findings = []
    for kind, (code, severity, message) in _FINDINGS.items():
        if own := [remark for remark in remarks if remark.kind == kind]:
            pages = sorted({remark.page for remark in own if remark.page})
            where = f"on {page_list(pages)}" if pages else "in the file"
            first = next((remark for remark in own if remark.quote.strip()), own[0])
            quote = " ".join(first.quote.split())[:_QUOTED_CHARACTERS] or None
            findings.append(
                Finding(code, severity, message.format(where=where), quote, page=first.page)
            )
    return findings


def page_list(numbers: Sequence[int]) -> str:
    """Such as "pages 2-4, 7"."""
    stretches = [
        [n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])
    ]
    spans = (f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in stretches)
    return f"page{'s' * (len(numbers) > 1)} {', '.join(spans)}"
