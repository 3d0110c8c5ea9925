"""Mends text from extractors that write a line break or a tab for each space."""

import re

# The gap in "Fees\n \nare", where an extractor gives each word and each space a line
WORD_GAP = re.compile(r"(?<=\S)\n \n(?=\S)")
# Such an extractor also starts a line where the font changes: "Fees\n: none"
CUT_BEFORE_STOP = re.compile(r"(?<=\S)\n(?=[.,;:)])")
# The same within a sentence: "Fees:\n none", "the \nfee"
FONT_BREAK = re.compile(r"(?<=:)\n |(?<=[^.:\s]) \n")
# "--- page 3 ---"
PAGE_MARKER = re.compile(r"\s(-{3} page \d{1,4} -{3})\s", re.I)
# Such text has lost its paragraph ends, as at the space in "as follows: (b) Tick Size. The"
LOST_BREAK = re.compile(
    r"(?<=[.:])(?<!Rule) (?=\(\w{1,3}\) [A-Z])| (?=\(\w{1,3}\) (?:[A-Z][a-z]+ ?){1,4}\.)"
    r"|(?<!\n) (?=RULE \d)"
)
# "of\tthe", where no table parts two cells
PROSE_TAB = re.compile(r"\b[a-z]{1,3}\t[a-z]")
# A table may hold a few such pairs of cells; prose holds one in about ten words.
WORDS_TO_A_PROSE_TAB = 20


def with_lines_rejoined(text: str) -> str:
    """Where most words stand on lines of their own, only a longer gap ends a paragraph."""
    if "\t" in text and WORDS_TO_A_PROSE_TAB * len(PROSE_TAB.findall(text)) > len(text.split()):
        text = WORD_GAP.sub(" ", text.replace("\t", " "))
        return CUT_BEFORE_STOP.sub("", FONT_BREAK.sub(" ", text))
    joined, gaps = WORD_GAP.subn(" ", text)
    if not gaps or 2 * gaps <= len(text.split()):
        return text
    joined = PAGE_MARKER.sub(r"\n\n\1\n\n", CUT_BEFORE_STOP.sub("", joined))
    return LOST_BREAK.sub("\n\n", joined)
