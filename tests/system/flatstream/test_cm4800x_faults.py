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

        def restarts_unseen():
            """Now and then a look at the slot does fall into that millisecond."""
            before = rig.valid(after=rig.daemon.json("get", "ch1")[0]["sequence"])["sequence"]
            rig.bus.command("restart", 0, 0.001)
            heals(rig, "no_data", before)
            return "the module has restarted" in rig.daemon.log()

        wait_for(restarts_unseen, "a restart that only the configuration shows")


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
    with running("socket", round_trip=16, nettime=2**32 - 2_000_000, pace=2) as rig:
        start_us = wait_for(lambda: rig.bus.register(0, 788), "the start")
        rig.logged("buffer overflowed")
        again = rig.valid(after=rig.flagged("gap"))
        between_s = (rig.bus.register(0, 788) - start_us) % 2**32 / 1e6
        # The window is full again after 0.32 s. Without the buffer's second it would be earlier.
        assert again["time"] - between_s == pytest.approx(0.4, abs=0.1)
        assert rig.status()["failures"] == 0


def test_link_that_falls_behind_gives_a_gap_and_no_old_value():
    """It carries 1094 of 2000 bytes a second, so the sample of 2.41 s is the first 2 s late."""
    with running("socket", "rate = 1000; mtu = 2;", round_trip=16, pace=4) as rig:
        last = rig.next_frame(lambda frame: frame["time"] > 2.25, "2.3 s")
        assert has_value(last)
        gap = rig.flagged("gap", after=last["sequence"])
        again = rig.valid(after=gap)
        rig.logged("samples were dropped: the link fell over 2 s behind")
        # The gap shows in the very next cycle, and does not wait for the new start at 4.41 s.
        following = [frame for frame in rig.frames() if frame["time"] > 2.45]
        assert following[0]["time"] == pytest.approx(2.5)
        assert "gap" in following[0]["flags"]["rms_raw"]
        assert again["time"] > 4.41
        rig.assert_never_wrong()
        assert rig.status()["failures"] == 0


def test_modbus_that_falls_behind_gives_a_gap():
    """A round trip of 16 ms carries at most 1500 of 2000 bytes a second."""
    with running("modbus", "max_delay = 0.5;", lock_step=False, round_trip=16) as rig:
        rig.flagged("gap")
        rig.logged("the link fell over 0.5 s behind")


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

        def counted():
            status = rig.status()
            return status["samples"] + status["lost_samples"]

        # Those of the last moment were still on their way.
        wait_for(lambda: counted() > taken - 0.03 * rate, "the last samples")
        assert counted() == pytest.approx(taken, abs=0.03 * rate)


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
