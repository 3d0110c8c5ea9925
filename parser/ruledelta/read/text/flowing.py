"""Text with one paragraph or table row to a line, as converters write it, to blocks."""

from msgspec.structs import replace

from ruledelta import cues, labels
from ruledelta.read.text.structure import (
    BREAK,
    HEADING,
    ROW,
    SPANNED_FROM_ABOVE,
    SPANNED_FROM_LEFT,
)
from ruledelta.spans import merged, split, text_of, tidy
from ruledelta.styled import Span, StyledBlock, StyledCell, StyledParagraph, StyledTable

MARKERS = str.maketrans(
    dict.fromkeys(HEADING + ROW + SPANNED_FROM_ABOVE + SPANNED_FROM_LEFT + "\t", " ")
)


def blocks_of(lines: list[list[Span]]) -> list[StyledBlock]:
    blocks: list[StyledBlock] = []
    rows: list[list[Span]] = []
    for line, in_table in zip(lines, table_lines(lines), strict=True):
        if in_table:
            rows.append(line)
            continue
        blocks += table_of(rows)
        rows = []
        blocks += _paragraphs(line)
    return blocks + table_of(rows)


def table_lines(lines: list[list[Span]]) -> list[bool]:
    """Which lines are table rows. Tabs that only indent, or follow a label, make no row."""
    texts = [text_of(line) for line in lines]
    found = [_is_row(text) for text in texts]
    for order in (range(1, len(texts)), range(len(texts) - 2, -1, -1)):
        for index in order:
            if found[index - order.step] and "\t" in texts[index]:
                found[index] = found[index] or not _is_item(texts[index])
    return found


def _is_row(text: str) -> bool:
    filled = [cell for cell in text.split("\t") if cell.strip()]
    return text.startswith(ROW) or (len(filled) > 1 and not _is_item(text))


def _is_item(text: str) -> bool:
    *leading, _ = [cell.strip() for cell in text.split("\t") if cell.strip()] or [""]
    if len(leading) == 1 and (
        labels.NAMED_LABEL.fullmatch(leading[0]) or cues.CAPTION.fullmatch(leading[0])
    ):
        return text[0] != "\t"
    return bool(leading) and all(map(labels.is_label, leading)) and not _is_figure(leading[0], text)


def _is_figure(cell: str, text: str) -> bool:
    """A first cell such as "0.25" looks like a rule number, but no title follows it."""
    return cell[0].isdigit() and cell[-1].isdigit() and not cues.is_title(text.replace("\t", " "))


def table_of(lines: list[list[Span]]) -> list[StyledBlock]:
    rows: list[list[StyledCell]] = []
    owners: dict[int, StyledCell] = {}
    for line in lines:
        row: list[StyledCell] = []
        owner = StyledCell([])
        for column, spans in enumerate(split(line, "\t")):
            text = text_of(spans)
            row.append(StyledCell(_cell_spans(spans)))
            if SPANNED_FROM_LEFT in text:
                owner.colspan += 1
                owners.pop(column, None)
            elif SPANNED_FROM_ABOVE not in text:
                owner = owners[column] = row[-1]
            elif column in owners:
                owners[column].rowspan += 1
        if any(cell.spans for cell in row):
            rows.append(row)
    # A web page's frame leaves tables of one column.
    if not any(cell.spans for row in rows for cell in row[1:]):
        return [block for line in lines for block in _paragraphs(line)]
    pages = (span.page for line in lines for span in line)
    # A converter that leaves out the tab of an empty cell moves the later ones to the left.
    counts = {len(row) for row in rows if sum(bool(cell.spans) for cell in row) > 1}
    is_ragged = len(counts) > 1 and not text_of(lines[0]).startswith(ROW)
    return [StyledTable(rows, next(pages), "guessed" if is_ragged else "ruled")]


def _cell_spans(spans: list[Span]) -> list[Span]:
    joined: list[Span] = []
    for part in _parts(spans):
        if joined:
            joined.append(Span("\n", joined[-1].style & part[0].style, page=part[0].page))
        joined += part
    return joined


def _parts(spans: list[Span]) -> list[list[Span]]:
    bare = [replace(span, text=span.text.translate(MARKERS)) for span in spans]
    return [part for part in (tidy(merged(part)) for part in split(bare, BREAK)) if part]


def _paragraphs(line: list[Span]) -> list[StyledParagraph]:
    marked = text_of(line).startswith(HEADING)
    return [
        StyledParagraph(part, part[0].page, heading=marked or cues.is_bold_heading(part))
        for part in _parts(line)
    ]
