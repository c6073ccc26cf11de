"""The simulated X20CM4800X against its data sheet."""

import wave

import numpy
import pytest
from image_client import Stream, stepped

RATES_HZ = [50000, 25000, 10000, 5000, 2500, 2000, 1000, 500, 200]
RESOLUTIONS = {32: 0, 24: 1, 16: 2}


def start(client, rate_hz, bits, mtu=25):
    client.write(770, 3 | RESOLUTIONS[bits] << 2 | RATES_HZ.index(rate_hz) << 4)
    client.write(1283, mtu)
    client.write(1287, 7)
    client.put(1, 1)
    return Stream(client, 1536, 1536)


def collect(client, stream, size):
    client.until(lambda: sum(map(len, stream.messages)) >= size)
    return b"".join(stream.messages)[:size]


@pytest.mark.parametrize("order", ["little", "big"])
@pytest.mark.parametrize(
    "g, bits, raw",
    [
        (0.05493, 24, 4608),
        (0.05493, 16, 4608 >> 8),
        (0.05493, 32, 4608 << 8),
        (200, 24, 8388607),
        (-200, 24, -8388608),
        (200, 32, 2147483392),
        (-200, 16, -32768),
    ],
)
def test_samples_are_scaled_as_in_the_data_sheet(g, bits, raw, order):
    with stepped("x20cm4800x", "amplitude=0", f"offset={g}", f"byte-order={order}") as (_, client):
        data = collect(client, start(client, 2000, bits), bits // 8)
    assert int.from_bytes(data, order, signed=True) == raw


@pytest.mark.parametrize("rate_hz", RATES_HZ)
def test_each_rate_samples_the_sine_between_its_two_nettimes(rate_hz):
    with stepped("x20cm4800x", "tone=30", nettime=2**32 - 20000) as (_, client):
        stream = start(client, rate_hz, 24)
        client.run(0.05)
        client.put(1, 0)
        client.run(0.2)
        first, last = client.read(788), client.read(820)
    data = b"".join(stream.messages)
    count = len(data) // 3
    samples = [int.from_bytes(data[3 * i :][:3], "little", signed=True) for i in range(count)]
    expected = 83886.07 * numpy.sin(2 * numpy.pi * 30 * numpy.arange(count) / rate_hz)
    assert samples == pytest.approx(expected, abs=0.501)
    assert last < first
    assert (last - first) % 2**32 == (count - 1) * 1e6 / rate_hz


def test_a_recording_arrives_sample_for_sample_over_a_bus_that_loses_cycles(tmp_path):
    counts = numpy.random.default_rng(1).integers(-30000, 30000, (500, 2), dtype="<i2")
    with wave.open(str(tmp_path / "noise.wav"), "wb") as file:
        file.setparams((2, 2, 2000, 0, "NONE", ""))
        file.writeframes(counts.tobytes())
    settings = [f"recording={tmp_path}/noise.wav", "unit=g", "full-scale=100", "column.1=2"]
    with stepped("x20cm4800x", *settings) as (bus, client):
        bus.command("disturb", 0.1)
        data = collect(client, start(client, 2000, 32), 4 * 1000)
    # 32768 in the file is 8388607 in the module, one less than a shift would make it.
    expected = numpy.round(numpy.tile(counts[:, 1], 2) / 32768 * 8388607)
    assert abs((numpy.frombuffer(data, "<i4") >> 8) - expected).max() <= 1


def test_the_buffer_overflows_after_250ms_at_full_rate_and_needs_acknowledging():
    with stepped("x20cm4800x") as (_, client):
        start(client, 50000, 32, mtu=0)
        client.until(lambda: client.get(2) & 1)
        assert client.until(lambda: client.get(2) & 0x10) == pytest.approx(0.25, abs=0.0005)
        client.put(1, 0)
        client.run(0.01)
        assert client.get(2) == 0x10
        client.put(1, 0x10)
        client.run(0.01)
        assert client.get(2) == 0


def test_mtu_9_carries_2khz_of_16_bits_on_a_2ms_bus():
    with stepped("x20cm4800x", cycle=2000) as (_, client):
        stream = start(client, 2000, 16, mtu=9)
        client.run(0.5)
        before = len(b"".join(stream.messages) + stream.partial)
        client.run(1)
        assert len(b"".join(stream.messages) + stream.partial) - before == 4000


def test_a_broken_wire_sets_its_bit_and_gives_zeros():
    with stepped("x20cm4800x", "wire.1=broken") as (_, client):
        assert collect(client, start(client, 2000, 16), 40) == bytes(40)
        assert client.get(2) == 0x101
