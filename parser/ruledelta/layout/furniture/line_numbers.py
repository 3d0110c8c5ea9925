"""Takes the line numbers out of the margin of a page that has them."""

import re
from itertools import pairwise

from ruledelta import cues
from ruledelta.layout.lines import Line, line_of, lines_of, part_of
from ruledelta.spans import text_of
from ruledelta.styled import Fragment, Furniture, Page

# Fewer numbered lines may be the rows of a table.
FEWEST_LINE_NUMBERS = 8
# In ems: line numbers end this close to one edge, or begin so.
NUMBER_COLUMN = 1.3
# In characters: OCR may read "16" as "16." and "5" as "§".
LONGEST_MISREADING = 3

# "12", alone or before the words of its line
LINE_NUMBER = re.compile(r"(\d{1,4})(?: |$)")


def without_line_numbers(pages: list[Page], furniture: list[Furniture]) -> list[list[Line]]:
    """The lines of each page. A count that runs down the margin of most lines is taken out."""
    all_lines = [lines_of(page.fragments) for page in pages]
    counts = [_line_numbers(lines) for lines in all_lines]
    numbered = [count for count in counts if len(count) >= FEWEST_LINE_NUMBERS]
    # The first column of a table counts too, but its cells do not run on from line to line.
    if 2 * len(numbered) < len(pages) - 1 or not any(map(_run_on, numbered)):
        return all_lines
    kept = []
    for page, lines, count in zip(pages, all_lines, counts, strict=True):
        found = set(count if page.origin == "text" else count + _misread_numbers(lines, count))
        kept.append(
            [rest for line in lines for rest in _unnumbered(line, line in found, furniture)]
        )
    return kept


def _misread_numbers(lines: list[Line], count: list[Line]) -> list[Line]:
    """The lines that begin with a few characters in the column of line numbers."""
    right = max((_first_word(line).box.right for line in count), default=0.0)
    return [
        line
        for line in lines
        if len(cues.first_word(line.text)) <= LONGEST_MISREADING
        and _first_word(line).box.right < right + line.size
    ]


def _first_word(line: Line) -> Fragment:
    first = line.fragments[0]
    return part_of(first, 0, len(text_of(first.spans).partition(" ")[0]))


def _line_numbers(lines: list[Line]) -> list[Line]:
    numbers = [(line, int(found[1])) for line in lines if (found := LINE_NUMBER.match(line.text))]
    if not numbers:
        return []
    edge = min(line.box.left for line, _ in numbers)
    numbers = [pair for pair in numbers if pair[0].box.left - edge < NUMBER_COLUMN * pair[0].size]
    steps = sum(after - before in (1, 5) for (_, before), (_, after) in pairwise(numbers))
    return [line for line, _ in numbers] if steps >= 0.7 * (len(numbers) - 1) > 0 else []


def _run_on(lines: list[Line]) -> bool:
    rests = [line.text.partition(" ")[2] for line in lines]
    return 5 * sum(map(cues.starts_lower, rests)) >= sum(map(bool, rests))


def _unnumbered(line: Line, numbered: bool, furniture: list[Furniture]) -> list[Line]:
    if not numbered:
        return [line]
    first, *others = line.fragments
    text = text_of(first.spans)
    number, _, rest = text.partition(" ")
    furniture.append(Furniture(number, "line number", first.spans[0].page, _first_word(line).box))
    kept: list[Fragment] = [part_of(first, len(number) + 1, len(text))] if rest else []
    if not kept + others:
        return []
    line = line_of(kept + others)
    line.numbered = True
    return [line]
