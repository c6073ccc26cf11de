"""A client of the process-image socket, written from docs/process-image.md alone."""

import socket
import struct
from collections import deque
from contextlib import closing, contextmanager

from harness.x20 import Simulator

GREETING, CYCLES, OUTPUTS, READ, WRITE, RESULT, ACKNOWLEDGE = range(1, 8)
INPUT, OUTPUT = 0, 1


def signed(value, bits):
    return value - (value >> bits - 1 << bits)


def connect(path):
    connection = socket.socket(socket.AF_UNIX)
    connection.settimeout(60)
    connection.connect(str(path))
    return connection


class Client:
    """Sees every cycle. Registers are those of slot 0 unless another is named."""

    def __init__(self, path):
        self.socket = connect(path)
        self.file = self.socket.makefile("rb")
        kind, greeting = self.receive()
        assert (kind, greeting[:6]) == (GREETING, b"X2PI\1\0")
        head = struct.unpack_from("<HIHHHH", greeting, 6)
        self.features, self.cycle_us, self.input_size, output_size, count, _ = head
        self.modules = list(struct.iter_unpack("<7H", greeting[20:][: 14 * count]))
        registers = struct.iter_unpack("<HHBBH", greeting[20:][14 * count :])
        self.places = {(slot, way, number): (at, size) for slot, number, way, size, at in registers}
        assert len(self.places) == head[-1]
        self.outputs = bytearray(output_size)
        self.waiting = deque()
        self.streams = []
        self.number = self.states = self.inputs = None
        self.step()

    def close(self):
        self.file.close()
        self.socket.close()

    def send(self, kind, fields):
        self.socket.sendall(struct.pack("<HH", kind, len(fields)) + fields)

    def receive(self):
        header = self.file.read(4)
        if not header:
            raise ConnectionResetError
        kind, length = struct.unpack("<HH", header)
        fields = self.file.read(length)
        if kind == CYCLES:
            first, count = struct.unpack_from("<QH", fields)
            size = len(self.modules) + self.input_size
            records = [record for (record,) in struct.iter_unpack(f"{size}s", fields[10:])]
            assert len(records) == count
            self.waiting.extend(enumerate(records, first))
        return kind, fields

    def step(self):
        if not self.waiting and self.number is not None:
            self.send(OUTPUTS, struct.pack("<Q", self.number) + self.outputs)
        while not self.waiting:
            self.receive()
        self.number, record = self.waiting.popleft()
        self.states, self.inputs = record[: len(self.modules)], record[len(self.modules) :]
        for stream in self.streams:
            stream.step()

    def run(self, seconds):
        for _ in range(round(seconds * 1e6 / self.cycle_us)):
            self.step()

    def until(self, condition, seconds=60):
        """Returns the bus time that it took."""
        start = self.number
        while not condition():
            assert (self.number - start) * self.cycle_us < seconds * 1e6
            self.step()
        return (self.number - start) * self.cycle_us / 1e6

    def get(self, number, slot=0):
        at, size = self.places[slot, INPUT, number]
        return int.from_bytes(self.inputs[at : at + size], "little")

    def put(self, number, value, slot=0):
        at, size = self.places[slot, OUTPUT, number]
        self.outputs[at : at + size] = value.to_bytes(size, "little")

    def access(self, kind, number, value=0, slot=0):
        """Returns the status and the value."""
        request = struct.pack("<HHHHI", 0xBEEF, slot, number, 0, value)
        self.send(kind, request)
        while (answer := self.receive())[0] != RESULT:
            pass
        assert answer[1][:6] == request[:6]
        return struct.unpack("<HI", answer[1][6:])

    def read(self, number):
        status, value = self.access(READ, number)
        assert status == 0
        return value

    def write(self, number, value):
        assert self.access(WRITE, number, value) == (0, 0)

    def delegate(self, *streams):
        places = [struct.pack("<HH", stream.input_at, stream.output_at) for stream in streams]
        self.send(ACKNOWLEDGE, struct.pack("<H", len(streams)) + b"".join(places))


class Stream:
    """The controller's end of a Flatstream in the standard mode."""

    def __init__(self, client, input_sequence, output_sequence, tx_bytes=0):
        self.client = client
        self.input_at = client.places[0, INPUT, input_sequence][0]
        self.output_at = client.places[0, OUTPUT, output_sequence][0]
        self.tx_bytes = tx_bytes
        self.ack = self.request = 0
        self.unsent = deque([(1, b""), (9, b"")] if tx_bytes else [])
        self.counter = 1
        self.partial = b""
        self.messages = []
        client.streams.append(self)

    def send(self, message):
        while message:
            part, message = message[: self.tx_bytes - 1], message[self.tx_bytes - 1 :]
            self.counter = (self.counter + 1) % 8
            control = len(part) | (0 if message else 0x80)
            self.unsent.append((8 | self.counter, bytes([control]) + part))

    def ask(self, message):
        self.send(message)
        self.client.until(lambda: self.messages)
        return self.messages.pop()

    def step(self):
        state, control, *rx = self.client.inputs[self.input_at :]
        if not (state & 8 and self.ack & 8):
            self.ack, self.partial = state & 15, b""
        elif (state - self.ack) % 8 == 1:
            self.ack = state & 15
            self.partial += bytes(rx[: control & 63])
            if control & 0x80:
                self.messages.append(self.partial)
                self.partial = b""
        if self.unsent and state >> 4 == self.request:
            self.request, tx = self.unsent.popleft()
            self.client.outputs[self.output_at + 1 : self.output_at + 1 + len(tx)] = tx
        self.client.outputs[self.output_at] = self.ack << 4 | self.request


@contextmanager
def stepped(*modules, **options):
    """A simulator that runs as fast as its client, and that client."""
    options = {"lock_step": True, "pace": 10000, "settle": 0, **options}
    with Simulator("socket", *modules, **options) as bus, closing(Client(bus.path)) as client:
        yield bus, client
