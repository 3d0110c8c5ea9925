from datetime import date

import pytest

from drafts import draft
from render.html.results import result
from ruledelta.anchors import text_at
from ruledelta.model import Filing
from ruledelta.render.letter import purposes, starts

COMPLIES = "The Exchange certifies that the amendment complies with the Act."


def letter(*paragraphs):
    part = draft("\n".join(paragraphs), kind="letter")
    return result(part, filing=Filing(filed=date(2025, 3, 3)))


@pytest.mark.parametrize(
    ("paragraphs", "substance", "items"),
    [
        (
            [
                "Re: Certification of the amendment of several rules on oats.",
                "Previously the Exchange notified the Commission of an amendment to Rule 5.",
                "The Exchange hereby notifies the Commission that it will delist oat options.",
            ],
            " it will delist oat options.",
            [],
        ),
        (
            [COMPLIES, "On Monday the Exchange will widen the band for rye."],
            "On Monday the Exchange will widen the band for rye.",
            [],
        ),
        (
            [
                "The Exchange submits the following fee changes:",
                "• Oats",
                "• Rye",
                "Thanks.",
            ],
            " the following fee changes:",
            ["Oats", "Rye"],
        ),
    ],
)
def test_the_operative_sentence(paragraphs, substance, items):
    filing = letter(*paragraphs)
    (purpose,) = purposes(filing)
    assert (purpose.substance, purpose.items) == (substance, items)
    assert text_at(filing.sections, purpose.anchor, "after").endswith(substance)


def test_a_letter_that_only_complies_has_no_operative_sentence():
    assert purposes(letter(COMPLIES)) == []


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("It is effective April 7, 2025, and the fee starts May 1.", ["April 7, 2025", "May 1"]),
        ("The limit applies beginning with the July 2025 contract month.", ["July 2025"]),
        ("The steps are these.\n- June 2, 2025: oats", ["June 2, 2025"]),
        ("Product\tEffective date\nOats\t6/2/2025", ["6/2/2025"]),
        ("The waiver is effective April 7, 2025 through June 30, 2025.", ["April 7, 2025"]),
        ("The listed contracts expire on June 20, 2025.", []),
        ("Orders that rest on April 4, 2025 will be kept.", []),
        ("The rule became effective on January 6, 2025.", []),
        ("The March 2026 contract month is listed.", []),
    ],
)
def test_start_dates(text, days):
    filing = letter(text)
    assert [text_at(filing.sections, start.anchor, "after") for start in starts(filing)] == days


def test_an_evening_and_its_trade_date_are_one_start():
    filing = letter("It is effective Sunday, April 6, 2025 for trade date Monday, April 7, 2025.")
    filing.filing.first_trade_date = date(2025, 4, 7)
    assert [(s.day, s.trade_date) for s in starts(filing)] == [(date(2025, 4, 6), date(2025, 4, 7))]


def test_a_terse_operative_sentence_is_followed_by_the_list_of_changes():
    listing = "The amendments (i) require an audit and (ii) end the use of paper receipts."
    filing = letter("The Exchange hereby submits amendments to its Rulebook.", listing)
    assert [p.substance for p in purposes(filing)] == [" amendments to its Rulebook.", listing]
