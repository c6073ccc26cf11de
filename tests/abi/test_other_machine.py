"""A client of another architecture, under qemu-user, reads this machine's daemon.

$VIBMON_CROSS_CLIENT is the command that runs its vibmonctl. scripts/cross sets it.
"""

import os
import shlex

import pytest
from harness.daemon import Daemon
from harness.programs import ROOT, json_lines, run

CONFIG = (ROOT / "tests/fuzz/seeds/config/every-section.conf").read_text()


def emulated(daemon, *words):
    client = shlex.split(os.environ["VIBMON_CROSS_CLIENT"])
    return json_lines(run(*client, "--instance", daemon.instance, "--json", *words))


@pytest.fixture(scope="module")
def daemon():
    with Daemon(CONFIG) as running:
        running.wait_for_value("a.rms_raw")
        yield running


def test_it_sends_a_command_and_reads_the_status(daemon):
    emulated(daemon, "speed", "motor", "1234")
    assert daemon.status()["speeds"][0]["rpm"] == 1234

    status = emulated(daemon, "status")[0]
    assert status["pid"] == daemon.process.pid
    assert status["sources"][0]["rate"] == 5120


def test_it_gets_the_same_frames_as_a_native_client(daemon):
    with daemon.watch("a") as native:
        native.take(1)
        frames = emulated(daemon, "watch", "--count", "3", "a")
        native.until(lambda frame: frame["sequence"] >= frames[-1]["sequence"], most=10000)

    values = {frame["sequence"]: (frame["timestamp"], frame["values"]) for frame in native.frames}
    assert len({frame["sequence"] for frame in frames}) == 3
    for frame in frames:
        assert frame["values"]["rms_raw"] > 0
        assert (frame["timestamp"], frame["values"]) == values[frame["sequence"]]
