"""The `serve` command and its help. It imports its work as it runs."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from typer import Option

from ruledelta.cli import terminal
from ruledelta.errors import InputError


def serve(
    db: Annotated[
        Path | None,
        Option(metavar="FILE", help="The library; by default $RULEDELTA_DB, or else ruledelta.db."),
    ] = None,
    exchange: Annotated[
        str | None,
        Option(metavar="CODE", help="The exchange of every filing that is dropped in the inbox."),
    ] = None,
    port: Annotated[
        int | None,
        Option(min=0, max=65535, metavar="N", help="By default 8640, or else any that is free."),
    ] = None,
    reviewer: Annotated[
        str | None, Option(metavar="NAME", help="Who decides and signs; by default, your login.")
    ] = None,
    no_browser: Annotated[
        bool, Option("--no-browser", help="Print the address, and open no browser.")
    ] = False,
) -> None:
    """Review and sign off filings in the browser.

    It serves this machine alone, at an address that it prints, until you press Ctrl-C.
    """
    if not all(map(find_spec, ("flask", "waitress"))):
        raise InputError("serve needs the web extra", 'install it with: pip install ".[web]"')
    from ruledelta.web.server import Server

    with Server(db, port=port, reviewer=reviewer, exchange=exchange) as server:
        terminal.emit(f"{server.address}\n".encode())
        terminal.say(f"serving {server.library} to {server.reviewer}; press Ctrl-C to stop")
        server.run(open_browser=not no_browser)
