"""An X20CMR111's points, its output and its own records."""

import pytest
from module_rig import (
    CMR111_WAYS,
    channel,
    command,
    config,
    fast_bus,
    flagged,
    flags,
    has,
    refusal,
    running,
    wait_for_frame,
    wait_for_message,
    wait_until_running,
)

from harness.daemon import Daemon
from harness.programs import wait_for

QUICK = "cycle = 0.05;"


def table(daemon, *words):
    return [line.split() for line in command(daemon, *words).splitlines()]


def extremes(daemon):
    return {row[0]: (float(row[1]), float(row[2])) for row in table(daemon, "minmax")[1:]}


def entered(daemon, point):
    rows = table(daemon, "histogram", point)[1:]
    return {(float(row[0]), float(row[1])): int(row[2]) for row in rows if row[2] != "0"}


def operating(daemon):
    return {name: int(value) for name, value in table(daemon, "operating")}


@pytest.mark.parametrize("way", CMR111_WAYS, ids=str)
def test_points_and_output(way):
    module = ["humidity=20", "temperature=40", "external.1=35", "external.2=-12.5", "input.2=1"]
    module += ["offset.1=-3", "offset.2=4", "offset.3=12"]
    module += ["rotation.1=125", "rotation.2=-250", "rotation.3=1000"]

    with running(way, "x20cmr111", module, QUICK) as (bus, daemon):
        frame = wait_for_frame(daemon, "x20", has("external_humidity_2"))
        values = frame["values"]
        assert frame["flags"] == {}
        # The data sheet's example, which rounds its steps to four digits
        assert values.pop("external_humidity_1") == pytest.approx(25.84, abs=0.01)
        assert values.pop("external_humidity_2") > 100
        expected = {"humidity": 20, "temperature": 40, "input_1": 0, "input_2": 1}
        expected |= {"external_temperature_1": 35, "external_temperature_2": -12.5}
        expected |= {"acceleration_1": -3, "acceleration_2": 4, "acceleration_3": 12}
        expected |= {"rotation_1": 125, "rotation_2": -250, "rotation_3": 1000}
        expected |= {"acceleration_peak": 13, "output": 0, "supply_fault": 0}
        assert values == pytest.approx(expected, rel=2e-4)

        for word, state in [("on", 1), ("OFF", 0)]:
            command(daemon, "output", word)
            assert bus.output(0, 129) == state
            wait_for_frame(daemon, "x20", lambda frame: frame["values"]["output"] == state)


def test_faults_are_flags():
    with running(("socket", 0), "x20cmr111", ["wire.1=broken"], QUICK) as (bus, daemon):
        frame = wait_for_frame(daemon, "x20", has("external_humidity_2"))
        assert frame["flags"] == {
            "external_temperature_1": ["broken_wire"],
            "external_humidity_1": ["broken_wire"],
        }
        for celsius in (130, -45):
            bus.set(0, "external.2", celsius)
            frame = wait_for_frame(daemon, "x20", flagged("external_temperature_2", "clipped"))
            assert frame["values"]["external_temperature_2"] is None
            bus.set(0, "external.2", 20)
            wait_for_frame(daemon, "x20", has("external_temperature_2"))

        bus.set(0, "supply", "bad")
        bus.set(0, "offset.1", -20)
        frame = wait_for_frame(daemon, "x20", flagged("acceleration_1", "clipped"))
        assert flags(frame, "acceleration_peak") == ["clipped"]
        wait_for_frame(daemon, "x20", lambda frame: frame["values"]["supply_fault"] == 1)


def test_shock_and_pulse_between_two_frames_show():
    with running(("socket", 0), "x20cmr111", [], "cycle = 1;") as (bus, daemon):
        with daemon.watch("x20") as watcher:
            watcher.until(has("input_1"))
            for pulse, shock_g in [(1, 8), (0, 1)]:
                bus.set(0, "input.1", pulse)
                bus.set(0, "offset.3", shock_g)
                bus.command("run", 0.05)
            watcher.until(lambda frame: frame["values"]["input_1"] == 1, most=3)
            peaks = [frame["values"]["acceleration_peak"] for frame in watcher.frames]
            assert max(peaks) == pytest.approx(8, rel=2e-4)


def test_settings_reach_the_module():
    settings = "input_filter = 0.005; external_filter = 0.02; output = true; external_sensors = 1;"
    settings += "rotation_scale = 0.07;"

    with running(("socket", 0), "x20cmr111", ["rotation=1000"], settings) as (bus, daemon):
        frame = wait_for_frame(daemon, "x20", lambda frame: frame["values"]["output"] == 1)
        assert [bus.register(0, number) for number in (794, 798, 802)] == [50, 0x714, 0x101]
        assert frame["values"]["rotation_1"] == pytest.approx(16384 * 0.07, rel=2e-4)
        assert "external_temperature_1" in frame["values"]
        assert "external_temperature_2" not in frame["values"]


@pytest.mark.parametrize("way", [("socket", 0), ("modbus", 254)], ids=str)
def test_records_and_their_reset(way):
    module = ["humidity=35", "temperature=-21.5", "offset.1=-5", "offset.2=2", "offset.3=13"]
    module += ["rotation.1=-1750", "rotation.2=250", "rotation.3=750"]
    first = {
        "humidity": (35, (30, 40)),
        "temperature": (-21.5, (float("-inf"), -20)),
        "acceleration_1": (-5, (-8, -4)),
        "acceleration_2": (2, (0, 4)),
        "acceleration_3": (13, (12, float("inf"))),
        "rotation_1": (-1750, (float("-inf"), -1500)),
        "rotation_2": (250, (0, 500)),
        "rotation_3": (750, (500, 1000)),
    }

    with running(way, "x20cmr111", module, QUICK) as (bus, daemon):

        def run_for(seconds):
            """The module's own clock shows when that time has passed."""
            end = operating(daemon)["seconds_total"] + seconds
            bus.command("run", seconds)
            wait_for(lambda: operating(daemon)["seconds_total"] >= end, "the bus to run")

        wait_until_running(daemon)
        run_for(20)
        for point, (value, bin_edges) in first.items():
            assert extremes(daemon)[point] == pytest.approx((value, value), rel=2e-4)
            assert entered(daemon, point) == {bin_edges: 1}
        assert int(table(daemon, "histogram", "humidity")[4][3]) >= 16

        bus.set(0, "humidity", 72)
        bus.set(0, "temperature", 31)
        run_for(10)
        assert extremes(daemon)["humidity"] == (35, 72)
        command(daemon, "reset", "humidity")
        run_for(10)
        assert extremes(daemon)["humidity"] == (72, 72)
        assert entered(daemon, "humidity") == {(70, 80): 1}
        assert extremes(daemon)["temperature"] == (-21.5, 31)

        assert operating(daemon)["power_cycles"] == 1
        command(daemon, "reset", "all")
        run_for(10)
        assert operating(daemon)["power_cycles"] == 0
        assert entered(daemon, "temperature") == {(30, 40): 1}
        assert daemon.status()["sources"][0]["failures"] == 0


def test_extremes_at_the_printed_registers_are_refused_rather_than_mixed_up():
    with running(("socket", 0), "x20cmr111", ["registers=printed"], QUICK) as (_, daemon):
        wait_until_running(daemon)
        assert "no register 4166" in refusal(daemon, "minmax")


def test_wrong_byte_packing_is_named():
    with running(("modbus", 254), "x20cmr111", ["input.1=1"], byte_packing="word") as (bus, daemon):
        wait_until_running(daemon)
        assert "does not follow" in refusal(daemon, "output", "on")
        wait_for(lambda: "change byte_packing" in daemon.log(), "the cause in the log")
        daemon.reload(config(bus, "x20cmr111", 'byte_packing = "word";'))
        wait_for_frame(daemon, "x20", lambda frame: frame["values"]["input_1"] == 1)


def test_wrong_commands_say_what_is_right():
    with running(("socket", 0), "x20cmr111", [], QUICK) as (_, daemon):
        wait_until_running(daemon)
        assert "output on|off; operating; minmax" in refusal(daemon, "hello")
        assert "say: output on|off" in refusal(daemon, "output")
        assert "either on or off" in refusal(daemon, "output", "2")
        assert "one of humidity, temperature" in refusal(daemon, "histogram", "input_1")
        assert "one of all, operating, humidity" in refusal(daemon, "reset", "everything")


@pytest.mark.parametrize("link, seconds", [("socket", 2), ("modbus", 2), ("modbus", 0.001)])
def test_module_is_configured_again_after_a_restart(link, seconds):
    with running((link, 0), "x20cmr111", [], f"input_filter = 0.005; {QUICK}") as (bus, daemon):
        with daemon.watch("x20.external_temperature_1") as watcher:
            watcher.until(has("external_temperature_1"))
            bus.command("restart", 0, seconds)
            watcher.until(lambda frame: not has("external_temperature_1")(frame))
            watcher.until(has("external_temperature_1"))
        assert {frame["values"]["external_temperature_1"] for frame in watcher.frames} == {22, None}
        assert bus.register(0, 794) == 50
        assert command(daemon, "flash", "read", 0, 2) == "ffff"


@pytest.mark.parametrize("link", ["socket", "modbus"])
def test_shares_its_link_with_a_cm4810_and_names_one_in_its_slot(link):
    with fast_bus(link, "x20cm4810", "x20cmr111") as bus:
        both = config(bus, "x20cm4810", channels=[channel(1, "max_frequency = 10000;")])
        cabinet = f'{{ name = "cabinet"; type = "x20cmr111"; {bus.address()} }}, '
        with Daemon(both.replace("sources = (", f"sources = ({cabinet}")) as daemon:
            assert daemon.wait_for_value("cabinet.temperature") == 25
            assert daemon.wait_for_value("ch1.rms_raw") == pytest.approx(0.7071, rel=0.003)
            daemon.reload(config(bus, "x20cmr111", "slot = 0;"))
            wait_for_message(daemon, "X20CM4810")
