"""The simulated X20CM4810 against its data sheet. The signal is 1 g at 100 Hz unless set."""

import math
import struct

import numpy
import pytest
from image_client import READ, WRITE, Stream, signed, stepped

FAST_MASTER = 0x8000
VELOCITY = 0x0F00
LOCKED = 0x10
MM_PER_S = 9806.65 / (2 * math.pi * 100) / math.sqrt(2)

# In the order of the stream: the register for N = 0, and the counts for 1 g or 1 mm/s.
VALUES = {
    "rms_acc_raw": (604, 1000),
    "rms_vel_raw": (636, 1000),
    "rms_acc_envelope": (668, 1000),
    "rms_vel_envelope": (700, 1000),
    "peak_high_frequency": (732, 65536),
    "rms_high_frequency": (764, 65536),
    "iso10816": (572, 1000),
    "crest_factor_raw": (828, 1000),
    "kurtosis_raw": (796, 1000),
    "peak_raw": (924, 65536),
    "skewness_raw": (860, 1000),
    "rms_raw": (892, 65536),
}


def module(*settings, **options):
    return stepped("x20cm4810", *settings, **{"cycle": 10000, **options})


def test_a_sine_gives_its_values_and_velocity_only_where_it_is_enabled():
    with module() as (_, client):
        client.write(514, 0x0100)
        client.run(2.5)
        assert client.read(900) / 65536 == pytest.approx(math.sqrt(0.5), rel=0.002)
        assert signed(client.read(804), 32) == pytest.approx(-1500, abs=3)
        assert client.read(644) / 1000 == pytest.approx(MM_PER_S, rel=0.002)
        assert client.read(652) == 0
        assert client.read(588) / 1000 == pytest.approx(MM_PER_S, rel=0.002)


def test_each_value_has_its_register_its_resolution_and_its_place_in_the_stream():
    fixed = [f"{name}.3={number}" for number, name in enumerate(VALUES, 1)]
    expected = [number * unit for number, (_, unit) in enumerate(VALUES.values(), 1)]
    with module(*fixed, "skewness_raw.4=-2", "band.32=0.25") as (_, client):
        client.write(514, VELOCITY)
        client.run(0.4)
        assert [client.read(base + 3 * 8) for base, _ in VALUES.values()] == expected
        assert client.read(956 + 32 * 8) == 250

        client.write(514, VELOCITY | FAST_MASTER)
        client.write(263, 5)
        stream = Stream(client, 320, 352)
        client.until(lambda: stream.messages)
        assert client.until(lambda: len(stream.messages) == 4) == pytest.approx(0.9)
        assert client.access(READ, 580) == (2, 0)
    counts = [
        int.from_bytes(each, "big") for (each,) in struct.iter_unpack("3s", stream.messages[0])
    ]
    assert len(counts) == 80
    assert counts[72 // 3 : 108 // 3] == expected
    assert (signed(counts[138 // 3], 24), counts[237 // 3]) == (-2000, 250)


def test_rms_raw_can_be_where_it_is_misprinted():
    with module("registers=printed", "rms_raw=2") as (_, client):
        client.run(0.4)
        assert (client.access(READ, 900), client.access(READ, 990)) == ((2, 0), (0, 131072))


def test_the_configuration_has_its_defaults_and_limits():
    defaults = {514: 0, 526: 50, 546: 0x8888, 550: 1, 554: 8738, 558: 0, 562: 0, 570: 0}
    invalid = {526: 0x6000, 1306: 4, 518: 0x50, 1302: 3, 1298: 0x8880, 1314: 8192, 530: 4}
    with module() as (_, client):
        assert [client.access(WRITE, *each)[0] for each in invalid.items()] == [4] * len(invalid)
        assert {number: client.read(number) for number in defaults} == defaults
        # At 2000 Hz the lowest frequency is 1.888 Hz.
        client.write(518, 0x4321)
        assert client.read(562) == 0xFF21
        client.write(526 + 32 * 24, 40000)
        assert client.read(1214 + 32 * 24) == 40000


def test_bands_hold_the_tone_or_miss_it():
    # Config, order, tolerance, lower and upper frequency; and the counts.
    bands = [
        ((0x0020, 0, 0, 360, 440), 707.1),
        ((0x0020, 0, 0, 600, 800), 0),
        ((0x0000, 0, 0, 360, 440), MM_PER_S * 1000),
        ((0x0021, 0, 0, 360, 440), 2 * 707.1),
        ((0x0160, 400, 500, 0, 0), 707.1),
        ((0x0060, 400, 500, 0, 0), 0),
        ((0x0020, 0, 0, 180, 220), 0),
        ((0x00A0, 0, 0, 180, 220), 707.1),
        ((0x1020, 0, 0, 0, 0), 0),
    ]
    with module("amplitude.2=2") as (_, client):
        client.write(514, VELOCITY)
        client.put(4, 1000)
        client.put(6, 2500)
        for number, (setup, _) in enumerate(bands, 1):
            for base, value in zip((506, 514, 518, 522, 526), setup):
                client.write(base + 24 * number, value)
        client.run(2.5)
        counts = [client.read(964 + 8 * i) for i in range(len(bands))]
    assert counts == pytest.approx([expected for _, expected in bands], rel=0.002, abs=1)


def test_values_are_zero_for_30s_after_the_start_and_after_a_broken_wire():
    with module("iso10816=3", settle=30, cycle=100000, round_trip=1) as (bus, client):
        assert client.until(lambda: client.read(580)) == pytest.approx(30, abs=0.4)
        bus.set(0, "wire.1", "broken")
        client.run(0.3)
        assert (client.get(0) & 0xF, client.read(580), client.read(588)) == (1, 0, 3000)
        bus.set(0, "wire.1", "whole")
        assert client.until(lambda: client.read(580)) == pytest.approx(30, abs=0.4)


def test_an_overflow_gives_the_largest_counts_and_passes():
    with module("iso10816=3") as (bus, client):
        bus.set(0, "overflow.2", 0.05)
        client.until(lambda: client.get(0) & 0x1E0 == 0x40)
        assert [client.read(number) for number in (580, 588, 812)] == [3000, 16777215, 8388607]
        client.until(lambda: not client.get(0) & 0x1E0)
        assert client.read(588) == 3000


def test_the_data_lock_freezes_values_and_extremes_but_not_their_counter():
    with module("iso10816=3", round_trip=1) as (bus, client):
        for value in (3, 7, 5):
            bus.set(0, "iso10816", value)
            client.run(0.3)
        client.put(0, 1)
        client.until(lambda: client.get(0) & LOCKED)
        bus.set(0, "iso10816", 9)
        client.run(0.6)
        assert (client.read(580), client.read(2690)) == (5000, 0)
        client.put(0, 2)
        client.run(0.3)
        assert [client.read(number) for number in (2700, 3340, 2690)] == [3000, 7000, 6]
        assert client.read(580) == 9000


@pytest.mark.parametrize("config, setting", [(FAST_MASTER, "prompt"), (0, "after-refill")])
def test_a_second_lock_waits_for_the_slowest_buffer(config, setting):
    with module(f"data-lock={setting}") as (_, client):
        client.write(514, config)
        for _ in range(2):
            client.put(0, 1)
            assert 1.5888 <= client.until(lambda: client.get(0) & LOCKED) < 2.5
            client.put(0, 0)
            client.until(lambda: not client.get(0) & LOCKED)


def test_locked_buffers_are_uploaded_behind_their_scaling_factor():
    line = 160
    tone_hz = line * 5156.25 / 8192
    with module(f"tone={tone_hz}", "amplitude.2=0.5", cycle=1000) as (_, client):
        client.write(514, FAST_MASTER | 0x0200)
        client.write(2311, 7)
        stream = Stream(client, 2368, 2400, tx_bytes=4)
        client.delegate(stream)
        client.put(0, 1)
        client.until(lambda: client.get(0) & LOCKED)

        def upload(buffer, count):
            fixed = numpy.frombuffer(stream.ask(struct.pack(">BH", buffer, count)), ">i4") / 65536
            return fixed[0] * fixed[1:]

        waveform = upload(11, 65535)
        assert len(waveform) == 8192
        assert abs(numpy.fft.rfft(waveform)[line]) / 4096 == pytest.approx(0.5, rel=0.002)
        assert upload(71, line + 2)[line] == pytest.approx(0.5, rel=0.002)
        velocity = 0.5 * 9806.65 / (2 * math.pi * tone_hz)
        assert upload(70, line + 2)[line] == pytest.approx(velocity, rel=0.002)
        assert not upload(66, line + 2).any()


@pytest.mark.parametrize("measure, expected", enumerate([0.5, 1.5, 0.75**0.5, 1.5 / 0.75**0.5]))
def test_an_analog_input_shows_its_measure_once_for_each_trigger(measure, expected):
    with module("offset=0.5") as (_, client):
        for number, value in {1298: 0x8882, 1330: 0x1100 | measure, 1314: 4125}.items():
            client.write(number, value)
        client.run(0.1)
        toggle = client.get(0) & 0x200
        client.put(2, 1)
        client.run(0.25)
        assert client.get(2) / 16384 == pytest.approx(expected, rel=0.001)
        for _ in range(50):
            assert client.get(0) & 0x200 != toggle
            client.step()


def test_an_analog_input_counts_for_100mv_per_g_and_stops_at_its_scale():
    with module("amplitude=0", "offset=2", "sensitivity.1=50", "offset.2=-200") as (_, client):
        assert (client.get(2), client.get(4)) == (256, 0x8000)
