"""A file inside another, and the running count that keeps a wrapper within its limits."""

from typing import Literal, NamedTuple

from ruledelta import limits
from ruledelta.errors import InputError

# "cover": the text of an e-mail, or the pages of a PDF that has attachments. It may be the letter,
# or only say where the filing is. "resource": a style sheet or a picture that belongs to a page.
Role = Literal["document", "cover", "resource"]


class File(NamedTuple):
    """`name` is a path through the wrappers, for messages only; the outermost file's is empty."""

    name: str
    data: bytes = b""
    role: Role = "document"
    # Why it could not be taken out or opened.
    fault: InputError | None = None


class Allowance:
    """The files and bytes that have been taken out of one input so far."""

    def __init__(self) -> None:
        self._files = self._bytes = 0

    def take(self, size: int) -> None:
        """Count a file before it is unpacked."""
        self._files += 1
        self._bytes += size
        self.check()

    def check(self) -> None:
        remedy = "take the filing out of it"
        limits.enforce(self._files, limits.MEMBERS, "files inside it", remedy)
        limits.enforce(self._bytes, limits.UNWRAPPED_BYTES, "bytes when unpacked", remedy)
