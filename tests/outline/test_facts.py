from datetime import date

import pytest

from filings import letter, read
from ruledelta.outline import announcements
from ruledelta.outline.filer import exchange_code


def facts(*body, **options):
    return read(*letter(*body, **options)).filing


@pytest.mark.parametrize(
    ("subject", "kind", "regulations"),
    [
        ("Regulation 40.2(a) Certification", "product_certification", ["40.2(a)"]),
        ("Part 40.6 Amendments, § 40.6(a)", "rule_amendment", ["40.6(a)"]),
        ("Regulation 40.6(d) Notice", "notification", ["40.6(d)"]),
        ("Request for approval under Regulation 40.5", "rule_amendment", ["40.5"]),
        ("Initial Listing of Rye Futures", "product_certification", []),
        ("Changes of address", "other", []),
    ],
)
def test_kind(subject, kind, regulations):
    filing = facts("Please see below.", subject=subject)
    assert (filing.kind, filing.regulations) == (kind, regulations)


@pytest.mark.parametrize(
    ("sentence", "effective", "trade"),
    [
        ("It is effective Sunday, April 6, 2025 for trade date Monday, April 7, 2025.", 6, 7),
        ("It will be implemented on April 6, 2025 for an April 7, 2025 trade date.", 6, 7),
        ("It is effective on trade date April 7, 2025.", 7, 7),
        ("Rye was listed on May 1, 2020. This takes effect on 6 April 2025.", 6, None),
        (
            "We update it on April 6, 2025, the effective date. It is effective May 1, 2025.",
            6,
            None,
        ),
        ("We launch it on April 6 (for trade date April 7).", 6, 7),
        ("Trading will commence on 4/6/25.", 6, None),
        ("It is effective with the April 2025 contract month.", None, None),
        ("It amends a listing letter dated April 1, 2024.", None, None),
    ],
)
def test_effective_dates(sentence, effective, trade):
    filing = facts(sentence)
    assert filing.filed == date(2025, 3, 3)
    assert filing.effective == (effective and date(2025, 4, effective))
    assert filing.first_trade_date == (trade and date(2025, 4, trade))


@pytest.mark.parametrize(
    ("words", "number"),
    [
        ("XYZ Submission No. 25-014 (1 of 2)", "25-014"),
        ("Submission Number XYZ-2025-07", "XYZ-2025-07"),
        ("Submission #2025-19E", "2025-19E"),
        ("Advisory Notice RA 1001-4, Submission No. 10-036R", "10-036R"),
        ("Submission 09.123", "09.123"),
        ("Certification 40.6(a)", None),
    ],
)
def test_submission_number(words, number):
    assert facts("Please see below.", subject=words).submission_number == number


@pytest.mark.parametrize(
    ("sentence", "filer"),
    [
        (
            "Under the Commodity Exchange Act, Rye Futures Exchange, LLC files.",
            "Rye Futures Exchange, LLC",
        ),
        ("Oat Futures U.S. (“Exchange”) files with Oat Clear, Inc.", "Oat Futures U.S."),
        ("Rye Exchange Inc. (“RX”) and The Oat Board of Trade (“OBT”) file.", "Oat Board of Trade"),
        ("The Exchange files with the Commodity Futures Trading Commission.", None),
    ],
)
def test_filer(sentence, filer):
    assert facts(sentence, subject="OBT Submission No. 25-1").filer == filer


def test_a_cover_sheet_lists_regulations_that_do_not_apply():
    cover = ("SUBMISSION COVER SHEET", "Certification § 40.6(a)", "Approval § 40.5(a)")
    result = read(*cover, *letter("We list rye.", subject="Regulation 40.2(a) Listing"))
    assert [part.kind for part in result.sections] == ["cover", "letter"]
    assert result.filing.regulations == ["40.2(a)"]


def test_a_notice_with_its_fields_on_lines_of_their_own():
    filing = read(
        *("• #", "• SER-1234", "• Notice Date", "• 03 March 2025"),
        "Effective April 6, 2025, Rye Exchange, Inc. will cut the tick of its futures.",
        *("7102. Ticks", "The tick is 0.25."),
    ).filing
    assert (filing.kind, filing.submission_number) == ("circular", "SER-1234")
    assert (filing.filed, filing.effective) == (date(2025, 3, 3), date(2025, 4, 6))


def test_with_no_salutation_the_subject_stops_at_the_prose():
    prose = "Rye Exchange, LLC hereby certifies the rules that are set out below."
    assert read("Re: Rye Futures", prose, "Sincerely,").filing.subject == "Rye Futures"


def test_an_earlier_filings_regulation_is_not_this_ones():
    assert facts("We originally submitted it under Regulation 40.3.").regulations == ["40.6(a)"]


def test_core_principles_by_number_and_by_name():
    filing = facts(
        "It bears on Core Principles 2 (Rules) and 12.",
        "• Execution of Transactions: it is open.",
        "We keep trade information.",
    )
    assert filing.core_principles == [2, 9, 12]


@pytest.mark.parametrize(
    ("sentence", "said"),
    [
        (
            "We (i) revise XYZ Rule 406(b) and (ii) add Rule 1403.",
            {"406(b)": "amend", "1403": "add"},
        ),
        (
            "Amendments to Chapters 71 and 71A follow.",
            {"Chapter 71": "amend", "Chapter 71A": "amend"},
        ),
        ("We add a paragraph under Rule 7.", {"7": "mention"}),
        ("Rule 7 is being amended, and we delete Rule 8.", {"7": "amend", "8": "delete"}),
    ],
)
def test_announcements(sentence, said):
    assert {a.rule: a.action for a in announcements(read(*letter(sentence)).sections)} == said


@pytest.mark.parametrize(
    ("filer", "code"),
    [
        ("Chicago Mercantile Exchange Inc.", "XCME"),
        ("CME", "XCME"),
        ("Board of Trade of the City of Chicago, Inc.", "XCBT"),
        ("Larkspur Grain Exchange, LLC", "LARKSPUR-GE"),
        ("THE LARKSPUR GRAIN EXCHANGE", "LARKSPUR-GE"),
        ("Larkspur Board of Trade", "LARKSPUR-BT"),
        ("Board of Trade of Larkspur, Inc.", "LARKSPUR-BT"),
        (None, None),
    ],
)
def test_an_exchange_has_one_code_however_it_is_written(filer, code):
    assert exchange_code(filer) == code


def test_a_notice_with_no_greeting_gives_its_facts():
    filing = read(
        "LARKSPUR GRAIN EXCHANGE",
        "Circular 25/031",
        "Issued 17/03/2025",
        "With effect from 02/04/2025 the hours of the help desk will be longer than they now are.",
        "The Moorland Mercantile Exchange keeps its own desk open for the whole of the night.",
    ).filing
    assert (filing.kind, filing.submission_number) == ("circular", "25/031")
    assert (filing.filed, filing.effective) == (date(2025, 3, 17), date(2025, 4, 2))
    assert filing.exchange == "LARKSPUR-GE"


def test_a_rulebook_is_dated_by_its_revision():
    filing = read("Rulebook", "Revised as of May 6, 2024", "Chapter 1. Definitions").filing
    assert filing.effective == date(2024, 5, 6)
