"""Gathers every naming of a product from the passages, and freezes them into the filing's list."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from ruledelta.dates import find_dates
from ruledelta.model import CodeUse, Filing
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.context.roles import role_head, role_of
from ruledelta.terms.context.words import plain_words
from ruledelta.terms.products.catalogue import (
    DEFINED,
    IN_HEADING,
    IN_PASSING,
    Catalogue,
    Spelling,
)
from ruledelta.terms.products.codes import (
    CODE,
    Codes,
    codes_in,
    family_names,
    gloss_of,
    labelled_codes,
)
from ruledelta.terms.products.families import settle_families, without_families
from ruledelta.terms.products.mentions import Mentions, Products
from ruledelta.terms.products.names import (
    KIND,
    SIZES,
    find_names,
    heading_name,
    is_distinctive,
    is_topic,
    kind_of,
    name_words,
    tidy,
    without_lead,
    without_trade_type,
)
from ruledelta.terms.products.roster import Roster

# Without one of these a passage names no product, and needs no closer look.
_MAY_NAME = re.compile(
    r"(?i:future|option|swap|forwards|(?:binary|spread|event) contract)|[\w)] Contract|\?[”\"]"
)
_DEFINING = {"contract_size", "multiplier", "source_agency", "settlement_value"}
# " (RY)" after a short name such as "Rye", but not after "Rye Index"
_BARE_CODE = re.compile(r"(?<!Index)(?<!Rate) \(([A-Z][A-Z\d]{1,4})\)(?! [A-Z])")
_LAST_BRACKETS = re.compile(r"(?: ?\([^()]*\))+\W*$")
# A name after these is that of what a product settles to, which may be another exchange's.
_REFERENCE = re.compile(
    r"(?i)\b(?:settlement (?:price|value)|underlying|floating price)\b.*\b(?:of|is) (?:the )?$"
)


def discover(passages: Sequence[Passage], filing: Filing) -> Roster:
    """`passages` are those of both sides, so a product that is struck out is known too."""
    catalogue, codes = Catalogue(), _codes_of_cells(passages)
    spellings = [
        spelling
        for position, passage in enumerate(passages)
        for spelling in _spellings(passage, position, codes.get(passage, {}))
    ]
    defined = {name.casefold() for passage in passages for name, *_ in family_names(passage.text)}
    # An exchange may be called "Acme Energy Futures".
    defined.add((filing.filer or "").casefold().split(",")[0])
    spellings = [item for item in spellings if item.codes or item.name.casefold() not in defined]
    spellings = without_families(spellings, passages)
    late = []
    spellings.sort(key=_precedence)
    for spelling in spellings:
        if _is_list(spelling, catalogue):
            continue
        if _is_code(spelling, catalogue):
            late.append(spelling)
        elif kind_of(spelling.name) or spelling.codes or "Contract" in spelling.name:
            catalogue.add(spelling)
    # "Butter" in a column of contracts is a product only if it is short for none.
    mentions = Mentions(catalogue, {})
    for spelling in spellings:
        if not kind_of(spelling.name) and not _is_known(spelling.name, mentions):
            catalogue.add(spelling)
    if not any(listing.firmness > IN_PASSING for listing in catalogue.listings):
        for spelling in _unnamed_kinds(passages, is_alone=len(catalogue.listings) < 2):
            catalogue.add(spelling)
    mentions = Mentions(catalogue, {})
    for passage in passages:
        _add_loose_codes(passage, catalogue, mentions)
    # "AB futures" is a product of its own only if no other has that code.
    for spelling in late:
        if not _is_of_its_chapter(spelling, passages, catalogue, mentions):
            catalogue.add(_spelled_out(spelling, catalogue))
    families = settle_families(catalogue, passages)
    return Roster(catalogue.listings, Mentions(catalogue, families), passages, filing)


def _spelled_out(spelling: Spelling, catalogue: Catalogue) -> Spelling:
    """ "AB options" are the options on the futures whose code is AB, or else have that code."""
    code = next(iter(name_words(spelling.name))).upper()
    owners = catalogue.by_code.get(code, [])
    if (
        owners
        and kind_of(spelling.name) == "option"
        and all(item.kind == "futures" for item in owners)
    ):
        return spelling._replace(name=f"Options on {owners[0].name}")
    return (
        spelling
        if catalogue.holding(name_words(spelling.name))
        else spelling._replace(codes={code: None})
    )


def _code_cell(passage: Passage) -> tuple[Codes, bool] | None:
    """The codes of a cell that is headed as codes, and whether that head is its column's."""
    head = role_head(passage) if passage.is_whole and role_of(passage) == "code" else None
    return (codes_in(passage.text, head.text), head in passage.headed("column")) if head else None


def _codes_of_cells(passages: Sequence[Passage]) -> dict[Passage, Codes]:
    """For each cell with a name, the codes in its row, or in its column if products run across."""
    found: dict[Passage, Codes] = {}
    for passage in passages:
        if not (cell := _code_cell(passage)) or not passage.spot:
            continue
        names = passage.headed("column")[:1]
        if cell[1]:
            row = [p for p in passage.headed("row", "beside") if p.spot and _cell_name(p)]
            column = passage.spot.column
            # Of two names in one row, a code is that of the one before it.
            distance = {p: abs(p.spot.column - column + 0.1) for p in row if p.spot}
            is_first = (
                bool(row) and role_of(passage.headed("row")[0] if column else passage) == "code"
            )
            ordered = sorted(
                row,
                key=lambda p: (bool(p.spot and (p.spot.column > column) != is_first), distance[p]),
            )
            names = [
                p
                for p in row
                if p.spot and ordered[0].spot and p.spot.column == ordered[0].spot.column
            ]
        for name in names:
            found.setdefault(name, {}).update(cell[0])
    return found


def _cell_name(cell: Passage) -> str | None:
    text = " ".join(cell.text.split())
    if any("underlying" in head.words.folded for head in cell.headed("row", "column")):
        return None
    if name := heading_name(text):
        return name
    name, head = tidy(text), role_head(cell)
    if not head or role_of(cell) != "name" or not cell.spot or cell.spot.is_head:
        return None
    # Under "Contract", with names across the top, stand the labels of the rows.
    is_label = cell.spot.column == 0 and any(heading_name(p.text) for p in head.headed("beside"))
    is_list = re.search(r", | and |[:;]", re.sub(r"\([^()]*\)", "", name))
    is_general = plain_words(name)[:1] in (("all",), ("any",), ("total",))
    return (
        name
        if is_distinctive(name) and not (is_label or is_list or is_general or is_topic(name))
        else None
    )


def _spellings(passage: Passage, position: int, codes: Codes) -> Iterator[Spelling]:
    text, spot = " ".join(passage.text.split()), passage.spot
    if not _MAY_NAME.search(text) and not (spot and role_of(passage) == "name"):
        return
    name = None
    if passage.is_whole or passage.is_heading:
        name = _cell_name(passage) if spot else heading_name(text)
    if name:
        name, use = without_trade_type(name)
        gloss = gloss_of(text, 0, len(_LAST_BRACKETS.sub("", text)))
        own = _used_for(codes or gloss.codes, use)
        is_chapter = passage.section.kind == "chapter" and passage.view.place.part == "title"
        chapters = [
            cell.text for cell in passage.headed("row", "beside") if role_of(cell) == "chapter"
        ]
        chapters += (passage.section.id or "").split()[-1:] if is_chapter else gloss.chapters
        is_defined = own or is_chapter or (role_of(passage) == "name" and kind_of(name))
        firmness = (
            DEFINED if is_defined else IN_HEADING if kind_of(name) or not spot else IN_PASSING
        )
        list_of = spot.table if spot else "chapters" if is_chapter else "headings"
        spelling = Spelling(name, firmness, position, list_of, own, gloss.aliases, chapters)
        yield from _of_each_kind(spelling, passage) or [spelling]
        return
    for found in find_names(passage.text):
        name, use = without_trade_type(found.text)
        gloss = gloss_of(passage.text, found.start, found.end)
        if kind_of(name) or gloss.codes or len(name_words(name)) > 1:
            is_defined = (
                gloss.codes or gloss.chapters or any(map(name_words, gloss.aliases))
            ) and not _REFERENCE.search(passage.text, 0, found.start)
            firmness = DEFINED if is_defined or name.endswith("?") else IN_PASSING
            yield Spelling(
                name, firmness, position, passage.block, _used_for(gloss.codes, use), *gloss[1:]
            )


def _used_for(codes: Codes, way: str | None) -> Codes:
    """The code of "BTIC on Acme Futures" is the futures' BTIC code."""
    uses: dict[str | None, CodeUse] = {"btic": "btic", "tas": "tas"}
    return {code: uses.get(way, use) for code, use in codes.items()}


def _is_known(name: str, mentions: Mentions) -> bool:
    found = mentions.each(name)
    said = {word for mention in found for word in plain_words(name[mention.start : mention.end])}
    return bool(found) and SIZES.isdisjoint(name_words(name) - said)


def _add_loose_codes(passage: Passage, catalogue: Catalogue, mentions: Mentions) -> None:
    """Gives "Code: AB", or a code cell with no name beside it, to the product that it is under."""
    for mention in mentions.each(passage.text) if "(" in passage.text else ():
        gloss = _BARE_CODE.match(passage.text, mention.end)
        is_new = gloss and gloss[1] not in catalogue.by_code and len(mention.products) == 1
        if gloss and is_new and mention.how == "part" and not mention.products[0].codes:
            catalogue.add_codes(mention.products[0], codes_in(gloss[1]))
    cell = _code_cell(passage)
    is_column = bool(cell and cell[1])
    for start, codes in [(0, cell[0])] if cell else labelled_codes(passage.text):
        # Futures and their options may share the code of a cell that spans both.
        is_shared = passage.spot and passage.spot.is_wide
        new = {
            code: use for code, use in codes.items() if code not in catalogue.by_code or is_shared
        }
        owners = _owners(passage, start, mentions, is_column=is_column) if new else ()
        if not owners and not is_column:
            owners = tuple(catalogue.listings[:2])
        for owner in owners if len(owners) == 1 or is_shared else ():
            catalogue.add_codes(owner, new)
            owner.firmness = DEFINED if new else owner.firmness
        is_bare = is_column and not any(map(str.islower, passage.text))
        if is_bare and not owners and new == codes and passage.spot and not passage.spot.is_wide:
            for code, use in new.items():
                catalogue.add(
                    Spelling(code, DEFINED, len(catalogue.listings) << 20, code, {code: use})
                )


def _owners(passage: Passage, start: int, mentions: Mentions, *, is_column: bool) -> Products:
    if own := [m for m in mentions.each(passage.text) if m.end <= start and m.how != "lower"]:
        return own[-1].products
    groups = [passage.headed("row", "beside")]
    if not is_column:
        others = (*passage.headed("banner"), *passage.headings(), *islice(passage.earlier(), 4))
        groups = [passage.headed("column"), *([other] for other in (*others, *passage.titles))]
    for group in groups:
        found = [m for other in group for m in mentions.lists(other.text) if m.how != "lower"]
        if found:
            return tuple(dict.fromkeys(item for mention in found for item in mention.products))
    return ()


def _of_each_kind(spelling: Spelling, cell: Passage) -> list[Spelling]:
    """The row "Rye", with values under "Futures" and under "Options", is of two products."""
    valued = (other for other in cell.headed("beside") if re.search(r"\d", other.text))
    heads = (head.text.title() for other in valued for head in other.headed("column"))
    kinds = [head for head in dict.fromkeys(heads) if head in ("Futures", "Options")]
    name, _, bracket = spelling.name.partition(" (")
    codes = spelling.codes or codes_in(bracket)
    return [
        spelling._replace(
            name=f"{name} {kind}", firmness=DEFINED, codes=codes if kind == "Futures" else {}
        )
        for kind in kinds
        if not kind_of(name)
    ]


def _unnamed_kinds(passages: Sequence[Passage], *, is_alone: bool) -> Iterator[Spelling]:
    """A chapter that states a tick and a size is a product's, though its title has no "Futures".

    So is a sheet of terms under one heading, if the filing names no other product.
    """
    fields: defaultdict[Passage, set[str]] = defaultdict(set)
    sheet = [first for first in passages[:1] if first.is_heading and is_alone]
    for passage in passages:
        chapters = [title for title in passage.titles if title.section.kind == "chapter"]
        for title in chapters[:1] or sheet:
            fields[title].update(passage.words.names("field"))
    for title, found in fields.items():
        name = without_lead(title.text)
        is_name = is_distinctive(name) and not (is_topic(name) or KIND.search(name))
        if is_name and "tick_size" in found and found & _DEFINING and not find_dates(name):
            codes: Codes = {name: None} if CODE.fullmatch(name) else {}
            yield Spelling(name, DEFINED, passages.index(title), "chapters", codes)


def _is_list(spelling: Spelling, catalogue: Catalogue) -> bool:
    """ "Rye and Oat Futures" is no third product."""
    parts = [] if spelling.codes else spelling.name.split(" and ")
    return (
        len(parts) > 1
        and all(catalogue.holding(name_words(part)) for part in parts)
        and not catalogue.holding(name_words(spelling.name))
    )


def _precedence(spelling: Spelling) -> tuple[int, bool, bool, int]:
    may_be_list = " and " in spelling.name and not spelling.codes
    is_chapter = spelling.list_of == "chapters"
    return -spelling.firmness, may_be_list, not is_chapter, -len(name_words(spelling.name))


def _is_of_its_chapter(
    spelling: Spelling, passages: Sequence[Passage], catalogue: Catalogue, mentions: Mentions
) -> bool:
    """Letters that are no known code, in a product's own chapter, are that chapter's short name."""
    chapters = (t for t in passages[spelling.position].titles if t.section.kind == "chapter")
    is_known = next(iter(name_words(spelling.name))).upper() in catalogue.by_code
    return not is_known and any(
        heading_name(title.text) and mentions.lists(title.text) for title in chapters
    )


def _is_code(spelling: Spelling, catalogue: Catalogue) -> bool:
    """Whether a name is only a code and a kind: "AB futures"."""
    words = [word.upper() for word in name_words(spelling.name)]
    if (
        spelling.firmness == DEFINED
        or len(words) != 1
        or words[0] not in CODE.findall(spelling.name)
    ):
        return False
    return not spelling.name.isupper() or words[0] in catalogue.by_code
