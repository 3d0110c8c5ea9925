"""Time the library's commands, and measure their memory, with 10,000 filings and with a few.

    python benchmarks/library.py [--filings 10000] [--keep FILE]

The library is made up: ten exchanges, with a chapter and 19 amendments for each product, and one
product that has 500. One chapter and one amendment are read, and the rest are copies of those
results with other names, figures and dates, which are then stored and applied as any filing is.
--keep leaves the library in FILE, or uses the one that is there.
Needs Linux and an idle core. Exits 1 if a target is missed.
"""

import argparse
import hashlib
import shutil
import sys
import tempfile
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import count, islice
from pathlib import Path

from timing import Measure, python, ruledelta

EXCHANGES, SERIES, LONG_SERIES, FEW = 10, 20, 500, 40
# Times those of `--help`, of an empty library and of a small one.
QUERY_TIME, ADD_TIME, MEMORY = 3, 2, 1.25
RUNS = 5

# Each stand-in has the length of what replaces it, so that the anchors of a result stay right.
_NAME, _CODE, _CHAPTER, _OLD, _NEW, _NUMBER = "Qqqqq", "QQQQ", "777", "61111", "62222", "88-888"
_DAY = date(2001, 12, 21)
_HEAD = f"**Tamarack Futures Exchange, LLC**\n\n{{}}\n\n**Chapter {_CHAPTER}. {_NAME} Futures**"
_RULES = f"""

**{_CHAPTER}01. Scope of Chapter**

This chapter applies to trading in {_NAME} futures (symbol: {_CODE}). The general rules of the \
Exchange govern whatever it does not cover.

**{_CHAPTER}02. Trading Specifications**

(a) Trading Unit. The unit of trading shall be 5,000 bushels.

(b) Price Increments. The minimum price fluctuation shall be $0.0025 per bushel.

(c) Position Limits. The position limit shall be {_OLD} contracts.

(d) Block Trades. The minimum quantity for a block trade shall be 50 contracts.

**{_CHAPTER}03. Delivery**

Delivery shall be made by transfer of a warehouse receipt that a regular elevator has issued."""
_LETTER = f"""December 3, 2001

**Re: Regulation 40.6(a) Certification. Submission No. {_NUMBER}**

Dear Secretary:

Tamarack Futures Exchange, LLC certifies amendments to the position limit of its {_NAME} futures \
contract (symbol: {_CODE}), effective December 21, 2001. The Exchange certifies that they comply \
with the Commodity Exchange Act. There were no substantive opposing views.

Sincerely,

**Exhibit A**

(additions underlined; deletions struck through)"""
_AMENDED = f"""

**{_CHAPTER}02. Trading Specifications**

(a) - (b) No change.

(c) Position Limits. The position limit shall be ~~{_OLD}~~ <u>{_NEW}</u> contracts.

(d) No change."""
_CHAPTER_TEXT = _HEAD.format("Revised as of December 21, 2001") + _RULES
_AMENDMENT_TEXT = _HEAD.format(_LETTER) + _AMENDED


def _letters(product: int) -> str:
    return "".join("BCDFGHJKLM"[int(digit)] for digit in f"{product:04}")


def _day(product: int, serial: int) -> date:
    return _DAY + timedelta(product % 300 + serial * (18 if product == 0 else 480))


def _filled(text: str, product: int, serial: int) -> str:
    day = _day(product, serial)
    for old, new in {
        _NAME: f"Z{_letters(product).lower()}",
        _CODE: _letters(product),
        _CHAPTER: f"{100 + product // EXCHANGES}",
        _OLD: f"{10_000 + max(serial - 1, 0)}",
        _NEW: f"{10_000 + serial}",
        _NUMBER: f"{10 + product // EXCHANGES % 90}-{serial:03}",
        _DAY.isoformat(): day.isoformat(),
        "2001-12-03": (day - timedelta(18)).isoformat(),
    }.items():
        text = text.replace(old, new)
    return text


def _plan() -> Iterator[tuple[int, int]]:
    for product in count(1):
        yield from ((product, serial) for serial in range(SERIES))
        if product == FEW // SERIES:
            yield from ((0, serial) for serial in range(LONG_SERIES))


def build(path: Path, filings: int = 10_000) -> None:
    """Make a library of so many filings, unless the file is there."""
    if path.exists():
        return
    import msgspec

    from ruledelta import pipeline, stored
    from ruledelta.library import Library

    texts = (_CHAPTER_TEXT, _AMENDMENT_TEXT)
    results = [pipeline.analyse(text.encode(), "filing.txt") for text in texts]
    patterns = [msgspec.json.encode(result).decode() for result in results]
    draft = path.with_name(f"{path.name}.draft")
    plan = islice(_plan(), filings)
    with Library(draft) as library:
        while batch := list(islice(plan, 500)):
            with library.transaction():
                for product, serial in batch:
                    source = _filled(texts[serial > 0], product, serial).encode()
                    result = stored.from_json(
                        _filled(patterns[serial > 0], product, serial).encode()
                    )
                    result.source.sha256 = hashlib.sha256(source).hexdigest()
                    result.source.name = f"{_letters(product)}-{serial}.txt".lower()
                    library.add_result(source, result, exchange=f"EX{product % EXCHANGES}")
    draft.replace(path)


def _beside_help(*arguments: object) -> tuple[Measure, float]:
    """The best run and the best time of `--help`, taken in turns so that both see one machine."""
    pairs = [(ruledelta(*arguments), ruledelta("--help").cpu_seconds) for _ in range(RUNS)]
    runs, helps = zip(*pairs, strict=True)
    return min(runs, key=lambda run: run.cpu_seconds), min(helps)


def _add(library: Path, folder: Path) -> Measure:
    """The next amendment of one product. It is removed again after each run."""
    filing = folder / "next.txt"
    text = _filled(_AMENDMENT_TEXT, 1, SERIES)
    day = _day(1, SERIES)
    filing.write_text(text.replace("December 21, 2001", f"{day:%B} {day.day}, {day.year}"))
    runs = []
    for _ in range(3):
        runs.append(ruledelta("library", "add", filing, "--exchange", "EX1", "--db", library))
        ruledelta("library", "remove", filing.name, "--db", library)
    return min(runs, key=lambda run: run.cpu_seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--filings", type=int, default=10_000)
    parser.add_argument("--keep", type=Path)
    parser.add_argument("--build-only", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.build_only:
        return build(options.keep, options.filings)
    folder = Path(tempfile.mkdtemp())
    try:
        is_met = _measure(options.keep or folder / "large.db", options.filings, folder)
    finally:
        shutil.rmtree(folder)
    sys.exit(0 if is_met else 1)


def _measure(large: Path, filings: int, folder: Path) -> bool:
    # Other processes build, since a child's peak memory is never less than its parent's.
    small = folder / "small.db"
    python(__file__, "--build-only", "--keep", small, "--filings", FEW)
    built = python(__file__, "--build-only", "--keep", large, "--filings", filings)
    size = large.stat().st_size / 2**20
    print(f"{filings:,} filings: built in {built.cpu_seconds:.0f} s with {built.megabytes:.0f} MB")
    print(f"the file has {size:.0f} MB; times are CPU seconds, the best of {RUNS}\n")
    print(f"{'':<44}{'seconds':>8}{'/ --help':>10}{'MB':>6}{f'MB with {FEW}':>12}")
    is_met = True
    one, busy = _letters(1), _letters(0)
    for query, like in (
        (["rule", "10002(c)", "--exchange", "EX1", "--on", "2015-01-01"], None),
        (["rule", "Chapter 100", "--exchange", "EX1"], None),
        (["rule", "Chapter 100", "--exchange", "EX0"], ["rule", "100", "--exchange", "EX1"]),
        (["terms", one], None),
        (["terms", busy], ["terms", one]),
        (["search", f"Z{one}"], None),
        (["search", "position", "limit"], None),
    ):
        run, start = _beside_help("library", *query, "--db", large)
        few = ruledelta("library", *(like or query), "--db", small).megabytes
        ratio = run.cpu_seconds / start
        is_met &= bool(run.output) and ratio < QUERY_TIME and run.megabytes < MEMORY * few
        line = f"{run.cpu_seconds:>8.2f}{ratio:>10.1f}{run.megabytes:>6.0f}{few:>12.0f}"
        print(f"{' '.join(query):<44}{line}")
    for query in (["terms", "--format", "jsonl"], ["changes", "--format", "jsonl"]):
        run, few = (python("-c", _SILENT, "library", *query, "--db", db) for db in (large, small))
        is_met &= run.megabytes < MEMORY * few.megabytes
        line = f"{run.cpu_seconds:>8.2f}{'':>10}{run.megabytes:>6.0f}{few.megabytes:>12.0f}"
        print(f"{' '.join(query) + ' (all)':<44}{line}")
    full, empty = _add(large, folder), _add(folder / "empty.db", folder)
    ratio = full.cpu_seconds / empty.cpu_seconds
    print(
        f"\nadd one filing: {full.cpu_seconds:.2f} s and {full.megabytes:.0f} MB; to an empty "
        f"library {empty.cpu_seconds:.2f} s and {empty.megabytes:.0f} MB; ratio {ratio:.2f}"
    )
    return is_met and ratio <= ADD_TIME and full.megabytes < MEMORY * empty.megabytes


# The command with its output thrown away, so that this process does not grow by reading it.
_SILENT = """import os
from ruledelta.cli import main
os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
main()"""

if __name__ == "__main__":
    main()
