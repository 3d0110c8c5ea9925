"""How exchanges number and head their rules: labels, titles, citations and elisions.

Everything here looks at one string. Which unit a label belongs under is the outline's business.
"""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from ruledelta import vocabulary

_NUMERALS = (
    *((1000, "m"), (900, "cm"), (500, "d"), (400, "cd"), (100, "c"), (90, "xc"), (50, "l")),
    *((40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i")),
)


def _words(key: str) -> str:
    return f"(?i:{vocabulary.choice('structure', f'label.{key}')})"


def _ordinal(name: str) -> str:
    """A group of this name for "12", "iv", "B" or "aa", but not for a word such as "of"."""
    letter = f"(?P<{name}_letter>[A-Za-z])(?P={name}_letter)?"
    return rf"(?P<{name}>\d{{1,3}}|[ivx]{{1,7}}|[IVX]{{1,7}}|{letter})"


def roman(value: int) -> str:
    """14 gives "xiv"."""
    text = ""
    for worth, numeral in _NUMERALS:
        repeats, value = divmod(value, worth)
        text += numeral * repeats
    return text


# The numerals that label items, each at the index of its value. "l" is far likelier a letter.
ROMANS = [roman(value) for value in range(40)]

# 406, 404A, 972.06, 12B01.C, 18.A.047, 1184102.B, XI-4
_NUMBER = (
    r"(?:[IVX]{1,5}-\d{1,4}|\d{1,7}(?:[A-Z]{1,2}\d{0,3})?)"
    r"(?:\.(?:\d{1,4}[A-Z]?|[A-Z](?![A-Za-z]))){0,4}"
)
_TOKEN = r"\d{1,3}|[ivx]{1,7}|[IVX]{1,7}|[A-Za-z]{1,2}"
_PATH = rf"(?:\((?:{_TOKEN})\)){{0,8}}"
_OWNER = r"(?:[A-Z][A-Za-z]{1,11} ){0,3}?"
_END = r"(?:[.:]?\s*[-–—]\s+|[.:]?\s+|[.:]?$|\.?[–—]|\.(?=[A-Z][a-z]))"

# "XYZ Rule 588.H – ", "7102. "
_RULE = re.compile(
    rf"(?:(?P<keyword>{_OWNER}{_words('rule')})\s*(?:No\.\s?)?)?(?P<id>{_NUMBER}{_PATH})(?P<end>{_END})"
)
_CHAPTERS = re.compile(r"(?:\d{1,4}[A-Z]{0,2}[\s,/]*){1,12}")
# "Chapter 71 ", "XYZ Rulebook Chapter 5: "
_CHAPTER = re.compile(rf"{_OWNER}{_words('chapter')}\s+(?P<id>\d{{1,4}}[A-Z]{{0,2}}|[IVX]+){_END}")
# "Exhibit A – ", "APPENDIX 2"
_EXHIBIT = re.compile(rf"{_words('exhibit')}\s+(?P<id>(?:[A-Z]|\d\d?|[IVX]+)(?:-\d)?){_END}")
# "(a) ", "1. ", "1.a. ", "No. 2. ", "b) ", ".01 "
_ITEM = re.compile(
    rf"(?:\({_ordinal('paren')}\)\.?(?=[\s(A-Z“\"]|\d\.\s|$)"
    rf"|(?:No\.\s(?=\d)|\d\d?\.(?=[a-z]\.\s))?{_ordinal('dot')}\.(?:—|(?=\s|$))"
    rf"|{_ordinal('half')}\)(?=\s|$)|\.(?P<note>\d\d)(?=\s+[A-Z]))\s*"
)
# "99. ", "[100.] "
_LIST_NUMBER = re.compile(r"\[?(\d{2,3})\.\]?(?:\s|$)")
# A list may skip the numbers of a few withdrawn items.
_LIST_GAP = 3
_RANGE_END = rf"\((?:{_TOKEN})\)|(?:{_NUMBER}|{_TOKEN})\b\.?"
# "(c) – (e) ", "Rules 1.1 through 12.72 "
_RANGE = re.compile(
    rf"(?:(?P<keyword>(?i:rules?))\s)?(?P<first>{_RANGE_END})\s*(?:[-–—]+|through|to|and|&)\s*"
    rf"(?:(?i:rule)\s)?(?P<last>{_RANGE_END})[.:]?\s*"
)
_NAMES = vocabulary.load("structure")["label"]["named"]
# "Policy and Procedure III", "Resolution No. 2"
_NAMED = (
    rf"(?P<name>{'|'.join(_words(f'named.{name}') for name in _NAMES)})"
    r"\s(?:No\.\s?)?(?P<number>[IVXL]{1,7}|\d{1,3})\b"
)
_NAMED_HEADING = re.compile(rf"{_OWNER}{_NAMED}{_END}")
BULLETS = "•●○◦▪■□☐☒☑·‣⁃➢►▸❖✓"
# "(a)(1)", "(4A)", "iv)", "6302.B.", and "972.06" before a title
_ANY_LABEL = (
    rf"(?:(?:\((?:{_ordinal('paren')}|\d{{1,3}}[A-Za-z]|[a-z]-\d)\)){{1,8}}\.?"
    rf"|(?:{_ordinal('dot')}|\d{{1,3}}[A-Za-z])[.)]"
    rf"|{_NUMBER}(?:\.[a-z])?\.|(?=\d+\.){_NUMBER}(?= +[A-Z\[]|$))"
)
# Up to three labels, old ones in brackets, as in "[(C)] (D)"; or a bullet. Not "p.m." or "U.S."
_LINE_LABEL = re.compile(
    r"(?![ap]\.m\.|[AP]\.M\.|e\.g\.|i\.e\.|[UN]\.[SKWY]\.|pp\.|ss\.)"
    rf"(?! )(?:(?: ?\[?{_ANY_LABEL}\]?){{1,3}}(?= |$)"
    rf"|[{BULLETS}]|[-–*+o§](?= [^*\d$]|$))"
)
_UNITS = [
    *map(_words, ("rule", "chapter", "exhibit", *(f"named.{name}" for name in _NAMES))),
    f"(?i:{vocabulary.choice('layout', 'other_units')})",
]
# "Rule 406.", "CHAPTER 14", "Exhibit A", at the start of a line
NAMED_LABEL = re.compile(
    rf"\[?(?=[A-Z])(?:{'|'.join(_UNITS)})\.? ?(?:No\. )?"
    r"(?:\d[\w.-]*|(?<= )(?:[A-Z](?:-\d+)?|[IVXL]+)\b\.?)(?=[ :\]]|$)"
)
_NAMED_CITATION = re.compile(_NAMED)
_YEAR_OR_ORDINAL = re.compile(r"(?:19|20)\d\d|\d+(?:ST|ND|RD|TH)")
_CITED = re.compile(rf"{_NUMBER}{_PATH}")
# "Rules 406(a), 407 and 12.3 (c)"
_CITATION = re.compile(
    rf"\b(?i:rules?)\s+(?:No\.\s)?({_NUMBER}\.?{_PATH}(?:\s?\([“\"][^()]{{1,120}}\))?"
    rf"(?:,?\s(?:and\s|or\s|&\s)?(?=\d{{3}}|\d+\.\d){_NUMBER}\.?{_PATH}"
    rf"(?:\s?\([“\"][^()]{{1,120}}\))?){{0,30}})"
)
_QUOTED_TITLE = re.compile(r"\([“\"][^()]*\)")
_ELISION = re.compile(r"[\[(]?(?:(?:\*\s*){3,}|(?:\.\s*){3,}|…+)[\])]?")
_NO_CHANGE = re.compile(rf"[\[(]?\s*{_words('no_change')}\s*\.?[\])]?\.?")
_MINOR = re.compile(_words("minor"))
_SIZE = re.compile(_words("sizes"))
# "shall" in "Members shall pay": one such word settles that a text is no strict title
_SENTENCE_WORD = re.compile(rf"(?<=[a-z] )(?!{_words('minor')} )[a-z]+ ")
_WORD = re.compile(r"[^\W\d_][\w'’/-]*")
# The stop after a run-in title, but not the one in "U.S." or "8:30".
_TITLE_STOP = re.compile(
    r"(?<![. ][A-Z])(?<!\bNo)(?<!\bInc)(?:\.?\s?[–—](?=\s?[A-Z])|[.:](?=\s|$))"
)
_TITLE_WORDS = 14
_HEADING_WORDS = 30


class Label(NamedTuple):
    """A label at the start of a paragraph. `end` is where the words after it begin."""

    kind: Literal["exhibit", "chapter", "rule", "paren", "dot", "half", "note"]
    token: str
    end: int
    # The other end of a range such as "(c) - (e)".
    last: str | None = None


def label_length(text: str) -> int:
    """The length of the labels or the bullet that open a line, or 0."""
    found = _LINE_LABEL.match(text)
    return found.end() if found else 0


def is_label(text: str) -> bool:
    return 0 < label_length(text) == len(text)


def exhibit_label(text: str) -> Label | None:
    match = _EXHIBIT.match(text)
    if match and _opens_heading(text[match.end() :]):
        return Label("exhibit", match["id"], match.end())
    return None


def heading_label(text: str, *, styled: bool = False) -> Label | None:
    """The number of a chapter or rule that `text` heads, as opposed to one that it merely cites.

    `styled` says that the paragraph is set as a heading, so a bare number needs no final dot.
    """
    match = _CHAPTER.match(text)
    # "Rulebook Chapter 71 71A" is a row of a chart.
    if match and _opens_heading(rest := text[match.end() :]) and not _CHAPTERS.fullmatch(rest):
        return Label("chapter", match["id"], match.end())
    if (match := _NAMED_HEADING.match(text)) and _opens_heading(text[match.end() :]):
        return Label("rule", _named_id(match), match.end())
    if not (match := _RULE.match(text)):
        return None
    number, rest, stopped = match["id"], text[match.end() :], match["end"].strip() != ""
    titled = _opens_heading(rest) or run_in_title(rest) > 0 or is_no_change(rest)
    sentence = stopped and (rest.lstrip('[“"')[:1].isupper() or item_label(rest) is not None)
    if match["keyword"]:
        found = titled or (sentence and " " not in match["keyword"])
    elif number[0] == "0" or not rest:
        found = False
    elif "." in number or "-" in number:
        found = (titled and not rest[0].isdigit()) or sentence
    else:
        is_coded = len(number) >= 5 and rest.isupper() and rest[0].isalpha()
        stands_out = stopped or ((styled or is_coded) and not _YEAR_OR_ORDINAL.fullmatch(number))
        found = len(number) >= 3 and ((titled and stands_out) or sentence)
    return Label("rule", number, match.end()) if found else None


def series_name(text: str) -> str | None:
    """The name by which the units under a heading such as "Resolutions" are cited."""
    patterns = ((name, vocabulary.phrases("structure", f"label.named.{name}")) for name in _NAMES)
    return next((name for name, pattern in patterns if pattern.match(text)), None)


def _named_id(match: re.Match[str]) -> str:
    return f"{series_name(match['name'])} {match['number']}"


def item_label(text: str) -> Label | None:
    """The label of a lettered or numbered paragraph, or of a range of them that is left out."""
    if not (match := _ITEM.match(text)):
        return None
    kinds: tuple[Literal["paren", "dot", "half", "note"], ...] = ("paren", "dot", "half", "note")
    kind = next(kind for kind in kinds if match[kind])
    return Label(kind, match[kind], match.end())


def previous_labels(label: str) -> list[str]:
    """The labels that this one may follow in a list: "(v)" gives "(iv)" and "(u)"."""
    name = label.strip("[]().")
    earlier = []
    if name.lower() in ROMANS[2:]:
        numeral = ROMANS[ROMANS.index(name.lower()) - 1]
        earlier.append(numeral if name.islower() else numeral.upper())
    if name.isdecimal():
        earlier.append(str(int(name) - 1))
    elif len(name) == 1:
        earlier.append(chr(ord(name) - 1))
    return [label.replace(name, before) for before in earlier]


def long_list_items(texts: Iterable[str]) -> set[int]:
    """Which paragraphs carry a numbered list past 99, where "100." would pass for a rule."""
    found = set()
    last = 0
    for index, text in enumerate(texts):
        number = int(match[1]) if (match := _LIST_NUMBER.match(text)) else 0
        if number >= 100 and 0 < number - last <= _LIST_GAP:
            found.add(index)
        if index in found or 100 - _LIST_GAP <= number < 100:
            last = number
    return found


def range_label(text: str) -> Label | None:
    """The two ends of "(c) - (e) No change." or "7103. - 7105. [Unchanged]"."""
    if not (match := _RANGE.match(text)) or not is_no_change(text[match.end() :]):
        return None
    first, last = (match[name].strip("().") for name in ("first", "last"))
    if first[0].isdigit() and (match["keyword"] or len(first) >= 3):
        return Label("rule", first, match.end(), last)
    return Label("paren" if "(" in match["first"] else "dot", first, match.end(), last)


def is_title(text: str, limit: int = _TITLE_WORDS, *, strict: bool = False) -> bool:
    """Whether `text` is short and capitalised as a title is, but for a slip unless `strict`."""
    if len(text) > 15 * limit:
        return False
    if strict and _SENTENCE_WORD.search(text):
        return False
    words = _WORD.findall(text)
    words = words[1:] if len(words) > 1 and _SIZE.fullmatch(words[0]) else words
    lower = [word for word in words if word.islower() and not _MINOR.fullmatch(word)]
    slips = 0 if strict else len(words) // 6
    return 0 < len(words) <= limit and not words[0].islower() and len(lower) <= slips


def run_in_title(text: str) -> int:
    """The length of a title, with its stop, that opens `text`; 0 if there is none."""
    stop = _TITLE_STOP.search(text, 0, 15 * _TITLE_WORDS)
    if stop and text[0].isalnum() and is_title(text[: stop.start()]):
        return 0 if _MINOR.fullmatch(text[: stop.start()].split()[-1]) else stop.end()
    return 0


def _opens_heading(rest: str) -> bool:
    return not rest or is_title(rest, _HEADING_WORDS)


def is_elision(text: str) -> bool:
    """Whether `text` is a row of stars or dots that stands for text left out."""
    return _ELISION.fullmatch(text) is not None


def is_no_change(text: str) -> bool:
    """Whether `text` says that a unit is left out because it does not change."""
    return len(text) < 120 and _NO_CHANGE.fullmatch(text) is not None


def find_citations(text: str) -> list[str]:
    """The ids of the rules that `text` cites, as in "Rules 406(b)(iii) and 588.H."."""
    return [cited for _, ids in citation_lists(text) for cited in ids]


def citation_lists(text: str) -> list[tuple[int, list[str]]]:
    """Each list of cited rules in `text`, with the place where it starts."""
    return [
        (match.start(), _CITED.findall(_QUOTED_TITLE.sub("", match[1]).replace(".(", "(")))
        for match in _CITATION.finditer(text)
    ] + [(match.start(), [_named_id(match)]) for match in _NAMED_CITATION.finditer(text)]
