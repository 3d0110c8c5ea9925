import pytest
from msgspec.structs import replace

from drafts import draft
from render.html.results import certification, result
from ruledelta.model import Delta, Filing, Product, Value
from ruledelta.render.summary import index_entry


def delta(field, before, after, product="Oats", **more):
    values = (Value(figure, None) if figure else None for figure in (before, after))
    return replace(Delta(product, field, None, *values, True, None, None), **more)


@pytest.mark.parametrize(
    ("deltas", "title"),
    [
        ([delta("tick_size", "2", "1")], "Oats: tick size lowered"),
        ([delta("tick_size", "2", "1", certain=False)], "Oats: tick size changed"),
        ([delta("fee", "1", "2"), delta("fee", "4", "3", "Rye")], "Oats and Rye: fee changed"),
        (
            [delta("tick_size", "1", "2"), delta("fee", "1", "2", "Rye")],
            "Oats and Rye: tick size and fee changed",
        ),
        ([delta("block_minimum", None, "5", None)], "Block trade minimum set"),
        ([delta("listing", "listed", "delisted")], "Oats delisted"),
        (
            [delta("eligibility", None, "eligible", qualifier="btic")],
            "Oats: BTIC eligibility added",
        ),
        (
            [delta("fee", "1", "2", name) for name in "ABCDE"],
            "A, B and 3 other products: fee raised",
        ),
    ],
)
def test_terms(deltas, title):
    assert index_entry(result(deltas=deltas)).title == title


SUBJECT = "Regulation 40.6(a) Certification. New hours for oats (OT). PGX Submission No. 25-7"
RULE = draft("7|7.|Records.|\n  7(a)|(a)||A member {--may--}{++shall++} keep them.")


@pytest.mark.parametrize(
    ("filing", "title"),
    [
        (certification(), "New listing: Oat Futures and Mini Oat Futures"),
        (result(RULE), "Rule 7 amended: Records"),
        (result(RULE, products=[Product("Oats")]), "Rule 7 amended, concerning Oats"),
        (result(RULE, deltas=[delta("fee", "1", "2")]), "Oats: fee raised; Rule 7 amended"),
        (result(products=[Product("Oats")]), "Terms of Oats"),
        (result(filing=Filing("notification", subject="Weekly notice")), "Weekly notice"),
        (result(filing=Filing(subject=SUBJECT)), "New hours for oats (OT)"),
        (result(), "oats.txt"),
    ],
)
def test_filings(filing, title):
    assert index_entry(filing).title == title
