"""Fractions typed as a superscript, a slash and a subscript, written in plain digits.

Left raised, the numerator would pass for the marker of a footnote.
"""

import re
from bisect import bisect_left, bisect_right
from itertools import accumulate

from msgspec.structs import replace

from ruledelta.spans import cut, text_of
from ruledelta.styled import Span, Style

# After a whole number, this slash says that the fraction belongs to it: "12 3⁄16".
FRACTION_SLASH = "⁄"
_RAISED_DIGITS, _LOWERED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"
_RAISE = str.maketrans("0123456789", _RAISED_DIGITS)
_LOWER = str.maketrans(_RAISED_DIGITS + _LOWERED_DIGITS, "0123456789" * 2)
# "¹/4", "³⁄₁₆"; but not the "³/1000" of "m³/1000"
_FRACTION = re.compile(
    rf"(?<![a-zA-Z{_RAISED_DIGITS}])([{_RAISED_DIGITS}]{{1,6}}) ?([/⁄∕]) ?"
    rf"([0-9{_LOWERED_DIGITS}]{{1,8}})(?![0-9]|[.,][0-9])"
)
# "12", "12 ", "12-"
_AFTER_WHOLE_NUMBER = re.compile("[0-9][ -]?$")
_SLASH = re.compile("[/⁄∕]")
_MARKS = Style.STRIKE | Style.UNDERLINE | Style.TRACKED_INSERT | Style.TRACKED_DELETE


def lower_fractions(spans: list[Span]) -> list[Span]:
    """The spans with "12¹/₂" as "12 1⁄2" and "¹/₄" as "1/4". Marks stay on their digits."""
    if not any(_SLASH.search(span.text) for span in spans):
        return spans
    spans = [span for span in spans if span.text]
    shown = "".join(
        [s.text.translate(_RAISE) if Style.SUPERSCRIPT in s.style else s.text for s in spans]
    )
    starts = list(accumulate([len(span.text) for span in spans], initial=0))

    def part(start: int, stop: int) -> list[Span]:
        first = bisect_right(starts, start) - 1
        near = spans[first : bisect_left(starts, stop)]
        return cut(near, start - starts[first], stop - starts[first])

    result: list[Span] = []
    done = 0
    for found in _FRACTION.finditer(shown):
        top, slash, bottom = (part(*found.span(group)) for group in (1, 2, 3))
        # Where only a part is marked, the old and the new digits stand side by side.
        if _value(top[-1:]) >= _value(bottom) and not any(s.style & _MARKS for s in top):
            continue
        start = found.start()
        before = part(done, start)
        if _AFTER_WHOLE_NUMBER.search(shown[max(start - 2, 0) : start]):
            slash = [replace(slash[0], text=FRACTION_SLASH)]
        if before and shown[start - 1].isdecimal():
            top.insert(0, replace(top[0], text=" ", style=before[-1].style & top[0].style))
        result += before + [
            replace(s, text=s.text.translate(_LOWER), style=s.style & ~Style.SUPERSCRIPT)
            for s in (*top, *slash, *bottom)
        ]
        done = found.end()
    return result + part(done, len(shown)) if done else spans


def _value(spans: list[Span]) -> int:
    return int(text_of(spans).translate(_LOWER))
