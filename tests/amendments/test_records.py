from hypothesis import given
from hypothesis import strategies as st

from drafts import draft, runs
from ruledelta import anchors, sides
from ruledelta.amendments import find_amendments
from ruledelta.model import Paragraph, Run, Section


def redlines(text, **options):
    return [sides.runs_text(a.runs, "marked") for a in find_amendments([draft(text, **options)])]


def test_only_changed_sentences_are_given_and_obligations_come_first():
    rule = """
    7<8|{--8.--}{++7.++}||Fees are due{++,++} monthly. Cash is accepted. It is {--2--}{++3++} cents.
      A member {--may--}{++shall++} pay by wire.
    """
    found = find_amendments([draft(rule)])
    assert [(a.rule, a.weight, a.before, a.after) for a in found] == [
        ("7", "obligation", "A member may pay by wire.", "A member shall pay by wire."),
        ("7", "other", "It is 2 cents.", "It is 3 cents."),
        ("7", "editorial", "8.", "7."),
        ("7", "editorial", "Fees are due monthly.", "Fees are due, monthly."),
    ]


def test_sentences_that_a_change_joins_are_one_record():
    text = "One lot is due{--. It--}{++ and it++} is weighed. The rest is sold."
    assert redlines(text) == ["One lot is due{--. It--}{++ and it++} is weighed."]


def test_a_changed_digit_is_shown_as_a_changed_figure():
    assert redlines("The fee is $1{--0--}{++5++}.00.") == ["The fee is {--$10.00--}{++$15.00++}."]


def test_a_sentence_that_is_struck_and_typed_again_is_one_change():
    part = draft("{--A member may pay by wire.--}\n{++A member shall pay by wire.++}")
    (found,) = find_amendments([part])
    assert sides.runs_text(found.runs, "marked") == "A member{-- may--}{++ shall++} pay by wire."
    assert [anchor.path for anchor in found.anchors] == [(0, 1), (0, 0)]


def test_a_row_is_given_whole():
    assert redlines("Oats\t{--600--}{++900++}\nRye\t50") == ["Oats\t{--600--}{++900++}"]


def test_inferred_or_lost_marks_are_not_certain():
    parts = [
        draft("1|1.||It is {--2--}{++3++}."),
        draft("2|2.||It is {--2--}{~~3~~}."),
        draft("3|3.||It is {--now --}3.", doubts=["insertions_unmarked"]),
    ]
    assert [a.certain for a in find_amendments(parts)] == [True, False, False]


def test_a_clean_copy_and_a_new_product_amend_nothing():
    new = Section(kind="exhibit", content=[Paragraph([Run("insert", "Oats.", "new_product")])])
    assert find_amendments([new, draft("It is {++3++}.", kind="clean_copy")]) == []


WORDS = ["The ", "fee", " ", ". ", "10", ".5", "No. 2 ", "shall ", "A", ":"]
PIECES = st.tuples(st.sampled_from(["{}", "{{--{}--}}", "{{++{}++}}"]), st.sampled_from(WORDS))


@given(st.lists(PIECES, max_size=14))
def test_no_marked_word_is_left_out_and_the_redline_gives_both_sides(pieces):
    marked = runs("".join(mark.format(text) for mark, text in pieces))
    sections = [Section(kind="exhibit", content=[Paragraph(marked)])]
    found = find_amendments(sections)
    covered = {i for a in found for place in a.anchors for i in range(place.start, place.end)}
    characters = [(character, run.op) for run in marked for character in run.text]
    assert {i for i, (c, op) in enumerate(characters) if op != "keep" and c != " "} <= covered
    for amendment in found:
        for side in ("before", "after"):
            stated = (getattr(amendment, side) or "").split()
            assert sides.runs_text(amendment.runs, side).split() == stated
            placed = " ".join(anchors.text_at(sections, a, side) for a in amendment.anchors)
            assert placed.split() == stated
