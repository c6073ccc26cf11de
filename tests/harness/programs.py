"""Where the built programs and the recordings are, and how to wait for something."""

import json
import os
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("VIBMON_BUILD", ROOT / "build"))
VIBMOND = BUILD / "daemon/vibmond/vibmond"
VIBMONCTL = BUILD / "daemon/vibmonctl/vibmonctl"


def run(*command, timeout=120, **options):
    words = [str(word) for word in command]
    return subprocess.run(words, capture_output=True, text=True, timeout=timeout, **options)


def json_lines(result):
    assert result.returncode == 0, result.stderr
    return [json.loads(line) for line in result.stdout.splitlines()]


def wait_for(probe, what, timeout=30):
    """Returns the probe's first true result. The timeout only ends a test that has failed."""
    deadline = time.monotonic() + timeout
    while not (result := probe()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return result


def cannot_run(reason):
    """Skips a test whose rig this machine lacks. CI has to run them all."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def recording(name=""):
    """A public recording of a real machine. They are not part of the project."""
    folder = Path(os.environ.get("VIBMON_RECORDINGS", ROOT.parent / "shared/recordings"))
    if not (folder / name).exists():
        pytest.skip(f"no recording {name}: set VIBMON_RECORDINGS to the folder that has it")
    return folder / name
