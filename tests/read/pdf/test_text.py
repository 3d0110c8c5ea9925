import re

import pytest
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont

from read.pdf.drawing import X, Y, page_of, pdf, raw_pdf, set_aside, stream, tagged, write

BODY = "BT /F 10 Tf 100 600 Td (The limit is 500 lots in any month.) Tj ET "


def shown(operators, resources="", *objects):
    return tagged(
        page_of(raw_pdf(f"BT /F 10 Tf 100 600 Td {operators} ET", resources, "", *objects))
    )


def mapped(*targets, name="Helvetica"):
    """A font /G in which A, B, C and so on stand for the given UTF-16 codes."""
    pairs = " ".join(f"<{65 + n:02X}> <{target}>" for n, target in enumerate(targets))
    space = "1 begincodespacerange <00> <FF> endcodespacerange"
    cmap = f"{space} {len(targets)} beginbfchar {pairs} endbfchar"
    return f"/G<</Type/Font/Subtype/Type1/BaseFont/{name}/ToUnicode 5 0 R>>", stream(cmap)


@pytest.mark.parametrize(
    ("operators", "expected"),
    [
        ("[(no)-280(spaces)-280(he)20(re)]TJ", ["no spaces here"]),
        ("(one)Tj 19.5 0 Td (two)Tj", ["one two"]),
        ("(set)Tj 13.4 0 Td (tle)Tj", ["settle"]),
        ("(a   b )Tj", ["a b"]),
        ("[(1,0 )278(00)]TJ", ["1,000"]),
        ("[(Oats)-3000(500)]TJ", ["Oats", "500"]),
        ("30 Tw (Oats 500)Tj", ["Oats", "500"]),
        ("30 Tc (123)Tj", ["1", "2", "3"]),
        ("2.5 Tc (EXHIBIT A 2024)Tj", ["EXHIBIT A 2024"]),
        ("(N)Tj 10 0 Td (O)Tj 10.5 0 Td (T)Tj 9 0 Td (E)Tj 13 0 Td (B)Tj", ["NOTE B"]),
        ("[(H)-278(M)-278(U)-278(Z)-278(F)-278(G)]TJ", ["H M U Z F G"]),
        ("[(lots)-278(1)-278(7)-278(a)-278(5)-278(2)-278(or)]TJ", ["lots 1 7 a 5 2 or"]),
        ("(add)Tj 16.7 0 Td (s)Tj 7.8 0 Td (a routine)Tj", ["adds a routine"]),
        ("(a b c d e)Tj", ["a b c d e"]),
        ("60 0 Td (last)Tj -60 0 Td (first)Tj", ["first", "last"]),
        ("(daily settle-)Tj 0 -12 Td (ment)Tj", ["daily settle-", "ment"]),
        ("(E\xadmini\xa0lot)Tj", ["E-mini lot"]),
        ("(5,000)Tj /F 6 Tf 4 Ts (1)Tj /F 10 Tf 0 Ts ( lots)Tj", ["5,000<sup>1</sup> lots"]),
        ("(5,000)Tj /F 6.5 Tf 1.6 Ts (1)Tj", ["5,000<sup>1</sup>"]),
        ("(5,000)Tj 4 Ts (1)Tj", ["5,000<sup>1</sup>"]),
        ("/F 6 Tf 4 Ts (2)Tj /F 10 Tf 0 Ts ( See it)Tj", ["<sup>2</sup> See it"]),
        ("(CO)Tj /F 6 Tf -2 Ts (2)Tj /F 10 Tf 0 Ts ( futures)Tj", ["CO2 futures"]),
        ("(R)Tj /F 8 Tf (ULES)Tj", ["RULES"]),
        ("2 Tr (heavy)Tj", ["<b>heavy</b>"]),
        ("1 0 0.25 1 100 600 Tm (slanted)Tj", ["<i>slanted</i>"]),
    ],
)
def test_words_and_fragments(operators, expected):
    assert shown(operators) == expected


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        ("FB01", "fi"),
        ("006600660069", "ffi"),
        ("00660066", "ff"),
        ("2212", "−"),
        ("D835DC65", "\U0001d465"),
        ("D835", "\ufffd"),
        ("F0B7", "•"),
        ("F0B3", "≥"),
        ("00BD", "½"),
        ("200B", ""),
        ("0003", "\ufffd"),
    ],
)
def test_characters(target, expected):
    assert shown("/G 10 Tf (xAy z)Tj", *mapped(target)) == [f"x{expected}y z"]


def test_marks_stay_in_step_after_wide_characters():
    font, cmap = mapped("D835DC65", "FB01")
    content = "BT /G 10 Tf 100 600 Td (AB 167)Tj ET 121.7 603 m 127.2 603 l S"
    assert tagged(page_of(raw_pdf(content, font, "", cmap))) == ["\U0001d465fi 1<s>6</s>7"]


def test_check_boxes():
    assert shown("/G 10 Tf (A B)Tj", *mapped("F0FE", "F0A8", name="Wingdings")) == ["☑ ☐"]


def test_faces_and_colours():
    def draw(c):
        x = X
        for font, colour in [("Times-Bold", "#c00000"), ("Times-Italic", "#444444")]:
            c.setFillColor(colour)
            x = write(c, "word ", x, font=font)[-1]

    spans = page_of(draw).fragments[0].spans
    assert [span.colour for span in spans] == [0xC00000, None, None]
    assert tagged(page_of(draw)) == ["<b>word</b> <i>word</i>"]


@pytest.mark.parametrize(
    ("file", "expected"), [("VeraBd.ttf", "<b>word</b>"), ("Vera.ttf", "word")]
)
def test_a_font_with_a_made_up_name_states_its_own_weight(file, expected):
    registerFont(TTFont(file, file))
    data = pdf(lambda c: write(c, "word", font=file))
    for pattern, plain in [(rb"AAAAAA\+[\w-]+", b"CIDFont+F2"), (rb"/Flags \d+", b"/Flags 4")]:
        data = re.sub(pattern, lambda found, plain=plain: plain.ljust(len(found[0])), data)
    assert tagged(page_of(data)) == [expected]


def test_type_3_font_is_sized_by_its_glyphs():
    font = (
        "/G<</Type/Font/Subtype/Type3/FontBBox[0 0 5 7]/FontMatrix[1 0 0 1 0 0]/FirstChar 97"
        "/LastChar 97/Widths[5]/Encoding<</Differences[97/a]>>/CharProcs<</a 5 0 R>>>>"
    )
    content = "BT /G 1 Tf 100 600 Td (aaa)Tj ET 105 603 m 110 603 l S"
    page = page_of(raw_pdf(content, font, "", stream("5 0 0 0 4 7 d1 0 0 4 7 re f")))
    assert tagged(page) == ["a<s>a</s>a"]


@pytest.mark.parametrize(
    ("extra", "reason"),
    [
        ("BT /F 10 Tf 3 Tr 100 500 Td (Other text)Tj ET", "invisible text"),
        ("BT /F 10 Tf 1 g 100 500 Td (Other text)Tj ET", "invisible text"),
        ("BT /F 0.5 Tf 100 500 Td (Other text)Tj ET", "invisible text"),
        ("BT /F 10 Tf 100 500 Td (Other text)Tj ET 1 g 90 490 99 30 re f", "invisible text"),
        ("0 0 300 300 re W n BT /F 10 Tf 100 500 Td (Other text)Tj ET", "invisible text"),
        ("BT /F 10 Tf 100 900 Td (Other text)Tj ET", "text off the page"),
        ("BT /F 40 Tf .7 .7 -.7 .7 90 550 Tm (Other text)Tj ET", "watermark"),
        ("BT /F 40 Tf 0.8 g 100 600 Td (Other text)Tj ET", "watermark"),
        ("BT /F 9 Tf 0 1 -1 0 40 560 Tm (Other text)Tj ET", "sideways text"),
        ("BT /F 9 Tf 0 -1 1 0 580 660 Tm (Other text)Tj ET", "sideways text"),
    ],
)
def test_furniture(extra, reason):
    page = page_of(raw_pdf(BODY + extra))
    assert tagged(page) == ["The limit is 500 lots in any month."]
    assert set_aside(page) == [(reason, "Other text")]


@pytest.mark.parametrize(
    "extra",
    [
        "0 0 0.5 rg 90 490 99 30 re f BT /F 10 Tf 1 g 100 500 Td (Other text)Tj ET",
        "1 g 90 490 99 30 re f BT /F 10 Tf 0 g 100 500 Td (Other text)Tj ET",
        "90 490 40 30 re W n BT /F 10 Tf 100 500 Td (Other text)Tj ET",
        "BT /F 9 Tf 0.7 g 100 500 Td (Other text)Tj ET",
        "BT /F 9 Tf 0 1 -1 0 150 500 Tm (Other text)Tj ET",
    ],
    ids=["white on dark", "on a white box", "partly clipped", "grey", "a turned column head"],
)
def test_not_furniture(extra):
    page = page_of(raw_pdf(BODY + extra))
    assert (tagged(page)[1:], page.furniture) == (["Other text"], [])


def test_text_painted_twice():
    def draw(c):
        _, middle, _ = write(c, "All 1,100 |will fill")
        write(c, "All 1,100", X + 0.4, Y - 0.4)
        write(c, "will fill", middle + 0.4, Y - 0.4)

    page = page_of(draw)
    assert tagged(page) == ["All 1,100 will fill"]
    assert {reason for reason, _ in set_aside(page)} == {"text painted twice"}


def test_a_stamp_over_text_does_not_mix_with_it():
    def draw(c):
        write(c, "The exchange certifies the rule")
        write(c, "RECEIVED 10 May", X + 30, Y + 0.5)

    assert tagged(page_of(draw)) == ["The exchange certifies the rule", "RECEIVED 10 May"]


def test_form_fields_are_text():
    def draw(c):
        write(c, "Filing number:")
        c.acroForm.textfield("24-117", x=200, y=Y - 4, height=16, fontSize=10, borderWidth=0)

    assert sorted(tagged(page_of(draw))) == ["24-117", "Filing number:"]


def test_a_tight_line_that_is_set_glyph_by_glyph_keeps_its_spaces():
    def draw(canvas):
        x = 100
        for character in "FEES ARE DUE AT ONCE":
            x = x + 1.3 if character == " " else write(canvas, character, x)[-1] - 0.2

    assert tagged(page_of(draw)) == ["FEES ARE DUE AT ONCE"]


def test_a_padded_link_does_not_take_in_its_neighbours():
    def draw(canvas):
        _, left, right, _ = write(canvas, "See |our site|, too.")
        canvas.rect(left, 598.5, right - left, 0.5, stroke=0, fill=1)
        canvas.linkURL("https://example.com", (left - 2.3, 596, right + 2.3, 610))

    assert tagged(page_of(draw)) == ["See <u><a>our site</a></u>, too."]


def test_the_hook_of_an_f_does_not_close_a_space():
    def draw(canvas):
        write(canvas, "notice of ", font="Times-Italic")
        write(canvas, "lots", 100 + canvas.stringWidth("notice of") + 1.6, font="Times-Italic")

    assert tagged(page_of(draw)) == ["<i>notice of lots</i>"]


def built_up(canvas, x, top, bottom, stacked):
    """Draws a fraction in 7-point figures, and returns where it ends."""
    if not stacked:
        x = write(canvas, top, x, Y + 3.5, size=7)[-1]
        return write(canvas, bottom, write(canvas, "/", x)[-1], Y - 1, size=7)[-1]
    width = 3.9 * len(bottom)
    write(canvas, top, x + (width - 3.9 * len(top)) / 2, Y + 5, size=7)
    write(canvas, bottom, x, Y - 4, size=7)
    canvas.rect(x, Y + 2.6, width, 0.5, stroke=0, fill=1)
    return x + width


@pytest.mark.parametrize("stacked", [False, True], ids=["slashed", "stacked"])
@pytest.mark.parametrize(
    ("start", "top", "bottom", "expected"),
    [("It is ", "1", "4", "It is 1/4 cent"), ("It is 12", "3", "16", "It is 12 3⁄16 cent")],
)
def test_fractions(start, top, bottom, expected, stacked):
    def draw(c):
        write(c, " cent", built_up(c, write(c, start)[-1], top, bottom, stacked))

    assert tagged(page_of(draw)) == [expected]


def test_a_sum_in_a_column_is_no_fraction():
    def draw(c):
        write(c, "Fees", X - 30)
        c.rect(X, Y - 2, write(c, "25")[-1] - X, 0.5, stroke=0, fill=1)
        write(c, "Total", X - 30, Y - 12)
        write(c, "75", X, Y - 12)

    assert tagged(page_of(draw)) == ["Fees <u>25</u>", "Total 75"]
