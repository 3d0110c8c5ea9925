"""The `library` commands, on the fictional series."""

import io
import json
import shutil
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
from lxml import html

from ruledelta import cli

SERIES = Path(__file__).parents[2] / "corpus/series"


@pytest.fixture
def run(series_file, monkeypatch, capsysbinary, tmp_path):
    """The status, output and messages of a command on a copy of the series."""
    monkeypatch.setenv("RULEDELTA_DB", str(shutil.copy(series_file, tmp_path / "series.db")))
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["ruledelta", "library", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            cli.main()
        output, messages = capsysbinary.readouterr()
        return ending.value.code, output.decode(errors="replace"), messages.decode()

    return run


def test_a_rule_comes_in_each_format(run):
    words = "The daily price limit shall be $0.30 per bushel"
    arguments = ("rule", "1802", "--on", "August 31, 2021")
    assert words in run(*arguments)[1]
    assert words in json.loads(run(*arguments, "--format", "json")[1])["text"]
    assert words in html.fromstring(run(*arguments, "--format", "html")[1]).text_content()
    assert run(*arguments, "-o", "rule.docx")[0] == 0
    assert words in zipfile.ZipFile("rule.docx").read("word/document.xml").decode()


def test_a_history_is_redlines_with_their_filings(run):
    arguments = ("rule", "1802(c)", "--history")
    assert "21-114: Rule 1802(c) amended" in run(*arguments)[1]
    assert "{--$0.30--}{++$0.45++}" in run(*arguments)[1]
    page = html.fromstring(run(*arguments, "--format", "html")[1])
    assert page.xpath("//del/text() | //ins/text()") == ["$0.30", "$0.45"]
    run(*arguments, "-o", "history.docx")
    assert b"<w:delText" in zipfile.ZipFile("history.docx").read("word/document.xml")


def test_both_texts_are_printed_while_both_apply(run):
    text = run("rule", "1802(a)", "--on", "2025-12-01")[1]
    assert text.index("2,500") < text.index("contract months before 2026-03") < text.index("5,000")


def test_terms_come_as_a_table_and_as_data(run):
    assert "USD 0.45 per bushel" in run("terms", "mlt")[1]
    rows = json.loads(run("terms", "MLT", "--on", "2022-01-01", "--format", "json")[1])
    [row] = [row for row in rows if row["field"] == "price_limit"]
    assert (row["value"], row["since"], row["filing"]) == ("0.45", "2021-09-01", "21-114")
    lines = run("terms", "MLT", "--on", "2022-01-01", "--format", "jsonl")[1].splitlines()
    assert list(map(json.loads, lines)) == rows
    run("terms", "-o", "feed.xlsx")
    heads, *cells = openpyxl.load_workbook(io.BytesIO(Path("feed.xlsx").read_bytes())).active.values
    assert 0.45 in [row[heads.index("number")] for row in cells]


def test_changes_keep_to_a_watchlist_and_say_what_it_names_in_vain(run):
    Path("watch.txt").write_text("Rule 1803\nMTL\n")
    status, output, messages = run("changes", "--watch", "watch.txt")
    assert (status, "21-114" in output, "23-140" in output) == (0, True, False)
    assert "no product or rule for MTL" in messages
    assert run("changes", "--since", "2024-01-01", "--format", "ics")[1].count("BEGIN:VEVENT") == 2
    assert "To: a@example.com" in run("changes", "--format", "eml", "--to", "a@example.com")[1]


def test_reconcile_fails_only_when_asked(run):
    status, output, _ = run("reconcile", SERIES / "master.csv", "--on", "2025-06-15")
    assert (status, "About to change" in output, "20 contracts" in output) == (0, True, True)
    assert run("reconcile", SERIES / "master.csv", "--fail-on", "differs")[0] == 1


def test_removing_a_filing_says_what_no_longer_fits(run):
    status, _, messages = run("remove", "22-067")
    assert (status, "22-067" in run("list")[1]) == (0, False)
    assert "1805" in messages
    assert run("check")[0] == 1
    assert run("add", SERIES / "filings/larkspur-22-067.txt")[1].startswith("added")
    assert run("check")[0] == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["rule", "9999"], 'no rule "9999"'),
        (["rule", "1804(a)"], "became 1805(a)"),
        (["rule", "1802", "--on", "2020-01-01"], "starts on 2021-01-04"),
        (["rule", "1802", "--on", "03/04/2025"], "write it as 2025-03-04"),
        (["rule", "1802", "--exchange", "XCME"], "name one of LARKSPUR-GE"),
        (["rule", "1802", "-o", "series.db"], "it is an input"),
        (["terms", "FLX"], 'no product "FLX"'),
        (["terms", "--db", "absent.db"], "there is no library here"),
        (["search", "***"], "no word to search for"),
        (["changes", "--watch", "absent.txt"], "no such file"),
        (["reconcile", "series.db"], "not a table"),
        (["remove", "21-114", "99-999"], 'no filing "99-999"'),
    ],
)
def test_bad_input_gets_a_message_and_changes_nothing(run, arguments, message):
    status, output, messages = run(*arguments)
    assert (status, output) == (2, "")
    assert message in messages
    assert "Traceback" not in messages
    assert len(json.loads(run("list", "--format", "json")[1])) == 6
