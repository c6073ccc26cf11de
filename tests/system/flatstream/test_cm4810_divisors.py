"""A band in another unit than the one that is set would be off by a factor of 65.536."""

import math

import pytest
from module_rig import channel, config, has, running, wait_for_message

RMS = math.sqrt(0.5)
STREAM = ("socket", 1)


def wide_channel(*bands):
    listed = ", ".join(f'{{ name = "b{i}"; {each} }}' for i, each in enumerate(bands))
    return [channel(2, f"sensitivity = 50; max_frequency = 10000; bands = ({listed});")]


@pytest.mark.parametrize(
    "way, sent, set_to",
    [(STREAM, 65536, 1000), (STREAM, 1000, 65536), (("modbus", 2), 65536, 1000)],
)
def test_spare_band_shows_a_wrong_rms_divisor_however_faint_the_bands_are(way, sent, set_to):
    module = [f"rms-band-divisor={sent}", "band.1=0.001", "band.2=0.0078125"]
    channels = wide_channel("from = 500; to = 600;", "noise_quadrant = 2;")
    settings = f"rms_band_divisor = {set_to};"

    with running(way, "x20cm4810", module, settings, channels, lock_step=True) as rig:
        bus, daemon = rig
        with daemon.watch("ch2") as watcher:
            wait_for_message(daemon, f"set rms_band_divisor = {sent}")
            frame = watcher.until(has("b1"))
            assert frame["values"]["b1"] == 2 * 0.0078125
            assert frame["flags"]["b0"] == ["unavailable"]
            assert not any(map(has("b0"), watcher.frames + watcher.take(3)))

        daemon.reload(config(bus, "x20cm4810", f"rms_band_divisor = {sent};", channels))
        assert daemon.wait_for_value("ch2.b0") == pytest.approx(2 * 0.001, abs=2 / 65536)
        assert daemon.status()["sources"][0]["message"] == ""


def test_without_a_spare_band_one_that_exceeds_its_signal_shows_it_for_good():
    channels = wide_channel("from = 80; to = 120;", *["from = 500; to = 600;"] * 31)

    with running(STREAM, "x20cm4810", ["rms-band-divisor=65536"], channels=channels) as rig:
        bus, daemon = rig
        wait_for_message(daemon, "set rms_band_divisor = 65536")
        bus.set(0, "band.1", 0.001)
        with daemon.watch("ch2") as watcher:
            frames = watcher.take(10)
        assert all(
            frame["flags"]["b0"] == frame["flags"]["b31"] == ["unavailable"] for frame in frames
        )
        assert frames[-1]["values"]["rms_acc_raw"] == pytest.approx(2 * RMS, abs=0.004)


def test_noise_above_its_signal_shows_a_wrong_divisor():
    channels = wide_channel("noise_quadrant = 1;", "from = 80; to = 120;")

    with running(
        STREAM, "x20cm4810", ["band.1=0.125"], "noise_band_divisor = 1000;", channels
    ) as rig:
        _, daemon = rig
        wait_for_message(daemon, "set noise_band_divisor = 65536")
        assert daemon.read("ch2.b0") == (None, ["unavailable"])
        assert daemon.wait_for_value("ch2.b1") == pytest.approx(2 * RMS, abs=0.004)


def test_noise_in_thousandths_can_be_read():
    module = ["noise-band-divisor=1000", "band.1=0.012"]
    channels = wide_channel("noise_quadrant = 1;")

    with running(STREAM, "x20cm4810", module, "noise_band_divisor = 1000;", channels) as (
        _,
        daemon,
    ):
        assert daemon.wait_for_value("ch2.b0") == pytest.approx(2 * 0.012)
