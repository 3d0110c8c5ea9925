import hashlib
import re
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from reviews import Reviewer, oats, oats_and_rye
from ruledelta.library import Library

FILING = Path(__file__).parents[2] / "corpus/filings/tallgrass-25-031.pdf"
MARKUP = "<img src=x onerror=alert(1)>'\"</script>"
DROP = """files => {
  const dataTransfer = new DataTransfer();
  for (const [name, data] of files) dataTransfer.items.add(new File([new Uint8Array(data)], name));
  document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""
LIT = "() => [...CSS.highlights.get('light')].map(String)"

expect.set_options(timeout=30_000)


def assert_accessible(page):
    violations = Axe().run(page).response["violations"]
    serious = [v for v in violations if v["impact"] in ("serious", "critical")]
    assert [(v["id"], v["nodes"][0]["html"]) for v in serious] == []


def row(page, words):
    return page.locator(".row", has=page.locator(".what", has_text=words)).first


def settled(page):
    expect(page.locator("#source[aria-busy]")).to_have_count(0)


def on_page(page, words):
    """The middle of the first and the last of some words, as the PDF's own text places them."""
    from ruledelta.read import pdf

    letters = pdf.page_characters(FILING.read_bytes(), 2)
    start = "".join(letter for letter, _ in letters).index(words)
    leaf = page.locator(".leaf").bounding_box()
    boxes = (letters[start][1], letters[start + len(words) - 1][1])
    scale = leaf["width"] / 612
    return [
        (leaf["x"] + (b.left + b.right) / 2 * scale, leaf["y"] + (b.top + b.bottom) / 2 * scale)
        for b in boxes
    ]


def test_from_drop_to_audit_copy_across_a_restart(serve, tab, browser, tmp_path):
    served = serve()
    page = tab(served)
    assert_accessible(page)
    page.evaluate(
        DROP, [[FILING.name, list(FILING.read_bytes())], ["broken.pdf", list(b"%PDF-1.4")]]
    )
    expect(page.locator("#uploads .failed")).to_contain_text("Not added. The PDF is damaged")
    page.get_by_label("Watchlist").fill("Sorghum Futures")
    page.get_by_role("button", name="Save the watchlist").click()
    expect(page.locator(".filings tbody tr")).to_contain_text(["Watchlist"])
    assert_accessible(page)
    page.locator(".filings .name").click()

    row(page, "2702.C").click()
    expect(page.locator("#page-number")).to_have_text("2")
    settled(page)
    lit, (x, y) = page.locator(".light").first.bounding_box(), on_page(page, "$0.45")[0]
    assert lit["x"] < x < lit["x"] + lit["width"] and lit["y"] < y < lit["y"] + lit["height"]
    assert_accessible(page)

    first, last = on_page(page, "The Board reviews this limit each autumn")
    page.mouse.move(*first)
    page.mouse.down()
    page.mouse.move(*last, steps=3)
    page.mouse.up()
    page.get_by_role("button", name="Add as a change").click()
    expect(page.get_by_label("The filing’s words")).to_have_value(
        re.compile("^The Board.*autumn.$")
    )
    page.locator("#editor select").select_option("other")
    page.get_by_label("Condition").fill("Review of the limit")
    page.get_by_label("Before", exact=True).fill("Each autumn")
    assert_accessible(page)
    page.keyboard.press("Enter")
    expect(row(page, "Review of the limit")).to_contain_text("Added")

    row(page, "Price limit").click()
    page.keyboard.press("e")
    page.keyboard.type("0.40\n")
    expect(row(page, "Price limit")).to_contain_text("Corrected")
    page.keyboard.press("s")
    expect(page.get_by_role("dialog")).to_contain_text("Not ready to sign")
    path = page.url.removeprefix(served.address)
    page.goto("about:blank")
    assert served.stop().count("\n") == 1

    served = serve()
    page = tab(served, path)
    expect(row(page, "Price limit")).to_contain_text("USD 0.40 per bushel")
    while (count := page.locator(".row.doubt.open").count()) > 0:
        page.locator(".row.doubt.open").first.click()
        page.keyboard.press("r")
        expect(page.locator(".row.doubt.open")).to_have_count(count - 1)
    assert "Sorghum" not in served.get("downloads/terms.csv?approved=1").text
    page.keyboard.press("s")
    expect(page.get_by_role("dialog")).to_contain_text("Sign off as reviewer")
    page.keyboard.press("Enter")
    expect(page.locator(".signature")).to_contain_text("Signed off by reviewer")
    assert re.search(r"price_limit,.*,0\.40?,", served.get("downloads/terms.csv?approved=1").text)
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    download.value.save_as(tmp_path / download.value.suggested_filename)

    page.get_by_role("link", name="View the audit copy").click()
    assert_accessible(page)
    assert served.stop().count("\n") == 1
    copy = browser.new_page()
    copy.goto((tmp_path / "tallgrass-25-031-audit.html").as_uri())
    source, approved = copy.locator(".signature code").all_text_contents()
    assert source == hashlib.sha256(FILING.read_bytes()).hexdigest()
    assert approved == hashlib.sha256(copy.locator("#approved").text_content().encode()).hexdigest()
    expect(copy.locator(".overview")).to_contain_text("USD 0.40 per bushel")
    expect(copy.locator("#decisions tr", has_text="Corrected")).to_contain_text("USD 0.45")
    copy.close()


def test_a_review_by_keyboard_alone(serve, tab, me):
    page = tab(serve(), f"filings/{me.sha256}", refusal=422)
    expect(page.locator(".row[aria-current]")).to_contain_text("Block trade minimum")
    settled(page)
    assert "".join(page.evaluate(LIT)) == "25 contracts50"
    # Faster than the answers come.
    page.keyboard.type("rua")
    expect(row(page, "Block trade minimum")).to_contain_text("Accepted")
    expect(page.locator(".row[aria-current]")).to_contain_text("Figure not placed")
    page.keyboard.press("e")
    page.keyboard.type("Fee\n")
    expect(row(page, "Fee")).to_contain_text("Placed")
    page.keyboard.press("n")
    for typed in ("within 15 minutes", "", "", "Block trade r", "", "", "", "1,5"):
        page.keyboard.type(typed)
        page.keyboard.press("Enter" if typed == "1,5" else "Tab")
    expect(page.locator("#editor .error")).to_contain_text('"1,5" is not a plain number')
    page.keyboard.press("Control+a")
    page.keyboard.type("15")
    page.keyboard.press("Tab")
    page.keyboard.type("minutes\n")
    expect(row(page, "reporting time")).to_contain_text("15 minutes")
    page.keyboard.press("c")
    page.keyboard.type("Rule 4102 was silent before.\n")
    expect(row(page, "reporting time")).to_contain_text("was silent before")
    page.keyboard.press("Shift+A")
    expect(page.locator(".row[aria-current]")).to_contain_text("Date slip")
    page.keyboard.type("as")
    expect(page.get_by_role("dialog")).to_contain_text("Sign off as")
    assert_accessible(page)
    page.keyboard.press("Enter")
    expect(page.locator(".signature")).to_be_visible()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.keyboard.type("A second look.\n")
    expect(page.locator(".signature")).to_have_count(0)
    actions = "reject undo accept correct add comment accept accept sign_off reopen"
    assert [line.action for line in me.review.log] == actions.split()


def test_a_row_is_decided_for_all_products_and_selected_words_fill_the_form(serve, tab, me):
    me.read_again(oats_and_rye())
    page = tab(serve(), f"filings/{me.sha256}")
    page.keyboard.type("lr")
    expect(page.locator(".row.rejected")).to_have_count(2)
    row(page, "Position limit").click()
    settled(page)
    page.locator("#text .text", has_text="The limit in the spot month").click(click_count=3)
    page.get_by_role("button", name="Add as a change").click()
    for label, value in {"Before": "600", "After": "900", "Product": "Oat Futures"}.items():
        expect(page.get_by_label(label, exact=True)).to_have_value(value)
    page.locator("#editor select").select_option("accountability_level")
    page.get_by_role("button", name="Save").click()
    expect(row(page, "Accountability")).to_contain_text("900 contracts")
    added = me.row("accountability_level").subject
    assert (added.rule, added.words[0][:27]) == ("4101", "The limit in the spot month")


def test_two_tabs_cannot_overwrite_each_other_unseen(serve, tab, me):
    served = serve()
    one, two = (tab(served, f"filings/{me.sha256}", refusal=409) for _ in range(2))
    two.keyboard.press("e")
    two.keyboard.type("30")
    one.keyboard.press("r")
    expect(row(one, "Block trade minimum")).to_contain_text("Rejected")
    two.keyboard.press("Enter")
    expect(two.locator("#editor .error")).to_contain_text("In another tab: Rejected Oat Futures")
    assert me.row("block_minimum").verdict == "rejected"
    two.keyboard.press("Enter")
    expect(row(two, "Block trade minimum")).to_contain_text("30 contracts")

    for page, name in ((one, "OAT"), (two, "RYE")):
        page.goto(served.address)
        page.get_by_label("Watchlist").fill(name)
    for page in (one, two):
        page.get_by_role("button", name="Save the watchlist").click()
        page.wait_for_url(re.compile("saved|watchlist"))
    expect(two.get_by_role("alert")).to_contain_text("changed the watchlist to “OAT”")
    assert me.library.setting("watchlist") == ["OAT"]


def test_a_decision_that_no_longer_fits_is_shown_and_can_be_made_again(serve, tab, me):
    page = tab(serve(), f"filings/{me.sha256}")
    page.keyboard.press("e")
    page.keyboard.type("20\n")
    expect(row(page, "Block trade minimum")).to_contain_text("Corrected")
    later = oats()
    del later.deltas[1], later.products[0].specs[2]
    me.read_again(later)
    page.reload()
    expect(page.locator(".rows section").first).to_contain_text("Decisions that no longer fit")
    page.keyboard.type("e\n")
    expect(page.locator(".row.added")).to_contain_text("20 contracts")
    assert [r.subject.kind for r in me.review.doubts] == ["unread", "finding"]


@pytest.fixture
def hostile(tmp_path):
    result = oats(name=MARKUP)
    result.filing.subject = result.filing.filer = result.findings[0].message = MARKUP
    result.products[0].name = result.deltas[0].product = result.deltas[1].product = MARKUP
    result.unread[0].quote = MARKUP
    with Library(tmp_path / "library.db") as library:
        me = Reviewer(library, result)
        me.desk.comment(MARKUP)
        library.set_setting("watchlist", [MARKUP])
        yield me


def test_every_page_keeps_text_as_text_passes_axe_and_fits_a_phone(serve, tab, hostile):
    served = serve()
    served.upload(MARKUP, b"")
    served.uploads()
    page = tab(served, width=360)
    [product] = hostile.library.products()
    paths = ["", "products", f"products/XOAT?id={product.id}", "coming?since=2025-01-01"]
    paths += ["search?q=block", "rules/XOAT?id=4102", f"filings/{hostile.sha256}"]
    for path in [*paths, f"{paths[-1]}/audit?view"]:
        page.goto(served.address + path)
        settled(page)
        assert MARKUP in page.locator("body").text_content(), path
        assert page.locator("img[src=x]").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") == 360, path
        assert_accessible(page)
