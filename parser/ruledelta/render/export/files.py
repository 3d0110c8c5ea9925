"""The deltas or specs of many filings as one file.

Every row names its source file, and the same results give the same bytes. A filing's text is
never a formula in a spreadsheet.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Literal

import msgspec

from ruledelta.filings import each_filing
from ruledelta.model import Anchor, Code, Result, Session
from ruledelta.printable import printable, printable_json
from ruledelta.render import wording

Records = Literal["deltas", "specs"]
Format = Literal["json", "jsonl", "csv", "xlsx"]
_Cell = str | int | bool | date | Decimal | None

_SESSION = tuple(f"session_{name}" for name in Session.__struct_fields__)
_COLUMNS = {
    "deltas": (
        *("source", "product", "field", "qualifier", "before_value", "before_unit", "after_value"),
        *("after_unit", "certain", "effective", "rule", "page", "before_quote", "after_quote"),
        *("filer", "submission_number", "sha256", "doubts", "effective_month", "symbols"),
        *("exchange", *_SESSION, "before_anchor", "after_anchor"),
    ),
    "specs": (
        *("source", "product", "symbols", "field", "qualifier", "value", "unit", "rule", "page"),
        *("quote", "filer", "submission_number", "sha256", "certain", "doubts", "effective"),
        *("effective_month", "exchange", "kind", "codes", *_SESSION, "anchor"),
    ),
}
# "=A1", " @SUM": what a spreadsheet would evaluate on opening a CSV file
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
# Excel rounds a number with more digits than this, and refuses a longer cell.
_EXCEL_DIGITS = 15
_EXCEL_CHARACTERS = 32_767
_WIDEST_COLUMN = 48
# The workbook would otherwise record the time of writing.
_CREATED = datetime(2000, 1, 1)


def export(results: Iterable[Result], records: Records, format: Format) -> bytes:
    filings = (filing for result in results for filing in each_filing(result))
    rows = (row for filing in filings for row in _records(filing, records))
    return tabulate(rows, _COLUMNS[records], format, records)


def tabulate(
    rows: Iterable[dict[str, Any]], columns: tuple[str, ...], format: Format, name: str
) -> bytes:
    """Any records as a file. JSON has all their fields, and a sheet these columns."""
    if format == "json":
        return printable_json(msgspec.json.format(msgspec.json.encode(list(rows)))) + b"\n"
    if format == "jsonl":
        return b"".join(printable_json(msgspec.json.encode(row)) + b"\n" for row in rows)
    cells = (_cells(row, columns) for row in rows)
    return _csv(cells, columns) if format == "csv" else _xlsx(cells, columns, name)


def _records(result: Result, records: Records) -> Iterator[dict[str, Any]]:
    source = {"source": result.source.name}
    filing = {
        "filer": result.filing.filer,
        "submission_number": result.filing.submission_number,
        "sha256": result.source.sha256,
        "exchange": result.filing.exchange,
    }
    if records == "deltas":
        for delta in result.deltas:
            yield source | msgspec.structs.asdict(delta) | filing
        return
    for product in result.products:
        names = {"product": product.name, "symbols": product.symbols}
        for spec in product.specs:
            more = {"kind": product.kind, "codes": product.codes}
            yield source | names | msgspec.structs.asdict(spec) | filing | more


def _cells(record: dict[str, Any], columns: tuple[str, ...]) -> list[_Cell]:
    flat = dict(record)
    for side in ("before", "after", "session"):
        if record.get(side):
            flat |= {f"{side}_{k}": v for k, v in msgspec.structs.asdict(record[side]).items()}
    for name in ("value", "before_value", "after_value"):
        text = flat.get(name, "")
        # A code with leading zeros would lose them as a number.
        if wording.is_number(text) and f"{Decimal(text):f}" == text:
            flat[name] = Decimal(text)
    return [_cell(flat.get(name)) for name in columns]


def _cell(value: Any) -> _Cell:
    """A list is its items with spaces between, a code "RYT:btic", and an anchor its JSON."""
    if isinstance(value, list | tuple):
        value = " ".join(str(_cell(item)) for item in value)
    elif isinstance(value, Code):
        value = f"{value.code}:{value.use}" if value.use else value.code
    elif isinstance(value, Anchor):
        value = msgspec.json.encode(value).decode()
    cell: _Cell = printable(value) if isinstance(value, str) else value
    return cell


def _csv(rows: Iterable[list[_Cell]], columns: tuple[str, ...]) -> bytes:
    out = io.StringIO(newline="")
    writer = csv.writer(out)
    writer.writerow(columns)
    writer.writerows([_csv_text(cell) for cell in row] for row in rows)
    return out.getvalue().encode()


def _csv_text(cell: _Cell) -> str:
    if isinstance(cell, str):
        return f"'{cell}" if _FORMULA.match(cell) else cell
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    return "" if cell is None else str(cell).lower()


def _xlsx(rows: Iterable[list[_Cell]], columns: tuple[str, ...], name: str) -> bytes:
    import xlsxwriter

    out = io.BytesIO()
    book = xlsxwriter.Workbook(out, {"in_memory": True})
    book.set_properties({"created": _CREATED})
    sheet = book.add_worksheet(name.capitalize())
    head = book.add_format({"bold": True, "font_color": "white", "bg_color": "#1F3552"})
    sheet.write_row(0, 0, columns, head)
    widths = [len(heading) for heading in columns]
    formats: dict[tuple[str, bool, bool], Any] = {}
    line = 0
    for line, row in enumerate(rows, 1):
        uncertain = dict(zip(columns, row, strict=True)).get("certain") is False
        for column, cell in enumerate(row):
            value, pattern = _excel_value(cell)
            wrapped = not columns[column].endswith(("sha256", "quote", "anchor"))
            key = pattern, wrapped, uncertain
            if key not in formats:
                look = {"num_format": pattern, "valign": "top", "text_wrap": wrapped}
                formats[key] = book.add_format(
                    look | ({"bg_color": "#FFF4CE"} if uncertain else {})
                )
            write = sheet.write_string if isinstance(value, str) else sheet.write
            write(line, column, value, formats[key])
            widths[column] = max(widths[column], len(str(value or "")))
    for column, width in enumerate(widths):
        # The margin leaves room for a filter button or thousands separators.
        sheet.set_column(column, column, min(width, _WIDEST_COLUMN) + 4)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, line, len(columns) - 1)
    sheet.set_landscape()
    sheet.repeat_rows(0)
    book.close()
    return out.getvalue()


def _excel_value(cell: _Cell) -> tuple[_Cell, str]:
    """What to store, and a number format that shows every digit that the filing gave."""
    if isinstance(cell, Decimal):
        text = f"{cell:f}"
        if sum(map(str.isdigit, text)) > _EXCEL_DIGITS:
            return text, "@"
        return cell, f"#,##0.{'0' * len(text.partition('.')[2])}".rstrip(".")
    if isinstance(cell, str):
        # XlsxWriter stores text of this shape as XML of its own, unescaped.
        text = f"{cell} " if cell.startswith("<r>") and cell.endswith("</r>") else cell
        too_long = len(text) > _EXCEL_CHARACTERS
        return f"{text[: _EXCEL_CHARACTERS - 1]}…" if too_long else text, "General"
    return cell, "yyyy-mm-dd" if isinstance(cell, date) else "General"
