"""A library of filings in one SQLite file: any rule or term as of any date.

The names in `__all__` are public. All else is private.
"""

from ruledelta.library.api import Library
from ruledelta.library.decisions import ConflictError
from ruledelta.library.records import (
    Added,
    Change,
    Comparison,
    Decision,
    EarlierText,
    Entry,
    Hit,
    Listing,
    Note,
    Revision,
    RuleText,
    Term,
)

__all__ = [
    "Added",
    "Change",
    "Comparison",
    "ConflictError",
    "Decision",
    "EarlierText",
    "Entry",
    "Hit",
    "Library",
    "Listing",
    "Note",
    "Revision",
    "RuleText",
    "Term",
]
