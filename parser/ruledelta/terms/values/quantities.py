"""The one quantity parser: every figure of a text with its unit, exact in Decimal.

Dates, clock times, citations, ordinals and parts of codes are not quantities. Quantities come in
order and never overlap.
"""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from ruledelta.dates import find_dates
from ruledelta.terms.values.numerals import NUMBER_START, Number, plain, read_number, to_decimal
from ruledelta.terms.values.units import CURRENCIES, SIGNS, SINGULAR, any_of, kind_of, read_unit

_CITED = r"\d[\dA-Za-z]*(?:[.-][\dA-Za-z]+)*\.?(?:\(\w{1,5}\))*"
_MONTH = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*\.?"
# "Rules 530 to 533", "§40.6(a)", "8:30 a.m.", "June 2018", "(312) 786-7466", "; (2) ", "24/7"
NOT_A_FIGURE = re.compile(
    rf"""(?:\b(?i:rules?|chapters?|sections?|regulations?|parts?|paragraphs?|subparagraphs?
            |exhibits?|appendix|principles?|submission|tables?|articles?|resolutions?
            |codes?:?|footnote|no\.|cfr|ss?\.(?<![.\w]s\.)|tiers?|tag|phase|items?)|§|\#)
        \s?§?\s?{_CITED}(?:(?:,|,?\ (?:and|or|to|through))\ {_CITED}(?![\d,%]|\ (?:contr|perc)))*
    | \b\d{{1,2}}:\d\d(?::\d\d)?
    | \b\d{{1,2}}(?:\.\d\d)?\ ?(?i:[ap]\.?m\b)
    | \b{_MONTH},?\ (?:(?:19|20)\d\d|\d\d?)\b(?![,.]\d)
    | \(?\b\d{{3}}\)?[-./ ]{{1,2}}\d{{3}}[-.–]\d{{4}}\b
    | (?:^|(?<=[:;,]\ )|(?<=\ or\ )|(?<=\ and\ ))\(\d\d?\)(?=\ )
    | \b(?:19|20)\d\d-\d{{2,3}}\b(?![,.]\d) | \(\d\d-\d{{2,4}}\w?\) | (?<=value\ of\ )one(?=\ tick)
    | \b(?:Level|Week|Month|Class|Group|Leg|Step)s?\ [1-9]\d?(?:[-–]\d\d?)?\b(?![,.]\d)
    | \bT\+\d|^\d\)|\b24/7\b | https?://\S+
    """,
    re.X,
)
# "$", "GBP "
SIGN = re.compile(rf"(?:(?<![A-Za-z])(?:{any_of(SIGNS)})|\$) ?$")
# " of one " in "1/4 of one cent"; " of " in "one-half of 1/32"
OF = re.compile(r" of (?:an? )?", re.I)
# " (136)", " ($.01)", " (25%)"
RESTATED = re.compile(r" ?\((\$?)(?=[\d.½¼¾⅛])")
# " or more ", " VX futures " before "contracts"
BEFORE_CONTRACTS = re.compile(
    r" (?:or more |net |long |short )*(?:[A-Z_][\w&/-]* ){0,5}(?:futures |options? )?"
    r"(?:[Cc]ontracts?|[Ll]ots|futures[- ]equivalents?)\b"
)
# " Futures" in "at least 15 Futures"
KINDS = re.compile(r" (?:[Ff]utures|[Oo]ptions)\b")
# " Acme Index points"
NAMED_POINTS = re.compile(r" (?:[A-Z][\w&]* ){1,3}[Ii]ndex [Pp]oints\b")
# " Acme Carbon " before "Allowances"
NAMED_UNIT = re.compile(r" (?:[A-Z]\w+ ){1,4}(?=[A-Z][a-z]+s\b)")
# " and fifty cents" after "twelve dollars"
AND_CENTS = re.compile(r" and ([\w-]+(?: [\w-]+){0,2}) cents\b", re.I)
# "ATOM", a coin or the like that the vocabulary does not know
TICKER = re.compile(r"[A-Z]{3,6}\b(?! (?i:futures?|options?|contracts?|index)\b)")
# " per ", "/"
PER = re.compile(
    r"\.?(?: \([^()]{1,16}\)(?= per ))?(?: per | ?/ ?| an? (?=[a-z]))(?:one |1 )?", re.I
)
# "calendar spread" in "$2.50 per calendar spread"
PER_CONTRACT = re.compile(r"(?:[\w-]+ ){0,2}?(?:contract|spread|lot|tick|option|future)s?\b", re.I)
# " (mbf)" after "thousand board feet"
GLOSS = re.compile(r" \(([A-Za-z. ]{1,12})\)")
# "th" in "16th", "x4" in "2x4", "(a)" in "406(a)"
PART_OF_CODE = re.compile(r"(?!x\b)[A-Za-z]|\(\w{1,4}\)|\.[A-Z]\b|-(?:first|second|third|\w+th)\b")


@dataclass(frozen=True, slots=True)
class Quantity:
    """A figure. `amount` is None where it is garbled."""

    amount: Decimal | None
    unit: str | None
    start: int
    end: int
    per_contract: bool = False
    in_words: bool = False
    # It was written in cents or pence, and `amount` is in the main unit.
    in_cents: bool = False

    @property
    def kind(self) -> str:
        return kind_of(self.unit)

    @property
    def value(self) -> str:
        return "" if self.amount is None else plain(self.amount)


def find_quantities(text: str) -> list[Quantity]:
    """Every quantity in a text."""
    if not NUMBER_START.search(text):
        return []
    text = _blanked(text)
    found: list[Quantity] = []
    position = 0
    while start := NUMBER_START.search(text, position):
        number = read_number(text, start.start())
        if number is None:
            position = start.end()
            continue
        quantity = _quantity(text, start.start(), number, position)
        position = quantity.end if quantity else number.end
        if quantity:
            found.append(quantity)
    return found


def _blanked(text: str) -> str:
    characters = list(text)
    spans = [found.span() for found in NOT_A_FIGURE.finditer(text)]
    for start, end in spans + [(found.start, found.end) for found in find_dates(text)]:
        characters[start:end] = "_" * (end - start)
    return "".join(characters).replace("\n", " ").replace("\xa0", " ")


def _quantity(text: str, start: int, number: Number, floor: int) -> Quantity | None:
    sign = SIGN.search(text, max(floor, start - 8), start)
    before = text[max(0, start - 2) : start]
    if not sign and (before[-1:].isalpha() or re.fullmatch(r"[A-Za-z][-/(]", before)):
        return None
    value, end, dollars = _amount(text, number)
    unit, hundredth, end_of_unit = _unit(text, end, number)
    if sign and text.startswith("%", end):
        return Quantity(None, None, sign.start(), end + 1)
    if sign and unit not in CURRENCIES:
        unit, hundredth, end_of_unit = SIGNS.get(sign[0].strip(), "USD"), False, end
    if unit is None and PART_OF_CODE.match(text, end):
        return None
    if hundredth and value is not None:
        value /= 100
    elif unit == "USD" and value is not None and (cents := AND_CENTS.match(text, end_of_unit)):
        part = read_number(cents[1], 0)
        value = value + part.value / 100 if part and part.value is not None else None
        end_of_unit = cents.end()
    end = _past_restatement(text, end_of_unit, value, hundredth)
    if not sign and re.fullmatch(r"(?:^|[ (])[-−]", before):
        start, value = start - 1, None if value is None else -value
    quantity = Quantity(
        None if value is None else to_decimal(value),
        unit or ("USD" if dollars else None),
        sign.start() if sign else start,
        end,
        in_words=number.in_words and not number.is_fraction and end_of_unit == number.end,
        in_cents=hundredth,
    )
    return _with_rate(text, quantity)


def _amount(text: str, number: Number) -> tuple[Fraction | None, int, bool]:
    """The value with any "of" factors and restatement in digits, its end, and if that had a $."""
    value, end, dollars = number.value, number.end, False
    for _ in range(3):
        if (bracket := RESTATED.match(text, end)) and (number.in_words or number.is_fraction):
            again = read_number(text, bracket.end())
            # In "1/32 ($31.25)" the money is what the fraction is worth.
            is_worth = (
                again and value and bracket[1] and number.is_fraction and (again.value or 0) > 1
            )
            if again and text.startswith(")", again.end) and not is_worth:
                if again.value not in (value, number.value) and not (
                    bracket[1] or number.is_fraction or value != number.value
                ):
                    value = None
                end, dollars = again.end + 1, bool(bracket[1]) and again.value == value
        is_part = value is not None and (number.is_fraction or 0 <= value < 1)
        joint = OF.match(text, end) if is_part else None
        factor = joint and read_number(text, joint.end())
        if not factor or factor.value is None or value is None:
            break
        value, end, number = value * factor.value, factor.end, factor
    return value, end, dollars


def _unit(text: str, end: int, number: Number) -> tuple[str | None, bool, int]:
    is_part = number.is_fraction or (number.value is not None and number.value < 1)
    joint = OF.match(text, end) if is_part else None
    start = joint.end() if joint else end + (text[end : end + 1] in (" ", "-"))
    # In "500 ETH: 250" the letters label the next figure.
    if (found := read_unit(text, start)) and not (
        text[start : found[1] + 1].isupper() and text.startswith(":", found[1])
    ):
        return found[0].name, found[0].hundredth, found[1]
    if named := NAMED_POINTS.match(text, end):
        return "index_points", False, named.end()
    named = NAMED_UNIT.match(text, end) if not number.in_words else None
    if (
        named
        and (found := read_unit(text, named.end()))
        and found[0].name in SINGULAR
        and not KINDS.match(text, found[1])
    ):
        return found[0].name, False, found[1]
    if not number.in_words and KINDS.match(text, end) and not BEFORE_CONTRACTS.match(text, end):
        return "contracts", False, end
    counted = BEFORE_CONTRACTS.match(text, end)
    if counted and (counted[0].endswith(("s", "equivalent")) or number.value == 1):
        return "contracts", False, counted.end()
    return None, False, end


def _past_restatement(text: str, end: int, value: Fraction | None, hundredth: bool) -> int:
    """The end of "(25%)" after "twenty-five percent", or of "($0.0025)" after a part of a cent."""
    bracket = RESTATED.match(text, end)
    again = bracket and read_number(text, bracket.end())
    if (
        not again
        or value is None
        or again.value not in (value, value * 100 if hundredth else value)
    ):
        return end
    closing = re.compile(r" ?[%¢]?\)").match(text, again.end)
    return closing.end() if closing else end


def _with_rate(text: str, quantity: Quantity) -> Quantity:
    per = PER.match(text, quantity.end)
    if not per or quantity.kind not in ("money", "bare"):
        return quantity
    found, counted = read_unit(text, per.end()), PER_CONTRACT.match(text, per.end())
    # "per pound under contract price" is a rate, and "per Bitcoin futures contract" is not.
    if counted and not (found and counted[0].islower() and found[0].name in SINGULAR):
        return replace(quantity, end=counted.end(), per_contract=True)
    if not found:
        ticker = TICKER.match(text, per.end()) if quantity.unit and " per " in per[0] else None
        return (
            replace(quantity, unit=f"{quantity.unit}/{ticker[0]}", end=ticker.end())
            if ticker
            else quantity
        )
    name, end = found[0].name, found[1]
    if name not in SINGULAR and name not in CURRENCIES and name != "index_points":
        return quantity
    if (gloss := GLOSS.match(text, end)) and read_unit(gloss[1], 0):
        end = gloss.end()
    # "0.01 per barrel ($1.00 per contract)" leaves its currency to the figure beside it.
    currency = quantity.unit or ("USD" if "$" in text[end : end + 40] else None)
    unit = currency and f"{currency}/{SINGULAR.get(name, name.removesuffix('s'))}"
    return replace(quantity, unit=unit, end=end)
