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


def test_titles_above_their_rows_stay_there(typed):
    text = """
        Type              Venue           Fee
        Members
                          Screen          $0.41
        Others
                          Screen          $2.05
        """
    assert typed(dedent(text)).blocks[0][1:] == ["Members|Screen|$0.41", "Others|Screen|$2.05"]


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
        "aligned": "".join(f"{name:<22}{code:<9}{limit}\n" for name, code, limit in rows),
        "guessed": "".join(f"{cell} |\n" for row in rows for cell in row),
    }
    for grid, text in forms.items():
        assert [block.grid for block in typed(text).layout.blocks] == [grid]
