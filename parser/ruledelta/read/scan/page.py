"""One scanned page, from pixels to styled fragments."""

from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

from PIL import Image

from ruledelta.read.findings import UNREAD_LINE
from ruledelta.read.scan.asterisks import read_asterisks
from ruledelta.read.scan.bars import lift_bars
from ruledelta.read.scan.doubt import consult, weigh
from ruledelta.read.scan.engine import recognise
from ruledelta.read.scan.fragments import make_fragment, phrases, stand_in
from ruledelta.read.scan.ink import Ink, Rect
from ruledelta.read.scan.lines import Line, cut_strips, find_lines
from ruledelta.read.scan.marks import ReadLine, read_lines
from ruledelta.read.scan.pictures import find_pictures, is_texture
from ruledelta.read.scan.rulings import Ruled, lift_rulings
from ruledelta.read.scan.sheet import Sheet, straighten
from ruledelta.read.scan.source import ScanPage
from ruledelta.read.scan.spacing import LEAST_SPACE, respace, usual_space
from ruledelta.read.scan.weight import mark_bold
from ruledelta.read.scan.words import Word
from ruledelta.spans import text_of
from ruledelta.styled import Box, Furniture, Page

# To tell which way up a page is, this many ems of each of this many lines are read.
SAMPLE_EMS, SAMPLE_LINES = 14, 4
# Text that is upside down is never read this confidently.
RIGHT_WAY_UP = 0.86
# Text that is read less confidently than this either way up may be on its side.
SIDEWAYS = 0.6
# A page is unreadable if less than this share of its characters is read without doubt.
LEGIBLE = 0.25
# A page with less than this share of ink has only specks on it.
BLANK = 0.001
# So many shapes in a row are a line of text, and no signature or seal.
LONG_LINE = 25


class Survey(NamedTuple):
    sheet: Sheet
    ruled: Ruled
    lines: list[Line]
    redactions: list[Rect]


def read_page(scan: ScanPage) -> Page:
    survey = _survey_upright(scan)
    sheet = survey.sheet
    height, width = sheet.ink.shape
    page = Page(scan.number, width * sheet.scale, height * sheet.scale, origin="scan")
    page.rulings = [Box(*(edge * sheet.scale for edge in rect)) for rect in survey.ruled.rulings]
    lines = _read_lines(survey)
    space = usual_space(lines) or LEAST_SPACE
    lines = [respace(line, space) for line in lines]
    words = [word for line in lines for word in line.words]
    mark_bold(lines)
    weigh(words)
    if scan.hidden:
        consult(scan.hidden, words)
    parts = [phrase for line in lines for phrase in phrases(line, space)]
    text: list[Word] = []
    for phrase, picture in zip(parts, find_pictures(parts, sheet.em, width), strict=True):
        fragment = make_fragment(phrase, sheet.scale, scan.number)
        if picture:
            scraps = " ".join(word.text for word in phrase.words)
            page.furniture.append(Furniture(scraps, "illegible", scan.number, fragment.box))
        else:
            page.fragments.append(fragment)
            text += phrase.words
    if not _is_legible(text):
        page.fragments = []
    elif page.fragments:
        page.furniture += _unread(survey, page)
    if page.fragments or not words:
        page.fragments += [
            stand_in(bar, survey.lines, sheet, scan.number) for bar in survey.redactions
        ]
    if not page.fragments:
        page.origin = "unreadable" if words or sheet.ink.mean() > BLANK else "text"
    return page


def _unread(survey: Survey, page: Page) -> Iterator[Furniture]:
    """The lines of ordinary type that gave little or no text, which must not vanish unremarked."""
    scale = survey.sheet.scale
    for line in survey.lines:
        if len(line.letters) < LONG_LINE or not 0.6 < line.em / survey.sheet.em < 1.4:
            continue
        box = Box(*(edge * scale for edge in line.bounds))
        read = [f for f in page.fragments if box.top < f.baseline - f.size / 3 < box.bottom]
        if sum(len(text_of(f.spans)) for f in read) < len(line.letters) / 2:
            yield Furniture("", UNREAD_LINE, page.number, box)


def _is_legible(words: list[Word]) -> bool:
    sound = sum(len(word.text) for word in words if not word.doubtful)
    return sound >= LEGIBLE * sum(len(word.text) for word in words)


def _read_lines(survey: Survey) -> list[ReadLine]:
    em = survey.sheet.em
    strips = cut_strips(survey.ruled.ink, survey.lines, survey.ruled.rulings)
    strips = [strip for strip in strips if not is_texture(strip)]
    stars = [read_asterisks(strip, em) for strip in strips]
    text = iter(read_lines([s for s, row in zip(strips, stars, strict=True) if not row], em))
    return [line for row in stars if (line := row or next(text)).words]


def upright_image(scan: ScanPage) -> Image.Image:
    turn = _survey_upright(scan).sheet.turn
    quarters = round(turn / 90) * 90
    image = scan.image.rotate(quarters, expand=True)
    return image.rotate(turn - quarters, Image.Resampling.BILINEAR, fillcolor="white")


def _survey_upright(scan: ScanPage) -> Survey:
    survey = _survey(straighten(scan))
    confidences = _confidences(survey)
    if survey.lines and max(confidences) < SIDEWAYS:
        other = _survey(straighten(scan, other_way=True))
        if max(others := _confidences(other)) > max(*confidences, SIDEWAYS):
            survey, confidences = other, others
    return _survey(survey.sheet.upside_down()) if confidences[1] > confidences[0] else survey


def _survey(sheet: Sheet) -> Survey:
    ink = sheet.ink.copy()
    redactions = lift_bars(ink, sheet.em)
    ruled = lift_rulings(ink, sheet.em)
    return Survey(sheet, ruled, find_lines(ruled.letters, ruled.rulings, sheet.em), redactions)


def _confidences(survey: Survey) -> tuple[float, float]:
    """How well samples of the longest lines read as they are, and upside down."""
    found = []
    for line in sorted(survey.lines, key=lambda line: -len(line.letters))[:SAMPLE_LINES]:
        bounds: Rect = line.bounds.grown(0.1 * line.em, 0.15 * line.em)
        sample = bounds.of(survey.ruled.letters)[:, : round(SAMPLE_EMS * line.em)]
        as_it_is = _confidence(sample)
        if as_it_is > RIGHT_WAY_UP:
            return as_it_is, 0
        found.append((as_it_is, _confidence(sample[::-1, ::-1])))
    as_they_are, upside_down = map(fmean, zip(*found or [(0, 0)], strict=True))
    return as_they_are, upside_down


def _confidence(ink: Ink) -> float:
    return fmean([value for word in recognise(ink) for value in word.confidences] or [0])
