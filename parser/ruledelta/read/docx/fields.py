"""Fields that store no result, because Word works it out each time that it draws them."""

import re
import sys
from dataclasses import dataclass, field
from typing import NamedTuple

from msgspec.structs import replace

from ruledelta.read.docx.characters import UNKNOWN, is_symbol_font, symbol
from ruledelta.read.docx.elements import Element, attribute, child, children, is_on, number
from ruledelta.read.docx.eq_field import equation
from ruledelta.read.docx.revisions import TRACKED
from ruledelta.spans import cut, text_of
from ruledelta.styled import Span, Style

# Holds the place of a field's number until the paragraph is counted.
NUMBER = "\ufffc"
NUMBERING = frozenset({"LISTNUM", "AUTONUM", "AUTONUMLGL", "AUTONUMOUT", "SEQ"})

# "SYMBOL" in " SYMBOL 163", and "EQ" in "EQ\f(1,2)"
_NAME = re.compile(r"\s*([A-Za-z]*)")
# A switch such as "\f" or "\*", a quoted argument, or a bare one
_TOKEN = re.compile(r'(\\.)|["“]([^"”]*)["”]|([^\s\\]+)')
# "163", "0xA3"
_CODE = re.compile(r"\d{1,7}|0[xX][0-9A-Fa-f]{1,6}")
# " MACROBUTTON NoMacro " in " MACROBUTTON NoMacro [Click here]"
_BUTTON = re.compile(r"\s*\S+\s*\S*\s?")


class Instruction(NamedTuple):
    r"""Such as 'SYMBOL 163 \f "Symbol"'. A switch with no value has an empty one."""

    name: str
    argument: str
    switches: dict[str, str]


def parse(text: str) -> Instruction:
    start = _NAME.match(text)
    assert start
    argument = ""
    switches: dict[str, str] = {}
    switch = None
    for flag, quoted, bare in _TOKEN.findall(text, start.end()):
        if flag:
            switch = flag[1].lower()
            switches.setdefault(switch, "")
        elif switch:
            # "\* MERGEFORMAT" may stand beside "\* roman".
            if not bare.upper().endswith("FORMAT"):
                switches[switch] = quoted or bare
            switch = None
        else:
            argument = argument or quoted or bare
    return Instruction(start[1].upper(), argument, switches)


@dataclass
class Field:
    """A field that has begun. Its instruction is in spans, as parts of it may be marked."""

    # The font of its instruction.
    font: str = ""
    instruction: list[Span] = field(default_factory=list)
    # How many spans the paragraph had where the result begins.
    result: int | None = None

    @property
    def name(self) -> str:
        return parse(text_of(self.instruction[:20])[:20]).name

    def sides(self) -> list[tuple[Instruction, Span]]:
        """The instruction and a span in its look: once, or for each side if they differ."""
        look = next((span for span in self.instruction if span.text.strip()), Span(""))
        before, after = (
            parse(text_of(span for span in self.instruction if lacking not in span.style))
            for lacking in (Style.TRACKED_INSERT, Style.TRACKED_DELETE)
        )
        plain = look.style & ~TRACKED
        if before == after:
            return [(after, replace(look, style=plain))]
        each = ((before, Style.TRACKED_DELETE), (after, Style.TRACKED_INSERT))
        return [(own, replace(look, style=plain | state)) for own, state in each if own.name]

    def shown(self, before: str) -> list[Span]:
        """What it shows, unless that is a number. `before` is the text that it follows."""
        text = text_of(self.instruction)
        if self.name == "EQ":
            return equation(cut(self.instruction, text.upper().index("EQ") + 2, len(text)), before)
        if self.name in ("MACROBUTTON", "GOTOBUTTON") and (button := _BUTTON.match(text)):
            return cut(self.instruction, button.end(), len(text.rstrip()))
        return [
            replace(look, text=_symbol(own, self.font) if own.name == "SYMBOL" else own.argument)
            for own, look in self.sides()
            if own.name in ("SYMBOL", "QUOTE") and own.argument
        ]


def _symbol(instruction: Instruction, font: str) -> str:
    _, argument, switches = instruction
    if not _CODE.fullmatch(argument):
        return argument[:1]
    code = int(argument, 16 if "x" in argument.lower() else 10)
    font = switches.get("f") or font
    if code > sys.maxunicode:
        return UNKNOWN
    if code <= 0xFF and "u" not in switches and not is_symbol_font(font):
        if "ding" in font.lower():
            return UNKNOWN
        code = ord(bytes([code]).decode("cp1252", "replace"))
    return " " if chr(code).isspace() and not is_symbol_font(font) else symbol(code, font)


def form_value(form: Element | None) -> str:
    """What a tick box or a drop-down list shows."""
    if (box := child(form, "checkBox")) is not None:
        ticked = child(box, "checked")
        return "☒" if is_on(child(box, "default") if ticked is None else ticked) else "☐"
    menu = child(form, "ddList")
    entries = dict(enumerate(children(menu, "listEntry")))
    chosen = number(child(menu, "result"))
    if chosen is None:
        chosen = number(child(menu, "default")) or 0
    return attribute(entries.get(chosen)) or ""
