"""Grades a result's specs and deltas against a complete key. corpus/README.md has the format."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from datetime import date
from decimal import Decimal, InvalidOperation
from typing import Any

from rapidfuzz import fuzz

Row = dict[str, Any]
# The fields for which a key is complete. Other fields count for recall alone.
COMPLETE = {
    *("multiplier", "contract_size", "tick_size", "tick_value", "settlement_value"),
    *("position_limit", "accountability_level", "reportable_level", "block_minimum"),
    *("block_report_time", "price_limit", "no_bust_range", "strike_interval", "strike_range"),
    *("settlement_method", "exercise_style", "trading_hours"),
}
TAGS = {
    "spot_month": r"spot",
    "single_month": r"single|any.(one.)?month",
    "all_months": r"all.month",
    "spread": r"spread",
    "btic": r"btic",
    "tas": r"\btas\b",
}
# Other units have too many spellings to be compared.
STRICT_UNITS = {
    *("usd", "eur", "gbp", "jpy", "percent", "index_point", "basis_point", "tick", "contract"),
    *("minute", "second"),
}
TRADE_TYPES = {"spread", "btic", "tas"}
ENTRY = re.compile(
    r"(?P<field>\w+) *(?:\[(?P<qualifier>.*?)\])? *"
    r"(?:= *(?P<value>.+)|: *(?P<before>.+?) *-> *(?P<after>.+?)(?: *@ *(?P<date>[\d-]+))?)"
)
KINDS = re.compile(r"(?i)\b(options?|on|futures?|contracts?)\b")
CLOCK = re.compile(r"\d?\d:\d\d")
# Hours that say they are no trading session are neither right nor wrong.
NO_SESSION = re.compile(r"(?i)pre.{0,2}(open|clos)|non.{0,2}cancel|maintenance")
PLAIN = str.maketrans("‘’“”–—‐‑−", "''\"\"-----", "®™")


@dataclass(frozen=True)
class Entry:
    """One line of a key. A spec has no `before`."""

    product: str
    field: str
    qualifier: str
    before: str | None
    after: str
    date: str | None
    line: str


def entries(key: Row, name: str) -> list[Entry]:
    found = []
    for product in key.get("products", []):
        for line in product.get(name, []):
            if not (m := ENTRY.fullmatch(line.strip())):
                raise SystemExit(f"grade: cannot read the key's line {line!r}")
            after = m["value"] or m["after"]
            found.append(
                Entry(
                    product["name"],
                    m["field"],
                    m["qualifier"] or "",
                    m["before"],
                    after,
                    m["date"],
                    line,
                )
            )
    return found


def plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text.translate(PLAIN)).casefold().split())


def words(name: str) -> list[str]:
    found = (word.removesuffix("s") for word in re.findall(r"[^\W_]+", plain(name)))
    return [word for word in found if word not in ("the", "contract", "on", "future")]


def owner(name: str | None, symbols: list[str], key: Row) -> str | None:
    """The key's product that a reported one stands for: by its name, helped by its codes."""
    if name is None:
        return "*"

    def likeness(product: Row) -> float:
        ours, theirs = words(product["name"]), words(name)
        score = fuzz.token_sort_ratio(" ".join(ours), " ".join(theirs))
        score += 40 * bool({*symbols} & {*product.get("codes", [])})
        score += 70 * (KINDS.sub("", name).strip() in product.get("codes", []))
        score += 20 * bool(theirs and (set(theirs) <= set(ours) or set(ours) <= set(theirs)))
        return score - 40 * (("option" in ours) != ("option" in theirs))

    products = [product for product in key.get("products", []) if product["name"] != "*"]
    exact = [product for product in products if plain(product["name"]) == plain(name)]
    best = max(exact or products, key=likeness, default=None)
    return best["name"] if best and likeness(best) >= 70 else None


def clock(times: list[str]) -> list[str]:
    return [time.zfill(5).replace("24:00", "00:00") for time in times]


def same_value(want: str, got: Row | None) -> bool:
    if want == "-" or got is None:
        return (got is None and want in ("-", "none")) or (got or {}).get("value") == "none"
    if want.startswith("~"):
        return bool(re.search(want[1:].translate(PLAIN), plain(got["value"]), re.I))
    if times := CLOCK.findall(want):
        return clock(times) == clock(CLOCK.findall(got["value"]))
    value, _, unit = want.partition(" ")
    try:
        if Decimal(value) != Decimal(got["value"]):
            return False
    except InvalidOperation:
        return plain(got["value"]).startswith(plain(value))
    ours, theirs = (
        plain(text).split("/")[0].removesuffix("s") for text in (unit, got.get("unit") or "")
    )
    return not theirs or ours not in STRICT_UNITS or ours == theirs


def same_qualifier(want: str, got: str | None) -> bool:
    ours, theirs = (
        {t for t, p in TAGS.items() if re.search(p, q or "", re.I)} for q in (want, got)
    )
    if ours and not (want in TAGS or theirs):
        return bool(got)
    return bool(ours & theirs) if ours else bool(want) or not theirs & TRADE_TYPES


def same_date(want: str, row: Row) -> bool:
    """A day apart will do: "effective Sunday for trade date Monday" gives both."""
    if len(want) == len("2025-12"):
        return row.get("effective_month") == want
    got = row.get("effective")
    return bool(got) and abs((date.fromisoformat(want) - date.fromisoformat(got)).days) <= 1


def same_values(entry: Entry, row: Row) -> bool:
    if entry.before is None:
        return "value" in row and same_value(entry.after, row)
    return (
        "after" in row
        and same_value(entry.before, row["before"])
        and same_value(entry.after, row["after"])
    )


def is_match(entry: Entry, row: Row) -> bool:
    # `other` means that the key knows no field for it, so any field will do, and no product too.
    if entry.field == "other":
        return same_values(entry, row) and (
            entry.product == "*" or row["owner"] in (entry.product, "*")
        )
    return (
        (entry.product == row["owner"] or entry.product == "*")
        and entry.field == row["field"]
        and same_qualifier(entry.qualifier, row["qualifier"])
        and same_values(entry, row)
    )


def shown(row: Row) -> str:
    def side(value: Row | None) -> str:
        return f"{value['value'][:50]} {value.get('unit') or ''}".strip() if value else "-"

    values = (
        f"= {side(row)}" if "value" in row else f": {side(row['before'])} -> {side(row['after'])}"
    )
    return f"{row['product']}: {row['field']} [{row['qualifier'] or ''}] {values}"


def rows_of(result: Row, key: Row) -> tuple[list[Row], list[Row]]:
    symbols = {product["name"]: product["symbols"] for product in result["products"]}
    specs = [{**spec, "product": p["name"]} for p in result["products"] for spec in p["specs"]]
    owners = {
        name: owner(name, symbols.get(name, []), key)
        for name in {row["product"] for row in specs + result["deltas"]}
    }
    for row in specs + result["deltas"]:
        row["owner"] = owners[row["product"]]
    return specs, result["deltas"]


def grade(key: Row, result: Row) -> tuple[Counter[str], list[str]]:
    count: Counter[str] = Counter()
    faults: list[str] = []

    def tally(name: str, held: bool, fault: str = "") -> None:
        count[f"{name}.of"] += 1
        count[name] += held
        if not held and fault:
            faults.append(fault)

    specs, deltas = rows_of(result, key)
    wanted_specs, changes, also = (entries(key, name) for name in ("specs", "changes", "also"))
    unread = result.get("unread", [])
    count.update({"unread": len(unread), "unread.of": len(wanted_specs) + len(changes)})
    for name, want in key.get("filing", {}).items():
        got = result["filing"].get(name)
        held = (
            same_date(want, result["filing"])
            if name == "effective"
            else plain(str(want)) in plain(str(got))
        )
        tally("facts", held, f"fact {name}: want {want}, got {got}")
    for entry in (entry for entry in wanted_specs if entry.product != "*"):
        found = any(is_match(entry, row) for row in specs)
        name = "specs_found" if entry.field in COMPLETE else "worded_found"
        tally(name, found, f"missed spec {entry.product}: {entry.line}")
    for entry in changes:
        rows = [row for row in deltas if is_match(entry, row)]
        figure = entry.before if entry.after == "-" else entry.after
        listed = any(same_values(entry, row) for row in deltas)
        listed = listed or any(same_value(figure or "", row) for row in unread)
        tally(
            "changes_found",
            bool(rows),
            f"{'misfiled' if listed else 'missed'} change {entry.product}: {entry.line}",
        )
        tally("changes_listed", listed)
        if rows and (want := entry.date or key.get("filing", {}).get("effective")):
            dates = {row["effective"] for row in rows}
            held = all(same_date(want, row) for row in rows)
            tally("dates_right", held, f"date of {entry.line}: want {want}, got {dates}")
    known = wanted_specs + changes + also
    # The terms of a new product are graded as specs, and not again as deltas.
    amended = {entry.product for entry in changes}
    is_listing = key.get("filing", {}).get("kind") != "rule_amendment"
    moves = [row for row in deltas if row["before"] or not is_listing or row["owner"] in amended]
    for name, rows in (("specs", specs), ("changes", moves)):
        for row in rows:
            if row["field"] not in COMPLETE or NO_SESSION.search(row["qualifier"] or ""):
                continue
            right = any(is_match(entry, row) for entry in known)
            if not right and row.get("before") and not row["after"]:
                # A delisted product's terms stand in `also`, as specs.
                right = any(is_match(entry, {**row, **row["before"]}) for entry in also)
            sure = row.get("certain") is not False
            tally(
                f"{name}_right",
                right,
                f"wrong {'certain' if sure else 'uncertain'} {name[:-1]} {shown(row)}",
            )
            tally("certain", sure)
            if sure:
                tally("certain_right", right)
    tally("documents_clean", not any(not f.startswith(("fact", "missed spec")) for f in faults))
    return count, faults
