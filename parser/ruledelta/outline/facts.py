"""The facts of a filing, from its letter. A fact that the letter does not state is None.

A cover sheet lists every regulation, ticked or not, so it gives only the filer, number and date.
"""

import re
from collections.abc import Sequence
from datetime import date
from itertools import islice, takewhile

from ruledelta import labels, vocabulary
from ruledelta.dates import is_day_first
from ruledelta.model import Filing, FilingKind, Section
from ruledelta.outline.filer import exchange_code, find_filer, find_number
from ruledelta.outline.letter import prose, sentences
from ruledelta.sides import document_text, is_marked, own_runs, walk
from ruledelta.timing import Calendar, filed_date, revision_date

# "40.6(a)", "40.2 (a)"; nothing is filed under 40.1 (definitions) or 40.8 (confidentiality)
_REGULATION = re.compile(r"(?<![\d.$,])(40\.(?:[2-6]|10)|41\.2[34])(?![\d%])(?: ?(\([a-z]\)))?")
# "Core Principles 2, 7 and 9", "Core Principle 3 (Title) and 4 (Title)"
_PRINCIPLES = re.compile(
    r"(?i)core principles?:?\s+(?:nos?\.\s*)?"
    r"((?:#?\d\d?\b(?: ?\([^()]{1,80}\))?(?:,? and |, | & )?){1,23})"
)
_PRINCIPLE_COUNT = 23
# The names of the core principles changed with the Dodd-Frank Act.
_PRESENT_NAMES = date(2011, 7, 16)
_OTHER_ENTITY = re.compile(
    r"(?i)(?:DCO|SEF|clearing organization|execution facility)\)?”?\)? core principle"
)
_OPENING_LINES = 40
_HEADING_LINES = 8
_SUBJECT_LINES = 4
# No address or reference line has this many words in lower case.
_PROSE_WORDS = 7
# So many kinds of term, under no letter, make a document a statement of contract terms.
_TERM_KINDS = 3


def read_facts(sections: Sequence[Section]) -> Filing:
    cover, letter = prose(sections, "cover"), _with_fields(prose(sections))
    heading, subject, body = _split(letter)
    # With no letter, or a memo's head alone, the facts stand in the opening of the text.
    opening = [] if body else _opening(sections)
    if not letter and _is_addressed(opening):
        heading, subject, body = _split(_with_fields(opening))
    elif letter:
        body = body or opening
    number, number_line = find_number(subject, [*heading, *cover, *opening[:3]], body[-12:])
    day_first = is_day_first("\n".join([*cover, *letter, *opening]))
    filed = filed_date(cover, [*heading, *subject, *body[:1]], day_first=day_first)
    said = sentences([*body, *subject, *heading])
    effective, first_trade = Calendar(filed, day_first).filing_dates(said)
    regulations = _regulations(subject, said)
    filer = find_filer(
        cover, heading or opening, [*body, *subject, *heading, *opening], number_line
    )
    return Filing(
        kind=_kind(sections, regulations, [*heading, *subject], body, opening),
        filer=filer,
        subject=" ".join(subject) or None,
        submission_number=number,
        filed=filed,
        effective=effective or revision_date(opening),
        first_trade_date=first_trade,
        regulations=regulations,
        core_principles=_core_principles(body, filed),
        exchange=exchange_code(filer),
    )


def _opening(sections: Sequence[Section]) -> list[str]:
    first = [part for part in sections if part.kind == "exhibit"][:1]
    return list(islice(filter(None, document_text(first, "after").split("\n")), _OPENING_LINES))


def _is_addressed(opening: Sequence[str]) -> bool:
    """Whether a text without a greeting opens as a notice or a submission does."""
    heading = takewhile(lambda line: not _is_prose(line), opening[:_HEADING_LINES])
    names = [vocabulary.phrases("filings", key) for key in ("kinds.circular", "heading.addressee")]
    return any(name.search(line) for line in heading for name in names)


def _with_fields(lines: Sequence[str]) -> list[str]:
    """Join each field name that stands alone, such as "Notice Date", to the value under it."""
    name = vocabulary.phrases("filings", "heading.fields")
    result: list[str] = []
    for line in (line.lstrip("•● ") for line in lines):
        if result and name.fullmatch(result[-1].rstrip(":")):
            result[-1] = f"{result[-1].rstrip(':')}: {line}"
        else:
            result.append(line)
    return result


def _split(letter: Sequence[str]) -> tuple[list[str], list[str], list[str]]:
    """The lines above the body that are not the subject, the subject, and the body."""
    greets = vocabulary.phrases("structure", "letter.salutation")
    about = re.compile(rf"{vocabulary.choice('structure', 'letter.subject')}\s*:\s*", re.IGNORECASE)
    opening = letter[:_OPENING_LINES]
    start = next((i for i, line in enumerate(opening) if about.match(line)), None)
    end = next((i for i, line in enumerate(opening) if greets.match(line)), None)
    if end is None or (start is not None and start > end):
        prose_lines = (i for i, line in enumerate(letter) if _is_prose(line) and i != start)
        end = next(prose_lines, len(letter))
    if start is None or start > end:
        return list(letter[:end]), [], list(letter[end:])
    stop = start + 1
    while stop < min(end, start + _SUBJECT_LINES) and not re.search(r"\w: ", letter[stop]):
        stop += 1
    subject = [about.sub("", letter[start], count=1), *letter[start + 1 : stop]]
    return [*letter[:start], *letter[stop:end]], subject, list(letter[end:])


def _is_prose(line: str) -> bool:
    return sum(word.islower() for word in line.split()) >= _PROSE_WORDS and not labels.is_title(
        line, 60
    )


def _regulations(subject: Sequence[str], body: Sequence[str]) -> list[str]:
    """Those in the subject, and in the sentences by which the exchange submits or certifies."""
    cites, acts, past = (
        vocabulary.phrases("filings", f"regulations.{key}") for key in ("cites", "acts", "past")
    )
    acting = (s for s in body if acts.search(s) and not past.search(s))
    texts = [*subject, *(s for s in acting if "§" in s or cites.search(s))]
    found = dict.fromkeys(m[1] + (m[2] or "") for text in texts for m in _REGULATION.finditer(text))
    return [name for name in found if not any(other.startswith(f"{name}(") for other in found)]


def _kind(
    sections: Sequence[Section],
    regulations: Sequence[str],
    heading: Sequence[str],
    body: Sequence[str],
    opening: Sequence[str],
) -> FilingKind:
    def says(kind: str, texts: Sequence[str]) -> bool:
        return any(map(vocabulary.phrases("filings", f"kinds.{kind}").search, texts))

    routes: dict[str, FilingKind] = vocabulary.load("filings")["routes"]
    if says("notification", heading):
        return "notification"
    for regulation in regulations[:1]:
        return next(kind for route, kind in routes.items() if regulation.startswith(route))
    if says("circular", [*heading, *opening[:3]]):
        return "circular"
    kinds: tuple[FilingKind, ...] = ("product_certification", "rule_amendment")
    for texts in (heading, body[:3]):
        for kind in kinds:
            if says(kind, texts):
                return kind
    return "other" if heading else _kind_without_letter(sections, says("rulebook", opening[:8]))


def _kind_without_letter(sections: Sequence[Section], is_titled_rulebook: bool) -> FilingKind:
    everything = [section for section, _ in walk(sections)]
    if any(s.doubts or is_marked(own_runs(s)) for s in everything):
        return "rule_amendment" if any(s.kind == "rule" for s in everything) else "other"
    chapters = sum(section.kind == "chapter" for section in everything)
    if chapters > 1 or (is_titled_rulebook and chapters):
        return "rulebook"
    terms = vocabulary.phrases("filings", "kinds.contract_terms")
    stated = {term.lower() for term in terms.findall(document_text(sections, "after"))}
    return "contract_terms" if len(stated) >= _TERM_KINDS else "other"


def _core_principles(body: Sequence[str], filed: date | None) -> list[int]:
    found = {
        int(number)
        for line in body
        for match in _PRINCIPLES.finditer(line)
        for number in re.findall(r"\d+", re.sub(r"\([^()]*\)", "", match[1]))
    }
    first = next((i for i, line in enumerate(body) if "core principle" in line.lower()), len(body))
    if (not filed or filed >= _PRESENT_NAMES) and not any(map(_OTHER_ENTITY.search, body)):
        for number in vocabulary.load("filings")["principles"]:
            name = vocabulary.phrases("filings", f"principles.{number}")
            if any(_names_principle(name, line) for line in body[first:]):
                found.add(int(number))
    return sorted(number for number in found if 0 < number <= _PRINCIPLE_COUNT)


def _names_principle(name: re.Pattern[str], line: str) -> bool:
    """A principle is named in capitals, to head a paragraph or where principles are spoken of."""
    return any(
        match[0][0].isupper()
        and (not any(map(str.isalpha, line[: match.start()])) or "principle" in line.lower())
        for match in name.finditer(line)
    )
