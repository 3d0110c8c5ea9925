"""The sentences of a letter with their places, and the phrases that they hold."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from msgspec.structs import replace

from ruledelta import anchors, sides, vocabulary
from ruledelta.model import Anchor, Result, Section
from ruledelta.sentences import sentence_spans

# A definition: (“CME” or “Exchange”), (collectively, the “Amendments”)
DEFINITION = re.compile(r"\s?\((?:\w+,? ){0,3}[“\"][^()]*[”\"]\)")
# "• ", "(a) ", "1. ", or a bullet from a symbol font
BULLET = re.compile(r"\s*(?:[-–•●▪*o\ue000-\uf8ff]|\(?\w{1,3}[.)])\s+")
# A sentence shorter than this is a heading or a courtesy.
FEWEST_WORDS = 7


class Sentence(NamedTuple):
    text: str
    anchor: Anchor
    # For a cell, the head of its column and the cells of its row.
    head: str = ""
    row: str = ""


def says(key: str, text: str) -> re.Match[str] | None:
    return vocabulary.phrases("letter", key).search(text)


def is_letter(part: Section, result: Result) -> bool:
    """The body of a notice speaks as a letter does."""
    return part.kind == "letter" or (part.kind == "exhibit" and result.filing.kind == "circular")


def sentences_of(result: Result, index: int) -> Iterator[Sentence]:
    """The sentences of one part. A letter's leave out the rules that it sets out."""
    part = result.sections[index]
    for place, runs, section in anchors.places([part]):
        if place.part or (part.kind == "letter" and section is not part and section.label):
            continue
        place = replace(place, path=(index, *place.path[1:]))
        # Struck words are blanked, so that offsets hold.
        text = "".join(" " * len(run.text) if run.op == "delete" else run.text for run in runs)
        head, row = _around(result.sections, place) if re.search(r"\d{4}|/\d\d", text) else ("", "")
        for start, end in sentence_spans(text):
            yield Sentence(text[start:end], replace(place, start=start, end=end), head, row)


def _around(sections: list[Section], place: Anchor) -> tuple[str, str]:
    if place.cell is None:
        return "", ""
    row, column = place.cell

    def cell(r: int, c: int) -> str:
        return sides.runs_text(
            anchors.runs_at(sections, replace(place, cell=(r, c))) or (), "after"
        )

    return cell(0, column), " · ".join(filter(None, (cell(row, c) for c in range(column + 1))))


def unbulleted(text: str) -> str:
    bullet = BULLET.match(text)
    return text[bullet.end() :] if bullet else text


def cut_formula(text: str) -> tuple[str, str]:
    """Such as "X hereby notifies the Commission that" and " it will list oats."."""
    verb = says("acts", text)
    if verb is None or says("changes", DEFINITION.sub("", text[: verb.start()])):
        return "", text
    addressed = vocabulary.phrases("letter", "addressed").match(text, verb.end() + 1)
    end = (addressed or verb).end()
    return text[:end], text[end:]
