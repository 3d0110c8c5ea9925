"""What the library knows: search, rules, products, what is coming, and the files to download."""

import io
import re
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import groupby, islice

from flask import Blueprint, Response, abort, request, send_file

from ruledelta.errors import InputError
from ruledelta.library import Change, Term, documents, feeds
from ruledelta.model import Section
from ruledelta.render.html.passages import Passage, set_out
from ruledelta.web.forms import day_of
from ruledelta.web.timeline import timeline
from ruledelta.web.workspace import library, render, watchlist

pages = Blueprint("library", __name__)

_MOST_HITS = 30
_MOST_PRODUCTS = 200
_MOST_CHANGES = 100
# A watchlist is tried on every filing, so a page looks no further ahead than this.
_SPAN = timedelta(365)
_REVISIONS, _MOST_REVISIONS = 20, 100_000
_TYPES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "json": "application/json",
    "ics": "text/calendar",
    "eml": "message/rfc822",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
}


def _day(name: str) -> date:
    return day_of(request.args.get(name)) or date.today()


@pages.get("/search")
def search() -> str:
    words = request.args.get("q", "").strip()
    rules = []
    # "Rule 2702.C" leads to that rule, of every exchange that has one.
    if number := re.fullmatch(r"(?:rule |chapter )?(\S*\d\S*)", words, re.IGNORECASE):
        for exchange in library().exchanges():
            try:
                rules.append(library().rule(number[1], exchange=exchange))
            except InputError:
                continue
    return render(
        "search",
        words=words,
        rules=rules,
        products=library().products(words, limit=8) if words else [],
        hits=library().search(words, limit=_MOST_HITS) if words else [],
        most=_MOST_HITS,
    )


@pages.get("/rules/<exchange>")
def rule(exchange: str) -> str:
    number, on = request.args["id"], _day("on")
    wanted = min(max(request.args.get("versions", _REVISIONS, type=int), 1), _MOST_REVISIONS)
    try:
        history = library().history(number, on=on, exchange=exchange, last=wanted + 1)
    except InputError:
        history = []
    try:
        text = library().rule(number, on=on, exchange=exchange)
    except InputError:
        text = None
    if not (text or history):
        abort(404, f"The library has no rule {number} of {exchange}.")
    return render(
        "rule",
        exchange=exchange,
        number=number,
        on=on,
        text=text,
        history=history[::-1][:wanted],
        more=3 * wanted if history[wanted:] else None,
        passages_of=_passages,
    )


def _passages(section: Section, changes_only: bool) -> list[Passage]:
    """With `changes_only`, the changed passages and the headings that lead to them."""
    passages = set_out([Section(kind="exhibit", content=[section])])[1:]
    if not changes_only:
        return passages
    leading = {id(s) for passage in passages if passage.changes for s in passage.path}
    return [p for p in passages if p.changes or (p.fragment and id(p.section) in leading)]


@pages.get("/products")
def products() -> str:
    words = request.args.get("q", "").strip()
    found = library().products(words or None, limit=_MOST_PRODUCTS + 1)
    return render(
        "products", words=words, products=found[:_MOST_PRODUCTS], cut=found[_MOST_PRODUCTS:]
    )


@pages.get("/products/<exchange>")
def product(exchange: str) -> str:
    wanted, on = request.args["id"], _day("on")
    listing = next(
        (p for p in library().products(wanted, exchange=exchange) if p.id == wanted), None
    )
    if listing is None:
        abort(404, "The library has no such product.")
    terms: list[Term] = list(library().terms(wanted, history=True, exchange=exchange))
    return render("product", product=listing, on=on, timeline=timeline(terms, on))


@pages.get("/coming")
def coming() -> str:
    since = _day("since")
    until = min(since, date.max - 2 * _SPAN) + _SPAN
    changes = list(islice(_changes(until), _MOST_CHANGES + 1))
    following = changes[_MOST_CHANGES:] or library().changes(since=until + timedelta(1))
    days = [
        (day, [list(same) for _, same in groupby(of_day, lambda change: change.sha256)])
        for day, of_day in groupby(changes[:_MOST_CHANGES], lambda change: change.effective)
    ]
    return render(
        "coming",
        since=since,
        until=until,
        days=days,
        titles={name: library().filing(name).title for name in {c.sha256 for c in changes}},
        cut=changes[_MOST_CHANGES:],
        following=next((change.effective for change in following), None),
        watch=watchlist(),
        latest=next((entry.effective for entry in library().filings(limit=1)), None),
    )


def _changes(until: date | None = None) -> Iterator[Change]:
    watch = watchlist() if "watched" in request.args else None
    approved = "approved" in request.args
    return library().changes(since=_day("since"), until=until, watch=watch, approved=approved)


@pages.get("/downloads/changes.<any(csv, xlsx, json, ics, eml):form>")
def changes_file(form: str) -> Response:
    if form in ("ics", "eml"):
        data = (feeds.calendar if form == "ics" else feeds.digest)(_changes())
    else:
        data = feeds.changes_file(_changes(), form)
    return _download("changes", form, data)


@pages.get("/downloads/terms.<any(csv, xlsx, json):form>")
def terms_file(form: str) -> Response:
    asked = request.args
    terms = library().terms(
        asked.get("id"),
        on=_day("on"),
        history="history" in asked,
        exchange=asked.get("exchange"),
        approved="approved" in asked,
    )
    return _download("terms", form, feeds.terms_file(terms, form))


@pages.get("/downloads/<exchange>/rule.docx")
def rule_file(exchange: str) -> Response:
    text = library().rule(request.args["id"], on=_day("on"), exchange=exchange)
    return _download(f"rule-{text.on}", "docx", documents.rule_file(text, "docx"))


def _download(name: str, form: str, data: bytes) -> Response:
    name = f"{name}.{form}"
    return send_file(io.BytesIO(data), _TYPES[form], as_attachment=True, download_name=name)
