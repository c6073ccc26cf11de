"""The same samples give the same values, however they were saved."""

import itertools
import os
import pty
import random
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx
from scipy.io import wavfile
from table_rig import RATE, SINE, TIMES, analyze, commas, expect_sine, rows, save

from harness.daemon import Daemon
from harness.programs import VIBMONCTL, json_lines, run

PLAIN = rows("{t:.7f},{g:.6f}")
ALONE = rows("{g:.6f}")
LABVIEW = [
    "LabVIEW Measurement\t",
    "Separator\tTab",
    "Time\t09:18:09,71763",
    "***End_of_Header***\t",
    "\t",
    "Channels\t1\t",
    "Y_Unit_Label\tm/s^2\t",
    "X_Dimension\tTime\t",
    "Delta_X\t0,000390625\t",
    "***End_of_Header***\t\t",
    "X_Value\tUntitled\tComment",
]
FORMS = {
    "commas": ["Time (s),x (g)", *PLAIN],
    "semicolons": ["Zeit [ms];a [m/s²]", *commas(rows("{ms:.4f};{a:.5f}"))],
    "tabs": ["t/s\tacc_mg", *rows("{t:.7e}\t{mg:.3f}")],
    "bars": ["time | x in g", *rows("{t:.7f} | {g:.6f}")],
    "aligned": ["  Time (s)   Acc (g)", *rows("{t:12.7f} {g:11.6f}")],
    "spaces and decimal commas": ["t[s] x[g]", *commas(rows("{t:.7f} {g:.6f}"))],
    "quoted decimal commas": [
        '"Time (s)","x, ""DE"" (g)"',
        *(line.replace(";", ",") for line in commas(rows('"{t:.7f}";"{g:.6f}"'))),
    ],
    "one column": ["Sample rate: 2.56 kHz", "Pump 7, drive end (g)", *ALONE],
    "one column of decimal commas": ["Abtastrate: 2560 Hz", "Einheit: g", *commas(ALONE)],
    "comments": ["# fs=2560", "# unit = g", *ALONE],
    "commented headings": ["# time (s),x (g)", *PLAIN],
    "step in ms": ["Sample interval (ms);0,390625", "x (g)", *commas(ALONE)],
    "titles": ["Pump 7,", "2024,", ",", "Time (s),x (g)", "", *PLAIN, ",", ""],
    "row of units": ["Time,Acceleration", "ms,m/s2", *rows("{ms:.4f},{a:.5f}")],
    "table of settings": ["Serial,Gain", "1234,10", "", "Time (s),x (g)", *PLAIN],
    "rule": ["Time (s),x (g)", "-----,-----", *PLAIN],
    "separator at the end": ["sep=;", "t (s);x (g);", *rows("{t:.7f};{g:.6f};")],
    "blank rows": ["t (s),x (g)", *PLAIN[:900], "", ",", *PLAIN[900:]],
    "headings again": ["t (s),x (g)", *PLAIN[:900], "t (s),x (g)", *PLAIN[900:]],
    "footer": ["t (s),x (g)", *PLAIN, "Mean,0.0"],
    "counter and text": [",time,state,x (g),T (°C)", *rows("{n},{t:.7f},ok,{g:.6f},21.5")],
    "minus signs": ["t (s),x (g)", *(line.replace("-", "\u2212") for line in PLAIN)],
    "rounded times": ["t (s),x (g)", *rows("{t:.3f},{g:.6f}")],
    "whole milliseconds": ["t_ms,x (g)", *rows("{ms:.0f},{g:.6f}")],
    "times of four digits": ["t (s),x (g)", *rows("{t:.4g},{g:.6f}", TIMES + 8.01)],
    "seconds since 1970": ["timestamp,x (g)", *rows("{t:.6f},{g:.6f}", TIMES + 1.7e9)],
    "dates": ["when,x (g)", *rows("2024-03-01T12:00:{t:09.6f}Z,{g:.6f}")],
    "minutes": ["Time,x (g)", *rows("07:{t:09.6f},{g:.6f}")],
    "prose": ["Taken at a sample rate of 2560 Hz", "Vertical units,g", *ALONE],
    "midnight": [
        "when;x (g)",
        *commas(rows("23:59:{t:09.6f};{g:.6f}", TIMES[:RATE] + 59)),
        *commas(rows("00:00:{t:09.6f};{g:.6f}", TIMES[:RATE])),
    ],
    "labview": [*LABVIEW, *commas(rows("\t{a:.5f}"))],
    "labview with times": [*LABVIEW, *commas(rows("{t:.6f}\t{a:.5f}"))],
}


@pytest.fixture(scope="module")
def from_wav(tmp_path_factory):
    path = tmp_path_factory.mktemp("wav") / "sine.wav"
    wavfile.write(path, RATE, SINE.astype(np.float32))
    return json_lines(analyze(path))[0]["values"]


@pytest.mark.parametrize("form", FORMS)
def test_a_table_gives_the_values_of_the_wav(tmp_path, from_wav, form):
    (summary,) = expect_sine(analyze(save(tmp_path, FORMS[form])))
    assert summary["values"] == approx(from_wav, rel=1e-4, abs=1e-5)
    assert summary["gap_cycles"] == 0


ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]


@pytest.mark.parametrize("encoding, end", itertools.product(ENCODINGS, ["\r\n", "\r"]))
def test_encodings_and_line_ends_change_nothing(tmp_path, encoding, end):
    path = save(tmp_path, ["t (µs)\tSüd (m/s²)", *rows("{ms:.3f}e3\t{a:.5f}")], encoding, end)
    assert expect_sine(analyze(path, "--columns", "Süd"))[0]["heading"] == "Süd (m/s²)"


@pytest.mark.parametrize("seed", range(12))
def test_random_layouts_give_the_rate_and_the_values(tmp_path, seed):
    choose = random.Random(seed).choice
    rate = choose([2048, 2560, 3200, 6667, 12000, 12800])
    times = np.arange(2 * rate) / rate
    separator = choose([",", ";", "\t", " ", ", "])
    jitter = np.random.default_rng(seed).uniform(-0.2, 0.2, len(times)) / rate * choose([0, 1])
    form = choose(["{t:.5f}", "{t:.6e}", "{t!r}"]) + separator + choose(["{g:+.5f}", "{g:.5E}"])
    lines = rows(form, (times + jitter + choose([0, -1, 50])).tolist(), np.sin(200 * np.pi * times))
    if "," not in separator and choose([False, True]):
        lines = commas(lines)
    title = choose([[], ["Run 12"], ["Date: 2024-03-01", "", "Gain 10"]])
    expect_sine(analyze(save(tmp_path, [*title, f"t(s){separator}x(g)", *lines])), rate)


def test_what_was_inferred_goes_to_standard_error(tmp_path):
    told = analyze(save(tmp_path, ["Pumpe 7", *FORMS["semicolons"]])).stderr
    assert "semicolons between columns, decimal commas, rows from line 3" in told
    assert '2560 Hz from the times in column 1; column 2 "a [m/s' in told


def test_each_column_has_its_own_unit_and_is_chosen_by_name_or_number(tmp_path):
    lines = rows("{t:.7f},{g:.6f},{a:.5f},{g:.6f}e-1,{mg:.3f}")
    path = save(tmp_path, ["t (s),x (g),y (m/s^2),z (V),lift (mm)", *lines])
    expect_sine(analyze(path), channels=3)
    chosen = expect_sine(analyze(path, "--columns", "Z, 2,ch2"), channels=3)
    assert [summary["column"] for summary in chosen] == [4, 2, 3]


def test_counts_take_their_worth_from_the_full_scale(tmp_path):
    path = save(tmp_path, rows("{mg:.0f}, {mg:.0f}", samples=4 * SINE))
    expect_sine(analyze(path, "--rate", RATE, "--unit", "mg", "--full-scale", 0.25), channels=2)


def test_the_numbers_that_pandas_gives_its_columns_are_no_samples(tmp_path):
    path = save(tmp_path, [",0", *rows("{n},{g:.6f}")])
    assert expect_sine(analyze(path, "--rate", RATE, "--unit", "g"))[0]["time"] == approx(2, 1e-4)


def test_several_files_give_a_row_each(tmp_path):
    paths = []
    for peak in [0.1, 0.2, 0.5]:
        path = save(tmp_path, ["t (s),x (g)", *rows("{t:.7f},{g:.6f}", samples=peak * SINE)])
        paths.append(path.rename(tmp_path / f"{peak}.csv"))
    result = run(VIBMONCTL, "analyze", *paths, "--machine-group", 2, "--support", "rigid")
    table = [line.split() for line in result.stdout.splitlines()[1:]]
    assert [row[0] for row in table] == [str(path) for path in paths]
    assert [float(row[2]) for row in table] == approx([1.1037, 2.2074, 5.5185], rel=2e-3)
    assert [row[7] for row in table] == ["A", "B", "D"]
    assert result.stderr.count("a text table") == 1


def test_the_file_source_reads_a_table_in_a_loop(tmp_path):
    path = save(tmp_path, ["t (s);x (g);y (mg)", *commas(rows("{t:.7f};0;{mg:.3f}"))], "utf-16")
    config = f"""
        sources = ({{ name = "tape"; type = "file"; path = "{path}"; columns = "y";
                     loop = true; pace = 10; }});
        channels = ({{ name = "pump"; source = "tape"; }});"""
    with Daemon(config) as daemon:
        daemon.wait_for_value("pump.iso10816")
        assert daemon.read("pump.iso10816")[0] == approx(11.037, rel=2e-3)


def peak_memory_kb(path):
    """A child starts with its parent's peak, so a small process stands between."""
    measure = (
        "import os, sys; print(os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], {}), 0)[2][2])"
    )
    result = run(sys.executable, "-S", "-c", measure, VIBMONCTL, "analyze", path, "--rate", 10**6)
    assert "rms_raw" in result.stdout
    return int(result.stdout.split()[-1])


def long_table(folder, megabytes):
    path = folder / f"{megabytes}.csv"
    path.write_text("x (g)\n" + "0.1234567\n-0.123456\n" * 50_000 * megabytes)
    return path


def test_memory_does_not_grow_with_the_file(tmp_path):
    small = peak_memory_kb(long_table(tmp_path, 1))
    assert peak_memory_kb(long_table(tmp_path, 30)) < small + 4000


def test_a_terminal_gets_a_progress_bar_that_goes_away(tmp_path):
    """The output is held up for longer than the bar waits."""
    master, slave = pty.openpty()
    path = save(tmp_path, ["x (g)", *ALONE * 2])
    command = [VIBMONCTL, "analyze", path, "--rate", "250", "--cycles"]
    options = {"stdout": subprocess.PIPE, "env": {**os.environ, "TERM": "xterm"}}
    with subprocess.Popen(command, stderr=slave, **options) as process:
        process.stdout.read(1)
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(0.5)
        process.stdout.read()
    screen = os.read(master, 65536)
    os.close(master)
    os.close(slave)
    assert b"analysing [#" in screen and screen.endswith(b"\r\x1b[K")
