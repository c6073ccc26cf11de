"""What analyze does around the pipeline: files, units, columns, medians and errors."""

import json
import os
import subprocess

import numpy as np
import pytest
from pytest import approx
from tool_rig import RATE, ctl, refusal, sine, write_wav

from harness.programs import VIBMONCTL, json_lines

RMS_OF_1G = 0.5**0.5


def analyze(*words):
    return json_lines(ctl("analyze", "--json", *words))


def near(value):
    return approx(value, rel=2e-3)


@pytest.fixture
def tone(tmp_path):
    return write_wav(tmp_path / "tone.wav", sine(1, 100), sine(2, 100), sine(3, 100))


def test_each_column_is_a_channel(tone):
    channels = analyze(tone)
    assert [channel["group"] for channel in channels] == ["ch1", "ch2", "ch3"]
    for amplitude, channel in enumerate(channels, 1):
        assert channel["time"] == approx(4, abs=1e-3)
        assert channel["values"]["iso10816"] == near(11.037 * amplitude)
        assert channel["values"]["vdi3832_kt_raw"] is None
        assert channel["flags"]["vdi3832_kt_raw"] == ["unavailable"]
        assert "rms_raw" not in channel["flags"]


def test_the_table_has_units_and_no_escape_codes(tone):
    text = ctl("analyze", tone, "--columns", "1").stdout
    rows = {line.split()[0]: line.split()[1:] for line in text.splitlines()}
    assert rows["iso10816"] == ["11.04", "mm/s"]
    assert rows["vdi3832_kt_raw"] == ["-", "unavailable"]
    assert "\x1b" not in text


def test_chosen_columns_become_ch1_and_on(tone):
    channels = analyze(tone, "--columns", "3, ch1")
    assert [(each["group"], each["column"]) for each in channels] == [("ch1", 3), ("ch2", 1)]
    assert channels[0]["values"]["rms_raw"] == near(3 * RMS_OF_1G)
    assert "no column 4" in refusal(ctl("analyze", tone, "--columns", "4"))


@pytest.mark.parametrize(
    "options, g",
    [
        ("--unit mg", 0.001),
        ("--unit m/s2", 1 / 9.80665),
        ("--unit V", 10),
        ("--unit mv --sensitivity 50", 0.02),
    ],
)
def test_units_are_turned_into_g(tone, options, g):
    assert analyze(tone, *options.split())[0]["values"]["rms_raw"] == near(g * RMS_OF_1G)


def test_twice_the_rate_halves_the_velocity(tone):
    assert analyze(tone, "--rate", 2 * RATE)[0]["values"]["iso10816"] == near(11.037 / 2)


def test_the_frequency_options_move_the_filters(tmp_path):
    path = write_wav(tmp_path / "700.wav", sine(1, 700, 8))
    usual = analyze(path)[0]["values"]
    moved = analyze(path, "--max-frequency", 500, "--highpass", 500)[0]["values"]
    assert usual["rms_raw"] == near(RMS_OF_1G) and usual["rms_high_frequency"] < 1e-3
    assert moved["rms_high_frequency"] == near(RMS_OF_1G) and moved["rms_raw"] < 1e-3


def test_integers_need_a_unit_and_tell_of_clipping(tmp_path):
    clipped = np.clip(sine(40000, 100), -32768, 32767)
    path = write_wav(tmp_path / "counts.wav", sine(16384, 100), clipped, kind=np.int16)
    assert "--unit g --full-scale" in refusal(ctl("analyze", path))
    half, over = analyze(path, "--unit", "g", "--full-scale", 16)
    assert half["values"]["rms_raw"] == near(8 * RMS_OF_1G) and "rms_raw" not in half["flags"]
    assert over["flags"]["rms_raw"] == ["clipped"]


def test_the_summary_is_the_median_of_the_cycles(tmp_path):
    path = write_wav(tmp_path / "rising.wav", sine(1, 100, 6) * np.linspace(0, 1, 6 * RATE) ** 3)
    frames = analyze(path, "--cycles")
    assert [frame["time"] for frame in frames] == approx(0.3 * np.arange(1, len(frames) + 1))
    assert frames[0]["flags"]["rms_raw"] == ["filling"]
    for name in ["rms_raw", "peak_high_frequency"]:
        values = [frame["values"][name] for frame in frames if frame["values"][name] is not None]
        assert analyze(path)[0]["values"][name] == approx(np.median(values), rel=1e-6)


def test_cycles_of_all_channels_come_in_the_order_of_time(tone):
    times = [frame["time"] for frame in analyze(tone, "--cycles")]
    assert len(times) == 3 * 13 and times == sorted(times)


def test_a_short_recording_is_flagged_and_a_tiny_one_fails(tmp_path):
    short = analyze(write_wav(tmp_path / "short.wav", sine(1, 100, 1)))[0]
    assert short["values"]["rms_raw"] == approx(RMS_OF_1G, rel=0.01)
    assert short["flags"]["rms_raw"] == ["short"]

    tiny = ctl("analyze", write_wav(tmp_path / "tiny.wav", sine(1, 100)[:10]))
    assert tiny.returncode == 1 and "too short" in tiny.stderr


def test_a_sample_that_is_no_number_is_told_and_spoils_no_median(tmp_path):
    samples = sine(1, 100, 8)
    samples[4 * RATE] = np.nan
    result = ctl("analyze", "--json", write_wav(tmp_path / "hole.wav", samples))
    summary = json_lines(result)[0]
    assert summary["values"]["rms_raw"] == near(RMS_OF_1G)
    assert summary["gap_cycles"] >= 5 and "not numbers" in result.stderr


def test_a_bearing_band_follows_the_speed(tmp_path):
    path = write_wav(tmp_path / "bearing.wav", sine(1, 4000) * (1 + sine(0.5, 87)))
    values = analyze(path, "--rpm", 1740, "--bearing-orders", "3,5,2,0.4")[0]["values"]
    assert values["fault_outer"] == near(0.5 * RMS_OF_1G)
    assert values["fault_inner"] < 1e-3


def test_a_configuration_gives_names_inputs_bands_and_speeds(tone, tmp_path):
    config = tmp_path / "vibmon.conf"
    config.write_text(
        """sources = ({ name = "adc"; type = "iio"; device = "ad7768-1"; });
        speeds = ({ name = "motor"; rpm = 3000; },
                  { name = "pump"; follows = "motor"; ratio = 0.5; });
        channels = ({ name = "pump_de"; source = "adc"; input = 2; speed = "pump";
          bands = ({ name = "vanes"; signal = "acc_raw"; order = 4; tolerance = 3; }); });"""
    )
    (channel,) = analyze(tone, "--config", config)
    assert (channel["group"], channel["rpm"]) == ("pump_de", 1500)
    assert channel["values"]["vanes"] == near(2 * RMS_OF_1G)
    assert analyze(tone, "--config", config, "--rpm", 1000)[0]["values"]["vanes"] < 1e-3


def test_a_bad_file_is_named_and_the_others_are_still_analysed(tone, tmp_path):
    cut = tmp_path / "cut.wav"
    cut.write_bytes(tone.read_bytes()[:-5000])
    result = ctl("analyze", "--json", cut, tmp_path / "absent.wav", tone, "--columns", "1")
    assert result.returncode == 1
    assert json.loads(result.stdout)["file"] == str(tone)
    assert "cut.wav: the file is cut short" in result.stderr
    assert "absent.wav: cannot open it" in result.stderr


def test_a_recording_may_come_through_a_pipe(tone):
    command = [VIBMONCTL, "analyze", "--json", "--columns", "1", "/dev/stdin"]
    output = subprocess.check_output(command, input=tone.read_bytes(), timeout=120)
    assert json.loads(output)["values"] == analyze(tone)[0]["values"]


def test_any_file_name_gives_valid_json(tone):
    path = tone.rename(tone.with_name(os.fsdecode(b'S\xfcd "1"\n.wav')))
    assert analyze(path)[0]["file"].endswith('S\ufffdd "1"\n.wav')
