"""An X20CM4810's values, under our names and in our units."""

import math

import pytest
from module_rig import (
    CM4810_WAYS,
    USUAL_CM4810_WAYS,
    channel,
    config,
    flagged,
    flags,
    has,
    running,
    wait_for_frame,
)

RMS = math.sqrt(0.5)

# As the module shows them for 100 mV/g. No two are alike, so none can stand in for another.
WITH_UNIT = {
    "rms_acc_raw": 1.25,
    "rms_vel_raw": 7.5,
    "rms_acc_envelope": 0.375,
    "rms_vel_envelope": 2.125,
    "peak_high_frequency": 3.5,
    "rms_high_frequency": 0.5,
    "iso10816": 6.25,
    "peak_raw": 5.5,
    "rms_raw": 1.375,
}
RATIOS = {"crest_factor_raw": 4.0, "kurtosis_raw": -1.25, "skewness_raw": -0.625}
SENSITIVITIES = {1: 100, 2: 50, 3: 500, 4: 10}
REFERENCES = (
    "reference_rms_raw = 1; reference_peak_raw = 2;"
    "reference_rms_high_frequency = 0.25; reference_peak_high_frequency = 1;"
)


def velocity_rms(amplitude_g, hz):
    return amplitude_g * RMS * 9806.65 / (2 * math.pi * hz)


def bands(*settings):
    listed = ", ".join(f'{{ name = "b{i}"; {each} }}' for i, each in enumerate(settings))
    return f"bands = ({listed});"


def band_value(number):
    """Whole counts, of an RMS band if it is odd and of a noise band if even."""
    return number / 200 if number % 2 else number / 256


def full_frame(daemon, group):
    """No window here is longer than that of iso10816."""
    return wait_for_frame(daemon, group, has("iso10816"))


@pytest.mark.parametrize("way", CM4810_WAYS, ids=str)
def test_all_80_values_arrive_under_their_names_and_scaled_to_the_sensor(way):
    fixed = [
        f"{name}.{number}={value * number}"
        for name, value in {**WITH_UNIT, **RATIOS}.items()
        for number in SENSITIVITIES
    ]
    fixed += [f"band.{number}={band_value(number)}" for number in range(1, 33)]
    eight = bands(
        *(
            f'signal = "{signal}"; {kind}'
            for signal in ["acc_raw", "vel_raw", "acc_envelope", "vel_envelope"]
            for kind in ["from = 20; to = 30;", "noise_quadrant = 2;"]
        )
    )
    # Bands are numbered in the order of the file, which need not be that of the inputs.
    order = [3, 1, 4, 2]
    channels = [
        channel(number, f"sensitivity = {SENSITIVITIES[number]}; {REFERENCES} {eight}")
        for number in order
    ]

    with running(way, "x20cm4810", fixed, channels=channels) as (_, daemon):
        for place, number in enumerate(order):
            scale = 100 / SENSITIVITIES[number]
            expected = {name: value * number * scale for name, value in WITH_UNIT.items()}
            expected |= {name: value * number for name, value in RATIOS.items()}
            expected |= {f"b{i}": band_value(8 * place + i + 1) * scale for i in range(8)}
            expected |= {
                "crest_factor_high_frequency": 3.5 / 0.5,
                "vdi3832_kt_raw": 1 * 2 / (1.375 * 5.5 * (number * scale) ** 2),
                "vdi3832_kt_high_frequency": 0.25 * 1 / (0.5 * 3.5 * (number * scale) ** 2),
            }
            frame = full_frame(daemon, f"ch{number}")
            assert frame["values"] == pytest.approx(expected, rel=1e-5)
            assert frame["flags"] == {}


@pytest.mark.parametrize("way", USUAL_CM4810_WAYS, ids=str)
def test_filters_and_bands_act_on_a_tone_as_mathematics_says(way):
    module = ["tone.1=100", "tone.2=3000", "tone.3=3000", "tone.4=700"]
    module += ["sensitivity.1=25", "amplitude.1=2"]
    first = bands(
        "from = 90; to = 110;",
        'signal = "vel_raw"; from = 90; to = 110;',
        "from = 45; to = 55;",
        "from = 45; to = 55; harmonics = true;",
        "order = 4; tolerance = 3;",
        "order = 3; tolerance = 3;",
        "from = 2500; to = 3000;",
    )
    channels = [
        channel(1, f'sensitivity = 25; highpass = 500; speed = "shaft"; {first}'),
        channel(2, "highpass = 500; max_frequency = 5000;"),
        channel(3, "highpass = 500;"),
        channel(4, "highpass = 500;"),
    ]
    speeds = 'speeds = ({ name = "shaft"; rpm = 1500; });'

    with running(way, "x20cm4810", module, channels=channels, more=speeds) as (_, daemon):
        frame = wait_for_frame(daemon, "ch1", has("b4"))
        expected = {"rms_raw": 2 * RMS, "peak_raw": 2, "crest_factor_raw": 1 / RMS}
        expected |= {"kurtosis_raw": -1.5, "iso10816": velocity_rms(2, 100)}
        expected |= {"b0": 2 * RMS, "b1": velocity_rms(2, 100), "b2": 0, "b3": 2 * RMS}
        expected |= {"b4": 2 * RMS, "b5": 0}
        found = {name: frame["values"][name] for name in expected}
        assert found == pytest.approx(expected, rel=0.003, abs=0.002)
        assert (frame["values"]["b6"], flags(frame, "b6")) == (None, ["unavailable"])

        assert full_frame(daemon, "ch2")["values"]["rms_raw"] == pytest.approx(RMS, rel=0.003)
        assert full_frame(daemon, "ch3")["values"]["rms_raw"] < 0.001
        above_500_hz = full_frame(daemon, "ch4")["values"]["rms_high_frequency"]
        assert above_500_hz == pytest.approx(RMS, rel=0.003)


def test_band_follows_the_speed_of_its_own_channel():
    settings = 'speed = "shaft"; ' + bands("order = 2; tolerance = 3;")
    speeds = 'speeds = ({ name = "shaft"; });'

    with running(("socket", 1), "x20cm4810", channels=[channel(3, settings)], more=speeds) as rig:
        bus, daemon = rig
        assert flags(full_frame(daemon, "ch3"), "b0") == ["unavailable"]

        with daemon.watch("ch3") as watcher:
            watcher.take(1)
            daemon.json("speed", "shaft", 3000)
            assert watcher.until(has("b0"))["values"]["b0"] == pytest.approx(RMS, abs=0.002)
            assert [bus.output(0, number) for number in (4, 6, 8, 10)] == [0, 0, 5000, 0]

            daemon.json("speed", "shaft", 2400)
            watcher.until(flagged("b0", "speed_changing"))
            assert watcher.until(lambda frame: not flags(frame, "b0"))["values"]["b0"] == 0

            # Standing still, and beyond the 655.35 Hz of the register
            for rpm in (0, 40000):
                daemon.json("speed", "shaft", rpm)
                watcher.until(flagged("b0", "unavailable"))
                assert not any(map(has("b0"), watcher.take(10)))
                assert bus.output(0, 8) == 0
                daemon.json("speed", "shaft", 3000)
                watcher.until(has("b0"))


def test_velocity_that_is_switched_off_is_unavailable_and_not_zero():
    settings = "velocity = false; supply_off = [2]; autogain_delay = 60;"
    channels = [channel(1), channel(2)]

    with running(("socket", 1), "x20cm4810", settings=settings, channels=channels) as (bus, daemon):
        frame = full_frame(daemon, "ch1")
        assert flags(frame, "rms_vel_raw") == flags(frame, "rms_vel_envelope") == ["unavailable"]
        assert frame["values"]["iso10816"] == pytest.approx(11.037, abs=0.02)
        assert bus.register(0, 514) == 0x8001
        assert bus.register(0, 526) == 200


def test_minimum_frequency_that_the_module_raises_is_accepted():
    channels = [channel(1, "max_frequency = 10000; min_frequency = 0.5;")]

    with running(("socket", 2), "x20cm4810", channels=channels) as (bus, daemon):
        assert daemon.wait_for_value("ch1.rms_acc_raw") == pytest.approx(RMS, abs=0.002)
        assert bus.register(0, 562) & 0xF == 15


def test_module_that_locks_only_after_its_longest_window_does_not_time_out():
    channels = [channel(1, "max_frequency = 200;")]
    module = ["data-lock=after-refill", "tone=50"]

    with running(("socket", 2), "x20cm4810", module, channels=channels, pace=40) as (_, daemon):
        assert daemon.wait_for_value("ch1.rms_raw") == pytest.approx(RMS, rel=0.003)
        assert daemon.status()["sources"][0]["failures"] == 0


def test_reload_writes_a_new_band_into_the_module():
    with running(("socket", 1), "x20cm4810", channels=[channel()]) as (bus, daemon):
        daemon.wait_for_value("ch1.rms_raw")
        with_band = channel(1, bands("from = 90; to = 110;"))
        daemon.reload(config(bus, "x20cm4810", channels=[with_band]))
        assert daemon.wait_for_value("ch1.b0") == pytest.approx(RMS, abs=0.002)
