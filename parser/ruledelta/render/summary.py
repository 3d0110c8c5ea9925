"""A filing in brief: all that the index and a closing summary need, without the filing's text."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date

from msgspec import Struct, field

from ruledelta import sides
from ruledelta.amendments import find_amendments
from ruledelta.model import Amendment, Delta, Filing, Result, Section, Spec
from ruledelta.outline import announcements
from ruledelta.render import wording
from ruledelta.render.title import title_of
from ruledelta.severity import gravest_first

# Findings after which an absence of marks is no proof of an absence of changes.
_MARKS_MAY_BE_LOST = frozenset(
    {
        "insertions_unmarked",
        "deletions_unmarked",
        "unbalanced_bracket",
        "unreadable_page",
        "styles_not_read",
    }
)
# Findings that, unless they are only notes, tell of text that the result does not hold.
_TEXT_IS_MISSING = frozenset({"unread_part", "redacted", "separate_cover"})
_NOT_COMPARED = frozenset({"wrong_baseline", "not_in_baseline", "excerpt"})
# An entry stays small however large its filing, so that a batch can hold thousands.
_LISTED = 3


class IndexEntry(Struct, omit_defaults=True):
    """One file of a batch. One that could not be read has a `name` and an `error` alone."""

    name: str
    # The report's path from the index, with forward slashes and not URL-quoted.
    link: str | None = None
    error: str | None = None
    filing: Filing = field(default_factory=Filing)
    products: list[str] = []
    new_products: int = 0
    # The number of rules that are "amended", "added" or "deleted".
    rules: dict[str, int] = {}
    # The number of terms that change, leaving out those of a new product, and a few of them.
    terms_changed: int = 0
    first_deltas: list[Delta] = []
    # The number of findings of each severity, and their codes, gravest first.
    findings: dict[str, int] = {}
    finding_codes: list[str] = []
    # Some text is inserted or deleted, in a rule or outside any.
    text_changed: bool = False
    # All of the text was compared with a baseline.
    compared: bool = False
    # The file may hold changes that could not be seen.
    marks_may_be_lost: bool = False
    # The change and its products, in words.
    title: str = ""
    # The number of chapters that are "added" or "deleted" whole. Their rules are not counted.
    chapters: dict[str, int] = {}
    # The number of figures that were not placed.
    unread: int = 0
    # Something else was not read, or is not certain, and no finding says so.
    has_gaps: bool = False
    # For the index's filter: codes, rule numbers and changed terms, each word once.
    keywords: str = ""
    # A part of the filing is not in the result.
    is_partial: bool = False
    sha256: str = ""

    @property
    def needs_attention(self) -> bool:
        grave = any(severity != "info" for severity in self.findings)
        return self.marks_may_be_lost or grave or bool(self.unread)

    @property
    def day(self) -> date | None:
        """The date by which the index orders it."""
        return self.filing.effective or self.filing.filed


def index_entry(result: Result, link: str | None = None) -> IndexEntry:
    units = list(changed_units(result.sections))
    whole = [s for s, _ in units if s.kind == "chapter" and s.status != "amended"]
    deltas = changed_terms(result)
    findings = gravest_first(result.findings)
    return IndexEntry(
        name=result.source.name,
        link=link,
        filing=result.filing,
        products=[product.name for product in result.products],
        new_products=len(new_products(result)),
        rules=_by_status(s for s, _ in units if s.kind == "rule" or s.status == "amended"),
        terms_changed=len(deltas),
        first_deltas=_first_deltas(deltas),
        findings=dict(Counter(finding.severity for finding in findings)),
        finding_codes=list(dict.fromkeys(finding.code for finding in findings)),
        text_changed=any(
            run.op != "keep"
            for section, _ in sides.walk(result.sections)
            for run in sides.own_runs(section)
        ),
        compared=result.baseline is not None and not any(f.code in _NOT_COMPARED for f in findings),
        marks_may_be_lost=marks_may_be_lost(result),
        title=title_of(result, new_products(result), deltas, units, amendments(result)),
        chapters=_by_status(whole),
        unread=len(result.unread),
        has_gaps=bool(gaps(result)),
        keywords=_keywords(result, deltas),
        is_partial=any(f.code in _TEXT_IS_MISSING and f.severity != "info" for f in findings),
        sha256=result.source.sha256,
    )


def _by_status(sections: Iterable[Section]) -> dict[str, int]:
    counts = Counter(section.status for section in sections)
    return {status: counts[status] for status in ("amended", "added", "deleted") if counts[status]}


def _keywords(result: Result, deltas: list[Delta]) -> str:
    found: list[str | None] = [result.filing.exchange, result.filing.subject]
    found += [symbol for product in result.products for symbol in product.symbols]
    found += [told.rule for told in announcements(result.sections) if told.action != "mention"]
    for section, ancestors in sides.walk(result.sections):
        if section.kind in ("rule", "chapter") and is_changed(section):
            found += [name for s in (*ancestors[1:], section) for name in (s.id, s.former_id)]
            found.append(sides.raw_text(section.title))
    for delta in deltas:
        found += [
            delta.product,
            delta.field,
            wording.term(delta.field, delta.qualifier),
            delta.rule,
        ]
    words = " ".join(filter(None, found)).lower().split()
    return " ".join(dict.fromkeys(words))


def _first_deltas(deltas: list[Delta]) -> list[Delta]:
    """One for each field. A change of value comes first, and a figure that fits no field last."""
    by_field: dict[str, Delta] = {}
    for delta in sorted(deltas, key=lambda d: (d.field == "other", not (d.before and d.after))):
        by_field.setdefault(delta.field, delta)
    return list(by_field.values())[:_LISTED]


def headline(entry: IndexEntry) -> str:
    """What changed: "3 rules amended, 1 added; 2 terms changed". It never overstates a silence."""
    parts = [wording.count(entry.new_products, "new product")] if entry.new_products else []
    parts += filter(None, (_tally(entry.chapters, "chapter"), _tally(entry.rules, "rule")))
    if entry.text_changed and not parts:
        parts.append("Text changed outside any rule")
    if entry.terms_changed:
        parts.append(f"{wording.count(entry.terms_changed, 'term')} changed")
    is_whole = not (entry.unread or entry.is_partial)
    if parts:
        may_be_more = entry.marks_may_be_lost or not is_whole
        return "; ".join(parts) + ("; there may be more" if may_be_more else "")
    if entry.marks_may_be_lost:
        return "Changes unknown: marks may be lost"
    nothing = "No differences from the baseline" if entry.compared else "No marked changes"
    return f"{nothing} in what was read" if entry.is_partial else nothing


def _tally(statuses: dict[str, int], noun: str) -> str:
    return ", ".join(
        f"{number:,} {status}" if place else f"{wording.count(number, noun)} {status}"
        for place, (status, number) in enumerate(statuses.items())
    )


def attention(entry: IndexEntry) -> str | None:
    """ "1 warning; 2 figures not placed". None only if all was read and nothing was found."""
    parts = [wording.severities(entry.findings)] if entry.findings else []
    if entry.unread:
        parts.append(f"{wording.count(entry.unread, 'figure')} not placed")
    if entry.has_gaps and not parts:
        return "Not all was read with certainty"
    return "; ".join(parts) or None


def gaps(result: Result) -> list[str]:
    """What was not read, or not with certainty, and that no finding tells of."""
    source, codes = result.source, {finding.code for finding in result.findings}
    found = []
    if marks_may_be_lost(result) and codes.isdisjoint({*_MARKS_MAY_BE_LOST, "marks_not_read"}):
        found.append("Some marks could not be read, so text that looks unchanged may have changed.")
    if source.picture_pages and "unreadable_page" not in codes:
        pages = wording.series([str(page) for page in source.picture_pages if page], 6)
        found.append(f"A picture{f' on p. {pages}' if pages else ''} was not read.")
    new = new_products(result)
    specs = [spec for product in result.products if product.name in new for spec in product.specs]
    terms: list[Delta | Spec] = [*changed_terms(result), *specs]
    if uncertain := [term for term in terms if term.certain is False]:
        why = "are uncertain. Each says why" if uncertain[1:] else "is uncertain. It says why"
        found.append(f"{wording.count(len(uncertain), 'term')} {why}.")
    return found


def is_changed(section: Section) -> bool:
    """Whether it counts as a change. A bare heading is not amended by what changes below it."""
    if section.status != "amended":
        return section.status in ("added", "deleted")
    bare = bool(section.content) and not sides.own_blocks(section)
    return not bare or sides.is_marked(sides.own_runs(section))


def changed_units(sections: list[Section]) -> Iterator[tuple[Section, tuple[Section, ...]]]:
    """Each rule and chapter that changes, but not the parts of one that comes or goes whole."""
    for section, ancestors in sides.walk(part for part in sections if part.kind != "clean_copy"):
        status = section.status
        with_parent = status != "amended" and any(s.status == status for s in ancestors[1:])
        if section.kind in ("rule", "chapter") and is_changed(section) and not with_parent:
            yield section, ancestors


def amendments(result: Result) -> list[Amendment]:
    """A result that was saved without its changes in words still has the marks that give them."""
    return result.amendments or find_amendments(result.sections)


def marks_may_be_lost(result: Result) -> bool:
    source = result.source
    return bool(
        source.unmarked_pages
        or source.unreadable_pages
        or any(section.doubts for section, _ in sides.walk(result.sections))
        or any(finding.code in _MARKS_MAY_BE_LOST for finding in result.findings)
    )


def new_products(result: Result) -> set[str]:
    """The products that the filing lists for the first time: they have no term to change from."""
    if result.filing.kind != "product_certification":
        return set()
    existing = {delta.product for delta in result.deltas if delta.before is not None}
    return {product.name for product in result.products} - existing


def changed_terms(result: Result) -> list[Delta]:
    """The deltas that a new product's spec sheet does not already show."""
    new = new_products(result)
    return [delta for delta in result.deltas if delta.product not in new]
