"""Turns a reading into paragraphs and tables in reading order.

No text is lost or invented: all of it is in the blocks, the footnotes or the furniture, apart from
the hyphens of words that a line break split.
"""

from msgspec.structs import replace

from ruledelta.layout.blocks import finished_block, lay_out_blocks
from ruledelta.layout.joining import finished
from ruledelta.layout.pages import lay_out_pages
from ruledelta.styled import Layout, Reading


def lay_out(reading: Reading) -> Layout:
    if reading.pages:
        layout = lay_out_pages(reading.pages, reading.blocks, typed=reading.format == "text")
    elif reading.format == "text":
        layout = lay_out_blocks(reading.blocks)
    else:
        # A word processor's paragraphs are the author's own, and hold no furniture.
        layout = Layout([finished_block(block) for block in reading.blocks])
    footnotes = [replace(note, spans=finished(note.spans)) for note in reading.footnotes]
    furniture = reading.furniture + layout.furniture
    return replace(layout, footnotes=layout.footnotes + footnotes, furniture=furniture)
