"""A server that fails gets the right flag and message, and is found again with no help."""

import contextlib
import time

from harness.daemon import Daemon
from harness.iio import NETWORK, Rig
from harness.programs import wait_for
from source_checks import Watch, expect_1g, expect_failure, expect_recovery, frozen
from source_checks import plain_config, plain_converter, stops_within_a_second


def test_iiod_absent_at_start_and_then_killed():
    with Rig(plain_converter()) as rig, Daemon(plain_config(NETWORK), rig.prefix) as daemon:
        expect_failure(daemon, "Connection refused")
        rig.start_iiod()
        expect_1g(daemon)

        rig.iiod.kill()
        expect_failure(daemon, "cannot reach ip:127.0.0.1")
        rig.start_iiod()
        expect_recovery(daemon)


def test_iiod_frozen():
    with Rig(plain_converter()) as rig, rig.daemon(plain_config(NETWORK, timeout=0.5)) as daemon:
        expect_1g(daemon)
        with Watch(daemon) as watch:
            with frozen(rig.iiod):
                expect_failure(daemon, "cannot reach ip:127.0.0.1: iiod does not answer")
            expect_recovery(daemon)
        assert not watch.saw_a_splice()


def test_cable_pulled():
    """With the interface down nothing is answered, not even with a refusal."""
    with Rig(plain_converter()) as rig, rig.daemon(plain_config(NETWORK, timeout=0.5)) as daemon:
        expect_1g(daemon)
        assert rig.start("ip", "link", "set", "lo", "down").wait() == 0
        expect_failure(daemon, "its cable")
        assert rig.start("ip", "link", "set", "lo", "up").wait() == 0
        expect_recovery(daemon)


def test_second_client_that_wants_more_channels_spoils_no_value():
    converter = plain_converter(inputs=2)
    config = plain_config(NETWORK, 'inputs = ["voltage0"];')
    with Rig(converter) as rig, rig.daemon(config) as daemon:
        expect_1g(daemon)
        with Watch(daemon) as watch:
            other = rig.start("iio_readdev", "--uri", NETWORK, "adc")
            wait_for(lambda: "another client of iiod" in daemon.log(), "the log to say why")
            other.kill()
            expect_recovery(daemon)
        assert not watch.saw_a_splice()


def test_sigterm_ends_a_read_from_a_frozen_iiod():
    with Rig(plain_converter()) as rig, rig.daemon(plain_config(NETWORK, timeout=60)) as daemon:

        @contextlib.contextmanager
        def freeze():
            expect_1g(daemon)
            with frozen(rig.iiod):
                time.sleep(0.3)
                yield

        assert stops_within_a_second(daemon, freeze)


def test_sigterm_does_not_wait_for_a_connection_to_a_frozen_iiod():
    with Rig(plain_converter()) as rig:
        rig.start_iiod()
        with frozen(rig.iiod), rig.daemon(plain_config(NETWORK)) as daemon:
            assert stops_within_a_second(daemon, contextlib.nullcontext)
