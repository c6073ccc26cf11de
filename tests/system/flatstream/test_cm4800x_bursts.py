"""Burst mode: rates that the link cannot stream."""

import pytest
from cm4800x_rig import RMS_OF_1G, channel, has_value, running

BURST = 'mode = "burst";'


def test_bursts_bring_25_khz_over_modbus_as_short_frames():
    # Bursts are timed by the clock over Modbus, so the bus has to run freely.
    settings = BURST + "burst_length = 0.05;"
    with running("modbus", settings, ["tone=8000"], lock_step=False) as rig:
        first = rig.valid()
        second = rig.valid(after=first["sequence"])
        status = rig.status()
        assert "short" in first["flags"]["rms_raw"]
        assert second["sequence"] == first["sequence"] + 1
        assert second["values"]["rms_high_frequency"] == pytest.approx(RMS_OF_1G, rel=0.02)
        assert status["rate"] == 25000
        assert status["samples"] % 1250 == 0
        assert status["lost_samples"] == 0


def test_burst_that_fills_a_window_is_not_short():
    """The default at 50 kHz is 0.4 s, which fills 8192 samples at 25,781.25 Hz."""
    with running("socket", BURST + "rate = 50000;", channels=[channel(1), channel(4)]) as rig:
        for group in ("ch1", "ch4"):
            frame = rig.valid(group)
            assert frame["values"]["rms_raw"] == pytest.approx(RMS_OF_1G, rel=0.005)
            assert "rms_raw" not in frame["flags"]
            assert "short" in frame["flags"]["iso10816"]
        assert rig.status()["samples"] % 20000 == 0


def test_bursts_keep_their_interval():
    with running("socket", BURST + "burst_length = 0.1; burst_interval = 2;") as rig:
        first = rig.valid()
        start = rig.bus.register(0, 788)
        rig.valid(after=first["sequence"])
        assert (rig.bus.register(0, 788) - start) / 1e6 > 1
        assert rig.status()["failures"] == 0


def test_burst_across_the_wrap_of_nettime_is_whole():
    settings = BURST + "rate = 2000; burst_length = 10; burst_interval = 60;"
    with running("socket", settings, nettime=2**32 - 10_000_000, pace=5) as rig:
        rig.valid()
        assert rig.status()["failures"] == 0
        assert rig.bus.register(0, 820) < 2**31 < rig.bus.register(0, 788)


def test_overflow_spoils_one_burst():
    with running("socket", BURST + "burst_length = 0.5;") as rig:
        before = rig.valid()["sequence"]
        rig.bus.set(0, "overflow.1", 1)
        rig.valid(after=rig.flagged("gap", after=before))
        rig.assert_never_wrong()
        assert rig.status()["lost_samples"] >= 12500


def test_broken_wire_flags_the_burst():
    with running("socket", BURST + "burst_length = 0.1;", ["wire.1=broken"]) as rig:
        rig.flagged("broken_wire")
        assert not any(map(has_value, rig.frames()))


def test_buffer_that_a_stop_empties_is_named():
    with running("socket", BURST + "rate = 50000;", ["after-stop=discard"]) as rig:
        rig.logged("by its NetTime")
        assert rig.status()["samples"] == 0
