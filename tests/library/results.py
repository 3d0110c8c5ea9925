"""Made-up results, so that no reading is under test."""

import hashlib
from datetime import date, timedelta

from ruledelta.model import Delta, Filing, Product, Result, Source, Spec, Value

JAN, MAR, JUN, SEP = (date(2024, month, 1) for month in (1, 3, 6, 9))


def spec(field, value, qualifier=None, unit="contracts", **more):
    return Spec(field, qualifier, value, unit, value, None, None, True, **more)


def delta(product, field, before, after, qualifier=None, day=None, **more):
    sides = (
        value and Value(value, "contracts" * value.isdigit() or None) for value in (before, after)
    )
    return Delta(product, field, qualifier, *sides, True, day, None, **more)


def filing(number, day, *products, deltas=(), kind="rule_amendment"):
    filed = (day or JAN) - timedelta(20)
    facts = Filing(kind, "Tamarack", None, number, filed, day, exchange="TFE")
    source = Source(f"{number}.txt", hashlib.sha256(number.encode()).hexdigest(), None, "text")
    return Result(source=source, filing=facts, products=list(products), deltas=list(deltas))


def keep(library, *results):
    for result in results:
        library.add_result(result.filing.submission_number.encode(), result)


def oats(*specs, name="Oat Futures", codes=("OT",)):
    return Product(name, list(codes), list(specs))
