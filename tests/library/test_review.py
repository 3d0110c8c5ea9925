import copy
import hashlib
import json
from datetime import date

import pytest
from msgspec.structs import replace

from reviews import EFFECTIVE, SOURCE, Reviewer, oats, oats_and_rye
from ruledelta import InputError
from ruledelta.anchors import text_at
from ruledelta.filings import each_filing, join_filings
from ruledelta.library import ConflictError, Decision, Library
from ruledelta.library.review import reviewed
from ruledelta.library.review.desk import Desk, stamp
from ruledelta.library.review.fitting import occurrences
from ruledelta.library.review.log import Amount, Statement

REPORTING = Statement(
    product="Oat Futures",
    symbols=("OAT",),
    field="block_report_time",
    after=Amount("15", "minutes"),
    effective=EFFECTIVE,
)


@pytest.fixture
def me(tmp_path):
    with Library(tmp_path / "library.db") as library:
        yield Reviewer(library)


def decided(me):
    return reviewed(me.library.result(me.sha256), me.library.decisions(me.sha256)).result


def changes(me):
    return {d.field: (d.after and d.after.value, d.certain) for d in decided(me).deltas}


def specs(me):
    return {(p.name, s.field): s.value for p in decided(me).products for s in p.specs}


def correct(me, name, **parts):
    me.desk.correct(me.key(name), replace(me.row(name).statement, **parts))


def correct_block(me):
    correct(me, "block_minimum", after=Amount("20", "contracts"))


def test_uncertain_terms_unread_figures_and_warnings_are_the_doubts(me):
    assert [row.subject.kind for row in me.review.doubts] == ["term", "unread", "finding"]
    certain = [row.subject.rule for row in me.review.certain]
    assert certain == ["4101", "4103", "4101", "4102"]


def test_a_comment_alone_changes_nothing(me):
    result = me.library.result(me.sha256)
    me.desk.comment("Asked the desk.", me.key("block_minimum"))
    [after] = decided(me).products
    assert after == result.products[0]
    assert [replace(d, symbols=[]) for d in decided(me).deltas] == result.deltas
    assert me.row("block_minimum").comments[0].data.text == "Asked the desk."


def test_the_result_that_was_read_is_left_alone(me):
    correct(me, "block_minimum", product="Rye Futures", symbols=("RYE",))
    me.desk.reject(me.key("position_limit"))
    result = me.library.result(me.sha256)
    untouched = copy.deepcopy(result)
    reviewed(result, me.library.decisions(me.sha256))
    assert result == untouched


def test_an_accepted_row_is_certain_and_a_rejected_one_is_gone_with_its_spec(me):
    me.desk.accept(me.key("block_minimum"))
    me.desk.reject(me.key("position_limit"))
    assert changes(me) == {"block_minimum": ("25", True)}
    assert [field for _, field in specs(me)] == ["contract_size", "block_minimum"]


def test_a_correction_can_move_a_term_to_another_product(me):
    correct(me, "block_minimum", product="Rye Futures", symbols=("RYE",), after=Amount("20"))
    assert specs(me)["Rye Futures", "block_minimum"] == "20"
    assert ("Oat Futures", "block_minimum") not in specs(me)
    assert [product.symbols for product in decided(me).products] == [["OAT"], ["RYE"]]


def test_a_corrected_code_outlasts_later_decisions_on_the_product(me):
    correct_block(me)
    correct(me, "position_limit", symbols=("ZO",))
    me.desk.accept(me.key("block_minimum"))
    assert decided(me).products[0].symbols == ["ZO"]
    assert {tuple(delta.symbols) for delta in decided(me).deltas} == {("ZO",)}
    assert {row.statement.symbols for row in me.review.rows if row.statement} == {("ZO",)}
    correct(me, "contract_size", symbols=("OAT",))
    assert decided(me).products[0].symbols == ["OAT"]


def test_one_correction_holds_for_all_products_alike_and_each_keeps_its_codes(me):
    me.read_again(oats_and_rye())
    row = me.review.doubts[1]
    said = replace(row.statement, after=Amount("20", "contracts"))
    with pytest.raises(InputError, match="its own product"):
        me.desk.correct(row.subject.key, replace(said, product="Barley Futures"), alike=True)
    me.desk.correct(row.subject.key, said, alike=True)
    found = [(d.product, d.symbols, d.after.value) for d in decided(me).deltas[1:]]
    assert found == [("Oat Futures", ["OAT"], "20"), ("Rye Futures", ["RYE"], "20")]
    me.desk.undo()
    assert [d.after.value for d in decided(me).deltas[1:]] == ["25", "25"]


def test_a_change_corrected_to_equal_sides_is_a_term_that_stands(me):
    correct(me, "block_minimum", before=Amount("25", "contracts"))
    assert "block_minimum" not in changes(me)
    assert specs(me)["Oat Futures", "block_minimum"] == "25"


def test_an_unread_figure_is_placed_or_dismissed(me):
    me.desk.correct(me.key("unread"), replace(REPORTING, field="fee", after=Amount("250", "USD")))
    assert (changes(me)["fee"], decided(me).unread) == (("250", True), [])
    me.desk.clear(me.key("unread"))
    assert ("fee" in changes(me), len(decided(me).unread)) == (False, 1)
    me.desk.reject(me.key("unread"))
    assert ("fee" in changes(me), decided(me).unread) == (False, [])


def test_a_missed_change_is_tied_to_the_words_that_were_chosen(me):
    sections = me.review.result.sections
    second = list(occurrences(sections, "contracts"))[1]
    me.desk.add(REPORTING, "", second)
    added = decided(me).deltas[-1]
    assert (added.rule, added.after.anchor) == ("4102", second)
    assert text_at(sections, added.after.anchor, "after") == added.after.quote == "contracts"


@pytest.mark.parametrize(
    ("statement", "words", "cause"),
    [
        (REPORTING, "contracts", "stand in 2 places"),
        (REPORTING, "within 16 minutes", "does not have these words"),
        (REPORTING, " ", "needs its words"),
        (replace(REPORTING, field="block_minimum"), "15 minutes", "another row gives this term"),
    ],
)
def test_a_change_that_cannot_be_added_says_why(me, statement, words, cause):
    with pytest.raises(InputError, match=cause):
        me.desk.add(statement, words)
    assert me.review.log == []


def test_a_rejected_row_cannot_come_back_beside_the_one_that_replaced_it(me):
    me.desk.reject(me.key("block_minimum"))
    key = me.key("block_minimum")
    me.desk.add(replace(REPORTING, field="block_minimum", effective=None), "15 minutes")
    with pytest.raises(InputError, match="another row gives this term"):
        me.desk.accept(key)


def test_undo_walks_back_and_the_log_only_grows(me):
    correct_block(me)
    me.desk.add(REPORTING, "within 15  MINUTES")
    me.desk.accept_certain()
    for _ in range(3):
        me.desk.undo()
    assert [row.verdict for row in me.review.rows] == [None] * 7
    assert [line.action for line in me.review.log] == ["correct", "add", "accept", *["undo"] * 3]
    with pytest.raises(InputError, match="nothing to undo"):
        me.desk.undo()


def test_sign_off_waits_for_the_doubts_and_records_both_hashes(me):
    me.desk.accept_certain()
    with pytest.raises(InputError, match="3 doubts"):
        me.desk.sign_off()
    correct_block(me)
    me.sign()
    signed = me.library.decisions(me.sha256)[-1]
    text = json.dumps(signed.data["approved"], sort_keys=True, separators=(",", ":"))
    assert signed.data["approved_sha256"] == hashlib.sha256(text.encode()).hexdigest()
    assert signed.data["source_sha256"] == hashlib.sha256(SOURCE).hexdigest()
    assert '"after":{"unit":"contracts","value":"20"}' in text
    assert (signed.reviewer, me.library.filing(me.sha256).approved) == ("reviewer", True)


def test_a_signed_filing_is_locked_until_it_is_reopened_with_a_reason(me):
    me.sign()
    with pytest.raises(InputError, match="is signed off"):
        correct_block(me)
    with pytest.raises(InputError, match="reason is empty"):
        me.desk.reopen(" ")
    me.desk.reopen("The desk disagrees.")
    assert not me.library.filing(me.sha256).approved
    assert me.review.last is None
    correct_block(me)
    assert changes(me)["block_minimum"] == ("20", True)


def test_a_decision_made_on_an_old_view_is_refused(me):
    other = Desk(me.library, me.sha256, "other tab", stamp(me.review))
    correct_block(me)
    with pytest.raises(ConflictError):
        other.reject(me.key("block_minimum"))
    before_rereading = Desk(me.library, me.sha256, "other tab", stamp(me.review))
    me.read_again(misread("position_limit", "990"))
    with pytest.raises(ConflictError):
        before_rereading.accept_certain()
    assert len(me.review.log) == 1


def misread(field, value=None, **parts):
    result = oats()
    [delta] = [delta for delta in result.deltas if delta.field == field]
    [spec] = [spec for spec in result.products[0].specs if spec.field == field]
    delta.after.value = spec.value = value or spec.value
    for name, part in parts.items():
        setattr(delta, name, part)
        setattr(spec, name, part)
    return result


def test_a_sign_off_survives_a_reading_that_differs_only_in_quotes_and_order(me):
    correct_block(me)
    me.desk.add(REPORTING, "15 minutes")
    me.sign()
    result = oats()
    result.deltas.reverse()
    result.findings[0].message = "Reworded."
    for delta in result.deltas:
        delta.after.quote, delta.before.quote, delta.page = delta.after.value, None, 4
    me.read_again(result)
    assert me.library.filing(me.sha256).approved
    assert [row for row in me.review.rows if row.is_misfit or row.is_open] == []


@pytest.mark.parametrize("value", ["20", "52"])
def test_a_correction_overrules_a_new_reading_of_the_same_term(me, value):
    correct_block(me)
    me.sign()
    me.read_again(misread("block_minimum", value))
    assert changes(me)["block_minimum"] == ("20", True)
    assert me.review.state == "signed"


def test_an_added_change_is_not_doubled_when_a_later_release_finds_it(me):
    me.desk.add(REPORTING, "within 15 minutes")
    result = oats()
    found = replace(result.deltas[0].after, value="15", unit="minutes", quote="15 minutes")
    result.deltas.append(
        replace(result.deltas[1], field="block_report_time", before=None, after=found)
    )
    me.read_again(result)
    assert [d.certain for d in decided(me).deltas if d.field == "block_report_time"] == [True]


def test_an_acceptance_does_not_pass_to_another_value(me):
    me.sign()
    me.read_again(misread("position_limit", "990"))
    entry = me.library.filing(me.sha256)
    assert (entry.approved, entry.review) == (False, "stale")
    assert me.row("position_limit").verdict is None
    assert me.row("position_limit", misfit=True).verdict == "accepted"


def test_a_correction_that_was_cleared_lends_nothing_to_a_new_reading(me):
    correct_block(me)
    me.desk.clear(me.key("block_minimum"))
    me.desk.accept(me.key("block_minimum"))
    me.read_again(misread("block_minimum", "52"))
    assert changes(me)["block_minimum"] == ("52", False)


def test_a_filing_that_is_moved_after_sign_off_is_not_approved(me):
    me.sign()
    me.library.place(me.sha256, effective=date(2025, 6, 2))
    assert (me.review.state, me.library.filing(me.sha256).approved) == ("stale", False)


def test_a_date_that_a_reviewer_gives_moves_the_changes_and_is_logged(me):
    me.desk.place("XOAT", date(2025, 6, 2))
    assert {change.effective for change in me.library.changes()} == {date(2025, 6, 2)}
    assert me.review.log[0].data.effective == date(2025, 6, 2)


def test_decisions_flow_into_terms_changes_and_reconcile(me, tmp_path):
    correct_block(me)
    me.desk.reject(me.key("position_limit"))
    me.desk.reject(me.key("4101"))
    master = tmp_path / "master.csv"
    master.write_text("code,field,value\nOAT,block_minimum,20\n")

    def answers(approved):
        terms = me.library.terms(on=EFFECTIVE, approved=approved)
        changed = me.library.changes(approved=approved)
        compared = me.library.reconcile(master, on=EFFECTIVE, approved=approved)
        return (
            {term.field: term.value for term in terms},
            {(change.what, change.rule, change.after_number) for change in changed},
            [comparison.outcome for comparison in compared],
        )

    terms = {"contract_size": "5000", "block_minimum": "20"}
    expected = (terms, {("term", "4102", 20), ("rule", "4102", None)}, ["agrees"])
    assert (answers(False), answers(True)) == (expected, ({}, set(), ["unknown"]))
    me.sign()
    assert answers(True) == expected


def test_a_correction_that_no_longer_fits_is_shown_and_blocks_sign_off(me):
    correct_block(me)
    me.read_again(misread("block_minimum", qualifier="spread", certain=True))
    lost = me.row("block_minimum", misfit=True)
    assert lost.statement.after.value == "20"
    assert changes(me)["block_minimum"] == ("25", False)
    for name in ("block_minimum", "unread", "finding"):
        me.desk.accept(me.key(name))
    with pytest.raises(InputError, match="1 doubt "):
        me.desk.sign_off()
    me.desk.set_aside(lost.subject.key)
    me.desk.sign_off()
    assert me.row("block_minimum", misfit=True).verdict == "set_aside"


def test_a_rejected_reading_does_not_come_back_as_certain(me):
    me.desk.reject(me.key("position_limit"))
    me.read_again(misread("position_limit", qualifier="all_months"))
    assert changes(me)["position_limit"] == ("900", False)
    assert me.row("position_limit").is_doubt


def test_each_filing_of_a_file_keeps_its_own_rows(me):
    me.desk.reject(me.key("position_limit"))
    both = join_filings([oats(), oats()])
    one, two = each_filing(reviewed(both, me.library.decisions(me.sha256)).result)
    assert [len(part.deltas) for part in (one, two)] == [1, 2]
    assert [len(part.products[0].specs) for part in (one, two)] == [2, 3]


def test_the_stored_form_of_a_decision_keeps_its_meaning():
    """This is what libraries hold. It must be read the same way for good."""
    said = {"product": "Oat Futures", "symbols": ["OAT"], "field": "block_minimum"}
    said |= {"qualifier": None, "effective": "2025-05-01", "effective_month": None}
    said |= {"before": {"value": "50", "unit": "contracts"}}
    row = {"kind": "term", "words": ["at least 25 contracts"], "rule": "4102"}
    row["statement"] = said | {"after": {"value": "25", "unit": "contracts"}}
    data = {"rows": [row], "statement": said | {"after": {"value": "20", "unit": "contracts"}}}
    log = [("correct", data), ("from_a_later_release", {"rows": 3}), ("sign_off", {})]
    decisions = [
        Decision(id=number, sha256="", at=None, reviewer="a", action=action, data=data)
        for number, (action, data) in enumerate(log, 1)
    ]
    outcome = reviewed(oats(), decisions)
    assert [delta.after.value for delta in outcome.result.deltas] == ["900", "20"]
    assert not outcome.approved
