"""What `vibmond --check` refuses of an X20CM4810 and an X20CMR111."""

import pytest
from module_rig import channel, check

from harness.programs import ROOT, VIBMOND, run

TACHOMETER = 'speeds = ({ name = "shaft"; source = "x20"; });'
SPEED = 'speeds = ({ name = "shaft"; });'


def bands(count, settings="from = 20; to = 30;"):
    listed = ", ".join(f'{{ name = "b{i}"; {settings} }}' for i in range(count))
    return f'speed = "shaft"; bands = ({listed});'


def assert_refused(result, message):
    assert result.returncode == 1
    assert message in result.stderr


@pytest.mark.parametrize(
    "second, message",
    [
        (channel(2, "highpass = 500;"), "highpass: an X20CM4810 has one high-pass for all"),
        (channel(2, bands(17)), "name: b16 is band 33 of its source, and an X20CM4810 has 32"),
        (channel(2, "waveform_length = 65535;"), "waveform_length: an X20CM4810 has one length"),
        (channel(2, "iso_min_frequency = 2;"), "iso_min_frequency: an X20CM4810 always starts"),
        (channel(2, "bearing_orders = [3, 5, 2, 0.4];"), "name: an X20CM4810 gives no samples"),
        (channel(2, "cycle = 0.1;"), "cycle: an X20CM4810's cycle is always 0.3 s"),
        (channel(2, "min_frequency = 3;"), "min_frequency: 3 Hz is not one of"),
        (channel(2, "envelope_min_frequency = 20;"), "envelope_min_frequency: 20 Hz is not one"),
        (channel(2, bands(1, "order = 700;")), "order: 700 is above an X20CM4810's limit, 655.35"),
        (channel(2, bands(1, "order = 1; tolerance = 656;")), "tolerance: 656 is above"),
        (channel(5), "input: an X20CM4810 has the inputs 1 to 4"),
        ('{ name = "x"; source = "x20"; input = "Input1"; }', "input: ch1 has input 1 already"),
    ],
)
def test_channel_that_the_cm4810_cannot_compute(tmp_path, second, message):
    result = check(tmp_path, "x20cm4810", "", [channel(1, bands(16)), second], SPEED)
    assert_refused(result, f"vibmon.conf:4: {message}")


@pytest.mark.parametrize(
    "settings, own, message",
    [
        ("velocity = false;", bands(1, 'signal = "vel_raw";'), "signal: needs velocity = true"),
        ("velocity = false;", "min_frequency = 5;", "always starts at 1.89 Hz"),
        ('velocity = false; buffers = ["spectrum_vel_raw"];', "", "needs velocity = true"),
        ('buffers = ["fft"];', "", '"fft" is not one of waveform_raw, waveform_envelope'),
        ("supply_off = [1.5];", "", "supply_off: "),
        ('socket = "/run/bus";', "", "socket"),
    ],
)
def test_cm4810_settings_that_do_not_go_together(tmp_path, settings, own, message):
    assert_refused(check(tmp_path, "x20cm4810", settings, [channel(1, own)], SPEED), message)


def test_32_bands_on_four_inputs_pass_without_a_warning(tmp_path):
    channels = [channel(number, bands(8, "order = 1.07;")) for number in (1, 2, 3, 4)]
    result = check(tmp_path, "x20cm4810", "", channels, SPEED)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize(
    "band, message",
    [("order = 3.587;", "3.587 becomes 3.59"), ("from = 20.1; to = 30;", "20.1 becomes 20")],
)
def test_rounding_is_a_warning(tmp_path, band, message):
    result = check(tmp_path, "x20cm4810", "", [channel(1, bands(1, band))], SPEED)
    assert result.returncode == 0
    assert message in result.stderr


def test_cm4810_needs_a_channel_and_cmr111_takes_none(tmp_path):
    assert_refused(check(tmp_path, "x20cm4810"), "no channel has x20 as its source")
    assert_refused(check(tmp_path, "x20cmr111", "", [channel()]), "such as x20.temperature")


@pytest.mark.parametrize("kind", ["x20cm4810", "x20cmr111"])
def test_neither_is_a_tachometer(tmp_path, kind):
    assert_refused(check(tmp_path, kind, more=TACHOMETER), "no samples for a tachometer")


@pytest.mark.parametrize("name", ["x20cm4810", "x20cmr111"])
def test_example_passes_without_a_warning(name):
    result = run(VIBMOND, "--check", "--config", ROOT / f"conf/examples/{name}.conf")
    assert (result.returncode, result.stderr) == (0, "")
