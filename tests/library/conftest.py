from pathlib import Path

import pytest

from ruledelta import pipeline
from ruledelta.library import Library

SERIES = Path(__file__).parents[2] / "corpus/series"


@pytest.fixture
def library(tmp_path):
    with Library(tmp_path / "library.db") as library:
        yield library


@pytest.fixture
def add(library):
    """Add a text to the library, through every stage."""

    def add(text, name="filing.txt", **given):
        return library.add_result(text.encode(), pipeline.analyse(text.encode(), name), **given)

    return add


@pytest.fixture(scope="session")
def series_file(tmp_path_factory):
    """A library of the fictional series. Tests only read it."""
    path = tmp_path_factory.mktemp("series") / "series.db"
    with Library(path) as library:
        library.add(SERIES / "filings", jobs=1)
    return path


@pytest.fixture
def series(series_file):
    with Library(series_file) as library:
        yield library
