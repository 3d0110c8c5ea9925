import runpy
import tomllib
from decimal import Decimal
from functools import cache
from pathlib import Path

import pytest

import ruledelta
from ruledelta import sides
from ruledelta.read import scan
from ruledelta.render import wording
from ruledelta.render.docx import render_docx

CORPUS = Path(__file__).resolve().parents[1] / "corpus"
FILINGS = sorted([*CORPUS.glob("filings/[!.]*"), *CORPUS.glob("scans/*.pdf")])
TEXTS = [path for path in FILINGS if path.suffix == ".txt"]

extract = cache(ruledelta.extract)


@pytest.fixture(params=FILINGS, ids=lambda path: path.name)
def sample(request):
    path = request.param
    if path.stem.endswith("-scan") and not scan.available():
        pytest.skip("the ocr extra is not installed")
    name = path.stem.removesuffix("-scan")
    key = (CORPUS / "expected" / f"{name}.toml").read_text(encoding="utf-8")
    return extract(path), tomllib.loads(key)


def term(record):
    return "/".join(filter(None, (record.field, record.qualifier)))


def value(stated):
    """A record's value and unit, or the same written as "0.25 USD"; numbers compare by value."""
    if stated is None:
        return None
    text = stated if isinstance(stated, str) else f"{stated.value} {stated.unit or ''}"
    return [Decimal(word) if wording.is_number(word) else word for word in text.split()]


def test_filing_facts(sample):
    result, expected = sample
    assert {name: getattr(result.filing, name) for name in expected["filing"]} == expected["filing"]


def test_rules(sample):
    result, expected = sample
    defaults = {"former_id": None, "before": None, "after": None, "before_certain": True}
    changed = [
        {name: getattr(rule, name) for name in ("id", "status", *defaults)}
        for rule in result.rules
        if rule.status in ("amended", "added", "deleted") and (rule.before or rule.after)
    ]
    assert changed == [defaults | rule for rule in expected["rules"]]
    for status in ("unchanged", "omitted"):
        assert set(expected.get(status, ())) <= {r.id for r in result.rules if r.status == status}


def test_specs(sample):
    result, expected = sample
    assert [p.name.lower() for p in result.products] == [n.lower() for n in expected["products"]]
    for product, want in zip(result.products, expected["products"].values(), strict=True):
        assert product.symbols == want.get("symbols", [])
        specs = {term(spec): spec for spec in product.specs}
        assert len(specs) == len(product.specs)
        for name, words in want.get("wording", {}).items():
            assert words in specs.pop(name).value
        values = want.get("specs", {}) | {name: d["after"] for name, d in want["deltas"].items()}
        assert {name: value(spec) for name, spec in specs.items() if spec.field != "other"} == {
            name: value(text) for name, text in values.items()
        }


def test_deltas(sample):
    result, expected = sample
    products = expected["products"]
    worded = {name for product in products.values() for name in product.get("wording", ())}
    found = [d for d in result.deltas if d.before or d.field not in {*worded, "other"}]
    want = {
        (product.lower(), name): (value(d.get("before")), value(d["after"]), d.get("certain", True))
        for product, terms in products.items()
        for name, d in terms["deltas"].items()
    }
    assert {
        (str(d.product).lower(), term(d)): (value(d.before), value(d.after), d.certain)
        for d in found
    } == want
    assert len(found) == len(want)
    assert {delta.effective for delta in result.deltas} == {expected["filing"]["effective"]}


def test_findings(sample):
    result, expected = sample
    assert [f.code for f in result.findings if f.severity != "info"] == expected["findings"]


def test_each_filing_says_that_it_is_fictional(sample):
    assert "This filing is fictional." in sides.document_text(sample[0].sections, "after")


@pytest.mark.parametrize("path", TEXTS, ids=lambda path: path.stem)
def test_the_word_redline_reads_back_to_the_same_sides(path, tmp_path):
    result = extract(path)
    (tmp_path / "redline.docx").write_bytes(render_docx(result))
    again = ruledelta.extract(tmp_path / "redline.docx")
    for side in ("before", "after"):
        words = [sides.document_text(each.sections, side).split() for each in (result, again)]
        assert words[0] == words[1]


def test_the_script_makes_the_same_samples_each_time(tmp_path):
    make = runpy.run_path(str(CORPUS / "make.py"))["main"]
    made = []
    for folder in (tmp_path / "first", tmp_path / "second"):
        make(folder)
        made.append({path.name: path.read_bytes() for path in folder.glob("*/*")})
    assert made[0] == made[1]
    assert set(made[0]) == {path.name for path in FILINGS if path not in TEXTS}
    # The committed files are those of the present text, whichever library version made them.
    for name in set(made[0]) - {path.name for path in FILINGS if path.stem.endswith("-scan")}:
        pair = (extract(folder / "filings" / name) for folder in (tmp_path / "first", CORPUS))
        assert len({sides.document_text(each.sections, "marked") for each in pair}) == 1
