"""A library's records as files for other programs: data, a calendar and a mail digest.

The same records give the same bytes, but for the date of a digest.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime, time, timedelta
from html import escape
from itertools import groupby
from typing import Any

import msgspec

from ruledelta.errors import InputError
from ruledelta.library.records import Change, Term
from ruledelta.printable import printable_line
from ruledelta.render import wording
from ruledelta.render.export.files import tabulate

# JSON has these too, but they do not fit a cell.
_NESTED = ("anchor", "session", "findings")
_SEPARATORS = {"doubts": " ", "names": "; ", "excerpt": ""}
# A new rulebook may change a thousand rules, and a calendar shows a screenful.
_LINES_IN_EVENT = 50


def records_file(records: Iterable[Any], kind: type[Any], form: Any) -> bytes:
    """`form` is json, jsonl, csv or xlsx."""
    rows = map(msgspec.structs.asdict, records)
    columns = tuple(name for name in kind.__struct_fields__ if name not in _NESTED)
    name = {"Entry": "filings", "Listing": "products"}.get(kind.__name__, f"{kind.__name__}s")
    return tabulate(rows if form.startswith("json") else map(_flat, rows), columns, form, name)


def terms_file(terms: Iterable[Term], form: str) -> bytes:
    return records_file(terms, Term, form)


def changes_file(changes: Iterable[Change], form: str) -> bytes:
    return records_file(changes, Change, form)


def _flat(row: dict[str, Any]) -> dict[str, Any]:
    """A value that is None is left out, and so gives an empty cell."""
    joined = {name: gap.join(row[name]) for name, gap in _SEPARATORS.items() if name in row}
    times = {name: cell.isoformat() for name, cell in row.items() if isinstance(cell, datetime)}
    return {name: cell for name, cell in (row | joined | times).items() if cell is not None}


def _by_filing(changes: Iterable[Change]) -> Iterator[list[Change]]:
    return (list(own) for _, own in groupby(changes, lambda c: (c.effective, c.sha256)))


def _line(change: Change) -> str:
    month = f", from the {change.effective_month} contract month" if change.effective_month else ""
    doubt = "" if change.certain else " [not certain]"
    return printable_line(f"{change.summary}{month}{doubt}")


def _title(own: Sequence[Change]) -> str:
    first = own[0]
    products = list(dict.fromkeys(change.product for change in own if change.product))
    about = products[0] if len(products) == 1 else first.subject or first.summary
    return printable_line(f"{first.exchange} {first.filing}: {about}")


def calendar(changes: Iterable[Change]) -> bytes:
    """An all-day event for each filing and date. Its id lasts, so importing again adds no twin."""
    from icalendar import Calendar, Event

    made = Calendar()
    made.add("prodid", "-//ruledelta//library//EN")
    made.add("version", "2.0")
    made.add("x-wr-calname", "Rule changes")
    for own in _by_filing(changes):
        day = own[0].effective
        lines = [_line(change) for change in own[:_LINES_IN_EVENT]]
        lines += [f"and {more:,} more"] if (more := len(own) - len(lines)) else []
        event = Event()
        event.add("uid", f"{own[0].sha256[:32]}-{day:%Y%m%d}@ruledelta")
        event.add("dtstamp", datetime.combine(day, time(), UTC))
        event.add("dtstart", day)
        event.add("dtend", day + timedelta(1))
        event.add("summary", _title(own))
        event.add("description", "\n".join([*lines, f"Source: {printable_line(own[0].source)}"]))
        event.add("transp", "TRANSPARENT")
        made.add_component(event)
    return bytes(made.to_ical())


def digest(
    changes: Iterable[Change], sender: str | None = None, recipients: Sequence[str] = ()
) -> bytes:
    """A message in text and HTML, with the changes attached as CSV. It opens as a draft."""
    from email.message import EmailMessage
    from email.policy import SMTP
    from email.utils import format_datetime

    every = list(changes)
    groups = list(_by_filing(every))
    filings = len({change.sha256 for change in every})
    subject = f"{wording.count(len(every), 'change')} in {wording.count(filings, 'filing')}"
    days = dict.fromkeys(wording.day(change.effective) for change in every[:1] + every[-1:])
    subject = f"Rule changes: {subject}, {' to '.join(days)}" if every else "Rule changes: none"
    message = EmailMessage(SMTP)
    message["Subject"] = subject
    message["Date"] = format_datetime(datetime.now(UTC))
    for header, addresses in (("From", [sender] if sender else []), ("To", recipients)):
        if wrong := [a for a in addresses if "@" not in a or not a.isprintable()]:
            raise InputError(
                f'"{wrong[0]}" is not a mail address', "give one such as a@example.com"
            )
        if addresses:
            message[header] = ", ".join(addresses)
    message["X-Unsent"] = "1"
    lines = [subject]
    for own in groups:
        lines += ["", _dated_title(own), *(f"- {_line(change)}" for change in own)]
    message.set_content("\n".join(lines), cte="quoted-printable")
    message.add_alternative(_page(subject, groups), subtype="html", cte="quoted-printable")
    if every:
        sheet = changes_file(every, "csv")
        message.add_attachment(sheet, maintype="text", subtype="csv", filename="changes.csv")
    return message.as_bytes()


def _dated_title(own: Sequence[Change]) -> str:
    return f"{wording.day(own[0].effective)}. {_title(own)}"


def _page(subject: str, groups: Sequence[Sequence[Change]]) -> str:
    """Bare HTML, since mail programs drop style sheets."""
    parts = [f"<h2>{escape(subject)}</h2>"]
    for own in groups:
        items = "".join(f"<li>{escape(_line(change))}</li>\n" for change in own)
        parts.append(f"<h3>{escape(_dated_title(own))}</h3>\n<ul>\n{items}</ul>")
    return '<html lang="en"><body style="font-family: sans-serif">\n{}\n</body></html>'.format(
        "\n".join(parts)
    )
