"""Tables that are unclear or faulty: a question, an error or a warning, and never silence."""

import numpy as np
import pytest
from pytest import approx
from table_rig import RATE, SINE, TIMES, analyze, commas, expect_refusal, expect_sine, rows, save

from harness.daemon import Daemon
from harness.programs import VIBMONCTL, json_lines, run, wait_for

HEADINGS = "t (s),x (g),y (g)"
FORM = "{t:.7f},{g:.6f},{g:.6f}"
ALONE = rows("{g:.6f}")
LONG_TIMES = np.arange(6 * RATE) / RATE
LONG_SINE = np.tile(SINE, 3)
GIVE_RATE = f"--rate {RATE}"

# The lines, what the refusal says, and the options that cure it
UNCLEAR = {
    "no rate": (["x (g)", *ALONE], "states no rate: give --rate", GIVE_RATE),
    "no unit": (["t (s),x", *rows("{t:.7f},{g:.6f}")], "give --unit", "--unit g"),
    "vertical": (["t (s),acc_v", *rows("{t:.7f},{g:.6f}")], "give --unit", "--unit g"),
    "place": (["t (s),Sensor G", *rows("{t:.7f},{g:.6f}")], "give --unit", "--unit g"),
    "time of no unit": (["time,x (g)", *rows("{ms:.4f},{g:.6f}")], "2560 Hz in milli", GIVE_RATE),
    "counter": (["n,x (g)", *rows("{n},{g:.6f}")], "may count rows", GIVE_RATE),
    "coarse times": (["t (s),x (g)", *rows("{t:.0f},{g:.6f}")], "too coarse", GIVE_RATE),
    "rounded step": (["dt: 0.00039", "x (g)", *ALONE], "from 2532 to 2597 Hz", GIVE_RATE),
    "two rates": (["fs=2560", "fs=5120", "x (g)", *ALONE], "different rates", GIVE_RATE),
    "header against times": (
        ["Sample rate,2000", "t (s),x (g)", *rows("{t:.7f},{g:.6f}")],
        "line 1 states 2000 Hz, but the times in column 1 give 2560 Hz",
        GIVE_RATE,
    ),
    "changing rate": (
        ["t (s),x (g)", *rows("{t:.7f},{g:.6f}", TIMES + 0.1 * TIMES**2)],
        "its rate changes",
        GIVE_RATE,
    ),
    "clock in columns": (
        rows("17,24,{ms:.1f},{g:.6f}"),
        "give --columns, such as 4",
        f"--columns 4 --unit g {GIVE_RATE}",
    ),
    "thousands": (
        ["t (s)\tx (mg)", *rows("{t:.7e}\t{mg:,.0f}")],
        "may mark decimals or thousands",
        None,
    ),
    "displacement": (["t (s),x (mm)", *rows("{t:.7f},{g:.6f}")], "(a displacement)", None),
    "spectrum": (["f (Hz),x (g)", *rows("{n},{g:.6f}")], "it is a spectrum", None),
    "headings alone": ([HEADINGS], "no rows of numbers", None),
    "samples in a row": ([",".join(ALONE[:2000])], "one below the other", None),
    "endless line": ([",".join(ALONE * 2)], "line 1 is longer than", None),
    "workbook": (["PK\x03\x04\x14\0"], "neither a sound file nor a text table", None),
}


@pytest.mark.parametrize("case", UNCLEAR)
def test_what_is_unclear_is_refused_with_the_cure(tmp_path, case):
    lines, words, cure = UNCLEAR[case]
    path = save(tmp_path, lines)
    expect_refusal(analyze(path), words)
    if cure:
        expect_sine(analyze(path, *cure.split()))


def test_a_comma_that_may_be_either_needs_the_option(tmp_path):
    path = save(tmp_path, commas(rows("{mg:.1f}", samples=SINE + 2)))
    options = ["--rate", RATE, "--unit", "mg"]
    expect_refusal(analyze(path, *options), "line 1", "--decimal-mark")
    expect_sine(analyze(path, *options, "--decimal-mark", "comma"))
    assert len(json_lines(analyze(path, *options, "--decimal-mark", "point"))) == 2


def test_no_option_turns_a_displacement_into_g(tmp_path):
    path = save(tmp_path, UNCLEAR["displacement"][0])
    expect_refusal(analyze(path, "--unit", "g"), "no column is acceleration")
    expect_refusal(analyze(path, "--unit", "g", "--columns", 2), "is a displacement")


def test_a_wrong_column_gets_the_list_of_those_there_are(tmp_path):
    path = save(tmp_path, ["t (s),x (g),x (mg)", *rows(FORM)])
    expect_refusal(analyze(path, "--columns", "z"), 'no column z; give --columns from 1 "t (s)"')
    expect_refusal(analyze(path, "--columns", "x"), "both named")
    expect_refusal(analyze(path, "--columns", "1"), "is time")
    expect_refusal(analyze(path, "--columns", "2,ch1"), "twice")


@pytest.mark.parametrize("line", [2, 3, 700, 2 * RATE + 1])
@pytest.mark.parametrize(
    "row, words",
    [
        ("{t:.7f},#VALUE!,0", ', column 2: "#VALUE!" is not a number'),
        ("{t:.7f},0,1.2.3", ', column 3: "1.2.3" is not a number'),
        ("{t:.7f},(0.5),0.5 g", ', column 2: "(0.5)" is not a number'),
        ("{t:.7f},1e99,0", ', column 2: "1e99" is too large'),
        ('{t:.7f},0.5,"0,5"', ', column 3: "0,5" has a comma'),
        ("{t:.7f},0,5,0,5", " has 5 cells where the other rows have 3"),
        ("{t:.7f},0.5", " has 2 cells"),
        ("0.1.,0.5,0.5", ', column 1: "0.1." is not a number'),
        ("#REF!,0.5,0.5", ', column 1: "#REF!" is not a number'),
        ("about 0,0.5,0.5", ', column 1: "about 0" is not a number'),
    ],
)
def test_a_bad_row_is_named_wherever_it_is(tmp_path, line, row, words):
    lines = [HEADINGS, *rows(FORM)]
    lines[line - 1] = row.format(t=TIMES[line - 2])
    expect_refusal(analyze(save(tmp_path, lines, end="\r\n")), f"line {line}{words}")


def test_marked_thousands_do_not_make_the_decimal_comma_a_separator(tmp_path):
    lines = commas(rows("{t:.7f};{mg:_.2f}", samples=2 * SINE))
    path = save(tmp_path, ["t (s);x (mg)", *(line.replace("_", ".") for line in lines)])
    expect_refusal(analyze(path), 'line 5, column 2: "1.3', "is not a number")


def test_text_among_the_rows_is_no_footer(tmp_path):
    path = save(tmp_path, ["x (g)", *ALONE[:50], "overload", *ALONE[50:]])
    expect_refusal(analyze(path, "--rate", RATE), 'line 52, column 1: "overload"')


def test_a_last_row_that_was_cut_off_is_left_out(tmp_path):
    path = save(tmp_path, [HEADINGS, *rows(FORM)])
    path.write_text(path.read_text() + "2.00")
    result = analyze(path)
    expect_sine(result, channels=2)
    assert f"line {2 * RATE + 2} and any below it" in result.stderr


@pytest.mark.parametrize("cell", ["", "NaN", "#N/A"])
def test_a_missing_sample_is_a_gap_in_its_column_alone(tmp_path, cell):
    lines = [HEADINGS, *rows(FORM, LONG_TIMES, LONG_SINE)]
    lines[7000] = f"{LONG_TIMES[6999]:.7f},{cell},{LONG_SINE[6999]:.6f}"
    result = analyze(save(tmp_path, lines))
    holed, whole = expect_sine(result, channels=2)
    assert holed["gap_cycles"] > 0 and whole["gap_cycles"] == 0
    assert "line 7001: a sample is missing" in result.stderr


@pytest.mark.parametrize("options", ["", GIVE_RATE])
@pytest.mark.parametrize("row", [100, 9000])
@pytest.mark.parametrize(
    "time, lost", [("{t:.7f}", 1), ("{t:.7f}", 1e6), ("{t:.7f}", -90), ("{t:.3f}", 6)]
)
def test_a_jump_in_time_is_a_gap_and_leaves_the_rate_alone(tmp_path, options, row, time, lost):
    times = LONG_TIMES + (np.arange(len(LONG_TIMES)) >= row) * lost / RATE
    lines = rows(time + ",{g:.6f}", times, np.sin(200 * np.pi * times))
    result = analyze(save(tmp_path, ["t (s),x (g)", *lines]), *options.split())
    assert expect_sine(result)[0]["gap_cycles"] > 0
    assert f"line {row + 2}: column 1 jumps" in result.stderr


def test_one_lost_row_is_seen_in_whole_milliseconds_and_in_a_counter(tmp_path):
    for heading in ["t (ms)", "sample"]:
        lines = [f"{heading},x (g)", *rows("{n},{g:.6f}", LONG_TIMES, LONG_SINE)]
        del lines[5000]
        assert "line 5001: column 1 jumps by 2" in analyze(save(tmp_path, lines)).stderr


def test_rows_that_are_lost_all_the_time_give_no_value(tmp_path):
    lines = [line for n, line in enumerate(rows(FORM)) if n % 20]
    result = analyze(save(tmp_path, [HEADINGS, *lines]))
    assert result.returncode == 1 and "(the first of 255)" in result.stderr
    assert "2560 Hz" in result.stderr and "every window holds a gap" in result.stderr


def test_strong_jitter_is_told(tmp_path):
    times = TIMES + np.random.default_rng(1).uniform(-0.4, 0.4, len(TIMES)) / RATE
    result = analyze(save(tmp_path, [HEADINGS, *rows(FORM, times)]))
    assert expect_sine(result, channels=2)[0]["gap_cycles"] == 0
    assert "the steps in column 1 vary" in result.stderr


def test_a_labview_segment_is_a_gap_and_may_not_change_the_rate(tmp_path):
    def segment(start, step):
        header = ["Channels\t1\t", f"X0\t{start}\t", f"Delta_X\t{step}\t", "Y_Unit_Label\tg\t"]
        return [*header, "***End_of_Header***", "X_Value\tx\tComment", *rows("\t{g:.6f}")]

    first = ["LabVIEW Measurement\t", *segment(0, 1 / RATE)]
    result = analyze(save(tmp_path, [*first, *segment(60, 1 / RATE)]))
    assert expect_sine(result)[0]["time"] == approx(4, abs=1e-3)
    assert "a new header comes before this row" in result.stderr
    expect_refusal(analyze(save(tmp_path, [*first, *segment(60, 0.001)])), "Delta_X")


def test_a_table_cannot_come_through_a_pipe():
    result = run(VIBMONCTL, "analyze", "/dev/stdin", input="\n".join(ALONE))
    expect_refusal(result, "save it as a file")


def test_the_file_source_asks_for_keys_and_warns_in_its_status(tmp_path):
    def message_with(settings, words):
        source = f'name = "tape"; type = "file"; path = "{path}"; loop = true; {settings}'
        config = f'sources = ({{ {source} }}); channels = ({{ name = "a"; source = "tape"; }});'
        with Daemon(config) as daemon:
            wait_for(lambda: words in str(daemon.status()["sources"][0]["message"]), words)

    path = save(tmp_path, ["x (g)", *ALONE[:10], "NaN", *ALONE[10:]])
    message_with("", "states no rate: give `rate`")
    message_with("rate = 2560;", "line 12: a sample is missing")
