"""Two unmarked versions of one document."""

import copy

import pytest

from drafts import draft
from ruledelta.compare import apply_baseline
from ruledelta.sides import document_text, own_runs, units, walk

OPEN = "The market opens at dawn on each business day unless the Board closes it."
CLOSE = "Orders left at the close are cancelled and their owners are told by message."
FEES = "A member pays the fee in the schedule for every lot that it clears."
SEATS = "No seat may be leased, pledged or sold without written consent."


def compare(old, new):
    return apply_baseline([draft(new)], [draft(old)], whole=True)


def marked(old, new):
    return document_text(compare(old, new)[0], "marked").replace("\n\n", " / ")


def statuses(old, new):
    return [(s.id, s.former_id, s.status) for s, _ in units(compare(old, new)[0])]


def moved(sections, op):
    runs = [run for section, _ in walk(sections) for run in own_runs(section)]
    return "".join(run.text for run in runs if (run.op, run.evidence) == (op, "moved")).strip()


@pytest.mark.parametrize(
    "expected",
    [
        "The limit is {--1,000--}{++1,500++} lots.",
        "The tick is {--$0.25--}{++$0.50++} a ton.",
        "The floor is {---5--}{++5++} degrees.",
        "The rate is {--.05--}{++05++} a day.",
        "Trading ends at {--3:15--}{++3:00++} p.m. daily.",
        "See Rule {--406(b)(ii)--}{++406(b)(iii)++} for more.",
        "Lots are net long{++ or net short++}.",
        "Fees are {--not --}refunded.",
        "The {--board--}{++Board++} decides.",
        "Delivery is {--by rail to the buyer's yard--}{++at any warehouse on the approved list++} "
        "within ten days of the notice.",
        "{++The Exchange may halt trading. ++}The Exchange may list new months.",
        "It covers Oats (“OT”) {--and Flax (“FX”) --}alone.",
        "Bids are firm. {--Offers are firm. --}Quotes are firm.",
        "Hours are {--8--}{++9++} to 3 {--daily--}{++weekly++}.",
    ],
)
def test_changes_are_the_phrases_a_person_would_mark(expected):
    old, new = (document_text([draft(expected)], side) for side in ("before", "after"))
    assert marked(old, new) == expected


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('The "Index" is the day\'s mean.', "The “Index” is the day’s mean."),
        ("Hours are 8:30 - 3:15 -- daily.", "Hours are 8:30–3:15—daily."),
        ("Final settle- ment is in cash.", "Final settlement is in cash."),
        ("See Rule 406(b) (ii) for the 30 % fee.", "See Rule 406(b)(ii) for the 30% fee."),
        ("A non-member may trade.", "A nonmember may trade."),
        ("A long term bond is eligible.", "A long-term bond is eligible."),
        ("The ﬁnal price\xa0is  fixed.", "The final price is fixed."),
        ("One sentence.\nAnother one.", "One sentence. Another one."),
        ("• Barley\n• Oats", "Barley\nOats"),
        ("7|Rule 7.|Hours|Open daily.", "7|7.|Hours|Open daily."),
        ("7|7.|Hours.|Open daily.", "7|7.||Hours. Open daily."),
        (
            f"7|7.||A list:\n  7(a)|(a)||One.\n  {FEES}",
            f"7|7.||A list:\n  7(a)|(a)||One.\n    {FEES}",
        ),
        (
            "7|7.||Either (a) rail or (b) road.",
            "7|7.||Either\n  7(a)|(a)||rail or\n  7(b)|(b)||road.",
        ),
        ("Grade\tPrime\nSize\t40 tons", "Grade Prime\nSize 40 tons"),
    ],
)
def test_typography_and_layout_are_no_change(old, new):
    sections, findings = compare(old, new)
    assert document_text(sections, "marked") == document_text([draft(new)], "after")
    assert {section.status for section, _ in walk(sections)} == {"unchanged"}
    assert findings == []


def rule(*texts):
    items = (f"  7({n})|({n})||{text}" for n, text in zip("abcdef", texts, strict=False))
    return "\n".join(["7|7.|Trading|", *items])


def test_a_deleted_paragraph_renumbers_the_rest():
    old, new = rule(OPEN, CLOSE, FEES), rule(CLOSE, FEES.replace("every", "each"))
    assert statuses(old, new) == [
        ("7", None, "unchanged"),
        ("7(a)", None, "deleted"),
        ("7(a)", "7(b)", "amended"),
        ("7(b)", "7(c)", "amended"),
    ]
    assert f"{{--(b)--}}{{++(a)++}} {CLOSE}" in marked(old, new)


def test_a_new_paragraph_is_added_whole_though_it_shares_words():
    twin = "The market closes at dusk on each holiday eve, by notice."
    assert f"{{++(a)++}} {{++{twin}++}} / " in marked(rule(OPEN), rule(twin, OPEN))
    assert statuses(rule(OPEN), rule(twin, OPEN))[1] == ("7(a)", None, "added")


def test_a_rewritten_paragraph_keeps_its_number():
    assert marked(rule(OPEN), rule(SEATS)).endswith(f"(a) {{--{OPEN}--}}{{++{SEATS}++}}")


def test_a_split_shows_as_a_new_label():
    old, new = rule(f"{OPEN} {OPEN[4:]} {CLOSE}"), rule(f"{OPEN} {OPEN[4:]}", CLOSE)
    assert marked(old, new).endswith(f"it. / {{++(b)++}} {CLOSE}")
    assert statuses(old, new)[2] == ("7(b)", "7(a)", "amended")


def test_a_merge_shows_as_a_lost_label():
    assert marked(rule(OPEN, CLOSE), rule(f"{OPEN} {CLOSE}")).endswith(f"it. {{--(b) --}}{CLOSE}")


def test_a_moved_paragraph_is_marked_at_both_ends_and_its_edit_stands_out():
    old, new = rule(SEATS, OPEN, CLOSE), rule(OPEN, CLOSE, SEATS.replace("written", "prior"))
    sections, _ = compare(old, new)
    assert moved(sections, "delete") == moved(sections, "insert") == SEATS.replace("written ", "")
    assert statuses(old, new)[-1] == ("7(c)", "7(a)", "amended")


def test_a_sentence_moved_to_another_rule():
    old = f"1|1.|Hours|{OPEN} {SEATS}\n2|2.|Fees|{FEES} {CLOSE}"
    sections, _ = compare(old, f"1|1.|Hours|{OPEN}\n2|2.|Fees|{FEES} {CLOSE} {SEATS}")
    assert moved(sections, "insert") == SEATS


def chapter(number, crop):
    return (
        f"ch{number}|Chapter {number}|{crop} Futures|\n"
        f"  {number}01|{number}01.|Scope|This chapter governs {crop} futures.\n"
        f"  {number}02|{number}02.|Fees|{FEES}\n"
    )


def test_boilerplate_follows_its_chapter():
    found = statuses(chapter(4, "Oat"), chapter(4, "Millet") + chapter(5, "Oat"))
    assert found == [
        ("401", None, "added"),
        ("402", None, "added"),
        ("501", "401", "amended"),
        ("502", "402", "amended"),
    ]


def test_a_deleted_chapter_keeps_its_tree():
    sections, _ = compare(chapter(4, "Oat") + chapter(5, "Millet"), chapter(4, "Oat"))
    gone = sections[0].content[1]
    assert [(s.id, s.status) for s, _ in walk([gone])] == [
        (n, "deleted") for n in ("5", "501", "502")
    ]


def test_rules_outside_an_excerpt_are_not_deleted():
    book = "".join(chapter(n, crop) for n, crop in enumerate(["Oat", "Flax", "Hemp", "Teff"], 1))
    sections, findings = compare(book, f"202|202.|Fees|{FEES.replace('every', 'each')}")
    assert [(s.id, s.status) for s, _ in units(sections)] == [("202", "amended")]
    assert [finding.code for finding in findings] == ["excerpt"]


def test_a_letter_is_not_an_insertion():
    new = [draft("We certify the attached rule.", "letter"), draft(rule(OPEN))]
    sections, findings = apply_baseline(new, [draft(rule(OPEN))], whole=True)
    assert (sections, findings) == (new, [])


TABLE = "Product\tLimit\tFee\nOats\t600\t$1\nFlax\t400\t$2\nHemp\t200\t$3"


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (TABLE.replace("400", "450"), "Flax\t{--400--}{++450++}\t$2"),
        (TABLE.replace("400\t$2", "9\t$9"), "Flax\t{--400--}{++9++}\t{--$2--}{++$9++}"),
        (TABLE.replace("Flax\t400\t$2\n", ""), "$1\n{--Flax--}\t{--400--}\t{--$2--}\nHemp"),
        (TABLE + "\nTeff\t50\t$4", "$3\n{++Teff++}\t{++50++}\t{++$4++}"),
        ("Product\tFee\nOats\t$1\nFlax\t$2\nHemp\t$3", "Oats\t{--600--}\t$1"),
        ("\n".join(f"{row}\tx" for row in TABLE.split("\n")), "Hemp\t200\t$3\t{++x++}"),
        (TABLE.replace("Flax", "Teff"), "$1\n{--Flax--}{++Teff++}\t400\t$2"),
    ],
)
def test_tables_compare_by_row_and_cell(new, expected):
    assert expected in marked(TABLE, new)


def test_the_inputs_are_left_alone():
    old, new = [draft(rule(SEATS, OPEN, CLOSE))], [draft(rule(OPEN, CLOSE, SEATS))]
    copies = copy.deepcopy((old, new))
    apply_baseline(new, old, whole=True)
    assert (old, new) == copies


def test_one_edit_in_an_enormous_repetitive_paragraph():
    half = " ".join([OPEN, FEES] * 400)
    assert marked(f"{half} Ten lots. {half}", f"{half} Six lots. {half}").count("{") == 2


def steps(*figures, title="Halt"):
    return "\n".join(
        f"{n}|{n}.|{title}|Trading halts for a time once the price has fallen {figure} percent."
        for n, figure in enumerate(figures, 1)
    )


@pytest.mark.parametrize("title", ["Halt", ""])
@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ((4, 8), (8, 12), ["amended", "amended"]),
        ((4, 8), (8, 4), ["amended", "amended"]),
        (("four", "eight"), ("eight", "twelve"), ["amended", "amended"]),
        ((4, 8, 12), (4, 12, 20), ["unchanged", "amended", "amended"]),
        ((4, 8), (8, 12, 20), ["amended", "amended", "added"]),
    ],
)
def test_neighbours_that_read_alike_pair_by_number(old, new, expected, title):
    found = statuses(steps(*old, title=title), steps(*new, title=title))
    assert found == [(str(n), None, status) for n, status in enumerate(expected, 1)]


def test_a_step_put_in_front_renumbers_the_others():
    assert statuses(steps(4, 8), steps(2, 4, 8)) == [
        ("1", None, "added"),
        ("2", "1", "amended"),
        ("3", "2", "amended"),
    ]
