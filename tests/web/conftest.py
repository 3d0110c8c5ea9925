import pytest

from render.html.conftest import browser  # noqa: F401
from reviews import Reviewer
from ruledelta.library import Library
from web.serving import Served


@pytest.fixture
def serve(tmp_path):
    """Starts `ruledelta serve` on one library, as often as it is called."""
    started = []

    def start(*options, **environment):
        started.append(Served(tmp_path / "library.db", *options, **environment))
        return started[-1]

    yield start
    for served in started:
        served.stop()


@pytest.fixture
def me(tmp_path):
    """The same library, with a made-up filing in it."""
    with Library(tmp_path / "library.db") as library:
        yield Reviewer(library)


@pytest.fixture
def tab(browser):  # noqa: F811
    """Opens a page of a server. A console message or a request elsewhere fails the test."""
    pages, faults, own = [], [], {"data:"}

    def open_tab(served, path="", *, width=1280, refusal=None):
        """`refusal` is an HTTP status that the test provokes, and that Chromium therefore logs."""

        def logged(message):
            if f"status of {refusal} " not in message.text:
                faults.append(message.text)

        own.add(served.address)
        page = browser.new_page(viewport={"width": width, "height": 760})
        pages.append(page)
        page.on("console", logged)
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("request", lambda r: r.url.startswith(tuple(own)) or faults.append(r.url))
        page.goto(served.address + path)
        return page

    yield open_tab
    for page in pages:
        page.close()
    assert faults == []
