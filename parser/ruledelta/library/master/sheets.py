"""CSV and XLSX files as rows of text, however a person or a spreadsheet saved them."""

import codecs
import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Iterator
from datetime import datetime, time
from decimal import Decimal
from pathlib import Path
from typing import Any

from ruledelta import limits
from ruledelta.errors import InputError

Sheet = list[list[str]]

_SAVE = "save it as CSV or XLSX"
_INVISIBLE = re.compile("[\x1a\u200b-\u200f\u2060\ufeff]")
# Excel's way to keep a cell as text: ="007"
_QUOTED_FORMULA = re.compile(r'="(.*)"')
# A workbook may declare a million empty rows or columns.
_MOST_ROWS, _MOST_COLUMNS = 1_000_000, 500


class Exact(str):
    """A number that a workbook stores as one, so its point is a decimal point."""

    __slots__ = ()


def load(path: Path) -> bytes:
    from ruledelta.pipeline import load

    return load(path)


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old or password-protected Excel file", _SAVE)
    return data.startswith(b"PK\x03\x04")


def decode(data: bytes) -> str:
    """Excel writes UTF-8 with a mark, UTF-16, or the Windows code page."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    elif 0 in data[:2]:
        text = data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = data.decode("cp1252", "replace")
    if "\0" in text or text.startswith("%PDF"):
        raise InputError("it is not a table", _SAVE)
    return _INVISIBLE.sub("", unicodedata.normalize("NFC", text))


def delimited(text: str) -> Iterator[tuple[str, Sheet]]:
    """The rows with each delimiter that the text has. Its header will show which is meant."""
    for delimiter in (mark for mark in "\t;,|" if mark in text):
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True
        )
        try:
            yield delimiter, [[_tidy(cell) for cell in row] for row in reader]
        except csv.Error as error:
            cause = f"row {reader.line_num} cannot be read ({error})"
            raise InputError(cause, "look for a quotation mark that is not closed") from None


def _tidy(cell: str) -> str:
    text = " ".join(cell.split())
    return found[1] if (found := _QUOTED_FORMULA.fullmatch(text)) else text.removeprefix("'")


def workbook(data: bytes) -> list[Sheet]:
    """The visible sheets, with the values that formulas had when the file was saved."""
    import zipfile

    import openpyxl

    try:
        size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
        limits.enforce(size, limits.FILE_BYTES, "bytes when unpacked")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [_rows(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"]
    except InputError:
        raise
    except Exception:  # openpyxl lets the errors of its zip and XML readers through
        raise InputError("it is not a whole XLSX workbook", _SAVE) from None


def _rows(sheet: Any) -> Sheet:
    sheet.reset_dimensions()
    rows = zip(range(_MOST_ROWS), sheet.iter_rows(), strict=False)
    return [[_cell(cell) for cell in row[:_MOST_COLUMNS]] for _, row in rows]


def _cell(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Excel shows fifteen digits, and 7% is stored as 0.07.
        number = Decimal(f"{value:.15g}")
        is_percent = "%" in (cell.number_format or "")
        return Exact(f"{(number * 100).normalize():f}%" if is_percent else f"{number:f}")
    if isinstance(value, datetime | time):
        return value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else _tidy(_INVISIBLE.sub("", str(value)))
