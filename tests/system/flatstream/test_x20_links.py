"""Finding modules, sharing a link, and the layouts of a bus controller's image."""

import pytest
from cm4800x_rig import (
    LINKS,
    RMS_OF_1G,
    channel,
    config,
    has_value,
    rig_on,
    running,
    source,
)

from harness.x20 import Simulator


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize(
    "modules, settings, message",
    [
        (["x20cm4810", "x20cm4800x"], "slot = 0;", "slot 0 holds an X20CM4810 (0xC8F9), not an"),
        (["x20cmr111"], "", "no X20CM4800X is running: the bus has X20CMR111 (0xF1AE) in slot 0"),
        (["x20cm4800x"], "slot = 3;", "no module is running in slot 3"),
        (["x20cm4800x"] * 2, "", "slots 0 and 1 both hold an X20CM4800X"),
    ],
)
def test_wrong_module_is_named(link, modules, settings, message):
    with Simulator(link, *modules, lock_step=True) as bus:
        with rig_on(bus, config([source(bus, settings)], [channel(1)])) as rig:
            rig.logged(message)
            assert rig.daemon.read("ch1.rms_raw")[0] is None


@pytest.mark.parametrize("link", LINKS)
def test_module_is_found_by_its_hardware_code(link):
    with Simulator(link, "x20cmr111", "other", "x20cm4800x", lock_step=True) as bus:
        with rig_on(bus, config([source(bus)], [channel(1)])) as rig:
            rig.valid()
            rig.assert_never_wrong()


@pytest.mark.parametrize("link", LINKS)
def test_modules_share_a_link_and_one_restarts_alone(link):
    with Simulator(link, "x20cm4800x", "x20cm4800x", "amplitude=2", lock_step=True) as bus:
        sources = [source(bus, f"slot = {slot}; rate = 500;", f"m{slot}") for slot in (0, 1)]
        channels = [channel(1, name=f"of{slot}", of=f"m{slot}") for slot in (0, 1)]
        with rig_on(bus, config(sources, channels)) as rig:
            first = rig.valid("of0")["sequence"]
            before = rig.valid("of1")["sequence"]
            bus.command("restart", 1)
            rig.valid("of1", rig.flagged("no_data", "of1", before))
            rig.assert_never_wrong(RMS_OF_1G, "of0")
            rig.assert_never_wrong(2 * RMS_OF_1G, "of1")
            assert all(has_value(f) for f in rig.frames("of0") if f["sequence"] > first)
            assert rig.status(0)["failures"] == 0


@pytest.mark.parametrize("link", LINKS)
def test_three_kinds_of_module_share_a_link(link):
    modules = ["x20cm4810", "rms_raw=3", "x20cm4800x", "x20cmr111", "humidity=61"]
    with Simulator(link, *modules, lock_step=True, settle=0) as bus:
        sources = [source(bus, "rate = 500;")]
        for kind in ("x20cm4810", "x20cmr111"):
            sources.append(f'{{ name = "{kind}"; type = "{kind}"; {bus.address()} }}')
        channels = [channel(1), '{ name = "values"; source = "x20cm4810"; settle = 0; }']
        with rig_on(bus, config(sources, channels)) as rig:
            assert rig.daemon.wait_for_value("values.rms_raw") == pytest.approx(3, rel=0.001)
            assert rig.daemon.wait_for_value("x20cmr111.humidity") == 61
            rig.valid()
            rig.assert_never_wrong()


@pytest.mark.parametrize("area", ["analog", "digital"])
@pytest.mark.parametrize("packing", ["high-first", "low-first", "word"])
def test_every_layout_of_one_byte_registers_works(area, packing):
    options = {"byte_area": area, "byte_packing": packing, "lock_step": True}
    with Simulator("modbus", "x20cmr111", "x20cm4800x", "x20cmr111", **options) as bus:
        settings = f'byte_area = "{area}"; byte_packing = "{packing}";'
        with rig_on(bus, config([source(bus, settings)], [channel(4)])) as rig:
            rig.valid("ch4")
            rig.assert_never_wrong(group="ch4")


@pytest.mark.parametrize(
    "settings, options, message",
    [
        ("", {"byte_area": "digital"}, 'set byte_area = "digital"'),
        ('byte_area = "digital";', {}, "has no digital inputs: check byte_area"),
        ("", {"byte_packing": "low-first"}, "does not synchronise: check byte_packing"),
    ],
)
def test_wrong_layout_is_named(settings, options, message):
    with running("modbus", settings, **options) as rig:
        rig.logged(message)
        assert rig.status()["samples"] == 0


def test_wrong_packing_never_reaches_a_neighbours_outputs():
    with Simulator("modbus", "x20cm4800x", "x20cmr111", lock_step=True) as bus:
        with rig_on(bus, config([source(bus, 'byte_packing = "word";')], [channel(1)])) as rig:
            rig.logged("has no room for")


def test_masters_own_cycle_replaces_the_assumed_one():
    with running("socket", cycle=2000) as rig:
        rig.logged("24 bytes every 2 ms, or 12000 bytes/s: set rate = 5000 or")


@pytest.mark.parametrize("link", LINKS)
def test_bus_that_is_switched_on_later_is_found(link):
    with Simulator(link, "x20cm4800x", lock_step=True) as bus:
        bus.stop()
        with rig_on(bus, config([source(bus)], [channel(1)])) as rig:
            rig.logged("cannot connect to")
            bus.start()
            rig.valid()


@pytest.mark.parametrize("link", LINKS)
def test_daemon_stops_cleanly_while_the_bus_hangs(link):
    with running(link) as rig:
        rig.valid()
        rig.bus.command("hang")
        rig.daemon.stop()
