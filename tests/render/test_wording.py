from datetime import date

import pytest

from ruledelta.model import Value
from ruledelta.render import wording


@pytest.mark.parametrize(
    ("value", "unit", "expected"),
    [
        ("25000", "contracts", "25,000 contracts"),
        ("1", "index_points", "1 index point"),
        ("0.10", "index_points", "0.10 index points"),
        ("1250000.000125", "JPY", "JPY 1,250,000.000125"),
        ("0.01", "USD/troy_ounce", "USD 0.01 per troy ounce"),
        ("2.5", "GBP", "GBP 2.50"),
        ("-7", "percent", "-7%"),
        ("100", "MMBtu", "100 MMBtu"),
        ("2024", None, "2024"),
        ("none", None, "None"),
        ("fifo", None, "First in, first out"),
        ("08:30-15:15 America/New_York", None, "08:30–15:15 New York time"),
        ("the third Friday", None, "the third Friday"),
    ],
)
def test_value(value, unit, expected):
    assert wording.value(Value(value, unit)) == expected


@pytest.mark.parametrize(
    ("field", "qualifier", "expected"),
    [
        ("tick_size", None, "Tick size"),
        ("tick_size", "btic", "Tick size (BTIC)"),
        ("position_limit", "spot_month", "Position limit (spot month)"),
        ("fee", "for ISO_1 members", "Fee (for ISO_1 members)"),
        ("other", "listing venue", "Listing venue"),
        ("other", None, "Other term"),
    ],
)
def test_term(field, qualifier, expected):
    assert wording.term(field, qualifier) == expected


def test_dates_and_counts():
    assert wording.day(date(2024, 3, 4)) == "March 4, 2024"
    assert wording.severities({"error": 1, "info": 1200}) == "1 error, 1,200 notes"
