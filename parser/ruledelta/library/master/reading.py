"""A security master as a list of values, from a row for each term or a row for each product."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from ruledelta.errors import InputError, naming
from ruledelta.library.master import sheets
from ruledelta.library.master.columns import (
    Meaning,
    choices,
    look_up,
    meaning_of,
    plain,
    qualifier_of,
    term_of,
)
from ruledelta.library.master.figures import Mark, figure_in, marks_shown

# A title and notes may stand above the header.
_ROWS_ABOVE = 50
_NAMING = ("code", "symbols", "product_id", "product")


class MasterValue(NamedTuple):
    line: int
    # By role: "code", "product", "exchange", "kind" and so on.
    row: dict[str, str]
    # None where the row's name for the term is not known. `name` is that name.
    field: str | None
    name: str
    qualifier: str | None
    text: str
    unit: str | None
    number: Decimal | None = None
    # The other decimal mark would give another number.
    is_ambiguous: bool = False


class _Table(NamedTuple):
    rows: sheets.Sheet
    header: int
    delimiter: str


def read(
    path: Path, given: Mapping[str, str], mark: Mark | None, warn: Callable[[str], None] | None
) -> list[MasterValue]:
    data = sheets.load(path)
    with naming(str(path)):
        told = {plain(head): _told(head, meaning) for head, meaning in given.items()}
        tables = _tables(data, told)
        heads = [head for table in tables for head in table.rows[table.header]]
        if absent := [head for head in given if plain(head) not in map(plain, heads)]:
            raise InputError(f'it has no column "{absent[0]}"', f"name one of {', '.join(heads)}")
        values = [v for table in tables for v in _figured(list(_values(table, told)), table, mark)]
        if not values:
            raise InputError("it has a header and no values", "check that it was saved whole")
    if warn and (unused := [f'"{head}"' for head in heads if head and not _meaning(head, told)]):
        warn(
            f"{path}: not compared: {', '.join(unused)}; --column NAME=MEANING says what one holds"
        )
    return values


def _told(head: str, text: str) -> Meaning:
    meaning = Meaning("ignore") if plain(text) == "ignore" else meaning_of(text)
    if meaning is None:
        remedy = (
            "give a field such as tick_size, or code, product, exchange, field, value or ignore"
        )
        raise InputError(f'"{text}" is nothing that the column "{head}" can hold', remedy)
    return meaning


def _meaning(head: str, told: Mapping[str, Meaning]) -> Meaning | None:
    return told.get(plain(head)) or meaning_of(head)


def _tables(data: bytes, told: Mapping[str, Meaning]) -> list[_Table]:
    """Each sheet that has a header; or of a text, the reading whose header says the most."""
    is_workbook = sheets.is_workbook(data)
    if is_workbook:
        readings = [("", sheet) for sheet in sheets.workbook(data)]
    else:
        readings = list(sheets.delimited(sheets.decode(data)))
    scored = []
    for delimiter, rows in readings:
        scores = [_score(row, told) for row in rows[:_ROWS_ABOVE]]
        if any(scores):
            scored.append((max(scores), _Table(rows, scores.index(max(scores)), delimiter)))
    if not scored:
        raise InputError(
            "it has no header that names a product's code and a term",
            'head the columns as "code, tick size" or "code, field, value", or use --column',
        )
    best = [max(scored, key=lambda entry: entry[0])]
    return [table for _, table in (scored if is_workbook else best)]


def _score(row: Sequence[str], told: Mapping[str, Meaning]) -> int:
    roles = [meaning.role for head in row if head and (meaning := _meaning(head, told))]
    has_terms = "term" in roles or {"field", "value"} <= set(roles) or any(map(choices, row))
    return len(roles) if has_terms and not set(roles).isdisjoint(_NAMING) else 0


def _columns(heads: Sequence[str], told: Mapping[str, Meaning]) -> dict[int, Meaning]:
    columns: dict[int, Meaning] = {}
    for at, head in enumerate(heads):
        meaning = _meaning(head, told) if head else None
        if meaning is None and (fields := choices(head)):
            remedy = f'rename it, or give --column "{head}={fields[0]}" or --column "{head}=ignore"'
            raise InputError(f'the column "{head}" may be {" or ".join(fields)}', remedy)
        if meaning is None or meaning.role == "ignore":
            continue
        for other, same in columns.items():
            if same[:3] == meaning[:3]:
                cause = (
                    f'the columns "{heads[other]}" and "{head}" are both {same.field or same.role}'
                )
                raise InputError(cause, f'rename one, or give --column "{head}=ignore"')
        columns[at] = meaning
    return columns


def _values(table: _Table, told: Mapping[str, Meaning]) -> Iterator[MasterValue]:
    heads = table.rows[table.header]
    columns = _columns(heads, told)
    above: dict[str, str] = {}
    for line, cells in enumerate(table.rows[table.header + 1 :], table.header + 2):
        if cells == heads or look_up("totals", next(filter(None, cells), "")):
            continue
        if not above and (units := _units_row(cells)):
            columns = {at: m._replace(unit=units.get(at, m.unit)) for at, m in columns.items()}
            continue
        if table.delimiter and any(cells[len(heads) :]):
            cause = f"row {line} has more cells than the header"
            raise InputError(cause, f'put quotes round each cell that holds "{table.delimiter}"')
        own = {
            columns[at]: (heads[at], c)
            for at, c in enumerate(cells)
            if at in columns and _is_given(c)
        }
        row = {meaning.role: cell for meaning, (_, cell) in own.items() if meaning.role != "term"}
        if "field" in row and "value" in row:
            # People leave a code out, or merge its cell, where it is that of the row above.
            if row.keys().isdisjoint(_NAMING):
                row = {k: v for k, v in above.items() if k in (*_NAMING, "exchange", "kind")} | row
            term = term_of(row["field"]) or Meaning("term")
            qualifier = qualifier_of(row.get("qualifier", "")) or term.qualifier
            unit = row.get("unit") or term.unit
            yield MasterValue(line, row, term.field, row["field"], qualifier, row["value"], unit)
        for term, (head, cell) in own.items():
            if term.role == "term":
                yield MasterValue(line, row, term.field, head, term.qualifier, cell, term.unit)
        above = row or above


def _units_row(cells: Sequence[str]) -> dict[int, str]:
    """A second line of the header, such as "$" under "Price limit", gives each column's unit."""
    given = {at: cell for at, cell in enumerate(cells) if _is_given(cell)}
    words = (word for cell in given.values() for word in plain(cell).split() if word != "per")
    return given if all(look_up("units", word) for word in words) else {}


def _is_given(cell: str) -> bool:
    return bool(cell.strip("-–—?")) and not look_up("blanks", cell)


def _figured(values: list[MasterValue], table: _Table, mark: Mark | None) -> Iterator[MasterValue]:
    """ "1,250" is read as the file's other figures show, and is never guessed in a European one."""
    shown = {mark} if mark else marks_shown(value.text for value in values)
    if not shown and table.delimiter != ";":
        shown = {"point"}
    for value in values:
        figure = figure_in(value.text)
        if figure and figure.is_ambiguous and len(shown) != 1:
            both = " or ".join(f"{number.normalize():f}" for number in figure.readings.values())
            cause = f'"{value.text}" in row {value.line} may be {both}'
            raise InputError(cause, "give --decimal point or --decimal comma")
        if figure:
            number = figure.readings[next(iter(shown if figure.is_ambiguous else figure.readings))]
            value = value._replace(
                number=number, unit=figure.unit or value.unit, is_ambiguous=figure.is_ambiguous
            )
        yield value
