"""How a text object appears: its size, direction, weight, colour and whether it can be seen."""

import math
import re
from ctypes import c_size_t, c_uint8, cast, create_string_buffer
from typing import Any, Literal

import pypdfium2.raw as raw
from msgspec import Struct

from ruledelta.styled import Style

# "Arial-BoldMT", "NimbusRomNo9L-Medi", "CMBX10"
BOLD_NAME = re.compile(r"bold|black|heavy|demi|-medi(?!um)|-bd|cmbx", re.IGNORECASE)
# "Helvetica-Oblique", "MinionPro-It", "CMTI10"
ITALIC_NAME = re.compile(r"ital|oblique|(?:-|bold)it$|cmti", re.IGNORECASE)
# "ABCDEF+Wingdings-Regular"
DINGBAT_NAME = re.compile(r"dings|dingbat", re.IGNORECASE)
# A name that a printer driver makes up: "CIDFont+F2", "TT1A4t00"
MADE_UP_NAME = re.compile(r"(?:\w+\+)?(?:F|TT\w*?|Font|MSTT)\d\w*")
ITALIC_FLAG = 1 << 6
FORCE_BOLD_FLAG = 1 << 18

# Producers slant upright type by 11 to 20 degrees where a font has no italic.
SLANT = 0.15
# The text layer of a crooked scan is off by a few degrees; a watermark by thirty or more.
CROOKED_DEGREES = 8
# Channels this close together are a grey, and this high cannot be told from paper.
GREY_SPREAD = 32
WHITE_LEVEL = 248
# A watermark is lighter than this, so that the text over it can be read.
PALE_LEVEL = 150
# In points. Pale type this large is a watermark, and so is any type of the second size.
PALE_WATERMARK = 26
WATERMARK = 60
# In points, for text whose size is not given.
USUAL_SIZE = 10.0
INVISIBLE = "invisible text"
UNPAINTED_MODES = (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)
OUTLINE_MODES = (raw.FPDF_TEXTRENDERMODE_STROKE, raw.FPDF_TEXTRENDERMODE_STROKE_CLIP)

Rgb = tuple[int, int, int]
BLACK: Rgb = (0, 0, 0)
WHITE: Rgb = (255, 255, 255)
Ink = Literal["full", "pale", "white", "none"]
# A font's address, render mode and size; the linear part of the matrix; red, green, blue, alpha.
TextState = tuple[int, int, float, float, float, float, float, int, int, int, int]


class Look(Struct, frozen=True, gc=False):
    size: float
    # Quarter turns anticlockwise from the x axis, to the nearest.
    turn: int
    style: Style
    colour: int | None
    dingbats: bool
    # Type 3 fonts have no name, and their em may be any multiple of the stated size.
    named: bool
    # Its fill, even if that is grey. Type that is only outlined is as good as white.
    paint: Rgb = BLACK
    # Why such type is no part of the text, wherever it stands.
    aside: str | None = None


def plain_look(size: float, turn: int) -> Look:
    """For text that the page shows by other means than a text object."""
    return Look(size, turn, Style.PLAIN, None, dingbats=False, named=True)


def ink_of(red: int, green: int, blue: int, alpha: int) -> Ink:
    """How a colour shows on white paper."""
    if not alpha:
        return "none"
    if min(red, green, blue) >= WHITE_LEVEL:
        return "white"
    level = 255 - (255 - (0.3 * red + 0.59 * green + 0.11 * blue)) * alpha / 255
    return "pale" if level >= PALE_LEVEL else "full"


class Looks(dict[TextState, Look]):
    """The look of each text state on one page. Font addresses do not outlive the page."""

    def __missing__(self, state: TextState) -> Look:
        font, mode, size, a, b, c, d, red, green, blue, alpha = state
        a, b, c, d = a * size, b * size, c * size, d * size
        if not math.isfinite(a + b + c + d):
            a = b = c = d = 0.0
        advance = math.hypot(a, b) or 1.0
        em = abs(a * d - b * c) / advance
        degrees = math.degrees(math.atan2(b, a))
        turn = round(degrees / 90)
        name, style = _describe(cast(font, raw.FPDF_FONT))
        if (a * c + b * d) / advance > SLANT * em:
            style |= Style.ITALIC
        if mode == raw.FPDF_TEXTRENDERMODE_FILL_STROKE:
            style |= Style.BOLD
        ink = ink_of(red, green, blue, alpha)
        if mode in UNPAINTED_MODES or not alpha:
            ink = "none"
        elif mode in OUTLINE_MODES:
            ink = "pale"
        grey = max(red, green, blue) - min(red, green, blue) <= GREY_SPREAD
        self[state] = look = Look(
            size=round(em, 2),
            turn=turn % 4,
            style=style,
            colour=None if grey else red << 16 | green << 8 | blue,
            dingbats=bool(DINGBAT_NAME.search(name)),
            named=bool(name),
            paint=WHITE if mode in OUTLINE_MODES else (red, green, blue),
            aside=_aside(ink, em if name else None, abs(degrees - 90 * turn) > CROOKED_DEGREES),
        )
        return look


def _aside(ink: Ink, size: float | None, diagonal: bool) -> str | None:
    if ink == "none":
        return INVISIBLE
    if diagonal or (size and size >= (PALE_WATERMARK if ink == "pale" else WATERMARK)):
        return "watermark"
    return None


def _describe(font: Any) -> tuple[str, Style]:
    buffer = create_string_buffer(256)
    raw.FPDFFont_GetBaseFontName(font, buffer, len(buffer))
    name = buffer.value.decode("latin-1")
    flags = max(raw.FPDFFont_GetFlags(font), 0)
    style = _embedded_style(font) if MADE_UP_NAME.fullmatch(name) else Style.PLAIN
    if flags & FORCE_BOLD_FLAG or BOLD_NAME.search(name):
        style |= Style.BOLD
    if flags & ITALIC_FLAG or ITALIC_NAME.search(name):
        style |= Style.ITALIC
    return name, style


def _embedded_style(font: Any) -> Style:
    """Bold and italic as an embedded TrueType font states them, in its "head" table."""
    size = c_size_t()
    raw.FPDFFont_GetFontData(font, None, 0, size)
    buffer = (c_uint8 * size.value)()
    raw.FPDFFont_GetFontData(font, buffer, len(buffer), size)
    data = bytes(buffer)
    entry = data.find(b"head", 12, 12 + 16 * int.from_bytes(data[4:6]))
    if entry < 0 or not raw.FPDFFont_GetIsEmbedded(font):
        return Style.PLAIN
    table = int.from_bytes(data[entry + 8 : entry + 12])
    bits = int.from_bytes(data[table + 44 : table + 46])
    return (Style.BOLD if bits & 1 else Style.PLAIN) | (Style.ITALIC if bits & 2 else Style.PLAIN)
