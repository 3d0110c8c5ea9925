"""Takes the files out of a zip archive, an e-mail, a saved page or a PDF with attachments.

All of it happens in memory: no file is written under a name that the input gives, and no address
in it is fetched. Every file that a person would find inside is listed, with its content or with
the reason why that could not be had.
"""

from collections.abc import Iterable, Iterator

from ruledelta import limits
from ruledelta.errors import InputError
from ruledelta.read.formats import kind_of
from ruledelta.read.wrappers.file import Allowance, File

__all__ = ["File", "unwrap"]


def unwrap(data: bytes) -> list[File]:
    """The innermost files. An input that is no wrapper gives itself, with an empty name."""
    return list(_leaves(File("", data), Allowance(), 0))


def _leaves(file: File, allowance: Allowance, depth: int) -> Iterator[File]:
    for inner in _contents(file, allowance):
        if not inner.name:
            yield inner._replace(name=file.name)
            continue
        if depth == limits.WRAPPER_DEPTH:
            cause = f"it lies more than {limits.WRAPPER_DEPTH} wrappers deep"
            inner = File(inner.name, fault=InputError(cause, "unpack it first"))
        # A name that is not valid Unicode could not be saved in the result.
        name = "/".join(filter(None, (file.name, inner.name))).encode(errors="replace").decode()
        inner = inner._replace(name=name)
        if inner.fault or inner.role != "document":
            yield inner
            continue
        try:
            yield from _leaves(inner, allowance, depth + 1)
        except InputError as fault:
            # Passing a limit refuses the whole input, where damage costs only this file.
            allowance.check()
            yield inner._replace(fault=fault)


def _contents(file: File, allowance: Allowance) -> Iterable[File]:
    """The files straight inside one. That which has no name is the file itself."""
    match kind_of(file.data):
        case "zip":
            from ruledelta.read.wrappers.archive import files_in_zip

            return files_in_zip(file.data, allowance)
        case "mail":
            from ruledelta.read.wrappers.mail import files_in_mail

            return files_in_mail(file.data, allowance)
        case "pdf":
            from ruledelta.read.wrappers.attachments import files_in_pdf

            return files_in_pdf(file.data, allowance)
    return [File("", file.data)]
