"""Sets aside the fields that a mail program or a web reader puts above a document."""

import re

from ruledelta import cues
from ruledelta.styled import Furniture

# "From: desk@example.com", with any folded lines
MAIL_FIELD = re.compile(r"([A-Za-z][A-Za-z-]{1,40}):.*(?:\n[ \t]+\S.*)*\n")
# "----- Forwarded message -----"
MAIL_BANNER = re.compile(r"\s*(?:-{2,20}[A-Za-z ]{5,40}-{2,20}\s*)?")
# "Title: a.pdf", "URL Source: https://...", down to the line that announces the content
READER_FIELDS = re.compile(
    rf"\s*(?:[A-Z][A-Za-z ]{{1,30}}:.*\n+){{1,8}}?(?i:{'|'.join(cues.WORDS['content_marks'])}): *\n"
)


def without_header(text: str) -> tuple[str, list[Furniture]]:
    if fields := READER_FIELDS.match(text):
        return text[fields.end() :], [Furniture(" ".join(fields[0].split()), "converter's header")]
    return _without_mail_header(text)


def _without_mail_header(text: str) -> tuple[str, list[Furniture]]:
    """An e-mail is told from a memorandum by a sender's address, or by a field such as Sent."""
    banner = MAIL_BANNER.match(text)
    end = banner.end() if banner else 0
    fields = {}
    while field := MAIL_FIELD.match(text, end):
        fields[field[1].lower()] = field[0]
        end = field.end()
    posted = "@" in fields.get("from", "") or fields.keys() & set(cues.WORDS["mail_headers"])
    if len(fields) < 2 or not posted:
        return text, []
    return text[end:], [Furniture(" ".join(text[:end].split()), "e-mail header")]
