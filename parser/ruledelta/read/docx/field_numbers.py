"""Numbers that fields put in the text: LISTNUM, the AUTONUM family and SEQ."""

from ruledelta import vocabulary
from ruledelta.read.docx.fields import Instruction
from ruledelta.read.docx.numbering import Count, Level, NumberedList, Numbering, Place, written

# The formats that "\*" names. Its first letter decides the case.
_FORMATS = {"alphabetic": "Letter", "roman": "Roman"}
_PLAIN_FORMATS = {"ordinal": "ordinal", "cardtext": "cardinalText", "ordtext": "ordinalText"}
# The outline level of body text.
_BODY = 9


class FieldNumbers:
    """Counts on one side of the tracked changes, sharing `count` with the numbered paragraphs."""

    def __init__(self, numbering: Numbering, count: Count) -> None:
        self._numbering = numbering
        self._count = count
        self._sequences: dict[str, int] = {}
        self._automatic: dict[int, int] = {}
        # The list and depth of the last numbered paragraph or LISTNUM.
        self._last: Place | None = None
        # The depth of a LISTNUM that states none.
        self._depth = 0

    def begin(self, place: Place | None) -> None:
        """Start a paragraph, which may be an item of a list."""
        self._last = place or self._last
        self._depth = place.depth + 1 if place else 0

    def next_label(self, field: Instruction, outline_level: int | None, opens: bool) -> str:
        """`outline_level` is None in body text. `opens`: no text stands before the field."""
        if field.name == "SEQ":
            return self._sequence(field)
        if field.name == "LISTNUM":
            return self._list_number(field, opens)
        if field.name == "AUTONUM":
            value = self._auto_number(_BODY if outline_level is None else outline_level)
            return written(value, _format(field)) + field.switches.get("s", ".")[:1]
        name = "LegalDefault" if field.name == "AUTONUMLGL" else "OutlineDefault"
        found = _list(field.name, _built_in(name))
        label = self._count.next_label(Place(found, outline_level or 0))
        return label.removesuffix(".") if "e" in field.switches else label

    def _list_number(self, field: Instruction, opens: bool) -> str:
        last = self._last
        if levels := _built_in(field.argument):
            found = _list("LISTNUM", levels)
        else:
            found = self._numbering.named(field.argument) or (
                last.list if last else _list("LISTNUM", _built_in("NumberDefault"))
            )
        depth = (_whole(field.switches.get("l")) or self._depth + 1) - 1
        place = Place(found, min(found.levels, key=lambda own: abs(own - depth)))
        # One that opens its paragraph acts as the paragraph's own number.
        self._depth = place.depth + opens
        self._last = place
        return self._count.next_label(place, start=_whole(field.switches.get("s")))

    def _auto_number(self, depth: int) -> int:
        """Each level of heading counts by itself, and body text afresh under each of them."""
        self._automatic[depth] = self._automatic.get(depth, 0) + 1
        self._automatic = {own: value for own, value in self._automatic.items() if own <= depth}
        return self._automatic[depth]

    def _sequence(self, field: Instruction) -> str:
        name, switches = field.argument.lower(), field.switches
        restart = _whole(switches.get("r"))
        value = self._sequences.get(name, 0) + ("c" not in switches) if restart is None else restart
        self._sequences[name] = value
        return "" if "h" in switches else written(value, _format(field))


def _format(field: Instruction) -> str:
    name = field.switches.get("*", "")
    if cased := _FORMATS.get(name.lower()):
        return ("upper" if name[0].isupper() else "lower") + cased
    return _PLAIN_FORMATS.get(name.lower(), "decimal")


def _whole(text: str | None) -> int | None:
    return int(text) if text and text.isdecimal() and len(text) < 9 else None


def _built_in(name: str) -> dict[int, Level]:
    rows = vocabulary.load("word")["lists"].get(name.lower(), [])
    return {
        depth: Level(1, form, pattern, depth, False, None, None, None)
        for depth, (form, pattern) in enumerate(rows)
    }


def _list(definition: str, levels: dict[int, Level]) -> NumberedList:
    return NumberedList(definition, definition, levels, frozenset())
