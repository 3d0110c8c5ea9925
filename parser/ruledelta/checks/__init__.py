"""What a careful reviewer would query: one small function for each kind of finding.

Each finding says what is wrong, where, and what to check. Repeats of one cause are one finding.
"""

from ruledelta.checks import copies, exhibits, letter, names, part40, reading, specs, symbols
from ruledelta.compare.references import Renumbering
from ruledelta.model import Finding, Result
from ruledelta.severity import gravest_first
from ruledelta.sides import units
from ruledelta.terms import Terms

__all__ = ["run_checks"]


def run_checks(result: Result, terms: Terms) -> list[Finding]:
    """The findings on a filing, the most severe first."""
    found = [
        *reading.unreadable_page(result),
        *reading.unread_picture(result),
        *reading.redacted(result),
        *reading.marks_not_read(result),
        *reading.lost_marks(result),
        *reading.unbalanced_bracket(result),
        *reading.ocr_doubt(result),
        *copies.clean_copy_mismatch(result),
        *letter.letter_mismatch(result),
        *Renumbering(result.sections).findings(units(result.sections)),
        *specs.spec_conflict(terms),
        *specs.tick_value_mismatch(terms),
        *specs.unattributed_terms(terms),
        *names.stray_product_name(result, terms),
        *symbols.unknown_symbol(result, terms),
        *part40.review_period(result),
        *part40.missing_statement(result),
        *letter.date_slip(result),
        *exhibits.separate_cover(result),
    ]
    return gravest_first(found)
