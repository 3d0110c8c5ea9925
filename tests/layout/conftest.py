import re

import pytest

from ruledelta.layout import lay_out
from ruledelta.read.text import read_text
from ruledelta.styled import Box, Fragment, Page, Reading, Span, Style, StyledTable

CHARACTER = 5
SIGNS = {"*": Style.BOLD, "_": Style.UNDERLINE, "^": Style.SUPERSCRIPT}


class Laid:
    """A layout, with its paragraphs as strings and its tables as lists of "a|b" rows."""

    def __init__(self, reading):
        self.layout = lay_out(reading)
        self.blocks = [
            ["|".join(cell.text + ">" * (cell.colspan - 1) for cell in row) for row in block.rows]
            if isinstance(block, StyledTable)
            else block.text
            for block in self.layout.blocks
        ]
        self.notes = [note.text for note in self.layout.footnotes]
        self.furniture = [piece.text for piece in self.layout.furniture]


def _fragment(text, column, baseline, size, page):
    spans, left = [], 72 + column * CHARACTER
    for piece in filter(None, re.split(r"([*_^]\{.*?\})", text)):
        styled = piece.endswith("}")
        words = piece[2:-1] if styled else piece
        box = Box(left, baseline - 0.8 * size, left + len(words) * CHARACTER, baseline + 0.2 * size)
        spans.append(Span(words, SIGNS[piece[0]] if styled else Style.PLAIN, None, page, box))
        left = box.right
    return Fragment(spans, spans[0].box.union(spans[-1].box), baseline, size)


def _page(text, number, pitch, rulings, origin, sheet):
    """A line may begin "@700 " to set its baseline or "@700/8 " to set its size too."""
    fragments, baseline = [], 100 - pitch
    for line in text.split("\n"):
        baseline, size = baseline + pitch, 10
        if place := re.match(r"@(\d+)(?:/(\d+))? ", line):
            baseline, size, line = int(place[1]), int(place[2] or 10), line[place.end() :]
        for found in re.finditer(r"\S+(?: \S+)*", line):
            fragments.append(_fragment(found[0], found.start(), baseline, size, number))
    return Page(number, *sheet, fragments, [Box(*box) for box in rulings], origin=origin)


@pytest.fixture
def typed():
    return lambda text: Laid(read_text(text.encode()))


@pytest.fixture
def printed():
    """Lays out pages drawn as text, with *{bold}, _{underlined} and ^{raised} words."""

    def lay(*texts, pitch=12, rulings=(), origin="text", size=(612, 792)):
        pages = [_page(text, n, pitch, rulings, origin, size) for n, text in enumerate(texts, 1)]
        return Laid(Reading("pdf", pages=pages))

    return lay
