"""Cuts a line at the gaps that may part the cells of a table.

A label before a tab is not a cell, nor is the stretched word space of a justified line a gutter.
"""

import re
from itertools import pairwise

from ruledelta import cues, labels
from ruledelta.layout.lines import Line, line_of, part_of
from ruledelta.spans import text_of
from ruledelta.styled import Fragment

# In ems. Two typed spaces and the word space of justified type are narrower.
GUTTER = 1.5
# In ems. Between two words of one sentence, or after a full stop, only this is a gutter.
WIDE_GUTTER = 3.0
# No page is wide enough for more.
MOST_COLUMNS = 40
# In ems: the word spaces of a justified line differ by less.
EVEN = 0.15

# "........" in "First offence ........ $500"
LEADER = re.compile(r" ?(?:[.…]{4}|……|(?:\. ){5})[.… ]*")

# A line, cut at its gaps.
Pieces = list[Line]
# From left to right, in points.
Gap = tuple[float, float]


def is_stretched(line: Line, margin: float) -> bool:
    """Whether the line is a few words that justified type spreads evenly up to the margin."""
    gaps = [right.box.left - left.box.right for left, right in pairwise(line.fragments)]
    if len(gaps) < 2 or margin - line.box.right > line.size / 2:
        return False
    # The first gap may be the tab after a label.
    gaps = gaps[bool(line.label) :]
    return max(gaps) - min(gaps) < EVEN * line.size and any(map(str.islower, line.text))


def pieces_of(line: Line) -> Pieces:
    dotted = ".." in line.text or "…" in line.text or ". ." in line.text
    fragments = _without_leaders(line) if dotted else line.fragments
    if not 1 < len(fragments) <= MOST_COLUMNS:
        return [line]
    pieces: Pieces = []
    for fragment in fragments:
        if pieces and _is_label_of(pieces[-1], fragment, first=len(pieces) == 1):
            pieces[-1] = line_of([*pieces[-1].fragments, fragment])
        else:
            pieces.append(line_of([fragment]))
    # In a row of several cells, a first cell such as "Rule 5" or "1.25" is a cell like the others.
    if len(pieces) > 1 and text_of(fragments[0].spans)[-1].isalnum():
        return [line_of([fragment]) for fragment in pieces[0].fragments] + pieces[1:]
    return pieces


def _without_leaders(line: Line) -> list[Fragment]:
    """The dots that lead the eye to a value are white space, unless nothing stands after them."""
    kept = []
    for fragment in line.fragments:
        text = text_of(fragment.spans)
        edges = [0, *(at for dots in LEADER.finditer(text) for at in dots.span()), len(text)]
        stretches = zip(edges[::2], edges[1::2], strict=True)
        kept += [part_of(fragment, start, stop) for start, stop in stretches if start < stop]
    return kept if len(kept) > 1 else line.fragments


def _is_label_of(piece: Line, following: Fragment, first: bool) -> bool:
    text = piece.text
    if first:
        named = labels.NAMED_LABEL.fullmatch(text.rstrip(":")) or cues.CAPTION.fullmatch(text)
        return (labels.is_label(text) and not text.startswith("0.")) or bool(named)
    near = following.box.left - piece.box.right < WIDE_GUTTER * piece.size
    return near and labels.is_label(text) and (text in labels.BULLETS or text[-1] in ".)")


def gutters(pieces: Pieces) -> list[Gap]:
    """The gaps that are too wide to be word spaces."""
    if len(pieces) == 1:
        return []
    pairs = list(pairwise(pieces))
    in_prose = [_is_word_space(left.text, right.text) for left, right in pairs]
    justified = sum(in_prose) > 1
    return [
        (left.box.right, right.box.left)
        for (left, right), spaced in zip(pairs, in_prose, strict=True)
        if right.box.left - left.box.right
        >= (WIDE_GUTTER if spaced or justified else GUTTER) * left.size
    ]


def _is_word_space(left: str, right: str) -> bool:
    words = {cues.last_word(left).lower(), right.partition(" ")[0].lower()} - {"a"}
    return right[0].islower() or left[-1] in ".,;" or not words.isdisjoint(cues.DANGLING)
