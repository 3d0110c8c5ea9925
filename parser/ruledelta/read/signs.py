"""Whether a text reads like a filing or rule text at all."""

import re

from ruledelta import vocabulary


def filing_signs(text: str) -> int:
    """How many kinds of wording that filings use the text has, such as "Rule 7" or "shall"."""
    patterns = vocabulary.load("wrappers")["signs"]
    return sum(bool(re.search(rf"(?<!\w)(?:{sign})(?!\w)", text, re.I)) for sign in patterns)
