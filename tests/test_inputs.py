"""One filing gives one result, however the file was saved."""

import io
import re
from functools import cache
from pathlib import Path

import msgspec
import pytest

import ruledelta
from ruledelta import limits, pipeline
from ruledelta.dates import find_dates

FILINGS = Path(__file__).parents[1] / "corpus" / "filings"
HEADER = "From: desk@example.com\nTo: review@example.com\nSubject: FW: filing\nDate: 5 May 2026\n\n"


def respelled(pattern):
    def spell(text):
        for value, start, end in reversed(find_dates(text)):
            text = text[:start] + pattern.format(value) + text[end:]
        return text.encode()

    return spell


VARIANTS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "straight quotes": lambda text: text.translate(str.maketrans("“”’", '""\'')).encode(),
    "smart quotes": lambda text: re.sub(r'"([^"]*)"', r"“\1”", text).encode(),
    "form feeds": lambda text: text.replace("\n\n", "\n\n\f", 30).encode(),
    "blank lines": lambda text: ("\n\n" + text.replace("\n\n", "\n\n\n\n")).encode(),
    "e-mail header": lambda text: (HEADER + text).encode(),
    "day first": respelled("{0.day} {0:%B %Y}"),
    "in figures": respelled("{0.month}/{0.day}/{0:%y}"),
}


def figure(side):
    return side and side.unit and side.value


@cache
def gist(data):
    result = pipeline.analyse(data, "filing")
    return (
        msgspec.structs.replace(result.filing, subject=None),
        [(rule.id, rule.former_id, rule.status, rule.before_certain) for rule in result.rules],
        [
            (
                d.product,
                d.field,
                d.qualifier,
                d.effective,
                d.certain,
                *map(figure, (d.before, d.after)),
            )
            for d in result.deltas
        ],
        [finding.code for finding in result.findings],
    )


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("path", sorted(FILINGS.glob("*.txt")), ids=lambda path: path.stem)
def test_variants(path, variant):
    assert gist(VARIANTS[variant](path.read_text(encoding="utf-8"))) == gist(path.read_bytes())


def test_the_extension_does_not_matter(tmp_path):
    misnamed = tmp_path / "filing.docx"
    misnamed.write_bytes((FILINGS / "tallgrass-25-031.pdf").read_bytes())
    assert ruledelta.extract(misnamed).source.format == "pdf"


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    huge = tmp_path / "huge.pdf"
    with huge.open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(ruledelta.InputError, match=r"huge\.pdf: .*limit of 200,000,000 bytes"):
        ruledelta.extract(huge)


def test_extract_takes_bytes_and_binary_files():
    path = FILINGS / "tallgrass-25-031.pdf"
    expected = ruledelta.extract(path)
    with path.open("rb") as file:
        assert ruledelta.extract(file) == expected
    for given in (path.read_bytes(), bytearray(path.read_bytes()), io.BytesIO(path.read_bytes())):
        result = ruledelta.extract(given)
        assert (result.source.name, result.deltas) == ("input", expected.deltas)
    with path.open() as text, pytest.raises(TypeError, match="binary mode"):
        ruledelta.extract(text)
