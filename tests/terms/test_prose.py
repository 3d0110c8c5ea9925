import pytest
from ruledelta.terms.prose import read_text
from ruledelta.terms.sentence import Setting

from ruledelta.terms.fields import read_label


def terms(label, text):
    """A label that ends in a colon heads a cell; any other is a rule's title."""
    found = read_text(text, Setting(read_label(label), label.endswith(":"), is_first=True))
    assert all(term.quote in text for term in found)
    return [
        " ".join(filter(None, (t.field, t.qualifier and f"[{t.qualifier}]", t.value, t.unit)))
        for t in found
    ]


@pytest.mark.parametrize(
    ("text", "fields", "qualifiers"),
    [
        ("MINIMUM PRICE FLUCTUATI0N:", ("tick_size",), ()),
        ("BTIC Minimum Price Increment", ("tick_size",), ("btic",)),
        ("Initial Spot-Month Limit (net)", ("position_limit",), ("spot_month", "initial")),
        ("Position Limits and Reportable Levels", ("position_limit", "reportable_level"), ()),
        ("Position Limit Exemptions", (), ()),
        ("Initial Listing Schedule", (), ("initial",)),
        ("Daily Settlement Time", (), ()),
        ("NRR: Minimum Ticks", (), ()),
    ],
)
def test_labels(text, fields, qualifiers):
    label = read_label(text)
    assert (label.fields, label.qualifiers) == (fields, qualifiers)


STATED = [
    ("", "Each contract shall be valued at EUR 20 times the Index.", ["multiplier 20 EUR"]),
    ("Trading Unit", "The unit is 2,000 bushels (54 tons).", ["contract_size 2000 bushels"]),
    ("Contract Size:", "Index x $20", ["multiplier 20 USD"]),
    (
        "Contract Size:",
        "One Rye futures contract of 900 tons",
        ["contract_size 900 tons", "underlying Rye futures"],
    ),
    (
        "",
        "The minimum price increment is 0.2 points, equal to $4 per contract, except for spreads, "
        "for which the minimum price increment is 0.1 points, equal to $2 per spread.",
        [
            "tick_size 0.2 index_points",
            "tick_value 4 USD",
            "tick_size [spread] 0.1 index_points",
            "tick_value [spread] 2 USD",
        ],
    ),
    (
        "Tick:",
        "Outright: 0.25 = $5.00 Calendar Spread: 0.05 BTIC: 0.10",
        ["tick_size 0.25", "tick_value 5 USD", "tick_size [spread] 0.05", "tick_size [btic] 0.1"],
    ),
    ("Tick:", "$10 (0.5 points)", ["tick_size 0.5 index_points", "tick_value 10 USD"]),
    ("Tick:", "0.05 for premiums below 5.00", ["tick_size [for premiums below 5.00] 0.05"]),
    ("Value per Tick:", "$1 x 0.25 = $0.25", ["tick_value 0.25 USD"]),
    (
        "",
        "The minimum fluctuation of the Floating Price is $0.01 per ton.",
        ["tick_size [final settlement] 0.01 USD/ton"],
    ),
    ("", "The strike price increment will be $2.", ["strike_interval 2 USD"]),
    ("Strikes:", "At least 10 strikes in increments of $0.25", ["strike_interval 0.25 USD"]),
    (
        "Position Accountability",
        "A member may not own or control more than 700 contracts.",
        ["position_limit 700 contracts"],
    ),
    (
        "",
        "The accountability level is 900 lots in a single month outside the spot month.",
        ["accountability_level [single_month] 900 contracts"],
    ),
    (
        "Block Minimum:",
        "RTH: 2,000 ETH: 1,000",
        ["block_minimum [RTH] 2000 contracts", "block_minimum [ETH] 1000 contracts"],
    ),
    (
        "Block Minimum:",
        "5 lots, with a 15-minute reporting window",
        ["block_minimum 5 contracts", "block_report_time 15 minutes"],
    ),
    ("", "There shall be no daily price limit.", ["price_limit none"]),
    ("", "Give-Up Surcharge $0.06", ["fee [Give-Up Surcharge] 0.06 USD"]),
    ("Settlement:", "Financial", ["settlement_method cash"]),
    ("", "The holder may exercise the option on any business day.", ["exercise_style american"]),
    ("Algorithm:", "Split, 40/60", ["matching_algorithm Split, 40/60"]),
    (
        "Hours:",
        "Screen: Mon-Fri 7:00 a.m. - 2:00 p.m. CT with a break from 11:00 a.m. - 11:15 a.m.",
        ["trading_hours [Screen, Mon-Fri] 07:00-14:00 America/Chicago"],
    ),
    ("", "Trading shall cease on the last Friday.", ["last_trading_day the last Friday"]),
]


@pytest.mark.parametrize(("label", "text", "expected"), STATED)
def test_terms_are_read(label, text, expected):
    assert terms(label, text) == expected


@pytest.mark.parametrize(
    ("label", "text"),
    [
        ("Multiplier", "For example, the contract size is $9,000 at a level of 90."),
        ("Price Limits", "The price limit is rounded to the nearest 0.5 points."),
        ("Position Limits", "The position limits are set forth in Rule 559 and Chapter 5."),
        ("Position Limits", "The position limit is 600 900 contracts."),
        ("Block Trades:", "Notice RA 1001-4"),
        ("Price Increments", "The minimum fluctuation is -05 points."),
        ("Price Increments", "Prices are in points. One point equals $100."),
        ("Price Limits", "If the bid is at the 20% price limit, trading halts."),
        ("", "The spot month limit of the contract (Commodity Code: 26) is under review."),
        ("", "The price is that of the corresponding American-style option."),
        ("Contract Months", "Trading is in such months as may be determined by the Exchange."),
        ("Trading Hours", "On a holiday the trading hours are 8:00 a.m. to noon."),
    ],
)
def test_figures_that_are_no_terms(label, text):
    assert terms(label, text) == []
