import csv
import io
import json
from datetime import date, datetime

import openpyxl
import pytest
from rich.console import Console

from ruledelta.model import Delta, Finding, Product, Result, Source, Spec, Unread, Value
from ruledelta.render.export import export, print_table


def result(name="a.pdf", text="Oat Futures", value="0.250", certain=True):
    before, after = Value("-5", "USD", text), Value(value, "USD", text)
    delta = Delta(text, "tick_size", None, before, after, certain, date(2025, 3, 4), "7.10", 2)
    spec = Spec("tick_size", None, value, "USD", text, "7.10", 2)
    source = Source(name, "0" * 64, 2, "pdf")
    return Result(source=source, deltas=[delta], products=[Product(text, ["OT", "OTT"], [spec])])


def csv_rows(results, records="deltas"):
    return list(csv.DictReader(io.StringIO(export(results, records, "csv").decode(), newline="")))


def xlsx_row(results):
    head, row = openpyxl.load_workbook(io.BytesIO(export(results, "deltas", "xlsx"))).active.rows
    return {name.value: cell for name, cell in zip(head, row, strict=True)}


def printed(results, records="deltas", width=120):
    console = Console(file=io.StringIO(), width=width)
    print_table(results, records, console)
    return console.file.getvalue()


@pytest.mark.parametrize("records", ["deltas", "specs"])
def test_every_row_names_its_source(records):
    results = [result("a.pdf"), result("b.pdf")]
    rows = json.loads(export(iter(results), records, "json"))
    assert rows == [json.loads(line) for line in export(results, records, "jsonl").splitlines()]
    for each in (rows, csv_rows(results, records)):
        assert [row["source"] for row in each] == ["a.pdf", "b.pdf"]
    text = printed(results, records)
    assert "b.pdf" in text and "USD 0.250" in text


@pytest.mark.parametrize("value", ["0.250", "-0.5", "0.00000001", "007", "12345678901234567890"])
def test_csv_keeps_every_digit(value):
    [row] = csv_rows([result(value=value)])
    assert (row["after_value"], row["certain"], row["effective"]) == (value, "true", "2025-03-04")


def test_xlsx_has_numbers_dates_and_text():
    row = xlsx_row([result()])
    assert (row["before_value"].value, row["rule"].value) == (-5, "7.10")
    assert (row["after_value"].value, row["after_value"].number_format) == (0.25, "#,##0.000")
    assert row["effective"].value == datetime(2025, 3, 4)
    assert xlsx_row([result(value="1234567890.1234567")])["after_value"].data_type == "s"


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t=1"])
def test_text_is_never_a_formula(text):
    [row] = csv_rows([result(text, text, text)])
    cells = xlsx_row([result(text, text, text)])
    for name in ("source", "product", "after_value", "after_quote"):
        assert row[name] == f"'{text}"
        assert (cells[name].data_type, cells[name].value) == ("s", text)


@pytest.mark.parametrize("text", ["{=1+1}", "<r>a & b</r>", "https://example.com"])
def test_text_is_not_interpreted_in_xlsx(text):
    cell = xlsx_row([result(text=text)])["product"]
    assert (cell.data_type, cell.value.strip(), cell.hyperlink) == ("s", text, None)


def test_xlsx_does_not_depend_on_the_clock():
    data = export([result()], "specs", "xlsx")
    assert data == export([result()], "specs", "xlsx")
    assert openpyxl.load_workbook(io.BytesIO(data)).properties.modified.year == 2000


def test_terminal_text_is_never_markup_or_an_escape():
    text = printed([result("[/x]\x1b[2J", "[bold]:smile:\x9b", certain=False)])
    assert "[bold]:smile:" in text and "[/x]" in text and "Not certain" in text
    assert "\x1b" not in text and "\x9b" not in text


def test_new_columns_follow_the_released_ones():
    doubted = result(certain=False)
    doubted.deltas[0].doubts, doubted.deltas[0].effective_month = ["side", "date"], "2025-12"
    (row,), (spec,) = csv_rows([doubted]), csv_rows([doubted], "specs")
    assert (list(row).index("sha256"), list(spec).index("sha256")) == (16, 12)
    assert (row["doubts"], row["effective_month"]) == ("side date", "2025-12")
    assert {"certain", "doubts", "session_opens", "anchor", "kind", "codes"} <= set(spec)


def test_the_table_shows_doubts_and_counts_what_is_unread():
    doubted = result(certain=False)
    doubted.deltas[0].doubts = ["product"]
    doubted.unread = [Unread("7", None, "7 lots", None, 1)] * 2
    text = printed([doubted])
    assert "product" in text and "Unread: 2 figures" in text


def test_an_empty_table_says_when_marks_may_be_lost():
    lost = Finding("insertions_unmarked", "warning", "")
    text = printed([Result(source=result().source, findings=[lost])])
    assert "No deltas found" in text and "may be other changes" in text
    assert export([], "deltas", "json") == b"[]\n"


@pytest.mark.parametrize("unsafe", "\x1b\r\x00\x7f\x9b\u202e\u2067\u200f\u2028")
def test_control_and_direction_characters_reach_no_export(unsafe):
    results = [result(f"a{unsafe}.pdf", f"Oat{unsafe}s")]
    [row] = csv_rows(results)
    assert (row["source"], row["product"]) == ("a\ufffd.pdf", "Oat\ufffds")
    assert xlsx_row(results)["product"].value == "Oat\ufffds"
    assert unsafe not in printed(results)
    for form in ("json", "jsonl"):
        assert unsafe not in export(results, "deltas", form).decode()
    assert json.loads(export(results, "deltas", "jsonl"))["product"] == f"Oat{unsafe}s"
