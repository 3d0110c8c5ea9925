"""Formulas written in one line, with every operator: "(a+b)/2", "√x", "∑_(i=1)^n P_i".

A `Part` is the spans of one operand. The signs between parts take the look of the `sign` given.
"""

import re

from msgspec.structs import replace

from ruledelta.read.fractions import FRACTION_SLASH
from ruledelta.spans import text_of
from ruledelta.styled import Span, Style

Part = list[Span]

# "32", "0.25", "n" or "(a+b)": a part that needs no brackets around it
_OPERAND = re.compile(r"[\w.,]*|\([^()]*\)")


def joined(sign: Span, *parts: Part | str) -> Part:
    return [
        span
        for part in parts
        if part
        for span in ([replace(sign, text=part)] if isinstance(part, str) else part)
    ]


def listed(sign: Span, parts: list[Part], separator: str) -> Part:
    return joined(sign, *[each for part in parts for each in (separator, part)][1:])


def operand(sign: Span, part: Part) -> Part:
    return part if _OPERAND.fullmatch(text_of(part).strip()) else joined(sign, "(", part, ")")


def fraction(sign: Span, top: Part, bottom: Part, before: str) -> Part:
    """`before` is the text that it follows, so that 2 and 1 over 32 never read as 21/32."""
    mixed = before.rstrip(" -")[-1:].isdecimal() and text_of(top + bottom).isdecimal()
    slash = FRACTION_SLASH if mixed else "/"
    return joined(
        sign, " " * before[-1:].isalnum(), operand(sign, top), slash, operand(sign, bottom)
    )


def root(sign: Span, degree: Part, radicand: Part) -> Part:
    return joined(sign, raised(sign, degree), "√", operand(sign, radicand))


def raised(sign: Span, part: Part) -> Part:
    """Only digits have raised forms in plain text."""
    if text_of(part).isdecimal() or text_of(part) in ("st", "nd", "rd", "th"):
        return [replace(span, style=span.style | Style.SUPERSCRIPT) for span in part]
    return joined(sign, "^", operand(sign, part)) if part else []


def lowered(sign: Span, part: Part) -> Part:
    return joined(sign, "_", operand(sign, part)) if part else []


def ranging(sign: Span, operator: str, start: Part, end: Part, body: Part) -> Part:
    """A sum, a product or an integral."""
    upper = joined(sign, "^", operand(sign, end)) if end else []
    return joined(sign, operator, lowered(sign, start), upper, " ", operand(sign, body))
