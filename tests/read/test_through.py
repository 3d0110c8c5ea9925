"""What the readers hand on, followed through to the two sides of a rule."""

import pytest

from read.pdf.drawing import X, Y, pdf, write
from read.word import docx, p, r
from ruledelta.pipeline import read_sections
from ruledelta.sides import document_text

STRIKE, UNDERLINE, GREEN = "<strike/>", '<u val="single"/>', '<color val="008000"/>'
LEGEND = "(New words are underlined, deleted words are struck through, and moved words are green.)"
# For each stretch of the rule: its words, and whether it is struck, underlined and green.
REVISED_TWICE = [
    ("The cap is ", 0, 0, 0),
    ("40", 1, 0, 0),
    (" ", 0, 0, 0),
    ("70", 1, 1, 0),
    (" ", 0, 0, 0),
    ("55", 0, 1, 0),
    (" lots.", 0, 0, 0),
]
MOVED = [
    ("Fees are due monthly. ", 1, 0, 1),
    ("Notice is given in writing. ", 0, 0, 0),
    ("Fees are due monthly.", 0, 0, 1),
]


def as_docx(stretches):
    runs = (r(text, STRIKE * s + UNDERLINE * u + GREEN * g) for text, s, u, g in stretches)
    return docx(p("Exhibit A") + p(LEGEND) + p(r("604. Terms", "<b/>")) + p(*runs))


def as_pdf(stretches):
    def draw(canvas):
        write(canvas, "Exhibit A", y=Y + 75)
        write(canvas, LEGEND, y=Y + 50)
        write(canvas, "604. Terms", y=Y + 25, font="Helvetica-Bold")
        x = X
        for text, struck, underlined, green in stretches:
            canvas.setFillColorRGB(0, green / 2, 0)
            end = write(canvas, text, x)[-1]
            for height in [2.7] * struck + [-1.5] * underlined:
                canvas.rect(x, Y + height, end - x, 0.5, stroke=0, fill=1)
            x = end

    return pdf(draw)


@pytest.mark.parametrize("form", [as_docx, as_pdf])
@pytest.mark.parametrize(
    ("stretches", "before", "after"),
    [
        (REVISED_TWICE, "The cap is 40 lots.", "The cap is 55 lots."),
        (
            MOVED,
            "Fees are due monthly. Notice is given in writing.",
            "Notice is given in writing. Fees are due monthly.",
        ),
    ],
    ids=["inserted and then struck", "moved"],
)
def test_both_sides(form, stretches, before, after):
    sections = read_sections(form(stretches), "rule").sections
    sides = [document_text(sections, side).strip().splitlines()[-1] for side in ("before", "after")]
    assert sides == [before, after]
