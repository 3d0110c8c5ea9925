"""What is hidden on the page is not read, however it is hidden."""

import zlib

import pytest

from read.pdf.drawing import raw_pdf, stream, tagged
from ruledelta.read.pdf import read_pdf
from ruledelta.read.pdf.layers import Layers
from ruledelta.styled import REDACTED, Style

# In 10-point Courier each character is 6 points wide, so "3,000" runs from 178 to 208.
LINE = "BT /C 10 Tf 100 600 Td (The limit is 3,000 lots.)Tj ET "
START = "BT /C 10 Tf 100 600 Td (The limit is)Tj ET "
END = "BT /C 10 Tf 214 600 Td (lots.)Tj ET "
OLD = "BT /C 10 Tf 178 600 Td (3,000)Tj ET "
NEW = "0 g BT /C 10 Tf 178 600 Td (3,500)Tj ET "
BOX = "177.5 597 31 12 re "
RESOURCES = (
    "/C<</Type/Font/Subtype/Type1/BaseFont/Courier>>>>"
    "/ExtGState<</Half<</ca 0.4>>/Faint<</ca 0.02>>/Multiply<</BM/Multiply>>>>"
    "/Properties<</Off 5 0 R/On 6 0 R/Both<</Type/OCMD/OCGs[5 0 R 6 0 R]/P/AllOn>>>>"
    "/XObject<</Form 7 0 R/Layered 8 0 R/White 9 0 R/Black 10 0 R/Clear 11 0 R/Grey 12 0 R"
)
LAYERS = "/OCProperties<</OCGs[5 0 R 6 0 R]/D<</OFF[5 0 R]>>>>"
PLACE = "q 31 0 0 12 177.5 597 cm "
# The page's /Rotate, and the transform of its drawing.
TURNS = [(0, ""), (90, "0 1 -1 0 700 0 cm "), (180, ""), (0, "0 -1 1 0 -100 700 cm ")]


def picture(level, keys="/ColorSpace/DeviceGray/BitsPerComponent 8"):
    return stream(chr(level), f"/Subtype/Image/Width 1/Height 1{keys}")


def drawing(content, form="", layers="", page=""):
    objects = [
        "<</Type/OCG/Name(Draft)>>",
        "<</Type/OCG/Name(Final)>>",
        stream(form, "/Subtype/Form/BBox[0 0 612 792]"),
        stream(form, "/Subtype/Form/BBox[0 0 612 792]/OC 5 0 R"),
        picture(255),
        picture(0),
        picture(255, "/ImageMask true"),
        picture(128),
    ]
    return raw_pdf(content, RESOURCES, page, *objects, catalogue=layers)


@pytest.fixture(params=TURNS, ids=["upright", "landscape", "upside down", "sideways"])
def read(request):
    rotation, transform = request.param
    return lambda content, *rest: read_pdf(
        drawing(transform + content, *rest, page=f"/Rotate {rotation}")
    )


def lines(reading):
    return tagged(reading.pages[0])


@pytest.mark.parametrize(
    "cover",
    [
        f"1 g {BOX} f",
        f"1 g 1 G 0.5 w {BOX} B",
        f"0 0 0 0 k {BOX} f",
        f"0.96 g {BOX} f",
        f"1 g {BOX} 300 300 20 20 re f",
        "1 g 177.5 597 15 12 re f 192 597 16.5 12 re f",
        "1 g 177.5 598 31 7.5 re f",
        "1 g 177 597 m 209 596 l 209 610 l 190 611 l 177 609 l f",
        "1 G 12 w 177.5 603 m 208.5 603 l S",
        f"q {BOX} W n 1 g 0 0 612 792 re f Q",
        f"{PLACE}/White Do Q",
        "/Form Do",
    ],
)
@pytest.mark.parametrize("text", [LINE, START + OLD + END], ids=["in a line", "on its own"])
def test_a_figure_typed_over_a_covered_one(read, text, cover):
    reading = read(f"{text}{cover} {NEW}", f"1 g {BOX} f")
    assert lines(reading) == ["The limit is 3,500 lots."]
    assert [(f.code, f.quote, f.page) for f in reading.findings] == [("hidden_text", "3,000", 1)]


@pytest.mark.parametrize(("text", "severity"), [("25 lots", "warning"), ("{sign1}", "info")])
def test_a_hidden_figure_is_graver_than_a_hidden_word(text, severity):
    reading = read_pdf(drawing(f"{LINE}1 g BT /C 10 Tf 100 500 Td ({text})Tj ET"))
    assert [(f.code, f.severity) for f in reading.findings] == [("hidden_text", severity)]


def test_one_digit_is_typed_over(read):
    content = f"{LINE}1 g 190 597 6 12 re f 0 g BT /C 10 Tf 190 600 Td (7)Tj ET"
    assert lines(read(content)) == ["The limit is 3,700 lots."]


def test_a_figure_is_typed_over_twice(read):
    last = NEW.replace("3,500", "3,900")
    content = f"{LINE}1 g {BOX} f {NEW}1 g {BOX} f {last}"
    assert lines(read(content)) == ["The limit is 3,900 lots."]


def test_a_form_holds_the_text_and_the_page_covers_it(read):
    assert lines(read(f"/Form Do 1 g {BOX} f {NEW}", LINE)) == ["The limit is 3,500 lots."]


@pytest.mark.parametrize(
    "hidden",
    [
        f"q 1 g {OLD}Q",
        f"q 0.97 g {OLD}Q",
        f"q 1 G 1 Tr {OLD}Q",
        f"q 3 Tr {OLD}Q",
        f"q /Faint gs {OLD}Q",
        "q /Faint gs /Form Do Q",
        f"q 0 0 612 792 re {BOX} W* n {OLD}Q",
        f"/OC /Off BDC {OLD}EMC",
        f"/OC /On BDC /OC /Off BDC {OLD}EMC EMC",
        f"/OC /Off BDC /OC /On BDC /P BMC {OLD}EMC EMC EMC",
        "/OC /Off BDC /Form Do EMC",
        "/OC /Both BDC /Form Do EMC",
        "/Layered Do",
    ],
)
def test_text_that_does_not_show(read, hidden):
    reading = read(f"{START}{hidden} /OC /On BDC {NEW}EMC {END}", OLD, LAYERS)
    assert lines(reading) == ["The limit is 3,500 lots."]


@pytest.mark.parametrize(
    "content",
    [
        f"{LINE}/Half gs 1 1 0 rg {BOX} f",
        f"{LINE}/Half gs 0 g {BOX} f",
        f"{LINE}/Multiply gs 1 1 0 rg {BOX} f",
        f"{LINE}{PLACE}/Clear Do Q",
        f"{LINE}/OC /Off BDC 0 g {BOX} f EMC",
        f"{LINE}1 g 100 590 200 30 re 99 595 202 16 re f*",
        f"1 g {BOX} f 0 g {LINE}",
        f"{PLACE}/Grey Do Q {LINE}",
        f"{START}{END}{PLACE}/Black Do Q 1 g {OLD}",
        f"{START}{END}0 g {BOX} f 1 g {OLD}",
        f"{START}{END}0 g {BOX} f 1 1 0 rg {OLD}",
        f"/Half gs {LINE}",
        f"/OC /On BDC {LINE}EMC",
    ],
)
def test_text_that_shows(read, content):
    reading = read(content, "", LAYERS)
    assert (lines(reading), reading.findings) == (["The limit is 3,000 lots."], [])


@pytest.mark.parametrize(
    "content",
    [
        f"{LINE}0 g {BOX} f",
        f"{LINE}0.2 g {BOX} f",
        f"{LINE}1 0 0 rg {BOX} f",
        f"{LINE}{PLACE}/Black Do Q",
        f"{LINE}{PLACE}/Grey Do Q",
        f"0 g {BOX} f {LINE}",
        f"{START}{END}{BOX} f",
        f"{START}{END}{BOX} B",
        f"{START}{END}BT /C 10 Tf 202 600 Td (0)Tj ET {BOX} f",
        f"{START}{END}{PLACE}/Black Do Q",
        f"{START}{END}12 w 177.5 603 m 208.5 603 l S",
        f"{START}{END}177.5 597 16 12 re f 193 597 15.5 12 re f",
        f"{START}{END}/Form Do",
        f"{START}{END}{BOX} f 1 g BT /C 7 Tf 180 601 Td ((b)(4))Tj ET",
    ],
)
def test_redactions(read, content):
    reading = read(content, f"{BOX} f")
    assert (lines(reading), reading.findings) == ([f"The limit is {REDACTED} lots."], [])
    (bar,) = (span for span in reading.pages[0].fragments[0].spans if span.text == REDACTED)
    assert Style.DOUBTFUL in bar.style


def test_a_label_on_a_bar_does_not_bring_out_the_text_under_it():
    reading = read_pdf(drawing(f"{LINE}{BOX} f 1 g BT /C 6 Tf 179 601 Td (Withheld)Tj ET"))
    assert REDACTED in " ".join(lines(reading))
    assert "3,000" not in repr([lines(reading), reading.findings])


def test_a_paragraph_is_blacked_out(read):
    assert lines(read(f"{LINE}100 540 300 40 re f"))[1:] == [REDACTED]


def test_a_whole_page_is_blacked_out():
    assert lines(read_pdf(drawing("72 72 468 648 re f"))) == [REDACTED]


@pytest.mark.parametrize(
    "shape",
    [
        "88 601 5 5 re f",
        "100 580 400 4 re f",
        "0 740 612 52 re f",
        "100 500 100 14 re f 200 500 100 14 re f 1 g BT /C 10 Tf 104 504 Td (Month)Tj ET",
        "0.85 g 100 500 100 14 re f",
    ],
    ids=["bullet", "heavy rule", "letterhead", "an empty head", "shading"],
)
def test_dark_shapes_that_are_no_redaction(shape):
    assert REDACTED not in " ".join(lines(read_pdf(drawing(LINE + shape))))


@pytest.mark.parametrize(
    ("marks", "expected"),
    [
        ("/OC /Off BDC 178 602.5 30 0.6 re f EMC", "is 3,000 lots."),
        ("/OC /On BDC 178 602.5 30 0.6 re f EMC", "is <s>3,000</s> lots."),
        ("/Half gs 0 0 612 792 re 190 590 6 20 re W* n 178 598 30 1 re f", "is <u>3,000</u> lots."),
        ("178 597.5 66 0.5 re f 1 g 208 596.5 40 2 re f", "is <u>3,000</u> lots."),
        (f"178 602.5 30 0.6 re f 1 g {BOX} f {NEW}", "is 3,500 lots."),
        (f"178 602.5 66 0.6 re f 1 g {BOX} f {NEW}", "is 3,500<s> lots.</s>"),
        (f"178 598 30 0.6 re f {BOX} f", f"is <u>{REDACTED}</u> lots."),
    ],
)
def test_only_marks_that_show_count(read, marks, expected):
    assert lines(read(LINE + marks, "", LAYERS)) == [f"The limit {expected}"]


def test_a_struck_hyphen_is_not_hidden_by_its_strike():
    content = "/OC /On BDC BT /C 10 Tf 100 600 Td (1-2)Tj ET EMC 100 602 18 1.6 re f"
    assert lines(read_pdf(drawing(content, "", LAYERS))) == ["<s>1-2</s>"]


def test_layers_are_found_among_packed_objects():
    def packed(objects):
        return b"<</Type/ObjStm/N 1>>stream\n" + zlib.compress(objects * 9) + b"\nendstream"

    assert Layers(packed(b"<</Type/Page>>") + packed(LAYERS.encode())).possible
    assert not Layers(packed(b"<</Type/Page>>")).possible


def test_figures_printed_on_one_another_are_doubtful():
    reading = read_pdf(drawing(START + OLD + NEW.replace("3,500", "4,750")))
    spans = [span for fragment in reading.pages[0].fragments for span in fragment.spans]
    assert all(Style.DOUBTFUL in span.style for span in spans if span.text[-1].isdigit())
    assert [finding.code for finding in reading.findings] == ["overprinted"]


def test_a_row_of_xs_strikes_what_it_is_typed_over():
    content = LINE + OLD.replace("3,000", "XXXXX")
    assert lines(read_pdf(drawing(content))) == ["The limit is <s>3,000</s> lots."]
