"""The simulated X20CMR111 against its data sheet."""

import struct

import pytest
from image_client import READ, Stream, signed, stepped


def module(*settings):
    return stepped("x20cmr111", *settings, cycle=50000, round_trip=1)


def test_measurements_have_the_data_sheets_scales():
    settings = ["humidity=20", "temperature=-12.3", "offset.1=16", "offset.2=-16"]
    with module(*settings, "rotation.1=2000", "rotation.3=-500") as (_, client):
        values = [signed(client.get(number), 16) for number in range(2, 34, 4)]
    assert values == [20, -123, 32767, -32768, 2048, 32767, 0, -8192]


@pytest.mark.parametrize(
    "setting, value, state",
    [
        ("external.2=35", 350, 0),
        ("external.2=-41", 0x8001, 1),
        ("external.2=126", 0x7FFF, 2),
        ("wire.2=broken", 0x7FFF, 3),
    ],
)
def test_an_external_input_shows_its_fault_once_it_is_enabled(setting, value, state):
    with module(setting) as (_, client):
        client.write(802, 0x100)
        client.step()
        assert [client.get(number) for number in (34, 38, 46)] == [0x8000, value, state << 2]


def test_the_digital_state_has_inputs_output_and_supply():
    with module("input.1=1", "supply=bad") as (_, client):
        client.put(129, 1)
        client.step()
        assert client.get(41) == 0x91


def test_a_histogram_counts_only_stays_of_over_3s():
    with module("temperature=20") as (bus, client):
        client.run(9.5)
        bus.set(0, "temperature", 85)
        client.run(2)
        bus.set(0, "temperature", -20.1)
        client.run(6)
        bins = [(client.read(4404 + 16 * n), client.read(4412 + 16 * n)) for n in range(1, 13)]
        assert bins == [(1, 2)] + [(0, 0)] * 4 + [(1, 6)] + [(0, 0)] * 6
        assert (signed(client.read(4150), 16), client.read(4154)) == (-201, 850)
        # 45 %, 1 g on the third axis, and no rotation about it.
        assert [client.read(base + 5 * 16) for base in (4244, 4852, 5236)] == [1, 1, 1]


@pytest.mark.parametrize("model", [0, 254])
def test_a_reset_holds_its_own_data_at_zero(model):
    with module(f"model={model}") as (bus, client):
        clear = client.write if model else client.put
        bus.command("restart", 0, 0)
        client.run(4.5)
        assert [client.read(number) for number in range(4100, 4132, 8)] == [4, 0, 4, 2]
        clear(134, 0x0403)
        client.run(1)
        assert [client.read(number) for number in (4116, 4124, 4138, 4202, 4154)] == [0] * 4 + [250]
        clear(134, 0)
        client.step()
        assert (client.read(4134), client.read(4198)) == (45, 2048)


def test_the_misprinted_extremes_hide_the_first_rotation():
    with module("registers=printed", "offset.1=2", "rotation=500") as (_, client):
        assert client.access(READ, 4166) == (2, 0)
        assert [client.read(number) for number in (4182, 4214, 4230)] == [4096, 2048, 8192]


def open_flash(client, order="<"):
    client.write(513, 15)
    client.write(515, 27)
    stream = Stream(client, 577, 641, tx_bytes=15)

    def command(code, address, size=0, data=b""):
        header = struct.Struct(order + "cBHII4x")
        answer = stream.ask(header.pack(code, 77, 0, address, size) + data)
        status = header.unpack_from(answer)[2]
        assert answer[:16] == header.pack(code, 77, status, address, size)
        return status or answer[16:]

    return command


@pytest.mark.parametrize("name, order", [("little", "<"), ("big", ">")])
def test_flash_keeps_a_page_until_its_sector_is_erased(name, order):
    page = bytes(range(256))
    with module(f"byte-order={name}") as (_, client):
        flash = open_flash(client, order)
        assert flash(b"w", 0x1FF00, 256, page) == flash(b"w", 0x20000, 1, b"\x0f") == b""
        assert flash(b"r", 0x1FF00, 256) == page
        flash(b"w", 0x20000, 1, b"\xf1")
        flash(b"e", 0x10005)
        assert flash(b"r", 0x1FF00, 256) == b"\xff" * 256
        assert flash(b"r", 0x20000, 2) == b"\x01\xff"


def test_flash_outlives_a_restart():
    with module() as (bus, client):
        open_flash(client)(b"w", 5, 4, b"pump")
        bus.command("restart", 0, 0)
        client.streams.clear()
        client.put(641, 0)
        client.run(0.5)
        assert open_flash(client)(b"r", 5, 4) == b"pump"


def test_flash_names_what_it_refuses():
    with module() as (bus, client):
        flash = open_flash(client)
        assert flash(b"x", 0, 1) == 0x8001
        assert flash(b"r", 0x80000, 1) == 0x8002
        assert flash(b"r", 0, 257) == flash(b"r", 255, 2) == flash(b"w", 0, 2, b"1") == 0x8003
        for fault, status in {"busy": 0x8004, "timeout": 0x8006}.items():
            bus.set(0, "flash", fault)
            assert flash(b"r", 0, 1) == status
