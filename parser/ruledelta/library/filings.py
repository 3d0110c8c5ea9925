"""The filings of a library: their sources, their results, and their place in order of effect."""

import re
import sqlite3
import zlib
from datetime import date
from typing import NamedTuple

import msgspec

from ruledelta import stored
from ruledelta.errors import InputError
from ruledelta.library.database import Database
from ruledelta.library.records import DateBasis, Entry
from ruledelta.model import Filing, Result

# A hash that is shorter than this could be a submission number or a file's name.
_SHORTEST_HASH = 6
_LISTED = 5
_CODE = re.compile(r"[A-Z0-9][A-Z0-9_.-]{0,31}")
# On one day, a product is listed, then amended, and a rulebook of that day shows the outcome.
_RANK = {"product_certification": 0, "rulebook": 2, "contract_terms": 2, "other": 2}


class Place(NamedTuple):
    """Where an applied filing stands."""

    id: int
    sha256: str
    exchange: str
    effective: date
    date_basis: DateBasis
    turn: str
    label: str

    def day_of(self, own: date | None, part: Filing) -> date:
        """When an item takes effect. `part` is its filing, of which a file may have several."""
        stated = part.effective or part.first_trade_date
        if own and own != stated:
            return own
        return self.effective if self.date_basis == "given" else stated or self.effective

    def turn_on(self, day: date, part: int) -> str:
        """Its turn among the filings that take effect on a day of one of its items."""
        return f"{day}{self.turn[10:]} {part:03}"


def exchange_code(text: str) -> str:
    code = text.strip().upper()
    if not _CODE.fullmatch(code):
        raise InputError(f'"{text}" is not a code for an exchange', "give one word, such as XCME")
    return code


def known_exchange(db: Database, text: str) -> str:
    """The library's code for an exchange that a user names by its code, or as "CME" or in full."""
    sql = "SELECT exchange FROM filings WHERE exchange = ? LIMIT 1"
    if code := db.one(sql, text.strip().upper()):
        return str(code)
    from ruledelta.outline import filer

    known = [row[0] for row in db.run("SELECT DISTINCT exchange FROM filings") if row[0]]
    code = filer.exchange_code(text)
    # A code that was made from a name starts with that name's first word.
    found = [code] if code in known else [k for k in known if k.startswith(f"{code}-")]
    if len(found) == 1:
        return str(found[0])
    remedy = f"name one of {', '.join(sorted(known))}" if known else "add its filings"
    raise InputError(f'the library has no exchange "{text}"', remedy, str(db.path))


def pack(result: Result) -> bytes:
    return zlib.compress(msgspec.json.encode(result))


def result_of(db: Database, filing: int, *, alone: bool = False) -> Result:
    column = "alone" if alone else "coalesce(settled, alone)"
    packed = db.one(f"SELECT {column} FROM results WHERE filing = ?", filing)
    return stored.from_json(zlib.decompress(packed))


def entry(row: sqlite3.Row) -> Entry:
    lists = {name: msgspec.json.decode(row[name]) for name in ("findings", "rejected_rules")}
    return msgspec.convert({**row, **lists, "is_copy": bool(row["copy_of"])}, Entry, strict=False)


def entry_of(db: Database, filing: int) -> Entry:
    return entry(db.run("SELECT * FROM filings WHERE id = ?", filing).fetchone())


def place(db: Database, filing: int) -> Place:
    columns = ", ".join([*Place._fields[:-1], "coalesce(submission_number, name) AS label"])
    row = db.run(f"SELECT {columns} FROM filings WHERE id = ?", filing).fetchone()
    return Place(**{**row, "effective": date.fromisoformat(row["effective"])})


def find(db: Database, wanted: str, exchange: str | None = None) -> sqlite3.Row:
    """The one filing with this hash, start of a hash, submission number or file name."""
    rows = []
    if len(wanted) >= _SHORTEST_HASH:
        start = wanted.lower()
        sql = "SELECT * FROM filings WHERE sha256 >= ? AND sha256 < ?"
        rows = db.run(sql, start, f"{start}g").fetchall()
    sql = "SELECT * FROM filings WHERE name = ?1 OR submission_number = ?1 COLLATE NOCASE"
    rows = rows or db.run(sql, wanted).fetchall()
    rows = [row for row in rows if exchange in (None, row["exchange"])][:_LISTED]
    if not rows:
        remedy = "see `ruledelta library list`"
        raise InputError(f'the library has no filing "{wanted}"', remedy, str(db.path))
    if len(rows) > 1:
        choices = ", ".join(f"{row['sha256'][:12]} ({row['name']})" for row in rows)
        raise InputError(f'"{wanted}" is several filings', f"name one of {choices}", str(db.path))
    found: sqlite3.Row = rows[0]
    return found


def stated_date(result: Result) -> tuple[date, DateBasis] | None:
    """The day from which a document says that it stands. A notice may date only its items."""
    filing = result.filing
    if day := filing.effective or filing.first_trade_date:
        return day, "revised" if filing.kind == "rulebook" else "effective"
    days = [delta.effective for delta in result.deltas if delta.effective]
    days += [s.effective for product in result.products for s in product.specs if s.effective]
    return (min(days), "effective") if days else None


def set_place(db: Database, number: int, result: Result) -> None:
    """Work out a stored filing's exchange and date, and leave it pending, or else held."""
    sha256, exchange, given = db.run(
        "SELECT sha256, given_exchange, given_effective FROM filings WHERE id = ?", number
    ).fetchone()
    filing = result.filing
    exchange = exchange or filing.exchange
    dated = (date.fromisoformat(given), "given") if given else stated_date(result)
    day, basis = dated or ((filing.filed, "filed") if filing.filed else (None, None))
    # "25-9" comes before "25-10".
    serial = re.sub(r"\d+", lambda digits: digits[0].zfill(8), filing.submission_number or "")
    turn = f"{day or ''} {_RANK.get(filing.kind, 1)} {filing.filed or day} {serial} {sha256[:16]}"
    db.run(
        """UPDATE filings SET state = ?, exchange = ?, effective = ?, date_basis = ?, turn = ?,
        kind = ?, submission_number = ?, subject = ?, filed = ?, fault = NULL WHERE id = ?""",
        "pending" if exchange and day else "held",
        exchange,
        day and day.isoformat(),
        basis,
        turn,
        filing.kind,
        filing.submission_number,
        filing.subject,
        filing.filed and filing.filed.isoformat(),
        number,
    )


def remark(filing: Entry) -> str | None:
    """Why a filing is held, or what was assumed to place it."""
    if filing.fault:
        return f"it is held, because {filing.fault}"
    if filing.state == "held":
        lacks = {"exchange": "--exchange CODE"} if not filing.exchange else {}
        lacks |= {"date": "--effective DATE"} if not filing.effective else {}
        return (
            f"it is held, because it gives no {' and no '.join(lacks)}; "
            f"add it again with {' '.join(lacks.values())}"
        )
    if filing.is_copy:
        return "it is another copy of a filing in the library, so it changes nothing"
    if filing.date_basis == "filed":
        return (
            f"it gives no effective date, so it is applied from {filing.effective}, when it was "
            "filed, and its terms are not certain; add it again with --effective DATE"
        )
    return None
