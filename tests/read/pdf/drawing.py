"""Small PDFs made on the fly, and their readings as text that a test can compare."""

import io

from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from ruledelta.read.pdf import read_pdf
from ruledelta.styled import Style

X, Y = 100, 600
TAGS = {
    Style.BOLD: "b",
    Style.ITALIC: "i",
    Style.SUPERSCRIPT: "sup",
    Style.LINK: "a",
    Style.DOUBLE_UNDERLINE: "uu",
    Style.UNDERLINE: "u",
    Style.STRIKE: "s",
}


def pdf(*pages, **options):
    """A file with a page for each function that draws on a canvas."""
    file = io.BytesIO()
    canvas = Canvas(file, pagesize=(612, 792), invariant=True, **options)
    for draw in pages:
        canvas.setFont("Helvetica", 10)
        draw(canvas)
        canvas.showPage()
    canvas.save()
    return file.getvalue()


def raw_pdf(content, resources="", page="", *objects, catalogue="", height=792):
    """A one-page file from its operators. /F is Helvetica; further objects count from 5."""
    helvetica = "/F<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>"
    bodies = [
        f"<</Type/Catalog/Pages 2 0 R{catalogue}>>",
        f"<</Type/Pages/Kids[3 0 R]/Count 1/MediaBox[0 0 612 {height}]>>",
        f"<</Type/Page/Parent 2 0 R/Contents 4 0 R{page}"
        f"/Resources<</Font<<{helvetica}{resources}>>>>>>",
        stream(content),
        *objects,
    ]
    text, table = "%PDF-1.7\n", ""
    for number, body in enumerate(bodies, 1):
        table += f"{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{body}\nendobj\n"
    size = len(bodies) + 1
    return (
        f"{text}xref\n0 {size}\n0000000000 65535 f \n{table}"
        f"trailer<</Size {size}/Root 1 0 R>>\nstartxref\n{len(text)}\n%%EOF\n"
    ).encode("latin-1")


def stream(content, keys=""):
    return f"<</Length {len(content)}{keys}>>\nstream\n{content}\nendstream"


def write(canvas, text, x=X, y=Y, font="Helvetica", size=10):
    """Draw `text` without its bars. Returns where it starts, where each bar is, and its end."""
    canvas.setFont(font, size)
    canvas.drawString(x, y, text.replace("|", ""))
    parts = text.split("|")
    return [x + stringWidth("".join(parts[:n]), font, size) for n in range(len(parts) + 1)]


def page_of(source):
    return read_pdf(source if isinstance(source, bytes) else pdf(source)).pages[0]


def tagged(page):
    """Each fragment, with its styles as tags."""
    return ["".join(map(_tagged, fragment.spans)) for fragment in page.fragments]


def _tagged(span):
    text = span.text
    for style, tag in TAGS.items():
        if span.style & style:
            text = f"<{tag}>{text}</{tag}>"
    return text


def set_aside(page):
    return [(entry.reason, entry.text) for entry in page.furniture]
