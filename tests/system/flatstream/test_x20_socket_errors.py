"""A master that breaks docs/process-image.md is named, and harms nothing."""

import socket
import struct
import tempfile
from pathlib import Path

import pytest

from harness.daemon import Daemon
from harness.programs import wait_for


def message(kind, payload):
    return struct.pack("<HH", kind, len(payload)) + payload


def greeting(version=1, cycle=400, inputs=2, slots=(0,), part=2, place=0, claimed=1):
    """By default the example of the specification, without its output register."""
    head = struct.pack("<4sHHIHHHH", b"X2PI", version, 1, cycle, inputs, 1, len(slots), claimed)
    modules = b"".join(struct.pack("<7H", slot, 0xF1C5, 1, 0, part, 0, 1) for slot in slots)
    return message(1, head + modules + struct.pack("<HHBBH", 0, 2, 0, 2, place))


def cycles(number, count=1):
    return message(2, struct.pack("<QH", number, count) + b"\x01\0\0")


@pytest.mark.parametrize(
    "sent, complaint",
    [
        (b"", "it may have another client"),
        (b"HTTP/1.1 400 Bad Request\r\n", "is no process-image socket"),
        (message(1, b"X2PI"), "is no process-image socket"),
        (greeting(version=2), "speaks version 2"),
        (greeting(cycle=0), "a cycle time of 0"),
        (greeting(inputs=4097), "over 4096 bytes"),
        (greeting(claimed=2), "too short for its lists"),
        (greeting(slots=(0, 0)), "slot 0, which is repeated"),
        (greeting(slots=(253,)), "slot 253, which is repeated or above 252"),
        (greeting(part=3), "slot 0 outside the input image"),
        (greeting(place=1), "register 2 of slot 0 a wrong size or place"),
        (greeting() * 2, "a second greeting"),
        (greeting() + cycles(7, count=2), "CYCLES that are too short"),
        (greeting() + message(99, b"new") + cycles(7) + cycles(7), "out of order"),
        (greeting() + message(6, bytes(12)), "a RESULT that fits no request"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_message_is_named(sent, complaint):
    with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as master:
        path = Path(folder) / "bus"
        master.bind(str(path))
        master.listen()
        master.settimeout(30)
        text = f'sources = ({{ name = "x20"; type = "x20cm4800x"; socket = "{path}"; }});'
        with Daemon(text) as daemon, master.accept()[0] as connection:
            if sent:
                connection.sendall(sent)
            else:
                connection.close()
            wait_for(lambda: complaint in daemon.log(), complaint)
