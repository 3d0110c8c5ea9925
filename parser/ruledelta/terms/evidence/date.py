"""From when a change holds: one of the days or contract months that the filing names."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal, InvalidOperation
from functools import cached_property

from ruledelta.dates import find_dates, is_day_first
from ruledelta.terms.context.clauses import clauses
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.evidence.scene import Scene, relation
from ruledelta.terms.fields import TICKS
from ruledelta.terms.products.catalogue import Listing
from ruledelta.terms.records import Change, Statement
from ruledelta.timing import Calendar, When

# A weekly notice follows its changes. A day longer than this before the filing is history.
_DAYS_BEFORE = 45
# "Sunday, June 1, for trade date Monday, June 2" is one start.
_TRADE_DATE_AFTER = 4
# No filing staggers its changes over more dates; the bound keeps a long table linear.
_MOST = 60
_FIT = {
    "closest": 2,
    "it names its product": 1,
    "it names its field": 1,
    "it names a hint of its field": 1,
    "it names its value": 2,
    "it names its rule": 2,
    "it names its direction": 1,
    "the sentence before names its product and its field": 1,
    "its heads names its field": 1,
    "its heads names its product": 1,
    "it points back to it": 3,
    "it names its exhibit": 2,
    "its footnote": 4,
    "it names another rule": -2,
    "it names another exhibit": -3,
    "it names options, for futures": -3,
    "it names options, for option": 1,
    "it names another product": -3,
    "it names another field": -2,
    "it names another case": -2,
    "it names the other direction": -2,
}
_FILING_DATE = re.compile(
    r"(?i)\b(?:on|at|from|with) (?:the )?(?:general )?effective date"
    r"|with the other (?:amendments|changes)"
)
_SAME_DATE = re.compile(
    r"(?i)\b(?:on|from|with) (?:that|the same) (?:date|day|(?:contract )?month)"
)
# "This last change", which is the one just told
_POINTS_BACK = re.compile(
    r"(?i)\b(?:this|that|these|those) (?:\w+ ){0,2}"
    r"(?:change|step|amendment|requirement|increase|reduction|revision|measure)"
)
# "Rule 2202(b)", "paragraph (c) of Rule 2102", "Exhibit B"
_RULE = re.compile(r"(?<![\w$.,])\d[\dA-Z]{1,8}(?:\.[\dA-Z]+)*(?:\([a-z]\))?")
_RULES = re.compile(
    rf"(?i:(?:paragraph (\([a-z]\)) of )?(?:rule|chapter)s?) ((?:{_RULE.pattern}(?:,? and |, )?)+)"
)
_EXHIBIT = re.compile(r"(?i:exhibit|appendix|attachment|annex) ([A-Z\d])\b")
_SUPERSCRIPTS = str.maketrans("¹²³⁴⁵⁶⁷⁸⁹", "123456789")


class Start:
    """One place where a filing names a day or a month, or says that a change has no one date."""

    def __init__(
        self, passage: Passage, when: When | None, scope: tuple[int, int], scene: Scene
    ) -> None:
        self.passage, self.when, self.scope, self._scene = passage, when, scope, scene
        # A day that the same sentence gives beside a contract month, or a month beside a day.
        self.other: When | None = None

    def __repr__(self) -> str:
        return (
            "phased in"
            if not self.when
            else f"{self.when.day:%Y-%m}"
            if self.when.is_month
            else str(self.when.day)
        )

    @cached_property
    def topics(self) -> dict[str, "_Topic"]:
        """What its own words, and those before them, are about."""
        passage = self.passage
        heads = passage.headed("row", "beside", "run-in") or [p for p in (passage.heading,) if p]
        earlier = [p for p in (passage.previous,) if p and p.block == passage.block]
        return {
            "it": _Topic(
                [
                    (passage, *self.scope),
                    *((p, 0, len(p.text)) for p in passage.headed("row", "beside")),
                ],
                self._scene,
            ),
            "its sentence": _Topic([(passage, 0, len(passage.text))], self._scene),
            "its heads": _Topic([(p, 0, len(p.text)) for p in heads], self._scene),
            "the sentence before": _Topic([(p, 0, len(p.text)) for p in earlier], self._scene),
        }

    @cached_property
    def wording(self) -> list[str]:
        when, words, filing = self.when, self.passage.words, self._scene.filing
        if when is None:
            return ["phased"]
        sort = "month" if when.is_month else "day"
        found = [sort, f"{sort}, {when.cue}", f"{sort} in a {self.passage.origin}"]
        lead = [
            w
            for w in words.before(when.start, 5)
            if w not in (",", "the") and not w.endswith("day")
        ]
        found += [f"{sort} after '{' '.join(reversed(lead[:count]))}'" for count in (1, 2)]
        found += [f"{sort} before '{word}'" for word in words.after(when.end, 1)]
        found += ["deferred"] * ("deferring" in words.signals)
        found += [f"{sort} with {hit.name}" for hit in words.within("signal", *self.scope)]
        if when.day == filing.effective and not when.is_month:
            found += ["the filing's date", f"the date of a {filing.kind}"]
        if filing.filed and when.day <= filing.filed and not when.is_month:
            found.append(
                f"{'the day of' if when.day == filing.filed else 'before'} a {filing.kind}"
            )
        return found


class _Topic:
    def __init__(self, spans: Sequence[tuple[Passage, int, int]], scene: Scene) -> None:
        self.products: set[Listing] = set()
        self.fields: set[str] = set()
        self.hints: set[str] = set()
        self.names: set[str] = set()
        self.words: set[str] = set()
        self.values: set[str] = set()
        text = " ".join(passage.text[start:end] for passage, start, end in spans)
        self.exhibits = set(_EXHIBIT.findall(text))
        self.rules = [
            rule + part for part, rules in _RULES.findall(text) for rule in _RULE.findall(rules)
        ]
        for passage, start, end in spans:
            words = passage.words
            self.products.update(
                item
                for m in scene.mentions.each(passage.text)
                if start <= m.start < end
                for item in m.products
            )
            self.fields.update(hit.name for hit in words.within("field", start, end))
            self.hints.update(hit.name for hit in words.within("hint", start, end))
            self.names.update(
                hit.name
                for kind in ("qualifier", "signal")
                for hit in words.within(kind, start, end)
            )
            self.words.update(words.between(start, end))
            self.values.update(
                c.value
                for c in scene.candidates.get(passage, ())
                if start <= c.start < end and c.form != "words"
            )
            self.fields.update(
                c.field_name
                for c in scene.candidates.get(passage, ())
                if start <= c.start < end and c.products
            )

    def evidence(self, change: Change) -> Iterator[str]:
        latest = change.latest
        own = set(TICKS) if latest.field in TICKS else {latest.field}
        product = (
            "its product"
            if latest.listing in self.products
            else "another product"
            if self.products
            else "no product"
        )
        field = (
            "its field"
            if own & self.fields
            else "a hint of its field"
            if own & self.hints
            else "another field"
            if self.fields
            else "no field"
        )
        yield from (product, field, f"{product} and {field}")
        cases = self.names & {"spot_month", "single_month", "all_months", "spread", "btic", "tas"}
        if cases:
            yield "its case" if cases.intersection(latest.cases) else "another case"
        if len(ways := self.names & {"raising", "lowering"}) == 1 and (way := _direction(change)):
            yield "its direction" if way in ways else "the other direction"
        if any(side.value in self.values for side in change.sides):
            yield "its value"
        yield from self._places(latest.passage)
        if self.words & {"option"} and latest.listing and not self.products:
            yield f"options, for {latest.listing.kind}"

    def _places(self, passage: Passage) -> Iterator[str]:
        """Whether it names the rule or the exhibit in which a change stands, or only others."""
        rule = passage.section.id or ""
        if self.rules and rule[:1].isdigit():
            is_own = any(rule.startswith(named) or named.startswith(rule) for named in self.rules)
            yield "its rule" if is_own else "another rule"
        if self.exhibits and (own := _EXHIBIT.search(passage.part.id or "")):
            yield "its exhibit" if own[1] in self.exhibits else "another exhibit"


def _direction(change: Change) -> str | None:
    try:
        old, new = (Decimal(side.value) for side in change.sides)
    except (ValueError, InvalidOperation):
        return None
    return "raising" if new > old else "lowering"


def _first_date(passages: Sequence[Passage]) -> date | None:
    return next((found.value for passage in passages for found in find_dates(passage.text)), None)


def _filing_date_in(passage: Passage, scene: Scene) -> list[When]:
    """ "On the effective date" names the filing's own."""
    found, day = _FILING_DATE.search(passage.text), scene.filing.effective
    return [When(day, False, *found.span(), "called_effective", False)] if found and day else []


def find_starts(passages: Sequence[Passage], scene: Scene) -> list[Start]:
    filed = scene.filing.filed
    calendar = Calendar(
        filed or scene.filing.effective or _first_date(passages),
        is_day_first("\n".join(p.text for p in passages if "/" in p.text)),
    )
    earliest = date.fromordinal(filed.toordinal() - _DAYS_BEFORE) if filed else date.min
    found: list[Start] = []
    for passage in passages:
        if (passage.is_context and passage.spot) or "example" in passage.words.signals:
            continue
        whens: list[When] = []
        for when in calendar.find(passage.text) or _filing_date_in(passage, scene):
            is_same = (
                whens
                and not when.is_month
                and when.is_trade_date
                and 0 <= (when.day - whens[-1].day).days <= _TRADE_DATE_AFTER
            )
            if when.day >= earliest.replace(day=1) and not is_same:
                whens.append(when)
        scopes = clauses(
            passage.text,
            [(when.start, when.end) for when in whens],
            [(w.start, w.end) for w in whens],
        )
        for when, scope in zip(whens, scopes, strict=True):
            found.append(start := Start(passage, when, scope, scene))
            start.other = next(
                (
                    w
                    for w in whens
                    if w.is_month != when.is_month and w.cue not in ("other", "none")
                ),
                None,
            )
        if "phased" in passage.words.signals and not whens:
            found.append(Start(passage, None, (0, len(passage.text)), scene))
    return sorted(
        found, key=lambda start: start.when is not None and start.when.cue in ("other", "none")
    )[: 4 * _MOST]


def date_options(
    change: Change, starts: Sequence[Start], scene: Scene
) -> dict[Start | None, set[str]]:
    """None stands for a change to which the filing gives no date."""
    places: dict[Start, list[str]] = {}
    for statement in (*change.sides[::-1], *change.repeats[:4]):
        for start, where in (
            *_placed(statement, starts, scene),
            *_of_references(statement, starts),
        ):
            places.setdefault(start, []).extend(where)
    options: dict[Start | None, set[str]] = {None: {"none", f"none in a {scene.filing.kind}"}}
    for start in dict.fromkeys((*places, *starts[:_MOST])):
        sort = "month" if start.when and start.when.is_month else "day"
        names = {*start.wording, *places.get(start, ["far off"])}
        names.update(f"{sort} in {name}" for name in places.get(start, ["far off"])[:1])
        for part, topic in start.topics.items():
            names.update(f"{part} names {name}" for name in topic.evidence(change))
        if start.when and start.when.day == scene.filing.effective:
            names.update(
                f"the filing's date, and it names {name}"
                for name in start.topics["it"].evidence(change)
            )
        # A day of expiry, of a meeting or of a test starts nothing, whatever it is said of.
        if start.when and start.when.cue == "other":
            names = {*start.wording, "it starts nothing", *places.get(start, ())[:1]}
        options[start] = names
    _add_fit(options)
    return options


def _add_fit(options: dict[Start | None, set[str]]) -> None:
    """Which date's words fit the change best; or, if none does, that the filing's own is left."""
    fits = {
        start: sum(worth for name, worth in _FIT.items() if name in names)
        for start, names in options.items()
        if start and "the filing's date" not in names
    }
    best = max(fits.values(), default=0)
    for start, names in options.items():
        if start in fits:
            names.add(
                "does not fit"
                if fits[start] <= 0
                else "fits best"
                if fits[start] == best
                else "fits less"
            )
        elif best <= 1:
            names.add("no other date fits" if start else "no date fits")


def _placed(
    statement: Statement, starts: Sequence[Start], scene: Scene
) -> Iterator[tuple[Start, list[str]]]:
    passage, candidate = statement.passage, statement.candidate
    around = {near.passage: near.place for near in reversed(passage.surroundings)}
    order = [passage, *(near.passage for near in passage.surroundings), *passage.headings()]
    dated = [start for start in starts if start.when and start.when.cue != "other"]
    closest = next(
        (other for other in order if any(start.passage is other for start in dated)), None
    )
    for start in starts:
        if start.passage is passage:
            is_own = start.scope[0] <= candidate.start < start.scope[1]
            names = ["its clause" if is_own else "its sentence"]
        elif start.passage in around:
            names = [around[start.passage]]
        elif (near := relation(start.passage, passage)) != "elsewhere":
            names = [f"{near}, {'later' if start.passage.block >= passage.block else 'earlier'}"]
        elif start.passage is closest:
            names = ["an earlier heading"]
        else:
            continue
        is_next = start.passage is passage or start.passage.previous is passage
        if is_next and _POINTS_BACK.search(
            start.passage.text, candidate.end * (start.passage is passage)
        ):
            names.append("it points back to it")
        yield start, [*names, *["closest"] * (start.passage is closest)]


def _of_references(
    statement: Statement, starts: Sequence[Start]
) -> Iterator[tuple[Start, list[str]]]:
    """The dates that a statement refers to: by a footnote's mark, or as "that date"."""
    passage = statement.passage
    marks = re.findall(r"[*†‡¹²³⁴-⁹]", " ".join(p.text for p in (passage, *passage.headed("row"))))
    for start in starts if marks else ():
        first = start.passage.view.text[:2].translate(_SUPERSCRIPTS).rstrip(" .")[:1]
        if first in "".join(marks).translate(_SUPERSCRIPTS) and start.passage.block > passage.block:
            yield start, ["its footnote"]
    if _SAME_DATE.search(passage.text):
        earlier = [
            start
            for start in starts
            if start.passage.block <= passage.block and start.passage is not passage
        ]
        for start in sorted(earlier, key=lambda s: (s.passage.block, s.passage.start))[-1:]:
            yield start, ["it points back to it", "that date"]
