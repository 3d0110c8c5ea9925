"""One property of many characters or objects, fetched from pdfium without a Python loop.

A typed ctypes call costs five times what pdfium spends on it. Calling the same exported functions
through prototypes with no argument types, from `map`, into prepared buffers, removes most of that.
Such a call passes a Python int as a C int, so every pointer given to one is a ctypes object.
"""

import re
from array import array
from collections import deque
from collections.abc import Sequence
from ctypes import PYFUNCTYPE, byref, c_char, c_double, c_int, c_uint, c_ushort, c_void_p, cast
from itertools import pairwise, repeat
from typing import Any

import pypdfium2.raw as raw


def _bare(function: Any, result: Any = c_int) -> Any:
    bare: Any = PYFUNCTYPE(result)(cast(function, c_void_p).value or 0)
    bare.argtypes = None
    return bare


_LOOSE_BOX = _bare(raw.FPDFText_GetLooseCharBox)
_OBJECT = _bare(raw.FPDFText_GetTextObject, c_void_p)
_UNICODE = _bare(raw.FPDFText_GetUnicode, c_uint)
_TEXT_INDEX = _bare(raw.FPDFText_GetTextIndexFromCharIndex)
_UNMAPPED = _bare(raw.FPDFText_HasUnicodeMapError)
_HYPHEN = _bare(raw.FPDFText_IsHyphen)
_MATRIX = _bare(raw.FPDFText_GetMatrix)
_SIZE = _bare(raw.FPDFText_GetFontSize, c_double)
_FILL = _bare(raw.FPDFText_GetFillColor)
_FONT = _bare(raw.FPDFTextObj_GetFont, c_void_p)
_RENDER_MODE = _bare(raw.FPDFTextObj_GetTextRenderMode)
_PAGE_LIST = _bare(raw.FPDFPage_CountObjects), _bare(raw.FPDFPage_GetObject, c_void_p)
_FORM_LIST = _bare(raw.FPDFFormObj_CountObjects), _bare(raw.FPDFFormObj_GetObject, c_void_p)
_KIND = _bare(raw.FPDFPageObj_GetType)
_CLIP = _bare(raw.FPDFPageObj_GetClipPath, c_void_p)
_CLIP_PATHS = _bare(raw.FPDFClipPath_CountPaths)
_TRANSPARENT = _bare(raw.FPDFPageObj_HasTransparency)
_SET_ACTIVE = _bare(raw.FPDFPageObj_SetIsActive)

_LAST_CODE_POINT = 0x10FFFF
_LINE_END_HYPHEN = 2
# In characters. The usual run is thirty long, and this finds its ends in the fewest calls.
_STRIDE = 6
_PLACEHOLDER = re.compile("\ufffe")


def list_objects(holder: c_void_p, form: bool) -> list[list[Any]]:
    """Columns for the objects of a page or a form: kind, address, is clipped, is transparent."""
    total, get = _FORM_LIST if form else _PAGE_LIST
    addresses = list(map(get, repeat(holder), range(total(holder))))
    handles = list(map(c_void_p, addresses))
    clips = map(_CLIP_PATHS, map(c_void_p, map(_CLIP, handles)))
    clipped = [paths > 0 for paths in clips]
    return [list(map(_KIND, handles)), addresses, clipped, list(map(_TRANSPARENT, handles))]


def set_active(addresses: list[int], active: bool) -> None:
    deque(map(_SET_ACTIVE, map(c_void_p, addresses), repeat(int(active))), 0)


def utf16_of(getter: Any, *arguments: Any) -> str:
    """The string from a pdfium function whose last arguments are a buffer and its size."""
    size = getter(*arguments, None, 0)
    buffer = (c_ushort * (size // 2))()
    getter(*arguments, buffer, size)
    return bytes(buffer).decode("utf-16-le", "replace").rstrip("\0")


class _Slots:
    """A buffer of `width` four-byte numbers a slot, with a ready pointer to every slot."""

    def __init__(self, typecode: str, width: int) -> None:
        self._typecode, self._width = typecode, width
        self._values: array[Any] = array(typecode)
        self._pointers: list[Any] = []

    def pointers(self, count: int) -> list[Any]:
        if count > len(self._pointers):
            step = 4 * self._width
            size = step * (count + count // 2)
            self._values = array(self._typecode, bytes(size))
            memory = (c_char * size).from_buffer(self._values)
            self._pointers = [byref(memory, offset) for offset in range(0, size, step)]
        return self._pointers

    def values(self, count: int) -> "array[Any]":
        return self._values[: count * self._width]


class Characters:
    """Reads text pages one after another, reusing its buffers."""

    def __init__(self) -> None:
        self._boxes = _Slots("f", 4)
        self._matrices = _Slots("f", 6)
        self._channels = [_Slots("I", 1) for _ in "rgba"]
        self._page = c_void_p()
        self._count = 0

    def open(self, textpage: Any) -> str:
        """Turn to a page. Returns its text, one character for each of pdfium's indices."""
        self._page = cast(textpage.raw, c_void_p)
        self._count = count = max(textpage.count_chars(), 0)
        # pypdfium2 recurses once for each character that the bulk text leaves out at either end.
        ends = [0, count - 1]
        aligned = count and [_TEXT_INDEX(self._page, index) for index in ends] == ends
        text: str = textpage.get_text_range(errors="surrogatepass") if aligned else ""
        if len(text) == count:
            # pdfium writes U+FFFE both for a hyphen that ends a line and for a glyph with no code.
            return _PLACEHOLDER.sub(lambda found: self._character(found.start()), text)
        # The bulk text leaves out control characters, and a surrogate pair has two indices.
        return "".join(map(self._character, range(count)))

    def _character(self, index: int) -> str:
        code = _UNICODE(self._page, index)
        if code == _LINE_END_HYPHEN and _HYPHEN(self._page, index):
            return "-"
        return chr(code) if code <= _LAST_CODE_POINT else "\ufffd"

    def boxes(self) -> Sequence[float]:
        """Left, top, right and bottom of each character's advance and ink, in one flat list."""
        count = self._count
        deque(map(_LOOSE_BOX, repeat(self._page), range(count), self._boxes.pointers(count)), 0)
        return self._boxes.values(count)

    def runs(self) -> tuple[list[int], list[int | None]]:
        """Where each run of one text object starts, and its address; None for pdfium's own spaces.

        An object's characters are together, so only stretches whose ends differ are looked into.
        """
        samples = [*range(0, self._count - 1, _STRIDE), self._count - 1]
        sampled = list(map(_OBJECT, repeat(self._page), samples))
        starts, owners = [0], sampled[:1]
        for at, (first, last) in enumerate(pairwise(sampled)):
            if first is None or first != last:
                inside = range(samples[at] + 1, samples[at + 1])
                found = [*map(_OBJECT, repeat(self._page), inside), last]
                for index, owner in enumerate(found, inside.start):
                    if owner != owners[-1]:
                        starts.append(index)
                        owners.append(owner)
        return starts, owners

    def unmapped(self, indices: Sequence[int]) -> list[int]:
        return list(map(_UNMAPPED, repeat(self._page), indices))

    def matrices(self, indices: Sequence[int]) -> list[Sequence[float]]:
        """The six columns of the text matrices, which include those of enclosing form objects."""
        deque(map(_MATRIX, repeat(self._page), indices, self._matrices.pointers(len(indices))), 0)
        values = self._matrices.values(len(indices))
        return [values[column::6] for column in range(6)]

    def sizes(self, indices: Sequence[int]) -> list[float]:
        return list(map(_SIZE, repeat(self._page), indices))

    def fills(self, indices: Sequence[int]) -> list[Sequence[int]]:
        """The columns red, green, blue and alpha."""
        pointers = [channel.pointers(len(indices)) for channel in self._channels]
        deque(map(_FILL, repeat(self._page), indices, *pointers), 0)
        return [channel.values(len(indices)) for channel in self._channels]

    @staticmethod
    def fonts_and_modes(objects: Sequence[int | None]) -> tuple[list[int], list[int]]:
        handles = list(map(c_void_p, objects))
        return list(map(_FONT, handles)), list(map(_RENDER_MODE, handles))
