"""The redline as a Word file with real tracked changes.

Rejecting every change gives the before text and accepting every one the after text. The body holds
the filing's words alone: findings and doubts are comments, and the source is named in the header.
The same result gives the same bytes.
"""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterable
from itertools import count, takewhile
from typing import get_args

from lxml import etree

from ruledelta import sides
from ruledelta.model import Cell, Comparison, Op, Paragraph, Result, Run, Section, Table
from ruledelta.render import wording
from ruledelta.signatures import DOCX_SIGNATURE

Element = etree._Element

_W = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
_OFFICE_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml"
_REVISIONS = {"insert": "ins", "delete": "del"}
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
# Lengths are in twentieths of a point: US Letter with margins of an inch.
_PAGE_WIDTH, _PAGE_HEIGHT, _MARGIN, _INDENT = 12240, 15840, 1440, 360
_DEEPEST_INDENT = 8
# Word refuses to open a file that has a wider table.
_MOST_COLUMNS = 63
_BORDERS = ("top", "left", "bottom", "right", "insideH", "insideV")
_STYLES = f"""<w:styles xmlns:w="{_W}"><w:docDefaults><w:rPrDefault><w:rPr>
<w:rFonts w:ascii="Times New Roman" w:hAnsi="Times New Roman"/><w:sz w:val="22"/></w:rPr>
</w:rPrDefault><w:pPrDefault><w:pPr><w:spacing w:before="60" w:after="80"/></w:pPr></w:pPrDefault>
</w:docDefaults>
<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/></w:style>
<w:style w:type="paragraph" w:styleId="Heading1"><w:name w:val="heading 1"/>
<w:basedOn w:val="Normal"/><w:next w:val="Normal"/><w:pPr><w:keepNext/><w:spacing w:before="240"/>
<w:outlineLvl w:val="0"/></w:pPr><w:rPr><w:b/></w:rPr></w:style>
<w:style w:type="paragraph" w:styleId="Header"><w:name w:val="header"/><w:basedOn w:val="Normal"/>
<w:rPr><w:color w:val="595959"/><w:sz w:val="16"/></w:rPr></w:style></w:styles>"""


def render_docx(result: Result) -> bytes:
    writer = _Writer(result)
    document = _root("document")
    body = _add(document, "body")
    for section in result.sections:
        writer.section(body, section, 0)
    writer.finish(body)
    page = _add(body, "sectPr")
    _add(page, "headerReference", type="default").set(f"{{{_OFFICE_LINKS}}}id", "header")
    _add(page, "pgSz", w=_PAGE_WIDTH, h=_PAGE_HEIGHT)
    margins = dict.fromkeys(("top", "right", "bottom", "left"), _MARGIN)
    _add(page, "pgMar", **margins, header=_MARGIN // 2, footer=_MARGIN // 2, gutter=0)
    header = _root("hdr")
    line = _add(header, "p")
    _add(_add(line, "pPr"), "pStyle", val="Header")
    _text(
        _add(line, "r"), ", SHA-256 ".join(filter(None, (result.source.name, result.source.sha256)))
    )
    parts = {"styles": etree.fromstring(_STYLES), "header": header, "comments": writer.comments}
    return _package(document, parts)


class _Writer:
    def __init__(self, result: Result) -> None:
        self.comments = _root("comments")
        self._ids = count(1)
        self._findings: dict[str | None, list[str]] = defaultdict(list)
        for finding in result.findings:
            self._findings[finding.rule].append(f"{wording.name(finding.code)}: {finding.message}")

    def section(self, body: Element, section: Section, depth: int) -> None:
        previous = next(body.iterchildren(reversed=True), None)
        head = _spaced(section.label, section.title)
        content = section.content
        if section.run_in and content and isinstance(content[0], Paragraph):
            self._paragraph(body, _spaced(head, content[0].runs), depth)
            content = content[1:]
        elif head:
            self._paragraph(body, head, depth, heading=bool(section.title) or depth == 0)
        for item in content:
            if isinstance(item, Section):
                self.section(body, item, depth + (section.kind == "rule"))
            elif isinstance(item, Table):
                self._table(body, item)
            else:
                self._paragraph(body, item.runs, depth, heading=item.heading)
        first = next(iter(body), None) if previous is None else previous.getnext()
        if section.id and first is not None:
            notes = self._findings.pop(section.id, [])
            if section.doubts and not notes:
                reasons = "; ".join(map(wording.words, section.doubts))
                notes = [f"The earlier text of this rule is not certain: {reasons}."]
            self._comment(first, notes)

    def finish(self, body: Element) -> None:
        """End the body as Word requires, and put the findings that name no rule at its top."""
        _end_with_paragraph(body)
        self._comment(body[0], [note for notes in self._findings.values() for note in notes])

    def _paragraph(
        self, parent: Element, runs: list[Run], depth: int = 0, *, heading: bool = False
    ) -> None:
        """One Word paragraph for each line of the runs."""
        line: list[Run] = []
        for run in [*runs, Run(_common_op(runs), "\n")]:
            *ended, rest = run.text.split("\n")
            for text in ended:
                line.append(Run(run.op, text, run.evidence, run.doubtful))
                self._line(parent, line, run.op, depth, heading)
                line = []
            line.append(Run(run.op, rest, run.evidence, run.doubtful))

    def _line(self, parent: Element, runs: list[Run], end: Op, depth: int, heading: bool) -> None:
        paragraph = _add(parent, "p")
        properties = _add(paragraph, "pPr")
        if heading:
            _add(properties, "pStyle", val="Heading1")
        if depth:
            _add(properties, "ind", left=_INDENT * min(depth, _DEEPEST_INDENT))
        runs = sides.merged(runs)
        if end != "keep":
            self._revision(_add(properties, "rPr"), end, runs)
        for run in runs:
            holder = paragraph if run.op == "keep" else self._revision(paragraph, run.op, [run])
            _text(_add(holder, "r"), run.text, "delText" if run.op == "delete" else "t")

    def _revision(self, parent: Element, op: Op, runs: list[Run]) -> Element:
        """A tracked change. Its author tells the reviewer how the change is known."""
        author = "Filing"
        if any(run.doubtful for run in runs):
            author = "Filing (read with doubt)"
        elif any(run.evidence in sides.INFERRED for run in runs):
            author = "ruledelta (inferred)"
        elif any(run.evidence in get_args(Comparison) for run in runs):
            author = "ruledelta (compared)"
        return _add(parent, _REVISIONS[op], id=next(self._ids), author=author)

    def _table(self, body: Element, table: Table) -> None:
        rows = list(map(_within_limit, table.rows))
        columns = max(map(len, rows), default=0)
        if not columns:
            return
        # Word would fuse two tables that touch.
        _end_with_paragraph(body)
        element = _add(body, "tbl")
        properties = _add(element, "tblPr")
        _add(properties, "tblW", w=5000, type="pct")
        borders = _add(properties, "tblBorders")
        for edge in _BORDERS:
            _add(borders, edge, val="single", sz=4, color="999999")
        grid = _add(element, "tblGrid")
        for _ in range(columns):
            _add(grid, "gridCol", w=(_PAGE_WIDTH - 2 * _MARGIN) // columns)
        above: dict[int, Cell] = {}
        for cells in rows:
            above = self._row(element, cells + [Cell([])] * (columns - len(cells)), above)

    def _row(self, table: Element, cells: list[Cell], above: dict[int, Cell]) -> dict[int, Cell]:
        """Write a row. `above` and the result hold the spans that reach further down."""
        row = _add(table, "tr")
        runs = [run for cell in cells for run in cell.runs]
        if (op := _common_op(runs)) != "keep":
            self._revision(_add(row, "trPr"), op, runs)
        below = {}
        column = 0
        while column < len(cells):
            continued = column in above and not cells[column].runs
            cell = above[column] if continued else cells[column]
            covered = takewhile(lambda c: not c.runs, cells[column + 1 : column + cell.colspan])
            width = 1 + len(list(covered))
            element = _add(row, "tc")
            properties = _add(element, "tcPr")
            if width > 1:
                _add(properties, "gridSpan", val=width)
            if continued or cell.rowspan > 1:
                _add(properties, "vMerge", val="continue" if continued else "restart")
            if cell.rowspan > 1:
                below[column] = Cell([], width, cell.rowspan - 1)
            self._paragraph(element, cell.runs)
            for run in element.iter(f"{{{_W}}}r") if cell.emphasis else ():
                run.insert(0, look := _add(run, "rPr"))
                _add(look, "b")
            column += width
        return below

    def _comment(self, block: Element, notes: Iterable[str]) -> None:
        paragraph = next(block.iter(f"{{{_W}}}p"))
        for note in notes:
            key = next(self._ids)
            comment = _add(self.comments, "comment", id=key, author="ruledelta")
            _text(_add(_add(comment, "p"), "r"), note)
            _add(_add(paragraph, "r"), "commentReference", id=key)


def _within_limit(cells: list[Cell]) -> list[Cell]:
    """The columns past Word's limit share the last cell, one line each, and so keep their order."""
    if len(cells) <= _MOST_COLUMNS:
        return cells
    first, *others = cells[_MOST_COLUMNS - 1 :]
    end = Run(_common_op([run for cell in cells for run in cell.runs]), "\n")
    runs = [*first.runs, *(run for cell in others for run in (end, *cell.runs))]
    return [*cells[: _MOST_COLUMNS - 1], Cell(runs, emphasis=first.emphasis)]


def _common_op(runs: list[Run]) -> Op:
    ops = {run.op for run in runs if run.text.strip()}
    return ops.pop() if len(ops) == 1 else "keep"


def _spaced(first: list[Run], second: list[Run]) -> list[Run]:
    if not first or not second:
        return first or second
    return [*first, Run(_common_op(first), " ", first[-1].evidence), *second]


def _end_with_paragraph(body: Element) -> None:
    last = next(body.iterchildren(reversed=True), None)
    if last is None or last.tag != f"{{{_W}}}p":
        _add(body, "p")


def _root(name: str) -> Element:
    return etree.Element(f"{{{_W}}}{name}", nsmap={"w": _W, "r": _OFFICE_LINKS})


def _add(parent: Element, name: str, /, **attributes: str | int) -> Element:
    named = {f"{{{_W}}}{key}": str(value) for key, value in attributes.items()}
    return etree.SubElement(parent, f"{{{_W}}}{name}", named)


def _text(run: Element, text: str, name: str = "t") -> None:
    element = _add(run, name)
    element.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
    element.text = _NOT_XML.sub("\ufffd", text)


def _package(document: Element, parts: dict[str, Element]) -> bytes:
    def links(targets: dict[str, str]) -> str:
        each = (
            f'<Relationship Id="{kind}" Type="{_OFFICE_LINKS}/{kind}" Target="{target}"/>'
            for kind, target in targets.items()
        )
        return f'<Relationships xmlns="{_PACKAGE}/relationships">{"".join(each)}</Relationships>'

    kinds = {"document": "document.main"} | {kind: kind for kind in parts}
    types = "".join(
        f'<Override PartName="/word/{name}.xml" ContentType="{_TYPE}.{kind}+xml"/>'
        for name, kind in kinds.items()
    )
    listings = {
        "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types"><Default Extension="rels" '
        f'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>{types}</Types>',
        "_rels/.rels": links({"officeDocument": "word/document.xml"}),
        "word/_rels/document.xml.rels": links({kind: f"{kind}.xml" for kind in parts}),
    }
    files = {name: etree.fromstring(xml) for name, xml in listings.items()}
    files |= {f"word/{name}.xml": root for name, root in ({"document": document} | parts).items()}
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.comment = DOCX_SIGNATURE
        for name, root in files.items():
            data = etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)
            # A ZipInfo carries a fixed date, where a bare name would take the clock's.
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return out.getvalue()
