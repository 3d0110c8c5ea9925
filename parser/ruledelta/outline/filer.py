"""Who filed, and under what number."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from ruledelta import vocabulary

_WORD = r"(?:[A-Z][\w&’'-]*+(?<!U)|U\.S\.)"
# "and" joins two kinds of market, as in "Grain and Dairy Exchange", but not two exchanges.
_JOINT = r"(?:of the |of |OF |& |(?<!Exchange )(?<!Trade )(?<![A-Z] )and (?=\w+ Exchange))"
_LEGAL_FORM = r"(?:Inc\b\.?|INC\b\.?|Limited\b|LLC\b|L\.L\.C\.|L\.P\.|LP\b|Ltd\b\.?)"
# "The Board of Trade of the City of Example, Inc. (“EBOT” or the “Exchange”)"
_NAME = re.compile(
    rf"(?<![\w.-])(?P<name>{_WORD}(?: {_JOINT}?{_WORD}){{0,9}}?"
    rf"(?:,? (?P<form>{_LEGAL_FORM})|(?! {_JOINT}?[A-Z]|, {_LEGAL_FORM})))"
    r"(?:,? \((?P<aliases>[^()]{1,80})\))?"
)
_ARTICLE = re.compile(r"^(?:(?:The|THE|Re|RE|Dear|Board of \w+ors of(?: the)?) )+")
# "XYZ-2024-07", "24-117", "2022-19E", "RG04-110", "09.123"; never a regulation such as 40.6
_NUMBER = (
    r"(?!4[01]\.\d\d?\b|\d+/\d+/)"
    r"(?-i:(?:[A-Z]{1,8}[- ]?){0,2}\d{2,8}(?:(?:[-–./]|[-–][A-Z]{1,4}[-–]?)\d{1,5}){0,3}[A-Z]{0,3})"
)
# What comes and goes in the ways that one name is written.
_LEFT_OUT = re.compile(r"\b(?:THE|OF|AND|INC|L\.?L\.?C|L\.?P|LTD|LIMITED|CORP|CO|PLC|U\.?S)\b|['’]")
_KINDS = ("BOARD", "TRADE", "EXCHANGE", "CITY")
_CODE_LETTERS = 12
_LETTERHEAD_LINES = 2


def find_filer(
    cover: Sequence[str], heading: Sequence[str], letter: Sequence[str], number_line: str
) -> str | None:
    """Of several exchanges named, the filer is the one in the number, or else at the head."""
    field = vocabulary.phrases("filings", "filer.field")
    stated = [line[match.end() :] for line in cover if (match := field.match(line))]
    names = [
        match for text in (*stated, *letter) for match in _NAME.finditer(text) if _may_file(match)
    ]
    if not names:
        known = vocabulary.phrases("filings", "filer.known")
        return next((match[0] for text in letter if (match := known.search(text))), None)
    prefix = set(re.findall(r"\b[A-Z]{2,}\b", number_line))

    letterhead = " ".join(heading[:_LETTERHEAD_LINES]).casefold()

    def rank(match: re.Match[str]) -> tuple[bool, ...]:
        aliases = set(re.findall(r"\w+", match["aliases"] or ""))
        is_exchange = bool(aliases & {"Exchange", "Exchanges"})
        is_at_head = _ARTICLE.sub("", match["name"]).split(",")[0].casefold() in letterhead
        return bool(aliases & prefix), is_exchange, is_at_head, bool(match["form"])

    return _ARTICLE.sub("", max(names, key=rank)["name"])


def _may_file(match: re.Match[str]) -> bool:
    name = _ARTICLE.sub("", match["name"])
    if vocabulary.phrases("filings", "filer.others").search(name) or " " not in name:
        return False
    is_venue = vocabulary.phrases("filings", "filer.kinds").search(name)
    return bool(match["form"] or is_venue or "Exchange" in (match["aliases"] or ""))


def exchange_code(filer: str | None) -> str | None:
    """The filer's MIC, or else a code made from its name: "Acme Grain Exchange" is ACME-GE."""
    for code in vocabulary.load("filings")["exchanges"] if filer else ():
        if vocabulary.phrases("filings", f"exchanges.{code}").search(filer or ""):
            return str(code)
    name = _LEFT_OUT.sub(" ", unicodedata.normalize("NFKD", filer or "").upper())
    words = sorted(re.findall(r"[A-Z\d]+", name), key=lambda word: word in _KINDS)
    initials = "".join(word[0] for word in words[1:])
    return f"{words[0][:_CODE_LETTERS]}-{initials}".rstrip("-") if words else None


def find_number(
    subject: Sequence[str], heading: Sequence[str], body: Sequence[str]
) -> tuple[str | None, str]:
    """The submission number, and the words round it."""
    return (
        _number("submission", subject)
        or _number("cue", [*subject, *heading])
        or _number("heading", [*subject, *heading, *map(" ".join, pairwise(heading))])
        or _number("cue", body)
        or (None, "")
    )


def _number(key: str, lines: Sequence[str]) -> tuple[str, str] | None:
    cue = vocabulary.choice("filings", f"number.{key}")
    pattern = re.compile(rf"(?<!\w){cue}\s*[:#]?\s*[:#]?\s*({_NUMBER})(?![\w/])", re.IGNORECASE)
    for line in lines:
        for match in pattern.finditer(line):
            if not match[1].isdigit() or "#" in match[0] or re.search(r"(?i)no\.|number", match[0]):
                return match[1].replace("–", "-"), line[max(match.start() - 12, 0) : match.end()]
    return None
