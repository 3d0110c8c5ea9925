import pytest

from ruledelta.markup.legend import read_legend


@pytest.mark.parametrize(
    ("text", "insertions", "deletions"),
    [
        ("(additions underscored; deletions struck through)", "underline", "strike"),
        ("New text is underlined. Repealed text is in brackets.", "underline", "bracket"),
        ("Struck words are deletions; underlined words are additions.", "underline", "strike"),
        (
            "Deletions are bracketed and lined out, additions underlined.",
            "underline",
            "bracket strike",
        ),
        ("Insertions are double-underlined; deletions overstruck.", "double_underline", "strike"),
        ("Additions are bold and underlined, deletions [bracketed].", "bold underline", "bracket"),
        ("Additions are in blue; deletions are in red.", "colour", "colour"),
        ("Additions are italicized and deletions are bracketed.", "italic", "bracket"),
        ("New matter is bold; matter to be stricken is [in brackets].", "bold", "bracket"),
        (
            "Added words are underlined, and words to be taken out are in brackets.",
            "underline",
            "bracket",
        ),
        ("Underscored text is new; bracketed text is to be eliminated.", "underline", "bracket"),
        ("Proposed text is underlined and the old is lined through.", "underline", "strike"),
        (
            "Underlining shows what we add, and a line through it what we remove.",
            "underline",
            "strike",
        ),
        ("Changes are shown by underlining and strikethrough.", "underline", "strike"),
        ("Superseded wording is in square brackets, and the new in italics.", "italic", "bracket"),
        (
            "Material in brackets is struck and underlined material is added.",
            "underline",
            "bracket",
        ),
        (
            "Deletions are shown with a strike and additions with an underline.",
            "underline",
            "strike",
        ),
        ("Additions are underlined; text in brackets is a guide only.", "underline", ""),
        (
            "A code that is struck out goes, and one that is underlined joins.",
            "underline",
            "strike",
        ),
        ("(additions underlined)", "underline", ""),
        ("The rules follow in blackline format.", "", ""),
    ],
)
def test_legends(text, insertions, deletions):
    legend = read_legend(text)
    assert sorted(legend.insertions) == insertions.split()
    assert sorted(legend.deletions) == deletions.split()


def test_colours_keep_their_roles():
    legend = read_legend("Text in red is added, and text in blue is deleted.")
    assert (legend.insertion_colour, legend.deletion_colour) == ("red", "blue")


@pytest.mark.parametrize(
    "text",
    [
        "A strike price is added when the underlying future moves.",
        "Strikes that are deleted cannot be listed again.",
        "In addition, each order must show its time bracket.",
        "The old time brackets underscore the need for a new clock.",
        "Red and green packs are added each quarter.",
    ],
)
def test_what_is_no_legend(text):
    assert read_legend(text) is None
