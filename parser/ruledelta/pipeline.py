"""The stages in order: read, layout, markup, outline, compare, amendments, terms, checks."""

import os
import sys
from pathlib import Path
from typing import BinaryIO

from ruledelta import limits, stored
from ruledelta.documents import open_file
from ruledelta.errors import InputError, naming
from ruledelta.filings import each_filing, join_filings
from ruledelta.markup import mark_up
from ruledelta.markup.legend import NAMED
from ruledelta.model import Result
from ruledelta.outline import build_outline, rule_records
from ruledelta.read import Progress
from ruledelta.severity import gravest_first

Input = str | os.PathLike[str] | bytes | bytearray | memoryview | BinaryIO


def extract(path: Input, baseline: Input | None = None, *, convention: str | None = None) -> Result:
    """Read one filing, given as a path, as bytes, or as a file that is open in binary mode.

    `baseline` is an earlier version, a rulebook or a saved result, in any of the same forms.
    `convention` overrides the filing's legend. Raises `InputError` for a file that cannot be read.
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
    if stored.is_json(data) and baseline is None:
        return result
    return interpret(result)


def interpret(result: Result) -> Result:
    """The stages after the marked document. Its findings so far are kept."""
    from ruledelta.checks.filings import several_filings

    whole = join_filings([_with_terms(filing) for filing in each_filing(result)])
    whole.findings = gravest_first([*several_filings(whole), *whole.findings, *result.findings])
    return whole


def _with_terms(result: Result) -> Result:
    """One filing with its rule records, its terms and the findings of the checks."""
    # The text of a filing needs none of these stages, and their imports are slow.
    from ruledelta.amendments import find_amendments
    from ruledelta.checks import run_checks
    from ruledelta.terms import read_terms

    result.rules = rule_records(result.sections)
    result.amendments = find_amendments(result.sections)
    terms = read_terms(result.filing, result.sections)
    result.products, result.deltas, result.unread = terms.products, terms.deltas, terms.unread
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
        if stored.is_json(data):
            result = stored.from_json(data)
        else:
            result = _read_filings(data, name, convention, progress)
    if baseline is None:
        return result
    from ruledelta.compare.baseline import against_baseline

    compared = join_filings([against_baseline(filing, baseline) for filing in each_filing(result)])
    compared.findings += result.source.findings
    return compared


def _read_filings(
    data: bytes, name: str, convention: str | None, progress: Progress | None
) -> Result:
    source, _, submissions = open_file(data, name, progress)
    results = []
    for layout, attached, exact in submissions:
        marked = mark_up(layout, exact=exact, option=convention, attached=attached)
        filing, sections = build_outline(marked)
        source.findings += marked.findings
        results.append(
            Result(source=source, filing=filing, convention=marked.convention, sections=sections)
        )
    whole = join_filings(results)
    whole.findings += source.findings
    return whole


def read_baseline(path: Input | None, progress: Progress | None = None) -> Result | None:
    if path is None:
        return None
    return read_sections(load(path), source_name(path), progress=progress)


def source_name(path: Input) -> str:
    if not isinstance(path, str | os.PathLike):
        # A file's name is a number if it was opened from a descriptor.
        own = getattr(path, "name", None)
        return source_name(os.fsdecode(own)) if isinstance(own, str | bytes | Path) else "input"
    name = "stdin" if os.fspath(path) == "-" else Path(path).name
    return name.encode(errors="replace").decode()


def load(path: Input) -> bytes:
    """A file's bytes; "-" is standard input."""
    with naming(os.fspath(path) if isinstance(path, str | os.PathLike) else source_name(path)):
        try:
            data = _content(path)
        except FileNotFoundError:
            raise InputError("there is no such file", "check the path") from None
        except IsADirectoryError:
            raise InputError("it is a folder", "name one file in it") from None
        except OSError as error:
            cause = f"it cannot be opened ({error.strerror or error})"
            raise InputError(cause, "check the path and its permissions") from None
        limits.enforce(len(data), limits.FILE_BYTES, "bytes")
    return data


def _content(path: Input) -> bytes:
    """No more than it takes to see that the limit is passed."""
    if isinstance(path, bytes | bytearray | memoryview):
        return bytes(path)
    if not isinstance(path, str | os.PathLike):
        return _rest_of(path)
    if os.fspath(path) == "-":
        return _rest_of(sys.stdin.buffer)
    with Path(path).open("rb") as file:
        limits.enforce(os.fstat(file.fileno()).st_size, limits.FILE_BYTES, "bytes")
        return _rest_of(file)


def _rest_of(file: BinaryIO) -> bytes:
    if not isinstance(file.read(0), bytes):
        raise TypeError('a file must be opened in binary mode, as with open(path, "rb")')
    # An unbuffered pipe gives less than is asked for, and more on the next read.
    pieces, room = [], limits.FILE_BYTES + 1
    while room > 0 and (piece := file.read(room)):
        pieces.append(piece)
        room -= len(piece)
    return b"".join(pieces)
