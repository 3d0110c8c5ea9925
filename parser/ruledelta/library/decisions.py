"""The reviewers' log. It is keyed by the source's hash, so it outlives the filing's place here."""

from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

import msgspec

from ruledelta.library.database import Database
from ruledelta.library.records import Decision


class ConflictError(Exception):
    """Another decision on the filing was made since the caller last looked."""


def append(
    db: Database,
    sha256: str,
    reviewer: str,
    action: str,
    data: Mapping[str, Any],
    after: int | None,
) -> Decision:
    last = db.one("SELECT max(id) FROM decisions WHERE sha256 = ?", sha256) or 0
    if after is not None and after != last:
        raise ConflictError(f"the last decision on this filing is {last}, not {after}")
    db.insert(
        "decisions",
        sha256=sha256,
        at=datetime.now(UTC).isoformat(timespec="seconds"),
        reviewer=reviewer,
        action=action,
        data=msgspec.json.encode(dict(data)).decode(),
    )
    return log(db, sha256)[-1]


def log(db: Database, sha256: str) -> list[Decision]:
    rows = db.run("SELECT * FROM decisions WHERE sha256 = ? ORDER BY id", sha256)
    return [
        msgspec.convert({**row, "data": msgspec.json.decode(row["data"])}, Decision) for row in rows
    ]
