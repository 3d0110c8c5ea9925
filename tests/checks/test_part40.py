"""Lead times: which route a filing takes, what exempts it, and which days count."""

from datetime import date, timedelta

import pytest

from filings import letter, read
from ruledelta.checks.calendar import business_days
from ruledelta.checks.part40 import review_period


def late(says="", route="40.6(a)", effective="March 5, 2025", subject="Certification"):
    body = f"The Exchange hereby submits this under Regulation {route}, effective {effective}."
    result = read(*letter(body, says, subject=f"Regulation {route} {subject}"))
    return [finding.message for finding in review_period(result)]


@pytest.mark.parametrize(
    "says",
    [
        "This is an emergency rule.",
        "The Board adopted the following emergency amendments this morning.",
        "Under Rule 230 (Emergency Actions), the Exchange has taken emergency action.",
        "It acts under Regulation 40.6(a)(6)(i).",
        "The limit is raised in response to an emergency at the port.",
        "Barges cannot load, and the Board has declared an emergency.",
        "The Exchange is delisting Flax futures. There is no open interest in them.",
        "A contract with no open interest is delisted.",
        "It withdraws the certification of Flax futures, which does not have any open interest.",
        "The self-certification of Flax futures is being withdrawn. Open interest is zero.",
    ],
)
def test_what_needs_no_lead_time(says):
    assert not late(says)


@pytest.mark.parametrize(
    "says",
    [
        "This is not an emergency rule.",
        "It is not being submitted as an emergency rule under Regulation 40.6(a)(6).",
        "No emergency action was taken.",
        "Regulation 40.6(a)(6) does not apply.",
        "Rule 230 (Emergency Rules) stays as it is.",
        "The Exchange amends its emergency rules.",
        "The Board may take emergency action if the port closes.",
        "The change lets the President act in response to an emergency.",
        "It keeps the Board's authority to adopt emergency rules.",
        "In 2020 the Exchange adopted an emergency rule on the same subject.",
        "It makes the limit that was adopted as an emergency rule permanent.",
        "The Exchange is delisting Flax futures, which has open interest.",
        "The Exchange is not delisting Flax futures. They have no open interest.",
        "Oat futures were delisted last year. Flax futures have no open interest.",
    ],
)
def test_a_mention_exempts_nothing(says):
    assert late(says)


def test_the_subject_may_call_it_an_emergency_rule():
    assert not late(subject="- Emergency Rule Certification")
    assert late(subject="Amendments to the Emergency Rules")


@pytest.mark.parametrize(
    ("route", "effective", "expected"),
    [
        ("40.4(a)", "April 16, 2025", "40.4(a) calls for a review of 45 days"),
        ("40.4(a)", "April 17, 2025", None),
        ("40.4 and 40.5", "April 1, 2025", "40.5 calls for a review of 45 days"),
        ("40.4(b)(5)", "March 14, 2025", "40.4(b)(5) calls for 10 business days"),
        ("40.4(b)(5)", "March 17, 2025", None),
        ("40.4(b)(3)", "March 5, 2025", None),
        ("40.4(b)(3) and 40.6(a)", "March 5, 2025", "40.6(a) calls for 10 business days"),
    ],
)
def test_enumerated_agricultural_contracts(route, effective, expected):
    messages = late(route=route, effective=effective)
    assert [expected in message for message in messages] == [True] * bool(expected)


@pytest.mark.parametrize(
    ("year", "closed"),
    [
        (2017, "1-2 1-16 1-20 2-20 5-29 7-4 9-4 10-9 11-10 11-23 12-25"),
        (2021, "1-1 1-18 1-20 2-15 5-31 6-18 7-5 9-6 10-11 11-11 11-25 12-24 12-31"),
        (2025, "1-1 1-20 2-17 5-26 6-19 7-4 9-1 10-13 11-11 11-27 12-25"),
        (2029, "1-1 1-15 2-19 5-28 6-19 7-4 9-3 10-8 11-12 11-22 12-25"),
    ],
)
def test_the_weekdays_that_are_holidays_in_washington(year, closed):
    days = (date(year, 1, 1) + timedelta(n) for n in range(365))
    found = [d for d in days if d.weekday() < 5 and not business_days(d, d + timedelta(1))]
    assert " ".join(f"{day.month}-{day.day}" for day in found) == closed
