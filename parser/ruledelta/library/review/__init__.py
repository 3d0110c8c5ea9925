"""What reviewers' decisions are, and what they do to a result.

`log` is what is stored, `rows` what there is to decide, `fitting` ties the one to the other,
`state` plays the log, `outcome` gives the result as decided, and `desk` makes new decisions.
"""

from collections.abc import Sequence
from datetime import date

from ruledelta.library.records import Decision, Reviewed
from ruledelta.model import Result


def reviewed(
    result: Result,
    decisions: Sequence[Decision],
    place: tuple[str | None, date | None] | None = None,
) -> Reviewed:
    """Every result passes through here on its way into the tables of terms and changes.

    It is called again, in the same transaction, after each decision and each new reading. The
    `products` and `deltas` that it returns are what the library takes. It must not change `result`.
    `place` is the filing's exchange and date: a filing that is moved is no longer approved.
    """
    if not decisions:
        return Reviewed(result=result)
    from ruledelta.library.review.outcome import decided_result
    from ruledelta.library.review.state import Review

    review = Review(result, decisions, place)
    state = review.state
    rejected = [row.section.id for row in review.rows if row.section and not row.stands]
    return Reviewed(
        result=decided_result(review),
        approved=state == "signed",
        state=state,
        rejected_rules=frozenset(filter(None, rejected)),
    )
