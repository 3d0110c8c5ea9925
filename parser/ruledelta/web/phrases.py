"""How rows, decisions and errors are worded, on the pages and in the audit copy."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime

from ruledelta.errors import InputError
from ruledelta.library import Added, Change, Entry
from ruledelta.library.review.log import Amount, Line, Statement, Subject
from ruledelta.library.review.rows import Row, is_unsure
from ruledelta.model import Value
from ruledelta.render import wording
from ruledelta.render.html import evidence
from ruledelta.web.uploads import Upload

_ACTIONS = {
    "accept": "Accepted",
    "reject": "Rejected",
    "correct": "Corrected",
    "add": "Added",
    "clear": "Cleared the decision on",
    "set_aside": "Set aside the decision on",
    "comment": "Commented on",
    "sign_off": "Signed off",
    "reopen": "Reopened",
}
# On these, "accepted" would not say what was decided.
_VERDICTS = {
    ("unread", "accepted"): "Not a change",
    ("unread", "rejected"): "Not a change",
    ("unread", "corrected"): "Placed",
    ("finding", "accepted"): "Noted",
    ("finding", "rejected"): "False alarm",
}
_STATES = {
    None: "Not reviewed",
    "in_review": "In review",
    "signed": "Signed off",
    "stale": "Changed since sign-off",
}


def sentence(text: object) -> str:
    """The command line's "cause; remedy" as a page says it."""
    words = f"{text.cause}; {text.remedy}" if isinstance(text, InputError) else str(text)
    return f"{words[:1].upper()}{words[1:].rstrip('.')}."


def moment(when: datetime) -> str:
    local = when.astimezone()
    return f"{wording.day(local.date())}, {local:%H:%M %Z}"


def state(entry: Entry) -> str:
    return _STATES.get(entry.review) or wording.name(entry.review or "")


def revised(status: str) -> str:
    return "First seen" if status == "unchanged" else wording.name(status)


def edits(change: Change) -> str:
    """The end of a rule's summary: the words that change."""
    done = f"renumbered from {change.former_rule}" if change.former_rule else change.status
    return change.summary.partition(f" {done}: ")[2]


def failures_first(uploads: Iterable[Upload]) -> list[tuple[Upload, Added | None]]:
    pairs = [(upload, upload.added) for upload in uploads]
    return sorted(pairs, key=lambda pair: not (pair[1] and pair[1].outcome == "failed"))


def lacks(entry: Entry) -> str:
    """What a held filing needs: "an exchange and a date"."""
    needs = (("an exchange", entry.exchange), ("a date", entry.effective))
    return " and ".join(name for name, given in needs if not given)


def amount(value: str | None, unit: str | None, absent: str = "—") -> str:
    return wording.value(None if value is None else Value(value, unit), absent)


def side(stated: Amount | None, absent: str) -> str:
    return amount(stated.value, stated.unit) if stated else absent


def start(said: Statement) -> str | None:
    parts = [f"from {wording.day(said.effective)}"] if said.effective else []
    parts += [f"with the {wording.month(m)} contract"] if (m := said.effective_month) else []
    return ", ".join(parts) or None


def _values(said: Statement) -> str:
    after = side(said.after, "removed")
    return f"{side(said.before, 'not stated')} → {after}" if said.is_change else after


def as_read(row: Row) -> str:
    """What a corrected row said, as briefly as tells it from what it says now."""
    read, said = row.subject.statement, row.statement
    is_same = read and said and (read.term, read.symbols) == (said.term, said.symbols)
    return f"Read as {_values(read) if read and is_same else described(row.subject)}"


def stated(said: Statement) -> str:
    """All of a statement on one line."""
    codes = f" ({', '.join(said.symbols)})" if said.symbols else ""
    term = wording.term(said.field, said.qualifier)
    whole = f"{said.product or 'No product'}{codes}, {term}: {_values(said)}"
    return ", ".join(filter(None, (whole, start(said))))


def name(subject: Subject) -> str:
    if said := subject.statement:
        return wording.term(said.field, said.qualifier)
    if subject.kind == "unread":
        return amount(subject.label, subject.detail)
    if subject.kind == "rule":
        rule = subject.rule or "Text outside any rule"
        return f"Rule {rule}" if rule[0].isdigit() else rule
    return wording.name(subject.label or "")


def described(subject: Subject) -> str:
    """A row on one line, as the log names it."""
    if subject.statement:
        return stated(subject.statement)
    forms = {
        "unread": "the unplaced figure {}",
        "rule": f"{{}}, {subject.label}",
        "finding": "“{}”",
    }
    return forms[subject.kind].format(name(subject))


def heading(subject: Subject) -> str:
    """The same, to stand alone."""
    words = name(subject) if subject.kind == "finding" else described(subject)
    return words[:1].upper() + words[1:]


def where(subject: Subject) -> str:
    rule = subject.rule if subject.kind != "rule" else None
    page = f"p.\N{NO-BREAK SPACE}{subject.page}" if subject.page else None
    return ", ".join(filter(None, (rule, page)))


def verdict(row: Row) -> str:
    return _VERDICTS.get((row.subject.kind, row.verdict or "")) or wording.name(row.verdict or "")


def tally(rows: Iterable[Row]) -> list[str]:
    """Such as "Accepted: 4 rows"."""
    counts = Counter(verdict(row) for row in rows if row.verdict and not row.is_misfit)
    return [f"{name}: {wording.count(number, 'row')}" for name, number in counts.most_common()]


def why(row: Row) -> str | None:
    """Why a person must look at it."""
    if row.is_misfit:
        return "The filing no longer reads this way, so this decision has no effect."
    if row.is_contested:
        return "These words were read differently before, and that reading was not accepted."
    if row.certain or row.finding:
        return None
    if row.unread:
        return "It looks like a term or a change, and was not placed."
    if row.section:
        reasons = [evidence.reason(run) for run in row.excerpt if is_unsure(run)]
        return " ".join(dict.fromkeys(filter(None, reasons))) or "Its marks may be lost."
    doubts = [doubt for read in (row.delta, row.spec) if read for doubt in read.doubts]
    return wording.doubts(list(dict.fromkeys(doubts)))


def done(line: Line) -> str:
    """What a decision did, in a few words."""
    data = line.data
    verb = _ACTIONS.get(line.action) or wording.name(line.action)
    if line.action == "undo":
        return f"Undid no.\N{NO-BREAK SPACE}{data.decision}"
    if line.action == "place":
        day = wording.day(data.effective) if data.effective else None
        return f"Placed the filing at {', '.join(filter(None, (data.exchange, day)))}"
    if data.as_certain:
        return f"{verb} {wording.count(len(data.rows), 'certain row')}"
    if line.action == "accept" and data.rows and not data.rows[0].statement:
        verb = {"unread": "Dismissed", "finding": "Noted"}.get(data.rows[0].kind, verb)
    about = "".join(map(described, data.rows[:1]))
    if data.rows[1:]:
        about += f", and the same for {wording.count(len(data.rows) - 1, 'other product')}"
    return f"{verb} {about or ('the filing' if line.action == 'comment' else '')}".strip()
