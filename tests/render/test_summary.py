import msgspec
import pytest

from render.html.results import amendment, certification, ins, paragraph, part, result, rule
from ruledelta.model import Delta, Finding, Source, Value
from ruledelta.render.summary import IndexEntry, changed_terms, headline, index_entry

PLAIN = part(rule("1", "Scope", paragraph("This chapter governs oats.")))
AMENDED = rule("2(a)", None, paragraph("It is ", ins("six")))
OLD = Source("old.txt", "00", None, "text")
WRONG_BASELINE = Finding("wrong_baseline", "error", "Another product.")
MISSING_EXHIBIT = Finding("separate_cover", "warning", "Exhibit B is not here.")
UNKNOWN = "Changes unknown: marks may be lost"


@pytest.mark.parametrize(
    ("filing", "expected"),
    [
        (amendment(), "3 rules amended, 1 added; 2 terms changed; there may be more"),
        (certification(), "2 new products; 2 rules added"),
        (result(PLAIN), "No marked changes"),
        (result(part(paragraph("It is ", ins("six")))), "Text changed outside any rule"),
        (result(part(rule("2", "Fees", AMENDED, status="amended"))), "1 rule amended"),
        (result(PLAIN, baseline=OLD), "No differences from the baseline"),
        (result(PLAIN, baseline=OLD, findings=[WRONG_BASELINE]), "No marked changes"),
        (result(PLAIN, findings=[MISSING_EXHIBIT]), "No marked changes in what was read"),
        (result(PLAIN, findings=[Finding("insertions_unmarked", "warning", "Lost.")]), UNKNOWN),
        (result(PLAIN, source=Source("a.pdf", "00", 2, "pdf", unmarked_pages=[2])), UNKNOWN),
        (result(PLAIN, source=Source("a.pdf", "00", 2, "pdf", unreadable_pages=[2])), UNKNOWN),
        (result(part(rule("1", "Scope", doubts=["deletions_unmarked"]))), UNKNOWN),
    ],
)
def test_headline(filing, expected):
    assert headline(index_entry(filing)) == expected


def test_a_certification_still_lists_what_it_changes_in_an_existing_product():
    filing = certification()
    limit = Delta(
        "Rye Futures", "position_limit", None, Value("1", None), Value("2", None), True, None, None
    )
    filing.deltas.append(limit)
    assert changed_terms(filing) == [limit]


def test_an_entry_survives_json():
    entry = index_entry(amendment(), "oats.html")
    assert msgspec.json.decode(msgspec.json.encode(entry), type=IndexEntry) == entry
