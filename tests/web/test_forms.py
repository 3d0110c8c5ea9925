import pytest

from ruledelta import InputError
from ruledelta.library.review.log import Amount, Statement, Subject
from ruledelta.library.review.rows import Row
from ruledelta.web.forms import fields_of, statement_of

FORM = {"product": "Oat Futures", "field": "price_limit"}


@pytest.mark.parametrize(
    ("field", "value", "unit", "expected"),
    [
        ("price_limit", " 1,250.50 ", "usd per metric ton", ("1250.50", "USD/metric_ton")),
        ("price_limit", "$.45", "$/bushel", ("0.45", "USD/bushel")),
        ("price_limit", "7%", "", ("7", "percent")),
        ("price_limit", "None", "percent", ("none", None)),
        ("position_limit", "6,000", "", ("6000", "contracts")),
        ("settlement_method", "Cash", "", ("cash", None)),
        ("eligibility", "Not eligible", "", ("ineligible", None)),
        ("last_trading_day", "The third  Friday", "", ("The third Friday", None)),
        ("trading_hours", "08:30–13:20 America/Chicago", "", ("08:30-13:20 America/Chicago", None)),
    ],
)
def test_a_value_is_taken_as_people_type_it(field, value, unit, expected):
    said = statement_of(FORM | {"field": field, "after": value, "after_unit": unit}, None)
    assert said.after == Amount(*expected)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"after": "0,250"}, "not a plain number"),
        ({"after": "1,5"}, "not a plain number"),
        ({"after": "900 contracts"}, "not a plain number"),
        ({"after": "$"}, "not a plain number"),
        ({"after": "7%", "after_unit": "USD"}, "is not in USD"),
        ({}, "no value"),
        ({"after": "1", "field": "colour"}, "term is missing"),
        ({"after": "1", "field": "other"}, "has no name"),
        ({"after": "1", "effective": "05/01/2025"}, "not a date"),
        ({"after": "1", "effective_month": "2025-13"}, "not a contract month"),
    ],
)
def test_what_is_not_plain_is_refused(typed, cause):
    with pytest.raises(InputError, match=cause):
        statement_of(FORM | typed, None)


def test_a_condition_in_words_becomes_its_code():
    form = FORM | {"after": "1", "qualifier": "Spot-month, BTIC, during harvest"}
    assert statement_of(form, None).qualifier == "spot_month, btic, during harvest"


def test_a_form_that_is_left_alone_changes_nothing():
    said = Statement(
        product="Oat Futures",
        symbols=("OAT", "ZO"),
        field="of_another_release",
        qualifier="spot_month, spot month",
        before=Amount("1,00", "USD/thousand_board_feet"),
        after=Amount("First line\nand second"),
    )
    row = Row(subject=Subject(kind="term", words=("a",), statement=said), certain=True)
    assert statement_of(fields_of(row, None), said) == said
