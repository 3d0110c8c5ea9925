import json

import pytest
from lxml import html

from ruledelta import pipeline
from ruledelta.batch import receipts, reports, write_atomically, write_reports
from ruledelta.errors import InputError

FILING = (
    b"Additions underlined; deletions bracketed.\n\nRule 7. Notice\n\nGive [old] <u>%s</u> notice."
)


@pytest.fixture
def inputs(tmp_path):
    for folder in ("x", "y"):
        write_atomically(tmp_path / folder / "a.txt", FILING % folder.encode())
    return [tmp_path / "x" / "a.txt", tmp_path / "y" / "a.txt"]


@pytest.fixture
def analysed(monkeypatch):
    """The name of each filing that gets analysed, with the work kept in this process."""
    names, analyse = [], pipeline.analyse

    def counting(data, name, **options):
        names.append(name)
        return analyse(data, name, **options)

    monkeypatch.setattr(pipeline, "analyse", counting)
    monkeypatch.setattr(reports, "run_each", lambda task, work, _: ((j, task(j)) for j in work))
    return names


def test_bad_files_are_listed_and_the_rest_are_written(inputs, tmp_path):
    (tmp_path / "empty.pdf").touch()
    out, steps = tmp_path / "out", []
    given = [tmp_path / "empty.pdf", *inputs, tmp_path / "missing.pdf"]
    entries = write_reports(
        given, out, docx=True, jobs=2, progress=lambda *step: steps.append(step)
    )
    assert [entry.link for entry in entries] == [None, "x-a.html", "y-a.html", None]
    assert [bool(entry.error) for entry in entries] == [True, False, False, True]
    for name in "xy":
        [rule] = json.loads((out / f"{name}-a.json").read_bytes())["rules"]
        assert rule["after"] == f"Give {name} notice."
        assert (out / f"{name}-a.docx").exists()
    index = (out / "index.html").read_text(encoding="utf-8")
    assert all(name in index for name in ("x-a.html", "y-a.html", "empty.pdf", "missing.pdf"))
    assert steps == [(done, 4) for done in range(5)]


def test_a_second_run_skips_what_is_unchanged(inputs, tmp_path, analysed):
    first = write_reports(inputs, tmp_path / "out")
    inputs[0].touch()
    assert write_reports(inputs, tmp_path / "out") == first
    assert len(analysed) == 2


@pytest.mark.parametrize("name", ["x/a.txt", "out/x-a.html", "out/.ruledelta/x-a.json"])
def test_a_changed_input_output_or_receipt_is_done_again(inputs, tmp_path, analysed, name):
    write_reports(inputs, tmp_path / "out")
    (tmp_path / name).write_bytes(FILING % b"z")
    write_reports(inputs, tmp_path / "out")
    assert analysed[2:] == [inputs[0].as_posix()]


def test_other_options_or_another_version_do_it_again(inputs, tmp_path, analysed, monkeypatch):
    baseline = pipeline.analyse(FILING % b"old", "old.txt")
    for options in ({}, {"docx": True}, {"baseline": baseline}, {}):
        write_reports(inputs[:1], tmp_path / "out", **options)
    monkeypatch.setattr(receipts, "version", lambda _: "99")
    write_reports(inputs[:1], tmp_path / "out")
    assert analysed[1:] == ["a.txt"] * 5


def test_an_interrupted_run_resumes(inputs, tmp_path, analysed):
    def interrupt(done, total):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_reports(inputs, tmp_path / "out", progress=interrupt)
    assert all(entry.link for entry in write_reports(inputs, tmp_path / "out"))
    assert analysed == [path.as_posix() for path in inputs]


def test_a_dead_worker_and_a_fault_of_ours_are_listed(inputs, tmp_path, monkeypatch):
    monkeypatch.setattr(pipeline, "analyse", lambda *_, **__: 1 / 0)
    monkeypatch.setattr(reports, "run_each", lambda task, w, _: [(w[0], None), (w[1], task(w[1]))])
    died, failed = write_reports(inputs, tmp_path / "out")
    assert "crashed" in died.error and "ZeroDivisionError" in failed.error


@pytest.mark.parametrize("index", [False, True])
def test_one_input_has_an_index_on_request(inputs, tmp_path, index):
    write_reports(inputs[:1], tmp_path / "out", index=index)
    assert (tmp_path / "out" / "a.html").exists()
    assert (tmp_path / "out" / "index.html").exists() == index


def test_the_index_never_replaces_an_input(inputs, tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(InputError, match="would replace an input"):
        write_reports([*inputs, tmp_path / "index.html"], tmp_path)
    assert (tmp_path / "index.html").read_text() == "mine"


def listed(folder):
    tree = html.fromstring((folder / "index.html").read_bytes())
    return sorted(tree.xpath("//tbody//a/@href") + tree.xpath("//*[@id='failures']//b/text()"))


def test_the_index_keeps_the_reports_and_failures_of_earlier_runs(inputs, tmp_path, analysed):
    out, later, empty = tmp_path / "out", tmp_path / "b.txt", tmp_path / "empty.txt"
    later.write_bytes(FILING % b"b")
    empty.touch()
    write_reports([*inputs, empty], out)
    write_reports([later], out)
    assert listed(out) == ["b.html", "empty.txt", "x-a.html", "y-a.html"]
    assert 'href="index.html"' in (out / "b.html").read_text(encoding="utf-8")
    # A report is listed without its receipt, and not once it is deleted or written again.
    (out / ".ruledelta" / "b.json").unlink()
    (out / "y-a.html").unlink()
    empty.write_bytes(FILING % b"mended")
    write_reports([inputs[0], empty], out)
    assert listed(out) == ["a.html", "b.html", "empty.html"]


def test_a_report_alone_has_no_link_to_an_index(inputs, tmp_path):
    write_reports(inputs[:1], tmp_path / "out")
    assert "index.html" not in (tmp_path / "out" / "a.html").read_text(encoding="utf-8")


def test_a_rerun_leaves_no_stale_word_redline_and_spares_an_edited_one(tmp_path):
    sources = [tmp_path / "a.txt", tmp_path / "b.txt"]
    for source in sources:
        source.write_text("Rule 7. Limits\n\nThe limit is 5 lots.")
        write_reports([source], tmp_path / "out", docx=True)
    (tmp_path / "out" / "b.docx").write_bytes(b"saved again by Word")
    for source in sources:
        source.write_text("Rule 7. Limits\n\nThe limit is 9 lots.")
        write_reports([source], tmp_path / "out")
    assert [path.name for path in tmp_path.glob("out/*.docx")] == ["b.docx"]
