"""The file source, in the real daemon."""

import time

import numpy as np
import pytest
from scipy.io import wavfile

from harness.daemon import Daemon
from harness.programs import wait_for
from source_checks import QUICK, RMS_OF_SINE, Watch, expect_1g, expect_failure, expect_no_value
from source_checks import expect_recovery, expect_value, sine, source_of, wait_for_source

RATE = 12000


def one_second(peak=1):
    return sine(peak)(np.arange(RATE) / RATE)


def write(path, samples, kind=np.float32):
    """It appears whole."""
    wavfile.write(path.with_suffix(".new"), RATE, np.asarray(samples).astype(kind))
    path.with_suffix(".new").rename(path)
    return path


def playing(path, source="loop = true; pace = 4;", channel=""):
    return Daemon(
        f"""
        sources = ({{ name = "tape"; type = "file"; path = "{path}"; {source} }});
        channels = ({{ name = "pump"; source = "tape"; {QUICK} {channel} }});
        """
    )


def test_starting_over_is_no_gap(tmp_path):
    with playing(write(tmp_path / "a.wav", one_second())) as daemon:
        expect_1g(daemon)
        with Watch(daemon) as watch:
            watch.wait_for_seconds(3)
        assert not watch.has_seen("gap") and not watch.saw_a_splice()
        assert daemon.read("pump.rms_raw")[1] == ["band_limited"]
        assert source_of(daemon)["lost_samples"] == 0


@pytest.mark.parametrize("source, pace", [("", 1), ("pace = 3;", 3)])
def test_it_plays_once_and_no_faster_than_its_pace(tmp_path, source, pace):
    path = write(tmp_path / "a.wav", np.tile(one_second(), pace))
    began = time.monotonic()
    with playing(path, source) as daemon:
        assert wait_for_source(daemon, "ended")["samples"] == pace * RATE
        assert time.monotonic() - began >= 1


def test_values_do_not_outlast_the_recording(tmp_path):
    with playing(write(tmp_path / "a.wav", one_second()), "pace = 1000;") as daemon:
        wait_for_source(daemon, "ended")
        expect_no_value(daemon, "pump.rms_raw", "no_data")
        assert daemon.json("minmax", "pump.rms_raw")[0]["max"] == pytest.approx(RMS_OF_SINE, 0.002)


@pytest.mark.parametrize("name", ["2", '"ch2"'])
def test_input_picks_a_column(tmp_path, name):
    path = write(tmp_path / "a.wav", np.column_stack([one_second(5), one_second()]))
    with playing(path, channel=f"input = {name};") as daemon:
        expect_1g(daemon)


def test_integers_need_a_unit_and_clip_at_their_limit(tmp_path):
    path = write(tmp_path / "a.wav", np.rint(one_second(32767)), np.int16)
    with playing(path) as daemon:
        expect_failure(daemon, "unit")
    settings = 'loop = true; pace = 4; unit = "V"; full_scale = 5;'
    with playing(path, settings, "sensitivity = 500;") as daemon:
        expect_value(daemon, "pump.rms_raw", 10 * RMS_OF_SINE)
        assert "clipped" in daemon.read("pump.rms_raw")[1]


def test_rate_overrides_the_file_s(tmp_path):
    path = write(tmp_path / "a.wav", one_second())
    with playing(path, f"loop = true; pace = 4; rate = {2 * RATE};") as daemon:
        expect_value(daemon, "pump.iso10816", 11.037 * 100 / (2 * 85))


def test_sample_that_is_no_number_is_a_gap_and_poisons_nothing(tmp_path):
    samples = np.tile(one_second(), 4)
    samples[RATE] = np.nan
    with playing(write(tmp_path / "a.wav", samples)) as daemon, Watch(daemon) as watch:
        wait_for(lambda: watch.has_seen("gap"), "a gap")
        expect_1g(daemon)


def test_file_that_is_missing_or_empty_is_tried_again(tmp_path):
    path = tmp_path / "a.wav"
    with playing(path) as daemon:
        expect_failure(daemon, f"{path}: ")
        write(path, [])
        expect_failure(daemon, "no samples")
        write(path, one_second())
        expect_recovery(daemon)
