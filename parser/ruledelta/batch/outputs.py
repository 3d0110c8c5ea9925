"""Where reports go. No output replaces an input, another filing's output or someone's Word file.

A file is either written whole or left as it was.
"""

import os
import secrets
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain, count
from pathlib import Path

from ruledelta.errors import InputError
from ruledelta.signatures import is_our_file

INDEX = "index"

# File systems allow 255, and a name may need a suffix to tell it from another.
_NAME_BYTES = 200


def write_atomically(path: Path, data: bytes) -> None:
    try:
        if path.exists() and not path.is_file():
            # A pipe or a device must be written to, not replaced.
            path.write_bytes(data)
            return
        target = Path(os.path.realpath(path))
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
        try:
            draft.write_bytes(data)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise unwritable(path, error) from error


def unwritable(path: Path, error: OSError) -> InputError:
    remedy = "close it if it is open, or choose another place with -o"
    return InputError(f"it cannot be written ({error.strerror})", remedy, printable(str(path)))


def printable(name: str) -> str:
    """A file name as text, even if its bytes are in no known encoding."""
    return os.fsencode(name).decode(errors="replace")


class Folder:
    """An output folder, and the files that nothing written to it may replace."""

    def __init__(self, path: Path, protected: Iterable[Path]) -> None:
        self.path = path
        self._protected = set(map(_identity, protected)) - {None}

    def may_write(self, name: str) -> bool:
        target = self.path / name
        identity = _identity(target)
        if identity is None:
            return True
        return identity not in self._protected and (target.suffix != ".docx" or is_our_file(target))

    def remove_docx(self, name: str) -> None:
        """Remove the Word redline that an earlier run wrote, unless someone has edited it since."""
        target = self.path / f"{name}.docx"
        try:
            if self.may_write(target.name):
                target.unlink(missing_ok=True)
        except OSError as error:
            raise unwritable(target, error) from error

    def names(self, inputs: Sequence[Path], suffixes: Sequence[str]) -> list[str]:
        """A name for each input's outputs: its stem, with whatever tells it from the others."""
        options = [_name_options(path) for path in inputs]
        wanted = Counter(_folded(name) for names in options for name in set(names))
        taken = {INDEX}
        chosen = []
        numbers: dict[str, count[int]] = {}
        for names in options:
            distinct = (name for name in names if wanted[_folded(name)] == 1)
            numbered = (f"{names[0]}-{n}" for n in numbers.setdefault(names[0], count(1)))
            for name in chain(distinct, numbered):
                if _folded(name) not in taken and all(self.may_write(name + s) for s in suffixes):
                    break
            taken.add(_folded(name))
            chosen.append(name)
        return chosen


def _name_options(path: Path) -> list[str]:
    stem = "stdin" if str(path) == "-" else path.stem
    kind, folder = path.suffix.lstrip("."), path.parent.name.strip(".")
    options = ((stem,), (stem, kind), (folder, stem), (folder, stem, kind))
    names = (printable("-".join(filter(None, parts))) or "filing" for parts in options)
    return [name.encode()[:_NAME_BYTES].decode(errors="ignore") for name in names]


def _folded(name: str) -> str:
    """The name as Windows and macOS compare it."""
    return unicodedata.normalize("NFC", name).casefold()


def _identity(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino
