"""Text that was inserted and then struck, a formula's own brackets, and moved text."""

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from filings import BOTH, BRACKETS, STRIKES, read, rules
from ruledelta import pipeline
from ruledelta.outline import rule_records


def sides(text, legend):
    rule = rules(legend, "Rule 7. Limits", text, "It ends at [5] <u>6</u>." * (legend == BRACKETS))
    return tuple(side.split("\n")[0] for side in (rule["7"].before, rule["7"].after))


@pytest.mark.parametrize(
    ("legend", "text", "before", "after"),
    [
        (STRIKES, "It is ~~40~~ <u>~~70~~</u> <u>55</u> lots.", "It is 40 lots.", "It is 55 lots."),
        (STRIKES, "It is ~~40 <u>70</u>~~ <u>55</u> lots.", "It is 40 lots.", "It is 55 lots."),
        (STRIKES, "It is <u>55 ~~70~~</u> ~~40~~ lots.", "It is 40 lots.", "It is 55 lots."),
        (STRIKES, "It is 40 lots <u>~~a day~~</u>.", "It is 40 lots.", "It is 40 lots."),
        (STRIKES, "It is 40 <u>~~70~~</u> lots.", "It is 40 lots.", "It is 40 lots."),
        (STRIKES, "Pay <u>on the ~~first~~ last day</u>.", "Pay.", "Pay on the last day."),
        (STRIKES, "In ~~May~~ <u>~~June~~ July</u> only.", "In May only.", "In July only."),
        (STRIKES, "<u>~~Fees are waived.~~</u> Pay now.", "Pay now.", "Pay now."),
        (BRACKETS, "It is [40] [<u>70</u>] <u>55</u> lots.", "It is 40 lots.", "It is 55 lots."),
        (BRACKETS, "It is [40] <u>[70] 55</u> lots.", "It is 40 lots.", "It is 55 lots."),
        (BRACKETS, "It is [40 <u>70</u>] <u>55</u> lots.", "It is 40 lots.", "It is 55 lots."),
        (
            BOTH,
            "It is [~~40~~] [<u>~~70~~</u>] <u>55</u> lots.",
            "It is 40 lots.",
            "It is 55 lots.",
        ),
    ],
)
def test_withdrawn_text_is_on_neither_side(legend, text, before, after):
    assert sides(text, legend) == (before, after)
    assert [f.code for f in read(legend, "Rule 7. Limits", text).findings] == ["withdrawn_text"]


@pytest.mark.parametrize(
    ("text", "before"),
    [
        ("~~<u>Late Fees.</u> None is due.~~ Pay now.", "None is due. Pay now."),
        ("Pay ~~the “<u>Agent</u>” or~~ us.", "Pay the “Agent” or us."),
        ("Pay ~~the <u>“Agent”</u> or~~ us.", "Pay the “Agent” or us."),
        ("Pay ~~at <u>www.example.com/pay</u>~~ now.", "Pay at www.example.com/pay now."),
        ("It is <u>~~40~~ 55</u> lots.", "It is 40 lots."),
    ],
)
def test_old_text_that_was_always_underlined_is_deleted(text, before):
    assert sides(text, STRIKES)[0].removeprefix("Late Fees. ") == before


def test_a_withdrawn_rule_leaves_no_trace_and_a_deleted_one_keeps_its_underlined_heading():
    found = rules(
        *(STRIKES, "<u>~~Rule 7. Limits~~</u>", "~~There are none.~~"),
        *("<u>~~Rule 8. Fees~~</u>", "<u>~~None is due.~~</u>", "Rule 9. Hours", "All <u>day</u>."),
    )
    assert [(r.id, r.title, r.status) for r in found.values()] == [
        ("7", "Limits", "deleted"),
        ("9", "Hours", "amended"),
    ]


def test_a_document_that_is_withdrawn_whole_has_no_rules():
    result = read("<u>~~It is waived.~~</u>")
    assert (result.rules, [f.code for f in result.findings]) == ([], ["withdrawn_text"])


def test_a_withdrawn_figure_in_a_cell():
    table = "| Level | Lots |\n|---|---|\n| Spot | ~~40~~ <u>~~70~~ 55</u> |"
    assert rules(STRIKES, "Rule 7. Limits", table)["7"].before == "Level\tLots\nSpot\t40"


@pytest.mark.parametrize(
    "text",
    [
        "The rate is 360 x [R - (N / 90)] each day.",
        "The rate is [A + B] / 2 each day.",
        "The rate is 100 - [R x 4].",
        "Rate = [(A - B) / C] each day.",
        "The rate equals [1 + r/4].",
        "The price is [100 minus the rate] on each day.",
        "The index is $25 * [the variance].",
        "The rate is 2[A + B] each day.",
        "The rate is the notional multiplied by [one minus the haircut].",
        "The payout is max[0, S - K] a lot.",
        "The return is P[t] / P[t-1] each day.",
        "The rate is 4 × [[1 + a] × [1 + b] − 1] each day.",
    ],
)
def test_a_formula_keeps_its_brackets(text):
    assert sides(text, BRACKETS) == (text, text)


@pytest.mark.parametrize(
    ("text", "before", "after"),
    [
        (
            "It is 9 x [1 - D / [360] <u>365</u>].",
            "It is 9 x [1 - D / 360].",
            "It is 9 x [1 - D / 365].",
        ),
        ("It is 9 x [A + B] <u>(A - B)</u>.", "It is 9 x A + B.", "It is 9 x (A - B)."),
        ("It is 9 x [A + B] <u>/ 2</u>.", "It is 9 x [A + B].", "It is 9 x [A + B] / 2."),
        ("It is 9 x [A + B] <u>per lot</u>.", "It is 9 x [A + B].", "It is 9 x [A + B] per lot."),
        ("It is <u>9 x</u> [A + B] a lot.", "It is [A + B] a lot.", "It is 9 x [A + B] a lot."),
        ("[It is 2 x [A] for each.] Pay.", "It is 2 x [A] for each. Pay.", "Pay."),
        ("It is 2 x [A x] B.", "It is 2 x A x B.", "It is 2 x B."),
        ("It is A [+ B] + C.", "It is A + B + C.", "It is A + C."),
        ("It is A + [B +] C.", "It is A + B + C.", "It is A + C."),
        ("It is 9 x [5] <u>7</u>.", "It is 9 x 5.", "It is 9 x 7."),
        ("[It is [A + B] a lot.] Pay it.", "It is [A + B] a lot. Pay it.", "Pay it."),
        ("Pay the price [plus the fee].", "Pay the price plus the fee.", "Pay the price."),
        ("Pay it [with a plus b] plus tax.", "Pay it with a plus b plus tax.", "Pay it plus tax."),
        ("Pay [cash and/or notes] now.", "Pay cash and/or notes now.", "Pay now."),
        ("Pay fees [at all times due] now.", "Pay fees at all times due now.", "Pay fees now."),
        ("Open at all times [from 8 - 9].", "Open at all times from 8 - 9.", "Open at all times."),
        (
            "It is $5 [plus $1/lot] plus tax.",
            "It is $5 plus $1/lot plus tax.",
            "It is $5 plus tax.",
        ),
    ],
)
def test_a_deletion_in_or_beside_a_formula(text, before, after):
    assert sides(text, BRACKETS) == (before, after)


def page(legend, old, new):
    html = f"""<html><p>{legend}<h2>Rule 7. Limits</h2><p>It is <s>40</s> <u>55</u> lots. {old}
        <h2>Rule 8. Fees</h2><p>{new} Pay now."""
    found = rule_records(pipeline.read_sections(html.encode(), "page.html").sections)
    return [(rule.before, rule.after, rule.before_certain) for rule in found]


GREEN = '<span style="color: #080">{}</span>'
DOUBLE = '<span style="text-decoration: underline double">{}</span>'
USUAL = "Additions are underlined and deletions are struck through"


@pytest.mark.parametrize(
    ("legend", "old", "new"),
    [
        (f"{USUAL}; moved text is in green.", GREEN.format("<s>{}</s>"), GREEN),
        (f"{USUAL}. Green text has been moved.", "<s>{}</s>", GREEN),
        (f"{USUAL}, and relocated text is double-underlined.", "<s>{}</s>", DOUBLE),
        (f"Moved text is double underlined. {USUAL}.", "<s>{}</s>", DOUBLE),
        (f"{USUAL}; text that is moved appears in italics.", "<s><i>{}</i></s>", "<i>{}</i>"),
        ("Added or moved text is underlined; deleted text is struck.", "<s>{}</s>", "<u>{}</u>"),
        (f"{USUAL}; moves are in green.", GREEN.format("<u><s>{}</s></u>"), GREEN),
    ],
)
def test_moved_text_follows_the_legend(legend, old, new):
    words = "Reports are due daily."
    assert page(legend, old.format(words), new.format(words)) == [
        (f"It is 40 lots. {words}", "It is 55 lots.", True),
        ("Pay now.", f"{words} Pay now.", True),
    ]


def test_moved_text_that_is_struck_in_neither_place_is_not_certain():
    words = GREEN.format("Reports are due daily.")
    found = page(f"{USUAL}; moved text is in green.", words, words)
    assert [certain for *_, certain in found] == [False, False]


def test_green_is_no_mark_unless_the_legend_says_so():
    assert page(f"{USUAL}.", "", GREEN.format("Note."))[1][:2] == ("Note. Pay now.",) * 2


def test_a_copy_that_lost_the_colour_of_moved_text_is_not_certain():
    found = rules(f"{USUAL}; moved text is in green.", "Rule 7. Limits", "It is ~~4~~ <u>5</u>.")
    assert not found["7"].before_certain


WORDS = st.sampled_from(["late", "fees", "apply", "daily", "to", "each", "open", "lot"])
FORMS = {"keep": "{}", "old": "~~{}~~", "new": "<u>{}</u>", "withdrawn": "<u>~~{}~~</u>"}


@seed(14)
@settings(max_examples=100, deadline=None, database=None)
@given(st.lists(st.tuples(st.sampled_from(list(FORMS)), WORDS), min_size=1, max_size=8))
def test_each_side_has_exactly_its_own_words(pieces):
    pieces = [("keep", "Members pay"), *pieces, ("new", "now"), ("keep", "in cash.")]
    text = " ".join(FORMS[kind].format(word) for kind, word in pieces)
    expected = (" ".join(w for k, w in pieces if k in ("keep", own)) for own in ("old", "new"))
    assert sides(text, STRIKES) == tuple(expected)
