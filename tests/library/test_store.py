import shutil
import signal
import sqlite3
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest

from ruledelta import InputError
from ruledelta.library import ConflictError, Library, intake, schema
from ruledelta.library.text import steps

FILING = Path(__file__).parents[2] / "corpus/filings/harborlight-25-014.txt"
SERIES = Path(__file__).parents[2] / "corpus/series/filings"
# A library of the series, with one filing signed, as each version of the schema was released.
RELEASED = Path(__file__).parent / "released"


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


def test_a_document_without_a_date_is_held_until_it_is_given_one(library, add):
    chapter = "**Chapter 3. Members**\n\n**301. Dues**\n\nA member shall pay dues."
    held = add(chapter)
    assert held.outcome == "held"
    assert "--exchange CODE --effective DATE" in held.message
    with pytest.raises(InputError, match="no rule"):
        library.rule("301")
    assert [hit.exchange for hit in library.search("dues")] == [None]
    assert add(chapter, exchange="TFE", effective=date(2020, 1, 6)).outcome == "updated"
    assert library.rule("301").since == date(2020, 1, 6)


def test_a_filing_that_cannot_be_applied_stops_no_other(library, monkeypatch):
    plan = steps.plan

    def failing(db, place, result):
        plan(db, place, result)
        if place.label == "22-067":
            raise KeyError("unforeseen")

    monkeypatch.setattr(steps, "plan", failing)
    outcomes = library.add(SERIES, jobs=1)
    [failed] = [added for added in outcomes if added.outcome != "added"]
    assert (failed.outcome, failed.name) == ("failed", "larkspur-22-067.txt")
    assert "unforeseen" in failed.message
    monkeypatch.undo()
    library.add(SERIES, jobs=1)
    assert (library.count(state="applied"), library.conflicts()) == (6, [])


_KILLED = """
import os, signal, sys
from ruledelta.library import Library, derive
calls, review = [], derive.review
def dying(db, filing):
    calls.append(review(db, filing))
    if len(calls) == 3:
        os.kill(os.getpid(), signal.SIGKILL)
derive.review = dying
Library(sys.argv[1]).add(sys.argv[2], jobs=1)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGKILL")
def test_a_kill_leaves_no_filing_half_applied_and_the_next_add_finishes(library, series):
    killed = subprocess.run([sys.executable, "-c", _KILLED, library.path, SERIES], check=False)
    assert killed.returncode == -signal.SIGKILL
    assert (library.count(state="pending"), list(library.terms(history=True))) == (6, [])
    assert {added.outcome for added in library.add(SERIES, jobs=1)} == {"known"}
    assert library.rule("18").text == series.rule("18").text
    assert list(library.terms(history=True)) == list(series.terms(history=True))


def test_readers_see_the_last_whole_state_during_a_write(series, tmp_path):
    series.back_up(tmp_path / "copy.db")
    with Library(tmp_path / "copy.db") as writer:
        with writer.transaction():
            writer.remove("21-114")
            with Library(writer.path) as reader:
                assert "$0.45" in reader.rule("1802(c)").text
                reader.back_up(tmp_path / "meanwhile.db")
        assert "$0.30" in writer.rule("1802(c)").text
    with Library(tmp_path / "meanwhile.db") as meanwhile:
        assert meanwhile.count() == 6
    with pytest.raises(InputError, match="exists already"):
        series.back_up(tmp_path / "copy.db")


def test_the_workers_read_a_folder_and_one_bad_file_stops_no_other(library, tmp_path):
    (tmp_path / "torn.pdf").write_bytes(b"%PDF-1.7 torn")
    steps_seen = []
    outcomes = library.add(
        FILING, tmp_path / "torn.pdf", jobs=2, progress=lambda *step: steps_seen.append(step)
    )
    assert [added.outcome for added in outcomes] == ["added", "failed"]
    assert (2, 2) in steps_seen


@pytest.fixture(params=sorted(RELEASED.glob("*.db")), ids=lambda path: path.name)
def released(request, tmp_path):
    return shutil.copy(request.param, tmp_path / "released.db")


def check_released(library):
    assert library.rule("1802(c)", on=date(2021, 8, 31)).text.count("$0.30") == 1
    assert [revision.id for revision in library.history("1805")] == ["1804", "1805", "1805"]
    [limit] = [t for t in library.terms("MLT", approved=True) if t.field == "price_limit"]
    assert (limit.product_id, limit.value, limit.filing) == ("LARKSPUR-GE:MLT", "0.45", "21-114")
    assert library.decisions(limit.sha256)[-1].action == "sign_off"
    assert [hit.rule for hit in library.search("electronic notice")] == ["1805(b)"]
    assert library.setting("watchlist") == ["MLT"]


def test_a_library_of_each_release_opens_and_can_be_read_again(released, monkeypatch):
    monkeypatch.setattr(intake, "_reader", lambda: "a later release")
    with Library(released) as library:
        check_released(library)
        text, log = library.rule("18").text, library.decisions(library.filing("21-114").sha256)
        assert len(library.reread(jobs=1)) == 6
        assert library.reread(jobs=1) == []
        assert library.rule("18").text == text
        assert library.decisions(library.filing("21-114").sha256) == log
        assert [product.id for product in library.products()] == ["LARKSPUR-GE:MLT"]


def test_a_released_step_of_the_schema_is_never_edited(released):
    kept, made = sqlite3.connect(released), sqlite3.connect(":memory:")
    for step in schema.MIGRATIONS[: kept.execute("PRAGMA user_version").fetchone()[0]]:
        made.executescript(";".join(step))
    sql = "SELECT name, sql FROM sqlite_master WHERE name NOT GLOB 'words_*' ORDER BY name"
    assert kept.execute(sql).fetchall() == made.execute(sql).fetchall()
    kept.close()
    made.close()


def test_a_migration_is_whole_or_is_undone(released, monkeypatch):
    column = "ALTER TABLE filings ADD COLUMN remark TEXT"
    known = schema.MIGRATIONS
    monkeypatch.setattr(schema, "MIGRATIONS", [*known, (column, "DROP TABLE absent")])
    with pytest.raises(sqlite3.OperationalError):
        Library(released)
    monkeypatch.setattr(schema, "MIGRATIONS", [*known, (column,)])
    with Library(released) as library:
        check_released(library)
    monkeypatch.undo()
    with pytest.raises(InputError, match="later release"):
        Library(released)
