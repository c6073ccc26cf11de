"""The simulated X20BC0087, as the independent Modbus client mbpoll sees it."""

import re
import shutil
import socket
import struct

import pytest
from harness.programs import cannot_run, run, wait_for
from harness.x20 import Simulator

ALL_MODULES = ["x20cm4810", "other", "code=0x1234", "x20cmr111", "humidity=61", "x20cm4800x"]


class Failed(Exception):
    pass


def mbpoll(bus, options, values=()):
    if not shutil.which("mbpoll"):
        cannot_run("mbpoll is not installed")
    result = run(
        "mbpoll", "-1", "-0", "-a", 0, "-o", 10, "-p", bus.port, *options, "127.0.0.1", *values
    )
    if result.returncode:
        raise Failed(result.stderr)
    return [int(word, 16) for word in re.findall(r"^\[\d+\]:\s+0x(\w+)", result.stdout, re.M)]


def read(bus, address, count=1, table=3):
    return mbpoll(bus, ["-t", f"{table}:hex", "-r", address, "-c", count])


def write(bus, address, *values):
    mbpoll(bus, ["-t", 4, "-r", address], values)


def read_register(bus, slot, number):
    write(bus, 0x1284, slot, number)
    high, low = read(bus, 0x1286, 2)
    return high << 16 | low


def modbus(*modules, **options):
    return Simulator("modbus", *modules, **{"lock_step": True, "settle": 0, **options})


def test_the_module_table_names_each_module_and_its_place():
    with modbus(*ALL_MODULES) as bus:
        assert read(bus, 0x1100) == read(bus, 0x1100, table=4) == [4]
        rows = [read(bus, 0xA000 + 16 * slot, 10) for slot in range(5)]
    assert [row[:2] + row[4:8] + row[9:] for row in rows] == [
        [0x52, 0xC8F9, 0, 0, 0xFFFF, 0xFFFF, 2],
        [0x52, 0x1234, 0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF, 0],
        [0x52, 0xF1AE, 10, 20, 0xFFFF, 0xFFFF, 0],
        [0x52, 0xF1C5, 10 + 52, 20 + 20, 0xFFFF, 0xFFFF, 1],
        [0] * 7,
    ]


def test_inputs_are_words_in_the_order_of_the_slots():
    with modbus(*ALL_MODULES) as bus:
        assert read(bus, 5, 5) == [61, 250, 0, 0, 2048]


@pytest.mark.parametrize(
    "area, packing, outputs, on, inputs, expected",
    [
        ("analog", "high-first", 0x0800, 0x0100, 10, 0x1200),
        ("analog", "low-first", 0x0800, 0x0001, 10, 0x0012),
        ("analog", "word", 0x0800, 0x0001, 10, 0x0012),
        ("digital", "high-first", 0x2400, 0x0100, 0x2000, 0x1200),
    ],
)
def test_one_byte_registers_lie_where_the_options_say(area, packing, outputs, on, inputs, expected):
    with modbus("x20cmr111", "input.2=1", byte_area=area, byte_packing=packing) as bus:
        write(bus, outputs, on)
        assert read(bus, inputs) == [expected]


def test_a_1g_sine_at_100hz_reads_11_037_um_per_s():
    with modbus("x20cm4810") as bus:
        bus.command("run", 3)
        assert read_register(bus, 0, 580) == pytest.approx(11037, rel=0.002)


def test_a_register_is_written_and_read_back_high_word_first():
    with modbus("x20cm4810", "kurtosis_raw=-1.5") as bus:
        write(bus, 0x1280, 0, 526, 0, 0x0123)
        assert read_register(bus, 0, 554) == 0x0123
        bus.command("run", 0.3)
        assert read_register(bus, 0, 804) == 2**32 - 1500


def test_register_access_names_its_failure():
    with modbus("x20cm4810") as bus:
        with pytest.raises(Failed, match="Illegal data address"):
            read_register(bus, 1, 554)
        with pytest.raises(Failed, match="Illegal data value"):
            read_register(bus, 0, 555)
        with pytest.raises(Failed, match="server failure"):
            write(bus, 0x1280, 0, 526, 0, 6)
        bus.command("busy", 1)
        with pytest.raises(Failed, match="busy"):
            read_register(bus, 0, 554)
        assert read_register(bus, 0, 554) == 0x2222


def test_an_expired_watchdog_clears_the_outputs():
    with modbus("x20cm4810", lock_step=False, watchdog=0) as bus:
        write(bus, 0x0802, 2500)
        wait_for(lambda: bus.output(0, 4) == 2500, "the speed")
        write(bus, 0x1040, 20)
        wait_for(lambda: bus.output(0, 4) == 0, "the watchdog")
        assert read(bus, 0x1042) == [0xC2]


def test_a_reset_of_the_watchdog_allows_writes_again():
    with modbus("x20cm4810") as bus:
        bus.command("expire")
        with pytest.raises(Failed, match="server failure"):
            write(bus, 0x0802, 2500)
        write(bus, 0x1044, 0xC1)
        write(bus, 0x0802, 2500)
        assert read(bus, 0x1042) + read(bus, 0x0802) == [0xC1, 2500]


def test_a_restarting_module_is_absent_and_comes_back_unconfigured():
    with modbus("x20cm4800x") as bus:
        write(bus, 0x1280, 0, 770, 0, 0x1B)
        bus.command("restart", 0, 600)
        assert read(bus, 0xA000) == [0]
        bus.command("restart", 0, 0)
        wait_for(lambda: read(bus, 0xA000) == [0x52], "the module")
        assert read_register(bus, 0, 770) == 0


def test_a_cut_link_serves_nobody_until_it_is_mended():
    with modbus("x20cm4800x") as bus:
        bus.command("cut")
        with pytest.raises(Failed):
            read(bus, 0x1100)
        bus.command("mend")
        assert read(bus, 0x1100) == [1]


@pytest.mark.parametrize(
    "request_hex, reply_hex",
    [
        ("17 1286 0002 1284 0002 04 0000 022a", "17 04 0000 2222"),
        ("01 0000 0001", "81 01"),
        ("04 0000 007e", "84 03"),
        ("04 5000 0001", "84 02"),
        ("10 0800 0002 04 0000", "90 03"),
        ("17", "97 03"),
    ],
)
def test_requests_that_mbpoll_cannot_make(request_hex, reply_hex):
    def frame(text):
        unit_and_request = bytes.fromhex("00" + text)
        return struct.pack(">HHH", 7, 0, len(unit_and_request)) + unit_and_request

    with modbus("x20cm4810") as bus:
        with socket.create_connection(("127.0.0.1", bus.port), 60) as connection:
            connection.sendall(frame(request_hex))
            assert connection.recv(300) == frame(reply_hex)


def test_it_listens_on_loopback_only():
    with modbus("other") as bus, open("/proc/net/tcp") as table:
        rows = [line.split() for line in table]
    listening = [row[1] for row in rows if row[1].endswith(f":{bus.port:04X}") and row[3] == "0A"]
    loopback = struct.unpack("=I", socket.inet_aton("127.0.0.1"))[0]
    assert f"{loopback:08X}:{bus.port:04X}" in listening
    assert f"00000000:{bus.port:04X}" not in listening
