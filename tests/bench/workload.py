"""The work that all contestants get: four channels at 50 kHz, with default settings."""

import numpy as np
from harness.programs import VIBMONCTL, json_lines, run
from scipy.io import wavfile

RATE = 50000
CHANNELS = 4
SECONDS = 6
TOLERANCE = 0.002


def make_signal():
    """Imbalance, noise, and a bearing's impacts that ring at 4 kHz. A row for each channel."""
    times = np.arange(SECONDS * RATE) / RATE
    shafts = np.linspace(20, 50, CHANNELS)[:, None]
    since_impact = times % (1 / (3.585 * shafts))
    impacts = np.exp(-900 * since_impact) * np.sin(2 * np.pi * 4000 * since_impact)
    noise = np.random.default_rng(1).normal(0, 0.1, (CHANNELS, len(times)))
    return (0.3 * np.sin(2 * np.pi * shafts * times) + impacts + noise).astype(np.float32)


def write_signal(folder):
    path = folder / "signal.wav"
    wavfile.write(path, RATE, make_signal().T)
    return path


def deviation(point, value, expected):
    scale = {"kurtosis_raw": expected + 3, "skewness_raw": abs(expected) + 1}.get(point, expected)
    return abs(value - expected) / scale


def check_agreement(path, values, cycles):
    """Compares a peer's values, each by channel and cycle, with vibmon's. Returns the worst."""
    frames = json_lines(run(VIBMONCTL, "analyze", "--json", "--cycles", path))
    ours = {(frame["group"], round(frame["time"], 6)): frame["values"] for frame in frames}
    found = []
    for channel, column in np.ndindex(CHANNELS, len(cycles)):
        for point, value in ours[f"ch{channel + 1}", round(0.3 * cycles[column], 6)].items():
            # K(t) needs references, and is two products of values that are compared.
            if not point.startswith("vdi3832"):
                found.append((deviation(point, values[point][channel, column], value), point))
    assert all(entry[0] < TOLERANCE for entry in found), f"a peer disagrees: {max(found)}"
    return max(found)[0]
