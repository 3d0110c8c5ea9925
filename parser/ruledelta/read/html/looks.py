"""How an element looks, from its own declarations and the look of the element around it."""

import re
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from tinycss2.color3 import parse_color

from ruledelta.read.html.sheets import Declared
from ruledelta.styled import Style

_VARIABLE = re.compile(r"var\(\s*(--[\w-]+)\s*(?:,([^()]*))?\)")
_LONGEST_VALUE = 500
_LENGTH = re.compile(r"(-?(?:\d{1,9}\.?\d*|\.\d+))([a-z]*)")
_EMS = {"em": 1, "rem": 1, "px": 1 / 16, "pt": 1 / 12, "in": 6, "cm": 2.36, "mm": 0.236}
# Text that is placed this many ems off the page is for screen readers only.
_OFF_PAGE = -50
_BOLD = re.compile(r"\b(?:bold|bolder|[6-9]00)\b")
_DRAWN = re.compile(r"\b(?:solid|double)\b")
_ZERO = re.compile(r"0(?:\.0*)?[a-z%]*")
# Red, green and blue that differ by no more than this make a grey.
_GREY = 48
_WHITE = (255, 255, 255)


class Look(NamedTuple):
    style: Style = Style.PLAIN
    ink: tuple[int, ...] = (0, 0, 0)
    has_background: bool = False
    visible: bool = True
    keeps_lines: bool = False
    centred: bool = False
    # In ems.
    indent: float = 0
    first_indent: float = 0
    list_style: str = "disc"
    variables: Mapping[str, str] = MappingProxyType({})

    @property
    def colour(self) -> int | None:
        """As `Span.colour`."""
        return int.from_bytes(self.ink) if max(self.ink) - min(self.ink) > _GREY else None

    @property
    def is_white_on_white(self) -> bool:
        return self.ink == _WHITE and not self.has_background


def resolved(declared: Declared, outer: Look) -> tuple[Declared, Look]:
    """The declarations with "var(--name)" filled in, and the look with the new variables."""
    variables = outer.variables
    if own := {name: value for name, value in declared.items() if name.startswith("--")}:
        known = {**variables, **own}
        variables = known | {name: _filled(value, known) for name, value in own.items()}
    filled = {name: _filled(value, variables) for name, value in declared.items()}
    return filled, outer._replace(variables=variables)


def _filled(value: str, variables: Mapping[str, str]) -> str:
    if "var(" not in value:
        return value
    text = _VARIABLE.sub(lambda m: variables.get(m[1], m[2] or "").strip(), value[:_LONGEST_VALUE])
    return text[:_LONGEST_VALUE]


def is_block(declared: Declared) -> bool:
    return not declared.get("display", "inline").startswith(("inline", "contents", "none"))


def is_removed(declared: Declared) -> bool:
    """Whether no one sees the element or anything in it."""
    return (
        declared.get("display") == "none"
        or bool(_ZERO.fullmatch(declared.get("opacity", "")))
        or declared.get("clip", "").startswith(("rect(0", "rect(1px"))
        or min(_ems(declared.get(side, "")) for side in ("left", "top", "text-indent")) < _OFF_PAGE
    )


def look_of(tag: str, is_link: bool, declared: Declared, outer: Look) -> Look:
    look = outer._replace(style=_type(declared, outer.style) | _lines(tag, is_link, declared))
    if not is_link and (ink := _rgb(declared.get("color", ""))):
        look = look._replace(ink=ink)
    background = declared.get("background") or declared.get("background-image", "none")
    if background not in ("none", "transparent"):
        look = look._replace(has_background=_rgb(background) != _WHITE)
    if (visible := _visibility(declared)) is not None:
        look = look._replace(visible=visible)
    if spacing := declared.get("white-space"):
        look = look._replace(keeps_lines=spacing.startswith("pre"))
    if form := declared.get("list-style-type"):
        look = look._replace(list_style=form)
    return _placed(look, declared) if is_block(declared) else look


def _type(declared: Declared, style: Style) -> Style:
    """Bold and italics are inherited until an element turns them off."""
    if weight := declared.get("font-weight") or declared.get("font"):
        style = style | Style.BOLD if _BOLD.search(weight) else style & ~Style.BOLD
    if slant := declared.get("font-style") or declared.get("font"):
        is_italic = "italic" in slant or "oblique" in slant
        style = style | Style.ITALIC if is_italic else style & ~Style.ITALIC
    return style | Style.SUPERSCRIPT if declared.get("vertical-align") == "super" else style


def _lines(tag: str, is_link: bool, declared: Declared) -> Style:
    """A line runs through all that an element holds. <ins> and <del> mark it however they look."""
    decoration = declared.get("text-decoration", "")
    style = Style.STRIKE if "line-through" in decoration or tag == "del" else Style.PLAIN
    if is_link:
        return style | Style.LINK
    if tag == "ins":
        style |= Style.CARET
    border = "" if is_block(declared) else declared.get("border-bottom", "")
    if "underline" in decoration or tag == "ins" or _DRAWN.search(border):
        # Word writes "text-underline: double".
        forms = (declared.get(name, "") for name in ("text-decoration-style", "text-underline"))
        is_double = "double" in " ".join([decoration, border, *forms])
        style |= Style.UNDERLINE | (Style.DOUBLE_UNDERLINE if is_double else Style.PLAIN)
    return style


def _visibility(declared: Declared) -> bool | None:
    """None where it is inherited."""
    size, visibility = declared.get("font-size"), declared.get("visibility")
    if visibility in ("hidden", "collapse") or declared.get("color") == "transparent":
        return False
    if size and _ZERO.fullmatch(size):
        return False
    return True if visibility == "visible" else None


def _placed(look: Look, declared: Declared) -> Look:
    margins = declared.get("margin", "").split()
    left = declared.get("margin-left") or (margins[3] if len(margins) == 4 else "")
    look = look._replace(indent=look.indent + _ems(left) + _ems(declared.get("padding-left", "")))
    if "text-indent" in declared:
        look = look._replace(first_indent=_ems(declared["text-indent"]))
    if alignment := declared.get("text-align"):
        look = look._replace(centred=alignment == "center")
    return look


def _ems(length: str) -> float:
    found = _LENGTH.fullmatch(length)
    return float(found[1]) * _EMS.get(found[2], 0) if found else 0


def _rgb(value: str) -> tuple[int, ...] | None:
    # "rgb(255 0 0 / 1)" is the newer way to write "rgb(255, 0, 0)".
    if newer := re.fullmatch(r"(rgb|hsl)a?\(\s*([^\s,]+) ([^\s,]+) ([^\s,/]+)[^,]*\)", value):
        value = f"{newer[1]}({', '.join(newer.groups()[1:])})"
    colour = parse_color(value) if value else None
    if colour is None or isinstance(colour, str) or not colour.alpha:
        return None
    return tuple(round(255 * min(max(level, 0), 1)) for level in colour[:3])
