from decimal import Decimal
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ruledelta.terms.values.hours import declared_zone, find_hours
from ruledelta.terms.values.quantities import find_quantities
from ruledelta.terms.values.units import tick_agrees

SEEDED = settings(derandomize=True, deadline=None, max_examples=300)


def read(text):
    return [f"{found.value} {found.unit or ''}".strip() for found in find_quantities(text)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("twenty-five contracts", "25 contracts"),
        ("one hundred and thirty-six (136) metric tons", "136 metric_tons"),
        ("twelve million five hundred thousand Japanese yen", "12500000 JPY"),
        ("two and one-half percent", "2.5 percent"),
        ("seven percent (7%)", "7 percent"),
        ("$.01", "0.01 USD"),
        ("GBP 2.50", "2.5 GBP"),
        ("¥500", "500 JPY"),
        ("$1.5 million", "1500000 USD"),
        ("2,500 million British thermal units", "2500 MMBtu"),
        ("1/4 of one cent per bushel", "0.0025 USD/bushel"),
        ("One tenth of a cent ($0.001) per barrel", "0.001 USD/barrel"),
        ("5/100 cent/lb.", "0.0005 USD/pound"),
        ("16.5/100 of one cent per bushel", "0.00165 USD/bushel"),
        ("4.75¢/bu.", "0.0475 USD/bushel"),
        ("one-half of 1/32", "0.015625"),
        ("½ of 1/32nd of a point", "0.015625 index_points"),
        ("one-quarter of one thirty-second (1/32) of one point", "0.0078125 index_points"),
        ("2 1/2 basis points", "2.5 basis_points"),
        ("1-3/32 basis points", "1.09375 basis_points"),
        ("0.05 of one index point", "0.05 index_points"),
        ("0.00 of one index point", "0 index_points"),
        ("$0.25 per thousand board feet (mbf)", "0.25 USD/thousand_board_feet"),
        ("$0.00005 per Euro", "0.00005 USD/EUR"),
        ("1/100th of Bitcoin", "0.01 bitcoin"),
        ("a 15-minute window", "15 minutes"),
        ("40 or more ABC futures contracts", "40 contracts"),
        ("below -0.25", "-0.25"),
    ],
)
def test_reads_one_quantity(text, expected):
    assert read(text) == [expected]


@pytest.mark.parametrize(
    "text",
    [
        "Rules 530 to 533 and Rule 12.3(c)(4)",
        "under §40.6(a) and s. 775.08",
        "on March 4, 2024, and in June 2025",
        "at 8:30 a.m. or 5pm",
        "the 16th day, or the twenty-fifth",
        "codes 6E, FT1 and Code: 26",
        "call (312) 555-0100",
    ],
)
def test_other_numbers_are_no_quantities(text):
    assert read(text) == []


@pytest.mark.parametrize(
    "text", ["-05 points", "1,00 lots", "1.2.5", "ten (12) lots", "1/3", "4/0"]
)
def test_a_garbled_or_inexact_figure_has_no_value(text):
    assert [found.amount for found in find_quantities(text)] == [None]


@SEEDED
@given(st.decimals(0, 10**12, places=6), st.booleans())
def test_digits_are_read_exactly(amount, grouped):
    (found,) = find_quantities(f"a fee of ${amount:{',' if grouped else ''}f} each")
    assert (found.amount, found.unit) == (amount, "USD")


PIECES = "one half of a ( ) $ . , / - 0 7 1,000 ½ cent per hundred and % th lots Rule : pm \n ٣"


@SEEDED
@given(st.lists(st.sampled_from([*PIECES.split(" "), " ", " ", " "]), max_size=30).map("".join))
def test_quantities_are_ordered_within_any_text(text):
    ends = [0]
    for found in find_quantities(text):
        assert ends[-1] <= found.start < found.end <= len(text)
        assert found.amount is None or Decimal(found.value) == found.amount
        ends.append(found.end)
    assert all(0 <= hours.start < hours.end <= len(text) for hours in find_hours(text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("8:30 a.m. – 3:15 p.m. Central Time", ["08:30-15:15 America/Chicago"]),
        ("5pm to 4pm", ["17:00-16:00"]),
        ("8:30 to 1:20 p.m. ET", ["08:30-13:20 America/New_York"]),
        ("Sunday 5:00 p.m. - Friday noon CT", ["17:00-12:00 America/Chicago"]),
        ("6:00 p.m. - 5:00 p.m. (5:00 p.m. - 4:00 p.m. CT)", ["17:00-16:00 America/Chicago"]),
        ("opens at 3:30 a.m. and closes at 1:30 p.m. NY time", ["03:30-13:30 America/New_York"]),
        ("6:00 p.m. ET - 3:00 p.m. Tokyo time", ["18:00 America/New_York-15:00 Asia/Tokyo"]),
        ("6:00 p.m. - 3:00 p.m. Tokyo time (1:00 a.m. ET)", []),
        ("6:00 p.m. - 3:00 p.m. 3:30 p.m. Tokyo time", []),
    ],
)
def test_hours(text, expected):
    assert [hours.value(None) for hours in find_hours(text)] == expected


def test_a_zone_declared_for_all_times():
    assert declared_zone("All times in this chapter are London time.") == "Europe/London"


def term(text, field=None):
    value, _, unit = text.partition(" ")
    return SimpleNamespace(value=value, unit=unit or None, field=field)


@pytest.mark.parametrize(
    ("tick", "size", "value", "expected"),
    [
        ("0.25 index_points", term("50 USD"), "12.5 USD", True),
        ("0.25 index_points", term("50 USD"), "12 USD", False),
        ("0.0078125 index_points", term("100000 USD", "contract_size"), "7.81 USD", True),
        ("0.5 USD/thousand_board_feet", term("20000 board_feet"), "10 USD", True),
        ("0.0001 USD/EUR", term("125000 EUR", "contract_size"), "12.5 USD", True),
        ("0.01 USD/barrel", term("42000 gallons"), "10 USD", None),
        ("0.25", term("50 USD"), "12.5 USD", None),
        ("0.25 index_points", term("50 GBP"), "12.5 USD", None),
    ],
)
def test_tick_arithmetic(tick, size, value, expected):
    assert tick_agrees(term(tick), size, term(value)) is expected
