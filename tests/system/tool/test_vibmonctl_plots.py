"""spectrum and waveform against the real daemon."""

import io
import re

import numpy as np
import pytest
from pytest import approx
from scipy.io import wavfile
from tool_rig import ASCII, UTF8, refusal

RAW_RATE = 5156.25


def read_csv(result):
    assert result.returncode == 0, result.stderr
    return np.genfromtxt(io.StringIO(result.stdout), delimiter=",", names=True)


class Picture:
    """Reads a plot as a person does: by the marks on its axes."""

    def __init__(self, text):
        lines = text.splitlines()
        axis = next(i for i, line in enumerate(lines) if re.match(r" +(└|\+[-+])", line))
        self.rows = [line.ljust(80) for line in lines[3:axis]]
        ticks = [tick.start() for tick in re.finditer("[┬+]", lines[axis]) if tick.start() > 9]
        self.x = np.poly1d(np.polyfit(ticks, list(map(float, lines[axis + 1].split()[1:])), 1))
        self.marks = {i: float(row[:8]) for i, row in enumerate(self.rows) if row[:8].strip()}

    def y(self, row, scale=lambda value: value):
        return np.polyval(np.polyfit(list(self.marks), scale([*self.marks.values()]), 1), row)

    def find(self, pattern):
        """The row and the column of each match in the plot's area."""
        search = re.compile(pattern).finditer
        return [(i, hit.start()) for i, row in enumerate(self.rows) for hit in search(row, 10)]


def test_the_strongest_lines_are_the_sines(pump):
    lines = pump.json("spectrum", "pump", "--lines", 2)[0]["spectrum"]["lines"]
    assert lines == [
        approx({"frequency": 100, "order": 4, "amplitude": 1}, rel=3e-3),
        approx({"frequency": 730, "order": 29.2, "amplitude": 0.25}, rel=3e-3),
    ]


def test_velocity_is_in_mm_per_s_and_orders_need_a_speed(pump):
    spectrum = pump.json("spectrum", "fan", "--signal", "vel_raw")[0]["spectrum"]
    assert spectrum["unit"] == "mm/s"
    assert spectrum["lines"][0]["amplitude"] == approx(2 * 9806.65 / (2 * np.pi * 50), rel=3e-3)
    assert spectrum["lines"][0]["order"] is None


def test_a_range_limits_the_values_and_the_lines(pump):
    table = read_csv(pump.ctl("spectrum", "pump", "--csv", "--from", 700, "--to", 800))
    step = RAW_RATE / 8192
    assert table["frequency_hz"] == approx(np.arange(np.ceil(700 / step), 800 / step) * step)
    assert np.sqrt(np.sum(table["amplitude_g"] ** 2) / 1.5) == approx(0.25, rel=3e-3)

    spectrum = pump.json("spectrum", "pump", "--from", 700)[0]["spectrum"]
    assert spectrum["start"] == approx(table["frequency_hz"][0])
    assert spectrum["lines"][0]["frequency"] == approx(730, abs=0.01)


def test_a_range_outside_the_buffer_is_refused(pump):
    assert "ends at 2000 Hz" in refusal(pump.ctl("spectrum", "pump", "--to", 2400))
    assert "runs from 0 to 1.58" in refusal(pump.ctl("waveform", "pump", "--from", 5))


@pytest.mark.parametrize("environment", [UTF8, ASCII], ids=["utf8", "ascii"])
def test_the_spectrums_bars_stand_where_its_axes_say(pump, environment):
    text = pump.ctl("spectrum", "pump", "--lines", 2, env=environment).stdout
    picture = Picture(text)
    for number, frequency, amplitude in [("1", 100, 1), ("2", 730, 0.25)]:
        ((row, column),) = picture.find(number)
        assert picture.x(column) == approx(frequency, abs=2000 / 69)
        assert picture.y(row + 2) <= amplitude <= picture.y(row)
    assert re.search(r"1 +100\.00 +4\.000 ", text)


def test_the_logarithmic_scale_has_true_marks(pump):
    picture = Picture(pump.ctl("spectrum", "pump", "--log", "--lines", 2).stdout)
    ((row, _),) = picture.find("2")
    assert picture.y(row + 2, np.log10) <= np.log10(0.25) <= picture.y(row + 1, np.log10)


@pytest.mark.parametrize("environment", [UTF8, ASCII], ids=["utf8", "ascii"])
def test_the_waveforms_curve_has_the_sines_height_and_period(pump, environment):
    picture = Picture(pump.ctl("waveform", "fan", "--to", 0.1, env=environment).stdout)
    rows = [row for row, _ in picture.find(r"\S")]
    half_a_row = (picture.y(0) - picture.y(1)) * 0.51
    assert [picture.y(min(rows)), picture.y(max(rows))] == approx([2, -2], abs=half_a_row)
    crests = [column for row, column in picture.find(r"\S+") if row == min(rows) + 1]
    crests = [b for a, b in zip(crests, crests[1:]) if b - a > 6]
    assert np.mean(np.diff(picture.x(crests))) == approx(0.02, rel=0.15)


@pytest.mark.parametrize("line", ["spectrum pump", "spectrum fan --log", "waveform pump"])
def test_a_plot_fits_80_by_24_and_can_do_with_ascii(pump, line):
    lines = pump.ctl(*line.split(), env=ASCII).stdout.splitlines()
    assert 20 <= len(lines) <= 22 and max(map(len, lines)) <= 80
    assert "".join(lines[1:]).isascii()


def test_a_waveform_reproduces_the_values_of_its_frame(pump):
    (frame,) = pump.json("waveform", "pump")
    samples = np.array(frame["waveform"]["values"])
    assert (len(samples), frame["waveform"]["step"]) == (8192, approx(1 / RAW_RATE))
    assert np.sqrt(np.mean(samples**2)) == approx(frame["values"]["rms_raw"], rel=1e-5)
    assert np.abs(samples).max() == approx(frame["values"]["peak_raw"], rel=1e-5)


def test_a_waveform_is_saved_as_csv_or_wav(pump, tmp_path):
    table = read_csv(pump.ctl("waveform", "fan", "--csv", "--from", 0.5, "--to", 1))
    assert table["time_s"] == approx(np.arange(2579, 5157) / RAW_RATE)
    assert table["acceleration_g"].max() == approx(2, rel=0.01)

    assert pump.ctl("waveform", "fan", "--wav", tmp_path / "fan.wav").returncode == 0
    with pytest.warns(wavfile.WavFileWarning):  # of the PEAK chunk
        rate, samples = wavfile.read(tmp_path / "fan.wav")
    assert (rate, len(samples)) == (5156, 8192)
    assert samples.std() == approx(2**0.5, rel=2e-3)
    refused = refusal(pump.ctl("waveform", "fan", "--wav", tmp_path / "no/a.wav"))
    assert "cannot write it (No such file or directory)" in refused
