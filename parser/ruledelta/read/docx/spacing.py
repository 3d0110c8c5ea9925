"""A paragraph's spans, single-spaced on each side of its marks."""

from collections.abc import Iterable
from itertools import groupby

from msgspec.structs import replace

from ruledelta.read.docx.revisions import TRACKED
from ruledelta.spans import SPACES, text_of
from ruledelta.styled import Span, Style

_MARKS = TRACKED | Style.UNDERLINE | Style.STRIKE


def single_spaced(spans: Iterable[Span]) -> list[Span]:
    """Trimmed, with like neighbours joined. Two spaces stay only where each side needs its own."""
    result: list[Span] = []
    for (style, colour), group in groupby(spans, lambda span: (span.style, span.colour)):
        text = SPACES.sub(" ", text_of(group))
        last = result[-1] if result else None
        if last is None or (last.text[-1] == " " and not _is_marked(last)):
            text = text.lstrip(" ")
        elif last.text[-1] == " " == text[:1] and not _is_marked(Span(text, style, colour)):
            _trim_end(result)
        if text:
            result.append(Span(text, style, colour))
    _trim_end(result)
    return result


def _is_marked(span: Span) -> bool:
    return bool(span.style & _MARKS) or span.colour is not None


def _trim_end(spans: list[Span]) -> None:
    while spans and spans[-1].text.endswith(" "):
        last = spans.pop()
        if text := last.text.rstrip(" "):
            spans.append(replace(last, text=text))
