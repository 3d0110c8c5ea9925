"""What an earlier run finished. A filing is skipped only if running it again would change nothing.

A receipt is written after the outputs that it vouches for, so an interrupted run leaves none.
"""

import hashlib
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path

import msgspec

from ruledelta.batch.outputs import write_atomically
from ruledelta.read import scan
from ruledelta.render.summary import IndexEntry

FOLDER = ".ruledelta"


class Receipt(msgspec.Struct):
    # The rest are SHA-256 digests.
    settings: str
    source: str
    outputs: dict[str, str]
    entry: IndexEntry


def settings_digest(*options: object) -> str:
    """Of the options and of the program: two installs from git may share a version number."""
    digest = hashlib.sha256(
        msgspec.msgpack.encode([version("ruledelta"), scan.available(), options])
    )
    for path in sorted(Path(__file__).parents[1].rglob("*.*")):
        if path.suffix in (".py", ".toml", ".html", ".css", ".js"):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def save(
    base: Path, settings: str, source: bytes, outputs: Mapping[str, bytes], entry: IndexEntry
) -> None:
    """Record that the files `base` + suffix hold `outputs`, which are keyed by suffix."""
    digests = {suffix: hashlib.sha256(data).hexdigest() for suffix, data in outputs.items()}
    receipt = Receipt(settings, hashlib.sha256(source).hexdigest(), digests, entry)
    write_atomically(_path(base), msgspec.json.encode(receipt))


def finished(base: Path, settings: str, source: Path, name: str) -> IndexEntry | None:
    """The earlier run's entry, if the source, the settings and the outputs are as they were."""
    try:
        receipt = msgspec.json.decode(_path(base).read_bytes(), type=Receipt)
        unchanged = (
            (receipt.settings, receipt.entry.name) == (settings, name)
            and receipt.source == _digest(source)
            and all(_digest(Path(f"{base}{s}")) == d for s, d in receipt.outputs.items())
        )
    except (OSError, ValueError, msgspec.DecodeError):
        return None
    return receipt.entry if unchanged else None


def _path(base: Path) -> Path:
    return base.parent / FOLDER / f"{base.name}.json"


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
