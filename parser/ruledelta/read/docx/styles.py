"""Formatting as Word resolves it: defaults, styles and their parents, then what was set by hand.

An underline or colour that a heading or hyperlink style supplies is decoration, and is left out.
"""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from ruledelta import limits
from ruledelta.read.docx.elements import Element, attribute, child, children, is_on, name_of, number
from ruledelta.styled import Style

Settings = dict[str, str]
# The colour behind text, as "RRGGBB" or UNKNOWN.
Ground = str
PAPER, UNKNOWN = "FFFFFF", "?"

# "heading 2"
_HEADING = re.compile(r"heading \d|title|subtitle")
# "toc 1"
_CONTENTS = re.compile(r"toc \d")
# "followedhyperlink"
_LINK = re.compile(r"(followed)?hyperlink|internet link")
# "C00000"
_RGB = re.compile(r"[0-9A-Fa-f]{6}")
# Channels closer than this, out of 255, look black or grey.
_GREY_SPREAD = 40
_BODY_OUTLINE_LEVEL = "9"
# Text that is this close to its ground in every channel cannot be seen.
_LEAST_CONTRAST = 20
# A ground with no channel below this is as good as paper.
_LIGHT = 200
# Type of one point and less, in half points, cannot be read.
_UNREADABLE_SIZES = ("1", "2")
# The highlights that text is hidden with. Any other differs from the usual colours of text.
_HIGHLIGHTS = {"black": "000000", "white": "FFFFFF"}
# A character style cancels these in a paragraph style by setting them too, never by clearing them.
_TOGGLES = ("b", "i", "strike", "vanish", "caps")
_SWITCHES = frozenset((*_TOGGLES, "dstrike", "specVanish"))
_FLAGS = {"b": Style.BOLD, "i": Style.ITALIC, "strike": Style.STRIKE, "dstrike": Style.STRIKE}


class Look(NamedTuple):
    """How a run appears."""

    style: Style
    colour: int | None
    hidden: bool
    # As a paragraph mark it ends no paragraph, whether hidden or not.
    separator: bool
    capitals: bool
    font: str
    # "RRGGBB"; empty for the automatic colour, which Word sets to contrast with any shading.
    ink: str
    # Its highlight or shading: "RRGGBB", UNKNOWN, or empty if it has neither.
    behind: str

    def sight(self, ground: Ground) -> Literal["shown", "blank", "blacked out"]:
        """How its text appears where the paragraph's own ground is `ground`."""
        behind = self.behind or ground
        if not (self.ink and _RGB.fullmatch(behind)):
            return "shown"
        inks, grounds = bytes.fromhex(self.ink), bytes.fromhex(behind)
        if any(abs(a - b) >= _LEAST_CONTRAST for a, b in zip(inks, grounds, strict=True)):
            return "shown"
        return "blank" if min(grounds) >= _LIGHT else "blacked out"


class NamedStyle(NamedTuple):
    """A style with all that it inherits."""

    settings: Settings
    # Its own paragraph properties, then those of each ancestor.
    properties: list[Element]
    lineage: list[str]
    heading: bool
    contents: bool
    link: bool


class Styles:
    def __init__(self, root: Element | None) -> None:
        self._elements = {attribute(e, "styleId") or "": e for e in children(root, "style")}
        self._defaults = _settings(child(root, "docDefaults", "rPrDefault", "rPr"))
        self._normal = next(
            (
                key
                for key, element in self._elements.items()
                if attribute(element, "type") == "paragraph"
                and attribute(element, "default") in ("1", "true", "on")
            ),
            None,
        )
        self._resolved: dict[str | None, NamedStyle] = {}

    def of_paragraph(self, properties: Element | None) -> NamedStyle:
        return self.named(attribute(child(properties, "pStyle")) or self._normal)

    def outline_level(self, properties: Element | None) -> int | None:
        """From 0 for a top heading; None for body text."""
        chain = [properties, *self.of_paragraph(properties).properties]
        level = number(inherited(chain, "outlineLvl"))
        return level if level in range(int(_BODY_OUTLINE_LEVEL)) else None

    def paragraph_ground(self, properties: Element | None, outer: Ground) -> Ground:
        chain = [properties, *self.of_paragraph(properties).properties]
        return _shading(inherited(chain, "shd")) or outer

    def cell_ground(self, cell: Element, outer: Ground) -> Ground:
        """A table's style may shade any row, so its ground is known only if it shades none."""
        table = child(next(cell.iterancestors("{*}tbl"), None), "tblPr")
        lineage = self.named(attribute(child(table, "tblStyle"))).lineage
        if any(self._elements[key].find(".//{*}shd") is not None for key in lineage):
            outer = UNKNOWN
        return _shading(child(cell, "tcPr", "shd")) or _shading(child(table, "shd")) or outer

    def named(self, key: str | None) -> NamedStyle:
        if key not in self._resolved:
            self._resolved[key] = self._resolve(key)
        return self._resolved[key]

    def look(self, paragraph: NamedStyle, *by_hand: Element | None) -> Look:
        """The look of a run with the given run properties, of which the last prevail."""
        own: Settings = {}
        for properties in by_hand:
            own |= _settings(properties)
        character = self.named(own.get("rStyle"))
        settings = self._defaults | paragraph.settings | character.settings
        for name in _TOGGLES:
            if paragraph.settings.get(name):
                settings[name] = "" if character.settings.get(name) else "on"
        return _look(settings | own, character.link)

    def _resolve(self, key: str | None) -> NamedStyle:
        lineage: list[str] = []
        while key in self._elements and key not in lineage and len(lineage) < limits.NESTING:
            lineage.append(key)
            key = attribute(child(self._elements[key], "basedOn"))
        chain = [self._elements[key] for key in lineage]
        names = [(attribute(child(element, "name")) or "").lower() for element in chain]
        # A heading's character half ("Heading 1 Char") is tied to it by a link.
        twins = [self._elements.get(attribute(child(e, "link")) or "") for e in chain]
        names += [(attribute(child(twin, "name")) or "").lower() for twin in twins]
        properties = [found for e in chain if (found := child(e, "pPr")) is not None]
        level = attribute(inherited(properties, "outlineLvl")) or _BODY_OUTLINE_LEVEL
        heading = level != _BODY_OUTLINE_LEVEL or any(map(_HEADING.fullmatch, names))
        link = any(map(_LINK.fullmatch, names))
        settings: Settings = {}
        for element in reversed(chain):
            settings |= _settings(child(element, "rPr"))
        if heading or link:
            settings.pop("u", None)
            settings.pop("color", None)
        contents = any(map(_CONTENTS.fullmatch, names))
        return NamedStyle(settings, properties, lineage, heading, contents, link)


def inherited(chain: Iterable[Element | None], *path: str) -> Element | None:
    """The property at `path` in the first of the chain that sets it."""
    return next((found for e in chain if (found := child(e, *path)) is not None), None)


def _settings(properties: Element | None) -> Settings:
    """Run properties by name. One that is switched off is an empty string."""
    settings = {}
    for element in () if properties is None else properties:
        name = name_of(element)
        if name in _SWITCHES:
            settings[name] = "on" if is_on(element) else ""
        elif name in ("u", "color", "vertAlign", "rStyle", "highlight", "sz") and (
            value := attribute(element)
        ):
            settings[name] = "" if value == "none" else value
        elif name == "shd":
            settings[name] = _shading(element)
        elif name == "rFonts" and (font := attribute(element, "ascii")):
            settings[name] = font
    return settings


def _look(settings: Settings, link: bool) -> Look:
    style = Style.LINK if link else Style.PLAIN
    for name, flag in _FLAGS.items():
        if settings.get(name):
            style |= flag
    if underline := settings.get("u"):
        style |= Style.UNDERLINE
        if underline in ("double", "wavyDouble"):
            style |= Style.DOUBLE_UNDERLINE
    if settings.get("vertAlign") == "superscript":
        style |= Style.SUPERSCRIPT
    hidden, separator, capitals = (bool(settings.get(s)) for s in ("vanish", "specVanish", "caps"))
    hidden = hidden or settings.get("sz") in _UNREADABLE_SIZES
    ink = given if _RGB.fullmatch(given := settings.get("color", "")) else ""
    behind = settings.get("shd", "")
    if highlight := settings.get("highlight"):
        # The automatic colour stays black on a highlight.
        ink, behind = ink or "000000", _HIGHLIGHTS.get(highlight, UNKNOWN)
    font = settings.get("rFonts", "")
    return Look(style, _colour(given), hidden, separator, capitals, font, ink, behind)


def _shading(shading: Element | None) -> str:
    """Its colour; UNKNOWN for a pattern; empty for none."""
    pattern = attribute(shading) or "clear"
    if pattern not in ("clear", "solid", "nil"):
        return UNKNOWN
    colour = attribute(shading, "color" if pattern == "solid" else "fill") or ""
    if pattern == "solid" and not _RGB.fullmatch(colour):
        return "000000"
    return colour if pattern != "nil" and _RGB.fullmatch(colour) else ""


def _colour(value: str) -> int | None:
    if not _RGB.fullmatch(value):
        return None
    channels = bytes.fromhex(value)
    return int(value, 16) if max(channels) - min(channels) >= _GREY_SPREAD else None
