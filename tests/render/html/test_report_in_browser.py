import msgspec
import pypdfium2
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from render.html.results import amendment, certification, ins, paragraph, part, result, rule, table
from ruledelta.model import Delta, Filing, Finding, Product, Source, Spec, Value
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
        expect(page.get_by_text(words)).to_be_in_viewport()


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
