"""Turns styled spans into runs. Brackets are still text, and spacing is still the page's."""

import re
from collections.abc import Sequence

from msgspec.structs import replace

from ruledelta.markup.scheme import LINES, Scheme, hue
from ruledelta.markup.withdrawn import TwiceMarked
from ruledelta.model import Evidence, Op, Run
from ruledelta.styled import Span, Style

# "www.example.com/fees", "desk@example.com"
_ADDRESS = re.compile(r"\s*(?:https?://\S+|www\.\S+|[\w.+-]+@[\w-]+\.\S+)\s*")


def plain_runs(spans: Sequence[Span]) -> list[Run]:
    """The runs of text in which marks do not count. A tracked change counts anywhere."""
    tracked = Style.TRACKED_INSERT | Style.TRACKED_DELETE | Style.DOUBTFUL
    if not any(span.style and span.style & tracked for span in spans):
        return [Run("keep", "".join([span.text for span in spans]))] if spans else []
    return styled_runs([replace(span, style=span.style & tracked) for span in spans], Scheme())


def styled_runs(spans: Sequence[Span], scheme: Scheme) -> list[Run]:
    runs = [_run(span, scheme) for span in spans]
    _settle_links(spans, runs, scheme)
    return runs


def _run(span: Span, scheme: Scheme) -> Run:
    op, evidence = _meaning(span, scheme)
    box = span.box and (
        round(span.box.left),
        round(span.box.top),
        round(span.box.right),
        round(span.box.bottom),
    )
    record = TwiceMarked if _is_marked_twice(span, scheme) else Run
    return record(op, span.text, evidence, bool(span.style & Style.DOUBTFUL), span.page, box)


def _is_marked_twice(span: Span, scheme: Scheme) -> bool:
    """Bold and italics do not count, since old text often has them."""
    style = span.style
    if not (style and style & (Style.STRIKE | Style.TRACKED_DELETE)):
        return False
    if style & Style.TRACKED_INSERT:
        return True
    is_link = style & Style.LINK or _ADDRESS.fullmatch(span.text)
    is_moved = span.colour is not None and hue(span.colour) == scheme.move_colour
    is_underlined = scheme.insertion_mark in LINES and style & scheme.inserting == scheme.inserting
    return is_underlined and not (is_link or is_moved)


def _meaning(span: Span, scheme: Scheme) -> tuple[Op, Evidence | None]:
    style = span.style
    if style & Style.TRACKED_DELETE:
        return "delete", "tracked"
    if style & Style.STRIKE:
        return "delete", "strike"
    if style & Style.TRACKED_INSERT:
        return "insert", "tracked"
    if scheme.inserting and style & scheme.inserting == scheme.inserting:
        return "insert", scheme.insertion_mark
    if style & Style.CARET:
        return "insert", "underline"
    if scheme.moving and style & scheme.moving:
        return "insert", scheme.move_mark
    if span.colour is not None:
        if hue(span.colour) == scheme.deletion_colour:
            return "delete", "colour"
        if hue(span.colour) in (scheme.insertion_colour, scheme.move_colour):
            return "insert", "colour"
    return "keep", None


def _settle_links(spans: Sequence[Span], runs: list[Run], scheme: Scheme) -> None:
    """A link is always underlined, so it counts as inserted only among inserted words."""
    is_link = [
        bool((scheme.underlined_links and span.style & Style.LINK) or _ADDRESS.fullmatch(span.text))
        for span in spans
    ]
    if not any(is_link):
        return
    words = [i for i, run in enumerate(runs) if any(map(str.isalnum, run.text))]
    first_words = next((runs[i] for i in words if not is_link[i]), None)
    inserted = first_words is not None and first_words.op == "insert"
    for index in words:
        run = runs[index]
        if not is_link[index] or run.op != "insert":
            # A deleted address is replaced by the one that follows it.
            inserted = run.op == "insert" or (run.op == "delete" and is_link[index])
            inserted = inserted or bool(_ADDRESS.search(run.text) and "]" in run.text[-2:])
        elif not inserted and run.evidence != "tracked":
            runs[index] = replace(run, op="keep", evidence=None)
