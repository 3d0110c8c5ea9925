"""The inbox: the filings by effective date, the files being read, and the watchlist."""

from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from flask import Blueprint, redirect, request, url_for
from flask.typing import ResponseReturnValue

from ruledelta import limits
from ruledelta.library import Change, Entry
from ruledelta.library import watchlist as watchlists
from ruledelta.web.workspace import entry_of, library, render, watchlist, workspace

pages = Blueprint("inbox", __name__)

_PAGE_LENGTH = 25
_CHANGES_SEEN, _CHANGES_SHOWN = 40, 3
_TABS: dict[str, dict[str, Any]] = {
    "all": {},
    "open": {"approved": False},
    "signed": {"approved": True},
    "held": {"state": "held"},
}
_PACKAGE = Path(__file__).resolve().parents[1]


class _Line(NamedTuple):
    entry: Entry
    # The first few, those on the watchlist first.
    changes: list[Change]
    is_watched: bool


@pages.get("/")
def show() -> str:
    return _inbox()


def _inbox(refused_watchlist: str | None = None) -> str:
    tab = request.args.get("show", "all")
    tab = tab if tab in _TABS else "all"
    counts = {name: library().count(**wanted) for name, wanted in _TABS.items()}
    last = max(1, -(-counts[tab] // _PAGE_LENGTH))
    page = min(max(request.args.get("page", 1, type=int), 1), last)
    entries = library().filings(**_TABS[tab], limit=_PAGE_LENGTH, offset=(page - 1) * _PAGE_LENGTH)
    watch = watchlist()
    watched = library().watched([entry.sha256 for entry in entries], watch) if watch else set()
    return render(
        "inbox",
        lines=[_line(entry, watch if entry.sha256 in watched else None) for entry in entries],
        tab=tab,
        counts=counts,
        page=page,
        last=last,
        watch=watch,
        unknown=library().unknown(watch) if counts["all"] else [],
        refused_watchlist=refused_watchlist,
        has_samples=bool(_samples()),
        most_bytes=limits.FILE_BYTES,
    )


def _line(entry: Entry, watch: list[str] | None) -> _Line:
    """One change for each term, however many products share it, and rules where room is left."""
    changes = islice(library().changes(filing=entry.sha256, watch=watch), _CHANGES_SEEN)
    distinct: dict[object, Change] = {}
    for change in sorted(changes, key=lambda c: (c.what == "rule", c.field == "other")):
        is_term = change.what == "term"
        distinct.setdefault((change.field, change.qualifier) if is_term else change.key, change)
    return _Line(entry, list(distinct.values())[:_CHANGES_SHOWN], watch is not None)


@pages.get("/uploads")
def uploads() -> str:
    return render("uploads")


@pages.post("/uploads")
def upload() -> ResponseReturnValue:
    """One file, as the whole body."""
    request.max_content_length = limits.FILE_BYTES
    workspace().uploads.take(request.args.get("name", ""), request.stream)
    return {}, 202


@pages.post("/uploads/clear")
def clear_uploads() -> ResponseReturnValue:
    workspace().uploads.forget_finished()
    return redirect(url_for(".show"), 303)


@pages.post("/samples")
def add_samples() -> ResponseReturnValue:
    for path in _samples():
        with path.open("rb") as file:
            workspace().uploads.take(path.name, file)
    return redirect(url_for(".show"), 303)


def _samples() -> list[Path]:
    """Each sample once, as a PDF. They are in the package in a wheel, and else in the corpus."""
    packaged = _PACKAGE / "samples"
    folder = packaged if packaged.is_dir() else _PACKAGE.parents[1] / "corpus" / "filings"
    return sorted(folder.glob("*.pdf"))


@pages.post("/watchlist")
def set_watchlist() -> ResponseReturnValue:
    text = request.form["watchlist"]
    with library().transaction():
        is_current = request.form["seen"].splitlines() == watchlist()
        if is_current:
            library().set_setting("watchlist", watchlists.parse(text))
    return redirect(url_for(".show", saved=1), 303) if is_current else (_inbox(text), 409)


@pages.post("/filings/<sha256>/remove")
def remove(sha256: str) -> ResponseReturnValue:
    library().remove(entry_of(sha256).sha256)
    workspace().uploads.forget_finished()
    return redirect(url_for(".show"), 303)
