"""A real `ruledelta serve` on a free port of the loopback address, and requests to it alone."""

import http.client
import os
import re
import subprocess
import sys
import time
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit


class Answer(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def text(self):
        return self.body.decode()


class Served:
    def __init__(self, db, *options, **environment):
        command = [sys.executable, "-m", "ruledelta", "serve", "--db", db, "--port", "0"]
        self.process = subprocess.Popen(
            [*command, *(options or ["--no-browser"])],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | {"LOGNAME": "reviewer", "TMPDIR": str(db.parent)} | environment,
        )
        self.address = self.process.stdout.readline().strip()
        assert self.address.startswith("http://127.0.0.1:"), self.process.stderr.read()
        self.port, self.root = urlsplit(self.address).port, urlsplit(self.address).path

    def request(self, method, path, body=None, **headers):
        """A path that starts with a slash is sent as it is, without the token."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            target = path if path.startswith("/") else self.root + path
            named = {name.replace("_", "-"): value for name, value in headers.items()}
            connection.request(method, target, body, named)
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())
        finally:
            connection.close()

    def get(self, path="", **headers):
        return self.request("GET", path, **headers)

    def post(self, path, fields=(), **headers):
        form = "application/x-www-form-urlencoded"
        return self.request("POST", path, urlencode(fields), Content_Type=form, **headers)

    def stamp(self, sha256):
        return re.search(r'data-stamp="(.+?)"', self.get(f"filings/{sha256}").text)[1]

    def upload(self, name, data):
        return self.request("POST", f"uploads?{urlencode({'name': name})}", data)

    def uploads(self):
        """The list of uploads, once all are read."""
        return until(lambda: (text := self.get("uploads").text) * ('data-waiting="0"' in text))

    def stop(self):
        """What it wrote to standard error."""
        self.process.terminate()
        return self.process.communicate(timeout=60)[1]


def until(found, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := found()):
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.1)
    return value
