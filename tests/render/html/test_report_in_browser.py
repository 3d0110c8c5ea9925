from pathlib import Path

import msgspec
import pypdfium2
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from render.html.results import (
    amendment,
    anchor,
    certification,
    gone,
    ins,
    paragraph,
    part,
    result,
    rule,
    runs,
    table,
)
from ruledelta import extract
from ruledelta.model import Cell, Delta, Filing, Finding, Product, Source, Spec, Value
from ruledelta.render.html import render_report

TICK = "p.text:has-text('cents per bushel'):visible"


@pytest.fixture(scope="module")
def report():
    return render_report(amendment())


def choose(page, view):
    page.locator(".views label", has_text=view).click()


def test_first_screen_answers_who_when_what_and_what_to_check(visit, report):
    page = visit(report)
    for words in (
        "Prairie Grain Exchange, LLC",
        "March 19, 2024",
        "USD 0.0005 per bushel",
        "USD 0.0025 per bushel",
        "Check the product.",
    ):
        expect(page.get_by_text(words).first).to_be_in_viewport()


def test_views(visit, report):
    page = visit(report)
    before, after = "The tick is 0.05 cents per bushel.", "The tick is 0.25 cents per bushel."
    for view, texts, new_rows in [
        ("Before", [before], 0),
        ("Side by side", [before, after], 1),
        ("After", [after], 1),
        ("Redline", ["The tick is 0.050.25 cents per bushel."], 1),
    ]:
        choose(page, view)
        assert page.locator(TICK).all_inner_texts() == texts
        assert page.locator(".sheet ins:has-text('All months'):visible").count() == new_rows


def test_side_by_side_is_level_and_repeats_no_id(visit, report):
    page = visit(report)
    choose(page, "Side by side")
    left, right = (column.bounding_box() for column in page.locator(TICK).all())
    assert left["y"] == right["y"]
    assert left["x"] + left["width"] <= right["x"]
    ids = page.eval_on_selector_all("[id]", "all => all.map(element => element.id)")
    assert len(ids) == len(set(ids))


def test_keys_and_buttons_step_through_the_changes_and_wrap(visit, report):
    page = visit(report)
    for key, place, words in [
        ("j", 1, ["0.05", "0.25"]),
        ("n", 2, ["600", "1,200"]),
        ("k", 1, ["0.05", "0.25"]),
        ("k", 5, ["monthly "]),
    ]:
        page.keyboard.press(key)
        assert page.locator("#position").inner_text() == f"{place} of 5"
        assert page.locator(".current").all_text_contents() == words
        expect(page.locator(".current").first).to_be_in_viewport()
    page.get_by_label("Previous change").click()
    assert page.locator("#position").inner_text() == "4 of 5"


def test_a_step_starts_from_the_readers_place_and_marks_what_the_view_hides(visit, report):
    page = visit(report, "#rule-7104")
    page.keyboard.press("j")
    assert page.locator("#position").inner_text() == "4 of 5"
    choose(page, "After")
    page.keyboard.press("j")
    assert page.locator(".current").all_text_contents() == ["Text deleted here"]


def test_unchanged_text_and_the_letter_are_folded_until_asked_for(visit, report):
    page = visit(report)
    folded = [page.get_by_text("This chapter"), page.get_by_text("We amend the rules")]
    assert not any(text.is_visible() for text in folded)
    page.get_by_label("All text").check()
    assert all(text.is_visible() for text in folded)


@pytest.mark.parametrize(
    ("view", "link", "words"),
    [
        ("Redline", "USD 0.0025 per bushel", "0.25 cents"),
        ("Side by side", "1,200 contracts", "1,200"),
        ("After", "USD 0.0005 per bushel", "0.05 cents"),
        ("Redline", "7101", "governs barley"),
    ],
)
def test_terms_and_findings_lead_to_their_words(visit, report, view, link, words):
    page = visit(report)
    choose(page, view)
    page.locator(".overview").get_by_role("link", name=link, exact=True).click()
    expect(page.locator(".quoted").first).to_be_in_viewport()
    assert "".join(page.locator(".quoted").all_text_contents()) == words


def test_a_link_to_a_folded_rule_opens_it_and_the_outline_follows(visit, report):
    page = visit(report, "#rule-7103B")
    expect(page.locator("#rule-7103B")).to_be_in_viewport()
    page.get_by_role("navigation").get_by_text("Position Limits").click()
    expect(page.locator(".outline .here")).to_contain_text("7103 Position Limits")


def test_marks_differ_by_more_than_colour(visit, report):
    page = visit(report)
    looks = page.eval_on_selector_all(
        "ins, del",
        """all => all.map(mark => {
            const style = getComputedStyle(mark);
            return `${mark.localName} ${style.textDecorationLine} ${style.outlineStyle}`;
        })""",
    )
    assert set(looks) == {"del line-through none", "ins underline none", "ins underline dashed"}


def test_without_javascript_the_redline_and_folds_work(visit, report):
    page = visit(report, java_script_enabled=False)
    assert page.locator(".sheet del", has_text="0.05").is_visible()
    assert not page.locator(".views").is_visible()
    page.locator("summary", has_text="Letter").click()
    assert page.get_by_text("We amend the rules").is_visible()


@pytest.mark.parametrize(("filing", "width"), [(amendment, 1280), (certification, 360)])
def test_no_serious_accessibility_violation(visit, filing, width):
    page = visit(render_report(filing()), width=width)
    page.get_by_label("All text").check()
    choose(page, "Side by side")
    violations = Axe().run(page).response["violations"]
    assert [v["id"] for v in violations if v["impact"] in ("serious", "critical")] == []


def test_nothing_runs_off_a_phone(visit):
    filing = certification([f"Oat Futures {number}" for number in range(4)])
    filing.deltas += amendment().deltas
    wide = table([f"Column{number}" for number in range(15)])
    filing.sections.append(part(rule("9", "Wide", wide, paragraph(ins("x" * 200)))))
    page = visit(render_report(filing), width=340)
    for view in ("Redline", "Side by side"):
        choose(page, view)
        assert page.evaluate("document.documentElement.scrollWidth") == 340


def test_markup_in_a_filing_is_shown_as_text(visit):
    tag = '</style><b id="stray">"x" & {{ y }}</b>'
    value = Value(tag, tag, tag)
    filing = result(
        part(rule(tag, tag, paragraph(tag, ins(tag)), table([tag]), former_id=tag)),
        source=Source(tag, "00", None, "text"),
        filing=Filing(filer=tag, subject=tag, submission_number=tag, regulations=[tag]),
        products=[Product(tag, [tag], [Spec("other", tag, tag, tag, tag, tag, 1)])],
        deltas=[Delta(tag, "other", tag, value, value, True, None, tag)],
        findings=[Finding(tag, "error", tag, tag, tag)],
    )
    page = visit(render_report(filing))
    assert page.locator("#stray").count() == 0
    assert page.locator(".filer").inner_text() == page.locator(".sheet ins").inner_text() == tag


def test_print_has_every_finding_and_names_the_source_on_each_page(visit):
    findings = [Finding("stale_reference", "warning", f"Check item {n}.") for n in range(20)]
    filing = msgspec.structs.replace(amendment(), findings=findings)
    filing.source.name = 'oats "final".txt'
    with pypdfium2.PdfDocument(visit(render_report(filing)).pdf()) as printed:
        texts = [page.get_textpage().get_text_range() for page in printed]
    assert len(texts) > 1
    assert all(filing.source.name in text and filing.source.sha256 in text for text in texts)
    whole = " ".join(texts)
    assert "Check item 19." in whole
    assert "(not printed)" in whole
    assert "Side by side" not in whole


def test_side_by_side_a_step_finds_an_insertion_before_the_first_deletion(visit):
    text = paragraph("One ", ins("new"), " word and one ", gone("old"), " word.")
    page = visit(render_report(result(part(text))))
    choose(page, "Side by side")
    page.keyboard.press("j")
    assert page.locator(".current").all_text_contents() == ["new"]


def test_side_by_side_rows_stay_level_when_one_is_added_deleted_or_grows(visit):
    rows = table(
        [ins("Oats"), ins("174")],
        [Cell(runs("Rye", ins(" and a long new name" * 9))), "131"],
        [gone("Flax"), gone("470")],
        ["Corn", "5"],
    )
    page = visit(render_report(result(part(rows))))
    choose(page, "Side by side")
    tops = [row.bounding_box()["y"] for row in page.locator(".sheet tr").all()]
    assert tops[:4] == tops[4:] and len(set(tops)) == 4


def test_the_clean_copy_is_never_shown_as_the_text_before(visit, report):
    page = visit(report)
    page.get_by_label("All text").check()
    clean = page.locator(".text:text-is('The tick is 0.25.'):visible")
    choose(page, "Side by side")
    assert clean.bounding_box()["x"] == page.locator(TICK).last.bounding_box()["x"]
    choose(page, "Before")
    assert clean.count() == 0


def test_a_rule_that_is_amended_without_marks_is_flagged_and_stepped_to(visit):
    lost = rule("4", "Priority", paragraph("Up to a size."), doubts=["insertions_unmarked"])
    lost.status = "amended"
    page = visit(render_report(result(part(lost))))
    page.keyboard.press("j")
    assert page.locator("#position").inner_text() == "1 of 1"
    assert page.locator(".current").inner_text() == "4 Priority"
    assert "marks that show how are lost" in page.locator("#rule-4").inner_text()


def test_a_changed_digit_has_no_gap_and_a_changed_word_has(visit):
    text = paragraph("FTSE 10", gone("0"), ins("5"), " is ", gone("old"), ins("new"), ".")
    page = visit(render_report(result(part(text))))
    boxes = [mark.bounding_box() for mark in page.locator(".sheet :is(del, ins)").all()]
    gaps = [new["x"] - old["x"] - old["width"] for old, new in (boxes[:2], boxes[2:])]
    assert abs(gaps[0]) < 0.1 and gaps[1] > 2


def test_values_look_like_links(visit, report):
    page = visit(report)
    lines = page.eval_on_selector_all(
        ".deltas a", "all => all.map(link => getComputedStyle(link).textDecorationLine)"
    )
    assert set(lines) == {"underline"}


def long_sheet():
    filing = amendment()
    specs = [Spec("other", f"term {n}", "7", None, "7", None, None) for n in range(60)]
    filing.products = [Product("Amber Oat Futures", [], specs)]
    return filing


def test_product_names_stay_in_sight_on_a_long_spec_sheet(visit):
    page = visit(render_report(long_sheet()))
    page.get_by_text("Contract terms after").click()
    page.get_by_text("Term 55").scroll_into_view_if_needed()
    expect(page.locator(".specs thead b")).to_be_in_viewport()


def test_print_has_the_terms_after_the_filing_and_whole_words_in_a_wide_table(visit):
    filing = long_sheet()
    heads = [f"Accountability{letter}" for letter in "ABCDEFGHIJKL"]
    filing.sections.append(part(table(heads, [ins("1")])))
    with pypdfium2.PdfDocument(visit(render_report(filing)).pdf()) as printed:
        words = " ".join(page.get_textpage().get_text_bounded() for page in printed)
    assert "Term 59" in words
    assert set(heads) <= set(words.split())


def test_on_a_phone_a_source_picture_is_large_enough_to_read(visit):
    path = Path(__file__).parents[3] / "corpus" / "filings" / "tallgrass-25-031.pdf"
    page = visit(render_report(extract(path), path.read_bytes()), width=340)
    page.get_by_label("Source pages").check()
    picture = page.locator(".sheet img").first
    assert picture.bounding_box()["width"] > 0.6 * int(picture.get_attribute("width"))
    assert page.evaluate("document.documentElement.scrollWidth") == 340


def test_a_figure_that_a_table_repeats_is_lit_in_its_own_row_and_column(visit):
    ticks = table(["", "Current", "Amended"], ["Mini", "0.05", "0.05"], ["Full", "0.05", "0.05"])
    sections = [part(ticks, kind="letter")]
    old, new = (Value("0.05", None, None, anchor(sections, "0.05", nth)) for nth in (2, 3))
    delta = Delta("Full", "tick_size", None, old, new, True, None, None)
    page = visit(render_report(result(*sections, deltas=[delta])))
    for side, column in (("before", 2), ("after", 3)):
        page.locator(f".deltas .{side} a").click()
        cell = page.locator(f".sheet tr:nth-child(3) td:nth-child({column})")
        expect(cell.locator(".quoted")).to_be_visible()
        assert page.locator(".quoted").count() == 1
