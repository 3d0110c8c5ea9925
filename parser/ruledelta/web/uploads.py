"""Dropped files on their way into the library."""

import hashlib
import shutil
import tempfile
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

from ruledelta import limits, pipeline
from ruledelta.errors import InputError
from ruledelta.library import Added, Library
from ruledelta.printable import printable_line
from ruledelta.web.workers import Workers

# Each worker holds a filing and the readers' libraries: some 300 MB.
_MOST_WORKERS = 4
_MOST_WAITING = 1_000
_NAME_LENGTH = 200


class Upload(NamedTuple):
    name: str
    spool: Path
    future: Future[Added]

    @property
    def added(self) -> Added | None:
        """What became of it, once that is known."""
        if not self.future.done():
            return None
        try:
            return self.future.result()
        except InputError as error:
            return Added(name=self.name, outcome="failed", message=f"{error.cause}; {error.remedy}")

    @property
    def pages(self) -> tuple[int, int] | None:
        """Of a scan that is being read, the pages that are done and all."""
        try:
            done, total = map(int, _progress_file(self.spool).read_text().split())
        except (OSError, ValueError):
            return None
        return done, total


class Uploads:
    def __init__(self, library: Path, folder: Path, exchange: str | None) -> None:
        self._library, self._folder, self._exchange = library, folder, exchange
        # One core is left for the pages.
        self._workers = Workers(max(1, min(limits.cores() - 1, _MOST_WORKERS)))
        self.all: list[Upload] = []

    @property
    def waiting(self) -> int:
        return sum(not upload.future.done() for upload in self.all)

    def take(self, name: str, stream: IO[bytes]) -> None:
        """The name is only ever shown: the bytes wait in a file with a name of our own."""
        if self.waiting >= _MOST_WAITING:
            raise InputError(f"{_MOST_WAITING:,} files are waiting", "add it when they are read")
        name = printable_line(name.replace("\\", "/").rpartition("/")[2])[-_NAME_LENGTH:] or "file"
        with tempfile.NamedTemporaryFile(dir=self._folder, delete=False) as file:
            shutil.copyfileobj(stream, file)
        spool = Path(file.name)
        future = self._workers.submit(partial(_add, self._library, spool, name, self._exchange))
        future.add_done_callback(lambda _: spool.unlink(missing_ok=True))
        self.all.append(Upload(name, spool, future))

    def forget_finished(self) -> None:
        for upload in [upload for upload in self.all if upload.future.done()]:
            self.all.remove(upload)

    def close(self) -> None:
        self._workers.close()


def _progress_file(spool: Path) -> Path:
    return spool.with_suffix(".progress")


def _add(path: Path, spool: Path, name: str, exchange: str | None) -> Added:
    def progress(done: int, total: int) -> None:
        _progress_file(spool).write_text(f"{done} {total}")

    data = spool.read_bytes()
    with Library(path) as library:
        with suppress(InputError):
            known = library.filing(hashlib.sha256(data).hexdigest())
            # The library may have a saved result of the filing, which the filing itself replaces.
            if not exchange and library.source(known.sha256) == data:
                return Added(name=name, outcome="known", sha256=known.sha256)
        result = pipeline.analyse(data, name, progress=progress)
        return library.add_result(data, result, exchange=exchange)
