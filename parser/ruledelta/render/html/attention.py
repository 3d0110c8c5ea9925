"""What needs attention: first what ruledelta could not read, then the slips in the filing."""

from itertools import groupby

from msgspec import Struct

from ruledelta import vocabulary
from ruledelta.model import Finding, Result, Unread
from ruledelta.render.html.links import Link, Links
from ruledelta.render.html.passages import Crop
from ruledelta.severity import gravest_first
from ruledelta.sides import raw_text, runs_text

# A quote of no more words than these says nothing of what its figure is.
_BARE_WORDS = 4
_READING = frozenset(vocabulary.load("display")["reading_findings"])


class Item(Struct):
    finding: Finding
    link: Link | None
    crops: list[Crop] = []


class Figures(Struct):
    """Figures that were not placed, and the sentence or table row that holds them."""

    words: str
    figures: list[tuple[Unread, Link | None]]


class Attention(Struct):
    unreadable: list[Item]
    unread: list[Figures]
    slips: list[Item]


def attention(result: Result, links: Links) -> Attention:
    items = [
        Item(finding, links.to(finding.anchor, None, finding.rule, finding.page))
        for finding in gravest_first(result.findings)
    ]
    return Attention(
        unreadable=[item for item in items if item.finding.code in _READING],
        unread=[
            Figures(words, [(f, links.to(f.anchor, None, f.rule, f.page)) for f in same])
            for words, same in groupby(result.unread, lambda figure: _words(figure, links))
        ],
        slips=[item for item in items if item.finding.code not in _READING],
    )


def _words(figure: Unread, links: Links) -> str:
    """A cell often holds the figure alone, so its row is given."""
    anchor = figure.anchor
    passage = links.passage(anchor) if anchor else None
    if not (anchor and anchor.cell and passage) or len(figure.quote.split()) > _BARE_WORDS:
        return figure.quote
    cells = ([piece.run for piece in cell.pieces] for cell in passage.rows[anchor.cell[0]].cells)
    return " · ".join(filter(None, (runs_text(c, "after") or raw_text(c) for c in cells)))
