"""Small Word files made on the fly, and their readings as text that a test can compare."""

import io
import re
import zipfile
from itertools import groupby

from ruledelta.read.docx import read_docx
from ruledelta.styled import Style, StyledTable

TRANSITIONAL = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
STRICT = "http://purl.oclc.org/ooxml/wordprocessingml/main"
INS, DEL = Style.TRACKED_INSERT, Style.TRACKED_DELETE


def archive(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as out:
        for name, text in files.items():
            out.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def docx(body, namespace=TRANSITIONAL, prolog="", **parts):
    """A Word file from XML written without the w: prefix."""

    def xml(root, inner):
        inner = re.sub(r"<(/?)(?=\w)", r"<\1w:", re.sub(r' (\w+=")', r" w:\1", inner))
        return f'<w:{root} xmlns:w="{namespace}">{inner}</w:{root}>'

    def links(targets):
        each = (f'<Relationship Type="r/{kind}" Target="{to}"/>' for kind, to in targets.items())
        return f"<Relationships>{''.join(each)}</Relationships>"

    return archive(
        {
            "_rels/.rels": links({"officeDocument": "/word/main.xml"}),
            "word/main.xml": prolog + xml("document", f"<body>{body}</body>"),
            "word/_rels/main.xml.rels": links({kind: f"{kind}.xml" for kind in parts}),
            **{f"word/{kind}.xml": xml(kind, inner) for kind, inner in parts.items()},
        }
    )


def r(text, look=""):
    return f"<r><rPr>{look}</rPr><t>{text}</t></r>"


def ins(text):
    return f"<ins>{r(text)}</ins>"


def gone(text):
    return f"<del><r><delText>{text}</delText></r></del>"


def p(*runs, mark="", properties=""):
    inner = "".join(run if run.startswith("<") else r(run) for run in runs)
    return f"<p><pPr>{properties}<rPr>{mark}</rPr></pPr>{inner}</p>"


def item(*runs, depth=0, key=1, mark="", extra=""):
    numbered = f'<numPr><ilvl val="{depth}"/><numId val="{key}"/></numPr>'
    return p(*runs, mark=mark, properties=numbered + extra)


def tc(content="", properties=""):
    return f"<tc><tcPr>{properties}</tcPr>{content if content[:1] == '<' else p(content)}</tc>"


def tr(*cells, properties=""):
    inner = "".join(cell if cell.startswith("<") else tc(cell) for cell in cells)
    return f"<tr><trPr>{properties}</trPr>{inner}</tr>"


def tbl(*rows):
    return f"<tbl>{''.join(rows)}</tbl>"


def field(instruction, result):
    begin, split, end = (
        f'<r><fldChar fldCharType="{k}"/></r>' for k in ("begin", "separate", "end")
    )
    return f"{begin}<r><instrText>{instruction}</instrText></r>{split}{result}{end}"


def spans_text(spans):
    forms = {INS: "[+{}+]", DEL: "[-{}-]", Style.PLAIN: "{}"}
    groups = groupby(spans, lambda span: span.style & (INS | DEL))
    return "".join(forms[state].format("".join(s.text for s in group)) for state, group in groups)


def marked(data):
    return [
        [[spans_text(cell.spans) for cell in row] for row in block.rows]
        if isinstance(block, StyledTable)
        else spans_text(block.spans)
        for block in read_docx(data).blocks
    ]
