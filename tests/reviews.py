"""A small fictional filing with made-up terms, so that no test rests on how terms are read."""

from datetime import date

from msgspec.structs import replace

from filings import STRIKES, letter, read
from ruledelta.library.review.desk import Desk, review_of
from ruledelta.library.review.fitting import occurrences
from ruledelta.model import Delta, Finding, Product, Spec, Unread, Value

EFFECTIVE = date(2025, 5, 1)
PARAGRAPHS = (
    *letter("The Exchange amends Rules 4101 and 4102 for Oat Futures, effective May 1, 2025."),
    "Exhibit A",
    STRIKES,
    "4101. Position Limits",
    "The limit in the spot month is ~~600~~ <u>900</u> contracts.",
    "4102. Block Trades",
    "A block is at least ~~50~~ <u>25</u> contracts. It is reported within 15 minutes.",
    "4103. Unit",
    "One contract is 5,000 bushels. A late report costs $250.",
)
SOURCE = "\n\n".join(PARAGRAPHS).encode()


def oats(name="test.txt"):
    """A certain change, an uncertain one, a restated term, an unread figure and a warning."""
    result = read(*PARAGRAPHS)
    result.source.name = name
    result.filing.effective, result.filing.exchange = EFFECTIVE, "XOAT"

    def at(words):
        return next(occurrences(result.sections, words))

    def change(field, old, new, quote, rule, **options):
        before, after = (Value(v, "contracts", quote.format(v), at(v)) for v in (old, new))
        known = {"qualifier": None, "certain": True} | options
        common = {"field": field, "rule": rule, "page": None, "effective": EFFECTIVE, **known}
        spec = Spec(value=new, unit="contracts", quote=after.quote, anchor=after.anchor, **common)
        return Delta(product="Oat Futures", before=before, after=after, **common), spec

    limit = change(
        "position_limit", "600", "900", "is {} contracts", "4101", qualifier="spot_month"
    )
    doubts = {"certain": False, "doubts": ["field"]}
    block = change("block_minimum", "50", "25", "at least {} contracts", "4102", **doubts)
    block[0].after.anchor = block[1].anchor = at("25 contracts")
    size = Spec("contract_size", None, "5000", "bushels", "is 5,000 bushels", "4103", None, True)
    size.anchor = at("5,000 bushels")
    result.deltas = [limit[0], block[0]]
    result.products = [Product("Oat Futures", ["OAT"], [size, limit[1], block[1]], "futures")]
    result.unread = [Unread("250", "USD", "A late report costs $250.", "4103", None, at("$250"))]
    result.findings = [Finding("date_slip", "warning", "Check the date.", "May 1, 2025")]
    return result


def oats_and_rye():
    """The same words give the block minimum of a second product."""
    result = oats()
    result.deltas.append(replace(result.deltas[1], product="Rye Futures"))
    result.products.append(Product("Rye Futures", ["RYE"], [replace(result.products[0].specs[2])]))
    return result


class Reviewer:
    """Decides on the one filing of a library, and names rows by their field, rule or kind."""

    def __init__(self, library, result=None):
        self.library = library
        self.sha256 = library.add_result(SOURCE, result or oats()).sha256
        self.desk = Desk(library, self.sha256, "reviewer")

    @property
    def review(self):
        return review_of(self.library, self.sha256)

    def row(self, name, *, misfit=False):
        [row] = [r for r in self.review.rows if r.is_misfit == misfit and name == _name(r.subject)]
        return row

    def key(self, name, *, misfit=False):
        return self.row(name, misfit=misfit).subject.key

    def sign(self):
        for row in self.review.doubts:
            self.desk.accept(row.subject.key)
        self.desk.sign_off()

    def read_again(self, result):
        """As a later release would."""
        self.library.remove(self.sha256)
        self.library.add_result(SOURCE, result)


def _name(subject):
    if subject.statement:
        return subject.statement.field
    return subject.rule if subject.kind == "rule" else subject.kind
