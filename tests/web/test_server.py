import contextlib
import http.client
import json
import os
import re
import signal
import socket
import stat
import subprocess
import sys
import threading
import zipfile
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from hatchling.build import build_wheel

from ruledelta import InputError
from ruledelta.web.server import Server
from ruledelta.web.workers import Workers
from web.serving import until

ROOT = Path(__file__).parents[2]


def test_it_listens_on_loopback_alone_with_a_new_token_each_time(tmp_path):
    with Server(tmp_path / "a.db", port=0) as one, Server(tmp_path / "a.db", port=0) as two:
        assert one._socket.getsockname()[0] == "127.0.0.1"
        tokens = {urlsplit(server.address).path for server in (one, two)}
    assert [len(token) > 32 for token in tokens] == [True, True]


def test_a_port_in_use_and_a_blank_name_get_one_line(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="--port"):
        Server(tmp_path / "a.db", port=taken.getsockname()[1])
    with pytest.raises(InputError, match="--reviewer"):
        Server(tmp_path / "a.db", port=0, reviewer=" ")
    assert list(tmp_path.iterdir()) == []


def test_without_the_extra_it_says_how_to_get_it(tmp_path):
    script = "import sys; sys.modules['flask'] = None; from ruledelta.cli import main; main()"
    command = [sys.executable, "-c", script, "serve", "--port", "0", "--no-browser"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, timeout=60)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert '".[web]"' in done.stderr


def test_the_browser_gets_the_token_from_a_private_file_and_ctrl_c_is_quiet(serve, tmp_path):
    opener, told = tmp_path / "browser", tmp_path / "told"
    opener.write_text(f'#!/bin/sh\necho "$1" > {told}\n')
    opener.chmod(0o700)
    served = serve("--reviewer", "Compliance desk", BROWSER=str(opener))
    file = Path(urlsplit(until(lambda: told.exists() and told.read_text().strip())).path)
    assert served.address in file.read_text()
    assert stat.S_IMODE(file.parent.stat().st_mode) == 0o700
    assert "Compliance desk" in served.get().text
    served.process.send_signal(signal.SIGTERM)
    assert served.process.wait(60) == 0
    assert (served.stop().count("\n"), file.parent.exists()) == (1, False)


def test_a_kill_during_writes_loses_no_acknowledged_decision(serve, me):
    acknowledged = []

    def write(served):
        seen = served.stamp(me.sha256)
        with contextlib.suppress(OSError, http.client.HTTPException):
            while True:
                text = f"Note {len(acknowledged)} of process {served.process.pid}"
                fields = {"action": "comment", "text": text, "seen": seen}
                answer = served.post(f"filings/{me.sha256}/decisions", fields)
                seen = re.search(r'data-stamp="(.+?)"', json.loads(answer.text)["html"])[1]
                acknowledged.append(text)

    for wanted in (3, 9, 16):
        served = serve()
        writer = threading.Thread(target=write, args=[served])
        writer.start()
        until(lambda wanted=wanted: len(acknowledged) >= wanted)
        served.process.kill()
        writer.join()
    page = serve().get(f"filings/{me.sha256}").text
    assert [text for text in acknowledged if f"<q>{text}</q>" not in page] == []


def test_a_crash_of_a_worker_costs_one_task():
    with contextlib.closing(Workers(1)) as workers:
        tasks = (os.getpid, partial(os._exit, 1), partial(int, "x"), os.getpid)
        first, crashed, failed, last = map(workers.submit, tasks)
        assert len({first.result(), last.result(), os.getpid()}) == 3
        assert "crashed" in crashed.exception().cause
        assert "report this fault" in failed.exception().remedy


def test_an_installed_wheel_offers_the_samples(serve, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    with zipfile.ZipFile(tmp_path / build_wheel(str(tmp_path))) as wheel:
        wheel.extractall(tmp_path / "site")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "site/ruledelta/templates/web/inbox.css").write_text("/* of the wheel */")
    served = serve(PYTHONPATH=str(tmp_path / "site"))
    assert served.get("assets/web/inbox.css").text == "/* of the wheel */"
    assert "Try the sample filings" in served.get().text
    assert served.post("samples").status == 303
    assert "6 filings" in served.uploads()
    assert "Sorghum" in served.get().text
