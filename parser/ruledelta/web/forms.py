"""What a reviewer types, as the records of the log; and a row, as the fields of its form."""

import re
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from ruledelta import vocabulary
from ruledelta.errors import InputError
from ruledelta.library.review.log import Amount, Statement
from ruledelta.library.review.rows import Row
from ruledelta.render import wording

_TERMS: dict[str, Any] = vocabulary.load("terms")
FIELDS = [*sorted(_TERMS, key=wording.name), "other"]
CASES = {wording.words(case): case for entry in _TERMS.values() for case in entry.get("cases", ())}
_CHOICES = {
    name.lower(): code
    for code, words in vocabulary.load("display")["choices"].items()
    for name in (code, words)
}
# 1,250.50 or .25, but not 1,5 or 0,250, whose commas may be decimal points.
_FIGURE = re.compile(r"-?(?:[1-9][0-9]{0,2}(?:,[0-9]{3})+|[0-9]+|(?=\.))(?:\.[0-9]+)?")
_MONTH = re.compile(r"[0-9]{4}-(?:0[1-9]|1[0-2])")
# 08:30 – 13:20
_HOURS_DASH = re.compile(r"(?<=^\d\d:\d\d) ?[-–] ?(?=\d\d:\d\d)")
# usd/bushel
_CURRENCY = re.compile(r"^(?:usd|eur|gbp|jpy|cad|aud|chf)\b", re.IGNORECASE)
_SIGNS = {"$": "USD", "€": "EUR", "£": "GBP", "%": "percent"}


def fields_of(row: Row, effective: date | None) -> dict[str, str]:
    """The form for correcting a row. `effective` is the date for a figure that is newly placed."""
    subject, words = row.subject, "".join(row.subject.words[-1:])
    if row.statement is None:
        figure = {"after": subject.label or "", "after_unit": _unit_words(subject.detail)}
        return figure | {"words": words, "effective": str(effective or "")}
    return _shown(row.statement) | {"words": words}


def _shown(said: Statement) -> dict[str, str]:
    shown = {
        "product": said.product,
        "symbols": ", ".join(said.symbols),
        "field": said.field,
        "qualifier": ", ".join(map(wording.words, (said.qualifier or "").split(", "))),
        "restated": None if said.is_change else "on",
        "effective": said.effective,
        "effective_month": said.effective_month,
    }
    for side, amount in (("before", said.before), ("after", said.after)):
        if amount:
            shown |= {side: amount.value, f"{side}_unit": _unit_words(amount.unit)}
    return {name: str(value) for name, value in shown.items() if value}


def units(rows: Iterable[Row]) -> list[str]:
    """Those to suggest: the filing's own, and the commonest."""
    amounts = (a for row in rows if (s := row.statement) for a in (s.before, s.after) if a)
    found = [*(amount.unit for amount in amounts), "contracts", "USD", "percent", "index_points"]
    return list(dict.fromkeys(map(_unit_words, filter(None, found))))


def _unit_words(unit: str | None) -> str:
    return (unit or "").replace("_", " ")


def statement_of(form: Mapping[str, str], old: Statement | None) -> Statement:
    """What is left as the form showed it stays exactly as it was in `old`."""
    typed = {name: " ".join(text.split()) for name, text in form.items()}
    shown = _shown(old) if old else {}

    def is_kept(*names: str) -> bool:
        return all(typed.get(name, "") == " ".join(shown.get(name, "").split()) for name in names)

    field = typed.get("field", "")
    if field not in FIELDS and not (old and is_kept("field")):
        raise InputError("the term is missing", "choose one from the list")
    before, after = (
        getattr(old, side)
        if old and is_kept("field", side, f"{side}_unit")
        else _amount(typed, side)
        for side in ("before", "after")
    )
    if typed.get("restated"):
        before = after
    if not (before or after):
        raise InputError("there is no value", "give the old one, the new one or both")
    qualifier = old.qualifier if old and is_kept("qualifier") else _qualifier(typed)
    if field == "other" and not qualifier:
        raise InputError("the term has no name", "write what it is under Condition")
    if before == after and not typed.get("product"):
        raise InputError("a term that does not change needs its product", "name the product")
    month = typed.get("effective_month") or None
    if month and not _MONTH.fullmatch(month):
        raise InputError(f'"{month}" is not a contract month', "write it as 2025-12")
    return Statement(
        product=typed.get("product") or None,
        symbols=tuple(dict.fromkeys(re.findall(r"[^\s,;]+", typed.get("symbols", "")))),
        field=field,
        qualifier=qualifier,
        before=before,
        after=after,
        effective=day_of(typed.get("effective")),
        effective_month=month,
    )


def _qualifier(typed: Mapping[str, str]) -> str | None:
    cases = {words.lower(): case for words, case in CASES.items()}
    parts = typed.get("qualifier", "").split(", ")
    return ", ".join(cases.get(part.lower().replace("-", " "), part) for part in parts) or None


def _amount(typed: Mapping[str, str], side: str) -> Amount | None:
    value, unit = typed.get(side, ""), _unit(typed.get(f"{side}_unit", ""))
    entry = _TERMS.get(typed["field"], {})
    if not value:
        return None
    sign = next((sign for sign in _SIGNS if sign in (value[0], value[-1])), "")
    figure = value.strip(f"{sign} ")
    if figure and _FIGURE.fullmatch(figure):
        if sign and not (unit or _SIGNS[sign]).startswith(_SIGNS[sign]):
            raise InputError(f'"{value}" is not in {unit}', f"leave out the {sign} or the unit")
        digits = re.sub(r"(?<![0-9])\.", "0.", figure.replace(",", ""))
        # A unit need be given on one side only.
        shared = _unit(typed.get("after_unit") or typed.get("before_unit") or "")
        return Amount(digits, unit or _SIGNS.get(sign) or shared or entry.get("bare"))
    choice = _CHOICES.get(value.lower())
    if choice and "needs" not in entry and (choice == "none" or "kinds" not in entry):
        return Amount(choice)
    if unit or "kinds" in entry:
        remedy = "write a number such as 1,250 or 0.25, and its unit in the box beside it"
        raise InputError(f'"{value}" is not a plain number', remedy)
    return Amount(_HOURS_DASH.sub("-", value))


def _unit(text: str) -> str | None:
    """USD/bushel, for "usd per bushel"."""
    unit = re.sub(r" per | ?/ ?", "/", _SIGNS.get(text[:1], text[:1]) + text[1:])
    return _CURRENCY.sub(lambda code: code[0].upper(), unit).replace(" ", "_") or None


def day_of(text: str | None) -> date | None:
    try:
        return date.fromisoformat(text) if text else None
    except ValueError:
        raise InputError(f'"{text}" is not a date', "write it as 2025-05-01") from None
