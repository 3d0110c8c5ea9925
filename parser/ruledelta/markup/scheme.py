"""Decides which marks count: what the legend promises, set against what the file carries."""

import colorsys
from collections import Counter
from collections.abc import Sequence

from msgspec import Struct

from ruledelta import labels
from ruledelta.markup.legend import Legend
from ruledelta.markup.parts import Entry
from ruledelta.model import Doubt, Mark
from ruledelta.styled import Span, Style

_STYLES: dict[Mark, Style] = {
    "double_underline": Style.DOUBLE_UNDERLINE,
    "underline": Style.UNDERLINE,
    "bold": Style.BOLD,
    "italic": Style.ITALIC,
    "strike": Style.STRIKE,
    "tracked": Style.TRACKED_INSERT | Style.TRACKED_DELETE,
}
_TYPES: tuple[Mark, ...] = ("bold", "italic")
LINES: frozenset[Mark] = frozenset({"underline", "double_underline"})
# "Bold and underlined" needs both marks only where the file shows that it kept both.
_BOTH_KEPT = 0.6


class Scheme(Struct, frozen=True):
    """How to read the marks of one part. Strikes and tracked changes count under any scheme."""

    # Text with all of these styles is inserted.
    inserting: Style = Style.PLAIN
    insertion_mark: Mark | None = None
    insertion_colour: str | None = None
    deletion_colour: str | None = None
    # Moved text has these styles, or else this colour. It is inserted unless it is struck.
    moving: Style = Style.PLAIN
    move_mark: Mark | None = None
    move_colour: str | None = None
    brackets: bool = False
    # Deletions are struck as well as bracketed, so brackets with no strike in them are text.
    struck_brackets: bool = False
    # Every link in the file is underlined, so a link's underline is no sign of an insertion.
    underlined_links: bool = True
    # Insertions may be unmarked here and there, so a value beside a deleted one is taken for one.
    recovers: bool = False
    doubts: tuple[Doubt, ...] = ()


class Inventory:
    """How many characters of the amended text carry each mark."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self._styles: Counter[Style] = Counter()
        self.colours: set[str] = set()
        self.running_underline = False
        self.bracket_by_mark = False
        # The type or colour that sets words apart straight beside a strike, and how often.
        self.beside_strike: Counter[str] = Counter()
        for entry in entries:
            for span in entry.spans:
                if span.style:
                    self._styles[span.style] += len(span.text.strip())
                if span.colour is not None:
                    self.colours.add(hue(span.colour))
            self._look_at(entry)

    def _look_at(self, entry: Entry) -> None:
        spans = entry.spans
        for index, span in enumerate(spans):
            if not (span.style and _is_lined(span)):
                continue
            before = "".join([other.text for other in spans[max(index - 2, 0) : index]]).rstrip()
            after = "".join([other.text for other in spans[index + 1 : index + 3]]).lstrip()
            if span.style & Style.STRIKE:
                self._look_beside(spans, index)
                bracketed = before.endswith("[") or span.text.lstrip().startswith("[")
            else:
                bracketed = before.endswith("]") or after.startswith("[")
            has_words = any(map(str.isalnum, span.text))
            self.bracket_by_mark |= bracketed and (has_words or "[" in span.text)
            self.running_underline |= has_words and not labels.is_title(span.text.strip('“”" '))

    def _look_beside(self, spans: Sequence[Span], index: int) -> None:
        struck = spans[index]
        for near in (spans[index + 1 : index + 3], spans[max(index - 2, 0) : index][::-1]):
            other = next((span for span in near if span.text.strip(" []")), struck)
            if other.style & (Style.STRIKE | Style.LINK):
                continue
            self.beside_strike.update(
                mark for mark in _TYPES if other.style & ~struck.style & _STYLES[mark]
            )
            if other.colour is not None:
                self.beside_strike[hue(other.colour)] += 1

    def count(self, style: Style, without: Style = Style.PLAIN) -> int:
        return sum(n for s, n in self._styles.items() if s & style == style and not s & without)

    def carries(self, mark: Mark) -> bool:
        style = _STYLES.get(mark, Style.PLAIN)
        return any(n for s, n in self._styles.items() if s & style and not _is_link_line(s, mark))


def _is_lined(span: Span) -> bool:
    return bool(span.style & (Style.UNDERLINE | Style.STRIKE)) and not span.style & Style.LINK


def _is_link_line(style: Style, mark: Mark) -> bool:
    return mark in LINES and bool(style & Style.LINK)


def hue(colour: int) -> str:
    red, green, blue = colour.to_bytes(3, "big")
    degrees = 360 * colorsys.rgb_to_hsv(red, green, blue)[0]
    return "green" if 70 <= degrees < 175 else "blue" if 175 <= degrees < 290 else "red"


def infer_legend(inventory: Inventory, amends: bool) -> Legend:
    """The legend that the page itself suggests, for a document that names no marks."""
    deletions: set[Mark] = {m for m in ("strike", "tracked") if inventory.carries(m)}
    if inventory.bracket_by_mark and "tracked" not in deletions:
        deletions.add("bracket")
    insertions: set[Mark] = {"tracked"} if "tracked" in deletions else set()
    if not (insertions or inventory.carries("underline")) and inventory.beside_strike:
        ((name, _),) = inventory.beside_strike.most_common(1)
        mark: Mark = next((mark for mark in _TYPES if mark == name), "colour")
        colour = name if mark == "colour" else None
        return Legend(None, frozenset({mark}), frozenset(deletions), colour)
    is_inserted = inventory.count(Style.CARET) or (amends and inventory.running_underline)
    if not insertions and (deletions or is_inserted):
        insertions.add("underline")
    return Legend(None, frozenset(insertions), frozenset(deletions))


def choose_scheme(legend: Legend, inventory: Inventory, *, exact: bool, promised: bool) -> Scheme:
    """`exact`: the format cannot lose a mark. `promised`: the document says that it is marked."""
    inserting, mark = _inserting(legend, inventory, exact)
    insertion_colour = _colour(legend.insertion_colour, inventory) if not inserting else None
    struck = inventory.carries("strike")
    deletion_colour = None if struck else _colour(legend.deletion_colour, inventory)
    inserts = bool(inserting or insertion_colour)
    deletes = struck or bool(deletion_colour)
    # An exact file that shows one kind of mark would show the other, had there been any.
    sound = inventory.carries("tracked") or (exact and (inserts or deletes))
    move_mark = next((m for m in _STYLES if m in legend.moves and inventory.carries(m)), None)
    move_colour = _colour(legend.move_colour, inventory)
    # A copy has no colours, so text that was moved in colour alone looks old in its new place.
    moves_lost = legend.moves and not (exact or move_colour or move_mark or legend.moves & LINES)
    doubts: list[Doubt] = []
    if moves_lost or (not (inserts or sound) and (legend.insertions or promised)):
        doubts.append("insertions_unmarked")
    # Brackets are characters, which no copy loses.
    expects_deletions = legend.deletions or (promised and not legend.names_marks)
    if not (deletes or sound) and expects_deletions and "bracket" not in legend.deletions:
        doubts.append("deletions_unmarked")
    return Scheme(
        inserting=inserting,
        insertion_mark=mark,
        insertion_colour=insertion_colour,
        deletion_colour=deletion_colour,
        moving=_STYLES[move_mark] if move_mark and not move_colour else Style.PLAIN,
        move_mark=move_mark,
        move_colour=move_colour,
        brackets="bracket" in legend.deletions,
        struck_brackets=inventory.carries("tracked")
        or (struck and "strike" in legend.deletions and (exact or not legend.text)),
        underlined_links=inventory.count(Style.LINK, without=Style.UNDERLINE) == 0,
        recovers=not (inventory.carries("tracked") or (exact and inserts)),
        doubts=tuple(doubts),
    )


def _colour(promised: str | None, inventory: Inventory) -> str | None:
    return promised if promised in inventory.colours else None


def _inserting(legend: Legend, inventory: Inventory, exact: bool) -> tuple[Style, Mark | None]:
    marks = set(legend.insertions) - {"tracked"}
    if marks & LINES or (legend.deletions and not legend.insertions):
        marks.add("underline")
    carried = [mark for mark in _STYLES if mark in marks and inventory.carries(mark)]
    if not carried:
        return Style.PLAIN, None
    first, *others = carried
    if first not in LINES and marks & LINES:
        # With the underline gone, bold or italics alone would take every title for an insertion.
        return Style.PLAIN, None
    if first in LINES and not exact:
        # A scan or a copy may miss the bold, or one line of two.
        return Style.UNDERLINE, "underline"
    style = _STYLES[first]
    for other in others:
        if inventory.count(style | _STYLES[other]) >= _BOTH_KEPT * inventory.count(style):
            style |= _STYLES[other]
    return style, first
