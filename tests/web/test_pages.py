"""The library's pages and downloads, on the fictional series."""

import csv
import email
import io
import re
import zipfile
from pathlib import Path

import pytest

from ruledelta.library import Library
from web.serving import Served

SERIES = Path(__file__).parents[2] / "corpus/series/filings"


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    with Library(tmp_path_factory.mktemp("pages") / "library.db") as library:
        library.add(SERIES, exchange="LGE", jobs=1)
        library.set_setting("watchlist", ["1802(a)"])
    served = Served(library.path)
    yield served
    served.stop()


def words(served, path):
    answer = served.get(path)
    assert answer.status == 200
    return " ".join(re.sub(r"<[^>]+>", " ", answer.text.partition("<main")[2]).split())


def link(served, path, caption):
    found = re.search(rf'href="([^"]+)"[^>]*>{caption}', served.get(path).text)
    return found[1].replace("&amp;", "&")


def test_a_rule_is_shown_as_of_a_date_above_its_history(served):
    for day, size in (("2025-06-30", "5,000"), ("2025-07-01", "2,500")):
        text, _, history = words(served, f"rules/LGE?id=1802&on={day}").partition("History")
        assert f"shall be {size} bushels" in text
        assert history.startswith(" July 1, 2025 Amended 25-088")
    assert "has no text of this rule" in words(served, "rules/LGE?id=1802&on=1999-01-01")


def test_a_long_history_comes_a_few_versions_at_a_time(served):
    first = "rules/LGE?id=1802&versions=2"
    assert "First seen" not in words(served, first)
    assert "First seen" in words(served, link(served, first, "Show earlier").partition("#")[0])


def test_search_leads_to_a_rule_by_its_number_and_to_a_product_by_its_code(served):
    assert "2,500 bushels" in words(served, link(served, "search?q=Rule+1802(a)", "1802"))
    page = served.get(link(served, "search?q=mlt", "Proso Millet Futures") + "&on=2024-01-01").text
    in_force = re.findall(r'span in-force">\s*<p[^>]*>([^<]+)', page)
    assert "5,000 bushels" in map(str.strip, in_force)
    assert "2,500 bushels" in page and "2,500 bushels" not in map(str.strip, in_force)


def test_the_watchlist_flags_filings_and_narrows_what_is_coming_and_its_downloads(served):
    assert served.get().text.count('"tag watched"') == 1
    early = "coming?since=2024-01-01&watched=on"
    assert "Nothing that matches takes effect" in words(served, early)
    assert "25-088" in words(served, link(served, early, "Go on from July 1, 2025"))
    rows = csv.DictReader(io.StringIO(served.get(link(served, early, "CSV")).text))
    assert {row["filing"] for row in rows} == {"25-088"}
    assert served.get(link(served, early, "Calendar")).text.count("BEGIN:VEVENT") == 1
    digest = email.message_from_bytes(served.get(link(served, early, "Digest")).body)
    assert "25-088" in next(p for p in digest.walk() if not p.is_multipart()).get_payload()


@pytest.mark.parametrize(
    ("path", "member"),
    [
        ("downloads/terms.xlsx", "xl/workbook.xml"),
        ("downloads/LGE/rule.docx?id=1802", "word/document.xml"),
    ],
)
def test_office_files_download(served, path, member):
    assert member in zipfile.ZipFile(io.BytesIO(served.get(path).body)).namelist()


@pytest.mark.parametrize(
    ("path", "status", "message"),
    [
        ("filings/0000000", 404, "no such filing"),
        ("rules/LGE?id=9999", 404, "no rule 9999"),
        ("rules/NONE?id=1802", 404, "no rule 1802"),
        ("products/LGE?id=nothing", 404, "no such product"),
        ("coming?since=tomorrow", 422, "is not a date"),
        ("search?q=%22%00+NEAR(*", 200, "Try fewer words"),
        (f"?page={10**30}&show=x", 200, "6 filings"),
    ],
)
def test_a_wrong_address_gets_a_plain_answer(served, path, status, message):
    answer = served.get(path)
    assert (answer.status, message in answer.text) == (status, True)
