"""A real vibmond on a simulated X20CM4800X, with every frame that it publishes."""

import json
import subprocess
from contextlib import ExitStack, contextmanager

import pytest

from harness.daemon import Daemon
from harness.programs import VIBMONCTL, wait_for
from harness.x20 import Simulator

LINKS = ["socket", "modbus"]
RMS_OF_1G = 0.5**0.5


def source(bus, settings="", name="x20"):
    """Over Modbus the driver keeps the clock's time, which a busy machine's bus falls behind."""
    if bus.link == "modbus" and "max_delay" not in settings and "burst" not in settings:
        settings += " max_delay = 600;"
    return f'{{ name = "{name}"; type = "x20cm4800x"; {bus.address()} {settings} }}'


def channel(number, settings="", name=None, of="x20"):
    """At 10 kHz the raw window fills in 0.32 s, and at the default in 1.6 s."""
    defaults = {"settle": 0, "max_frequency": 10000, "cycle": 0.1}
    for key, value in defaults.items():
        if f"{key} =" not in settings:
            settings += f" {key} = {value};"
    return f'{{ name = "{name or f"ch{number}"}"; source = "{of}"; input = {number}; {settings} }}'


def config(sources, channels):
    return f"sources = ({', '.join(sources)});\nchannels = ({', '.join(channels)});\n"


class Rig:
    def __init__(self, bus, daemon):
        self.bus = bus
        self.daemon = daemon
        self.file = daemon.folder / "frames"
        self.seen = []
        self.read_bytes = 0

    @contextmanager
    def watching(self):
        command = [VIBMONCTL, "--instance", self.daemon.instance, "--json", "watch"]
        with self.file.open("w") as file, subprocess.Popen(command, stdout=file) as process:
            try:
                yield
            finally:
                process.kill()

    def frames(self, group="ch1"):
        text = self.file.read_bytes()[self.read_bytes :].rpartition(b"\n")
        self.read_bytes += len(text[0]) + len(text[1])
        self.seen += [json.loads(line) for line in text[0].splitlines()]
        return [frame for frame in self.seen if frame["group"] == group and "values" in frame]

    def next_frame(self, accepts, what, group="ch1", after=-1):
        def probe():
            later = (frame for frame in self.frames(group) if frame["sequence"] > after)
            return next(filter(accepts, later), None)

        return wait_for(probe, what, timeout=60)

    def flagged(self, flag, group="ch1", after=-1):
        """Waits for a frame with that flag on rms_raw, and returns its sequence number."""

        def has_flag(frame):
            return flag in frame["flags"].get("rms_raw", [])

        return self.next_frame(has_flag, flag, group, after)["sequence"]

    def valid(self, group="ch1", after=-1):
        return self.next_frame(has_value, f"a value of {group}", group, after)

    def rms_values(self, group="ch1"):
        return [frame["values"]["rms_raw"] for frame in self.frames(group) if has_value(frame)]

    def assert_never_wrong(self, expected=RMS_OF_1G, group="ch1"):
        values = self.rms_values(group)
        assert values
        assert values == pytest.approx([expected] * len(values), rel=0.005)

    def status(self, index=0):
        return self.daemon.status()["sources"][index]

    def logged(self, text):
        wait_for(lambda: text in self.daemon.log(), f'"{text}" in the log')


def has_value(frame):
    return frame["values"]["rms_raw"] is not None


@contextmanager
def rig_on(bus, text):
    with Daemon(text) as daemon, ExitStack() as stack:
        rig = Rig(bus, daemon)
        stack.enter_context(rig.watching())
        yield rig


@contextmanager
def running(link, settings="", module=(), channels=None, **options):
    """One module. In lock-step, which is the default here, a busy machine loses no sample."""
    with Simulator(link, "x20cm4800x", *module, **{"lock_step": True, **options}) as bus:
        with rig_on(bus, config([source(bus, settings)], channels or [channel(1)])) as rig:
            yield rig
