import pytest

LOOSE = ["Name|Code|Spot Limit|Month Limit", "Red Oat Futures|OA|5|9", "Dark Rye Futures|RY|6|8"]


@pytest.mark.parametrize("end", [" |\n", "\n|\n"])
def test_one_cell_to_a_line(typed, end):
    cells = "".join(cell + end for row in LOOSE for cell in row.split("|"))
    assert typed(f"Limits follow.\n{cells}No more.").blocks == ["Limits follow.", LOOSE, "No more."]


def test_a_row_that_lost_a_cell_gets_no_columns(typed):
    cells = "|".join([*LOOSE, "Pale Corn Futures|7|"]).replace("|", " |\n")
    assert typed(cells).blocks == [[*LOOSE, "Pale Corn Futures\n7>>>|||"]]
