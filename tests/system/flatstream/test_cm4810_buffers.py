"""Waveforms and spectra that are uploaded from an X20CM4810."""

import io
import math
import wave

import numpy as np
import pytest
from module_rig import channel, command, refusal, running, wait_for_message

from harness.programs import wait_for

STREAM = ("socket", 1)
RATE_HZ = 5156.25
LINE_HZ = RATE_HZ / 8192
FULL_SCALE_G = 4
ONE_SPECTRUM = 'buffers = ["spectrum_acc_raw"];'


def fetch(daemon, kind, group, signal):
    """Its times or frequencies and its values, or None."""
    result = daemon.ctl(kind, group, "--signal", signal, "--csv")
    if result.returncode != 0:
        return None
    return np.loadtxt(io.StringIO(result.stdout), delimiter=",", skiprows=1, usecols=(0, 1)).T


def uploaded(daemon, *what):
    wait_for(lambda: fetch(daemon, *what) is not None, what, timeout=180)
    return fetch(daemon, *what)


def strongest(spectrum):
    return tuple(spectrum[:, spectrum[1].argmax()])


def write_recording(path):
    """Twice a 4 kHz carrier, modulated 50 % on line 128, plus a tone on line 160 or 320."""
    times = np.arange(8192 * 5) / (5 * RATE_HZ)

    def tone(line):
        return np.sin(2 * np.pi * line * LINE_HZ * times)

    carrier = (1 + 0.5 * tone(128)) * tone(6400)
    columns = [carrier + tone(160), 0.5 * carrier + 2 * tone(320)]
    with wave.open(str(path), "wb") as file:
        file.setparams((2, 4, round(5 * RATE_HZ), 0, "NONE", ""))
        file.writeframes((np.transpose(columns) / FULL_SCALE_G * 2**31).astype("<i4").tobytes())


def test_all_six_buffers_of_two_channels_are_scaled_to_the_sensor(tmp_path):
    write_recording(tmp_path / "two.wav")
    module = [f"rate={5 * RATE_HZ}", "unit=g", f"full-scale={FULL_SCALE_G}"]
    module += [f"recording={tmp_path / 'two.wav'}", "column.2=1", "column.4=2", "sensitivity.4=20"]
    channels = [channel(2), channel(4, "sensitivity = 20;")]

    with running(STREAM, "x20cm4810", module, channels=channels, pace=30) as (_, daemon):
        for group, line, tone_g, envelope_g in [("ch2", 160, 1, 0.5), ("ch4", 320, 2, 0.25)]:
            for signal, hz, g in [
                ("raw", line * LINE_HZ, tone_g),
                ("envelope", 128 * LINE_HZ, envelope_g),
            ]:
                times, samples = uploaded(daemon, "waveform", group, signal)
                assert times == pytest.approx(np.arange(8192) / RATE_HZ, abs=1e-5)
                phasor = 2 * np.mean(samples * np.exp(-2j * np.pi * hz * times))
                assert abs(phasor) == pytest.approx(g, rel=0.003)
                assert np.sqrt(np.mean(samples**2)) == pytest.approx(g / math.sqrt(2), rel=0.003)

                mm_per_s = g * 9806.65 / (2 * math.pi * hz)
                for name, amplitude in [(f"acc_{signal}", g), (f"vel_{signal}", mm_per_s)]:
                    found = strongest(uploaded(daemon, "spectrum", group, name))
                    assert found == pytest.approx((hz, amplitude), rel=0.003)


def assert_is_unbroken_sine(waveform, hz):
    angles = 2 * np.pi * hz * np.arange(65534) / (5 * RATE_HZ)
    basis = np.transpose([np.sin(angles), np.cos(angles), np.ones_like(angles)])
    weights = np.linalg.lstsq(basis, waveform[1], rcond=None)[0]
    assert math.hypot(*weights[:2]) == pytest.approx(1, rel=0.003)
    assert abs(waveform[1] - basis @ weights).max() < 0.001


def test_rest_of_an_interrupted_long_waveform_is_not_taken_for_the_next():
    settings = 'buffers = ["waveform_raw"];'
    long = "max_frequency = 10000; waveform_length = 65535;"
    channels = [channel(1, long), channel(2, long)]

    with running(STREAM, "x20cm4810", ["tone.2=170"], settings, channels, pace=30) as rig:
        bus, daemon = rig
        wait_for(lambda: daemon.ctl("waveform", "ch1").returncode == 0, "the first waveform", 90)
        bus.command("skip", 20)
        wait_for_message(daemon, "Flatstream was interrupted")

        assert_is_unbroken_sine(uploaded(daemon, "waveform", "ch2", "raw"), 170)
        assert_is_unbroken_sine(uploaded(daemon, "waveform", "ch1", "raw"), 100)
        assert fetch(daemon, "spectrum", "ch1", "acc_raw") is None
        wait_for(lambda: not daemon.status()["sources"][0]["message"], "the remark to go")
        assert daemon.log().count("upload failed") == 1


def test_upload_on_command_only():
    module = [f"tone={160 * LINE_HZ}"]
    settings = f"buffer_interval = 0; {ONE_SPECTRUM}"

    with running(STREAM, "x20cm4810", module, settings, [channel()], pace=20) as (bus, daemon):
        wait_for(lambda: bus.cycle() * 400e-6 > 10, "the time that an upload would take")
        assert fetch(daemon, "spectrum", "ch1", "acc_raw") is None
        assert "only command is upload" in refusal(daemon, "download")
        command(daemon, "upload")
        found = strongest(uploaded(daemon, "spectrum", "ch1", "acc_raw"))
        assert found == pytest.approx((160 * LINE_HZ, 1), rel=0.003)


def test_upload_over_modbus():
    settings = f"poll_interval = 0.0001; {ONE_SPECTRUM}"
    module = [f"tone={160 * LINE_HZ}"]
    options = {"lock_step": True, "pace": 50}

    with running(("modbus", 1), "x20cm4810", module, settings, [channel()], **options) as rig:
        _, daemon = rig
        found = strongest(uploaded(daemon, "spectrum", "ch1", "acc_raw"))
        assert found == pytest.approx((160 * LINE_HZ, 1), rel=0.003)


def test_wrong_buffer_unit_is_named_and_the_buffer_withheld():
    settings = f'buffer_unit = "mg"; {ONE_SPECTRUM}'

    with running(STREAM, "x20cm4810", [], settings, [channel()]) as (_, daemon):
        wait_for_message(daemon, "its RMS is 0.001 times the module's own; check buffer_unit")
        assert fetch(daemon, "spectrum", "ch1", "acc_raw") is None


def test_function_model_2_refuses_an_upload():
    with running(("socket", 2), "x20cm4810", channels=[channel()]) as (_, daemon):
        daemon.wait_for_value("ch1.rms_raw")
        assert "function model 2" in refusal(daemon, "upload")
