"""A result that holds several filings, taken apart into a result for each and joined again."""

from collections.abc import Sequence
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from ruledelta.model import Anchor, FilingStart, Finding, Result

_LISTS = ("sections", "rules", "products", "deltas", "unread", "amendments")
_ANCHORED = ("products", "deltas", "unread", "amendments", "findings")


def each_filing(result: Result) -> list[Result]:
    """A result for each filing, with anchors into its own sections, and without findings."""
    if not result.filings:
        return [replace(result, findings=[])]
    found = []
    for start, following in zip(result.filings, [*result.filings[1:], None], strict=True):
        lists = {
            name: getattr(result, name)[getattr(start, name) : getattr(following, name, None)]
            for name in _LISTS
        }
        own = replace(result, filing=start.filing, convention=start.convention, **lists)
        found.append(_with_anchors_moved(replace(own, findings=[], filings=[]), -start.sections))
    return found


def join_filings(results: Sequence[Result]) -> Result:
    """One result of all the filings of a file. A finding that all of them have is given once."""
    if len(results) == 1:
        return results[0]
    shared = [
        finding
        for finding in results[0].findings
        if not finding.anchor and all(finding in other.findings for other in results[1:])
    ]
    empty: dict[str, list[Any]] = {name: [] for name in _LISTS}
    whole = replace(results[0], findings=list(shared), filings=[], **empty)
    for place, result in enumerate(results, 1):
        starts = {name: len(getattr(whole, name)) for name in _LISTS}
        whole.filings.append(FilingStart(result.filing, result.convention, **starts))
        moved = _with_anchors_moved(result, starts["sections"])
        for name in _LISTS:
            getattr(whole, name).extend(getattr(moved, name))
        whole.findings += [_of_filing(f, result, place) for f in moved.findings if f not in shared]
    return whole


def _of_filing(finding: Finding, result: Result, place: int) -> Finding:
    name = result.filing.submission_number or place
    return replace(finding, message=f"Filing {name}: {finding.message}")


def _with_anchors_moved(result: Result, sections: int) -> Result:
    return replace(result, **{name: _moved(getattr(result, name), sections) for name in _ANCHORED})


def _moved(value: Any, sections: int) -> Any:
    """A copy of a record or a list, in which every anchor counts from so many sections earlier."""
    if isinstance(value, Anchor):
        return replace(value, path=(value.path[0] + sections, *value.path[1:]))
    if isinstance(value, list):
        return [_moved(item, sections) for item in value]
    if isinstance(value, Struct):
        fields = value.__struct_fields__
        return replace(value, **{name: _moved(getattr(value, name), sections) for name in fields})
    return value
