"""A saved web page is read as a browser shows it."""

import pytest

from ruledelta import InputError, pipeline
from ruledelta.read import read
from ruledelta.sides import document_text
from ruledelta.styled import Style

LEGEND = "<p>Additions are underlined and deletions are struck through.</p>"
HEADING = "<h2>Rule 7. Limits</h2>"


def page(body, css="", legend=LEGEND):
    return f"<!doctype html><style>{css}</style>{legend}{HEADING}{body}".encode()


def marked(data):
    text = document_text(pipeline.read_sections(data, "page.html").sections, "marked")
    return text.partition("Rule 7. Limits\n\n")[2].replace("\n\n", " / ")


def shown(body, css=""):
    return [block.text for block in read(page(body, css)).blocks[2:]]


OLD, NEW = "text-decoration: line-through", "text-decoration: underline"
SPANS = "<span class=a>4</span> <span class=b>5</span>"


@pytest.mark.parametrize(
    ("change", "css"),
    [
        ("<s>4</s> <u>5</u>", ""),
        ("<STRIKE>4</STRIKE>&nbsp;<U>5</U>", ""),
        ("<del>4</del><ins>5</ins>", "ins, del { text-decoration: none; background: #fee }"),
        ("<del hidden>4</del><ins>5</ins>", ""),
        (f'<span style="{OLD}">4</span> <font style="{NEW.upper()};">5</font>', ""),
        (SPANS, f".a {{ {OLD} }} p > span.b {{ text-decoration-line: underline }}"),
        (SPANS, f"<!-- span {{ {OLD} }} /* new */ .a + span {{ {NEW} }} -->"),
        (SPANS, f".a {{ {OLD} }} .b {{ {NEW} !important }} p .b {{ text-decoration: none }}"),
        (SPANS, f"@media screen {{ .a {{ {OLD} }} .b {{ {NEW} }} }} @media print {{p{{{OLD}}}}}"),
        (SPANS, ":root { --d: line-through } .a { text-decoration: var(--d) red }"
                " .b { border-bottom: 1px solid }"),
        ("<s><b>4</b></s> <u><i style='text-decoration: none'>5</i></u>", f"::x {{ {OLD} }}"),
        ("<del>4</del> <ins>5</ins>", "del::before { content: 'cut'; clip: rect(0 0 0 0) }"),
    ],
)  # fmt: skip
def test_marks_by_tag_or_by_css(change, css):
    assert marked(page(f"<p>It is {change} lots.", css)) == "It is {--4--}{++5++} lots."


def test_a_mark_runs_through_the_paragraphs_and_cells_inside_it():
    body = "<s><p>It goes.<p>So does this.</p></s><u><table><tr><td>Spot<td>5</table></u>"
    assert marked(page(body)) == "{--It goes.--} / {--So does this.--} / {++Spot++}\t{++5++}"


def test_what_css_or_a_link_does_not_mark():
    body = "<p>It is <u class=x>so</u>, as <a href=/a>the list</a> says <s>here</s>."
    css = f".x {{ text-decoration: none }} a {{ {NEW} }}"
    assert marked(page(body, css)) == "It is so, as the list says{-- here--}."


def test_ins_needs_no_legend():
    assert marked(page("<p>Pay <ins>Late</ins> fees.", legend="")) == "Pay {++Late ++}fees."


def test_colours_follow_the_legend():
    legend = "<p>Additions are in blue and deletions are in red."
    body = '<p>It is <font color=red>4</font> <span style="color: rgb(0 0 200)">5</span> lots.'
    assert marked(page(body, legend=legend)) == "It is {--4--}{++5++} lots."


@pytest.mark.parametrize(
    "unseen",
    [
        "<!-- 9 -->",
        "<script>document.write('9')</script>",
        "<span hidden>9</span>",
        "<span style='display: none'><b>9</b></span>",
        "<span style='visibility: hidden'>9</span>",
        "<span style='font-size: 0'>9</span>",
        "<span style='color: #fff'>9</span>",
        "<span style='position: absolute; left: -9999px'>9</span>",
        "<template>9</template>",
    ],
)
def test_what_no_one_sees_is_not_read(unseen):
    assert shown(f"<p>It is 5{unseen} lots.") == ["It is 5 lots."]


def test_hidden_rule_text_and_words_comments_are_left_out_with_a_finding():
    body = "<p>Pay.<a class=msocomanchor>[A1]</a><div class=msocomtxt>Is it 9?</div>"
    reading = read(page(f"{body}<div hidden><h3>Rule 8. Fees</h3></div>"))
    assert reading.blocks[-1].text == "Pay."
    assert [finding.code for finding in reading.findings] == ["hidden_text", "comments"]


def test_the_sites_menus_are_set_aside_and_a_letterhead_is_not():
    menu = "<a href=/1>Rule 1</a> <a href=/2>Rule 2</a> <a href=/3>Help</a>"
    body = f"<nav>{menu}</nav><header>Larkfield</header><p>Pay.<footer>© Site {menu}</footer>"
    assert shown(body) == ["Larkfield", "Pay."]


@pytest.mark.parametrize(
    ("body", "css", "expected"),
    [
        ("<p>Pay\n  the<br>fee.<br>Then &lt;go&gt;.", "", ["Pay the fee.", "Then <go>."]),
        ("<div>One<div>Two</div>Three</div>", "", ["One", "Two", "Three"]),
        ("<p>It is 2<sup>1</sup>/<sub>4</sub> cents.", "", ["It is 2 1⁄4 cents."]),
        ("<p style='color: white; background: navy'>Head", "", ["Head"]),
        (
            "<ol type=a start=3><li><p>X<ol type=I><li>Y</ol><li>Z<li value=9>W</ol><ul><li>V</ul>",
            "",
            ["c. X", "I. Y", "d. Z", "i. W", "• V"],
        ),
        (
            "<ol><li>X<ol><li>Y<li>Z</ol><li>W</ol>",
            "ol { counter-reset: n; list-style: none }"
            "li::before { counter-increment: n; content: '(' counters(n, '.') ') ' }",
            ["(1) X", "(1.1) Y", "(1.2) Z", "(2) W"],
        ),
        ("<table><tr><td><p>One<p>Two</table>", "", ["One", "Two"]),
    ],
)
def test_paragraphs_and_lists(body, css, expected):
    assert shown(body, css) == expected


def test_cells_keep_their_columns_under_spans():
    body = "<table><tr><th rowspan=2>Flax<th colspan=2>Limits<tr><td>4<td><p>5<p>6</table>"
    (table,) = read(page(body)).blocks[2:]
    assert [[cell.text for cell in row] for row in table.rows] == [
        ["Flax", "Limits", ""],
        ["", "4", "5\n6"],
    ]
    assert Style.BOLD in table.rows[0][0].spans[0].style


def test_typed_text_in_pre_is_read_as_a_text_file():
    typed = (
        "Rule 7. Limits\n\nNo person shall own or control more than <s>4</s> <u>5</u> lots in the\n"
        "March contract, or in any month that is listed after it, without the\n"
        "consent of the Board."
    )
    assert marked(f"<html><pre>{typed}</pre>".encode()) == (
        "No person shall own or control more than {--4--}{++5++} lots in the March contract, or in "
        "any month that is listed after it, without the consent of the Board."
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252", "mac-roman"])
@pytest.mark.parametrize("opening", ["<!-- saved -->\n<HTML>", "<?xml version='1.0'?><html>", ""])
def test_encodings_and_openings(opening, encoding):
    declared = "macintosh" if encoding == "mac-roman" else "iso-8859-1"
    text = f"{opening}<meta charset={declared}>{HEADING}<p>It is “5¢”."
    assert marked(text.encode(encoding)) == "It is “5¢”."


@pytest.mark.parametrize(
    "text",
    [b"<p>Exhibit A</p>\n\nRule 7. Limits", b"<table><tr><td>Oats</td><td>5</td></tr></table>"],
)
def test_text_that_opens_with_a_tag_is_still_text(text):
    assert read(text).format == "text"


def test_a_missing_style_sheet_or_frame_is_named_and_lost_marks_are_doubted():
    body = "<link rel=stylesheet href=/a/site.css><p>It is <s>4</s> 5.<iframe src=b.pdf></iframe>"
    result = pipeline.read_sections(page(body), "page.html")
    said = {finding.code: finding.message for finding in result.findings}
    assert "site.css" in said["styles_not_read"]
    assert "b.pdf" in said["unread_part"]
    assert result.sections[0].content[-1].doubts == ["insertions_unmarked"]


SITE = "<div><a href=/a>Rule 40.6 filings</a> <a href=/b>Position limits</a></div>"


@pytest.mark.parametrize(
    "body",
    [
        "<title>404 Not Found</title><h1>Not Found</h1><hr><center>nginx</center>",
        f"<title>Exchange</title>{SITE}<p>We could not find that page. Try the search.",
        "<h1>Access Denied</h1><p>You don't have permission to see /rule 7.pdf.<p>Reference 18.2",
        "<title>Portal</title><p>Users shall keep passwords secret.<input type=password>",
        "<title>Just a moment...</title><p>Checking your browser.",
        "<div id=root></div><script>show('Rule 7 shall apply')</script>",
        "<p>Your session has ended.",
        "<h1>503 Service Unavailable</h1><p>Back effective 9 a.m.",
        "<embed src=filing.pdf>",
    ],
)
def test_an_error_or_login_page_is_refused(body):
    with pytest.raises(InputError, match="web page that shows no filing"):
        read(f"<!DOCTYPE html>{body}".encode())


@pytest.mark.parametrize("title", ["Rule 404. Error Trades", "Rule 403. Access Denied"])
def test_a_rule_may_sound_like_an_error_page(title):
    body = f"<title>{title}</title><input type=password><h1>{title}</h1><p>It shall be 5 contracts."
    assert read(body.encode()).blocks[0].text == title


@pytest.mark.parametrize("tag", ["<div>", "<b>", "<table><tr><td>"])
def test_endless_nesting_is_refused(tag):
    with pytest.raises(InputError, match="nested elements"):
        read(page(tag * 50_000))
