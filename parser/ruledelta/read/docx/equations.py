"""The structures of Word's equation editor (Office Math), each written in one line."""

from collections.abc import Callable

from ruledelta.read.docx import formulas
from ruledelta.read.docx.elements import Element, attribute, child, children, is_on, name_of
from ruledelta.read.docx.formulas import Part, joined, listed, lowered, operand, raised
from ruledelta.styled import Span

# Gives the spans of an element's content.
ReadPart = Callable[[Element], Part]


class Structure:
    """One element of an equation. `before` is the text that it follows."""

    def __init__(self, element: Element, sign: Span, read: ReadPart, before: str) -> None:
        self._element = element
        self._properties = child(element, f"{name_of(element)}Pr")
        self._sign = sign
        self._read = read
        self._before = before

    def spans(self) -> Part:
        return WRITERS[name_of(self._element)](self)

    def _part(self, name: str) -> Part:
        return [span for each in children(self._element, name) for span in self._read(each)]

    def _setting(self, name: str, default: str) -> str:
        value = attribute(child(self._properties, name))
        return default if value is None else value

    def fraction(self) -> Part:
        top, bottom = self._part("num"), self._part("den")
        if self._setting("type", "bar") == "noBar":
            return joined(self._sign, top, "; ", bottom)
        return formulas.fraction(self._sign, top, bottom, self._before)

    def brackets(self) -> Part:
        parts = list(map(self._read, children(self._element, "e")))
        inside = listed(self._sign, parts, self._setting("sepChr", "|"))
        return joined(
            self._sign, self._setting("begChr", "("), inside, self._setting("endChr", ")")
        )

    def root(self) -> Part:
        return formulas.root(self._sign, self._part("deg"), self._part("e"))

    def ranging(self) -> Part:
        parts = map(self._part, ("sub", "sup", "e"))
        return formulas.ranging(self._sign, self._setting("chr", "∫"), *parts)

    def scripts(self) -> Part:
        """Also limits, which stand under or over their base."""
        name = name_of(self._element)
        under = lowered(self._sign, self._part("lim" if name == "limLow" else "sub"))
        over = raised(self._sign, self._part("lim" if name == "limUpp" else "sup"))
        base = operand(self._sign, self._part("e"))
        return joined(self._sign, under, over, " ", base) if name == "sPre" else base + under + over

    def function(self) -> Part:
        argument = self._part("e")
        space = " " * bool(argument and argument[0].text[0] not in "([{")
        return joined(self._sign, self._part("fName"), space, argument)

    def accent(self) -> Part:
        """With a combining circumflex unless another is named, or with an overline for a bar."""
        mark = "\u0305" if name_of(self._element) == "bar" else self._setting("chr", "\u0302")
        return joined(self._sign, operand(self._sign, self._part("e")), mark)

    def rows(self) -> Part:
        """A matrix, or equations one under another."""
        rows = [
            listed(self._sign, list(map(self._read, children(row, "e"))), ", ")
            for row in children(self._element, "mr")
        ]
        return listed(self._sign, rows or list(map(self._read, children(self._element, "e"))), "; ")

    def phantom(self) -> Part:
        shown = child(self._properties, "show")
        return self._part("e") if shown is None or is_on(shown) else []


WRITERS: dict[str, Callable[[Structure], Part]] = {
    "f": Structure.fraction,
    "d": Structure.brackets,
    "rad": Structure.root,
    "nary": Structure.ranging,
    "func": Structure.function,
    "phant": Structure.phantom,
    **dict.fromkeys(("sSub", "sSup", "sSubSup", "sPre", "limLow", "limUpp"), Structure.scripts),
    **dict.fromkeys(("acc", "bar"), Structure.accent),
    **dict.fromkeys(("m", "eqArr"), Structure.rows),
}
