"""Terms that disagree with each other, or that belong to no product."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations, product

from ruledelta.model import Finding, Severity
from ruledelta.quoting import listed, shortened
from ruledelta.terms import Terms
from ruledelta.terms.changes.likeness import is_same
from ruledelta.terms.context.passages import ORIGINS
from ruledelta.terms.fields import EVENTS, OTHER, SIZES, is_worded
from ruledelta.terms.records import Statement
from ruledelta.terms.rows import rule_of
from ruledelta.terms.values.units import expected_tick_value, tick_agrees, written

# No real term has more values; the bound keeps the checks linear.
_MOST_VALUES = 16
_FEWEST_TERMS = 3


def spec_conflict(terms: Terms) -> Iterator[Finding]:
    """A term that the chart, the letter and the rule do not state alike."""
    # A letter that recites the old value does not contradict the new one.
    former = {(d.product, d.field, d.before.value) for d in terms.deltas if d.before}
    stated: defaultdict[tuple[str, str, str | None], list[Statement]] = defaultdict(list)
    for item in _plain(terms.statements):
        is_history = (
            item.passage.origin == "letter" and (item.product, item.field, item.value) in former
        )
        if (
            item.product
            and item.field not in (OTHER, *EVENTS)
            and not is_worded(item.field)
            and not is_history
        ):
            stated[item.product, item.field, item.qualifier].append(item)
    conflicts: defaultdict[tuple[str, ...], list[tuple[Statement, Statement]]] = defaultdict(list)
    everywhere = _by_product(terms.statements)
    for (name, field, _), group in stated.items():
        origins = [
            [s for s in group if s.passage.origin == origin][:_MOST_VALUES] for origin in ORIGINS
        ]
        for one, other in combinations(filter(None, origins), 2):
            # The same value under a condition is a difference of wording.
            peers = [
                s for s in everywhere[name, field] if s.passage.origin == one[0].passage.origin
            ]
            odd = [s for s in other if not any(is_same(s, peer) for peer in peers)]
            if len(odd) == len(other) and one[0].unit == odd[0].unit:
                conflicts[field, one[0].value, odd[0].value].append((one[0], odd[0]))
                break
        else:
            if field in SIZES and (pair := _two_rules(group)):
                conflicts[field, pair[0].value, pair[1].value].append(pair)
    for pairs in conflicts.values():
        binding, odd_one = pairs[0]
        message = (
            f"The {_term(binding)} of {listed(str(s.product) for s, _ in pairs)} is "
            f"{_amount(binding)} in {_source(binding)} but {_amount(odd_one)} in "
            f"{_source(odd_one)}. Check which is meant."
        )
        finding = _at(odd_one, "spec_conflict", "error", message)
        finding.rule = rule_of(binding.candidate)
        yield finding


def _two_rules(group: list[Statement]) -> tuple[Statement, Statement] | None:
    """Two rules that give different values in one unit."""
    rules = [item for item in group if item.passage.origin == "rule"][:_MOST_VALUES]
    for one, other in combinations(rules, 2):
        if (
            one.passage.section is not other.passage.section
            and one.unit == other.unit
            and one.value != other.value
        ):
            return one, other
    return None


def tick_value_mismatch(terms: Terms) -> Iterator[Finding]:
    """A tick value that no tick size of the product, times its size, comes to."""
    stated = _by_product(_plain(terms.statements))
    reported = set()
    for (name, field), values in list(stated.items()):
        if field != "tick_value" or name is None:
            continue
        # A later figure for the same case is no spec: it is an exception, such as a cabinet price.
        firsts = {value.qualifier: value for value in reversed(values)}
        for value in (
            v
            for v in values
            if v is firsts[v.qualifier] or v.passage.origin != firsts[v.qualifier].passage.origin
        ):
            ticks = [tick for tick in stated[name, "tick_size"] if tick.passage is value.passage]
            ticks = ticks or [
                t for t in stated[name, "tick_size"] if t.qualifier == value.qualifier
            ]
            ticks.sort(key=lambda tick: tick.qualifier != value.qualifier)
            sizes = stated[name, "multiplier"] or stated[name, "contract_size"]
            # Where the sizes themselves disagree, that is the one finding.
            verdicts = {(t, s): tick_agrees(t, s, value) for t, s in product(ticks, sizes)}
            wrong = [pair for pair, agrees in verdicts.items() if agrees is False]
            if wrong and not any(verdicts.values()) and (name, value.value) not in reported:
                reported.add((name, value.value))
                yield _tick_finding(*wrong[0], value)


def _tick_finding(tick: Statement, size: Statement, value: Statement) -> Finding:
    expected = expected_tick_value(tick, size)
    assert expected is not None
    message = (
        f"For {value.product}, a tick of {_amount(tick)} times a {_term(size)} of {_amount(size)} "
        f"is {expected[0].normalize():,f} {expected[1]}, but {_source(value)} gives a tick value "
        f"of {_amount(value)}. Check which of the three is wrong."
    )
    return _at(value, "tick_value_mismatch", "error", message)


def unattributed_terms(terms: Terms) -> Iterator[Finding]:
    """The terms of a contract whose name was not found, which give no specs and no deltas."""
    stated = {(spec.field, spec.value) for item in terms.products for spec in item.specs}
    stated |= {(delta.field, delta.after.value) for delta in terms.deltas if delta.after}
    lost = [
        item
        for item in terms.statements
        if item.product is None and item.field != OTHER and (item.field, item.value) not in stated
    ]
    # A general rule speaks of a limit or a tick too, but not of a tick or a size among others.
    first = next((item for item in lost if item.field in (*SIZES, "tick_size")), None)
    names = list(dict.fromkeys(item.field.replace("_", " ") for item in lost))
    if first and len(names) >= _FEWEST_TERMS:
        message = (
            f"The {listed(names)} of a contract are stated, but its name was not found, so they "
            "are not among the specs. Read them from the text."
        )
        yield _at(first, "unattributed_terms", "warning", message)


def _at(item: Statement, code: str, severity: Severity, message: str) -> Finding:
    passage, candidate = item.passage, item.candidate
    quote = shortened(passage.text, 400)
    return Finding(
        code, severity, message, quote, rule_of(candidate), passage.page, candidate.anchor
    )


def _plain(statements: Iterable[Statement]) -> Iterator[Statement]:
    """The statements of the after side whose own words leave no doubt."""
    return (item for item in statements if item.tense != "before" and item.is_plain)


def _by_product(
    statements: Iterable[Statement],
) -> defaultdict[tuple[str | None, str], list[Statement]]:
    found: defaultdict[tuple[str | None, str], list[Statement]] = defaultdict(list)
    for item in statements:
        if len(group := found[item.product, item.field]) < _MOST_VALUES:
            group.append(item)
    return found


def _term(item: Statement) -> str:
    name = item.field.replace("_", " ")
    return f"{name} ({item.qualifier.replace('_', ' ')})" if item.qualifier else name


def _amount(item: Statement) -> str:
    return f"{written(item)} {(item.unit or '').replace('_', ' ')}".strip()


def _source(item: Statement) -> str:
    if item.passage.origin == "rule":
        rule = rule_of(item.candidate)
        return f"Rule {rule}" if rule and rule[0].isdigit() else "the rule text"
    return f"the {item.passage.origin}"
