"""The closing words of `report`: what changed, how many findings, and where the files are."""

from collections.abc import Sequence
from pathlib import Path

from ruledelta.cli import terminal
from ruledelta.render import wording
from ruledelta.render.summary import IndexEntry, headline

_VALUE_WIDTH = 40


def summarise(entries: Sequence[IndexEntry], folder: Path, *, index: bool, docx: bool) -> None:
    for entry in entries:
        if entry.error:
            terminal.say(f"{entry.name}: {entry.error}")
            continue
        terminal.show(f"{entry.name}: {headline(entry)}; {_findings(entry)}")
        if not index and entry.link:
            _detail(entry)
            base = str(folder / entry.link).removesuffix(".html")
            suffixes = (".html", ".json", ".docx") if docx else (".html", ".json")
            terminal.show("Wrote " + ", ".join(base + suffix for suffix in suffixes))
    if index:
        written = wording.count(sum(not entry.error for entry in entries), "report")
        terminal.show(f"{written}; open {folder / 'index.html'}")


def _findings(entry: IndexEntry) -> str:
    total = sum(entry.findings.values())
    parts = [wording.count(total, "finding") if total else "no findings"]
    if entry.unread:
        parts.append(f"{wording.count(entry.unread, 'figure')} not placed")
    elif entry.has_gaps and not total:
        parts.append("but not all was read with certainty")
    return ", ".join(parts)


def _detail(entry: IndexEntry) -> None:
    for delta in entry.first_deltas:
        before = _clipped(wording.value(delta.before)) if delta.before else "not stated"
        after = _clipped(wording.value(delta.after)) if delta.after else "removed"
        subject = ", ".join(
            filter(None, (delta.product, wording.term(delta.field, delta.qualifier)))
        )
        terminal.show(
            f"  {subject}: {before} -> {after}{'' if delta.certain else ' (not certain)'}"
        )
    if more := entry.terms_changed - len(entry.first_deltas):
        terminal.show(f"  and {more} more")
    if entry.finding_codes:
        terminal.show(f"  To check: {', '.join(entry.finding_codes)}")


def _clipped(text: str) -> str:
    return text if len(text) <= _VALUE_WIDTH else f"{text[: _VALUE_WIDTH - 3]}..."
