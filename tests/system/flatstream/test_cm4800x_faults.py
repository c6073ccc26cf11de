"""Each fault shows as its flag, never as a wrong value, and heals by itself."""

import pytest
from cm4800x_rig import LINKS, channel, has_value, running

from harness.programs import wait_for


def heals(rig, flag, after):
    rig.valid(after=rig.flagged(flag, after=after))
    rig.assert_never_wrong()
    assert rig.status()["state"] == "running"


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("fault", ["cut", "hang"])
def test_lost_link_is_no_data(link, fault):
    with running(link) as rig:
        before = rig.valid()["sequence"]
        rig.bus.command(fault)
        rig.flagged("no_data", after=before)
        assert rig.status()["state"] == "failed"
        rig.bus.command("mend")
        heals(rig, "no_data", before)
        assert rig.status()["lost_samples"] > 0


def test_expired_watchdog_is_named_and_reset():
    with running("modbus") as rig:
        before = rig.valid()["sequence"]
        rig.bus.command("expire")
        heals(rig, "no_data", before)
        rig.logged("watchdog has expired")


@pytest.mark.parametrize("link", LINKS)
def test_restarted_module_is_configured_again(link):
    with running(link, lock_step=False) as rig:
        before = rig.valid()["sequence"]
        rig.bus.command("restart", 0)
        heals(rig, "no_data", before)
        rig.logged("is not running")


def test_restart_between_two_polls_is_noticed():
    with running("modbus", batch=5) as rig:
        before = rig.valid()["sequence"]
        rig.bus.command("restart", 0, 0.001)
        heals(rig, "no_data", before)
        rig.logged("the module has restarted")


@pytest.mark.parametrize("link", LINKS)
def test_overflow_is_a_gap_and_is_acknowledged(link):
    with running(link, channels=[channel(1), channel(2)]) as rig:
        before = rig.valid()["sequence"]
        rig.bus.set(0, "overflow.2", 0.1)
        heals(rig, "gap", before)
        status = rig.status()
        assert status["message"] == "samples were lost: input 2's buffer overflowed"
        assert status["lost_samples"] > 0
        assert status["failures"] == 0


def test_slow_link_overflows_and_nettime_counts_the_loss_across_its_wrap():
    """Forward 7 over 16 cycles carries half of the samples, so the buffer fills in 2.1 s."""
    with running("socket", round_trip=16, nettime=2**32 - 2_000_000) as rig:
        rig.logged("buffer overflowed")
        rig.flagged("gap")
        # The pause is shorter than the second that the buffer held, which only NetTime shows.
        assert wait_for(lambda: rig.status()["lost_samples"], "the count") > 50000 / 2
        assert rig.status()["failures"] == 0


def test_link_that_falls_behind_is_named_before_it_overflows():
    with running("socket", "rate = 1000; mtu = 2;", round_trip=16, pace=4) as rig:
        rig.logged("the link has fallen over 2 s behind")


def test_module_that_goes_silent_is_no_data():
    with running("socket") as rig:
        before = rig.valid()["sequence"]
        rig.bus.command("disturb", 1)
        rig.flagged("no_data", after=before)
        rig.bus.command("disturb", 0)
        heals(rig, "no_data", before)


def test_cycles_that_the_master_skips_are_a_gap():
    with running("socket", "resolution = 24; rate = 10000;") as rig:
        before = rig.valid()["sequence"]
        rig.bus.command("skip", 8)
        heals(rig, "gap", before)
        assert "interrupted" in rig.status()["message"]


def test_every_sample_is_delivered_or_counted_as_lost():
    rate = 5000
    with running("socket", f"rate = {rate};") as rig:
        before = rig.valid()["sequence"]
        start_us = rig.bus.register(0, 788)
        rig.bus.set(0, "overflow.1", 0.1)
        rig.valid(after=rig.flagged("gap", after=before))
        rig.bus.command("hang")
        taken = (rig.bus.cycle() * 400 - start_us) * rate / 1e6
        wait_for(lambda: rig.status()["state"] == "failed", "the end")
        status = rig.status()
        # Those of the last moment were still on their way.
        assert status["samples"] + status["lost_samples"] == pytest.approx(taken, abs=0.03 * rate)


@pytest.mark.parametrize("link", LINKS)
def test_broken_wire_flags_its_own_input_and_then_settles(link):
    with running(link, channels=[channel(1), channel(2, "settle = 0.5;")]) as rig:
        before = rig.valid("ch2")["sequence"]
        rig.bus.set(0, "wire.2", "broken")
        broken = rig.flagged("broken_wire", "ch2", before)
        rig.bus.set(0, "wire.2", "whole")
        rig.valid("ch2", rig.flagged("settling", "ch2", broken))
        rig.assert_never_wrong(group="ch2")
        first = rig.valid()["sequence"]
        assert all(has_value(frame) for frame in rig.frames() if frame["sequence"] > first)


@pytest.mark.parametrize("link", LINKS)
def test_busy_module_is_asked_again(link):
    with running(link) as rig:
        before = rig.valid()["sequence"]
        rig.bus.command("busy", 5)
        rig.bus.set(0, "overflow.1", 0.01)
        heals(rig, "gap", before)
        assert rig.status()["failures"] == 0


@pytest.mark.parametrize("bits", [16, 24, 32])
@pytest.mark.parametrize("sent, set_to", [("big", "little"), ("little", "big")])
def test_wrong_byte_order_is_named_and_gives_no_value(bits, sent, set_to):
    settings = f'rate = 10000; resolution = {bits}; byte_order = "{set_to}";'
    with running("socket", settings, [f"byte-order={sent}"]) as rig:
        rig.logged(f'set byte_order = "{sent}"')
        assert rig.status()["samples"] == 0
