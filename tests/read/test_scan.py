"""Scans are made here from marked text, so what each must read as is known exactly."""

import io
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageOps

from read.scanner import draw_line, printed, scanned, tiff
from ruledelta import limits
from ruledelta.errors import InputError
from ruledelta.read import scan
from ruledelta.read.scan import ScanPage, read_image, read_pages
from ruledelta.read.scan import page as scan_page
from ruledelta.read.scan.engine import recognise
from ruledelta.styled import REDACTED, Box, Fragment, Page, Span, Style

SLIP = (480, 170)
# Clean prints of the letters and digits that the marked lines use.
PLAIN = [
    "Orders between 1,234 and 56,789 lots settle each week",
    "at the level of 0.90 points before the close of trading.",
]
SIGNS = {
    Style.STRIKE: "-",
    Style.UNDERLINE: "+",
    Style.UNDERLINE | Style.DOUBLE_UNDERLINE: "=",
    Style.SUPERSCRIPT: "^",
}


def slip(lines, font="Times-Roman", dpi=300, skew=0.7, extra=None):
    return next(scanned(printed(lines, font, paper=SLIP, extra=extra), dpi, skew))


def read(image, dpi=300, hidden=None):
    return read_pages([ScanPage(1, image, dpi, hidden)], 1)[0]


def marked(fragment):
    runs = []
    for span in fragment.spans:
        sign = SIGNS.get(span.style & ~(Style.BOLD | Style.DOUBTFUL), "")
        if runs and runs[-1][0] == sign:
            runs[-1][1] += span.text
        else:
            runs.append([sign, span.text])
    return "".join(f"{{{sign * 2}{text}{sign * 2}}}" if sign else text for sign, text in runs)


def texts(page):
    order = sorted(page.fragments, key=lambda f: (round(f.baseline / 4), f.box.left))
    return [marked(fragment) for fragment in order]


def styled(page, style):
    spans = [span for fragment in page.fragments for span in fragment.spans]
    return [span.text for span in spans if span.style & style]


def saved(image, kind, **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


@pytest.fixture(scope="module")
def plain():
    return slip(PLAIN)


@pytest.mark.parametrize(
    ("font", "dpi"), [("Times-Roman", 300), ("Helvetica", 200), ("Courier", 300), ("Vera", 200)]
)
def test_marks_are_read_character_by_character(font, dpi):
    lines = [
        *PLAIN,
        "The limit is {--25,000--} {++30,000++} contracts {--net short--} here.",
        "It moves from 10.2{--5--}{++8++} to 140[3]{++6++} under [Rule 7] too.",
        "The fee {--[shall be three cents]--} {==is waived==} for (all) members.",
    ]
    assert texts(read(slip(lines, font, dpi), dpi)) == lines


def test_marks_on_single_letters_and_stops():
    lines = [
        *PLAIN,
        "Each day[{--.--}]{++;++} any lot{--s--} under {--(c)--}{++(d)++} may trade{--.--}",
    ]
    assert texts(read(slip(lines, "Helvetica"))) == lines


def test_a_digit_inserted_with_no_deletion_is_doubtful():
    page = read(slip([*PLAIN, "It was 12{++5++} and is {--12--} {++125++} now."]))
    assert styled(page, Style.DOUBTFUL) == ["12", "5"]


def test_a_struck_pound_sign_is_doubtful():
    page = read(slip([*PLAIN, "It was {--£25--} and is £30 now."], "Helvetica"))
    assert [text[-2:] for text in styled(page, Style.DOUBTFUL)] == ["25"]


def test_bars_and_feet_of_letters_are_no_marks():
    lines = [*PLAIN, "Week 44: HEED the 4,444 fees; happy egg market—see E-mini"]
    page = read(slip(lines, dpi=200), 200)
    assert len(page.fragments) == 3
    assert styled(page, Style.STRIKE | Style.UNDERLINE) == []


def test_a_page_struck_throughout_keeps_the_bars_of_its_letters():
    lines = ["{--These fees were never levied before the December--}", "{--delivery period.--}"]
    assert texts(read(slip(lines, "Helvetica"))) == lines


RULE = [
    "Each warehouse shall hold room for 2,500 tons of seed",
    "and keep it insured against fire. The operator pays",
    "a fee of $0.75 for every receipt, and reports its",
    "stocks by noon on the first business day of the week.",
]


@pytest.mark.parametrize(
    ("sign", "font", "leading", "turn"),
    [
        ("+", "Courier", 2.0, 0),
        ("+", "Times-Roman", 1.2, 90),
        ("_", "Helvetica", 1.2, 0),
        ("_", "Courier", 1.5, 180),
        ("=", "Times-Roman", 1.5, 0),
        ("-", "Vera", 2.0, 270),
    ],
)
def test_a_page_that_is_marked_throughout(sign, font, leading, turn):
    lines = [f"{{{sign * 2}{line}{sign * 2}}}" for line in RULE]
    image = next(scanned(printed(lines, font, paper=SLIP, leading=leading)))
    page = read(image.convert("L").rotate(turn, expand=True))
    assert texts(page) == [line.replace("_", "+") for line in lines]


@pytest.mark.parametrize("font", ["Times-Roman", "Helvetica", "Courier"])
def test_underlines_that_touch_some_words(font):
    lines = [*PLAIN, "The cap is {--25--} {__30__} lots {__in each of the months__} listed."]
    assert texts(read(slip(lines, font))) == [line.replace("_", "+") for line in lines]


@pytest.mark.parametrize("font", ["Times-Roman", "Helvetica"])
@pytest.mark.parametrize("sign", "+_")
def test_a_point_and_a_comma_over_an_underline_are_never_confused_in_silence(font, sign):
    page = read(slip([*PLAIN, f"{{{sign * 2}It is 8,000 lots at 1.375 each{sign * 2}}}"], font))
    sound = [s.text for s in page.fragments[-1].spans if not s.style & Style.DOUBTFUL]
    figures = {word for word in "".join(sound).split() if word[0].isdigit()}
    assert figures == {"8,000", "1.375"} if sign == "+" else figures <= {"8,000", "1.375"}


def test_a_redaction():
    def bar(canvas):
        draw_line(canvas, 60, 80, "The limit is")
        canvas.rect(115, 77.5, 25, 11.5, stroke=0, fill=1)
        draw_line(canvas, 144, 80, "lots.")

    assert texts(read(slip(PLAIN, extra=bar)))[2:] == ["The limit is", REDACTED, "lots."]


def test_a_line_that_gives_no_text_has_a_finding(monkeypatch):
    read_lines = scan_page.read_lines

    def lose_the_last(strips, em):
        *kept, last = read_lines(strips, em)
        return [*kept, last._replace(words=[])]

    image = saved(slip(RULE), "PNG")
    assert read_image(image).findings == []
    monkeypatch.setattr(scan_page, "read_lines", lose_the_last)
    (finding,) = read_image(image).findings
    assert (finding.code, finding.severity, finding.page) == ("unreadable_page", "warning", 1)


@pytest.mark.parametrize(("turn", "skew"), [(0, -6), (90, 1), (180, 2), (270, 0)])
def test_a_turned_page_is_read_upright(turn, skew):
    lines = [*PLAIN, "The tick is {--0.05--} {++0.25++} points."]
    image = slip(lines, skew=skew).convert("L").rotate(turn, expand=True)
    page = read(image)
    assert texts(page) == lines
    assert (page.width, page.height) == pytest.approx(SLIP, abs=1)
    assert [f.box.left for f in page.fragments] == pytest.approx([60] * 3, abs=1.5)
    assert [f.baseline for f in page.fragments] == pytest.approx([34, 47.75, 61.5], abs=1)
    assert len({fragment.size for fragment in page.fragments}) == 1

    struck = next(s for f in page.fragments for s in f.spans if s.style & Style.STRIKE)
    upright = scan.upright(ScanPage(1, image, 300))
    crop = upright.crop([round(edge * 300 / 72) for edge in struck.box])
    assert (np.asarray(crop) < 128).mean(axis=1).max() > 0.95


def test_borders_are_rulings_and_marks_in_cells_stay_marks():
    rows = [
        ("Contract", "Limit"),
        ("{++Barley++}", "{++7,500++}"),
        ("{--Oats--}", "{--20--}"),
        ("X", "11"),
        ("{--2.--}", ".05"),
    ]

    def table(canvas):
        canvas.setLineWidth(0.5)
        canvas.grid([60, 160, 260], [100, 85, 70, 55, 40, 25])
        for index, row in enumerate(rows):
            for x, cell in zip((64, 164), row, strict=True):
                draw_line(canvas, x, 89 - 15 * index, cell)

    page = read(slip(PLAIN, extra=table))
    assert texts(page)[2:] == [cell for row in rows for cell in row]
    level = [box.right - box.left > box.bottom - box.top for box in page.rulings]
    assert (level.count(True), level.count(False)) == (6, 3)


@pytest.mark.parametrize("text", ["86", "1824"])
def test_an_underline_that_touches_its_figure_is_not_taken_for_the_baseline(text):
    def cell(canvas):
        draw_line(canvas, 60, 80, text)
        canvas.rect(59.7, 79.4, 5.5 * len(text) + 0.6, 0.7, stroke=0, fill=1)
        canvas.rect(40, 76.5, 200, 0.5, stroke=0, fill=1)

    assert texts(read(slip(PLAIN, extra=cell)))[2:] == [f"{{++{text}++}}"]


def test_a_rule_under_a_header_is_no_underline():
    page = read(slip(["Notice", "", *PLAIN], extra=lambda canvas: canvas.line(60, 133, 360, 133)))
    assert texts(page) == ["Notice", *PLAIN]
    assert len(page.rulings) == 1


@pytest.mark.parametrize(("fill", "colour"), [(0, 1), (0.75, 0)])
def test_type_on_a_shaded_bar_is_read(fill, colour):
    def bar(canvas):
        canvas.setFillGray(fill)
        canvas.rect(60, 60, 200, 18, stroke=0, fill=1)
        canvas.setFillGray(colour)
        draw_line(canvas, 66, 65, "Position Limits", "Helvetica")

    assert texts(read(slip(PLAIN, extra=bar))) == [*PLAIN, "Position Limits"]


def test_margin_numbers_superscripts_asterisks_and_bold():
    def margin(canvas):
        draw_line(canvas, 30, 136, "17")

    lines = [*PLAIN, "The cap is 500{^^2^^} lots for {**Barley Futures**} alone.", "", "* * * * *"]
    page = read(slip(lines, extra=margin))
    assert texts(page) == [
        "17",
        *PLAIN,
        "The cap is 500{^^2^^} lots for Barley Futures alone.",
        "* * * * *",
    ]
    assert styled(page, Style.BOLD) == ["Barley Futures"]


def test_a_blotted_figure_is_doubtful_and_clean_ones_are_not(plain):
    assert styled(read(plain), Style.DOUBTFUL) == []
    image = slip(PLAIN, skew=0).convert("L")
    ImageDraw.Draw(image).ellipse((742, 112, 772, 134), fill=0)
    [doubted] = styled(read(image), Style.DOUBTFUL)
    assert doubted.endswith("89")


def test_a_hidden_layer_that_differs_on_a_figure_raises_doubt_and_changes_nothing(plain):
    lines = [PLAIN[0].replace("56,789", "58,789").replace("week", "weck"), PLAIN[1]]
    fragments = [
        Fragment([Span(line)], Box(60, y - 9, 300, y + 2), y, 11)
        for line, y in zip(lines, (34, 48), strict=True)
    ]
    page = read(plain, hidden=Page(1, *SLIP, fragments))
    assert texts(page) == PLAIN
    assert styled(page, Style.DOUBTFUL) == ["56,789"]


@pytest.mark.parametrize(
    ("size", "ink", "origin"),
    [
        ((600, 800), 0, "text"),
        ((1, 1), 0, "text"),
        ((900, 2), 0, "text"),
        ((600, 800), 1, "unreadable"),
        ((200, 300), 0.4, "unreadable"),
    ],
)
def test_a_page_without_text(size, ink, origin):
    image = Image.fromarray(np.random.default_rng(1).random(size[::-1]) >= ink)
    page = read(image)
    assert (page.origin, page.fragments) == (origin, [])


def transparent(image):
    clear = Image.new("LA", image.size)
    clear.putalpha(ImageOps.invert(image))
    return saved(clear, "PNG")


def unevenly_lit(image):
    light = np.linspace(0.6, 0.95, image.width)
    return saved(Image.fromarray((np.asarray(image) * light).astype(np.uint8)), "JPEG")


FILES = {
    "png": lambda image: saved(image, "PNG", dpi=(300, 300)),
    "16 bits": lambda image: saved(
        Image.fromarray(np.asarray(image, np.uint16) * 200 + 9000), "PNG"
    ),
    "transparent": transparent,
    "photograph": unevenly_lit,
    "fax": lambda image: saved(image.reduce((1, 2)), "TIFF", dpi=(300, 150)),
}


@pytest.mark.parametrize("kind", FILES)
def test_image_files(plain, kind):
    reading = read_image(FILES[kind](plain.convert("L")))
    assert (reading.format, [texts(page) for page in reading.pages]) == ("image", [PLAIN])


def test_pages_of_a_tiff_keep_their_order_and_report_progress():
    lines = [f"This is sheet {number} of the filing." for number in (1, 2, 3)]
    seen = []
    reading = read_image(tiff(slip([line]) for line in lines), lambda *step: seen.append(step))
    assert [(page.number, *texts(page)) for page in reading.pages] == list(enumerate(lines, 1))
    assert seen == [(0, 3), (1, 3), (2, 3), (3, 3)]


def test_pages_are_drawn_only_as_they_are_needed(monkeypatch):
    monkeypatch.setattr(scan, "MAX_THREADS", 2)
    drawn, ahead = [], []

    def scans():
        for number in range(1, 21):
            drawn.append(number)
            yield ScanPage(number, Image.new("L", (50, 50), 255), 300)

    read_pages(scans(), 20, lambda done, _: ahead.append(len(drawn) - done))
    assert len(drawn) == 20
    assert max(ahead) <= 2


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF"])
@pytest.mark.parametrize("kept", [12, 600])
def test_a_truncated_image_is_refused(plain, kind, kept):
    with pytest.raises(InputError, match="damaged"):
        read_image(saved(plain.convert("L"), kind)[:kept])


@pytest.mark.parametrize(("limit", "what"), [("PIXELS_PER_PAGE", "pixels"), ("PAGES", "pages")])
def test_limits(plain, monkeypatch, limit, what):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=what):
        read_image(tiff([plain, plain]))


def test_without_the_extra_the_message_gives_the_install_command(plain, monkeypatch):
    monkeypatch.setattr(scan, "find_spec", lambda name: None)
    assert not scan.available()
    with pytest.raises(InputError, match=r'pip install "\.\[ocr\]"'):
        read_image(saved(plain, "PNG"))


def test_asking_whether_ocr_is_there_loads_none_of_it():
    code = (
        "import sys; from ruledelta.read import scan; scan.available();"
        "print(sorted({'cv2', 'numpy', 'tesserocr'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_a_line_that_the_engine_refuses_has_no_words():
    assert recognise(np.zeros((40, 33_000), np.uint8)) == []
