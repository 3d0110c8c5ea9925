"""Moves a caption such as "Re:" that is set halfway down its text to the first line of it."""

from itertools import takewhile

from msgspec.structs import replace

from ruledelta import cues
from ruledelta.layout.lines import Line, is_next_line, line_of
from ruledelta.spans import text_of


def with_captions_raised(lines: list[Line]) -> list[Line]:
    lines = list(lines)
    for index in range(len(lines) - 2, 0, -1):
        caption, *rest = lines[index].fragments
        if not cues.CAPTION.fullmatch(text_of(caption.spans)):
            continue
        edge = (rest or lines[index + 1].fragments)[0].box.left
        above, below = _flush(lines[index::-1], edge), _flush(lines[index:], edge)
        top = index - min(above, below)
        # Beside a full line, the caption may only follow the last line of the one before.
        is_first = above == below and not cues.CAPTION.match(lines[max(top - 1, 0)].text)
        if top < index and edge > caption.box.right and (is_first or not rest):
            lines[index : index + 1] = [line_of(rest)] if rest else []
            raised = replace(caption, baseline=lines[top].baseline)
            lines[top] = line_of([raised, *lines[top].fragments])
    return lines


def _flush(lines: list[Line], edge: float) -> int:
    """How many lines after the first follow one another closely, and begin at the edge."""

    def goes_on(index: int) -> bool:
        line = lines[index]
        pair = sorted((lines[index - 1], line), key=lambda each: each.baseline)
        return abs(line.box.left - edge) < line.size and is_next_line(*pair)

    return len(list(takewhile(goes_on, range(1, len(lines)))))
