"""Cutting and tidying lists of spans by their text. Styles, pages and boxes follow the text."""

import re
from collections.abc import Iterable
from itertools import groupby

from msgspec.structs import replace

from ruledelta.styled import Box, Span

SPACES = re.compile(r"  +")


def text_of(spans: Iterable[Span]) -> str:
    return "".join([span.text for span in spans])


def cut(spans: list[Span], start: int, stop: int) -> list[Span]:
    """The spans of `text_of(spans)[start:stop]`. A box is shared out evenly among characters."""
    kept = []
    position = 0
    for span in spans:
        length = len(span.text)
        first, last = max(start - position, 0), min(stop - position, length)
        position += length
        if last - first == length:
            kept.append(span)
        elif first < last:
            box = span.box
            if box:
                step = (box.right - box.left) / length
                box = Box(box.left + first * step, box.top, box.left + last * step, box.bottom)
            kept.append(replace(span, text=span.text[first:last], box=box))
    return kept


def split(spans: list[Span], separator: str) -> list[list[Span]]:
    """As `str.split`, for spans that have no boxes."""
    parts: list[list[Span]] = [[]]
    for span in spans:
        for index, piece in enumerate(span.text.split(separator)):
            if index:
                parts.append([])
            if piece:
                parts[-1].append(replace(span, text=piece))
    return parts


def on_page(spans: list[Span], page: int) -> list[Span]:
    return [replace(span, page=page) for span in spans]


def merged(spans: list[Span]) -> list[Span]:
    """Neighbours that differ only in their text become one span."""
    groups = groupby(spans, lambda span: (span.style, span.colour, span.page, span.box))
    return [Span(text_of(group), *look) for look, group in groups]


def tidy(spans: list[Span]) -> list[Span]:
    """Single-spaced and trimmed."""
    kept: list[Span] = []
    for span in spans:
        if "  " in span.text:
            span = replace(span, text=SPACES.sub(" ", span.text))
        if span.text[:1] == " " and (not kept or kept[-1].text[-1] == " "):
            kept += cut([span], 1, len(span.text))
        elif span.text:
            kept.append(span)
    if kept and kept[-1].text[-1] == " ":
        last = kept.pop()
        kept += cut([last], 0, len(last.text) - 1)
    return kept
