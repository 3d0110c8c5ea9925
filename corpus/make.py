"""Make the PDF, scanned and Word samples from the text filings: python corpus/make.py [FOLDER]

With the same libraries, the same text gives the same bytes. No code of ruledelta's is used, so a
fault in a reader cannot hide behind the same fault in a writer.
"""

import io
import random
import re
import sys
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import pypdfium2
from PIL import Image, ImageDraw, ImageFilter
from reportlab import rl_config
from reportlab.lib.pagesizes import letter
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import PageBreak, Paragraph, SimpleDocTemplate, Table

FILINGS = Path(__file__).parent / "filings"
SCANNED, IN_WORD = "tallgrass-25-031", "windrose-26-003"
FOOTER = "Fictional sample filing"
SCAN_DPI = 200
# A shorter line, as in an address, ends on purpose; a longer one was wrapped.
SHORT_LINE = 50
MARK = re.compile(r"(\*\*|~~|</?u>)")
EXHIBIT = re.compile(r"(\*\*)?(Exhibit|Appendix|Attachment) \w(\*\*)?", re.IGNORECASE)
BODY = ParagraphStyle("body", fontName="Times-Roman", fontSize=11.5, leading=14, spaceAfter=8)
CENTRED = ParagraphStyle("centred", BODY, alignment=1)
PACKAGE = "http://schemas.openxmlformats.org/package/2006"

rl_config.invariant = True
rl_config.useA85 = False


def blocks(text: str) -> list[str]:
    def line_end(line: str) -> str:
        return "\n" if len(line) < SHORT_LINE or line.startswith("|") else " "

    return [
        "".join(line + line_end(line) for line in block.splitlines()).strip()
        for block in text.strip().split("\n\n")
    ]


def runs(block: str) -> list[tuple[str, set[str]]]:
    """Each stretch of text with the marks that are open there: "**", "~~" or "<u>"."""
    found, marks = [], set[str]()
    for piece in filter(None, MARK.split(block)):
        if MARK.fullmatch(piece):
            marks = marks ^ {piece.replace("/", "")}
        else:
            found.append((piece.replace("\\", ""), marks))
    return found


def typeset(block: str, underline: str, style: ParagraphStyle = BODY) -> Paragraph:
    tags = {"**": "b", "~~": 'strike offset="0.28*F"', "<u>": underline}
    pieces = []
    for text, marks in runs(block):
        piece = escape(text).replace("\n", "<br/>")
        for mark in sorted(marks):
            piece = f"<{tags[mark]}>{piece}</{tags[mark].split()[0]}>"
        pieces.append(piece)
    return Paragraph("".join(pieces), style)


def make_pdf(text: str) -> bytes:
    underline = 'u kind="double" gap="1.2"' if "double underlined" in text else "u"
    story = []
    for place, block in enumerate(blocks(text)):
        if block.startswith("|"):
            head, _, *rest = (line.strip("| ").split(" | ") for line in block.splitlines())
            rows = [[f"**{cell}**" for cell in head], *rest]
            cells = [[typeset(cell, underline) for cell in row] for row in rows]
            look = [("GRID", (0, 0), (-1, -1), 0.5, "black"), ("VALIGN", (0, 0), (-1, -1), "TOP")]
            story.append(Table(cells, style=look, repeatRows=1, spaceAfter=12))
        elif EXHIBIT.fullmatch(block):
            story += [PageBreak(), typeset(block, underline, CENTRED)]
        else:
            story.append(typeset(block, underline, CENTRED if place < 2 else BODY))

    def footer(canvas: Canvas, document: SimpleDocTemplate) -> None:
        canvas.setFont("Times-Roman", 9)
        canvas.drawCentredString(letter[0] / 2, 40, f"{FOOTER}, page {document.page}")

    out = io.BytesIO()
    SimpleDocTemplate(out, pagesize=letter, title=FOOTER).build(story, footer, footer)
    return out.getvalue()


def make_scan(pdf: bytes) -> bytes:
    """The pages as an office scanner leaves them: askew, specked, black and white, with no text."""
    chance = random.Random(40)
    out = io.BytesIO()
    canvas = Canvas(out, pagesize=letter)
    canvas.setTitle(FOOTER)
    with pypdfium2.PdfDocument(pdf) as document:
        for page in document:
            image = page.render(scale=SCAN_DPI / 72).to_pil().convert("L")
            image = image.rotate(chance.uniform(-1, 1), Image.Resampling.BICUBIC, fillcolor=255)
            image = image.filter(ImageFilter.GaussianBlur(0.5))
            specks = [tuple(map(chance.randrange, image.size)) for _ in range(300)]
            ImageDraw.Draw(image).point(specks, fill=0)
            image = image.point(lambda grey: 255 if grey > 165 else 0)
            canvas.drawImage(ImageReader(image), 0, 0, *letter)
            canvas.showPage()
    canvas.save()
    return out.getvalue()


def make_docx(text: str) -> bytes:
    """Underlines and strikes become tracked changes. Tables are not supported."""
    keys = iter(range(len(text)))

    def revision(marks: set[str], inner: str = "") -> str:
        name = "del" if "~~" in marks else "ins" if "<u>" in marks else None
        if name is None:
            return inner
        return f'<w:{name} w:id="{next(keys)}" w:author="Legal">{inner}</w:{name}>'

    body = ""
    # A typist sets a space between old and new words; a tracked replacement has none.
    for block in blocks(text.replace("~~ <u>", "~~<u>")):
        page = "<w:pageBreakBefore/>" if EXHIBIT.fullmatch(block) else ""
        whole = revision(set.intersection(*(marks for _, marks in runs(block))))
        body += f'<w:p><w:pPr>{page}<w:spacing w:after="180"/><w:rPr>{whole}</w:rPr></w:pPr>'
        for words, marks in runs(block):
            tag = "w:delText" if "~~" in marks else "w:t"
            lines = (f'<{tag} xml:space="preserve">{escape(s)}</{tag}>' for s in words.split("\n"))
            bold = "<w:rPr><w:b/></w:rPr>" if "**" in marks else ""
            body += revision(marks, f"<w:r>{bold}{'<w:br/>'.join(lines)}</w:r>")
        body += "</w:p>"
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{PACKAGE}/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Override PartName="/word/document.xml" ContentType="application/'
        'vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"/></Types>',
        "_rels/.rels": f'<Relationships xmlns="{PACKAGE}/relationships"><Relationship Id="rId1" '
        'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" '
        'Target="word/document.xml"/></Relationships>',
        "word/document.xml": '<w:document xmlns:w="http://schemas.openxmlformats.org/'
        f'wordprocessingml/2006/main"><w:body>{body}</w:body></w:document>',
    }
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, xml in parts.items():
            declared = f'<?xml version="1.0" encoding="UTF-8"?>{xml}'
            archive.writestr(zipfile.ZipInfo(name), declared, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def main(corpus: Path) -> None:
    # The scan lies apart, since a folder that holds one cannot be read without the ocr extra.
    folder, scans = corpus / "filings", corpus / "scans"
    for each in (folder, scans):
        each.mkdir(parents=True, exist_ok=True)
    for source in sorted(FILINGS.glob("*.txt")):
        text = source.read_text(encoding="utf-8")
        pdf = make_pdf(text)
        (folder / f"{source.stem}.pdf").write_bytes(pdf)
        if source.stem == SCANNED:
            (scans / f"{source.stem}-scan.pdf").write_bytes(make_scan(pdf))
        if source.stem == IN_WORD:
            (folder / f"{source.stem}.docx").write_bytes(make_docx(text))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else FILINGS.parent)
