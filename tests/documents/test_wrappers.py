"""A filing gives the same rules in whatever it arrives, and all that is left out is named."""

import base64
import io
import socket
import zipfile
from pathlib import Path

import pypdfium2
import pytest
from PIL import Image

import ruledelta
from ruledelta import InputError, limits, pipeline
from ruledelta.filings import each_filing
from ruledelta.read.members import page_holder
from ruledelta.sides import document_text
from wrapping import (
    as_page,
    as_pdf,
    as_text,
    exhibit,
    letter,
    mailed,
    message,
    with_attachments,
    zipped,
)

WHOLE = [*letter(), *exhibit()]
PDF, LETTER, EXHIBIT = as_pdf(WHOLE), as_pdf(letter()), as_pdf(exhibit())
COVER = as_pdf(["Open this portfolio in a viewer that can show its files."])
LOGIN = b"<html><title>Sign in</title><form><input type=password></form><p>Welcome back."
CHANGE = "The position limit shall be {--400--}{++700++} contracts."


def read(data):
    return pipeline.read_sections(data, "input")


def left_out(result, severity):
    found = (f for f in result.findings if (f.code, f.severity) == ("unread_part", severity))
    return " ".join(finding.message for finding in found)


def pinned(pdf, name, data):
    document, file, raw = pypdfium2.PdfDocument(pdf), io.BytesIO(), pypdfium2.raw
    page = document[0]
    note = raw.FPDFPage_CreateAnnot(page.raw, raw.FPDF_ANNOT_FILEATTACHMENT)
    wide = (raw.FPDF_WCHAR * (len(name) + 1))(*map(ord, name))
    raw.FPDFAttachment_SetFile(
        raw.FPDFAnnot_AddFileAttachment(note, wide), document, data, len(data)
    )
    raw.FPDFPage_CloseAnnot(note)
    document.save(file)
    return file.getvalue()


def saved_page(page, sheet):
    parts = (("text/html", "notice?id=1.js", page), ("text/css", "css/site.css?v=2", sheet))
    return (
        b'From: <Saved by Blink>\r\nContent-Type: multipart/related;\r\n\tboundary="cut"\r\n\r\n'
        + b"".join(
            f"--cut\r\nContent-Type: {kind}\r\nContent-Transfer-Encoding: base64\r\n"
            f"Content-Location: https://example.com/{address}\r\n\r\n".encode()
            + base64.encodebytes(data)
            for kind, address, data in parts
        )
        + b"--cut--\r\n"
    )


def by_class(address):
    lines = [s.replace("<u>", "<b class=new>").replace("</u>", "</b>") for s in WHOLE]
    return as_page(lines, f'<link rel="stylesheet" href="{address}">')


SHEET = b".new { text-decoration: underline }"
FORWARDED = (
    b"Content-Type: message/rfc822\nContent-Transfer-Encoding: base64\n\n"
    + base64.encodebytes(mailed({"a.pdf": PDF}))
)
WRAPPED = {
    "zip": zipped({"deep/folder/a.pdf": PDF, "__MACOSX/._a.pdf": b"\0\5", "deep/": b""}),
    "zip, stored": zipped({"a": PDF}, zipfile.ZIP_STORED),
    "zip, the exhibit first": zipped({"a.pdf": EXHIBIT, "b.pdf": LETTER}),
    "zip of two formats": zipped({"letter.txt": as_text(letter()), "a.html": as_page(exhibit())}),
    "zip with the filing twice": zipped({"a.txt": as_text(WHOLE), "a.pdf": PDF}),
    "zip of a page and its folder": zipped(
        {"a.html": by_class("a_files/site.css"), "a_files/site.css": SHEET}
    ),
    "mail": mailed({"é.pdf": PDF}),
    "mail with CRLF and a mark": b"\xef\xbb\xbf" + mailed({"a": PDF}).replace(b"\n", b"\r\n"),
    "mail with CR": mailed({"a": PDF}).replace(b"\n", b"\r"),
    "mail with padded lines": mailed({"a": PDF}).replace(b"\n", b"  \n"),
    "mail with a chatty note": mailed(
        {"a.pdf": PDF}, text="Dear Ann,\n\nRule 902 changes effective June 9, 2025.\n\nRegards,"
    ),
    "mail that is the letter": mailed({"a.pdf": EXHIBIT}, text=as_text(letter()).decode()),
    "mail that is the filing": mailed(text=as_text(WHOLE).decode(), cte="base64"),
    "mail in HTML": mailed(text="400 700", html=as_page(WHOLE).decode(), cte="quoted-printable"),
    "wide mail": b"Content-Type: text/plain; charset=utf-16le\nContent-Transfer-Encoding: base64"
    + b"\n\n"
    + base64.encodebytes(as_text(WHOLE).decode().encode("utf-16-le")),
    "forwarded mail": mailed({"": message({"a.zip": zipped({"a.pdf": PDF})})}),
    "forwarded mail, encoded": FORWARDED,
    "mailbox": b"".join(
        b"From a@example.com Mon Mar  3 09:00:00 2025\n" + mailed({"a.pdf": pdf}) + b"\n"
        for pdf in (LETTER, EXHIBIT)
    ),
    "saved page": saved_page(by_class("/css/site.css?v=2"), SHEET),
    "portfolio": with_attachments(COVER, {"1.pdf": EXHIBIT, "2.pdf": LETTER}),
    "attached exhibit": with_attachments(LETTER, {"a.pdf": EXHIBIT}),
    "attached source": with_attachments(PDF, {"a.html": as_page(WHOLE), "a.joboptions": b"<<>>"}),
    "pinned exhibit": pinned(LETTER, "a.pdf", EXHIBIT),
}


@pytest.mark.parametrize("name", WRAPPED)
def test_the_filing_is_the_same_in_any_wrapper(name, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(socket, "socket", None)
    result = read(WRAPPED[name])
    text = document_text(result.sections, "marked")
    assert text.split() == document_text(read(PDF).sections, "marked").split()
    assert CHANGE in text
    assert (result.filing.submission_number, str(result.filing.effective)) == (
        "25-12",
        "2025-05-01",
    )
    assert {finding.severity for finding in result.findings} <= {"info"}
    assert not list(tmp_path.iterdir())


def test_pages_are_numbered_on_and_each_can_be_found_again():
    data = WRAPPED["portfolio"]
    result = read(data)
    assert [(m.name, m.first_page) for m in result.source.members] == [("2.pdf", 1), ("1.pdf", 2)]
    assert [part.page for part in result.sections] == [1, 2]
    assert page_holder(data, result.source, 2) == (EXHIBIT, "pdf", 1)


def picture():
    file = io.BytesIO()
    Image.new("RGB", (60, 20), "navy").save(file, "PNG")
    return file.getvalue()


def locked(archive):
    """The same archive, with its last entry flagged as encrypted."""
    at = archive.rindex(b"PK\x01\x02") + 8
    return archive[:at] + b"\x01" + archive[at + 1 :]


@pytest.mark.parametrize("wrap", [zipped, mailed, lambda files: with_attachments(COVER, files)])
@pytest.mark.parametrize(
    ("name", "data", "severity"),
    [
        ("limits.xlsx", zipped({"[Content_Types].xml": b"<a/>"}), "warning"),
        ("limits.csv", b"Flax,400", "warning"),
        ("old.doc", b"\xd0\xcf\x11\xe0" + bytes(99), "warning"),
        ("cut.pdf", EXHIBIT[:900], "warning"),
        ("login.pdf", LOGIN, "warning"),
        ("read me.txt", b"Unpack these to your desktop.", "warning"),
        ("inner.zip", locked(zipped({"b.pdf": EXHIBIT})), "warning"),
        ("inner.zip", zipped({"b.pdf": EXHIBIT}, zipfile.ZIP_BZIP2), "warning"),
        ("card.vcf", b"BEGIN:VCARD", "info"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_read_is_named(wrap, name, data, severity):
    result = read(wrap({"a.pdf": PDF, name: data}))
    assert name in left_out(result, severity)
    assert [member.name for member in result.source.members] == ["a.pdf"]


def test_a_logo_in_a_message_is_only_noted():
    mail = message({"a.pdf": PDF}, html='<p>See below.<img src="cid:logo">')
    mail.get_body().add_related(picture(), "image", "png", cid="<logo>")
    result = read(mail.as_bytes())
    assert ("logo" in left_out(result, "info"), left_out(result, "warning")) == (True, "")


def test_a_message_that_is_cut_short_says_so():
    data = mailed({"a.pdf": PDF, "b.pdf": EXHIBIT})
    assert "cut short" in left_out(read(data[: data.rindex(b"\n--", 0, -30)]), "warning")


def test_a_short_pdf_is_not_lost_to_an_attachment_that_is_no_document():
    result = read(with_attachments(as_pdf(["Flax is no longer listed."]), {"data.xml": b"<a/>"}))
    assert document_text(result.sections, "after") == "Flax is no longer listed."


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped({}), "holds no filing"),
        (zipped({"a.xlsx": b"x"}), "holds no filing, only a.xlsx"),
        (zipped({"a.pdf": PDF})[:300], "zip archive is damaged"),
        (zipped({"a.pdf": LOGIN}), "a.pdf in it cannot be read, as it is a web page"),
        (locked(zipped({"a.pdf": PDF})), "needs a password"),
        (mailed({"a.doc": b"\xd0\xcf\x11\xe0"}), "a.doc in it cannot be read"),
        (mailed({"a.xlsx": b"x"}), "holds no filing"),
        (b"Content-Type: multipart/mixed; boundary*=a; boundary*0=b\n\n", "headers are damaged"),
        (saved_page(LOGIN, SHEET), "web page that shows no filing"),
        (with_attachments(COVER, {"a.pdf": PDF[:900]}), "a.pdf in it cannot be read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrapper_with_no_filing_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)


def test_the_limits_count_all_that_is_inside(monkeypatch):
    nested = PDF
    for _ in range(limits.WRAPPER_DEPTH):
        nested = zipped({"a": nested})
    assert read(nested).filing.submission_number == "25-12"
    assert "wrappers deep" in left_out(read(zipped({"a.pdf": PDF, "b": nested})), "warning")
    many = zipped({f"{n}.txt": b"x" for n in range(limits.MEMBERS)})
    with pytest.raises(InputError, match="limit of 500 files"):
        read(mailed({"a.pdf": PDF, "b.zip": many}))
    monkeypatch.setattr(limits, "UNWRAPPED_BYTES", 100_000)
    with pytest.raises(InputError, match="bytes when unpacked"):
        read(zipped({"a.pdf": PDF, "b.zip": zipped({"c": bytes(100_000)})}))


OTHER = letter("25-13", "June 2, 2025"), exhibit(900)


@pytest.mark.parametrize(
    "data",
    [
        as_text([*WHOLE, *OTHER[0], *OTHER[1]]),
        as_page([*WHOLE, *OTHER[0], *OTHER[1]]),
        mailed({"a.pdf": PDF, "b.pdf": as_pdf([*OTHER[0], *OTHER[1]])}),
        zipped(
            {"Exhibit 25-12.pdf": EXHIBIT, "Exhibit 25-13.pdf": as_pdf(OTHER[1])}
            | {"Letter 25-12.pdf": LETTER, "Letter 25-13.pdf": as_pdf(OTHER[0])}
        ),
        zipped(
            {"a/exhibit.pdf": EXHIBIT, "b/exhibit.pdf": as_pdf(OTHER[1])}
            | {"a/letter.pdf": LETTER, "b/letter.pdf": as_pdf(OTHER[0])}
        ),
    ],
    ids=["text", "page", "mail", "by number", "by folder"],
)
def test_each_of_two_filings_keeps_its_own_date(data):
    result = ruledelta.extract(data)
    assert "several_filings" in [finding.code for finding in result.findings]
    assert [(d.after.value, str(d.effective)) for d in result.deltas] == [
        ("700", "2025-05-01"),
        ("900", "2025-06-02"),
    ]
    assert [each.filing.submission_number for each in each_filing(result)] == ["25-12", "25-13"]


def test_a_files_name_may_say_which_exhibit_or_copy_it_is():
    clean = [line.replace("<strike>400</strike> <u>700</u>", "750") for line in exhibit()[2:]]
    files = {"Clean.pdf": as_pdf(clean), "Exhibit_A.pdf": as_pdf(exhibit()[1:]), "l.pdf": LETTER}
    result = ruledelta.extract(zipped(files))
    assert [part.kind for part in result.sections] == ["letter", "exhibit", "clean_copy"]
    codes = {finding.code for finding in result.findings}
    assert ("clean_copy_mismatch" in codes, "separate_cover" in codes) == (True, False)


def test_findings_on_the_file_outlast_saving_and_a_baseline():
    data = zipped({"a.pdf": PDF, "limits.xlsx": b"x"})
    old = b"Rule 902. Position Limits\n\nThe position limit shall be 400 contracts."
    saved = ruledelta.to_json(ruledelta.extract(data))
    again = ruledelta.to_json(ruledelta.extract(saved, old))
    for result in (ruledelta.extract(d, old) for d in (data, saved, again)):
        assert left_out(result, "warning").count("limits.xlsx") == 1
    assert "In the baseline: " in left_out(ruledelta.extract(old, saved), "warning")


def test_a_word_file_in_a_zip_keeps_its_tracked_changes():
    path = Path(__file__).parents[2] / "corpus" / "filings" / "windrose-26-003.docx"
    assert read(zipped({"a.docx": path.read_bytes()})).sections == read(path.read_bytes()).sections
