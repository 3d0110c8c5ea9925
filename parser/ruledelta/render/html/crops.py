"""Chooses the pictures of the source for a report, within a size that can be mailed.

When not all fit, those of findings are kept first, then those of doubtful and inferred changes, of
edits within a paragraph, and of paragraphs added or deleted whole.
"""

import base64
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from ruledelta.errors import InputError
from ruledelta.render.html import evidence
from ruledelta.render.html.attention import Item
from ruledelta.render.html.links import Links
from ruledelta.render.html.passages import Crop, Passage
from ruledelta.render.html.pictures import Pages, Picture, is_on_page
from ruledelta.styled import Box

# With the text of a long filing, this leaves a report well under the 10 MB that mail servers take.
BUDGET_BYTES = 4_000_000


class _Wanted(NamedTuple):
    priority: int
    page: int
    draw: Callable[[], list[Picture]]
    # The list that takes the crops.
    crops: list[Crop]


def add_crops(passages: list[Passage], findings: Sequence[Item], links: Links, pages: Pages) -> int:
    """Give the findings and the changed passages their crops. Returns how many did not fit."""
    wanted = [*_of_findings(findings, links, pages), *_of_changes(passages, pages)]
    left_out, room = len(wanted), BUDGET_BYTES
    for each in sorted(wanted, key=lambda each: (each.priority, each.page)):
        # A page too large to draw costs its crops, not the report.
        with suppress(InputError):
            crops = list(map(_crop, each.draw()))
            room -= sum(len(crop.uri) for crop in crops)
            if room < 0:
                break
            each.crops.extend(crops)
            left_out -= 1
    return left_out


def _of_findings(findings: Sequence[Item], links: Links, pages: Pages) -> Iterator[_Wanted]:
    for item in findings:
        anchor = item.finding.anchor
        if anchor and (passage := links.passage(anchor)) and passage.page:
            draw = partial(pages.lit, passage, links.words(anchor, None))
            yield _Wanted(0, passage.page, draw, item.crops)


def _of_changes(passages: list[Passage], pages: Pages) -> Iterator[_Wanted]:
    for passage in passages:
        boxes: dict[int, list[Box]] = defaultdict(list)
        checkable = False
        for run in (piece.run for piece in passage.pieces if piece.change):
            look = evidence.look(run)
            if run.page and run.box and look != "new" and is_on_page(run):
                boxes[run.page].append(Box(*run.box))
                checkable |= run.doubtful or look in ("inferred", "unmarked")
        priority = 1 if checkable else 3 if passage.only else 2
        if boxes:
            yield _Wanted(priority, min(boxes), partial(_strips, pages, boxes), passage.crops)


def _strips(pages: Pages, boxes: dict[int, list[Box]]) -> list[Picture]:
    return list(filter(None, (pages.picture(page, own) for page, own in sorted(boxes.items()))))


def _crop(picture: Picture) -> Crop:
    uri = "data:image/png;base64," + base64.b64encode(picture.png).decode()
    return Crop(picture.page, uri, picture.width, picture.height, picture.focus)
