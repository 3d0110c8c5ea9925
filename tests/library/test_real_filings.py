"""A library of the real filings in ../shared."""

import csv
import io
import sqlite3
from collections import defaultdict
from datetime import date

import pytest

from ruledelta import pipeline
from ruledelta.library import Library, feeds
from ruledelta.sides import document_text, walk


@pytest.fixture(scope="module")
def real(shared, tmp_path_factory):
    with Library(tmp_path_factory.mktemp("real") / "real.db") as library:
        library.add(shared / "filings", jobs=1)
        for serial, entry in enumerate(library.filings(state="held")):
            library.place(
                entry.sha256,
                exchange=entry.exchange or "KALSHI",
                effective=date(2024, 1, 1 + serial),
            )
        yield library


def test_the_feed_of_real_filings_loads_with_no_row_rejected(real):
    table = sqlite3.connect(":memory:")
    table.execute(
        """CREATE TABLE terms (exchange NOT NULL CHECK (exchange != ''), code CHECK (code != ''),
        field, qualifier COLLATE NOCASE, key UNIQUE, number CHECK (number = '' OR text = ''), text,
        PRIMARY KEY (exchange, code, field, qualifier))"""
    )
    rows = list(csv.DictReader(io.StringIO(feeds.terms_file(real.terms(), "csv").decode())))
    table.executemany(
        "INSERT INTO terms VALUES (:exchange, :code, :field, :qualifier, :key, :number, :text)",
        rows,
    )
    assert table.execute("SELECT count(*) FROM terms").fetchone()[0] == len(rows) > 300
    table.close()
    for records in (list(real.terms(history=True)), list(real.changes())):
        assert len({record.key for record in records}) == len(records)


def test_every_rule_of_a_real_rulebook_comes_back(real):
    entry = real.filing("cfe-rulebook-2022.pdf")
    as_read = pipeline.read_sections(real.source(entry.sha256), entry.name)
    printed = defaultdict(list)
    for section, _ in walk(as_read.sections):
        if section.kind in ("chapter", "rule"):
            printed[section.id].append(document_text([section], "after"))
    assert len(printed) > 1800
    for id, texts in printed.items():
        found = real.rule(id, on=entry.effective, exchange=entry.exchange)
        assert (found.text, found.complete) == ("\n\n".join(texts), True)


@pytest.mark.parametrize(("year", "words"), [(2005, "China"), (2010, "Mini VIX"), (2023, "AMT1")])
def test_one_real_number_is_three_products(real, year, words):
    on = date(year, 1, 1)
    assert words in real.rule("1402", on=on, exchange="CFE").text
    assert words in real.history("1402", on=on, exchange="CFE")[0].after
