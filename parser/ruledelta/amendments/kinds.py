"""What kind of change turns one sentence into another.

The kinds are those of the words that differ. A plain word takes its kind from where it stands: in
the subject of a modal verb it changes who is covered, and after the verb it changes what must, may
or may not be done. A change is called editorial only on evidence; a doubtful one is "wording".
"""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import NamedTuple, cast

from rapidfuzz import fuzz

from ruledelta import vocabulary
from ruledelta.amendments.stretches import Form
from ruledelta.amendments.tokens import FORCES, Token, matches, tokens
from ruledelta.model import ChangeKind

# Letters, and all that is part of a figure.
_SUBSTANCE = re.compile(r"[^\W_]|(?<=\d)[.:/](?=\d)|(?<!\w)[-−+.](?=\d)|[$€£¥%<>≤≥=±]")
# What joins an item of a list to the next moves when an item is added.
_LIST_END = re.compile(r"[;,] (?:and|or)$")
# A word of these classes says all that an edit does, whatever other words change with it.
_DECISIVE = (*FORCES, "discretion", "exception", "time", "deadline")
_VERBS = (*FORCES, "scope")
# The percentage of its letters that a word keeps when its spelling is mended.
_RESPELLED = 80
# Text of more characters than this is no sentence, and comparing its words would take too long.
_LONGEST = 12_000
_NEGATING = ("un", "in", "im", "non", "dis", "de", "ex")
_KINDS: dict[str, ChangeKind] = {
    "prohibition": "prohibition",
    "duty": "duty",
    "strength": "duty",
    "permission": "permission",
    "discretion": "permission",
    "exception": "exception",
    "time": "deadline",
    "deadline": "deadline",
    "scope": "coverage",
    "party": "coverage",
    "number": "figure",
    "item": "renumbering",
    "negation": "exception",
}


class _Edit(NamedTuple):
    """The tokens of one side that the other does not have, at one place."""

    sentence: list[Token]
    start: int
    end: int

    @property
    def tokens(self) -> list[Token]:
        return self.sentence[self.start : self.end]

    @property
    def name(self) -> list[str]:
        """The capitalised words that the edit is in, or none if it has any other word."""
        start, end = self.start, self.end
        if not all(_is_capitalised(token) or token.key in ("of", "and") for token in self.tokens):
            return []
        while start and _is_capitalised(self.sentence[start - 1]):
            start -= 1
        while end < len(self.sentence) and _is_capitalised(self.sentence[end]):
            end += 1
        return [token.text for token in self.sentence[start:end] if _is_capitalised(token)]


def classify(before: str, after: str, form: Form = "sentence", lead: str = "") -> set[ChangeKind]:
    """`lead` is the sentence that introduces a list, whose verb governs each item."""
    if form == "label":
        return {"renumbering" if before and after else "wording"}
    if _substance(before) == _substance(after) and not _swaps_conjunction(before, after):
        return {"punctuation"}
    if len(before) + len(after) > _LONGEST:
        return {"wording"}
    old, new = tokens(before), tokens(after)
    has_verb = any(token.kind in _VERBS for token in (*old, *new))
    verb = [] if has_verb else [token for token in tokens(lead) if token.kind in _VERBS][-1:]
    kinds = _of_edits(verb + old, verb + new) if before and after else _of_whole(verb + old + new)
    if form != "sentence" and not has_verb:
        # A title or a row of a table binds no one, though it may name a party or a time.
        kinds = {"figure" if kind == "deadline" else kind for kind in kinds}
        kinds -= {"coverage", "exception", "duty", "permission"}
    if not kinds and form == "row" and any(token.kind == "number" for token in (*old, *new)):
        return {"figure"}
    return kinds or {"wording"}


def _substance(text: str) -> str:
    return "".join(_SUBSTANCE.findall(_LIST_END.sub("", text.casefold())))


def _swaps_conjunction(before: str, after: str) -> bool:
    return {text.rpartition(" ")[2] for text in (before, after)} == {"and", "or"}


def _of_whole(sentence: list[Token]) -> set[ChangeKind]:
    """A sentence that is added or deleted changes whatever it lays down."""
    classes = {token.kind for token in sentence}
    if classes == {"item"}:
        return {"renumbering"}
    kinds = {_KINDS[name] for name in classes & set(_VERBS)}
    if any(token.key.startswith("exempt") for token in sentence):
        kinds.add("exception")
    if kinds and any(_sets_a_time(token) for token in sentence):
        kinds.add("deadline")
    return kinds


def _sets_a_time(token: Token) -> bool:
    return token.kind in ("time", "deadline") and (
        matches("time.order", token.key) or token.key.endswith("than")
    )


def _of_edits(old: list[Token], new: list[Token]) -> set[ChangeKind]:
    before, after = ([token.key for token in side] for side in (old, new))
    kinds: set[ChangeKind] = set()
    for tag, i, j, k, m in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        if tag != "equal":
            kinds |= _of_edit(_Edit(old, i, j), _Edit(new, k, m))
    return kinds


def _of_edit(old: _Edit, new: _Edit) -> set[ChangeKind]:
    changed = [*old.tokens, *new.tokens]
    if _is_citation(old, new):
        return {"citation"}
    if _is_renaming(old, new):
        return {"name"}
    if _is_respelling(old.tokens, new.tokens):
        return {"wording"}
    kinds = {_KINDS[token.kind] for token in changed if token.kind in _KINDS}
    if not kinds and any(matches("time.order", token.key) for token in changed):
        return {"deadline"}
    edit = new if new.tokens else old
    has_words = any(token.kind not in _KINDS for token in changed)
    # The figure in "a member shall hold $5 million" is a duty; that in "the tick is 5" is not.
    binds = kinds == {"figure"} and any(token.kind == "party" for token in edit.sentence)
    if binds or (has_words and all(token.kind not in _DECISIVE for token in changed)):
        kinds.add(_by_place(edit))
    return kinds - {"wording"} if "figure" in kinds else kinds


def _is_citation(old: _Edit, new: _Edit) -> bool:
    """Whether the edit only cites something else. A citation that comes or goes is more."""
    cited = [[token for token in edit.tokens if token.kind == "citation"] for edit in (old, new)]
    rest = [token for token in (*old.tokens, *new.tokens) if token.kind != "citation"]
    beside = new.sentence[max(new.start - 1, 0) : new.end + 1]
    return (
        bool(cited[0]) == bool(cited[1])
        and any(token.kind == "citation" for token in beside)
        and all(matches("citation.parts", token.text) for token in rest)
    )


def _is_capitalised(token: Token) -> bool:
    return token.text[0].isupper() and token.kind in ("word", "party", "describing")


def _is_renaming(old: _Edit, new: _Edit) -> bool:
    if {token.kind for token in old.tokens} == {token.kind for token in new.tokens} == {"address"}:
        return True
    short, long = sorted((old.name, new.name), key=len)
    if short == ["".join(word[0] for word in long)]:
        return True
    if not short or any(token.kind == "party" for token in (*old.tokens, *new.tokens)):
        return False

    def in_both(key: str) -> bool:
        return all(any(matches(key, word) for word in name) for name in (short, long))

    if in_both("titles.heads"):
        return len({*short} & {*long}) >= max(len(short) - 1, 2)
    # "ClearLink"
    is_brand = re.search(r"[a-z][A-Z]", " ".join(short + long)) is not None
    groups = vocabulary.load("amendments")["names"]
    return is_brand or any(in_both(f"names.{group}") for group in groups)


def _is_respelling(old: Sequence[Token], new: Sequence[Token]) -> bool:
    """Whether plain words are only spelled anew, or "shall mean" becomes "means"."""
    if any(token.kind not in ("word", "describing") for token in (*old, *new)):
        return False
    keys = ("".join(t.key for t in side if t.kind == "word") for side in (old, new))
    short, long = sorted(keys, key=len)
    is_opposite = any(long == prefix + short for prefix in _NEGATING)
    return not is_opposite and fuzz.ratio(short, long) >= _RESPELLED


def _by_place(edit: _Edit) -> ChangeKind:
    """The kind of an edit of plain words, by the verb that governs them."""
    verbs = [(i, t.kind) for i, t in enumerate(edit.sentence) if t.kind in _VERBS]
    earlier = [kind for index, kind in verbs if index < edit.start]
    if not earlier:
        return "coverage" if verbs else "wording"
    return "coverage" if earlier[-1] == "scope" else cast(ChangeKind, earlier[-1])
