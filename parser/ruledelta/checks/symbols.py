"""Codes that stand for one of the filing's products and that the filing never gives it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ruledelta.compare.findings import at, place, sentence_with
from ruledelta.excerpts import anchor_of
from ruledelta.model import Finding, Result, Section, Table
from ruledelta.quoting import listed, shortened
from ruledelta.sides import block_text, document_text, own_blocks, own_text, walk
from ruledelta.terms import Terms
from ruledelta.terms.products.codes import CODE, codes_in
from ruledelta.terms.products.names import EXCHANGES
from ruledelta.vocabulary import phrases

# "the ABC Contract", "each ABC futures"
_CODE_AS_NAME = re.compile(
    r"\b(?i:the|each|an?) (?:expiring )?([A-Z][A-Z\d]{1,4}) (?:[Ff]utures?|[Cc]ontracts?)\b"
)
# A chapter that calls its product by its code this often has that habit.
_HABIT = 3


class _Use(NamedTuple):
    code: str
    product: str
    section: Section
    quote: str


def unknown_symbol(result: Result, terms: Terms) -> Iterator[Finding]:
    symbols = {product.name: product.symbols for product in terms.products}
    parts = [part for part in result.sections if part.kind != "clean_copy"]
    sections = [section for section, _ in walk(parts)]
    suspects = [*_in_tables(sections, terms), *_in_prose(sections, terms, symbols)]
    if not suspects:
        return
    counts = Counter(CODE.findall(document_text(parts, "after")))
    uses: defaultdict[str, list[_Use]] = defaultdict(list)
    for use in suspects:
        uses[use.code].append(use)
    for code, found in uses.items():
        first = found[0]
        known = [symbol for symbol in symbols.get(first.product, ()) if symbol != code]
        if known and counts[code] <= len(found):
            message = (
                f"The code {code} is tied to {first.product} in {place(first.section)}, but "
                f"appears nowhere else in the filing, which gives that product "
                f"{listed(known)}. Check whether it is left over from another product."
            )
            quote = shortened(first.quote, 400)
            finding = at(first.section, "unknown_symbol", "warning", message, quote)
            finding.anchor = anchor_of(code, first.section, result.sections)
            yield finding


def _in_tables(sections: list[Section], terms: Terms) -> Iterator[_Use]:
    """Codes that are new in a column of codes that earlier tables have given."""
    given: set[str] = set()
    for section in sections:
        for table in (block for block in own_blocks(section) if isinstance(block, Table)):
            head, *rows = [line.split("\t") for line in block_text(table, "after").split("\n")]
            for column, label in enumerate(head):
                if phrases("checks", "symbols.columns").search(label):
                    cells = [(r, c) for r in rows if column < len(r) for c in codes_in(r[column])]
                    new = [(row, code) for row, code in cells if code not in given]
                    for row, code in new if 2 * len(new) < len(cells) else ():
                        for mention in terms.roster.mentions.each(row[0])[:1]:
                            yield _Use(code, mention.products[0].name, section, " ".join(row))
            given.update(code for row in (head, *rows) for code in CODE.findall(" ".join(row)))


def _in_prose(
    sections: list[Section], terms: Terms, symbols: dict[str, list[str]]
) -> Iterator[_Use]:
    """Other codes in a chapter that is in the habit of calling its product by its own."""
    habit: Counter[str] = Counter()
    others = []
    known = {symbol for found in symbols.values() for symbol in found}
    for section in sections:
        if (owner := terms.roster.owner_of(section)) and (product := owner.name) in symbols:
            text = own_text(section, "after")
            for match in _CODE_AS_NAME.finditer(text):
                habit[product] += match[1] in symbols[product]
                if match[1] not in known and match[1].lower() not in EXCHANGES:
                    others.append(_Use(match[1], product, section, sentence_with(match[0], text)))
    relates = phrases("checks", "names.relations").search
    yield from (use for use in others if habit[use.product] >= _HABIT and not relates(use.quote))
