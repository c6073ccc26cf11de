"""Signals whose values are known, and a daemon that plays them."""

import struct

import numpy as np
import pytest
from scipy.io import wavfile

from harness.daemon import Daemon
from harness.programs import BUILD

RATE = 25600


@pytest.fixture(scope="session")
def tones(tmp_path_factory):
    """One second that loops. Input 1: 1 g at 100 Hz. Input 2: 1 g at 90 Hz and 0.5 g at 150 Hz.
    Input 3: 60 pulses, 5 high. Input 4: 1 g at 100 Hz and at 4 kHz."""
    t = np.arange(RATE) / RATE

    def sine(hz):
        return np.sin(2 * np.pi * hz * t)

    inputs = [sine(100), sine(90) + 0.5 * sine(150), 5.0 * (sine(60) > 0), sine(100) + sine(4000)]
    path = tmp_path_factory.mktemp("signals") / "tones.wav"
    wavfile.write(path, RATE, np.stack(inputs, axis=1).astype(np.float32))
    return path


@pytest.fixture
def tape(tones):
    """The text of a source named tape."""

    def describe(pace=5):
        return f'{{ name = "tape"; type = "file"; path = "{tones}"; loop = true; pace = {pace}; }}'

    return describe


@pytest.fixture
def one_channel(tape):
    return f'sources = ({tape()}); channels = ({{ name = "a"; source = "tape"; }});'


class Levers:
    """See levers.c."""

    def __init__(self, path):
        self.path = path
        path.write_bytes(bytes(24))

    def pull(self, wall_clock_step_s=0, first_sequence=0, analysis_hangs=0):
        with self.path.open("r+b") as file:
            file.write(struct.pack("3q", wall_clock_step_s, first_sequence, analysis_hangs))

    def daemon(self, config, *variables):
        program = BUILD / "tests/system/daemon/vibmond_with_levers"
        return Daemon(config, ["env", f"VIBMON_LEVERS={self.path}", *variables], program)


@pytest.fixture
def levers(tmp_path):
    return Levers(tmp_path / "levers")
