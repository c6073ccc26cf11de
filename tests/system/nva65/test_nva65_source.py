"""The real daemon against simulated sensors, through the kernel's CAN sockets."""

import math

from nva65_rig import LIMITS, wait_for_message, wait_for_no_data, wait_for_values
from pytest import approx

# As it comes, a sensor has x on filters 1, 5 and 6, y on 2, and their sum on 3 and 4.
TILT = ["x -0.1875", "y 0.25"]
TILTED = dict(filter_1=-0.1875, filter_2=0.25, filter_3=0.3125, filter_5=-0.1875)
WRITTEN = {"6110.0": 4096, "6111.0": 8192, "6143.0": 2, "6148.0": 3, "6330.0": 18, "6340.0": 0}


def holds(report, objects):
    return {name: report["objects"][name] for name in objects} == objects


def relays(frame):
    return [frame["values"][f"relay_{number}"] for number in (1, 2, 3, 4)]


def test_each_node_on_a_bus_gives_its_own_values(bus):
    bus.add_sensor(*TILT)
    guest = bus.add_sensor("poke 0x6000 0 1000", "x 0.5", node=2)
    bus.add_sensor("x 0 0.4 5", "y 9", node=3)
    bus.add_sensor("poke 0x1801 1 0x80000280", "x 0.125", node=4)
    sources = dict(
        tilted="serial = 597306;",
        guest="node = 2; master = false;",
        swaying='node = 3; filters = ( { number = 6; source = "none"; } );',
        no_pdo="node = 4;",
    )
    with bus.daemon(**sources) as daemon:
        wait_for_values(daemon, "tilted", **TILTED, filter_5_peak=0.1875, filter_3_rms=0.3125)
        wait_for_values(daemon, "guest", filter_1=0.5, filter_6=0.5)
        wait_for_values(daemon, "no_pdo", filter_1=0.125, filter_6=0.125)
        sine = dict(filter_5_rms=approx(0.4 / math.sqrt(2), 0.01), filter_5_peak=approx(0.4, 0.01))
        frame = wait_for_values(daemon, "swaying", **sine, filter_6=None)
        assert frame["flags"]["filter_6"] == ["unavailable"]
        assert frame["flags"]["filter_2"] == ["clipped"]
        assert [source["failures"] for source in daemon.status()["sources"]] == [0] * 4
    report = guest.tell()
    assert (report["state"], report["writes"], report["saves"]) == (127, 0, 0)


def test_settings_return_after_a_reboot_and_the_eeprom_is_written_only_on_request(bus):
    sensor = bus.add_sensor(*TILT)
    with bus.daemon(tower=LIMITS + "settle = 0.7;") as daemon:
        wait_for_values(daemon, "tower", **TILTED, filter_4=0.25)
        wait_for_message(daemon, "not saved")
        assert holds(sensor.tell(), WRITTEN)

        frames = sensor.watch_during(daemon, "tower", 10, "on", "x 0.375")
        seen = [frame["flags"].get("filter_1") or frame["values"]["filter_1"] for frame in frames]
        steps = [step for step, before in zip(seen, [None, *seen]) if step != before]
        assert steps == [-0.1875, ["no_data"], ["settling"], 0.375]
        assert wait_for_message(daemon, "it restarted")[0]["failures"] == 0

        sensor.tell("off")
        wait_for_no_data(daemon, "tower")
        wait_for_message(daemon, "no answer")
        sensor.tell("on", "x 0.125")
        wait_for_values(daemon, "tower", filter_1=0.125, filter_5=0.125)
        before = sensor.tell()
        assert holds(before, WRITTEN) and before["saves"] == 0

        assert daemon.ctl("device", "tower", "save").returncode == 0
        sensor.tell("on", "x 0.25")
        wait_for_values(daemon, "tower", filter_1=0.25)
        after = sensor.tell()
        assert holds(after, WRITTEN)
        assert (after["saves"], after["writes"]) == (1, before["writes"])
        assert "not saved" not in daemon.status()["sources"][0]["message"]


def test_inferred_relays_agree_with_the_sensors_own(bus):
    sensor = bus.add_sensor()
    with bus.daemon(tower=LIMITS) as daemon:
        frame = wait_for_values(daemon, "tower", filter_1_alarm=0)
        assert frame["flags"]["filter_1_warning"] == ["filling"]
        assert daemon.ctl("device", "tower", "reset").returncode == 0
        assert relays(wait_for_values(daemon, "tower", filter_1_warning=0)) == [0, 0, 0, 0]

        # Ten milliseconds, and so between two readings.
        report = sensor.tell("shock 1.5")
        frame = wait_for_values(daemon, "tower", filter_1_warning=1, filter_1_peak=0)
        assert relays(frame) == report["relays"] == [1, 0, 1, 0]

        report = sensor.tell("shock -2.5")
        frame = wait_for_values(daemon, "tower", filter_1_alarm=1, filter_1_peak=2.5)
        assert relays(frame) == report["relays"] == [1, 1, 1, 0]

        assert daemon.ctl("device", "tower", "clear-peaks").returncode == 0
        daemon.kill()
        daemon.start()
        wait_for_values(daemon, "tower", filter_1_alarm=1, relay_2=1, filter_2_alarm=0)
        assert "save, reset, clear-peaks" in daemon.ctl("device", "tower", "dance").stderr
