import pytest

LOOSE = ["Name|Code|Spot Limit|Month Limit", "Red Oat Futures|OA|5|9", "Dark Rye Futures|RY|6|8"]


@pytest.mark.parametrize("end", [" |\n", "\n|\n"])
def test_one_cell_to_a_line(typed, end):
    cells = "".join(cell + end for row in LOOSE for cell in row.split("|"))
    assert typed(f"Limits follow.\n{cells}No more.").blocks == ["Limits follow.", LOOSE, "No more."]


def test_a_row_that_lost_a_cell_gets_no_columns(typed):
    cells = "|".join([*LOOSE, "Pale Corn Futures|7|"]).replace("|", " |\n")
    assert typed(cells).blocks == [[*LOOSE, "Pale Corn Futures\n7>>>|||"]]


def test_names_and_their_values_in_turn(typed):
    head = "Name  Code\n\nLimit\n\nSpot\n\nLimit\n\nMonth"
    body = "Red Oat Futures\n\nOA  5  9\n\nDark Rye Futures\n\nRY  6  8"
    laid = typed(f"Limits follow.\n\n{head}\n\n{body}")
    assert laid.blocks == ["Limits follow.", ["Name|Code|Limit Spot|Limit Month", *LOOSE[1:]]]


def test_long_cells_after_the_short_ones(typed):
    head = "Name  Code\n\nChapter and\n\nPart  Months"
    body = "Oat Futures  OA  81\n\nAll of them\n\nRye Futures  RY  82\n\nThe first two"
    assert typed(f"{head}\n\n{body}\n\nSee  Part 4").blocks == [
        [
            "Name|Code|Chapter and Part|Months",
            "Oat Futures|OA|81|All of them",
            "Rye Futures|RY|82|The first two",
        ],
        "See Part 4",
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Name  Code  Part/Oat Futures  OA  81", [["Name|Code|Part", "Oat Futures|OA|81"]]),
        (
            "Name  Code  Part/"
            "Oat Futures  OA  81 12 Mill Street Dayton, OH 45402 T 937 555 0100 F 937 555 0101 "
            "example.com/Rye Futures  RY  82",
            [["Name|Code|Part", "Oat Futures|OA|81", "Rye Futures|RY|82"]],
        ),
        (
            "Rulebook Chapter  81  82/Style  American/Tick Size  1  2/Venue  Screen",
            ["Rulebook Chapter 81 82", "Style American", "Tick Size 1 2", "Venue Screen"],
        ),
        (
            "Name/Screen/and/Floor/Code/Part/Oat Futures  OA  81",
            [["Name|Screen and Floor Code|Part", "Oat Futures|OA|81"]],
        ),
        (
            "Name/(if any)/Screen/Floor/Part/Oat Futures  OA  81",
            ["Name", "(if any)", "Screen", "Floor", "Part", "Oat Futures OA 81"],
        ),
        (
            "Oat Futures  OA  81/See below./Rye Futures  RY  82/Tin Futures  TN  83",
            ["Oat Futures OA 81", "See below.", "Rye Futures RY 82", "Tin Futures TN 83"],
        ),
        ("Oat Futures  OA  81", ["Oat Futures OA 81"]),
        (
            "Name  Code  Part  Change/"
            "Oat Futures  OA  81/• New tick/• New hours/Rye Futures  RY  82/• None",
            [
                [
                    "Name|Code|Part|Change",
                    "Oat Futures|OA|81|• New tick\n• New hours",
                    "Rye Futures|RY|82|• None",
                ]
            ],
        ),
    ],
)
def test_rows_spread_over_paragraphs(typed, text, expected):
    assert typed(text.replace("/", "\n\n")).blocks == expected
