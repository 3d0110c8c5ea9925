"""What a key says is the right answer to each question that the resolver asks.

Keys list values, not places. A figure that has a key's value may state that term, or be equal to it
by chance. So it must be taken for the term only if it is among the likeliest figures with that
value, or the value is too unusual for chance. Otherwise either answer is right.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from grading import TAGS, Row, entries, owner, same_value

from ruledelta.terms.context.words import read_words
from ruledelta.terms.fields import FIELDS, NO_TERM, OTHER
from ruledelta.terms.records import Candidate, Change
from ruledelta.terms.scoring import Choice
from ruledelta.terms.values.units import CURRENCIES, kind_of

# Keys seldom list these, so one that lacks them says nothing against them.
SELDOM_KEYED = {"matching_algorithm", "haircut", "dpm_participation", "market_turner_participation"}
KINDS = {"contracts": "contracts", "percent": "percent", "ticks": "ticks", "minutes": "time"}


class Fact(NamedTuple):
    product: str
    field: str
    qualifier: str
    value: str
    tense: str
    # It is in `also`: defensible, but not required.
    is_optional: bool
    start: str | None


class Question(NamedTuple):
    name: str
    subject: Any
    choice: Choice[Any]


def facts_of(key: Row) -> Iterator[Fact]:
    changed = {(e.product, e.field, e.qualifier, e.after) for e in entries(key, "changes")}
    for name in ("changes", "specs", "also"):
        for entry in entries(key, name):
            term = entry.product, entry.field, entry.qualifier
            sides = {} if (*term, entry.after) in changed else {"same": entry.after}
            if entry.before is not None:
                sides = {
                    "before": entry.before,
                    "new" if entry.before == "-" else "after": entry.after,
                }
            for tense, value in sides.items():
                if value != "-":
                    yield Fact(*term, value, tense, name == "also", entry.date)


class Answers:
    def __init__(self, key: Row) -> None:
        self.key, self.facts = key, list(facts_of(key))
        self._owners: dict[object, str | None] = {}
        self._matches: dict[Candidate, list[Fact]] = {}

    def allowed(self, question: Question) -> list[Any]:
        """The options that the key does not rule out; none if it does not say."""
        answer = getattr(self, f"_{question.name}")
        return list(answer(question.subject, list(question.choice.evidence)))

    def right(self, asked: Sequence[tuple[Question, list[Any]]]) -> Iterator[list[Any]]:
        """Narrows the allowed options of all of a filing's questions, by each other."""
        likeliest: defaultdict[Fact, float] = defaultdict(float)
        given: defaultdict[Fact, set[Candidate]] = defaultdict(set)
        for (name, subject, choice), _ in asked:
            for fact in self._matching(subject) if name == "field" else ():
                likeliest[fact] = max(likeliest[fact], choice.chance(fact.field))
            for fact in self._own(subject) if name == "product" else ():
                given[fact].add(subject)
        for (name, subject, choice), allowed in asked:
            if name == "field":
                facts = [fact for fact in self._matching(subject) if not fact.is_optional]
                is_likely = any(choice.chance(f.field) >= 0.4 * likeliest[f] for f in facts)
                is_term = is_likely or (facts and _is_unusual(subject))
                is_term = is_term and not (subject.is_marked and facts[0].field == OTHER)
                yield [field for field in allowed if field != NO_TERM or not is_term]
            elif name == "product":
                yield self._widest(subject, allowed, given)
            else:
                yield allowed

    def _name(self, listing: Any) -> str | None:
        if listing not in self._owners:
            self._owners[listing] = owner(listing.name, list(listing.codes), self.key)
        return self._owners[listing]

    def _names(self, products: Any) -> set[str | None]:
        return {self._name(listing) for listing in products} if products else {"*"}

    def _matching(self, candidate: Candidate) -> list[Fact]:
        if candidate not in self._matches:
            self._matches[candidate] = [fact for fact in self.facts if _has_value(candidate, fact)]
        return self._matches[candidate]

    def _of_field(self, candidate: Candidate) -> list[Fact]:
        # The unit of a caption is given with the field, and may have scaled the figure.
        self._matches.pop(candidate, None) if not self._matches.get(candidate) else None
        return [fact for fact in self._matching(candidate) if fact.field == candidate.field_name]

    def _own(self, candidate: Candidate) -> list[Fact]:
        names = self._names(candidate.products)
        return [fact for fact in self._of_field(candidate) if fact.product in (*names, "*")]

    def _field(self, candidate: Candidate, options: list[str]) -> set[str]:
        if candidate.hours and _is_pre_open(candidate):
            return {"trading_hours"}
        keyed = {fact.field for fact in (*self._matching(candidate),)}
        unkeyed = SELDOM_KEYED - {fact.field for fact in self.facts}
        return {NO_TERM, *keyed, *unkeyed}.intersection(options) if candidate.value else set()

    def _product(self, candidate: Candidate, options: list[Any]) -> list[Any]:
        names = {fact.product for fact in self._of_field(candidate)}
        return [option for option in options if self._names(option) <= names]

    def _widest(self, candidate: Candidate, allowed: list[Any], given: Any) -> list[Any]:
        """A product that no other candidate gives this value to must have it from this one."""
        facts = [fact for fact in self._of_field(candidate) if not fact.is_optional]
        lacking = {fact.product for fact in facts if not given[fact] - {candidate}}
        gains = [len(self._names(option) & lacking) for option in allowed]
        return [option for option, gain in zip(allowed, gains, strict=True) if gain == max(gains)]

    def _case(self, candidate: Candidate, options: list[Any]) -> list[Any]:
        allowed = set(FIELDS[candidate.field_name].cases)
        wanted = {
            (_cases(fact.qualifier) & allowed, bool(fact.qualifier))
            for fact in self._own(candidate)
        }

        def is_right(case: tuple[str, ...]) -> bool:
            own = frozenset(case) - {"initial"}
            return any(
                own == named
                or own & named & {*TAGS}
                or (has_words and not named and own.isdisjoint(TAGS))
                for named, has_words in wanted
            )

        return [option for option in options if all(map(is_right, option))]

    def _tense(self, candidate: Candidate, options: list[str]) -> set[str]:
        facts = self._own(candidate)
        own = {name for case in candidate.cases for name in case} & {*TAGS}
        facts = [fact for fact in facts if _cases(fact.qualifier) & {*TAGS} == own] or facts
        found = {fact.tense for fact in facts}
        passage = candidate.passage
        if (
            self.key.get("filing", {}).get("kind") == "product_certification"
            and "before" not in found
        ):
            found -= {"new"}
        # Under "Current", a value that does not change is still on the before side.
        if "same" in found and any(
            head.words.signals & {"past", "future", "now"}
            for head in passage.headed("column", "row")
        ):
            found |= {"before", "after"}
        # Marks, of which the words know nothing, may change a value that has none of its own.
        is_moved = passage.section.doubts or any(
            near.passage.view.is_marked for near in passage.heads
        )
        is_optional = all(fact.is_optional for fact in facts)
        return found | {"same"} if found and (is_moved or is_optional) else found

    def _date(self, change: Change, options: list[Any]) -> list[Any]:
        latest = change.latest
        names = self._names([latest.listing] if latest.listing else None)
        wanted = {
            fact.start or self.key.get("filing", {}).get("effective")
            for fact in self._matching(latest.candidate)
            if fact.tense != "same"
            and fact.product in (*names, "*")
            and fact.field in (latest.field, OTHER)
        }
        return [option for option in options if any(_is_date(option, want) for want in wanted)]


def _has_value(candidate: Candidate, fact: Fact) -> bool:
    if fact.field not in (*candidate.fields, OTHER) or (candidate.value == "none") != (
        fact.value == "none"
    ):
        return False
    if fact.field == "eligibility":
        named = _cases(fact.qualifier) or {"electronic", "clearport", "floor"}
        return candidate.cases[0][0] in named and fact.value == candidate.value
    unit = fact.value.partition(" ")[2].partition("/")[0]
    kind = "money" if unit in CURRENCIES else KINDS.get(unit)
    own = kind_of(candidate.unit).replace("rate", "money")
    if candidate.quantity and (
        fact.value[0] == "~"
        or (unit and own in (*KINDS.values(), "money", "period") and own != kind)
    ):
        return False
    return same_value(fact.value, {"value": candidate.value, "unit": candidate.unit})


def _is_unusual(candidate: Candidate) -> bool:
    digits = candidate.value.replace(".", "").strip("0")
    return candidate.hours is not None or (
        candidate.form == "figure"
        and (
            candidate.is_marked
            or (len(digits) > 1 and digits not in ("15", "25") and candidate.unit is not None)
        )
    )


def _cases(qualifier: str) -> frozenset[str]:
    named = (
        {qualifier}
        if qualifier in TAGS
        else set(read_words(qualifier.replace("_", " ")).names("qualifier"))
    )
    return frozenset(named - {"outright", "initial"})


def _is_pre_open(candidate: Candidate) -> bool:
    """Keys leave these hours out, and ruledelta gives them with their phase."""
    passage = candidate.passage
    labels = [
        *passage.headed("row"),
        *(p for p in (passage.previous,) if p and p.text.endswith(":")),
    ]
    own = passage.words.within("signal", 0, candidate.clause[1])
    return "pre_open" in {
        *(hit.name for hit in own if passage.spot or hit.start >= candidate.clause[0]),
        *(s for p in labels for s in p.words.signals),
    }


def _is_date(option: Any, want: str | None) -> bool:
    if want is None or option is None or option.when is None:
        return want is None and (option is None or option.when is None)
    if len(want) == len("2025-12"):
        return repr(option) == want
    return not option.when.is_month and abs((date.fromisoformat(want) - option.when.day).days) <= 1
