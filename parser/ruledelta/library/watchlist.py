"""A watchlist: the codes, names and rules that a user cares about."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from ruledelta.errors import InputError, naming
from ruledelta.library.database import Database
from ruledelta.library.master import sheets
from ruledelta.library.terms import catalogue
from ruledelta.library.terms.statements import words_of
from ruledelta.library.text.book import Book
from ruledelta.library.text.ids import name_of
from ruledelta.library.text.query import exchanges_with, names

# "# a remark", and the bullet of "- VX"
_NOT_AN_ENTRY = re.compile(r"(?:^|\s)#.*|^\s*[-*•]\s+")
_SEPARATOR = re.compile(r"[;\t|]")
# What a column of a spreadsheet is headed with.
_HEADS = frozenset({"code", "codes", "symbol", "symbols", "ticker", "product", "products", "name"})
_HEADS |= {"rule", "rules", "watchlist", "watch"}


def read(path: Path) -> list[str]:
    """The entries of a text, CSV or XLSX file."""
    data = sheets.load(path)
    with naming(str(path)):
        if sheets.is_workbook(data):
            found = entries(row for sheet in sheets.workbook(data) for row in sheet)
        else:
            found = parse(sheets.decode(data))
        if not found:
            raise InputError("it lists nothing", "give one code, name or rule on each line")
    return found


def parse(text: str) -> list[str]:
    """The entries of a watchlist: one on a line, or several with commas or semicolons between."""
    lines = (_SEPARATOR.sub(",", _NOT_AN_ENTRY.sub("", line)) for line in text.splitlines())
    return entries(next(csv.reader([line], skipinitialspace=True), []) for line in lines)


def entries(rows: Iterable[Sequence[str]]) -> list[str]:
    cells = (" ".join(cell.split()) for row in rows for cell in row)
    return list(dict.fromkeys(cell for cell in cells if cell and cell.casefold() not in _HEADS))


class Watch:
    """The products and units that the entries name. `unknown` are those that name nothing."""

    def __init__(self, db: Database, wanted: Iterable[str]) -> None:
        self.products: set[str] = set()
        self.unknown: list[str] = []
        self._uids: set[int] = set()
        self._rules: set[str] = set()
        self._homes: set[int] = set()
        self._words: list[str] = []
        for entry in wanted:
            products = [product.id for product in catalogue.find(db, entry, None)]
            units = self._units(db, entry)
            self.products.update(products)
            self._uids.update(units)
            self._rules.update(map(name_of, names(entry)))
            if not products and not units:
                self.unknown.append(entry)
                self._words += filter(None, [words_of(entry)])
        for product in self.products:
            self._homes |= catalogue.homes(db, product)

    @staticmethod
    def _units(db: Database, entry: str) -> list[int]:
        """What has the number now, so that a rule is followed from before it was renumbered."""
        for name in names(entry):
            if codes := exchanges_with(db, name, None):
                found = [unit.uid for c in codes for unit in Book(db, c, "~").find_all(name)]
                sql = "SELECT unit FROM versions WHERE name = ? ORDER BY turn DESC LIMIT 1"
                return found or [db.one(sql, name_of(name))]
        return []

    def has_rule(self, ids: Iterable[str | None], uids: Iterable[int]) -> bool:
        """Whether a unit is watched, or lies within one that is."""
        if not self._uids.isdisjoint(uids):
            return True
        found = [name_of(id) for id in ids if id]
        within = tuple(f"{rule}{step}" for rule in self._rules for step in "(.")
        return any(name in self._rules or name.startswith(within) for name in found)

    def has_home(self, uids: Iterable[int]) -> bool:
        return not self._homes.isdisjoint(uids)

    def has_words(self, text: str | None) -> bool:
        """A product that was not read as one may still be named in a rule's changed words."""
        return any(f" {words} " in f" {words_of(text)} " for words in self._words)
