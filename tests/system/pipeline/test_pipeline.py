"""vibmonctl analyze against two independent implementations. Run with -s to see the deviations."""

import csv
import dataclasses
import json

import numpy as np
import pytest
from harness.programs import VIBMONCTL, json_lines, recording, run
from pipeline_reference import Reference, Settings
from scipy.io import wavfile

SHAFT_HZ = 29.95
RECORDINGS = [
    "cwru/105_inner_007_0hp.wav",
    "cwru/130_outer_007_at6_0hp.wav",
    "cwru/109_inner_007_0hp.wav",
    "cwru/97_normal_0hp.wav",
    "mfpt/InnerRaceFault_vload_1.wav",
    "mfpt/OuterRaceFault_vload_1.wav",
]
BANDS = [
    {"name": "low", "signal": "vel_raw", "from": 10.3, "to": 100},
    {"name": "comb", "signal": "acc_raw", "from": 58, "to": 62, "harmonics": True},
    {"name": "shaft", "signal": "vel_envelope", "order": 1, "tolerance": 2},
    {"name": "race", "signal": "acc_envelope", "order": 3.585, "tolerance": 1.5, "harmonics": True},
    {"name": "floor", "signal": "acc_raw", "noise_quadrant": 1},
    {"name": "envelope_floor", "signal": "vel_envelope", "noise_quadrant": 2},
]
pytestmark = pytest.mark.filterwarnings("ignore::scipy.io.wavfile.WavFileWarning")


def config_text(value):
    if isinstance(value, dict):
        return "{" + "".join(f"{key} = {config_text(item)};" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "(" + ",".join(map(config_text, value)) + ")"
    return json.dumps(value)


def analyze(path, settings, folder):
    channel = {"name": "ch1", "source": "tape", "speed": "motor", **dataclasses.asdict(settings)}
    config = {
        "sources": [{"name": "tape", "type": "file", "path": str(path.resolve())}],
        "speeds": [{"name": "motor", "rpm": 60 * SHAFT_HZ}],
        "channels": [channel],
    }
    (folder / "vibmon.conf").write_text(config_text(config)[1:-1])
    options = ["--json", "--cycles", "--config", folder / "vibmon.conf"]
    return json_lines(run(VIBMONCTL, "analyze", *options, path))


def deviation(point, value, expected):
    if point == "kurtosis_raw":
        return abs(value - expected) / (expected + 3)
    if point == "skewness_raw":
        return abs(value - expected) / (abs(expected) + 1)
    return abs(value / expected - 1)


def is_shape(point):
    return point.startswith(("peak", "crest", "skewness", "kurtosis"))


def assert_agreement(pairs, rms_tolerance=0.02, shape_tolerance=0.04):
    """Each pair is a time, a point, our value and the expected one."""
    for shape, tolerance in ((False, rms_tolerance), (True, shape_tolerance)):
        found = [(deviation(*pair[1:]), *pair) for pair in pairs if is_shape(pair[1]) == shape]
        print("\nworst {:.3%} at {} s in {}".format(*max(found)))
        assert all(entry[0] <= tolerance for entry in found), max(found)


def every_cycle(path, settings, folder):
    """Pairs every value with the reference's, and checks that none is missing without cause."""
    rate, samples = wavfile.read(path)
    samples = samples.reshape(len(samples), -1)[:, 0]
    reference = Reference(samples, rate, settings, SHAFT_HZ)
    frames = analyze(path, settings, folder)
    cycles = len(samples) * 10 // (3 * rate)
    assert [frame["time"] for frame in frames[:cycles]] == [3 * (k + 1) / 10 for k in range(cycles)]

    pairs = []
    for frame in frames[:cycles]:
        # There the window ends early, since the filters would need samples past the end.
        if frame["time"] > len(samples) / rate - 0.07:
            continue
        for point, expected in reference.values(frame["time"]).items():
            if frame["values"][point] is None:
                assert frame["time"] < reference.filled_at(point) + 0.07
                assert "filling" in frame["flags"][point]
            else:
                assert frame["time"] >= reference.filled_at(point)
                pairs.append((frame["time"], point, frame["values"][point], expected))
    assert len({pair[1] for pair in pairs}) == 13 + len(settings.bands)
    return pairs


@pytest.mark.parametrize("max_frequency", [2000, 10000])
@pytest.mark.parametrize("name", RECORDINGS)
def test_recording_gives_the_values_that_come_with_it(name, max_frequency):
    with recording("expected.csv").open() as file:
        rows = {
            (row.pop("file"), int(row.pop("max_frequency"))): row for row in csv.DictReader(file)
        }
    row = {point: float(text) for point, text in rows[name, max_frequency].items()}
    time = row.pop("time")
    options = ["--json", "--cycles", "--columns", 1, "--max-frequency", max_frequency]
    frames = json_lines(run(VIBMONCTL, "analyze", *options, recording(name)))
    (values,) = [frame["values"] for frame in frames if frame["time"] == time]
    assert_agreement([(time, point, values[point], expected) for point, expected in row.items()])


@pytest.mark.parametrize("max_frequency", [2000, 10000])
@pytest.mark.parametrize("name", RECORDINGS)
def test_recording_matches_the_reference_in_every_cycle(name, max_frequency, tmp_path):
    settings = Settings(max_frequency=max_frequency, bands=BANDS)
    assert_agreement(every_cycle(recording(name), settings, tmp_path))


def machine(rate, seconds, settings):
    """Random vibration, with nothing in the filters' edges, where implementations may differ."""
    random = np.random.default_rng(rate)
    count = int(rate * seconds)
    frequencies = np.fft.rfftfreq(count, 1 / rate)

    def noise(low, high):
        lines = random.normal(size=(len(frequencies), 2)) @ [1, 1j]
        samples = np.fft.irfft(lines * ((frequencies > low) & (frequencies < high)), count)
        return samples / samples.std()

    rumble = noise(1, min(settings.max_frequency, 0.75 * settings.highpass) / 2)
    modulation = 1 + 0.15 * noise(1, min(settings.envelope_max_frequency, 1100))
    carrier = np.sin(2 * np.pi * 3800 * np.arange(count) / rate)
    return 9 + rumble + 0.2 * rumble**2 + modulation * carrier


@pytest.mark.parametrize(
    "rate, seconds, settings",
    [
        (50000, 3.1, Settings()),
        (256000, 2.2, Settings(10000, 2000, 500)),
        (25600, 4.0, Settings(5000, 1000, 2000, min_frequency=0, envelope_min_frequency=0)),
        (20480, 7.0, Settings(1000, 500, 1000, iso_min_frequency=2)),
        (12000, 17.0, Settings(500, 200, 2000, min_frequency=33.3)),
        (16000, 17.0, Settings(200, 2000, 500, envelope_min_frequency=29)),
    ],
)
def test_made_signal_matches_the_reference_closely(rate, seconds, settings, tmp_path):
    ranges = [band for band in BANDS if "noise_quadrant" not in band]
    settings = dataclasses.replace(settings, bands=ranges)
    path = tmp_path / "machine.wav"
    wavfile.write(path, rate, machine(rate, seconds, settings).astype(np.float32))
    assert_agreement(every_cycle(path, settings, tmp_path), 0.0005, 0.0005)
