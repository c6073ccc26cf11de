"""Files of format version 1, as the first release wrote them. They must never change.

Both come from a sine of 0.1 g at 100 Hz, sampled at 1 kHz, under the alarms below.
"""

import json
import shutil
from pathlib import Path

import pytest

from harness.daemon import Daemon
from harness.programs import VIBMONCTL, json_lines, run

FIXTURES = Path(__file__).parent / "version-1"
CONFIG = """sources = ({ name = "tape"; type = "file"; path = "tape.wav"; loop = true; });
    channels = ({ name = "a"; source = "tape"; }); capture_before = 0.5; capture_after = 0.5;
    alarms = ({ name = "rough"; point = "a.rms_raw"; alarm = 0.05; },
              { name = "grown"; point = "a.rms_raw"; limits = "baseline"; warning = 2;
                learn = 1; });"""
RMS_G = pytest.approx(0.070711, rel=0.002)


def test_a_state_file_gives_its_latch_baseline_and_history():
    daemon = Daemon(CONFIG)
    daemon.state_dir.mkdir()
    shutil.copy(FIXTURES / "state", daemon.state_dir)
    with daemon:
        rough, grown = daemon.json("alarms")
        first = daemon.json("alarms", "--history")[0]
    assert (rough["state"], rough["latched"], rough["since"]) == ("alarm", True, first["timestamp"])
    assert grown["baseline"] == RMS_G
    assert (first["number"], first["name"], first["value"]) == (1, "rough", RMS_G)


def test_a_capture_is_analysed():
    (summary,) = json_lines(run(VIBMONCTL, "analyze", "--json", FIXTURES / "capture.wav"))
    about = json.loads((FIXTURES / "capture.json").read_text())
    assert summary["values"]["rms_raw"] == RMS_G
    assert (summary["rate"], summary["time"]) == (about["rate"], about["before"] + about["after"])
