"""Whatever happens to an X20CM4810, no zero and no mark of an overflow passes for a value."""

import math

import pytest
from module_rig import (
    SLOW_CYCLE_US,
    USUAL_CM4810_WAYS,
    channel,
    config,
    fast_bus,
    flagged,
    flags,
    has,
    running,
    wait_for_message,
)

from harness.daemon import Daemon

# At this max_frequency a value is there soon, and a module that has restarted lacks the tone.
TONE = ["tone=4000"]
WIDE = 'max_frequency = 10000; bands = ({ name = "tone"; from = 3900; to = 4100; });'


def assert_never_wrong(frames):
    names = ["rms_raw", "rms_acc_raw", "rms_high_frequency", "tone"]
    values = [frame["values"][name] for frame in frames for name in names if has(name)(frame)]
    assert values
    assert values == pytest.approx([math.sqrt(0.5)] * len(values), rel=0.003)


def test_zeros_of_the_first_30_s_are_settling():
    channels = [channel(1, WIDE)]

    with running(("socket", 1), "x20cm4810", TONE, channels=channels, settle=30, pace=20) as rig:
        bus, daemon = rig
        with daemon.watch("ch1") as watcher:
            settling = watcher.until(flagged("rms_raw", "settling"))
            assert set(settling["values"].values()) == {None}
            watcher.until(has("tone"))
            assert bus.cycle() * 400e-6 > 30
            assert_never_wrong(watcher.frames)


def test_sensor_settles_for_30_s_by_default_even_if_the_module_shows_values():
    channels = [channel(1, WIDE, settle=None)]

    with running(("socket", 2), "x20cm4810", TONE, channels=channels, pace=20) as (bus, daemon):
        daemon.wait_for_flag("ch1.rms_raw", "settling")
        daemon.wait_for_value("ch1.rms_raw")
        assert bus.cycle() * SLOW_CYCLE_US / 1e6 > 30


@pytest.mark.parametrize("way", USUAL_CM4810_WAYS, ids=str)
def test_broken_wire_and_overflow_flag_their_own_channel_and_heal(way):
    channels = [channel(2, WIDE), channel(3, WIDE)]

    # In lock-step a busy machine cannot miss the 2 s of zeros.
    with running(way, "x20cm4810", TONE, channels=channels, settle=2, lock_step=True) as rig:
        bus, daemon = rig
        with daemon.watch("ch2") as watcher, daemon.watch("ch3") as neighbour:
            watcher.until(has("tone"))
            neighbour.until(has("tone"))

            bus.set(0, "wire.2", "broken")
            broken = watcher.until(flagged("rms_raw", "broken_wire"))
            assert all("broken_wire" in flags(broken, name) for name in broken["values"])
            bus.set(0, "wire.2", "whole")
            watcher.until(flagged("rms_raw", "settling"))
            watcher.until(has("iso10816"))

            bus.set(0, "overflow.2", 3)
            overflown = watcher.until(lambda frame: not has("tone")(frame))
            assert set(overflown["values"].values()) == {None}
            assert all("clipped" in flags(overflown, name) for name in overflown["values"])
            watcher.until(lambda frame: not flags(frame, "tone"))

            assert_never_wrong(watcher.frames)
            last = daemon.json("get", "ch3")[0]["sequence"]
            neighbour.frames.clear()
            neighbour.until(lambda frame: frame["sequence"] >= last)
            assert not any(flags(frame, "tone") for frame in neighbour.frames)


@pytest.mark.parametrize("way", USUAL_CM4810_WAYS, ids=str)
def test_restart_and_cut_link_are_no_data_and_heal(way):
    with running(way, "x20cm4810", TONE, channels=[channel(1, WIDE)]) as (bus, daemon):
        with daemon.watch("ch1") as watcher:
            watcher.until(has("tone"))
            bus.command("restart", 0, 2)
            watcher.until(flagged("tone", "no_data"))
            watcher.until(has("tone"))

            bus.command("cut")
            watcher.until(flagged("tone", "no_data"))
            bus.command("mend")
            watcher.until(has("tone"))
            assert_never_wrong(watcher.frames)


@pytest.mark.parametrize("model", [1, 2])
def test_restart_between_two_polls_is_noticed(model):
    with running(("modbus", model), "x20cm4810", TONE, channels=[channel(1, WIDE)]) as rig:
        bus, daemon = rig
        with daemon.watch("ch1") as watcher:
            watcher.until(has("tone"))
            bus.command("restart", 0, 0.001)
            watcher.until(flagged("tone", "no_data"))
            watcher.until(has("tone"))
            assert_never_wrong(watcher.frames)


def test_lost_and_skipped_cycles_give_no_wrong_value():
    with running(("socket", 1), "x20cm4810", TONE, channels=[channel(1, WIDE)]) as (bus, daemon):
        with daemon.watch("ch1") as watcher:
            watcher.until(has("tone"))
            bus.command("disturb", 0.2)
            for cycles in (3, 8, 750, 1000):
                bus.command("skip", cycles)
                bus.command("busy", 3)
                watcher.take(5)
            watcher.until(has("tone"))
            assert_never_wrong(watcher.frames)
        assert daemon.status()["sources"][0]["failures"] == 0


@pytest.mark.parametrize(
    "link, module, message",
    [
        ("socket", ["x20cmr111"], "X20CMR111"),
        ("modbus", ["x20cm4800x"], "X20CM4800X"),
        ("socket", ["other", "code=0xc8f9", "model=254"], "has function model 254"),
        ("socket", ["x20cm4810", "model=2", "registers=printed"], "cannot read register 900"),
    ],
)
def test_module_that_does_not_suit_is_named(link, module, message):
    with fast_bus(link, *module) as bus:
        with Daemon(config(bus, "x20cm4810", "slot = 0;", [channel()])) as daemon:
            wait_for_message(daemon, message)
            daemon.wait_for_flag("ch1.rms_raw", "no_data")


def test_coated_module_is_found_behind_another():
    with fast_bus("socket", "x20cmr111", "x20cm4810", "code=0xe7f0") as bus:
        with Daemon(config(bus, "x20cm4810", channels=[channel()])) as daemon:
            assert daemon.wait_for_value("ch1.peak_raw") == pytest.approx(1, abs=0.003)


def test_wrong_byte_packing_is_named_and_the_right_one_works():
    way = ("modbus", 1)
    channels = [channel(1, WIDE)]

    with running(way, "x20cm4810", TONE, channels=channels, byte_packing="low-first") as rig:
        bus, daemon = rig
        wait_for_message(daemon, "check byte_packing")
        daemon.reload(config(bus, "x20cm4810", 'byte_packing = "low-first";', channels))
        assert daemon.wait_for_value("ch1.tone") == pytest.approx(math.sqrt(0.5), abs=0.002)
