"""Prints the corpus's HTML documents as filers' tools and users' copies would give them.

Each becomes a DOCX (LibreOffice), a PDF from that DOCX, and a text copy (`pdftotext -layout`),
which loses marks and grids.
"""

import subprocess
import tempfile
import zlib
from pathlib import Path

import docx
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt

FONTS = (
    ("Liberation Sans", 10),
    ("Liberation Serif", 11),
    ("Liberation Serif", 12),
    ("Liberation Sans", 9),
)


def convert(paths: list[Path], form: str, target: Path, *options: str) -> None:
    profile = f"-env:UserInstallation=file://{tempfile.gettempdir()}/ruledelta-corpus"
    command = [
        "soffice",
        profile,
        "--headless",
        *options,
        "--convert-to",
        form,
        "--outdir",
        target,
        *paths,
    ]
    subprocess.run(command, check=True, capture_output=True)


def dress(path: Path) -> None:
    """A letter-size page, one of four type settings, and a page number at the head or the foot."""
    seed = zlib.crc32(path.stem.encode())
    font, size = FONTS[seed % 4]
    document = docx.Document(path)
    for section in document.sections:
        section.page_width, section.page_height = Inches(8.5), Inches(11)
        section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = (
            Inches(1)
        )
        section.header_distance = section.footer_distance = Inches(0.4)
        section.different_first_page_header_footer = True
        line = (section.header if seed & 4 else section.footer).paragraphs[0]
        line.text = "Office of the Secretariat\nPage " if seed & 4 else "Page "
        number = OxmlElement("w:fldSimple")
        number.set(qn("w:instr"), "PAGE")
        line._p.append(number)
    for element in document.element.body.iter(qn("w:r")):
        run = docx.text.run.Run(element, document)
        wide = any(
            len(t.findall(f"{qn('w:tblGrid')}/*")) > 6 for t in element.iterancestors(qn("w:tbl"))
        )
        run.font.name, run.font.size = font, Pt(7 if wide else size)
    document.save(path)


def print_documents(sources: list[Path], target: Path) -> None:
    convert(sources, "docx:MS Word 2007 XML", target, "--infilter=HTML (StarWriter)")
    files = [target / f"{source.stem}.docx" for source in sources]
    for path in files:
        dress(path)
    convert(files, "pdf", target)
    for path in files:
        subprocess.run(["pdftotext", "-layout", path.with_suffix(".pdf")], check=True)
