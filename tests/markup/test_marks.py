import pytest

from filings import BOTH, BRACKETS, STRIKES, letter, marked, read, rules


def sides(text, legend=BRACKETS, **options):
    rule = rules(legend, "Rule 7. Limits", text, **options)["7"]
    return rule.before, rule.after


@pytest.mark.parametrize(
    ("text", "before", "after"),
    [
        ("It is [5] <u>7</u> lots.", "It is 5 lots.", "It is 7 lots."),
        ("It is <u>7</u> [5] lots.", "It is 5 lots.", "It is 7 lots."),
        ("It is 10[0] <u>5</u> lots.", "It is 100 lots.", "It is 105 lots."),
        ("It is $<u>5</u> [1].00 each.", "It is $1.00 each.", "It is $5.00 each."),
        ("It is $[5] <u>10</u> each.", "It is $5 each.", "It is $10 each."),
        ("It is [0.5] <u>.25</u> each.", "It is 0.5 each.", "It is .25 each."),
        ("Any lot[s] <u>size</u> will do.", "Any lots will do.", "Any lot size will do."),
        ("A month [in the cycle], then.", "A month in the cycle, then.", "A month, then."),
        ("Pay it[.]<u>; and</u>", "Pay it.", "Pay it; and"),
        ("Oats[,] <u>and</u> rye.", "Oats, rye.", "Oats and rye."),
        ("It ends <u>at noon</u>.", "It ends.", "It ends at noon."),
        ("A day [which]<u>that </u>ends.", "A day which ends.", "A day that ends."),
        ("A ([very] long) day.", "A (very long) day.", "A (long) day."),
        ("[Old [inner] words.] <u>New.</u>", "Old inner words.", "New."),
        ("See <u>the [month] box</u>.", "See.", "See the [month] box."),
        ("It is [sic] <u>so</u>.", "It is [sic].", "It is [sic] so."),
    ],
)
def test_both_sides_read_cleanly(text, before, after):
    assert sides(text) == (before, after)


@pytest.mark.parametrize(
    "paragraphs",
    [
        ("[First goes.", "Second goes.]", "Third <u>one</u> stays."),
        ("[First goes.", "[Second goes.]", "Third <u>one</u> stays."),
    ],
)
def test_a_deletion_runs_over_paragraphs(paragraphs):
    rule = rules(BRACKETS, "Rule 7. Limits", *paragraphs)["7"]
    assert rule.before == "First goes.\nSecond goes.\nThird stays."
    assert (rule.after, rule.before_certain) == ("Third one stays.", True)


def test_a_deletion_may_take_whole_rules():
    found = rules(
        BRACKETS, "[Rule 7. Limits", "None.", "Rule 8. Fees", "None.]", "<u>Rule 9. X</u>"
    )
    assert [rule.status for rule in found.values()] == ["deleted", "deleted", "added"]


def test_an_unclosed_bracket_harms_only_its_own_rule():
    found = rules(
        BRACKETS, "Rule 7. Hours", "Open at [8 <u>9</u> sharp.", "Rule 8. Fees", "None] due."
    )
    assert (found["7"].after, found["7"].before_certain) == ("Open at 9 sharp.", False)
    assert found["8"].after == "None] due."


def test_brackets_are_text_where_deletions_are_struck():
    assert sides("In [month], ~~5~~ <u>7</u>.", STRIKES) == ("In [month], 5.", "In [month], 7.")


def test_struck_brackets_leave_the_text():
    assert sides("Pay it[~~.~~]<u>; and</u>", BOTH) == ("Pay it.", "Pay it; and")
    assert sides("It is ~~[5]~~ <u>7</u> or [~~6~~].", BOTH) == ("It is 5 or 6.", "It is 7 or.")


@pytest.mark.parametrize(
    ("text", "after"),
    [
        ("It is ~~5~~ <u>7</u> in [month].", "It is 7 in [month]."),
        ("It is [5] <u>7</u> lots.", "It is 7 lots."),
        ("Will [count] storms <u>ever</u> occur?", "Will [count] storms ever occur?"),
    ],
)
def test_with_no_legend_the_page_decides(text, after):
    assert rules("Rule 7. Limits", text)["7"].after == after


def test_brackets_beside_underlines_are_deletions_where_the_legend_names_none():
    assert sides("It is [5] <u>7</u>.", "(Additions are underlined.)") == ("It is 5.", "It is 7.")


def test_a_figure_that_the_letter_shows_replaced_is_a_change():
    text = marked(*letter("The appendix to Chapter 4 now reads so.", "Ticks are [5] <u>7</u>."))
    assert "Ticks are {--5--}{++7++}." in text


def test_the_option_overrides_the_legend():
    assert sides("It is [5] <u>7</u>.", convention="none") == ("It is [5] 7.",) * 2
    assert sides("It is [5] <u>7</u>.", STRIKES, convention="bracket") == ("It is 5.", "It is 7.")


def test_the_letters_own_prose_has_no_marks():
    text = marked(
        *letter("We <u>amend</u> a rule [attached]."),
        "Exhibit A",
        BRACKETS,
        "Rule 7. A",
        "[B] <u>C</u>.",
    )
    assert "We amend a rule [attached]." in text
    assert "{--B--}{++C++}." in text


def test_rule_text_set_out_in_the_letter_is_marked_until_the_letter_resumes():
    body = (BRACKETS, "Rule 7. Limits", "It is [5] <u>7</u>.", "We hereby certify <u>this</u> [x].")
    assert "It is {--5--}{++7++}.\n\nWe hereby certify this [x]." in marked(*letter(*body))


def test_a_link_is_inserted_only_inside_an_insertion():
    kept = sides("See <u>www.example.com/a</u> each [day] <u>week</u>.")
    assert kept[0] == "See www.example.com/a each day."
    assert sides("Pay <u>as shown at</u> <u>www.example.com/a</u>.")[0] == "Pay."


def test_underlined_headings_are_a_style():
    found = rules(
        BRACKETS,
        *("<u>Rule 7. Limits</u>", "It is [5] <u>7</u>."),
        *("<u>Rule 8. Fees</u>", "There are none."),
        *("<u>Rule 9. Hours</u>", "<u>All day.</u>"),
    )
    assert [rule.status for rule in found.values()] == ["amended", "unchanged", "added"]


def test_underlined_run_in_titles_are_a_style_even_beside_a_new_label():
    found = read(
        *(BRACKETS, "Rule 7. Terms", "(a) <u>Size.</u> It is [5] <u>7</u>.", "(b) No change."),
        *("[(c) <u>Crossing.</u> It goes.]", "[(d)] <u>(c) Blocks.</u> It stays."),
    ).rules
    assert [(rule.former_id, rule.title, rule.before) for rule in (found[1], found[4])] == [
        (None, "Size", "It is 5."),
        ("7(d)", "Blocks", "It stays."),
    ]


def test_an_underlined_defined_term_is_a_style():
    before, _ = sides("“<u>Day</u>” means any day<u> of trading</u>.")
    assert before == "“Day” means any day."


def test_with_no_legend_bold_beside_a_strike_is_an_insertion():
    assert rules("Rule 7. Limits", "It is ~~low~~ **high** now.")["7"].before == "It is low now."


def test_an_underlined_numbered_heading_is_a_style_label_and_all():
    found = rules(
        *(BRACKETS, "7102.I. Limits", "<u>1. Daily Limits</u>", "It is [5] <u>7</u>."),
        *("<u>1.a. Reference Prices</u>", "It is the last."),
    )
    assert (found["7102.I.1.a"].title, found["7102.I.1.a"].status) == (
        "Reference Prices",
        "unchanged",
    )


def test_a_footnote_is_marked_if_it_belongs_to_rule_text():
    text = marked(
        *letter("We amend it.¹"),
        *("Exhibit A", BRACKETS, "Rule 7. Limits", "It is [5] <u>7</u> bushels.²"),
        *("¹ See <u>the Act</u>.", "² A bushel is <u>exactly</u> sixty pounds."),
    )
    assert "See the Act." in text
    assert "A bushel is {++exactly ++}sixty pounds." in text


def test_one_underlined_title_among_plain_ones_is_an_insertion():
    found = rules(BRACKETS, "Rule 7. Limits", "It is 5.", "Rule 8. <u>Fees</u>", "There are none.")
    assert found["8"].status == "amended"


@pytest.mark.parametrize(
    ("text", "before"),
    [
        ("It is [30] 15 percent.", "It is 30 percent."),
        ("It is 25 [50] points.", "It is 50 points."),
        ("It is [$1.00] $1.25 each.", "It is $1.00 each."),
        ("It is [ten] fifteen days.", "It is ten days."),
        ("It ends [May 1, 2025] June 2, 2026, at noon.", "It ends May 1, 2025, at noon."),
        ("Use [5% and] 10% and 20%.", "Use 5% and 10% and 20%."),
        ("Use 10, [20,]etc.", "Use 10, 20, etc."),
        ("Use 10, [20,] 30 and so on.", "Use 10, 20, 30 and so on."),
    ],
)
def test_a_value_beside_a_deleted_one_is_inferred_to_be_new(text, before):
    rule = rules(BRACKETS, "Rule 7. Limits", text)["7"]
    assert (rule.before, rule.before_certain) == (before, False)
    assert all(run.evidence == "adjacent_value" for run in rule.runs if run.op == "insert")


@pytest.mark.parametrize(
    ("legend", "text", "doubts"),
    [
        (STRIKES, "It is 5 7.", ["insertions_unmarked", "deletions_unmarked"]),
        (STRIKES, "It is 5 <u>7</u>.", ["deletions_unmarked"]),
        (BRACKETS, "It is 7.", ["insertions_unmarked"]),
        (BRACKETS, "It is <u>now</u> 7.", []),
        ("(additions underlined)", "It is 7.", ["insertions_unmarked"]),
        ("The text is in blackline.", "It is 7.", ["insertions_unmarked", "deletions_unmarked"]),
    ],
)
def test_a_promised_mark_that_is_missing_is_a_doubt(legend, text, doubts):
    assert read(legend, "Rule 7. Limits", text).sections[0].content[-1].doubts == doubts


def test_an_amendment_that_shows_no_marks_is_not_certain():
    found = rules(*letter("We amend Rule 7."), "Exhibit A", "Rule 7. Limits", "It is 7.")
    assert (found["7"].status, found["7"].before_certain) == ("amended", False)
