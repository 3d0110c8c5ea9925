"""Cost of awkward inputs at a size and at ten times that size, and of refusing oversized ones.

Each run is a whole process under a cap on memory and time. Run: python benchmarks/limits.py
"""

import io
import tempfile
import zipfile
from pathlib import Path

from PIL import Image
from reportlab.pdfgen.canvas import Canvas
from timing import Caps, ruledelta

from ruledelta import limits

CAPS = Caps(memory_bytes=3 * 2**30, cpu_seconds=120)
LEGEND = "(Additions are underlined; deletions are in brackets.)\n\n"
HEAD = LEGEND + "Chapter 71 Rye Futures\n\n"
RULE = HEAD + "7102. Limits\n\n"
SENTENCE = "The position limit is [600] <u>900</u> contracts in the spot month. "


def drawn_lines(count):
    file = io.BytesIO()
    canvas = Canvas(file)
    canvas.drawString(72, 760, "7102. The position limit is 600 contracts.")
    for index in range(count):
        x, y = 40 + index * 7 % 500, 40 + index * 13 % 700
        canvas.line(x, y, *((x + 30, y) if index % 2 else (x, y + 30)))
    canvas.save()
    return file.getvalue()


def blank_pages(count):
    file = io.BytesIO()
    canvas = Canvas(file)
    for _ in range(count):
        canvas.showPage()
    canvas.save()
    return file.getvalue()


def huge_picture():
    file = io.BytesIO()
    Image.new("1", (limits.PIXELS_PER_PAGE // 10_000 + 1, 10_000)).save(file, "PNG")
    return file.getvalue()


def swollen_docx():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("word/document.xml", bytes(limits.UNPACKED_DOCX_BYTES + 1))
    return file.getvalue()


def products(count):
    """A table with a row for each product, and a change in each row."""
    words = ["Amber", "Birch", "Cedar", "Delta", "Elm", "Fjord", "Gulf", "Heath", "Isle", "Juniper"]
    rows = (
        f"{words[n % 10]} {words[n // 10 % 10]} Node{n} Futures\tC{n}X\t[600] <u>900</u>\t25\n"
        for n in range(count)
    )
    head = "Contract\tCode\tSpot Month Limit\tReportable Level\n"
    return f"{LEGEND}562. Position Limits\n\n{head}{''.join(rows)}".encode()


AWKWARD = {
    "one enormous paragraph": lambda n: (RULE + SENTENCE * n).encode(),
    "one sentence of changes": lambda n: (RULE + "up to [6] <u>9</u> lots, " * n).encode(),
    "unclosed brackets": lambda n: (RULE + "the [limit " * n).encode(),
    "unclosed brackets, a paragraph each": lambda n: (RULE + "[The limit is 5.\n\n" * n).encode(),
    "labelled paragraphs": lambda n: (RULE + f"(a) One.\n\n(i) {SENTENCE}\n\n" * n).encode(),
    "table rows": lambda n: (RULE + "Rye Futures\t[600] <u>900</u>\n" * n).encode(),
    "a table of products": products,
    "a long letter": lambda n: ("Dear Sir:\n\n" + "We amend Rule 7 on May 1, 2025. " * n).encode(),
    "drawn lines on a page": drawn_lines,
}
OVERSIZED = {
    "text": lambda: b"a " * (limits.TEXT_BYTES // 2 + 1),
    "pages": lambda: blank_pages(limits.PAGES + 1),
    "pixels": huge_picture,
    "unpacked DOCX": swollen_docx,
}


def report(data):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "input")
        file.write_bytes(data)
        return ruledelta("report", file, "-o", folder, caps=CAPS)


def main():
    for name, make in AWKWARD.items():
        first, second = report(make(1_000)), report(make(10_000))
        small, large = first.cpu_seconds, second.cpu_seconds
        failed = first.status or second.status
        fault = f"  exit {first.status}, {second.status}: {second.messages}" if failed else ""
        print(f"{name:38}{small:6.1f} s {large:6.1f} s {large / small:5.1f} times{fault}")
    for name, make in OVERSIZED.items():
        run = report(make())
        print(f"{name:38}{run.cpu_seconds:6.1f} s  exit {run.status}: {run.messages}")


if __name__ == "__main__":
    main()
