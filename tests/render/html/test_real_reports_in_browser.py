"""What must hold of the report of every reference filing, whatever terms were read from it."""

from pathlib import Path

import pytest

from conftest import SHARED
from ruledelta import anchors, extract, sides
from ruledelta.model import Finding
from ruledelta.render import summary, wording
from ruledelta.render.html import render_report

CORPUS = Path(__file__).parents[3] / "corpus" / "filings"
FILES = [
    *sorted(CORPUS.glob("*.txt")),
    *sorted(path for path in SHARED.glob("filings/*") if path.suffix != ".toml"),
    *sorted(SHARED.glob("typeset/office-[bs]*.pdf")),
]
VIEWS = ("redline", "side", "before", "after")

# For each link of a value: its text, its side, and what it lights. A place in the document is
# counted in the characters other than spaces that stand before it.
FOLLOW = """() => {
  const places = new Map();
  const squeezed = (text) => text.replace(/\\s/g, "");
  let start = 0;
  for (const passage of document.querySelectorAll(".passage")) {
    let place = start;
    for (const text of passage.querySelectorAll(":scope > .text")) {
      place = start;
      const walker = document.createTreeWalker(text, NodeFilter.SHOW_TEXT);
      while (walker.nextNode()) {
        places.set(walker.currentNode, place);
        place += [...squeezed(walker.currentNode.data)].length;
      }
    }
    start = place;
  }
  const found = [];
  const values = `td:is(.before, .after) a, .stays li a, .specs td a, .main-terms a, .unread b a,
    .findings .source a`;
  for (const link of document.querySelectorAll(values)) {
    // What a click runs, without the frames that it would paint.
    follow(link.hash);
    const lit = [...document.querySelectorAll(".quoted")];
    const texts = lit.map((mark) => mark.closest(".text"));
    const columns = texts.map((text) =>
      text.matches(".old") ? "before" : text.previousElementSibling?.matches(".old") ? "after" : "",
    );
    const words = new Map(lit.map((m) => [places.get(m.firstChild), squeezed(m.textContent)]));
    const side = link.closest(".before") ? "before" : "after";
    found.push({
      value: link.closest(".findings") ? "finding" : link.textContent,
      side: link.closest(".unread, .findings") ? null : side,
      place: lit.length ? Math.min(...words.keys()) : null,
      words: [...words].sort((a, b) => a[0] - b[0]).map((each) => each[1]).join(""),
      columns: [...new Set(columns)].filter(Boolean),
    });
  }
  return found;
}"""
STEP = """(key) => {
  const position = document.getElementById("position");
  const top = () => document.querySelector(".toolbar").getBoundingClientRect().bottom;
  return Array.from({ length: Number(position.dataset.changes) }, () => {
    dispatchEvent(new KeyboardEvent("keydown", { key }));
    const box = document.querySelector(".current").getBoundingClientRect();
    return box.bottom > top() && box.top < innerHeight ? parseInt(position.textContent) : null;
  });
}"""


def squeezed(text):
    return "".join(text.split())


def evidence(result):
    """Each value that has an anchor: its text, its side, and the place and words to be lit."""
    starts, start = {}, 0
    for place, runs, _ in anchors.places(result.sections):
        starts[place.path, place.cell, place.part] = start, runs
        start += len(squeezed(sides.raw_text(runs)))
    deltas = summary.changed_terms(result)
    values = [(getattr(delta, side), side) for delta in deltas for side in ("before", "after")]
    values += [(spec, "after") for product in result.products for spec in product.specs]
    for value, side in [*values, *((each, None) for each in (*result.unread, *result.findings))]:
        if value and (anchor := value.anchor):
            start, runs = starts[anchor.path, anchor.cell, anchor.part]
            marked = [(c, run.op) for run in runs for c in run.text]
            span = range(anchor.start, anchor.end)
            own = [i for i in span if marked[i][1] != sides.HIDDEN.get(side)] or span
            place = start + len(squeezed(sides.raw_text(runs)[: own[0]]))
            text = "finding" if isinstance(value, Finding) else wording.value(value)
            yield text, side, place, squeezed("".join(marked[i][0] for i in own))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_links_and_stepping(visit, path):
    result = extract(path)
    page = visit(render_report(result))
    if page.locator(".views").count():
        check_that_stepping_visits_every_change_in_every_view(page)
        choose(page, "side")
    else:
        assert not summary.index_entry(result).text_changed
    check_that_every_value_lights_its_own_words_on_its_own_side(page, result)


def choose(page, view):
    page.evaluate(f"document.querySelector('[value={view}]').click(); scrollTo(0, 0)")


def check_that_every_value_lights_its_own_words_on_its_own_side(page, result):
    expected = set(evidence(result))
    assert expected or not any(product.specs for product in result.products)
    followed = page.evaluate(FOLLOW)
    lit = {(f["value"], f["side"], f["place"], f["words"]) for f in followed if f["words"]}
    assert lit <= expected
    # Words that several products share are linked once, so values are compared and not places.
    assert {each[:2] for each in lit} == {each[:2] for each in expected}
    assert [f for f in followed if f["side"] and f["columns"] not in ([], [f["side"]])] == []


def check_that_stepping_visits_every_change_in_every_view(page):
    every = list(range(1, int(page.locator("#position").get_attribute("data-changes")) + 1))
    for view in VIEWS:
        choose(page, view)
        assert page.evaluate(STEP, "j") == every, view
    assert page.evaluate(STEP, "k") == [*every[-2::-1], every[-1]]
