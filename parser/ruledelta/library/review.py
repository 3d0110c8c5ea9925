"""What reviewers' decisions do to a result."""

from collections.abc import Sequence

from ruledelta.library.records import Decision, Reviewed
from ruledelta.model import Result


def reviewed(result: Result, decisions: Sequence[Decision]) -> Reviewed:
    """Every result passes through here on its way into the tables of terms and changes.

    It is called again, in the same transaction, after each decision and each new reading. The
    `products` and `deltas` that it returns are what the library takes. It must not change `result`.
    """
    last = decisions[-1].action if decisions else None
    return Reviewed(result=result, approved=last == "sign_off", state=last)
