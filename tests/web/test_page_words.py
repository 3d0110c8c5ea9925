from pathlib import Path

import pytest

from filings import STRIKES, read
from ruledelta import anchors, pipeline, sides
from ruledelta.library import Library
from ruledelta.styled import Box
from ruledelta.web import drawing
from ruledelta.web.page_words import words_on
from ruledelta.web.places import anchor_of

CORPUS = Path(__file__).parents[2] / "corpus"


def text_of(sections, place, start, end):
    runs = anchors.runs_at(sections, anchor_of(f"{place}@{start}-{end}"))
    return sides.raw_text(runs)[start:end]


def on_first_page(*paragraphs):
    sections = read(*paragraphs).sections
    for section, _ in sides.walk(sections):
        section.page = 1
    return sections


def typed(*lines):
    return [
        (letter, Box(column, row, column + 1, row + 1))
        for row, line in enumerate(lines)
        for column, letter in enumerate(line)
    ]


def test_equal_figures_are_told_apart_in_whatever_order_the_page_was_printed():
    lines = ["The limit for oats is 600 contracts.", "The limit for rye is 600 contracts."]
    sections = on_first_page(*lines)
    words = words_on(sections, 1, typed("Page 1", lines[1], lines[0]))
    found = [word.box[:2] for word in words if text_of(sections, *word[:3]) == "600"]
    assert found == [(22, 2), (21, 1)]


def test_touching_digits_and_a_broken_word_get_their_own_boxes():
    sections = on_first_page(STRIKES, "The accountability level is ~~600~~<u>900</u> contracts.")
    words = words_on(sections, 1, typed("The account-", "ability level is [600]900 contracts."))
    boxes = [(text_of(sections, *word[:3]), word.box.left, word.box.right) for word in words]
    assert boxes[1:3] == [("accountability", 4, 11), ("accountability", 0, 7)]
    assert boxes[5:7] == [("600", 18, 21), ("900", 22, 25)]


def test_words_that_are_not_on_the_page_get_no_box():
    sections = on_first_page("The limit for oats is 600 contracts.")
    assert words_on(sections, 1, typed("Nothing else is 600 here.")) == []


@pytest.mark.parametrize(
    "name", ["filings/tallgrass-25-031.pdf", "scans/tallgrass-25-031-scan.pdf"]
)
def test_each_marked_word_lies_in_the_box_that_the_reader_gave_its_run(name, tmp_path):
    data = (CORPUS / name).read_bytes()
    result = pipeline.read_sections(data, name)
    with Library(tmp_path / "library.db") as library:
        sha256 = library.add_result(data, result).sha256
    checked = []
    for place, start, end, *box in drawing.words(library.path, sha256, 2):
        offset = 0
        for run in anchors.runs_at(result.sections, anchor_of(f"{place}@{start}-{end}")):
            if run.box and offset <= start < offset + len(run.text):
                x, y = ((box[i] + box[i + 2]) / 2 * 72 / drawing.DPI for i in (0, 1))
                assert run.box[0] < x < run.box[2] and run.box[1] < y < run.box[3]
                checked.append(text_of(result.sections, place, start, end))
            offset += len(run.text)
    assert {"$0.30", "$0.45", "600", "900", "6,500", "8,000", "50"} <= set(checked)
