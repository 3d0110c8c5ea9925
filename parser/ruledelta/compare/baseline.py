"""One filing against a baseline, which has to be the earlier of the two."""

from collections.abc import Iterator
from datetime import date

from msgspec.structs import replace

from ruledelta.compare import apply_baseline
from ruledelta.filings import each_filing
from ruledelta.model import Filing, Finding, Result


def against_baseline(result: Result, baseline: Result) -> Result:
    """The result with its sections compared, and with the findings of that comparison."""
    convention = result.convention
    is_plain = not (convention.legend or convention.insertions or convention.deletions)
    is_plain = is_plain and convention.basis in ("none", "option")
    is_filing = not is_plain or any(part.kind == "letter" for part in result.sections)
    olds = each_filing(baseline)
    reasons = [_why_later(old.filing, result.filing) for old in olds]
    used = [old for old, reason in zip(olds, reasons, strict=True) if not (reason and is_filing)]
    found = [_too_late(reason, is_filing) for reason in reasons if reason]
    if not used:
        return replace(result, findings=found)
    earlier = [part for old in used for part in old.sections]
    sections, compared = apply_baseline(result.sections, earlier, whole=is_plain)
    found += [*compared, *_not_read_in(baseline)]
    return replace(result, sections=sections, findings=found, baseline=baseline.source)


def _why_later(old: Filing, new: Filing) -> str | None:
    """The dates that show the baseline to be the later text, if any do."""
    was, now = _start(old), _start(new)
    if was and now and was > now:
        # Two drafts of one submission follow each other by their dates of filing.
        is_draft = old.submission_number and old.submission_number == new.submission_number
        if not (is_draft and (old.filed or date.min) <= (new.filed or date.max)):
            return f"The baseline is the text as of {was}, and this document is as of {now}."
    if old.filed and new.filed and old.filed > new.filed and not (new.effective and was != now):
        return f"The baseline was filed on {old.filed}, and this document on {new.filed}."
    return None


def _start(filing: Filing) -> date | None:
    return filing.effective or filing.filed


def _too_late(reason: str, is_filing: bool) -> Finding:
    if is_filing:
        advice = "A later text cannot show what a filing changed, so it was not compared."
        message = f"{reason} {advice} Give the text that was in force before the filing."
        return Finding("wrong_baseline", "error", message)
    message = f"{reason} The changes are shown from the later to the earlier. Check the order."
    return Finding("wrong_baseline", "warning", message)


def _not_read_in(baseline: Result) -> Iterator[Finding]:
    for finding in baseline.source.findings:
        if finding.severity != "info":
            yield Finding(finding.code, finding.severity, f"In the baseline: {finding.message}")
