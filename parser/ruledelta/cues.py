"""What the words at the two ends of a line say about paragraphs."""

import re

from ruledelta import labels, vocabulary
from ruledelta.labels import label_length
from ruledelta.spans import cut, text_of
from ruledelta.styled import Span, Style

WORDS = vocabulary.load("layout")
# Words that no sentence or heading ends with.
DANGLING = frozenset(WORDS["dangling"])
OPENERS = frozenset(WORDS["openers"])
# Words after which a label is a citation.
CITING = frozenset(WORDS["citing"])
SOFT_STOPS = tuple(WORDS["soft_stops"])
BOUND_ENDINGS = frozenset(WORDS["bound_endings"])
NAME_ENDINGS = BOUND_ENDINGS.union(WORDS["name_endings"])
NUMBER_WORDS = frozenset(WORDS["numbers"])
KINDS = frozenset(WORDS["kinds"])
BLANK_VALUES = frozenset(WORDS["blank_values"])

# "Re:", "Attachments:"
CAPTION = re.compile(rf"(?=[A-Z]|cc)(?i:{'|'.join(WORDS['captions'])}) ?:")
# "Current Rule", "Proposed Text"
VERSION_HEAD = re.compile(rf"(?i:(?:as )?(?:{'|'.join(WORDS['versions'])}))(?: \w+){{0,3}}:?")
# "Outright: ", which opens a line of its own
KEYED = re.compile(r"[A-Z][\w/-]*(?: [A-Z][\w/-]*){0,2}:(?: |$)")
# "Dear Ms. Park:", "Sincerely,", "/s/ A. Park", "* * *"
STANDS_ALONE = re.compile(rf"(?:{'|'.join(WORDS['courtesies'])})\b.{{0,50}}[,:]$|/s/|[* ]{{3,}}$")
# 'ends.”', "as follows:", "; and", "rule.²"
CLAUSE_END = re.compile(r"(?:[.:;?!]|;\]? \[?(?:and|or|and/or|plus))[\"'”’)\]*⁰¹²³⁴-⁹]*$")
# "Mr.", "No.", "U.S."
ABBREVIATION = re.compile(rf"(?:^|[ (])(?:{'|'.join(WORDS['abbreviations'])})\.$")
# "the", "(the", "[and", but not "iShares"
LOWER_START = re.compile(r"[\[(“\"‘]{0,2}[a-z](?![A-Z])")
# "538", "(b)", but not "(additions"
CITED = re.compile(r"\d|\(\w{1,5}\)")
CLOSES_ASIDE = re.compile(r"\w{1,3}\)")
# In characters: how far back the last word of a line, and the end of a clause, may begin.
TAIL = 40
ENDING = 14
# In characters: a longer line in bold is an emphasised paragraph.
LONGEST_HEADING = 160
# In words: a heading in sentence case that ends with a stop has no more.
HEADING_WORDS = 4
# In characters: no page is wider.
WIDEST_LINE = 170


def ends_clause(text: str) -> bool:
    tail = text[-ENDING:]
    return bool(CLAUSE_END.search(tail)) and not ABBREVIATION.search(tail)


def first_word(text: str) -> str:
    return text[:TAIL].partition(" ")[0]


def last_word(text: str) -> str:
    return text[-TAIL:].rpartition(" ")[2]


def ends_name(text: str) -> bool:
    """Whether the text is a row's label or a product's name that needs no further word."""
    return last_word(text).lower() in NAME_ENDINGS and is_title(text)


def dangles(text: str) -> bool:
    """Whether the text stops at a place where no paragraph can."""
    word = last_word(text)
    if word in DANGLING or (len(word) > 1 and word.lower() in DANGLING and _ends_in_capitals(text)):
        return not ends_clause(text)
    return word[-1:] in ("-", "\xad") and word[-2:-1].isalnum()


def _ends_in_capitals(text: str) -> bool:
    """Whether the text ends in capitals throughout, as "Portland, OR" does not."""
    return text[-TAIL:].isupper()


def cites(above: str, below: str) -> bool:
    """Whether one line ends with a word such as "Rule" and the next begins with its number."""
    return last_word(above).lower().lstrip("([") in CITING and bool(CITED.match(below))


def runs_on(above: str, below: str) -> bool:
    """Whether two lines are surely one sentence."""
    # "(Code:" and then "25) is", whose bracket closes the aside and ends no label
    if above.rfind("(") > above.rfind(")") and CLOSES_ASIDE.match(below):
        return True
    if starts_lower(below):
        return not ends_clause(above) or above.endswith(SOFT_STOPS)
    return dangles(above) and not label_length(below)


def starts_lower(text: str) -> bool:
    """Whether the text begins as only the rest of a sentence does."""
    return bool(LOWER_START.match(text)) and not label_length(text) and not CAPTION.match(text)


def is_title(text: str) -> bool:
    """Whether the words after any label are in capitals or in title case."""
    return labels.is_title(text[label_length(text) :], len(text), strict=True)


def continues_title(text: str) -> bool:
    """Whether the text may be a later line of a title, which can open with "of" or a figure."""
    return is_title(f"Title {text}")


def is_sentence(text: str) -> bool:
    return ends_clause(text) and text.count(" ") > HEADING_WORDS and not is_title(text)


def is_bold_heading(spans: list[Span]) -> bool:
    text = text_of(spans)
    if len(text) > LONGEST_HEADING or is_sentence(text):
        return False
    words = [span for span in cut(spans, label_length(text), len(text)) if span.text.strip()]
    return bool(words) and all(Style.BOLD in span.style for span in words)
