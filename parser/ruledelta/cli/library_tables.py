"""A library's records as lines of text.

The columns are laid out here and not by rich, which takes seconds over a few thousand rows.
"""

import shutil
import sys
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, zip_longest

from ruledelta.library import Change, Comparison, Entry, Hit, Listing, Term
from ruledelta.library.filings import remark
from ruledelta.model import Value
from ruledelta.render import wording

_PIPED_WIDTH = 120
_NARROWEST_COLUMN = 12
# A term in words may run to pages. The other formats have all of it.
_LONGEST_VALUE = 240
_GAP = "  "
_DOUBTS = {
    "missing_filing": "the next filing starts from another value",
    "rule_changed": "its rule has changed since, and no new value was read",
}
_HEADINGS = {"differs": "Differs", "upcoming": "About to change", "unknown": "Not known"}


def _width() -> int:
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else _PIPED_WIDTH


def _columns(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """The widest column is folded until all fit. Nothing is cut off."""
    table = [heads, *([" ".join(str(cell or "").split()) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    spare = _width() - len(_GAP) * len(widths)
    while sum(widths) > spare and max(widths) > _NARROWEST_COLUMN:
        widths[widths.index(max(widths))] -= 1
    table.insert(1, ["-" * width for width in widths])
    for row in table:
        cells = (
            [cell] if len(cell) <= width else textwrap.wrap(cell, width, break_on_hyphens=False)
            for cell, width in zip(row, widths, strict=True)
        )
        for line in zip_longest(*cells, fillvalue=""):
            yield _GAP.join(map(str.ljust, line, widths)).rstrip()


def _folded(text: str, first: str, rest: str) -> list[str]:
    return textwrap.wrap(text, _width(), initial_indent=first, subsequent_indent=rest)


def _value(value: str | None, unit: str | None) -> str:
    text = wording.value(Value(value, unit)) if value else ""
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"


def terms(found: Iterable[Term], *, history: bool) -> Iterator[str]:
    heads = ["Term", "Value", "Since", *["Until"] * history, "Rule", "Filing"]
    for _, group in groupby(found, lambda term: term.product_id):
        own = list(group)
        codes = f" ({', '.join(own[0].symbols)})" if own[0].symbols else ""
        yield f"{own[0].exchange}  {own[0].product}{codes}"
        yield from _columns(heads, (_term(term, history=history) for term in own))
        doubts = dict.fromkeys(_DOUBTS.get(d, d) for term in own for d in term.doubts)
        if not all(term.certain for term in own):
            reasons = f" ({'; '.join(doubts)})" if doubts else ""
            yield from _folded(f"Not certain{reasons}: check it against the filing.", "? ", "  ")
        yield ""


def _term(term: Term, *, history: bool) -> list[object]:
    name = ("" if term.certain else "? ") + wording.term(term.field, term.qualifier)
    month = f", from the {term.effective_month} contract month" if term.effective_month else ""
    value = _value(term.value, term.unit) + month
    return [name, value, term.since, *[term.until] * history, term.rule, term.filing]


def changes(found: Iterable[Change]) -> Iterator[str]:
    for _, group in groupby(found, lambda change: (change.effective, change.sha256, change.filing)):
        own = list(group)
        first = own[0]
        head = f"{first.effective}  {first.exchange}  {first.filing}  {first.subject or ''}"
        yield from _folded(head, "", " " * 12)
        said = None
        for change in own:
            month = change.effective_month
            summary = change.summary + (f", from the {month} contract month" if month else "")
            yield from _folded(summary, "  - " if change.certain else "  ? ", "    ")
            if change.note and change.note != said:
                yield from _folded(change.note, "      ", "      ")
            said = change.note
        yield ""


def comparisons(found: Iterable[Comparison]) -> Iterator[str]:
    every = list(found)
    for outcome, heading in _HEADINGS.items():
        if own := [comparison for comparison in every if comparison.outcome == outcome]:
            yield heading
            heads = ("Row", "Code", "Term", "Yours", "The exchange's", "Detail")
            yield from _columns(heads, map(_comparison, own))
            yield ""
    counts = Counter(comparison.outcome for comparison in every)
    doubted = sum(c.outcome == "agrees" and c.certain is False for c in every)
    yield (
        f"{wording.count(len(every), 'value')}: {counts['agrees']:,} agree, {counts['differs']:,} "
        f"differ, {counts['upcoming']:,} about to change, {counts['unknown']:,} not known."
    )
    if doubted:
        yield f"For {doubted:,} of those that agree, the library's value is not certain."


def _comparison(found: Comparison) -> list[object]:
    detail = [f"since {found.since}, {found.filing}"] if found.since else []
    if found.next_since:
        coming = _value(found.next_value, found.next_unit) or "ends"
        detail.append(f"{coming} from {found.next_since}, {found.next_filing or 'delisted'}")
    value = _value(found.value, found.unit) + (" ?" if found.certain is False else "")
    term = wording.term(found.field, found.qualifier)
    detail += [found.note] if found.note else []
    return [found.line, found.code, term, found.master, value, "; ".join(detail)]


def hits(found: Iterable[Hit]) -> Iterator[str]:
    for hit in found:
        dates = (
            f"{word} {day}" for word, day in (("from", hit.since), ("until", hit.until)) if day
        )
        title = f" {hit.title}" if hit.title and hit.title != hit.rule else ""
        facts = ", ".join([hit.filing, *dates])
        yield from _folded(
            f"{hit.exchange or 'held'}  {hit.rule or 'Letter:'}{title} ({facts})", "", "  "
        )
        yield from _folded("".join(hit.excerpt), "    ", "    ")


def products(found: Iterable[Listing]) -> Iterator[str]:
    rows = [
        (p.id, p.code, p.name, " ".join(p.symbols), "; ".join(n for n in p.names if n != p.name))
        for p in found
    ]
    yield from _columns(("Id", "Code", "Name", "Symbols", "Also called"), rows) if rows else ()


def filings(found: Iterable[Entry]) -> Iterator[str]:
    rows = [
        (e.sha256[:10], e.exchange, e.effective, e.submission_number, e.name, _state(e))
        for e in found
    ]
    heads = ("SHA-256", "Exchange", "Effective", "Number", "File", "What it does")
    yield from _columns(heads, rows) if rows else ()


def _state(entry: Entry) -> str:
    notes = (entry.headline, remark(entry), "signed" * entry.approved)
    return "; ".join(filter(None, notes))
