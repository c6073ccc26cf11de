"""A small plant for the gateway's tests."""

import re
from contextlib import contextmanager

import numpy as np
from scipy.io import wavfile

from harness.daemon import Daemon
from harness.gateway import Gateway

LABEL = "Lüfter \"Süd\" <img src=x onerror='document.title=1'> & \\n </b>"
QUOTED_LABEL = '"' + LABEL.replace("\\", "\\\\").replace('"', '\\"') + '"'

# Of a sine of 1 g at 100 Hz
SINE_RMS_G = 2**-0.5
SINE_MM_PER_S = 9806.65 / (2 * np.pi * 100) * SINE_RMS_G

PLANT = """
sources = (
  { name = "rig"; type = "simulator"; fault = "outer"; growth = 1; label = LABEL; },
  { name = "tape"; type = "file"; path = "SINE"; loop = true; },
  { name = "gone"; type = "file"; path = "missing.wav"; }
);
speeds = ( { name = "motor"; rpm = 1797; label = LABEL; } );
channels = (
  { name = "motor_de"; label = LABEL; source = "rig"; speed = "motor";
    machine_group = 2; support = "rigid"; bearing_orders = [3.585, 5.415, 2.357, 0.398];
    bands = ( { name = "outer_race"; label = LABEL; signal = "acc_envelope"; order = 3.585;
                tolerance = 1.5; harmonics = true; } ); },
  { name = "sine"; source = "tape"; },
  { name = "silent"; source = "gone"; }
);
alarms = ( { name = "wear"; label = LABEL; point = "motor_de.outer_race"; alarm = 0.05; } );
"""


def write_sine(folder):
    path = folder / "sine.wav"
    wavfile.write(path, 25600, np.sin(2 * np.pi * 100 * np.arange(25600) / 25600).astype("f4"))
    return path


@contextmanager
def running_plant(folder, settings=""):
    config = PLANT.replace("SINE", str(write_sine(folder))).replace("LABEL", QUOTED_LABEL)
    with Daemon(config) as daemon, Gateway(daemon.instance, settings) as gateway:
        daemon.wait_for_value("sine.iso10816")
        daemon.wait_for_value("motor_de.outer_race")
        yield daemon, gateway


def metric(gateway, name, **labels):
    """The values of the samples that have these labels."""
    lines = re.findall(rf"^vibmon_{name}(\{{.*\}})? (\S+)$", gateway.text("/metrics"), re.M)
    wanted = [f'{key}="{value}"' for key, value in labels.items()]
    return [float(value) for text, value in lines if all(each in text for each in wanted)]
