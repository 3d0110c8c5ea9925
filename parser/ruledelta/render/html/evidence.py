"""How each kind of evidence is shown, and the words that say why text is marked as it is."""

from typing import Literal

from ruledelta import sides
from ruledelta.model import Convention, Doubt, Evidence, Mark, Run
from ruledelta.render.html.passages import Passage

Look = Literal["read", "inferred", "new", "compared", "moved", "unmarked"]

_MARKS: dict[Mark, str] = {
    "underline": "underlined",
    "double_underline": "double-underlined",
    "bold": "bold",
    "italic": "in italics",
    "colour": "coloured",
    "strike": "struck through",
    "bracket": "bracketed",
    "tracked": "tracked",
}
_LOOKS: dict[Evidence | None, Look] = {
    "new_product": "new",
    "comparison": "compared",
    "baseline": "compared",
    "moved": "moved",
    "unmarked": "unmarked",
}
_REASONS: dict[Evidence | None, str] = {
    "adjacent_value": "Inferred, not marked: the value stands beside a deleted one of its kind.",
    "letter": "Inferred, not marked: the letter describes this change.",
    "renumbering": "Inferred, not marked: the numbering changes here.",
    "new_product": "New text: the filing lists a new product, so it is added, marked or not.",
    "comparison": "Found by comparing the two versions.",
    "baseline": "Found by comparing with the baseline: the file does not carry this mark.",
    "moved": "Moved: the same words stand elsewhere in the other version.",
    "unmarked": "Not marked by the filer: the text differs from the baseline.",
}
_DOUBTFUL = "Read with low confidence: check it against the page."
_UNSEEN = "This is amended, but the marks that show how are lost."
_DOUBTS: dict[Doubt, str] = {
    "insertions_unmarked": (
        "Insertion marks are missing: along the dotted bar, text that looks unchanged may be new."
    ),
    "deletions_unmarked": (
        "Deletion marks are missing: along the dotted bar, text that looks kept may be deleted."
    ),
    "unbalanced_bracket": "A deletion never closes, so where it ends is not known.",
}


def look(run: Run) -> Look:
    return _LOOKS.get(run.evidence) or ("inferred" if run.evidence in sides.INFERRED else "read")


def reason(run: Run) -> str | None:
    """Why a run is not simply what the page shows."""
    return _DOUBTFUL if run.doubtful else _REASONS.get(run.evidence)


def add_notes(passages: list[Passage]) -> None:
    """Say below each passage what is not certain in it. A note that still holds is not repeated."""
    said: set[tuple[int, Doubt]] = set()
    standing: list[str] = []
    parents = {id(section) for passage in passages for section in passage.path[:-1]}
    for passage in passages:
        runs = [piece.run for piece in passage.pieces]
        if not runs:
            continue
        # In a comparison every change is found that way, which the key says once.
        marked = [run for run in runs if run.op != "keep" and run.evidence != "comparison"]
        reasons = list(dict.fromkeys(filter(None, map(reason, marked))))
        passage.notes = [_UNSEEN] if passage.unseen_change else []
        passage.notes += [note for note in reasons if not (passage.only and note in standing)]
        standing = reasons if passage.only else []
        if passage.depth or passage.changes or id(passage.section) not in parents:
            for doubt in passage.doubts:
                # Marks are lost throughout a part; a bracket is open in one rule.
                scope = passage.section if doubt == "unbalanced_bracket" else passage.path[0]
                if (id(scope), doubt) not in said:
                    said.add((id(scope), doubt))
                    passage.notes.append(_DOUBTS[doubt])


def convention_text(convention: Convention) -> str | None:
    """The marks that the source uses: "Insertions underlined; deletions bracketed"."""
    parts = [
        f"{noun} {', '.join(_MARKS[mark] for mark in marks)}"
        for noun, marks in (
            ("insertions", convention.insertions),
            ("deletions", convention.deletions),
        )
        if marks
    ]
    return "; ".join(parts).capitalize() or None
