"""The characters that a PDF gives, as the characters that a reader sees."""

import re
import unicodedata

# Anything but printable ASCII and typographic quotes and dashes, such as "ﬁ".
UNUSUAL = re.compile(r"[^ -~‘’“”–—§]")
# The private codes under which Word embeds its symbol fonts, such as U+F0B7.
SYMBOL_CODE = re.compile("[\uf020-\uf0ff]")
SPACES = re.compile(r"\s+")
# Control and private codes, such as U+0003, which say nothing of what a glyph shows.
MEANINGLESS = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ue000-\uf01f\uf100-\uf8ff\ufffd-\uffff]")
UNKNOWN = "\ufffd"
# English is mostly small letters, a third of them vowels. Glyph numbers taken for text are not.
SMALL_LETTERS = 0.4
VOWELS = 0.3

_SYMBOLS = {
    0x2D: "−", 0x44: "Δ", 0x53: "Σ", 0x61: "α", 0x62: "β", 0x64: "δ", 0x6D: "μ", 0x70: "π",
    0x73: "σ", 0xA3: "≤", 0xA5: "∞", 0xAE: "→", 0xB0: "°", 0xB1: "±", 0xB3: "≥", 0xB4: "×",
    0xB8: "÷", 0xB9: "≠", 0xBB: "≈", 0xBE: "—", 0xD2: "®", 0xD3: "©", 0xD4: "™", 0xD6: "√",
    0xE2: "®", 0xE3: "©", 0xE4: "™", 0xE5: "∑",
    **{code: chr(code) for code in b" !#%&()*+,./0123456789:;<=>?[]_{|}"},
}  # fmt: skip
_DINGBATS = {
    0x20: " ", 0x6F: "☐", 0x70: "☐", 0x71: "☐", 0x72: "☐", 0xA8: "☐", 0x78: "☒", 0xFD: "☒",
    0xFE: "☑", 0xFC: "✓", 0xFB: "✗",
}  # fmt: skip
_PLAIN = {
    **dict.fromkeys([0x200B, 0x200C, 0x200D, 0x2060, 0xFEFF], ""),
    # A soft hyphen that is painted is a hyphen.
    **dict.fromkeys([0xAD, 0x2010, 0x2011], "-"),
    **{code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)},
}


def spell(text: str, dingbats: bool) -> str:
    """Single-spaced text with ligatures opened, symbol codes resolved and surrogates paired."""
    if dingbats:
        return "".join([_dingbat(character) for character in text])
    if is_plain(text):
        return text
    text = text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")
    text = SYMBOL_CODE.sub(lambda match: _SYMBOLS.get(ord(match[0]) & 0xFF, "•"), text)
    text = MEANINGLESS.sub(UNKNOWN, text)
    return unicodedata.normalize("NFC", SPACES.sub(" ", text.translate(_PLAIN)))


def is_plain(text: str) -> bool:
    """Whether `spell` would leave it as it is."""
    return "  " not in text and (text.isprintable() if text.isascii() else not UNUSUAL.search(text))


def reads_as_words(text: str) -> bool:
    """Whether character codes that a font does not explain are, by their look, plain ASCII."""
    small = [character for character in text if "a" <= character <= "z"]
    vowels = sum([character in "aeiou" for character in small])
    return len(small) >= SMALL_LETTERS * len(text) and vowels >= VOWELS * len(small)


def _dingbat(character: str) -> str:
    if ord(character) < 0x100 or SYMBOL_CODE.match(character):
        return _DINGBATS.get(ord(character) & 0xFF, "•")
    return spell(character, dingbats=False)
