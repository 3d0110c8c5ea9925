import pytest

from drafts import draft
from ruledelta.amendments import find_amendments

CASES = {
    "prohibition": [
        "A broker may {++not ++}disclose a resting order.",
        "{--A--}{++No++} clerk may solicit orders.",
        "{++Wash trades are prohibited.++}",
        "No member shall trade ahead of a customer {++or a family account ++}order.",
    ],
    "duty": [
        "The warehouse {--may--}{++shall++} weigh each lot.",
        "A clearing firm shall keep order tickets{++ and voice recordings++}.",
        "Members {--should--}{++must++} test their systems.",
        "{--The seller is required to insure the cargo.--}",
    ],
    "permission": [
        "{++The Board may close the market.++}",
        "The panel may impose a fine{++ or a suspension++}.",
    ],
    "exception": [
        "Orders shall be timestamped{++, unless they are entered by machine++}.",
        "The fee is {--not --}refundable.",
    ],
    "deadline": [
        "An appeal shall be filed within {--ten (10)--}{++five (5)++} days.",
        "An appeal shall be filed within ten {--business--}{++calendar++} days.",
        "Notices are due by {--4:00--}{++3:30++} p.m.",
        "The buyer shall pay {--before--}{++after++} loading.",
    ],
    "coverage": [
        "Each member {++and each customer ++}shall answer an inquiry.",
        "This rule applies to futures{++ and options++}.",
        "{--Members--}{++Clearing Members++} shall post a bond.",
    ],
    "figure": [
        "The tick is {--0.05--}{++0.5++} points.",
        "The tick is {--1.5--}{++15++} points.",
        "The differential is {++-++}4 cents.",
        "The limit in the spot month is {--600--}{++900++} contracts.",
    ],
    "wording": [
        "A member {--shall--}{++must++} sign the form.",
        "A member shall register {--prior to--}{++before++} trading.",
        "A member shall {--utilize--}{++use++} {--his--}{++its++} own badge.",
        "A member shall {--acknowlege--}{++acknowledge++} the notice.",
        "“Lot” {--shall mean--}{++means++} a railcar.",
        # What may be of substance is never folded away as a name.
        "Delivery is at {--Toledo--}{++Duluth++}.",
        "The underlying is {--Corn--}{++Wheat++} Futures.",
        "the price; {--and--}{++or++}",
        "The currency is {--USD--}{++EUR++}.",
    ],
    "citation": [
        "Trades shall be reported under Rule {--526--}{++527.B++}.",
        "A member shall follow paragraph {--(c)--}{++(d)++} above.",
        "See Rules 40{--1--}{++2++} and 611.",
    ],
    "name": [
        "Reports shall go to the {--Compliance--}{++Market Regulation++} Department.",
        "Trades may be entered on {--TradeLink--}{++ClearPath++}.",
    ],
    "renumbering": ["A member shall (i) sign and {--(iii)--}{++(ii)++} date the form."],
    "punctuation": [
        "A member{++,++} if asked, shall answer.",
        "The {--exchange--}{++Exchange++} may act.",
        "The limit is {--1000--}{++1,000++} contracts.",
        "the price{--.--}{++; and++}",
    ],
}


@pytest.mark.parametrize(("kind", "text"), [(k, t) for k, texts in CASES.items() for t in texts])
def test_kind(kind, text):
    (amendment,) = find_amendments([draft(f"7|7.||{text}")])
    assert amendment.kinds[0] == kind


def test_an_item_of_a_list_takes_the_force_of_its_lead_in():
    rule = """
    7|7.||A member shall not:
      7(a)|{++(a)++}||{++share a password;++}
    8|8.||These are the grades:
      8(a)|{++(a)++}||{++amber durum;++}
    """
    assert [a.kinds for a in find_amendments([draft(rule)])] == [["prohibition"], ["wording"]]
