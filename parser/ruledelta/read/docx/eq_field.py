r"""The EQ field, Word's older way to set a formula: "EQ \f(1,4)" shows a quarter.

Each character keeps its own look, so a mark on one figure of a fraction stays on it.
"""

import re

from ruledelta import limits
from ruledelta.read.docx import formulas
from ruledelta.read.docx.formulas import Part, joined, listed
from ruledelta.spans import cut, text_of
from ruledelta.styled import Span

# A switch with its options, up to the bracket of its arguments: "\f(", "\s\up8(", "\b\lc\{("
_SWITCH = re.compile(
    r"\\([abdfilorsx])\s*((?:\\(?:[blrfv]c\s*\\.|[a-z]{2}\s*-?\d*)\s*)*)\(", re.IGNORECASE
)
# "\lc\[" gives the left bracket, and "\fc\∪" the sign of an integral.
_CHARACTER_OPTION = re.compile(r"\\([blrfv]c)\s*\\(.)", re.IGNORECASE)
_CLOSING = {"(": ")", "[": "]", "{": "}", "<": ">"}
# Signs made by printing one character over another.
_OVERSTRUCK = {
    frozenset(pair): sign for pair, sign in {"=/": "≠", "<_": "≤", ">_": "≥", "+_": "±"}.items()
}


def equation(instruction: Part, before: str) -> Part:
    """What the field shows. `instruction` follows the word EQ; `before` is the text before it."""
    text = text_of(instruction)
    return _Parser(cut(instruction, 0, len(text.rstrip())), before).sequence("", 0)


class _Parser:
    def __init__(self, spans: Part, before: str) -> None:
        self._characters = [
            cut([span], i, i + 1)[0] for span in spans for i in range(len(span.text))
        ]
        self._text = text_of(spans)
        self._before = before
        self._at = len(self._text) - len(self._text.lstrip())
        # Where the comma is the decimal sign, a semicolon parts the arguments.
        self._separator = ";" if ";" in self._text else ","

    def sequence(self, ends: str, depth: int) -> Part:
        """Up to the first of `ends` that is not inside brackets."""
        limits.enforce(depth, limits.NESTING, "levels in a formula", "save it as PDF")
        spans: Part = []
        brackets = 0
        while self._at < len(self._text) and (brackets or self._text[self._at] not in ends):
            if switch := _SWITCH.match(self._text, self._at):
                sign, self._at = self._characters[self._at], switch.end()
                before = text_of(spans[-3:]) or ("" if depth else self._before)
                arguments = self._arguments(depth + 1)
                spans += _written(switch[1].lower(), switch[2], sign, arguments, before)
                continue
            character = self._text[self._at]
            brackets = max(brackets + (character == "(") - (character == ")"), 0)
            # "\," and "\(" stand for the character itself.
            self._at += 2 if character == "\\" else 1
            spans += self._characters[self._at - 1 : self._at]
        return spans

    def _arguments(self, depth: int) -> list[Part]:
        arguments = []
        while True:
            spans = self.sequence(f"{self._separator})", depth)
            text = text_of(spans)
            arguments.append(cut(spans, len(text) - len(text.lstrip()), len(text.rstrip())))
            self._at += 1
            if self._text[self._at - 1 : self._at] != self._separator:
                return arguments


def _written(switch: str, options: str, sign: Span, arguments: list[Part], before: str) -> Part:
    characters = {name.lower(): value for name, value in _CHARACTER_OPTION.findall(options)}
    options = options.lower()
    first, *rest = arguments
    if switch == "f" and rest:
        return formulas.fraction(sign, first, listed(sign, rest, ","), before)
    if switch == "r":
        return formulas.root(sign, first if rest else [], arguments[-1])
    if switch == "s":
        return _scripts(options, sign, arguments)
    if switch == "i" and len(rest) == 2:
        named = "∑" if "\\su" in options else "∏" if "\\pr" in options else "∫"
        return formulas.ranging(
            sign, characters.get("fc") or characters.get("vc", named), *arguments
        )
    if switch == "b":
        both = characters.get("bc", "" if characters else "(")
        left, right = characters.get("lc", both), characters.get("rc", _CLOSING.get(both, both))
        return joined(sign, left, listed(sign, arguments, ","), right)
    if switch == "o":
        overstruck = _OVERSTRUCK.get(frozenset(map(text_of, arguments)))
        return joined(sign, overstruck or listed(sign, arguments, ""))
    return listed(sign, arguments, ", ")


def _scripts(options: str, sign: Span, arguments: list[Part]) -> Part:
    r"""A fraction is also typed as "\s\up4(1)/\s\do2(4)", so lowered digits stay plain."""
    first, *rest = arguments
    if rest:
        return formulas.lowered(sign, listed(sign, rest, ",")) + formulas.raised(sign, first)
    if "\\do" in options:
        return first if text_of(first).isdecimal() else formulas.lowered(sign, first)
    return first if "\\ai" in options or "\\di" in options else formulas.raised(sign, first)
