"""The finding on a file that holds more than one filing."""

from collections.abc import Iterator

from ruledelta.excerpts import excerpts, finding_at
from ruledelta.filings import each_filing
from ruledelta.model import Finding, Result
from ruledelta.quoting import listed


def several_filings(result: Result) -> Iterator[Finding]:
    if not result.filings:
        return
    filings = each_filing(result)
    names = listed(_described(filing, place) for place, filing in enumerate(filings, 1))
    message = (
        f"This file holds {len(filings)} filings: {names}. Each change has the date of its own "
        "filing, but the filer, number and dates of the whole result are those of the first. "
        "Check where each one starts, or save them as separate files."
    )
    second = result.filings[1].sections
    opening = next(
        (each for each in excerpts(result.sections) if each.place.path[0] >= second), None
    )
    yield finding_at(opening, "several_filings", "warning", message)


def _described(result: Result, place: int) -> str:
    """Such as "25-051 (from page 3, effective 2025-06-02)"."""
    page, effective = _first_page(result), result.filing.effective
    facts = [f"from page {page}"] * bool(page) + [f"effective {effective}"] * bool(effective)
    name = result.filing.submission_number or f"filing {place}"
    return f"{name} ({', '.join(facts)})" if facts else name


def _first_page(result: Result) -> int | None:
    return next((section.page for section in result.sections), None)
