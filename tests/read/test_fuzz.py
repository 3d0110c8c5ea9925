"""Seeded properties of the readers, over made-up and damaged files."""

import contextlib
import os
from fractions import Fraction
from xml.sax.saxutils import escape

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from read.pdf.drawing import raw_pdf, stream
from read.word import docx, p, r
from ruledelta.errors import InputError
from ruledelta.read import scan
from ruledelta.read.docx import read_docx
from ruledelta.read.fractions import lower_fractions
from ruledelta.read.pdf import read_pdf
from ruledelta.spans import text_of
from ruledelta.styled import REDACTED, Span, Style

seeded = settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", "120")),
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)


@pytest.fixture(autouse=True)
def no_ocr(monkeypatch):
    monkeypatch.setattr(scan, "available", lambda: False)


def strings(tokens, most, joint=""):
    return st.lists(st.sampled_from(tokens), max_size=most).map(joint.join)


def field(instruction):
    begin, end = (f'<r><fldChar fldCharType="{kind}"/></r>' for kind in ("begin", "end"))
    return f"{begin}<r><instrText>{escape(instruction)}</instrText></r>{end}"


def word_text(*inside):
    return "\n".join(block.text for block in read_docx(docx(p("A ", *inside, " z"))).blocks)


# A figure, or an operator with its two operands.
formulas = st.recursive(
    st.integers(1, 99), lambda inner: st.tuples(st.sampled_from("/+*"), inner, inner), max_leaves=8
)


def value(formula):
    if isinstance(formula, int):
        return Fraction(formula)
    operator, one, other = formula[0], *map(value, formula[1:])
    return {"/": one / other, "+": one + other, "*": one * other}[operator]


def as_field(formula):
    if isinstance(formula, int):
        return str(formula)
    operator, one, other = formula[0], *map(as_field, formula[1:])
    return rf"\f({one},{other})" if operator == "/" else rf"\b({one}{operator}{other})"


def as_equation(formula):
    if isinstance(formula, int):
        return r(formula)
    operator, one, other = formula[0], *map(as_equation, formula[1:])
    if operator == "/":
        return f"<f><num>{one}</num><den>{other}</den></f>"
    return f"<d><e>{one}{r(operator)}{other}</e></d>"


@seeded
@given(formulas)
def test_a_formula_in_one_line_has_the_value_of_the_formula(formula):
    for inside in (field(f"EQ {as_field(formula)}"), f"<oMath>{as_equation(formula)}</oMath>"):
        line = word_text(inside)[1:-1]
        assert set(line) <= set("0123456789()/+* ")
        assert eval(line) == pytest.approx(value(formula))


NAMES = ["EQ ", "SYMBOL ", "LISTNUM ", "AUTONUM ", "AUTONUMLGL ", "SEQ ", "QUOTE ", "MACROBUTTON"]
SYNTAX = [
    *(f"\\{switch}" for switch in ("f", "r", "s", "i", "b", "o", "l", "u", "*", "up4", "do", "lc")),
    *'(),;\\" -²٣\ufffc',
    *("0", "7", "0xD800", "9999999", "1" * 30, "roman", "LegalDefault", "Symbol"),
]


@seeded
@given(st.lists(st.tuples(st.sampled_from(NAMES), strings(SYNTAX, 12)), max_size=3))
def test_any_instruction_leaves_the_text_around_it(instructions):
    text = word_text(*(field("".join(each)) for each in instructions))
    assert (text[0], text[-1]) == ("A", "z")
    assert text.isprintable()
    assert "\ufffc" not in text


TAGS = "f num den d e rad deg nary sub sup sSub sPre func m mr ins del fldSimple r pict"
LEAVES = [
    *(f'<r><fldChar fldCharType="{kind}"/></r>' for kind in ("begin", "separate", "end")),
    *(f"<r><instrText>{text}</instrText></r>" for text in ("LISTNUM", "EQ \\f(", "1,2)", "SEQ a")),
    *(r("7"), r(""), r("8", '<highlight val="black"/>'), "<r><br/></r>"),
    "<rect style='position:absolute;width:1e9;height:.in'/>",
]
trees = st.recursive(
    st.sampled_from(LEAVES),
    lambda inner: st.builds(
        lambda tag, parts: f"<{tag}>{''.join(parts)}</{tag}>",
        st.sampled_from(TAGS.split()),
        st.lists(inner, max_size=3),
    ),
    max_leaves=12,
)


@seeded
@given(st.lists(trees, max_size=5))
def test_any_nesting_of_fields_and_equations_is_read(inside):
    text = word_text(*inside)
    assert text.startswith("A")
    assert "\ufffc" not in text


@seeded
@given(
    st.lists(
        st.builds(
            Span,
            strings([*"1248/⁄ a,³₄"], 3),
            st.sampled_from([Style.PLAIN, Style.SUPERSCRIPT, Style.SUPERSCRIPT | Style.STRIKE]),
        ),
        max_size=8,
    )
)
def test_lowering_fractions_keeps_every_character_and_its_mark(spans):
    def plain(spans):
        same = str.maketrans("³₄⁄", "34/", " ")
        return [(c, s.style & Style.STRIKE) for s in spans for c in s.text.translate(same)]

    assert plain(lower_fractions(spans)) == plain(spans)


RESOURCES = (
    "/C<</Type/Font/Subtype/Type1/BaseFont/Courier>>>>/ExtGState<</Half<</ca 0.4>>>>"
    "/Properties<</Off 5 0 R>>/XObject<</Form 6 0 R"
)
LAYERS = "/OCProperties<</OCGs[5 0 R]/D<</OFF[5 0 R]>>>>"


def drawing(content, form="", page=""):
    objects = "<</Type/OCG/Name(Draft)>>", stream(form, "/Subtype/Form/BBox[0 0 612 792]")
    return raw_pdf(content, RESOURCES, page, *objects, catalogue=LAYERS)


edits = st.tuples(
    st.integers(0, 3),
    st.sampled_from(["white", "black", "highlight", "switched off"]),
    st.sampled_from(["125", "250", "150", "987"]),
)


@seeded
@given(st.lists(edits, max_size=4), st.booleans(), st.sampled_from([0, 90, 180, 270]))
def test_the_figures_that_are_read_are_those_on_top(changes, in_form, rotation):
    figures = ["125", "250", "375", "500"]
    content = f"BT /C 10 Tf 100 600 Td (a {' b '.join(figures)} z)Tj ET "
    for index, kind, figure in changes:
        x = 112 + 36 * index
        box = f"{x - 0.5} 597 19 12 re f"
        typed = f"1 g {box} 0 g BT /C 10 Tf {x} 600 Td ({figure})Tj ET"
        content += {
            "white": f"{typed} ",
            "black": f"0 g {box} ",
            "highlight": f"q /Half gs 1 1 0 rg {box} Q " * (figures[index] != REDACTED),
            "switched off": f"/OC /Off BDC {typed} EMC ",
        }[kind]
        figures[index] = {"white": figure, "black": REDACTED}.get(kind, figures[index])
    data = drawing("/Form Do" if in_form else content, content, f"/Rotate {rotation}")
    (fragment,) = read_pdf(data).pages[0].fragments
    assert text_of(fragment.spans) == f"a {' b '.join(figures)} z"


numbers = st.sampled_from(["0", "1", "-1", ".001", "12", "110", "178", "600", "604", "99999999"])
huge = st.sampled_from(["9" * 38 + ".0", "-" + "9" * 38 + ".0"])


def operands(count):
    return st.lists(st.one_of(numbers, numbers, numbers, huge), min_size=count, max_size=count).map(
        " ".join
    )


operators = st.one_of(
    st.sampled_from(["q", "Q", "f", "f*", "B", "S", "W n", "1 g", "0 g", "1 G", "/Half gs", "EMC"]),
    st.sampled_from(["/OC /Off BDC", "/Form Do", "BI /W 1 /H 1 /CS /G /BPC 8 ID \0 EI"]),
    *(
        operands(n).map(f"{{}} {name}".format)
        for n, name in [(4, "re"), (2, "m"), (2, "l"), (6, "cm"), (1, "w")]
    ),
    operands(3).map(lambda three: "BT /C {} Tf {} {} Td (12 kg)Tj ET".format(*three.split())),
)
KINDS = "StrikeOut Caret FreeText Square Ink Line Stamp Redact Widget Polygon Highlight"
keys = st.one_of(
    st.sampled_from(["/Contents(45)", "/Contents( )", "/RC(<)", "/AP<</N 6 0 R>>", "/IC[0 0 0]"]),
    st.sampled_from(["/OC 5 0 R", "/OC[1]", "/OC<</VE[]>>", "/FT/Tx/V(a\\nb c)", "/CA -1"]),
    operands(4).map("/L[{}]".format),
    operands(5).map("/InkList[[{}]]".format),
    operands(8).map("/QuadPoints[{}]".format),
)
annotations = st.builds(
    "<</Subtype/{}/Rect[{}]{}>>".format,
    st.sampled_from(KINDS.split()),
    operands(4),
    st.lists(keys, max_size=3).map("".join),
)
WORDS = "BT /C 10 Tf 100 600 Td (The limit is 300 lots.)Tj ET "


@seeded
@given(st.lists(operators, max_size=10), st.lists(annotations, max_size=3))
def test_no_drawing_or_annotation_loses_text_without_trace(drawn, annotated):
    data = drawing(WORDS + " ".join(drawn), "178 597 18 12 re f", f"/Annots[{''.join(annotated)}]")
    # Covering all of the text leaves nothing to read.
    with contextlib.suppress(InputError):
        page = read_pdf(data).pages[0]
        read = [text_of(f.spans) for f in page.fragments] + [f.text for f in page.furniture]
        assert set("Thelimitis300lots.") <= set("".join(read))
