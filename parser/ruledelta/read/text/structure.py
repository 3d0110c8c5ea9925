"""Reduces the line syntax of Markdown and HTML tables to a few control characters.

Afterwards every table row is one line with tabs between its cells. Decoding has removed these
characters from the file's own text, so they cannot be forged.
"""

import re

HEADING = "\x01"
ROW = "\x02"
# A cell that the cell to its left, or above it, spans.
SPANNED_FROM_LEFT = "\x03"
SPANNED_FROM_ABOVE = "\x04"
# A new paragraph inside a line or a cell.
BREAK = "\x05"

# No real table merges more cells, and a hostile one must not multiply its size.
WIDEST_SPAN = 50

# "<td colspan=2>"
TABLE_TAG = re.compile(r"<(/?)(table|thead|tbody|tfoot|caption|tr|td|th)(\s[^<>]*)?>", re.I)
SPAN_ATTRIBUTE = re.compile(r"(col|row)span\s*=\s*[\"']?(\d{1,4})", re.I)
# "> quoted", but not "> 500 lots"
QUOTE = re.compile(r" {0,3}(?:>(?: |$))+(?! *(?:[$€£=]|\.?\d[\d,]*(?:\.\d+)?%?(?:\s|$)))")
# "## Title ##", but not "# of lots"
HASH_HEADING = re.compile(r" {0,3}#{1,6} +(?!of\b)(?=\S)")
CLOSING_HASHES = re.compile(r" #{1,6}$")
# "|---|:--:|", "-----", "====="
RULE = re.compile(r"[-=|:+\t ]*")
# "--~-·----r-~--", a ruling as OCR reads it
SMUDGED_RULE = re.compile(r"(?=.*-~)(?=.{20})[-~·.,: ]*(?:[a-z][-~·.,: ]*)?")
UNESCAPED_PIPE = re.compile(r"(?<!\\)\|")
CODE_FENCE = re.compile(r" *```\w* *")


def mark_structure(text: str) -> str:
    lines = _html_tables(text).split("\n")
    marked: list[str] = []
    in_table = False
    for whole, following in zip(lines, [*lines[1:], ""], strict=True):
        form_feeds = whole[: len(whole) - len(whole.lstrip("\f"))]
        line = _without_prefix(whole[len(form_feeds) :])
        bare = line.strip(" ")
        if _is_rule(line):
            marked += filter(None, [form_feeds])
            continue
        fenced = len(bare) > 2 and bare[0] == bare[-1] == "|"
        in_table = "|" in line and (
            in_table or fenced or ("|" in following and _is_rule(following))
        )
        if in_table:
            cells = UNESCAPED_PIPE.split(
                bare.replace("\t", " ").removeprefix("|").removesuffix("|")
            )
            line = ROW + "\t".join(cells)
        marked.append(form_feeds + ("" if CODE_FENCE.fullmatch(line) else line))
    return "\n".join(marked)


def _is_rule(line: str) -> bool:
    if RULE.fullmatch(line) is None:
        return SMUDGED_RULE.fullmatch(line) is not None
    return (
        line.strip() == "|"
        or "---" in line
        or "===" in line
        or ("|" in line and ("--" in line or ":-" in line))
    )


def _without_prefix(line: str) -> str:
    if quote := QUOTE.match(line):
        line = line[quote.end() :]
    if hashes := HASH_HEADING.match(line):
        return HEADING + CLOSING_HASHES.sub("", line[hashes.end() :].rstrip()).replace("\t", " ")
    return line


class _HtmlTable:
    """Rows of cells, with a placeholder wherever a merged cell reaches."""

    def __init__(self) -> None:
        self.rows: list[list[str]] = []
        self.rows_left: dict[int, int] = {}
        self.open_cell: int | None = None

    def start_row(self) -> None:
        self.rows.append([])
        self.open_cell = None
        self.rows_left = {column: n - 1 for column, n in self.rows_left.items() if n > 1}

    def start_cell(self, attributes: str) -> None:
        if not self.rows:
            self.start_row()
        row = self.rows[-1]
        while len(row) in self.rows_left:
            row.append(SPANNED_FROM_ABOVE)
        spans = {
            kind.lower(): min(max(int(count), 1), WIDEST_SPAN)
            for kind, count in SPAN_ATTRIBUTE.findall(attributes)
        }
        self.open_cell = len(row)
        row += ["", *[SPANNED_FROM_LEFT] * (spans.get("col", 1) - 1)]
        self.rows_left |= dict.fromkeys(range(self.open_cell, len(row)), spans.get("row", 1))

    def add(self, text: str) -> None:
        if self.open_cell is None:
            if not text.strip():
                return
            self.start_row()
            self.start_cell("")
        self.rows[-1][self.open_cell or 0] += re.sub("[ \t\n\f]+", " ", text)

    def lines(self) -> str:
        return "\n\n" + "".join(ROW + "\t".join(row) + "\n" for row in self.rows if row) + "\n"


def _html_tables(text: str) -> str:
    """A table inside a cell becomes that cell's paragraphs, one for each row."""
    pieces: list[str] = []
    table = _HtmlTable()
    depth = position = 0
    for tag in TABLE_TAG.finditer(text):
        closing, name = bool(tag[1]), tag[2].lower()
        if not depth and (closing or name != "table"):
            continue
        (table.add if depth else pieces.append)(text[position : tag.start()])
        position = tag.end()
        if name == "table":
            depth += -1 if closing else 1
        if not depth:
            pieces.append(table.lines())
            table = _HtmlTable()
        elif depth > 1 or closing:
            table.add(BREAK if name == "tr" and depth > 1 else " ")
        elif name == "tr":
            table.start_row()
        elif name in ("td", "th"):
            table.start_cell(tag[3] or "")
    return "".join([*pieces, table.lines() if depth else "", text[position:]])
