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
CIRCULAR = ("Circular 24/7, issued 9 May 2024", "Longer Hours", "The market will open at dawn.")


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
        ((*FIRST, "July 1, 2025", *NOTICE[1:]), ["March 3, 2025", "July 1, 2025"]),
        ((*CIRCULAR, *FIRST), [CIRCULAR[0], "March 3, 2025"]),
        ((*FIRST, *CIRCULAR), ["March 3, 2025", CIRCULAR[0]]),
        ((*FIRST, SECOND[0], "1 Lake Street, N.W.", *SECOND[1:]), ["March 3, 2025", SECOND[0]]),
        ((*FIRST, "Exhibit B", *SECOND), ["March 3, 2025"]),
        ((*FIRST[:4], *FIRST[:2], *FIRST[3:]), ["March 3, 2025"]),
    ],
)
def test_where_each_filing_starts(paragraphs, expected):
    assert openings(*paragraphs) == expected
