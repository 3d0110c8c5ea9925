"""Every request goes to the server that the test started. A foreign name is only a header."""

import pytest

from reviews import Reviewer
from ruledelta import limits
from ruledelta.library import Library
from web.serving import Served


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    with Library(tmp_path_factory.mktemp("guards") / "library.db") as library:
        me, served = Reviewer(library), Served(library.path)
        yield served, me
        served.stop()


def comment(guarded, text="Seen.", root="", **headers):
    served, me = guarded
    fields = {"action": "comment", "text": text, "seen": served.stamp(me.sha256)}
    before = len(me.review.log)
    answer = served.post(f"{root}filings/{me.sha256}/decisions", fields, **headers)
    return answer.status, len(me.review.log) - before


def test_its_own_pages_can_write(guarded):
    own = f"http://127.0.0.1:{guarded[0].port}"
    assert comment(guarded, Origin=own, Sec_Fetch_Site="same-origin") == (200, 1)
    assert guarded[0].get(Host=f"localhost:{guarded[0].port}").status == 200


@pytest.mark.parametrize("root", ["/", "//", "/wrong-token/", "/%C3%A9/"])
def test_nothing_is_read_or_written_without_the_token(guarded, root):
    served, me = guarded
    for path in ("", "assets/base.css", f"filings/{me.sha256}/source"):
        answer = served.get(root + path)
        assert answer.status == 403
        assert served.root.strip("/") not in answer.text + str(answer.headers)
    assert comment(guarded, root=root) == (403, 0)


@pytest.mark.parametrize(
    "host", ["rebound.example", "localhost.example:80", "127.0.0.1.example", ""]
)
def test_another_host_name_is_refused_even_with_the_token(guarded, host):
    assert guarded[0].get(Host=host).status == 403
    assert comment(guarded, Host=host) == (403, 0)


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://site.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec_Fetch_Site": "cross-site"},
        {"Sec_Fetch_Site": "same-site"},
    ],
)
def test_a_write_from_another_site_is_refused_even_with_the_token(guarded, headers):
    assert comment(guarded, **headers) == (403, 0)
    assert guarded[0].request("POST", "uploads?name=a.txt", b"Rule 1.", **headers).status == 403


def test_uploads_and_forms_have_limits(guarded):
    too_long = str(limits.FILE_BYTES + 1)
    assert guarded[0].request("POST", "uploads?name=a.pdf", Content_Length=too_long).status == 413
    assert comment(guarded, "x" * 300_000) == (413, 0)


@pytest.mark.parametrize(
    "path", ["assets/../pyproject.toml", "assets/web/page.html", "assets/%2e%2e/x.css"]
)
def test_only_style_sheets_and_scripts_are_served_as_files(guarded, path):
    assert guarded[0].get(path).status == 404


@pytest.mark.parametrize("path", ["", "nowhere", "/", "assets/base.css"])
def test_every_answer_has_the_strict_policy_and_sets_no_cookie(guarded, path):
    headers = guarded[0].get(path).headers
    policy = dict(
        part.strip().split(" ", 1) for part in headers["Content-Security-Policy"].split(";")
    )
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert policy["script-src"] == policy["style-src"] == policy["connect-src"] == "'self'"
    assert (headers["X-Content-Type-Options"], headers["Set-Cookie"]) == ("nosniff", None)


def test_a_source_is_only_ever_a_download(guarded):
    served, me = guarded
    headers = served.get(f"filings/{me.sha256}/source").headers
    assert headers["Content-Type"] == "application/octet-stream"
    assert headers["Content-Disposition"].startswith("attachment")
