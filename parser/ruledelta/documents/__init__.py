"""Opens a file into its documents, and puts each with the letter that it belongs to.

An ordinary file is one document. A zip archive, an e-mail or a PDF with attachments may hold a
letter and its exhibits, or several filings. Their pages are numbered on from one to the next.
"""

import hashlib
import re
from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

from msgspec.structs import replace

from ruledelta.documents.choice import Choice
from ruledelta.documents.document import Document, read_document
from ruledelta.markup import Attachment
from ruledelta.markup.letters import split_filings
from ruledelta.model import Finding, Member, Source
from ruledelta.read import Progress
from ruledelta.read.wrappers import unwrap
from ruledelta.styled import Furniture, Layout, Reading

__all__ = ["Document", "Opened", "Submission", "open_file"]

# "Exhibit B (clean).docx", "chapter_27_Clean.pdf"
_CLEAN = re.compile(r"(?<![a-z])clean(?![a-z])[^/]*$", re.IGNORECASE)


class Submission(NamedTuple):
    """One filing: the document that has its letter, and those that came with it."""

    layout: Layout
    attached: list[Attachment]
    # Whether none of its documents can have lost a mark.
    exact: bool


class Opened(NamedTuple):
    source: Source
    documents: list[Document]
    submissions: list[Submission]


def open_file(data: bytes, name: str, progress: Progress | None = None) -> Opened:
    files = unwrap(data)
    is_wrapper = [file.name for file in files] != [""]
    if is_wrapper:
        choice = Choice(files, progress)
        groups, findings = _grouped(choice.documents), list(choice.findings())
    else:
        groups, findings = [[read_document(files[0], progress, {})]], []
    documents = [document for group in groups for document in group]
    pages = 0
    for document in documents:
        document.pages_before, pages = pages, pages + document.pages
    source = _source(documents, data, name)
    if is_wrapper:
        source.members = [_member(document, name) for document in documents]
        source.findings += [*findings, *_several_documents(source.members)]
    return Opened(source, documents, [each for group in groups for each in _submissions(group)])


def _grouped(documents: list[Document]) -> list[list[Document]]:
    """Each letter with the documents that are named most like it, or else that follow it."""
    letters = _letters(documents) or [min(documents, key=_is_clean)]
    attached: dict[Document, list[Document]] = {letter: [] for letter in letters}
    previous = letters[0]
    for document in documents:
        if document in attached:
            previous = document
        else:
            owner = max(letters, key=lambda each: (_kinship(each, document), each is previous))
            attached[owner].append(document)
    return [[letter, *sorted(others, key=_is_clean)] for letter, others in attached.items()]


def _letters(documents: list[Document]) -> list[Document]:
    """The documents that each open a filing of their own, in their order."""
    found: list[Document] = []
    for document in sorted(documents, key=lambda each: (-each.head.standing, not each.head.dated)):
        head = document.head
        if head.standing and not any(head.goes_with(letter.head) for letter in found):
            found.append(document)
    return sorted(found, key=documents.index)


def _kinship(letter: Document, other: Document) -> tuple[int, int]:
    """The folders that two names share, and then the numbers, as in "25-044 Exhibit A.pdf"."""
    paths = [PurePosixPath(document.file.name) for document in (letter, other)]
    folders = set(paths[0].parents) & set(paths[1].parents)
    numbers = [set(re.findall(r"\d{2,}", path.name)) for path in paths]
    return len(folders), len(numbers[0] & numbers[1])


def _is_clean(document: Document) -> bool:
    return _CLEAN.search(document.file.name) is not None


def _submissions(group: Sequence[Document]) -> Iterator[Submission]:
    first, *others = group
    *earlier, last = split_filings(first.renumbered(first.layout))
    yield from (Submission(layout, [], first.is_exact) for layout in earlier)
    attached = [Attachment(other.renumbered(other.layout), _is_clean(other)) for other in others]
    yield Submission(last, attached, all(document.is_exact for document in group))


def _source(documents: Sequence[Document], data: bytes, name: str) -> Source:
    def pages(origin: str) -> list[int]:
        return [
            document.pages_before + page.number
            for document in documents
            for page in document.reading.pages
            if page.origin == origin
        ]

    pictures = [
        item.page and document.pages_before + item.page
        for document in documents
        for item in _set_aside(document.reading)
        if item.reason == "picture"
    ]
    has_pictures = any(document.has_picture for document in documents)
    return Source(
        name=name,
        sha256=hashlib.sha256(data).hexdigest(),
        pages=sum(document.pages for document in documents) if has_pictures else None,
        format=documents[0].reading.format,
        scanned_pages=pages("scan"),
        unmarked_pages=pages("hidden_layer"),
        unreadable_pages=pages("unreadable"),
        picture_pages=list(dict.fromkeys(pictures)),
        findings=[
            _of_document(finding, document) if len(documents) > 1 else finding
            for document in documents
            for finding in document.renumbered(
                [*document.reading.findings, *document.layout.findings]
            )
        ],
    )


def _set_aside(reading: Reading) -> list[Furniture]:
    return [*reading.furniture, *(item for page in reading.pages for item in page.furniture)]


def _of_document(finding: Finding, document: Document) -> Finding:
    name = document.file.name
    return replace(finding, message=f"In {name}: {finding.message}") if name else finding


def _member(document: Document, outer_name: str) -> Member:
    file, before, pages = document.file, document.pages_before, document.pages
    digest = hashlib.sha256(file.data).hexdigest()
    span = (before + 1, before + pages) if pages else (None, None)
    return Member(file.name or outer_name, digest, document.reading.format, *span)


def _several_documents(members: Sequence[Member]) -> Iterator[Finding]:
    if len(members) > 1:
        message = (
            f"These documents were read together, in this order: {', '.join(map(_placed, members))}"
            ". Check that each belongs to the letter before it."
        )
        yield Finding("several_documents", "info", message)


def _placed(member: Member) -> str:
    """Such as "Exhibit A.pdf (pages 3-5)"."""
    first, last = member.first_page, member.last_page
    if first is None:
        return member.name
    return f"{member.name} ({f'page {first}' if first == last else f'pages {first}-{last}'})"
