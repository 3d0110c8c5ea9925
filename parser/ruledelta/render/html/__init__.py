"""The HTML report and the index of a batch: each one self-contained file that works offline."""

from collections.abc import Sequence
from datetime import date
from urllib.parse import quote

from ruledelta.model import Result
from ruledelta.render import summary
from ruledelta.render.html import evidence, folding
from ruledelta.render.html.crops import add_crops
from ruledelta.render.html.links import Links
from ruledelta.render.html.overview import overview
from ruledelta.render.html.passages import set_out
from ruledelta.render.html.pictures import Pages
from ruledelta.render.html.template import fill
from ruledelta.render.summary import IndexEntry


def render_report(
    result: Result,
    source: bytes | None = None,
    *,
    index: str | None = None,
    template: str = "report",
    styles: Sequence[str] = (),
    **context: object,
) -> str:
    """The report. Given the bytes of a PDF or image, it shows each change on its source page.

    `index` is the address of the index that lists the report. A `template` that extends report.html
    may fill the blocks "stamp" and "extra"; it gets `context`, and the further `styles` are added.
    """
    passages = set_out(result.sections)
    evidence.add_notes(passages)
    links = Links(passages)
    first_screen = overview(result, passages, links)
    findings = [*first_screen.attention.unreadable, *first_screen.attention.slips]
    pages = Pages.of(result.source, source)
    crops_left_out = add_crops(passages, findings, links, pages) if pages else 0
    pieces = [piece for passage in passages for piece in passage.pieces]
    return fill(
        template,
        "report",
        ["overview", "redline", "print", *styles],
        f"{result.source.name}\nSHA-256 {result.source.sha256}",
        result=result,
        entry=summary.index_entry(result),
        index=index,
        links=links,
        overview=first_screen,
        parts=folding.fold(passages),
        outline=folding.outline(passages),
        changes=max((number for passage in passages for number in passage.changes), default=0),
        looks={evidence.look(piece.run) for piece in pieces if piece.change},
        doubtful=any(piece.run.doubtful for piece in pieces),
        uncertain=any(passage.doubts for passage in passages),
        has_crops=any(passage.crops for passage in passages),
        crops_left_out=crops_left_out,
        **context,
    )


def render_index(entries: list[IndexEntry]) -> str:
    """The filings, the latest first and undated ones last, and the files that could not be read."""
    filings = sorted((e for e in entries if e.error is None), key=lambda e: (e.name, e.link or ""))
    filings.sort(key=lambda entry: entry.day or date.min, reverse=True)
    return fill(
        "index",
        "index",
        ["index"],
        "Index of filings",
        filings=filings,
        failures=sorted((e for e in entries if e.error is not None), key=lambda e: e.name),
        quote=quote,
    )
