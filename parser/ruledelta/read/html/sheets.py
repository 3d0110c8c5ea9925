"""A page's style sheets, and the declarations that win for each element."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import cssselect2
import tinycss2

from ruledelta.read.formats import saved_name

# Each property's value, as CSS text.
Declared = dict[str, str]

# What a browser does by itself, as far as it bears on the text and its marks.
_DEFAULTS = """
address, article, aside, blockquote, body, caption, center, dd, details, div, dl, dt, fieldset,
figcaption, figure, footer, form, h1, h2, h3, h4, h5, h6, header, hr, legend, main, nav, ol, p, pre,
section, summary, table, tbody, td, tfoot, th, thead, tr, ul { display: block }
li { display: list-item }
head, script, style, template, noscript, select, textarea, button, svg, dialog, [hidden]
{ display: none }
u { text-decoration: underline } s, strike { text-decoration: line-through }
b, strong, th, h1, h2, h3, h4, h5, h6 { font-weight: bold } i, em, cite { font-style: italic }
sup { vertical-align: super } pre { white-space: pre } center { text-align: center }
blockquote, dd, ol, ul { margin-left: 40px } ol { list-style-type: decimal }
ul { list-style-type: disc } q::before { content: "“" } q::after { content: "”" }
"""
# A shorthand shares its name with the one longhand that is read, so that the later of them wins.
_ALIASES = {
    "text-decoration-line": "text-decoration",
    "list-style": "list-style-type",
    "background-color": "background",
    "border-bottom-style": "border-bottom",
}
# The properties that bear on the text and its marks. Most of a site's rules have none of them.
_READ = re.compile(
    r"--|text-(?:decoration|underline|indent|align)|list-style|counter-|background|border-bottom"
    r"|(?:font(?:-weight|-style|-size)?|color|content|display|visibility|opacity|clip|left|top"
    r"|margin(?:-left)?|padding-left|vertical-align|white-space)$"
)
# Media that are not a wide screen in daylight: "print", "(max-width: 600px)"
_OTHER_MEDIA = re.compile(r"(?<!not )\b(?:print|speech)\b|max-(?:device-)?width|dark|not screen")
# The sheets of web fonts hold no marks.
_FONT_SHEET = re.compile(r"\bfonts?\b")
_IMPORT_DEPTH = 8


class Sheets:
    """`missing` names the sheets that the page links to and that were not saved with it."""

    def __init__(self, root: Any, beside: Mapping[str, bytes]) -> None:
        self.missing: list[str] = []
        self._beside = dict(beside)
        self._browser, self._page = cssselect2.Matcher(), cssselect2.Matcher()
        self._add(self._browser, _DEFAULTS, 0)
        for element in root.iter():
            if not _is_for_screen(element.get("media", "")):
                continue
            if element.tag == "style":
                self._add(self._page, element.text or "", 0)
            elif element.tag == "link" and element.get("rel", "").lower() == "stylesheet":
                self._link(element.get("href", ""), 0)

    def declared(self, node: Any) -> dict[str | None, Declared]:
        """The declarations for an element, under None, and for its "before" and "after"."""
        rules = [match[2:] for match in self._browser.match(node)]
        rules.append((None, (_from_attributes(node.etree_element), {})))
        rules += [match[2:] for match in self._page.match(node)]
        if style := node.etree_element.get("style"):
            rules.append((None, _declarations(style)))
        found: dict[str | None, Declared] = {}
        for importance in (0, 1):
            for pseudo, declarations in rules:
                found.setdefault(pseudo, {}).update(declarations[importance])
        return found

    def _link(self, address: str, depth: int) -> None:
        name = saved_name(address)
        if name in self._beside:
            # A sheet is read once, however often it is linked to or imports itself.
            sheet, self._beside[name] = self._beside[name], b""
            self._add(self._page, sheet.decode("utf-8-sig", "replace"), depth + 1)
        elif address and not _FONT_SHEET.search(address):
            self.missing.append(name or address)

    def _add(self, matcher: Any, sheet: str, depth: int) -> None:
        for rule in self._rules(tinycss2.parse_stylesheet(sheet, True, True), depth):
            declarations = _declarations(rule.content)
            if not any(declarations):
                continue
            # A browser, too, passes over a rule whose selector it does not know.
            with suppress(cssselect2.SelectorError, SyntaxError, ValueError):
                for selector in cssselect2.compile_selector_list(rule.prelude):
                    matcher.add_selector(selector, declarations)

    def _rules(self, rules: Iterable[Any], depth: int) -> Iterator[Any]:
        for rule in rules:
            if rule.type == "qualified-rule":
                yield rule
            elif rule.type != "at-rule" or depth > _IMPORT_DEPTH:
                continue
            elif rule.lower_at_keyword == "import":
                address = re.search(r"[\"'(]+([^\"')]+)", tinycss2.serialize(rule.prelude))
                self._link(address[1] if address else "", depth)
            elif (
                rule.lower_at_keyword in ("media", "supports", "layer")
                and rule.content
                and _is_for_screen(tinycss2.serialize(rule.prelude))
            ):
                yield from self._rules(
                    tinycss2.parse_rule_list(rule.content, True, True), depth + 1
                )


def _is_for_screen(media: str) -> bool:
    return not all(map(_OTHER_MEDIA.search, media.lower().split(",")))


def _declarations(source: Any) -> tuple[Declared, Declared]:
    """The ordinary declarations, and those marked "!important"."""
    found: tuple[Declared, Declared] = {}, {}
    for item in tinycss2.parse_blocks_contents(source, True, True):
        if item.type == "declaration" and _READ.match(item.lower_name):
            value = tinycss2.serialize(item.value).strip()
            name = _ALIASES.get(item.lower_name, item.lower_name)
            found[item.important][name] = value if name == "content" else value.lower()
    return found


def _from_attributes(element: Any) -> Declared:
    """The styles that old pages give as attributes, such as <font color="red">."""
    names = {"color": "color", "bgcolor": "background", "align": "text-align"}
    found = {names[name]: value.lower() for name, value in element.items() if name in names}
    if element.tag in ("ol", "li") and (form := element.get("type")):
        found["list-style-type"] = form
    return found
