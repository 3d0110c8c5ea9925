import base64
import hashlib
import io

import pytest
from lxml import html
from PIL import Image, ImageChops
from reportlab.pdfgen.canvas import Canvas

from render.html.results import anchor, gone, ins, paragraph, part, result
from ruledelta import extract
from ruledelta.model import Finding, Source
from ruledelta.read import pdf, scan
from ruledelta.render.html import crops, render_report

HEIGHT = 792
# Where the one red line of each page stands.
BOX = (72, 290, 400, 303)


@pytest.fixture(scope="module")
def pages():
    file = io.BytesIO()
    canvas = Canvas(file, pagesize=(612, HEIGHT), invariant=True)
    for _ in range(2):
        for baseline in range(100, 700, 40):
            canvas.setFillColor("red" if baseline == 300 else "blue")
            canvas.drawString(
                72, HEIGHT - baseline, "The board shall publish the daily limit. " * 2
            )
        canvas.showPage()
    canvas.save()
    return file.getvalue()


def report(data, *runs, format="pdf", given=None):
    source = Source("a", hashlib.sha256(data).hexdigest(), 2, format)
    filing = result(part(*(paragraph("a ", run) for run in runs)), source=source)
    return html.fromstring(render_report(filing, given or data))


def pictures(tree):
    encoded = (uri.partition(",")[2] for uri in tree.xpath("//img/@src"))
    return [Image.open(io.BytesIO(base64.b64decode(text))).convert("RGB") for text in encoded]


def test_a_crop_shows_the_line_of_the_change_and_no_other(pages):
    (picture,) = pictures(report(pages, ins("x", page=2, box=BOX)))
    inks = [colour for _, colour in picture.getcolors() if min(colour) < 100]
    assert inks
    assert all(red > blue for red, _, blue in inks)


@pytest.mark.skipif(not scan.available(), reason="the ocr extra is not installed")
def test_a_crop_of_a_skewed_image_is_straight(pages):
    file = io.BytesIO()
    skewed = pdf.page_image(pages, 1, 200).rotate(2, Image.Resampling.BILINEAR, fillcolor="white")
    skewed.save(file, "PNG", dpi=(200, 200))
    (picture,) = pictures(report(file.getvalue(), ins("x", page=1, box=BOX), format="image"))
    _, top, _, bottom = picture.convert("L").point(lambda level: 255 * (level < 160)).getbbox()
    # One line of 12 pt type; at two degrees it would be over twice as tall.
    assert bottom - top < 28


@pytest.mark.parametrize(
    "run",
    [
        ins("no box"),
        ins("off the page", page=1, box=(0, 900, 10, 910)),
        ins("a new product", "new_product", page=1, box=BOX),
        gone("from the other version", "comparison", page=1, box=BOX),
    ],
)
def test_no_crop_where_the_page_has_nothing_to_show(pages, run):
    assert pictures(report(pages, run)) == []


def test_no_crop_from_bytes_that_are_not_the_source(pages):
    assert pictures(report(pages, ins("x", page=1, box=BOX), given=pages + b"\n")) == []


def test_doubtful_changes_come_first_in_the_budget_and_the_rest_are_counted(pages, monkeypatch):
    runs = [ins("x", page=1, box=BOX), ins("y", page=2, box=BOX, doubtful=True)]
    (first, _) = report(pages, *runs).xpath("//img/@src")
    monkeypatch.setattr(crops, "BUDGET_BYTES", len(first) * 3 // 2)
    tree = report(pages, *runs)
    assert [s.text_content() for s in tree.xpath("//details[.//img]/summary")] == ["View p.\xa02"]
    assert "1 picture of the source left out" in tree.text_content()


def test_a_change_over_a_page_break_shows_both_pages(shared):
    path = shared / "cases" / "deletion-over-page-break.pdf"
    tree = html.fromstring(render_report(extract(path), path.read_bytes()))
    assert [s.text_content() for s in tree.xpath("//details[.//img]/summary")] == [
        "View pp.\xa01–2"
    ]
    assert len(pictures(tree)) == 2


def lit_span(picture):
    """The left and right of the light, as shares of the picture's width."""
    red, _, blue = picture.split()
    left, _, right, _ = ImageChops.subtract(red, blue).point(lambda d: 255 * (d > 60)).getbbox()
    return left / picture.width, right / picture.width


@pytest.mark.parametrize(("nth", "half"), [(0, (0, 0.5)), (1, (0.5, 1))])
def test_a_finding_shows_its_own_figure_lit_though_the_line_repeats_it(nth, half):
    line = "The limit is 500 in the spot month and then the limit is 500 in other months."
    file = io.BytesIO()
    canvas = Canvas(file, invariant=True)
    canvas.drawString(72, 700, line)
    canvas.save()
    data = file.getvalue()
    source = Source("a", hashlib.sha256(data).hexdigest(), 1, "pdf")
    filing = result(part(paragraph(line, page=1)), source=source)
    place = anchor(filing.sections, "500", nth)
    filing.findings = [Finding("spec_conflict", "error", "Check.", anchor=place)]
    (shown,) = pictures(html.fromstring(render_report(filing, data)))
    left, right = lit_span(shown)
    assert half[0] < left < right < half[1] and right - left < 0.1
