"""Recordings made for a test, and what a daemon says of its alarms."""

import numpy as np
import pytest
from scipy.io import wavfile

from harness.programs import wait_for

RATE = 25600


def tape(tmp_path, *inputs, keys="loop = true; pace = 5;"):
    wavfile.write(tmp_path / "tape.wav", RATE, np.stack(inputs, axis=1).astype(np.float32))
    return f'sources = ({{ name = "tape"; type = "file"; path = "{tmp_path}/tape.wav"; {keys} }});'


def sine(amplitude, seconds=1):
    return amplitude * np.sin(2 * np.pi * 100 * np.arange(round(seconds * RATE)) / RATE)


def level(value, seconds):
    return np.full(round(seconds * RATE), value)


def alarm(daemon, name):
    return next(each for each in daemon.json("alarms") if each["name"] == name)


def wait_for_state(daemon, name, state, reason=None):
    def probe():
        found = alarm(daemon, name)
        return (found["state"], found["reason"]) == (state, reason) and found

    return wait_for(probe, f"{name} to be {state} ({reason})")


def changes(daemon, name):
    return [event for event in daemon.json("alarms", "--history") if event["name"] == name]


def wait_for_reading(daemon, point, expected):
    wait_for(lambda: daemon.read(point)[0] == pytest.approx(expected, rel=0.002), point)


CHANNEL = 'channels = ({ name = "a"; source = "tape"; });'
