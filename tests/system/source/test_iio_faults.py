"""A device that fails gets the right flag and message, and comes back with no help."""

import contextlib
import re
import time

import pytest

from harness.iio import LOCAL, Rig
from harness.iio_device import Device
from harness.programs import wait_for
from source_checks import QUICK, Watch, expect_1g, expect_failure, expect_recovery, frozen
from source_checks import local_and_network, plain_config, plain_converter, source_of
from source_checks import stops_within_a_second, wait_for_source


def test_device_absent_at_start():
    with Rig() as rig, rig.daemon(plain_config()) as daemon:
        expect_failure(daemon, "no device adc: this machine has no IIO devices")
        rig.plug(Device("thermometer", {"in_temp_raw": 20}))
        expect_failure(daemon, "no device adc at local:, which has thermometer")
        rig.plug(plain_converter())
        expect_recovery(daemon)


def test_device_unplugged_comes_back_under_another_number_and_is_set_up_again():
    converter = plain_converter()
    with Rig(converter) as rig, rig.daemon(plain_config(source="rate = 8000;")) as daemon:
        expect_1g(daemon)
        rig.unplug(converter)
        expect_failure(daemon, "no device adc")
        rig.plug(Device("thermometer", {"in_temp_raw": 20}))
        rig.plug(converter)
        expect_recovery(daemon)
        assert (converter.id, converter.rate()) == ("iio:device1", 8000)
        assert source_of(daemon)["lost_samples"] > 8000


@local_and_network
def test_device_stalled_is_logged_once_however_often_it_is_tried(uri):
    converter = plain_converter()
    with Rig(converter) as rig, rig.daemon(plain_config(uri, timeout=0.5)) as daemon:
        expect_1g(daemon)
        converter.stalled = True
        expect_failure(daemon, "no data")
        for _ in range(2):
            converter.write("buffer/length", 0)
            wait_for(lambda: converter.read("buffer/length") != "0", "another attempt")
        converter.stalled = False
        expect_recovery(daemon)


def test_buffer_that_a_killed_daemon_left_on_is_taken_over():
    converter = plain_converter()
    with Rig(converter) as rig, rig.daemon(plain_config()) as daemon:
        expect_1g(daemon)
        daemon.kill()
        assert converter.read("buffer/enable") == "1"
        daemon.config.write_text(plain_config(source="rate = 8000;"))
        daemon.start()
        expect_1g(daemon)
        assert converter.rate() == 8000


def test_device_faster_than_it_states_is_remarked_on():
    converter = plain_converter()
    converter.rate = lambda: 16000
    with Rig(converter) as rig, rig.daemon(plain_config()) as daemon:
        message = wait_for_source(daemon, "running", "it states 12000 Hz but delivers")["message"]
        assert int(re.search(r"about (\d+)", message)[1]) == pytest.approx(16000, rel=0.05)


def test_other_sources_go_on():
    stalled = plain_converter()
    stalled.stalled = True
    config = f"""
        sources = ({{ name = "adc"; type = "iio"; device = "iio:device0"; timeout = 0.5; }},
                   {{ name = "other"; type = "iio"; device = "iio:device1"; }});
        channels = ({{ name = "fan"; source = "adc"; }},
                    {{ name = "pump"; source = "other"; {QUICK} }});
    """
    with Rig(stalled, plain_converter()) as rig, rig.daemon(config) as daemon:
        daemon.wait_for_flag("fan.rms_raw", "no_data")
        expect_1g(daemon)


@local_and_network
def test_overrun_is_a_gap_of_the_right_length_and_no_value_spans_it(uri):
    converter = plain_converter()
    with Rig(converter) as rig, rig.daemon(plain_config(uri, timeout=30)) as daemon:
        expect_1g(daemon)
        with Watch(daemon) as watch:
            with frozen(rig.iiod or daemon.process):
                wait_for(lambda: converter.dropped > converter.rate(), "a second to be lost")
            wait_for(lambda: watch.has_seen("gap"), "a gap")
            expect_recovery(daemon)
        assert not watch.saw_a_splice()
        assert "lost" in daemon.log()

        # What came in while the gap's place was unknown is dropped too.
        source = source_of(daemon)
        assert source["lost_samples"] >= converter.dropped
        assert source["failures"] == 0
        newest = watch.frames()[-1]
        first = next(frame for frame in watch.frames() if frame["values"]["rms_raw"])
        clock_s = newest["timestamp"] - first["timestamp"]
        assert newest["time"] - first["time"] == pytest.approx(clock_s, abs=0.5)


def test_pause_that_the_buffer_covers_loses_nothing():
    converter = plain_converter()
    with Rig(converter) as rig, rig.daemon(plain_config(timeout=30)) as daemon:
        expect_1g(daemon)
        with Watch(daemon) as watch:
            with frozen(daemon.process):
                time.sleep(0.3)
            watch.wait_for_seconds(1.5)
        assert watch.has_seen("gap") == (converter.dropped > 0)
        assert not watch.saw_a_splice()


def test_loss_of_5_ms_without_timestamps_passes_unseen():
    """The documented limit. It also shows that the other tests would notice a splice."""
    converter = plain_converter()
    with Rig(converter) as rig, rig.daemon(plain_config(timeout=30)) as daemon:
        expect_1g(daemon)
        with Watch(daemon) as watch:
            converter.to_drop = 60
            wait_for(watch.saw_a_splice, "the splice")


def test_second_program_is_refused_but_stops_the_buffer():
    converter = plain_converter()
    with Rig(converter) as rig, rig.daemon(plain_config()) as daemon:
        expect_1g(daemon)
        with Watch(daemon) as watch:
            assert rig.start("iio_readdev", "--uri", LOCAL, "adc").wait(timeout=30) != 0
            wait_for(lambda: "no other program uses it" in daemon.log(), "the log to say why")
            wait_for(lambda: converter.starts > 1, "the buffer to be started again")
            expect_recovery(daemon)
        assert not watch.saw_a_splice()


@local_and_network
def test_program_that_had_the_buffer_first_is_waited_for(uri):
    converter = plain_converter()
    with Rig(converter) as rig:
        other = rig.start("iio_readdev", "--uri", LOCAL, "--timeout", "0", "adc")
        wait_for(lambda: converter.starts, "the other program to capture")
        with rig.daemon(plain_config(uri)) as daemon:
            expect_failure(daemon, "stop the other program that captures from the device")
            other.kill()
            expect_recovery(daemon)


@local_and_network
def test_sigterm_ends_a_refill_that_hangs(uri):
    converter = plain_converter()
    with Rig(converter) as rig, rig.daemon(plain_config(uri, timeout=60)) as daemon:

        @contextlib.contextmanager
        def stall():
            expect_1g(daemon)
            converter.stalled = True
            time.sleep(0.3)
            yield
            converter.stalled = False

        assert stops_within_a_second(daemon, stall)
        if uri == LOCAL:
            assert converter.read("buffer/enable") == "0"
