"""A sine of 1 g at 100 Hz, written as tables."""

import numpy as np
from pytest import approx

from harness.programs import VIBMONCTL, json_lines, run

RATE = 2560
TIMES = np.arange(2 * RATE) / RATE
# The faint second tone gives the high-frequency values more to measure than rounding.
SINE = np.sin(2 * np.pi * 100 * TIMES) + 0.02 * np.sin(2 * np.pi * 1110 * TIMES)


def analyze(*words):
    return run(VIBMONCTL, "analyze", "--json", *words)


def rows(form, times=TIMES, samples=SINE):
    """A line for each sample. `form` may use n, t, ms, g, mg and a, which is in m/s²."""
    return [
        form.format(n=n, t=t, ms=1000 * t, g=g, mg=1000 * g, a=9.80665 * g)
        for n, (t, g) in enumerate(zip(times, samples))
    ]


def commas(lines):
    return [line.replace(".", ",") for line in lines]


def save(folder, lines, encoding="utf-8", end="\n"):
    path = folder / "table.csv"
    path.write_bytes((end.join(lines) + end).encode(encoding))
    return path


def expect_sine(result, rate=RATE, channels=1):
    summaries = json_lines(result)
    assert len(summaries) == channels
    for summary in summaries:
        assert summary["rate"] == rate
        assert summary["values"]["rms_raw"] == approx(0.5**0.5, rel=2e-3)
        assert summary["values"]["iso10816"] == approx(11.037, rel=2e-3)
    return summaries


def expect_refusal(result, *words):
    assert (result.returncode, result.stdout) == (1, ""), result.stderr
    for word in words:
        assert word in result.stderr
