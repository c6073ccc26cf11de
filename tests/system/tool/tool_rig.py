"""Signals whose values follow from mathematics, and a daemon that replays them."""

import os

import numpy as np
from scipy.io import wavfile

from harness.programs import VIBMONCTL, run

RATE = 25600
LABEL = 'Pumpe Süd "1" \x1b[2J'
UTF8 = {**os.environ, "LC_ALL": "C.UTF-8"}
ASCII = {**os.environ, "LC_ALL": "C"}


def ctl(*words, **options):
    return run(VIBMONCTL, *words, **options)


def sine(amplitude, frequency, seconds=4, rate=RATE):
    return amplitude * np.sin(2 * np.pi * frequency * np.arange(round(seconds * rate)) / rate)


def write_wav(path, *columns, rate=RATE, kind=np.float32):
    wavfile.write(path, rate, np.column_stack(columns).astype(kind))
    return path


def pump_config(folder, pace=5):
    """`pump` has 1 g at 100 Hz, which is order 4, and 0.25 g at 730 Hz. `fan` has 2 g at 50 Hz."""
    path = write_wav(folder / "pump.wav", sine(1, 100) + sine(0.25, 730), sine(2, 50))
    label = LABEL.replace('"', '\\"').replace("\x1b", "\\x1b")
    return f"""
        sources = ({{ name = "tape"; type = "file"; path = "{path}";
                     loop = true; pace = {pace}; }});
        speeds = ({{ name = "shaft"; rpm = 1500; }});
        channels = (
          {{ name = "pump"; label = "{label}"; source = "tape"; speed = "shaft"; bands = (
            {{ name = "vanes"; signal = "acc_raw"; order = 4; tolerance = 3; }}); }},
          {{ name = "fan"; source = "tape"; input = 2; }}
        );
        histograms = ({{ point = "pump.rms_raw"; edges = [0.5, 1]; delay = 0.5; }});
    """


def refusal(result, status=1):
    """The message of a command that has to fail."""
    assert (result.returncode, result.stdout) == (status, ""), result.stderr
    return result.stderr
