"""One document of a file, read and laid out."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar, cast

from msgspec import Struct
from msgspec.structs import replace

from ruledelta.errors import InputError
from ruledelta.layout import lay_out
from ruledelta.markup.letters import Head, first_head
from ruledelta.read import Progress, read
from ruledelta.read.wrappers import File
from ruledelta.styled import Layout, Reading

Paged = TypeVar("Paged")


@dataclass(eq=False)
class Document:
    """The pages of `reading` and `layout` are the document's own, counted from 1."""

    file: File
    reading: Reading
    layout: Layout
    # The pages of the documents that come before it in the result.
    pages_before: int = 0

    @cached_property
    def text(self) -> str:
        return "\n".join(block.text for block in self.layout.blocks)

    @cached_property
    def head(self) -> Head:
        return first_head(self.layout)

    @property
    def has_picture(self) -> bool:
        """Whether its pages can be drawn."""
        return self.reading.format in ("pdf", "image")

    @property
    def pages(self) -> int:
        if self.has_picture:
            return len(self.reading.pages)
        return max((block.page or 0 for block in self.layout.blocks), default=0)

    @property
    def is_exact(self) -> bool:
        """Whether the file cannot have lost a mark."""
        reading = self.reading
        is_scanned = any(page.origin in ("scan", "hidden_layer") for page in reading.pages)
        lacks_styles = any(finding.code == "styles_not_read" for finding in reading.findings)
        return not (reading.format == "text" or is_scanned or lacks_styles)

    def renumbered(self, value: Paged) -> Paged:
        """A layout or findings, with every page numbered as it is in the result."""
        return cast(Paged, _shifted(value, self.pages_before)) if self.pages_before else value


def read_document(file: File, progress: Progress | None, beside: Mapping[str, bytes]) -> Document:
    reading = read(file.data, progress, beside)
    layout = lay_out(reading)
    if not (layout.blocks or layout.footnotes):
        raise InputError("it holds no text", "check that this is the filing itself")
    return Document(file, reading, layout)


def _shifted(value: Any, pages: int) -> Any:
    if isinstance(value, list):
        return [_shifted(item, pages) for item in value]
    if not isinstance(value, Struct):
        return value
    fields = {name: _shifted(getattr(value, name), pages) for name in value.__struct_fields__}
    if fields.get("page"):
        fields["page"] += pages
    return replace(value, **fields)
