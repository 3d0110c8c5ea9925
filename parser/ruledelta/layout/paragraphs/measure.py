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
# Letters as shares of a character's width, in the type that a text file was converted from.
LETTER_WIDTHS = {" .,;:'’|!ijlftI()[]/-": 0.65, "mwMW%—": 1.85, "ABCDEFGHKLNOPQRSTUVXYZ&": 1.55}
USUAL_LETTER = 1.19
# In ems.
INDENT = 1.5
# In ems: the steps between the lines of a passage differ by less.
EVEN = 0.2


class Measure(Struct, frozen=True, gc=False):
    left: float
    right: float
    # From baseline to baseline inside a paragraph, in ems.
    pitch: float
    # The text is from a text file, where a line's length only suggests its width in print.
    typed: bool
    # False where the document has no wrapped line, so that the rest is a guess.
    proven: bool = True


def _typeset_width(line: Line) -> float:
    extra = sum(
        (width - USUAL_LETTER) * sum(map(line.text.count, letters))
        for letters, width in LETTER_WIDTHS.items()
    )
    return (line.box.right - line.box.left) * (USUAL_LETTER + extra / len(line.text))


def line_end(line: Line, typed: bool) -> float:
    return (line.box.left + _typeset_width(line) if typed else line.box.right) - line.offset


def measures(pages: list[list[Line]], typed: bool) -> dict[Line, Measure]:
    wraps = [
        {
            above: (below.baseline - above.baseline) / max(above.size, 1)
            for above, below in pairwise(lines)
            if is_wrapped(above, below)
        }
        for lines in pages
    ]
    everywhere = {line: pitch for found in wraps for line, pitch in found.items()}
    whole = _measure([line for lines in pages for line in lines], everywhere, typed)
    measured: dict[Line, Measure] = {}
    for lines, found in zip(pages, wraps, strict=True):
        page = (
            _measure(lines, found, typed)
            if len(found) >= (1 if lines and lines[0].in_column else ENOUGH_WRAPS)
            else whole
        )
        for passage in _passages(lines, page):
            measured |= dict.fromkeys(passage, _own_measure(passage, found, page))
    return measured


def _measure(lines: list[Line], wraps: dict[Line, float], typed: bool) -> Measure:
    left = min((line.box.left - line.offset for line in lines), default=0.0)
    if not wraps:
        right = max((line_end(line, typed) for line in lines), default=0.0)
        return Measure(left, right, USUAL_PITCH, typed, proven=False)
    rights = sorted(line_end(line, typed) for line in wraps)
    # A converter renders double spacing with a blank line after some lines and none after others.
    pitches = sorted(wraps.values())
    pitch = pitches[(len(pitches) - 1) * 3 // 4] if typed else median_low(pitches)
    return Measure(left, rights[len(rights) * 3 // 4], pitch, typed)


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
    right = max(line_end(line, page.typed) for line in passage)
    indented = (
        min(line.box.left - line.offset for line in passage) - page.left > INDENT * passage[0].size
    )
    if page.typed:
        return replace(page, right=min(right, page.right))
    return replace(
        page, right=min(right, page.right) if indented else page.right, pitch=median_low(pitches)
    )
