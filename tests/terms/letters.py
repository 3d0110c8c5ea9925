"""Builds small filings as text, and puts their terms in a few words each."""

from textwrap import dedent

import pytest

from ruledelta.pipeline import read_sections
from ruledelta.terms import read_terms

# The expected value is the right one. Take the mark off when ruledelta gives it.
GAP = pytest.mark.xfail(reason="a known gap", strict=True, raises=(AssertionError, ValueError))
LEGEND = "(Additions are underlined; deletions are in brackets.)\n\n"


def letter(body, exhibit="", regulation="40.6(a)"):
    return (
        "March 4, 2024\n\nOffice of the Secretariat\nCommodity Futures Trading Commission\n\n"
        f"Re: Regulation {regulation} Certification\n\nDear Secretary:\n\n{dedent(body)}\n\n"
        f"Sincerely,\n\nJo Doe\n\n{dedent(exhibit)}"
    )


def table(*rows):
    lines = [f"| {row} |" for row in rows]
    return (
        "\n\n" + "\n".join([lines[0], "|---" * (rows[0].count("|") + 1) + "|", *lines[1:]]) + "\n\n"
    )


def read(text):
    return read_as_is(dedent(text))


def read_as_is(text):
    result = read_sections(text.encode(), "filing.txt")
    return read_terms(result.filing, result.sections)


def case(item):
    return f"{item.field}[{item.qualifier}]" if item.qualifier else item.field


def amount(stated):
    return stated and f"{stated.value} {stated.unit or ''}".strip()


def specs(terms):
    return {p.name: [f"{case(spec)} {amount(spec)}" for spec in p.specs] for p in terms.products}


def deltas(terms):
    """Each delta with the unit of its last side. `doubts` gives what is certain."""
    return [
        f"{d.product}: {case(d)} {d.before and d.before.value} > {d.after and d.after.value}"
        f" {(d.after or d.before).unit or ''}".strip()
        for d in terms.deltas
    ]


def doubts(terms):
    return [delta.doubts for delta in terms.deltas]


def certain(terms):
    """The specs and deltas that a user would load without looking."""
    found = [
        f"{p.name}: {case(s)} {amount(s)}" for p in terms.products for s in p.specs if s.certain
    ]
    return found + [text for text, d in zip(deltas(terms), terms.deltas, strict=True) if d.certain]
