import io
import shutil
import subprocess
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ruledelta import sides
from ruledelta.model import Cell, Finding, Paragraph, Result, Run, Section, Source, Table
from ruledelta.read.docx import read_docx
from ruledelta.render.docx import render_docx
from ruledelta.styled import Style, StyledTable

OPS = {Style.PLAIN: "keep", Style.TRACKED_INSERT: "insert", Style.TRACKED_DELETE: "delete"}


def result(*sections, findings=()):
    source = Source("a.txt", "0" * 64, None, "text")
    return Result(source=source, sections=list(sections), findings=list(findings))


def keep(text):
    return [Run("keep", text)]


def read_back(data):
    def runs(spans):
        tracked = Style.TRACKED_INSERT | Style.TRACKED_DELETE
        return [Run(OPS[span.style & tracked], span.text) for span in spans]

    return [
        Table([[Cell(runs(c.spans), c.colspan, c.rowspan) for c in row] for row in block.rows])
        if isinstance(block, StyledTable)
        else Paragraph(runs(block.spans))
        for block in read_docx(data).blocks
    ]


def test_a_table_wider_than_word_allows_keeps_every_cell_in_order():
    rows = [[Cell([Run(op, f"{op}{n}")]) for n in range(70)] for op in ("keep", "insert")]
    section = Section(kind="exhibit", content=[Table(rows)])
    data = render_docx(result(section))
    assert zipfile.ZipFile(io.BytesIO(data)).read("word/document.xml").count(b"<w:gridCol") == 63
    assert sides_of(data) == both_sides([section])


def both_sides(sections):
    return [sides.document_text(sections, side).split() for side in ("before", "after")]


def sides_of(data):
    return both_sides([Section(kind="exhibit", content=read_back(data))])


def part(data, name):
    return zipfile.ZipFile(io.BytesIO(data)).read(f"word/{name}.xml").decode()


LIMITS = Table(
    [
        [Cell(keep("Limits"), colspan=2), Cell([])],
        [Cell(keep("Spot"), rowspan=2), Cell([Run("delete", "500"), Run("insert", "600")])],
        [Cell([]), Cell(keep("net"))],
        [Cell([Run("insert", "All")]), Cell([Run("insert", "900")])],
    ]
)
RULE = Section(
    kind="rule",
    id="7(c)",
    label=[Run("delete", "(b)"), Run("insert", "(c)")],
    title=keep("Tick."),
    run_in=True,
    doubts=["insertions_unmarked"],
    content=[
        Paragraph(
            [*keep("A <tick> is "), Run("delete", "5"), Run("insert", "6", "adjacent_value")]
        ),
        Paragraph([Run("delete", "Spreads trade in halves.")]),
        LIMITS,
    ],
)

RUNS = st.lists(
    st.builds(Run, st.sampled_from(sorted(OPS.values())), st.text("aB1.<& \n", max_size=5)),
    max_size=5,
)
TABLES = st.builds(Table, st.lists(st.lists(st.builds(Cell, RUNS), max_size=3), max_size=3))
SECTIONS = st.builds(
    Section,
    kind=st.just("rule"),
    label=RUNS,
    title=RUNS,
    run_in=st.booleans(),
    content=st.lists(st.builds(Paragraph, RUNS) | TABLES, max_size=3),
)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.lists(SECTIONS, max_size=3))
def test_any_redline_reads_back_to_its_two_sides(sections):
    assert sides_of(render_docx(result(*sections))) == both_sides(sections)


def test_tables_keep_their_merged_cells():
    assert read_back(render_docx(result(RULE)))[-1] == LIMITS


def test_doubts_and_findings_are_shown_outside_the_text():
    finding = Finding("separate_cover", "info", "Exhibit B is absent.\x00")
    data = render_docx(result(RULE, findings=[finding]))
    assert "Exhibit B is absent." in part(data, "comments")
    assert "not certain" in part(data, "comments")
    assert 'author="ruledelta (inferred)"' in part(data, "document")
    assert sides_of(data) == both_sides([RULE])


def test_bytes_do_not_depend_on_the_clock():
    data = render_docx(result(RULE))
    assert data == render_docx(result(RULE))
    assert {entry.date_time[0] for entry in zipfile.ZipFile(io.BytesIO(data)).infolist()} == {1980}


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_keeps_the_tracked_changes(tmp_path):
    (tmp_path / "a.docx").write_bytes(render_docx(result(RULE)))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        "docx",
        "--outdir",
        "out",
        "a.docx",
    ]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=180)
    assert sides_of((tmp_path / "out" / "a.docx").read_bytes()) == both_sides([RULE])
