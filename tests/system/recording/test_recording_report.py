"""The page of analyze --report."""

import os
import re
from html.parser import HTMLParser

import numpy as np
import pytest
from pytest import approx
from scipy.io import wavfile
from table_rig import SINE, analyze, rows, save

from harness.programs import json_lines

RATE = 25600
BEARING = ["--rpm", 1500, "--bearing-orders", "3.585,5.415,2.357,0.398"]
OUTER_HZ = 25 * 3.585
ZONES = ["--machine-group", 2, "--support", "rigid"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.source = path.read_text(encoding="utf-8")
        self.elements = []
        self.text = ""
        self.feed(self.source)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


class Plot:
    """Reads a figure as a person does: against the marks on its axes."""

    def __init__(self, page, title):
        self.source = page.source.split(f"<h3>{title}</h3>")[1].split("</figure>")[0]
        self.x = self.scale(r'class=x style="left:([\d.]+)%">([\d.]+)')
        self.y = self.scale(r'bottom:([\d.]+)%"><span>([-\d.]+)')

    def scale(self, pattern):
        return np.poly1d(np.polyfit(*np.array(re.findall(pattern, self.source), float).T, 1))

    def peak(self):
        points = re.search('points="(.*?)"', self.source)[1].split()
        x, y = min((tuple(map(int, point.split(","))) for point in points), key=lambda xy: xy[1])
        return self.x(x / 12), self.y(100 - y / 10)

    def marks(self, lane):
        row = self.source.split(f"<b>{lane}</b>")[1].split("</div>")[0]
        return [self.x(float(left)) for left in re.findall(r"left:([\d.]+)%", row)]


def machine(folder, impact_g):
    """3 mm/s of imbalance, noise, and an outer race's impacts that ring at 3.4 kHz."""
    times = np.arange(6 * RATE) / RATE
    since = times % (1 / OUTER_HZ)
    samples = impact_g * np.exp(-800 * since) * np.sin(2 * np.pi * 3400 * since)
    samples += 3e-3 * 2**0.5 * 2 * np.pi * 25 / 9.80665 * np.sin(2 * np.pi * 25 * times)
    samples += np.random.default_rng(1).normal(0, 0.02, len(times))
    wavfile.write(folder / "pump.wav", RATE, samples.astype(np.float32))
    return folder / "pump.wav"


def report(path, *options):
    page = path.parent / "report.html"
    json_lines(analyze(path, "--report", page, *options))
    return Page(page)


@pytest.fixture(scope="module")
def damaged(tmp_path_factory):
    return report(machine(tmp_path_factory.mktemp("report"), 1), *BEARING, *ZONES)


def test_it_has_the_verdict_its_evidence_and_the_zone(damaged):
    assert "Outer race damaged" in damaged.text and "Lines of the outer race" in damaged.text
    assert float(re.search(r"Zone C: ([\d.]+) mm/s", damaged.text)[1]) == approx(3, rel=0.01)
    assert "group 2 on a rigid support" in damaged.text


def test_the_plots_and_their_marks_are_true_to_their_axes(damaged):
    envelope = Plot(damaged, "Envelope spectrum")
    assert envelope.peak()[0] == approx(OUTER_HZ, abs=1)
    assert envelope.marks("outer") == approx(OUTER_HZ * np.arange(1, 5), rel=2e-3)
    assert envelope.marks("ball")[0] == approx(2 * 25 * 2.357, rel=2e-3)
    hz, mm_per_s = Plot(damaged, "Velocity spectrum").peak()
    # Between two lines, a Hann window reads up to 15 % low.
    assert hz == approx(25, abs=1) and 0.85 < mm_per_s / (3 * 2**0.5) < 1.01


def test_it_needs_no_other_file(damaged):
    assert not {"script", "link", "img", "iframe"} & {tag for tag, _ in damaged.elements}
    assert not re.search(r"https?:|url\(|@import|src=", damaged.source)


def test_only_an_examined_bearing_looks_healthy(tmp_path):
    def bearing_card(page):
        return next(a["class"] for _, a in page.elements if a.get("class", "").startswith("card"))

    path = machine(tmp_path, 0)
    assert bearing_card(report(path, *BEARING)) == "card good"
    assert bearing_card(report(path)) == "card absent"
    no_speed = report(path, *BEARING[2:])
    assert bearing_card(no_speed) == "card doubtful" and "does not mean" in no_speed.text
    stopped = report(path, "--rpm", 0, *BEARING[2:], *ZONES)
    assert "stands still" in stopped.text and "No zone" in stopped.text
    assert not re.search(r"\b(nan|inf)\b", no_speed.source + stopped.source)


def test_a_machine_at_rest_has_no_zone_whatever_speed_is_stated(tmp_path):
    hiss = np.random.default_rng(1).normal(0, 5e-4, 4 * RATE)
    wavfile.write(tmp_path / "still.wav", RATE, hiss.astype(np.float32))
    page = report(tmp_path / "still.wav", *BEARING, *ZONES)
    assert "No verdict: the machine stands still" in page.text and "No zone" in page.text


def test_names_stay_text_and_warnings_are_shown(tmp_path):
    lines = rows("{t:.7f},{g:.6f}", samples=2 * SINE)
    path = save(tmp_path, ["t (s),<img src=x> Süd & 'co' (g)", *lines, "End"])
    page = report(path.rename(tmp_path / os.fsdecode(b'<script>"\xfc\x1b.csv')))
    assert not {"script", "img"} & {tag for tag, _ in page.elements}
    assert '<script>"\ufffd\ufffd.csv' in page.text and "<img src=x> Süd & 'co'" in page.text
    assert "line 5122 and any below it" in page.text
    assert Plot(page, "Waveform").peak()[1] == approx(2.04, rel=0.01)


def test_a_forgotten_name_does_not_cost_the_recording(tmp_path):
    path = machine(tmp_path, 0)
    before = path.read_bytes()
    result = analyze("--report", path, path)
    assert result.returncode == 2 and "ends in .html" in result.stderr
    assert path.read_bytes() == before


def test_a_report_that_cannot_be_written_fails(tmp_path):
    path = machine(tmp_path, 0)
    (tmp_path / "full.html").symlink_to("/dev/full")
    for page, words in [("absent/a.html", "cannot write the report"), ("full.html", "incomplete")]:
        result = analyze(path, "--report", tmp_path / page)
        assert result.returncode == 1 and words in result.stderr


@pytest.mark.parametrize(
    "options, zone",
    [("1 --support rigid", 2), ("1 --support flexible", 1), ("2 --support rigid", 3), ("small", 3)],
)
def test_the_zone_follows_group_and_support(tmp_path, options, zone):
    (summary,) = json_lines(analyze(machine(tmp_path, 0), "--machine-group", *options.split()))
    assert summary["values"]["zone"] == zone


@pytest.mark.parametrize(
    "options", ["--machine-group 2", "--support rigid", "--machine-group small --support flexible"]
)
def test_half_a_machine_class_is_a_usage_error(options):
    result = analyze("pump.wav", *options.split())
    assert result.returncode == 2 and "--support" in result.stderr
