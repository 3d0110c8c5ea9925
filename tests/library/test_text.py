"""What the conformed text is after a filing, and what the library says of it."""

from datetime import date, timedelta

import pytest

from library.drafting import letter
from ruledelta import InputError, pipeline
from ruledelta.model import Delta, Value

LEGEND = "(additions underlined; deletions struck through)"
STARS = r"\* \* \*"
FIRST, SECOND, THIRD = date(2020, 1, 6), date(2021, 3, 1), date(2022, 5, 2)
HEADING = "**Chapter 12. Rye Futures**"
NOTICE = "(a) Notice. A seller shall give notice within five days."
PAYMENT = "(b) Payment. A buyer shall pay by wire. The Clearing House shall confirm. Fees are due."
REPLY = "The Clearing House shall ~~confirm~~ <u>reply</u>."
PANEL = "A party that fails shall answer to the ~~Board~~ <u>Panel</u>."
CHAPTER = (
    HEADING,
    "**1201. Scope**",
    "This chapter governs Rye futures.",
    "**1202. Delivery**",
    NOTICE,
    PAYMENT,
    "(c) Default. A party that fails shall answer to the Board.",
    "**1203. Grades**",
    "| Grade | Mark |\n|---|---|\n| Prime | P |\n| Fair | F |\n| Feed | D |",
)


def restatement(day, *paragraphs):
    dated = f"Revised as of {day:%B} {day.day}, {day.year}"
    return "\n\n".join(["**Tamarack Futures Exchange, LLC**", dated, *paragraphs])


def amendment(*paragraphs, day=SECOND, legend=LEGEND, **options):
    return letter(f"{day:%y}-001", day, "**Exhibit A**", legend, *paragraphs, **options)


TEN_DAYS = amendment("**1202. Delivery**", NOTICE.replace("five", "~~five~~ <u>ten</u>"))


@pytest.fixture
def chapter(add):
    add(restatement(FIRST, *CHAPTER), "chapter.txt")


def codes(found):
    return [note.code for note in found.notes]


@pytest.mark.parametrize(
    ("printed", "id", "text"),
    [
        (
            ["**1202. Delivery**", f"(b) Payment. {STARS} {REPLY} {STARS}"],
            "1202(b)",
            PAYMENT.replace("confirm", "reply"),
        ),
        (
            [f"**Rule 1202(c). Default.** {PANEL}"],
            "1202(c)",
            "(c) Default. A party that fails shall answer to the Panel.",
        ),
        (
            ["**1203. Grades**", "| Grade | Mark |\n|---|---|\n| <u>Seed</u> | <u>S</u> |"],
            "1203",
            "1203. Grades\n\nGrade\tMark\nPrime\tP\nFair\tF\nFeed\tD\nSeed\tS",
        ),
        (
            ["**1203. Grades**", "| Grade | Mark |\n|---|---|\n| ~~Fair~~ | ~~F~~ |"],
            "1203",
            "1203. Grades\n\nGrade\tMark\nPrime\tP\nFeed\tD",
        ),
    ],
)
def test_what_a_filing_leaves_out_stands(library, add, chapter, printed, id, text):
    add(amendment(*printed, legend=LEGEND if "~~" in printed[-1] else "(additions underlined)"))
    found = library.rule(id)
    assert (found.text, found.notes, found.complete, found.since) == (text, [], True, SECOND)
    assert NOTICE in library.rule("Chapter 12").text


def test_an_unmarked_difference_is_reported_with_its_words(library, add, chapter):
    changed = "(a) Notice. A ~~seller~~ <u>member</u> shall give notice within ten days."
    later = add(amendment("**1202. Delivery**", changed, day=THIRD))
    [conflict] = library.conflicts()
    assert conflict.rule == "1202(a)"
    assert '"ten" where the text in force has "five"' in conflict.message
    assert codes(library.rule("1202")) == ["mismatch"]
    assert codes(library.rule("1202", on=SECOND)) == ["mismatch"]
    assert "baseline_mismatch" in {
        finding.code for finding in library.result(later.sha256).findings
    }

    missing = add(TEN_DAYS)
    assert library.conflicts() == []
    assert library.rule("1202").notes == []
    assert "baseline_mismatch" not in {f.code for f in library.result(later.sha256).findings}

    library.remove(missing.sha256)
    assert library.conflicts() == [conflict]


def test_struck_words_that_were_not_in_force_are_reported(library, add, chapter):
    add(amendment("**1202. Delivery**", NOTICE.replace("five", "~~seven~~ <u>ten</u>")))
    [conflict] = library.conflicts()
    assert '"seven"' in conflict.message
    assert '"five"' in conflict.message


def test_an_amendment_of_a_rule_that_is_not_in_force_is_reported(library, add, chapter):
    add(TEN_DAYS.replace("1202", "1209"))
    assert [conflict.rule for conflict in library.conflicts()] == ["1209"]
    assert "mismatch" in codes(library.rule("1209"))


def test_lost_underlines_are_settled(library, add, chapter):
    printed = "(a) Notice. A seller shall give written notice within [five] ten days."
    legend = "(additions underlined; deletions in brackets)"
    added = add(amendment("**1202. Delivery**", printed, legend=legend))
    rule = next(rule for rule in library.result(added.sha256).rules if rule.id == "1202(a)")
    assert (rule.before, rule.before_certain) == (NOTICE.removeprefix("(a) Notice. "), True)
    assert library.rule("1202(a)").text == printed.replace("[five] ", "")
    assert library.conflicts() == []


def test_with_lost_underlines_a_rule_that_was_not_in_force_is_new(library, add, chapter):
    new = ["**1202. Storage**", "(a) Rate. A holder shall pay.", "**1205. Fees**", "None is due."]
    moved = ["**[1202.] 1204. Delivery**", "No change."]
    legend = "(additions underlined; deletions in brackets)"
    add(amendment(HEADING, *new[:2], *moved, legend=legend))
    add(amendment(*new[2:], legend=legend, day=THIRD))
    assert [(change.rule, change.status) for change in library.changes() if not change.field] == [
        ("1202", "added"),
        ("1204", "amended"),
        ("1205", "added"),
    ]
    assert (library.rule("1204(a)").text, library.rule("12").complete) == (NOTICE, True)
    assert library.conflicts() == []


def test_a_later_rulebook_is_no_baseline_for_an_earlier_filing(library, add):
    add(restatement(THIRD, *CHAPTER).replace("five", "thirty"))
    added = add(TEN_DAYS)
    assert library.result(added.sha256).baseline is None
    assert "within ten days" in library.rule("1202(a)", on=SECOND).text
    assert "within thirty days" in library.rule("1202(a)", on=THIRD).text
    [conflict] = library.conflicts()
    assert '"thirty" where the text in force has "ten"' in conflict.message


def test_a_chapter_without_a_letter_is_whole_whatever_it_is_taken_for(library):
    text = restatement(FIRST, *CHAPTER).encode()
    result = pipeline.analyse(text, "chapter.txt")
    result.filing.kind = "circular"
    library.add_result(text, result)
    assert library.rule("12").complete


def test_a_rule_that_is_known_only_from_an_amendment_says_so(library, add):
    add(TEN_DAYS + "\n\n(b) - (c) No change.")
    found = library.rule("1202")
    assert found.text == f"1202. Delivery\n\n{NOTICE.replace('five', 'ten')}\n\n* * *"
    assert (found.complete, codes(found)) == (False, ["partial"])
    assert library.rule("1202(a)").complete
    earlier = library.rule("1202(a)", on=FIRST)
    assert (earlier.text, earlier.complete, codes(earlier)) == (NOTICE, False, ["partial"])
    with pytest.raises(InputError, match="knows 1202 only in part"):
        library.rule("1202(b)")


def test_units_that_are_printed_without_their_rules_find_their_places(library, add):
    def unit(id):
        return f"**{id}. Fees**\n\nThe fee under {id} is ~~due~~ <u>waived</u>."

    add(amendment(HEADING, unit("1204.B")))
    add(amendment(HEADING, unit("1202.C"), unit("1204.A"), day=THIRD))
    headings = [line[:6] for line in library.rule("12").text.split("\n\n") if line[:2] == "12"]
    assert headings == ["1202.C", "1204.A", "1204.B"]


def test_history_follows_a_renumbering(library, add, chapter):
    add(TEN_DAYS)
    new = ["**<u>1202. Storage</u>**", "<u>A holder shall pay for storage.</u>"]
    moved = ["**~~1202.~~ <u>1204.</u> Delivery**", "No change."]
    add(amendment(HEADING, *new, *moved, day=THIRD))
    steps = [(r.effective, r.id, r.status) for r in library.history("1204(a)")]
    assert steps == [
        (FIRST, "1202(a)", "unchanged"),
        (SECOND, "1202(a)", "amended"),
        (THIRD, "1204(a)", "amended"),
    ]
    assert [revision.status for revision in library.history("1202")] == ["added"]
    headings = [line for line in library.rule("12").text.split("\n\n") if line[:2] == "12"]
    assert headings == ["1201. Scope", "1202. Storage", "1203. Grades", "1204. Delivery"]
    with pytest.raises(InputError, match=r"became 1204\(a\) on 2022-05-02"):
        library.rule("1202(a)")


def test_a_number_that_is_reused_starts_afresh(library, add, chapter):
    other = ("**Chapter 12. Cobalt Futures**", "**1202. Margins**", "Cobalt is margined daily.")
    add(restatement(THIRD, *other))
    assert library.rule("12").text == "\n\n".join(other).replace("*", "")
    [revision] = library.history("1202")
    assert (revision.effective, codes(revision)) == (THIRD, ["reused"])
    assert [r.status for r in library.history("1202", on=SECOND)] == ["unchanged", "deleted"]


def test_a_new_chapter_takes_nothing_from_the_one_that_had_its_number(library, add, chapter):
    new = ("Chapter 12. Cobalt Futures", "1201. Scope", "This chapter governs Cobalt futures.")
    add(amendment(*(f"<u>{line}</u>" for line in new), legend="(additions underlined)"))
    assert library.rule("12").text == "\n\n".join(new)
    assert [revision.status for revision in library.history("1201")] == ["added"]


def test_a_rule_changes_on_the_day_of_its_own_delta(library, chapter):
    scope = ("**1201. Scope**", "This chapter governs ~~Rye~~ <u>all</u> futures.")
    text = "\n\n".join([TEN_DAYS, *scope]).encode()
    result = pipeline.analyse(text, "filing.txt")
    result.deltas = [Delta(None, "other", "notice", Value("5", None), None, True, THIRD, "1202(a)")]
    library.add_result(text, result)
    between = library.rule("12", on=THIRD - timedelta(1)).text
    assert ("all futures" in between, "five days" in between) == (True, True)
    assert "ten days" in library.rule("12", on=THIRD).text
    assert [revision.effective for revision in library.history("12")] == [FIRST, SECOND, THIRD]
    assert library.conflicts() == []


def test_each_filing_of_one_file_has_its_own_date(library, add, chapter):
    again = NOTICE.replace("five", "~~ten~~ <u>two</u>")
    add(f"{TEN_DAYS}\n\n{amendment('**1202. Delivery**', again, day=THIRD)}")
    assert "ten days" in library.rule("1202(a)", on=SECOND).text
    assert "two days" in library.rule("1202(a)", on=THIRD).text
    assert library.conflicts() == []
    assert [c.filing for c in library.changes() if c.what == "rule"] == ["21-001", "22-001"]


def test_a_deleted_rule_is_gone_with_its_units(library, add, chapter):
    add(amendment(HEADING, "**~~1202. Delivery~~**", f"~~{NOTICE}~~"))
    assert "Payment" not in library.rule("12").text
    assert library.rule("12").since == SECOND
    with pytest.raises(InputError, match="ended on 2021-03-01"):
        library.rule("1202(b)")


def test_what_a_letter_changes_without_its_text_is_not_passed_over(library, add, chapter):
    add(letter("21-001", SECOND, about="amendments to Rule 1202"))
    assert (codes(library.rule("1202(a)")), codes(library.rule("1201"))) == (["doubt"], [])
    add(letter("22-001", THIRD, about="that Chapter 12 is deleted"))
    assert [revision.status for revision in library.history("1201")] == ["unchanged", "deleted"]


def test_a_change_that_starts_with_a_contract_month_shows_both_texts(library, add, chapter):
    about = "amendments, commencing with the December 2021 contract month"
    add(TEN_DAYS.replace("amendments to its rules", about))
    both = library.rule("1202(a)", on=date(2021, 11, 30))
    assert both.text == NOTICE.replace("five", "ten")
    assert [(text.before_month, text.text) for text in both.earlier] == [("2021-12", NOTICE)]
    assert library.rule("1202(a)", on=date(2021, 12, 1)).earlier == []
    assert library.rule("1202(b)", on=SECOND).earlier == []


def test_a_second_copy_of_a_filing_amends_nothing(library, add, chapter):
    add(TEN_DAYS)
    add(TEN_DAYS.replace("General Counsel", "General  Counsel\n"), "copy.txt")
    assert library.conflicts() == []
    assert [change.what for change in library.changes()].count("rule") == 1
    [original] = [entry for entry in library.filings()[:2] if not entry.is_copy]
    library.remove(original.sha256)
    assert "ten days" in library.rule("1202(a)").text
    assert [change.what for change in library.changes()].count("rule") == 1


def test_a_rule_that_is_set_out_twice_is_amended_once(library, add):
    exhibit = TEN_DAYS[TEN_DAYS.index("**Exhibit A**") :]
    add(f"{TEN_DAYS}\n\n{exhibit.replace('Exhibit A', 'Exhibit B')}")
    assert library.rule("1202").text == f"1202. Delivery\n\n{NOTICE.replace('five', 'ten')}"


def test_a_chapter_that_a_later_rulebook_lacks_is_in_doubt(library, add):
    def rulebook(day, *numbers):
        rules = (
            f"**Chapter {n}. Part {name}**\n\n**{n}01. Duty**\n\nA member shall heed {name}."
            for n, name in zip(numbers, ("One", "Two", "Three", "Four"), strict=False)
        )
        return restatement(day, "**Rulebook**", *rules)

    add(rulebook(FIRST, 1, 2, 3, 4))
    add(rulebook(THIRD, 1, 2, 3))
    assert (codes(library.rule("401")), codes(library.rule("301"))) == (["mismatch"], [])


def test_a_number_is_unique_only_within_an_exchange(library, add, chapter):
    add(restatement(FIRST, *CHAPTER).replace("five", "nine"), exchange="other")
    with pytest.raises(InputError, match="--exchange: OTHER, TAMARACK"):
        library.rule("1202")
    assert "nine" in library.rule("rule 1202 (A).", exchange="other").text
    assert "five" in library.rule("1202", exchange="Tamarack").text


@pytest.mark.parametrize(
    ("words", "rules"),
    [
        ("seller NOTICES", ["1202(a)"]),
        ("five days", ["1202(a)"]),
        ('"wire" (buyer) -pay*', ["1202(b)"]),
        ("wire OR seller", []),
        ("General Counsel", [None]),
    ],
)
def test_a_search_is_plain_words(library, add, chapter, words, rules):
    add(TEN_DAYS)
    assert [hit.rule for hit in library.search(words)] == rules


def test_a_search_says_when_a_wording_stood(library, add, chapter):
    added = add(TEN_DAYS)
    [hit] = library.search("five")
    assert (hit.since, hit.until, hit.excerpt[1::2]) == (FIRST, SECOND, ["five"])
    library.remove(added.sha256)
    assert library.search("ten") == library.search("counsel") == []
