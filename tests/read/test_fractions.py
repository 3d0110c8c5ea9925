import re

import pytest

from ruledelta.read.fractions import lower_fractions
from ruledelta.styled import Span, Style

FLAGS = {"^": Style.SUPERSCRIPT, "-": Style.STRIKE, "+": Style.UNDERLINE}


def spans(typed):
    """Spans are parted by bars, and start with their flags: "12|^-1|-/2"."""
    parts = (re.fullmatch(r"([-+^]*)(.*)", part) for part in typed.split("|"))
    return [
        Span(text, Style(sum(map(FLAGS.get, flags)))) for flags, text in map(re.Match.groups, parts)
    ]


def side(found, lacking):
    return "".join(span.text for span in found if not span.style & lacking)


@pytest.mark.parametrize(
    ("typed", "before", "after"),
    [
        ("^1|/4 cent", "1/4 cent", "1/4 cent"),
        ("³⁄₁₆ and ¹/₈", "3⁄16 and 1/8", "3⁄16 and 1/8"),
        ("12|^1|/2", "12 1⁄2", "12 1⁄2"),
        ("12|^-1|-/2|^+3|+/4", "12 1⁄2", "12 3⁄4"),
        ("-12|+17|^1|/2", "12 1⁄2", "17 1⁄2"),
        ("^-1|^+3|/4", "1/4", "3/4"),
        ("^1|/|-4|+8", "1/4", "1/8"),
    ],
)
def test_fractions(typed, before, after):
    found = lower_fractions(spans(typed))
    assert (side(found, Style.UNDERLINE), side(found, Style.STRIKE)) == (before, after)
    assert not any(Style.SUPERSCRIPT in span.style for span in found)


@pytest.mark.parametrize("typed", ["lots|^1|/month", "m|^3|/1000", "500|^1|/1,000", "10|^6|/4"])
def test_notes_and_powers_stay_raised(typed):
    assert lower_fractions(spans(typed)) == spans(typed)
