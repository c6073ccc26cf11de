"""A source that is set up wrongly says what is wrong, and what there is to choose from."""

import pytest

from harness.iio import Rig
from harness.iio_device import Converter, Device, Scan
from harness.programs import ROOT, VIBMOND, run
from source_checks import expect_1g, expect_failure, plain_config, plain_converter, sine
from source_checks import wait_for_source


@pytest.mark.parametrize(
    "settings, message",
    [
        ('inputs = ["voltage7"];', "adc has no input voltage7, only voltage0"),
        ('inputs = ["voltage0", "Voltage0"];', "`inputs` names voltage0 twice"),
        ('trigger = "tick";', "no device tick at local:, which has adc, dac"),
        ('attributes = ({ name = "mode"; value = 1; });', "or one of sampling_frequency"),
        (
            'attributes = ({ device = "dac"; channel = "voltage1"; name = "raw"; value = 1; });',
            "dac has no channel voltage1; it has voltage0",
        ),
        (
            'attributes = ({ device = "dac"; channel = "voltage0"; name = "row"; value = 1; });',
            "dac voltage0 has no attribute row; it has raw",
        ),
    ],
)
def test_name_that_the_board_lacks(settings, message):
    with Rig(plain_converter(), Device("dac", {"out_voltage0_raw": 0})) as rig:
        with rig.daemon(plain_config(source=settings)) as daemon:
            expect_failure(daemon, message)


def converter_with(attributes, *formats):
    scans = [Scan(f"voltage{n}", each, sine(100)) for n, each in enumerate(formats)]
    return Converter("adc", attributes, scans)


RATE = {"sampling_frequency": 8000}
SCALE = {"in_voltage_scale": 1}
WORD = "le:s16/16>>0"


@pytest.mark.parametrize(
    "devices, message",
    [
        ([converter_with(RATE, WORD)], "voltage0 states no scale: set `scale`"),
        ([converter_with(SCALE, WORD)], "adc does not state its rate: set `rate`"),
        ([converter_with(SCALE | {"sampling_frequency": 10}, WORD)], "10 Hz is not within"),
        ([converter_with(RATE | SCALE, "le:s16/16>>4")], "impossible format 16/16>>4"),
        ([converter_with(RATE | SCALE, "le:s32/32>>0", WORD)], "this mix of sample widths"),
        ([Device("adc", {"in_voltage0_raw": 0})], "no buffered voltage or acceleration input"),
        ([plain_converter(), plain_converter()], "name one of iio:device0, iio:device1"),
    ],
)
def test_device_that_cannot_be_read_safely(devices, message):
    with Rig(*devices) as rig, rig.daemon(plain_config()) as daemon:
        expect_failure(daemon, message)


def test_channel_on_an_input_that_is_not_there():
    with Rig(plain_converter()) as rig, rig.daemon(plain_config(channel="input = 2;")) as daemon:
        wait_for_source(daemon, "running", "1 (voltage0)")
        daemon.wait_for_flag("pump.rms_raw", "no_data")


def test_direction_picks_between_an_input_and_an_output_of_one_name():
    gpio = Device("gpio", {"in_voltage0_raw": 0, "out_voltage0_raw": 0})
    line = 'device = "gpio"; channel = "voltage0"; name = "raw";'
    both = (
        f'attributes = ({{ {line} value = 1; }}, {{ {line} direction = "input"; value = 2.5; }});'
    )
    with Rig(plain_converter(), gpio) as rig, rig.daemon(plain_config("LOCAL:", both)) as daemon:
        expect_1g(daemon)
        assert (gpio.read("out_voltage0_raw"), gpio.read("in_voltage0_raw")) == ("1", "2.5")


TWICE = '{ name = "a"; type = "iio"; device = "x"; }, { name = "b"; type = "iio"; device = "x"; }'


@pytest.mark.parametrize(
    "config, message",
    [
        (plain_config("ip:"), '"ip:HOST"'),
        (plain_config("board"), '"ip:HOST"'),
        (plain_config(source="gain = 0;"), "cannot be 0"),
        (plain_config(source="bias_check = true; bias_min = 15;"), "below bias_max"),
        (f"sources = ({TWICE});", "the source a reads this device already"),
    ],
)
def test_check_refuses(tmp_path, config, message):
    (tmp_path / "vibmon.conf").write_text(config)
    result = run(VIBMOND, "--check", "--config", tmp_path / "vibmon.conf")
    assert result.returncode == 1
    assert message in result.stderr


@pytest.mark.parametrize("name", ["cn0540", "cn0579", "adxl355"])
def test_example_passes_the_check_without_a_warning(name):
    result = run(VIBMOND, "--check", "--config", ROOT / f"conf/examples/{name}.conf")
    assert (result.returncode, result.stderr) == (0, "")
