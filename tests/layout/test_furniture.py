import pytest

START = "Each member shall keep a record of every order that it takes from"
END = "a customer or from another member."
WHOLE = f"{START} {END}"
FILLER = "The fee is due on the first business day of each month. " * 7


@pytest.mark.parametrize(
    "furniture",
    [
        "Page 2 of 8",
        "41\nMay 2021",
        "- 2 -",
        "Ms. Ann Park\nJune 3, 2021\nPage 2",
        "© 2021 Example Exchange. All rights reserved.      Page 9 of 43",
        "12 Mill Street Dayton, OH 45402 T 937 555 0100 example.com\n\n2",
    ],
)
def test_text_loses_its_furniture_in_mid_sentence(typed, furniture):
    laid = typed(f"{START}\n\n{furniture}\n\n{END}")
    assert laid.blocks == [WHOLE]
    assert " ".join(laid.furniture).split() == furniture.split()


def test_furniture_glued_to_a_line(typed):
    footer = "12 Mill Street Dayton, OH 45402 T 937 555 0100"
    laid = typed(f"{FILLER}{footer}\n\n1\n\n{FILLER}2\n\nNo more.")
    assert laid.blocks == [FILLER.strip(), FILLER.strip(), "No more."]
    assert [block.page for block in laid.layout.blocks] == [1, 2, 3]


def test_lines_that_recur_beside_page_numbers(typed):
    laid = typed(f"{FILLER}\n\n41\nMay 2021\n\n{FILLER}\n\n42\nMay 2021\n\nNo more.")
    assert laid.furniture == ["41", "May 2021", "42", "May 2021"]


def test_a_page_is_unknown_where_numbers_are_missing(typed):
    header = "Ms. Ann Park\nPage {} of 9"
    laid = typed(f"One.\n\n{header.format(2)}\n\nTwo.\n\n{header.format(5)}\n\nFive.")
    assert [block.page for block in laid.layout.blocks] == [1, None, 5]


@pytest.mark.parametrize(
    "text",
    [
        "Reportable Level\n\n25\n\nBlock Minimum\n\n26",
        "See Page 2 of 8 for the fees.",
        "Write to us at 12 Mill Street Dayton, OH 45402 T 937 555 0100",
        "RECEIVED\n\nJune 3, 2021",
    ],
)
def test_real_text_stays(typed, text):
    assert typed(text).furniture == []


def test_a_receipt_stamp_goes_and_the_letters_date_stays(typed):
    laid = typed("RECElVED\n\n2021 JUN -4 PM 2: 10\n\nJune 3, 2021")
    assert laid.blocks == ["June 3, 2021"]


def test_running_headers_and_page_numbers(printed):
    laid = printed(
        f"June 3, 2021\n\n{START}\n@750           1",
        f"@40 Filing 21-7, sheet 2\n@100 {END}\n@750           2",
        "@40 Filing 21-7, sheet 3\n@100 No more.\n@750           3",
    )
    assert laid.blocks == ["June 3, 2021", WHOLE, "No more."]


@pytest.mark.parametrize(
    "tops",
    [
        ["CHAPTER 11", "CHAPTER 12", "CHAPTER 13"],
        ["(a) No change.", "(a) No change.", "Other"],
        ["_{Oat Futures}", "_{Oat Futures}", "Other"],
    ],
)
def test_text_at_the_top_of_several_pages_is_no_header(printed, tops):
    laid = printed(*(f"{top}\n\nText {'abc'[n]}." for n, top in enumerate(tops)))
    assert laid.furniture == []


def test_a_title_that_runs_on_is_text_once(printed):
    laid = printed(*(f"@50 Exhibit A\n@100 Text {letter}." for letter in "abc"))
    assert laid.blocks == ["Exhibit A", "Text a.", "Text b.", "Text c."]


def test_a_scans_header_may_be_misread(printed):
    heads = ["Example Exchange Filing", "Exarnple Exchange Filing", "Example Exchange Fi1ing"]
    pages = [f"@{40 + n} {head}\n@100 Text {'abc'[n]}." for n, head in enumerate(heads)]
    assert printed(*pages, origin="scan").blocks == ["Text a.", "Text b.", "Text c."]


def test_margin_line_numbers(printed):
    line = "and the members shall keep these records for five years"
    laid = printed("\n".join(f"{number:>2}    {line}" for number in range(1, 13)), pitch=24)
    assert laid.blocks == [" ".join([line] * 12)]


def test_a_tables_row_numbers_are_not_line_numbers(printed):
    laid = printed("\n".join(f"{number:>2}      Grade {number}0" for number in range(1, 13)))
    assert laid.blocks == [[f"{number}|Grade {number}0" for number in range(1, 13)]]


def test_a_table_of_contents_goes_and_a_list_with_leaders_stays(printed):
    entries = "Scope .......... 1\nHours .......... 2\nFees ........... 9"
    assert printed(f"CONTENTS\n{entries}\n\nText.").blocks == ["Text."]
    assert printed(entries).blocks == [["Scope|1", "Hours|2", "Fees|9"]]


@pytest.mark.parametrize("marker", ["^{1} ", "1 "])
def test_footnotes_leave_the_sentence_whole(printed, marker):
    laid = printed(f"{START}\n@700/8 {marker}See the notice.", END, rulings=[(72, 688, 216, 688.5)])
    assert (laid.blocks, laid.notes) == ([WHOLE], ["¹ See the notice."])


def test_small_print_is_no_footnote(printed):
    assert printed(f"{WHOLE}\n@700/8 10 Contracts is the least.").notes == []


def test_footnotes_in_text(typed):
    laid = typed(f"{START}\n\n<sup>1</sup> See the notice at\n\nhttps://example.com\n\n{END}")
    assert (laid.blocks, laid.notes) == ([WHOLE], ["¹ See the notice at https://example.com"])


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("{}", "@40 Example Exchange\n@52 Notice 25-7\n{}"),
        ("@40 Ref 25-7     First Session     Draft\n{}", "@40 Ref 25-7     2     Draft\n{}"),
        ("{}\n@760 _{{Underlined}} words are new.", "{}\n@760 _{{Underlined}} words are new."),
        ("{}\n@750 Example LLC, 12 Mill Street, Dayton, Ohio 45402\n@762 (937) 555-0100", "{}"),
    ],
)
def test_furniture_of_a_two_page_document(printed, first, second):
    assert printed(first.format(f"@700 {START}"), second.format(f"@100 {END}")).blocks == [WHOLE]


def test_a_tall_header_goes_whole(printed):
    header = "@150 Example Exchange\n@162 Rulebook\n@174 Spring Edition"
    laid = printed(*(f"{header}\n@220 Fee {name} is due." for name in "ABC"))
    assert laid.blocks == ["Fee A is due.", "Fee B is due.", "Fee C is due."]


def test_a_title_at_the_top_of_a_page_stays(printed):
    laid = printed(WHOLE, "@60 Trading Hours\n@100 Trading ends at noon.")
    assert laid.blocks == [WHOLE, "Trading Hours", "Trading ends at noon."]


@pytest.mark.parametrize(
    ("second", "kept"),
    [
        ("Order No. Draft 2\nSeries C", ["Fees rise.", "Limits fall."]),
        ("Draft 2\nOrder No.\nSeries C", ["Fees rise.", "Limits fall."]),
        (
            "Order No. Draft 2 Series C\nOat Fees",
            ["Fees rise.", "Order No. Draft 2 Series C", "Oat Fees", "Limits fall."],
        ),
    ],
)
def test_a_scanned_header_that_is_divided_differently(printed, second, kept):
    first = "@40 Page 2\nOrder No. Series C\nDraft 2\n@130 Fees rise."
    laid = printed(first, f"@40 Page 3\n{second}\n@130 Limits fall.", origin="scan")
    assert laid.blocks == kept


def test_a_letterhead_glued_to_a_full_stop(typed):
    prose = "Each member shall keep a record of every order that it takes\nfrom a customer"
    laid = typed(f"{prose}\n.12 Mill Street Dayton, OH 45402 T 937 555 0100")
    assert laid.blocks[-1].endswith(".")
    assert laid.furniture == ["12 Mill Street Dayton, OH 45402 T 937 555 0100"]


def test_a_typed_note_is_known_by_its_reference(typed):
    body = f"{START}\n{END}1 It is kept for five years\nfrom the trade."
    laid = typed(f"{body}\n\n1 See the record rule.\n\f{START}\n{END}")
    assert laid.notes == ["¹ See the record rule."]


def test_a_numbered_line_that_text_follows_is_no_note(typed):
    body = f"{START}\n{END}1 It is kept for five years\nfrom the trade."
    assert typed(f"{body}\n\n1 See the record rule.\n\nNo more.\f{START}\n{END}").notes == []


def test_a_title_over_a_converters_notes_is_furniture(typed):
    laid = typed(f"{FILLER}\n\nFootnotes\n\n<sup>1</sup> See the record rule.")
    assert (laid.notes, laid.furniture) == (["¹ See the record rule."], ["Footnotes"])


def test_a_number_far_to_the_right_ends_a_typed_page(typed):
    laid = typed(f"{START}\n{END}\n" * 3 + f"{START}\n\n{'1':>50}\n{END}")
    assert laid.furniture == ["1"]
    spans = laid.layout.blocks[-1].spans
    assert (laid.layout.blocks[0].page, spans[-1].page) == (1, 2)


def test_a_number_alone_at_the_foot_is_a_page_number(printed):
    assert printed(f"{START}\n{END}\n@750 {'iv':>40}").furniture == ["iv"]


def test_a_head_that_recurs_over_its_table_is_no_running_header(printed):
    pages = [f"@60 Name        Limit\n@80 {row}        500" for row in ("Oats", "Ryes", "Tins")]
    assert printed(*pages).blocks == [["Name|Limit", "Oats|500", "Ryes|500", "Tins|500"]]


def test_a_raised_marker_opens_each_note(printed):
    laid = printed(f"{START}\n{END}\n@700/8 ^{{1}} See one.\n@710/8 ^{{2}} See two.")
    assert (laid.blocks, laid.notes) == ([WHOLE], ["¹ See one.", "² See two."])
