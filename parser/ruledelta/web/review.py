"""The review of one filing: its rows, its source, the decisions on it and its audit copy."""

import io
from collections.abc import Callable
from functools import partial
from pathlib import PurePath

from flask import Blueprint, Response, abort, request, send_file
from flask.typing import ResponseReturnValue

from ruledelta.library import ConflictError, Entry
from ruledelta.library.review.desk import Desk, review_of, stamp
from ruledelta.library.review.rows import Row
from ruledelta.library.review.state import Review
from ruledelta.printable import printable_line
from ruledelta.render import summary
from ruledelta.render.html import evidence
from ruledelta.render.html.passages import heading_text, set_out
from ruledelta.web import drawing, forms, phrases
from ruledelta.web.places import Lights, anchor_of, place_name
from ruledelta.web.workspace import entry_of, library, render, workspace

pages = Blueprint("review", __name__, url_prefix="/filings/<sha256>")

_GROUPS = (
    "Decisions that no longer fit",
    "Doubts",
    "Terms of new products",
    "Changed terms",
    "Changed rules",
    "Terms that do not change",
    "Notes",
    "Decisions on an earlier reading",
)
_KINDS = ("term", "unread", "rule", "finding")


@pages.get("")
def show(sha256: str) -> str:
    entry = entry_of(sha256)
    review = review_of(library(), entry.sha256)
    return render("review", **_desk(entry, review), exchanges=library().exchanges())


def _desk(entry: Entry, review: Review) -> dict[str, object]:
    groups: dict[str, list[Row]] = {title: [] for title in _GROUPS}
    new_products = summary.new_products(review.result)
    for row in sorted(review.rows, key=lambda row: _KINDS.index(row.subject.kind)):
        groups[_group(row, new_products)].append(row)
    waiting = library().filings(approved=False, limit=2) if review.signature else []
    return {
        "entry": entry,
        "review": review,
        "result": review.result,
        "stamp": stamp(review),
        "groups": {title: rows for title, rows in groups.items() if rows},
        "lights": Lights(review.result),
        "forms": forms,
        "new_products": new_products,
        "heading_text": heading_text,
        "following": next((other for other in waiting if other.sha256 != entry.sha256), None),
    }


def _group(row: Row, new_products: set[str]) -> str:
    """By what was read and not by what is decided, so that a row stays where it is."""
    if row.is_misfit:
        return _GROUPS[0] if row.is_doubt else _GROUPS[-1]
    said = row.subject.statement
    tests = (
        row.is_doubt,
        said and said.product in new_products,
        said and (said.is_change or row.is_added),
        row.section,
        said,
        True,
    )
    return next(title for title, fits in zip(_GROUPS[1:-1], tests, strict=True) if fits)


@pages.post("/decisions")
def decide(sha256: str) -> ResponseReturnValue:
    """The answer comes once the decision is on disk, with the rows as they now stand."""
    sha256, form = entry_of(sha256).sha256, request.form
    desk = Desk(library(), sha256, workspace().reviewer, form["seen"])
    key, alike = form.get("row", ""), bool(form.get("alike"))
    actions: dict[str, Callable[[], None]] = {
        "accept": partial(desk.accept, key, alike=alike),
        "reject": partial(desk.reject, key, alike=alike),
        "clear": partial(desk.clear, key),
        "set_aside": partial(desk.set_aside, key),
        "correct": lambda: desk.correct(
            key, forms.statement_of(form, desk.statement(key)), alike=alike
        ),
        "add": lambda: desk.add(
            forms.statement_of(form, None),
            form["words"],
            anchor_of(form["span"]) if form.get("span") else None,
            replacing=key,
        ),
        "comment": lambda: desk.comment(form["text"], key),
        "accept_certain": desk.accept_certain,
        "undo": desk.undo,
        "place": lambda: desk.place(form["exchange"] or None, forms.day_of(form["effective"])),
        "sign_off": desk.sign_off,
        "reopen": lambda: desk.reopen(form["text"]),
    }
    try:
        (actions.get(form["action"]) or abort(400, "There is no such action."))()
    except ConflictError:
        return _answer(sha256, is_saved=False), 409
    return _answer(sha256, is_saved=True)


def _answer(sha256: str, *, is_saved: bool) -> dict[str, object]:
    review = review_of(library(), sha256)
    line = review.log[-1] if review.log else None
    message = phrases.done(line) if line else ""
    if line and line.action == "undo":
        line = next(old for old in review.log if old.decision.id == line.data.decision)
        message = f"Undone: {phrases.done(line)}"
    if not is_saved:
        is_decided = line and not request.form["seen"].startswith(f"{review.version}-")
        meanwhile = f"In another tab: {message}" if is_decided else "The filing was read again"
        message = f"Not saved, because this page was out of date. {meanwhile}. Look, and try again."
    row = review.row_of(line.data.rows[0]) if line and line.data.rows else None
    return {
        "html": render("desk", **_desk(entry_of(sha256), review)),
        "message": message,
        "row": row and row.subject.key,
    }


@pages.get("/text")
def text(sha256: str) -> str:
    """The whole marked text, with each run's place."""
    passages = set_out(library().result(entry_of(sha256).sha256).sections)
    evidence.add_notes(passages)
    for piece in (piece for passage in passages for piece in passage.pieces):
        piece.quotes = [(0, len(piece.run.text), f"{place_name(piece.place)}@{piece.place.start}")]
    return render("text", passages=passages)


@pages.get("/pages/<int:page>.png")
def picture(sha256: str, page: int) -> Response:
    task = partial(drawing.picture, workspace().path, entry_of(sha256).sha256, page)
    png = workspace().drawers.submit(task).result()
    return Response(png, mimetype="image/png", headers={"Cache-Control": "private, max-age=3600"})


@pages.get("/pages/<int:page>.json")
def words(sha256: str, page: int) -> ResponseReturnValue:
    task = partial(drawing.words, workspace().path, entry_of(sha256).sha256, page)
    return {"words": workspace().drawers.submit(task).result()}


@pages.get("/audit")
def audit_copy(sha256: str) -> Response:
    entry = entry_of(sha256)
    task = partial(drawing.audit_copy, workspace().path, entry.sha256)
    html = workspace().drawers.submit(task).result()
    response = send_file(
        io.BytesIO(html.encode()),
        "text/html",
        as_attachment="view" not in request.args,
        download_name=f"{PurePath(printable_line(entry.name)).stem}-audit.html",
    )
    # The file has a policy of its own, which admits its own script and style and nothing else.
    response.headers["Content-Security-Policy"] = "frame-ancestors 'none'"
    response.headers["Cache-Control"] = "no-store"
    return response


@pages.get("/source")
def source(sha256: str) -> Response:
    entry = entry_of(sha256)
    data = io.BytesIO(library().source(entry.sha256))
    name = printable_line(entry.name)
    return send_file(data, "application/octet-stream", as_attachment=True, download_name=name)
