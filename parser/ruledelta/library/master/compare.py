"""Sets each value of a master beside the term in force, and the one that will follow it."""

from collections.abc import Sequence
from datetime import date
from functools import cache, lru_cache

from msgspec.structs import replace

from ruledelta.errors import InputError
from ruledelta.library import filings
from ruledelta.library.database import Database
from ruledelta.library.master.agreement import agrees
from ruledelta.library.master.columns import look_up, plain
from ruledelta.library.master.reading import MasterValue
from ruledelta.library.records import Comparison, Listing, Term
from ruledelta.library.terms import catalogue, query
from ruledelta.library.terms.aliases import kind_of
from ruledelta.library.terms.timeline import earlier_months

_REMEMBERED_PRODUCTS = 256
_USUAL = ("spot_month", "single_month", "all_months", "initial")
# Masters use either name for both.
_STAND_INS = {"multiplier": "contract_size", "contract_size": "multiplier"}


def compare(
    db: Database, values: Sequence[MasterValue], on: date, exchange: str | None, *, approved: bool
) -> list[Comparison]:
    @cache
    def product_of(*row: tuple[str, str]) -> Listing | str:
        return _product(db, dict(row), exchange)

    @lru_cache(_REMEMBERED_PRODUCTS)
    def terms_of(id: str) -> tuple[list[Term], list[Term]]:
        product = catalogue.get(db, id)
        now, every = (query.terms(db, product, day, approved=approved) for day in (on, None))
        return now, [term for term in every if term.since > on]

    found = []
    for value in values:
        row = {
            k: v for k, v in value.row.items() if k not in ("field", "value", "unit", "qualifier")
        }
        product = product_of(*row.items())
        blank = Comparison(
            outcome="unknown",
            line=value.line,
            exchange=row.get("exchange"),
            code=next(
                (row[k] for k in ("code", "symbols", "product_id", "product") if k in row), ""
            ),
            product=None,
            field=value.field or value.name,
            qualifier=value.qualifier,
            master=str(value.text),
        )
        if isinstance(product, str):
            found.append(replace(blank, note=product))
        else:
            blank = replace(blank, exchange=product.exchange, product=product.name)
            found.append(_compared(blank, value, *terms_of(product.id)))
    return found


def _product(db: Database, row: dict[str, str], exchange: str | None) -> Listing | str:
    """The row's product, or why there is none."""
    if "exchange" in row:
        try:
            own = filings.known_exchange(db, row["exchange"])
        except InputError as error:
            if exchange is None:
                return str(InputError(error.cause, f"{error.remedy} with --exchange"))
        else:
            if exchange not in (None, own):
                return f"it is not a product of {exchange}"
            exchange = own
    names = [row.get("product_id"), row.get("code") or row.get("symbols", "").split(" ")[0]]
    name = next(filter(None, (*names, row.get("product"))), None)
    if name is None:
        return "the row names no product"
    found = list(catalogue.find(db, name, exchange, loosely=False))
    if kind := look_up("kinds", row.get("kind", "")) or kind_of(row.get("product", "")):
        found = [p for p in found if (p.kind == "option") == (kind == "option")]
    if len({product.exchange for product in found}) == 1:
        found = [product for product in found if product.code == name.upper()] or found
    if len(found) > 1:
        return f"it may be {' or '.join(p.id for p in found)}; give that id, or the exchange"
    return found[0] if found else "the library has no such product"


def _compared(
    blank: Comparison, value: MasterValue, now: list[Term], later: list[Term]
) -> Comparison:
    if value.field is None:
        return replace(blank, note="this is not the name of a term")
    if (ended := _delisting(now)) and value.field != "listing":
        delisted = replace(_beside(blank, ended), note="the product is delisted")
        return replace(delisted, outcome="differs")
    standing, coming = _candidates(value, now), _candidates(value, later)
    if not standing:
        if not coming:
            others = "; ".join(t.qualifier or "" for t in now if t.field == value.field)
            only = f", except for: {others}" if others.strip("; ") else ""
            return replace(blank, note=f"no filing in the library gives this term{only}")
        return _with_next(
            replace(blank, outcome="upcoming", note="it is not in force yet"), coming[0]
        )
    verdicts = [agrees(value, term) for term in standing]
    verdict = True if True in verdicts else None if None in verdicts else False
    term = standing[verdicts.index(verdict)]
    if verdict is False and (earlier := _for_earlier_months(value, term, now)):
        return _with_next(replace(_beside(blank, earlier), outcome="upcoming"), term)
    found = _beside(blank, term)
    found.note = _remark(value, term, verdict, len(standing))
    found = _looking_ahead(found, value, term, later)
    if verdict is False:
        found.outcome = "differs"
    elif found.next_since:
        found.outcome = "upcoming"
    elif verdict:
        found.outcome = "agrees"
    return found


def _for_earlier_months(value: MasterValue, term: Term, now: Sequence[Term]) -> Term | None:
    """A master may rightly keep the old value while contracts that have it still trade."""
    qualifier = earlier_months(term.qualifier, term.effective_month or "")
    own = (t for t in now if (t.field, t.qualifier) == (term.field, qualifier))
    return next((earlier for earlier in own if agrees(value, earlier)), None)


def _remark(value: MasterValue, term: Term, verdict: bool | None, rivals: int) -> str | None:
    if verdict is None:
        return "the words or the units are not the same, so compare them by eye"
    if not verdict and rivals > 1:
        return f"it is none of the {rivals} values that this term has"
    if term.qualifier and term.qualifier != value.qualifier:
        return f"compared with the value for: {term.qualifier}"
    if not verdict and value.is_ambiguous and value.number is not None:
        return f"yours was read as {value.number.normalize():f}"
    return None


def _looking_ahead(
    found: Comparison, value: MasterValue, term: Term, later: Sequence[Term]
) -> Comparison:
    following = [t for t in later if (t.field, t.qualifier) == (term.field, term.qualifier)]
    changed = [t for t in following if (t.value, t.unit) != (term.value, term.unit)]
    coming = changed[0] if changed else _delisting(later)
    if coming is None:
        return found if following else replace(found, next_since=term.until)
    if changed and agrees(value, coming):
        found = replace(found, note="yours is the value that is still to come")
    return _with_next(found, coming)


def _delisting(terms: Sequence[Term]) -> Term | None:
    return next(
        (term for term in terms if (term.field, term.value) == ("listing", "delisted")), None
    )


def _candidates(value: MasterValue, terms: Sequence[Term]) -> list[Term]:
    """The values with this qualifier. With none, a limit may be that of any month."""
    own = [term for term in terms if term.field == value.field]
    own = own or [term for term in terms if term.field == _STAND_INS.get(value.field or "")]
    wanted = plain(value.qualifier or "")
    exact = [term for term in own if plain(term.qualifier or "") == wanted]
    several = [term for term in own if plain((term.qualifier or "").partition("#")[0]) == wanted]
    within = [
        term for term in own if set(wanted.split()) <= set(plain(term.qualifier or "").split())
    ]
    if not wanted and value.field != "trading_hours":
        within = [term for term in within if term.qualifier in _USUAL]
    return list({term.key: term for term in exact + several}.values()) or within


def _beside(found: Comparison, term: Term) -> Comparison:
    facts = {name: getattr(term, name) for name in ("value", "unit", "since", "certain", "filing")}
    return replace(found, **facts)


def _with_next(found: Comparison, term: Term) -> Comparison:
    facts = {f"next_{name}": getattr(term, name) for name in ("value", "unit", "since", "filing")}
    month = term.effective_month and f"it starts with the {term.effective_month} contract month"
    return replace(found, note="; ".join(filter(None, (found.note, month))) or None, **facts)
