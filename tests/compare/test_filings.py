"""A marked filing against a baseline."""

import pytest

from drafts import draft
from ruledelta.compare import apply_baseline
from ruledelta.model import Run
from ruledelta.sides import document_text, own_runs, own_text, units

BOOK = """
ch9|Chapter 9|Millet Futures|
  901|901.|Contract Terms|
    901(a)|(a)|Unit.|A lot is 40 tons.
    901(b)|(b)|Limit.|A trader may hold 300 lots in all.
      Hedgers may apply for more.
      The Board rules within a week.
    901(c)|(c)|Blocks.|A block is at least 50 lots.
  902|902.|Delivery|Delivery is by rail.
"""
LOST = ["insertions_unmarked"]
REST = "\n    Hedgers may apply for more.\n    The Board rules within a week."


def settle(filing, doubts=(), baseline=BOOK):
    sections, findings = apply_baseline(
        [draft(filing, doubts=doubts)], [draft(baseline)], whole=False
    )
    return {section.id: section for section, _ in units(sections)}, findings


def blocks(text, doubts=()):
    rules, findings = settle(f"901|901.|Contract Terms|\n  901(c)|(c)|Blocks.|{text}", doubts)
    return rules["901(c)"], [finding.code for finding in findings]


def changes(section):
    return [(r.op, r.text.strip(), r.evidence) for r in own_runs(section) if r.op != "keep"]


@pytest.mark.parametrize(
    ("text", "doubts", "expected", "codes"),
    [
        ("A block is at least 50 lots.", [], [], []),
        ("A block is at least 50 lots.", LOST, [], []),
        (
            "A block is at least {--50--}{++20++} lots.",
            [],
            [("delete", "50", "bracket"), ("insert", "20", "underline")],
            [],
        ),
        (
            "A block is at least {--5--}{~~2~~}0 lots in one month.",
            LOST,
            [
                ("delete", "5", "bracket"),
                ("insert", "2", "baseline"),
                ("insert", "in one month", "baseline"),
            ],
            [],
        ),
        (
            "A block is at least {--50--}{~~20 lots~~}.",
            LOST,
            [("delete", "50", "bracket"), ("insert", "20", "baseline")],
            [],
        ),
        ("{~~A block is at least 50 lots.~~}", LOST, [], []),
        (
            "A new block now is at least 50 lots.",
            LOST,
            [("insert", "new", "baseline"), ("insert", "now", "baseline")],
            [],
        ),
        (
            "A block is at least 20 lots.",
            LOST,
            [("delete", "50", "unmarked"), ("insert", "20", "unmarked")],
            ["baseline_mismatch"],
        ),
        (
            "A block is at least {++20++} lots.",
            [],
            [("delete", "50", "unmarked"), ("insert", "20", "underline")],
            ["baseline_mismatch"],
        ),
        (
            "A block is at least {--40--}{++20++} lots.",
            [],
            [("delete", "50", "baseline"), ("insert", "20", "underline")],
            ["baseline_mismatch"],
        ),
        (
            "A block is at least 50 20 lots.",
            [*LOST, "deletions_unmarked"],
            [("delete", "50", "adjacent_value"), ("insert", "20", "baseline")],
            ["deletions_unmarked"],
        ),
    ],
)
def test_the_baseline_decides_what_the_marks_do_not(text, doubts, expected, codes):
    section, found = blocks(text, doubts)
    assert (changes(section), found) == (expected, codes)
    assert own_text(section, "before") == "A block is at least 50 lots."
    assert (section.doubts, section.status) == ([], "amended" if expected else "unchanged")


def test_a_mismatch_quotes_both_texts():
    _, [finding] = settle("901(c)|901(c)|Blocks.|A block is at least 20 lots.")
    assert finding.rule == "901(c)"
    assert '"20" where the baseline has "50"' in finding.message


@pytest.mark.parametrize(
    "filing",
    [
        "901|901.||\n  901(a)|(a)||No change.\n  901(c)|(c)|Blocks.|A block is at least 50 lots.",
        "901|901.||\n  901(b)|(b)|Limit.|A trader may hold 300 lots in all.\n    * * *",
        "901|901.||\n  901(b)|(b)|Limit.|\n    * * *\n    The Board rules within a week.",
        f"901|901.||\n  901(b)|(b)|Limit.|A trader * * * in all.{REST}",
        "902|902.|Delivery|Delivery is by rail.\n901|901.|Contract Terms|No change.",
        "ch9|Chapter 9|Millet Futures|\n  (additions underlined)\n  902|902.|Delivery|",
    ],
)
def test_what_a_filing_leaves_out_is_not_deleted(filing):
    sections, findings = apply_baseline([draft(filing)], [draft(BOOK)], whole=False)
    assert document_text(sections, "marked") == document_text([draft(filing)], "marked")
    assert findings == []


def test_a_paragraph_dropped_in_silence_is_a_mismatch():
    rules, [finding] = settle(
        "901|901.||\n  901(b)|(b)|Limit.|A trader may hold 300 lots in all.\n"
        "    The Board rules within a week."
    )
    assert changes(rules["901(b)"]) == [("delete", "Hedgers may apply for more.", "unmarked")]
    assert finding.code == "baseline_mismatch"


@pytest.mark.parametrize(("doubts", "codes"), [(LOST, []), ([], ["baseline_mismatch"])])
def test_a_unit_that_the_baseline_lacks_is_added(doubts, codes):
    filing = "901|901.||\n  901(d)|(d)|Fees.|None at first.\n    901(d)(1)|(1)||Then one cent."
    rules, findings = settle(filing, doubts)
    assert [rules[n].status for n in ("901(d)", "901(d)(1)")] == ["added", "added"]
    assert [finding.code for finding in findings] == codes


def test_a_stated_former_number_wins():
    filing = (
        "902|902.|Makers|Makers are named yearly.\n903<902|90{--2--}{~~3~~}.|Delivery|No change."
    )
    rules, findings = settle(f"ch9|Chapter 9||\n  {filing.replace(chr(10), chr(10) + '  ')}", LOST)
    assert (rules["902"].status, rules["903"].former_id, findings) == ("added", "902", [])


def test_an_earlier_filing_does_not_speak_for_what_it_left_out():
    earlier = (
        "901|901.||\n  901(a)|(a)||No change.\n  901(c)|(c)|Blocks.|At least {--9--}{++50++} lots."
    )
    filing = (
        "901|901.||\n  901(a)|(a)|Unit.|A lot is 40 tons.\n  901(c)|(c)|Blocks.|At least 50 lots."
    )
    rules, findings = settle(filing, LOST, earlier)
    assert (rules["901(a)"].doubts, changes(rules["901(a)"])) == (LOST, [])
    assert rules["901(c)"].doubts == []
    assert [(f.code, f.rule) for f in findings] == [("not_in_baseline", "901(a)")]


@pytest.mark.parametrize("whole", [False, True])
def test_a_number_used_for_something_else_is_not_compared(whole):
    filing = [draft("901|901.|Copper Contract Terms|\n  901(a)|(a)|Unit.|A lot is 25,000 pounds.")]
    sections, [finding] = apply_baseline(filing, [draft(BOOK)], whole=whole)
    assert sections == filing
    assert (finding.code, finding.rule) == ("wrong_baseline", "901")
    assert "Millet" in finding.message and "Copper" in finding.message
    assert "for something else, so it was not compared." in finding.message


def test_a_new_title_on_the_same_text_is_not_a_wrong_baseline():
    _, findings = settle("902|902.|Shipment|Delivery is by rail.")
    assert [finding.code for finding in findings] == ["baseline_mismatch"]


def test_a_baseline_with_none_of_the_rules_is_named():
    _, findings = settle("55|55.|Audits|Books are kept five years.")
    assert [finding.code for finding in findings] == ["wrong_baseline"]


def test_rows_that_a_filing_leaves_out_are_not_deleted():
    table = "5|5.|Limits|\n  Product\tLimit\n"
    book = table + "  Oats\t600\n  Flax\t400\n  Hemp\t200"
    rules, [finding] = settle(table + "  Flax\t{--400--}{++450++}\n  Hemp\t250", baseline=book)
    assert own_text(rules["5"], "before") == "Product\tLimit\nFlax\t400\nHemp\t200"
    assert '"250" where the baseline has "200"' in finding.message


def test_a_product_under_a_generic_heading_is_told_by_its_text():
    book = "ch9|Chapter 9|Millet Futures|\n  901|901.|Terms|Millet lots are 40 tons, sent by rail."
    _, findings = settle(
        "901|901.|Terms|Copper is sold by the pound. Copper goes by sea.", (), book
    )
    assert [finding.code for finding in findings] == ["wrong_baseline"]


def test_a_citation_in_a_rule_that_the_filing_leaves_out_goes_stale():
    book = f"{BOOK}  903|903.|Reports|Blocks under Rule 901(c) are reported."
    filing = "901|901.||\n  901(c)|{--(c)--}|{--Blocks.--}|{--A block is at least 50 lots.--}"
    rules, findings = settle(filing, (), book)
    assert rules["901(c)"].status == "deleted"
    assert [finding.code for finding in findings] == ["stale_reference"]


@pytest.mark.parametrize(("letter", "codes"), [("c", ["baseline_mismatch"]), ("d", [])])
def test_a_new_unit_needs_a_free_number(letter, codes):
    _, findings = settle(f"901|901.||\n  901({letter})|{{++({letter})++}}||{{++No fee is due.++}}")
    assert [finding.code for finding in findings] == codes


def test_one_rewording_in_several_rules_is_one_finding():
    book = "1|1.|Hours|The Board sets the hours.\n2|2.|Fees|Fees go to the Board each month."
    _, [finding] = settle(book.replace("Board", "Council"), (), book)
    assert "Rules 1 and 2" in finding.message


@pytest.mark.parametrize(
    ("word", "read", "code"),
    [
        ("50", "56", "baseline_mismatch"),
        ("least", "Ieast", "ocr_doubt"),
        ("least", "most", "baseline_mismatch"),
    ],
)
def test_a_word_that_ocr_probably_misread_is_no_mismatch(word, read, code):
    filing = draft("901(c)|901(c)|Blocks.|A")
    start, end = "A block is at least 50 lots.".split(word)
    runs = [Run("keep", start), Run("keep", read, doubtful=True), Run("keep", end)]
    filing.content[0].content[0].runs = runs
    _, [finding] = apply_baseline([filing], [draft(BOOK)], whole=False)
    assert finding.code == code


def test_stars_after_a_new_unit_do_not_make_it_amended():
    rules, _ = settle(
        "901|901.|Contract Terms|\n  901(d)|{++(d)++}||{++No fee is due.++}\n    * * *"
    )
    assert rules["901(d)"].status == "added"


def test_an_empty_cell_where_strikes_are_lost():
    table = "901|901.|Contract Terms|\n  Lot\t40 tons\t\n  Tick\t5 cents\tnew"
    old = "901|901.|Contract Terms|\n  Lot\t40 tons\n  Tick\t5 cents"
    rules, _ = settle(table, ["insertions_unmarked", "deletions_unmarked"], old)
    assert changes(rules["901"]) == [("insert", "new", "baseline")]
