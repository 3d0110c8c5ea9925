"""Finds furniture by its wording alone: page numbers, letterhead lines, stamps and contents.

This is all there is to go by in a text file that does not show where its pages end.
"""

import re
from collections import Counter
from itertools import accumulate, pairwise
from typing import NamedTuple

from rapidfuzz import fuzz

from ruledelta import cues, dates, labels

# In characters: the least and most text on a page.
EMPTIEST_PAGE = 300
FULLEST_PAGE = 8000
# In characters and in lines.
LONGEST_HEADER = 140
TALLEST_HEADER = 3
# OCR garbles a rubber stamp; out of 100.
STAMP_LIKENESS = 65
FEWEST_ENTRIES = 3

# "Page 2 of 8", "Page 2", "- 2 -", "2 | P a g e"
PAGE_LINE = re.compile(
    r"(?:[-–—=]{1,5} ?)?(?:page:? ?(?:\| )?(\d{1,4})(?: ?(?:of|/) ?\d{1,4})?"
    r"|(\d{1,4}) ?\| ?p ?a ?g ?e"
    r"|(?<=[-–—])(\d{1,4})(?= ?[-–—])|(?<=[-–—] )(\d{1,4})(?= ?[-–—]))(?: ?[-–—=]{1,5})?",
    re.IGNORECASE,
)
# "Page 9 of 43", with other words on its line
PAGE_PHRASE = re.compile(r"\b(?:Page|PAGE) (\d{1,4}) (?:of|OF) \d{1,4}\b")
# "12", "12 of 40"
BARE_NUMBER = re.compile(r"(\d{1,4})(?: of \d{1,4})?")
# "3" in "Trading Hours 3"
GLUED_NUMBER = re.compile(r"(?<=[A-Za-z.)”]) (\d{1,3})$")
# "20 S Main St Chicago, IL 60606 T 312 555 0100 example.com"
LETTERHEAD = re.compile(
    r"\b\d{1,5} (?!\d+ )(?:[A-Z0-9|•·][\w.,#-]* ){2,12}[A-Z][A-Za-z.]+,? \d{5}(?:-\d{4})?"
    r"(?P<contacts>(?: (?:[A-Z|•·][A-Za-z]{0,8}[.:]?|[-+().\d/]+|tel|fax|\S+\.(?:com|org|net)\S*))"
    r"{1,20})$"
)
# "312 555 0100", "example.com"
CONTACT = re.compile(r"\d{3}\W{1,2}\d{3}\W\d{4}|\.(?:com|org|net)\b")
# "Dayton, OH 45402", "Dayton, Ohio 45402"
POSTCODE = re.compile(r", [A-Z][A-Za-z. ]{1,14} \d{5}\b")
_MONTHS = "|".join(month[:3].upper() for month in dates.MONTHS)
# "2009 MAY 20 AM 8 44"
STAMP_TIME = re.compile(rf"(?:^| )((?:19|20)\d\d (?:{_MONTHS}) ?[-\d]\d?\b.{{0,14}})$")
# "Definitions ........ 12"
CONTENTS_ENTRY = re.compile(r"(?:\. ?){4}\.? ?(?:\d{1,4}|[ivxl]{1,6})$|…{2} ?\d{1,4}$")
# "August 2022"
EDITION = re.compile(rf"(?:{'|'.join(dates.MONTHS)}) \d{{4}}", re.IGNORECASE)
# "Ms. Ann Park"
ADDRESSEE = re.compile(r"(?:Mr|Ms|Mrs|Dr|Hon)\.? [A-Z]")


class SetAside(NamedTuple):
    """The furniture in a line: its text from `start` on."""

    reason: str
    start: int = 0
    # The page number that it shows.
    page: int | None = None


def is_date(text: str) -> bool:
    found = dates.find_dates(text) if len(text) < cues.TAIL else []
    return bool(found) and found[0].end - found[0].start == len(text)


def page_shown(text: str) -> int | None:
    """The number in a line that says that it is a page number."""
    if len(text) > LONGEST_HEADER:
        return None
    found = PAGE_LINE.fullmatch(text) or PAGE_PHRASE.search(text)
    if not found or (found.end() < len(text) and cues.starts_lower(text[found.end() + 1 :])):
        return None
    return int(found[found.lastindex or 0])


def letterhead_start(text: str) -> int | None:
    """Where a one-line postal address with a telephone number or a web address begins."""
    found = LETTERHEAD.search(text, max(len(text) - 2 * LONGEST_HEADER, 0))
    if not found or not CONTACT.search(found["contacts"]):
        return None
    before = text[: found.start()].rstrip()
    # After "Write to us at" the address is part of the sentence, and no footer.
    whole = len(CONTACT.findall(found["contacts"])) > 2 and before[-1:] not in ":,"
    apart = not before or before.endswith((".", ".”")) or (whole and not cues.dangles(before))
    return found.start() if apart else None


def stamps(texts: list[str]) -> dict[int, SetAside]:
    found: dict[int, SetAside] = {}
    for index, text in enumerate(texts):
        if len(text) < LONGEST_HEADER and (time := STAMP_TIME.search(text)):
            near = range(max(index - TALLEST_HEADER, 0), index + TALLEST_HEADER + 1)
            words = [at for at in near if at < len(texts) and _is_stamp_word(texts[at])]
            if words or re.search(r"\b[AP]M\b", time[1]):
                found |= dict.fromkeys(words, SetAside("receipt stamp"))
                found[index] = SetAside("receipt stamp", time.start(1))
    return found


def _is_stamp_word(text: str) -> bool:
    capitals = sum(map(str.isupper, text)) > sum(map(str.islower, text))
    return capitals and any(
        fuzz.ratio(text.lower(), words) >= STAMP_LIKENESS for words in cues.WORDS["stamp_words"]
    )


def contents(texts: list[str]) -> dict[int, SetAside]:
    """Runs of entries with dot leaders and rising page numbers, and the title above them."""
    runs: list[list[int]] = []
    for index, text in enumerate(texts):
        if CONTENTS_ENTRY.search(text[-cues.TAIL :]):
            if not runs or index - runs[-1][-1] > TALLEST_HEADER + 1:
                runs.append([])
            runs[-1].append(index)
    found: dict[int, SetAside] = {}
    for run in runs:
        titles = [
            index
            for index in range(max(run[0] - 2 * TALLEST_HEADER, 0), run[0])
            if texts[index].lower() in cues.WORDS["contents_titles"]
        ]
        ends = [re.split(r"[ .…]", texts[index])[-1] for index in run]
        pages = [int(end) for end in ends if end.isdecimal()]
        # A list of limits or fees may have leaders too, but its figures leap about.
        steady = all(0 <= after - before <= 40 for before, after in pairwise(pages))
        if len(run) >= FEWEST_ENTRIES and (titles or (steady and len(run) > 2 * FEWEST_ENTRIES)):
            span = range((titles or run)[0], run[-1] + 1)
            found |= dict.fromkeys(span, SetAside("table of contents"))
    return found


def page_breaks(texts: list[str], set_off: set[int]) -> dict[int, SetAside]:
    """The headers and footers in text that has lost its pages.

    `set_off` are the lines that stand where a page number would.
    """
    found: dict[int, SetAside] = {}
    for index, text in enumerate(texts):
        if (page := page_shown(text)) is not None:
            found[index] = SetAside("page number", 0, page)
        elif (start := letterhead_start(text)) is not None:
            found[index] = SetAside("footer", start)
        elif index in set_off and text.isdecimal() and len(text) <= 3:
            found[index] = SetAside("page number", 0, int(text))
    offsets = [0, *accumulate(map(len, texts))]
    found |= _bare_numbers(texts, offsets, found)
    found |= _glued_numbers(texts, offsets, found)
    return _neighbours(texts, found) | found


def _bare_numbers(
    texts: list[str], offsets: list[int], known: dict[int, SetAside]
) -> dict[int, SetAside]:
    """A number alone is a page number beside a footer, or in a rising series."""
    numbers = [
        (index, int(found[1]))
        for index, text in enumerate(texts)
        if (found := BARE_NUMBER.fullmatch(text))
    ]
    chosen = set()
    last_seen: dict[int, int] = {}
    for index, number in numbers:
        earlier = last_seen.get(number - 1)
        if earlier is not None and EMPTIEST_PAGE < offsets[index] - offsets[earlier] < FULLEST_PAGE:
            chosen |= {earlier, index}
        if index - 1 in known or index + 1 in known or _has_edition(texts, index):
            chosen.add(index)
        last_seen[number] = index
    # An excerpt may begin or end with the number of a page.
    if chosen or known:
        chosen |= {0, len(texts) - 1}
    return {
        index: SetAside("page number", 0, number) for index, number in numbers if index in chosen
    }


def _has_edition(texts: list[str], index: int) -> bool:
    """Whether a month and year follow the number, in the midst of running text."""
    above, _, below, further = [*texts[max(index - 1, 0) : index + 3], "", "", ""][:4]
    prose = cues.ends_clause(above) or len(above) > cues.TAIL
    return index > 0 and prose and bool(EDITION.fullmatch(below)) and len(further) > cues.TAIL / 2


def _glued_numbers(
    texts: list[str], offsets: list[int], known: dict[int, SetAside]
) -> dict[int, SetAside]:
    """Page numbers glued to lines, as in "Trading Hours 3". One after a full stop proves them."""
    found: dict[int, SetAside] = {}
    unconfirmed: dict[int, SetAside] = {}
    page, offset = None, 0
    for index, text in enumerate(texts):
        if index in known and known[index].page is not None:
            page, offset, unconfirmed = known[index].page, offsets[index], {}
        glued = GLUED_NUMBER.search(text, max(len(text) - cues.TAIL, 0))
        if page is None or not glued or int(glued[1]) != page + 1:
            continue
        before = text[: glued.start()]
        near = EMPTIEST_PAGE < offsets[index + 1] - offset < FULLEST_PAGE
        if near and cues.last_word(before).lower() not in cues.CITING | cues.DANGLING:
            page, offset = page + 1, offsets[index + 1]
            unconfirmed[index] = SetAside("page number", glued.start(1), page)
            if before.endswith(".") and cues.ends_clause(before):
                found |= unconfirmed
                unconfirmed = {}
    return found


def _neighbours(texts: list[str], known: dict[int, SetAside]) -> dict[int, SetAside]:
    """The lines that recur beside the page numbers, and an addressee and date above one."""
    marks = [index for index, find in known.items() if find.page and not find.start]
    found: dict[int, SetAside] = {}
    for step in (-1, 1):
        live = marks
        for distance in range(1, TALLEST_HEADER + 1):
            beside = [at for mark in live if 0 <= (at := mark + step * distance) < len(texts)]
            counts = Counter(texts[at] for at in beside)
            beside = [
                at
                for at in beside
                if at in known
                or (counts[texts[at]] > max(1, len(marks) // 4) and _may_run(texts[at]))
            ]
            found |= dict.fromkeys(beside, SetAside("running header"))
            live = [at - step * distance for at in beside]
    for mark in marks:
        if _has_edition(texts, mark):
            found[mark + 1] = SetAside("footer")
        if texts[mark][0] in "Pp" and known[mark].page != 1:
            header = range(mark - header_height(texts, mark), mark)
            found |= dict.fromkeys(header, SetAside("running header"))
    return found


def _may_run(text: str) -> bool:
    return (
        0 < len(text) < LONGEST_HEADER
        and not labels.label_length(text)
        and not cues.STANDS_ALONE.match(text)
        and ("©" in text or cues.is_title(text) or not cues.ends_clause(text))
    )


def header_height(texts: list[str], mark: int) -> int:
    """How many lines above a page number give the letter's addressee and date."""
    above = texts[max(mark - TALLEST_HEADER, 0) : mark][::-1]
    height = 0
    for distance, text in enumerate(above, 1):
        if len(text) > LONGEST_HEADER / 2 or cues.ends_clause(text) or labels.label_length(text):
            break
        if ADDRESSEE.match(text) or (distance == 1 and is_date(text)):
            height = distance
    return height


def page_numbers(texts: list[str], finds: dict[int, SetAside]) -> list[int | None]:
    """The page of each line, where the numbers on both sides of it leave no doubt."""
    marks = sorted((at, find.page) for at, find in finds.items() if find.page is not None)
    pages: list[int | None] = [None] * len(texts)
    if not marks:
        return pages
    opens = sum(map(len, texts[: marks[0][0]])) < LONGEST_HEADER
    heads = opens or any(header_height(texts, at) for at, _ in marks)
    # "Page 2" with nothing to tell by may stand at either end of its page.
    if not heads and marks[0][1] != 1 and not BARE_NUMBER.fullmatch(texts[marks[0][0]]):
        return pages
    for (start, before), (stop, after) in pairwise([(-1, 1 if heads else 0), *marks]):
        if after == before + 1:
            pages[start + 1 : stop + 1] = [before if heads else after] * (stop - start)
    start, last = marks[-1]
    if sum(map(len, texts[start:])) < FULLEST_PAGE / 2:
        pages[start + 1 :] = [last if heads else last + 1] * (len(texts) - start - 1)
    return pages
