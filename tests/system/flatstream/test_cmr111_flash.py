"""An X20CMR111's user flash, from vibmonctl."""

import random
from contextlib import contextmanager

import pytest
from module_rig import command, config, refusal, running, wait_until_running

SECTOR = 0x10000


@contextmanager
def flash_on(link="socket", module=(), settings="", model=0):
    with running((link, model), "x20cmr111", module, f"cycle = 0.05; {settings}") as (bus, daemon):
        wait_until_running(daemon)
        yield bus, daemon


def read(daemon, address, size):
    return bytes.fromhex(command(daemon, "flash", "read", address, size))


def write(daemon, address, data):
    command(daemon, "flash", "write", hex(address), data.hex())


@pytest.mark.parametrize("link, order", [("socket", "little"), ("modbus", "big")])
def test_what_is_written_across_pages_reads_back_until_its_sector_is_erased(link, order):
    data = random.Random(1).randbytes(512)

    with flash_on(link, [f"byte-order={order}"], f'flash_byte_order = "{order}";') as (_, daemon):
        write(daemon, 3 * SECTOR - 300, data)
        assert read(daemon, 3 * SECTOR - 300, 512) == data
        assert read(daemon, 3 * SECTOR + 211, 2) == data[-1:] + b"\xff"

        command(daemon, "flash", "erase", 2)
        assert read(daemon, 3 * SECTOR - 300, 512) == b"\xff" * 300 + data[300:]
        write(daemon, 8 * SECTOR - 1, b"\x5a")
        assert read(daemon, 8 * SECTOR - 2, 2) == b"\xff\x5a"


def test_data_is_never_overwritten():
    with flash_on() as (_, daemon):
        write(daemon, SECTOR + 2, b"\xf0")
        message = refusal(daemon, "flash", "write", SECTOR, "010230")
        assert "0x10002 holds data: erase sector 1 first" in message
        assert read(daemon, SECTOR, 3) == b"\xff\xff\xf0"

        # So a write that was cut short can be given again.
        write(daemon, SECTOR, b"\x01\x02\xf0")
        assert read(daemon, SECTOR, 3) == b"\x01\x02\xf0"


def test_wrong_byte_order_is_named_and_erases_nothing():
    with flash_on() as (bus, daemon):
        write(daemon, 0, b"\x42")
        daemon.reload(config(bus, "x20cmr111", 'flash_byte_order = "big";'))
        wait_until_running(daemon)
        for words in [("erase", 1), ("write", SECTOR, "00"), ("read", 0, 256)]:
            assert "change flash_byte_order" in refusal(daemon, "flash", *words)

        daemon.reload(config(bus, "x20cmr111"))
        wait_until_running(daemon)
        assert read(daemon, 0, 257) == b"\x42" + b"\xff" * 256


def test_bad_words_are_refused():
    with flash_on() as (_, daemon):
        for words, message in [
            (("read", 0, 0), "from 1 to 512"),
            (("read", 0, 513), "from 1 to 512"),
            (("read", 8 * SECTOR - 1, 2), "from 0 to 0x7fffe"),
            (("read", 2**32, 1), "from 0 to 0x7ffff"),
            (("read", -1, 1), "from 0 to 0x7ffff"),
            (("read", "0x", 1), "from 0 to 0x7ffff"),
            (("write", 0, "abc"), "two hexadecimal digits"),
            (("write", 0, "0x12"), "two hexadecimal digits"),
            (("write", 0, "00" * 513), "1 to 512 bytes"),
            (("erase", 8), "from 0 to 7"),
            (("erase",), "say: flash erase SECTOR"),
        ]:
            assert message in refusal(daemon, "flash", *words)
        assert read(daemon, 0, 4) == b"\xff" * 4


def test_failing_flash_is_named_while_the_points_go_on():
    with flash_on() as (bus, daemon):
        bus.set(0, "flash", "timeout")
        assert "reports a time-out (0x8006)" in refusal(daemon, "flash", "erase", 0)
        bus.set(0, "flash", "busy")
        assert "it is busy (0x8004)" in refusal(daemon, "flash", "read", 0, 1)
        assert daemon.status()["sources"][0]["failures"] == 0


def test_lost_cycles_change_no_byte():
    data = random.Random(2).randbytes(300)

    with flash_on() as (bus, daemon):
        bus.command("disturb", 0.3)
        write(daemon, 100, data)
        assert read(daemon, 100, 300) == data


def test_function_model_254_has_no_flash():
    with flash_on(model=254) as (_, daemon):
        assert "function model 254" in refusal(daemon, "flash", "erase", 0)
