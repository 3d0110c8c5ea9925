"""Automatic numbering: the label that Word prints before each paragraph of a list."""

import re
from typing import NamedTuple

from ruledelta import labels, vocabulary
from ruledelta.read.docx.elements import Element, attribute, child, children, is_on, number
from ruledelta.read.docx.styles import Styles, inherited

# "%2" in "%1.%2"
_PLACEHOLDER = re.compile(r"%([1-9])")
_DEPTHS = range(9)
# Word's own bounds on a label's pattern and on numbers written in letters.
_LONGEST_PATTERN = 255
_LARGEST_IN_LETTERS = 780
_LARGEST_ROMAN = 3999


class Level(NamedTuple):
    start: int
    format: str
    pattern: str
    # Counting restarts after a paragraph of a depth less than this.
    restart: int
    # Every part of the label is in digits.
    legal: bool
    style: str | None
    properties: Element | None
    run_properties: Element | None


class NumberedList(NamedTuple):
    key: str
    # Lists made from one definition continue each other's count.
    definition: str
    levels: dict[int, Level]
    # Depths whose count starts afresh at this list's first paragraph.
    fresh: frozenset[int]


class Place(NamedTuple):
    """Where a paragraph stands in a list."""

    list: NumberedList
    depth: int

    @property
    def level(self) -> Level:
        return self.list.levels[self.depth]


class Numbering:
    """The document's list definitions."""

    def __init__(self, root: Element | None, styles: Styles) -> None:
        self._styles = styles
        self._lists = {attribute(e, "numId"): e for e in children(root, "num")}
        self._definitions = {
            attribute(e, "abstractNumId"): e for e in children(root, "abstractNum")
        }
        self._levels = {key: _levels(element) for key, element in self._definitions.items()}
        self._resolved = {key: self._resolve(key) for key in self._lists if key}
        self._named = {
            name.lower(): NumberedList(name, key or "", self._levels[key], frozenset())
            for key, element in self._definitions.items()
            if (name := attribute(child(element, "name"))) and self._levels[key]
        }

    def place(self, properties: Element | None) -> Place | None:
        style = self._styles.of_paragraph(properties)
        chain = [properties, *style.properties]
        found = self._resolved.get(attribute(inherited(chain, "numPr", "numId")) or "")
        if found is None:
            return None
        depth = number(child(properties, "numPr", "ilvl"))
        if depth is None:
            by_style = {level.style: depth for depth, level in found.levels.items()}
            stated = number(inherited(chain, "numPr", "ilvl")) or 0
            depth = next((by_style[key] for key in style.lineage if key in by_style), stated)
        return Place(found, depth) if depth in found.levels else None

    def named(self, name: str) -> NumberedList | None:
        """The list whose definition has this name, as a LISTNUM field calls it."""
        return self._named.get(name.lower())

    def _resolve(self, key: str) -> NumberedList:
        definition = attribute(child(self._lists[key], "abstractNumId"))
        if link := attribute(child(self._definitions.get(definition), "numStyleLink")):
            linked = attribute(inherited(self._styles.named(link).properties, "numPr", "numId"))
            definition = attribute(child(self._lists.get(linked), "abstractNumId"))
        levels = dict(self._levels.get(definition, {}))
        fresh = set()
        for override in children(self._lists[key], "lvlOverride"):
            levels |= _levels(override)
            depth, start = number(override, "ilvl"), number(child(override, "startOverride"))
            if depth in levels and start is not None:
                levels[depth] = levels[depth]._replace(start=start)
                fresh.add(depth)
        return NumberedList(key, definition or "", levels, frozenset(fresh))


class Count:
    """The running numbers of every list, on one side of the tracked changes."""

    def __init__(self) -> None:
        self._values: dict[str, dict[int, int]] = {}
        self._begun: set[tuple[str, int]] = set()

    def next_label(self, place: Place, start: int | None = None) -> str:
        levels, depth = place.list.levels, place.depth
        values = self._values.setdefault(place.list.definition, {})
        if depth in place.list.fresh and (place.list.key, depth) not in self._begun:
            self._begun.add((place.list.key, depth))
            values.pop(depth, None)
        values[depth] = values.get(depth, place.level.start - 1) + 1 if start is None else start
        for other, level in levels.items():
            if other < depth:
                values.setdefault(other, level.start)
            elif other > depth and depth < level.restart:
                values.pop(other, None)
        if place.level.format == "bullet":
            return "•" if place.level.pattern.strip() else ""

        def part(found: re.Match[str]) -> str:
            shown = int(found[1]) - 1
            if shown > depth or shown not in levels:
                return ""
            form = levels[shown].format
            in_digits = place.level.legal and not form.startswith(("decimal", "0"))
            return written(values[shown], "decimal" if in_digits else form)

        return _PLACEHOLDER.sub(part, place.level.pattern).strip()


def written(value: int, form: str) -> str:
    """A number in one of Word's formats, or in a custom one such as "001, 002, 003"."""
    if form in ("none", "bullet"):
        return ""
    if form == "decimalZero" or form.startswith("0"):
        return str(value).zfill(2 if form == "decimalZero" else min(form.find(","), len(_DEPTHS)))
    if form == "ordinal":
        last = 0 if 10 < value % 100 < 14 else value % 10
        return f"{value}{ {1: 'st', 2: 'nd', 3: 'rd'}.get(last, 'th') }"
    words: list[str] = vocabulary.load("word")["numbers"].get(form, [])
    text = words[value - 1] if 0 < value <= len(words) else str(value)
    if form.endswith("Letter") and 0 < value <= _LARGEST_IN_LETTERS:
        repeats, letter = divmod(value - 1, 26)
        text = chr(ord("a") + letter) * (repeats + 1)
    elif form.endswith("Roman") and 0 < value <= _LARGEST_ROMAN:
        text = labels.roman(value)
    return text.upper() if form.startswith("upper") else text


def _levels(parent: Element) -> dict[int, Level]:
    levels = {}
    for element in children(parent, "lvl"):
        depth = number(element, "ilvl")
        if depth is None or depth not in _DEPTHS:
            continue
        # A custom format stands inside a wrapper, ahead of a fallback for old versions of Word.
        form = element.find(".//{*}numFmt")
        restart = number(child(element, "lvlRestart"))
        levels[depth] = Level(
            start=number(child(element, "start")) or 0,
            format=attribute(form, "format") or attribute(form) or "decimal",
            pattern=(attribute(child(element, "lvlText")) or "")[:_LONGEST_PATTERN],
            restart=depth if restart is None else restart,
            legal=is_on(child(element, "isLgl")),
            style=attribute(child(element, "pStyle")),
            properties=child(element, "pPr"),
            run_properties=child(element, "rPr"),
        )
    return levels
