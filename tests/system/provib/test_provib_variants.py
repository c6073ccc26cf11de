"""One daemon reads sensors that differ in what the data sheet leaves open, each on its own bus."""

import contextlib

import pytest

from harness.daemon import Daemon
from harness.programs import wait_for
from harness.provib import Bus, Sensor, machine
from provib_rig import configure, expect_axes, source_of, wait_for_source

STREAM = 'mode = "continuous";'
BURST = 'mode = "burst";'


def weightless(seconds):
    x, y, z = machine(seconds)
    return x, y, z - 1


# The source's keys, the sensor, and the adapter.
READABLE = {
    "as_assumed": (f"baud = 57600; node = 0; {STREAM}", {}, {}),
    "fast_model": (
        f"baud = 921600; node = 126; {STREAM}",
        dict(baud=921600, rate=1250, node=126),
        {},
    ),
    "marked": (STREAM, dict(marks_frames=True, repeats_command=True), {}),
    "no_pauses": (STREAM, {}, dict(shreds=True)),
    "no_gravity": (STREAM, dict(signal=weightless, mean=(0, 0, 0)), {}),
    "twelve_bits": (f"full_scale_counts = 2048; {STREAM}", dict(full_scale_counts=2048), {}),
    "streaming": (STREAM, dict(streams=True), {}),
    "streaming_at_16g": (STREAM, dict(streams=True, full_scale=3), {}),
    "streaming_no_pauses": (
        f'gravity_axis = "+z"; {STREAM}',
        dict(streams=True),
        dict(shreds=True),
    ),
    "burst": (f"full_scale = 8; {BURST}", dict(interrupt=3), {}),
    "burst_marked": (BURST, dict(marks_frames=True), dict(echoes=True)),
    "burst_command": (BURST, dict(repeats_command=True), {}),
}

# The source's keys, the sensor, the adapter, and the message.
REFUSED = {
    "other_node": ("node = 3;", {}, {}, "node 3 does not answer"),
    "other_baud": ("baud = 921600;", {}, {}, "node 0 does not answer"),
    "other_rate": (STREAM, dict(rate=800), {}, "samples a second, not 400: set rate"),
    "other_scale": (
        f"full_scale = 4; {STREAM}",
        dict(full_scale_counts=16384),
        {},
        "gravity reads 0.5 g",
    ),
    "other_burst_scale": (BURST, dict(full_scale_counts=2048), {}, "gravity reads 0.0625 g"),
    "other_full_scale": (f"full_scale = 8; {STREAM}", dict(streams=True), {}, "gravity reads 2 g"),
    "other_framing": (f'framing = "marked"; {STREAM}', {}, {}, "the other framing"),
    "other_reply": ('reply_form = "plain";', dict(repeats_command=True), {}, 'form = "command"'),
    "other_axis": (f'gravity_axis = "+x"; {STREAM}', {}, {}, "check gravity_axis"),
    "other_length": (BURST, dict(burst_samples=333), {}, "1999 bytes for 1000 samples"),
    "unknown_axes": (STREAM, dict(streams=True), dict(shreds=True), "set gravity_axis"),
    "polled_stream": ("", dict(streams=True), {}, "switched off and on"),
    "high_threshold": ("shock_threshold = 5;", {}, {}, "full scale of 4 g"),
}

STILL = dict(signal=lambda seconds: (0.5, -0.25, 0.75), mean=(0.5, -0.25, 0.75), celsius=-12)
POLLED = {
    "polled": ("", STILL, {}),
    "polled_otherwise": ("", dict(STILL, repeats_command=True, full_scale=0), dict(echoes=True)),
    "shaken": (
        "full_scale = 2; cycle = 1;",
        dict(signal=lambda t: [2.5 * g for g in machine(t)]),
        {},
    ),
    "polled_other_scale": ("", dict(full_scale_counts=16384), {}),
}


@pytest.fixture(scope="module")
def sensors():
    return {name: Sensor(**case[1]) for name, case in (READABLE | REFUSED | POLLED).items()}


@pytest.fixture(scope="module")
def daemon(sensors, tmp_path_factory):
    with contextlib.ExitStack() as stack:
        sources = []
        for name, (keys, _, adapter, *_) in (READABLE | REFUSED | POLLED).items():
            bus = Bus(tmp_path_factory.mktemp(name), sensors[name], **adapter)
            sources.append((name, stack.enter_context(bus), keys))
        plain = 'channels = ({ name = "plain"; source = "as_assumed"; }, '
        yield stack.enter_context(Daemon(configure(*sources).replace("channels = (", plain)))


@pytest.mark.parametrize("name", READABLE)
def test_each_axis_reads_its_own_sine(daemon, name):
    expect_axes(daemon, name)


def test_a_channel_with_no_keys_reads_x_and_knows_the_sensors_bandwidth(daemon):
    """A sine of 1 g at 51 Hz moves at 9806.65 / (2 pi 51) mm/s."""
    assert daemon.wait_for_value("plain.iso10816") == pytest.approx(21.640, rel=0.002)
    assert "band_limited" in daemon.read("plain.iso10816")[1]
    assert daemon.read("plain.rms_high_frequency") == (None, ["unavailable"])


@pytest.mark.parametrize("name", REFUSED)
def test_a_wrong_setting_is_named_and_gives_no_value(daemon, name):
    keys, _, _, message = REFUSED[name]
    wait_for_source(daemon, name, "failed", message)
    point = f"{name}_x.rms_raw" if "mode" in keys else f"{name}.x"
    assert daemon.json("minmax", point)[0]["max"] is None


@pytest.mark.parametrize("name", ["polled", "polled_otherwise"])
def test_polling_gives_the_sensors_values(daemon, name):
    daemon.wait_for_value(f"{name}.x")
    expected = {"temperature": -12, "shocks": None, "shock_count": None}
    for kind in "", "mean_", "peak_positive_", "peak_negative_":
        expected |= {f"{kind}x": 0.5, f"{kind}y": -0.25, f"{kind}z": 0.75}
    frame = daemon.json("get", name)[0]
    assert frame["values"] == expected
    assert frame["flags"] == {"shocks": ["unavailable"], "shock_count": ["unavailable"]}


def test_peaks_are_those_between_polls_and_clip_at_the_full_scale(daemon):
    wait_for(lambda: daemon.read("shaken.peak_negative_x") == (-2, ["clipped"]), "a clipped peak")
    with daemon.watch("shaken") as watcher:
        values = watcher.take(2)[1]["values"]
    assert values["peak_positive_y"] == pytest.approx(1.25, rel=0.01)
    assert values["peak_negative_y"] == pytest.approx(-1.25, rel=0.01)


def test_odd_gravity_is_remarked_on(daemon):
    wait_for_source(daemon, "polled_other_scale", "running", "gravity reads 0.5 g")
    wait_for_source(daemon, "no_gravity", "running", "gravity")
    assert source_of(daemon, "polled")["message"] == ""


def test_bursts_run_at_the_stated_full_scale_with_alarm_packets_off(daemon, sensors):
    expect_axes(daemon, "burst")
    assert sensors["burst"].settings["interrupt"] == 2
    assert sensors["burst"].settings["full_scale"] == 2


def test_nothing_is_saved_and_no_stream_is_started_unasked(daemon, sensors):
    expect_axes(daemon, "as_assumed")
    for name, (keys, *_) in (READABLE | REFUSED | POLLED).items():
        assert 0xAA not in sensors[name].commands
        assert STREAM in keys or 0x50 not in sensors[name].commands
