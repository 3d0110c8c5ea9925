"""Paragraphs and table cells of a PDF and its text copy, against the DOCX that both came from.

    python benchmarks/structure.py [--form pdf|borderless|txt] [--faults] [FOLDER...]

The default folder is corpus/terms. The borderless form is the PDF with its rulings taken away.
Texts are compared without white space, hyphens, bullets and dot leaders.
"""

import argparse
import re
import unicodedata
from collections import Counter
from pathlib import Path
from typing import get_args

from msgspec.structs import replace

from documents import CORPUS, documents
from ruledelta.cues import CAPTION
from ruledelta.layout import lay_out
from ruledelta.read import read
from ruledelta.styled import Grid, Layout, StyledBlock, StyledParagraph, StyledTable

FORMS = {"pdf": "pdf", "borderless": "pdf", "txt": "txt"}
FIGURES = {
    "paragraphs": "paragraphs with the same text",
    "cells": "cells with the same text",
    "rows": "rows with the same cells in the same columns",
    "spans": "merged cells that span the same rows and columns",
    "tables": "tables with the same rows",
    **{grid: f"rows of {grid} tables that are right" for grid in get_args(Grid)},
}
# The filled cells of a row, each as its column and its text.
Row = tuple[tuple[int, str], ...]


def plain(text: str) -> str:
    return re.sub(r"[\s\-‐‑•●]|\.{4,}", "", unicodedata.normalize("NFKC", text))


def rows_of(table: StyledTable) -> tuple[Row, ...]:
    """A column in which no cell begins leaves no trace in print, and is not counted."""
    used = sorted({at for row in table.rows for at, cell in enumerate(row) if cell.spans})
    rows = (
        tuple((used.index(at), plain(cell.text)) for at, cell in enumerate(row) if cell.spans)
        for row in table.rows
    )
    return tuple(filter(None, rows))


def is_table(block: StyledBlock) -> bool:
    """A table that only lines up "To:" and "Re:" with their text counts as paragraphs."""
    return isinstance(block, StyledTable) and not any(
        CAPTION.fullmatch(row[0].text) for row in block.rows
    )


def blocks_of(layout: Layout) -> list[StyledBlock]:
    """A title reads the same in the first row of its table as above it."""
    blocks = []
    for block in [*layout.blocks, *layout.footnotes]:
        while is_table(block) and len(block.rows) > 1 and len(rows_of(block)[0]) == 1:
            if not block.rows[0][0].spans:
                break
            blocks.append(StyledParagraph(block.rows[0][0].spans))
            block = replace(block, rows=block.rows[1:])
        blocks.append(block)
    return blocks


def parts(layout: Layout) -> dict[str, Counter[object]]:
    blocks = blocks_of(layout)
    paragraphs = [text for b in blocks if not is_table(b) for text in b.text.split("\n")]
    tables = list(filter(is_table, blocks))
    rows = [row for table in tables for row in rows_of(table)]
    cells = [cell for table in tables for row in table.rows for cell in row if cell.spans]
    return {
        "paragraphs": Counter(map(plain, paragraphs)),
        "cells": Counter(text for row in rows for _, text in row),
        "rows": Counter(rows),
        "spans": Counter(
            (plain(cell.text), cell.colspan, cell.rowspan)
            for cell in cells
            if cell.colspan * cell.rowspan > 1
        ),
        "tables": Counter(map(rows_of, tables)),
    }


def compared(truth: Layout, found: Layout) -> tuple[Counter[str], list[str]]:
    """How many of each thing are right, and under "NAME.of" how many there are."""
    wanted, got = parts(truth), parts(found)
    count: Counter[str] = Counter()
    for name in wanted:
        count[name] = (wanted[name] & got[name]).total()
        count[f"{name}.of"] = wanted[name].total()
    faults = [f"lacks {text}" for text in wanted["paragraphs"] - got["paragraphs"]]
    faults += [f"lacks {row}" for row in wanted["rows"] - got["rows"]]
    faults += [f"lacks the span {span}" for span in wanted["spans"] - got["spans"]]
    for table in filter(is_table, blocks_of(found)):
        for row in rows_of(table):
            count[f"{table.grid}.of"] += 1
            count[table.grid] += row in wanted["rows"]
            faults += [] if row in wanted["rows"] else [f"has, as {table.grid}, {row}"]
    return count, faults


def laid_out(path: Path, form: str) -> Layout:
    reading = read(path.read_bytes())
    for page in reading.pages if form == "borderless" else ():
        page.rulings = []
    return lay_out(reading)


def share(count: Counter[str], name: str) -> str:
    whole = count[f"{name}.of"]
    return f"{count[name] / whole:.1%} of {whole}" if whole else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", nargs="*", type=Path, default=[CORPUS])
    parser.add_argument("--form", choices=FORMS)
    parser.add_argument("--faults", action="store_true", help="list every fault")
    options = parser.parse_args()
    truths = [laid_out(each.file, "docx") for each in documents(options.folders, "docx")]
    totals = {form: Counter[str]() for form in ([options.form] if options.form else FORMS)}
    for form, total in totals.items():
        for truth, document in zip(truths, documents(options.folders, FORMS[form]), strict=True):
            count, faults = compared(truth, laid_out(document.file, form))
            total.update(count)
            for fault in faults if options.faults else ():
                print(f"{document.name} ({form}): {fault}")
    print(f"| in {len(truths)} documents |", " | ".join(totals), "|")
    print("|---" * (len(totals) + 1) + "|")
    for name, words in FIGURES.items():
        print(f"| {words} |", " | ".join(share(total, name) for total in totals.values()), "|")


if __name__ == "__main__":
    main()
