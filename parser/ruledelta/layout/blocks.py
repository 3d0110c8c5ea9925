"""Lays out a converter's blocks: sets furniture and notes aside, and mends split sentences."""

from msgspec.structs import replace

from ruledelta import cues
from ruledelta.layout.furniture import wording
from ruledelta.layout.furniture.footnotes import NOTE_MARKER, is_notes_title
from ruledelta.layout.joining import Joiner, finished
from ruledelta.layout.paragraphs.breaks import continues
from ruledelta.layout.paragraphs.setting import Setting
from ruledelta.layout.tables.continued import merge_tables, table_on_page, table_rests
from ruledelta.spans import cut, on_page
from ruledelta.styled import Furniture, Layout, StyledBlock, StyledParagraph, StyledTable

# In characters. A shorter line without a full stop is a heading or part of an address.
SHORTEST_WRAP = 60


def lay_out_blocks(blocks: list[StyledBlock]) -> Layout:
    blocks, furniture, page_tops = _without_furniture(list(map(finished_block, blocks)))
    joiner = Joiner(block.text for block in blocks)
    groups: list[list[StyledBlock]] = []
    notes: list[list[StyledBlock]] = []
    current = groups
    for block in blocks:
        text = block.text if isinstance(block, StyledParagraph) else ""
        if NOTE_MARKER.match(text):
            if current is groups and groups and is_notes_title(groups[-1][0].text):
                furniture.append(Furniture(groups.pop()[0].text, "footnote heading"))
            current = notes
            notes.append([block])
        elif current is notes and _continues_note(notes[-1][-1].text, text):
            notes[-1].append(block)
        elif groups and _continues(groups[-1], block, current is notes or id(block) in page_tops):
            current = groups
            groups[-1].append(block)
        else:
            current = groups
            groups.append([block])
    footnotes = [_joined(note, joiner) for note in notes]
    joined = [_joined(group, joiner) for group in groups]
    # Converters part a table with a blank line where the page ended, and leave nothing else there.
    return Layout(
        merge_tables(joined, table_rests(joined), joiner, furniture),
        [note for note in footnotes if isinstance(note, StyledParagraph)],
        furniture,
    )


def finished_block(block: StyledBlock) -> StyledBlock:
    if isinstance(block, StyledParagraph):
        return replace(block, spans=finished(block.spans))
    rows = [[replace(cell, spans=finished(cell.spans)) for cell in row] for row in block.rows]
    return replace(block, rows=rows)


def _without_furniture(
    blocks: list[StyledBlock],
) -> tuple[list[StyledBlock], list[Furniture], set[int]]:
    """Also gives the identities of the blocks that follow a page break."""
    texts = [block.text for block in blocks]
    found = wording.contents(texts) | wording.stamps(texts) | wording.page_breaks(texts, set())
    found = {at: find for at, find in found.items() if isinstance(blocks[at], StyledParagraph)}
    kept: list[StyledBlock] = []
    furniture = []
    page_tops = set()
    pages = wording.page_numbers(texts, found)
    for index, block in enumerate(blocks):
        if block.page is None and (page := pages[index]):
            block = _on_page(block, page)
        if kept and block.page != kept[-1].page:
            page_tops.add(len(kept))
        if (find := found.get(index)) and isinstance(block, StyledParagraph):
            furniture.append(Furniture(texts[index][find.start :], find.reason, block.page))
            if find.start:
                stop = len(texts[index][: find.start].rstrip())
                kept.append(replace(block, spans=cut(block.spans, 0, stop)))
            page_tops.add(len(kept))
        else:
            kept.append(block)
    return kept, furniture, {id(block) for at, block in enumerate(kept) if at in page_tops}


def _on_page(block: StyledBlock, page: int) -> StyledBlock:
    if isinstance(block, StyledTable):
        return table_on_page(block, page)
    return replace(block, spans=on_page(block.spans, page), page=page)


def _continues_note(note: str, text: str) -> bool:
    """Whether the paragraph is one more web address in a note that lists them."""
    return text.rpartition(" ")[2].startswith(("http", "www.")) and not cues.ends_clause(note)


def _continues(group: list[StyledBlock], block: StyledBlock, interrupted: bool) -> bool:
    last = group[-1]
    if isinstance(last, StyledTable) or isinstance(block, StyledTable):
        return False
    is_prose = len(last.text) >= SHORTEST_WRAP and not cues.is_title(last.text)
    setting = Setting(
        room=0.0 if is_prose else 1.0,
        is_long=len(last.text) >= SHORTEST_WRAP,
        has_gap=not interrupted,
        opens_page=interrupted,
        was_bold=last.heading,
        is_bold=block.heading,
    )
    return continues([each.text for each in group], block.text, setting)


def _joined(group: list[StyledBlock], joiner: Joiner) -> StyledBlock:
    first = group[0]
    if len(group) == 1 or isinstance(first, StyledTable):
        return first
    parts = [block.spans for block in group if isinstance(block, StyledParagraph)]
    return replace(first, spans=joiner.join(parts))
