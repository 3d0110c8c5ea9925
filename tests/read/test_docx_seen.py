"""What a Word file holds but does not show, or shows but does not hold as text."""

import pytest

from read.word import docx, gone, ins, marked, p, r, tbl, tc, tr
from ruledelta.read.docx import read_docx
from ruledelta.styled import REDACTED

WHITE, BLACK = '<color val="FFFFFF"/>', '<color val="000000"/>'
NAVY, SOOT = (f'<shd val="clear" fill="{fill}"/>' for fill in ("000080", "000000"))


def findings(data):
    return [(finding.code, finding.severity, finding.quote) for finding in read_docx(data).findings]


@pytest.mark.parametrize(
    "look",
    [
        WHITE,
        '<color val="FAFAFA"/>',
        "<vanish/>",
        '<sz val="2"/>',
        WHITE + '<highlight val="white"/>',
    ],
)
def test_text_that_does_not_show(look):
    data = docx(p("It is ", r("30", look), "45"))
    assert (marked(data), findings(data)) == (["It is 45"], [("hidden_text", "warning", "30")])


@pytest.mark.parametrize(
    "body",
    [
        p(r("Month", WHITE + NAVY)),
        p(r("Month", WHITE), properties=NAVY),
        p(r("Month", SOOT)),
        p(r("Month", '<highlight val="yellow"/>')),
        tbl(tr(tc(p(r("Month", WHITE)), NAVY))),
        tbl('<tblPr><tblStyle val="Banded"/></tblPr>', tr(tc(p(r("Month", WHITE))))),
        p(f"<r><pict><txbxContent>{p(r('Month', WHITE))}</txbxContent></pict></r>"),
        p("<r><drawing><anchor behindDoc='1'/></drawing></r>", r("Month", WHITE)),
    ],
)
def test_text_that_shows(body):
    styles = f'<style styleId="Banded"><tblStylePr><tcPr>{NAVY}</tcPr></tblStylePr></style>'
    data = docx(body, styles=styles)
    assert (marked(data), findings(data)) == (["Month"], [])


@pytest.mark.parametrize(
    "look", ['<highlight val="black"/>', BLACK + SOOT, BLACK + '<shd val="solid"/>']
)
def test_text_that_is_blacked_out(look):
    data = docx(p("It is", r(" 3", look), r("00 ", look), "lots"))
    assert (marked(data), findings(data)) == ([f"It is {REDACTED} lots"], [])


def shape(style, keys="", inside=""):
    return f"<r><pict><rect style='{style}' {keys}>{inside}</rect></pict></r>"


@pytest.mark.parametrize(
    ("inside", "is_noted"),
    [
        (shape("width:400pt;height:200pt", inside="<imagedata/>"), True),
        (shape("margin-left:0;width:5.5in;height:3in", inside="<imagedata/>"), True),
        (shape("width:14cm; height:80mm", inside="<imagedata/>"), True),
        (shape("width:640;height:480", inside="<imagedata/>"), True),
        (shape("width:90pt;height:40pt", inside="<imagedata/>"), False),
        (
            shape("width:400pt;height:200pt", inside=f"<txbxContent>{p('Boxed')}</txbxContent>"),
            False,
        ),
        (shape("width:9pt;height:12pt", inside="<imagedata/>") + r(" cent"), True),
    ],
)
def test_a_vml_picture_that_may_hold_text_is_noted(inside, is_noted):
    reasons = [item.reason for item in read_docx(docx(p("It is ", inside))).furniture]
    assert reasons == ["picture"] * is_noted


def test_a_picture_in_a_header_is_not_noted():
    header = p(shape("width:400pt;height:400pt", inside="<imagedata/>"))
    assert read_docx(docx(p("Text"), header=header)).furniture == []


FLOATING = "position:absolute;width:30pt;height:12pt;z-index:"
DRAWN = (
    "<r><drawing><anchor behindDoc='0'><extent cx='400000' cy='150000'/><wrapNone/>"
    "<spPr><solidFill><schemeClr val='{}'/></solidFill></spPr></anchor></drawing></r>"
)


@pytest.mark.parametrize(
    ("cover", "codes"),
    [
        (shape(FLOATING + "1"), ["hidden_text"]),
        (shape(FLOATING + "1", "fillcolor='black [3213]'"), ["redacted"]),
        (shape(FLOATING + "1", "filled='f'"), []),
        (shape(FLOATING + "-1", "fillcolor='black'"), []),
        (DRAWN.format("bg1"), ["hidden_text"]),
        (DRAWN.format("tx1"), ["redacted"]),
    ],
)
def test_a_shape_that_may_cover_text(cover, codes):
    assert [code for code, _, _ in findings(docx(p(cover, "Text")))] == codes


def test_a_comment_is_named_and_not_read():
    data = docx(p("Text"), comments=f"<comment>{p('Is it 777?')}</comment>")
    assert (marked(data), findings(data)) == (["Text"], [("comments", "info", "Is it 777?")])


@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        (f"<ins>{gone('900')}</ins>", ""),
        (f"<del>{ins('900')}</del>", ""),
        (f"<moveTo>{r('six ')}{gone('900')}{ins('800')}</moveTo>", "[+six 800+]"),
        (f"<moveFrom>{r('six ')}{ins('800')}{gone('900')}</moveFrom>", "[-six 900-]"),
        (f"<ins><moveFrom>{r('900')}</moveFrom></ins>", ""),
    ],
)
def test_a_change_to_a_change(changed, expected):
    assert marked(docx(p("$", changed))) == [f"${expected}"]
