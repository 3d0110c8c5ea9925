"""Which files a command reads. A file that might be a filing is tried, never passed over."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from ruledelta import limits, stored
from ruledelta.errors import InputError
from ruledelta.signatures import is_our_file

# Data and settings that lie beside filings, our own JSON, exports and libraries among them.
_NOT_FILINGS = frozenset(
    {".csv", ".ics", ".ini", ".json", ".jsonl", ".log", ".py", ".toml", ".xlsx", ".yaml", ".yml"}
    | {".css", ".js", ".db", ".db-journal", ".db-shm", ".db-wal"}
)
# Hidden files, Word's lock files, and the folders that archivers and Python leave behind.
_HIDDEN = (".", "~$", "__MACOSX", "__pycache__")
# A browser saves the pictures and scripts of "Notice.html" in "Notice_files".
_PAGE_FOLDER = "_files"


def find_inputs(paths: Iterable[Path], out_dir: Path | None = None) -> list[Path]:
    """Each named file and all that are under each named folder, once, in a fixed order.

    A path that is missing or cannot be listed is kept, so that reading it reports the fault.
    """
    found: dict[str, Path] = {}
    for path in paths:
        is_folder = os.path.isdir(path)  # noqa: PTH112 (Path.is_dir raises when access is denied)
        for file in _in_folder(path, out_dir) if is_folder else [path]:
            found.setdefault(os.path.realpath(file), file)
    # "out/*" names each report beside its result.
    return [path for path in found.values() if not is_our_file(path)] or list(found.values())


def _in_folder(folder: Path, out_dir: Path | None) -> list[Path]:
    """The filings, or the saved results if there is no filing."""
    files = list(_under(folder, {os.path.realpath(out_dir)} if out_dir else set()))
    filings = [f for f in files if f.suffix.lower() not in _NOT_FILINGS and not is_our_file(f)]
    if found := filings or _results([f for f in files if f.suffix.lower() == ".json"]):
        return found
    remedy = "name a folder of PDF, Word, image or text files, or of saved results"
    raise InputError("the folder holds no filings", remedy, str(folder))


def _results(files: list[Path]) -> list[Path]:
    """Of copies of one result, that with the shortest name, so that no term is listed twice."""
    first: dict[object, Path] = {}
    for path in sorted(files, key=lambda path: len(path.name)):
        try:
            with path.open("rb") as file:
                data = file.read(limits.FILE_BYTES)
        except OSError:
            first[path] = path
            continue
        if stored.is_result(data):
            first.setdefault(hashlib.sha256(data).digest(), path)
    return sorted(first.values())


def _under(folder: Path, skipped: set[str]) -> Iterator[Path]:
    skipped.add(os.path.realpath(folder))
    try:
        entries = sorted(folder.iterdir())
    except OSError:
        yield folder
        return
    pages = {path.stem + _PAGE_FOLDER for path in entries if path.suffix.lower()[:4] == ".htm"}
    for path in entries:
        if path.name.startswith(_HIDDEN) or path.name in pages:
            continue
        try:
            is_folder, is_special = path.is_dir(), path.exists() and not path.is_file()
        except OSError:
            is_folder = is_special = False
        if is_folder:
            if os.path.realpath(path) not in skipped:
                yield from _under(path, skipped)
        elif not is_special:
            yield path
