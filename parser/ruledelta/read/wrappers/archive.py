"""The files in a zip archive."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator

from ruledelta.errors import InputError
from ruledelta.read.wrappers.file import Allowance, File

_FAULTS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    OverflowError,
)
# What archivers, file managers and Word leave behind. No one sees these among the files.
_LITTER = re.compile(r"(?:^|/)(?:__MACOSX/|\._|\.DS_Store$|~\$|(?i:thumbs\.db|desktop\.ini)$)")
# The folder that a browser or Word saves beside a web page
_PAGE_FOLDER = re.compile(r"(?:_files|\.fld)/")
_ENCRYPTED = 1
# Python unpacks bzip2 and LZMA with no bound on memory, whatever size an entry states.
_BOUNDED = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


def files_in_zip(data: bytes, allowance: Allowance) -> Iterator[File]:
    """In the order of their names, with "Exhibit 2" before "Exhibit 10"."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _FAULTS as error:
        raise InputError("the zip archive is damaged or truncated", "download it again") from error
    entries = [(entry.filename.replace("\\", "/"), entry) for entry in archive.infolist()]
    entries = [e for e in entries if not (e[0].endswith("/") or _LITTER.search(e[0]))]
    for _, entry in entries:
        allowance.take(entry.file_size)
    for name, entry in sorted(entries, key=lambda item: _natural_order(item[0])):
        try:
            content = _unpacked(archive, entry)
        except InputError as fault:
            yield File(name, fault=fault)
        else:
            yield File(name, content, "resource" if _PAGE_FOLDER.search(name) else "document")


def _natural_order(name: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(12), name.casefold())


def _unpacked(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    if entry.flag_bits & _ENCRYPTED:
        raise InputError("it needs a password", "unpack it with the password")
    if entry.compress_type not in _BOUNDED:
        raise InputError("it is packed by an unusual method", "unpack it with another program")
    try:
        # Reading by size bounds the memory used when an entry understates its size.
        with archive.open(entry) as stream:
            return stream.read(entry.file_size + 1)
    except _FAULTS as error:
        raise InputError("it is damaged", "download the archive again") from error
