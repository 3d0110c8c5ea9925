"""F1 of insertions and deletions in PDFs with a known redline, beside pdfplumber.

    python benchmarks/marks.py [FOLDER...]

It takes every key with a `marked` truth in the folders (default: ../shared/redlines and typeset).
F1 is over letters and digits. The peer marks a character that a thin rule crosses or runs under,
and takes text in square brackets as deleted if it finds no strike in the file.
"""

import re
import sys
import tomllib
from collections import Counter
from pathlib import Path

import pdfplumber
from rapidfuzz.distance import Levenshtein
from timing import SHARED, ruledelta

MARKED = re.compile(r"\{\+\+(.*?)\+\+\}|\{--(.*?)--\}|(.)", re.DOTALL)
# In points.
THIN = 2
# In ems below the baseline.
STRIKE, UNDERLINE = (-0.5, -0.1), (-0.1, 0.35)

# Each character with its mark: "+", "-" or "=".
Marks = list[tuple[str, str]]


def parse(critic_markup: str) -> Marks:
    return [
        (character, mark)
        for groups in MARKED.findall(critic_markup)
        for mark, text in zip("+-=", groups, strict=True)
        for character in text
    ]


def thin_rules(path: Path, brackets: bool) -> Marks:
    marks: Marks = []
    depth = 0
    with pdfplumber.open(path) as pdf:
        for page in pdf.pages:
            rules = [rule for rule in page.lines + page.rects if rule["height"] <= THIN]
            for char in page.chars:
                middle, baseline = (char["x0"] + char["x1"]) / 2, char["matrix"][5]
                offsets = [
                    (baseline - (rule["y0"] + rule["y1"]) / 2) / char["size"]
                    for rule in rules
                    if rule["x0"] <= middle <= rule["x1"]
                ]
                depth = max(depth + (char["text"] == "[") - (char["text"] == "]"), 0)
                struck = any(STRIKE[0] <= offset < STRIKE[1] for offset in offsets)
                under = any(UNDERLINE[0] <= offset <= UNDERLINE[1] for offset in offsets)
                mark = "-" if struck or (brackets and depth) else "+" if under else "="
                marks += [(character, mark) for character in char["text"]]
    return marks


def score(truth: Marks, found: Marks) -> dict[str, float]:
    """F1 for each mark that either has."""
    truth, found = ([pair for pair in marks if pair[0].isalnum()] for marks in (truth, found))
    texts = ("".join(character for character, _ in marks) for marks in (truth, found))
    hits = Counter(
        truth[block.a + step][1]
        for block in Levenshtein.opcodes(*texts).as_matching_blocks()
        for step in range(block.size)
        if truth[block.a + step] == found[block.b + step]
    )
    totals = Counter(mark for _, mark in truth + found)
    return {mark: 2 * hits[mark] / total for mark, total in totals.items()}


def f1(truth: Marks, found: Marks) -> str:
    scores = score(truth, found)
    return " / ".join(f"{scores[mark]:.3f}" if mark in scores else "none" for mark in "+-")


def main() -> None:
    folders = list(map(Path, sys.argv[1:])) or [SHARED / "redlines", SHARED / "typeset"]
    print("F1 of insertions / deletions\n")
    print("| file | ruledelta | pdfplumber with a thin-rule test |\n|---|---|---|")
    for path in (path for folder in folders for path in sorted(folder.glob("*.toml"))):
        key = tomllib.loads(path.read_text(encoding="utf-8"))
        if "marked" not in key or not key["file"].endswith(".pdf"):
            continue
        file = path.parent / key["file"]
        truth = parse((path.parent / key["marked"]).read_text(encoding="utf-8"))
        ours = parse(ruledelta("text", file, "--side=marked").output)
        peer = thin_rules(file, brackets=False)
        if not any(mark == "-" for _, mark in peer):
            peer = thin_rules(file, brackets=True)
        print(f"| {file.name} | {f1(truth, ours)} | {f1(truth, peer)} |")


if __name__ == "__main__":
    main()
