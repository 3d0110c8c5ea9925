"""The deltas or specs of filings as terminal tables.

A filing's text is never markup or an escape sequence.
"""

from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from ruledelta.model import Delta, Result
from ruledelta.printable import printable
from ruledelta.render import summary, wording
from ruledelta.render.export.files import Records


def print_table(results: Iterable[Result], records: Records, console: Console) -> None:
    """One table for each filing, under its file name."""
    for place, result in enumerate(results):
        if place:
            console.print()
        console.print(_plain(result.source.name, "bold"))
        table = _delta_table(result) if records == "deltas" else _spec_table(result)
        if table.row_count:
            console.print(table)
        else:
            console.print(f"No {records} found.")
        specs = [spec for product in result.products for spec in product.specs]
        if any(row.certain is False for row in (result.deltas if records == "deltas" else specs)):
            console.print("? Not certain: check it against the filing.", highlight=False)
        if result.unread:
            figures = wording.count(len(result.unread), "figure")
            console.print(_plain(f"Unread: {figures} that may be terms. The report lists them."))
        if summary.marks_may_be_lost(result):
            console.print("Marks may be lost in this file, so there may be other changes.")


def _plain(text: str | None, style: str = "") -> Text:
    return Text(printable(" ".join((text or "").split())), style)


def _table(*heads: str) -> Table:
    # Folding, because an ellipsis would cut digits off a figure in a narrow terminal.
    columns = (Column(head, overflow="fold") for head in heads)
    return Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)


def _delta_table(result: Result) -> Table:
    table = _table("Term", "Before", "After", "Effective", "Rule", "Doubts")
    product = None
    for delta in result.deltas:
        if delta.product != product:
            product = delta.product
            table.add_row(_plain(product or "No product named", "bold"))
        table.add_row(
            _plain(wording.term(delta.field, delta.qualifier) + ("" if delta.certain else " ?")),
            _plain(wording.value(delta.before, "-"), "red"),
            _plain(wording.value(delta.after, "-"), "green"),
            _plain(_start(delta)),
            _plain(delta.rule),
            _plain(", ".join(delta.doubts), "yellow"),
        )
    return table


def _start(delta: Delta) -> str:
    month = delta.effective_month and f"from the {wording.month(delta.effective_month)} contract"
    return ", ".join(str(part) for part in (delta.effective, month) if part)


def _spec_table(result: Result) -> Table:
    table = _table("Term", "Value", "Rule", "Doubts")
    for product in result.products:
        if product.specs:
            table.add_row(_plain(product.name, "bold"), _plain(", ".join(product.symbols), "bold"))
        for spec in product.specs:
            term = wording.term(spec.field, spec.qualifier) + " ?" * (spec.certain is False)
            doubts = _plain(", ".join(spec.doubts), "yellow")
            table.add_row(_plain(term), _plain(wording.value(spec)), _plain(spec.rule), doubts)
    return table
