import io

import pytest
from reportlab.pdfgen.canvas import Canvas

from read.pdf.drawing import raw_pdf, stream, tagged
from ruledelta.errors import InputError
from ruledelta.read import scan
from ruledelta.read.pdf import page_image, read_pdf
from ruledelta.styled import REDACTED, Page

# In 10-point Courier each character is 6 points wide, so "300" runs from 178 to 196.
TEXT = "BT /C 10 Tf 100 600 Td (The limit is 300 lot.)Tj 0 -12 Td (Next line)Tj ET"
PLAIN = "The limit is 300 lot."
COURIER = "/C<</Type/Font/Subtype/Type1/BaseFont/Courier>>"
FIGURE = "/Rect[178 597 196 609]"
QUAD = f"{FIGURE}/QuadPoints[178 609 196 609 178 597 196 597]"
OFF = "/OCProperties<</OCGs[5 0 R 6 0 R]/D<</OFF[5 0 R]>>>>"
FORM = f"/Subtype/Form/BBox[0 0 18 12]/Resources<</Font<<{COURIER}>>>>"
OBJECTS = [
    "<</Type/OCG/Name(Draft)>>",
    "<</Type/OCG/Name(Final)>>",
    stream("1 g 0 0 18 12 re f", FORM),
    stream("0 g 0 0 18 12 re f", FORM),
    stream("1 g 0 0 18 12 re f 0 g BT /C 10 Tf 0 3 Td (450)Tj ET", FORM),
    stream("", FORM),
]
WHITE, BLACK, TYPED, EMPTY = (f"/AP<</N {number} 0 R>>" for number in (7, 8, 9, 10))


def annotated(*annotations, text=TEXT, page="", catalogue=OFF, **options):
    listed = "".join(f"<</Type/Annot/Subtype{annotation}>>" for annotation in annotations)
    return raw_pdf(
        text, COURIER, f"/Annots[{listed}]{page}", *OBJECTS, catalogue=catalogue, **options
    )


def first_line(reading):
    return tagged(reading.pages[0])[0]


def codes(reading):
    return [(finding.code, finding.severity) for finding in reading.findings]


def caret(x, text):
    return f"/Caret/Rect[{x - 3} 596 {x + 3} 603]/Contents({text})"


@pytest.mark.parametrize("page", ["", "/Rotate 90", "/CropBox[50 400 500 700]"])
@pytest.mark.parametrize(
    ("annotations", "expected"),
    [
        ([caret(196, "450"), f"/StrikeOut{QUAD}"], "is <s>300</s><u>450</u> lot."),
        ([f"/StrikeOut{QUAD}", caret(179, "450")], "is <s>300</s><u>450</u> lot."),
        (["/Caret/Rect[196 596 216 610]/Contents(net)"], "is 300<u> net</u> lot."),
        (
            ["/Caret/Rect[196 596 216 610]/Contents(4)", f"/StrikeOut{QUAD}"],
            "is <s>300</s><u>4</u> lot.",
        ),
        ([caret(196, "net")], "is 300<u> net</u> lot."),
        ([caret(202, "net ")], "is 300<u> net</u> lot."),
        ([caret(220, "s")], "is 300 lot<u>s</u>."),
        ([caret(220, "in all")], "is 300 lot<u> in all</u>."),
        ([caret(184, ",5")], "is 3<u>,5</u>00 lot."),
        ([caret(226, "No more.")], "is 300 lot.<u> No more.</u>"),
        (["/Caret/Rect[193 596 199 603]/RC(<p>R&amp;D</p>)"], "is 300<u> R&D</u> lot."),
        ([f"/StrikeOut{QUAD}/OC 6 0 R"], "is <s>300</s> lot."),
        ([caret(196, "net") + "/OC 6 0 R"], "is 300<u> net</u> lot."),
        (["/Line/Rect[170 595 204 611]/L[178 603 196 603]"], "is <s>300</s> lot."),
        (["/Ink/Rect[170 595 204 611]/InkList[[178 602 187 604 196 603]]"], "is <s>300</s> lot."),
        (["/PolyLine/Rect[170 590 204 611]/Vertices[178 598.5 196 598.5]"], "is <u>300</u> lot."),
    ],
)
def test_changes(annotations, expected, page):
    reading = read_pdf(annotated(*annotations, page=page))
    assert first_line(reading) == f"The limit {expected}"
    assert codes(reading) == [("annotation_marks", "warning")]


@pytest.mark.parametrize(
    "annotation",
    [
        f"/StrikeOut{QUAD}/F 32",
        f"/StrikeOut{QUAD}/CA 0",
        f"/StrikeOut{QUAD}{EMPTY}",
        f"/StrikeOut{QUAD}/OC 5 0 R",
        caret(196, "net") + "/F 2",
        caret(196, "net") + "/OC 5 0 R",
        caret(196, ""),
        f"/StrikeOut{QUAD}/OC<</Type/OCMD/OCGs[5 0 R 6 0 R]/P/AllOn>>",
        f"/StrikeOut{QUAD}/OC<</Type/OCMD/VE[/And 6 0 R[/Not 6 0 R]]>>",
        f"/Square{FIGURE}{BLACK}/F 32",
        f"/Square{FIGURE}{BLACK}/OC 5 0 R",
        f"/Square{FIGURE}/C[1 0 0]",
        f"/Circle{FIGURE}/IC[1 1 0]/CA 0.3",
        f"/Highlight{QUAD}/C[1 1 0]",
        f"/Popup{FIGURE}",
    ],
)
def test_annotations_that_change_nothing(annotation):
    reading = read_pdf(annotated(annotation))
    assert (first_line(reading), reading.findings) == (PLAIN, [])


@pytest.mark.parametrize(
    ("annotation", "severity"),
    [
        (f"/FreeText/Rect[300 500 400 512]{TYPED}/Contents(450)", "info"),
        (f"/FreeText/Rect[100 590 300 612]{TYPED}/Contents(Is it not 450 by now?)", "warning"),
        (f"/Stamp{FIGURE}{TYPED}/Contents(450)", "warning"),
        (f"/Text{FIGURE}/Contents(450)", "info"),
        (f"/Highlight{QUAD}/C[1 1 0]/Contents(450)", "info"),
    ],
)
def test_a_comment_is_never_text(annotation, severity):
    reading = read_pdf(annotated(annotation))
    assert tagged(reading.pages[0]) == [PLAIN, "Next line"]
    assert codes(reading) == [("comments", severity)]
    assert "450" in reading.findings[0].quote


@pytest.mark.parametrize(
    "annotation",
    [
        f"/Square{FIGURE}/IC[0 0 0]/C[0 0 0]",
        f"/Square{FIGURE}{BLACK}",
        f"/Stamp{FIGURE}{BLACK}",
        f"/Highlight{QUAD}/C[0 0 0]",
        f"/Redact{QUAD}{BLACK}",
        "/Ink/Rect[178 597 196 609]/InkList[[178 603 196 603]]/BS<</W 12>>/C[0 0 0]",
    ],
)
def test_an_annotation_blacks_out_text(annotation):
    assert first_line(read_pdf(annotated(annotation))) == f"The limit is {REDACTED} lot."


def test_text_that_is_only_marked_for_redaction():
    reading = read_pdf(annotated(f"/Redact{QUAD}"))
    assert (first_line(reading), codes(reading)) == (PLAIN, [("redacted", "warning")])


@pytest.mark.parametrize(
    "annotations",
    [
        [f"/FreeText{FIGURE}{TYPED}/Contents(450)"],
        [f"/Square{FIGURE}{WHITE}", f"/FreeText{FIGURE}/Contents(450)"],
    ],
)
def test_a_figure_typed_over_a_whited_out_one_is_read_with_doubt(annotations):
    reading = read_pdf(annotated(*annotations))
    assert first_line(reading) == "The limit is 450 lot."
    assert [s.text for s in reading.pages[0].fragments[0].spans if s.style] == ["450"]
    assert codes(reading) == [("annotation_marks", "warning")]


def test_a_scan_is_read_whole_and_without_its_comments(monkeypatch):
    images = []

    def read_pages(scans, total, progress):
        images.extend(each.image for each in scans)
        return [Page(1, 612, 1008, read_pdf(annotated()).pages[0].fragments, origin="scan")]

    monkeypatch.setattr(scan, "available", lambda: True)
    monkeypatch.setattr(scan, "read_pages", read_pages)
    paper = "612 0 0 1008 0 0 cm BI /W 1 /H 1 /CS /G /BPC 8 ID \xff EI"
    notes = f"/FreeText{FIGURE}{BLACK}/Contents(Seen)", caret(196, "net")
    data = annotated(*notes, text=paper, height=1008)
    reading = read_pdf(data)
    assert images[0].size == pytest.approx((2550, 4200), abs=1)
    assert images[0].getextrema() == (255, 255)
    assert codes(reading) == [("annotation_marks", "error"), ("comments", "info")]
    assert page_image(data, 1, 72).convert("L").getextrema()[0] == 0


def test_fields_of_every_kind():
    file = io.BytesIO()
    canvas = Canvas(file)
    form = canvas.acroForm
    for row, label in enumerate(["Product", "Route", "Swap", "Future", "Secret", "Reason"]):
        canvas.drawString(100, 700 - 30 * row, label)
    form.textfield("Rye futures", x=200, y=696, height=16, fontSize=10)
    form.choice("b", options=[("40.5", "a"), ("40.6", "b")], x=200, y=666, height=16, fontSize=10)
    form.checkbox(checked=False, x=200, y=636, size=14)
    form.checkbox(checked=True, x=200, y=606, size=14)
    form.textfield("hush", x=200, y=576, height=16, fieldFlags="password")
    long = "The limit is raised since deliverable supply has grown."
    form.textfield(long, x=200, y=510, height=54, width=150, fontSize=10, fieldFlags="multiline")
    canvas.save()
    words = " ".join(tagged(read_pdf(file.getvalue()).pages[0])).split()
    expected = f"Product Rye futures Route 40.6 Swap ☐ Future ☒ Secret Reason {long}"
    assert sorted(words) == sorted(expected.split())


@pytest.mark.parametrize(
    ("dynamic", "severity"), [("/NeedsRendering true", "error"), ("", "warning")]
)
def test_an_xfa_form(dynamic, severity, caplog):
    catalogue = f"/AcroForm<</Fields[]/XFA 10 0 R>>{dynamic}"
    reading = read_pdf(annotated(catalogue=catalogue))
    assert codes(reading) == [("unreadable_page", severity)]
    assert "XFA" in reading.findings[0].message
    assert not caplog.records
    with pytest.raises(InputError, match="XFA"):
        read_pdf(annotated(text="", catalogue=catalogue))
