"""Specs and deltas against complete keys, by kind of document.

    python benchmarks/terms.py [--form pdf|docx|txt] [--faults] [--by genre|batch] [FOLDER...]

The default folder is corpus/terms. Printing its HTML needs LibreOffice and poppler's pdftotext.
"""

import argparse
import json
from collections import Counter, defaultdict
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from grading import grade

import ruledelta
from documents import CORPUS, FORMS, Document, documents

FIGURES = (
    *("specs_found", "worded_found", "changes_found", "changes_listed", "dates_right"),
    *("certain", "certain_right", "unread", "facts", "documents_clean"),
)


def graded(document: Document) -> tuple[Counter[str], list[str]]:
    return grade(document.key, json.loads(ruledelta.to_json(ruledelta.extract(document.file))))


def groups(document: Document, by: str) -> list[str]:
    if by == "batch" or "genre" not in document.key:
        return [document.batch]
    return [document.key["genre"], "(richer)" if document.key.get("rich") else "(routine)"]


def print_figures(counts: Iterable[tuple[list[str], Counter[str]]]) -> None:
    """A Markdown table with a row for each group of documents, and one for all."""
    totals: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for names, count in counts:
        for name in (*names, "all"):
            totals[name].update(count)
    print("| documents |", " | ".join(FIGURES), "|")
    print("|---" * (len(FIGURES) + 1) + "|")
    for name in sorted(totals, key=lambda name: (name == "all", name[0] == "(", name)):
        total = totals[name]
        shares = [total[f] / total[f"{f}.of"] if total[f"{f}.of"] else None for f in FIGURES]
        cells = ["" if share is None else f"{share:.1%}" for share in shares]
        print(f"| {name}, {total['documents_clean.of']} |", " | ".join(cells), "|")
    print("\n" + ", ".join(f"{f} {totals['all'][f]}/{totals['all'][f'{f}.of']}" for f in FIGURES))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", nargs="*", type=Path, default=[CORPUS])
    parser.add_argument("--form", default="pdf", choices=FORMS)
    parser.add_argument("--by", default="genre", choices=("genre", "batch"))
    parser.add_argument("--faults", action="store_true", help="list every fault")
    options = parser.parse_args()
    found = documents(options.folders, options.form)
    counts = []
    with ProcessPoolExecutor() as pool:
        for document, (count, faults) in zip(found, pool.map(graded, found), strict=True):
            counts.append((groups(document, options.by), count))
            for fault in faults if options.faults else ():
                print(f"{document.name}: {fault}")
    print_figures(counts)


if __name__ == "__main__":
    main()
