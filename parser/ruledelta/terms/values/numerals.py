"""Numbers in digits, words and fractions, read exactly.

A number that cannot be trusted ("1,00", "1.2.5", words and digits that disagree) is read as
having no value, so that no part of it is taken for a figure.
"""

import re
from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple

_SMALL = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
CARDINALS = {word: n for n, word in enumerate(_SMALL.split())} | {
    word: 10 * n for n, word in enumerate(_TENS.split(), 2)
}
SCALES = {"hundred": 100, "thousand": 10**3, "million": 10**6, "billion": 10**9}
PARTS = {
    "half": 2,
    "halve": 2,
    "third": 3,
    "quarter": 4,
    "fourth": 4,
    "fifth": 5,
    "eighth": 8,
    "tenth": 10,
    "sixteenth": 16,
    "twentieth": 20,
    "thirty second": 32,
    "fiftieth": 50,
    "sixty fourth": 64,
    "hundredth": 100,
    "one hundredth": 100,
    "thousandth": 1000,
    "one thousandth": 1000,
    "ten thousandth": 10000,
}
GLYPHS = {"½": "1/2", "¼": "1/4", "¾": "3/4", "⅛": "1/8", "⅜": "3/8", "⅝": "5/8", "⅞": "7/8"}
# No contract term has more digits, and the bound keeps arithmetic on a run of digits cheap.
MAX_DIGITS = 24
_DENOMINATORS = {*PARTS.values(), 6, 12, 25, 40, 128, 256, 360, 365, 100_000}
_EXACT = Context(prec=200)

_CARDINAL = "|".join(sorted(CARDINALS, key=len, reverse=True))
_ONES = "|".join(_SMALL.split()[1:10])
_BELOW_100 = rf"(?:(?:{_TENS.replace(' ', '|')})(?:[- ](?:{_ONES})\b)?|{_CARDINAL})\b"
_SCALE = rf"[- ](?:{'|'.join(SCALES)})\b"
_PART = "|".join(part.replace(" ", "[- ]") for part in sorted(PARTS, key=len, reverse=True))
_GLYPH = f"[{''.join(GLYPHS)}]"

# "twenty", "4", ".01", "½"
NUMBER_START = re.compile(
    rf"\.?\d|{_GLYPH}|\b(?:{_CARDINAL}|half"
    r"|(?:halves|quarters|eighths)(?= of )|a quarter(?= of | cent| point))\b",
    re.I | re.A,
)
# "one hundred and thirty-six"
WORDS = re.compile(
    rf"{_BELOW_100}(?:(?:{_SCALE}){{1,2}}(?:,? (?:and )?{_BELOW_100})?){{0,6}}", re.I | re.A
)
# "three-quarters", "one thirty-second", "half"
WORD_FRACTION = re.compile(
    rf"(?:(?:({_BELOW_100})[- ]|a )?({_PART})s?)\b(?![- ](?:hour|day|month|year))", re.I | re.A
)
# "1/32nd", "2 1/2", "2½"
FRACTION = re.compile(
    rf"(?:(\d{{1,3}})(?:[- ](?=[1-7]/[248]\b)|-(?=\d\d?/(?:16|32|64)\b)"
    rf"|[- ](?=\d+⁄)| ?(?={_GLYPH})))?"
    rf"(\d{{1,4}}(?:\.\d\d?)?[/⁄]\d{{1,3}}(?:,?\d{{3}})?\d?(?![\d/])|{_GLYPH})"
    r"(?: ?(?:th|nd|rd)s?\b)?",
    re.A,
)
# "27,500.25", and also the damaged "1,00.2.5"
DIGITS = re.compile(r"\.?\d+(?:[.,]\d+)*", re.A)
SOUND_DIGITS = re.compile(r"(?:[1-9]\d{0,2}(?:,\d{3})+|0|[1-9]\d*|(?=\.))(?:\.\d+)?", re.A)
# " million" in "2.5 million", "MM" in "2.5MM"; "million British thermal units" is a unit
SCALE = re.compile(
    r"(?i: (thousand|million|billion)\b(?! (?:british|btu|board)))"
    r"|( ?(?:MM|mm|mn|bn)|[KkM])\b(?! ?Btu)",
    re.A,
)
_SUFFIXES = {"k": "thousand", "m": "million", "b": "billion"}
# " and one-half"
AND_FRACTION = re.compile(r" and (?:a (half|quarter)\b)?", re.I | re.A)


class Number(NamedTuple):
    """A number and where it ends. `value` is None if it is garbled."""

    value: Fraction | None
    end: int
    in_words: bool = False
    is_fraction: bool = False


def read_number(text: str, start: int) -> Number | None:
    """The number that begins at `start`."""
    if (found := FRACTION.match(text, start)) and text[start - 1 : start] != "/":
        top, bottom = re.split("[/⁄]", GLYPHS.get(found[2], found[2]).replace(",", ""))
        if not int(bottom):
            return Number(None, found.end())
        # "600/900" is two figures.
        if (
            int(bottom) in (32, 64)
            or ("⁄" in found[2] and int(bottom))
            or (int(bottom) in _DENOMINATORS and Fraction(top) < int(bottom))
        ):
            value = int(found[1] or 0) + Fraction(top) / int(bottom)
            return Number(value, found.end(), is_fraction=True)
    if found := DIGITS.match(text, start):
        if len(found[0]) > MAX_DIGITS or not SOUND_DIGITS.fullmatch(found[0]):
            return Number(None, found.end())
        value = Fraction(found[0].replace(",", ""))
        if scale := SCALE.match(text, found.end()):
            name = scale[1] or _SUFFIXES[scale[2].strip()[0].lower()]
            return Number(value * SCALES[name.lower()], scale.end())
        return Number(value, found.end())
    return _word_fraction(text, start) or _words(text, start)


def _word_fraction(text: str, start: int) -> Number | None:
    found = WORD_FRACTION.match(text, start)
    if not found:
        return None
    top, part = _cardinal(found[1] or "one"), found[2].lower().replace("-", " ")
    if top > 1 and not found[0].lower().endswith("s"):
        return None  # "twenty-fifth" is an ordinal
    return Number(Fraction(top, PARTS[part]), found.end(), in_words=True, is_fraction=True)


def _words(text: str, start: int) -> Number | None:
    found = WORDS.match(text, start)
    if not found:
        return None
    value, end = Fraction(_cardinal(found[0])), found.end()
    if joint := AND_FRACTION.match(text, end):
        if joint[1]:
            value, end = value + Fraction(1, PARTS[joint[1].lower()]), joint.end()
        elif (part := _word_fraction(text, joint.end())) and part.value:
            value, end = value + part.value, part.end
    return Number(value, end, in_words=True)


def _cardinal(words: str) -> int:
    total = group = 0
    for word in re.findall("[a-z]+", words.lower()):
        if word == "hundred":
            group *= 100
        elif word in SCALES:
            total, group = total + group * SCALES[word], 0
        else:
            group += CARDINALS.get(word, 0)
    return total + group


def to_decimal(value: Fraction) -> Decimal | None:
    """The same number as a decimal, or None if it has no exact one, as a third has not."""
    result = _EXACT.divide(Decimal(value.numerator), Decimal(value.denominator))
    return result if Fraction(result) == value else None


def plain(value: Decimal) -> str:
    """A decimal string with no exponent and no trailing zeros, so equal numbers look equal."""
    return format(value.normalize(_EXACT), "f")
