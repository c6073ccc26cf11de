"""Files as their instruments saved them, against the same samples read by NumPy."""

import numpy as np
import pytest
from pytest import approx
from scipy.io import wavfile
from table_rig import analyze, expect_refusal

from harness.programs import json_lines, recording

G = 9.80665

# The options, the rate, what NumPy needs, and what turns each column into g
READ = {
    "crystal_edm_REC3603_ch2.txt": ("", 25600, {"skip_header": 16, "usecols": [1]}, 1),
    "labview_3ch.lvm": ("", 1024, {"skip_header": 22}, [1, 1 / G, 1 / G]),
    "ims_2004.02.17.07.42.39": ("--rate 20480 --unit g", 20480, {}, 1),
    "femto_comma_acc_02790.csv": (
        "--rate 25600 --unit g --columns 5,6",
        25600,
        {"delimiter": ",", "usecols": [4, 5]},
        1,
    ),
    "adxl345_counts.csv": (
        "--rate 1600 --unit mg --full-scale 3.9",
        1600,
        {"delimiter": ","},
        0.0039,
    ),
}
REFUSED = {
    "ims_2004.02.17.07.42.39": ["give --rate", "give --unit"],
    "femto_comma_acc_02790.csv": ["give --columns, such as 5,6", "give --rate", "give --unit"],
    "adxl345_counts.csv": ["give --rate", "--full-scale"],
    "missing_cells.csv": ["line 2: a sample is missing", "line 1106", "give --rate", "give --unit"],
    "semicolon_decimal_comma_displacement.csv": ['"Messwert {1} [mm]" (a displacement)'],
}


@pytest.mark.parametrize("name", READ)
def test_it_gives_the_values_of_its_samples(tmp_path, name):
    options, rate, layout, to_g = READ[name]
    path = recording(f"as-saved/{name}")
    samples = np.genfromtxt(path, **layout) * to_g
    wavfile.write(tmp_path / "same.wav", rate, samples.astype(np.float32))
    expected = json_lines(analyze(tmp_path / "same.wav"))
    summaries = json_lines(analyze(path, *options.split()))
    assert len(summaries) == len(expected)
    for summary, same in zip(summaries, expected):
        assert (summary["rate"], summary["time"]) == (rate, same["time"])
        assert summary["values"] == approx(same["values"], rel=1e-3, abs=1e-4)


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused_with_cause_and_cure(name):
    expect_refusal(analyze(recording(f"as-saved/{name}")), *REFUSED[name])


def test_ten_rows_of_labview_are_understood_and_too_few():
    result = analyze(recording("as-saved/labview_decimal_comma.lvm"))
    assert result.returncode == 1 and "too short" in result.stderr
    assert "decimal commas, rows from line 24; 25600 Hz" in result.stderr
    assert '2 "Excitation (Trigger)" (a force)' in result.stderr


def test_missing_cells_and_a_pause_are_gaps():
    result = analyze(recording("as-saved/missing_cells.csv"), "--rate", 442, "--unit", "m/s2")
    summaries = json_lines(result)
    assert [summary["heading"] for summary in summaries] == ["X", "Y", "Z"]
    assert all(summary["gap_cycles"] > 0 for summary in summaries)
    assert "jumps by 40002" in result.stderr


def test_a_phone_s_slow_clock_is_taken_as_it_is():
    path = recording("as-saved/phyphox_comma.csv")
    table = np.genfromtxt(path, delimiter=",", skip_header=1)
    summaries = json_lines(analyze(path))
    assert len(summaries) >= 3
    assert summaries[0]["rate"] == pytest.approx((len(table) - 1) / np.ptp(table[:, 0]), rel=1e-3)
    assert summaries[0]["rate"] < 100 and summaries[0]["values"]["rms_raw"] > 0
