"""Word's XML elements and their attributes. One that is missing has no children and no value.

Names are matched without their namespace, so strict and transitional files read alike.
"""

import re

from lxml import etree

Element = etree._Element

# "720", or in a strict file "36pt" and "0.5in"
_MEASURE = re.compile(r"(-?\d{1,9}(?:\.\d{1,9})?)(pt|in|cm|mm|pc|pi)?")
_TWIPS = {None: 1, "pt": 20, "in": 1440, "cm": 567, "mm": 56.7, "pc": 240, "pi": 240}


def name_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def child(element: Element | None, *path: str) -> Element | None:
    for name in path:
        if element is None:
            break
        element = next(element.iterchildren("{*}" + name), None)
    return element


def children(element: Element | None, name: str) -> list[Element]:
    return [] if element is None else list(element.iterchildren("{*}" + name))


def attribute(element: Element | None, name: str = "val") -> str | None:
    if element is None:
        return None
    return element.get(element.tag[: element.tag.find("}") + 1] + name, element.get(name))


def number(element: Element | None, name: str = "val") -> int | None:
    """An attribute as a whole number; a length is in twentieths of a point."""
    found = _MEASURE.fullmatch(attribute(element, name) or "")
    return round(float(found[1]) * _TWIPS[found[2]]) if found else None


def is_on(element: Element | None) -> bool:
    return element is not None and attribute(element) not in ("0", "false", "off", "none")


def shown_children(element: Element) -> list[Element]:
    """An element's content: no properties, and only the first of several alternatives."""
    if name_of(element) == "AlternateContent":
        return list(element)[:1]
    return [e for e in element if not e.tag.endswith(("Pr", "}rt"))]
