"""The inside of one paragraph: the text that Word shows, as spans, with its tracked changes.

Hidden text, field instructions and text that was inserted and then deleted are left out.
"""

import re
from collections.abc import Callable
from functools import cache

from ruledelta import vocabulary
from ruledelta.read.docx.elements import Element, attribute, child, children, is_on, name_of, number
from ruledelta.read.docx.styles import Look, NamedStyle, Styles
from ruledelta.spans import text_of
from ruledelta.styled import Span, Style

TRACKED = Style.TRACKED_INSERT | Style.TRACKED_DELETE
REVISIONS = {
    "ins": Style.TRACKED_INSERT,
    "moveTo": Style.TRACKED_INSERT,
    "cellIns": Style.TRACKED_INSERT,
    "del": Style.TRACKED_DELETE,
    "moveFrom": Style.TRACKED_DELETE,
    "cellDel": Style.TRACKED_DELETE,
}
LINE_BREAK = "\n"

_CHARACTERS = {"tab": " ", "ptab": " ", "cr": LINE_BREAK, "noBreakHyphen": "-"}
_WHITE_SPACE = re.compile(r"\s+")
# Soft hyphens and zero-width characters.
_INVISIBLE = re.compile("[\u00ad\u200b\u2060\ufeff]")
# "F0B1", "1F4C8"
_CODE = re.compile(r"[0-9A-Fa-f]{1,5}")
# Word stores a symbol font's characters at this offset, in the private use area.
_SYMBOL_PAGE = range(0xF000, 0xF100)
# "32", "0.25" or "n": a part of a formula that needs no brackets around it
_OPERAND = re.compile(r"[\w.,]*")
# Nine square inches, a tenth of a page, in drawing units. Logos and signatures are smaller.
_LARGE_PICTURE = 9 * 914_400**2

# Takes a footnote or endnote reference and its tracked state; gives the marker to print.
NoteMarker = Callable[[Element, Style], str]


def revision(properties: Element | None) -> Style:
    """The tracked state that the properties of a paragraph mark, row or cell record."""
    state = Style.PLAIN
    for element in () if properties is None else properties:
        if (name := name_of(element)) in REVISIONS:
            state |= REVISIONS[name]
    return state


def shown_children(element: Element) -> list[Element]:
    """An element's content: no properties, and only the first of several alternatives."""
    if name_of(element) == "AlternateContent":
        return list(element)[:1]
    return [e for e in element if not e.tag.endswith(("Pr", "}rt"))]


class Inline:
    """Reads a paragraph into `spans`, and gathers the text `boxes` that are anchored in it."""

    def __init__(self, styles: Styles, style: NamedStyle, note_marker: NoteMarker) -> None:
        self.spans: list[Span] = []
        self.boxes: list[tuple[Element, Style]] = []
        self.has_picture = False
        self._styles = styles
        self._style = style
        self._note_marker = note_marker
        # The start of the instruction of each open field.
        self._fields: list[str] = []

    def read(self, parent: Element, state: Style) -> None:
        for element in shown_children(parent):
            name = name_of(element)
            if name == "r":
                self._run(element, state, self._styles.look(self._style, *children(element, "rPr")))
            elif name in REVISIONS:
                self.read(element, state | REVISIONS[name])
            elif name == "hyperlink" or _is_link(attribute(element, "instr") or ""):
                self.read(element, state | Style.LINK)
            elif name in ("f", "d", "rad", "sup"):
                self._formula(element, state)
            else:
                self.read(element, state)

    def _run(self, run: Element, state: Style, look: Look) -> None:
        for element in shown_children(run):
            name = name_of(element)
            if name in ("instrText", "delInstrText", "fldChar"):
                self._add(self._field(element), state, look)
            elif look.hidden or TRACKED in state:
                continue
            elif name in ("footnoteReference", "endnoteReference"):
                self._add(self._note_marker(element, state), state | Style.SUPERSCRIPT, look)
            elif name in ("drawing", "pict", "object"):
                self._find_boxes(element, state)
                self.has_picture |= _may_hold_unread_text(element)
            elif name == "r":
                self._run(element, state, self._styles.look(self._style, child(element, "rPr")))
            elif len(element):
                self._run(element, state | REVISIONS.get(name, Style.PLAIN), look)
            else:
                self._add(_characters(element, look), state, look)

    def _add(self, text: str, state: Style, look: Look) -> None:
        if text and not look.hidden and TRACKED not in state:
            if self._fields and _is_link(self._fields[-1]):
                state |= Style.LINK
            self.spans.append(Span(text, look.style | state, look.colour))

    def _field(self, element: Element) -> str:
        """Follow a field's parts. Only a form control shows text that is not stored as a result."""
        kind = attribute(element, "fldCharType")
        if kind == "begin":
            self._fields.append("")
            return _form_value(child(element, "ffData"))
        if self._fields and kind == "end":
            self._fields.pop()
        elif self._fields and len(self._fields[-1]) < len("HYPERLINK"):
            self._fields[-1] = (self._fields[-1] + (element.text or "")).lstrip()
        return ""

    def _find_boxes(self, parent: Element, state: Style) -> None:
        for element in shown_children(parent):
            if name_of(element) == "txbxContent":
                self.boxes.append((element, state & TRACKED))
            else:
                self._find_boxes(element, state)

    def _formula(self, element: Element, state: Style) -> None:
        """Write an equation's structure in line, so that 1 over 32 never reads as 132."""
        name = name_of(element)
        properties = child(element, f"{name}Pr")
        state |= revision(child(properties, "ctrlPr"))
        if TRACKED in state:
            return
        if name == "sup":
            self.read(element, state | Style.SUPERSCRIPT)
            return
        if name == "d":
            given = (attribute(child(properties, key)) for key in ("begChr", "sepChr", "endChr"))
            start, between, end = (b if a is None else a for a, b in zip(given, "(|)", strict=True))
        else:
            start, between, end = (" ", "/", "") if name == "f" else ("", "√", "")
        for index, part in enumerate(shown_children(element)):
            self.spans.append(Span(between if index else start, state))
            first = len(self.spans)
            self.read(part, state)
            if name != "d" and not _OPERAND.fullmatch(text_of(self.spans[first:])):
                self.spans[first:] = [Span("(", state), *self.spans[first:], Span(")", state)]
        self.spans.append(Span(end, state))


def _may_hold_unread_text(drawing: Element) -> bool:
    """An embedded object, such as a spreadsheet, or a large picture or chart."""
    if name_of(drawing) == "object":
        return True
    extent = drawing.find("*/{*}extent")
    if extent is None or drawing.find(".//{*}txbxContent") is not None:
        return False
    return (number(extent, "cx") or 0) * (number(extent, "cy") or 0) >= _LARGE_PICTURE


def _is_link(instruction: str) -> bool:
    return instruction.lstrip().upper().startswith("HYPERLINK")


def _form_value(form: Element | None) -> str:
    if (box := child(form, "checkBox")) is not None:
        ticked = child(box, "checked")
        return "☒" if is_on(child(box, "default") if ticked is None else ticked) else "☐"
    menu = child(form, "ddList")
    entries = dict(enumerate(children(menu, "listEntry")))
    chosen = number(child(menu, "result"))
    if chosen is None:
        chosen = number(child(menu, "default")) or 0
    return attribute(entries.get(chosen)) or ""


def _characters(element: Element, look: Look) -> str:
    name = name_of(element)
    if name in ("t", "delText"):
        text = _WHITE_SPACE.sub(" ", _INVISIBLE.sub("", element.text or ""))
        if font := _symbol_fonts().get(look.font.lower()):
            return "".join([_symbol(ord(character), font) for character in text])
        return text.upper() if look.capitals else text
    if name in ("sym", "symEx"):
        code = attribute(element, "char") or ""
        font = _symbol_fonts().get((attribute(element, "font") or "").lower(), {})
        return _symbol(int(code, 16), font) if _CODE.fullmatch(code) else "\ufffd"
    if name == "br":
        return " " if attribute(element, "type") in ("page", "column") else LINE_BREAK
    return _CHARACTERS.get(name, "")


def _symbol(code: int, font: dict[int, str]) -> str:
    if code in _SYMBOL_PAGE or (font and code <= 0xFF):
        return font.get(code & 0xFF, "\ufffd")
    return chr(code) if chr(code).isprintable() else "\ufffd"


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
