"""vibmonctl nva65 against simulated sensors, through the kernel's CAN sockets."""

from nva65_rig import SERIAL
from pytest import approx

from harness.programs import VIBMONCTL

QUICK = ["--timeout", "0.1"]


def test_a_new_sensor_is_as_the_data_sheet_lists_it(bus):
    sensor = bus.add_sensor("x -0.1875", "y 0.25")
    assert bus.json("identify")[0] == dict(
        node=1,
        serial=SERIAL,
        revision=0x10001,
        name="Acceleration NVA",
        hardware="P-0642",
        software="NVA analog Standard",
        software_version="1.01",
        profile_version="1.00",
    )
    lines = [" ".join(line.split()) for line in bus.tool("show").stdout.splitlines()]
    assert {
        "bit_rate 20 kbit/s",
        "resolution 4096 digits/g",
        "filter_1_warning 0.5 g",
        "filter_1_alarm 0.800049 g",
        "filter_3_rate 149 Hz",
        "filter_3_source xy",
        "filter_6_measure instant",
        "analog_gain_2 1",
        "relay_1 filter_3_warning,filter_4_warning",
        "relay_4 filter_5_alarm",
    } <= set(lines)
    values = bus.json("read")[0]
    assert (values["filter_1"], values["filter_4_peak"]) == (-0.1875, 0.3125)

    sensor.tell("fault 0x80")
    assert "its sensing element has failed" in bus.refusal("read")
    assert bus.json("reset") == [{"done": True}]
    assert sensor.tell()["objects"]["6503.0"] == 0


def test_settings_are_saved_and_the_id_applies_after_a_power_cycle(bus):
    sensor = bus.add_sensor()
    bus.add_sensor("poke 0x1018 1 0x2a", node=127)
    assert bus.json("scan", *QUICK) == [
        dict(node=1, device="nva65", vendor=0x10D, product=0x8800, serial=SERIAL),
        dict(node=127, device="other", vendor=0x2A, product=0x8800, serial=None),
    ]
    assert "another device answers as node 127" in bus.refusal("set", "node", 127)
    assert "not within 0 to 15.9998" in bus.refusal("set", "relay_1", "none", "filter_1_alarm", 16)
    assert sensor.tell()["writes"] == 0

    changes = "node 5 bit_rate 250 resolution 8192 analog_gain_1 2.25 filter_2_measure RMS"
    changes += " relay_1 filter_1_alarm,filter_3_warning"
    result = bus.tool("set", *changes.split(), *QUICK)
    assert result.returncode == 0 and "node 1 until it is switched off and on" in result.stderr
    report = sensor.tell("on")
    expected = {"2001.0": 3, "6110.0": 0x1000, "61a1.0": 0x24000, "6128.0": 3, "6310.0": 0x12}
    assert {name: report["objects"][name] for name in expected} == expected
    assert (report["node"], report["saves"]) == (5, 1)
    assert "no answer" in bus.refusal("show", *QUICK)

    shown = bus.json("--node", 5, "set", "filter_1_alarm", 1.1, "--no-save")[0]
    assert shown["filter_1_alarm"] == approx(1.1, abs=0.5 / 8192)
    assert sensor.tell()["saves"] == 1
    assert bus.json("--node", 5, "save") == [{"done": True}]
    assert sensor.tell("on")["objects"]["6111.0"] == 9011

    assert bus.json("--node", 5, "factory-reset") == [{"done": True}]
    report = sensor.tell("on")
    assert (report["node"], report["objects"]["6111.0"]) == (1, 0xCCD)


def test_an_interface_that_is_not_can_is_named(machine):
    result = machine.run(VIBMONCTL, "nva65", "--interface", "lo", "show")
    assert result.returncode == 1 and "lo: it is not a CAN interface" in result.stderr
