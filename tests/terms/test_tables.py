"""Tables in each shape that filings use."""

import pytest

from terms.letters import GAP, LEGEND, deltas, letter, read, specs, table

AMENDS = "The Exchange is amending the terms of the contracts below.\n\n"


def spanned(*rows):
    """An HTML table. "2v Name" spans two rows and "2> Name" two columns."""

    def cell(text):
        count, way, rest = text[:1], text[1:2], text[3:]
        span = {"v": "rowspan", ">": "colspan"}.get(way) if count.isdigit() else None
        return f'<td {span}="{count}">{rest}</td>' if span else f"<td>{text}</td>"

    lines = ("<tr>" + "".join(map(cell, row.split(" | "))) + "</tr>" for row in rows)
    return "\n\n<table>\n" + "\n".join(lines) + "\n</table>\n\n"


SHAPES = {
    "products across": table(
        "Contract Title | Rye Futures | Oat Futures",
        "Tick | 0.25 | 0.50",
        "Block Minimum | 10 lots, 5-minute reporting window | 20 lots",
    ),
    "products down": table(
        "Contract | Tick | Block Minimum | Aggregate 1 | Reporting Window",
        "Rye Futures | 0.25 | 10 | RY | 5 minutes",
        "Oat Futures | 0.50 | 20 | OT | N/A",
    ),
    "a table in a row": table(
        "Tick | Product | Outright",
        " | Rye Futures | 0.25",
        " | Oat Futures | 0.50",
        "Block Minimum | Rye Futures: 10 lots, 5-minute reporting window; Oat Futures: 20 lots | ",
    ),
    "a chart for each": "Rye Futures"
    + table("Tick | 0.25", "Block Minimum | 10", "Reporting Window | 5 minutes")
    + "Oat Futures"
    + table("Tick | 0.50", "Block Minimum | 20"),
    "no grid": "Contract Title Rye Futures\n\nTick Size 0.25\n\nBlock Minimum 10 lots\n\n"
    "Reporting Window 5 minutes\n\nContract Title Oat Futures\n\n"
    "Tick Size0.50\n\nBlock Minimum: 20",
}


@pytest.mark.parametrize("shape", [*list(SHAPES)[:-1], pytest.param("no grid", marks=GAP)])
def test_each_shape_of_table_gives_the_same_specs(shape):
    assert specs(read(SHAPES[shape])) == {
        "Rye Futures": [
            "tick_size 0.25",
            "block_minimum 10 contracts",
            "block_report_time 5 minutes",
        ],
        "Oat Futures": ["tick_size 0.5", "block_minimum 20 contracts"],
    }


@GAP
def test_an_all_contracts_block_and_a_row_that_fits_no_field():
    chart = table(
        "Contract Title | Rye Futures | Options on Rye Futures",
        "Code | RY | ORY",
        "Exercise Style | N/A | American",
        "All Contracts | | ",
        "Tick | 0.25 | ",
        "Currency | Dollars | ",
    )
    terms = read(chart)
    assert [product.symbols for product in terms.products] == [["RY"], ["ORY"]]
    assert specs(terms) == {
        "Rye Futures": ["tick_size 0.25"],
        "Options on Rye Futures": [
            "tick_size 0.25",
            "exercise_style american",
        ],
    }


def test_a_unit_in_the_next_column_and_a_btic_row():
    terms = read(
        table(
            "Contract | Code | Contract Size | Unit | Non-Reviewable Range | Ticks",
            "Rye Futures | RY | 500 | Bushels | 4 points | 16",
            "BTIC on Rye Futures | RYT | | | 1 point | 8",
        )
    )
    (product,) = terms.products
    assert (product.symbols, product.specs[0].unit) == (["RY", "RYT"], "bushels")
    assert specs(terms)[product.name] == [
        "contract_size 500 bushels",
        "no_bust_range 4 index_points",
        "no_bust_range[btic] 1 index_points",
    ]


def test_heads_that_span_rows_keep_the_upper_tier_beside_them():
    rows = spanned(
        "2v Contract | 2v Code | 2> Tick Size | 2> Tick Value",
        "Current | Amended | Current | Amended",
        "Rye Futures | RY | 0.002 | 0.001 | $10.00 | $5.00",
    )
    assert deltas(read(letter(AMENDS + rows))) == [
        "Rye Futures: tick_size 0.002 > 0.001",
        "Rye Futures: tick_value 10 > 5 USD",
    ]


def test_months_under_a_head_for_accountability():
    rows = spanned(
        "2v Contract | 2v Code | 2v Spot Month Limit | 2> Accountability Level",
        "Single Month | All Month",
        "Rye Futures | RY | 600 | 3,000 | 5,000",
    )
    assert specs(read(letter(AMENDS + rows)))["Rye Futures"] == [
        "position_limit[spot_month] 600 contracts",
        "accountability_level[single_month] 3000 contracts",
        "accountability_level[all_months] 5000 contracts",
    ]


def test_three_tiers_of_heads():
    rows = spanned(
        "3v Contract | 4> Position Limit",
        "2> Spot Month | 2> All Months",
        "Current | Amended | Current | Amended",
        "Rye Futures | 600 | 900 | 5,000 | 6,000",
    )
    assert deltas(read(letter(AMENDS + rows))) == [
        "Rye Futures: position_limit[spot_month] 600 > 900 contracts",
        "Rye Futures: position_limit[all_months] 5000 > 6000 contracts",
    ]


def test_columns_for_the_futures_and_the_options_of_each_row():
    rows = spanned(
        "2v Product | 2> Block Minimum",
        "Futures | Options",
        "Rye (RY) | 250 lots | 100 lots",
        "Oat No. 2 (OT) | 500 lots | N/A",
    )
    found = read(letter(AMENDS + rows))
    assert specs(found) == {
        "Rye Futures": ["block_minimum 250 contracts"],
        "Rye Options": ["block_minimum 100 contracts"],
        "Oat No. 2 Futures": ["block_minimum 500 contracts"],
    }
    assert found.products[0].symbols == ["RY"]


def test_columns_for_futures_and_options_of_one_commodity():
    rule = "526. Block Trades" + table("Product | Futures | Options", "Rye | 100 lots | 300 lots")
    assert specs(read(rule)) == {
        "Rye Futures": ["block_minimum 100 contracts"],
        "Rye Options": ["block_minimum 300 contracts"],
    }


@GAP
def test_a_name_that_a_page_break_cuts_is_one_product():
    rows = table(
        "Contract | Code | Spot Month Limit | Reportable Level",
        "Northern Dark | RY | [2,000] | 25",
        "(Acme) Futures | | <u>3,200</u> | ",
        "Oat Futures | OT | 400 | 25",
    )
    found = read(letter(AMENDS, LEGEND + rows))
    assert [product.name for product in found.products] == [
        "Northern Dark (Acme) Futures",
        "Oat Futures",
    ]


def test_a_title_that_denies_a_holiday_heads_ordinary_hours():
    rows = spanned(
        "2> Trading Hours in a Week with No Exchange Holiday",
        "Type of Trading Hours | Monday – Friday",
        "Regular | 8:30 a.m. to 3:00 p.m. CT",
    )
    found = read(letter("The Exchange will list Rye Futures." + rows, regulation="40.2(a)"))
    assert [spec.value for spec in found.products[0].specs] == ["08:30-15:00 America/Chicago"]


def test_hours_across_columns_of_days_are_for_all_those_days():
    rows = spanned(
        "Type of Trading Hours | Monday | Tuesday – Friday",
        "Extended | 5:00 p.m. to 8:00 a.m. CT | 6:00 p.m. to 8:00 a.m. CT",
        "Regular | 2> 8:30 a.m. to 3:00 p.m. CT",
    )
    found = read(letter("The Exchange will list Rye Futures." + rows, regulation="40.2(a)"))
    assert found.products[0].specs[2].session.days[0] == "monday"


def test_no_change_repeats_the_current_value_of_its_own_case():
    rows = spanned(
        "2v Contract | 2> Current Tick | 2> Amended Tick",
        "Outright | Spread | Outright | Spread",
        "Rye Futures | 0.50 | 0.10 | 0.25 | No change",
    )
    assert deltas(read(letter(AMENDS + rows))) == ["Rye Futures: tick_size 0.5 > 0.25"]


def test_a_figure_in_brackets_leaves_a_lower_head_a_head():
    rows = spanned(
        "2v Contract | 2> Spot Month | 2> Accountability Level",
        "Aggregate Into Leg (1) | Spot Month Limit | Single Month Leg (1) | All Month Leg (1)",
        "Rye Futures | RY | 600 | 3,000 | 5,000",
    )
    assert specs(read(letter(AMENDS + rows)))["Rye Futures"] == [
        "position_limit[spot_month] 600 contracts",
        "accountability_level[single_month] 3000 contracts",
        "accountability_level[all_months] 5000 contracts",
    ]


def test_a_class_of_products_heads_a_column_of_names():
    rows = table("Agricultural Futures | No Cancellation Range", "Rye | $0.10", "Oat | $0.20")
    assert specs(read(letter("The Exchange amends Rye Futures.", "9. Errors" + rows))) == {
        "Rye Futures": ["no_bust_range 0.10 USD"],
        "Oat": ["no_bust_range 0.20 USD"],
    }


def test_a_table_of_hours_within_a_chart_ends_at_the_next_label():
    rows = spanned(
        "Contract | 2> Rye Futures",
        "Tick Size | 2> 0.25",
        "2v Trading Hours | Type of Trading Hours | Monday – Friday",
        "Regular | 8:30 a.m. to 3:00 p.m. CT",
        "No-Bust Range | 2> 2%",
    )
    assert specs(read(rows))["Rye Futures"] == [
        "tick_size 0.25",
        "no_bust_range 2 percent",
        "trading_hours 08:30-15:00 America/Chicago",
    ]


def test_blocks_under_a_tick_are_a_way_of_trading():
    rows = spanned(
        "2v Product | 2> Minimum Price Fluctuation",
        "Screen | Blocks and other trades",
        "Rye Futures | $0.05 | $0.01",
    )
    assert specs(read(rows))["Rye Futures"] == [
        "tick_size 0.05 USD",
        "tick_size[block trade] 0.01 USD",
    ]


def test_a_form_with_its_figure_left_out_gives_nothing():
    rows = table("Contract | Rye Futures", "Tick | 0.25", "Position Limit | In July, Contracts")
    assert specs(read(rows)) == {"Rye Futures": ["tick_size 0.25"]}


@GAP
def test_a_row_across_a_fee_schedule_names_the_product_of_the_rows_under_it():
    rows = spanned(
        "2> 1. Transaction Fees in Rye Index (RY) Futures¹ | Per Side",
        "A. | Member² | $1.10",
        "B. | Customer | $1.50",
        "2> 2. Transaction Fees in Oat Index (OT) Futures | Per Side",
        "A. | Member | $0.10",
    )
    found = read(rows)
    assert [product.symbols for product in found.products] == [["RY"], ["OT"]]
    assert specs(found) == {
        "Rye Index Futures": ["fee[Member] 1.10", "fee[Customer] 1.50"],
        "Oat Index Futures": ["fee[Member] 0.10"],
    }


def test_words_between_a_label_and_its_value_qualify_it():
    rows = spanned(
        "Contract | 2> Rye Futures",
        "Code | 2> RY1-RY3",
        "2v Block Minimum | U.S. hours | 500 lots",
        "Asian hours | 100 lots",
    )
    found = read(rows)
    assert found.products[0].symbols == ["RY1", "RY2", "RY3"]
    assert specs(found)["Rye Futures"] == [
        "block_minimum[U.S. hours] 500 contracts",
        "block_minimum[Asian hours] 100 contracts",
    ]


def test_a_new_value_with_no_column_for_the_old_one_is_uncertain():
    rows = table(
        "Contract | Current Initial Price Limit | New Initial Price Limit"
        " | New Expanded Price Limit",
        "Rye Futures | $0.07 | $0.08 | $0.12",
    )
    assert deltas(read(letter(AMENDS + rows))) == [
        "Rye Futures: price_limit[initial] 0.07 > 0.08 USD",
        "Rye Futures: price_limit[expanded] None > 0.12 USD",
    ]


@pytest.mark.parametrize(
    ("heads", "expected"),
    [
        pytest.param(
            "Accountability Level Single Month | All Month | Note | Note",
            ["accountability_level[single_month] 4", "accountability_level[all_months] 6"],
            marks=GAP,
        ),
        pytest.param(
            "Current Tick Size | Tick Value | Amended Tick Size | Tick Value",
            ["tick_size 2", "tick_value 3 USD"],
            marks=GAP,
        ),
    ],
)
def test_an_upper_head_that_a_text_copy_joined_to_one_column(heads, expected):
    rows = table(f"Contract | {heads}", "Rye Futures | 4 | 6 | 2 | 3")
    assert specs(read(letter(AMENDS + rows)))["Rye Futures"] == expected


@GAP
def test_shared_terms_under_a_table_of_products():
    rows = table(
        "Contract | Code | Tick",
        "Rye Futures | RY | 0.25",
        "Oat Futures | OT | 0.5",
        "Settlement Type | Financial | ",
    )
    assert specs(read(rows)) == {
        "Rye Futures": ["tick_size 0.25", "settlement_method cash"],
        "Oat Futures": ["tick_size 0.5", "settlement_method cash"],
    }


@pytest.mark.parametrize(
    "rows",
    [
        spanned("2v Product | 2> Block Minimum", "RTH | ETH", "Rye Futures | 400 | 200"),
        spanned("Product | Hours | Block Minimum", "2v Rye Futures | RTH | 400", "ETH | 200"),
        table(
            "Contract Title | Rye Futures",
            "Code | RY",
            "Block Minimum | RTH – 400 contracts<br>ETH – 200 contracts",
        ),
    ],
)
def test_a_value_for_each_part_of_the_day(rows):
    found = read(rows)
    assert specs(found) == {
        "Rye Futures": ["block_minimum[RTH] 400 contracts", "block_minimum[ETH] 200 contracts"]
    }
    assert {spec.unit for spec in found.products[0].specs} == {"contracts"}


def test_a_value_under_a_tick_is_the_tick_value():
    rows = spanned(
        "2v Currency Pair | 2v Symbol | 2> Minimum Price Fluctuation",
        "Increment | Value per Contract",
        "Euro/Swiss Franc | RZ | 0.00001 | 1.25 CHF",
    )
    assert specs(read(rows)) == {"Euro/Swiss Franc": ["tick_size 0.00001", "tick_value 1.25 CHF"]}


def test_statistics_for_past_years_are_no_changes():
    rows = table("Crop Year | Current | Amended", "2014/15 | 69.8% | 69.1%")
    assert deltas(read(letter("The Exchange amends Rye Futures." + rows))) == []
