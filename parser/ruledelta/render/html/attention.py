"""What needs attention: first what ruledelta could not read, then the slips in the filing."""

from itertools import groupby

from msgspec import Struct

from ruledelta import vocabulary
from ruledelta.model import Finding, Result, Unread
from ruledelta.render.html.links import Link, Links
from ruledelta.render.html.passages import Crop
from ruledelta.severity import gravest_first

_READING = frozenset(vocabulary.load("display")["reading_findings"])


class Item(Struct):
    finding: Finding
    link: Link | None
    crops: list[Crop] = []


class Attention(Struct):
    unreadable: list[Item]
    # The figures that were not placed, together where they share their words.
    unread: list[list[tuple[Unread, Link | None]]]
    slips: list[Item]


def attention(result: Result, links: Links) -> Attention:
    items = [
        Item(finding, links.to(finding.anchor, None, finding.rule, finding.page))
        for finding in gravest_first(result.findings)
    ]
    return Attention(
        unreadable=[item for item in items if item.finding.code in _READING],
        unread=[
            [(figure, links.to(figure.anchor, None, figure.rule, figure.page)) for figure in same]
            for _, same in groupby(result.unread, lambda figure: (figure.quote, figure.rule))
        ],
        slips=[item for item in items if item.finding.code not in _READING],
    )
