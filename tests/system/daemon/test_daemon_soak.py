"""A day of signal on four channels, as fast as it can be analysed."""

import time
from pathlib import Path

import numpy as np
import pytest
from scipy.io import wavfile

from harness.daemon import Daemon

RATE = 50000  # a day of it is more than 2^32 samples
DAY_S = 86400
EXPECTED = {"rms_raw": 0.70711, "iso10816": 11.037, "shaft": 0.70711}


def footprint(pid):
    status = Path(f"/proc/{pid}/status").read_text()
    kilobytes = int(status.split("RssAnon:")[1].split()[0])
    return kilobytes, len(list(Path(f"/proc/{pid}/fd").iterdir()))


def test_a_day_leaves_memory_descriptors_and_values_as_they_were(tmp_path):
    tone = np.sin(2 * np.pi * 100 * np.arange(RATE) / RATE)
    inputs = np.stack([tone + offset for offset in (0, 1, -10, 110)], axis=1)
    wavfile.write(tmp_path / "tone.wav", RATE, inputs.astype(np.float32))
    channels = [
        f"""{{ name = "c{i}"; source = "tape"; input = {i}; speed = "motor";
               bands = ({{ name = "shaft"; order = 1; tolerance = 3; }}); }}"""
        for i in range(1, 5)
    ]
    config = f"""save_interval = 1; capture_quota = 0; speeds = ({{ name = "motor"; rpm = 6000; }});
        sources = ({{ name = "tape"; type = "file"; path = "{tmp_path}/tone.wav"; loop = true;
                      pace = 10000; }});
        channels = ({", ".join(channels)});
        alarms = ({{ name = "rough"; point = "c1.iso10816"; alarm = 11.1; }});"""

    footprints, readings = [], []
    with Daemon(config) as daemon:
        daemon.wait_for_value("c4.shaft")
        while not readings or min(frame["time"] for frame in readings[-1]) < DAY_S:
            time.sleep(1)
            footprints.append(footprint(daemon.process.pid))
            readings.append(daemon.json("get"))
            assert daemon.ctl("latch").returncode == 0
        extremes = daemon.json(
            "minmax", *[f"c{i}.{name}" for i in range(1, 5) for name in EXPECTED]
        )
        seconds = sum(daemon.json("histogram", "c1.rms_raw")[0]["seconds"])
        source = daemon.status()["sources"][0]
        assert daemon.json("alarms", "--history") == []

    assert source["samples"] > 2**32 and source["lost_samples"] == 0
    assert seconds > DAY_S - 2
    for each in extremes:
        expected = EXPECTED[each["point"].split(".")[1]]
        assert (each["min"], each["max"]) == pytest.approx((expected, expected), rel=0.002)

    # A cycle is 30 periods, so every frame sees the same phase of the tone.
    values = np.array([[frame["values"]["iso10816"] for frame in frames] for frames in readings])
    drift = (np.ptp(values, axis=0) / values[0]).max()
    times = np.array([frames[0]["time"] / frames[0]["sequence"] for frames in readings])
    assert drift < 1e-5 and np.allclose(times, 0.3, rtol=1e-12)

    # The queues' pages become resident as they fill for the first time. A save opens two files.
    kilobytes, descriptors = np.array(footprints).T
    quarter = len(footprints) // 4
    early, late = np.median(kilobytes[quarter:][:quarter]), np.median(kilobytes[-quarter:])
    print(f"\n{early} kB, then {late} kB; {np.median(descriptors)} descriptors; drift {drift:.1e}")
    assert late <= early * 1.02
    assert descriptors[-quarter:].min() == descriptors[:quarter].min()
