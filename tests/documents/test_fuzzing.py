"""Seeded properties of the parsers of wrappers, web pages and saved results."""

import random
from contextlib import suppress

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

import ruledelta
from ruledelta import InputError, pipeline, stored
from ruledelta.read import read
from ruledelta.read.wrappers import unwrap
from ruledelta.styled import Style
from wrapping import as_page, as_pdf, as_text, exhibit, letter, mailed, with_attachments, zipped

WHOLE = [*letter(), *exhibit()]
CSS = "<style>@media screen { p > u, li::before { content: counter(n) '.'; color: #00f } }</style>"
TABLE = "<table><tr><td rowspan=2>A<td colspan=2><ol start=2><li>B</ol><tr><td>C</table>"
SAMPLES = {
    "zip": zipped({"a.txt": as_text(letter()), "b/c.html": as_page(exhibit())}),
    "mail": mailed({"é.zip": zipped({"a": as_text(WHOLE)})}, html=as_page(WHOLE).decode()),
    "page": as_page([*WHOLE, TABLE], CSS),
    "pdf": with_attachments(as_pdf(letter()), {"a.txt": as_text(exhibit())}),
    "result": stored.to_json(pipeline.read_sections(as_text(WHOLE), "a")).decode().encode("utf-16"),
}


def damaged(data, chance):
    at, size = chance.randrange(len(data)), chance.choice([1, 2, 8, 60])
    other = chance.randrange(len(data))
    patch = chance.choice([b"", chance.randbytes(size), data[other : other + size], bytes(size)])
    return data[:at] + patch + data[at + chance.choice([0, size]) :]


@pytest.mark.parametrize("kind", SAMPLES)
def test_damage_gives_a_result_that_can_be_saved_or_one_line(kind):
    chance, opened = random.Random(14), 0
    for _ in range(60):
        data = damaged(damaged(SAMPLES[kind], chance), chance)
        with suppress(InputError):
            result = pipeline.read_sections(data, "a")
            assert ruledelta.extract(stored.to_json(result)) == result
            opened += 1
    assert opened


NAMES = st.text("ab./\\ é\n\u202e", min_size=1, max_size=6).map("x{}y".format)
CONTENTS = st.binary(max_size=40).map(b"Rule ".__add__)


@seed(14)
@settings(max_examples=60, deadline=None, database=None)
@given(
    st.dictionaries(NAMES, CONTENTS, min_size=1, max_size=4),
    st.lists(st.sampled_from(["zip", "mail", "pdf"]), min_size=1, max_size=3),
)
def test_every_file_comes_out_whole(files, layers):
    files = {f"{n}{name}".replace("/.", "/"): data for n, (name, data) in enumerate(files.items())}
    inner = files
    for layer in layers:
        if layer == "mail":
            data = mailed({name.replace("\n", ""): data for name, data in inner.items()})
        else:
            data = zipped(inner) if layer == "zip" else with_attachments(SAMPLES["pdf"], inner)
        inner = {"inner": data}
    found = [file.data for file in unwrap(data) if file.data.startswith(b"Rule ")]
    assert sorted(found) == sorted(files.values())


MARKS = {
    "u": Style.UNDERLINE,
    "ins": Style.UNDERLINE,
    "span class=new": Style.UNDERLINE,
    "s": Style.STRIKE,
    "del": Style.STRIKE,
    "div style='text-decoration: line-through'": Style.STRIKE,
    **dict.fromkeys(("b", "em", "div", "section", "blockquote", "font size=2"), Style.PLAIN),
}
TREES = st.recursive(
    st.sampled_from(["oats", "rye", "40", "&amp;"]),
    lambda inner: st.tuples(st.sampled_from(list(MARKS)), st.lists(inner, max_size=3)),
    max_leaves=12,
)


def written(tree, style):
    """The HTML of a tree, and each of its words with the lines that run through it."""
    if isinstance(tree, str):
        return f" {tree} ", [(tree.replace("&amp;", "&"), style)]
    tag, parts = tree[0], [written(child, style | MARKS[tree[0]]) for child in tree[1]]
    html = f"<{tag}>{''.join(part for part, _ in parts)}</{tag.split()[0]}>"
    return html, [word for _, words in parts for word in words]


@seed(14)
@settings(max_examples=150, deadline=None, database=None)
@given(TREES)
def test_every_word_of_a_page_keeps_its_marks(tree):
    html, expected = written(tree, Style.PLAIN)
    page = f"<style>.new {{ text-decoration: underline }}</style><h1>Rule 7</h1>{html}"
    spans = (span for block in read(page.encode()).blocks[1:] for span in block.spans)
    lines = Style.UNDERLINE | Style.STRIKE
    assert [(w, span.style & lines) for span in spans for w in span.text.split()] == expected
