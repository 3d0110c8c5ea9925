"""The margins and line spacing of a page, measured on lines that are surely wrapped."""

from itertools import pairwise
from statistics import median_low

from msgspec import Struct
from msgspec.structs import replace

from ruledelta.layout.lines import Line, is_wrapped

# In ems: single spacing, for a document with no wrapped line.
USUAL_PITCH = 1.25
# A page with fewer wrapped lines takes the document's measure.
ENOUGH_WRAPS = 3
# A share of the line. Text converted from proportional type is ragged by this many characters.
TYPED_RAGGEDNESS = 0.13
# In ems.
INDENT = 1.5
# In ems: the steps between the lines of a passage differ by less.
EVEN = 0.2


class Measure(Struct, frozen=True, gc=False):
    left: float
    right: float
    # From baseline to baseline inside a paragraph, in ems.
    pitch: float
    # The share of a line that may stay empty although the next word would seem to fit.
    raggedness: float
    # False where the document has no wrapped line, so that the rest is a guess.
    proven: bool = True

    @property
    def typed(self) -> bool:
        return self.raggedness > 0


def measures(pages: list[list[Line]], typed: bool) -> dict[Line, Measure]:
    raggedness = TYPED_RAGGEDNESS if typed else 0.0
    wraps = [
        {
            above: (below.baseline - above.baseline) / max(above.size, 1)
            for above, below in pairwise(lines)
            if is_wrapped(above, below)
        }
        for lines in pages
    ]
    everywhere = {line: pitch for found in wraps for line, pitch in found.items()}
    whole = _measure([line for lines in pages for line in lines], everywhere, raggedness)
    measured: dict[Line, Measure] = {}
    for lines, found in zip(pages, wraps, strict=True):
        page = _measure(lines, found, raggedness) if len(found) >= ENOUGH_WRAPS else whole
        for passage in _passages(lines, page):
            measured |= dict.fromkeys(passage, _own_measure(passage, found, page))
    return measured


def _measure(lines: list[Line], wraps: dict[Line, float], raggedness: float) -> Measure:
    left = min((line.box.left for line in lines), default=0.0)
    if not wraps:
        right = max((line.box.right for line in lines), default=0.0)
        return Measure(left, right, USUAL_PITCH, raggedness, proven=False)
    rights = sorted(line.box.right for line in wraps)
    # A converter renders double spacing with a blank line after some lines and none after others.
    pitches = sorted(wraps.values())
    pitch = pitches[(len(pitches) - 1) * 3 // 4] if raggedness else median_low(pitches)
    return Measure(left, rights[len(rights) * 3 // 4], pitch, raggedness)


def _passages(lines: list[Line], page: Measure) -> list[list[Line]]:
    """The runs of evenly spaced lines."""
    passages = [[line] for line in lines[:1]]
    for index, (above, line) in enumerate(pairwise(lines), 2):
        step = line.baseline - above.baseline
        steps = [page.pitch * line.size]
        steps += [below.baseline - line.baseline for below in lines[index : index + 1]]
        steps += [above.baseline - higher.baseline for higher in passages[-1][-2:-1]]
        even = sum(abs(step - other) < EVEN * line.size for other in steps)
        if even and step < min(steps[1:], default=step) + EVEN * line.size:
            passages[-1].append(line)
        else:
            passages.append([line])
    return passages


def _own_measure(passage: list[Line], wraps: dict[Line, float], page: Measure) -> Measure:
    """A quotation may be set narrower than its page, and any passage with its own spacing."""
    pitches = [wraps[line] for line in passage[:-1] if line in wraps]
    if not pitches:
        return page
    right = max(line.box.right for line in passage)
    indented = min(line.box.left for line in passage) - page.left > INDENT * passage[0].size
    if page.typed:
        return replace(page, right=min(right, page.right))
    return replace(
        page, right=min(right, page.right) if indented else page.right, pitch=median_low(pitches)
    )
