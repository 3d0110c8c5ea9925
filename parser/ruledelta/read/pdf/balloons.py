"""Tracked changes printed as balloons in the margin.

No balloon or leader is left among the text and its marks. A deletion goes back, struck, to the
place that its leader points to. One that its balloon cuts short is doubtful.
"""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from statistics import mode
from typing import NamedTuple

from ruledelta import vocabulary
from ruledelta.read.pdf.frame import Point
from ruledelta.read.pdf.insertions import ONE_SPACE, Deletion
from ruledelta.read.pdf.lines import Line, gather_lines
from ruledelta.read.pdf.pieces import Piece
from ruledelta.read.pdf.rulings import MEETING, middle
from ruledelta.read.pdf.spelling import MEANINGLESS
from ruledelta.spans import text_of
from ruledelta.styled import Box, Furniture, Page, Style

REASON = "balloon"

# In points: the height of the arrowhead at a leader's start.
ARROWHEAD = 3.0
# In ems: a gap is two spaces from this width on.
TWO_SPACES = 0.42

# "... [3]", which refers to the list of changes at the end of the file
CUT_SHORT = re.compile(r" ?\.\.\. \[\d+\]$")
# "<#>", which stands for an automatic number, and the "…" that closes a wrapped balloon
PLACEHOLDER = re.compile(r"<#>|…$")
# "Page 3: [1] Deleted", which opens that list
LIST_ENTRY = re.compile(r"Page \d+: \[\d+\] ")


class Leader(NamedTuple):
    """It runs level from its anchor in the text to its knee, and from there to its balloon."""

    anchor: Point
    knee: float
    tip: Point


class Margin(NamedTuple):
    """A page's text and strokes without its balloons, and what those held."""

    text: list[Piece]
    strokes: list[Box]
    balloons: list[Piece]
    deletions: list[Deletion]


def lift_balloons(
    pieces: list[Piece], strokes: list[Box], segments: list[tuple[Point, Point]]
) -> Margin:
    leaders = _leaders(segments)
    # Two borders of a table meet as the parts of a leader do, but never at a slope.
    knees = [leader.knee for leader in leaders if abs(leader.tip[1] - leader.anchor[1]) > MEETING]
    if not knees:
        return Margin(pieces, strokes, [], [])
    edge = mode(knees)
    leaders = [leader for leader in leaders if abs(edge - leader.knee) <= MEETING]
    beyond = [piece for piece in pieces if piece.left > edge]
    balloons = _balloons(gather_lines(beyond), leaders)
    if not any(leader and _opens_balloon(text) for leader, text in balloons):
        return Margin(pieces, strokes, [], [])
    anchors = defaultdict(list)
    for x, y in {leader.anchor for leader in leaders}:
        for row in range(round(y - ARROWHEAD), round(y + MEETING) + 1):
            anchors[row].append(x)
    return Margin(
        [piece for piece in pieces if piece.left <= edge],
        [
            stroke
            for stroke in strokes
            if stroke.right < edge - MEETING and not _is_arrowhead(stroke, anchors)
        ],
        beyond,
        [found for leader, text in balloons if leader and (found := _deletion(leader, text))],
    )


def _leaders(segments: list[tuple[Point, Point]]) -> list[Leader]:
    """The two parts of a leader are drawn one after the other."""
    leaders = []
    at = 0
    while at + 1 < len(segments):
        (anchor, knee), (bend, tip) = sorted(map(sorted, segments[at : at + 2]))
        level = abs(anchor[1] - knee[1]) < MEETING / 2
        meets = abs(knee[0] - bend[0]) + abs(knee[1] - bend[1]) < MEETING
        if level and meets and tip[0] - bend[0] > ARROWHEAD:
            leaders.append(Leader(anchor, knee[0], tip))
            at += 1
        at += 1
    return leaders


def _is_arrowhead(stroke: Box, anchors: dict[int, list[float]]) -> bool:
    return stroke.right - stroke.left < 2 * ARROWHEAD and any(
        abs(stroke.left + stroke.right - 2 * x) < MEETING
        for x in anchors.get(round(middle(stroke)), ())
    )


def _opens_balloon(text: str) -> bool:
    return any(vocabulary.phrases("balloons", key).match(text) for key in ("deletions", "others"))


def _balloons(lines: list[Line], leaders: list[Leader]) -> list[tuple[Leader | None, str]]:
    """The text of each balloon. Its leader ends beside its first line."""
    leaders = sorted(leaders, key=lambda leader: leader.tip[1])
    heights = [leader.tip[1] for leader in leaders]
    found: list[tuple[Leader | None, list[str]]] = []
    for line in lines:
        text = _text(line)
        at = bisect_left(heights, line.baseline - line.size)
        leader = leaders[at] if at < bisect_right(heights, line.baseline + MEETING) else None
        if not found or (leader and leader != found[-1][0]):
            found.append((leader, [text]))
        else:
            parts = found[-1][1]
            parts.append(text if parts[-1].endswith("-") else f" {text}")
    return [(leader, "".join(parts)) for leader, parts in found]


def _text(line: Line) -> str:
    parts = []
    right = line.pieces[0].left
    for piece in line.pieces:
        gap = (piece.left - right) / line.size
        parts += [" " * ((gap > ONE_SPACE) + (gap > TWO_SPACES)), piece.text]
        right = piece.right
    return "".join(parts)


def _deletion(leader: Leader, balloon: str) -> Deletion | None:
    caption = vocabulary.phrases("balloons", "deletions").match(balloon)
    if not caption:
        return None
    text = PLACEHOLDER.sub("", balloon[caption.end() :].removeprefix(" "))
    text = MEANINGLESS.sub(" ", CUT_SHORT.sub("…", text))
    # On a crowded page, one balloon also lists the deletions of a whole line, with "…" between.
    style = Style.STRIKE | (Style.DOUBTFUL if "…" in text else Style.PLAIN)
    return Deletion(leader.anchor, text, style) if text.strip("¶ ") else None


def set_aside_list(pages: list[Page]) -> None:
    """The pages that list what the balloons had no room for are no part of the document."""
    listing = False
    has_balloons = False
    for page in pages:
        has_balloons = has_balloons or any(item.reason == REASON for item in page.furniture)
        if has_balloons and page.fragments and not listing:
            listing = bool(LIST_ENTRY.match(text_of(page.fragments[0].spans)))
        if listing:
            page.furniture += [
                Furniture(text_of(fragment.spans), REASON, page.number, fragment.box)
                for fragment in page.fragments
            ]
            page.fragments = []
