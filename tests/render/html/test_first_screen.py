from datetime import date

import pytest
from msgspec.structs import replace

from drafts import draft
from render.html.results import amendment, anchor, paragraph, part, result
from render.html.trees import of_class, parsed, texts
from ruledelta.model import Delta, Finding, Product, Session, Source, Spec, Unread, Value

ROWS = f"{of_class('deltas')}/tbody/tr"
ATTENTION = "//section[@aria-labelledby='attention-heading']"


def points(figure):
    return Value(figure, "index_points")


def tick(qualifier=None, before="0.05", after="0.25", **more):
    delta = Delta("Oats", "tick_size", qualifier, points(before), points(after), True, None, None)
    return replace(delta, **more)


def spec(field, qualifier, value):
    return Spec(field, qualifier, value, "index_points", value, None, None)


def test_the_title_and_the_headings_keep_their_order():
    assert texts(parsed(amendment()), "//h1 | //h2") == [
        "Prairie Grain Exchange, LLC Oat Futures: tick size raised, position limit changed; "
        "Rules 7104 and 7105 amended",
        *("What changes", "Needs attention", "The text"),
    ]


def test_a_changed_term_comes_with_its_other_tiers_and_its_moved_boundary():
    specs = [
        spec("tick_size", None, "0.25"),
        spec("tick_size", "premium of 3.00 or less", "0.05"),
        spec("strike_interval", None, "5"),
    ]
    boundary = tick("tick size boundary", "2.00", "3.00", field="other")
    filing = result(products=[Product("Oats", ["OT"], specs)], deltas=[boundary, tick()])
    assert texts(parsed(filing), ROWS) == [
        "Oats OT",
        "Tick size 0.05 index points 0.25 index points",
        "Tick size boundary 2.00 index points 3.00 index points",
        "Tick size Premium of 3.00 or less No change 0.05 index points",
    ]


def test_a_row_says_why_it_is_uncertain_and_when_it_starts():
    hours = Session("17:00", "17:45", opens_day="sunday", closes_day="friday")
    deltas = [
        tick(certain=False, doubts=["product", "ocr"], effective_month="2025-12"),
        tick(field="trading_hours", session=hours, effective=date(2025, 6, 2)),
    ]
    tree = parsed(result(deltas=deltas))
    assert texts(tree, of_class("remarks")) == [
        "From the December 2025 contract month Uncertain Check its product and its digits "
        "(read with low confidence).",
        "Sunday 17:00 to Friday 17:45 From June 2, 2025",
    ]
    assert texts(tree, f"{of_class('starts')}//dl/div") == [
        "June 2, 2025 Trading hours.",
        "December 2025 contract month Tick size.",
    ]


def test_no_raw_code_shows():
    deltas = [tick("spot_month, btic", field="storage_rate")]
    assert (
        texts(parsed(result(deltas=deltas)), f"{ROWS}/th")[1] == "Storage rate (spot month, BTIC)"
    )


def test_what_was_not_read_stands_above_the_slips_and_each_figure_links_to_its_words():
    sections = [part(paragraph("The band widens by 7 and then by 9."))]
    filing = result(
        *sections,
        unread=[Unread(n, None, "The band widens", None, 1, anchor(sections, n)) for n in "79"],
        findings=[
            Finding("spec_conflict", "error", "Two sizes."),
            Finding("ocr_doubt", "warning", "A doubtful figure."),
        ],
    )
    tree = parsed(filing)
    assert texts(tree, f"{ATTENTION}//*[self::h3 or self::b]") == [
        *("What could not be read", "Figure read with doubt", "2 figures not placed.", "7", "9"),
        *("Slips in the filing", "Terms conflict"),
    ]
    for link in tree.xpath(f"{of_class('unread')}//b/a"):
        assert texts(tree, f"//mark[@data-quotes='{link.get('href')[1:]}']") == [link.text]


@pytest.mark.parametrize(
    "gap",
    [
        {"unread": [Unread("7", None, "7", None, None)]},
        {"source": Source("a.pdf", "00", 2, "pdf", picture_pages=[1])},
        {"source": Source("a.pdf", "00", 2, "pdf", unreadable_pages=[2])},
        {"deltas": [tick(certain=False)]},
    ],
)
def test_the_checks_never_find_nothing_while_something_was_not_read(gap):
    assert "The checks found nothing" in texts(parsed(result()), ATTENTION)[0]
    (attention,) = texts(parsed(result(**gap)), ATTENTION)
    assert "found nothing" not in attention and "What could not be read" in attention


RULES = """
1|1.|Grades.|The grade is {--amber--}{++red++}.
3<2|{--2.--}{++3.++}|Fees.|See Rule {--8--}{++9++}.
4|4.|Records.|Tickets are white{++,++} or blue. A member {--may--}{++shall++} keep them.
5|{++5.++}|{++Badges.++}|
  5(a)|{++(a)++}||{++No guest may wear one.++}
  5(b)|{++(b)++}||{++They are green.++}
"""


def test_obligations_come_first_and_editorial_changes_are_labelled_and_folded():
    tree = parsed(result(draft(RULES)))
    assert texts(tree, f"{of_class('sentences')}[not(ancestor::details)]/li") == [
        "Duty A member mayshall keep them.",
        "Prohibition added No guest may wear one.",
        "Wording added They are green.",
        "Wording The grade is amberred.",
    ]
    assert texts(tree, f"{of_class('overview')}//summary") == [
        "1 more change: punctuation",
        "1 more change: wording",
        "1 rule with editorial changes only: renumbering, citation",
    ]


def test_the_count_of_rules_is_that_of_the_list():
    tree = parsed(result(draft(RULES)))
    assert texts(tree, of_class("headline"))[0] == "3 rules amended, 1 added."
    assert sorted(texts(tree, f"{of_class('rules')}{of_class('tag')}")) == [
        "Added",
        *["Amended"] * 3,
    ]


def test_a_figure_that_the_table_gives_is_not_given_again_unfolded():
    shown = texts(parsed(amendment()), f"{of_class('sentences')}[not(ancestor::details)]/li/p")
    assert "All months · 5,000" in shown and not any("0.25" in text for text in shown)
