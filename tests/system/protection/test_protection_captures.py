"""Captures in the real daemon, and a real bearing's end."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.io import wavfile

from harness.daemon import Daemon
from harness.programs import recording, wait_for
from protection_tools import CHANNEL, RATE, changes, level, sine, tape, wait_for_state

pytestmark = pytest.mark.filterwarnings("ignore::scipy.io.wavfile.WavFileWarning")


def captures(daemon):
    return sorted((daemon.state_dir / "captures").glob("*.wav"))


def read_capture(path):
    rate, samples = wavfile.read(path)
    return rate, samples, json.loads(path.with_suffix(".json").read_text())


def capture_now(daemon, *channels):
    result = daemon.ctl("capture", *channels)
    assert result.returncode == 0, result.stderr
    return Path(result.stdout.strip())


def noise(seconds, seed):
    return np.random.default_rng(seed).normal(0, 0.05, round(seconds * RATE)).astype(np.float32)


def test_an_alarm_leaves_the_very_samples_from_around_it_with_frame_and_settings(tmp_path):
    samples = noise(20, 1)
    samples[9 * RATE :] *= 10
    config = f"""{tape(tmp_path, samples, keys="pace = 10;")} capture_before = 3; capture_after = 2;
        channels = ({{ name = "a"; source = "tape"; label = "\\"Süd\\" <1>"; max_frequency = 5000;
                       bands = ({{ name = "low"; from = 10; to = 100; }}); }});
        alarms = ({{ name = "rough"; point = "a.rms_raw"; alarm = 0.1; }});"""
    with Daemon(config) as daemon:
        (path,) = wait_for(lambda: captures(daemon), "the capture")
        event = changes(daemon, "rough")[0]
        rate, captured, about = read_capture(path)
        analysed = daemon.json("analyze", "--cycles", "--max-frequency", 5000, path)

    at = round(event["time"] * RATE)
    assert path.name.endswith("Z-rough-1.wav") and rate == RATE
    assert np.array_equal(captured, samples[at - 3 * RATE : at + 2 * RATE])
    assert (about["format"], about["before"], about["after"]) == (1, 3, 2)
    assert (about["alarm"]["name"], about["alarm"]["time"]) == ("rough", event["time"])

    (channel,) = about["channels"]
    assert channel["frame"]["values"]["rms_raw"] == pytest.approx(event["value"], rel=1e-6)
    assert channel["settings"]["label"] == '"Süd" <1>'
    assert channel["settings"]["max_frequency"] == 5000
    assert channel["settings"]["bands"][0]["to"] == 100
    same_instant = next(frame for frame in analysed if frame["time"] == 3)
    assert same_instant["values"]["rms_raw"] == pytest.approx(event["value"], rel=0.002)


def test_a_vector_meter_s_capture_has_each_axis_and_ends_with_its_source(tmp_path):
    x, y = noise(3, 1), noise(3, 2)
    y[2 * RATE : 2 * RATE + 100] = 5
    config = f"""{tape(tmp_path, x, y)}
        channels = ({{ name = "x"; source = "tape"; }},
                    {{ name = "y"; source = "tape"; input = 2; }});
        meters = ({{ name = "m"; channels = ["x", "y"]; }});
        alarms = ({{ name = "hit"; point = "m.value"; alarm = 2; }});""".replace(
        "loop = true;", ""
    )
    with Daemon(config) as daemon:
        (path,) = wait_for(lambda: captures(daemon), "the capture")
        _, captured, about = read_capture(path)
    assert np.array_equal(captured, np.stack([x, y], axis=1))
    assert (about["before"], about["after"]) == pytest.approx((2, 1), abs=0.001)
    assert [channel["name"] for channel in about["channels"]] == ["x", "y"]


def test_a_command_captures_and_the_quota_drops_the_oldest(tmp_path):
    """Each capture has 2 s of samples, which is 205 kB."""
    config = f"""{tape(tmp_path, sine(1), keys="loop = true; pace = 20;")}
        channels = ({{ name = "a"; source = "tape"; }}, {{ name = "b"; source = "tape"; }});
        capture_channels = ["a"]; capture_before = 1; capture_after = 1; capture_quota = 0.7;"""
    with Daemon(config) as daemon:
        daemon.wait_for_value("a.rms_raw")
        assert "capture_channels" in daemon.ctl("capture", "b").stderr
        folder = daemon.state_dir / "captures"
        folder.mkdir()
        (folder / "notes.wav").write_bytes(bytes(10**6))

        made = []
        for _ in range(11):
            made.append(capture_now(daemon, "a"))
            wait_for(made[-1].exists, "the capture")
        expected = [path.with_suffix(ending) for path in made[-3:] for ending in (".wav", ".json")]
        assert set(folder.iterdir()) == {*expected, folder / "notes.wav"}
        assert read_capture(made[-1])[2]["alarm"] is None

        daemon.reload(config.replace("0.7", "0.1"))
        capture_now(daemon, "a")
        assert "capture_quota" in wait_for(lambda: daemon.status()["warnings"], "the warning")[0]
        assert all(path.exists() for path in expected)


def test_a_capture_under_way_is_written_at_a_stop_and_at_a_reload(tmp_path):
    config = f"""{tape(tmp_path, sine(1), keys="loop = true;")} {CHANNEL}
        capture_channels = ["a"]; capture_after = 120;"""
    with Daemon(config) as daemon:
        daemon.wait_for_value("a.rms_high_frequency")
        first = capture_now(daemon, "a")
        daemon.reload(config.replace('source = "tape";', 'source = "tape"; highpass = 500;'))
        wait_for(first.exists, "the capture")
        daemon.wait_for_value("a.rms_high_frequency")
        second = capture_now(daemon, "a")
        daemon.stop()
        assert 0 <= read_capture(second)[2]["after"] < 120


def test_an_acknowledged_alarm_that_gaps_interrupt_does_not_flood_the_folder(tmp_path):
    samples = sine(1, 0.5)
    samples[0] = np.nan
    config = f"""{tape(tmp_path, samples, keys="loop = true;")} {CHANNEL}
        capture_before = 0.1; capture_after = 0.01;
        meters = ({{ name = "m"; channel = "a"; measure = "rms"; }});
        alarms = ({{ name = "rough"; point = "m.value"; alarm = 0.5; }});"""

    def rises():
        return sum(event["state"] == "alarm" for event in changes(daemon, "rough"))

    with Daemon(config) as daemon:
        wait_for(lambda: captures(daemon), "the capture of the latch")
        daemon.ctl("ack", "rough")
        wait_for(lambda: rises() >= 16, "it to flutter")
        daemon.stop()
        assert len(captures(daemon)) <= 11


def test_a_folder_that_cannot_be_written_is_a_warning_and_costs_no_sample(tmp_path):
    config = f"""{tape(tmp_path, level(0, 1))} {CHANNEL}
        capture_channels = ["a"]; capture_after = 0.1;"""
    with Daemon(config) as daemon:
        daemon.wait_for_value("a.rms_raw")
        (daemon.state_dir / "captures").touch()
        capture_now(daemon, "a")
        assert "Not a directory" in wait_for(lambda: daemon.status()["warnings"], "the warning")[0]

        (daemon.state_dir / "captures").unlink()
        wait_for(capture_now(daemon, "a").exists, "the capture")
        wait_for(lambda: not daemon.status()["warnings"], "the warning to end")
        assert daemon.status()["sources"][0]["lost_samples"] == 0


def test_the_ims_bearing_warns_days_before_it_fails_and_leaves_a_capture(tmp_path):
    """IMS test 2, University of Cincinnati: snapshot n was taken n times 10 minutes after the
    start, and bearing 1's outer race had failed by snapshot 983."""
    files = sorted(recording("ims").glob("*.wav"))
    snapshots = [wavfile.read(path) for path in files]
    rate, seconds = snapshots[0][0], len(snapshots[0][1]) / snapshots[0][0]
    wavfile.write(tmp_path / "ims.wav", rate, np.concatenate([each for _, each in snapshots]))

    # The first value comes at 1.8 s, and stands for the cycle before it.
    config = f"""
        sources = ({{ name = "tape"; type = "file"; path = "{tmp_path}/ims.wav"; pace = 20; }});
        speeds = ({{ name = "shaft"; rpm = 2000; }});
        channels = ({{ name = "b1"; source = "tape"; input = 1; speed = "shaft"; bands = (
          {{ name = "outer_race"; signal = "acc_envelope"; order = 7.09; tolerance = 7; }}); }});
        alarms = ({{ name = "wear"; point = "b1.outer_race"; limits = "baseline"; warning = 2;
                     learn = {(10 * seconds - 1.5) // 0.3 * 0.3:.1f}; }});"""
    with Daemon(config) as daemon:
        wait_for_state(daemon, "wear", "fault", "no_value")
        first = changes(daemon, "wear")[0]
        path = wait_for(lambda: captures(daemon), "the capture")[0]
        about = read_capture(path)[2]
        assert daemon.json("analyze", path)[0]["values"]["rms_raw"] > 0

    snapshot = int(files[int(first["time"] / seconds)].name[:3])
    print(f"warning at {first['time']} s, in snapshot {snapshot}")
    assert first["state"] == "warning" and 500 < snapshot <= 675
    assert about["alarm"]["number"] == first["number"]
