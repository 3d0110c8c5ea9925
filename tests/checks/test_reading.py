"""Findings on pages, marks and figures that could not be read."""

import pytest

from drafts import draft
from ruledelta.anchors import text_at
from ruledelta.checks import reading
from ruledelta.model import Convention, Paragraph, Result, Run, Section, Source

RULES = "1|1.|Hours|Open at {--8--}9.\n2|2.|Fees|One cent."


def result(sections=(), convention=None, **pages):
    source = Source("a.pdf", "", 9, "pdf", **pages)
    return Result(source=source, sections=list(sections), convention=convention or Convention())


@pytest.mark.parametrize(
    ("check", "field"),
    [(reading.unreadable_page, "unreadable_pages"), (reading.marks_not_read, "unmarked_pages")],
)
def test_pages_with_one_fault_are_one_finding(check, field):
    [finding] = check(result(**{field: [2, 3, 4, 7]}))
    assert "pages 2-4, 7" in finding.message
    assert finding.page == 2
    assert list(check(result(scanned_pages=[1]))) == []


@pytest.mark.parametrize("installed", [True, False])
def test_an_unreadable_page_names_the_extra_only_when_it_is_missing(monkeypatch, installed):
    monkeypatch.setattr(reading.scan, "available", lambda: installed)
    [finding] = reading.unreadable_page(result(unreadable_pages=[2]))
    assert ("pip install" in finding.message) is not installed


def test_an_unreadable_page_of_the_baseline_is_named_as_such():
    filing = result()
    filing.baseline = result(unreadable_pages=[5]).source
    [finding] = reading.unreadable_page(filing)
    assert "page 5 of the baseline" in finding.message


@pytest.mark.parametrize(("pictures", "count"), [([1], 0), ([1, 4], 1), ([None], 1), ([], 0)])
def test_a_picture_counts_among_the_exhibits_only(pictures, count):
    parts = [Section(kind="letter", page=1), Section(kind="exhibit", page=3)]
    assert len(list(reading.unread_picture(result(parts, picture_pages=pictures)))) == count


@pytest.mark.parametrize("doubt", ["insertions_unmarked", "deletions_unmarked"])
def test_a_lost_mark_is_one_finding_that_quotes_the_legend(doubt):
    convention = Convention(["underline"], ["strike"], "legend", "New text is underlined.")
    [finding] = reading.lost_marks(result([draft(RULES, doubts=[doubt])], convention))
    assert (finding.code, finding.quote) == (doubt, convention.legend)
    assert "Rules 1 and 2" in finding.message
    assert list(reading.lost_marks(result([draft(RULES)], convention))) == []


def test_an_open_bracket_names_its_rule():
    parts = [draft(RULES)]
    assert list(reading.unbalanced_bracket(result(parts))) == []
    parts[0].content[0].doubts = ["unbalanced_bracket"]
    [finding] = reading.unbalanced_bracket(result(parts))
    assert (finding.rule, finding.quote) == ("1", "8")


@pytest.mark.parametrize(
    ("run", "count"),
    [
        (Run("insert", "750", "underline", doubtful=True), 1),
        (Run("delete", "$0.25", "strike", doubtful=True), 1),
        (Run("insert", "750", "underline"), 0),
        (Run("insert", "lots", "underline", doubtful=True), 0),
        (Run("keep", "750", doubtful=True), 0),
    ],
)
def test_only_a_changed_figure_is_an_ocr_doubt(run, count):
    rule = Section(kind="rule", id="4", content=[Paragraph([run])])
    assert len(list(reading.ocr_doubt(result([rule], scanned_pages=[1])))) == count


@pytest.mark.parametrize("bar", ["███", "█", "REDACTED"])
def test_a_redaction_is_anchored_to_its_place(bar):
    parts = [draft(f"{RULES} The cap is {bar} lots.")]
    [finding] = reading.redacted(result(parts))
    assert (finding.rule, finding.quote) == ("2", f"The cap is {bar} lots.")
    assert text_at(parts, finding.anchor, "after") == bar


def test_the_word_redacted_in_a_sentence_is_no_redaction():
    assert list(reading.redacted(result([draft(f"{RULES} A redacted copy is posted.")]))) == []
