"""The characters that Word shows for a run's text, breaks and symbols."""

import re
from functools import cache

from ruledelta import vocabulary
from ruledelta.read.docx.elements import Element, attribute, name_of
from ruledelta.read.docx.styles import Look

LINE_BREAK = "\n"
UNKNOWN = "\ufffd"

_CHARACTERS = {"tab": " ", "ptab": " ", "cr": LINE_BREAK, "noBreakHyphen": "-"}
_WHITE_SPACE = re.compile(r"\s+")
# Soft hyphens, zero-width characters, and the placeholder that stands for a field's number.
_INVISIBLE = re.compile("[\u00ad\u200b\u2060-\u2064\ufeff\ufffc]")
# "F0B1", "1F4C8"
_CODE = re.compile(r"[0-9A-Fa-f]{1,5}")
# Word stores a symbol font's characters at this offset, in the private use area.
_SYMBOL_PAGE = range(0xF000, 0xF100)


def characters(element: Element, look: Look) -> str:
    name = name_of(element)
    if name in ("t", "delText", "instrText", "delInstrText"):
        text = _WHITE_SPACE.sub(" ", _INVISIBLE.sub("", element.text or ""))
        if name in ("instrText", "delInstrText"):
            return text
        if is_symbol_font(look.font):
            return "".join([symbol(ord(character), look.font) for character in text])
        return text.upper() if look.capitals else text
    if name in ("sym", "symEx"):
        code = attribute(element, "char") or ""
        font = attribute(element, "font") or ""
        return symbol(int(code, 16), font) if _CODE.fullmatch(code) else UNKNOWN
    if name == "br":
        return " " if attribute(element, "type") in ("page", "column") else LINE_BREAK
    return _CHARACTERS.get(name, "")


def is_symbol_font(font: str) -> bool:
    return font.lower() in _symbol_fonts()


def symbol(code: int, font: str) -> str:
    """The character that a font shows for a code."""
    table = _symbol_fonts().get(font.lower(), {})
    if code in _SYMBOL_PAGE or (table and code <= 0xFF):
        return table.get(code & 0xFF, UNKNOWN)
    return chr(code) if chr(code).isprintable() and code != 0xFFFC else UNKNOWN


@cache
def _symbol_fonts() -> dict[str, dict[int, str]]:
    return {
        font: {
            code: character
            for first, characters in rows.items()
            for code, character in enumerate(characters, int(first, 16))
        }
        for font, rows in vocabulary.load("word")["fonts"].items()
    }
