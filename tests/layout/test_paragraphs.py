import pytest

from ruledelta.layout import lay_out
from ruledelta.styled import Reading, Span, Style, StyledParagraph

# Two lines that show the page's margin and spacing.
OPENING = "Each member shall keep a record of every order that it takes\nfrom a customer.\n"
FULL = "The clearing house may call for more margin at any time under"


@pytest.mark.parametrize("reader", ["typed", "printed"])
@pytest.mark.parametrize(
    "paragraphs",
    [
        ["Ms. Ann Park", "12 Mill Street", "Dear Ms. Park:", "Sincerely,", "/s/ Bo Lund"],
        [f"{FULL}\nRule 12. It gives notice first."],
        ["The clearing house may call for more margin as set out in Rule\n538. It gives notice."],
        ["A member may ask for a hearing within the period in paragraph\n(b) of this Rule."],
        ["A member that is fined may ask for a hearing within thirty-one\n(31) days."],
        ["A member shall give (i) the name of each account that it holds;\n(ii) its owner."],
        ["(a) A member shall give the name of each account it holds; and", "(b) its owner."],
        ["(a) The reportable level for any one account is 350 contracts", "(b) Hours. None."],
        ["(a)\nScope. This rule covers oats.", "(b)      Hours. None."],
        ["7102.A. Position Limits, Exemptions and Accountability Levels", "Limits are in Table 1."],
        ["7102. TRADING AT SETTLEMENT, TRADING AT MARKER AND MATCHED\n      ORDERS", "None apply."],
        ["(c) Every Authorized Reporter for an Exchange for Related\nPosition trade is bound."],
        ["Trading in the expiring contract month ends each day at 3:00\np.m. Chicago time."],
        ["An order shows: (i) Price; (ii) Quantity; (iii) Account Number;\n(iv) Operator Name."],
        ["• Oats", "• Rye"],
        ["The price is the value of the index that is published at 4 p.m.\nLondon time that day."],
        ["Rule 12. Table of Block Trade Minimums and of Reporting Times", "(additions underlined)"],
        ["A trade may stand if it is within the bands of paragraphs (b)(i)\n- (b)(iv) above."],
        ["Prairie North Off-Peak Fixed Price\nFuture"],
        ["Contract Title", "Futures", "Options"],
        [
            "    The first paragraph is set with an indent and it runs on\n"
            "to the very end of its second line before it comes to a stop.",
            "    The second one is indented too, and it also has to wrap\nonce.",
        ],
    ],
)
def test_lines_without_gaps_make_these_paragraphs(request, reader, paragraphs):
    laid = request.getfixturevalue(reader)(OPENING + "\n".join(paragraphs))
    assert laid.blocks[1:] == [" ".join(paragraph.split()) for paragraph in paragraphs]


def test_double_spacing_is_no_gap(printed):
    assert printed(f"{OPENING}{FULL}\nChapter Nine.", pitch=24).blocks[1:] == [
        f"{FULL} Chapter Nine."
    ]


def test_a_bold_heading_is_not_joined_to_its_body(printed):
    title = "Delivery of Warehouse Receipts and Shipping Certificates Due"
    laid = printed(f"{OPENING}*{{{title}}}\nSellers deliver by noon.")
    assert laid.blocks[1:] == [title, "Sellers deliver by noon."]
    assert [block.heading for block in laid.layout.blocks] == [False, True, False]


def test_indents_are_in_ems(printed):
    item = "    (a) A member shall give the name of each account that it\n        holds."
    block = printed(OPENING + item).layout.blocks[1]
    assert (block.first_indent, block.indent) == (2, 4)


def test_a_paragraph_keeps_the_pages_boxes_and_marks_of_its_lines(printed):
    (block,) = printed(f"{FULL} _{{the new}}", "_{schedule} of fees.").layout.blocks
    marked = [(s.text, s.page, bool(s.box)) for s in block.spans if s.style == Style.UNDERLINE]
    assert marked == [("the new", 1, True), (" ", 1, False), ("schedule", 2, True)]


@pytest.mark.parametrize(
    ("end", "start", "word"),
    [
        ("settle-", "ment", "settlement"),
        ("ware\xad", "house", "warehouse"),
        ("E-", "mini", "E-mini"),
        ("15-", "minute", "15-minute"),
        ("non-", "member", "non-member"),
        ("twenty-", "five", "twenty-five"),
        ("cash-", "settled", "cash-settled"),
        ("exchange-", "appointed", "exchange-appointed"),
        ("anti-", "Dumping", "anti-Dumping"),
        ("long-", "and short-term", "long- and short-term"),
        ("and/", "or", "and/or"),
        ("www.example.com/rule-", "filings.html", "www.example.com/rule-filings.html"),
    ],
)
def test_hyphens_at_line_ends(printed, end, start, word):
    assert printed(f"{FULL} {end}\n{start} terms.").blocks == [f"{FULL} {word} terms."]


def test_the_documents_own_spelling_keeps_a_hyphen(printed):
    laid = printed(f"{FULL} intra-\ncommodity or other intra-commodity terms.")
    assert laid.blocks[0].count("intra-commodity") == 2


def test_a_raised_digit_never_joins_a_number(printed):
    assert printed("5,000^{12} lots on the 3^{rd} day").blocks == ["5,000¹² lots on the 3rd day"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{FULL}\n\nthe rules.", [f"{FULL} the rules."]),
        (f"{FULL} Rule\n\n12.4 and no other.", [f"{FULL} Rule 12.4 and no other."]),
        ("(a)\n\nScope.", ["(a) Scope."]),
        ("Final Settlement\n\nwww.example.com", ["Final Settlement", "www.example.com"]),
        ("Re: Changes to Fees\n\nfor Oat Futures", ["Re: Changes to Fees for Oat Futures"]),
        ("The band is [above\n\n-2] below 3.", ["The band is [above -2] below 3."]),
    ],
)
def test_a_converters_stray_breaks_are_mended(typed, text, expected):
    assert typed(text).blocks == expected


def test_a_blank_line_after_every_line_changes_nothing(typed):
    text = f"{OPENING}\n{FULL}\nthe rules. It may also call for less of it whenever it sees\nfit.\n"
    assert typed(text.replace("\n", "\n\n")).blocks == typed(text).blocks


def test_a_word_processors_paragraphs_are_left_alone():
    texts = [FULL, "the rules", "Page 2 of 8"]
    reading = Reading("docx", blocks=[StyledParagraph([Span(text)]) for text in texts])
    assert [block.text for block in lay_out(reading).blocks] == texts


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Fees\n \nare\n \ndue.\n \n \n \nDues\n \nare\n \nnot.",
            ["Fees are due.", "Dues are not."],
        ),
        (
            "Fees are due. (b) Dues are not. --- page 2 --- No more.".replace(" ", "\n \n"),
            ["Fees are due.", "(b) Dues are not.", "No more."],
        ),
        ("Fees\tare\tdue\tat\tnoon.", ["Fees are due at noon."]),
        ("Fees are due.\n \nDues are not.", ["Fees are due.", "Dues are not."]),
    ],
)
def test_words_on_lines_of_their_own_make_paragraphs(typed, text, expected):
    assert typed(text).blocks == expected


@pytest.mark.parametrize(
    ("first", "expected"),
    [
        ("30-Year", ["30-Year Acme Bond Futures"]),
        ("Specifications", ["Specifications", "Acme Bond Futures"]),
    ],
)
def test_a_name_in_display_type_may_be_broken_after_a_compound(printed, first, expected):
    laid = printed(f"@100/16 {first}\n@117/16 Acme Bond Futures\n@140 {OPENING}")
    assert laid.blocks[:-1] == expected


@pytest.mark.parametrize(
    "text",
    [
        "            Changes to the Fees for Trading in\nSubject:\n            Oat Futures",
        "            Changes to the Fees\nSubject:    for Trading in\n            Oat Futures",
    ],
)
def test_a_caption_halfway_down_its_text_comes_first(typed, text):
    laid = typed(f"{text}\n\n{OPENING}")
    assert laid.blocks[0] == "Subject: Changes to the Fees for Trading in Oat Futures"


def test_words_that_justified_type_spreads_out_are_no_table(printed):
    text = "Office      of      the      Secretary\nGrain    Futures    Trading    Council"
    assert printed(text).blocks == ["Office of the Secretary Grain Futures Trading Council"]


ENDED = "The clearing house may call for more margin at any time it may."


@pytest.mark.parametrize(
    ("lines", "count"),
    [
        (f"{ENDED}\nNotice is given first.", 1),
        (f"{ENDED}\n\nNotice is given first.", 2),
        (f"{ENDED}\n      Notice is given first.", 2),
        (f"{FULL} Part\n(2)    Notice is given first.", 1),
        (f"{FULL[:-5]} law\n(2)    notice is given first.", 2),
        (f"(a)    {ENDED[7:]}\n       Notice is given first.", 1),
        ("0.25\nis the tick.", 2),
        ("FEES THAT ARE DUE FROM ALL OF THE MEMBERS WHO TRADE IN OATS AND\n\nRYE", 1),
    ],
    ids=["close", "gap", "indent", "cited", "tab", "hanging", "figure", "capitals"],
)
def test_the_setting_decides_where_the_words_do_not(printed, lines, count):
    assert len(printed(f"{OPENING}\n{lines}").blocks) == 1 + count


def test_capitals_fill_a_typed_line_sooner(typed):
    capitals = "MEMBERS WHO MAKE MARKETS OWE NO DUES WHATSOEVER."
    assert typed(f"{OPENING * 3}\n{capitals}\nWE SAY SO.").blocks[-1] == f"{capitals} WE SAY SO."


def test_a_bold_sentence_is_no_heading(printed):
    (block,) = printed("*{All members must pay their dues by noon.}").layout.blocks
    assert not block.heading


def test_a_markdown_heading_in_wrapped_text(typed):
    blocks = typed(f"## Margin calls\n{OPENING}").layout.blocks
    assert [(block.text[:12], block.heading) for block in blocks] == [
        ("Margin calls", True),
        ("Each member ", False),
    ]


def test_a_typed_sentence_that_fills_its_line_is_followed_in_its_paragraph(typed):
    full = "The clearing house may call for more margin at any time and does."
    assert typed(f"{OPENING * 3}\n{full}\nNotice is given.").blocks[-1].startswith(full)
