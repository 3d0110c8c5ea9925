"""Where a second filing starts in one document, and which second letters start none."""

import pytest

from filings import letter, read
from ruledelta.filings import each_filing
from ruledelta.sides import document_text

RULE = ("Exhibit A", "Rule 7. Limits", "It is ~~4~~ <u>5</u> lots.")
FIRST = (*letter("The Exchange hereby certifies a change."), *RULE)
SECOND = (*letter("The Exchange hereby certifies another.", dated="April 7, 2025"), *RULE)
COVER = ("Submission Cover Sheet", "Organization: Larkfield Futures Exchange")
NOTICE = (
    "March 4, 2025",
    "Re: New limits",
    "Dear Members:",
    "Limits go up.",
    "Regards,",
    "The Desk",
)


def openings(*paragraphs):
    texts = (document_text(each.sections, "after") for each in each_filing(read(*paragraphs)))
    return [text.split("\n")[0] for text in texts]


@pytest.mark.parametrize(
    ("paragraphs", "expected"),
    [
        ((*FIRST, *SECOND), ["March 3, 2025", "April 7, 2025"]),
        ((*FIRST, "Larkfield Exchange", *SECOND), ["March 3, 2025", "Larkfield Exchange"]),
        ((*COVER, *FIRST, *COVER, *SECOND), [COVER[0]] * 2),
        ((*FIRST, *NOTICE), ["March 3, 2025"]),
        ((*FIRST, "Exhibit B", *SECOND), ["March 3, 2025"]),
        ((*FIRST[:4], *FIRST[:2], *FIRST[3:]), ["March 3, 2025"]),
    ],
    ids=["two", "letterhead", "cover sheets", "notice", "letter as exhibit", "repeated subject"],
)
def test_where_each_filing_starts(paragraphs, expected):
    assert openings(*paragraphs) == expected
