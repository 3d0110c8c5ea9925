"""How often a change in words is ranked and named as its label says.

    python benchmarks/amendments.py [FILE...] [--misses]

Each file (default: those in corpus/amendments) lists amended sentences under their kinds. A
sentence that gives several records is judged by the weightiest.
"""

import re
import sys
import tomllib
from pathlib import Path

from ruledelta.amendments import find_amendments
from ruledelta.model import Amendment, Paragraph, Run, Section

CORPUS = Path(__file__).parents[1] / "corpus" / "amendments"
MARKED = re.compile(r"\{\+\+(.*?)\+\+\}|\{--(.*?)--\}|([^{]+)", re.DOTALL)
OBLIGATIONS = {"duty", "permission", "prohibition", "deadline", "coverage"}
EDITORIAL = {"renumbering", "citation", "name", "punctuation"}
# The labels do not tell these kinds from their neighbours.
AS_LABELLED = {"exception": "coverage", "figure": "wording"}


def judged(sentence: str) -> Amendment:
    runs = [
        Run(op, text)
        for groups in MARKED.findall(sentence)
        for op, text in zip(("insert", "delete", "keep"), groups, strict=True)
        if text
    ]
    return find_amendments([Section(kind="exhibit", content=[Paragraph(runs)])])[0]


def share(outcomes: list[bool]) -> str:
    return f"{sum(outcomes)} of {len(outcomes)} ({sum(outcomes) / max(len(outcomes), 1):.0%})"


def measure(path: Path, misses: bool) -> None:
    labelled = tomllib.loads(path.read_text(encoding="utf-8"))
    rows = [(label, text, judged(text)) for label, texts in labelled.items() for text in texts]
    first = [(label in OBLIGATIONS, found.weight == "obligation") for label, _, found in rows]
    folded = [(label in EDITORIAL, found.weight == "editorial") for label, _, found in rows]
    named = [label in (AS_LABELLED.get(k, k) for k in found.kinds) for label, _, found in rows]
    print(path.name)
    print("  obligations that are put first ", share([said for true, said in first if true]))
    print("  of those put first, obligations", share([true for true, said in first if said]))
    print("  editorial changes that are folded", share([said for true, said in folded if true]))
    print("  of those folded, editorial     ", share([true for true, said in folded if said]))
    print("  the label is among the kinds   ", share(named))
    for (label, text, found), is_named in zip(rows, named, strict=True):
        if misses and not is_named:
            print(f"    {label}, not {', '.join(found.kinds)}: {text}")


if __name__ == "__main__":
    given = [Path(name) for name in sys.argv[1:] if name != "--misses"]
    for file in given or sorted(CORPUS.glob("*.toml")):
        measure(file, "--misses" in sys.argv)
