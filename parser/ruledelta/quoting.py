"""Quotes and lists that are short enough for a message."""

from collections.abc import Iterable

_QUOTED_CHARACTERS = 90
_LISTED = 5


def shortened(text: str, limit: int = _QUOTED_CHARACTERS) -> str:
    text = " ".join(text.split())
    return text if len(text) <= limit else f"{text[:limit].rsplit(' ', 1)[0]} …"


def listed(items: Iterable[str], separator: str = ", ") -> str:
    """The first few items, each once, and how many more there are."""
    unique = list(dict.fromkeys(items))
    if len(unique) > _LISTED + 1:
        unique[_LISTED:] = [f"{len(unique) - _LISTED} more"]
    return " and ".join(filter(None, (separator.join(unique[:-1]), *unique[-1:])))
