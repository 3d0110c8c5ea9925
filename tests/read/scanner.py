"""Print marked text and pass it through a make-believe scanner: skew, blur, noise, 1 bit."""

import io
import re

import numpy as np
import pypdfium2
from PIL import Image, ImageFilter
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

pdfmetrics.registerFont(TTFont("Vera", "Vera.ttf"))

# {++underlined++}, {__underlined so close that the line touches the letters__},
# {==doubly underlined==}, {--struck--}, {**bold**}, {^^raised^^}
MARKED = re.compile(r"\{([-+_=*^])\1(.*?)\1\1\}|([^{]+)")
# Heights above the baseline, in ems.
STROKES = {"+": (-0.12,), "_": (-0.035,), "=": (-0.1, -0.22), "-": (0.27,)}
BOLD = {"Times-Roman": "Times-Bold", "Helvetica": "Helvetica-Bold", "Courier": "Courier-Bold"}


def draw_line(canvas, x, y, line, font="Times-Roman", size=11):
    for mark, inner, plain in MARKED.findall(line):
        text = inner or plain
        face = BOLD[font] if mark == "*" else font
        points, rise = (0.65 * size, 0.35 * size) if mark == "^" else (size, 0)
        canvas.setFont(face, points)
        canvas.drawString(x, y + rise, text)
        width = canvas.stringWidth(text, face, points)
        for height in STROKES.get(mark, ()):
            canvas.rect(x, y + (height - 0.025) * size, width, 0.05 * size, stroke=0, fill=1)
        x += width


def printed(lines, font="Times-Roman", size=11, paper=(612, 792), extra=None, leading=1.25):
    """A PDF of these lines. `extra` draws more on the canvas of the last page."""
    file = io.BytesIO()
    canvas = Canvas(file, paper, invariant=True)
    margin = min(60, paper[1] / 5)
    y = paper[1] - margin
    for line in lines:
        if y < margin / 2:
            canvas.showPage()
            y = paper[1] - margin
        draw_line(canvas, 60, y, line, font, size)
        y -= leading * size
    if extra:
        extra(canvas)
    canvas.showPage()
    canvas.save()
    return file.getvalue()


def scanned(pdf, dpi=300, skew=0.7, seed=0, pages=None):
    """The first `pages` pages of a PDF, as black-and-white images."""
    random = np.random.default_rng(seed)
    with pypdfium2.PdfDocument(pdf) as document:
        for index in range(min(len(document), pages or len(document))):
            image = document[index].render(scale=2 * dpi / 72, grayscale=True).to_pil()
            image = image.convert("L").reduce(2)
            angle = skew * (-1) ** index
            image = image.rotate(angle, Image.Resampling.BICUBIC, fillcolor=255)
            grey = np.asarray(image.filter(ImageFilter.GaussianBlur(0.5)), np.float32)
            paper = grey + 14 * random.standard_normal(grey.shape, np.float32) > 155
            paper &= random.random(grey.shape, np.float32) > 0.00005
            yield Image.fromarray(paper)


def tiff(images, dpi=300):
    first, *rest = images
    file = io.BytesIO()
    first.save(
        file, "TIFF", save_all=True, append_images=rest, dpi=(dpi, dpi), compression="group4"
    )
    return file.getvalue()
