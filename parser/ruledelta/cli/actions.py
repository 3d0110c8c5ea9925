"""What each command does: run the pipeline, write the result, and choose the exit status."""

import io
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, get_args

from ruledelta import pipeline, stored
from ruledelta.cli import terminal
from ruledelta.errors import InputError, containing_faults, naming
from ruledelta.filings import each_filing
from ruledelta.model import Result, Severity
from ruledelta.printable import printable
from ruledelta.severity import rank
from ruledelta.sides import View, document_text, walk
from ruledelta.signatures import PICTURE_SIGNATURE

if TYPE_CHECKING:
    from ruledelta.render.export import Format, Records

_SCANNING = "Reading scanned pages"


def report(
    paths: Sequence[Path],
    folder: Path,
    old: Path | None,
    convention: str | None,
    fail_on: Severity | None,
    *,
    docx: bool,
    jobs: int | None,
) -> None:
    from ruledelta.batch import find_inputs, write_reports
    from ruledelta.cli.summary import summarise

    inputs = find_inputs(paths, folder)
    index = len(inputs) > 1 or any(path.is_dir() for path in paths)
    baseline = _baseline(old)
    with terminal.progress("Reading filings" if len(inputs) > 1 else _SCANNING) as progress:
        entries = write_reports(
            inputs,
            folder,
            baseline=baseline,
            convention=convention,
            docx=docx,
            jobs=jobs,
            progress=progress,
            index=index,
            keep=[old] if old else [],
        )
    summarise(entries, folder, index=index, docx=docx)
    severities = {severity for entry in entries for severity in entry.findings}
    _finish(severities, fail_on, failed=any(entry.error for entry in entries))


def extract(path: Path, old: Path | None, convention: str | None, fail_on: Severity | None) -> None:
    result = _analyse(path, _baseline(old), convention)
    terminal.emit(stored.to_json(result))
    _finish((finding.severity for finding in result.findings), fail_on)


def text(path: Path, view: View, old: Path | None, convention: str | None) -> None:
    name, baseline = pipeline.source_name(path), _baseline(old)
    with containing_faults(name), terminal.progress(_SCANNING) as progress:
        result = pipeline.read_sections(
            pipeline.load(path), name, baseline=baseline, convention=convention, progress=progress
        )
    _warn_of_gaps(result)
    if any(section.doubts for section, _ in walk(result.sections)):
        terminal.say(
            f"{name}: marks are missing, so the text is not certain; see `ruledelta report`"
        )
    terminal.emit(f"{printable(document_text(result.sections, view))}\n".encode())


def list_terms(
    records: "Records",
    paths: Sequence[Path],
    form: "Format | Literal['table'] | None",
    output: Path | None,
    old: Path | None,
    convention: str | None,
    fail_on: Severity | None,
) -> None:
    from ruledelta.batch import find_inputs
    from ruledelta.render.export import Format, export

    named = {f".{name}": name for name in get_args(Format)}
    form = form or named.get(output.suffix.lower() if output else "", "table")
    if form == "xlsx" and not output and sys.stdout.isatty():
        raise InputError("a spreadsheet cannot be shown here", "name a file with -o")
    inputs, baseline = find_inputs(paths), _baseline(old)
    _refuse_to_replace(output, [*inputs, *filter(None, [old])])
    severities: set[Severity] = set()
    failed: list[Path] = []

    def results() -> Iterator[Result]:
        for path in inputs:
            try:
                result = _analyse(path, baseline, convention)
            except InputError as error:
                terminal.say(str(error))
                failed.append(path)
            else:
                severities.update(finding.severity for finding in result.findings)
                yield result

    data = (
        _table(results(), records, output) if form == "table" else export(results(), records, form)
    )
    if len(failed) < len(inputs):
        _deliver(data, output)
    _finish(severities, fail_on, failed=bool(failed))


def _table(results: Iterable[Result], records: "Records", output: Path | None) -> bytes:
    """A table is drawn straight onto a terminal, to fit it. Elsewhere it has a fixed width."""
    from rich.console import Console

    from ruledelta.render.export import print_table

    buffer = io.StringIO()
    direct = not output and sys.stdout.isatty()
    print_table(results, records, Console() if direct else Console(file=buffer, width=120))
    return buffer.getvalue().encode()


def inspect(path: Path, page: int, output: Path | None) -> None:
    from PIL.PngImagePlugin import PngInfo

    from ruledelta.documents import open_file
    from ruledelta.render.page import draw_page

    name, data = pipeline.source_name(path), pipeline.load(path)
    output = output or Path(f"{Path(name).stem}-page-{page}.png")
    _refuse_to_replace(output, [path])
    with naming(name), containing_faults(), terminal.progress(_SCANNING) as progress:
        source, documents, _ = open_file(data, name, progress)
        if not source.pages:
            raise InputError("it has no pages to draw", "use `ruledelta text` to see what was read")
        holders = (d for d in documents if d.has_picture and 0 < page - d.pages_before <= d.pages)
        if not (holder := next(holders, None)):
            raise InputError(f"it has no page {page}", f"choose one up to {source.pages}")
        own = page - holder.pages_before
        picture, notes = io.BytesIO(), PngInfo()
        notes.add_text(*PICTURE_SIGNATURE)
        drawn = draw_page(holder.file.data, own, holder.reading, holder.layout)
        drawn.save(picture, "PNG", pnginfo=notes)
    _deliver(picture.getvalue(), output)


def explain_terms(path: Path, output: Path | None) -> None:
    from ruledelta.terms import explain

    name, lines = pipeline.source_name(path), []
    _refuse_to_replace(output, [path])
    with containing_faults(name), terminal.progress(_SCANNING) as progress:
        result = pipeline.read_sections(pipeline.load(path), name, progress=progress)
        for place, each in enumerate(each_filing(result), 1):
            if result.filings:
                lines.append(f"Filing {each.filing.submission_number or place}")
            lines += explain(each.filing, each.sections)
    _warn_of_gaps(result)
    _deliver(printable("".join(f"{line}\n" for line in lines)).encode(), output)


def _baseline(path: Path | None) -> Result | None:
    with containing_faults(str(path)), terminal.progress(_SCANNING) as progress:
        baseline = pipeline.read_baseline(path, progress)
    if baseline:
        _warn_of_gaps(baseline)
    return baseline


def _analyse(path: Path, baseline: Result | None, convention: str | None) -> Result:
    data, name = pipeline.load(path), pipeline.source_name(path)
    with containing_faults(name), terminal.progress(_SCANNING) as progress:
        result = pipeline.analyse(
            data, name, baseline=baseline, convention=convention, progress=progress
        )
    _warn_of_gaps(result)
    return result


def _warn_of_gaps(result: Result) -> None:
    source = result.source
    for pages, gap in (
        (source.unreadable_pages, "no text could be read"),
        (source.unmarked_pages, "marks were not read"),
    ):
        if pages:
            where = f"page{'s' * (len(pages) > 1)} {', '.join(map(str, pages))}"
            terminal.say(f"{source.name}: {gap} on {where}; check the source by eye")
    # Text and tables show no findings, and without these would pass for the whole of the file.
    refusals = [finding for finding in result.findings if finding.code == "wrong_baseline"]
    for finding in [*source.findings, *refusals]:
        if finding.severity != "info":
            terminal.say(f"{source.name}: {finding.message}")


def _refuse_to_replace(output: Path | None, inputs: Iterable[Path]) -> None:
    if output and output.exists() and any(p.exists() and p.samefile(output) for p in inputs):
        raise InputError("it is an input", "choose another name with -o", str(output))


def _deliver(data: bytes, output: Path | None) -> None:
    from ruledelta.batch import write_atomically

    if output:
        write_atomically(output, data)
        terminal.say(f"wrote {output}")
    else:
        terminal.emit(data)


def _finish(severities: Iterable[str], fail_on: Severity | None, *, failed: bool = False) -> None:
    if failed:
        sys.exit(2)
    if fail_on and any(rank(severity) >= rank(fail_on) for severity in severities):
        sys.exit(1)
