"""Parts a sheet on which two pages are printed side by side."""

from itertools import accumulate

from msgspec.structs import replace

from ruledelta.layout.lines import centre, lines_of
from ruledelta.layout.order.columns import level_with, repeat_each_other, wraps
from ruledelta.styled import Box, Page

# A share of the sheet's width: the least that each page leaves blank beside the fold.
INNER_MARGIN = 0.015
# In ems: 150 characters, which is more than one page has.
NARROWEST_TYPED_SHEET = 90
# In ems: the two pages have the same left margin, give or take an indent.
SAME_MARGIN = 2.5
# A share of the lines. In a table, nearly every line has text on both sides of the middle.
IN_STEP = 0.8


def single_pages(sheets: list[Page], typed: bool) -> list[tuple[Page, float]]:
    """Each page, and how far to the right it stands on its sheet. Both keep the sheet's number."""
    folds = [_typed_fold(sheet) if typed else _fold(sheet) for sheet in sheets]
    halves = [_halves(sheet, fold) for sheet, fold in zip(sheets, folds, strict=True)]
    # One sheet that plainly holds two pages shows it of all those that are blank down the middle.
    if not any(_are_pages(pair[0], pair[1], typed) for pair in halves if len(pair) == 2):
        return [(sheet, 0.0) for sheet in sheets]
    return [
        (page, offset)
        for pages, fold in zip(halves, folds, strict=True)
        for page, offset in zip(pages, (0.0, fold), strict=False)
    ]


def _fold(sheet: Page) -> float:
    """The middle of a wide sheet, if it is blank; otherwise 0."""
    fold, margin = sheet.width / 2, INNER_MARGIN * sheet.width
    if sheet.width <= sheet.height:
        return 0.0
    texts = (fragment.box for fragment in sheet.fragments)
    # A frame round each page may touch the fold, but a rule of a table runs over it.
    is_crossed = any(box.left - margin < fold < box.right + margin for box in texts) or any(
        box.left + margin < fold < box.right - margin for box in sheet.rulings
    )
    return 0.0 if is_crossed else fold


def _typed_fold(sheet: Page) -> float:
    """Where text begins after the blank strip nearest the middle of a very wide text, or 0."""
    boxes = sorted(fragment.box for fragment in sheet.fragments)
    if not boxes or sheet.width < NARROWEST_TYPED_SHEET * sheet.fragments[0].size:
        return 0.0
    reach = accumulate((box.right for box in boxes), max)
    starts = [box.left for box, end in zip(boxes[1:], reach, strict=False) if box.left > end]
    fold = min(starts, key=lambda x: abs(x - sheet.width / 2), default=0.0)
    return fold if sheet.width / 3 < fold < 2 * sheet.width / 3 else 0.0


def _halves(sheet: Page, fold: float) -> list[Page]:
    def half(is_right: bool) -> Page:
        def holds(box: Box) -> bool:
            return (centre(box) > fold) == is_right

        return replace(
            sheet,
            fragments=[fragment for fragment in sheet.fragments if holds(fragment.box)],
            rulings=list(filter(holds, sheet.rulings)),
            furniture=[] if is_right else sheet.furniture,
        )

    pages = [half(False), half(True)] if fold else []
    return pages if pages and all(page.fragments for page in pages) else [sheet]


def _are_pages(one: Page, other: Page, typed: bool) -> bool:
    left, right = lines_of(one.fragments), lines_of(other.fragments)
    if not (left and right):
        return False
    margins = [min(line.box.left for line in lines) for lines in (left, right)]
    if not typed and abs(margins[1] - margins[0] - one.width / 2) > SAME_MARGIN * left[0].size:
        return False
    if not (wraps(left) or wraps(right)) or repeat_each_other(left, right):
        return False
    fewer, more = sorted((left, right), key=len)
    level = sum(level_with(line, more) is not None for line in fewer)
    return min(len(wraps(left)), len(wraps(right))) > 2 or level < IN_STEP * len(fewer)
