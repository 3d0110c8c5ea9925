"""The title of a report: what changes, and for which products."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from textwrap import shorten

from ruledelta import sides, vocabulary
from ruledelta.model import Amendment, Delta, Filing, Result, Section
from ruledelta.render import wording

Unit = tuple[Section, tuple[Section, ...]]

# Names beyond about this many characters are counted and not given.
_NAMES_LENGTH = 95
_TITLE_LENGTH = 90
_SUBJECT_LENGTH = 140
_LISTED = 3
_WORD = re.compile(r"[^\W\d]{3,}")
# " CME Submission No. 25-546 (2 of 2)" at the end
_NUMBER = re.compile(
    r" \(?(?:[A-Z]{2,6} )?Submission (?:No\.? ?|Number |# ?)[\w-]+(?: \(.*\))?\)?\.?$"
)
# Up to a full stop, a colon or a dash; but "No. 5", "Inc. " and "U.S. " go on.
_CLAUSE = re.compile(r".+?(?:(?<!\bNo)(?<!\bInc)(?<!\.[A-Z])[.:] | [–-] |$)")


def title_of(
    result: Result,
    new: set[str],
    deltas: Sequence[Delta],
    units: Sequence[Unit],
    amendments: Sequence[Amendment],
) -> str:
    """Such as "Oat Futures: tick size raised; Rule 406 amended"."""
    names = [product.name for product in result.products]
    listed = [name for name in names if name in new] + _with_listing(deltas, "listed")
    parts = [f"New listing: {_products(listed)}"] if listed else []
    if delisted := _with_listing(deltas, "delisted"):
        parts.append(f"{_products(delisted)} delisted")
    terms = [d for d in deltas if wording.field_of(d) not in ("other", "listing")]
    if terms:
        parts.append(_terms(terms, [name for name in names if name not in new]))
    if parts:
        # Of the rules, only those whose obligations change and that no term speaks for.
        told = {delta.rule for delta in deltas}
        bound = {a.rule for a in amendments if a.weight == "obligation"}
        spoken_for = {id(_outermost(unit)) for unit in units if unit[0].id in told}
        rest = [u for u in units if u[0].id in bound and id(_outermost(u)) not in spoken_for]
        return "; ".join([*parts, _rules(rest)] if rest and not delisted else parts)
    subject = shorten(bare_subject(result.filing), _SUBJECT_LENGTH, placeholder="…")
    # Where no mark shows a change, the filer's own subject says more than the numbers of rules.
    if units and (amendments or not subject):
        return _in_words(names, units, amendments)
    if names and not subject and result.filing.kind in ("contract_terms", "circular", "other"):
        return f"Terms of {_products(names)}"
    kind = "" if result.filing.kind == "other" else wording.name(result.filing.kind)
    return subject or ": ".join(filter(None, (kind, _products(names)))) or result.source.name


def bare_subject(filing: Filing) -> str:
    """The subject without the clauses at either end that only cite a regulation or a number."""
    subject = _NUMBER.sub("", filing.subject or "")
    formulas = vocabulary.phrases("letter", "subject_formulas")
    filer = set(_WORD.findall(filing.filer or ""))
    telling = [
        clause
        for clause in _CLAUSE.finditer(subject)
        if set(_WORD.findall(formulas.sub("", clause[0]))) - filer
    ]
    return subject[telling[0].start() : telling[-1].end()].strip(" .,:;–-") if telling else ""


def _in_words(names: list[str], units: Sequence[Unit], amendments: Sequence[Amendment]) -> str:
    """The title of a filing that changes no term. Rules that are only renumbered are left out."""
    weighty = {amendment.rule for amendment in amendments if amendment.weight != "editorial"}
    editorial = {amendment.rule for amendment in amendments} - weighty
    units = [unit for unit in units if unit[0].id not in editorial] or units
    if names:
        return f"{_rules(units)}, concerning {_products(names)}"
    return ": ".join(filter(None, (_rules(units), _subject_of(units))))


def _with_listing(deltas: Sequence[Delta], value: str) -> list[str]:
    listings = (d for d in deltas if d.field == "listing" and d.after and d.after.value == value)
    return [delta.product or "A contract" for delta in listings]


def _products(names: Sequence[str]) -> str:
    names = list(dict.fromkeys(names))
    is_short = len(", ".join(names[:_LISTED])) <= _NAMES_LENGTH
    return wording.series(names, _LISTED if is_short else 2, "other product")


def _terms(deltas: Sequence[Delta], names: list[str]) -> str:
    products = list(dict.fromkeys(delta.product for delta in deltas if delta.product))
    by_term: dict[str, list[Delta]] = defaultdict(list)
    for delta in sorted(deltas, key=lambda delta: wording.field_order(wording.field_of(delta))):
        term = wording.words(wording.field_of(delta))
        if delta.field == "eligibility" and delta.qualifier:
            term = f"{wording.words(delta.qualifier)} {term}"
        by_term[term].append(delta)
    by_verb: dict[str, list[str]] = defaultdict(list)
    for term, own in by_term.items():
        verbs = set(map(_verb, own))
        # "Raised" is said only of what rises for every product that is named.
        is_shared = len(verbs) == 1 and {delta.product for delta in own} >= set(products)
        by_verb[verbs.pop() if is_shared else "changed"].append(term)
    if len(by_term) > _LISTED + 1 or len(by_verb) > 2:
        by_verb = {"changed": list(by_term)}
    text = ", ".join(
        f"{wording.series(terms, _LISTED + 1, 'other term')} {verb}"
        for verb, terms in by_verb.items()
    )
    if products:
        return f"{_products(products)}: {text}"
    return text[0].upper() + text[1:] + (f", concerning {_products(names)}" if names else "")


def _verb(delta: Delta) -> str:
    before, after = delta.before, delta.after
    if delta.field == "eligibility" and after:
        return "added" if after.value == "eligible" else "removed"
    if not delta.certain or delta.field == "other":
        return "changed"
    if not (before and after):
        return "set" if after else "removed"
    if before.unit != after.unit or not all(wording.is_number(v.value) for v in (before, after)):
        return "changed"
    old, new = Decimal(before.value), Decimal(after.value)
    return "raised" if new > old else "lowered" if new < old else "changed"


def _outermost(unit: Unit) -> Section:
    """The rule that a unit is part of, or a chapter itself."""
    section, ancestors = unit
    return next((s for s in ancestors if s.kind == "rule" and s.label), section)


def _rules(units: Sequence[Unit]) -> str:
    """Such as "Rules 406 and 1402 amended, Rule 1403 added"."""
    by_status: dict[str, list[Section]] = defaultdict(list)
    for unit in units:
        rule = _outermost(unit)
        by_status[rule.status if rule is unit[0] else "amended"].append(rule)
    statuses = [status for status in ("amended", "added", "deleted") if by_status[status]]
    return ", ".join(f"{_cited(by_status[status])} {status}" for status in statuses)


def _cited(rules: list[Section]) -> str:
    ids = list(dict.fromkeys(rule.id or "" for rule in rules))
    are_numbered = all(rule.label and rule.id and " " not in rule.id for rule in rules)
    if are_numbered and len(ids) <= _LISTED:
        return f"Rule{'s' if ids[1:] else ''} {wording.series(ids)}"
    if ids[1:]:
        are_chapters = all(rule.kind == "chapter" for rule in rules)
        return wording.count(len(ids), "chapter" if are_chapters else "rule")
    return ids[0] if rules[0].label else f"“{shorten(ids[0], _TITLE_LENGTH, placeholder='…')}”"


def _subject_of(units: Sequence[Unit]) -> str:
    """The title of the one numbered rule that changes, if just one does."""
    first, *rest = map(_outermost, units)
    if not first.label or any(rule is not first for rule in rest):
        return ""
    title = sides.runs_text(first.title, "after") or sides.runs_text(first.title, "before")
    return shorten(title.rstrip(".:"), _TITLE_LENGTH, placeholder="…")
