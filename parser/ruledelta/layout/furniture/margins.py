"""Takes running headers, footers and page numbers off the edges of pages."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from rapidfuzz import fuzz, process

from ruledelta import cues, labels
from ruledelta.layout.furniture import wording
from ruledelta.layout.lines import Line, Region
from ruledelta.spans import text_of
from ruledelta.styled import TABLE, Furniture, Style

# In lines: the most that a header or a footer has.
EDGE_LINES = 5
# In ems. A header stays at its height from page to page, give or take a scanner's feed.
SAME_HEIGHT = 1.5
# In ems, baseline to baseline: more than single spacing parts a header from the text.
SET_APART = 1.55
# A share of the page's height. Text that lies further in is no header, however often it recurs.
EDGE_ZONE = 0.2
# A share of the page's height: the inch that the text itself leaves free.
MARGIN = 0.092
# In pages. Further in, a line that recurs less often may be a table's cell or a stock heading.
FEWEST_REPEATS = 3
# Out of 100: the same header as OCR reads it on two pages.
SCAN_LIKENESS = 80

NUMBER = re.compile(r"\d{1,6}")
# "No" and "12" in "No.12"
WORD = re.compile(r"\w+")
# "S.R." in "S.R. 12", which only looks like two labels
INITIALS = re.compile(r"(?:[A-Z]\.){2}")
# "iv", "A-3"
FOLIO = re.compile(r"\d{1,4}(?: ?(?:of|/) ?\d{1,4})?|[ivx]{1,6}|[A-Z]-\d{1,3}")


def strip_edges(regions: list[Region], typed: bool, furniture: list[Furniture]) -> None:
    for top in (True, False):
        edges = [_edge(region, top, typed) for region in regions]
        recurring = _recurring(regions, edges, top, typed)
        blocks = [_block(region, edge, top) for region, edge in zip(regions, edges, strict=True)]
        for index, (region, edge) in enumerate(zip(regions, edges, strict=True)):
            depth = _depth(region, edge, recurring, top, index, len(regions))
            if not typed and len(block := blocks[index]) > depth:
                nearby = blocks[max(index - 2, 0) : index] + blocks[index + 1 : index + 3]
                garbled = depth > 0 and region.page.origin != "text"
                if (garbled and any(_says_again(block[depth:], other) for other in nearby)) or (
                    index > 0 and _is_lone_header(block, region)
                    if top
                    else _is_address_footer(block, region)
                ):
                    depth = len(block)
            dropped = edge[:depth]
            for line in dropped:
                folio = FOLIO.fullmatch(line.text) or wording.PAGE_LINE.fullmatch(line.text)
                reason = "running header" if top else "footer"
                furniture.append(line.as_furniture("page number" if folio else reason))
            region.lines = [line for line in region.lines if line not in dropped]


def _edge(region: Region, top: bool, typed: bool) -> list[Line]:
    """The lines that may be a header or a footer, from the edge of the page inwards."""
    edge: list[Line] = []
    for line in region.lines[:EDGE_LINES] if top else region.lines[: -EDGE_LINES - 1 : -1]:
        depth = line.box.top if top else region.page.height - line.box.bottom
        behind_table = any((box.top < line.box.top) == top for box, _ in region.tables)
        # The last line of a tall header may reach further in.
        attached = bool(edge) and not _are_apart(edge[-1], line)
        if (
            line.numbered
            or line.text == TABLE
            or behind_table
            or (not (typed or attached) and depth > EDGE_ZONE * region.page.height)
        ):
            break
        edge.append(line)
    return edge


def _are_apart(line: Line, other: Line) -> bool:
    return abs(other.baseline - line.baseline) > SET_APART * line.size


def _in_margin(line: Line, region: Region) -> bool:
    return min(line.baseline, region.page.height - line.baseline) < MARGIN * region.page.height


def _recurring(
    regions: list[Region], edges: list[list[Line]], top: bool, typed: bool
) -> dict[Line, int]:
    """The lines that stand at the same height on nearby pages, and on how many pages in all."""
    seen: defaultdict[str, list[tuple[int, float, Line]]] = defaultdict(list)
    recent: list[str] = []
    for index, (region, edge) in enumerate(zip(regions, edges, strict=True)):
        for rank, line in enumerate(edge):
            height = line.baseline if top else region.page.height - line.baseline
            keys = list(_keys(line, index, outermost=rank == 0))
            if region.page.origin != "text" and not _is_sentence(line):
                keys.append(_as_read_before(line.text, recent[-3 * EDGE_LINES :]))
                recent.append(keys[-1])
            for key in dict.fromkeys(keys):
                seen[key].append((index, rank * line.size if typed else height, line))
    found: dict[Line, int] = {}
    for places in seen.values():
        lines = _in_step(places)
        # "Chapter 7" may head every page of that chapter, and on the first it is the title.
        first = 1 if top and labels.NAMED_LABEL.match(places[0][2].text) else 0
        found |= {line: max(len(lines), found.get(line, 0)) for line in lines[first:]}
    return {
        line: count
        for region, edge in zip(regions, edges, strict=True)
        for line in edge
        if (count := found.get(line, 0))
        and (_throughout(count, len(regions)) or _may_run(line, count, region, len(regions), typed))
    }


def _in_step(places: list[tuple[int, float, Line]]) -> list[Line]:
    """The lines that recur at their height within two pages: odd and even pages may differ."""
    lines: dict[Line, None] = {}
    for (page, height, line), (later, other_height, other) in pairwise(places):
        if 0 < later - page <= 2 and abs(height - other_height) < SAME_HEIGHT * line.size:
            lines |= {line: None, other: None}
    return list(lines)


def _may_run(line: Line, count: int, region: Region, pages: int, typed: bool) -> bool:
    """Whether a line that recurs on only some pages is a header and not a coincidence."""
    in_margin = not typed and _in_margin(line, region)
    if line.marked or _reads_as_text(line):
        return in_margin and count == pages
    return in_margin or count >= min(pages - 1, FEWEST_REPEATS)


def _throughout(count: int, pages: int) -> bool:
    return count > max(2, pages / 2)


def _reads_as_text(line: Line) -> bool:
    """Whether the line is a sentence or a heading, which may recur at one place by chance."""
    text = line.text
    if "©" in text or wording.page_shown(text) is not None or FOLIO.fullmatch(text):
        return False
    labelled = line.label and not INITIALS.match(text)
    return bool(labelled or text[0] in "$€£" or cues.STANDS_ALONE.match(text) or _is_sentence(line))


def _is_sentence(line: Line) -> bool:
    begins = cues.starts_lower(line.text) and " " in line.text
    return begins or (line.text[-1] in ".:;" and not cues.is_title(line.text))


def _keys(line: Line, page: int, outermost: bool) -> Iterator[str]:
    """Keys that a header has on every page: "Page 7" on page 5 gives "Page", 2 and ""."""
    text = line.text
    yield text
    last = text_of(line.fragments[-1].spans)
    if outermost and len(line.fragments) == 2 and NUMBER.fullmatch(last) and int(last) == page + 1:
        yield "\n1\n"
    if outermost and len(line.fragments) > 1:
        # What stands between the two ends of a header may differ on the first page.
        yield f"{text_of(line.fragments[0].spans)}\t{last}"
    if len(text) <= wording.LONGEST_HEADER:
        name = labels.NAMED_LABEL.match(text)
        for number in NUMBER.finditer(text, name.end() if name else labels.label_length(text)):
            yield f"{text[: number.start()]}\n{int(number[0]) - page}\n{text[number.end() :]}"


def _as_read_before(text: str, recent: list[str]) -> str:
    if labels.NAMED_LABEL.match(text) or (labels.label_length(text) and not text[0].isalpha()):
        return text
    match = process.extractOne(text, recent, scorer=fuzz.ratio, score_cutoff=SCAN_LIKENESS)
    return match[0] if match else text


def _depth(
    region: Region, edge: list[Line], recurring: dict[Line, int], top: bool, index: int, pages: int
) -> int:
    """How many of the lines at the edge of the page with this index are furniture."""
    inwards = [*(region.lines if top else region.lines[::-1])[1 : EDGE_LINES + 1], None]
    depth = 0
    unbroken = True
    for rank, (line, following) in enumerate(zip(edge, inwards, strict=False)):
        if _says_so(edge[: rank + 1], top, unbroken, first_page=index == 0):
            depth, unbroken = rank + 1, True
        elif index == 0 and top and wording.is_date(line.text):
            break
        elif line in recurring or _is_folio(edge[: rank + 1]):
            apart = not following or _are_apart(line, following)
            constant = _throughout(recurring.get(line, 0), pages)
            # OCR reads a logo or a bar code differently on each page.
            garbled = constant and apart and region.page.origin != "text"
            unbroken = unbroken or (garbled and not any(map(_reads_as_text, edge[:rank])))
            if unbroken and (apart or constant) and not _heads_table(line, following):
                depth = rank + 1
        else:
            unbroken = False
    return depth


def _block(region: Region, edge: list[Line], top: bool) -> list[Line]:
    """The outermost lines of a page, if none is marked and a gap parts them from the text."""
    inwards = region.lines[1:] if top else region.lines[-2::-1]
    for rank, (line, following) in enumerate(zip(edge, inwards, strict=False)):
        if line.marked:
            break
        gap = max(following.box.top - line.box.bottom, line.box.top - following.box.bottom)
        if gap > (SET_APART - 1) * min(line.size, following.size):
            return [] if _heads_table(line, following) else edge[: rank + 1]
    return []


def _says_again(lines: list[Line], other: list[Line]) -> bool:
    """Whether another page's block has every word of these lines, however OCR divided it."""
    words, known = (
        {word for line in block for word in WORD.findall(line.text)} for block in (lines, other)
    )
    is_text = any(_reads_as_text(line) or labels.NAMED_LABEL.match(line.text) for line in lines)
    return bool(words) and words <= known and not is_text


def _is_lone_header(block: list[Line], region: Region) -> bool:
    """Whether lines in the top margin interrupt a sentence, which shows a header used only once."""
    runs_on = cues.starts_lower(region.lines[len(block)].text)
    return runs_on and _in_margin(block[0], region) and not any(map(_reads_as_text, block))


def _is_address_footer(block: list[Line], region: Region) -> bool:
    """Whether lines in the bottom margin are a letterhead's address and telephone number."""
    text = " ".join(line.text for line in reversed(block))
    found = wording.POSTCODE.search(text) and wording.CONTACT.search(text)
    is_note = Style.SUPERSCRIPT in block[-1].spans[0].style
    return bool(found) and _in_margin(block[-1], region) and not is_note


def _is_folio(lines: list[Line]) -> bool:
    """Whether the last line is a number alone, and the first such from the edge."""
    *outer, line = lines
    numbered = any(FOLIO.fullmatch(each.text) or wording.page_shown(each.text) for each in outer)
    return bool(FOLIO.fullmatch(line.text)) and not line.marked and not numbered


def _says_so(lines: list[Line], top: bool, unbroken: bool, first_page: bool) -> bool:
    """Whether the wording of the last line makes furniture of it and of those outside it."""
    *outer, line = lines
    if line.marked:
        return False
    texts = [line.text, *(text_of(fragment.spans) for fragment in line.fragments)]
    if any(wording.page_shown(text) is not None for text in texts) and not line.label:
        short = all(len(each.text) < wording.LONGEST_HEADER / 2 for each in outer)
        return unbroken or (short and not any(map(_reads_as_text, outer)))
    if top:
        named = len(outer) == 1 and wording.ADDRESSEE.match(outer[0].text)
        return not first_page and bool(named) and wording.is_date(line.text)
    return wording.letterhead_start(line.text) == 0 and not any(map(_reads_as_text, outer))


def _heads_table(line: Line, following: Line | None) -> bool:
    return (
        following is not None
        and len(line.fragments) == len(following.fragments) > 1
        and all(
            cell.box.left < other.box.right and other.box.left < cell.box.right
            for cell, other in zip(line.fragments, following.fragments, strict=True)
        )
    )
