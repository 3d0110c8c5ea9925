"""Time ruledelta on a short filing and on a whole rulebook, beside pdfplumber's bare text.

    python benchmarks/speed.py [--short FILING.pdf] [--only short|rulebook] [RULEBOOK.pdf]

Each figure is one whole process on one core, in CPU seconds, but for the filings that follow the
first in a running process. A short run is the best of five. Exits 1 if a target is missed.
"""

import argparse
import compileall
import json
import re
import sys
import tempfile
import zlib
from collections import Counter
from importlib.util import find_spec
from pathlib import Path

import pypdfium2 as pdfium
from timing import SHARED, Measure, python, ruledelta

PDFPLUMBER = """
import sys, pdfplumber
def read(path):
    with pdfplumber.open(path) as pdf:
        for page in pdf.pages:
            page.extract_text()
            page.close()
"""
RULEDELTA = """
import sys, ruledelta
def read(path):
    ruledelta.to_json(ruledelta.extract(path))
"""
ONCE = "read(sys.argv[1])"
# Prints the CPU seconds of the median filing after the first.
AGAIN = """
import statistics, time, timeit
read(sys.argv[1])
times = timeit.repeat(lambda: read(sys.argv[1]), "import gc; gc.enable()", time.process_time, 11, 1)
print(statistics.median(times))
"""
SHORT_RUNS = 5
STREAM = re.compile(rb"(?<=[^d]stream\r\n).*?(?=endstream)|(?<=[^d]stream\n).*?(?=endstream)", re.S)
# The first digit of a sum of money, perhaps after a kerning step: "$5", "$)-3(5"
DOLLARS = re.compile(rb"\$(?:\)[-\d.]*\()?([1-8])")
FIGURE = re.compile(r"\d(?:[\d,.]*\d)?")

# What was measured, and whether it meets its target.
Target = tuple[str, bool]


def edit(found: re.Match[bytes]) -> bytes:
    """A page's drawing with its first sum changed, packed into the same number of bytes."""
    try:
        drawing = bytearray(zlib.decompress(found[0]))
    except zlib.error:
        return found[0]
    if b"BT" not in drawing or not (dollars := DOLLARS.search(drawing)):
        return found[0]
    drawing[dollars.start(1)] += 1
    packed = zlib.compress(drawing, 9)
    return packed.ljust(len(found[0]), b"\n") if len(packed) < len(found[0]) else found[0]


def figures(path: Path) -> list[str]:
    with pdfium.PdfDocument(path) as document:
        return FIGURE.findall(" ".join(page.get_textpage().get_text_range() for page in document))


def edits_made(old: Path, new: Path) -> Counter[tuple[str, str]]:
    """By pdfium's own text, so that the truth does not depend on ruledelta."""
    pairs = [pair for pair in zip(figures(old), figures(new), strict=True) if pair[0] != pair[1]]
    return Counter(
        change for pair in pairs for change in zip(("delete", "insert"), pair, strict=True)
    )


def edits_found(record: object) -> Counter[tuple[str, str]]:
    """Every changed run anywhere in the record, without its currency sign."""
    if isinstance(record, dict) and record.get("op") in ("insert", "delete"):
        return Counter([(record["op"], record["text"].strip().lstrip("$"))])
    if isinstance(record, dict | list):
        parts = record.values() if isinstance(record, dict) else record
        return sum(map(edits_found, parts), Counter())
    return Counter()


def repeated(path: Path, times: int, copy: Path) -> Path:
    with pdfium.PdfDocument(path) as source, pdfium.PdfDocument.new() as document:
        for _ in range(times):
            document.import_pages(source)
        document.save(copy)
    return copy


def short_filing(path: Path) -> tuple[dict[str, Measure], list[Target]]:
    rounds = [
        (python("-c", PDFPLUMBER + ONCE, path), ruledelta("text", path), ruledelta("extract", path))
        for _ in range(SHORT_RUNS)
    ]
    peer, text, extract = (
        min(runs, key=lambda run: run.cpu_seconds) for runs in zip(*rounds, strict=True)
    )
    theirs, ours = (
        float(python("-c", code + AGAIN, path).output) for code in (PDFPLUMBER, RULEDELTA)
    )
    ratio = extract.cpu_seconds / peer.cpu_seconds
    runs = {"pdfplumber extract_text": peer, "ruledelta text": text, "ruledelta extract": extract}
    return {f"{label}, short filing": run for label, run in runs.items()}, [
        (
            f"short filing: extract takes {ratio:.2f} times pdfplumber's time (under 2.5)",
            ratio < 2.5,
        ),
        (
            f"each further filing: {ours:.3f} s (pdfplumber's {theirs:.3f} s at most)",
            ours <= theirs,
        ),
    ]


def rulebook(book: Path) -> tuple[dict[str, Measure], list[Target]]:
    with tempfile.TemporaryDirectory() as name:
        edited = Path(name) / "edited.pdf"
        edited.write_bytes(STREAM.sub(edit, book.read_bytes()))
        runs = {
            "pdfplumber extract_text": python("-c", PDFPLUMBER + ONCE, book),
            "ruledelta text": ruledelta("text", book, "--side=after"),
            "ruledelta extract": ruledelta("extract", book),
            "ruledelta compare, with an edited copy": ruledelta(
                "compare", book, edited, "-o", name
            ),
        }
        long = repeated(book, 10, Path(name) / "long.pdf")
        runs["ruledelta text, ten times the pages"] = ruledelta("text", long, "--side=after")
        made = edits_made(book, edited)
        found = edits_found(json.loads(edited.with_suffix(".json").read_bytes())["sections"])
    peer, text, extract, compare, tenfold = (run.cpu_seconds for run in runs.values())
    peak = max(runs["ruledelta text"].megabytes, runs["ruledelta extract"].megabytes)
    wrong = (made - found) + (found - made)
    return runs, [
        (f"text: {peer / text:.1f} times as fast as pdfplumber (at least 10)", peer >= 10 * text),
        (f"extract: {peer / extract:.1f} times as fast (at least 7)", peer >= 7 * extract),
        (f"memory: {peak:.0f} MB (under 400)", peak < 400),
        (f"ten times the pages: {tenfold / text:.1f} times the time (12)", tenfold <= 12 * text),
        (f"compare: {compare / extract:.1f} extractions (at most 3)", compare <= 3 * extract),
        (f"{made.total() // 2} edits; missed or invented: {list(wrong)}", bool(made) and not wrong),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    book, short = SHARED / "filings/cfe-rulebook-2022.pdf", SHARED / "typeset/office-strike.pdf"
    parser.add_argument("rulebook", nargs="?", type=Path, default=book)
    parser.add_argument("--short", type=Path, default=short)
    parser.add_argument("--only", choices=("short", "rulebook"))
    options = parser.parse_args()
    # An installed package has its bytecode, as the peer does; a checkout may have none.
    compileall.compile_dir(Path(find_spec("ruledelta").origin).parent, quiet=1)
    print("| run | CPU seconds | seconds | peak MB |\n|---|---|---|---|")
    targets = []
    for name, case in (("short", short_filing), ("rulebook", rulebook)):
        runs, checked = case(getattr(options, name)) if options.only in (None, name) else ({}, [])
        for label, run in runs.items():
            print(f"| {label} | {run.cpu_seconds:.2f} | {run.seconds:.2f} | {run.megabytes:.0f} |")
        targets += checked
    print()
    for line, met in targets:
        print("met   " if met else "MISSED", line)
    return 0 if all(met for _, met in targets) else 1


if __name__ == "__main__":
    sys.exit(main())
