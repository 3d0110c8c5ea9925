"""A file's layers (optional content).

pdfium applies them when it draws a page's own objects. It does not say whether there are any, and
it draws an annotation whatever its layer.
"""

import io
import logging
import re
import zlib
from collections.abc import Callable
from functools import cached_property
from typing import Any

from ruledelta import limits

LAYERS = b"/OCProperties"
# The start of a stream of packed objects, among which the catalogue may be.
PACKED_OBJECTS = re.compile(rb"/ObjStm\b.{0,400}?stream\r?\n", re.DOTALL)
# In bytes. A file with more packed objects than this is taken to have layers.
MOST_UNPACKED = 20_000_000
# The policies of a membership, and the operators of its expression.
COMBINE: dict[str, Callable[[list[bool]], bool]] = {
    "AnyOn": any,
    "AllOn": all,
    "AnyOff": lambda states: not all(states),
    "AllOff": lambda states: not any(states),
    "Or": any,
    "And": all,
    "Not": lambda states: not any(states),
}


class Layers:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self.possible = _may_have_layers(data)

    def hide(self, number: int, annotation: int) -> bool:
        """Whether an annotation of a page, by its index, is in a layer that is switched off."""
        return (number, annotation) in self._hidden

    @cached_property
    def _hidden(self) -> set[tuple[int, int]]:
        from pdfminer.pdfdocument import PDFDocument
        from pdfminer.pdfpage import PDFPage
        from pdfminer.pdfparser import PDFParser

        logging.getLogger("pdfminer").addHandler(logging.NullHandler())
        try:
            document = PDFDocument(PDFParser(io.BytesIO(self._data)))
            settings = _entry(_entry(document.catalog, "OCProperties"), "D")
            return {
                (number, index)
                for number, page in enumerate(PDFPage.create_pages(document), 1)
                for index, annotation in enumerate(_listed(page.annots))
                if (layer := _entry(annotation, "OC")) and not _is_on(layer, settings, 0)
            }
        # pdfminer raises errors of many types on a file that pdfium can mend. Such an annotation
        # then counts, and has its finding.
        except Exception:
            return set()


def _is_on(layer: Any, settings: Any, depth: int) -> bool:
    """For a layer, a membership of layers, or an expression such as [/Not layer]."""
    layer = _resolved(layer)
    if depth > limits.NESTING:
        raise RecursionError
    if isinstance(layer, list):
        operator, members = _name(layer[0]), layer[1:]
    elif expression := _entry(layer, "VE"):
        return _is_on(expression, settings, depth + 1)
    elif _name(_entry(layer, "Type")) == "OCMD":
        operator, members = _name(_entry(layer, "P")) or "AnyOn", _listed(_entry(layer, "OCGs"))
    else:
        listed = {
            state
            for state in ("ON", "OFF")
            if any(_resolved(other) is layer for other in _listed(_entry(settings, state)))
        }
        viewed = _name(_entry(_entry(_entry(layer, "Usage"), "View"), "ViewState"))
        return (viewed or min(listed, default=_name(_entry(settings, "BaseState")))) != "OFF"
    states = [_is_on(member, settings, depth + 1) for member in members]
    return not states or COMBINE[operator](states)


def _resolved(value: Any) -> Any:
    return value.resolve() if hasattr(value, "resolve") else value


def _entry(dictionary: Any, key: str) -> Any:
    dictionary = _resolved(dictionary)
    return _resolved(dictionary.get(key)) if isinstance(dictionary, dict) else None


def _listed(value: Any) -> list[Any]:
    value = _resolved(value)
    return value if isinstance(value, list) else [value] if value else []


def _name(value: Any) -> str:
    return str(getattr(value, "name", ""))


def _may_have_layers(data: bytes) -> bool:
    """Errs towards yes, which only costs time: as when the packed objects are encrypted."""
    if LAYERS in data:
        return True
    unpacked = 0
    for found in PACKED_OBJECTS.finditer(data):
        stream = memoryview(data)[found.end() : data.find(b"endstream", found.end())]
        try:
            objects = zlib.decompressobj().decompress(stream, MOST_UNPACKED)
        except zlib.error:
            return True
        unpacked += len(objects)
        if LAYERS in objects or unpacked >= MOST_UNPACKED:
            return True
    return False
