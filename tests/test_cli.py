"""The commands, run as a user runs them."""

import json
import os
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest

import ruledelta

FILINGS = Path(__file__).parents[1] / "corpus" / "filings"
SAMPLE = FILINGS / "tallgrass-25-031.txt"
OLD = "Chapter 71 Rye Futures\n\n7102. Limits\n\nThe position limit is 600 contracts — “net”.\n"


def run(*arguments, stdin=None, **environment):
    command = [sys.executable, "-m", "ruledelta", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, input=stdin, env=os.environ | environment)


def test_report_writes_both_files_and_sums_up(tmp_path):
    done = run("report", SAMPLE, "-o", tmp_path)
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"2 rules amended; 4 terms changed; 1 finding" in done.stdout
    assert str(tmp_path / "tallgrass-25-031.html").encode() in done.stdout
    saved = (tmp_path / "tallgrass-25-031.json").read_bytes()
    jsonschema.validate(json.loads(saved), json.loads(run("schema").stdout))
    assert saved == ruledelta.to_json(ruledelta.extract(SAMPLE))


def test_the_same_input_gives_the_same_bytes():
    first, second = (run("extract", SAMPLE, PYTHONHASHSEED=seed).stdout for seed in "12")
    assert first == second
    assert json.loads(first)["source"]["name"] == SAMPLE.name


@pytest.mark.parametrize(("severity", "status"), [("info", 1), ("warning", 1), ("error", 0)])
def test_fail_on(severity, status):
    assert run("extract", FILINGS / "quillon-16-07.txt", "--fail-on", severity).returncode == status


def test_text_reads_standard_input_and_writes_utf8_to_a_pipe_in_any_locale():
    done = run("text", "-", "--side", "after", stdin=OLD.encode(), PYTHONIOENCODING="ascii")
    assert done.stdout.decode() == OLD


def test_messages_survive_a_console_that_is_not_utf8(tmp_path):
    source = tmp_path / "règle n° 7 — Ω.TXT"
    source.write_text(OLD, encoding="utf-8")
    done = run("report", source, "-o", tmp_path / "out", PYTHONIOENCODING="ascii")
    assert (done.returncode, done.stderr) == (0, b"")
    assert (tmp_path / "out" / "règle n° 7 — Ω.html").exists()


def test_text_says_when_marks_are_missing():
    assert b"not certain" in run("text", FILINGS / "quillon-16-07.txt").stderr


def test_compare_takes_a_saved_result_as_the_old_version(tmp_path):
    old, new = tmp_path / "old.json", tmp_path / "new.txt"
    old.write_bytes(run("extract", "-", stdin=OLD.encode()).stdout)
    new.write_text(OLD.replace("600", "900"), encoding="utf-8")
    done = run("compare", old, new, "-o", tmp_path / "out")
    assert b"600 contracts -> 900 contracts" in done.stdout


def test_deltas_go_on_past_a_bad_file(tmp_path):
    target = tmp_path / "deltas.jsonl"
    done = run("deltas", tmp_path / "absent.pdf", SAMPLE, "-o", target)
    assert done.returncode == 2
    assert b"absent.pdf: there is no such file" in done.stderr
    assert len([json.loads(line) for line in target.read_text().splitlines()]) == 4


def test_specs_as_a_table():
    assert b"Position limit" in run("specs", SAMPLE).stdout


def test_an_output_never_replaces_an_input(tmp_path):
    source = tmp_path / "old.txt"
    source.write_text(OLD, encoding="utf-8")
    assert run("deltas", source, "-o", source).returncode == 2
    assert source.read_text(encoding="utf-8") == OLD


def test_inspect_explains_the_terms_of_any_format():
    done = run("inspect", "-", "--terms", stdin=OLD.encode())
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"600" in done.stdout
    assert b"position_limit" in done.stdout


def test_inspect_draws_a_page(tmp_path):
    picture = tmp_path / "page.png"
    assert run("inspect", SAMPLE.with_suffix(".pdf"), "--page", 2, "-o", picture).returncode == 0
    assert picture.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "no such file"),
        (b"", "empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "old .doc"),
        (b"\n<!DOCTYPE html><title>404</title>", "web page"),
        (b"%PDF-1.7\n1 0 obj", "damaged"),
        (b'{"error": "not found"}', "not a whole ruledelta result"),
        (bytes(range(256)) * 9, "not"),
    ],
)
@pytest.mark.parametrize("command", ["extract", "report"])
def test_bad_input_gets_one_line_and_no_output(tmp_path, command, content, cause):
    source = tmp_path / "filing.pdf"
    if content is not None:
        source.write_bytes(content)
    done = run(command, source, *(["-o", tmp_path / "out"] if command == "report" else []))
    (line,) = done.stderr.decode().splitlines()
    assert (done.returncode, done.stdout) == (2, b"")
    assert "filing.pdf: " in line
    assert cause in line
    assert not list(tmp_path.glob("out/*"))


def test_a_fault_of_our_own_is_one_line_too():
    script = "from ruledelta import cli, pipeline; pipeline.mark_up = None; cli.main()"
    done = subprocess.run([sys.executable, "-c", script, "text", SAMPLE], capture_output=True)
    (line,) = done.stderr.decode().splitlines()
    assert done.returncode == 2
    assert f"{SAMPLE.name}: ruledelta failed on it" in line


def test_help_loads_no_heavy_library():
    done = run("--help", PYTHONPROFILEIMPORTTIME="1")
    loaded = {line.split("|")[-1].strip() for line in done.stderr.decode().splitlines()}
    assert "typer" in loaded
    assert not loaded & {"spacy", "pypdfium2", "pdfplumber", "numpy", "lxml", "jinja2"}


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    run("report", SAMPLE, "-o", folder, "--docx")
    run("inspect", SAMPLE.with_suffix(".pdf"), "-o", folder / "page.png")
    (folder / "export.json").write_text('[{"source": "a.pdf", "field": "tick_size"}]')
    return folder


def test_a_folder_of_saved_results_is_read_without_the_reports_beside_them(reports):
    for inputs in ([reports], sorted(reports.glob("t*"))):
        done = run("deltas", *inputs, "--format", "jsonl")
        assert (done.returncode, done.stderr) == (0, b"")
        assert len(done.stdout.splitlines()) == 4


def test_a_report_by_itself_is_refused(reports):
    done = run("text", reports / "tallgrass-25-031.html")
    assert (done.returncode, done.stdout) == (2, b"")
    assert b"a report that ruledelta wrote" in done.stderr


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no device is always full")  # noqa: PTH110
@pytest.mark.parametrize("arguments", [("text", SAMPLE), ("schema",), ("--help",)])
def test_a_full_disk_on_standard_output(arguments):
    with Path("/dev/full").open("wb") as full:
        command = [sys.executable, "-m", "ruledelta", *arguments]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 2
    assert "standard output: it cannot be written" in line


def test_a_file_name_cannot_steer_the_terminal():
    name = "a\x1b[2J\u202eb.txt"
    for arguments in (("text", name), ("text", SAMPLE, name)):
        said = run(*arguments).stderr.decode()
        assert "b.txt" in said
        assert not {"\x1b", "\u202e"} & set(said)


def test_a_filings_own_braces_cannot_pass_for_a_mark():
    done = run("text", "-", stdin=b"Rule 7. Fees\n\nPay {--nothing--} or {++all++}.")
    assert rb"Pay {\--nothing--\} or {\++all++\}." in done.stdout
