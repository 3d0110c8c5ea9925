import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from render.html.results import amendment, certification, paragraph, part, result
from ruledelta.render.html import render_index, render_report
from ruledelta.render.summary import IndexEntry, index_entry

PRAIRIE, LAKESIDE, UNDATED = "Prairie Grain Exchange, LLC", "Lakeside Exchange", "oats.txt"


@pytest.fixture(scope="module")
def index():
    return render_index(
        [
            index_entry(result(part(paragraph("A notice."))), "notice.html"),
            index_entry(amendment(), "oats #2 é.html"),
            IndexEntry("<i>bad</i>.pdf", error="<i>bad</i>.pdf: it is damaged; get a fresh copy"),
            index_entry(certification(), "new.html"),
        ]
    )


def listed(page):
    return page.locator("tbody a:visible").all_inner_texts()


def test_filings_are_listed_latest_first_without_javascript(visit, index):
    page = visit(index, java_script_enabled=False)
    assert listed(page) == [PRAIRIE, LAKESIDE, UNDATED]
    failure = page.locator("#failures li").inner_text()
    assert failure == "<i>bad</i>.pdf it is damaged; get a fresh copy"


def test_sorting(visit, index):
    page = visit(index)
    for column, order in [
        ("Effective", [LAKESIDE, PRAIRIE, UNDATED]),
        ("Filing", [LAKESIDE, UNDATED, PRAIRIE]),
        ("Changes", [PRAIRIE, LAKESIDE, UNDATED]),
        ("Changes", [UNDATED, LAKESIDE, PRAIRIE]),
    ]:
        page.get_by_role("button", name=column).click()
        assert listed(page) == order


def test_filtering(visit, index):
    page = visit(index)
    page.get_by_label("Filter").fill("MINI lakeside")
    assert listed(page) == [LAKESIDE]
    assert page.locator("#shown").inner_text() == "1 of 3 shown: “MINI lakeside”"
    page.get_by_label("Filter").fill("")
    page.get_by_label("Kind").select_option("other")
    assert listed(page) == [UNDATED]
    page.get_by_label("Kind").select_option("")
    page.get_by_label("Needs attention").check()
    assert listed(page) == [PRAIRIE]


def test_a_link_opens_the_report_whatever_its_name(visit, index, tmp_path):
    (tmp_path / "oats #2 é.html").write_text(render_report(amendment()), encoding="utf-8")
    page = visit(index)
    page.get_by_role("link", name=PRAIRIE).click()
    assert page.locator(".filer").inner_text() == PRAIRIE


def test_accessible_and_within_a_phone(visit, index):
    page = visit(index, width=320)
    violations = Axe().run(page).response["violations"]
    assert [v["id"] for v in violations if v["impact"] in ("serious", "critical")] == []
    assert page.evaluate("document.documentElement.scrollWidth") == 320


def test_an_index_of_failures_alone(visit):
    page = visit(render_index([IndexEntry("a.doc", error="it is an old Word file")]))
    assert page.locator("h1").inner_text() == "0 filings"


@pytest.mark.parametrize(
    ("words", "found"),
    [("ot2", [LAKESIDE]), ("7104(b)", [PRAIRIE]), ("spot month", [PRAIRIE]), ("7101", [])],
)
def test_the_filter_finds_codes_changed_rules_and_terms(visit, index, words, found):
    page = visit(index)
    page.get_by_label("Filter").fill(words)
    assert listed(page) == found


def test_back_restores_the_filter_and_order_and_a_print_names_the_filter(visit, index, tmp_path):
    (tmp_path / "new.html").write_text(render_report(certification(), index="page0.html"))
    page = visit(index)
    page.get_by_label("Filter").fill("exchange")
    page.get_by_role("button", name="Filing").click()
    page.get_by_role("link", name=LAKESIDE).click()
    assert page.get_by_role("link", name="All filings").get_attribute("href") == "page0.html"
    page.go_back()
    expect(page.locator("tbody a:visible")).to_have_text([LAKESIDE, PRAIRIE])
    page.emulate_media(media="print")
    assert "2 of 3 shown: “exchange”" in page.locator("body").inner_text()
