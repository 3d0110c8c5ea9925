"""Tables as a converter types them, with touching cells, centred titles and centred labels."""

from textwrap import dedent

import pytest

CASES = {
    "a code that touches its name": (
        """
        Contract                      Code        Limit
        Northern Dark Rye Basis RY                600
        Oat Futures                   OT          400
        Tin Futures                   TN          200
        """,
        ["Contract|Code|Limit", "Northern Dark Rye Basis|RY|600"],
    ),
    "a label halfway down two rows": (
        """
        Type              Venue           Fee
                          Screen          $0.41
        Members
                          Block           $1.10
                          Screen          $2.05
        Others
                          Block           $3.20
        """,
        ["Type|Venue|Fee", "Members|Screen|$0.41", "|Block|$1.10", "Others|Screen|$2.05"],
    ),
    "heads over the heads of two columns each": (
        """
                       Current               Amended
        Contract
                       Day       Night       Day       Night
        Oat Futures    300       150         200       75
        Rye Futures    120       60          80        30
        """,
        ["Contract|Current>||Amended>|", "|Day|Night|Day|Night", "Oat Futures|300|150|200|75"],
    ),
    "a label halfway down three rows": (
        """
        Family      Code      Level
                    OA        10
        Grains      RY        20
                    BA        30
        Metals      TN        40
        """,
        ["Family|Code|Level", "Grains|OA|10", "|RY|20", "|BA|30", "Metals|TN|40"],
    ),
    "a last row that is set off its columns": (
        """
        Contract            Code          Limit          Level
        Oat Futures         OA            5,000          25
        Rye Futures         RY            600            25
         Tin Futures    TN            70           10
        """,
        [
            "Contract|Code|Limit|Level",
            "Oat Futures|OA|5,000|25",
            "Rye Futures|RY|600|25",
            "Tin Futures|TN|70|10",
        ],
    ),
    "two columns that are a single space apart throughout": (
        """
        Supply        2021 2024
        Oats          4,100 5,200
        Rye           1,300 1,250
        Tin           2,600 2,900
        """,
        ["Supply|2021|2024", "Oats|4,100|5,200", "Rye|1,300|1,250"],
    ),
    "an old value over a new one": (
        """
        Contract        Code      Limit      Level
                                  600
        Oat Futures     OA                   25
                                  900
        Rye Futures     RY        400        25
        """,
        ["Contract|Code|Limit|Level", "Oat Futures|OA|600 900|25", "Rye Futures|RY|400|25"],
    ),
    "a figure that wraps after its sign": (
        """
        Contract             Code       Tick
        Northern Dark        RY         0.005 =
        Rye Futures                     $10.00
        Oat Futures          OT         0.001
        """,
        ["Contract|Code|Tick", "Northern Dark Rye Futures|RY|0.005 = $10.00"],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_first_rows(typed, name):
    text, rows = CASES[name]
    assert typed(dedent(text)).blocks[0][: len(rows)] == rows


def test_labels_that_may_stand_above_or_between_their_rows_are_a_guess(typed):
    text = """
        Type              Venue           Fee
        Members
                          Screen          $0.41
        Others
                          Screen          $2.05
        """
    (table,) = typed(dedent(text)).layout.blocks
    assert table.grid == "guessed"
    assert [row[2].text for row in table.rows] == ["Fee", "$0.41", "$2.05"]


def test_the_title_of_an_exhibit_is_no_part_of_its_table(typed):
    text = """
                                  APPENDIX A
                            Contract Specifications
        Product Name          Rye Futures
        Contract Code         RY
        Contract Size         500 bushels
        """
    assert typed(dedent(text)).blocks[-1][0] == "Product Name|Rye Futures"


def test_a_table_says_how_its_cells_were_told_apart(typed):
    rows = [
        ["Name", "Code", "Limit"],
        ["Red Oat Futures", "OA", "5"],
        ["Dark Rye Futures", "RY", "6"],
    ]
    forms = {
        "ruled": "".join(f"| {' | '.join(row)} |\n" for row in rows),
        "guessed": "Name\tCode\tLimit\nOat Futures\t5\nRye Futures\tRY\t6",
        "aligned": "".join(f"{name:<22}{code:<9}{limit}\n" for name, code, limit in rows),
    }
    for grid, text in forms.items():
        assert [block.grid for block in typed(text).layout.blocks] == [grid]


@pytest.mark.parametrize(
    "row",
    [
        "Tin Futures           TN",
        "Pale Northern Barley TN        7",
        "Tin Futures               7",
        "Metals",
    ],
    ids=["an empty cell", "cells that touch", "a value between columns", "a lone label"],
)
def test_a_row_that_could_be_read_otherwise_makes_a_table_guessed(typed, row):
    full = "{:22}{:9}{}".format
    lines = [full("Name", "Code", "Limit"), full("Oats", "OA", 5), row, full("Rye", "RY", 6)]
    assert [block.grid for block in typed("\n".join(lines)).layout.blocks] == ["guessed"]


def test_the_end_of_a_cell_on_the_next_page_stays_in_its_cell(typed):
    first = "Code          OA\nExercise      Options in the money are exercised unless they are"
    laid = typed(f"{first}\n\f              abandoned by noon\n\nNo other terms change.")
    assert laid.blocks[0][1].endswith("unless they are abandoned by noon")
