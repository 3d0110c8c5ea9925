import random
import re
import tomllib

import pytest

from read.word import (
    INS,
    STRICT,
    TRANSITIONAL,
    archive,
    docx,
    field,
    gone,
    ins,
    item,
    marked,
    p,
    r,
    tbl,
    tc,
    tr,
)
from ruledelta import limits
from ruledelta.errors import InputError
from ruledelta.read.docx import read_docx
from ruledelta.read.docx.numbering import written
from ruledelta.styled import Style

BOX = f"<txbxContent>{p('Boxed')}</txbxContent>"
EITHER = f"<Choice><drawing>{BOX}</drawing></Choice><Fallback><pict>{BOX}</pict></Fallback>"
EMOJI = '<Choice><symEx font="Segoe UI Emoji" char="1F5F9"/></Choice><Fallback><t>🗹</t></Fallback>'
TICKED = "<ffData><checkBox><checked/></checkBox></ffData>"
TEXTS = [
    (p("Limit ", gone("16"), ins("17"), " lots"), ["Limit [-16-][+17+] lots"]),
    (p(f"<moveFrom>{r('a')}</moveFrom>", f"<moveTo>{r('b')}</moveTo>"), ["[-a-][+b+]"]),
    (p("a", f"<ins>{r('b')}{gone('never')}</ins>"), ["a[+b+]"]),
    (p("One.", mark="<del/>") + p("Two."), ["One.[-\n-]Two."]),
    (p("One.", mark="<ins/>") + p("Two."), ["One.[+\n+]Two."]),
    (p("One", mark="<ins/><del/>") + p("self"), ["Oneself"]),
    (p(ins("New."), mark="<ins/>") + p("Old."), ["[+New.+]", "Old."]),
    (p("Old.", mark="<ins/>") + p(ins("New.")), ["Old.", "[+New.+]"]),
    (p("A", mark="<del/>") + p(gone("B"), mark="<del/>") + p("C"), ["A[-\nB\n-]C"]),
    (p("a", gone(" b "), " c"), ["a[- b-] c"]),
    (p("a", gone(" b "), ins(" c")), ["a[- b -][+ c+]"]),
    (p("  a\u00a0 ", "<r><tab/></r>", " b "), ["a b"]),
    (p("Acme", "<r><br/></r>", "Main Street"), ["Acme", "Main Street"]),
    (p("runs", "<r><br/></r>", "on"), ["runs on"]),
    (p("<r><t>E</t><noBreakHyphen/><t>mi</t><softHyphen/><t>ni</t></r>"), ["E-mini"]),
    (p("seen", r("unseen", "<vanish/>"), r("!", '<vanish val="0"/>')), ["seen!"]),
    (p(r("Scope.", "<specVanish/>"), mark="<specVanish/>") + p(" Rye."), ["Scope. Rye."]),
    (p(f"<r><AlternateContent>{EMOJI}</AlternateContent></r>", " 40.6"), ["🗹 40.6"]),
    (p(r("Rule", "<caps/>")), ["RULE"]),
    (p("Rule ", field(" REF x ", gone("4") + ins("5"))), ["Rule [-4-][+5+]"]),
    (p(f'<del><fldSimple instr="DATE">{r("May")}</fldSimple></del>'), ["[-May-]"]),
    (p(f'<r><fldChar fldCharType="begin">{TICKED}</fldChar></r>', " 40.6"), ["☒ 40.6"]),
    (f"<sdt><sdtPr>{r('no')}</sdtPr><sdtContent>{p('Held')}</sdtContent></sdt>", ["Held"]),
    (p('<r><sym font="Symbol" char="F0B1"/></r>', "5"), ["±5"]),
    (p(r("\uf0b3 £", '<rFonts ascii="Symbol"/>')), ["≥ ≤"]),
    (p('<r><sym font="Unheard" char="F041"/><sym char="D800"/></r>'), ["\ufffd\ufffd"]),
    (p("2", f"<oMath><f><num>{r('1')}</num><den>{r('32')}</den></f></oMath>"), ["2 1⁄32"]),
    (p(f"<f><num>{r('a+b')}</num><den>{r('2')}</den></f>"), ["(a+b)/2"]),
    (
        p("Anchor", f"<r><AlternateContent>{EITHER}</AlternateContent></r>"),
        ["Anchor", "Boxed"],
    ),
    (p(f"<del><r><pict>{BOX}</pict></r></del>"), ["[-Boxed-]"]),
    (tbl(tr("a", "b"), tr("c", "d", properties="<del/>")), [[["a", "b"], ["[-c-]", "[-d-]"]]]),
    (tbl(tr("a", tc("b", "<cellIns/>")), tr("x", properties="<ins/><del/>")), [[["a", "[+b+]"]]]),
    (tbl(tr(tc(p("a") + p("b")), "c")), [[["a\nb", "c"]]]),
    (tbl(tr("a", "b"), tr("c", properties='<gridBefore val="1"/>')), [[["a", "b"], ["", "c"]]]),
    (tbl(tr(tc(p("Only") + p("a frame")))), ["Only", "a frame"]),
]


@pytest.mark.parametrize("namespace", [TRANSITIONAL, STRICT])
@pytest.mark.parametrize(("body", "expected"), TEXTS)
def test_text_and_tracked_changes(body, expected, namespace):
    assert marked(docx(body, namespace)) == expected


def style(key, name, look="", parent="", properties=""):
    inner = f'<name val="{name}"/><basedOn val="{parent}"/><pPr>{properties}</pPr><rPr>{look}</rPr>'
    return f'<style styleId="{key}">{inner}</style>'


LINE, BLUE = '<u val="single"/>', '<color val="0000FF"/>'
STYLES = (
    style("H", "heading 1", LINE + BLUE)
    + style("Sub", "Article", parent="H", properties='<numPr><numId val="1"/></numPr>')
    + style("Link", "Hyperlink", LINE + BLUE)
    + style("Added", "Added", '<u val="double"/>' + BLUE)
    + style("More", "More", parent="Added")
    + style("Cut", "Cut", "<strike/>", parent="Cut")
    + style("Uncut", "Uncut", '<strike val="0"/>')
    + style("T", "toc 1")
)


@pytest.mark.parametrize(
    ("paragraph_style", "look", "expected", "colour"),
    [
        ("", LINE, Style.UNDERLINE, None),
        ("", '<dstrike/><color val="FF0000"/>', Style.STRIKE, 0xFF0000),
        ("", '<color val="333333"/><strike val="false"/>', Style.PLAIN, None),
        ("", f"<rPrChange><rPr>{LINE}</rPr></rPrChange>", Style.PLAIN, None),
        ("", '<rStyle val="More"/>', Style.UNDERLINE | Style.DOUBLE_UNDERLINE, 0x0000FF),
        ("More", '<u val="none"/><color val="auto"/>', Style.PLAIN, None),
        ("Cut", "", Style.STRIKE, None),
        ("Cut", '<rStyle val="Cut"/>', Style.PLAIN, None),
        ("Cut", '<rStyle val="Uncut"/>', Style.STRIKE, None),
        ("Sub", "", Style.PLAIN, None),
        ("H", LINE, Style.UNDERLINE, None),
        ("", '<rStyle val="Link"/>', Style.LINK, None),
        ("", f'<rStyle val="Link"/>{LINE}', Style.LINK | Style.UNDERLINE, None),
    ],
)
def test_manual_marks(paragraph_style, look, expected, colour):
    body = p(r("word", look), properties=f'<pStyle val="{paragraph_style}"/>')
    [span] = read_docx(docx(body, styles=STYLES)).blocks[0].spans
    assert (span.style, span.colour) == (expected, colour)


def test_links():
    body = p(f"<hyperlink>{ins('a')}</hyperlink>", "b", field(" HYPERLINK x", r("c")), "d")
    styles = [span.style for span in read_docx(docx(body)).blocks[0].spans]
    assert styles == [Style.LINK | INS, Style.PLAIN, Style.LINK, Style.PLAIN]


def level(depth, form, pattern, extra=""):
    inner = f'<start val="1"/><numFmt val="{form}"/><lvlText val="{pattern}"/>{extra}'
    return f'<lvl ilvl="{depth}">{inner}</lvl>'


NUMBERING = (
    '<abstractNum abstractNumId="0">'
    + level(0, "lowerLetter", "(%1)", '<pPr><ind left="440" hanging="11pt"/></pPr>')
    + level(1, "lowerRoman", "(%2)")
    + level(2, "decimalZero", "%1.%3", '<isLgl/><lvlRestart val="0"/>')
    + level(3, "bullet", "\uf0b7")
    + '</abstractNum><num numId="1"><abstractNumId val="0"/></num>'
    + '<num numId="2"><abstractNumId val="0"/></num><num numId="3"><abstractNumId val="0"/>'
    + '<lvlOverride ilvl="0"><startOverride val="5"/></lvlOverride></num>'
)
WAS_TOP = '<pPrChange><pPr><numPr><ilvl val="0"/><numId val="1"/></numPr></pPr></pPrChange>'
LISTS = [
    (
        [item("A"), item("B", depth=1), item("C"), item("D", depth=1)],
        ["(a) A", "(i) B", "(b) C", "(i) D"],
    ),
    ([item("A", depth=2), item("B"), item("C", depth=2)], ["1.01 A", "(b) B", "2.02 C"]),
    (
        [item("A"), item("B", key=2), item("C", key=3), item("D", key=3)],
        ["(a) A", "(b) B", "(e) C", "(f) D"],
    ),
    ([item("A", depth=3), item("B", key=0)], ["• A", "B"]),
    ([p("A", properties='<pStyle val="Sub"/>')], ["(a) A"]),
    ([item(ins("A"), mark="<ins/>"), item("B")], ["[+(a) A+]", "[-(a)-][+(b)+] B"]),
    ([item(gone("A"), mark="<del/>"), item("B")], ["[-(a) A-]", "[-(b)-][+(a)+] B"]),
    (
        [item("A", mark="<ins/>"), item(ins("B")), item("C")],
        ["(a) A", "[+(b) B+]", "[-(b)-][+(c)+] C"],
    ),
    ([item("A", mark="<ins/>"), item("B")], ["(a) A[+\n(b) +]B"]),
    ([item("A"), item("B", depth=1, extra=WAS_TOP)], ["(a) A", "[-(b)-][+(i)+] B"]),
    ([item("A", "<r><br/></r>", "B"), item("C")], ["(a) A", "B", "(b) C"]),
    ([item(r("A", "<vanish/>"), mark="<vanish/>"), item("B")], ["(a) B"]),
]


@pytest.mark.parametrize(("items", "expected"), LISTS)
def test_automatic_numbers(items, expected):
    assert marked(docx("".join(items), styles=STYLES, numbering=NUMBERING)) == expected


@pytest.mark.parametrize(
    ("value", "form", "expected"),
    [
        (28, "lowerLetter", "bb"),
        (49, "upperRoman", "XLIX"),
        (12, "ordinal", "12th"),
        (22, "ordinal", "22nd"),
        (3, "cardinalText", "Three"),
        (7, "001, 002, 003, ...", "007"),
        (999_999_999, "upperLetter", "999999999"),
    ],
)
def test_number_formats(value, form, expected):
    assert written(value, form) == expected


def test_indents_and_headings():
    body = item("Text.") + p("Scope", properties='<pStyle val="H"/>') + p(r("Bold.", "<b/>"))
    listed, styled, bold = read_docx(docx(body, styles=STYLES, numbering=NUMBERING)).blocks
    assert (listed.first_indent, listed.indent) == (1, 2)
    assert [listed.heading, styled.heading, bold.heading] == [False, True, True]


def test_merged_and_nested_cells_keep_their_columns():
    nested = tbl(tr("Spot", "500"), tr("All", "900")) + p()
    body = tbl(
        tr(tc("Terms", '<gridSpan val="2"/>')),
        tr("Limits", tc(nested)),
        tr(tc("Tick", '<vMerge val="restart"/>'), "0.25"),
        tr(tc("", "<vMerge/>"), "0.05"),
    )
    rows = read_docx(docx(body)).blocks[0].rows
    assert [[(c.text, c.colspan, c.rowspan) if c.text else None for c in row] for row in rows] == [
        [("Terms", 3, 1), None, None],
        [("Limits", 1, 2), ("Spot", 1, 1), ("500", 1, 1)],
        [None, ("All", 1, 1), ("900", 1, 1)],
        [("Tick", 1, 2), ("0.25", 2, 1), None],
        [None, ("0.05", 2, 1), None],
    ]


def test_notes_headers_and_contents_are_set_apart():
    body = p("Scope 3", properties='<pStyle val="T"/>')
    body += p("500", '<r><footnoteReference id="7"/></r>')
    notes = f'<footnote id="7">{p("Net.")}</footnote><footnote id="8">{p("Uncited")}</footnote>'
    header = p("Additions underlined", gone("Draft"))
    reading = read_docx(docx(body, styles=STYLES, footnotes=notes, header=header))
    [paragraph] = reading.blocks
    assert [(s.text, s.style) for s in paragraph.spans] == [("500", 0), ("1", Style.SUPERSCRIPT)]
    assert [note.text for note in reading.footnotes] == ["1 Net."]
    assert [(f.text, f.reason) for f in reading.furniture] == [
        ("Scope 3", "table of contents"),
        ("Additions underlined", "header"),
    ]


@pytest.mark.parametrize(
    ("drawing", "reasons"),
    [
        ("<object/>", ["picture"]),
        ("<drawing><inline><extent cx='5000000' cy='3000000'/></inline></drawing>", ["picture"]),
        ("<drawing><inline><extent cx='1800000' cy='500000'/></inline></drawing>", []),
    ],
)
def test_a_picture_that_may_hold_text_is_noted(drawing, reasons):
    assert [f.reason for f in read_docx(docx(p(f"<r>{drawing}</r>"))).furniture] == reasons


def nest(depth):
    return tbl(tr(tc(nest(depth - 1)))) if depth else p("x")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (docx(p("x"))[:200], "cut short"),
        (archive({"notes.txt": "x"}), "not a Word document"),
        (docx("<p>"), "malformed"),
        (docx(p("&e;"), prolog='<!DOCTYPE d [<!ENTITY e "text">]>'), "document type"),
        (docx("<altChunk/>"), "another document"),
        (docx(nest(limits.NESTING + 1)), "inside one another"),
        (docx(nest(100)), "nested too deeply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_are_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        read_docx(data)


def test_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_DOCX_BYTES", 10_000)
    with pytest.raises(InputError, match="when unpacked"):
        read_docx(docx(p("x" * 10_000)))


def test_a_corrupted_file_is_refused_or_read_unchanged():
    chance, sound = random.Random(1), docx(p("Limit ", gone("16"), ins("17")))
    for _ in range(1000):
        data = bytearray(sound)
        data[chance.randrange(len(data))] = chance.randrange(256)
        try:
            assert marked(bytes(data)) == ["Limit [-16-][+17+]"]
        except InputError as error:
            assert error.remedy


def test_sides_of_reference_files(shared):
    keys = sorted((shared / "docx").glob("*.toml"))
    assert keys
    for path in keys:
        key = tomllib.loads(path.read_text(encoding="utf-8"))
        text = str(marked((path.parent / key["file"]).read_bytes())).replace("\\n", " ")
        for side, other in (("before", r"\[\+.*?\+\]"), ("after", r"\[-.*?-\]")):
            assert re.sub(rf"{other}|\W", "", text) == re.sub(r"\W", "", key["sides"][side])
