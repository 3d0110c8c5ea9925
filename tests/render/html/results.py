"""Results built by hand, so that the report is tested apart from the stages that read."""

import re
from datetime import date

from msgspec.structs import replace

from ruledelta.anchors import places
from ruledelta.model import (
    Cell,
    Convention,
    Delta,
    Filing,
    Finding,
    Paragraph,
    Product,
    Result,
    Rule,
    Run,
    Section,
    Source,
    Spec,
    Table,
    Value,
)
from ruledelta.sides import own_runs, own_text, raw_text, units

FILLER = "Each member shall keep its books in good order and produce them on request. " * 6


def ins(text, evidence="underline", **more):
    return Run("insert", text, evidence, **more)


def gone(text, evidence="strike", **more):
    return Run("delete", text, evidence, **more)


def runs(*parts):
    return [Run("keep", part) if isinstance(part, str) else part for part in parts if part]


def paragraph(*parts, page=None):
    return Paragraph(runs(*parts), page)


def table(*rows):
    def cell(given):
        return given if isinstance(given, Cell) else Cell(runs(given))

    return Table([[cell(given) for given in row] for row in rows])


def rule(id, title, *content, label=None, kind="rule", **more):
    section = Section(
        kind=kind, id=id, label=runs(label or id), title=runs(title), content=[*content], **more
    )
    if section.status == "unchanged" and any(run.op != "keep" for run in own_runs(section)):
        section.status = "amended"
    return section


def part(*content, kind="exhibit"):
    return Section(kind=kind, content=[*content])


def result(*sections, source=None, **more):
    rules = [
        Rule(
            *(s.id, s.former_id, None, s.status, own_text(s, "before"), own_text(s, "after")),
            *(not s.doubts, s.page, own_runs(s), []),
        )
        for s, _ in units(sections)
    ]
    source = source or Source("oats.txt", "5e" * 32, None, "text")
    return Result(source=source, sections=[*sections], rules=rules, **more)


def anchor(sections, words, nth=0):
    """The nth place where these words stand in the marked text."""
    found = [
        replace(place, start=match.start(), end=match.end())
        for place, own, _ in places(sections)
        for match in re.finditer(re.escape(words), raw_text(own))
    ]
    return found[nth]


def amendment():
    """Five changes: in prose, in a table, inferred, doubtful, and a whole paragraph."""
    tick = paragraph("The tick is ", gone("0.05"), ins("0.25"), " cents per bushel.", page=2)
    limits = table(
        [Cell(runs("Month"), emphasis=True), Cell(runs("Limit"), emphasis=True)],
        ["Spot", Cell(runs(gone("600"), ins("1,200", "adjacent_value")))],
        [ins("All months"), ins("5,000", doubtful=True)],
    )
    added = rule(
        "7104(b)",
        None,
        paragraph(ins("Delivery may be by barge.")),
        label=ins("(b)"),
        run_in=True,
        status="added",
    )
    kept = rule("7104(a)", None, paragraph("Delivery is by rail."), label="(a)", run_in=True)
    rules = [
        rule("7101", "Scope", paragraph(FILLER), paragraph("This chapter governs barley.")),
        rule("7102", "Price Increments", tick, page=2),
        rule("7103", "Position Limits", limits, page=2),
        *(rule(f"7103{letter}", "Records", paragraph(FILLER)) for letter in "ABC"),
        rule("7104", "Delivery", kept, added, page=3),
        rule(
            "7105",
            "Fees",
            paragraph(FILLER * 4),
            paragraph("A fee is due ", gone("monthly "), "in arrears."),
            doubts=["insertions_unmarked"],
        ),
    ]
    sections = [
        part(paragraph("We amend the rules for oats."), paragraph(FILLER), kind="letter"),
        part(rule("71", "Oat Futures", *rules, label="Chapter 71", kind="chapter")),
        part(rule("7102", "Price Increments", paragraph("The tick is 0.25.")), kind="clean_copy"),
    ]
    before = Value("0.0005", "USD/bushel", None, anchor(sections, "0.050.25 cents"))
    after = Value("0.0025", "USD/bushel", None, anchor(sections, "0.25 cents"))
    limit = [
        Value(n.replace(",", ""), "contracts", n, anchor(sections, n)) for n in ("600", "1,200")
    ]
    stray = Finding("stray_product_name", "warning", "Check the product.", "governs barley", "7101")
    stray.anchor = anchor(sections, stray.quote)
    effective = date(2024, 3, 19)
    return result(
        *sections,
        filing=Filing(
            "rule_amendment",
            "Prairie Grain Exchange, LLC",
            "Amendments to Oat Futures",
            "24-117",
            date(2024, 3, 4),
            effective,
            regulations=["40.6(a)"],
        ),
        convention=Convention(["underline"], ["strike"], "legend", "Additions are underlined."),
        deltas=[
            Delta("Oat Futures", "tick_size", None, before, after, True, effective, "7102", 2),
            Delta("Oat Futures", "position_limit", "spot_month", *limit, False, effective, "7103"),
        ],
        findings=[
            Finding("separate_cover", "info", "Exhibit C is named but not attached."),
            stray,
        ],
    )


def certification(names=("Oat Futures", "Mini Oat Futures")):
    chapters, products, deltas = [], [], []
    for number, name in enumerate(names, 1):
        size = f"The unit is {number},000 bushels."
        text = paragraph(ins(size, "new_product"))
        label = ins(f"{number}01", "new_product")
        chapters.append(rule(f"{number}01", None, text, label=label, status="added"))
        specs = [
            Spec("last_trading_day", None, "The third Friday", None, "third Friday", None, None),
            Spec("contract_size", None, f"{number}000", "bushels", size, f"{number}01", None),
        ]
        products.append(Product(name, [f"OT{number}"], specs))
        after = Value(f"{number}000", "bushels", size)
        deltas.append(Delta(name, "contract_size", None, None, after, True, None, f"{number}01"))
    return result(
        part(paragraph("Trading ends on the third Friday."), kind="letter"),
        part(*chapters),
        filing=Filing("product_certification", "Lakeside Exchange", effective=date(2023, 6, 5)),
        products=products,
        deltas=deltas,
    )
