"""The real daemon on a bad line. No value that it ever publishes may be wrong."""

import contextlib
import random
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.daemon import Daemon
from harness.programs import wait_for
from harness.provib import Bus, Sensor
from provib_rig import configure, expect_axes, expect_never_wrong, source_of, wait_for_source

STREAM = 'mode = "continuous";'
SHORT_BURSTS = 'mode = "burst"; burst_samples = 300;'


class SharedDaemon(Daemon):
    """Asked by one story at a time, or the tools would take the CPU from the sensors."""

    lock = threading.Lock()

    def ctl(self, *words, **options):
        with self.lock:
            return super().ctl(*words, **options)


def lose(count):
    return lambda sent: sent[:3] + sent[3:][count:]


def add(stray):
    return lambda sent: sent[:3] + stray + sent[3:]


def is_samples(sent):
    return len(sent) >= 18


def survives(*damages):
    def story(daemon, name, bus):
        for damage in damages:
            expect_axes(daemon, name)
            lost = source_of(daemon, name)["lost_samples"]
            with daemon.watch(f"{name}_x") as watcher:
                watcher.take(1)
                bus.once(damage, is_samples)
                watcher.until(lambda frame: "gap" in frame["flags"].get("rms_raw", []), most=100)
                watcher.until(lambda frame: frame["values"]["rms_raw"], most=100)
            assert source_of(daemon, name)["lost_samples"] > lost
        expect_axes(daemon, name)
        expect_never_wrong(daemon, name)

    return story


def unplugged(daemon, name, bus):
    """The sensor has a supply of its own, and streams on."""
    expect_axes(daemon, name)
    bus.unplug()
    wait_for_source(daemon, name, "failed", "plugged in")
    daemon.wait_for_flag(f"{name}_x.rms_raw", "no_data")
    bus.plug_in()
    expect_axes(daemon, name)
    expect_never_wrong(daemon, name)
    assert bus.sensors[0].commands.count(0x50) == 1


def switched_off(daemon, name, bus):
    expect_axes(daemon, name)
    bus.sensors[0].powered = False
    daemon.wait_for_flag(f"{name}_x.rms_raw", "no_data")
    with bus.lock:
        bus.sensors[0].power_cycle()
        bus.sensors[0].powered = True
    expect_axes(daemon, name)
    expect_never_wrong(daemon, name)


def polled_through_noise(daemon, name, bus):
    chance = random.Random(6)
    damages = []

    def line(sent):
        if chance.random() > 0.15:
            return sent
        at = chance.randrange(len(sent))
        damages.append(at)
        head, tail = sent[:at], sent[at:]
        return head + chance.choice([tail[1:], chance.randbytes(chance.randint(1, 4)) + tail])

    daemon.wait_for_value(f"{name}.x")
    bus.line = line
    with daemon.watch(name) as watcher:
        watcher.until(lambda frame: "gap" in frame["flags"].get("peak_positive_x", []))
        watcher.until(lambda frame: len(damages) > 20)
    for point in "x", "mean_x", "peak_positive_x", "peak_negative_x":
        extremes = daemon.json("minmax", f"{name}.{point}")[0]
        assert (extremes["min"], extremes["max"]) == (0.5, 0.5)


def restarted_between_polls(daemon, name, bus):
    """It comes back with 4 g, where counts read at 16 g would be four times too large."""
    daemon.wait_for_value(f"{name}.x")
    with bus.lock:
        bus.sensors[0].power_cycle()
    wait_for(lambda: f"{name} failed: the sensor's settings changed" in daemon.log(), "the log")
    wait_for(lambda: bus.sensors[0].settings["full_scale"] == 3, "the full scale to be set again")
    daemon.wait_for_value(f"{name}.x")
    assert daemon.json("minmax", f"{name}.x")[0]["max"] == 0.5


STILL = dict(signal=lambda seconds: (0.5, 0, 0.875), mean=(0.5, 0, 0.875))
SHORT = dict(burst_samples=300)

# The source's keys, the sensor, the adapter, and what happens.
STORIES = {
    "lost_bytes": (STREAM, {}, {}, survives(lose(1), lose(2), lose(4))),
    "stray_bytes": (STREAM, {}, {}, survives(add(b"\xff"), add(b"\x40\x00\x3c"), add(b"U" * 50))),
    "lost_no_pauses": (STREAM, {}, dict(shreds=True), survives(lose(2), lose(1))),
    "lost_marked": (STREAM, dict(marks_frames=True), {}, survives(lose(1), lose(6))),
    "spoilt_bursts": (SHORT_BURSTS, SHORT, {}, survives(lose(2), add(b"\x40\x00\x3c"))),
    "unplugged": (STREAM, {}, {}, unplugged),
    "stream_off": (f"full_scale = 8; {STREAM}", {}, {}, switched_off),
    "burst_off": (f"full_scale = 8; {SHORT_BURSTS}", SHORT, {}, switched_off),
    "noisy_polls": ("cycle = 0.1; timeout = 0.2;", STILL, {}, polled_through_noise),
    "restarted": ("full_scale = 16;", STILL, {}, restarted_between_polls),
}


def shared_bus(daemon, bus):
    """Node 64's alarm packet begins 0x40 0x40."""
    first, second, third = bus.sensors
    assert daemon.wait_for_value("first.temperature") == 30
    assert daemon.wait_for_value("second.temperature") == 60
    assert daemon.wait_for_value("first.shock_count") == 0
    # The data sheet's examples: 2 g at 4 g is level 64, and 30 ms is 12.
    assert [first.settings[key] for key in ("threshold", "duration", "interrupt")] == [64, 12, 1]
    expect_axes(daemon, "third")

    third.powered = False
    daemon.wait_for_flag("third_x.rms_raw", "no_data")
    bus.shock(first)
    bus.once(add(second.alarm()), lambda sent: len(sent) == 7)
    bus.once(lambda sent: second.alarm() + sent + second.alarm())
    wait_for(lambda: daemon.read("second.shock_count")[0] == 3, "three shocks")
    wait_for(lambda: daemon.read("first.shock_count")[0] == 1, "one shock")
    assert daemon.json("minmax", "first.shocks")[0]["max"] == 1
    for name, celsius in ("first", 30), ("second", 60):
        extremes = daemon.json("minmax", f"{name}.temperature")[0]
        assert (extremes["min"], extremes["max"]) == (celsius, celsius)

    bus.unplug()
    daemon.wait_for_flag("first.x", "no_data")
    bus.plug_in()
    assert daemon.wait_for_value("first.temperature") == 30
    assert daemon.wait_for_value("second.temperature") == 60


@pytest.fixture(scope="module")
def endings(tmp_path_factory):
    """The stories take real time, so they run side by side."""
    nodes = Sensor(node=1, celsius=30), Sensor(node=64, celsius=60, interrupt=1)
    with contextlib.ExitStack() as stack:

        def plug_in(*sensors, **adapter):
            return stack.enter_context(Bus(tmp_path_factory.mktemp("bus"), *sensors, **adapter))

        shared = plug_in(*nodes, Sensor(node=2, **SHORT))
        buses = {name: plug_in(Sensor(**case[1]), **case[2]) for name, case in STORIES.items()}
        config = configure(
            ("first", shared, "node = 1; shock_threshold = 2; shock_duration = 0.03;"),
            ("second", shared, "node = 64;"),
            ("third", shared, f"node = 2; timeout = 0.2; {SHORT_BURSTS}"),
            *[(name, buses[name], case[0]) for name, case in STORIES.items()],
        )
        daemon = stack.enter_context(SharedDaemon(config))
        pool = stack.enter_context(ThreadPoolExecutor(len(STORIES) + 1))
        yield {
            "shared_bus": pool.submit(shared_bus, daemon, shared),
            **{name: pool.submit(STORIES[name][3], daemon, name, buses[name]) for name in STORIES},
        }


@pytest.mark.parametrize("name", [*STORIES, "shared_bus"])
def test_values_are_right_or_absent_and_come_back(endings, name):
    endings[name].result()
