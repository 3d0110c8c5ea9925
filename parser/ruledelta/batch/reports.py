"""A report for each filing and an index of them all. One file's failure stops no other.

Only a small index entry is kept for each filing, so memory does not grow with the batch.
"""

import stat
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import msgspec

from ruledelta import limits, pipeline, stored
from ruledelta.batch import receipts
from ruledelta.batch.index import has_index, write_index
from ruledelta.batch.outputs import INDEX, Folder, printable, unwritable, write_atomically
from ruledelta.batch.workers import run_each
from ruledelta.errors import InputError, containing_faults
from ruledelta.model import Result
from ruledelta.read import Progress
from ruledelta.render.docx import render_docx
from ruledelta.render.html import render_report
from ruledelta.render.summary import IndexEntry, index_entry

_DIED = "the process that was reading it crashed or ran out of memory; try it again by itself"


class _Options(NamedTuple):
    # As MessagePack, which is far cheaper to send to a worker than the records.
    baseline: bytes
    convention: str | None
    docx: bool
    indexed: bool


class _Job(NamedTuple):
    source: Path
    name: str
    # The outputs' path without their suffixes.
    base: Path


def write_reports(
    inputs: Sequence[Path],
    out_dir: Path,
    *,
    baseline: Result | None = None,
    convention: str | None = None,
    docx: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
    index: bool = False,
    keep: Iterable[Path] = (),
) -> list[IndexEntry]:
    """Write NAME.html, NAME.json and perhaps NAME.docx; return an entry for each input, in order.

    `index` asks for index.html even for one input; one that is already there is brought up to
    date. `keep` names further files that must not be replaced, such as the baseline. `progress`
    counts files, or a single input's scanned pages.
    """
    folder = Folder(out_dir, [*inputs, *keep])
    index = index or len(inputs) > 1 or has_index(folder)
    if index:
        _prepare_index(folder)
    names = folder.names(inputs, [".html", ".json", *([".docx"] if docx else [])])
    work = list(map(_Job, inputs, _shown_names(inputs), (out_dir / name for name in names)))
    options = _Options(msgspec.msgpack.encode(baseline), convention, docx, index)
    entries = _run(work, options, jobs or limits.cores(), progress)
    for name, entry in zip(names, entries, strict=True):
        if not (docx or entry.error):
            folder.remove_docx(name)
    if index:
        write_index(out_dir, list(zip(inputs, entries, strict=True)))
    return entries


def _prepare_index(folder: Folder) -> None:
    """Fail before the work, not after it."""
    if not folder.may_write(f"{INDEX}.html"):
        raise InputError("the index would replace an input", "choose another folder with -o")
    try:
        folder.path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise unwritable(folder.path, error) from error


def _shown_names(inputs: Sequence[Path]) -> list[str]:
    """File names, or whole paths where the names are equal."""
    counts = Counter(path.name for path in inputs)
    names = (path.name if counts[path.name] == 1 else path.as_posix() for path in inputs)
    return ["stdin" if name == "-" else printable(name) for name in names]


def _run(
    work: list[_Job], options: _Options, jobs: int, progress: Progress | None
) -> list[IndexEntry]:
    settings = receipts.settings_digest(options)
    report = partial(_report, options, settings)
    sizes = {job: size for job in work if (size := _size(job.source)) is not None}
    found = ((job, receipts.finished(job.base, settings, job.source, job.name)) for job in sizes)
    done = {job: entry for job, entry in found if entry}
    if len(work) == 1:
        return [done.get(work[0]) or report(work[0], progress)]
    # Largest first, so that no core is left alone with a long file at the end.
    files = sorted((job for job in sizes if job not in done), key=lambda job: -sizes[job])
    # Standard input and pipes are open in this process only.
    streams = ((job, report(job)) for job in work if job not in sizes)
    if progress:
        progress(len(done), len(work))
    for job, outcome in chain(streams, run_each(report, files, jobs)):
        done[job] = outcome or IndexEntry(job.name, error=_DIED)
        if progress:
            progress(len(done), len(work))
    return [done[job] for job in work]


def _size(path: Path) -> int | None:
    """The size of an ordinary file, which can be read twice; None for anything else."""
    with suppress(OSError):
        if str(path) != "-" and stat.S_ISREG((status := path.stat()).st_mode):
            return status.st_size
    return None


def _report(
    options: _Options, settings: str, job: _Job, progress: Progress | None = None
) -> IndexEntry:
    try:
        with containing_faults():
            data = pipeline.load(job.source)
            baseline = msgspec.msgpack.decode(options.baseline, type=Result | None)
            result = pipeline.analyse(
                data, job.name, baseline=baseline, convention=options.convention, progress=progress
            )
            index = f"{INDEX}.html" if options.indexed else None
            outputs = {
                ".html": render_report(result, data, index=index).encode(),
                ".json": stored.to_json(result),
            }
            if options.docx:
                outputs[".docx"] = render_docx(result)
    except InputError as error:
        return IndexEntry(job.name, error=str(InputError(error.cause, error.remedy)))
    entry = index_entry(result, f"{job.base.name}.html")
    try:
        for suffix, content in outputs.items():
            write_atomically(Path(f"{job.base}{suffix}"), content)
        receipts.save(job.base, settings, data, outputs, entry)
    except InputError as error:
        return IndexEntry(job.name, error=str(error))
    return entry
