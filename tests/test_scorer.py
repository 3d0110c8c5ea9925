"""The reference documents, checked by their own scorer."""

import os
import shlex
import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    "folder", ["scans", "filings", "redlines", "typeset", "cases", "docx", "versions", "faults"]
)
def test_every_check_holds(shared, folder):
    done = subprocess.run(
        [sys.executable, shared / "score", shared / folder],
        env=os.environ | {"RULEDELTA": shlex.join([sys.executable, "-m", "ruledelta"])},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
