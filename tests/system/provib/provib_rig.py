"""Configurations for simulated PRO-VIBs, and what their channels have to read."""

import pytest

from harness.programs import wait_for
from harness.provib import PEAKS_G

RMS_G = {axis: peak / 2**0.5 for axis, peak in zip("xyz", PEAKS_G)}

# The window of 0.318 s holds no whole number of periods, which at 37 Hz moves an RMS by 0.7 %.
WINDOW_ERROR = 0.01


def configure(*sources):
    """Each source is a name, a bus and its keys. Those with samples get a channel for each axis."""
    lines = [
        f'{{ name = "{name}"; type = "provib"; port = "{bus.port}"; {keys} }}'
        for name, bus, keys in sources
    ]
    channels = [
        f'{{ name = "{name}_{axis}"; source = "{name}"; input = "{axis}"; max_frequency = 10000; }}'
        for name, _, keys in sources
        if '"burst"' in keys or '"continuous"' in keys
        for axis in "xyz"
    ]
    return f"sources = ({', '.join(lines)});\nchannels = ({', '.join(channels)});\n"


def source_of(daemon, name):
    return next(source for source in daemon.status()["sources"] if source["name"] == name)


def wait_for_source(daemon, name, state, message=""):
    def probe():
        source = source_of(daemon, name)
        return source["state"] == state and message in source["message"] and source

    return wait_for(probe, f"{name} to be {state}: {message}")


def expect_axes(daemon, name):
    for axis, rms in RMS_G.items():
        value = daemon.wait_for_value(f"{name}_{axis}.rms_raw")
        assert value == pytest.approx(rms, rel=WINDOW_ERROR), axis


def expect_never_wrong(daemon, name):
    """The lifetime's extremes cover every frame that was ever published."""
    for axis, rms in RMS_G.items():
        extremes = daemon.json("minmax", f"{name}_{axis}.rms_raw")[0]
        assert [extremes["min"], extremes["max"]] == pytest.approx([rms] * 2, rel=WINDOW_ERROR)
