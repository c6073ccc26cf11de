"""What the tests of all sources ask of a daemon, and a plain IIO converter for them to read."""

import contextlib
import json
import signal
import subprocess
import time

import numpy as np
import pytest

from harness.iio import LOCAL, NETWORK
from harness.iio_device import Converter, Scan
from harness.programs import VIBMONCTL, wait_for

MV_PER_COUNT = 0.000488281
RMS_OF_SINE = 0.5**0.5

# This gives rms_raw the shortest window, 0.32 s.
QUICK = "settle = 0; max_frequency = 10000;"

local_and_network = pytest.mark.parametrize("uri", [LOCAL, NETWORK])


def sine(peak, frequency=85, mean=0):
    """The shortest window holds 27 whole periods of 85 Hz, so their RMS is exact."""
    return lambda times: mean + peak * np.sin(2 * np.pi * frequency * times)


def plain_converter(codes=sine(100 / MV_PER_COUNT), rate=12000, inputs=1):
    """By default a sine of 1 g from a sensor of 100 mV/g."""
    attributes = {"sampling_frequency": rate, "in_voltage_scale": MV_PER_COUNT}
    scans = [Scan(f"voltage{number}", "le:s24/32>>8", codes) for number in range(inputs)]
    return Converter("adc", attributes, scans)


def plain_config(uri=LOCAL, source="", channel=QUICK, timeout=1):
    return f"""
        sources = ({{ name = "adc"; type = "iio"; uri = "{uri}"; device = "adc";
                      timeout = {timeout}; {source} }});
        channels = ({{ name = "pump"; source = "adc"; {channel} }});
    """


def source_of(daemon):
    return daemon.status()["sources"][0]


def wait_for_source(daemon, state, message=""):
    def probe():
        source = source_of(daemon)
        return source["state"] == state and message in source["message"] and source

    return wait_for(probe, f"the source to be {state}: {message}")


def expect_value(daemon, point, expected):
    """The first value that the point has is right within 0.2 %."""
    value = daemon.wait_for_value(point)
    assert value == pytest.approx(expected, rel=0.002), f"{point} is {value}, not {expected}"


def expect_no_value(daemon, point, flag):
    def probe():
        value, flags = daemon.read(point)
        return flag in flags and [value]

    assert wait_for(probe, f"{flag} on {point}") == [None]


def expect_1g(daemon):
    expect_value(daemon, "pump.rms_raw", RMS_OF_SINE)


def expect_failure(daemon, message):
    wait_for_source(daemon, "failed", message)
    expect_no_value(daemon, "pump.rms_raw", "no_data")
    wait_for(lambda: message in daemon.log(), f"the log to say: {message}")


@contextlib.contextmanager
def frozen(process):
    process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        process.send_signal(signal.SIGCONT)


class Watch:
    """Keeps every frame of the channel `pump`, from entering a `with` to leaving it."""

    def __init__(self, daemon):
        self.command = [VIBMONCTL, "--instance", daemon.instance, "--json", "watch", "pump"]
        self.file = daemon.folder / "frames"

    def __enter__(self):
        with self.file.open("w") as output:
            self.process = subprocess.Popen(self.command, stdout=output)
        wait_for(self.frames, "the first frame")
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def frames(self):
        return [json.loads(line) for line in self.file.read_text().split("\n")[:-1]]

    def has_seen(self, flag):
        return any(flag in frame["flags"].get("rms_raw", []) for frame in self.frames())

    def wait_for_seconds(self, seconds):
        end = self.frames()[-1]["time"] + seconds
        wait_for(lambda: self.frames()[-1]["time"] > end, f"{seconds} s of frames")

    def saw_a_splice(self):
        """The plain converter's sine lies far below the high-pass, and a jump in it does not."""
        return any((frame["values"]["peak_high_frequency"] or 0) > 0.005 for frame in self.frames())


def stops_within_a_second(daemon, hang):
    """`hang` makes the source hang. A busy machine can spoil one try, and a bug spoils all."""
    for _ in range(3):
        with hang():
            began = time.monotonic()
            daemon.stop()
            if time.monotonic() - began < 1:
                return True
        daemon.start()
    return False


def expect_recovery(daemon):
    """No line of the log is libiio's own, and no failure is repeated for each attempt."""
    expect_1g(daemon)
    lines = daemon.log().splitlines()
    assert len(lines) <= 15, lines
    assert not [line for line in lines if line.startswith(("ERROR", "WARNING"))]
    assert all(line != following for line, following in zip(lines, lines[1:])), lines
