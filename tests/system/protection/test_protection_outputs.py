"""Outputs on devices: IIO channels through real libiio and iiod, and a simulated X20CMR111."""

import pytest

from harness.daemon import Daemon
from harness.iio import LOCAL, NETWORK, Rig
from harness.iio_device import Device
from harness.programs import VIBMOND, run, wait_for
from harness.x20 import Simulator
from protection_tools import CHANNEL, sine, tape, wait_for_reading, wait_for_state

DIGITAL_OUTPUT_REGISTER = 129


def config(tmp_path, devices, outputs):
    """The speed trips the alarm: above 100 rpm it is in force."""
    source = tape(tmp_path, sine(1)).replace("});", f"}}, {devices});")
    return f"""{source} speeds = ({{ name = "motor"; rpm = 0; }}); capture_quota = 0;
        channels = ({{ name = "a"; source = "tape"; speed = "motor"; bands = (
                         {{ name = "shaft"; order = 1; tolerance = 5; }}); }});
        alarms = ({{ name = "rough"; point = "a.rms_raw"; alarm = 0.5; min_rpm = 100; }});
        outputs = ({outputs});"""


def dac():
    return Device("dac", {"out_voltage0_raw": 77, "out_current1_raw": 77})


def iio_config(tmp_path, uri, loop="at_4ma = 10000; at_20ma = 50000; off = 5000;"):
    port = f'type = "iio_output"; uri = "{uri}"; device = "dac";'
    return config(
        tmp_path,
        f"""{{ name = "relay"; {port} channel = "voltage0"; }},
            {{ name = "loop"; {port} channel = "current1"; {loop} }}""",
        """{ name = "run"; alarms = ["rough"]; source = "relay"; },
           { name = "level"; point = "a.shaft"; to = 1; source = "loop"; }""",
    )


def wait_for_raw(device, channel, expected, within=0):
    def probe():
        written = device.read(f"out_{channel}_raw")
        return written.isdigit() and abs(int(written) - expected) <= within

    wait_for(probe, f"{channel} to be {expected}")


@pytest.mark.parametrize("uri", [LOCAL, NETWORK])
def test_iio_outputs_follow_and_go_off_when_invalid_stopped_or_killed(tmp_path, uri):
    device = dac()
    with Rig(device) as rig, rig.daemon(iio_config(tmp_path, uri)) as daemon:
        # At speed 0 the band is unavailable.
        wait_for_raw(device, "voltage0", 1)
        wait_for_raw(device, "current1", 5000)
        daemon.ctl("speed", "motor", 6000)
        wait_for_raw(device, "voltage0", 0)
        wait_for_raw(device, "current1", 10000 + 40000 * 0.7071, within=60)

        daemon.ctl("speed", "motor", 0)
        wait_for_state(daemon, "rough", "alarm", "suspended")
        daemon.ctl("ack", "rough")
        wait_for_raw(device, "voltage0", 1)
        refused = run(*daemon.command(), "--safe-outputs")
        assert refused.returncode == 1 and "is running" in refused.stderr
        daemon.stop()
        wait_for_raw(device, "voltage0", 0)

        daemon.start()
        wait_for_raw(device, "voltage0", 1)
        daemon.kill()
        device.write("out_voltage0_raw", 1)
        assert run(*daemon.command(), "--safe-outputs").returncode == 0
        assert (device.read("out_voltage0_raw"), device.read("out_current1_raw")) == ("0", "5000")


def test_an_output_s_device_that_is_gone_is_named_and_taken_up_again(tmp_path):
    with Rig(Device("other")) as rig, rig.daemon(iio_config(tmp_path, LOCAL)) as daemon:
        wait_for(lambda: "no device dac" in daemon.status()["sources"][1]["message"], "the cause")
        daemon.wait_for_flag("relay.raw", "no_data")
        rig.plug(device := dac())
        wait_for_raw(device, "voltage0", 1)
        daemon.stop()
        rig.unplug(device)
        failed = run(*daemon.command(), "--safe-outputs")
        assert failed.returncode == 1 and "output run may still be on" in failed.stderr


@pytest.mark.parametrize(
    "loop, cause",
    [
        ("", "needs at_4ma and at_20ma"),
        ("at_4ma = 0; at_20ma = 65535;", "4.0 mA, which reads like"),
    ],
)
def test_a_current_whose_safe_state_would_look_like_a_value_is_refused(tmp_path, loop, cause):
    (tmp_path / "vibmon.conf").write_text(iio_config(tmp_path, LOCAL, loop))
    result = run(VIBMOND, "--check", "--config", tmp_path / "vibmon.conf")
    assert result.returncode == 1 and cause in result.stderr


@pytest.mark.parametrize("link", ["socket", "modbus"])
def test_an_x20cmr111_s_output_follows_and_the_bus_drops_it_after_a_kill(tmp_path, link):
    def wait_for_output(expected):
        wait_for(lambda: bus.output(0, DIGITAL_OUTPUT_REGISTER) == expected, "the output")

    with Simulator(link, "x20cmr111", "model=254", settle=0, cycle=4000) as bus:
        module = f'{{ name = "cabinet"; type = "x20cmr111"; {bus.address()} }}'
        text = config(tmp_path, module, '{ name = "run"; alarms = ["rough"]; source = "cabinet"; }')
        with Daemon(text) as daemon:
            wait_for_output(1)
            assert "drives it" in daemon.ctl("device", "cabinet", "output", "off").stderr
            daemon.ctl("speed", "motor", 6000)
            wait_for_output(0)
            daemon.ctl("speed", "motor", 0)
            wait_for_state(daemon, "rough", "alarm", "suspended")
            daemon.ctl("ack", "rough")
            wait_for_output(1)
            daemon.kill()
            wait_for_output(0)
            assert run(*daemon.command(), "--safe-outputs").returncode == 0


def test_an_x20cmr111_s_output_does_not_come_on_when_a_reload_lets_go_of_it(tmp_path):
    def wait_for_output(expected):
        wait_for(lambda: bus.output(0, DIGITAL_OUTPUT_REGISTER) == expected, "the output")

    with Simulator("socket", "x20cmr111", "model=254", settle=0, cycle=4000) as bus:
        module = f'{{ name = "cabinet"; type = "x20cmr111"; {bus.address()} }}'
        by_hand = config(tmp_path, module, "")
        driven = by_hand.replace(
            "outputs = ()", 'outputs = ({ name = "run"; alarms = ["rough"]; source = "cabinet"; })'
        )
        with Daemon(by_hand) as daemon:
            wait_for(lambda: daemon.ctl("device", "cabinet", "output", "on").returncode == 0, "on")
            daemon.ctl("speed", "motor", 6000)
            daemon.reload(driven)
            wait_for_output(0)
            daemon.reload(by_hand)
            daemon.json("watch", "--count", 3, "cabinet")
            assert bus.output(0, DIGITAL_OUTPUT_REGISTER) == 0


def test_a_daemon_that_stops_publishes_the_safe_state_of_its_outputs(tmp_path):
    text = f"""{tape(tmp_path, sine(1))} {CHANNEL}
        alarms = ({{ name = "rough"; point = "a.rms_raw"; alarm = 5; }});
        outputs = ({{ name = "run"; alarms = ["rough"]; }},
                   {{ name = "level"; point = "a.rms_raw"; to = 1; }});"""
    with Daemon(text) as daemon:
        wait_for_reading(daemon, "run.energised", 1)
        wait_for_reading(daemon, "level.current", 4 + 16 * 0.7071)
        with daemon.watch("run") as switch, daemon.watch("level") as current:
            switch.take(1)
            current.take(1)
            daemon.stop()
            switch.until(lambda frame: frame["values"]["energised"] == 0)
            last = current.until(lambda frame: frame["values"]["current"] is None)
            assert "no_data" in last["flags"]["current"]
