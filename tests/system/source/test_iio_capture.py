"""What the iio source makes of a device's codes."""

import numpy as np
import pytest

from harness.iio import Rig
from harness.iio_device import Converter, Scan, Trigger, timestamp
from harness.programs import wait_for
from source_checks import MV_PER_COUNT, QUICK, RMS_OF_SINE, expect_1g, expect_no_value
from source_checks import expect_value, local_and_network, plain_config, plain_converter, sine
from source_checks import Watch, source_of, wait_for_source

# In this order most of them need padding before them.
FORMATS = [
    "le:s8/8>>0",
    "be:s12/16>>4",
    "le:u8/8>>0",
    "le:s24/32>>8",
    "le:u12/16>>2",
    "be:s24/32>>8",
    "le:s24/32>>0",
    "be:u16/16>>0",
    "be:s20/32>>4",
    "le:u32/32>>0",
    "be:s32/32>>0",
    "le:s40/64>>3",
    "be:u48/64>>16",
]


def mixed_converter():
    """Input N carries a sine of N + 1 g over nine tenths of its range."""
    attributes, scans = {"sampling_frequency": 4000}, []
    for number, scan_format in enumerate(FORMATS):
        scan = Scan(f"voltage{number}", scan_format, None)
        half = 2 ** (scan.bits - 1)
        scan.codes = sine(0.9 * half, mean=scan.least + half)
        attributes[f"in_voltage{number}_scale"] = f"{100 * (number + 1) / (0.9 * half):.20f}"
        scans.append(scan)
    return Converter("adc", attributes, scans)


def config_for_inputs(uri, numbers, source=""):
    channels = [
        f'{{ name = "c{n}"; source = "adc"; input = "voltage{n}"; {QUICK} }}' for n in numbers
    ]
    return f"""
        sources = ({{ name = "adc"; type = "iio"; uri = "{uri}"; device = "adc"; {source} }});
        channels = ({", ".join(channels)});
    """


@local_and_network
def test_every_scan_format_reads_right_side_by_side(uri):
    numbers = range(len(FORMATS))
    with Rig(mixed_converter()) as rig, rig.daemon(config_for_inputs(uri, numbers)) as daemon:
        for number in numbers:
            expect_value(daemon, f"c{number}.rms_raw", (number + 1) * RMS_OF_SINE)


@local_and_network
def test_inputs_that_are_not_listed_stay_disabled(uri):
    converter = mixed_converter()
    config = config_for_inputs(uri, [1, 8], 'inputs = ["voltage8", "voltage1"];')
    with Rig(converter) as rig, rig.daemon(config) as daemon:
        expect_value(daemon, "c1.rms_raw", 2 * RMS_OF_SINE)
        expect_value(daemon, "c8.rms_raw", 9 * RMS_OF_SINE)
        assert converter.read("scan_elements/in_voltage0_en") == "0"


@local_and_network
def test_acceleration_has_the_scale_to_its_last_decimal_and_no_gain(uri):
    """Cut to six decimals, this scale would be 0.6 % low."""
    attributes = {"sampling_frequency": 4000, "in_accel_z_scale": "0.000038245"}
    scan = Scan("accel_z", "be:s20/32>>4", sine(9.80665 / 0.000038245))
    config = plain_config(uri, "gain = 0.5;", QUICK + "sensitivity = 10;")
    with Rig(Converter("adc", attributes, [scan])) as rig, rig.daemon(config) as daemon:
        expect_1g(daemon)


def test_scale_gain_and_rate_can_come_from_the_configuration():
    scan = Scan("voltage0", "le:s16/16>>0", sine(10000))
    converter = Converter("adc", {}, [scan], rate=lambda: 8000)
    config = plain_config(source="rate = 8000; scale = 0.04; gain = -4;")
    with Rig(converter) as rig, rig.daemon(config) as daemon:
        expect_1g(daemon)


@local_and_network
def test_rate_that_the_driver_rounds_is_read_back(uri):
    converter = plain_converter(sine(100 / MV_PER_COUNT, 100), rate=16000)
    converter.head_start_s = 2
    with Rig(converter) as rig:
        converter.ignore_writes("sampling_frequency")
        with rig.daemon(plain_config(uri, "rate = 12000;")) as daemon:
            expect_value(daemon, "pump.iso10816", 11.037)
            wait_for_source(daemon, "running", "the device made 16000 Hz of the rate 12000 Hz")


@local_and_network
def test_timer_trigger_sets_the_pace(uri):
    timer = Trigger("tick", {"sampling_frequency": 100})
    scan = Scan("voltage0", "le:s24/32>>8", sine(100 / MV_PER_COUNT))
    attributes = {"in_voltage_scale": MV_PER_COUNT}
    converter = Converter(
        "adc", attributes, [scan], lambda: float(timer.read("sampling_frequency")), "tick"
    )
    config = plain_config(uri, 'trigger = "tick"; rate = 5000;')
    with Rig(converter, timer) as rig, rig.daemon(config) as daemon:
        expect_1g(daemon)
        assert wait_for_source(daemon, "running")["rate"] == converter.rate() == 5000


def test_converter_at_its_limit_is_clipped_and_keeps_its_value():
    converter = plain_converter(sine(2**23 - 2))
    with Rig(converter) as rig, rig.daemon(plain_config()) as daemon:
        expect_value(daemon, "pump.rms_raw", 40.96 * RMS_OF_SINE)
        assert "clipped" not in daemon.read("pump.rms_raw")[1]
        converter.scans[0].codes = sine(1.01 * 2**23)
        daemon.wait_for_flag("pump.rms_raw", "clipped")
        assert daemon.wait_for_value("pump.rms_raw") == pytest.approx(29.1, rel=0.02)


def test_input_stuck_at_one_code_is_a_broken_wire_until_it_moves():
    converter = plain_converter()
    vibration = converter.scans[0].codes
    with Rig(converter) as rig, rig.daemon(plain_config()) as daemon:
        expect_1g(daemon)
        converter.scans[0].codes = lambda times: np.full(len(times), 1234)
        expect_no_value(daemon, "pump.rms_raw", "broken_wire")
        wait_for_source(daemon, "running", "voltage0 is stuck at one code")
        converter.scans[0].codes = vibration
        expect_1g(daemon)
        wait_for(lambda: not source_of(daemon)["message"], "the remark to go")


def test_bias_is_judged_with_the_device_s_offset_and_only_when_asked():
    """The codes stand for 2 V, and with the offset for 11 V."""
    scan = Scan("voltage0", "le:u16/16>>0", sine(200, mean=4000))
    attributes = {"sampling_frequency": 8000, "in_voltage0_scale": 0.5, "in_voltage0_offset": 0}
    converter = Converter("adc", attributes, [scan])
    checking = plain_config(source="bias_check = true;")
    with Rig(converter) as rig:
        with rig.daemon(plain_config()) as daemon:
            expect_1g(daemon)
        with rig.daemon(checking) as daemon:
            expect_no_value(daemon, "pump.rms_raw", "broken_wire")
            wait_for_source(daemon, "running", "the bias of voltage0 is below 8 V")
        converter.write("in_voltage0_offset", 18000)
        with rig.daemon(checking) as daemon:
            expect_1g(daemon)


@local_and_network
def test_timestamps_show_three_lost_samples(uri):
    attributes = {"sampling_frequency": 4000, "in_voltage_scale": MV_PER_COUNT}
    converter = Converter("adc", attributes, [*plain_converter().scans, timestamp()])
    with Rig(converter) as rig, rig.daemon(plain_config(uri, timeout=10)) as daemon:
        expect_1g(daemon)
        with Watch(daemon) as watch:
            converter.to_drop = 3
            wait_for(lambda: watch.has_seen("gap"), "a gap")
            expect_1g(daemon)
        assert source_of(daemon)["lost_samples"] == converter.dropped >= 3
        assert not watch.saw_a_splice()
