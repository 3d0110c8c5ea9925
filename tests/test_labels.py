import pytest

from ruledelta import labels


@pytest.mark.parametrize(
    ("text", "kind", "token"),
    [
        ("7102. Trading Specifications", "rule", "7102"),
        ("7102.C. Price Increments", "rule", "7102.C"),
        ("71A01.E. Exercise Prices", "rule", "71A01.E"),
        ("18.A.047 Example Basis Future", "rule", "18.A.047"),
        ("1400.00. AUTHORITY.", "rule", "1400.00"),
        ("RULE 5.19 POSITION LIMITS", "rule", "5.19"),
        ("XYZ Rule 588.H – Trading Ranges", "rule", "588.H"),
        ("Rule 406(b) Priority", "rule", "406(b)"),
        ("Resolution No. 2 - Position Limits", "rule", "Resolution 2"),
        ("71B06 BASIS TRADES", "rule", "71B06"),
        ("404A. Trade at Settlement", "rule", "404A"),
        ("Policy and Procedure III. Error Trades", "rule", "Policy and Procedure III"),
        ("CHAPTER 71A", "chapter", "71A"),
        ("XYZ Rulebook Chapter 5: Trading Practices", "chapter", "5"),
    ],
)
def test_headings(text, kind, token):
    assert labels.heading_label(text)[:2] == (kind, token)


@pytest.mark.parametrize(
    "text",
    [
        "Rule 1105 is limited in application to these futures.",
        "Chapter 4 of the rules forbids fraud.",
        "300 Main Street",
        "0.25 Index Points",
        "350 Contracts",
        "2.5 percent of the index",
        "12. Delivery",
    ],
)
def test_what_heads_no_rule(text):
    assert labels.heading_label(text) is None


def test_a_styled_heading_needs_no_dot_unless_it_starts_with_a_year():
    assert labels.heading_label("7102 Limits", styled=True).token == "7102"
    assert labels.heading_label("2025 Fee Schedule", styled=True) is None


@pytest.mark.parametrize(
    ("text", "title"),
    [
        ("Block Trades. The minimum is 50.", "Block Trades."),
        ("Payout Criterion: the value is above ten.", "Payout Criterion:"),
        ("SCOPE – These rules apply.", "SCOPE –"),
        ("U.S. Dollar Prices. Bids are in dollars.", "U.S. Dollar Prices."),
        ("The seller pays. The buyer does not.", ""),
    ],
)
def test_run_in_titles(text, title):
    assert text[: labels.run_in_title(text)] == title


@pytest.mark.parametrize(
    ("text", "cited"),
    [
        ("under Rule 406(b)(iii), a maker", ["406(b)(iii)"]),
        ("Rules 530, 531 and 588.H. apply", ["530", "531", "588.H"]),
        ("Rule 7102 (“Hours 24”) and 7103", ["7102", "7103"]),
        ("Rule 7102 and 5 others", ["7102"]),
    ],
)
def test_citations(text, cited):
    assert labels.find_citations(text) == cited


@pytest.mark.parametrize(
    ("numbers", "items"),
    [
        (["98.", "99.", "100.", "101."], {2, 3}),
        (["99.", "1.", "2.", "100.", "102.", "700."], {3, 4}),
        (["12.", "100.", "101."], set()),
        (["100.", "101."], set()),
    ],
)
def test_a_list_that_passes_99_holds_no_rules(numbers, items):
    assert labels.long_list_items(f"{number} The fee rose." for number in numbers) == items
