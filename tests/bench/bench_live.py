"""The daemon with four channels from libiio, over a made-up converter."""

import fcntl
import itertools
import os
import statistics
import time

import numpy as np
from gauges import client, cpu_s, memory_mb, rates, wake_ups
from harness.iio import Rig
from harness.iio_device import PIPE_BYTES, Converter, Scan
from table import row
from workload import CHANNELS, RATE, make_signal

MV_PER_COUNT = 0.001
FRAMES = 50
CHANNEL = '{{ name = "ch{0}"; source = "adc"; input = {0}; settle = 0; }}'
CONFIG = f"""
    sources = ({{ name = "adc"; type = "iio"; uri = "local:"; device = "adc"; }});
    channels = ({", ".join(CHANNEL.format(number + 1) for number in range(CHANNELS))});
"""


class BlockConverter(Converter):
    """Wakes its reader once the watermark is reached, as the kernel does."""

    def __init__(self):
        scans = [Scan(f"voltage{number}", "le:s24/32>>0", None) for number in range(CHANNELS)]
        attributes = {"sampling_frequency": RATE, "in_voltage_scale": MV_PER_COUNT}
        super().__init__("adc", attributes, scans)
        self.codes = (make_signal().T * 100 / MV_PER_COUNT).astype("<i4", order="C")

    def stream(self, pipe):
        fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, PIPE_BYTES)
        os.set_blocking(pipe, True)
        block = int(self.read("buffer/watermark"))
        blocks = np.split(self.codes[: len(self.codes) // block * block], len(self.codes) // block)
        self.first_sample_s = time.monotonic()
        for count, codes in enumerate(itertools.cycle(blocks), 1):
            if self.gone.wait(self.first_sample_s + count * block / RATE - time.monotonic()):
                return
            os.write(pipe, codes)


def measure(_):
    converter = BlockConverter()
    with Rig(converter) as rig, rig.daemon(CONFIG) as daemon:
        daemon.wait_for_value("ch4.rms_raw")
        cpu, wakes = rates(daemon, 15, cpu_s, wake_ups)
        row("4 channels from IIO: CPU", 100 * cpu, "% of a core", "under", 0.5)
        row("4 channels from IIO: memory", memory_mb(daemon), "MB", "under", 8)
        row("4 channels from IIO: wake-ups", wakes, "a second", "at most", 100)

        with client(daemon, "follow") as figures:
            clocks_ns = list(itertools.islice(figures, FRAMES))
        source = daemon.status()["sources"][0]
        assert source["lost_samples"] == source["failures"] == 0, source

    delays_ms = [clock_ns / 1e6 - 1e3 * converter.first_sample_s for clock_ns in clocks_ns]
    row("last sample to client: median", statistics.median(delays_ms), "ms")
    row("last sample to client: longest", max(delays_ms), "ms", "under", 50)
