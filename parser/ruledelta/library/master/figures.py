"""The figures of a master: 1,234.5 and 1.234,5, fractions, and the units beside them."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import Literal, NamedTuple

from ruledelta.library.master.sheets import Exact

Mark = Literal["point", "comma"]

# "$ 1,234.50 per contract", "1 000,5", "1'000", "1E-05", "1/32", "-.25"
_FIGURE = re.compile(
    r"""(?P<sign>[-+−]?) \s* (?P<before>[^\d\s.,+−-]{0,4}) \s* (?P<minus>[-−]?)
    (?P<digits> \d{1,3} (?:[ '’]\d{3})+ (?:[.,]\d+)? | [.,]?\d[\d.,]{0,40} )
    (?: [eE](?P<power>[-+]?\d{1,2}) | /(?P<under>[1-9]\d{0,5}) )? \s* (?P<after>\D*)""",
    re.VERBOSE | re.ASCII,
)
_FORMS: dict[Mark, re.Pattern[str]] = {
    "point": re.compile(r"(?:[1-9]\d{0,2}(?:,\d{3})+|\d*)(?:\.\d*)?"),
    "comma": re.compile(r"(?:[1-9]\d{0,2}(?:\.\d{3})+|\d*)(?:,\d*)?"),
}


class Figure(NamedTuple):
    """`readings` has the number by each decimal mark that gives one: "1,250" has two."""

    readings: dict[Mark, Decimal]
    unit: str

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.readings.values())) > 1


def figure_in(text: str) -> Figure | None:
    if not (found := _FIGURE.fullmatch(unicodedata.normalize("NFKC", text).replace("⁄", "/"))):
        return None
    digits = re.sub("[ '’]", "", found["digits"])
    scale = Decimal(10) ** int(found["power"] or 0) / int(found["under"] or 1)
    scale *= -1 if {found["sign"], found["minus"]} & set("-−") else 1
    readings = {}
    for mark, form in _FORMS.items():
        if form.fullmatch(digits) and (mark == "point" or not isinstance(text, Exact)):
            point, thousands = ".," if mark == "point" else ",."
            readings[mark] = Decimal(digits.replace(thousands, "").replace(point, ".")) * scale
    return Figure(readings, f"{found['before']} {found['after']}".strip()) if readings else None


def marks_shown(texts: Iterable[str]) -> set[Mark]:
    """The decimal marks of the figures that can be read in one way only."""
    figures = (figure_in(text) for text in texts if not isinstance(text, Exact))
    return {mark for f in figures if f and len(f.readings) == 1 for mark in f.readings}
