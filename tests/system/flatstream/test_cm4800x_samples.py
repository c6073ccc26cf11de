"""What the X20CM4800X samples is what the pipeline gets."""

import signal

import numpy
import pytest
from cm4800x_rig import LINKS, RMS_OF_1G, channel, config, has_value, running, source
from scipy.io import wavfile

from harness.programs import VIBMONCTL, json_lines, recording, run, wait_for

RATES = [50000, 25000, 10000, 5000, 2500, 2000, 1000, 500, 200]
RESOLUTION_CODES = {32: 0, 24: 1, 16: 2}
FULL_SCALE_G = 100


def as_converted(samples_g, bits):
    """Data sheet 3.1.1: 24 bits for 10 V, and shifted right for 16."""
    counts = numpy.round(samples_g.astype(float) / FULL_SCALE_G * 8388607)
    if bits == 16:
        return numpy.floor(counts / 256) * FULL_SCALE_G / 32767
    return counts * FULL_SCALE_G / 8388607


@pytest.mark.filterwarnings("ignore:Chunk")
@pytest.mark.parametrize(
    "link, rate, bits", [("socket", 25000, 16), ("socket", 10000, 32), ("modbus", 1000, 24)]
)
def test_recording_gives_the_values_of_analyze(link, rate, bits, tmp_path):
    played = recording("cwru/130_outer_007_at6_0hp.wav")
    converted = tmp_path / "converted.wav"
    wavfile.write(converted, rate, as_converted(wavfile.read(played)[1], bits).astype("float32"))
    analysed = json_lines(run(VIBMONCTL, "--json", "analyze", "--cycles", converted))
    expected = {(frame["group"], round(frame["time"], 3)): frame for frame in analysed}

    channels = [channel(n, "max_frequency = 2000; cycle = 0.3;") for n in (1, 2, 3)]
    settings = f"rate = {rate}; resolution = {bits};"
    with running(link, settings, [f"recording={played}"], channels, pace=2) as rig:
        for group in ("ch1", "ch2", "ch3"):
            rig.next_frame(lambda frame: frame["time"] > 2.9 and has_value(frame), "3 s", group)
            frames = [f for f in rig.frames(group) if has_value(f) and f["time"] < 4]
            for frame in frames:
                reference = expected[group, round(frame["time"], 3)]
                assert frame["values"] == pytest.approx(reference["values"], rel=1e-4, abs=1e-5)
                assert frame["flags"] == reference["flags"]
        assert rig.status()["lost_samples"] == 0


@pytest.mark.parametrize("code, rate", enumerate(RATES))
def test_every_rate_and_resolution_measures_a_sine(code, rate):
    """A wrong rate would move the tone out of its band."""
    bits = [16, 24, 32][code % 3]
    band = 'bands = ({ name = "tone"; signal = "acc_raw"; from = 35; to = 65; });'
    settings = f"rate = {rate}; resolution = {bits}; bus_cycle = 0.0002;"
    with running("socket", settings, ["tone=50"], [channel(1, band)], cycle=200, pace=4) as rig:
        frame = rig.next_frame(lambda frame: frame["values"]["tone"] is not None, "the band")
        assert frame["values"]["tone"] == pytest.approx(RMS_OF_1G, rel=0.005)
        assert rig.status()["rate"] == rate
        assert rig.bus.register(0, 770) == code << 4 | RESOLUTION_CODES[bits] << 2 | 3


@pytest.mark.parametrize("link", LINKS)
def test_only_inputs_in_use_are_enabled_and_supplied(link):
    module = ["amplitude.2=2", "amplitude.4=4", "sensitivity.4=50"]
    channels = [channel(2), channel(4, "sensitivity = 50;")]
    with running(link, "supply_off = [4];", module, channels) as rig:
        for number in (2, 4):
            value = rig.valid(f"ch{number}")["values"]["rms_raw"]
            assert value == pytest.approx(number * RMS_OF_1G, rel=0.005)
        assert [rig.bus.register(0, 770 + 4 * i) & 3 for i in range(4)] == [0, 3, 0, 1]
        assert rig.bus.output(0, 1) == 0b1010


def test_removing_the_source_stops_the_measurement():
    with running("modbus", lock_step=False, watchdog=0) as rig:
        wait_for(lambda: rig.bus.output(0, 1) == 1, "the start")
        rig.daemon.config.write_text('sources = ({ name = "rig"; type = "simulator"; });')
        rig.daemon.process.send_signal(signal.SIGHUP)
        wait_for(lambda: rig.bus.output(0, 1) == 0, "the stop")


def test_reload_brings_in_another_input():
    with running("socket", module=["amplitude.3=3"]) as rig:
        rig.valid()
        rig.daemon.config.write_text(config([source(rig.bus)], [channel(1), channel(3)]))
        rig.daemon.process.send_signal(signal.SIGHUP)
        wait_for(lambda: rig.daemon.ctl("get", "ch3").returncode == 0, "the reload")
        assert rig.daemon.wait_for_value("ch3.rms_raw") == pytest.approx(3 * RMS_OF_1G, rel=0.005)
        assert rig.status()["failures"] == 0


def test_full_scale_is_clipped_and_not_taken_for_a_wrong_byte_order():
    with running("socket", module=["amplitude=1000", "tone=3000"]) as rig:
        rig.flagged("clipped")
        assert rig.status()["failures"] == 0


@pytest.mark.parametrize(
    "settings, module, options",
    [
        ("resolution = 24; rate = 10000;", ["message-size=7"], {}),
        ('byte_order = "big";', ["byte-order=big"], {}),
        ("mtu = 9; rate = 5000; forward = 5;", ["standby=always"], {}),
        ("rate = 5000;", [], {"no_acknowledge": True}),
    ],
)
def test_other_framings_give_the_same_samples(settings, module, options):
    with running("socket", settings, module, **options) as rig:
        rig.valid()
        rig.assert_never_wrong()


@pytest.mark.parametrize("link", LINKS)
def test_lost_bus_cycles_lose_no_sample(link):
    with running(link, "rate = 500;" if link == "modbus" else "rate = 5000;") as rig:
        rig.bus.command("disturb", 0.05)
        rig.next_frame(lambda frame: frame["time"] > 1.5 and has_value(frame), "1.5 s")
        rig.assert_never_wrong()
        assert rig.status()["lost_samples"] == 0


def test_voltage_input_settles_by_default():
    with running("socket", channels=['{ name = "ch1"; source = "x20"; }']) as rig:
        rig.flagged("settling")
