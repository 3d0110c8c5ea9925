"""The stages in order: read, layout, markup, outline, compare, terms, checks."""

import hashlib
import os
import sys
from pathlib import Path

from ruledelta import limits, stored
from ruledelta.errors import InputError, naming
from ruledelta.filings import each_filing, join_filings
from ruledelta.layout import lay_out
from ruledelta.markup import mark_up
from ruledelta.markup.legend import NAMED
from ruledelta.markup.letters import split_filings
from ruledelta.model import Result, Source
from ruledelta.outline import build_outline, rule_records
from ruledelta.read import Progress, read
from ruledelta.severity import gravest_first
from ruledelta.styled import Reading

StrPath = str | os.PathLike[str]


def extract(
    path: StrPath, baseline: StrPath | None = None, *, convention: str | None = None
) -> Result:
    """Read one filing.

    `baseline` is an earlier version, a rulebook or a saved result. `convention` overrides the
    filing's legend. Raises `InputError` for a file that cannot be read.
    """
    if convention is not None and convention not in NAMED:
        raise ValueError(f"convention must be one of {', '.join(NAMED)}")
    old = read_baseline(baseline)
    return analyse(load(path), source_name(path), baseline=old, convention=convention)


def analyse(
    data: bytes,
    name: str,
    *,
    baseline: Result | None = None,
    convention: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Every stage. A saved result comes back as it is, unless it is given a baseline."""
    result = read_sections(data, name, baseline=baseline, convention=convention, progress=progress)
    if stored.is_result(data) and baseline is None:
        return result
    from ruledelta.checks.filings import several_filings

    whole = join_filings([_with_terms(filing) for filing in each_filing(result)])
    whole.findings = gravest_first([*several_filings(whole), *whole.findings, *result.findings])
    return whole


def _with_terms(result: Result) -> Result:
    """One filing with its rule records, its terms and the findings of the checks."""
    # The text of a filing needs neither stage, and their imports are slow.
    from ruledelta.checks import run_checks
    from ruledelta.terms import read_terms

    result.rules = rule_records(result.sections)
    terms = read_terms(result.filing, result.sections)
    result.products, result.deltas = terms.products, terms.deltas
    result.findings = run_checks(result, terms)
    return result


def read_sections(
    data: bytes,
    name: str,
    *,
    baseline: Result | None = None,
    convention: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """The stages up to the marked document."""
    with naming(name):
        if stored.is_result(data):
            result = stored.from_json(data)
        else:
            result = _read_filings(data, name, convention, progress)
    if baseline is None:
        return result
    compared = join_filings([_compared(filing, baseline) for filing in each_filing(result)])
    if not stored.is_result(data):
        compared.findings += result.findings
    return compared


def _compared(result: Result, baseline: Result) -> Result:
    from ruledelta.compare import apply_baseline

    whole = not result.convention.legend and result.convention.basis in ("none", "option")
    whole = whole and not (result.convention.insertions or result.convention.deletions)
    result.sections, result.findings = apply_baseline(
        result.sections, baseline.sections, whole=whole
    )
    result.baseline = baseline.source
    return result


def _read_filings(
    data: bytes, name: str, convention: str | None, progress: Progress | None
) -> Result:
    reading = read(data, progress)
    layout = lay_out(reading)
    if not (layout.blocks or layout.footnotes):
        raise InputError("it holds no text", "check that this is the filing itself")
    source = _source(reading, data, name)
    exact = reading.format != "text" and not (source.scanned_pages or source.unmarked_pages)
    results = []
    for part in split_filings(layout):
        marked = mark_up(part, exact=exact, option=convention)
        filing, sections = build_outline(marked)
        results.append(
            Result(source=source, filing=filing, convention=marked.convention, sections=sections)
        )
    whole = join_filings(results)
    whole.findings += reading.findings
    return whole


def _source(reading: Reading, data: bytes, name: str) -> Source:
    def pages(origin: str) -> list[int]:
        return [page.number for page in reading.pages if page.origin == origin]

    set_aside = [*reading.furniture, *(item for page in reading.pages for item in page.furniture)]
    return Source(
        name=name,
        sha256=hashlib.sha256(data).hexdigest(),
        pages=len(reading.pages) if reading.format in ("pdf", "image") else None,
        format=reading.format,
        scanned_pages=pages("scan"),
        unmarked_pages=pages("hidden_layer"),
        unreadable_pages=pages("unreadable"),
        picture_pages=list(dict.fromkeys(i.page for i in set_aside if i.reason == "picture")),
    )


def read_baseline(path: StrPath | None, progress: Progress | None = None) -> Result | None:
    if path is None:
        return None
    return read_sections(load(path), source_name(path), progress=progress)


def source_name(path: StrPath) -> str:
    name = "stdin" if os.fspath(path) == "-" else Path(path).name
    return name.encode(errors="replace").decode()


def load(path: StrPath) -> bytes:
    """A file's bytes; "-" is standard input."""
    with naming(os.fspath(path)):
        try:
            if os.fspath(path) == "-":
                data = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
            else:
                with Path(path).open("rb") as file:
                    limits.enforce(os.fstat(file.fileno()).st_size, limits.FILE_BYTES, "bytes")
                    data = file.read(limits.FILE_BYTES + 1)
        except FileNotFoundError:
            raise InputError("there is no such file", "check the path") from None
        except IsADirectoryError:
            raise InputError("it is a folder", "name one file in it") from None
        except OSError as error:
            cause = f"it cannot be opened ({error.strerror})"
            raise InputError(cause, "check the path and its permissions") from None
        limits.enforce(len(data), limits.FILE_BYTES, "bytes")
    return data
