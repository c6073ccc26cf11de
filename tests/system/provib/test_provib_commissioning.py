"""`vibmonctl provib` against simulated sensors."""

import pytest

from harness.daemon import Daemon
from harness.programs import VIBMONCTL, json_lines, run
from harness.provib import FACTORY, Bus, Sensor
from provib_rig import configure, wait_for_source


def tool(bus, words):
    return run(VIBMONCTL, "provib", "--port", bus.port, *words.split())


def ask(bus, words):
    return json_lines(tool(bus, f"--json {words}"))


def test_show_gives_the_data_sheets_factory_settings(tmp_path):
    with Bus(tmp_path, Sensor()) as bus:
        assert ask(bus, "show") == [
            dict(node=0, baud=57600, full_scale=4, shock_threshold=0.625, shock_duration=0.0025)
            | dict(shock_report="off", output="0-10V", output_axis="x", output_mode="normal")
        ]
        assert "shock_threshold 0.625 g" in " ".join(tool(bus, "show").stdout.split())


def test_read_and_identify_find_the_baud_rate(tmp_path):
    with Bus(tmp_path, Sensor(baud=921600, node=9, signal=lambda t: (0.5, -2, 1))) as bus:
        common = dict(node=9, baud=921600)
        assert ask(bus, "--node 9 read") == [dict(common, x=0.5, y=-2, z=1, temperature=35)]
        assert ask(bus, "--node 9 --baud 921600 identify") == [dict(common, model=1, revision=7)]


def test_scan_finds_every_address_and_baud_rate_and_names_a_clash(tmp_path):
    sensors = (
        Sensor(),
        Sensor(node=126),
        Sensor(node=7, baud=921600),
        Sensor(node=5),
        Sensor(node=5),
    )
    with Bus(tmp_path, *sensors) as bus:
        result = tool(bus, "--json --timeout 0.3 scan")
    found = [(each["node"], each["baud"]) for each in json_lines(result)]
    assert sorted(found) == [(0, 57600), (7, 921600), (126, 57600)]
    assert "address 5: do two sensors have it?" in result.stderr


@pytest.mark.parametrize("moves_at_once", [True, False])
def test_set_outlasts_a_power_cycle(tmp_path, moves_at_once):
    sensor = Sensor(moves_at_once=moves_at_once)
    with Bus(tmp_path, sensor) as bus:
        result = tool(
            bus,
            "set node 5 shock_threshold 2 full_scale 8 shock_duration 0.03 shock_report both "
            "output 4-20ma output_axis z output_mode impulse",
        )
    assert result.returncode == 0, result.stderr
    assert ("switch it off and on" in result.stderr) != moves_at_once
    assert sensor.saved == dict(
        node=5, axis=2, output=3, interrupt=3, behaviour=2, full_scale=2, threshold=32, duration=12
    )


def test_save_recall_and_factory_reset(tmp_path):
    sensor = Sensor(node=4)
    with Bus(tmp_path, sensor) as bus:
        assert ask(bus, "--node 4 --no-save set full_scale 16")[0]["full_scale"] == 16
        ask(bus, "--node 4 recall")
        assert sensor.settings["full_scale"] == 1
        sensor.settings["duration"] = 99
        ask(bus, "--node 4 save")
        assert sensor.saved["duration"] == 99
        ask(bus, "--node 4 factory-reset")
        assert sensor.saved == FACTORY


@pytest.mark.parametrize(
    "words, status, message",
    [
        ("set full_scale 8 node 1", 1, "another sensor answers as node 1"),
        ("set output off shock_threshold 4", 1, "at most 3.96875 g at a full_scale of 4 g"),
        ("--node 2 --baud 57600 show", 1, "node 2 does not answer"),
        ("set node 127", 2, "not between 0 and 126"),
        ("set full_scale 3", 2, "not one of 2, 4, 8, 16"),
        ("set colour red", 2, "not one of full_scale"),
        ("set node", 2, "settings with their values"),
        ("show node", 2, "one argument too many"),
        ("stream", 2, "not one of scan"),
    ],
)
def test_a_refused_command_changes_nothing(tmp_path, words, status, message):
    sensor = Sensor()
    with Bus(tmp_path, sensor, Sensor(node=1)) as bus:
        result = tool(bus, words)
    assert (result.returncode, result.stdout) == (status, "")
    assert message in result.stderr
    assert sensor.settings == sensor.saved == FACTORY


def test_a_streaming_sensor_and_a_wrong_port_are_named(tmp_path):
    with Bus(tmp_path, Sensor(streams=True)) as bus:
        assert "switched off and on" in tool(bus, "scan").stderr
        assert "switched off and on" in tool(bus, "show").stderr
    assert "no such port" in tool(bus, "show").stderr
    bus.port.write_text("")
    assert "not a serial port" in tool(bus, "show").stderr


def test_it_mends_the_address_of_a_failing_source_and_keeps_off_a_running_one(tmp_path):
    with Bus(tmp_path, Sensor()) as bus, Daemon(configure(("mems", bus, "node = 3;"))) as daemon:
        wait_for_source(daemon, "mems", "failed", "node 3 does not answer")
        assert ask(bus, "set node 3")[0]["node"] == 3
        assert daemon.wait_for_value("mems.temperature") == 35
        assert "another program has the port open" in tool(bus, "--node 3 show").stderr
