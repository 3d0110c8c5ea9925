"""Accuracy on scanned pages that are marked throughout: python benchmarks/marked_pages.py

Each page is printed, put through a make-believe scanner and read by the whole pipeline. The figure
is F1 over letters and digits, so a misread character is a miss. Exits 1 if a page is below 0.98.
"""

import sys
import textwrap
from itertools import cycle
from pathlib import Path

from marks import parse, score

from ruledelta.pipeline import read_sections
from ruledelta.sides import document_text

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from read.scanner import printed, scanned, tiff

TARGET = 0.98
FONTS = {"Times-Roman": 88, "Helvetica": 80, "Courier": 66, "Vera": 70}
# As the scanner spells each mark, and as the product does.
MARKS = {
    "underline": ("+", "+"),
    "touching underline": ("_", "+"),
    "double underline": ("=", "+"),
    "strike": ("-", "-"),
}
# Line spacing in ems, and resolution.
SETTINGS = [(1.2, 300), (2.0, 200), (1.5, 300), (2.0, 300), (1.2, 200)]
LEGEND = ["Exhibit A", "", "(Additions are underlined and deletions are struck through.)"]
CHAPTER = """\
CHAPTER 52. FLAXSEED FUTURES
5201. Unit of Trading
Each contract calls for 4,000 bushels of flaxseed, graded by an inspector whom the Exchange has \
approved. A seller may vary the quantity by up to 2 percent, and the buyer pays for what is loaded.
5202. Price Steps
Bids and offers move in steps of $0.0025 per bushel, worth $10.00 for each contract. No trade may \
be made more than 65 cents above or below the settlement price of the previous business day.
5203. Position Limits
No person may hold more than 1,750 contracts, net long or net short, in the spot month. A hedger \
may apply in writing for a higher level, giving the size of its stocks and forward sales.
5204. Delivery
Shipping certificates are tendered between the first and the last business day of January, March, \
May, July and October. The issuer shall begin loading within 3 days of receiving orders, weather \
permitting, and shall keep the seed insured at its full market value until it leaves the spout.
5205. Storage
Storage charges may not exceed 18 cents per bushel for a quarter. They are paid through the day of \
delivery, and any amount that is overdue is deducted from the invoice.
"""


def page_f1(font: str, mark: str, leading: float, dpi: int, seed: int) -> float:
    drawn, meant = MARKS[mark]
    lines = [line for text in CHAPTER.splitlines() for line in textwrap.wrap(text, FONTS[font])]
    page = printed([f"{{{drawn * 2}{line}{drawn * 2}}}" for line in lines], font, leading=leading)
    legend = printed(LEGEND, font)
    images = [next(scanned(pdf, dpi, seed=seed)) for pdf in (legend, page)]
    result = read_sections(tiff(images, dpi), "scan.tif")
    truth = [(character, meant) for character in CHAPTER]
    return score(truth, parse(document_text(result.sections, "marked")))[meant]


def main() -> int:
    print("| mark | font | line spacing | dpi | F1 |\n|---|---|---|---|---|")
    settings = cycle(SETTINGS)
    scores = []
    for mark in MARKS:
        for font in FONTS:
            for leading, dpi in (next(settings), next(settings)):
                scores.append(page_f1(font, mark, leading, dpi, seed=len(scores)))
                print(f"| {mark} | {font} | {leading} | {dpi} | {scores[-1]:.3f} |", flush=True)
    print(f"\n{len(scores)} pages: mean {sum(scores) / len(scores):.3f}, worst {min(scores):.3f}")
    return 0 if min(scores) >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
