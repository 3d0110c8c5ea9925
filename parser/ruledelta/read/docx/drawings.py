"""What a drawing, a picture or an embedded object may hold or hide, in DrawingML or in VML."""

import re
from collections.abc import Iterator

from ruledelta.read.docx.elements import Element, attribute, child, name_of, number, shown_children

# In square points: a tenth of a page. Logos and signatures are smaller.
_LARGE_PICTURE = 9 * 72**2
# In points: a lower shape is a line, and hides no text.
_LOWEST_COVER = 5
_DRAWING_UNITS = 12_700
# "width:432pt" in the style of a VML shape
_LENGTH = re.compile(r"(?<![\w-])(width|height)\s*:\s*(\d{1,9}\.?\d{0,9}|\.\d{1,9})\s*([a-z]*)")
_POINTS = {"pt": 1, "in": 72, "cm": 28.35, "mm": 2.835, "pc": 12, "emu": 1 / _DRAWING_UNITS}
_PIXEL = 0.75
_PICTURES = ("{*}blip", "{*}imagedata", "{*}chart", "{*}relIds", "{*}textpath")
_COVER_COLOURS = {
    **dict.fromkeys(("ffffff", "fff", "white", "bg1", "lt1", "window"), "white"),
    **dict.fromkeys(("000000", "000", "black", "tx1", "dk1", "windowtext"), "black"),
}


def text_boxes(parent: Element) -> Iterator[Element]:
    for element in shown_children(parent):
        if name_of(element) == "txbxContent":
            yield element
        else:
            yield from text_boxes(element)


def may_hold_unread_text(drawing: Element) -> bool:
    """An embedded object, such as a spreadsheet, or a large picture or chart."""
    if name_of(drawing) == "object":
        return True
    width, height = _size(drawing)
    is_frame = any(True for _ in text_boxes(drawing)) and not is_picture(drawing)
    return width * height >= _LARGE_PICTURE and not is_frame


def is_picture(drawing: Element) -> bool:
    return next(drawing.iter(*_PICTURES), None) is not None


def is_floating(drawing: Element) -> bool:
    styles = (shape.get("style", "") for shape in drawing)
    return child(drawing, "anchor") is not None or any("absolute" in style for style in styles)


def cover_colour(drawing: Element) -> str | None:
    """The colour of an empty white or black shape that floats in front of the text."""
    has_text = any("".join(map(str, box.itertext())).strip() for box in text_boxes(drawing))
    if has_text or is_picture(drawing) or not is_floating(drawing) or is_behind_text(drawing):
        return None
    if _size(drawing)[1] < _LOWEST_COVER:
        return None
    if (anchor := child(drawing, "anchor")) is not None:
        fill = anchor.find(".//{*}spPr/{*}solidFill/*")
        colour = attribute(fill) if child(anchor, "wrapNone") is not None else None
    else:
        shape = next(shape for shape in drawing if "absolute" in shape.get("style", ""))
        filled = shape.get("filled") not in ("f", "false") and name_of(shape) in ("rect", "shape")
        wraps = attribute(child(shape, "wrap"), "type") not in (None, "none")
        # "black [3213]"
        colour = shape.get("fillcolor", "white").partition(" ")[0] if filled and not wraps else None
    return _COVER_COLOURS.get((colour or "").lstrip("#").lower())


def is_behind_text(drawing: Element) -> bool:
    return attribute(child(drawing, "anchor"), "behindDoc") in ("1", "true") or any(
        "z-index:-" in shape.get("style", "") for shape in drawing
    )


def _size(drawing: Element) -> tuple[float, float]:
    """Its width and height in points."""
    if (extent := drawing.find("*/{*}extent")) is not None:
        width, height = ((number(extent, name) or 0) / _DRAWING_UNITS for name in ("cx", "cy"))
        return width, height
    sizes = [(0.0, 0.0)]
    for shape in drawing:
        lengths = {
            name: float(value) * _POINTS.get(unit, _PIXEL)
            for name, value, unit in _LENGTH.findall(shape.get("style", "").lower())
        }
        sizes.append((lengths.get("width", 0), lengths.get("height", 0)))
    return max(sizes, key=lambda size: size[0] * size[1])
