"""A rule as of a date, or its history, as text, JSON, HTML or DOCX."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from ruledelta.library.records import Note, Revision, RuleText
from ruledelta.model import Block, Paragraph, Result, Run, Section, Source
from ruledelta.printable import printable, printable_json
from ruledelta.sides import View, block_runs, document_text, is_marked, walk

_LISTED = 6
_LEFT_OUT = Paragraph([Run("keep", "* * *")])
_STATUSES = {"unchanged": "as first seen"}


class Part(NamedTuple):
    """A text under a heading, with what the reader should know of it."""

    heading: str
    notes: list[str]
    section: Section | None


def rule_file(rule: RuleText, form: str) -> bytes:
    if form == "json":
        return _json(rule)
    labels = [entry.label for entry in rule.filings]
    sources = ", ".join(labels[-_LISTED:]) + (" and earlier filings" if labels[:-_LISTED] else "")
    months = [text.before_month for text in rule.earlier]
    heading = f"From the {months[-1]} contract month on" if months else ""
    parts = [Part(heading, _notes(rule.notes, rule.id), rule.section)]
    for text in reversed(rule.earlier):
        heading = f"For contract months before {text.before_month}"
        absent = [] if text.text else ["This text does not apply to them."]
        parts.append(Part(heading, absent, text.section if text.text else None))
    title = f"{rule.exchange} {_name(rule.id)} as of {rule.on}"
    return _file(title, f"This wording since {rule.since}. From {sources}.", parts, form, "after")


def history_file(revisions: Sequence[Revision], form: str) -> bytes:
    if form == "json":
        return _json(revisions)
    parts = []
    for revision in revisions:
        month = revision.effective_month
        facts = [
            f"{revision.effective}, {revision.filing.label}: {_name(revision.id)} "
            + _STATUSES.get(revision.status, revision.status),
            *([f"formerly {revision.former_id}"] if revision.former_id else []),
            *([f"from the {month} contract month"] if month else []),
        ]
        section = _abridged(revision.section) if revision.status == "amended" else revision.section
        parts.append(Part(", ".join(facts), _notes(revision.notes, revision.id), section))
    title = f"{revisions[-1].exchange} {_name(revisions[-1].id)}: history"
    return _file(title, "Each revision, the oldest first.", parts, form, "marked")


def _json(value: object) -> bytes:
    return printable_json(msgspec.json.format(msgspec.json.encode(value))) + b"\n"


def _name(id: str) -> str:
    return f"Rule {id}" if id[:1].isdigit() else id


def _notes(notes: Iterable[Note], id: str) -> list[str]:
    """Each message once, after the units that it is about."""
    rules: dict[str, list[str]] = {}
    for note in notes:
        rules.setdefault(note.message, []).extend([note.rule] if note.rule else [])
    lines = []
    for message, ids in rules.items():
        more = f" and {len(ids) - _LISTED} more" if ids[_LISTED:] else ""
        lines.append(
            message if set(ids) <= {id} else f"{', '.join(ids[:_LISTED])}{more}: {message}"
        )
    return lines


def _abridged(section: Section) -> Section:
    """Stars in the place of the children that do not change, as a filing prints them."""
    content: list[Block | Section] = []
    for item in section.content:
        if not isinstance(item, Section):
            is_wanted = section.kind == "rule" or is_marked(block_runs(item))
            content += [item] if is_wanted else []
        elif any(inner.status != "unchanged" for inner, _ in walk([item])):
            content.append(item if item.status in ("added", "deleted") else _abridged(item))
        elif not _ends_left_out(content):
            content.append(_LEFT_OUT)
    return replace(section, content=content)


def _ends_left_out(content: Sequence[Block | Section]) -> bool:
    last = content[-1] if content else None
    return _ends_left_out(last.content) if isinstance(last, Section) else last == _LEFT_OUT


def _file(title: str, subtitle: str, parts: list[Part], form: str, view: View) -> bytes:
    if form == "html":
        from ruledelta.render.html.template import fill

        context = {"title": title, "subtitle": subtitle, "is_history": view == "marked"}
        return fill("rule", "rule", ["rule"], title, parts=parts, **context).encode()
    if form == "docx":
        return _docx(title, subtitle, parts)
    blocks = [f"{title}\n{subtitle}"]
    for part in parts:
        blocks += [f"== {part.heading}"] if part.heading else []
        blocks += ["\n".join(f"Note: {note}" for note in part.notes)] if part.notes else []
        blocks += [document_text([part.section], view)] if part.section else []
    return printable("\n\n".join(blocks) + "\n").encode()


def _docx(title: str, subtitle: str, parts: list[Part]) -> bytes:
    from ruledelta.render.docx import render_docx

    def paragraph(text: str, *, heading: bool = False) -> Paragraph:
        return Paragraph([Run("keep", text)], heading=heading)

    body = Section(kind="exhibit", content=[paragraph(title, heading=True), paragraph(subtitle)])
    for part in parts:
        body.content += [paragraph(part.heading, heading=True)] if part.heading else []
        body.content += [paragraph(f"Note: {note}") for note in part.notes]
        body.content += [part.section] if part.section else []
    source = Source(name=title, sha256="", pages=None, format="text")
    return render_docx(Result(source=source, sections=[body]))
