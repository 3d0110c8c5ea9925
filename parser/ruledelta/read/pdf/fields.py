"""The values of a form's fields, set as text in the places of their boxes."""

import textwrap
from ctypes import c_float
from typing import Any, NamedTuple

import pypdfium2.raw as raw

from ruledelta.read.pdf.bulk import utf16_of
from ruledelta.read.pdf.frame import Frame
from ruledelta.read.pdf.looks import USUAL_SIZE, plain_look
from ruledelta.read.pdf.pieces import MEAN_WIDTH, Piece, spread_over
from ruledelta.styled import Box

# In points: the margin inside a box.
PADDING = 2.0
# In ems.
LEADING = 1.15
PASSWORD = 1 << 13
TICKED = (raw.FPDF_FORMFIELD_CHECKBOX, raw.FPDF_FORMFIELD_RADIOBUTTON)
CHOSEN = (raw.FPDF_FORMFIELD_COMBOBOX, raw.FPDF_FORMFIELD_LISTBOX)


class Field(NamedTuple):
    box: Box
    text: str
    # In points; 0 where the type is sized to fit.
    size: float


def read_field(page: Any, widget: Any, box: Box) -> Field | None:
    """The field of a widget, unless it shows no value."""
    form = page.formenv
    kind = raw.FPDFAnnot_GetFormFieldType(form, widget) if form else -1
    size = c_float()
    if kind < 0:
        # The document lists no such field, but its widget may still hold a value.
        is_text = utf16_of(raw.FPDFAnnot_GetStringValue, widget, b"FT") in ("Tx", "Ch")
        text = utf16_of(raw.FPDFAnnot_GetStringValue, widget, b"V") if is_text else ""
    elif kind in TICKED:
        text = "☒" if raw.FPDFAnnot_IsChecked(form, widget) else "☐"
    elif kind in (raw.FPDF_FORMFIELD_TEXTFIELD, *CHOSEN):
        raw.FPDFAnnot_GetFontSize(form, widget, size)
        text = _value(form, widget, kind)
    else:
        return None
    return Field(box, text, size.value) if text.strip() else None


def _value(form: Any, widget: Any, kind: int) -> str:
    if kind in CHOSEN:
        options = range(raw.FPDFAnnot_GetOptionCount(form, widget))
        chosen = [i for i in options if raw.FPDFAnnot_IsOptionSelected(form, widget, i)]
        if labels := [utf16_of(raw.FPDFAnnot_GetOptionLabel, form, widget, i) for i in chosen]:
            return ", ".join(labels)
    elif raw.FPDFAnnot_GetFormFieldFlags(form, widget) & PASSWORD:
        return ""
    return utf16_of(raw.FPDFAnnot_GetFormFieldValue, form, widget)


def set_field(field: Field, upright: Frame, displayed: Frame) -> list[Piece]:
    """Its lines. Where they do not fit its box, the type is made smaller until they do."""
    box = upright.carry(field.box, displayed)
    width, height = max(box.right - box.left - 2 * PADDING, 1), max(box.bottom - box.top, 1)
    size = min(field.size if field.size > 0 else USUAL_SIZE, height)
    while True:
        columns = (
            max(int(width / (MEAN_WIDTH * size)), 1) if height >= 2 * size else len(field.text)
        )
        lines = [
            " ".join(line.split())
            for paragraph in field.text.splitlines()
            for line in textwrap.wrap(paragraph, columns, break_long_words=False)
        ]
        if len(lines) <= 1 or len(lines) * LEADING * size <= height:
            break
        size *= 0.9
    left = box.left + PADDING
    first = box.top + (
        size + PADDING if height >= 3 * size or lines[1:] else (height + size / 2) / 2
    )
    look = plain_look(round(size, 2) or size, upright.turn)
    return [
        spread_over(
            line,
            left,
            left + min(len(line) * MEAN_WIDTH * size, width),
            first + row * LEADING * size,
            look,
        )
        for row, line in enumerate(lines)
    ]
