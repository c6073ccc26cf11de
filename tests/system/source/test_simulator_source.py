"""The simulator and the shipped configuration, in the real daemon."""

import math

import pytest

from harness.daemon import Daemon
from harness.programs import ROOT, wait_for
from source_checks import expect_value

SHIPPED = (ROOT / "conf/vibmon.conf").read_text()


def shipped_with(fault, settings):
    config = SHIPPED.replace('fault = "outer";', f'fault = "{fault}";')
    assert "growth = 300;" in config and f'"{fault}";' in config
    return Daemon(config.replace("growth = 300;", settings))


def full_frame(daemon, after_s=0):
    def probe():
        frame = daemon.json("get", "motor_de")[0]
        return frame["values"]["outer_race"] and frame["time"] > after_s and frame

    return wait_for(probe, "a frame with the bands", timeout=120)


def test_it_needs_no_settings_and_flags_every_value():
    config = """
        sources = ({ name = "rig"; type = "simulator"; });
        channels = ({ name = "pump"; source = "rig"; });
    """
    with Daemon(config) as daemon:
        assert daemon.wait_for_value("pump.rms_high_frequency") > 0
        frame = daemon.json("get", "pump")[0]
        assert all("simulated" in frame["flags"][name] for name in frame["values"])


def test_shipped_imbalance_is_30_mg_at_the_shaft_s_frequency():
    with shipped_with("none", "pace = 10;") as daemon:
        expected = 0.03 * 9806.65 / (2 * math.pi * 1797 / 60) / math.sqrt(2)
        assert full_frame(daemon)["values"]["imbalance"] == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("fault, other", [("outer", "inner"), ("inner", "outer")])
def test_shipped_bands_tell_the_faults_apart(fault, other):
    with shipped_with("none", "pace = 10;") as daemon:
        healthy = full_frame(daemon)["values"]
    with shipped_with(fault, "growth = 0; pace = 10;") as daemon:
        faulty = full_frame(daemon)["values"]
    assert faulty[f"{fault}_race"] > 10 * healthy[f"{fault}_race"]
    assert faulty[f"{fault}_race"] > faulty[f"{other}_race"]


def test_shipped_bearing_wears_out():
    with shipped_with("outer", "growth = 30; pace = 30;") as daemon:
        full_frame(daemon, after_s=30)
        band = daemon.json("minmax", "motor_de.outer_race")[0]
        assert band["max"] > 10 * band["min"]


def test_tachometer_gives_the_shaft_s_speed():
    config = """
        sources = ({ name = "rig"; type = "simulator"; rpm = 1200; noise = 0; fault = "none";
                     imbalance = 1; pace = 10; });
        speeds = ({ name = "shaft"; source = "rig"; input = "tachometer"; level = 2500; });
        channels = ({ name = "pump"; source = "rig"; speed = "shaft";
                      bands = ({ name = "once"; signal = "acc_raw"; order = 1; tolerance = 3; });
                    });
    """
    with Daemon(config) as daemon:
        expect_value(daemon, "pump.once", (1200 / 1797) ** 2 / math.sqrt(2))
        assert daemon.status()["speeds"][0]["rpm"] == pytest.approx(1200, rel=0.001)
