"""No text is lost or invented, and no input gives a traceback."""

import re
import unicodedata
from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

from ruledelta.errors import InputError
from ruledelta.layout import lay_out
from ruledelta.read.text import read_text
from ruledelta.styled import Box, Fragment, Page, Reading, Span, Style, StyledParagraph, StyledTable

WORDS = [
    *("the", "of", "and", "Rule", "Oat", "Futures", "limit.", "LIMIT", "settle-", "ment", "5,000"),
    *("$0.25", "1", "2", "3", "(a)", "(ii)", "1.", "7102.A.", "•", "-", "Re:", "Sincerely,"),
    *("[old]", "¹", ",", ".......", "www.example.com/", "RECEIVED", "Contents"),
    "Page 2 of 8",
    "Ms. Ann Park",
    "June 3, 2021",
    "2021 JUN 4 PM 2",
    "12 Mill Street Dayton, OH 45402 T 937 555 0100",
    "Each member shall keep a record of every order that it takes",
]
GAPS = [" ", " ", " ", "  ", "      ", " " * 30, "\n", "\n", "\n\n", "\n     ", "\t", "\f"]
MARKUP = [
    *("<u>", "</u>", "~~", "**", "*", "_", "<br>", "<p>", "<sup>", "</sup>", "|", "|---|", "#"),
    *(">", "\\", "&#10;", "&#0;", "&#1;", "&#xfffc;", "[", "]", "<table>", "</table>", "<tr>"),
    *("<td>", "</td>", "[x](https://e.com)", "[^1]", "```", "---", "\xad", "\x00", "\r"),
    "<td colspan=2 rowspan=3>",
]
SEEDED = settings(derandomize=True, max_examples=120, deadline=None, database=None)


def texts(words):
    pairs = st.tuples(st.sampled_from(words), st.sampled_from(GAPS)).map("".join)
    return st.lists(pairs, min_size=8, max_size=80).map("".join)


def characters(text):
    return Counter(re.sub(r"[\s.-]", "", unicodedata.normalize("NFKC", text)))


def all_text(layout):
    for block in [*layout.blocks, *layout.footnotes]:
        if isinstance(block, StyledParagraph):
            assert block.text == " ".join(block.text.split()) != ""
    return " ".join(part.text for part in [*layout.blocks, *layout.footnotes, *layout.furniture])


@SEEDED
@given(texts(WORDS))
def test_plain_text_is_conserved(text):
    assert characters(all_text(lay_out(read_text(text.encode())))) == characters(text)


# So long that a few control characters after it cannot make a file binary.
SENTENCE = "Oat futures are delivered at the warehouses that the exchange has approved.\n\n" * 60


@SEEDED
@given(texts(WORDS + MARKUP))
def test_markup_loses_no_word(text):
    text = f"Oat {text}".replace("\x00", "\x00" + " " * 60)
    assert all_text(lay_out(read_text(text.encode()))).count("Oat") == text.count("Oat")


@SEEDED
@given(st.binary(max_size=60) | st.text(max_size=60).map(str.encode))
def test_stray_bytes_in_a_text_lose_none_of_it(data):
    found = all_text(lay_out(read_text(SENTENCE.encode() + data)))
    assert found.count("approved.") >= 60
    assert not re.search("[\x00-\x08\x0b-\x1f]", found)


@SEEDED
@given(st.binary(max_size=60))
def test_bytes_are_refused_only_as_binary_or_empty(data):
    try:
        assert "\x00" not in all_text(lay_out(read_text(data)))
    except InputError as error:
        assert re.search("binary data|no text", str(error))
        assert not re.fullmatch(rb"[ -~]*[A-Za-z][ -~]*", data)


CELLS = st.sampled_from(["", "", "OA", "5,000", "Oat Futures", "per ton of", "(lots)", "$1 each"])


@SEEDED
@given(st.lists(st.tuples(st.integers(0, 3), *[CELLS] * 4), min_size=2, max_size=12))
def test_a_typed_table_is_conserved_and_its_cells_do_not_overlap(rows):
    text = "Name        Code        Limit       Level\n" + "".join(
        " " * shift + "".join(f"{cell:<12}" for cell in cells) + "\n" for shift, *cells in rows
    )
    layout = lay_out(read_text(text.encode()))
    assert characters(all_text(layout)) == characters(text)
    for table in (block for block in layout.blocks if isinstance(block, StyledTable)):
        places = Counter(
            (top + down, left + across)
            for top, row in enumerate(table.rows)
            for left, cell in enumerate(row)
            for down in range(cell.rowspan if cell.spans else 0)
            for across in range(cell.colspan)
        )
        assert set(places.values()) == {1}


def fragment(text, column, row, size, style):
    left, baseline = 40.0 * column, 6.0 * row
    box = Box(left, baseline - size, left + len(text) * size / 2, baseline)
    return Fragment([Span(text, style, None, 1, box)], box, baseline, size)


def ruling(upright, place, start, length):
    if upright:
        return Box(40.0 * place, 12.0 * start, 40.0 * place, 12.0 * (start + length))
    return Box(40.0 * start, 12.0 * place, 40.0 * (start + length), 12.0 * place)


FRAGMENTS = st.builds(
    fragment,
    st.sampled_from(WORDS),
    st.integers(0, 8),
    st.integers(0, 24),
    st.sampled_from([0.0, 8.0, 10.0, 10.0, 10.0]),
    st.sampled_from([Style.PLAIN, Style.PLAIN, Style.BOLD, Style.UNDERLINE, Style.SUPERSCRIPT]),
)
RULINGS = st.builds(ruling, st.booleans(), st.integers(0, 9), st.integers(0, 3), st.integers(0, 9))
PAGES = st.builds(
    Page,
    st.just(1),
    st.just(400.0),
    st.just(150.0),
    st.lists(FRAGMENTS, max_size=25),
    st.lists(RULINGS, max_size=10),
    origin=st.sampled_from(["text", "scan"]),
)


@SEEDED
@given(st.lists(PAGES, min_size=1, max_size=3))
def test_positioned_text_is_conserved(pages):
    text = " ".join(piece.spans[0].text for page in pages for piece in page.fragments)
    assert characters(all_text(lay_out(Reading("pdf", pages=pages)))) == characters(text)


def test_real_filings_lose_no_digit(shared):
    for path in sorted((shared / "filings").glob("*.txt")):
        source = characters(path.read_text(encoding="utf-8"))
        found = characters(all_text(lay_out(read_text(path.read_bytes()))))
        assert all(found[digit] == source[digit] for digit in "0123456789"), path.name
