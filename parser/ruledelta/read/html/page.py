"""Walks the elements of a page in order, and keeps what a person sees of them."""

import re
from typing import Any

from ruledelta import limits
from ruledelta.read.formats import saved_name
from ruledelta.read.grid import PlacedCell, grid_of
from ruledelta.read.html.counters import Counters, whole_number
from ruledelta.read.html.looks import Look, is_block, is_removed, look_of, resolved
from ruledelta.read.html.paragraphs import Flow
from ruledelta.read.html.sheets import Declared, Sheets
from ruledelta.read.signs import filing_signs
from ruledelta.read.text.decode import clean
from ruledelta.styled import Furniture, Span, StyledBlock

_SPACE = re.compile(r"[ \t\n\r\f]+")
_FRAMES = ("iframe", "frame", "embed", "object")
_NO_TEXT = ("head", "script", "style", "template", "noscript", "select", "svg")
# The classes of a comment and of its "[B1]" in a page that Word saved
_WORD_COMMENT = re.compile(r"\bmsocom(?:txt|anchor|menttext)\b", re.IGNORECASE)
_SITE_ROLES = ("navigation", "search", "dialog", "alertdialog", "menu", "menubar")
# An icon font's characters, which CSS puts before links and headings
_ICONS = re.compile("[\ue000-\uf8ff]")
# In pixels. A smaller picture is a logo or a signature, and a smaller frame counts visitors.
_LARGE_PICTURE, _LEAST_FRAME = 400 * 150, 10
_WIDEST_SPAN = 1000
# A table only lays out the page if one cell has this many paragraphs and this share of its text.
_PAGE_CELL_BLOCKS, _PAGE_CELL_SHARE = 8, 0.8


class Page:
    """A page's blocks and furniture."""

    def __init__(self, root: Any, sheets: Sheets) -> None:
        self._sheets, self._counters, self._flow = sheets, Counters(), Flow()
        self._tables: list[_Table] = []
        self.furniture: list[Furniture] = []
        # The documents that the page shows without holding them.
        self.frames: list[str] = []
        self.hidden: list[str] = []
        self.comments: list[str] = []
        # All the text with its line breaks, and how much of it lies in <pre>.
        self.shown: list[Span] = []
        self.typed_characters = self._in_pre = 0
        self._visit(root, Look(), 0)
        self._flow.end_paragraph()
        self.blocks = self._flow.blocks

    def _visit(self, node: Any, outer: Look, depth: int) -> None:
        limits.enforce(depth, limits.HTML_DEPTH, "nested elements", "print the page to PDF")
        element, tag = node.etree_element, node.local_name
        styles = self._sheets.declared(node)
        declared, outer = resolved(styles[None], outer)
        # A page may hide its deletions until asked, and the before text needs them.
        if is_removed(declared) and tag != "del":
            self.hidden += [] if tag in _NO_TEXT else _unlinked_text(element)
            return
        if _WORD_COMMENT.search(element.get("class", "")):
            self.comments.append(" ".join(_words(element)))
            return
        if _is_site_furniture(element):
            self.furniture.append(Furniture(" ".join(_words(element)), "web site"))
            return
        if tag in _FRAMES or tag == "img":
            self._note_embedded(element)
            return
        look = look_of(tag, tag == "a" and "href" in element.attrib, declared, outer)
        self._counters.enter(element, declared, depth)
        outer_flow = self._open(element, declared, look)
        self._generate(styles.get("before"), look, depth)
        self._add(element.text, look)
        children = node.iter_children()
        for child in element:
            # A comment's tag is not a string, and it is not among the wrapped children.
            if isinstance(child.tag, str):
                self._visit(next(children), look, depth + 1)
            self._add(child.tail, look)
        self._generate(styles.get("after"), look, depth)
        self._close(element, declared, outer_flow)
        self._counters.leave(depth)

    def _open(self, element: Any, declared: Declared, look: Look) -> Flow:
        outer = self._flow
        self._in_pre += element.tag == "pre"
        if is_block(declared):
            outer.end_paragraph()
            self.shown.append(Span("\n\n"))
        if element.tag == "br":
            self.shown.append(Span("\n"))
            outer.add(self.shown[-1], look)
        elif element.tag == "table":
            outer.end_paragraph()
            self._tables.append(_Table())
        elif element.tag == "tr":
            self._tables[-1].start_row()
        elif element.tag in ("td", "th"):
            self._flow = Flow()
        elif declared.get("display") == "list-item":
            outer.marker = Span(self._counters.marker(look.list_style), look.style, look.colour)
        return outer

    def _close(self, element: Any, declared: Declared, outer: Flow) -> None:
        self._in_pre -= element.tag == "pre"
        if is_block(declared) or self._flow is not outer:
            self._flow.end_paragraph()
        if self._flow is not outer:
            self._tables[-1].add(element, self._flow.blocks)
            self._flow = outer
        elif element.tag == "table":
            outer.blocks += self._tables.pop().blocks(element)
        elif element.tag == "li":
            outer.marker = None

    def _add(self, text: str | None, look: Look) -> None:
        # A sheet that is missing may have given white text its background.
        if not text or not look.visible or (look.is_white_on_white and not self._sheets.missing):
            self.hidden += filter(None, [text])
            return
        text = text.replace("\t", " ") if look.keeps_lines else _SPACE.sub(" ", text)
        self.shown.append(Span(clean(text).replace("\f", " "), look.style, look.colour))
        self._flow.add(self.shown[-1], look)
        self.typed_characters += len(text) if self._in_pre else 0

    def _generate(self, declared: Declared | None, look: Look, depth: int) -> None:
        if declared and "content" in declared and not is_removed(declared):
            self._counters.count(declared, depth + 1)
            self._add(_ICONS.sub("", self._counters.content(declared["content"])), look)

    def _note_embedded(self, element: Any) -> None:
        if element.tag == "img":
            width, height = (whole_number(element.get(side), 0) for side in ("width", "height"))
            if width * height >= _LARGE_PICTURE:
                self.furniture.append(Furniture("", "picture"))
        elif whole_number(element.get("height"), _LEAST_FRAME) >= _LEAST_FRAME:
            address = element.get("src") or element.get("data") or ""
            # A "cid:" address is another part of the same file, which is read in its turn.
            if not address.startswith("cid:"):
                self.frames.append(saved_name(address)[:100] or "a frame")


class _Table:
    def __init__(self) -> None:
        self._cells: list[PlacedCell] = []
        # The cells of earlier rows that reach down into this one, from the left.
        self._above: list[PlacedCell] = []
        self._row: list[PlacedCell] = []
        self._rows = self._column = 0

    def start_row(self) -> None:
        reaching = (c for c in (*self._above, *self._row) if c.row + c.rowspan > self._rows)
        self._above = sorted(reaching, key=lambda cell: cell.column)
        self._row, self._column = [], 0
        self._rows += 1

    def add(self, element: Any, blocks: list[StyledBlock]) -> None:
        for cell in self._above:
            if cell.column <= self._column < cell.column + cell.colspan:
                self._column = cell.column + cell.colspan
        width, height = (
            min(max(whole_number(element.get(name), 1), 1), _WIDEST_SPAN)
            for name in ("colspan", "rowspan")
        )
        self._row.append(PlacedCell(self._rows - 1, self._column, blocks, width, height))
        self._cells.append(self._row[-1])
        self._column += width

    def blocks(self, element: Any) -> list[StyledBlock]:
        """The table; or its content, if it only places text on the page."""
        filled = [cell for cell in self._cells if cell.blocks]
        if element.get("role") == "presentation" or _lays_out_page(filled):
            return [block for cell in filled for block in cell.blocks]
        for cell in self._cells:
            cell.rowspan = min(cell.rowspan, self._rows - cell.row)
        return [grid_of(self._cells)]


def _lays_out_page(cells: list[PlacedCell]) -> bool:
    if len({cell.column for cell in cells}) <= 1:
        return True
    sizes = [(sum(len(block.text) for block in cell.blocks), len(cell.blocks)) for cell in cells]
    size, blocks = max(sizes)
    return blocks >= _PAGE_CELL_BLOCKS and size >= _PAGE_CELL_SHARE * sum(s for s, _ in sizes)


def _words(element: Any) -> list[str]:
    return " ".join(element.itertext()).split()


def _is_site_furniture(element: Any) -> bool:
    """Menus, and the site's head and foot. A letterhead may be a <header> too, with few links."""
    if element.tag == "nav" or element.get("role") in _SITE_ROLES:
        return True
    if element.tag not in ("header", "footer", "aside", "ul"):
        return False
    links = [link for link in element.iter("a") if "href" in link.attrib]
    if element.tag == "ul":
        return len(links) > 1 and sum(len(_words(link)) for link in links) == len(_words(element))
    is_sites = len(links) > 2 or element.find(".//nav") is not None
    return is_sites and not filing_signs(" ".join(_unlinked_text(element)))


def _unlinked_text(element: Any) -> list[str]:
    texts = [each.text for each in element.iter() if each.tag not in ("a", "script", "style")]
    return [text for text in (*texts, *(each.tail for each in element.iter())) if text]
