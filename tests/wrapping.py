"""A small filing, in parts, and the wrappers that it may arrive in."""

import io
import zipfile
from email.message import EmailMessage

import pypdfium2
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import Paragraph, SimpleDocTemplate


def letter(number="25-12", effective="May 1, 2025"):
    return [
        "Larkfield Futures Exchange, LLC",
        "March 3, 2025",
        f"Re: Regulation 40.6(a) Certification. Submission No. {number}",
        "Dear Secretary:",
        f"The Exchange hereby certifies the changes in Exhibit A, effective {effective}.",
        "Sincerely,",
        "General Counsel",
    ]


def exhibit(new=700):
    return [
        "Exhibit A",
        "(Additions are underlined; deletions are struck through.)",
        "Chapter 9. Flax Futures",
        "Rule 902. Position Limits",
        f"The position limit shall be <strike>400</strike> <u>{new}</u> contracts.",
    ]


def as_text(lines):
    return "\n\n".join(lines).encode()


def as_page(lines, head=""):
    return f"<!DOCTYPE html><head>{head}</head>{''.join(f'<p>{s}</p>' for s in lines)}".encode()


def as_pdf(lines):
    file, style = io.BytesIO(), getSampleStyleSheet()["BodyText"]
    style.spaceAfter = 14
    SimpleDocTemplate(file, invariant=True).build([Paragraph(line, style) for line in lines])
    return file.getvalue()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return file.getvalue()


def message(files=(), text="Please see the attached.", html=None, **encoding):
    mail = EmailMessage()
    mail["From"], mail["To"], mail["Subject"] = "a@example.com", "b@example.com", "FW: a filing"
    mail.set_content(text, **encoding)
    if html:
        mail.add_alternative(html, subtype="html", **encoding)
    for name, data in dict(files).items():
        if isinstance(data, EmailMessage):
            mail.add_attachment(data)
        else:
            mail.add_attachment(data, "application", "octet-stream", filename=name)
    for number, part in enumerate(mail.walk()):
        if part.get_content_maintype() == "multipart" and not part.get_boundary():
            part.set_boundary(f"part{number}of{len(list(mail.walk()))}")
    return mail


def mailed(files=(), **options):
    return message(files, **options).as_bytes()


def with_attachments(pdf, files):
    document, file = pypdfium2.PdfDocument(pdf), io.BytesIO()
    for name, data in files.items():
        document.new_attachment(name).set_data(data)
    document.save(file)
    return file.getvalue()
