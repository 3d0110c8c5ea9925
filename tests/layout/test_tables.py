from textwrap import dedent

import pytest

TABLES = {
    "a head of several lines": (
        """
        Contract            Rulebook     Spot Month
                            Chapter      Limit
        Oat Futures         81           5,000
        Rye Calendar Swap   82           600
        Futures
        """,
        [
            "Contract|Rulebook Chapter|Spot Month Limit",
            "Oat Futures|81|5,000",
            "Rye Calendar Swap Futures|82|600",
        ],
    ),
    "wrapped, centred and touching cells": (
        """
        Title            Oat Futures                Options on Oat Futures
        Contract Size                   5,000 bushels
        Minimum Price    $0.25 per bushel ($12.50)  $0.10 per bushel ($5.00)
        Fluctuation
        Spread Tick      $0.125 per bushel ($6.250) $0.05 per bushel ($2.50)
        Last Trading     Business day before the    Last Friday of the
        Day              fifteenth                  month before
        Code                                 OA
        Style                                       American
        """,
        [
            "Title|Oat Futures|Options on Oat Futures",
            "Contract Size|5,000 bushels>|",
            "Minimum Price Fluctuation|$0.25 per bushel ($12.50)|$0.10 per bushel ($5.00)",
            "Spread Tick|$0.125 per bushel ($6.250)|$0.05 per bushel ($2.50)",
            "Last Trading Day|Business day before the fifteenth|Last Friday of the month before",
            "Code|OA>|",
            "Style||American",
        ],
    ),
    "labels halfway down their rows": (
        """
        Code                OA
                            Monthly contracts listed for twelve
        Listing Schedule
                            consecutive months
                            Trading ends on the business day that
        Termination         comes before the fifteenth day of the
                            contract month
        Settlement          Physical
        """,
        [
            "Code|OA",
            "Listing Schedule|Monthly contracts listed for twelve consecutive months",
            "Termination|Trading ends on the business day that comes before the fifteenth day "
            "of the contract month",
            "Settlement|Physical",
        ],
    ),
    "a chart whose first rows have no figures": (
        """
                               Prairie Oat          Options on Prairie
        Contract Title         Futures              Oat Futures
        Trading and            OA                   OAO
        Clearing Code
        Rulebook Chapter       81                   82
        """,
        [
            "Contract Title|Prairie Oat Futures|Options on Prairie Oat Futures",
            "Trading and Clearing Code|OA|OAO",
            "Rulebook Chapter|81|82",
        ],
    ),
    "a label that touches its value": (
        """
        Code                 OA
        Trading and Clearing Monday to Friday
        Size                 5,000 bushels
        """,
        ["Code|OA", "Trading and Clearing|Monday to Friday", "Size|5,000 bushels"],
    ),
    "a tall value above a short one": (
        """
        Trading Hours       Screen: 8:30 a.m. to 1:20 p.m.
                            Blocks: 5:00 p.m. to 4:00 p.m.
                            Floor: Closed
        Settlement Time     1:15 p.m.
        """,
        [
            "Trading Hours|Screen: 8:30 a.m. to 1:20 p.m.\nBlocks: 5:00 p.m. to 4:00 p.m.\n"
            "Floor: Closed",
            "Settlement Time|1:15 p.m.",
        ],
    ),
    "keys inside a cell": (
        """
        Code        OA
        Tick        Outrights:     $0.25
                    Spreads:       $0.125
        Style       American
        """,
        ["Code|OA", "Tick|Outrights: $0.25\nSpreads: $0.125", "Style|American"],
    ),
    "lists of unequal length": (
        """
        Current          Amended
        June 2021        June 2021
        July 2021        July 2021
                         August 2021
        """,
        ["Current|Amended", "June 2021|June 2021", "July 2021|July 2021", "|August 2021"],
    ),
    "blank lines between the rows": (
        """
        Code            OA

        Size            5,000 bushels

        Settlement      Physical

        Order Entry     Screen: all hours.
        Venue           Floor: never.

        Style           American
        """,
        [
            "Code|OA",
            "Size|5,000 bushels",
            "Settlement|Physical",
            "Order Entry Venue|Screen: all hours.\nFloor: never.",
            "Style|American",
        ],
    ),
    "a name and one value that wrap together": (
        """
        Product               Code     Range        Ticks     Level
        Spreads on Prairie    OAS      40 Index     8         25
        Oat Price Index                Points
        """,
        [
            "Product|Code|Range|Ticks|Level",
            "Spreads on Prairie Oat Price Index|OAS|40 Index Points|8|25",
        ],
    ),
    "a head with nothing over the first column": (
        """
                       Serial as
                       of
                       9 May          Weekly
        Standard       4              3
        Long Dated     2              1
        """,
        ["|Serial as of 9 May|Weekly", "Standard|4|3", "Long Dated|2|1"],
    ),
    "first and second cells that never share a line": (
        """
                         Rulebook
        Product                       Code        Venue
                         Chapter
        Prairie Oat                               Screen,
                           81          OA
        Futures                                   Floor
        Northern Rye                              Screen,
                           82          RY
        Futures                                   Blocks
        """,
        [
            "Product|Rulebook Chapter|Code|Venue",
            "Prairie Oat Futures|81|OA|Screen, Floor",
            "Northern Rye Futures|82|RY|Screen, Blocks",
        ],
    ),
    "names over a chart": (
        """
                     Oat Futures          Rye Futures
        Unit         One tonne of oats    One tonne of rye
        Chapter      81                   82
        """,
        ["|Oat Futures|Rye Futures", "Unit|One tonne of oats|One tonne of rye", "Chapter|81|82"],
    ),
    "a caption over a block of rows": (
        """
        Chapter          81
        Block Trade      For OA:
        Minimum          5 lots
        Threshold        Report within 15 minutes

        Oat Futures
        Product Name     Prairie Oats
        Code             OA
        """,
        [
            "Chapter|81",
            "Block Trade Minimum Threshold|For OA:\n5 lots\nReport within 15 minutes",
            "Oat Futures|",
            "Product Name|Prairie Oats",
            "Code|OA",
        ],
    ),
    "a first cell that touches the second of three": (
        """
        Station           Old         New
        Fargo             2 cents     3 cents
        Grand Forks North 4 cents     6 cents
        """,
        ["Station|Old|New", "Fargo|2 cents|3 cents", "Grand Forks North|4 cents|6 cents"],
    ),
    "a touching value that is left of its column": (
        """
        Code                OA
        Settlement Method Physical
        Size                5,000 bushels
        """,
        ["Code|OA", "Settlement Method|Physical", "Size|5,000 bushels"],
    ),
    "a few rows of columns among shared values": (
        """
        Code          OA                RY
        Chapter       81                82
        Quotation     Dollars and cents for each bushel
        Months        Twelve months in a row, all year
        Hours         Monday to Friday, from dawn to dusk
        """,
        [
            "Code|OA|RY",
            "Chapter|81|82",
            "Quotation|Dollars and cents for each bushel>|",
            "Months|Twelve months in a row, all year>|",
            "Hours|Monday to Friday, from dawn to dusk>|",
        ],
    ),
}
GRID = [(70, y, 370, y) for y in (90, 104, 128)] + [(x, 90, x, 128) for x in (70, 170, 270, 370)]
RULED = (
    "@100 Name                Limit               Level\n"
    "@114 Oat Calendar        5,000               25\nSpread"
)


@pytest.mark.parametrize("reader", ["typed", "printed"])
@pytest.mark.parametrize("name", TABLES)
def test_unruled_tables(request, reader, name):
    text, rows = TABLES[name]
    before, after = "The terms of the contract are set out in this table:", "7103. Delivery"
    laid = request.getfixturevalue(reader)(f"{before}\n{dedent(text)}\n{after}")
    assert laid.blocks == [before, rows, after]


@pytest.mark.parametrize(
    "text",
    [
        "(a)      Oats.\n(b)      Rye.",
        "7102.A.      Trading Unit\n7102.B.      Trading Hours",
        "To:        Members\nFrom:      Surveillance",
        "a   member   may   not   enter   or\nbe   party   to    any   trade   of",
        "Ms. Ann Park          .-\nSecretary             ;'",
    ],
)
def test_gaps_that_make_no_table(printed, text):
    assert all(isinstance(block, str) for block in printed(text).blocks)


@pytest.mark.parametrize("head", ["", "Name        Limit\n"])
def test_a_table_goes_on_over_the_page(printed, head):
    laid = printed("Name        Limit\nOats        500", f"{head}Rye         600")
    assert laid.blocks == [["Name|Limit", "Oats|500", "Rye|600"]]


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        (
            "Hours       From the opening bell until noon\nStyle       American",
            ["Hours|From the opening bell until noon>|", "Style|American>|"],
        ),
        (
            "            Screen trading opens at dawn and\nHours\n            closes at noon",
            ["Hours|Screen trading opens at dawn and closes at noon>|"],
        ),
    ],
)
def test_a_chart_goes_on_with_shared_values_only(printed, rest, expected):
    laid = printed("Code        OA          RY\nChapter     81          82", rest)
    assert laid.blocks == [["Code|OA|RY", "Chapter|81|82", *expected]]


def test_values_of_one_product_are_not_spread_over_the_chart(printed):
    rest = "Style                   American\nStrikes                 Ten"
    laid = printed("Code        OA          RY\nChapter     81          82", rest)
    assert laid.blocks[1] == ["Style|American", "Strikes|Ten"]


def test_a_table_before_a_page_that_holds_only_a_ruled_one(printed):
    laid = printed("@300 Code        OA\nSize        500", RULED, rulings=GRID)
    assert laid.blocks[-1] == ["Name|Limit|Level", "Oat Calendar Spread|5,000|25"]


def test_a_chart_goes_on_with_fewer_products(printed):
    first = "Code        OA      RY      BA\nChapter     81      82      83\nCode        CN      WH"
    assert printed(first, "Chapter     84      85").blocks == [
        ["Code|OA|RY|BA", "Chapter|81|82|83", "Code|CN|WH|", "Chapter|84|85"]
    ]


def test_a_table_goes_on_past_a_smudged_ruling(typed):
    smudge = "-~--·---r--~~---- ---~-\n\n\n\n\n"
    row = "{:12}{:<12}{}\n".format
    text = row("Name", "Limit", "Level") + row("Oats", 5, 2) + smudge + row("Rye", 6, 3) * 2
    assert typed(text).blocks == [["Name|Limit|Level", "Oats|5|2", "Rye|6|3", "Rye|6|3"]]


def test_raised_words_on_a_line_of_their_own(typed):
    text = f"{'th':>16}{'SM':>19}\nIt ends the 15 day of the Oat Mix month."
    assert typed(text).blocks == ["It ends the 15th day of the Oat Mix℠ month."]


def test_a_row_goes_on_over_the_page(typed):
    laid = typed("Code\tOA\nExpiry\tThe last day of\n\n\tthe month\nStyle\tAmerican")
    assert laid.blocks == [["Code|OA", "Expiry|The last day of the month", "Style|American"]]


def test_a_table_of_one_column_is_paragraphs(typed):
    prose = "Each member shall keep a record of every order that it takes\nfrom a customer."
    assert typed(f"| Notice |\n| No. 7 |\n\n{prose}").blocks[:2] == ["Notice", "No. 7"]


def test_a_markdown_table_in_wrapped_text(typed):
    prose = "Each member shall keep a record of every order that it takes\nfrom a customer."
    laid = typed(f"{prose}\n\n| Name | Limit |\n|---|---|\n| Oats | 5 |\n\nNo more.")
    assert laid.blocks == [prose.replace("\n", " "), ["Name|Limit", "Oats|5"], "No more."]


@pytest.mark.parametrize(
    "rulings", [GRID, GRID[:3] + GRID[4:6], GRID[:3]], ids=["grid", "open", "rows"]
)
def test_ruled_tables(printed, rulings):
    laid = printed(RULED, rulings=rulings)
    assert laid.blocks == [["Name|Limit|Level", "Oat Calendar Spread|5,000|25"]]


def test_a_merged_ruled_cell(printed):
    rulings = [*GRID[:5], (270, 90, 270, 104), GRID[6]]
    text = "@100 Name                Oats                Rye\n@114 Size                5,000"
    assert printed(text, rulings=rulings).blocks == [["Name|Oats|Rye", "Size|5,000>|"]]


def test_a_table_in_a_cell_divides_that_cell(printed):
    outer = [(70, y, 370, y) for y in (80, 140)] + [(x, 80, x, 140) for x in (70, 160, 370)]
    inner = [(168, y, 360, y) for y in (90, 104, 128)] + [(x, 90, x, 128) for x in (168, 260, 360)]
    text = """\
Tick                Oats                0.25
                    Rye                 0.50"""
    assert printed(text, rulings=outer + inner).blocks == [["Tick|Oats|0.25", "|Rye|0.50"]]


def test_a_frame_is_no_table(printed):
    frame = [(40, y, 570, y) for y in (40, 110, 750)] + [(x, 40, x, 750) for x in (40, 570)]
    assert printed("Notice\n\nFees rise.", rulings=frame).blocks == ["Notice", "Fees rise."]


@pytest.mark.parametrize(
    ("opening", "expected"),
    [
        ("Basis Futures", ["Oat Hub Basis Futures|OH|500"]),
        ("(Acme) Futures", ["Oat Hub (Acme) Futures|OH|500"]),
        ("(OHB)", ["Oat Hub (OHB)|OH|500"]),
        ("*{Metals}", ["Oat Hub|OH|500", "Metals||"]),
        ("Metals:", ["Oat Hub|OH|500", "Metals:||"]),
    ],
)
def test_a_name_that_runs_over_the_page_stays_in_its_row(printed, opening, expected):
    grid = [(70, y, 370, y) for y in (88, 106, 124)] + [
        (x, 88, x, 124) for x in (70, 170, 270, 370)
    ]
    row = "{:22}{:20}{}".format
    first = f"{row('Rye Hub', 'RH', 200)}\n{row('Oat Hub', 'OH', 500)}"
    laid = printed(first, f"{opening}\n{row('Tin Hub', 'TH', 900)}", pitch=18, rulings=grid)
    assert laid.blocks == [["Rye Hub|RH|200", *expected, "Tin Hub|TH|900"]]


def test_text_beside_a_ruled_table_stays(printed):
    laid = printed(RULED.replace("Level", f"{'Level':<30}Revised"), rulings=GRID)
    assert laid.blocks == [["Name|Limit|Level", "Oat Calendar Spread|5,000|25"], "Revised"]


def test_rules_across_decide_the_rows(printed):
    text = "Name        Terms\nOats        Cash\nSpot        Daily\nTin         Physical"
    rulings = [(70, y, 200, y) for y in (103, 127)]
    assert printed(text, rulings=rulings).blocks == [
        ["Name|Terms", "Oats Spot|Cash Daily", "Tin|Physical"]
    ]


def test_two_spaces_after_a_sentence_make_no_column(typed):
    text = "Style       American.  Any day.\nSettlement  By delivery of a receipt\nCode        OA"
    assert typed(text).blocks == [
        ["Style|American. Any day.", "Settlement|By delivery of a receipt", "Code|OA"]
    ]


def test_a_heading_close_under_a_table_is_no_row(typed):
    text = "Name            Limit\nOat Futures     500\nRye Futures     600\nFees"
    assert typed(text).blocks == [["Name|Limit", "Oat Futures|500", "Rye Futures|600"], "Fees"]


def test_a_first_head_of_two_lines_beside_one_at_the_foot(printed):
    rows = [("Rolling Year", "Fine"), ("First", "$250"), ("Second", "$500")]
    text = "".join(f"\n{label:<30}{value}" for label, value in rows)
    assert printed(f"Number of Offences in a{text}").blocks[0][:2] == [
        "Number of Offences in a Rolling Year|Fine",
        "First|$250",
    ]


def test_a_last_label_that_touches_its_value(typed):
    text = "Code                 OA\nTick                 $0.25\nAccountability Level 9,000 lots"
    assert typed(text).blocks == [["Code|OA", "Tick|$0.25", "Accountability Level|9,000 lots"]]


def test_two_tables_with_a_heading_between(typed):
    first = (
        "Group     Contracts                    Minimum\nA         OA, RY                       50"
    )
    second = "Contracts           Range\nOA                  0.25"
    assert typed(f"{first}\nRanges\n\n{second}").blocks == [
        ["Group|Contracts|Minimum", "A|OA, RY|50"],
        "Ranges",
        ["Contracts|Range", "OA|0.25"],
    ]


def test_a_frame_with_a_margin_is_no_table(printed):
    frame = [(40, y, 570, y) for y in (40, 110, 750)] + [(x, 40, x, 750) for x in (40, 60, 570)]
    assert printed("Notice\n\nFees rise.", rulings=frame).blocks == ["Notice", "Fees rise."]


def test_a_short_title_close_over_a_table_is_no_head(printed):
    text = "*{Limits}\nContract Name     Limit\nOat Futures       500\nRye Futures       600"
    assert printed(text).blocks[0] == "Limits"


def test_a_sentence_close_under_a_table_is_no_row(typed):
    text = "Code          OA\nSize          500\nThe other one is not changed by this."
    assert typed(text).blocks[0] == ["Code|OA", "Size|500"]


def test_a_markdown_table_among_typed_pages_has_its_page(typed):
    prose = "Each member shall keep a record of every order that it takes\nfrom a customer.\n" * 3
    laid = typed(f"{prose}\nPage 1\n\n| Name | Limit |\n|---|---|\n| Oats | 5 |\n\nPage 2")
    assert laid.layout.blocks[-1].page == 2
