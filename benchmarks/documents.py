"""The documents that have complete keys, printed on demand and kept under `out/`."""

import hashlib
import os
import tempfile
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parents[1]
CORPUS = ROOT / "corpus" / "terms"
PRINTED = Path(os.environ.get("RULEDELTA_PRINTED", ROOT / "out" / "printed"))
FORMS = ("pdf", "docx", "txt")
# LibreOffice drops files from a longer list without saying so.
AT_ONCE = 40


class Document(NamedTuple):
    name: str
    batch: str
    key: dict[str, Any]
    file: Path


def documents(paths: Iterable[Path], form: str) -> list[Document]:
    """Every key in these folders, with its document in one form."""
    keys = [
        k for path in paths for k in (sorted(path.rglob("*.toml")) if path.is_dir() else [path])
    ]
    _print([key for key in keys if not _file(key, form).exists()])
    return [
        Document(key.stem, key.parent.name, tomllib.loads(key.read_text("utf-8")), _file(key, form))
        for key in keys
    ]


def _file(key: Path, form: str) -> Path:
    if (beside := key.with_suffix(f".{form}")).exists():
        return beside
    digest = hashlib.sha256(key.with_suffix(".html").read_bytes()).hexdigest()[:12]
    return PRINTED / digest / f"{key.stem}.{form}"


def _print(keys: list[Path]) -> None:
    for batch in sorted({key.parent for key in keys}):
        from printing import print_documents

        own = [key for key in keys if key.parent == batch]
        for start in range(0, len(own), AT_ONCE):
            with tempfile.TemporaryDirectory() as folder:
                some = own[start : start + AT_ONCE]
                print_documents([key.with_suffix(".html") for key in some], Path(folder))
                for key in some:
                    for form in FORMS:
                        target = _file(key, form)
                        target.parent.mkdir(parents=True, exist_ok=True)
                        target.write_bytes((Path(folder) / target.name).read_bytes())
