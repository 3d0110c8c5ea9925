"""Gathers the lines of all pages into paragraphs, with their indents. Tables keep their places."""

from collections import Counter
from itertools import accumulate, pairwise

from msgspec.structs import replace

from ruledelta import cues
from ruledelta.layout.joining import Joiner
from ruledelta.layout.lines import Line, is_long
from ruledelta.layout.paragraphs.breaks import LIST_REACH, continues
from ruledelta.layout.paragraphs.measure import measures
from ruledelta.layout.paragraphs.setting import SAME_SIZE, Placed, has_gap, setting_of
from ruledelta.spans import cut, text_of, tidy
from ruledelta.styled import Span, Style, StyledBlock, StyledParagraph, StyledTable

Item = Line | StyledTable


def blocks_of(pages: list[list[Item]], joiner: Joiner, typed: bool) -> list[StyledBlock]:
    prose = [[item for item in page if isinstance(item, Line)] for page in pages]
    lines = [line for page in prose for line in page]
    if not lines:
        return [item for page in pages for item in page if isinstance(item, StyledTable)]
    size = body_size(lines)
    # One stray line in the margin, such as a letterhead's, does not move it.
    margin = sorted(line.box.left for line in lines)[len(lines) // 50]
    measured = measures(prose, typed)
    # Each column comes as a page of its own, but text further down the same page opens none.
    lower = {below for above, below in pairwise(lines) if not typed and _is_under(above, below)}
    flow = [
        Placed(item, measured[item], index == 0 and item not in lower)
        if isinstance(item, Line)
        else item
        for page in pages
        for index, item in enumerate(page)
    ]
    blocks: list[StyledBlock] = []
    for group in _grouped(flow):
        if isinstance(group, StyledTable):
            blocks.append(group)
        else:
            blocks += _parted(_paragraph(group, joiner, margin, size))
    return blocks


def _is_under(above: Line, below: Line) -> bool:
    return above.spans[0].page == below.spans[0].page and above.baseline < below.baseline


def body_size(lines: list[Line]) -> float:
    sizes: Counter[float] = Counter()
    for line in lines:
        sizes[round(line.size, 1)] += len(line.text)
    return max(sizes.most_common(1)[0][0], 1.0) if sizes else 1.0


def _grouped(flow: list[Placed | StyledTable]) -> list[list[Placed] | StyledTable]:
    groups: list[list[Placed] | StyledTable] = []
    for item, following in zip(flow, [*flow[1:], None], strict=True):
        last = groups[-1] if groups else None
        if isinstance(item, StyledTable):
            groups.append(item)
        elif isinstance(last, list) and _goes_on(last, item, following):
            last.append(item)
        else:
            groups.append([item])
    return groups


def _goes_on(paragraph: list[Placed], here: Placed, following: Placed | StyledTable | None) -> bool:
    # Most lines plainly wrap, and would only be slowed by weighing the rest of the evidence.
    if _wraps_in_lower_case(paragraph[-1].line, here.line) and not has_gap(paragraph, here):
        return True
    setting = setting_of(paragraph, here, following if isinstance(following, Placed) else None)
    recent = paragraph[max(len(paragraph) - LIST_REACH, 1) :]
    texts = [placed.line.text for placed in (paragraph[0], *recent)]
    return continues(texts, here.line.text, setting)


def _wraps_in_lower_case(above: Line, line: Line) -> bool:
    if (
        not (line.text[0].islower() and line.text[:2].islower())
        or line.label
        or above.size != line.size
        or not is_long(above)
    ):
        return False
    return cues.first_word(line.text).rstrip(",.").isalpha() and not cues.ends_clause(above.text)


def _is_heading(group: list[Placed], spans: list[Span], size: float) -> bool:
    text, first = text_of(spans), group[0].line
    if len(text) > cues.LONGEST_HEADING or cues.is_sentence(text) or cues.STANDS_ALONE.match(text):
        return False
    # An indented item may lie in the middle of the page by chance.
    item = first.label and not (text[0].isalnum() and cues.is_title(text))
    centred = not (item or cues.CAPTION.match(text)) and all(each.is_centred for each in group)
    return centred or first.size > SAME_SIZE * size or cues.is_bold_heading(spans)


def _paragraph(group: list[Placed], joiner: Joiner, margin: float, size: float) -> StyledParagraph:
    spans = joiner.join(placed.line.spans for placed in group)
    heading = _is_heading(group, spans, size)
    indents = [round(max(placed.indent - margin, 0) / size, 2) for placed in group[:2]]
    return StyledParagraph(spans, spans[0].page, indents[0], (*indents, None)[1], heading)


def _parted(paragraph: StyledParagraph) -> list[StyledParagraph]:
    """Deleted paragraphs that came from a balloon stand before or after the one that remains."""
    spans = paragraph.spans
    if not any("¶" in span.text for span in spans):
        return [paragraph]
    ends = list(accumulate([len(span.text) for span in spans]))
    kept = [
        place
        for span, end in zip(spans, ends, strict=True)
        if Style.STRIKE not in span.style and span.text.strip()
        for place in (end - len(span.text), end)
    ]
    # Text from a balloon takes no room on the page, unlike a "¶" that is printed in the line.
    returns = [
        end - len(span.text) + index
        for span, end in zip(spans, ends, strict=True)
        if span.box and span.box.left == span.box.right
        for index, character in enumerate(span.text)
        if character == "¶"
    ]
    spans = [
        replace(span, text=span.text.replace("¶", " "))
        if span.box and span.box.left == span.box.right
        else span
        for span in spans
    ]
    breaks = [at for at in returns if not (kept and kept[0] < at < kept[-1])]
    parts = [tidy(cut(spans, *bounds)) for bounds in pairwise([0, *breaks, ends[-1]])]
    return [replace(paragraph, spans=part) for part in parts if part]
