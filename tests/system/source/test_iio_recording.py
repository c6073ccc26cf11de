"""Real bearings, as 24-bit counts through libiio and vibmond to a user's C program."""

import contextlib
import math
import subprocess

import numpy as np
import pytest
from scipy.io import wavfile

from harness.iio import Rig
from harness.programs import BUILD, recording, wait_for
from source_checks import MV_PER_COUNT, local_and_network, plain_config, plain_converter

CHANNEL = """
    settle = 0; speed = "motor";
    bands = ({ name = "outer_race"; signal = "acc_envelope"; order = 3.585; tolerance = 1.5;
               harmonics = true; });
"""
SPEED = 'speeds = ({ name = "motor"; rpm = 1796; });'


def converter_playing(name):
    rate, samples_g = wavfile.read(recording(name))
    codes = samples_g[:, 0].astype(float) * 100 / MV_PER_COUNT
    converter = plain_converter(lambda t: codes[np.rint(t * rate).astype(int) % len(codes)], rate)
    converter.head_start_s = 2
    return converter


class Reader:
    def __init__(self, process):
        self.process = process

    def read(self):
        print(file=self.process.stdin, flush=True)
        value, *flags = self.process.stdout.readline().split()
        return float(value), flags

    def wait_until(self, condition, what):
        return wait_for(lambda: condition(*(reading := self.read())) and reading, what)[0]

    def wait_for_value(self):
        return self.wait_until(lambda value, _: math.isfinite(value), "a value")


@contextlib.contextmanager
def reading(converter, uri):
    with Rig(converter) as rig, rig.daemon(plain_config(uri, channel=CHANNEL) + SPEED) as daemon:
        command = [BUILD / "tests/system/source/read_point", daemon.instance, "pump.outer_race"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, **pipes) as process:
            yield Reader(process)
        assert process.returncode == 0


@pytest.mark.filterwarnings("ignore:Chunk")
@local_and_network
def test_outer_race_fault_reads_ten_times_a_healthy_bearing_and_outlasts_a_pause(uri):
    with reading(converter_playing("cwru/97_normal_0hp.wav"), uri) as reader:
        healthy = reader.wait_for_value()

    converter = converter_playing("cwru/130_outer_007_at6_0hp.wav")
    with reading(converter, uri) as reader:
        faulty = reader.wait_for_value()
        print(f"outer race: {faulty:.4f} g faulty, {healthy:.4f} g healthy")
        assert faulty > 10 * healthy > 0

        converter.stalled = True
        assert math.isnan(reader.wait_until(lambda _, flags: "no_data" in flags, "no_data"))
        converter.stalled = False
        assert reader.wait_for_value() == pytest.approx(faulty, rel=0.1)
