"""What every page works with: the library, the reviewer, the workers and the templates."""

from datetime import date
from pathlib import Path
from typing import NamedTuple

from flask import abort, current_app, g, request, url_for

from ruledelta.errors import InputError
from ruledelta.library import Entry, Library
from ruledelta.render.html.template import environment
from ruledelta.web import phrases
from ruledelta.web.uploads import Uploads
from ruledelta.web.workers import Workers


class Workspace(NamedTuple):
    path: Path
    reviewer: str
    uploads: Uploads
    # Apart from the uploads' workers, so that a page is drawn while a long scan is read.
    drawers: Workers


def workspace() -> Workspace:
    found: Workspace = current_app.extensions["workspace"]
    return found


def library() -> Library:
    """This request's own connection."""
    if "library" not in g:
        g.library = Library(workspace().path)
    opened: Library = g.library
    return opened


def close_library(_: BaseException | None) -> None:
    if "library" in g:
        g.library.close()


def entry_of(sha256: str) -> Entry:
    try:
        return library().filing(sha256)
    except InputError:
        abort(404, "The library has no such filing. It may have been removed.")


def watchlist() -> list[str]:
    return list(library().setting("watchlist", []))


def render(template: str, /, **context: object) -> str:
    own = {"url": url_for, "request": request, "workspace": workspace(), "phrases": phrases}
    page = environment().get_template(f"web/{template}.html")
    return page.render(own | context, today=date.today())
