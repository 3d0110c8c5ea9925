"""The text that a browser adds to a page: list numbers, and the `content` of CSS."""

import re
from collections import defaultdict
from typing import Any

import tinycss2

from ruledelta.read.docx.numbering import written
from ruledelta.read.html.sheets import Declared

_LIST = "list-item"
# The names that `written` knows the forms of numbers by.
_FORMS = {
    **dict.fromkeys(("1", "decimal"), "decimal"),
    **dict.fromkeys(("a", "lower-alpha", "lower-latin"), "lowerLetter"),
    **dict.fromkeys(("A", "upper-alpha", "upper-latin"), "upperLetter"),
    **dict.fromkeys(("i", "lower-roman"), "lowerRoman"),
    **dict.fromkeys(("I", "upper-roman"), "upperRoman"),
    "decimal-leading-zero": "decimalZero",
}
# "item 3" in "counter-reset: item 3"
_SETTING = re.compile(r"([a-z_][\w-]*)(?:\s+(-?\d{1,9}))?")
_NUMBER = re.compile(r"\s*-?\d{1,9}\s*")


class Counters:
    def __init__(self) -> None:
        # For each name, from the outermost in: the depth at which it was reset, and its value.
        self._scopes: defaultdict[str, list[list[int]]] = defaultdict(list)

    def enter(self, element: Any, declared: Declared, depth: int) -> None:
        if element.tag in ("ol", "ul"):
            self._reset(_LIST, whole_number(element.get("start"), 1) - 1, depth + 1)
        self.count(declared, depth)
        if declared.get("display") == _LIST:
            scope = self._innermost(_LIST, depth)
            scope[1] = whole_number(element.get("value"), scope[1] + 1)

    def count(self, declared: Declared, depth: int) -> None:
        for name, value in _SETTING.findall(declared.get("counter-reset", "")):
            self._reset(name, int(value or 0), depth)
        for name, step in _SETTING.findall(declared.get("counter-increment", "")):
            self._innermost(name, depth)[1] += int(step or 1)

    def leave(self, depth: int) -> None:
        """A counter lasts until the parent of the element that reset it ends."""
        for scopes in self._scopes.values():
            while scopes and scopes[-1][0] > depth:
                scopes.pop()

    def marker(self, list_style: str) -> str:
        """What stands before the present item of a list: "3. ", "c. " or a bullet."""
        words = list_style.split()
        if form := next((_FORMS[word] for word in words if word in _FORMS), None):
            return f"{written(self._innermost(_LIST, 0)[1], form)}. "
        return "" if "none" in words else "• "

    def content(self, value: str) -> str:
        """The text of a value such as `"(" counter(item, lower-alpha) ") "`."""
        return "".join(map(self._text, tinycss2.parse_component_value_list(value)))

    def _text(self, token: Any) -> str:
        if token.type == "string":
            return str(token.value)
        if token.type != "function" or token.lower_name not in ("counter", "counters"):
            return ""
        name, *forms = [t.lower_value for t in token.arguments if t.type == "ident"] or [""]
        joint = "".join(t.value for t in token.arguments if t.type == "string")
        scopes = self._scopes.get(name) or [[0, 0]]
        form = _FORMS.get(forms[0], "decimal") if forms else "decimal"
        shown = scopes if token.lower_name == "counters" else scopes[-1:]
        return joint.join(written(value, form) for _, value in shown)

    def _reset(self, name: str, value: int, depth: int) -> None:
        scopes = self._scopes[name]
        if scopes and scopes[-1][0] == depth:
            scopes.pop()
        scopes.append([depth, value])

    def _innermost(self, name: str, depth: int) -> list[int]:
        if not self._scopes[name]:
            self._reset(name, 0, depth)
        return self._scopes[name][-1]


def whole_number(attribute: str | None, default: int) -> int:
    return int(attribute) if attribute and _NUMBER.fullmatch(attribute) else default
