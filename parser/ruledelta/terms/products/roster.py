"""The finished list of a filing's products, and the groups that its tables and lists make."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice

from ruledelta.model import Filing, Section
from ruledelta.sides import word_ops
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.context.roles import role_of
from ruledelta.terms.products.catalogue import DEFINED, IN_PASSING, Listing
from ruledelta.terms.products.mentions import Mentions, Products
from ruledelta.terms.products.names import heading_name, without_trade_type

# A list that follows a sentence starts within so many paragraphs of it.
_REACH = 4
_SAMPLE = 40
_OPENING = 30
_CERTIFIES = re.compile(r"(?i)certif|\b(?:list|listing|launch|offer|introduc\w+)\b")


class Roster:
    def __init__(
        self,
        listings: list[Listing],
        mentions: Mentions,
        passages: Sequence[Passage],
        filing: Filing,
    ) -> None:
        self.listings = sorted(listings, key=lambda listing: _first_place(listing, passages))
        self.mentions, self._passages = mentions, passages
        self._order = {listing: index for index, listing in enumerate(self.listings)}
        self.subject = _subject(self.listings, filing)
        self.by_chapter: dict[str, Products] = {}
        for listing in self.subject:
            listing.is_subject = True
            for chapter in listing.chapters:
                self.by_chapter[chapter] = (*self.by_chapter.get(chapter, ()), listing)
        self._names: dict[int, list[Passage]] = {}
        self._of_table: dict[int, Products] = {}
        self._listed: dict[int, Products] = {}

    @cached_property
    def certified(self) -> Products:
        """The products that a certification's opening names, or all if it points to a list."""
        letter = (p for p in self._passages if p.origin == "letter" and not p.is_context)
        opening = [p for p in islice(letter, _OPENING) if p.is_title or _CERTIFIES.search(p.text)]
        found = [m for passage in opening for m in self.mentions.each(passage.text)]
        if not found or any(m.how != "name" and len(m.wider) > len(m.products) > 1 for m in found):
            return self.subject
        named = {item for m in found for item in m.products}
        for passage in opening:
            is_led = "forward" in passage.words.signals or passage.text.endswith(":")
            named.update(self.listed_after(passage) if is_led else ())
        return (
            tuple(item for item in self.subject if item in named or item.chapters) or self.subject
        )

    def options_on(self, futures: Listing) -> Products:
        return self._options.get(futures.words, ()) if futures.kind == "futures" else ()

    @cached_property
    def _options(self) -> dict[frozenset[str], Products]:
        return {item.words: (item,) for item in self.listings if item.kind == "option"}

    def in_order(self, products: Iterable[Listing]) -> Products:
        """Each once, in one order, so that equal sets are one option."""
        return (
            products
            if products is self.subject
            else tuple(sorted({*products}, key=self._order.__getitem__))
        )

    @cached_property
    def _tables(self) -> dict[int, list[Passage]]:
        """The cells of each table, and the items of each list, by the block that they follow."""
        found: defaultdict[int, list[Passage]] = defaultdict(list)
        for passage in self._passages:
            lead = passage.headed("lead-in")[:1]
            if passage.view.side == "after" and (passage.spot or lead):
                found[passage.spot.table if passage.spot else lead[0].block].append(passage)
        return dict(found)

    def _named_in(self, block: int) -> Products:
        if block not in self._listed:
            mentions = (m for p in self._tables.get(block, ()) for m in self.mentions.each(p.text))
            self._listed[block] = self.in_order(
                item for m in mentions if m.how != "lower" for item in m.products
            )
        return self._listed[block]

    @cached_property
    def _owners(self) -> dict[int, Products]:
        found: dict[int, Products] = {}
        for passage in self._passages:
            titles = (title.text for title in (passage, *passage.titles) if title.is_heading)
            if id(passage.section) not in found and not passage.spot:
                named = (self.mentions.lists(title) for title in titles if heading_name(title))
                found[id(passage.section)] = next((own[0].products for own in named if own), ())
        return found

    def owner_of(self, section: Section) -> Listing | None:
        """The one product that a section's title, or one above it, names."""
        owners = self._owners.get(id(section), ())
        return owners[0] if len(owners) == 1 else None

    def _names_in(self, cell: Passage) -> list[Passage]:
        """The cells of its table that are no more than a product's name, or its code."""
        table = cell.spot.table if cell.spot else -1
        if table not in self._names:
            self._names[table] = [
                other
                for other in self._tables.get(table, ())
                if (role_of(other) in ("name", "code") or heading_name(other.text))
                and not any(
                    "underlying" in head.words.folded for head in other.headed("row", "column")
                )
                and self.mentions.lists(other.text)
            ]
        return self._names[table]

    def in_table(self, cell: Passage) -> Products:
        """The products that a cell's table is about."""
        table = cell.spot.table if cell.spot else -1
        if table not in self._of_table:
            mentions = (m for name in self._names_in(cell) for m in self.mentions.each(name.text))
            self._of_table[table] = self.in_order(item for m in mentions for item in m.products)
        return self._of_table[table]

    def under(self, banner: Passage) -> Products:
        """The products of the rows that a row across the table heads."""
        names = (
            name
            for name in self._names_in(banner)
            if banner.text in (b.text for b in name.headed("banner"))
        )
        return self.in_order(
            item for name in names for m in self.mentions.each(name.text) for item in m.products
        )

    def way_of_table(self, cell: Passage) -> str | None:
        """ "btic", if every product of a cell's table is named as "BTIC on …"."""
        names = (name for name in self._names_in(cell)[:_SAMPLE] if role_of(name) != "code")
        ways = {without_trade_type(name.text)[1] for name in names}
        return ways.pop() if len(ways) == 1 else None

    def listed_after(self, passage: Passage) -> Products:
        """The products of the table or list that follows a sentence."""
        blocks = range(passage.block, passage.block + _REACH)
        return next(filter(None, map(self._named_in, blocks)), ())

    @cached_property
    def struck(self) -> Products:
        """The products whose own row or chapter is struck out, and that have no other."""
        found: dict[bool, set[Listing]] = {True: set(), False: set()}
        for passage in self._passages:
            if passage.spot or passage.view.place.part == "title":
                is_struck = (
                    word_ops(passage.view.runs) == {"delete"} or passage.section.status == "deleted"
                )
                if (
                    is_struck
                    or (passage.view.side == "after" and passage.origin == "rule")
                    or word_ops(passage.view.runs) == {"insert"}
                ):
                    found[is_struck].update(
                        item
                        for m in self.mentions.each(passage.text)
                        if m.how in ("name", "code")
                        for item in m.products
                    )
        return self.in_order(found[True] - found[False])


def _subject(listings: list[Listing], filing: Filing) -> Products:
    """The products that a filing is about. Where it defines some, it only names the others."""
    is_listing = filing.kind in ("product_certification", "contract_terms", "rulebook")
    if not is_listing and all(item.firmness < DEFINED for item in listings):
        return tuple(listings)
    firm = {item.words for item in listings if item.firmness > IN_PASSING}
    # The options on a product of the filing are seldom defined as fully as it is.
    return tuple(
        item
        for item in listings
        if item.firmness > IN_PASSING
        or (item.words in firm and item.kind == "option" and item.namings > 1)
    ) or tuple(listings)


def _first_place(listing: Listing, passages: Sequence[Passage]) -> tuple[int, int]:
    text = passages[min(listing.position, len(passages) - 1)].text
    return listing.position, text.lower().find(listing.name.lower().rpartition(" ")[0]) % (
        len(text) + 1
    )
