import pytest
from msgspec.structs import replace

from render.html.results import (
    FILLER,
    amendment,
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
from render.html.trees import of_class, parsed, texts
from ruledelta.model import Anchor, Cell, Finding
from ruledelta.render.html import render_report
from ruledelta.sides import document_text


@pytest.mark.parametrize("filing", [amendment(), certification()])
@pytest.mark.parametrize(("side", "hidden"), [("before", "ins"), ("after", "del")])
def test_the_page_holds_both_sides_exactly(filing, side, hidden):
    shown = parsed(filing).xpath(f"{of_class('text')}//text()[not(ancestor::{hidden})]")
    assert "".join("".join(shown).split()) == "".join(document_text(filing.sections, side).split())


def test_the_same_result_gives_the_same_page_and_is_left_as_it_was():
    filing = amendment()
    assert render_report(filing) == render_report(filing)
    assert filing == amendment()


def test_every_link_has_one_target_though_rule_numbers_repeat():
    filing = amendment()
    filing.sections.append(part(rule("7102", "Again"), rule("Position Limits & Levels", "x")))
    tree = parsed(filing)
    ids = tree.xpath("//@id")
    assert len(ids) == len(set(ids))
    assert {"rule-7102", "rule-7102_2", "clean-7102", "rule-Position-Limits-Levels"} <= set(ids)
    assert {link[1:] for link in tree.xpath("//a/@href")} <= set(ids)


@pytest.mark.parametrize(
    ("content", "changes"),
    [
        ([paragraph("a ", gone("b"), " ", ins("c"), " d")], 1),
        ([paragraph(ins("a"), " b ", ins("c"))], 2),
        ([paragraph("a ", ins("b")), paragraph(ins("c"), " d")], 2),
        ([paragraph(gone("a")), paragraph(ins("b")), paragraph(ins("c"))], 1),
        ([table(["a", ins("b")], [ins("c"), ins("d")], [ins("e"), ins("f")])], 2),
        ([rule(n, None, paragraph(ins("a")), label=ins(n)) for n in "12"], 2),
    ],
)
def test_changes_are_counted_as_a_reader_would(content, changes):
    assert parsed(result(part(*content))).xpath("//@data-changes") == [str(changes)]


def test_outline_counts_changes():
    assert texts(parsed(amendment()), "//nav//a[span[2]]") == [
        "Chapter 71 Oat Futures 5 changes",
        "7102 Price Increments 1 change",
        "7103 Position Limits 2 changes",
        "7104 Delivery 1 change",
        "(b) new",
        "7105 Fees 1? changes uncertain",
    ]


def test_changes_and_uncertain_text_are_never_folded():
    letter = part(paragraph(FILLER), paragraph("It is ", ins("six")), kind="letter")
    filing = amendment()
    filing.sections.append(letter)
    tree = parsed(filing)
    assert not tree.xpath(f"//details//*[@data-change] | //details{of_class('uncertain')}")
    assert "7103A to 7103C · 3 paragraphs, no marks found" in texts(tree, "//summary")


@pytest.mark.parametrize(("rules", "folds"), [(3, 0), (200, 1)])
def test_a_document_without_changes_is_folded_only_when_long(rules, folds):
    filing = result(part(*(rule(str(n), "Records", paragraph(FILLER)) for n in range(rules))))
    assert len(parsed(filing).xpath(of_class("fold"))) == folds


@pytest.mark.parametrize(
    ("run", "look", "why"),
    [
        (ins("x", "letter"), "inferred", "the letter describes"),
        (ins("x", "baseline"), "compared", "comparing with the baseline"),
        (gone("x", "unmarked"), "unmarked", "Not marked by the filer"),
        (ins("x", "moved"), "moved", "stand elsewhere"),
        (ins("x", "new_product"), "new", "lists a new product"),
        (ins("x", doubtful=True), "read doubtful", "low confidence"),
    ],
)
def test_text_that_was_not_plainly_read_says_why(run, look, why):
    tree = parsed(result(part(paragraph("a ", run))))
    assert tree.xpath("//*[@data-change]/@class") == [look]
    assert why in texts(tree, of_class("note"))[0]


def test_lost_marks_are_not_shown_as_no_changes():
    doubted = rule("1", "Scope", paragraph("Oats."), doubts=["deletions_unmarked"])
    tree = parsed(result(part(doubted)))
    assert texts(tree, of_class("headline"))[0] == "Changes unknown: marks may be lost."
    assert "Deletion marks are missing" in texts(tree, of_class("note"))[0]


def test_a_result_without_anchors_links_to_the_rule_nearest_its_page():
    limits = [rule("1", "Limits", paragraph("It is 50."), page=page) for page in (1, 3)]
    findings = [Finding("spec_conflict", "error", "Check.", "It is 50", "1", n) for n in (3, None)]
    findings.append(Finding("date_slip", "warning", "Check.", "It is 50"))
    tree = parsed(result(part(*limits), findings=findings))
    assert tree.xpath(f"{of_class('findings')}//a/@href") == ["#rule-1_2", "#rule-1"]
    assert not tree.xpath("//mark")


def test_an_anchor_that_points_nowhere_links_to_the_rule():
    lost = Finding("spec_conflict", "error", "Check.", rule="1", anchor=Anchor((4, 4), 0, 2))
    tree = parsed(result(part(rule("1", "Limits")), findings=[lost]))
    assert tree.xpath(f"{of_class('findings')}//a/@href") == ["#rule-1"]


def test_lost_marks_are_noted_once_for_a_stretch():
    rules = [rule(n, "Fees", paragraph("Due."), doubts=["insertions_unmarked"]) for n in "123"]
    tree = parsed(result(part(*rules)))
    assert len(tree.xpath(of_class("note"))) == 1
    assert len(tree.xpath(of_class("uncertain"))) == 6


def test_spanning_cells_and_short_rows_keep_the_grid():
    grid = table(
        [Cell(runs("Both"), colspan=2), "", Cell(runs("Tall"), rowspan=2)], ["a", "b", ""], ["c"]
    )
    rows = parsed(result(part(grid))).xpath("//tr")
    assert [[(td.text, td.get("colspan"), td.get("rowspan")) for td in tr] for tr in rows] == [
        [("Both", "2", None), ("Tall", None, "2")],
        [("a", None, None), ("b", None, None)],
        [("c", None, None), (None, "2", None)],
    ]


def test_products_that_change_alike_share_their_rows():
    filing = amendment()
    tick, limit = filing.deltas
    filing.deltas = [replace(tick, product=name) for name in ("Oats", "Rye", "Flax")]
    filing.deltas.append(replace(limit, product="Rye"))
    assert texts(parsed(filing), f"{of_class('deltas')}/tbody//th") == [
        *("Oats Flax", "Tick size"),
        *("Rye", "Tick size", "Position limit (spot month)"),
    ]


def test_new_products_stand_side_by_side_in_place_of_deltas():
    tree = parsed(certification())
    assert not tree.xpath(of_class("deltas"))
    assert texts(tree, f"{of_class('specs')}//tr/*") == [
        *("Term", "Oat Futures OT1", "Mini Oat Futures OT2"),
        *("Contract size", "1,000 bushels", "2,000 bushels"),
        *("Last trading day", "Both The third Friday"),
    ]


def test_many_products_are_shared_evenly_among_sheets():
    sheets = parsed(certification([f"Oats {n}" for n in range(5)])).xpath(of_class("specs"))
    assert [len(sheet.xpath("thead//b")) for sheet in sheets] == [3, 2]
