"""Lift table borders and other lines that mark no text off the page.

What is left are letters, underlines and strikes. Lengths are in ems of the page's main type.
"""

from typing import NamedTuple

import cv2
import numpy as np

from ruledelta.read.scan.ink import (
    Ink,
    Rect,
    closed,
    inked_columns,
    outlines,
    runs,
    spread,
    stretches,
)

# Longer than any letter or dash.
LONG = 1.4
# Outside a table, a shorter line may be the top of a letter in a title.
SHORTEST = 2.5
# Taller than a letter of the main type; unless it joins two rules, taller than a heading's too.
CELL_HEIGHT, UPRIGHT = 1.15, 2.6
# Thicker than this is a bar or a picture.
THICKEST = 0.3
# The text that a rule marks reaches to within this distance above it.
TEXT_ABOVE = 0.5
# An underline may run under a tab, but no further past its text than this, in all.
OVERHANG = 4.0
# Gaps up to this wide are spaces between words.
WORD_GAP = 1.6
# A stroke that crosses a rule resumes within the first distance. The halves of a struck "2" are
# over each other only at the second.
STROKE_REACH, LETTER_REACH = 0.2, 0.6
# Letters carry on under at least this share of a strike: right under it, or within the reach of a
# stroke. Descenders do so under less of an underline.
STRUCK = (0.18, 0.35)


class Ruled(NamedTuple):
    # The page without its rulings.
    ink: Ink
    # The same without long underlines and strikes, roughly: good for finding lines, not to read.
    letters: Ink
    rulings: list[Rect]


def lift_rulings(ink: Ink, em: float) -> Ruled:
    """Erases them from `ink` itself."""
    level = runs(ink, across=LONG * em)
    rules = outlines(level)
    uprights = _lift_uprights(ink, level, em)
    posts = np.zeros_like(ink)
    for rect in uprights:
        rect.grown(0.2 * em, 0.2 * em).of(posts)[:] = 1
    letters = ink.copy()
    for rect in rules:
        _erase(letters, level, rect, em, halves=True)
    rulings = [rect for rect in rules if _is_ruling(rect, letters, posts, em)]
    for rect in rulings:
        _erase(ink, level, rect, em, halves=False)
    return Ruled(ink, letters, uprights + rulings)


def _lift_uprights(ink: Ink, level: Ink, em: float) -> list[Rect]:
    upright = runs(ink, down=CELL_HEIGHT * em)
    found = []
    for rect in outlines(upright):
        thickness = np.count_nonzero(rect.of(upright)) / rect.height
        ends = (rect._replace(bottom=rect.top + 1), rect._replace(top=rect.bottom - 1))
        joins = all(end.grown(0, 0.1 * em).of(level).any() for end in ends)
        if thickness < THICKEST * em and (joins or rect.height > UPRIGHT * em):
            around = rect.grown(2, 2)
            around.of(ink)[spread(around.of(upright), 5, 5) > 0] = 0
            found.append(rect)
    return found


def _erase(page: Ink, level: Ink, rule: Rect, em: float, halves: bool) -> None:
    """Erase a rule with its ragged edges, except where a stroke crosses it.

    With `halves`, the two halves of each struck letter stay joined even if its strokes do not meet.
    """
    around = rule.grown(2, LETTER_REACH * em)
    ink = around.of(page)
    local = rule.moved(-max(around.left, 0), -max(around.top, 0))
    band = np.zeros_like(ink)
    local.of(band)[:] = rule.of(level)
    rest: Ink = cv2.subtract(ink, spread(closed(band, across=em), 5, 3))
    strokes = spread(runs(cv2.subtract(rest, around.of(level)), down=3), across=3)
    depths = (3, round(STROKE_REACH * em))
    below = [local._replace(top=local.bottom, bottom=local.bottom + rows) for rows in depths]
    shares = (inked_columns(part.of(strokes)).mean() for part in below)
    struck = halves and any(share > least for share, least in zip(shares, STRUCK, strict=True))
    ink[:] = rest | (ink & closed(strokes, down=(LETTER_REACH if struck else STROKE_REACH) * em))


def _is_ruling(rule: Rect, letters: Ink, posts: Ink, em: float) -> bool:
    ends = (rule._replace(right=rule.left + 1), rule._replace(left=rule.right - 1))
    if all(end.of(posts).any() for end in ends):
        return True
    if rule.width < SHORTEST * em:
        return False
    above = rule._replace(
        top=round(rule.top - TEXT_ABOVE * em), bottom=rule.top + rule.height // 2 - 2
    )
    inked = np.count_nonzero(above.of(letters), axis=0) > 1
    words = stretches(closed(inked.view(np.uint8)[None], across=WORD_GAP * em)[0])
    if not words:
        return True
    bare = rule.width - sum(end - start for start, end in words)
    overhang = rule.width - (words[-1][1] - words[0][0])
    return overhang > OVERHANG * em or bare > max(OVERHANG * em, rule.width / 2)
