import sqlite3
from datetime import date
from pathlib import Path

import pytest

from ruledelta import InputError
from ruledelta.library import ConflictError, Library

FILING = Path(__file__).parents[2] / "corpus/filings/harborlight-25-014.txt"


def test_a_filing_is_kept_once_with_its_source_and_result(library):
    assert [added.outcome for added in library.add(FILING, exchange="hfe")] == ["added"]
    assert [added.outcome for added in library.add(FILING, exchange="HFE")] == ["known"]
    [entry] = library.filings()
    assert (entry.exchange, entry.effective, entry.state) == ("HFE", date(2025, 3, 24), "applied")
    assert library.source("hfe-25-014") == FILING.read_bytes()
    assert library.result(entry.sha256[:8]).filing.submission_number == "HFE-25-014"


def test_decisions_outlive_the_filing_and_cannot_be_rewritten(library):
    [added] = library.add(FILING, exchange="HFE")
    made = library.decide(added.sha256, "reviewer", "comment", {"text": "seen"}, after=0)
    with pytest.raises(ConflictError):
        library.decide(added.sha256, "reviewer", "comment", {"text": "again"}, after=0)
    library.reread(added.sha256)
    library.remove(added.sha256)
    assert library.filings() == []
    assert library.decisions(added.sha256) == [made]
    other = sqlite3.connect(library.path)
    for statement in ("DELETE FROM decisions", "UPDATE decisions SET reviewer = 'other'"):
        with pytest.raises(sqlite3.IntegrityError, match="append-only"):
            other.execute(statement)
    other.close()


def test_settings_are_kept(library):
    assert library.setting("watchlist", []) == []
    library.set_setting("watchlist", ["HBX", "Rule 1802"])
    with Library(library.path) as again:
        assert again.setting("watchlist") == ["HBX", "Rule 1802"]


@pytest.mark.parametrize(
    ("statements", "message"),
    [
        (["PRAGMA journal_mode = WAL", "CREATE TABLE trades (price)"], "not a ruledelta library"),
        (["PRAGMA application_id = 1383416940", "PRAGMA user_version = 999"], "later release"),
        (None, "not a ruledelta library"),
    ],
)
def test_another_file_is_refused_untouched(tmp_path, statements, message):
    path = tmp_path / "other.db"
    if statements:
        other = sqlite3.connect(path)
        for statement in statements:
            other.execute(statement)
        other.close()
    else:
        path.write_text("code,tick\nHBX,0.25\n")
    before = path.read_bytes()
    with pytest.raises(InputError, match=message):
        Library(path)
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]
