"""Edits of a filing that must change its terms only as they should, and what always holds."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from drafts import draft
from ruledelta.anchors import text_at
from ruledelta.model import Filing
from ruledelta.terms import read_terms
from terms.letters import deltas, letter, read, specs, table

SEEDS = range(12)
NAMES = ["Rye", "Canola", "Cobalt Sulfate", "Harbor Diesel", "Tin", "Nordic Power", "Sorghum"]
COLUMNS = {
    "Spot Month Limit": "position_limit[spot_month]",
    "Reportable Level": "reportable_level",
    "Block Minimum": "block_minimum",
    "All Month Accountability Level": "accountability_level[all_months]",
}
VERBS = ["go", "drop", "fall", "be reduced", "be lowered", "be cut", "move", "change", "come down"]


def chart(rng):
    """Some products, each with a different round figure under each head."""
    names = [f"{name} Futures" for name in rng.sample(NAMES, 3)]
    figures = iter(rng.sample(range(25, 5000, 25), len(names) * len(COLUMNS)))
    return {name: {head: next(figures) for head in COLUMNS} for name in names}


def expected(values):
    return {
        name: {f"{COLUMNS[head]} {figure} contracts" for head, figure in row.items()}
        for name, row in values.items()
    }


def found(*rows):
    terms = read(letter("The Exchange certifies the terms below." + table(*rows)))
    return {name: set(own) for name, own in specs(terms).items()}


@pytest.mark.parametrize("seed", SEEDS)
def test_names_and_the_order_of_rows_and_columns_do_not_matter(seed):
    rng = random.Random(seed)
    values = chart(rng)
    heads, names = rng.sample(list(COLUMNS), len(COLUMNS)), rng.sample(list(values), len(values))
    down = (" | ".join([name, *(str(values[name][h]) for h in heads)]) for name in names)
    across = (" | ".join([head, *(str(values[n][head]) for n in names)]) for head in heads)
    assert found(" | ".join(["Contract", *heads]), *down) == expected(values)
    assert found(" | ".join(["Contract", *names]), *across) == expected(values)


def amendment(name, other, verb, aside=""):
    return read(
        letter(
            f"The Exchange certifies amendments to {name} Futures and {other} Futures.\n\n"
            f"The block minimum for {name} Futures will {verb} from 150 to 40 contracts. {aside}"
        )
    )


@pytest.mark.parametrize("verb", VERBS)
def test_the_verb_and_the_name_do_not_matter(verb):
    name, other = random.Random(verb).sample(NAMES, 2)
    assert deltas(amendment(name, other, verb)) == [
        f"{name} Futures: block_minimum 150 > 40 contracts"
    ]


@pytest.mark.parametrize(
    "aside",
    [
        "By comparison, the Cascadia Exchange has a block minimum of 75 contracts.",
        "A competing exchange permits blocks of 75 contracts.",
        "In 2019 the Exchange raised the block minimum from 75 to 150 contracts.",
        "For example, an order for 75 contracts would now qualify.",
        "Average daily volume last year was 7,500 contracts.",
    ],
)
def test_a_figure_of_a_rival_or_of_the_past_changes_nothing(aside):
    plain, padded = amendment("Rye", "Tin", "go"), amendment("Rye", "Tin", "go", aside)
    assert specs(padded) == {"Rye Futures": ["block_minimum 40 contracts"], "Tin Futures": []}
    assert deltas(padded) == deltas(plain)


WORDS = (
    "The|tick size|position limit|is|will|currently|from|to|reduce|Rye Futures|Options on|"
    "(|)|,|.|:|0.25|$5|600|lots|per|spread|8:30 a.m.|-|{--9--}|{++7++}|{--Rye--}|\t|\n|"
    "Current|Amended|Code|RY|Contract|Trading Hours|respectively|if|none|#|Trading shall cease"
)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    st.lists(st.sampled_from(WORDS.split("|")), max_size=30),
    st.lists(st.integers(11, 999), min_size=2, max_size=2, unique=True),
    st.sampled_from(["letter", "exhibit"]),
)
def test_a_marked_figure_is_found_among_any_words_and_every_row_points_to_its_own(
    pieces, figures, kind
):
    noise = "\n".join(line.strip() for line in " ".join(pieces).split("\n"))
    old, new = (figure * 100 for figure in figures)
    rule = f"The position limit is {{--{old}--}}{{++{new}++}} contracts."
    chapter = draft(f"ch81|Chapter 81|Tin Futures|\n  8102|8102.|Position Limits|{rule}")
    sections = [draft(noise, kind), chapter]
    terms = read_terms(Filing(), sections)
    assert f"Tin Futures: position_limit {old} > {new} contracts" in deltas(terms)
    assert all(candidate.fate for candidate in terms.candidates)
    for delta in terms.deltas:
        assert delta.certain == (not delta.doubts)
        for side in ("before", "after"):
            value = getattr(delta, side)
            if value and value.anchor:
                words = text_at(sections, value.anchor, side).split()
                assert words
                assert words[0] in value.quote or value.quote in " ".join(words)
