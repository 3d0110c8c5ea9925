"""A result as the rows that a reviewer decides on: terms, unread figures, rules and findings."""

import hashlib
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from ruledelta import anchors, sides
from ruledelta.library.review.log import Amount, Line, Statement, Subject
from ruledelta.model import (
    Anchor,
    Delta,
    Finding,
    Product,
    Result,
    Run,
    Section,
    Spec,
    Unread,
    Value,
)
from ruledelta.render.summary import is_changed
from ruledelta.severity import gravest_first

Verdict = Literal["accepted", "rejected", "corrected", "added", "set_aside"]

# Of a rule's marked text: the kept characters on each side of a change, and the most in all.
_CONTEXT = 48
_EXCERPT = 420
_SPACE = re.compile(r"\s+")


class Row(Struct, kw_only=True, eq=False):
    """One thing to decide on, with what has been decided."""

    subject: Subject
    certain: bool
    anchor: Anchor | None = None
    # Which filing of a file that holds several.
    part: int = 0
    # The records that it stands for. A change has the spec that states its new value, if any does.
    delta: Delta | None = None
    spec: Spec | None = None
    unread: Unread | None = None
    finding: Finding | None = None
    section: Section | None = None
    excerpt: list[Run] = []

    verdict: Verdict | None = None
    correction: Statement | None = None
    # Its product's codes, where a reviewer has corrected them on any row.
    codes: tuple[str, ...] | None = None
    # The decision that gave the verdict.
    decided: Line | None = None
    comments: list[Line] = []
    # A reviewer added it.
    is_added: bool = False
    # It is known from the log alone: the filing no longer reads this way.
    is_misfit: bool = False
    # Its words were rejected or corrected when they were read in another way.
    is_contested: bool = False

    @property
    def statement(self) -> Statement | None:
        said = self.correction or self.subject.statement
        return replace(said, symbols=self.codes) if said and self.codes is not None else said

    @property
    def is_doubt(self) -> bool:
        """Whether a person must look at it before the filing is signed."""
        if self.is_misfit:
            return self.verdict in ("corrected", "added", "set_aside")
        return self.is_contested or not self.certain

    @property
    def is_open(self) -> bool:
        return self.verdict in ("corrected", "added") if self.is_misfit else self.verdict is None

    @property
    def stands(self) -> bool:
        return not self.is_misfit and self.verdict != "rejected"


def rows_of(result: Result) -> list[Row]:
    rows = [
        *_terms(result),
        *(_unread(item, part_of(result, "unread", i)) for i, item in enumerate(result.unread)),
        *(row for i, part in enumerate(result.sections) for row in _rules(part, (i,))),
        *map(_finding, gravest_first(result.findings)),
    ]
    seen: Counter[Subject] = Counter()
    for row in rows:
        subject = row.subject
        if seen[subject]:
            row.subject = replace(subject, repeat=seen[subject])
        seen[subject] += 1
    return rows


def part_of(result: Result, records: str, index: int) -> int:
    """The filing that has the item at this index of `result.deltas`, `result.sections` or so on."""
    return bisect_right([getattr(start, records) for start in result.filings[1:]], index)


def _terms(result: Result) -> Iterator[Row]:
    products = [(part_of(result, "products", i), p) for i, p in enumerate(result.products)]
    named = {(part, product.name): product for part, product in products}
    taken: set[int] = set()
    for index, delta in enumerate(result.deltas):
        part = part_of(result, "deltas", index)
        product = named.get((part, delta.product or ""))
        specs = [s for s in product.specs if id(s) not in taken] if product else []
        spec = next((spec for spec in specs if _states(spec, delta)), None)
        taken.add(id(spec))
        yield _change(delta, spec, product, part)
    for part, product in products:
        yield from (_restated(s, product, part) for s in product.specs if id(s) not in taken)


def _states(spec: Spec, delta: Delta) -> bool:
    after = delta.after and delta.after.value
    return (spec.field, spec.qualifier, spec.value) == (delta.field, delta.qualifier, after)


def _change(delta: Delta, spec: Spec | None, product: Product | None, part: int) -> Row:
    values = [value for value in (delta.before, delta.after) if value]
    statement = Statement(
        product=delta.product,
        symbols=tuple(product.symbols if product else delta.symbols),
        field=delta.field,
        qualifier=delta.qualifier,
        before=_amount(delta.before),
        after=_amount(delta.after),
        effective=delta.effective,
        effective_month=delta.effective_month,
    )
    words = tuple(dict.fromkeys(value.quote for value in values if value.quote))
    return Row(
        subject=_about(delta, "term", words, statement=statement),
        certain=delta.certain and not (spec and spec.certain is False),
        anchor=values[-1].anchor if values else None,
        part=part,
        delta=delta,
        spec=spec,
    )


def _restated(spec: Spec, product: Product, part: int) -> Row:
    statement = Statement(
        product=product.name,
        symbols=tuple(product.symbols),
        field=spec.field,
        qualifier=spec.qualifier,
        before=_amount(spec),
        after=_amount(spec),
        effective=spec.effective,
        effective_month=spec.effective_month,
    )
    subject = _about(spec, "term", (spec.quote,), statement=statement)
    certain = spec.certain is not False
    return Row(subject=subject, certain=certain, anchor=spec.anchor, part=part, spec=spec)


def _amount(stated: Value | Spec | None) -> Amount | None:
    return Amount(stated.value, stated.unit) if stated else None


def _unread(item: Unread, part: int) -> Row:
    subject = _about(item, "unread", (item.quote,), label=item.value, detail=item.unit)
    return Row(subject=subject, certain=False, anchor=item.anchor, part=part, unread=item)


def _finding(finding: Finding) -> Row:
    words = (finding.quote,) if finding.quote else ()
    subject = _about(finding, "finding", words, label=finding.code, detail=finding.message)
    certain = finding.severity == "info"
    return Row(subject=subject, certain=certain, anchor=finding.anchor, finding=finding)


def _about(
    record: Delta | Spec | Unread | Finding,
    kind: Literal["term", "unread", "finding"],
    words: tuple[str, ...],
    *,
    statement: Statement | None = None,
    label: str | None = None,
    detail: str | None = None,
) -> Subject:
    return Subject(
        kind=kind,
        words=words,
        statement=statement,
        label=label,
        detail=detail,
        rule=record.rule,
        page=record.page,
    )


def _rules(section: Section, path: tuple[int, ...]) -> Iterator[Row]:
    """Each section whose own text changes. One that is added or deleted whole is one row."""
    if section.kind == "clean_copy":
        return
    is_numbered = section.kind in ("rule", "chapter")
    if is_numbered and is_whole(section):
        yield _rule(section, path, [inner for inner, _ in sides.walk([section])])
        return
    if (is_numbered and is_changed(section)) or sides.is_marked(sides.own_runs(section)):
        yield _rule(section, path, [section])
    for index, item in enumerate(section.content):
        if isinstance(item, Section):
            yield from _rules(item, (*path, index))


def is_whole(section: Section) -> bool:
    """Whether it is added or deleted with all that it holds."""
    return section.status in ("added", "deleted") and all(
        inner.status == section.status for inner, _ in sides.walk([section])
    )


def _rule(section: Section, path: tuple[int, ...], covered: list[Section]) -> Row:
    own = set(map(id, covered))
    places = [found for found in anchors.places([section]) if id(found[2]) in own and found[1]]
    runs = [run for _, place, _ in places for run in place]
    marked = [run for run in runs if run.op != "keep"]
    excerpt = _excerpt(list(_telling(places, is_whole=is_whole(section))))
    # Without white space, so that a release which spaces or breaks the text anew changes nothing.
    text = "\n".join(_SPACE.sub("", sides.raw_text(runs, side)) for side in sides.HIDDEN)
    subject = Subject(
        kind="rule",
        words=(sides.runs_text(excerpt, "marked"),),
        label=section.status if section.status in ("added", "deleted") else "amended",
        detail=hashlib.sha256(text.encode()).hexdigest(),
        rule=section.id,
        page=next((run.page for run in marked if run.page), section.page),
    )
    certain = bool(marked) and not any(inner.doubts for inner in covered)
    return Row(
        subject=subject,
        certain=certain and not any(map(is_unsure, marked)),
        anchor=Anchor(path, 0, 0),
        section=section,
        excerpt=excerpt,
    )


def is_unsure(run: Run) -> bool:
    """Whether a change rests on more than a mark that was read."""
    is_inferred = run.evidence in sides.INFERRED and run.evidence != "new_product"
    return run.doubtful or is_inferred or run.evidence == "unmarked"


def _telling(places: list[tuple[Anchor, list[Run], Section]], *, is_whole: bool) -> Iterator[Run]:
    """The paragraphs and table rows that change, or all if none shows it, with signs between."""
    body = [(a, runs) for a, runs, _ in places if not (a.part and len(a.path) == 1 and is_whole)]
    rows = groupby(body, lambda place: (place[0].path, place[0].cell and place[0].cell[0]))
    lines = [list(line) for _, line in rows]
    changed = [line for line in lines if any(sides.is_marked(runs) for _, runs in line)]
    for number, line in enumerate(changed or lines):
        for column, (anchor, runs) in enumerate(line):
            if column:
                yield Run("keep", " · " if anchor.cell else " ")
            elif number:
                yield Run("keep", " … " if changed and not is_whole else " ")
            yield from runs


def _excerpt(runs: Sequence[Run]) -> list[Run]:
    """The first changes, each with a few of the words around it."""
    joined = sides.merged(replace(run, text=_SPACE.sub(" ", run.text)) for run in runs)
    shown: list[Run] = []
    room = _EXCERPT
    for index, run in enumerate(joined):
        text = run.text
        if run.op == "keep" and len(text) > 2 * _CONTEXT and len(joined) > 1:
            start = text[:_CONTEXT].rpartition(" ")[0] + " " if index else ""
            end = " " + text[-_CONTEXT:].partition(" ")[2] if index + 1 < len(joined) else ""
            text = f"{start}…{end}"
        if len(text) > room:
            return [*shown, replace(run, text=text[:room].rpartition(" ")[0]), Run("keep", " …")]
        shown.append(replace(run, text=text))
        room -= len(text)
    return shown
