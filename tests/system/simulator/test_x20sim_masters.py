"""x20sim and the example adapter against docs/process-image.md, and x20sim's own input."""

import struct
import subprocess
import tempfile
from contextlib import closing, suppress
from pathlib import Path

import numpy
import pytest
from harness.programs import BUILD, run, wait_for
from harness.x20 import X20SIM, Refused, Simulator
from image_client import ACKNOWLEDGE, OUTPUTS, READ, WRITE, Client, Stream, connect, stepped

MODULES = ["x20cm4800x", "x20cmr111"]


def try_client(path):
    with suppress(FileNotFoundError, ConnectionError):
        return Client(path)


@pytest.fixture(params=["x20sim", "adapter"])
def master(request):
    """The path of a master that runs by the clock."""
    if request.param == "x20sim":
        with Simulator("socket", *MODULES, queue=30) as bus:
            yield bus.path
        return
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "bus"
        with subprocess.Popen([BUILD / "tests/sim/process-image-adapter", path, *MODULES]) as child:
            yield path
            child.terminate()
        assert child.returncode == 0
        assert not path.exists()


@pytest.fixture
def client(master):
    with closing(wait_for(lambda: try_client(master), "the master")) as connected:
        yield connected


def test_the_greeting_lists_modules_and_registers(client):
    assert (client.features, client.cycle_us) == (1, 400)
    assert client.modules == [(0, 0xF1C5, 1, 0, 106, 0, 17), (1, 0xF1AE, 0, 106, 51, 17, 19)]
    assert client.places[0, 1, 2304] == (13, 1)
    assert client.states == b"\1\1"
    assert client.get(6, slot=1) == 250


def test_register_access_gives_each_status(client):
    client.write(770, 0x1B)
    assert client.read(770) == 0x1B
    assert client.access(READ, 770, slot=2) == (1, 0)
    assert client.access(READ, 771) == (2, 0)
    assert client.access(WRITE, 770, 0x9B) == (4, 0)


def test_25khz_arrive_whole_when_the_master_acknowledges(client):
    stream = Stream(client, 1536, 1536)
    client.delegate(stream)
    for number, value in {770: 0x1B, 1287: 7, 1283: 25}.items():
        client.write(number, value)
    client.until(lambda: stream.ack & 8)
    client.run(0.1)
    # From here the client's own acknowledgement never changes.
    client.put(1, 1)
    frozen = bytes(client.outputs)
    send = client.send
    client.send = lambda kind, fields: send(kind, fields[:8] + frozen)
    client.until(lambda: len(stream.messages) > 100)

    data = b"".join(stream.messages)
    samples = numpy.frombuffer(data, "<i2", len(data) // 2)
    expected = 327.68 * numpy.sin(2 * numpy.pi * 100 * numpy.arange(len(samples)) / 25000)
    assert len(samples) >= 1000
    assert abs(samples - expected).max() < 1.01


def test_a_second_client_is_closed_without_a_greeting(master, client):
    with connect(master) as second:
        assert second.recv(1) == b""


def test_unknown_messages_and_further_bytes_are_skipped(client):
    client.send(99, b"later")
    send = client.send
    client.send = lambda kind, fields: send(kind, fields + b"more")
    assert client.read(770) == 0


@pytest.mark.parametrize(
    "kind, fields",
    [(OUTPUTS, bytes(9)), (READ, bytes(11)), (ACKNOWLEDGE, struct.pack("<3H", 1, 4000, 0))],
)
def test_a_malformed_message_ends_the_connection_and_clears_the_outputs(
    master, client, kind, fields
):
    client.put(129, 1, slot=1)
    client.until(lambda: client.get(41, slot=1) & 0x10)
    client.send(kind, fields)
    with pytest.raises(ConnectionError):
        client.run(60)
    with closing(wait_for(lambda: try_client(master), "the master")) as fresh:
        # Without an answer from it, only the master can have cleared them.
        while len(fresh.waiting) < 10:
            fresh.receive()
        fresh.run(10 * 400e-6)
        assert not fresh.get(41, slot=1) & 0x10


def test_skipped_cycles_show_as_a_jump():
    with stepped("other") as (bus, client):
        before = client.number
        bus.command("skip", 7)
        client.step()
        assert client.number == before + 8


def test_a_restart_clears_the_state_bit_for_its_time():
    with stepped("other", "x20cmr111") as (bus, client):
        bus.command("restart", 1, 0.02)
        client.step()
        assert client.states == b"\1\0"
        assert client.access(READ, 4124, slot=1) == (3, 0)
        assert client.until(lambda: client.states == b"\1\1") == 0.02


@pytest.mark.parametrize(
    "words, cause",
    [
        ("x20cm4810", "one of --modbus and --socket"),
        ("--modbus", "needs a value"),
        ("--modbus 0", "at least one module"),
        ("--modbus 0 --cycle 5 other", "--cycle"),
        ("--modbus 0 x20cm4711", "x20cm4711"),
        ("--modbus 0 x20cm4810 model=3", "no function model 3"),
        ("--modbus 0 x20cm4810 tone.5=1", "dot"),
        ("--modbus 0 x20cmr111 humidity=wet", "humidity"),
        ("--modbus 0 x20cm4800x recording=missing.wav", "missing.wav"),
        ("--modbus 0" + " other" * 17, "16 slots"),
    ],
)
def test_a_bad_command_line_is_named(words, cause):
    result = run(X20SIM, *words.split())
    assert result.returncode == 2
    assert cause in result.stderr


def test_a_bad_command_is_named_and_changes_nothing():
    causes = {
        "fly": "no command",
        "set 1 tone 5": "slot",
        "set 0 model 254": "command line",
        "set 0 humidity 101": "humidity",
        "print 0 3": "no such register",
        "run": "SECONDS",
        "x" * 10000: "too long",
    }
    with Simulator("modbus", "x20cmr111", lock_step=True) as bus:
        for line, cause in causes.items():
            with pytest.raises(Refused, match=cause):
                bus.command(line)
        bus.command("run", 1)
        assert bus.register(0, 2) == 45
