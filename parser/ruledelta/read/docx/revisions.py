"""Tracked changes. Text with both flags was inserted and then deleted, and is on neither side."""

from ruledelta.read.docx.elements import Element, name_of
from ruledelta.styled import Style

TRACKED = Style.TRACKED_INSERT | Style.TRACKED_DELETE
REVISIONS = {
    "ins": Style.TRACKED_INSERT,
    "moveTo": Style.TRACKED_INSERT,
    "cellIns": Style.TRACKED_INSERT,
    "del": Style.TRACKED_DELETE,
    "moveFrom": Style.TRACKED_DELETE,
    "cellDel": Style.TRACKED_DELETE,
}


def revision(properties: Element | None) -> Style:
    """The tracked state that the properties of a paragraph mark, row or cell record."""
    state = Style.PLAIN
    for element in () if properties is None else properties:
        if (name := name_of(element)) in REVISIONS:
            state |= REVISIONS[name]
    return state
