"""What Word works out as it draws: fields that store no result, and equations."""

import pytest

from read.word import docx, gone, ins, marked, p, r
from ruledelta.layout import lay_out
from ruledelta.read.docx import read_docx
from ruledelta.styled import Style

BEGIN, SEPARATE, END = (
    f'<r><fldChar fldCharType="{kind}"/></r>' for kind in ("begin", "separate", "end")
)


def code(text, look=""):
    return f"<r><rPr>{look}</rPr><instrText>{text}</instrText></r>"


def field(*parts):
    return BEGIN + "".join(part if part[0] == "<" else code(part) for part in parts) + END


def simple(instruction):
    return f"<fldSimple instr='{instruction}'/>"


def shown(*paragraphs, **parts):
    blocks = lay_out(read_docx(docx("".join(paragraphs), **parts))).blocks
    return [block.text for block in blocks]


@pytest.mark.parametrize("form", [field, simple, lambda text: field(*text, SEPARATE)])
@pytest.mark.parametrize(
    ("instruction", "expected"),
    [
        (r"EQ \f(3,8)", "3/8"),
        (r"eq \F( 3 ; 8 )", "3/8"),
        (r"EQ 7\f(5,16)", "7 5⁄16"),
        (r"EQ \f(a+b,\f(1,2))", "(a+b)/(1/2)"),
        (r"EQ \f(1\,000,(a+b))", "1,000/(a+b)"),
        (r"EQ \s\up4(3)/\s\do2(8)", "3/8"),
        (r"EQ m\s\up4(2)", "m²"),
        (r"EQ P\s\do4(t-1)", "P_(t-1)"),
        (r"EQ \r(x+1)", "√(x+1)"),
        (r"EQ \r(3,x)", "³√x"),
        (r"EQ \b\bc\[(\f(r,360))", "[r/360]"),
        (r"EQ \i\su(i=1,n,P)", "∑_(i=1)^n P"),
        (r"EQ \o(=,/)", "≠"),
        (r"EQ \a\al\co2(1,2)", "1, 2"),
        (r'SYMBOL 179 \f "Symbol" \s 12', "≥"),
        (r"SYMBOL 0xB4 \f Symbol", "×"),
        (r'SYMBOL 61617 \f "Symbol"', "±"),
        (r"SYMBOL 189", "½"),
        (r'SYMBOL 128 \f "Times New Roman"', "€"),
        (r"SYMBOL 8804 \u", "≤"),
        (r'SYMBOL 254 \f "Wingdings"', "☑"),
        (r'SYMBOL 65 \f "Webdings"', "\ufffd"),
        (r'QUOTE "40 lots"', "40 lots"),
        ("MACROBUTTON Open the list", "the list"),
        (r"SEQ Table \* ROMAN", "I"),
    ],
)
def test_a_field_with_no_result(instruction, expected, form):
    assert shown(p("It is ", form(instruction), ".")) == [f"It is {expected}."]


def test_a_stored_result_stands_and_an_index_entry_shows_nothing():
    stored = field("SYMBOL 189", SEPARATE, r("half"))
    assert shown(p(stored, field('XE "lots"'), " a lot")) == ["half a lot"]


def test_a_field_in_a_field():
    assert shown(p(field(r"EQ \f(", field(r"SYMBOL 112 \f Symbol"), ",4)"))) == ["π/4"]


def test_a_fraction_does_not_join_the_number_before_it():
    assert shown(p("12", field(r"EQ \f(1,2)"))) == ["12 1⁄2"]


@pytest.mark.parametrize(
    ("inside", "expected"),
    [
        (field(r"EQ \f(1,", f"<del>{code('4')}</del><ins>{code('8')}</ins>", ")"), "1/[-4-][+8+]"),
        (f"<del>{field('SYMBOL 189')}</del><ins>{simple('SYMBOL 188')}</ins>", "[-½-][+¼+]"),
        (field("SYMBOL 18", f"<del>{code('9')}</del><ins>{code('8')}</ins>"), "[-½-][+¼+]"),
        (f"<ins><del>{field('SYMBOL 189')}</del></ins>", ""),
        (field(code("SYMBOL 189", "<vanish/>")), ""),
    ],
)
def test_changes_to_a_field(inside, expected):
    assert marked(docx(p("$", inside))) == [f"${expected}"]


def test_a_field_takes_the_marks_of_its_instruction():
    (block,) = read_docx(docx(p(field(code(r"EQ \f(1,4)", "<strike/>"))))).blocks
    assert [(span.text, span.style) for span in block.spans] == [("1/4", Style.STRIKE)]


@pytest.mark.parametrize(
    ("instructions", "labels"),
    [
        (["LISTNUM"] * 2, "1) 2)"),
        (
            [rf"LISTNUM NumberDefault \l {level}" for level in (5, 5, 6, 6, 5)],
            "(a) (b) (i) (ii) (c)",
        ),
        ([r"LISTNUM NumberDefault \l 4 \s 7", r"LISTNUM \l 4"], "(7) (8)"),
        ([rf"LISTNUM LegalDefault \l {level}" for level in (1, 2, 2, 1)], "1. 1.1. 1.2. 2."),
        ([rf"LISTNUM OutlineDefault \l {level}" for level in (1, 2, 1)], "I. A. II."),
        (["AUTONUM", r"AUTONUM \s :", r"AUTONUM \* alphabetic \* MERGEFORMAT"], "1. 2: c."),
        (["AUTONUMLGL", r"AUTONUMLGL \e"], "1. 2"),
        (["AUTONUMOUT"] * 2, "I. II."),
        (["SEQ a", "SEQ b", "SEQ a", r"SEQ a \r 9", r"SEQ a \c"], "1 1 2 9 9"),
    ],
)
def test_numbering_fields(instructions, labels):
    found = shown(*(p(field(instruction), " Text") for instruction in instructions))
    assert found == [f"{label} Text" for label in labels.split()]


def test_headings_set_the_level_of_an_automatic_number():
    def heading(level):
        return p(field("AUTONUMLGL"), " Head", properties=f'<outlineLvl val="{level}"/>')

    assert shown(*map(heading, (0, 1, 1, 0))) == ["1. Head", "1.1. Head", "1.2. Head", "2. Head"]


def test_a_list_number_shares_the_count_of_its_list():
    level = '<lvl ilvl="{}"><start val="1"/><numFmt val="{}"/><lvlText val="(%{})"/></lvl>'.format
    numbering = (
        f'<abstractNum abstractNumId="1"><name val="Rules"/>{level(0, "lowerLetter", 1)}'
        f'{level(1, "decimal", 2)}</abstractNum><num numId="1"><abstractNumId val="1"/></num>'
    )
    item = '<numPr><ilvl val="0"/><numId val="1"/></numPr>'
    paragraphs = [
        p("Either ", field("LISTNUM"), " cash or ", field("LISTNUM"), " bills", properties=item),
        p(field(r"LISTNUM Rules \l 1"), " Fees"),
        p("Notices", properties=item),
    ]
    expected = ["(a) Either (1) cash or (2) bills", "(b) Fees", "(c) Notices"]
    assert shown(*paragraphs, numbering=numbering) == expected


def test_numbers_are_counted_on_each_side():
    new = p(f"<ins>{field('AUTONUM')}</ins>", ins(" New"), mark="<ins/>")
    assert marked(docx(new + p(field("AUTONUM"), " Old"))) == ["[+1. New+]", "[-1.-][+2.+] Old"]


def part(name, *inside):
    return f"<{name}>{''.join(each if each[0] == '<' else r(each) for each in inside)}</{name}>"


def e(*inside):
    return part("e", *inside)


@pytest.mark.parametrize(
    ("structure", "expected"),
    [
        (
            part(
                "nary",
                '<naryPr><chr val="∏"/></naryPr>',
                part("sub", "i=1"),
                part("sup", "5"),
                e("1+r"),
            ),
            "∏_(i=1)^5 (1+r)",
        ),
        (part("nary", "<sub/>", "<sup/>", e("x")), "∫ x"),
        (part("sSup", e("10"), part("sup", "2")), "10²"),
        (part("sSup", e("1.05"), part("sup", "n-1")), "1.05^(n-1)"),
        (part("sSup", e("10"), part("sup", "-4")), "10^(-4)"),
        (part("sSubSup", e("P"), part("sub", "1"), part("sup", "2")), "P_1²"),
        (part("sSup", e(part("d", e("1+r"))), part("sup", "n")), "(1+r)^n"),
        (part("rad", part("deg", "3"), e("8")), "³√8"),
        (part("func", part("fName", "ln"), e("x")), "ln x"),
        (part("limLow", e("max"), part("lim", "t")), "max_t"),
        (part("bar", e("P")), "P\u0305"),
        (part("m", part("mr", e("1"), e("2")), part("mr", e("3"), e("4"))), "1, 2; 3, 4"),
        (part("eqArr", e("a=1"), e("2=b")), "a=1; 2=b"),
        (r("1") + part("phant", '<phantPr><show val="0"/></phantPr>', e("0")), "1"),
        (part("f", '<fPr><type val="noBar"/></fPr>', part("num", "5"), part("den", "2")), "5; 2"),
    ],
)
def test_equations_keep_their_operators(structure, expected):
    assert shown(p(f"<oMath>{structure}</oMath>")) == [expected]


def test_a_change_inside_an_equation():
    fraction = part("f", part("num", "1"), part("den", gone("360"), ins("365")))
    assert marked(docx(p(fraction))) == ["1/[-360-][+365+]"]


def test_a_superscript_over_a_subscript_is_a_fraction():
    up, down = (f'<vertAlign val="{place}script"/>' for place in ("super", "sub"))
    assert shown(p("12", r("3", up), "/", r("4", down), " cents")) == ["12 3⁄4 cents"]
