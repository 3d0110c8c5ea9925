"""Reads a legend, the sentence that says how additions and deletions are marked."""

from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from msgspec import Struct

from ruledelta import vocabulary
from ruledelta.model import Mark
from ruledelta.sentences import sentences

# The most characters between a role, such as "additions", and its mark, such as "underlined".
_REACH = 60
_ROLES = ("insertion", "deletion", "move")
_ALWAYS_DELETES = ("strike", "bracket")
_ALWAYS_INSERTS = ("underline", "double_underline")


class Legend(Struct, frozen=True):
    """What a legend promises. With no marks, it says only that the text is marked somehow."""

    text: str | None = None
    insertions: frozenset[Mark] = frozenset()
    deletions: frozenset[Mark] = frozenset()
    insertion_colour: str | None = None
    deletion_colour: str | None = None
    # How moved text is shown in its new place.
    moves: frozenset[Mark] = frozenset()
    move_colour: str | None = None

    @property
    def names_marks(self) -> bool:
        return bool(self.insertions or self.deletions)


# The choices of the --convention option.
NAMED = {
    "bracket": Legend(None, frozenset({"underline"}), frozenset({"bracket"})),
    "strike": Legend(None, frozenset({"underline"}), frozenset({"strike"})),
    "both": Legend(None, frozenset({"underline"}), frozenset({"bracket", "strike"})),
    "double-underline": Legend(None, frozenset({"double_underline"}), frozenset({"strike"})),
    "bold": Legend(None, frozenset({"bold"}), frozenset({"bracket", "strike"})),
    "colour": Legend(None, frozenset({"colour"}), frozenset({"colour"}), "blue", "red"),
    "none": Legend(),
}


class _Cue(NamedTuple):
    start: int
    name: str
    is_role: bool


def read_legend(text: str) -> Legend | None:
    """The legend that a paragraph holds, if it holds one."""
    lowered = text.lower()
    if not any(stem in lowered for stem in vocabulary.load("structure")["legend"]["stems"]):
        return None
    said = sentences(text)
    if legend := combine(filter(None, map(_read_sentence, said))):
        return legend
    marked = vocabulary.phrases("structure", "legend.marked")
    return next((Legend(sentence) for sentence in said if marked.search(sentence)), None)


def combine(legends: Iterable[Legend]) -> Legend | None:
    """One legend from several, such as a sentence for each role. The first on a role wins."""
    found = list(legends)
    inserts = next((legend for legend in found if legend.insertions), Legend())
    deletes = next((legend for legend in found if legend.deletions), Legend())
    moves = next((legend for legend in found if legend.moves), Legend())
    if not (inserts.insertions or deletes.deletions or moves.moves):
        return found[0] if found else None
    text = " ".join(dict.fromkeys(filter(None, (inserts.text, deletes.text, moves.text))))
    return Legend(
        text,
        inserts.insertions,
        deletes.deletions,
        inserts.insertion_colour,
        deletes.deletion_colour,
        moves.moves,
        moves.move_colour,
    )


def _read_sentence(sentence: str) -> Legend | None:
    cues = _cues(sentence)
    groups = [list(group) for _, group in groupby(cues, key=lambda cue: cue.is_role)]
    said: dict[str, set[str]] = {role: set() for role in _ROLES}
    # "Additions are underlined" names the role first, "underlined words are additions" last.
    step = 1 if groups and groups[-1][0].is_role else -1
    for index, group in enumerate(groups):
        if group[0].is_role:
            continue
        around = [groups[i] for i in (index + step, index - step) if 0 <= i < len(groups)]
        for cue in group:
            roles = [
                role.name
                for side in around
                for role in sorted(side, key=lambda role: abs(role.start - cue.start))
                if abs(role.start - cue.start) <= _REACH
            ]
            own = _clause_roles(sentence, cue, around)
            if "move" in own and cue.name not in _ALWAYS_DELETES:
                said["move"].add(cue.name)
            if own != {"move"} and (role := _role_of(cue.name, [r for r in roles if r != "move"])):
                said[role].add(cue.name)
    if said["deletion"] and not said["insertion"]:
        said["insertion"] = {cue.name for cue in cues if cue.name in _ALWAYS_INSERTS} - said["move"]
    insertions, insertion_colour = _marks(said["insertion"])
    deletions, deletion_colour = _marks(said["deletion"])
    moves, move_colour = _marks(said["move"])
    if not (insertions or deletions or moves):
        return None
    colours = insertion_colour, deletion_colour
    return Legend(sentence, insertions, deletions, *colours, moves, move_colour)


def _clause_roles(sentence: str, mark: _Cue, around: list[list[_Cue]]) -> set[str]:
    """The roles that a mark is given, such as both in "added or moved text is underlined"."""
    for side in around:
        between = ((role, sorted((role.start, mark.start))) for role in side)
        if own := {r.name for r, (a, b) in between if b - a <= _REACH and ";" not in sentence[a:b]}:
            return own
    return set()


def _role_of(mark: str, roles: list[str]) -> str | None:
    """Underlines only insert; strikes and brackets only delete. Others take the nearest role."""
    if mark in _ALWAYS_DELETES or mark in _ALWAYS_INSERTS:
        role = "deletion" if mark in _ALWAYS_DELETES else "insertion"
        return role if role in roles else None
    return roles[0] if roles else None


def _cues(sentence: str) -> list[_Cue]:
    def found(key: str, name: str, is_role: bool) -> list[_Cue]:
        matches = vocabulary.phrases("structure", f"legend.{key}").finditer(sentence)
        return [_Cue(match.start(), name, is_role) for match in matches]

    words = vocabulary.load("structure")["legend"]
    marks = [
        cue
        for kind in ("marks", "colours")
        for name in words[kind]
        for cue in found(f"{kind}.{name}", name, False)
    ]
    roles = [cue for name in _ROLES for cue in found(name, name, True)]
    if {mark.name in _ALWAYS_DELETES for mark in marks} == {True, False}:
        for name in {"insertion", "deletion"} - {role.name for role in roles}:
            roles += found(f"perhaps_{name}", name, True)
        if all(role.name != "deletion" for role in roles):
            roles += (struck := found("struck", "deletion", True))
            if any(mark.name == "bracket" for mark in marks):
                marks = [m for m in marks if all(m.start != role.start for role in struck)]
    return sorted([*marks, *roles])


def _marks(names: set[str]) -> tuple[frozenset[Mark], str | None]:
    words = vocabulary.load("structure")["legend"]
    colour = min(names & words["colours"].keys(), default=None)
    marks: set[Mark] = {mark for mark in words["marks"] if mark in names}
    if "double_underline" in marks:
        marks.discard("underline")
    if colour:
        marks.add("colour")
    return frozenset(marks), colour
