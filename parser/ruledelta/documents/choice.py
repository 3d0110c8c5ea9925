"""Which of the files in a wrapper are read. Each of the others is named in a finding."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath

from ruledelta import limits, signatures, stored, vocabulary
from ruledelta.documents.document import Document, read_document
from ruledelta.errors import InputError
from ruledelta.markup.letters import Standing, has_rule_text
from ruledelta.model import Finding, Severity
from ruledelta.quoting import listed, shortened
from ruledelta.read import Progress
from ruledelta.read.formats import saved_name
from ruledelta.read.signs import filing_signs
from ruledelta.read.wrappers import File
from ruledelta.styled import Style, StyledParagraph

# The page that asks for a viewer of portfolios has fewer characters than this.
_COVER_CHARACTERS = 1000
_MARKS = Style.UNDERLINE | Style.STRIKE | Style.TRACKED_INSERT | Style.TRACKED_DELETE
_NOT_WORDS = re.compile(r"(?!\.\d)\W")


_CODE = "unread_part"
_Reason = tuple[Severity, str]
_UNRELATED: _Reason = "warning", "showing no sign of a filing. Check for terms there"


class Choice:
    """`documents` are those to read, in the wrapper's order. Raises `InputError` if none is."""

    def __init__(self, files: Sequence[File], progress: Progress | None) -> None:
        self._files, self._progress = files, progress
        self._pages = 0
        self._failed: list[tuple[File, InputError]] = []
        self._left_out: defaultdict[_Reason, list[str]] = defaultdict(list)
        self._notes: list[Document] = []
        self._beside: defaultdict[str, bytes] = defaultdict(bytes)
        for file in files:
            # Two folders may each have a "style.css", and a page may link to both.
            self._beside[saved_name(file.name)] += file.data if file.role != "cover" else b""
        opened = [document for file in files if (document := self._open(file))]
        self.documents = self._without_twins(self._without_notes(opened))
        if not self.documents:
            raise self._refusal()

    def findings(self) -> Iterator[Finding]:
        for file, fault in self._failed:
            if _is_message(file):
                yield Finding(_CODE, "info", f"Left out {_shown(file)}, as {fault.cause}.")
                continue
            message = (
                f"Could not read {_shown(file)}, as {fault.cause}. Any change in it is missing "
                f"from this result: {fault.remedy}."
            )
            yield Finding(_CODE, "warning", message)
        for note in self._notes:
            message = (
                f"Left out {_shown(note.file)}, as a covering note. Check that it corrects nothing "
                "in the filing."
            )
            severity: Severity = "warning" if has_rule_text(note.layout) else "info"
            yield Finding(_CODE, severity, message, shortened(note.text, 400))
        for (severity, reason), names in self._left_out.items():
            message = f"Left out {', '.join(dict.fromkeys(names))}, as {reason}."
            yield Finding(_CODE, severity, message)

    def _open(self, file: File) -> Document | None:
        if file.fault:
            self._failed.append((file, file.fault))
            return None
        if reason := _reason_to_skip(file):
            self._left_out[reason].append(_shown(file))
            return None
        try:
            document = read_document(file, self._progress, self._beside)
        except InputError as fault:
            self._failed.append((file, fault))
            return None
        self._pages += document.pages
        limits.enforce(self._pages, limits.PAGES, "pages")
        return document

    def _without_notes(self, opened: list[Document]) -> list[Document]:
        is_alone = len(opened) == 1 and not self._failed
        if is_alone and (opened[0].has_picture or all(s == "info" for s, _ in self._left_out)):
            return opened
        best = max((d.head.standing for d in opened if d.file.role != "cover"), default=None)
        kept = []
        for document in opened:
            if document.file.role == "cover" and _is_note(document, best):
                self._notes.append(document)
            elif _is_unrelated(document):
                self._left_out[_UNRELATED].append(_shown(document.file))
            else:
                kept.append(document)
        return kept

    def _without_twins(self, documents: list[Document]) -> list[Document]:
        """Of one text in several formats, the copy that kept its marks, and a PDF if it can be."""
        twins: defaultdict[str, list[Document]] = defaultdict(list)
        for document in documents:
            twins[_NOT_WORDS.sub("", document.text)].append(document)
        kept = []
        for copies in twins.values():
            kept.append(max(copies, key=lambda d: (_is_marked(d), d.is_exact, d.has_picture)))
            reason = f"having the same text as {_shown(kept[-1].file)}"
            for twin in copies:
                if twin is not kept[-1]:
                    self._left_out["info", reason].append(_shown(twin.file))
        return kept

    def _refusal(self) -> InputError:
        if self._failed:
            file, fault = min(self._failed, key=lambda failure: _is_message(failure[0]))
            if _is_message(file) or not file.name:
                return fault
            return InputError(
                f"{_shown(file)} in it cannot be read, as {fault.cause}", fault.remedy
            )
        only = f", only {listed(map(_shown, self._files))}" if self._files else ""
        return InputError(f"it holds no filing{only}", "check that it is the right file")


def _shown(file: File) -> str:
    return shortened(file.name, 200) or "the PDF's own pages"


def _is_message(file: File) -> bool:
    """The text of an e-mail, or a frame of a saved page. Most are empty or say "see attached"."""
    return file.role == "cover" and not file.data.startswith(b"%PDF")


def _reason_to_skip(file: File) -> _Reason | None:
    # A page's address is no guide to its content: it may end in ".js" or ".xml".
    suffix = PurePosixPath(file.name).suffix.lower() if file.role != "cover" else ""
    kinds = vocabulary.load("wrappers")["files"]
    if signatures.is_our_report(file.data) or stored.is_result(file.data):
        return "info", "ruledelta's own output"
    if file.role == "resource" or suffix in kinds["incidental"]:
        return "info", "styles, pictures or settings"
    if suffix in kinds["data"]:
        return "warning", "spreadsheets and data files are not read. Check for terms there"
    return None


def _is_note(cover: Document, best: Standing | None) -> bool:
    """`best` is the standing of the weightiest document that the cover came with."""
    if cover.has_picture:
        is_short = len(cover.text) < _COVER_CHARACTERS
        return is_short and not (cover.head.standing or filing_signs(cover.text))
    if not filing_signs(cover.text):
        return True
    if best is None or cover.head.standing > best:
        return False
    return bool(best) or not has_rule_text(cover.layout)


def _is_unrelated(document: Document) -> bool:
    """A read-me, or a picture of something else. A PDF or a Word file is always read."""
    if document.reading.format not in ("text", "image"):
        return False
    return not (filing_signs(document.text) or has_rule_text(document.layout))


def _is_marked(document: Document) -> bool:
    paragraphs = (b for b in document.layout.blocks if isinstance(b, StyledParagraph))
    return any(span.style & _MARKS for paragraph in paragraphs for span in paragraph.spans)
