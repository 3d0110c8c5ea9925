"""Each finding on a small filing that has the fault, and on near misses that do not."""

from datetime import date

import pytest

from ruledelta.anchors import text_at
from ruledelta.checks.calendar import business_days
from ruledelta.pipeline import analyse, read_sections

CERTIFIES = "The Exchange certifies that this complies with the Commodity Exchange Act."
VIEWS = "No opposing views were expressed."
PRINCIPLES = "The change is in keeping with Core Principle 9."
POSTED = "A copy of this letter has been posted on the Exchange's website."
STATEMENTS = (CERTIFIES, VIEWS, PRINCIPLES, POSTED)
LEGEND = "(Additions are underlined; deletions are bracketed.)"
HOURS = "Rule 310. Hours\n\nThe market opens at [8:00] <u>8:30</u> a.m."
FEES = "Rule 320. Fees\n\nThe fee is payable monthly."


def filing(
    says="The Exchange amends Rule 310.",
    rules=HOURS,
    *,
    filed="March 3, 2025",
    effective="April 1, 2025",
    route="40.6(a)",
    statements=STATEMENTS,
    legend=LEGEND,
):
    return "\n\n".join(
        [
            filed,
            "Office of the Secretariat, Commodity Futures Trading Commission",
            f"Re: Regulation {route} Submission No. 25-3",
            "Dear Secretary:",
            f"Larkfield Futures Exchange, LLC hereby submits this letter. {says}",
            f"This is effective on {effective}.",
            *statements,
            "Sincerely,",
            "Exhibit A",
            legend,
            rules,
        ]
    )


def chapter(extra="", tick="$0.05 per ton, equal to $2.00 per contract"):
    return (
        "Chapter 9\nWhite Millet Futures\n\n"
        "901. Trading Unit\n\nThe unit of trading shall be 40 tons.\n\n"
        f"902. Price Increments\n\nThe minimum price fluctuation shall be {tick}.\n\n"
        f"903. Delivery\n\nDelivery is by rail. {extra}"
    )


def listing(says="", rules=None):
    says = f"It certifies the initial listing of White Millet Futures. {says}"
    return filing(says, rules or chapter(), route="40.2(a)", legend="")


def found(text, code, baseline=None):
    old = baseline and read_sections(baseline.encode(), "old.txt")
    findings = analyse(text.encode(), "new.txt", baseline=old).findings
    return [finding for finding in findings if finding.code == code]


def check(text, code, expected):
    """`expected` is None for no finding, or words of the one finding's message."""
    messages = [finding.message for finding in found(text, code)]
    assert len(messages) == bool(expected), messages
    assert all(expected in message for message in messages), messages


@pytest.mark.parametrize("text", [filing(), listing()], ids=["amendment", "listing"])
def test_a_sound_filing_has_no_finding(text):
    assert analyse(text.encode(), "a.txt").findings == []


ITEMS = (
    "Rule 310. Hours\n\n(a) The market opens at [8:00] <u>8:30</u> a.m.\n\n"
    "<u>(b) It shuts at noon.</u>"
)


@pytest.mark.parametrize(
    ("copy", "expected"),
    [
        ("(a) The market opens at 8:30 a.m.\n\n(b) It shuts at noon.", None),
        (
            "(a) The market opens\nat 8:30 a.m.\n\n(b) It shuts at noon.\n\n(c) It rests.",
            None,
        ),
        (
            "(a) The market opens at 8:00 a.m.\n\n(b) It shuts at noon.",
            '"8:00" where the marked text has "8:30"',
        ),
        ("(a) The market opens at 8:30 a.m.", "lacks Rule 310(b)"),
    ],
)
def test_clean_copy_mismatch(copy, expected):
    text = filing(rules=f"{ITEMS}\n\n{FEES}\n\nClean Copy\n\nRule 310. Hours\n\n{copy}")
    check(text, "clean_copy_mismatch", expected)


@pytest.mark.parametrize(
    ("copy", "expected"),
    [("Scope: It is rain.\n\nTick: It is $0.02.", None), ("Scope: It is rain.", "lacks")],
)
def test_clean_copy_of_headed_sections(copy, expected):
    marked = "Appendix A - Terms\n\nScope: It is rain.\n\nTick: It is ~~$0.01~~ <u>$0.02</u>."
    check(f"{marked}\n\nAppendix B - Terms (clean)\n\n{copy}", "clean_copy_mismatch", expected)


@pytest.mark.parametrize(
    ("says", "rules", "expected"),
    [
        ("It amends Rules 310 and 320.", f"{HOURS}\n\n{FEES}", "Rule 320, but the filing marks no"),
        ("It amends Rules 310 and 330.", HOURS, "Rule 330, but the filing does not set out"),
        ("It amends Rule 310.", f"{HOURS}\n\n{FEES} <u>No refunds.</u>", "changes in Rule 320"),
        ("It amends Resolution No. 2.", "Resolution 2. Fees\n\nIt is <u>now</u> due.", None),
        ("It amends Rule 310, as Rule 330 allows.", f"{HOURS}\n\n{FEES}", None),
        ("It amends Rule 310. It previously amended Rule 330.", HOURS, None),
        ("It amends Rule 310(a).", ITEMS, None),
        ("It amends Chapter 3.", f"{HOURS}\n\n{FEES} <u>No refunds.</u>", None),
        ("It amends Rule 3XX.", HOURS, None),
        ("It changes the opening time.", HOURS, None),
    ],
)
def test_letter_mismatch(says, rules, expected):
    check(filing(says, rules), "letter_mismatch", expected)


RENUMBERED = (
    "Rule 310. Hours\n\n(a) The market opens at dawn.\n\n[(b) It rests at noon.]\n\n"
    "[(c)] <u>(b)</u> It shuts at dusk.\n\n"
)


@pytest.mark.parametrize(
    ("citing", "expected"),
    [
        ("Rule 320. Fees\n\nFees fall due as Rule 310(c) says.", "renumbers as 310(b)"),
        (
            "Rule 320. Fees\n\nFees fall due as Rule 310(b) says.",
            "310(b), which this filing deletes",
        ),
        ("<u>(c)</u> <u>See paragraph (b) above.</u>", None),
        ("[(d)] <u>(c)</u> Notice of paragraph (c) is given daily.", "renumbers as 310(b)"),
        ("Rule 320. Fees\n\nFees fall due as Rule 310[(c)]<u>(b)</u> says.", None),
        ("Rule 320. Fees\n\nFees fall due as Rule 310(a) says.", None),
        ("Rule 320. Fees\n\nSee paragraph (c) of Rule 400.", None),
    ],
)
def test_stale_reference(citing, expected):
    check(filing(rules=RENUMBERED + citing), "stale_reference", expected)


def test_a_stale_reference_elsewhere_in_the_rulebook():
    book = (
        "Rule 310. Hours\n\n(a) The market opens at dawn.\n\n(b) It rests at noon.\n\n"
        "(c) It shuts at dusk.\n\nRule 320. Fees\n\nFees fall due as Rule 310(c) says."
    )
    [finding] = found(filing(rules=RENUMBERED), "stale_reference", book)
    assert "Rule 320 of the baseline" in finding.message


@pytest.mark.parametrize(
    ("size", "expected"), [("40 tons", None), ("50 tons", "40 tons in Rule 901 but 50 tons")]
)
def test_spec_conflict(size, expected):
    chart = f"\n\nContract Title\tWhite Millet Futures\nContract Size\t{size}\nSettlement\tPhysical"
    check(listing(chart), "spec_conflict", expected)


def test_two_rules_that_give_two_sizes():
    rules = chapter("\n\n904. Specifications\n\nEach futures contract shall be for 45 tons.")
    check(listing(rules=rules), "spec_conflict", "40 tons in Rule 901 but 45 tons in Rule 904")


@pytest.mark.parametrize(
    ("tick", "expected"),
    [
        ("$0.05 per ton, equal to $2.50 per contract", "is 2 USD"),
        ("$0.25 per ton, equal to $10.00 per contract", None),
        ("$0.05 per ton", None),
    ],
)
def test_tick_value_mismatch(tick, expected):
    check(listing(rules=chapter(tick=tick)), "tick_value_mismatch", expected)


@pytest.mark.parametrize(
    ("says", "extra", "expected"),
    [
        ("", "The White Sorghum futures contract settles daily.", "White Sorghum futures"),
        ("Members may trade the Barley futures certified herein.", "", "Barley futures"),
        ("Its terms follow those of Barley futures.", "", None),
        ("", "Positions aggregate with White Sorghum futures.", None),
        ("", "Others are:\n\n- White Sorghum futures", None),
        (
            "",
            "White Millet futures are listed. " * 5 + "Orders in Copper futures are firm.",
            "Copper",
        ),
        (
            "",
            "White Millet futures are listed. " * 5 + "Spreads with Copper futures are firm.",
            None,
        ),
        ("", "This chapter applies to WhiteMillet futures.", None),
        ("", "This chapter applies to Northern White Millet futures.", None),
        ("", "This chapter applies to Copper futures.", "Copper futures"),
        ("", "Each Millet futures contract settles daily.", None),
    ],
)
def test_stray_product_name(says, extra, expected):
    check(listing(says, chapter(extra)), "stray_product_name", expected)


CODES = (
    "\n\nProduct\tCode\nWhite Millet Futures\tWM\nRed Millet Futures\tRM\nPearl Millet Futures\tPM"
)


@pytest.mark.parametrize(
    ("codes", "expected"), [("WM RM PM", None), ("WM ZQ PM", "ZQ"), ("XA XB XC", None)]
)
def test_unknown_symbol_in_a_table(codes, expected):
    rows = zip(("White", "Red", "Pearl"), codes.split(), strict=True)
    table = "".join(f"\n{kind} Millet Futures\t{code}" for kind, code in rows)
    rules = f"{chapter()}\n\nExhibit B\n\nProduct\tAssociated With{table}"
    check(listing(CODES, rules), "unknown_symbol", expected)


@pytest.mark.parametrize(("code", "expected"), [("WM", None), ("ZQ", "ZQ")])
def test_unknown_symbol_in_a_sentence(code, expected):
    habit = "The WM Contract trades daily. The WM Contract is cleared. The WM Contract is listed."
    rules = chapter(f"{habit} The {code} Contract expires monthly.")
    check(listing(CODES, rules), "unknown_symbol", expected)


@pytest.mark.parametrize(
    ("start", "end", "days"),
    [
        (date(2025, 4, 14), date(2025, 4, 21), 5),  # Good Friday is a federal business day
        (date(2025, 10, 10), date(2025, 10, 15), 2),  # Columbus Day is not
        (date(2023, 11, 9), date(2023, 11, 14), 2),  # nor the Friday before a Saturday holiday
        (date(2020, 6, 18), date(2020, 6, 22), 2),  # Juneteenth dates from 2021
        (date(2025, 3, 3), date(2025, 3, 16), 10),  # a Sunday is its Monday
    ],
)
def test_business_days(start, end, days):
    assert business_days(start, end) == days


@pytest.mark.parametrize(
    ("route", "filed", "effective", "says", "expected"),
    [
        ("40.6(a)", "March 3, 2025", "March 17, 2025", "", None),
        ("40.6(a)", "March 3, 2025", "March 14, 2025", "", "9 business days after"),
        ("40.6(a)", "March 3, 2025", "February 28, 2025", "", "before it was filed"),
        ("40.6(a)", "March 3, 2009", "March 4, 2009", "", None),
        ("40.6(a)", "March 3, 2009", "March 3, 2009", "", "1 business day of notice"),
        ("40.6(a)", "August 1, 2011", "August 1, 2011", "", None),
        ("40.6(a)", "March 3, 2025", "March 3, 2025", "This is an emergency rule.", None),
        (
            "40.6(a)",
            "March 3, 2025",
            "March 4, 2025",
            "It delists a month with no open interest.",
            None,
        ),
        ("40.6(d)", "March 3, 2025", "February 25, 2025", "", None),
        ("40.2(a)", "March 3, 2025", "March 4, 2025", "", None),
        ("40.2(a)", "March 3, 2025", "March 3, 2025", "", "40.2(a)"),
        ("40.5(a)", "March 3, 2025", "April 1, 2025", "", "45 days"),
        ("40.5(a)", "March 3, 2025", "April 17, 2025", "", None),
    ],
)
def test_review_period(route, filed, effective, says, expected):
    check(filing(says, filed=filed, effective=effective, route=route), "review_period", expected)


@pytest.mark.parametrize(
    ("without", "options", "expected"),
    [
        (CERTIFIES, {}, "compliance with the Act"),
        (VIEWS, {}, "opposing views"),
        (PRINCIPLES, {}, "core principles"),
        (POSTED, {}, "website"),
        (VIEWS, {"route": "40.2(a)"}, None),
        (POSTED, {"filed": "March 3, 2010"}, None),
        (CERTIFIES, {"route": "40.6(d)"}, None),
    ],
)
def test_missing_statement(without, options, expected):
    statements = [statement for statement in STATEMENTS if statement != without]
    check(filing(statements=statements, **options), "missing_statement", expected)


@pytest.mark.parametrize(
    ("says", "more", "expected"),
    [
        ("The text is in Exhibit A.", "", None),
        ("See Exhibits A, B and C.", "", "Exhibit B and Exhibit C"),
        ("Exhibit B comes under separate cover.", "", "Exhibit B as sent separately"),
        ("See Exhibit B.", "\n\nExhibit B\n\n(Sent under separate cover)", "sent separately"),
        ("See Exhibit B.\n\nDesk: (555) 010 0199 Exhibit B", "", None),
        ("It follows Chapter 9, Appendix C.", "", None),
        ("It follows Appendix C to Part 38.", "", None),
    ],
)
def test_separate_cover(says, more, expected):
    check(filing(says, HOURS + more), "separate_cover", expected)


@pytest.mark.parametrize(
    ("says", "expected"),
    [
        ("Testing opens on Sunday, March 9, 2025.", None),
        ("Testing opens on Monday, March 9, 2025.", "that is a Sunday"),
        ("The new hours will begin on March 24, 2024.", "nearly a year before"),
        ("The old hours began on March 24, 2024.", None),
    ],
)
def test_date_slip(says, expected):
    check(filing(says), "date_slip", expected)


@pytest.mark.parametrize(
    ("day", "expected"), [("April 1", None), ("March 31", "never gives"), ("October 1", None)]
)
def test_date_slip_in_an_exhibit(day, expected):
    notice = f"\n\nExhibit B\n\nThe new hours will be effective on {day}, 2025."
    check(filing(rules=HOURS + notice), "date_slip", expected)


@pytest.mark.parametrize(
    ("title", "rows", "expected"),
    [
        ("Terms", 3, "The contract size, tick size and last trading day of a contract"),
        ("Terms", 2, None),
        ("Millet Futures", 3, None),
    ],
)
def test_unattributed_terms(title, rows, expected):
    chart = ["Contract Size\t900 bushels", "Tick Size\t$0.01", "Last Trading Day\tThe last Friday"]
    check("\n".join([f"{title}\n", *chart[:rows]]), "unattributed_terms", expected)


CLEAN = "\n\nExhibit B\n\nClean Copy\n\nRule 310. Hours\n\nThe market {} at {} a.m."
OLD_HOURS = "Rule 310. Hours\n\nThe {} opens at {} a.m."
CITING = "[Rule 315. Seats\n\nNone.]\n\nRule 320. Fees\n\nPay [now] <u>soon</u>, as Rule 315 says."


@pytest.mark.parametrize(
    ("text", "baseline", "code", "words", "part"),
    [
        (filing(effective="March 5, 2025"), None, "review_period", "March 5, 2025", 0),
        (filing(effective="Monday, April 1, 2025"), None, "date_slip", "April 1, 2025", 0),
        (filing("See Exhibit C for data."), None, "separate_cover", "Exhibit C", 0),
        (
            filing("It amends Rules 310 and 320.", f"{HOURS}\n\n{FEES}"),
            None,
            "letter_mismatch",
            "320",
            0,
        ),
        (filing(rules=f"{HOURS}\n\n{FEES} <u>Pay it.</u>"), None, "letter_mismatch", "Pay it.", 1),
        (filing(rules=CITING), None, "stale_reference", "315", 1),
        (filing() + CLEAN.format("opens", "8:45"), None, "clean_copy_mismatch", "8:45", 2),
        (filing() + CLEAN.format("", "8:30"), None, "clean_copy_mismatch", "opens", 1),
        (filing(), OLD_HOURS.format("floor", "8:00"), "baseline_mismatch", "market", 1),
        (filing(), OLD_HOURS.format("market", "7:00"), "baseline_mismatch", "7:00", 1),
    ],
)
def test_a_finding_is_anchored_to_its_very_words(text, baseline, code, words, part):
    old = baseline and read_sections(baseline.encode(), "old.txt")
    result = analyse(text.encode(), "new.txt", baseline=old)
    (finding,) = [finding for finding in result.findings if finding.code == code]
    sides = [text_at(result.sections, finding.anchor, side) for side in ("after", "before")]
    assert (sides[0] or sides[1], finding.anchor.path[0]) == (words, part)
    assert words in finding.quote


@pytest.mark.parametrize(
    ("dates", "is_applied"),
    [
        ({"filed": "January 6, 2025", "effective": "February 3, 2025"}, True),
        ({"filed": "March 4, 2025", "effective": "March 20, 2025"}, True),
        ({"filed": "June 2, 2025", "effective": "July 1, 2025"}, False),
        ({"filed": "January 6, 2025", "effective": "July 1, 2025"}, False),
        ({"filed": "March 10, 2025"}, False),
    ],
)
def test_a_later_baseline_is_not_applied(dates, is_applied):
    other = filing(rules=HOURS.replace("8:30", "9:00"), **dates).replace("25-3", "25-9")
    result = analyse(filing().encode(), "new.txt", baseline=read_sections(other.encode(), "old"))
    before = next(rule.before for rule in result.rules if rule.id == "310")
    assert before == f"The market opens at {'9:00' if is_applied else '8:00'} a.m."
    assert (result.baseline is not None) == is_applied
    errors = [f.code for f in result.findings if f.severity == "error"]
    assert errors == ["baseline_mismatch" if is_applied else "wrong_baseline"]


@pytest.mark.parametrize(
    ("usual", "other"),
    [
        (POSTED, "This letter appears on our website."),
        (POSTED, "The filing was posted this morning."),
        (VIEWS, "Two directors voted against it."),
    ],
)
def test_a_statement_in_other_words(usual, other):
    statements = [other if statement == usual else statement for statement in STATEMENTS]
    check(filing(statements=statements), "missing_statement", None)
